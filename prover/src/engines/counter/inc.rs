//! INC: the configurations that a few rounds tell from every limit configuration.

use super::approximants::{Block, CounterApproximants};
use super::automaton::{Automaton, CounterConfig, ModeId};
use crate::run::Run;
use crate::support::{Map, Set};

pub struct Inc<'a> {
    approximants: &'a CounterApproximants,
    pub depth: u64,
    /// For each class of `~depth` that holds a limit configuration, the first such mode.
    limits: Map<Block, ModeId>,
}

impl<'a> Inc<'a> {
    /// INC after `depth` rounds, against the limits of `modes`.
    pub fn new(approximants: &'a CounterApproximants, modes: &[ModeId], depth: u64) -> Inc<'a> {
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
        let low = modes
            .iter()
            .flat_map(|&mode| (0..self.depth).map(move |n| CounterConfig { mode, count: n }));
        let mut predecessors: Map<CounterConfig, Vec<CounterConfig>> = Map::default();
        for config in low.clone() {
            for next in automaton.successors(&config) {
                automaton.budget.tick(1)?;
                predecessors.entry(next).or_default().push(config);
            }
        }
        for depth in (0..).map(|power| 1 << power).take_while(|&depth| depth < self.depth) {
            let inc = Inc::new(self.approximants, modes, depth);
            let mut pending: Vec<CounterConfig> =
                low.clone().filter(|config| inc.contains(config)).collect();
            let mut reaches: Set<CounterConfig> = pending.iter().copied().collect();
            while let Some(config) = pending.pop() {
                let before = predecessors.get(&config).into_iter().flatten();
                pending.extend(before.filter(|&&config| reaches.insert(config)));
            }
            automaton.budget.tick(modes.len() * self.depth as usize)?;
            if low.clone().all(|config| reaches.contains(&config) || !self.contains(&config)) {
                return Ok(inc);
            }
        }
        Ok(Inc::new(self.approximants, modes, self.depth))
    }

    /// The mode whose limit stands for the class of `config`, unless `config` is in INC.
    pub fn limit_like(&self, config: &CounterConfig) -> Option<ModeId> {
        self.limits.get(&self.approximants.class_after(self.depth, config)).copied()
    }

    pub fn contains(&self, config: &CounterConfig) -> bool {
        config.count < self.depth && self.limit_like(config).is_none()
    }
}
