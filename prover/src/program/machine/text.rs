//! The few operations on strings from which the library builds the others.

use super::{MAX_ITEMS, Machine, Signal, Step, error, known};
use crate::program::value::Value;
use std::fmt::Write;

const FLOAT_SHOWN: &str = "this would show a float, whose digits are not exact here; \
                           show a `Fraction`, or round it to an integer";
/// CPython writes 4300 digits at most, and raises an error beyond.
const MAX_SHOWN_BITS: u64 = 14_000;

/// The text of a value that the library has found to be a string.
pub fn string(value: &Value) -> Step<&str> {
    match known(value)? {
        Value::Str(text) => Ok(text),
        _ => Err(error("TypeError")),
    }
}

/// `repr` of a string.
pub fn quoted(text: &str) -> Option<String> {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let mut shown = String::from(quote);
    for letter in text.chars() {
        match letter {
            '\\' | '\n' | '\r' | '\t' => shown.extend(letter.escape_default()),
            _ if letter == quote => shown.extend(['\\', quote]),
            ' '..='~' => shown.push(letter),
            ..='\u{a0}' | '\u{ad}' => write!(shown, "\\x{:02x}", u32::from(letter)).ok()?,
            // Rust escapes every character that Python does, and some more.
            _ if letter.escape_debug().len() == 1 => shown.push(letter),
            _ => return None,
        }
    }
    shown.push(quote);
    Some(shown)
}

/// `repr` of a value without parts.
pub fn plain_repr(value: &Value) -> Option<Value> {
    Some(match value {
        Value::None => Value::text("None"),
        Value::Bool(flag) => Value::text(if *flag { "True" } else { "False" }),
        Value::Int(integer) => Value::text(itoa::Buffer::new().format(*integer)),
        Value::Big(integer) if integer.bits() <= MAX_SHOWN_BITS => {
            Value::text(&integer.to_string())
        }
        Value::Big(_) => {
            Value::unknown_text("this integer has too many digits to show; keep it small")
        }
        Value::Float(_) => Value::unknown_text(FLOAT_SHOWN),
        Value::Str(text) => quoted(text).map_or_else(
            || {
                Value::unknown_text(
                    "`repr` of this character depends on the version of Unicode; print it instead",
                )
            },
            |shown| Value::text(&shown),
        ),
        Value::Unknown(unknown) => Value::unknown_text(&unknown.refusal),
        _ => return None,
    })
}

impl Machine<'_> {
    /// `repr` of a value without parts, or of a list or tuple of such: most results are.
    pub(super) fn quick_repr(&self, value: &Value) -> Option<Value> {
        let Some(items) = self.items(value) else { return plain_repr(value) };
        let is_tuple = matches!(value, Value::Tuple(_));
        let mut text = String::from(if is_tuple { "(" } else { "[" });
        for (at, item) in items.iter().enumerate() {
            text.push_str(if at == 0 { "" } else { ", " });
            match item {
                Value::Int(integer) => text.push_str(itoa::Buffer::new().format(*integer)),
                _ => text.push_str(string(&plain_repr(item)?).ok()?),
            }
            if text.len() > MAX_ITEMS {
                return None;
            }
        }
        text.push_str(if !is_tuple {
            "]"
        } else if items.len() == 1 {
            ",)"
        } else {
            ")"
        });
        self.charge(text.len());
        Some(Value::text(&text))
    }

    /// Joins strings. If one of them is unknown, so is the result.
    pub(super) fn join(&self, parts: &[Value], separator: &str) -> Step<Value> {
        let (mut texts, mut unknown) = (Vec::with_capacity(parts.len()), None);
        for part in parts {
            match self.raw(part) {
                Value::Unknown(it) if it.is_text => unknown = unknown.or(Some(part)),
                other => texts.push(string(other)?),
            }
        }
        self.allow(texts.iter().map(|text| text.len() + separator.len()).sum())?;
        Ok(unknown.cloned().unwrap_or_else(|| Value::text(&texts.join(separator))))
    }

    pub(super) fn format(value: &Value, spec: &Value) -> Step<Value> {
        match (value, spec) {
            (Value::Str(_), Value::Str(spec)) if spec.is_empty() => Ok(value.clone()),
            (Value::Unknown(_) | Value::Float(_), _) => plain_repr(value).ok_or(Signal::Slow),
            (_, Value::Str(spec)) if spec.is_empty() => plain_repr(value).ok_or(Signal::Slow),
            _ => Err(Signal::Slow),
        }
    }

    /// The place of the first occurrence, in characters, or -1.
    pub(super) fn find(&self, text: &str, part: &str) -> Value {
        self.charge(text.len() / 16);
        text.find(part).map_or(Value::Int(-1), |at| Value::count(text[..at].chars().count()))
    }
}
