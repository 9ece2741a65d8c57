//! Distances to a few goals. Two states at different distances are apart in one step, however
//! many rounds Attacker would need to show it.

use super::StatePair;
use super::system::System;
use crate::run::tuning::finite::{LEAST_SHARE, MOST_GOALS};
use crate::run::{Budget, Run};
use crate::support::{OrderedSet, id};
use twinstack_certs::evidence::{DistanceTable, Head, HeadDistances, Natural, TableId};
use twinstack_certs::{ActionId, Id, StateId};

struct Landmark {
    /// The states that enable this action or, with `None`, those with no move.
    goal: Option<ActionId>,
    distances: Vec<Option<u32>>,
}

impl Landmark {
    fn separates(&self, (left, right): StatePair) -> bool {
        self.distances[left.index()] != self.distances[right.index()]
    }
}

#[derive(Default)]
pub struct Landmarks(Vec<Landmark>);

impl Landmarks {
    /// The goals whose distances separate many of the sample's pairs.
    pub fn choose(system: &impl System, mut sample: Vec<StatePair>, budget: &Budget) -> Run<Self> {
        let mut predecessors: Vec<Vec<StateId>> = vec![Vec::new(); system.state_count()];
        let mut goals = OrderedSet::from_iter([None]);
        for state in system.states() {
            budget.tick(1)?;
            system.successors(state).for_each(|next| predecessors[next.index()].push(state));
            goals.extend(system.moves(state).map(|(action, _)| Some(action)));
        }
        let mut candidates = Vec::new();
        for goal in goals.into_iter().take(MOST_GOALS) {
            budget.tick(system.state_count() + sample.len() / 4)?;
            candidates.push(Landmark { goal, distances: distances(system, &predecessors, goal) });
        }
        let count = |landmark: &Landmark, sample: &[StatePair]| {
            sample.iter().filter(|&&pair| landmark.separates(pair)).count()
        };
        candidates.sort_by_cached_key(|landmark| std::cmp::Reverse(count(landmark, &sample)));
        let least = sample.len() / LEAST_SHARE;
        candidates.retain(|landmark| {
            let is_useful = count(landmark, &sample) > least;
            sample.retain(|&pair| !(is_useful && landmark.separates(pair)));
            is_useful
        });
        Ok(Landmarks(candidates))
    }

    pub fn separating(&self, pair: StatePair) -> Option<TableId> {
        self.0.iter().position(|landmark| landmark.separates(pair)).map(id)
    }

    pub fn tables(&self, heads: &[Head]) -> Vec<DistanceTable> {
        let tables = self.0.iter().map(|landmark| {
            let heads = heads.iter().map(|head| HeadDistances {
                inside: landmark.distances[head.state.index()].map(|moves| Natural(moves.into())),
                exits: Vec::new(),
            });
            DistanceTable { goal: landmark.goal, heads: heads.collect() }
        });
        tables.collect()
    }
}

/// A breadth-first search backwards from the goal.
fn distances(
    system: &impl System,
    predecessors: &[Vec<StateId>],
    goal: Option<ActionId>,
) -> Vec<Option<u32>> {
    let is_goal = |&state: &StateId| match goal {
        Some(goal) => system.moves(state).any(|(action, _)| action == goal),
        None => system.moves(state).len() == 0,
    };
    let mut distances = vec![None; system.state_count()];
    let mut layer: Vec<StateId> = system.states().filter(is_goal).collect();
    let mut distance = 0;
    while !layer.is_empty() {
        layer.retain(|state| {
            let known = &mut distances[state.index()];
            known.is_none() && known.replace(distance).is_none()
        });
        layer = layer.iter().flat_map(|state| &predecessors[state.index()]).copied().collect();
        distance += 1;
    }
    distances
}
