//! Replays the refinement as a strategy: splits lead to the first mismatch of two words, and the
//! two symbols there lose a round at the stage that parted them.

use super::super::sieve::TO_DEAD;
use super::super::strategy::{StrategyDraft, split};
use super::super::words::Words;
use super::primes::Primes;
use crate::game::round::Weights;
use crate::run::Run;
use crate::support::deep;
use twinstack_certs::evidence::{Pair, Refutation};

pub struct Refuter<'r, 'a> {
    pub words: &'r mut Words<'a>,
    pub primes: &'r Primes,
    pub weights: &'r mut Weights,
    pub draft: &'r mut StrategyDraft,
}

impl Refuter<'_, '_> {
    /// Refutes two pure words that end in the dead constant and have different fingerprints.
    /// Only a collision makes it fail.
    pub fn refute(&mut self, pair: Pair) -> Run<bool> {
        self.refute_by(pair, self.primes.last_stage())
    }

    /// Each call lowers the stage, or else the norm, or else is the one round at that norm.
    fn refute_by(&mut self, pair: Pair, stage: usize) -> Run<bool> {
        self.words.terms.budget.tick(4)?;
        if self.draft.has(pair) {
            return Ok(true);
        }
        let norm = self.words.size(pair.0).clone();
        if norm != *self.words.size(pair.1) {
            self.draft.push(pair, Refutation::Distance { pair, table: TO_DEAD });
            return Ok(true);
        }
        let stage = self.first_stage_apart(pair, stage);
        let (cut, part) = match self.primes.last_cut(self.words, stage, pair) {
            Some(cut) => (cut, self.words.below(&cut)),
            None => {
                let cut = self.words.first_cut(pair).expect("different words are not both empty");
                let above = self.words.above(&cut);
                (cut, self.words.close(above))
            }
        };
        let (step, parts) = if part != pair && part != (pair.1, pair.0) {
            (split(cut, TO_DEAD), vec![(part, stage)])
        } else {
            let (left, right) = (self.words.terms.moves(pair.0), self.words.terms.moves(pair.1));
            let class = |&outcome: &_| Ok(self.primes.class(self.words, stage, pair.0, outcome));
            let Some(plan) = self.weights.find_attack(&left, &right, class)? else {
                return Ok(false);
            };
            let parts = plan.pairs.into_iter().map(|next| {
                let is_lower = *self.words.size(next.0) < norm;
                (next, stage - usize::from(!is_lower))
            });
            (Refutation::Round { pair, attack: plan.attack }, parts.collect())
        };
        for (part, stage) in parts {
            if !deep(|| self.refute_by(part, stage))? {
                return Ok(false);
            }
        }
        self.draft.push(pair, step);
        Ok(true)
    }

    /// The pair agrees at stage 0, by its norms, and is apart at the stage given.
    fn first_stage_apart(&self, pair: Pair, mut apart: usize) -> usize {
        let mut agreed = 0;
        while apart - agreed > 1 {
            let middle = (agreed + apart) / 2;
            if self.primes.agree_at(self.words, middle, pair) {
                agreed = middle;
            } else {
                apart = middle;
            }
        }
        apart
    }
}
