//! The user's variables: their values for the model's comments, and their sizes for messages.

use super::heap::{Generator, Object, TableKind};
use super::text::plain_repr;
use super::{Completion, Frame, Machine};
use crate::program::code::{Code, CodeId, Line, Need, Slot};
use crate::program::value::{ObjectId, Value};
use std::fmt::Write;
use std::rc::Rc;

/// The characters after which a value is cut short.
const WIDTH: usize = 60;
/// How deep into a value its size is measured.
const DEPTH: usize = 6;
const MAX_VISITS: usize = 1 << 22;

/// The function, unless the variable is a global, and the name.
pub type Variable = (Option<CodeId>, Rc<str>);

/// The size of a variable.
pub struct Measure {
    pub variable: Variable,
    /// Its digits and items.
    pub size: u64,
    /// The sum of its integers, without their signs.
    pub weight: u64,
}

impl Machine<'_> {
    fn locals<'f>(&'f self, frame: &'f Frame) -> impl Iterator<Item = (&'f Rc<str>, &'f Value)> {
        let code = self.code(frame);
        let live =
            (0..code.slots.len()).filter(|&at| code.need(frame.at, Slot(at)) == Need::Content);
        live.filter_map(|at| Some((code.slots[at].as_ref()?, self.content(&frame.slots[at]))))
    }

    /// The numbers within each `itertools.count` that a frame is going through.
    fn counts<'f>(&'f self, frame: &'f Frame) -> impl Iterator<Item = (&'f Rc<str>, &'f Value)> {
        let waiting = frame.slots.iter().filter_map(|value| match self.heap.object(value) {
            Some(Object::Generator(Generator::Waiting(inner))) => Some((self.code(inner), inner)),
            _ => None,
        });
        let counts = waiting.filter(|(code, _)| code.in_library && &*code.name == "count");
        counts.flat_map(|(code, inner)| inner.slots.iter().map(|value| (&code.name, value)))
    }

    fn content<'v>(&'v self, value: &'v Value) -> &'v Value {
        match self.heap.object(value) {
            Some(Object::Cell(content)) => content,
            _ => value,
        }
    }

    fn globals(&self) -> impl Iterator<Item = (&Rc<str>, &Value)> {
        let globals =
            self.program.globals.iter().enumerate().rev().take_while(|(_, it)| !it.in_library);
        globals.map(|(at, it)| (&it.name, self.heap.cell(ObjectId(at as u32))))
    }

    pub fn is_in_user_code(&self) -> bool {
        self.frames.last().is_some_and(|frame| !self.code(frame).in_library)
    }

    /// The innermost function of the user's code that is running.
    pub fn function(&self) -> Rc<str> {
        self.user_frame().map_or_else(|| "<module>".into(), |frame| self.code(frame).name.clone())
    }

    /// The innermost function that has code on a line.
    pub fn function_at(&self, line: Line) -> Rc<str> {
        let mut codes = self.program.codes.iter().rev().take_while(|code| !code.in_library);
        let has_line = |code: &&Code| {
            code.is_user_function() && code.instructions.iter().any(|it| it.line == line)
        };
        codes.find(has_line).map_or_else(|| "<module>".into(), |code| code.name.clone())
    }

    /// The live variables of the frames from `lowest` up, and the globals that were rebound.
    pub fn values(&self, lowest: usize) -> String {
        let frames =
            self.frames[lowest..].iter().rev().filter(|frame| !self.code(frame).in_library);
        let changed = self.heap.changed();
        let globals = changed.iter().filter_map(|&cell| {
            let global = self.program.globals.get(cell.index()).filter(|it| !it.in_library)?;
            Some((&global.name, self.heap.cell(cell)))
        });
        let (mut text, mut shown) = (String::new(), Vec::new());
        for (name, value) in frames.take(3).flat_map(|frame| self.locals(frame)).chain(globals) {
            let is_code = matches!(
                value,
                Value::Unbound | Value::Module(_) | Value::Method(_) | Value::Native(_)
            ) || matches!(
                self.heap.object(value),
                Some(Object::Function(_) | Object::Class(_))
            );
            if !is_code && !shown.contains(&name) {
                text.extend([if shown.is_empty() { "" } else { ", " }, name, "="]);
                self.describe(value, &mut text);
                shown.push(name);
            }
        }
        text
    }

    /// Appends a short text for a value.
    fn describe(&self, value: &Value, text: &mut String) {
        let end = text.len() + WIDTH;
        self.write(value, text, end);
        if text.len() > end {
            text.truncate(text.floor_char_boundary(end));
            text.push_str("...");
        }
    }

    /// How a function ended, and the globals that were rebound.
    pub fn describe_end(&self, end: &Completion) -> String {
        let (mut text, value) = match end {
            Completion::Returned(value) => ("return ".to_owned(), value),
            Completion::Raised(exception) => ("raise ".to_owned(), exception),
        };
        self.describe(value, &mut text);
        let globals = self.values(0);
        if globals.is_empty() { text } else { format!("{text} with {globals}") }
    }

    fn write(&self, value: &Value, text: &mut String, end: usize) {
        let mut list = |[open, close]: [&str; 2],
                        items: &mut dyn Iterator<Item = (String, &Value)>| {
            text.push_str(open);
            for (at, (key, item)) in items.enumerate() {
                if text.len() > end {
                    return;
                }
                text.extend([if at == 0 { "" } else { ", " }, &key]);
                self.write(item, text, end);
            }
            text.push_str(close);
        };
        let bare = |item| (String::new(), item);
        match (value, self.heap.object(value)) {
            (Value::Tuple(items), _) => list(["(", ")"], &mut items.iter().map(bare)),
            (_, Some(Object::List(items))) => list(["[", "]"], &mut items.iter().map(bare)),
            (_, Some(Object::Table(TableKind::Dict, table))) => {
                let keyed = |key| plain_repr(key).map_or("?".into(), |it| self.plain(&it)) + ": ";
                list(["{", "}"], &mut table.entries.iter().map(|(key, item)| (keyed(key), item)));
            }
            (_, Some(Object::Table(_, table))) => {
                list(["{", "}"], &mut table.entries.iter().map(|it| bare(&it.0)))
            }
            (_, Some(Object::Instance(instance))) => {
                let raw = Some(&instance.raw).filter(|raw| **raw != Value::Unbound).map(bare);
                let named = instance.attributes.0.iter();
                let named =
                    named.map(|(name, item)| (format!("{}=", self.program.spelling(*name)), item));
                list(
                    [&format!("{}(", self.class_name(value)), ")"],
                    &mut raw.into_iter().chain(named),
                );
            }
            (Value::Int(integer), _) => text.push_str(itoa::Buffer::new().format(*integer)),
            (Value::Float(exact) | Value::Fraction(exact), _) if self.size(value, 0) < WIDTH => {
                let _ = write!(text, "{}", exact.0);
            }
            (Value::Range(it), _) => {
                _ = write!(text, "range({}, {}, {})", it.start, it.stop, it.step)
            }
            _ if self.size(value, 0) > 10 * WIDTH => text.push_str("..."),
            _ => text.push_str(&plain_repr(value).map_or("?".into(), |it| self.plain(&it))),
        }
    }

    fn plain(&self, shown: &Value) -> String {
        if let Value::Str(text) = shown { text.to_string() } else { "?".to_owned() }
    }

    /// The bytes and items of a value, down to some depth.
    pub(super) fn size(&self, value: &Value, depth: usize) -> usize {
        self.fold(value, depth, &mut { MAX_VISITS }, &|value| match value {
            Value::Str(text) => 1 + text.len() as u64,
            Value::Big(integer) => integer.bits() / 8,
            Value::Float(exact) | Value::Fraction(exact) => {
                (exact.0.numer().bits() + exact.0.denom().bits()) / 8
            }
            _ => 1,
        }) as usize
    }

    /// The sum of `leaf` over a value and its parts, of which it visits `visits` at most.
    fn fold(
        &self,
        value: &Value,
        depth: usize,
        visits: &mut usize,
        leaf: &dyn Fn(&Value) -> u64,
    ) -> u64 {
        let mut sum = leaf(value);
        let mut add = |part: &Value| {
            if *visits > 0 {
                *visits -= 1;
                self.charge(1);
                sum = sum.saturating_add(self.fold(part, depth - 1, visits, leaf));
            }
        };
        match self.heap.object(value) {
            _ if depth == 0 => {}
            Some(Object::Table(_, table)) => {
                table.entries.iter().flat_map(|it| [&it.0, &it.1]).for_each(add)
            }
            Some(Object::Instance(it)) => {
                it.attributes.0.iter().map(|it| &it.1).chain([&it.raw]).for_each(add)
            }
            Some(Object::Function(it)) => it
                .attributes
                .0
                .iter()
                .map(|it| &it.1)
                .chain(&it.defaults)
                .chain(&it.cells)
                .for_each(add),
            Some(Object::Class(it)) if !it.in_library => {
                it.attributes.0.iter().map(|it| &it.1).for_each(add)
            }
            Some(Object::Cell(content)) => add(content),
            _ => self.items(value).into_iter().flatten().for_each(add),
        }
        sum
    }

    /// The sizes of the user's live variables, in the innermost frames and then the globals.
    pub fn measures(&self) -> Vec<Measure> {
        let frames = self.frames.iter().rev().filter(|frame| !self.code(frame).in_library).take(8);
        let locals = frames.flat_map(|frame| {
            self.locals(frame).chain(self.counts(frame)).map(|it| (Some(frame.code), it))
        });
        let all = locals.chain(self.globals().map(|global| (None, global)));
        let magnitude = |value: &Value| match value {
            Value::Big(_) => 0,
            Value::Float(exact) | Value::Fraction(exact) => {
                u64::try_from(exact.0.to_integer().magnitude()).unwrap_or(0)
            }
            _ => value.small().map_or(0, i64::unsigned_abs),
        };
        let mut measures = Vec::new();
        let mut measure = |variable, value: &Value| {
            let weight = self.fold(value, DEPTH, &mut { MAX_VISITS }, &magnitude);
            measures.push(Measure { variable, size: self.size(value, DEPTH) as u64, weight });
        };
        for (code, (name, value)) in all {
            // An attribute comes before its object, since it is the better one to blame.
            let object = self
                .heap
                .object(value)
                .filter(|it| !matches!(it, Object::Class(it) if it.in_library));
            let attributes = object.and_then(Object::attributes);
            for (field, part) in attributes.into_iter().flat_map(|it| &it.0) {
                measure((code, format!("{name}.{}", self.program.spelling(*field)).into()), part);
            }
            measure((code, name.clone()), value);
        }
        measures
    }
}
