//! From the bytes of a snapshot back to a machine.

use super::encode::{Codec, kind, tag};
use super::heap::{Attributes, Class, Function, Generator, Instance, Object, TableKind};
use super::table::Table;
use super::{Completion, Delivery, Frame, Machine};
use crate::program::code::{CodeId, Name, Need, Program, Slot};
use crate::program::value::{ObjectId, Value};
use std::rc::Rc;

struct Reader<'r> {
    bytes: std::slice::Iter<'r, u8>,
    program: &'r Program,
    codec: &'r Codec,
    /// The place in the heap of the segment's first object.
    first: usize,
    /// How many of its objects have been mentioned.
    mentioned: usize,
    pinned: &'r [ObjectId],
}

impl Machine<'_> {
    pub fn restore(&mut self, codec: &Codec, state: &[u8]) {
        self.heap.reset();
        self.last_exit = None;
        self.read_segment(codec, state);
    }

    /// Restores the segment of a caller, with the heap as its callee left it at `end`.
    pub fn restore_caller(&mut self, codec: &Codec, caller: &[u8], end: &[u8]) -> Completion {
        self.heap.reset();
        self.last_exit = None;
        let Value::Tuple(result) = self.read_segment(codec, end) else { unreachable!("an end") };
        self.read_segment(codec, caller);
        match result[0] {
            Value::Bool(true) => Completion::Raised(result[1].clone()),
            _ => Completion::Returned(result[1].clone()),
        }
    }

    fn read_segment(&mut self, codec: &Codec, bytes: &[u8]) -> Value {
        self.charge(bytes.len());
        let (pinned, first) = (std::mem::take(&mut self.pinned), self.heap.size());
        let (bytes, program) = (bytes.iter(), self.program);
        let mut reader = Reader { bytes, program, codec, first, mentioned: 0, pinned: &pinned };
        self.frames = reader.many(Reader::frame);
        self.pinned = reader.many(Reader::reference);
        let result = reader.value();
        for _ in 0..reader.number() {
            let changed = ObjectId(reader.number() as u32);
            *self.heap.get_mut(changed) = reader.object();
        }
        while self.heap.size() < first + reader.mentioned {
            self.heap.add(reader.object());
        }
        while reader.bytes.len() > 0 {
            let (depth, slot) = (reader.number(), reader.number());
            self.frames[depth].slots[slot] = match reader.value() {
                Value::Unbound => self.heap.add(Object::Cell(Value::Unbound)),
                cell => cell,
            };
        }
        result
    }
}

impl Reader<'_> {
    fn byte(&mut self) -> u8 {
        *self.bytes.next().expect("a whole snapshot")
    }

    fn wide(&mut self) -> u64 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.byte();
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }

    fn number(&mut self) -> usize {
        self.wide() as usize
    }

    fn many<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.number()).map(|_| read(self)).collect()
    }

    fn parts<const N: usize>(&mut self) -> Rc<[Value; N]> {
        self.number();
        Rc::new(std::array::from_fn(|_| self.value()))
    }

    fn value(&mut self) -> Value {
        match self.byte() {
            tag::UNBOUND => Value::Unbound,
            tag::NONE => Value::None,
            tag::FALSE => Value::Bool(false),
            tag::TRUE => Value::Bool(true),
            tag::INT => {
                let folded = self.wide();
                Value::Int((folded >> 1) as i64 ^ -((folded & 1) as i64))
            }
            tag::ATOM => self.codec.atoms[self.number()].clone(),
            tag::TUPLE => Value::Tuple((0..self.number()).map(|_| self.value()).collect()),
            tag::SLICE => Value::Slice(self.parts()),
            tag::METHOD => Value::Method(self.parts()),
            tag::FIXED => Value::Object(ObjectId(self.number() as u32)),
            tag::PINNED => Value::Object(self.pinned[self.number()]),
            tag::OWN => {
                let number = self.number();
                self.mentioned = self.mentioned.max(number + 1);
                Value::Object(ObjectId((self.first + number) as u32))
            }
            small => Value::Int((small - tag::SMALL).into()),
        }
    }

    fn reference(&mut self) -> ObjectId {
        let Value::Object(object) = self.value() else { unreachable!("a reference") };
        object
    }

    fn frame(&mut self) -> Frame {
        let (id, at) = (CodeId(self.number()), self.number());
        let delivery = match self.value() {
            Value::Object(generator) => Delivery::Item(generator),
            Value::None => Delivery::None,
            Value::Bool(false) => Delivery::Operand,
            _ => Delivery::Result,
        };
        let code = self.program.code(id);
        let is_dead = |slot| slot < code.slots.len() && code.need(at, Slot(slot)) == Need::Nothing;
        let slots = (0..self.number())
            .map(|slot| if is_dead(slot) { Value::Unbound } else { self.value() });
        Frame { code: id, at, slots: slots.collect(), delivery }
    }

    fn attributes(&mut self) -> Attributes {
        Attributes(self.many(|this| (Name(this.number() as u32), this.value())))
    }

    fn set(&mut self, kind: TableKind) -> Object {
        Object::Table(kind, Table::new(self.many(|this| (this.value(), Value::None))))
    }

    fn object(&mut self) -> Object {
        match self.byte() {
            kind::CELL => Object::Cell(self.value()),
            kind::LIST => Object::List(self.many(Self::value)),
            kind::DICT => {
                Object::Table(TableKind::Dict, Table::new(self.many(|it| (it.value(), it.value()))))
            }
            kind::SET => self.set(TableKind::Set),
            kind::FROZEN_SET => self.set(TableKind::FrozenSet),
            kind::INSTANCE => Object::Instance(Instance {
                class: self.reference(),
                raw: self.value(),
                attributes: self.attributes(),
            }),
            kind::CLASS => {
                let in_library = self.number() == 1;
                let Value::Str(name) = self.value() else { unreachable!("a name") };
                let ancestors = self.many(Self::reference);
                Object::Class(Class { name, in_library, ancestors, attributes: self.attributes() })
            }
            kind::FUNCTION => Object::Function(Function {
                code: CodeId(self.number()),
                defaults: self.many(Self::value),
                cells: self.many(Self::value),
                attributes: self.attributes(),
            }),
            kind::CURSOR => Object::Cursor(self.value(), self.wide()),
            kind::WAITING => Object::Generator(Generator::Waiting(self.frame())),
            kind::RUNNING => Object::Generator(Generator::Running),
            kind::FINISHED => Object::Generator(Generator::Finished),
            _ => Object::Generator(Generator::Broken),
        }
    }
}
