//! Colours the strands exactly, for all laps.
//!
//! A *belt* is a set of strands that reach one another far from the floor. A *group* is a set of
//! belts that reach one another in any way. A group is coloured up to a horizon with all above
//! taken for black, so its whites are certain. Each belt is then continued from the first lap that
//! repeats. If Defender survives at every black point of that, the blacks are certain too; and as
//! no move skips a lap on the way down, what lies above two equal laps is equal as well.

mod ranks;
mod watchers;

pub use ranks::Rank;

use super::plane::{Plane, Strand};
use super::rounds::{Branch, RoundJudge, tops};
use super::strands::{Cell, Child, StrandId, Strands};
use super::tools::{Count, common_period, local_id, nested_components, reserve};
use crate::run::{Budget, Run};
use crate::support::{Map, id};
use num_integer::Integer;
use std::ops::Range;
use twinstack_certs::Id;
use watchers::Watchers;

local_id! {
    /// A belt. Those of one group are numbered together, after all that they depend on.
    BeltId
}

/// The belts of one group.
#[derive(Clone, Copy)]
struct Group {
    first: BeltId,
    end: BeltId,
}

impl Group {
    fn positions(self) -> Range<usize> {
        self.first.index()..self.end.index()
    }

    fn belts(self) -> impl Iterator<Item = BeltId> {
        self.positions().map(id)
    }
}

/// When a cell was found to be white, counted within its group.
type Time = u32;
const BLACK: Time = Time::MAX;

#[derive(Default)]
pub struct Belt {
    /// The first belt of the group.
    pub group: BeltId,
    /// The colours repeat from this lap on. At all later laps, so do those of the children.
    pub threshold: u64,
    pub period: u64,
    strands: Vec<StrandId>,
    /// The laps that have cells, and where the first is.
    horizon: u64,
    first_cell: usize,
    lap_length: u64,
    /// The height of the group's cells, and the least height of the belt's rays.
    ground: u128,
    base: u128,
}

pub struct Belts<'a> {
    budget: &'a Budget,
    pub strands: Strands<'a>,
    belts: Vec<Belt>,
    /// The belt of each strand, and its position there.
    places: Vec<(BeltId, u32)>,
    /// For each belt, lap and strand.
    times: Vec<Time>,
    /// More than the time of any white cell.
    pub time_bound: Time,
}

impl<'a> Belts<'a> {
    pub fn new(plane: &'a Plane) -> Belts<'a> {
        Belts {
            budget: plane.automaton.budget,
            strands: Strands::new(plane),
            belts: Vec::new(),
            places: Vec::new(),
            times: Vec::new(),
            time_bound: 0,
        }
    }

    /// Colours a strand and all that it can reach.
    pub fn solve(&mut self, strand: Strand, judge: &mut RoundJudge) -> Run<StrandId> {
        let first = self.strands.count();
        let strand = self.strands.explore(strand, judge)?;
        self.places.resize(self.strands.count(), Default::default());
        let edges = self.strands.dependencies(first);
        self.budget.tick(2 * edges.len())?;
        for members in nested_components(self.strands.count() - first, &edges) {
            let group = self.belts.len();
            for members in members {
                let strands: Vec<StrandId> = members.into_iter().map(|n| id(first + n)).collect();
                for (strand, position) in strands.iter().zip(0..) {
                    self.places[strand.index()] = (id(self.belts.len()), position);
                }
                let lap_length = self.strands[strands[0]].lap_length();
                self.belts.push(Belt { group: id(group), strands, lap_length, ..Belt::default() });
            }
            self.solve_group(Group { first: id(group), end: id(self.belts.len()) }, judge)?;
        }
        Ok(strand)
    }

    pub fn belt(&self, strand: StrandId) -> &Belt {
        &self.belts[self.places[strand.index()].0.index()]
    }

    /// Whether a strand can come back to itself far from the floor.
    pub fn is_cyclic(&self, strand: StrandId) -> bool {
        let belt = self.places[strand.index()].0;
        let mut children = self.far_children(belt, id(belt.index() + 1));
        self.belt(strand).strands.len() > 1 || children.any(|(_, child, _)| child.strand == strand)
    }

    pub fn is_black(&self, strand: StrandId, lap: &impl Count) -> bool {
        let belt = self.belt(strand);
        let cycles = lap.cycles_from(belt.threshold, belt.period);
        let lap = cycles.map_or_else(|| lap.capped(), |(_, residue)| belt.threshold + residue);
        self.time(Cell { strand, lap }) == BLACK
    }

    pub fn black_branches(&self, cell: Cell) -> impl Iterator<Item = Branch> {
        let is_black = |child: &Child| child.cell.is_none_or(|c| self.is_black(c.strand, &c.lap));
        self.strands.children(cell).filter(is_black).map(|child| child.branch)
    }

    /// The branches of a cell that were not known to be white before it was.
    pub fn unrefuted_branches(&self, cell: Cell) -> impl Iterator<Item = Branch> {
        let (group, now) = (self.belt(cell.strand).group, self.time(cell));
        let stands = move |next: Cell| match self.belt(next.strand).group == group {
            true => self.time(next) >= now,
            false => self.is_black(next.strand, &next.lap),
        };
        let children = self.strands.children(cell);
        children.filter(move |child| child.cell.is_none_or(stands)).map(|child| child.branch)
    }

    fn position(&self, Cell { strand, lap }: Cell) -> Option<usize> {
        let (belt, place) = (self.belt(strand), self.places[strand.index()].1 as usize);
        (lap < belt.horizon).then(|| belt.first_cell + lap as usize * belt.strands.len() + place)
    }

    fn time(&self, cell: Cell) -> Time {
        self.position(cell).map_or(BLACK, |position| self.times[position])
    }

    fn solve_group(&mut self, group: Group, judge: &mut RoundJudge) -> Run<()> {
        let first_cell = self.times.len();
        let needed = group.belts().map(|belt| {
            let (threshold, unit) = self.inherited(belt, group.first);
            unit.saturating_add(threshold + 2).saturating_mul(self.belts[belt.index()].lap_length)
        });
        let mut length = needed.fold(1, u64::max);
        loop {
            self.times.truncate(first_cell);
            for belt in &mut self.belts[group.positions()] {
                belt.horizon =
                    if belt.lap_length == 0 { 1 } else { length.div_ceil(belt.lap_length) };
                belt.first_cell = self.times.len();
                let cells = belt.horizon.saturating_mul(belt.strands.len() as u64);
                self.times.resize(belt.first_cell + reserve(self.budget, cells)?, BLACK);
            }
            let is_hopeful = self.whiten(group, judge)?;
            let repeats = group.belts().all(|belt| self.find_repeat(belt));
            if repeats && (!is_hopeful || self.holds(group, judge)?) {
                self.set_heights(group);
                return Ok(());
            }
            length = length.saturating_mul(2);
        }
    }

    /// The cells of a belt in its first laps, from the lowest up.
    fn cells(&self, belt: BeltId, laps: u64) -> impl Iterator<Item = Cell> {
        let strands = &self.belts[belt.index()].strands;
        (0..laps).flat_map(move |lap| strands.iter().map(move |&strand| Cell { strand, lap }))
    }

    /// The children of a belt's strands at their steady laps, in belts numbered below `end`.
    fn far_children(&self, belt: BeltId, end: BeltId) -> impl Iterator<Item = (u64, Cell, u64)> {
        let rays =
            self.belts[belt.index()].strands.iter().filter(|&&s| !self.strands[s].is_point());
        rays.flat_map(move |&strand| {
            let lap = self.strands.steady_lap(strand);
            let children = self.strands.children(Cell { strand, lap });
            children.filter_map(move |child| Some((lap, child.cell?, child.pace)))
        })
        .filter(move |(_, child, _)| self.places[child.strand.index()].0 < end)
    }

    /// The least threshold and period that the belts numbered below `end` leave to a belt.
    fn inherited(&self, belt: BeltId, end: BeltId) -> (u64, u64) {
        let steady =
            self.belts[belt.index()].strands.iter().map(|&strand| self.strands.steady_lap(strand));
        let (mut threshold, mut period) = (steady.fold(1, u64::max) - 1, 1);
        for (lap, child, pace) in self.far_children(belt, end) {
            let below = self.belt(child.strand);
            let wait = below.threshold.saturating_sub(child.lap).div_ceil(pace);
            threshold = threshold.max((lap + wait).saturating_sub(1));
            period = common_period(period, below.period / below.period.gcd(&pace));
        }
        (threshold, period)
    }

    /// Finds every cell from which Attacker wins without passing the horizon.
    /// Says whether a black cell relies on one above it.
    fn whiten(&mut self, group: Group, judge: &mut RoundJudge) -> Run<bool> {
        let first_cell = self.belts[group.first.index()].first_cell;
        let mut watchers = Watchers::new(self.times.len() - first_cell);
        let (mut now, mut pending, mut is_hopeful) = (0, Vec::new(), false);
        for belt in group.belts() {
            let width = self.belts[belt.index()].strands.len();
            for number in 0..self.belts[belt.index()].horizon as usize * width {
                let strand = self.belts[belt.index()].strands[number % width];
                let fresh = Cell { strand, lap: (number / width) as u64 };
                pending.push(fresh);
                while let Some(cell) = pending.pop() {
                    let position = self.position(cell).expect("only cells with a time are judged");
                    if self.times[position] == BLACK && !self.survives_for_now(cell, judge)? {
                        self.times[position] = now;
                        now += 1;
                        pending.extend(watchers.of(position - first_cell));
                    }
                }
                if self.time(fresh) != BLACK {
                    continue;
                }
                let children = self.strands.children(fresh).filter_map(|child| child.cell);
                for child in children.filter(|c| self.belt(c.strand).group == group.first) {
                    match self.position(child) {
                        Some(position) => watchers.add(position - first_cell, fresh),
                        None => is_hopeful = true,
                    }
                }
            }
        }
        self.time_bound = self.time_bound.max(now);
        Ok(is_hopeful)
    }

    fn survives_for_now(&self, cell: Cell, judge: &mut RoundJudge) -> Run<bool> {
        judge.survives(tops(&self.strands[cell.strand].start), self.unrefuted_branches(cell))
    }

    /// Sets the threshold and period of a belt, if a lap repeats below the horizon.
    fn find_repeat(&mut self, belt: BeltId) -> bool {
        let (least, unit) = self.inherited(belt, belt);
        let Belt { horizon, first_cell, lap_length, ref strands, .. } = self.belts[belt.index()];
        let colours = |lap: u64| {
            let times = &self.times[first_cell + lap as usize * strands.len()..][..strands.len()];
            times.iter().map(|&time| time == BLACK)
        };
        let mut seen: Map<Vec<bool>, u64> = Map::default();
        let repeat = match lap_length {
            0 => Some((0, 1)),
            _ => (least..horizon).step_by(unit as usize).find_map(|lap| {
                seen.insert(colours(lap).collect(), lap).map(|before| (before, lap - before))
            }),
        };
        let Some((start, period)) = repeat else {
            return false;
        };
        let earlier =
            (least..start).rev().take_while(|&lap| colours(lap).eq(colours(lap + period)));
        self.belts[belt.index()].threshold = start - earlier.count() as u64;
        self.belts[belt.index()].period = period;
        debug_assert!(period > 0 && start + period <= horizon);
        true
    }

    /// Whether Defender survives at every black point, if each belt repeats for ever.
    fn holds(&self, group: Group, judge: &mut RoundJudge) -> Run<bool> {
        for belt in group.belts() {
            let Belt { threshold, period, horizon, .. } = self.belts[belt.index()];
            for cell in self.cells(belt, horizon.min(threshold + period + 1)) {
                let tops = tops(&self.strands[cell.strand].start);
                if self.time(cell) == BLACK && !judge.survives(tops, self.black_branches(cell))? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
