//! A paused machine as bytes, such that equal heaps have one name.
//!
//! Dead variables and unreachable objects are left out, and objects are numbered in the order in
//! which they are met. The frames may be cut into *segments*, of which all but the top one go to the
//! stack of the model. An object belongs to the highest segment that reaches it, and those of the
//! globals to the top. A segment names the objects above it by their place in a list of *pinned*
//! objects, which the segment above keeps alive and hands back when it ends.

use super::encode::{Codec, Roots};
use super::{Completion, Machine, Refusal};
use crate::program::value::Value;
use rustc_hash::FxHashMap;

impl Machine<'_> {
    /// The state in one piece.
    pub fn snapshot(&self, codec: &mut Codec) -> Result<Vec<u8>, Refusal> {
        self.with_result(codec, &Value::None)
    }

    /// The state of a machine whose last frame has ended.
    pub fn snapshot_of_end(&self, codec: &mut Codec, end: &Completion) -> Result<Vec<u8>, Refusal> {
        let (Completion::Returned(value) | Completion::Raised(value)) = end;
        let raised = Value::Bool(matches!(end, Completion::Raised(_)));
        self.with_result(codec, &Value::Tuple([raised, value.clone()].into()))
    }

    fn with_result(&self, codec: &mut Codec, result: &Value) -> Result<Vec<u8>, Refusal> {
        let roots = Roots { pinned: &self.pinned, result, changed: &self.heap.changed() };
        Ok(self.segment(codec, &self.frames, &roots, (&FxHashMap::default(), 0))?.bytes)
    }

    /// The segments from the bottom up. Each of `cuts` is the first frame of one.
    pub fn segments(&self, codec: &mut Codec, cuts: &[usize]) -> Result<Vec<Vec<u8>>, Refusal> {
        let bounds: Vec<usize> =
            [0].iter().chain(cuts).chain(&[self.frames.len()]).copied().collect();
        let frames = |level: usize| &self.frames[bounds[level]..bounds[level + 1]];
        let changed = self.heap.changed();
        let changed = |level: usize| if level == cuts.len() { &changed[..] } else { &[] };
        let mut levels = FxHashMap::default();
        for level in (1..=cuts.len()).rev() {
            let roots = Roots { pinned: &[], result: &Value::Unbound, changed: changed(level) };
            let segment = self.segment(codec, frames(level), &roots, (&levels, level))?;
            levels.extend(segment.own.into_iter().map(|object| (object, level)));
        }
        let (mut pinned, mut segments) = (self.pinned.clone(), Vec::new());
        for level in 0..=cuts.len() {
            let roots = Roots { pinned: &pinned, result: &Value::None, changed: changed(level) };
            let segment = self.segment(codec, frames(level), &roots, (&levels, level))?;
            segments.push(segment.bytes);
            pinned = segment.pinned;
        }
        Ok(segments)
    }

    /// Fixes all that the globals hold, so that later states need not repeat it.
    pub fn fix_globals(&mut self, codec: &mut Codec) -> Result<(), Refusal> {
        let roots = Roots { pinned: &[], result: &Value::Unbound, changed: &self.heap.changed() };
        let reached = self.segment(codec, &[], &roots, (&FxHashMap::default(), 0))?.own;
        self.heap.fix(&reached);
        Ok(())
    }
}
