//! The choice of one round of attack. Each pair that it rests on needs a round of its own, so
//! Attacker prefers pairs that are claimed already, and then pairs that came apart early.

use super::StatePair;
use super::claims::Claims;
use super::partition::Partition;
use super::scale::{Scale, Weight};
use super::system::System;
use crate::game::round::{Cut, Move, Plan};
use crate::run::tuning::finite::MOST_CANDIDATES;
use crate::run::{Budget, Run};
use crate::support::merge;
use smallvec::SmallVec;
use std::cmp::Reverse;
use twinstack_certs::evidence::{BlockId, OutcomeId};
use twinstack_certs::{ActionId, Id, Side, StateId};

/// A move, seen through the classes of the round before.
struct ClassedMove {
    plain: Move<StateId>,
    classes: SmallVec<[BlockId; 2]>,
    /// The weight of each class, sorted by class.
    weights: SmallVec<[(BlockId, Weight); 2]>,
}

impl ClassedMove {
    fn key(&self) -> (ActionId, &[(BlockId, Weight)]) {
        (self.plain.action, &self.weights)
    }

    fn weight_of(&self, class: BlockId) -> Weight {
        let found = self.weights.binary_search_by_key(&class, |entry| entry.0);
        found.map_or(Weight::ZERO, |position| self.weights[position].1)
    }

    fn outcomes(&self) -> impl Iterator<Item = (OutcomeId, BlockId)> {
        (0..).map(OutcomeId).zip(self.classes.iter().copied())
    }

    fn state(&self, outcome: OutcomeId) -> StateId {
        self.plain.outcomes[outcome.index()].0
    }
}

pub struct Attacker<'a, S> {
    system: &'a S,
    partition: &'a Partition,
    budget: &'a Budget,
    scale: Scale,
}

impl<'a, S: System> Attacker<'a, S> {
    pub fn new(system: &'a S, partition: &'a Partition, budget: &'a Budget) -> Self {
        Attacker { system, partition, budget, scale: Scale::new(system) }
    }

    /// The cheapest round found that wins from a pair which came apart in `round`.
    pub fn plan(&mut self, pair: StatePair, round: u32, claims: &Claims) -> Run<Plan<StateId>> {
        let (left, right) = (self.offers(pair.0, round - 1)?, self.offers(pair.1, round - 1)?);
        let mut best: Option<(u64, Plan<StateId>)> = None;
        for (side, own, others) in [(Side::Left, &left, &right), (Side::Right, &right, &left)] {
            'choices: for choice in unmatched(own, others) {
                let (chosen, mut plan, mut total) = (&own[choice], Plan::new(side, choice), 0);
                for answer in others.iter().filter(|m| m.plain.action == chosen.plain.action) {
                    let (price, cut) = self.cheapest_cut(chosen, answer, claims)?;
                    total += price;
                    if best.as_ref().is_some_and(|best| best.0 <= total) {
                        continue 'choices;
                    }
                    plan.push(&chosen.plain, &answer.plain, cut);
                }
                if total == 0 {
                    return Ok(plan);
                }
                best = Some((total, plan));
            }
        }
        Ok(best.expect("the pair came apart in this round").1)
    }

    fn offers(&mut self, state: StateId, round: u32) -> Run<SmallVec<[ClassedMove; 2]>> {
        let mut offers = SmallVec::new();
        for (action, outcomes) in self.system.moves(state) {
            let plain = Move { action, outcomes: outcomes.collect() };
            self.budget.tick(plain.outcomes.len())?;
            let class = |&next: &StateId| self.partition.block_after(next, round);
            let classes: SmallVec<[BlockId; 2]> = plain.states().map(class).collect();
            let weights = plain.outcomes.iter().map(|outcome| self.scale.weigh(outcome.1));
            let weights = classes.iter().copied().zip(weights).collect();
            let weights = merge(weights, |&a, &b| self.scale.add(a, b))?;
            offers.push(ClassedMove { plain, classes, weights });
        }
        Ok(offers)
    }

    /// Tries the classes that `chosen` weighs more than `answer` does, those with few members first.
    fn cheapest_cut(
        &mut self,
        chosen: &ClassedMove,
        answer: &ClassedMove,
        claims: &Claims,
    ) -> Run<(u64, Cut)> {
        let mut outcomes: SmallVec<[(OutcomeId, BlockId); 4]> = chosen.outcomes().collect();
        outcomes.sort_by_key(|&(_, class)| class);
        let mut heavier: SmallVec<[&[(OutcomeId, BlockId)]; 4]> = SmallVec::new();
        for members in outcomes.chunk_by(|a, b| a.1 == b.1) {
            let class = members[0].1;
            if self.scale.exceeds(chosen.weight_of(class), answer.weight_of(class))? {
                heavier.push(members);
            }
        }
        heavier.sort_by_key(|members| members.len());
        let mut best: Option<(u64, Cut)> = None;
        for members in heavier.into_iter().take(MOST_CANDIDATES) {
            let priced = self.cut(chosen, members, answer, claims)?;
            if best.as_ref().is_none_or(|best| priced.0 < best.0) {
                best = Some(priced);
            }
        }
        Ok(best.expect("of two different distributions, each has a heavier class"))
    }

    /// Takes just enough members of one class to outweigh the answer there. Any lead that is
    /// left over is spent on conceding the answer's dearest other outcomes.
    fn cut(
        &mut self,
        chosen: &ClassedMove,
        members: &[(OutcomeId, BlockId)],
        answer: &ClassedMove,
        claims: &Claims,
    ) -> Run<(u64, Cut)> {
        let class = members[0].1;
        let (mut attacker, mut defender) = (Weight::ZERO, answer.weight_of(class));
        let mut subset = Vec::new();
        for &(outcome, _) in members {
            if !self.scale.exceeds(attacker, defender)? {
                attacker = self.add(attacker, chosen, outcome)?;
                subset.push(outcome);
            }
        }
        let mut others: SmallVec<[(u64, OutcomeId); 4]> = SmallVec::new();
        for (other, _) in answer.outcomes().filter(|outcome| outcome.1 != class) {
            self.budget.tick(subset.len())?;
            let pairs = subset.iter().map(|&own| (chosen.state(own), answer.state(other)));
            others.push((pairs.map(|pair| claims.price(pair)).sum(), other));
        }
        others.sort_by_key(|&(price, _)| Reverse(price));
        let (mut total, mut excluded) = (0, Vec::new());
        for (price, other) in others {
            let conceded = self.add(defender, answer, other)?;
            if self.scale.exceeds(attacker, conceded)? {
                defender = conceded;
            } else {
                total += price;
                excluded.push(other);
            }
        }
        Ok((total, Cut { subset, excluded }))
    }

    fn add(&mut self, sum: Weight, offer: &ClassedMove, outcome: OutcomeId) -> Run<Weight> {
        self.scale.add(sum, self.scale.weigh(offer.plain.outcomes[outcome.index()].1))
    }
}

/// Some of the moves that no answer matches, those with few answers first.
fn unmatched(own: &[ClassedMove], others: &[ClassedMove]) -> impl Iterator<Item = usize> {
    let mut keys: SmallVec<[_; 4]> = others.iter().map(ClassedMove::key).collect();
    keys.sort_unstable();
    let mut choices: SmallVec<[usize; 4]> =
        (0..own.len()).filter(|&choice| keys.binary_search(&own[choice].key()).is_err()).collect();
    choices.sort_by_key(|&choice| {
        let action = own[choice].plain.action;
        keys.partition_point(|key| key.0 <= action) - keys.partition_point(|key| key.0 < action)
    });
    choices.into_iter().take(MOST_CANDIDATES)
}
