//! The classes of moves: two moves are in one class if they have the same action, and the same
//! weight on every block that has served as a splitter.

use super::partition::Partition;
use super::scale::{Scale, Weight};
use super::system::System;
use crate::run::{Budget, Run};
use crate::support::Map;
use twinstack_certs::evidence::BlockId;
use twinstack_certs::limits::Limit;
use twinstack_certs::{Id, ProbabilityId, StateId};

/// A state with more moves keeps counts, so that a change to one costs no visit to the others.
const MOST_MOVES_TO_SCAN: usize = 12;

/// How many entries are brought into the cache at a time.
pub const LOOKAHEAD: usize = 64;

/// A class of moves. A move that leads into a splitter always gets a fresh one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Class(u32);

/// What the moves were before their actions told them apart.
const NO_CLASS: Class = Class(u32::MAX);

/// A move's position among those of all states.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MoveIndex(u32);

/// A fresh class that a state offers, and whether it also still offers the class that this came
/// from. States that offered the same classes still do exactly if they have the same changes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change(u32);

#[derive(Clone, Copy)]
struct Record {
    owner: StateId,
    class: Class,
    /// Where the move stands in `hits`, if the entry there agrees.
    slot: u32,
    is_counted: bool,
}

/// A move and its weight on the splitter at hand.
#[derive(Clone, Copy)]
struct Hit {
    class: Class,
    weight: Weight,
    index: MoveIndex,
}

pub struct Moves {
    scale: Scale,
    records: Vec<Record>,
    /// For each state and one more, where its moves begin in `records`.
    first_move: Vec<u32>,
    /// For each state and one more, where the outcomes that lead to it begin in `arrivals`.
    first_arrival: Vec<u32>,
    arrivals: Vec<(MoveIndex, ProbabilityId)>,
    /// The first class made in this round.
    first_fresh: Class,
    /// For each fresh class, the class that its moves had before this round.
    origins: Vec<Class>,
    /// How many moves of each class a state with many moves has.
    counts: Map<(StateId, Class), u32>,
    /// The counted moves that have a fresh class.
    fresh_counted: Vec<MoveIndex>,
    hits: Vec<Hit>,
}

impl Moves {
    /// The moves in the first round, in which each action is a fresh class.
    pub fn new(system: &impl System, budget: &Budget) -> Run<Moves> {
        let mut moves = Moves {
            scale: Scale::new(system),
            records: Vec::new(),
            first_move: Vec::with_capacity(system.state_count() + 1),
            first_arrival: vec![0; system.state_count() + 2],
            arrivals: Vec::new(),
            first_fresh: Class(0),
            origins: Vec::new(),
            counts: Map::default(),
            fresh_counted: Vec::new(),
            hits: Vec::new(),
        };
        moves.list_moves(system, budget)?;
        moves.list_arrivals(system);
        Ok(moves)
    }

    /// Also counts the arrivals at each state, two places to the right.
    fn list_moves(&mut self, system: &impl System, budget: &Budget) -> Run<()> {
        let mut outcome_count: usize = 0;
        self.first_move.push(0);
        for owner in system.states() {
            budget.tick(1)?;
            let is_counted = system.moves(owner).len() > MOST_MOVES_TO_SCAN;
            for (action, outcomes) in system.moves(owner) {
                let class = Class(action.0);
                if self.origins.len() <= action.index() {
                    self.origins.resize(action.index() + 1, NO_CLASS);
                }
                if is_counted {
                    *self.counts.entry((owner, class)).or_default() += 1;
                    self.fresh_counted.push(MoveIndex(self.records.len() as u32));
                }
                self.records.push(Record { owner, class, slot: 0, is_counted });
                for (next, _) in outcomes {
                    self.first_arrival[next.index() + 2] += 1;
                    outcome_count += 1;
                }
            }
            u32::try_from(outcome_count).or(Err(Limit::Entries))?;
            self.first_move.push(self.records.len() as u32);
        }
        Ok(())
    }

    /// A counting sort, which leaves each start one place further left than it found it.
    fn list_arrivals(&mut self, system: &impl System) {
        let mut total = 0;
        for start in &mut self.first_arrival {
            total += *start;
            *start = total;
        }
        self.arrivals = vec![(MoveIndex(0), ProbabilityId::ZERO); total as usize];
        let mut index = MoveIndex(0);
        for state in system.states() {
            for (_, outcomes) in system.moves(state) {
                for (next, probability) in outcomes {
                    let free = &mut self.first_arrival[next.index() + 1];
                    self.arrivals[*free as usize] = (index, probability);
                    *free += 1;
                }
                index.0 += 1;
            }
        }
    }

    /// Refines the classes by the blocks from `first_splitter` on, and marks each state with a
    /// move that changes its class. Weights on the parts that kept their ids follow by subtraction.
    pub fn start_round(
        &mut self,
        partition: &mut Partition,
        first_splitter: BlockId,
        budget: &Budget,
    ) -> Run<()> {
        self.first_fresh.0 += self.origins.len() as u32;
        self.origins.clear();
        self.fresh_counted.clear();
        let end = partition.block_count() as u32;
        for splitter in (first_splitter.0..end).map(BlockId) {
            if (splitter.index() - first_splitter.index()).is_multiple_of(LOOKAHEAD) {
                let coming = (splitter.0..end).take(LOOKAHEAD).map(BlockId);
                self.fetch_arrivals(coming.map(|block| partition.members(block)[0]), partition);
            }
            let visits = self.weigh_moves_into(splitter, partition)?;
            budget.tick(1 + visits / 2)?;
            self.reclassify_hits(partition)?;
        }
        self.fresh_counted.sort_unstable();
        Ok(())
    }

    /// Fills `hits`, and returns the number of outcomes visited.
    fn weigh_moves_into(&mut self, splitter: BlockId, partition: &Partition) -> Run<usize> {
        self.hits.clear();
        let mut visits = 0;
        let members = partition.members(splitter);
        for (position, member) in members.iter().enumerate() {
            if position % LOOKAHEAD == 1 {
                self.fetch_arrivals(members[position..].iter().copied().take(LOOKAHEAD), partition);
            }
            let arrivals = &self.arrivals[span(&self.first_arrival, *member)];
            visits += arrivals.len();
            for &(index, probability) in arrivals {
                let record = &mut self.records[index.0 as usize];
                if partition.is_alone(record.owner) {
                    continue;
                }
                let weight = self.scale.weigh(probability);
                match self.hits.get_mut(record.slot as usize) {
                    Some(hit) if hit.index == index => {
                        hit.weight = self.scale.add(hit.weight, weight)?;
                    }
                    _ => {
                        record.slot = self.hits.len() as u32;
                        self.hits.push(Hit { class: record.class, weight, index });
                    }
                }
            }
        }
        Ok(visits)
    }

    fn reclassify_hits(&mut self, partition: &mut Partition) -> Run<()> {
        let key = |hit: &Hit| (hit.class, hit.weight);
        self.hits.sort_by_key(key);
        for run in self.hits.chunk_by(|a, b| key(a) == key(b)) {
            let old = run[0].class;
            let fresh = Class(self.first_fresh.0 + self.origins.len() as u32);
            // A `Change` needs one more bit.
            fresh.0.checked_mul(2).ok_or(Limit::Entries)?;
            let origin = self.origin(old);
            self.origins.push(origin.unwrap_or(old));
            for (position, hit) in run.iter().enumerate() {
                if position % LOOKAHEAD == LOOKAHEAD - 1 {
                    let coming = run[position..].iter().take(LOOKAHEAD);
                    fetch(coming.map(|hit| partition.block(self.owner(hit.index)).0));
                }
                let record = &mut self.records[hit.index.0 as usize];
                record.class = fresh;
                partition.mark(record.owner);
                if record.is_counted {
                    recount(&mut self.counts, record.owner, old, fresh);
                    self.fresh_counted.extend(origin.is_none().then_some(hit.index));
                }
            }
        }
        Ok(())
    }

    /// Appends the changes of this round to a state's moves, in any order and perhaps repeated.
    #[inline]
    pub fn changes(&self, state: StateId, changes: &mut Vec<Change>) {
        let range = span(&self.first_move, state);
        let change = |class: Class, is_kept: bool| Change(2 * class.0 + u32::from(is_kept));
        if range.len() <= MOST_MOVES_TO_SCAN {
            let records = &self.records[range];
            for &Record { class, .. } in records {
                if let Some(origin) = self.origin(class) {
                    changes.push(change(class, records.iter().any(|other| other.class == origin)));
                }
            }
            return;
        }
        let before = |end| self.fresh_counted.partition_point(|index| (index.0 as usize) < end);
        for index in &self.fresh_counted[before(range.start)..before(range.end)] {
            let class = self.records[index.0 as usize].class;
            let origin = self.origin(class).expect("the move has a fresh class");
            changes.push(change(class, self.counts.contains_key(&(state, origin))));
        }
    }

    fn fetch_arrivals(&self, states: impl Iterator<Item = StateId>, partition: &Partition) {
        let first = |state: StateId| self.arrivals.get(self.first_arrival[state.index()] as usize);
        fetch(states.filter_map(first).map(|&(index, _)| partition.block(self.owner(index)).0));
    }

    /// Prepares the cache for [`Moves::changes`] on states that have moves.
    pub fn fetch_moves(&self, states: &[StateId]) {
        fetch(states.iter().map(|state| self.owner(MoveIndex(self.first_move[state.index()])).0));
    }

    #[inline]
    fn owner(&self, index: MoveIndex) -> StateId {
        self.records[index.0 as usize].owner
    }

    /// Nothing if the class is not fresh.
    #[inline]
    fn origin(&self, class: Class) -> Option<Class> {
        class.0.checked_sub(self.first_fresh.0).map(|offset| self.origins[offset as usize])
    }
}

/// Reads values only to bring them into the cache. In a loop that writes nothing, the misses
/// overlap; in the loops that do the work, each would wait for the one before.
#[inline]
fn fetch(values: impl Iterator<Item = u32>) {
    std::hint::black_box(values.fold(0, |all, value| all ^ value));
}

#[inline]
fn span(starts: &[u32], state: StateId) -> std::ops::Range<usize> {
    starts[state.index()] as usize..starts[state.index() + 1] as usize
}

fn recount(counts: &mut Map<(StateId, Class), u32>, state: StateId, old: Class, fresh: Class) {
    let left = counts.remove(&(state, old)).expect("the move was counted") - 1;
    if left > 0 {
        counts.insert((state, old), left);
    }
    *counts.entry((state, fresh)).or_default() += 1;
}
