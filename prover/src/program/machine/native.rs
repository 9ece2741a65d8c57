//! The primitives that instructions and the library call.

use super::heap::{Attributes, Instance, Object, TableKind};
use super::item::{huge_range, places};
use super::text::string;
use super::{Machine, Request, Signal, Step, error, known};
use crate::program::code::Name;
use crate::program::literal;
use crate::program::value::{Exact, ObjectId, Range, Value};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::rc::Rc;

/// A primitive, by its place in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Native(u8);

type Primitive = fn(&mut Machine, &[Value]) -> Step<Value>;

impl Native {
    pub fn named(name: &str) -> Option<Native> {
        PRIMITIVES.iter().position(|&(known, ..)| known == name).map(|index| Native(index as u8))
    }

    pub(super) fn name(self) -> &'static str {
        PRIMITIVES[usize::from(self.0)].0
    }

    pub(super) fn arity(self) -> usize {
        PRIMITIVES[usize::from(self.0)].1
    }

    #[inline]
    pub(super) fn apply(self, machine: &mut Machine, arguments: &[Value]) -> Step<Value> {
        PRIMITIVES[usize::from(self.0)].2(machine, arguments).map_err(|signal| match signal {
            Signal::Slow => {
                let function = format!("_slow_{}", self.name().trim_start_matches('_'));
                if !machine.program.modules[0].globals.contains_key(&*function) {
                    // The library was called directly, as in `list.append(5, 1)`.
                    return arguments
                        .iter()
                        .find_map(|it| known(it).err())
                        .unwrap_or_else(|| error("TypeError"));
                }
                machine.instead(&function, arguments.to_vec())
            }
            other => other,
        })
    }
}

/// The name, the number of arguments, and the function. `m` is the machine and `a` the arguments.
const PRIMITIVES: &[(&str, usize, Primitive)] = &[
    // Operators.
    ("_item", 2, |m, a| m.item(&a[0], &a[1])),
    ("_store_item", 3, |m, a| m.store_item(&a[0], &a[1], &a[2])),
    ("_delete_item", 2, |m, a| m.delete_item(&a[0], &a[1])),
    ("_slice", 3, |_, a| Ok(Value::Slice(Rc::new([a[0].clone(), a[1].clone(), a[2].clone()])))),
    ("_within", 2, |m, a| m.within(&a[0], &a[1]).map(Value::Bool)),
    ("_is", 2, |m, a| m.identical(&a[0], &a[1]).map(Value::Bool)),
    ("_same", 2, |_, a| Ok(Value::Bool(a[0] == a[1]))),
    ("_not", 1, |m, a| Ok(Value::Bool(!m.truth(&a[0])?))),
    ("_negative", 1, |m, a| m.negative(&a[0])),
    ("_positive", 1, |m, a| m.negative(&m.negative(&a[0])?)),
    ("_invert", 1, |_, a| Ok(Value::integer(!whole(&a[0])?))),
    ("len", 1, |m, a| {
        let length = m.length(&a[0]).ok_or(Signal::Slow)?;
        i64::try_from(length).map(Value::Int).map_err(|_| error("OverflowError"))
    }),
    // Sequences.
    ("_append", 2, |m, a| {
        m.list_mut(&a[0]).map(|items| items.push(a[1].clone())).and(Ok(Value::None))
    }),
    ("_extend", 2, |m, a| m.extend(&a[0], &a[1])),
    ("_tuple", 1, |m, a| Ok(Value::Tuple(m.items(&a[0]).ok_or(Signal::Slow)?.into()))),
    ("_sorted", 2, |m, a| m.sorted(&a[0], &a[1])),
    ("_iterate", 1, |m, a| m.iterator(a[0].clone())),
    ("_range", 3, |_, a| {
        let [start, stop, step] = [0, 1, 2].map(|at| a[at].small().ok_or_else(huge_range));
        Ok(Value::Range(Rc::new(Range { start: start?, stop: stop?, step: step? })))
    }),
    ("_places", 2, |_, a| match &a[0] {
        Value::Slice(slice) => Ok(Value::Range(Rc::new(places(slice, index(&a[1])? as u64)?))),
        _ => Err(Signal::Slow),
    }),
    ("_parts", 1, |_, a| parts(&a[0])),
    // Dictionaries and sets.
    ("_new_dict", 0, |m, _| m.new_table(TableKind::Dict, Vec::new())),
    ("_new_set", 0, |m, _| m.new_table(TableKind::Set, Vec::new())),
    ("_frozen", 1, |m, a| m.new_table(TableKind::FrozenSet, m.table(&a[0])?.entries.clone())),
    ("_add", 2, |m, a| m.insert(&a[0], &a[1], &Value::None)),
    ("_keys", 1, |m, a| m.keys(&a[0])),
    ("_locate", 2, |m, a| Ok(m.locate(m.table(&a[0])?, &a[1])?.map_or(Value::None, Value::count))),
    ("_place_of_same", 2, |m, a| {
        let place = m.table(&a[0])?.entries.iter().position(|(key, _)| *key == a[1]);
        Ok(place.map_or(Value::None, Value::count))
    }),
    ("_key_at", 2, |m, a| Ok(entry(m, a)?.0.clone())),
    ("_value_at", 2, |m, a| Ok(entry(m, a)?.1.clone())),
    ("_put", 4, |m, a| m.put(&a[0], index(&a[1]).ok(), &a[2], &a[3])),
    ("_remove", 3, |m, a| m.remove(&a[0], index(&a[1])?..index(&a[2])?)),
    // Numbers.
    ("_is_exact", 1, |_, a| Ok(Value::Bool(known(&a[0])?.is_number()))),
    ("_is_int", 1, |_, a| Ok(Value::Bool(matches!(a[0], Value::Int(_) | Value::Big(_))))),
    ("_float", 1, |_, a| Ok(Value::float(rational(&a[0])?))),
    ("_fraction", 1, |_, a| Ok(Value::Fraction(Rc::new(Exact(rational(&a[0])?))))),
    ("_bit_length", 1, |_, a| Ok(Value::Int(whole(&a[0])?.bits() as i64))),
    ("_isqrt", 1, |_, a| Ok(Value::integer(whole(&a[0])?.magnitude().sqrt().into()))),
    ("_digits", 2, |_, a| Ok(Value::text(&whole(&a[0])?.to_str_radix(index(&a[1])? as u32)))),
    ("_decimal", 1, |_, a| {
        let number = literal::decimal(string(&a[0])?);
        Ok(number.map_or_else(|| Value::unsupported("a number of this size"), Value::float))
    }),
    // Strings.
    ("_format", 2, |_, a| Machine::format(&a[0], &a[1])),
    ("_repr", 1, |m, a| m.quick_repr(&a[0]).ok_or(Signal::Slow)),
    ("_quick_repr", 1, |m, a| Ok(m.quick_repr(&a[0]).unwrap_or(Value::None))),
    ("_join", 2, |m, a| m.join(m.items(&a[0]).ok_or(Signal::Slow)?, string(&a[1])?)),
    ("_find", 2, |m, a| Ok(m.find(string(&a[0])?, string(&a[1])?))),
    ("_is_ascii", 1, |_, a| Ok(Value::Bool(string(&a[0])?.is_ascii()))),
    ("_lower", 1, |_, a| Ok(Value::text(&string(&a[0])?.to_lowercase()))),
    ("_upper", 1, |_, a| Ok(Value::text(&string(&a[0])?.to_uppercase()))),
    ("ord", 1, |m, a| {
        let letter = string(m.raw(&a[0]))?.parse::<char>().map_err(|_| error("TypeError"))?;
        Ok(Value::Int(u32::from(letter).into()))
    }),
    ("_chr", 1, |_, a| {
        let letter = char::from_u32(index(&a[0])? as u32);
        Ok(letter
            .map_or_else(|| Value::unsupported("a surrogate"), |it| Value::text(&it.to_string())))
    }),
    // Classes and attributes.
    ("_type", 1, |m, a| m.class_of(&a[0]).map(Value::Object)),
    ("_raw", 1, |m, a| Ok(m.raw(&a[0]).clone())),
    ("isinstance", 2, |m, a| {
        m.class_of(&a[0])?;
        Ok(Value::Bool(m.is_instance(&a[0], class(m, &a[1])?)))
    }),
    ("_lineage", 1, |m, a| {
        Ok(Value::Tuple(m.lineage(class(m, &a[0])?).map(Value::Object).collect()))
    }),
    ("_name", 1, |m, a| match m.heap.object(&a[0]) {
        Some(Object::Class(class)) => Ok(Value::Str(class.name.clone())),
        Some(Object::Function(function)) => {
            Ok(Value::Str(m.program.code(function.code).name.clone()))
        }
        _ => Ok(Value::unknown_text("the name of this function is not supported; write it out")),
    }),
    ("_in_library", 1, |m, a| Ok(Value::Bool(m.heap.class(class(m, &a[0])?).in_library))),
    ("_new_class", 2, |m, a| {
        m.new_class(string(&a[0])?.into(), false, &a[1], Attributes::default())
    }),
    ("_instance", 2, |m, a| {
        let raw = if a[1] == Value::None { Value::Unbound } else { a[1].clone() };
        let instance = Instance { class: class(m, &a[0])?, raw, attributes: Attributes::default() };
        Ok(m.heap.add(Object::Instance(instance)))
    }),
    ("_bind", 2, |_, a| Ok(Value::Method(Rc::new([a[0].clone(), a[1].clone()])))),
    ("_is_method", 1, |_, a| Ok(Value::Bool(matches!(a[0], Value::Method(_))))),
    ("_special", 2, |m, a| m.special(&a[0], string(&a[1])?)),
    ("_attribute", 2, |m, a| m.attribute(&a[0], name(m, &a[1])?)),
    ("setattr", 3, |m, a| {
        m.set_attribute(&a[0], name(m, &a[1])?, a[2].clone()).and(Ok(Value::None))
    }),
    ("_store_attribute", 3, |m, a| {
        m.store_attribute(&a[0], name(m, &a[1])?, a[2].clone()).and(Ok(Value::None))
    }),
    ("_put_attribute", 3, |m, a| put_attribute(m, a, a[2].clone())),
    ("_drop_attribute", 2, |m, a| put_attribute(m, a, Value::Unbound)),
    ("_attributes", 1, |m, a| {
        let own =
            m.heap.object(&a[0]).and_then(Object::attributes).into_iter().flat_map(|it| &it.0);
        let entries = own.map(|(name, value)| (m.spelled(*name), value.clone())).collect();
        m.new_table(TableKind::Dict, entries)
    }),
    // The world.
    ("_below", 1, |_, a| ask_unless_one(Request::Below, &a[0])),
    ("_any_below", 1, |_, a| ask_unless_one(Request::AnyBelow, &a[0])),
    ("_weighted", 1, |_, a| Err(Signal::Ask(Request::Weighted, a[0].clone()))),
    ("_print", 1, |_, a| Err(Signal::Ask(Request::Print, known(&a[0])?.clone()))),
    ("_input", 1, |_, a| Err(Signal::Ask(Request::Input, known(&a[0])?.clone()))),
    ("_watch", 0, |m, _| Ok(m.watch())),
    ("_has_written", 0, |m, _| Ok(m.has_written())),
    ("_raising", 0, |m, _| {
        m.last_exit = Some(m.line());
        Ok(Value::None)
    }),
    ("_warn", 1, |m, a| {
        string(&a[0]).map(|message| m.warn(m.line(), message)).and(Ok(Value::None))
    }),
    // What is not known.
    ("_refuse", 1, |_, a| Err(Signal::Refuse(string(&a[0])?.to_owned()))),
    ("_known", 1, |_, a| known(&a[0]).cloned()),
    ("_unsupported", 1, |_, a| Ok(Value::unsupported(string(&a[0])?))),
    ("_unknown_text", 1, |_, a| Ok(Value::unknown_text(string(&a[0])?))),
    ("_is_unknown", 1, |_, a| Ok(Value::Bool(matches!(a[0], Value::Unknown(_))))),
];

fn whole(value: &Value) -> Step<BigInt> {
    value.whole().ok_or(Signal::Slow)
}

fn rational(value: &Value) -> Step<BigRational> {
    value.rational().ok_or(Signal::Slow)
}

fn index(value: &Value) -> Step<usize> {
    value.small().and_then(|index| usize::try_from(index).ok()).ok_or(Signal::Slow)
}

fn name(machine: &Machine, value: &Value) -> Step<Name> {
    Ok(machine.program.name(string(machine.raw(value))?))
}

fn class(machine: &Machine, value: &Value) -> Step<ObjectId> {
    match (value, machine.heap.object(value)) {
        (&Value::Object(id), Some(Object::Class(_))) => Ok(id),
        _ => Err(Signal::Slow),
    }
}

fn entry<'m>(machine: &'m Machine, arguments: &[Value]) -> Step<&'m (Value, Value)> {
    machine.table(&arguments[0])?.entries.get(index(&arguments[1])?).ok_or(Signal::Slow)
}

fn put_attribute(machine: &mut Machine, arguments: &[Value], value: Value) -> Step<Value> {
    machine.put_attribute(&arguments[0], name(machine, &arguments[1])?, value);
    Ok(Value::None)
}

/// The fields of a range or a slice, or the numerator and denominator of a number.
fn parts(value: &Value) -> Step<Value> {
    Ok(Value::Tuple(match value {
        Value::Range(range) => [range.start, range.stop, range.step].map(Value::Int).into(),
        Value::Slice(parts) => (**parts).clone().into(),
        _ => <[BigInt; 2]>::from(rational(value)?.into_raw()).map(Value::integer).into(),
    }))
}

fn ask_unless_one(request: Request, outcomes: &Value) -> Step<Value> {
    match outcomes {
        Value::Int(1) => Ok(Value::Int(0)),
        _ => Err(Signal::Ask(request, outcomes.clone())),
    }
}
