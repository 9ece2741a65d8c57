//! Truth, equality, order and identity.

use super::heap::{Object, TableKind};
use super::{MAX_NESTING, Machine, Signal, Step, known};
use crate::program::value::Value;
use num_traits::Zero;
use ruff_python_ast::CmpOp;
use std::cmp::Ordering;

/// The work that one comparison may take past the point where the machine was to pause.
const MAX_OVERTIME: u64 = 1 << 26;

impl Machine<'_> {
    #[inline]
    pub(super) fn truth(&self, value: &Value) -> Step<bool> {
        Ok(match value {
            Value::Bool(flag) => *flag,
            Value::None => false,
            Value::Int(integer) => *integer != 0,
            Value::Float(exact) | Value::Fraction(exact) => !exact.0.is_zero(),
            Value::Unknown(_) => return Err(Signal::Slow),
            _ if matches!(self.heap.object(value), Some(Object::Instance(_))) => {
                return Err(Signal::Slow);
            }
            _ => self.length(value) != Some(0),
        })
    }

    #[inline]
    pub(super) fn compare(&self, operator: CmpOp, left: Value, right: Value) -> Step<bool> {
        let (name, holds) = match operator {
            CmpOp::Lt => ("lt", self.order(&left, &right, 0).map(Ordering::is_lt)),
            CmpOp::LtE => ("le", self.order(&left, &right, 0).map(Ordering::is_le)),
            CmpOp::Gt => ("gt", self.order(&left, &right, 0).map(Ordering::is_gt)),
            CmpOp::GtE => ("ge", self.order(&left, &right, 0).map(Ordering::is_ge)),
            CmpOp::Eq => ("eq", self.equal(&left, &right, 0)),
            _ => ("ne", self.equal(&left, &right, 0).map(|equal| !equal)),
        };
        holds.map_err(|signal| match signal {
            Signal::Slow => self.instead("_slow_compare", vec![left, right, Value::text(name)]),
            other => other,
        })
    }

    /// What `==` looks at in a value, unless its class has an `__eq__` of its own.
    pub(super) fn comparable<'v>(&'v self, value: &'v Value) -> Step<&'v Value> {
        let Some(Object::Instance(instance)) = self.heap.object(value) else { return known(value) };
        for method in ["__eq__", "__ne__"] {
            let owner = self.class_attribute(instance.class, method).map(|(_, owner)| owner);
            if owner.is_some_and(|it| !it.ancestors.is_empty() && self.converter(it).is_none()) {
                return Err(Signal::Slow);
            }
        }
        Ok(self.raw(value))
    }

    pub(super) fn descend(&self, depth: usize) -> Step<usize> {
        self.charge(1);
        if depth > MAX_NESTING || self.work().saturating_sub(self.pause_at) > MAX_OVERTIME {
            return Err(Signal::Refuse(
                "this value holds itself, or nests too deeply; flatten it".into(),
            ));
        }
        Ok(depth + 1)
    }

    /// Equality as containers test it: an object is equal to itself.
    pub(super) fn matches(&self, left: &Value, right: &Value, depth: usize) -> Step<bool> {
        match (left, right) {
            (Value::Object(left), Value::Object(right)) if left == right => Ok(true),
            _ => self.equal(left, right, depth),
        }
    }

    fn equal(&self, left: &Value, right: &Value, depth: usize) -> Step<bool> {
        match (left, right) {
            (Value::Int(left), Value::Int(right)) => return Ok(left == right),
            (Value::Str(left), Value::Str(right)) => return Ok(left == right),
            _ => {}
        }
        let (left, right, depth) =
            (self.comparable(left)?, self.comparable(right)?, self.descend(depth)?);
        match (left, right, self.heap.object(left), self.heap.object(right)) {
            _ if left.is_number() && right.is_number() => {
                Ok(self.order(left, right, depth)?.is_eq())
            }
            (Value::Tuple(left), Value::Tuple(right), ..) => self.all_match(left, right, depth),
            (Value::Slice(left), Value::Slice(right), ..) => {
                self.all_match(&**left, &**right, depth)
            }
            (Value::Range(left), Value::Range(right), ..) => {
                let agree = |at| at >= left.count() || left.at(at) == right.at(at);
                Ok(left.count() == right.count() && agree(0) && agree(1))
            }
            (.., Some(Object::List(left)), Some(Object::List(right))) => {
                self.all_match(left, right, depth)
            }
            (.., Some(Object::Table(kind, mine)), Some(Object::Table(other, theirs))) => {
                let are_alike = (*kind == TableKind::Dict) == (*other == TableKind::Dict);
                if !are_alike || mine.entries.len() != theirs.entries.len() {
                    return Ok(false);
                }
                for (key, value) in &mine.entries {
                    match self.locate(theirs, key)? {
                        Some(at) if self.matches(value, &theirs.entries[at].1, depth)? => {}
                        _ => return Ok(false),
                    }
                }
                Ok(true)
            }
            _ => Ok(left == right),
        }
    }

    fn all_match(&self, left: &[Value], right: &[Value], depth: usize) -> Step<bool> {
        Ok(left.len() == right.len() && self.first_difference(left, right, depth)?.is_none())
    }

    fn first_difference(
        &self,
        left: &[Value],
        right: &[Value],
        depth: usize,
    ) -> Step<Option<usize>> {
        for (at, (left, right)) in left.iter().zip(right).enumerate() {
            self.charge(1);
            if !self.matches(left, right, depth)? {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// The order of two values that have a total one.
    fn order(&self, left: &Value, right: &Value, depth: usize) -> Step<Ordering> {
        if let (Some(left), Some(right)) = (left.small(), right.small()) {
            return Ok(left.cmp(&right));
        }
        if let (Some((a, b)), Some((c, d))) = (left.small_ratio(), right.small_ratio()) {
            return Ok((a * d).cmp(&(c * b)));
        }
        if let (Some(left), Some(right)) = (left.rational(), right.rational()) {
            self.charge(10 + ((left.denom().bits() + right.denom().bits()) as usize / 256).pow(2));
            return Ok((left.numer() * right.denom()).cmp(&(right.numer() * left.denom())));
        }
        match (left, right) {
            (Value::Str(left), Value::Str(right)) => Ok(left.cmp(right)),
            (Value::Tuple(_), Value::Tuple(_)) | (Value::Object(_), Value::Object(_)) => {
                let (left, right) = self.items(left).zip(self.items(right)).ok_or(Signal::Slow)?;
                let depth = self.descend(depth)?;
                match self.first_difference(left, right, depth)? {
                    Some(at) => self.order(&left[at], &right[at], depth),
                    None => Ok(left.len().cmp(&right.len())),
                }
            }
            _ => Err(Signal::Slow),
        }
    }

    /// `is`. Equal numbers, strings and tuples may or may not be one object in CPython.
    pub(super) fn identical(&self, left: &Value, right: &Value) -> Step<bool> {
        self.class_of(left).and(self.class_of(right))?;
        match (left, right) {
            (Value::Unknown(unknown), Value::Str(_) | Value::Unknown(_))
            | (Value::Str(_), Value::Unknown(unknown)) => Err((&**unknown).into()),
            _ if left != right => Ok(false),
            (Value::None | Value::Bool(_) | Value::Int(-5..=256), _)
            | (Value::Object(_) | Value::Native(_) | Value::Module(_), _) => Ok(true),
            _ => Err(Signal::Refuse(
                "`is` on equal values depends on how CPython stores them; use `==`".into(),
            )),
        }
    }

    /// The items in the stable order of their keys, or `None` if a class has a say in that order.
    pub(super) fn sorted(&mut self, keys: &Value, items: &Value) -> Step<Value> {
        let (keys, items) = self.items(keys).zip(self.items(items)).ok_or(Signal::Slow)?;
        match self.merge_sort(keys, (0..keys.len()).collect()) {
            Ok(order) => {
                let items = order.into_iter().map(|at| items[at].clone()).collect();
                Ok(self.heap.add(Object::List(items)))
            }
            Err(Signal::Slow) => Ok(Value::None),
            Err(other) => Err(other),
        }
    }

    /// The standard sort cannot stop at a comparison that fails.
    fn merge_sort(&self, keys: &[Value], mut places: Vec<usize>) -> Step<Vec<usize>> {
        if places.len() < 2 {
            return Ok(places);
        }
        self.charge(places.len());
        let upper = self.merge_sort(keys, places.split_off(places.len() / 2))?;
        let mut upper = upper.into_iter().peekable();
        let mut merged = Vec::new();
        for place in self.merge_sort(keys, places)? {
            while let Some(&other) = upper.peek()
                && self.order(&keys[other], &keys[place], 0)?.is_lt()
            {
                merged.extend(upper.next());
            }
            merged.push(place);
        }
        merged.extend(upper);
        Ok(merged)
    }
}
