//! Ranks for the white points of the belts, affine on each residue class.

use super::{BLACK, Belts, Group, Time};
use crate::engines::counter::strands::Cell;
use twinstack_certs::Id;

/// A rank that every link lowers: first by height, then by time.
pub struct Rank {
    pub height: u128,
    pub time: Time,
}

impl Belts<'_> {
    /// The rank of a white cell whose round leads only to cells within its group.
    pub fn cell_rank(&self, cell: Cell) -> Rank {
        Rank { height: self.belt(cell.strand).ground, time: self.time(cell) }
    }

    /// For a white cell above the threshold: the cell whose round serves its whole residue class,
    /// and its rank under that strategy, which each further lap raises by the length of a lap.
    ///
    /// The model is the highest copy that is white below the horizon. Its children are white there
    /// too, so each is either its own model and was found earlier, or lies below its model.
    pub fn periodic_attack(&self, cell: Cell) -> (Cell, Rank) {
        let belt = self.belt(cell.strand);
        let copies = (0..(belt.horizon - cell.lap).div_ceil(belt.period)).rev();
        let mut copies = copies.map(|cycles| Cell { lap: cell.lap + cycles * belt.period, ..cell });
        let model = copies.find(|&copy| self.time(copy) != BLACK).expect("the cell is white");
        let laps = u128::from(cell.lap + belt.horizon - model.lap);
        let height = belt.base + u128::from(belt.lap_length) * laps;
        (model, Rank { height, time: self.time(model) })
    }

    /// Puts the group's cells above all that they reach outside it, and each belt's rays above
    /// the cells and the belts before it.
    pub(super) fn set_heights(&mut self, group: Group) {
        let mut ground = 0;
        for belt in &self.belts[group.positions()] {
            for &strand in &belt.strands {
                let laps = (0..self.strands.steady_lap(strand)).chain([belt.horizon - 1]);
                let children = laps.flat_map(|lap| self.strands.children(Cell { strand, lap }));
                let cells = children.filter_map(|child| child.cell);
                let outside = cells.filter(|cell| self.belt(cell.strand).group != belt.group);
                ground = outside.map(|cell| self.highest_height(cell)).fold(ground, u128::max);
            }
        }
        for belt in group.belts() {
            let below = self.far_children(belt, belt).map(|(_, cell, _)| self.highest_height(cell));
            self.belts[belt.index()].base = below.fold(ground + 1, u128::max) + 1;
            self.belts[belt.index()].ground = ground + 1;
        }
    }

    fn highest_height(&self, cell: Cell) -> u128 {
        let belt = self.belt(cell.strand);
        belt.base + u128::from(belt.lap_length) * u128::from(cell.lap + belt.horizon)
    }
}
