//! Carries a refutation over to other spellings of the tails.
//!
//! A strategy has no rule for equal words, so each spelling that Defender can bring about needs
//! steps of its own. The search has found the moves once, and they are played again here.

use super::goals::{GoalId, GoalStatus, Objection};
use super::search::GoalSearch;
use super::strategy::StrategyDraft;
use crate::game::round::Move;
use crate::run::Run;
use crate::support::{Map, Set, deep};
use twinstack_certs::evidence::{Pair, Refutation, TermId};

impl GoalSearch<'_, '_> {
    /// Refutes a closed pair whose sides are bisimilar to those of the refuted pair `like`.
    /// It fails where the reason for that one depends on its spelling.
    pub fn object_like(
        &mut self,
        mut pair: Pair,
        like: Pair,
        draft: &mut StrategyDraft,
        seen: &mut Set<GoalId>,
    ) -> Run<bool> {
        self.words.terms.budget.tick(2)?;
        if draft.has(pair) {
            return Ok(true);
        }
        let goal = self.goal(like)?;
        if pair == like {
            return self.object(goal, draft, seen);
        }
        if self.goals[goal].pair != like {
            pair = (pair.1, pair.0);
        }
        let like = self.goals[goal].pair;
        let roots = |(left, right): Pair| (self.words.root(left), self.words.root(right));
        let step = match self.goals[goal].status {
            GoalStatus::Refuted(Objection::Respelt(other)) => {
                return deep(|| self.object_like(pair, other, draft, seen));
            }
            GoalStatus::Refuted(Objection::Shallow(rounds)) => {
                let (terms, approximants) = (&mut self.words.terms, &mut self.sieve.approximants);
                // After a collision of fingerprints, the two pairs are not alike at all.
                if approximants.agree(terms, pair, rounds)? {
                    return Ok(false);
                }
                approximants.refute(terms, pair, rounds, &mut draft.done, &mut draft.steps)?;
                return Ok(true);
            }
            GoalStatus::Refuted(Objection::Distance(_)) => {
                let Some(table) = self.sieve.table_that_differs(self.words, pair) else {
                    return Ok(false);
                };
                Refutation::Distance { pair, table }
            }
            GoalStatus::Refuted(Objection::Round(ref attack)) if roots(pair) == roots(like) => {
                let attack = attack.clone();
                let (left, right) = (self.outcomes(like.0, pair.0), self.outcomes(like.1, pair.1));
                for need in self.goals[goal].needs.clone() {
                    let (a, b) = self.goals[need].pair;
                    for next_like in [(a, b), (b, a)] {
                        if let (Some(&own), Some(&other)) =
                            (left.get(&next_like.0), right.get(&next_like.1))
                            && !deep(|| self.object_like((own, other), next_like, draft, seen))?
                        {
                            return Ok(false);
                        }
                    }
                }
                Refutation::Round { pair, attack }
            }
            GoalStatus::Refuted(Objection::Forced(..)) if roots(pair) == roots(like) => {
                let [own, other] =
                    [pair, like].map(|each| self.popping.instance(self.words, self.sieve, each));
                let (Some(own), Some(other)) = (own?, other?) else { return Ok(false) };
                for (leaf, leaf_like) in own.leaves.into_iter().zip(other.leaves) {
                    if !deep(|| self.object_like(leaf, leaf_like, draft, seen))? {
                        return Ok(false);
                    }
                }
                Refutation::Apply { lemma: own.lemma, arguments: own.tails.into() }
            }
            _ => return Ok(false),
        };
        draft.push(pair, step);
        Ok(true)
    }

    /// For each outcome of one word, the outcome at the same place of another with its first symbol.
    fn outcomes(&mut self, like: TermId, word: TermId) -> Map<TermId, TermId> {
        let [keys, values] = [like, word].map(|each| self.words.terms.moves(each));
        let states = |moves: &[Move<TermId>]| {
            moves.iter().flat_map(Move::states).copied().collect::<Vec<_>>()
        };
        states(&keys).into_iter().zip(states(&values)).collect()
    }
}
