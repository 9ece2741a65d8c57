//! The strands that a pair can reach, and how their points depend on one another.

use super::automaton::{CounterConfig, Pair};
use super::plane::{Plane, Region, Strand};
use super::rounds::{Branch, RoundJudge, branches, follow, tops};
use super::tools::{Dependency, local_id};
use crate::run::Run;
use crate::run::tuning::counter::LONGEST_STRIDE;
use crate::support::{OrderedSet, id};
use smallvec::SmallVec;
use std::ops::Range;
use twinstack_certs::Id;
use twinstack_certs::limits::Limit;

local_id! {
    /// A strand that has been reached.
    StrandId
}

/// A point of a strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub strand: StrandId,
    pub lap: u64,
}

/// A pair of successors that may help Defender.
#[derive(Clone, Copy)]
pub struct Child {
    pub branch: Branch,
    /// A child that may be taken for black has no cell.
    pub cell: Option<Cell>,
    /// In a steady round, the laps that the child advances for each of its parent's.
    pub pace: u64,
}

pub struct Strands<'a> {
    plane: &'a Plane<'a>,
    list: OrderedSet<Strand>,
    /// For each strand, the children at its first laps. The last entry serves all later laps too.
    rounds: Vec<SmallVec<[Range<u32>; 2]>>,
    children: Vec<Child>,
}

impl std::ops::Index<StrandId> for Strands<'_> {
    type Output = Strand;

    fn index(&self, strand: StrandId) -> &Strand {
        &self.list[strand.index()]
    }
}

impl<'a> Strands<'a> {
    pub fn new(plane: &'a Plane) -> Strands<'a> {
        Strands { plane, list: OrderedSet::default(), rounds: Vec::new(), children: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn find(&self, strand: &Strand) -> Option<StrandId> {
        self.list.get_index_of(strand).map(id)
    }

    /// Adds a strand and all that it can reach.
    pub fn explore(&mut self, start: Strand, judge: &mut RoundJudge) -> Run<StrandId> {
        let found = id(self.list.insert_full(start).0);
        while let Some(&strand) = self.list.get_index(self.rounds.len()) {
            if strand.stride.iter().any(|&stride| stride > LONGEST_STRIDE) {
                return Err(Limit::Entries.into());
            }
            let laps = 0..=self.first_steady_lap(&strand);
            let rounds = laps.map(|lap| self.add_round(&strand, lap, judge)).collect::<Run<_>>()?;
            self.rounds.push(rounds);
        }
        Ok(found)
    }

    /// The lap from which every branch stays in one region, and on one strand.
    pub fn steady_lap(&self, strand: StrandId) -> u64 {
        self.rounds[strand.index()].len() as u64 - 1
    }

    pub fn children(&self, Cell { strand, lap }: Cell) -> impl Iterator<Item = Child> {
        let listed = lap.min(self.steady_lap(strand));
        let Range { start, end } = self.rounds[strand.index()][listed as usize];
        self.children[start as usize..end as usize].iter().map(move |&child| {
            let moved = |cell: Cell| Cell { lap: cell.lap + child.pace * (lap - listed), ..cell };
            Child { cell: child.cell.map(moved), ..child }
        })
    }

    /// The graph of the strands from `first` on, numbered from there.
    pub fn dependencies(&self, first: usize) -> Vec<Dependency> {
        let mut edges = Vec::new();
        for (from, strand) in (first..self.count()).map(id::<StrandId>).enumerate() {
            for lap in 0..=self.steady_lap(strand) {
                let is_far = lap == self.steady_lap(strand) && !self[strand].is_point();
                let cells = self.children(Cell { strand, lap }).filter_map(|child| child.cell);
                let new = cells.filter_map(|cell| cell.strand.index().checked_sub(first));
                edges.extend(new.map(|to| Dependency { from, to, is_far }));
            }
        }
        edges
    }

    /// Above the thresholds, the distances of all successors are affine. Two of them that grow at
    /// different rates are equal at one lap at most, where the strand crosses another belt.
    fn first_steady_lap(&self, strand: &Strand) -> u64 {
        if strand.is_point() {
            return 0;
        }
        let Plane { automaton, distances, .. } = self.plane;
        let gap = |[left, right]: &Pair| {
            Some(i128::from(distances.of(left)?) - i128::from(distances.of(right)?))
        };
        let is_on_threshold =
            |config: &CounterConfig| config.count == distances.row(config.mode).threshold();
        let lap = u64::from(strand.start.iter().any(is_on_threshold));
        let (first, second) = (strand.at(lap), strand.at(lap + 1));
        let crossings = branches(automaton, &first).filter_map(|branch| {
            let next = Some(follow(automaton, &first, branch));
            let at_first = gap(&next.filter(|next| self.plane.look_alike(next))?)?;
            let growth = gap(&follow(automaton, &second, branch))? - at_first;
            let closes = growth != 0 && at_first.signum() != growth.signum();
            closes.then(|| lap + 1 + (at_first / growth).unsigned_abs() as u64)
        });
        crossings.fold(lap, u64::max)
    }

    fn add_round(&mut self, strand: &Strand, lap: u64, judge: &mut RoundJudge) -> Run<Range<u32>> {
        let (automaton, pair) = (self.plane.automaton, strand.at(lap));
        let mut open: SmallVec<[_; 8]> = SmallVec::new();
        for branch in branches(automaton, &pair) {
            automaton.budget.tick(1)?;
            match self.plane.region(&follow(automaton, &pair, branch)) {
                Region::Shallow(_) | Region::Distant => {}
                Region::Diagonal | Region::Background => open.push((branch, None)),
                Region::Belt(next, lap) => open.push((branch, Some((next, lap)))),
                Region::Approach => unreachable!("the charted modes are closed under moves"),
            }
        }
        // The belts are not worth colouring if Defender needs none of them, or loses with all.
        let certain = open.iter().filter(|child| child.1.is_none());
        if judge.survives(tops(&pair), certain.map(|child| child.0))? {
            open.retain(|child| child.1.is_none());
        } else if !judge.survives(tops(&pair), open.iter().map(|child| child.0))? {
            open.iter_mut().for_each(|child| child.1 = None);
        }
        let start = self.children.len();
        for (branch, place) in open {
            let pace = place.and_then(|(next, _)| strand.stride[0].checked_div(next.stride[0]));
            let cell =
                place.map(|(next, lap)| Cell { strand: id(self.list.insert_full(next).0), lap });
            self.children.push(Child { branch, cell, pace: pace.unwrap_or(0) });
        }
        let position = |index| id::<StrandId>(index).0;
        Ok(position(start)..position(self.children.len()))
    }
}
