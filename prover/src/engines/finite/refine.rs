//! Partition refinement, one round of the game at a time: after round `k` the blocks are `~k`.
//!
//! A round visits only the outcomes that lead into the blocks that the round before split off.
//! Each is at most half of its parent, so all rounds together visit O(m log n) outcomes.

use super::StatePair;
use super::moves::{Change, LOOKAHEAD, Moves};
use super::partition::Partition;
use super::system::System;
use crate::run::{Budget, Run};
use crate::support::id;
use twinstack_certs::StateId;
use twinstack_certs::evidence::BlockId;

const ROUNDS_BETWEEN_REPORTS: u32 = 64;

/// Refines until the blocks are the classes of bisimilarity, or the question's sides come apart.
pub fn refine(
    system: &impl System,
    question: Option<StatePair>,
    budget: &Budget,
) -> Run<Partition> {
    let mut partition = Partition::new(system.state_count());
    let mut moves = Moves::new(system, budget)?;
    let mut signatures = Signatures::default();
    for state in system.states().filter(|&state| system.moves(state).len() > 0) {
        partition.mark(state);
    }
    for round in 1.. {
        let block_count = partition.block_count();
        while let Some(block) = partition.next_with_marks() {
            budget.tick(1 + partition.marked(block).len() / 2)?;
            signatures.split(&mut partition, block, &moves, round);
        }
        let is_refuted = question.is_some_and(|(s, t)| partition.block(s) != partition.block(t));
        if is_refuted || partition.block_count() == block_count {
            break;
        }
        if round < ROUNDS_BETWEEN_REPORTS || round % ROUNDS_BETWEEN_REPORTS == 0 {
            budget.agree_for(round.into());
        }
        moves.start_round(&mut partition, id(block_count), budget)?;
    }
    Ok(partition)
}

/// A marked state and its changes, sorted. Most states have one, which `first` holds alone.
#[derive(Clone, Copy)]
struct Signature {
    state: StateId,
    first: Change,
    others_start: u32,
    others_end: u32,
}

/// Buffers that every split reuses.
#[derive(Default)]
struct Signatures {
    list: Vec<Signature>,
    others: Vec<Change>,
    changes: Vec<Change>,
    sizes: Vec<u32>,
}

impl Signatures {
    /// A marked state offers a fresh class, so it differs from every unmarked one.
    fn split(&mut self, partition: &mut Partition, block: BlockId, moves: &Moves, round: u32) {
        let marked = partition.marked(block);
        if marked.len() == 1 {
            return partition.split(block, &[1], round);
        }
        self.list.clear();
        self.others.clear();
        for states in marked.chunks(LOOKAHEAD) {
            moves.fetch_moves(states);
            states.iter().for_each(|&state| self.sign(state, moves));
        }
        let others =
            |of: &Signature| &self.others[of.others_start as usize..of.others_end as usize];
        let compare = |a: &Signature, b: &Signature| {
            a.first.cmp(&b.first).then_with(|| others(a).cmp(others(b)))
        };
        if !self.list.is_sorted_by(|a, b| compare(a, b).is_le()) {
            self.list.sort_by(compare);
            partition.reorder(block, self.list.iter().map(|signature| signature.state));
        }
        let runs = self.list.chunk_by(|a, b| compare(a, b).is_eq());
        self.sizes.clear();
        self.sizes.extend(runs.map(|run| run.len() as u32));
        partition.split(block, &self.sizes, round);
    }

    #[inline]
    fn sign(&mut self, state: StateId, moves: &Moves) {
        self.changes.clear();
        moves.changes(state, &mut self.changes);
        let others_start = self.others.len() as u32;
        if self.changes.len() > 1 {
            self.changes.sort_unstable();
            self.changes.dedup();
            self.others.extend(&self.changes[1..]);
        }
        let (first, others_end) = (self.changes[0], self.others.len() as u32);
        self.list.push(Signature { state, first, others_start, others_end });
    }
}
