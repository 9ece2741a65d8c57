//! Dictionaries and sets: entries in the order of insertion, which for a set means nothing.

use super::heap::{Object, TableKind};
use super::{Machine, Signal, Step, error};
use crate::program::value::Value;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::cell::OnceCell;
use std::hash::BuildHasher;

/// Up to this size a search is quicker than an index.
const SMALL: usize = 16;

type Index = FxHashMap<u64, SmallVec<[u32; 1]>>;

#[derive(Clone, Debug, Default, Eq)]
pub struct Table {
    pub entries: Vec<(Value, Value)>,
    /// The places of the keys with each hash.
    index: OnceCell<Box<Index>>,
}

impl PartialEq for Table {
    fn eq(&self, other: &Table) -> bool {
        self.entries == other.entries
    }
}

impl Table {
    pub fn new(entries: Vec<(Value, Value)>) -> Table {
        Table { entries, index: OnceCell::new() }
    }
}

impl Machine<'_> {
    pub(super) fn table(&self, value: &Value) -> Step<&Table> {
        match self.heap.object(value) {
            Some(Object::Table(_, table)) => Ok(table),
            _ => Err(Signal::Slow),
        }
    }

    fn table_mut(&mut self, value: &Value) -> Step<&mut Table> {
        match self.heap.object_mut(value) {
            Some(Object::Table(_, table)) => Ok(table),
            _ => Err(Signal::Slow),
        }
    }

    pub(super) fn new_table(
        &mut self,
        kind: TableKind,
        entries: Vec<(Value, Value)>,
    ) -> Step<Value> {
        self.allow(entries.len())?;
        Ok(self.heap.add(Object::Table(kind, Table::new(entries))))
    }

    /// A number that equal keys share. It fails for a value that cannot be a key.
    fn hash(&self, key: &Value, depth: usize) -> Step<u64> {
        if let Some(Object::Instance(instance)) = self.heap.object(key)
            && self.class_attribute(instance.class, "__hash__").is_some_and(|it| !it.1.in_library)
        {
            return Err(Signal::Slow);
        }
        let (key, depth) = (self.comparable(key)?, self.descend(depth)?);
        Ok(match (key, self.heap.object(key)) {
            (Value::Bool(flag), _) => FxBuildHasher.hash_one(Value::Int((*flag).into())),
            (Value::Float(exact) | Value::Fraction(exact), _) if exact.0.is_integer() => {
                FxBuildHasher.hash_one(Value::integer(exact.0.to_integer()))
            }
            (Value::Float(exact) | Value::Fraction(exact), _) => FxBuildHasher.hash_one(exact),
            (Value::Range(range), _) => range.count(),
            (Value::Tuple(items), _) => {
                let mix = |hash, item| {
                    self.hash(item, depth).map(|it| FxBuildHasher.hash_one((hash, it)))
                };
                items.iter().try_fold(0, mix)?
            }
            (_, Some(Object::Table(TableKind::FrozenSet, table))) => {
                let mix = |hash: u64, (key, _): &(Value, Value)| {
                    self.hash(key, depth).map(|it| hash.wrapping_add(it))
                };
                table.entries.iter().try_fold(0, mix)?
            }
            (Value::Slice(_), _) | (_, Some(Object::List(_) | Object::Table(..))) => {
                return Err(error("TypeError"));
            }
            _ => FxBuildHasher.hash_one(key),
        })
    }

    /// The place of a key.
    pub(super) fn locate(&self, table: &Table, key: &Value) -> Step<Option<usize>> {
        let hash = self.hash(key, 0)?;
        let search = |places: &mut dyn Iterator<Item = usize>| {
            for at in places {
                if self.matches(&table.entries[at].0, key, 0)? {
                    return Ok(Some(at));
                }
            }
            Ok(None)
        };
        if table.entries.len() <= SMALL {
            return search(&mut (0..table.entries.len()));
        }
        if table.index.get().is_none() {
            let mut index = Index::default();
            for (at, (key, _)) in table.entries.iter().enumerate() {
                index.entry(self.hash(key, 0)?).or_default().push(at as u32);
            }
            table.index.get_or_init(|| Box::new(index));
        }
        let places = table.index.get().and_then(|index| index.get(&hash));
        search(&mut places.into_iter().flatten().map(|&at| at as usize))
    }

    /// Sets the value at a place, or adds an entry if there is no place.
    pub(super) fn put(
        &mut self,
        owner: &Value,
        place: Option<usize>,
        key: &Value,
        value: &Value,
    ) -> Step<Value> {
        if let Some(at) = place {
            self.table_mut(owner)?.entries[at].1 = value.clone();
            return Ok(Value::None);
        }
        let hash = self.hash(key, 0).ok();
        let table = self.table_mut(owner)?;
        match (table.index.get_mut(), hash) {
            (Some(index), Some(hash)) => {
                index.entry(hash).or_default().push(table.entries.len() as u32)
            }
            _ => table.index = OnceCell::new(),
        }
        table.entries.push((key.clone(), value.clone()));
        Ok(Value::None)
    }

    pub(super) fn insert(&mut self, owner: &Value, key: &Value, value: &Value) -> Step<Value> {
        let place = self.locate(self.table(owner)?, key)?;
        self.put(owner, place, key, value)
    }

    /// Removes the entries at these places.
    pub(super) fn remove(&mut self, owner: &Value, places: std::ops::Range<usize>) -> Step<Value> {
        let table = self.table_mut(owner)?;
        table.entries.drain(places);
        table.index = OnceCell::new();
        let moved = table.entries.len();
        self.charge(moved / 4);
        Ok(Value::None)
    }

    /// A list of the keys.
    pub(super) fn keys(&mut self, owner: &Value) -> Step<Value> {
        let keys: Vec<_> = self.table(owner)?.entries.iter().map(|(key, _)| key.clone()).collect();
        self.allow(keys.len())?;
        Ok(self.heap.add(Object::List(keys)))
    }
}
