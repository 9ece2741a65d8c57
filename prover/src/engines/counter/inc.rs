//! INC: the configurations that a few rounds tell from every limit configuration.

use super::approximants::{Approximants, Block};
use super::automaton::{Automaton, ModeId, Spot};
use crate::run::Run;
use crate::support::{Map, Set};

pub struct Inc<'a> {
    approximants: &'a Approximants,
    pub depth: u64,
    /// For each class of `~depth` that holds a limit configuration, the first such mode.
    limits: Map<Block, ModeId>,
}

impl<'a> Inc<'a> {
    /// INC after `depth` rounds, against the limits of `modes`.
    pub fn new(approximants: &'a Approximants, modes: &[ModeId], depth: u64) -> Inc<'a> {
        let mut limits = Map::default();
        for &mode in modes {
            let class = approximants.class_after(depth, &approximants.limit(mode));
            limits.entry(class).or_insert(mode);
        }
        Inc { approximants, depth, limits }
    }

    /// The INC of a low depth that can be reached from all of this one. It leaves the same
    /// configurations infinitely far away, and the checker's work grows with the depth squared.
    pub fn shallowest(&self, automaton: &Automaton, modes: &[ModeId]) -> Run<Inc<'a>> {
        let low =
            modes.iter().flat_map(|&mode| (0..self.depth).map(move |n| Spot { mode, count: n }));
        let mut predecessors: Map<Spot, Vec<Spot>> = Map::default();
        for spot in low.clone() {
            for next in automaton.successors(&spot) {
                automaton.budget.tick(1)?;
                predecessors.entry(next).or_default().push(spot);
            }
        }
        for depth in (0..).map(|power| 1 << power).take_while(|&depth| depth < self.depth) {
            let inc = Inc::new(self.approximants, modes, depth);
            let mut pending: Vec<Spot> = low.clone().filter(|spot| inc.contains(spot)).collect();
            let mut reaches: Set<Spot> = pending.iter().copied().collect();
            while let Some(spot) = pending.pop() {
                let before = predecessors.get(&spot).into_iter().flatten();
                pending.extend(before.filter(|&&spot| reaches.insert(spot)));
            }
            automaton.budget.tick(modes.len() * self.depth as usize)?;
            if low.clone().all(|spot| reaches.contains(&spot) || !self.contains(&spot)) {
                return Ok(inc);
            }
        }
        Ok(Inc::new(self.approximants, modes, self.depth))
    }

    /// The mode whose limit stands for the class of `spot`, unless `spot` is in INC.
    pub fn limit_like(&self, spot: &Spot) -> Option<ModeId> {
        self.limits.get(&self.approximants.class_after(self.depth, spot)).copied()
    }

    pub fn contains(&self, spot: &Spot) -> bool {
        spot.count < self.depth && self.limit_like(spot).is_none()
    }
}
