//! Looks for a congruence base of any pPDA, and for lemmas and distances that refute it.
//!
//! The paper's Section 4.1 shows that the problem is decidable, by a reduction that is of no use in
//! practice. Two tactics nearly always work, and run on their own. The others share passes. Each
//! pass gives them more fuel and adds a deeper one, so that each gets unlimited fuel in the end.

mod base;
mod conjecture;
mod earnings;
mod exposures;
mod oracle;
mod paths;
mod reduce;
mod representatives;
mod search;
mod substitution;
mod tops;

use super::Task;
use crate::game::coupling::Coupler;
use crate::run::tuning::general::{FIRST_FUEL, FIRST_GROWTH, FUEL_GROWTH, LEAST_SHARE};
use crate::run::{Run, with_growing_fuel};
use crate::support::id;
use crate::terms::Terms;
use crate::terms::distance::Distances;
use crate::terms::forcing::{Findings, Forcing};
use oracle::Oracle;
use paths::Paths;
use search::{Attempt, ConjectureSearch, Settings};
use twinstack_certs::evidence::{Evidence, Lemma, Pair, Refutation, TableId};

#[derive(Clone, Copy, Debug)]
enum Tactic {
    Base { cut: u32, finite_parts: FiniteParts },
    Lemmas { reach: u32 },
    Distances,
}

/// Which terms are taken to behave like states of a finite system.
#[derive(Clone, Copy, Debug)]
enum FiniteParts {
    None,
    /// Those that reach fewer classes than there are rounds; a counter reaches more.
    Small,
    All,
}

struct Prover<'a, 'b> {
    terms: Terms<'a>,
    coupler: &'b Coupler<'a>,
    oracle: Oracle,
    question: Pair,
    depth: u32,
}

/// Runs the first tactic alone, for as long as it takes.
pub fn conjecture(task: &Task) -> Run<Option<Evidence>> {
    let coupler = task.coupler()?;
    let mut prover = Prover::new(task, &coupler)?;
    let paths = Paths::new(&mut prover.terms)?;
    prover.oracle = Oracle::new(&prover.terms, Some(paths));
    prover.base(1, FiniteParts::None, u32::MAX)
}

/// Runs the lowest lemmas alone, until they refute the question or run out.
pub fn find_lemmas(task: &Task) -> Run<Option<Evidence>> {
    let coupler = task.coupler()?;
    Prover::new(task, &coupler)?.lemmas(1)
}

/// Gives passes to all the other tactics.
pub fn try_tactics(task: &Task) -> Run<Evidence> {
    let coupler = task.coupler()?;
    let mut prover = Prover::new(task, &coupler)?;
    with_growing_fuel((FIRST_FUEL, FUEL_GROWTH), |fuel| {
        for (tactic, part) in tactics().take_while(|&(_, part)| fuel / part >= LEAST_SHARE) {
            let share = fuel / part;
            log::debug!("general: {tactic:?}, on {share} steps");
            let found = task.budget.within(share, || prover.try_tactic(tactic, share))?.flatten();
            if found.is_some() {
                return Ok(found);
            }
        }
        task.budget.tick(1).map(|()| None)
    })
}

/// Each tactic, and the part of the fuel that it gets: one in so many.
fn tactics() -> impl Iterator<Item = (Tactic, u64)> {
    let base = |cut, finite_parts| Tactic::Base { cut, finite_parts };
    let first =
        [(base(1, FiniteParts::Small), 4), (base(1, FiniteParts::All), 8), (Tactic::Distances, 8)];
    let deeper = (2..).flat_map(move |level: u32| {
        let tactics = [
            base(level, FiniteParts::None),
            base(level, FiniteParts::Small),
            Tactic::Lemmas { reach: level },
        ];
        tactics.map(|tactic| (tactic, 4u64.saturating_mul(1 << level.min(60))))
    });
    first.into_iter().chain(deeper)
}

impl<'a, 'b> Prover<'a, 'b> {
    fn new(task: &'a Task, coupler: &'b Coupler<'a>) -> Run<Self> {
        let mut terms = task.terms()?;
        let (question, depth) = terms.whole_question()?;
        Ok(Prover { oracle: Oracle::new(&terms, None), terms, coupler, question, depth })
    }

    fn try_tactic(&mut self, tactic: Tactic, fuel: u64) -> Run<Option<Evidence>> {
        match tactic {
            Tactic::Base { cut, finite_parts } => self.base(cut, finite_parts, fuel.ilog2()),
            Tactic::Lemmas { reach } => self.lemmas(reach),
            Tactic::Distances => self.distances(),
        }
    }

    /// Makes attempts with ever more room, until `patience` of them have diverged. In the first,
    /// the oracle looks one round ahead, so Defender mostly follows the likeness of names.
    fn base(
        &mut self,
        cut: u32,
        finite_parts: FiniteParts,
        patience: u32,
    ) -> Run<Option<Evidence>> {
        let (mut growth, mut divergences) = (cut + FIRST_GROWTH, 0);
        self.oracle.start_afresh();
        while divergences < patience {
            if !self.oracle.looks_equal(&mut self.terms, self.question)? {
                if self.oracle.give_up_earnings() {
                    continue;
                }
                return self.strategy().map(Some);
            }
            let rounds = self.oracle.rounds;
            self.terms.budget.agree_for(rounds.into());
            let finite_classes = match finite_parts {
                FiniteParts::None => 0,
                FiniteParts::Small => rounds as usize - 1,
                FiniteParts::All => usize::MAX,
            };
            log::debug!("general: conjectures {cut} deep, guided by ~{rounds}");
            let Prover { terms, coupler, oracle, question, depth } = self;
            let settings = Settings { cut, growth, finite_classes };
            match ConjectureSearch::new(terms, coupler, oracle, settings, *question)
                .attempt(*depth)?
            {
                Attempt::Proved(evidence) => return Ok(Some(*evidence)),
                Attempt::Refuted => {}
                Attempt::Diverged => divergences += 1,
                Attempt::Outdated => {
                    log::debug!("general: now guided by earnings too");
                    self.oracle.start_afresh();
                    continue;
                }
            }
            self.oracle.rounds += 1 + self.oracle.rounds / 4;
            growth += 1 + growth / 2;
        }
        Ok(None)
    }

    /// A plain tree of the least depth, if as many steps again find one; or else the oracle's own.
    fn strategy(&mut self) -> Run<Evidence> {
        let Prover { terms, oracle, question, depth, .. } = self;
        let (budget, mut rounds) = (terms.budget, 1);
        let plain = budget.within(budget.tally().steps, || {
            while oracle.approximants.agree(terms, *question, rounds)? {
                rounds += 1 + rounds / 16;
            }
            oracle.approximants.strategy(terms, *question, *depth, rounds)
        })?;
        plain.map_or_else(|| oracle.strategy(terms, *question, *depth), Ok)
    }

    fn lemmas(&mut self, reach: u32) -> Run<Option<Evidence>> {
        let mut forcing = Forcing::new(&mut self.terms, self.coupler, reach);
        let mut findings = Findings::default();
        if !forcing.is_apart(&mut findings, self.question)? {
            return Ok(None);
        }
        forcing.strategy(&findings, self.question, self.depth).map(Some)
    }

    fn distances(&mut self) -> Run<Option<Evidence>> {
        let (terms, pair) = (&mut self.terms, self.question);
        let actions = (0..terms.problem.model().actions().count()).map(id);
        for goal in [None].into_iter().chain(actions.map(Some)) {
            let mut distances = Distances::new(terms, goal)?;
            if distances.of(terms, pair.0) != distances.of(terms, pair.1) {
                let steps = vec![Refutation::Distance { pair, table: TableId(0) }];
                let lemma = Lemma { leaves: Vec::new(), steps };
                return Ok(Some(terms.export_strategy(
                    self.depth,
                    vec![distances.table()],
                    vec![lemma],
                )));
            }
        }
        Ok(None)
    }
}
