//! The objects that have an identity.
//!
//! Those that the globals hold when the side begins are *fixed*: they keep their number, and a state
//! mentions them only if they have changed. A journal of first writes takes the heap back to a mark.

use super::Frame;
use super::table::Table;
use crate::program::code::{CodeId, Name};
use crate::program::value::{ObjectId, Value};
use std::rc::Rc;

/// Attributes, in the order in which they were first set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attributes(pub Vec<(Name, Value)>);

impl Attributes {
    pub fn get(&self, name: Name) -> Option<&Value> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    pub fn set(&mut self, name: Name, value: Value) {
        match self.0.iter_mut().find(|(known, _)| *known == name) {
            Some((_, old)) => *old = value,
            None => self.0.push((name, value)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableKind {
    Dict,
    Set,
    FrozenSet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    pub name: Rc<str>,
    pub in_library: bool,
    /// The order in which attributes are sought after the class itself.
    pub ancestors: Vec<ObjectId>,
    pub attributes: Attributes,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub class: ObjectId,
    /// If the class extends a builtin type, the value of that type.
    pub raw: Value,
    pub attributes: Attributes,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub code: CodeId,
    /// Those of the last named parameters.
    pub defaults: Vec<Value>,
    pub cells: Vec<Value>,
    pub attributes: Attributes,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Generator {
    Waiting(Frame),
    Running,
    Finished,
    /// An iterator of the library after an exception, past which CPython's would go on.
    Broken,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Object {
    Cell(Value),
    List(Vec<Value>),
    Table(TableKind, Table),
    Instance(Instance),
    Class(Class),
    Function(Function),
    /// An iterator over a list, tuple, range or string, with its next position.
    Cursor(Value, u64),
    Generator(Generator),
}

impl Object {
    pub fn attributes(&self) -> Option<&Attributes> {
        match self {
            Object::Instance(Instance { attributes, .. })
            | Object::Class(Class { attributes, .. })
            | Object::Function(Function { attributes, .. }) => Some(attributes),
            _ => None,
        }
    }

    pub fn attributes_mut(&mut self) -> Option<&mut Attributes> {
        match self {
            Object::Instance(Instance { attributes, .. })
            | Object::Class(Class { attributes, .. })
            | Object::Function(Function { attributes, .. }) => Some(attributes),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Mark {
    objects: usize,
    journal: usize,
    resets: u64,
}

pub struct Heap {
    objects: Vec<Object>,
    /// One flag for each object that was there at the last [`Heap::fix`].
    fixed: Vec<bool>,
    /// The old content of each object that was written, once for each epoch.
    journal: Vec<(ObjectId, Object)>,
    /// For each object below the last mark, the epoch in which it last entered the journal.
    journaled: Vec<u64>,
    epoch: u64,
    resets: u64,
}

impl Heap {
    pub fn new(globals: usize) -> Heap {
        Heap {
            objects: vec![Object::Cell(Value::Unbound); globals],
            fixed: vec![true; globals],
            journal: Vec::new(),
            journaled: vec![0; globals],
            epoch: 1,
            resets: 0,
        }
    }

    pub fn size(&self) -> usize {
        self.objects.len()
    }

    pub fn add(&mut self, object: Object) -> Value {
        self.objects.push(object);
        Value::Object(ObjectId(self.objects.len() as u32 - 1))
    }

    pub fn get(&self, id: ObjectId) -> &Object {
        &self.objects[id.index()]
    }

    pub fn get_mut(&mut self, id: ObjectId) -> &mut Object {
        let object = &mut self.objects[id.index()];
        if let Some(epoch) = self.journaled.get_mut(id.index()).filter(|it| **it != self.epoch) {
            *epoch = self.epoch;
            self.journal.push((id, object.clone()));
        }
        object
    }

    pub fn object(&self, value: &Value) -> Option<&Object> {
        match value {
            Value::Object(id) => Some(self.get(*id)),
            _ => None,
        }
    }

    pub fn object_mut(&mut self, value: &Value) -> Option<&mut Object> {
        match value {
            Value::Object(id) => Some(self.get_mut(*id)),
            _ => None,
        }
    }

    pub fn cell(&self, id: ObjectId) -> &Value {
        let Object::Cell(content) = self.get(id) else { unreachable!("a cell") };
        content
    }

    pub fn class(&self, id: ObjectId) -> &Class {
        let Object::Class(class) = self.get(id) else { unreachable!("a class") };
        class
    }

    pub fn is_fixed(&self, id: ObjectId) -> bool {
        self.fixed.get(id.index()).is_some_and(|&fixed| fixed)
    }

    /// Fixes these objects too, and takes the present content of all as the unchanged one.
    pub fn fix(&mut self, objects: &[ObjectId]) {
        self.fixed.resize(self.objects.len(), false);
        objects.iter().for_each(|id| self.fixed[id.index()] = true);
        self.journal.clear();
        self.resets += 1;
        self.mark();
    }

    /// The fixed objects that have changed, in order.
    pub fn changed(&self) -> Vec<ObjectId> {
        let mut written: Vec<_> =
            self.journal.iter().filter(|(id, _)| self.is_fixed(*id)).collect();
        written.sort_by_key(|(id, _)| *id);
        written.dedup_by_key(|(id, _)| *id);
        written.into_iter().filter(|(id, old)| self.get(*id) != old).map(|(id, _)| *id).collect()
    }

    /// The objects from before the mark that have changed since. A reset loses track of them.
    pub fn written_since(&self, mark: Mark) -> Vec<ObjectId> {
        let entries = self.journal.get(mark.journal..).filter(|_| mark.resets == self.resets);
        let older = entries.into_iter().flatten().filter(|(id, _)| id.index() < mark.objects);
        older.filter(|(id, old)| self.get(*id) != old).map(|(id, _)| *id).collect()
    }

    pub fn mark(&mut self) -> Mark {
        self.epoch += 1;
        self.journaled.resize(self.objects.len(), 0);
        Mark { objects: self.objects.len(), journal: self.journal.len(), resets: self.resets }
    }

    /// Goes back to the mark, unless the heap has been reset since.
    pub fn roll_back(&mut self, mark: Mark) -> bool {
        if mark.resets != self.resets {
            return false;
        }
        for (id, old) in self.journal.drain(mark.journal..).rev() {
            self.objects[id.index()] = old;
        }
        self.objects.truncate(mark.objects);
        self.mark();
        true
    }

    /// Goes back to the last [`Heap::fix`].
    pub fn reset(&mut self) {
        self.roll_back(Mark { objects: self.fixed.len(), journal: 0, resets: self.resets });
        self.resets += 1;
    }
}
