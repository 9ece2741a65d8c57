//! Which variables a frame may still read. States that differ only in the others are one state.

use super::{Code, Op, Slot};
use fixedbitset::FixedBitSet;

/// How much of a variable matters from here on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Nothing,
    /// It is only counted up or down, so all integers are alike; or it is a cell that is written
    /// before it is read, so its content matters only to others who hold the cell.
    Shape,
    Content,
}

#[derive(Clone, PartialEq)]
struct Needs {
    shape: FixedBitSet,
    content: FixedBitSet,
}

impl Needs {
    fn include(&mut self, other: &Needs) {
        self.shape.union_with(&other.shape);
        self.content.union_with(&other.content);
    }
}

/// The needs just before each instruction.
pub struct Liveness(Vec<Needs>);

/// From an [`Op::LoadCounter`] to the instruction after its store.
pub const COUNTER_LENGTH: usize = 4;

impl Liveness {
    pub fn of(code: &Code) -> Liveness {
        let empty = FixedBitSet::with_capacity(code.slots.len());
        let nothing = Needs { shape: empty.clone(), content: empty };
        let mut liveness = Liveness(vec![nothing; code.instructions.len() + 1]);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for at in (0..code.instructions.len()).rev() {
                let needs = liveness.before(code, at);
                changed |= needs != liveness.0[at];
                liveness.0[at] = needs;
            }
        }
        liveness
    }

    pub fn need(&self, at: usize, slot: Slot) -> Need {
        match &self.0[at] {
            needs if needs.content.contains(slot.0) => Need::Content,
            needs if needs.shape.contains(slot.0) => Need::Shape,
            _ => Need::Nothing,
        }
    }

    fn before(&self, code: &Code, at: usize) -> Needs {
        let instruction = &code.instructions[at];
        let next = match instruction.op {
            Op::Jump(target) => target.0,
            Op::Return | Op::Raise | Op::Refuse(_) => code.instructions.len(),
            _ => at + 1,
        };
        let mut needs = self.0[next].clone();
        match instruction.op {
            Op::Load(slot) | Op::LoadCell(slot) => needs.content.insert(slot.0),
            Op::JumpIf(_, target) => needs.include(&self.0[target.0]),
            Op::Next(slot, target) | Op::LoadIfBound(slot, target) => {
                needs.include(&self.0[target.0]);
                needs.content.insert(slot.0);
            }
            Op::LoadCounter(slot) if self.0[at + COUNTER_LENGTH].content.contains(slot.0) => {
                needs.content.insert(slot.0);
            }
            Op::LoadCounter(slot) => needs.shape.insert(slot.0),
            Op::Store(slot) => {
                needs.content.remove(slot.0);
                needs.shape.remove(slot.0);
            }
            Op::StoreCell(slot) => {
                needs.content.remove(slot.0);
                needs.shape.insert(slot.0);
            }
            Op::MakeClass => {
                needs.content.extend((0..code.slots.len()).filter(|&at| code.slots[at].is_some()));
            }
            _ => {}
        }
        if let Some(handler) = instruction.handler {
            needs.include(&self.0[handler.0]);
        }
        needs
    }
}
