//! One round of the game, as the engines see it. It shares no code with the checker's.

use crate::run::Run;
use crate::support::{id, merge};
use smallvec::SmallVec;
use twinstack_certs::evidence::{Attack, OutcomeId};
use twinstack_certs::{ActionId, Id, Model, Probabilities, ProbabilityId, Side};

/// An action and a distribution, with outcomes in the order of the rule's targets.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move<S> {
    pub action: ActionId,
    pub outcomes: SmallVec<[(S, ProbabilityId); 2]>,
}

impl<S> Move<S> {
    pub fn map<T>(&self, mut replace: impl FnMut(&S) -> T) -> Move<T> {
        let outcomes = self.outcomes.iter().map(|(state, weight)| (replace(state), *weight));
        Move { action: self.action, outcomes: outcomes.collect() }
    }

    pub fn try_map<T>(&self, mut replace: impl FnMut(&S) -> Run<T>) -> Run<Move<T>> {
        let outcomes = self.outcomes.iter().map(|(state, weight)| Ok((replace(state)?, *weight)));
        Ok(Move { action: self.action, outcomes: outcomes.collect::<Run<_>>()? })
    }

    pub fn states(&self) -> impl Iterator<Item = &S> {
        self.outcomes.iter().map(|(state, _)| state)
    }
}

/// Exact arithmetic on the model's probabilities.
pub struct Weights(Probabilities);

/// Attacker's round, and the pairs (left, right) that must be apart for it to win.
#[derive(Clone)]
pub struct Plan<S> {
    pub attack: Attack,
    pub pairs: Vec<(S, S)>,
}

/// How Attacker beats one answer: his subset, and the outcomes of the answer to be apart from it.
pub struct Cut {
    pub subset: Vec<OutcomeId>,
    pub excluded: Vec<OutcomeId>,
}

impl Cut {
    pub fn pair_count(&self) -> usize {
        self.subset.len() * self.excluded.len()
    }
}

impl<S: Clone> Plan<S> {
    pub fn new(side: Side, choice: usize) -> Plan<S> {
        let attack = Attack { side, choice: id(choice), subsets: Vec::new() };
        let pairs = Vec::new();
        Plan { attack, pairs }
    }

    /// Adds the reply to the next answer.
    pub fn push(&mut self, chosen: &Move<S>, answer: &Move<S>, cut: Cut) {
        for own in cut.subset.iter().map(|outcome| &chosen.outcomes[outcome.index()].0) {
            for other in cut.excluded.iter().map(|outcome| &answer.outcomes[outcome.index()].0) {
                let (left, right) = self.attack.side.pick((own, other), (other, own));
                self.pairs.push((left.clone(), right.clone()));
            }
        }
        self.attack.subsets.push(cut.subset);
    }
}

impl Weights {
    pub fn new(model: &Model) -> Weights {
        Weights(model.probabilities().clone())
    }

    /// The distribution over classes: sorted, with each class once.
    pub fn merged<C: Ord + Copy>(&mut self, each: Move<C>) -> Run<Move<C>> {
        Ok(Move { action: each.action, outcomes: merge(each.outcomes, |&a, &b| self.0.add(a, b))? })
    }

    /// What moves over classes offer. Defender survives exactly if both sides offer the same.
    pub fn offers<C: Ord + Copy>(
        &mut self,
        moves: impl IntoIterator<Item = Move<C>>,
    ) -> Run<Vec<Move<C>>> {
        let offers = moves.into_iter().map(|each| self.merged(each));
        let mut offers: Vec<Move<C>> = offers.collect::<Run<_>>()?;
        offers.sort_unstable();
        offers.dedup();
        Ok(offers)
    }

    /// The winning round with the fewest pairs, if states of different classes count as apart.
    pub fn find_attack<S: Clone, C: Ord + Copy>(
        &mut self,
        left: &[Move<S>],
        right: &[Move<S>],
        mut class_of: impl FnMut(&S) -> Run<C>,
    ) -> Run<Option<Plan<S>>> {
        let mut classify = |moves: &[Move<S>]| -> Run<Vec<Move<C>>> {
            moves.iter().map(|each| each.try_map(&mut class_of)).collect()
        };
        let (left_classes, right_classes) = (classify(left)?, classify(right)?);
        let mut best: Option<Plan<S>> = None;
        for side in [Side::Left, Side::Right] {
            let own = side.pick(left, right).iter().zip(side.pick(&left_classes, &right_classes));
            let others =
                side.pick(right, left).iter().zip(side.pick(&right_classes, &left_classes));
            'choices: for (choice, (chosen, chosen_classes)) in own.enumerate() {
                let mut plan = Plan::new(side, choice);
                for (answer, classes) in others.clone().filter(|m| m.0.action == chosen.action) {
                    match self.cut(chosen_classes, classes)? {
                        Some(cut) => plan.push(chosen, answer, cut),
                        None => continue 'choices,
                    }
                }
                if best.as_ref().is_none_or(|best| plan.pairs.len() < best.pairs.len()) {
                    best = Some(plan);
                }
            }
        }
        Ok(best)
    }

    /// The classes that `chosen` weighs more than `answer` does.
    pub fn heavier_classes<C: Ord + Copy>(
        &mut self,
        chosen: &Move<C>,
        answer: &Move<C>,
    ) -> Run<Vec<C>> {
        let (own, other) = (self.merged(chosen.clone())?, self.merged(answer.clone())?);
        let mut classes = Vec::new();
        for &(class, weight) in &own.outcomes {
            let found = other.outcomes.binary_search_by_key(&class, |outcome| outcome.0);
            let matched = found.map_or(ProbabilityId::ZERO, |position| other.outcomes[position].1);
            if weight != matched && self.0.exceeds(weight, matched)? {
                classes.push(class);
            }
        }
        Ok(classes)
    }

    /// The cheapest cut along one class that `chosen` weighs more than `answer` does. Ties go by
    /// position, since the order of the classes may be that of their hashes.
    fn cut<C: Ord + Copy>(&mut self, chosen: &Move<C>, answer: &Move<C>) -> Run<Option<Cut>> {
        let classes = self.heavier_classes(chosen, answer)?.into_iter();
        let cuts = classes.map(|class| self.cut_along(class, chosen, answer));
        let cuts: Vec<Cut> = cuts.collect::<Run<_>>()?;
        Ok(cuts.into_iter().min_by_key(|cut| (cut.pair_count(), cut.subset[0])))
    }

    /// Attacker's lead in this class lets him leave some of the answer's other outcomes alone.
    pub fn cut_along<C: Ord + Copy>(
        &mut self,
        class: C,
        chosen: &Move<C>,
        answer: &Move<C>,
    ) -> Run<Cut> {
        let (weight, mut conceded) = (self.weight(class, chosen)?, self.weight(class, answer)?);
        let members = chosen.states().enumerate().filter(|&(_, &each)| each == class);
        let subset = members.map(|(position, _)| id(position)).collect();
        let mut excluded = Vec::new();
        for (position, &(each, more)) in answer.outcomes.iter().enumerate() {
            if each != class {
                let total = self.0.add(conceded, more)?;
                if self.0.exceeds(weight, total)? {
                    conceded = total;
                } else {
                    excluded.push(id(position));
                }
            }
        }
        Ok(Cut { subset, excluded })
    }

    fn weight<C: Ord + Copy>(&mut self, class: C, each: &Move<C>) -> Run<ProbabilityId> {
        let mut members = each.outcomes.iter().filter(|outcome| outcome.0 == class);
        Ok(members.try_fold(ProbabilityId::ZERO, |sum, outcome| self.0.add(sum, outcome.1))?)
    }
}
