//! Writes the supports of a settled search as a congruence base.

use super::goals::{GoalId, GoalStatus, Support};
use super::normed;
use super::search::GoalSearch;
use super::words::WordCut;
use crate::run::Run;
use crate::support::{Set, deep};
use twinstack_certs::Id;
use twinstack_certs::evidence::{Derivation, Evidence, Functor, Pair, TermId};

#[derive(Default)]
struct BaseDraft {
    pairs: Vec<Pair>,
    steps: Vec<Derivation>,
    /// The equations that follow from the prime factors.
    by_primes: Vec<Pair>,
    done: Set<GoalId>,
    /// The goals that Defender needs; no step waits for them.
    pending: Vec<GoalId>,
}

impl BaseDraft {
    fn substitute(&mut self, equation: Pair, tails: Pair) {
        if equation.0 != equation.1 || tails.0 != tails.1 {
            self.steps.push(Derivation { equation, bindings: vec![tails] });
        }
    }
}

impl GoalSearch<'_, '_> {
    /// `None` if the primes claimed an equation that does not hold.
    pub fn base(&mut self, question: GoalId, depth: u32) -> Run<Option<Evidence>> {
        let mut draft = BaseDraft { pending: vec![question], ..BaseDraft::default() };
        while let Some(goal) = draft.pending.pop() {
            self.derive(goal, &mut draft)?;
        }
        let BaseDraft { mut pairs, mut steps, by_primes, .. } = draft;
        if let Some(primes) = self.primes.filter(|_| !by_primes.is_empty()) {
            let weights = &mut self.sieve.approximants.weights;
            let Some(proof) = normed::prove(self.words, primes, weights, &by_primes)? else {
                return Ok(None);
            };
            pairs.extend(proof.pairs);
            steps.splice(..0, proof.steps);
        }
        Ok(Some(self.words.terms.export_base(depth, pairs, steps)))
    }

    fn derive(&mut self, goal: GoalId, draft: &mut BaseDraft) -> Run<()> {
        if !draft.done.insert(goal) {
            return Ok(());
        }
        self.words.terms.budget.tick(1)?;
        let (pair, needs) = (self.goals[goal].pair, self.goals[goal].needs.clone());
        let GoalStatus::Assumed(support) = &self.goals[goal].status else {
            unreachable!("every live goal has a support");
        };
        let mut derive_needs = |search: &mut Self| {
            needs.iter().try_for_each(|&need| deep(|| search.derive(need, draft)))
        };
        match *support {
            Support::Identity => {}
            Support::Primes => draft.by_primes.push(pair),
            Support::Round { has_probe } => {
                draft.pairs.push((self.unfolded(pair.0), self.unfolded(pair.1)));
                draft.pending.extend(&needs[..needs.len() - usize::from(has_probe)]);
            }
            Support::Through => derive_needs(self)?,
            Support::Cut(cut) => {
                derive_needs(self)?;
                self.join(&cut, draft);
            }
            Support::Like(like) => {
                derive_needs(self)?;
                for (own, other) in [(pair.0, like.0), (pair.1, like.1)] {
                    if let Some((head, tail)) = self.words.pop(own) {
                        let top = self.words.push(head, self.words.empty);
                        draft.substitute((top, top), (tail, self.words.skip(other, 1)));
                    }
                }
            }
        }
        Ok(())
    }

    fn join(&mut self, cut: &WordCut, draft: &mut BaseDraft) {
        let (above, below) = (self.words.above(cut), self.words.below(cut));
        if cut.overhang == self.words.empty {
            draft.substitute(above, below);
        } else {
            draft.substitute((cut.short, cut.short), below);
            draft.substitute(above, (cut.long_tail, cut.long_tail));
        }
    }

    /// A base pair must show its first symbol.
    fn unfolded(&self, word: TermId) -> TermId {
        match self.words.root(word) {
            Functor::Defined(period) => self.words.terms.definitions[period.index()].body,
            _ => word,
        }
    }
}
