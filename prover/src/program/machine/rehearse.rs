//! Runs pieces of the top level along one sampled path, to see what they write.

use super::heap::Object;
use super::{Machine, Pause, Request};
use crate::program::value::{ObjectId, Value};
use num_traits::Zero;
use std::ops::Range;

/// What one piece did before it ended, failed or ran out of work.
pub struct Rehearsed {
    /// The numbers of the objects that it made.
    pub made: Range<usize>,
    /// The older objects that it changed.
    pub written: Vec<ObjectId>,
}

impl Machine<'_> {
    /// Runs these instructions of the main code, whatever became of those before them.
    pub fn rehearse(&mut self, instructions: Range<usize>, work: u64) -> Rehearsed {
        let flag = self.program.modules[0].globals["_rehearsing"];
        *self.heap.get_mut(flag) = Object::Cell(Value::Bool(true));
        self.frames.truncate(1);
        let variables = self.code(&self.frames[0]).slots.len();
        self.frame().slots.truncate(variables);
        self.frame().at = instructions.start;
        self.pause_at = self.work() + work;
        let (first, mark) = (self.heap.size(), self.heap.mark());
        let is_within = |machine: &Machine| match &machine.frames[..] {
            [main] => instructions.contains(&main.at),
            _ => true,
        };
        while is_within(self) && self.work() < self.pause_at {
            match self.step() {
                Ok(None) => {}
                Ok(Some(Pause::Asks(request))) if request != Request::Input => {
                    let operand = self.pop();
                    self.answer(self.sample(&operand));
                }
                _ => break,
            }
        }
        Rehearsed { made: first..self.heap.size(), written: self.heap.written_since(mark) }
    }

    /// Any possible outcome will do, as long as it varies and is the same on every machine.
    fn sample(&self, operand: &Value) -> Value {
        let noise = self.work().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 33;
        let Value::Tuple(weights) = operand else {
            return Value::Int(noise as i64 % operand.small().unwrap_or(1).max(1));
        };
        self.charge(weights.len());
        let places = (0..weights.len()).map(|offset| (noise as usize + offset) % weights.len());
        let is_possible = |&at: &usize| weights[at].rational().is_some_and(|it| !it.is_zero());
        Value::count({ places }.find(is_possible).unwrap_or(0))
    }
}
