//! Stands in for bisimilarity of closed terms. Its "yes" is a guess. Its "no" has a strategy,
//! unless it goes by earnings.

use super::earnings::Earnings;
use super::paths::{PathGoal, Paths, Separation};
use crate::game::round::Plan;
use crate::run::Run;
use crate::support::{Map, OrderedSet, Set, deep, id, unordered};
use crate::terms::distance::Distances;
use crate::terms::{Approximants, Terms};
use twinstack_certs::evidence::{Evidence, Lemma, Pair, Refutation, TermId};

pub struct Oracle {
    pub approximants: Approximants,
    /// Pairs must agree for this many rounds.
    pub rounds: u32,
    /// The steps that those rounds have taken so far.
    pub steps_on_rounds: u64,
    paths: Option<Paths>,
    earnings: EarningsUse,
    /// The pairs that passed both tests and then lost a round, by their unordered spelling.
    lost: Map<Pair, (Pair, Plan<TermId>)>,
}

enum EarningsUse {
    /// They are worked out only once the other tests have proved too coarse.
    Later,
    Now(Earnings),
    Never,
}

#[derive(Default)]
struct OracleDraft {
    steps: Vec<Refutation>,
    done: Set<Pair>,
    goals: OrderedSet<PathGoal>,
}

impl Oracle {
    pub fn new(terms: &Terms, paths: Option<Paths>) -> Oracle {
        let approximants = Approximants::new(terms);
        let earnings = if paths.is_some() { EarningsUse::Later } else { EarningsUse::Never };
        Oracle {
            approximants,
            rounds: 1,
            steps_on_rounds: 0,
            paths,
            earnings,
            lost: Map::default(),
        }
    }

    /// Begins to go by earnings too, if it never has and the question passes that test.
    pub fn take_up_earnings(&mut self, terms: &mut Terms, question: Pair) -> Run<bool> {
        if !matches!(self.earnings, EarningsUse::Later) {
            return Ok(false);
        }
        let mut earnings = Earnings::new(terms)?;
        let passes = !earnings.differ(terms, question);
        self.earnings = if passes { EarningsUse::Now(earnings) } else { EarningsUse::Never };
        Ok(passes)
    }

    /// If it goes by earnings, it stops for good, and forgets what may rest on them.
    pub fn give_up_earnings(&mut self) -> bool {
        let is_in_use = matches!(self.earnings, EarningsUse::Now(_));
        if is_in_use {
            self.earnings = EarningsUse::Never;
            self.start_afresh();
        }
        is_in_use
    }

    /// Goes back to one round. The tables of `~k` are kept, but what was learnt may rest on more.
    pub fn start_afresh(&mut self) {
        self.rounds = 1;
        self.lost.clear();
    }

    pub fn looks_equal(&mut self, terms: &mut Terms, pair: Pair) -> Run<bool> {
        if pair.0 == pair.1 {
            return Ok(true);
        }
        if let EarningsUse::Now(earnings) = &mut self.earnings
            && earnings.differ(terms, pair)
        {
            return Ok(false);
        }
        if self.paths_differ(terms, pair) || self.lost.contains_key(&unordered(pair)) {
            return Ok(false);
        }
        let before = terms.budget.tally().steps;
        let agree = self.approximants.agree(terms, pair, self.rounds);
        self.steps_on_rounds += terms.budget.tally().steps - before;
        agree
    }

    /// Remembers a round in which Attacker reaches only pairs that this oracle refuses.
    pub fn learn(&mut self, pair: Pair, plan: Plan<TermId>) {
        self.lost.entry(unordered(pair)).or_insert((pair, plan));
    }

    /// The strategy for a question that does not look equal.
    pub fn strategy(&mut self, terms: &mut Terms, question: Pair, depth: u32) -> Run<Evidence> {
        let mut draft = OracleDraft::default();
        self.refute(terms, question, &mut draft)?;
        let tables = draft.goals.iter().map(|&goal| Ok(Distances::new(terms, goal)?.table()));
        let tables = tables.collect::<Run<_>>()?;
        let lemma = Lemma { leaves: Vec::new(), steps: draft.steps };
        Ok(terms.export_strategy(depth, tables, vec![lemma]))
    }

    fn paths_differ(&mut self, terms: &mut Terms, (left, right): Pair) -> bool {
        let differ =
            |paths: &mut Paths| paths.fingerprint(terms, left) != paths.fingerprint(terms, right);
        self.paths.as_mut().is_some_and(differ)
    }

    fn refute(&mut self, terms: &mut Terms, pair: Pair, draft: &mut OracleDraft) -> Run<()> {
        terms.budget.tick(1)?;
        if draft.done.contains(&pair) || draft.done.contains(&(pair.1, pair.0)) {
            return Ok(());
        }
        if !self.approximants.agree(terms, pair, self.rounds)? {
            let OracleDraft { done, steps, .. } = draft;
            return self.approximants.refute(terms, pair, self.rounds, done, steps);
        }
        let differs = self.paths_differ(terms, pair);
        let (pair, separation) = match self.paths.as_mut().filter(|_| differs) {
            Some(paths) => (pair, paths.separate(terms, &mut self.approximants.weights, pair)?),
            None => {
                let (played, plan) = self.lost[&unordered(pair)].clone();
                (played, Separation::Round(plan))
            }
        };
        let step = match separation {
            Separation::Distance(goal) => {
                Refutation::Distance { pair, table: id(draft.goals.insert_full(goal).0) }
            }
            Separation::Round(Plan { attack, pairs }) => {
                pairs.into_iter().try_for_each(|next| deep(|| self.refute(terms, next, draft)))?;
                Refutation::Round { pair, attack }
            }
        };
        draft.done.insert(pair);
        draft.steps.push(step);
        Ok(())
    }
}
