//! What refinement needs to know of a finite system.

use crate::support::id;
use twinstack_certs::{ActionId, Id, Model, Probabilities, ProbabilityId, StateId};

pub type Outcome = (StateId, ProbabilityId);

/// States numbered from 0, with moves and outcomes in the order that a certificate refers to.
pub trait System: Sync {
    fn state_count(&self) -> usize;

    fn moves(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (ActionId, impl Iterator<Item = Outcome>)>;

    fn probabilities(&self) -> &Probabilities;

    fn states(&self) -> impl Iterator<Item = StateId> {
        (0..self.state_count()).map(id)
    }

    fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.moves(state).flat_map(|(_, outcomes)| outcomes).map(|(next, _)| next)
    }

    /// The states that the roots lead to, the roots included, in increasing order.
    fn reachable(&self, roots: &[StateId]) -> Vec<StateId> {
        let mut is_seen = vec![false; self.state_count()];
        let mut is_new = |state: &StateId| !std::mem::replace(&mut is_seen[state.index()], true);
        // Breadth first, since that is the order in which most tools number their states.
        let mut queue: Vec<StateId> = roots.iter().copied().filter(&mut is_new).collect();
        let mut visited = 0;
        while let Some(&state) = queue.get(visited) {
            self.successors(state).filter(&mut is_new).for_each(|next| queue.push(next));
            visited += 1;
        }
        queue.clear();
        queue.extend(self.states().filter(|state| is_seen[state.index()]));
        queue
    }
}

/// Only for a model that [`Model::is_finite`].
impl System for Model {
    fn state_count(&self) -> usize {
        Model::states(self).count()
    }

    #[inline]
    fn moves(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (ActionId, impl Iterator<Item = Outcome>)> {
        self.rules_in(state).iter().map(|rule| {
            let targets = self.targets(rule).iter();
            (rule.action, targets.map(|target| (target.state, target.probability)))
        })
    }

    fn probabilities(&self) -> &Probabilities {
        Model::probabilities(self)
    }
}
