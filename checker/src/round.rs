//! The two checks of one round, on which all evidence rests (`spec/rounds.md`).

use crate::Fault;
use crate::rejection::{entry, require};
use crate::work::Work;
use twinstack_certs::evidence::{Attack, OutcomeId};
use twinstack_certs::{ActionId, Model, Probabilities, ProbabilityId};

/// An action and a distribution over states of type `S`. A state may be listed more than once.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Move<S> {
    pub(crate) action: ActionId,
    pub(crate) outcomes: Vec<(S, ProbabilityId)>,
}

impl<S> Move<S> {
    /// The same move, with each state replaced.
    pub(crate) fn map<T>(
        &self,
        mut replace: impl FnMut(&S) -> Result<T, Fault>,
    ) -> Result<Move<T>, Fault> {
        let mut outcomes = Vec::with_capacity(self.outcomes.len());
        for (state, probability) in &self.outcomes {
            outcomes.push((replace(state)?, *probability));
        }
        Ok(Move { action: self.action, outcomes })
    }
}

/// Judges rounds, with exact arithmetic.
pub(crate) struct Referee<'a> {
    probabilities: Probabilities,
    pub(crate) work: &'a Work,
}

impl<'a> Referee<'a> {
    pub(crate) fn new(model: &Model, work: &'a Work) -> Self {
        Referee { probabilities: model.probabilities().clone(), work }
    }

    /// The set of distributions over classes that some moves offer, in a canonical form.
    pub(crate) fn offers<S, C: Ord>(
        &mut self,
        moves: &[Move<S>],
        class_of: &mut impl FnMut(&S) -> Result<C, Fault>,
    ) -> Result<Vec<Move<C>>, Fault> {
        let offers = moves.iter().map(|each| each.map(&mut *class_of));
        let mut offers: Vec<Move<C>> = offers.collect::<Result<_, _>>()?;
        self.canonicalise(&mut offers)?;
        Ok(offers)
    }

    /// Adds up the weight of each class within a move, then sorts the moves and drops repeats.
    pub(crate) fn canonicalise<C: Ord>(&mut self, offers: &mut Vec<Move<C>>) -> Result<(), Fault> {
        for Move { outcomes, .. } in offers.iter_mut() {
            self.work.spend(outcomes.len())?;
            outcomes.sort_unstable();
            for run in outcomes.chunk_by_mut(|a, b| a.0 == b.0) {
                if let [(_, sum), others @ ..] = run {
                    for (_, weight) in others {
                        *sum = self.probabilities.add(*sum, *weight)?;
                    }
                }
            }
            outcomes.dedup_by(|later, first| later.0 == first.0);
        }
        offers.sort_unstable();
        offers.dedup();
        Ok(())
    }

    /// Rule *Defender survives*.
    pub(crate) fn defender_survives<S, C: Ord>(
        &mut self,
        left: &[Move<S>],
        right: &[Move<S>],
        mut class_of: impl FnMut(&S) -> Result<C, Fault>,
    ) -> Result<(), Fault> {
        let alike = self.offers(left, &mut class_of)? == self.offers(right, &mut class_of)?;
        require(alike, Fault::DefenderLoses)
    }

    /// Rule *Attacker advances*.
    pub(crate) fn attacker_advances<S>(
        &mut self,
        left: &[Move<S>],
        right: &[Move<S>],
        attack: &Attack,
        mut apart: impl FnMut(&S, &S) -> Result<bool, Fault>,
    ) -> Result<(), Fault> {
        let chosen = entry(attack.side.pick(left, right), attack.choice)?;
        let others = attack.side.pick(right, left).iter();
        let answers: Vec<&Move<S>> = others.filter(|m| m.action == chosen.action).collect();
        require(answers.len() == attack.subsets.len(), Fault::WrongLength)?;
        for (answer, subset) in answers.into_iter().zip(&attack.subsets) {
            self.outweighs(chosen, subset, answer, &mut apart)?;
        }
        Ok(())
    }

    /// The subset weighs more than all the outcomes of the answer that might resemble a member.
    fn outweighs<S>(
        &mut self,
        chosen: &Move<S>,
        subset: &[OutcomeId],
        answer: &Move<S>,
        apart: &mut impl FnMut(&S, &S) -> Result<bool, Fault>,
    ) -> Result<(), Fault> {
        require(subset.is_sorted_by(|a, b| a < b), Fault::NotIncreasing)?;
        let mut members: Vec<&S> = Vec::with_capacity(subset.len());
        let mut attacker = ProbabilityId::ZERO;
        for &outcome in subset {
            let (state, weight) = entry(&chosen.outcomes, outcome)?;
            members.push(state);
            attacker = self.probabilities.add(attacker, *weight)?;
        }
        let mut defender = ProbabilityId::ZERO;
        for (state, weight) in &answer.outcomes {
            for member in &members {
                self.work.spend(1)?;
                if !apart(member, state)? {
                    defender = self.probabilities.add(defender, *weight)?;
                    break;
                }
            }
        }
        require(self.probabilities.exceeds(attacker, defender)?, Fault::AttackerStalls)
    }
}
