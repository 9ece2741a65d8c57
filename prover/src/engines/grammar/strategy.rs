//! Writes the objections of a search as Attacker's strategy.
//!
//! An open pair is written with the dead constant for its variable. The search lets an objection
//! need one only if its words cannot die otherwise, so the pair stays apart for the same reasons.

use super::goals::{GoalId, GoalStatus, Objection};
use super::normed::Refuter;
use super::search::GoalSearch;
use super::words::WordCut;
use crate::run::Run;
use crate::run::tuning::grammar::{PLAIN_FUEL, PLAIN_ROUNDS};
use crate::support::{Map, OrderedSet, Set, deep, id};
use crate::terms::DEAD;
use twinstack_certs::Id;
use twinstack_certs::evidence::{Evidence, Lemma, LemmaId, Pair, Refutation, Split, TableId};

/// The steps of the last lemma, and the closed pairs that they show to be apart.
#[derive(Default)]
pub struct StrategyDraft {
    pub steps: Vec<Refutation>,
    pub done: Set<Pair>,
}

impl StrategyDraft {
    pub fn has(&self, (left, right): Pair) -> bool {
        self.done.contains(&(left, right)) || self.done.contains(&(right, left))
    }

    pub fn push(&mut self, pair: Pair, step: Refutation) {
        self.done.insert(pair);
        self.steps.push(step);
    }
}

pub fn split(cut: WordCut, table: TableId) -> Refutation {
    let WordCut { short, long, short_tail, long_tail, .. } = cut;
    Refutation::Split(Split { table, short, long, short_tail, long_tail })
}

impl GoalSearch<'_, '_> {
    /// `None` if the primes claimed a difference that does not exist, or another spelling has it.
    pub fn strategy(&mut self, question: GoalId, depth: u32) -> Run<Option<Evidence>> {
        let pair = self.goals[question].pair;
        let plain = self.words.terms.budget.within(PLAIN_FUEL, || self.plain_rounds(pair))?;
        let mut draft = plain.unwrap_or_default();
        if !self.object(question, &mut draft, &mut Set::default())? {
            return Ok(None);
        }
        let mut tables: OrderedSet<TableId> = OrderedSet::default();
        let (mut lemmas, mut lemma_ids) = (Vec::new(), Map::default());
        for step in &mut draft.steps {
            match step {
                Refutation::Distance { table, .. } | Refutation::Split(Split { table, .. }) => {
                    *table = id(tables.insert_full(*table).0);
                }
                Refutation::Apply { lemma, .. } => self.list(lemma, &mut lemmas, &mut lemma_ids),
                Refutation::Round { .. } => {}
            }
        }
        lemmas.push(Lemma { leaves: Vec::new(), steps: draft.steps });
        let tables = tables.iter().map(|table| self.sieve.tables[table.index()].table()).collect();
        Ok(Some(self.words.terms.export_strategy(depth, tables, lemmas)))
    }

    /// An empty draft if the difference is not shallow.
    fn plain_rounds(&mut self, pair: Pair) -> Run<StrategyDraft> {
        let mut draft = StrategyDraft::default();
        let (approximants, terms) = (&mut self.sieve.approximants, &mut self.words.terms);
        for rounds in 1..=PLAIN_ROUNDS {
            if !approximants.agree(terms, pair, rounds)? {
                approximants.refute(terms, pair, rounds, &mut draft.done, &mut draft.steps)?;
                break;
            }
        }
        Ok(draft)
    }

    pub fn object(
        &mut self,
        goal: GoalId,
        draft: &mut StrategyDraft,
        seen: &mut Set<GoalId>,
    ) -> Run<bool> {
        if !seen.insert(goal) {
            return Ok(true);
        }
        self.words.terms.budget.tick(1)?;
        let pair = self.words.close(self.goals[goal].pair);
        if draft.has(pair) {
            return Ok(true);
        }
        if let GoalStatus::Refuted(Objection::Respelt(like)) = self.goals[goal].status {
            return self.object_like(pair, like, draft, seen);
        }
        for need in self.goals[goal].needs.clone() {
            if !deep(|| self.object(need, draft, seen))? {
                return Ok(false);
            }
        }
        let GoalStatus::Refuted(objection) = &self.goals[goal].status else {
            unreachable!("an objection needs only refuted goals");
        };
        let (words, approximants) = (&mut *self.words, &mut self.sieve.approximants);
        let step = match *objection {
            Objection::Shallow(rounds) => {
                let StrategyDraft { done, steps } = draft;
                approximants.refute(&mut words.terms, pair, rounds, done, steps)?;
                return Ok(true);
            }
            Objection::Primes => {
                let primes = self.primes.expect("only the primes raise this objection");
                let weights = &mut approximants.weights;
                return Refuter { words, primes, weights, draft }.refute(pair);
            }
            Objection::Respelt(_) => unreachable!("it has been dealt with"),
            Objection::Distance(table) => Refutation::Distance { pair, table },
            Objection::Round(ref attack) => Refutation::Round { pair, attack: attack.clone() },
            Objection::Forced(lemma, tails) => Refutation::Apply { lemma, arguments: tails.into() },
            Objection::Split(cut, table) => {
                let [short_tail, long_tail] =
                    [cut.short_tail, cut.long_tail].map(|tail| words.append(tail, DEAD));
                match self.popping.instance(words, self.sieve, pair)? {
                    // A lemma can be played out move by move, which a split cannot.
                    Some(forced) if forced.leaves.iter().all(|&leaf| draft.has(leaf)) => {
                        Refutation::Apply { lemma: forced.lemma, arguments: forced.tails.into() }
                    }
                    _ => split(WordCut { short_tail, long_tail, ..cut }, table),
                }
            }
        };
        draft.push(pair, step);
        Ok(true)
    }

    /// Lists a popping lemma after those that it applies, and renumbers the reference to it.
    fn list(&self, lemma: &mut LemmaId, listed: &mut Vec<Lemma>, ids: &mut Map<LemmaId, LemmaId>) {
        if !ids.contains_key(lemma) {
            let mut copy = self.popping.lemmas[lemma.index()].clone();
            for step in &mut copy.steps {
                if let Refutation::Apply { lemma, .. } = step {
                    deep(|| self.list(lemma, listed, ids));
                }
            }
            ids.insert(*lemma, id(listed.len()));
            listed.push(copy);
        }
        *lemma = ids[lemma];
    }
}
