//! Rule *Lots*: a state makes its next draw on entry, before it sees the stack (`spec/silent.md`).

use crate::Fault;
use crate::flow::{Distribution, Flows};
use crate::rejection::require;
use foldhash::HashMap;
use twinstack_certs::evidence::Settling;
use twinstack_certs::{Id, Model, ProbabilityId, StateId};

pub(crate) struct Lots(HashMap<StateId, Vec<(StateId, ProbabilityId)>>);

impl Lots {
    /// `model` is as it was read, so the new states come after its own.
    pub(crate) fn new(
        model: &Model,
        settling: &Settling,
        flows: &mut Flows,
    ) -> Result<Lots, Fault> {
        require(settling.lots.is_sorted_by(|a, b| a.0 < b.0), Fault::NotIncreasing)?;
        let mut fresh = (0..).map(StateId).skip(model.states().count());
        let mut all = HashMap::default();
        for (state, chances) in &settling.lots {
            require(state.index() < model.states().count(), Fault::Dangling)?;
            let (mut lots, mut sum) = (Vec::new(), ProbabilityId::ZERO);
            for (&chance, lot) in chances.iter().zip([*state].into_iter().chain(&mut fresh)) {
                let chance = flows.count(chance)?;
                require(chance != ProbabilityId::ZERO, Fault::WrongLots)?;
                sum = flows.numbers.add(sum, chance)?;
                lots.push((lot, chance));
            }
            require(sum == ProbabilityId::ONE, Fault::WrongLots)?;
            all.insert(*state, lots);
        }
        Ok(Lots(all))
    }

    /// A state that is not listed is its own only lot.
    pub(crate) fn of(&self, state: StateId) -> Vec<(StateId, ProbabilityId)> {
        self.0.get(&state).map_or_else(|| vec![(state, ProbabilityId::ONE)], Vec::clone)
    }

    /// Replaces each top with an empty word by the lots of its state.
    pub(crate) fn spread(
        &self,
        tops: Distribution,
        flows: &mut Flows,
    ) -> Result<Distribution, Fault> {
        let mut spread = Distribution::new();
        for ((state, word), weight) in tops {
            let Some(lots) = self.0.get(&state).filter(|_| word.is_empty()) else {
                spread.push(((state, word), weight));
                continue;
            };
            for &(lot, chance) in lots {
                spread.push((flows.top(lot, &[], &[])?, flows.numbers.multiply(weight, chance)?));
            }
        }
        Ok(spread)
    }
}
