//! The closed terms that a pushdown system reaches, as a finite system.

use super::system::{Outcome, System};
use crate::run::Run;
use crate::support::{OrderedSet, id};
use crate::terms::Terms;
use twinstack_certs::evidence::TermId;
use twinstack_certs::{ActionId, Id, Probabilities, StateId};

pub struct Explored<'a> {
    probabilities: &'a Probabilities,
    terms: OrderedSet<TermId>,
    /// For each state and one more, where its moves begin in `actions`.
    first_move: Vec<usize>,
    actions: Vec<ActionId>,
    /// For each move and one more, where its outcomes begin.
    first_outcome: Vec<usize>,
    outcomes: Vec<Outcome>,
}

impl<'a> Explored<'a> {
    /// The roots become the first states. Only the budget ends an infinite exploration.
    pub fn from(terms: &mut Terms<'a>, roots: &[TermId]) -> Run<Self> {
        let mut system = Explored {
            probabilities: terms.problem.model().probabilities(),
            terms: roots.iter().copied().collect(),
            first_move: vec![0],
            actions: Vec::new(),
            first_outcome: vec![0],
            outcomes: Vec::new(),
        };
        while let Some(&term) = system.terms.get_index(system.first_move.len() - 1) {
            for each in terms.moves(term) {
                terms.budget.tick(1 + each.outcomes.len())?;
                for (next, probability) in each.outcomes {
                    system.outcomes.push((id(system.terms.insert_full(next).0), probability));
                }
                system.actions.push(each.action);
                system.first_outcome.push(system.outcomes.len());
            }
            system.first_move.push(system.actions.len());
        }
        Ok(system)
    }

    pub fn term(&self, state: StateId) -> TermId {
        self.terms[state.index()]
    }
}

impl System for Explored<'_> {
    fn state_count(&self) -> usize {
        self.terms.len()
    }

    fn moves(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (ActionId, impl Iterator<Item = Outcome>)> {
        (self.first_move[state.index()]..self.first_move[state.index() + 1]).map(|each| {
            let outcomes = &self.outcomes[self.first_outcome[each]..self.first_outcome[each + 1]];
            (self.actions[each], outcomes.iter().copied())
        })
    }

    fn probabilities(&self) -> &Probabilities {
        self.probabilities
    }
}
