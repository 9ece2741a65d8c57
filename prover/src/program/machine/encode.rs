//! One segment of a snapshot as bytes. `restore.rs` reads them.

use super::heap::{Attributes, Generator, Object, TableKind};
use super::{Delivery, Frame, MAX_NESTING, Machine, Refusal};
use crate::program::code::{Need, Slot};
use crate::program::value::{ObjectId, Value};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

const MAX_STATE_BYTES: usize = 1 << 25;

/// The first byte of a value.
pub(super) mod tag {
    pub const UNBOUND: u8 = 0;
    pub const NONE: u8 = 1;
    pub const FALSE: u8 = 2;
    pub const TRUE: u8 = 3;
    pub const INT: u8 = 4;
    pub const ATOM: u8 = 5;
    pub const TUPLE: u8 = 6;
    pub const SLICE: u8 = 7;
    pub const METHOD: u8 = 8;
    pub const FIXED: u8 = 9;
    pub const OWN: u8 = 10;
    pub const PINNED: u8 = 11;
    /// This byte and those above it are the integers from 0.
    pub const SMALL: u8 = 16;
}

/// The first byte of an object.
pub(super) mod kind {
    pub const CELL: u8 = 0;
    pub const LIST: u8 = 1;
    pub const DICT: u8 = 2;
    pub const SET: u8 = 3;
    pub const FROZEN_SET: u8 = 4;
    pub const INSTANCE: u8 = 5;
    pub const CLASS: u8 = 6;
    pub const FUNCTION: u8 = 7;
    pub const CURSOR: u8 = 8;
    pub const WAITING: u8 = 9;
    pub const RUNNING: u8 = 10;
    pub const FINISHED: u8 = 11;
    pub const BROKEN: u8 = 12;
}

/// What the snapshots of one side share.
#[derive(Default)]
pub struct Codec {
    /// The values without parts, which a snapshot names by number.
    pub(super) atoms: IndexSet<Value, FxBuildHasher>,
    /// For each object, one more than its number in the segment being written, or 0.
    numbers: Vec<u32>,
}

struct Writer<'w, 'p> {
    machine: &'w Machine<'p>,
    codec: &'w mut Codec,
    bytes: Vec<u8>,
    /// The objects of the segment, by number.
    own: Vec<ObjectId>,
    /// The segment of each object, if there are several, and the one being written.
    levels: &'w FxHashMap<ObjectId, usize>,
    level: usize,
    pinned: IndexSet<ObjectId, FxBuildHasher>,
    is_too_large: bool,
}

/// What a segment holds besides its frames.
pub(super) struct Roots<'r> {
    pub pinned: &'r [ObjectId],
    pub result: &'r Value,
    pub changed: &'r [ObjectId],
}

/// A segment, with its own objects and those that it pins.
pub(super) struct Segment {
    pub bytes: Vec<u8>,
    pub own: Vec<ObjectId>,
    pub pinned: Vec<ObjectId>,
}

impl Machine<'_> {
    /// An unbound result means that only the objects reached are wanted, and so all of them.
    pub(super) fn segment(
        &self,
        codec: &mut Codec,
        frames: &[Frame],
        roots: &Roots,
        (levels, level): (&FxHashMap<ObjectId, usize>, usize),
    ) -> Result<Segment, Refusal> {
        codec.numbers.resize(self.heap.size(), 0);
        let (bytes, own, pinned) = (Vec::with_capacity(128), Vec::new(), IndexSet::default());
        let mut writer =
            Writer { machine: self, codec, bytes, own, levels, level, pinned, is_too_large: false };
        writer.segment(frames, roots);
        let Writer { bytes, own, pinned, is_too_large, .. } = writer;
        own.iter().for_each(|object| codec.numbers[object.index()] = 0);
        self.charge(bytes.len());
        if is_too_large {
            return Err(
                self.refusal("the values here grow too large or nest too deeply; keep them small")
            );
        }
        Ok(Segment { bytes, own, pinned: pinned.into_iter().collect() })
    }

    /// A number that depends on the content of a key alone, by which sets are put in one order.
    fn fingerprint(&self, value: &Value, depth: usize) -> u64 {
        let mix = |hash: u64, part: &Value| {
            FxBuildHasher.hash_one((hash, self.fingerprint(part, depth - 1)))
        };
        match (value, self.heap.object(value)) {
            (&Value::Object(id), _) if self.heap.is_fixed(id) => id.0.into(),
            (Value::Tuple(items), _) if depth > 0 => items.iter().fold(0, mix),
            (_, Some(Object::Instance(it))) if depth > 0 => {
                it.attributes.0.iter().map(|(_, part)| part).fold(mix(0, &it.raw), mix)
            }
            (_, Some(Object::Table(_, table))) if depth > 0 => {
                table.entries.iter().fold(0, |hash, (key, _)| hash ^ mix(0, key))
            }
            (Value::Tuple(_) | Value::Slice(_) | Value::Method(_) | Value::Object(_), _) => 0,
            _ => FxBuildHasher.hash_one(value),
        }
    }
}

impl Writer<'_, '_> {
    fn segment(&mut self, frames: &[Frame], roots: &Roots) {
        let mut idle_cells = Vec::new();
        self.number(frames.len());
        for (depth, frame) in frames.iter().enumerate() {
            let idle = self.frame(frame, *roots.result != Value::Unbound);
            idle_cells.extend(idle.into_iter().map(|(slot, cell)| (depth, slot, cell)));
        }
        self.references(roots.pinned);
        self.value(roots.result, 0);
        self.number(roots.changed.len());
        for &object in roots.changed {
            self.number(object.index());
            self.object(object);
        }
        let mut next = 0;
        while let Some(&object) = self.own.get(next) {
            self.object(object);
            next += 1;
        }
        // A cell that its frame will overwrite matters only if something else holds it.
        for (depth, slot, cell) in idle_cells {
            self.number(depth);
            self.number(slot.0);
            if self.codec.numbers[cell.index()] > 0
                || self.machine.heap.is_fixed(cell)
                || self.is_above(cell)
            {
                self.reference(cell);
            } else {
                self.bytes.push(tag::UNBOUND);
            }
        }
    }

    /// Writes a frame. If `defers`, it gives the cells whose content is dead and leaves them out.
    fn frame(&mut self, frame: &Frame, defers: bool) -> Vec<(Slot, ObjectId)> {
        let (code, mut idle_cells) = (self.machine.code(frame), Vec::new());
        self.number(frame.code.0);
        self.number(frame.at);
        match frame.delivery {
            Delivery::Result => self.bytes.push(tag::TRUE),
            Delivery::None => self.bytes.push(tag::NONE),
            Delivery::Operand => self.bytes.push(tag::FALSE),
            Delivery::Item(generator) => self.reference(generator),
        }
        self.number(frame.slots.len());
        for (slot, value) in frame.slots.iter().enumerate().map(|(at, it)| (Slot(at), it)) {
            let need =
                if slot.0 < code.slots.len() { code.need(frame.at, slot) } else { Need::Content };
            match (need, value) {
                (Need::Nothing, _) => {}
                (Need::Shape, Value::Int(_)) => self.bytes.push(tag::SMALL),
                (Need::Shape, &Value::Object(cell))
                    if defers
                        && !code.captures.contains(&slot)
                        && matches!(self.machine.heap.get(cell), Object::Cell(_)) =>
                {
                    idle_cells.push((slot, cell));
                    self.bytes.push(tag::UNBOUND);
                }
                _ => self.value(value, 0),
            }
        }
        idle_cells
    }

    fn number(&mut self, number: usize) {
        self.wide(number as u64);
    }

    fn wide(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    fn tagged(&mut self, tag: u8, number: usize) {
        self.bytes.push(tag);
        self.number(number);
    }

    fn value(&mut self, value: &Value, depth: usize) {
        let (tag, parts): (u8, &[Value]) = match *value {
            Value::Unbound => return self.bytes.push(tag::UNBOUND),
            Value::None => return self.bytes.push(tag::NONE),
            Value::Bool(flag) => return self.bytes.push(if flag { tag::TRUE } else { tag::FALSE }),
            Value::Int(small @ 0..200) => return self.bytes.push(tag::SMALL + small as u8),
            Value::Int(integer) => {
                self.bytes.push(tag::INT);
                return self.wide(((integer << 1) ^ (integer >> 63)) as u64);
            }
            Value::Object(object) => return self.reference(object),
            Value::Tuple(ref items) => (tag::TUPLE, items),
            Value::Slice(ref parts) => (tag::SLICE, &**parts),
            Value::Method(ref parts) => (tag::METHOD, &**parts),
            _ => return self.atom(value),
        };
        self.is_too_large |= depth > MAX_NESTING;
        self.bytes.push(tag);
        self.values(parts, depth + 1);
    }

    fn atom(&mut self, value: &Value) {
        self.machine.charge(self.machine.size(value, 0) / 16);
        let atoms = &mut self.codec.atoms;
        let number =
            atoms.get_index_of(value).unwrap_or_else(|| atoms.insert_full(value.clone()).0);
        self.tagged(tag::ATOM, number);
    }

    fn values(&mut self, values: &[Value], depth: usize) {
        self.is_too_large |= self.bytes.len() > MAX_STATE_BYTES;
        if !self.is_too_large {
            self.number(values.len());
            values.iter().for_each(|value| self.value(value, depth));
        }
    }

    fn is_above(&self, object: ObjectId) -> bool {
        self.levels.get(&object).is_some_and(|&level| level > self.level)
    }

    fn reference(&mut self, object: ObjectId) {
        if self.machine.heap.is_fixed(object) {
            self.tagged(tag::FIXED, object.index());
        } else if self.is_above(object) {
            let place = self.pinned.insert_full(object).0;
            self.tagged(tag::PINNED, place);
        } else {
            let number = &mut self.codec.numbers[object.index()];
            if *number == 0 {
                self.own.push(object);
                *number = self.own.len() as u32;
            }
            let number = *number as usize - 1;
            self.tagged(tag::OWN, number);
        }
    }

    fn references(&mut self, objects: &[ObjectId]) {
        self.number(objects.len());
        objects.iter().for_each(|&object| self.reference(object));
    }

    fn attributes(&mut self, attributes: &Attributes) {
        self.number(attributes.0.len());
        for (name, value) in &attributes.0 {
            self.wide(name.0.into());
            self.value(value, 0);
        }
    }

    fn object(&mut self, id: ObjectId) {
        let machine = self.machine;
        let object = machine.heap.get(id);
        match object {
            Object::Cell(content) => {
                self.bytes.push(kind::CELL);
                self.value(content, 0);
            }
            Object::List(items) => {
                self.bytes.push(kind::LIST);
                self.values(items, 0);
            }
            Object::Table(TableKind::Dict, table) => {
                self.tagged(kind::DICT, table.entries.len());
                table
                    .entries
                    .iter()
                    .flat_map(|(key, value)| [key, value])
                    .for_each(|it| self.value(it, 0));
            }
            Object::Table(set, table) => {
                let mut members: Vec<_> =
                    table.entries.iter().map(|(key, _)| key.clone()).collect();
                members.sort_by_cached_key(|member| machine.fingerprint(member, 4));
                self.bytes.push(if *set == TableKind::Set { kind::SET } else { kind::FROZEN_SET });
                self.values(&members, 0);
            }
            Object::Instance(instance) => {
                self.bytes.push(kind::INSTANCE);
                self.reference(instance.class);
                self.value(&instance.raw, 0);
            }
            Object::Class(class) => {
                self.tagged(kind::CLASS, class.in_library.into());
                self.atom(&Value::Str(class.name.clone()));
                self.references(&class.ancestors);
            }
            Object::Function(function) => {
                self.tagged(kind::FUNCTION, function.code.0);
                self.values(&function.defaults, 0);
                self.values(&function.cells, 0);
            }
            Object::Cursor(source, position) => {
                self.bytes.push(kind::CURSOR);
                self.value(source, 0);
                self.wide(*position);
            }
            Object::Generator(Generator::Waiting(frame)) => {
                self.bytes.push(kind::WAITING);
                self.frame(frame, false);
            }
            Object::Generator(Generator::Running) => self.bytes.push(kind::RUNNING),
            Object::Generator(Generator::Finished) => self.bytes.push(kind::FINISHED),
            Object::Generator(Generator::Broken) => self.bytes.push(kind::BROKEN),
        }
        object.attributes().into_iter().for_each(|attributes| self.attributes(attributes));
    }
}
