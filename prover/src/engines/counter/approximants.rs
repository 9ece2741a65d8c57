//! The classes of `~n` on all configurations, up to one round more than the limit system needs.
//!
//! No play of `n` rounds tells a counter of `n` or more from the limit, so they are those of a
//! finite system: a few low counters of each mode, and one node for all the others.

use super::automaton::{Automaton, CounterConfig, ModeId, Pair, Top};
use super::tools::{Count, local_id, reserve};
use crate::game::round::{Move, Weights};
use crate::run::Run;
use crate::support::{OrderedMap, id};
use twinstack_certs::Id;

local_id! {
    /// A class of `~n`. When it splits, one part keeps the id.
    Block
}

struct Origin {
    parent: Block,
    /// The round that split the block from its parent.
    round: u64,
    size: usize,
}

pub struct CounterApproximants {
    /// The last round worked out. On the limit configurations, the round before is already `~`.
    pub depth: u64,
    blocks: Vec<Block>,
    origins: Vec<Origin>,
}

impl CounterApproximants {
    pub fn new(automaton: &Automaton) -> Run<CounterApproximants> {
        let limits = CounterApproximants::refined(automaton, 0, u64::MAX)?;
        let depth = limits.origins.last().map_or(0, |origin| origin.round) + 1;
        CounterApproximants::refined(automaton, depth, depth)
    }

    /// The class under `~depth`.
    pub fn class<N: Count>(&self, config: &CounterConfig<N>) -> Block {
        self.blocks[self.node(config.mode, config.count.capped())]
    }

    /// The class under `~round`.
    pub fn class_after<N: Count>(&self, round: u64, config: &CounterConfig<N>) -> Block {
        let mut block = self.class(config);
        while self.origins[block.index()].round > round {
            block = self.origins[block.index()].parent;
        }
        block
    }

    /// The first round, up to `depth`, that tells the two sides apart.
    pub fn separation<N: Count>(&self, [left, right]: &Pair<N>) -> Option<u64> {
        let (mut a, mut b) = (self.class(left), self.class(right));
        let mut round = None;
        while a != b {
            let younger = &self.origins[a.max(b).index()];
            round = Some(younger.round);
            (a, b) = (a.min(b), younger.parent);
        }
        round
    }

    /// A configuration that no round up to `depth` tells from the limit of the mode.
    pub fn limit(&self, mode: ModeId) -> CounterConfig {
        CounterConfig { mode, count: self.depth }
    }

    fn node(&self, mode: ModeId, count: u64) -> usize {
        mode.index() * (self.depth as usize + 1) + count.min(self.depth) as usize
    }

    /// The top of a node, and the nodes that its steps lead to.
    fn expand(&self, automaton: &Automaton, node: usize) -> (Top, Vec<usize>) {
        let height = self.depth as usize + 1;
        let (mode, count) = (id(node / height), (node % height) as u64);
        // One more than the limit's own count, so that a pop stays in the limit.
        let config = CounterConfig { mode, count: count + u64::from(count == self.depth) };
        let successors = automaton.successors(&config).map(|next| self.node(next.mode, next.count));
        (config.top(), successors.collect())
    }

    /// Refines for `rounds` rounds, with every counter from `depth` on taken for the limit.
    fn refined(automaton: &Automaton, depth: u64, rounds: u64) -> Run<CounterApproximants> {
        let budget = automaton.budget;
        let size = reserve(budget, automaton.mode_count() as u64 * (depth + 1))?;
        let root = Origin { parent: Block::default(), round: 0, size };
        let mut this =
            CounterApproximants { depth, blocks: vec![root.parent; size], origins: vec![root] };
        let mut predecessors: Vec<Vec<usize>> = vec![Vec::new(); size];
        for node in 0..size {
            let (_, successors) = this.expand(automaton, node);
            budget.tick(successors.len())?;
            successors.into_iter().for_each(|next| predecessors[next].push(node));
        }
        let mut weights = Weights::new(automaton.model);
        let mut stale: Vec<usize> = (0..size).collect();
        for round in 1..=rounds {
            let mut parts: OrderedMap<Block, OrderedMap<Vec<Move<Block>>, Vec<usize>>> =
                OrderedMap::default();
            for node in stale.drain(..) {
                let (top, successors) = this.expand(automaton, node);
                let moves = &automaton.options(top).moves;
                budget.tick(2 + moves.len() + successors.len())?;
                let block_of = |&step: &usize| this.blocks[successors[step]];
                let offers = weights.offers(moves.iter().map(|each| each.map(block_of)))?;
                parts.entry(this.blocks[node]).or_default().entry(offers).or_default().push(node);
            }
            for (block, parts) in parts {
                let moved = this.split(block, parts.into_values().collect(), round);
                stale.extend(moved.into_iter().flat_map(|node| &predecessors[node]));
            }
            if stale.is_empty() {
                break;
            }
            stale.sort_unstable();
            stale.dedup();
        }
        Ok(this)
    }

    /// Gives the parts blocks of their own, and returns the nodes that moved. The members of the
    /// block that are in no part have no successor that moved, so they differ from all that have.
    fn split(&mut self, block: Block, mut parts: Vec<Vec<usize>>, round: u64) -> Vec<usize> {
        if parts.iter().map(Vec::len).sum::<usize>() == self.origins[block.index()].size {
            parts.sort_by_key(Vec::len);
            parts.pop();
        }
        for part in &parts {
            let fresh = id(self.origins.len());
            self.origins[block.index()].size -= part.len();
            self.origins.push(Origin { parent: block, round, size: part.len() });
            part.iter().for_each(|&node| self.blocks[node] = fresh);
        }
        parts.concat()
    }
}
