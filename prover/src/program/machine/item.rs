//! Lengths, indices, slices and membership.

use super::heap::{Object, TableKind};
use super::{Machine, Signal, Step, error, error_saying};
use crate::program::value::{Range, Value};
use std::rc::Rc;

/// The place that an index names, counted from the end if it is negative.
fn place(index: &Value, length: u64, message: &str) -> Step<u64> {
    let index = i128::from(index.small().ok_or(Signal::Slow)?);
    let place = u64::try_from(if index < 0 { index + i128::from(length) } else { index });
    place.ok().filter(|&place| place < length).ok_or_else(|| error_saying("IndexError", message))
}

/// The places that a slice names.
pub fn places(slice: &[Value; 3], length: u64) -> Step<Range> {
    let part = |value: &Value| match value {
        Value::None => Ok(None),
        _ => value.small().map(Some).ok_or(Signal::Slow),
    };
    let length = i64::try_from(length).map_err(|_| error("OverflowError"))?;
    let step = part(&slice[2])?.unwrap_or(1);
    if step == 0 {
        return Err(error_saying("ValueError", "slice step cannot be zero"));
    }
    let (least, most) = if step > 0 { (0, length) } else { (-1, length - 1) };
    let clamp = |bound: i64| (if bound < 0 { bound + length } else { bound }).clamp(least, most);
    let (first, last) = if step > 0 { (least, most) } else { (most, least) };
    Ok(Range {
        start: part(&slice[0])?.map_or(first, clamp),
        stop: part(&slice[1])?.map_or(last, clamp),
        step,
    })
}

fn each(places: Range) -> impl DoubleEndedIterator<Item = usize> {
    (0..places.count()).map(move |at| places.at(at) as usize)
}

impl Machine<'_> {
    /// The items of a tuple or a list.
    pub(super) fn items<'v>(&'v self, value: &'v Value) -> Option<&'v [Value]> {
        match (value, self.heap.object(value)) {
            (Value::Tuple(items), _) => Some(items),
            (_, Some(Object::List(items))) => Some(items),
            _ => None,
        }
    }

    pub(super) fn list_mut(&mut self, value: &Value) -> Step<&mut Vec<Value>> {
        match self.heap.object_mut(value) {
            Some(Object::List(items)) => Ok(items),
            _ => Err(Signal::Slow),
        }
    }

    /// A new tuple or list, of the type of `model`.
    pub(super) fn like(&mut self, model: &Value, items: Vec<Value>) -> Value {
        match model {
            Value::Tuple(_) => Value::Tuple(items.into()),
            _ => self.heap.add(Object::List(items)),
        }
    }

    pub(super) fn length(&self, value: &Value) -> Option<u64> {
        Some(match (value, self.heap.object(value)) {
            (Value::Str(text), _) => {
                self.charge(text.len() / 64);
                text.chars().count()
            }
            (Value::Range(range), _) => return Some(range.count()),
            (_, Some(Object::Table(_, table))) => table.entries.len(),
            _ => self.items(value)?.len(),
        } as u64)
    }

    pub(super) fn item(&mut self, owner: &Value, key: &Value) -> Step<Value> {
        if let Some(Object::Table(kind, table)) = self.heap.object(owner) {
            if *kind != TableKind::Dict {
                return Err(error("TypeError"));
            }
            let at =
                self.locate(table, key)?.ok_or_else(|| Signal::Error("KeyError", key.clone()))?;
            return Ok(table.entries[at].1.clone());
        }
        let length = self.length(owner).ok_or(Signal::Slow)?;
        if let Value::Slice(slice) = key {
            return self.part(owner, places(slice, length)?);
        }
        Ok(match owner {
            Value::Range(range) => {
                Value::Int(range.at(place(key, length, "range object index out of range")?))
            }
            Value::Str(text) => {
                let letter =
                    text.chars().nth(place(key, length, "string index out of range")? as usize);
                Value::text(letter.unwrap_or_default().encode_utf8(&mut [0; 4]))
            }
            Value::Tuple(items) => {
                items[place(key, length, "tuple index out of range")? as usize].clone()
            }
            _ => {
                let at = place(key, length, "list index out of range")? as usize;
                self.items(owner).ok_or(Signal::Slow)?[at].clone()
            }
        })
    }

    fn part(&mut self, owner: &Value, places: Range) -> Step<Value> {
        if let Value::Range(range) = owner {
            let bound = |at: i64| at.checked_mul(range.step)?.checked_add(range.start);
            let parts =
                (bound(places.start), bound(places.stop), range.step.checked_mul(places.step));
            let (Some(start), Some(stop), Some(step)) = parts else { return Err(huge_range()) };
            return Ok(Value::Range(Rc::new(Range { start, stop, step })));
        }
        self.allow(places.count() as usize)?;
        if let Value::Str(text) = owner {
            self.allow(text.len())?;
            let letters: Vec<char> = text.chars().collect();
            return Ok(Value::text(&each(places).map(|at| letters[at]).collect::<String>()));
        }
        let items = self.items(owner).ok_or(Signal::Slow)?;
        let items = each(places).map(|at| items[at].clone()).collect();
        Ok(self.like(owner, items))
    }

    pub(super) fn store_item(&mut self, value: &Value, owner: &Value, key: &Value) -> Step<Value> {
        let length = match self.heap.object(owner) {
            Some(Object::Table(TableKind::Dict, _)) => return self.insert(owner, key, value),
            Some(Object::List(items)) => items.len(),
            _ => return Err(Signal::Slow),
        };
        let Value::Slice(slice) = key else {
            let at = place(key, length as u64, "list assignment index out of range")? as usize;
            self.list_mut(owner)?[at] = value.clone();
            return Ok(Value::None);
        };
        let (places, new) =
            (places(slice, length as u64)?, self.items(value).ok_or(Signal::Slow)?.to_vec());
        self.allow(length + new.len())?;
        let items = self.list_mut(owner)?;
        if places.step == 1 {
            items.splice(places.start as usize..places.stop.max(places.start) as usize, new);
        } else if places.count() == new.len() as u64 {
            each(places).zip(new).for_each(|(at, item)| items[at] = item);
        } else {
            return Err(error("ValueError"));
        }
        Ok(Value::None)
    }

    pub(super) fn delete_item(&mut self, owner: &Value, key: &Value) -> Step<Value> {
        let length = match self.heap.object(owner) {
            Some(Object::Table(TableKind::Dict, table)) => {
                let at = self
                    .locate(table, key)?
                    .ok_or_else(|| Signal::Error("KeyError", key.clone()))?;
                return self.remove(owner, at..at + 1);
            }
            Some(Object::List(items)) => items.len(),
            _ => return Err(Signal::Slow),
        };
        if let Value::Slice(slice) = key {
            let mut is_kept = vec![true; length];
            each(places(slice, length as u64)?).for_each(|at| is_kept[at] = false);
            let mut is_kept = is_kept.into_iter();
            self.list_mut(owner)?.retain(|_| is_kept.next() == Some(true));
            self.charge(length / 4);
        } else {
            let at = place(key, length as u64, "list assignment index out of range")? as usize;
            self.list_mut(owner)?.remove(at);
            self.charge((length - at) / 16);
        }
        Ok(Value::None)
    }

    pub(super) fn extend(&mut self, list: &Value, more: &Value) -> Step<Value> {
        let more = match more {
            Value::Range(range) => {
                self.allow(usize::try_from(range.count()).unwrap_or(usize::MAX))?;
                (0..range.count()).map(|at| Value::Int(range.at(at))).collect()
            }
            _ => self.items(more).ok_or(Signal::Slow)?.to_vec(),
        };
        self.charge(more.len() / 4);
        let items = self.list_mut(list)?;
        items.extend(more);
        let length = items.len();
        if length > super::MAX_ITEMS {
            self.allow(length)?;
        }
        Ok(Value::None)
    }

    /// `in`.
    pub(super) fn within(&self, item: &Value, owner: &Value) -> Step<bool> {
        match (item, owner, self.heap.object(owner)) {
            (Value::Str(part), Value::Str(text), _) => {
                self.charge(text.len() / 16);
                Ok(text.contains(&**part))
            }
            (&Value::Int(number), Value::Range(range), _) => {
                let (offset, step) =
                    (i128::from(number) - i128::from(range.start), i128::from(range.step));
                Ok(offset % step == 0 && (0..i128::from(range.count())).contains(&(offset / step)))
            }
            // A set is looked up in a set as if it were frozen, which the library sees to.
            (.., Some(Object::Table(..))) if self.table(item).is_ok() => Err(Signal::Slow),
            (.., Some(Object::Table(_, table))) => Ok(self.locate(table, item)?.is_some()),
            _ => {
                for other in self.items(owner).ok_or(Signal::Slow)? {
                    self.charge(1);
                    if self.matches(other, item, 0)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }
}

pub fn huge_range() -> Signal {
    Signal::Refuse(
        "a range with bounds past 2**63 is not supported; ask about a smaller one".into(),
    )
}
