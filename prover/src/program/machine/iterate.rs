//! Iteration and unpacking.

use super::heap::{Generator, Object};
use super::{Machine, Signal, Step, error, error_saying, known};
use crate::program::code::{Label, Slot};
use crate::program::value::{Value, unsupported};

impl Machine<'_> {
    pub(super) fn unpack(&mut self, before: usize, after_star: Option<usize>) -> Step<()> {
        let source = self.pop();
        let Some(items) = self.items(&source) else {
            let most = if after_star.is_some() { Value::None } else { Value::count(before + 1) };
            return self.convert_operand("_take", vec![source, most]);
        };
        let (mut items, wanted) = (items.to_vec(), before + after_star.unwrap_or(0));
        self.allow(items.len())?;
        if items.len() < wanted || (after_star.is_none() && items.len() > wanted) {
            return Err(error("ValueError"));
        }
        if let Some(after) = after_star {
            let middle = items.drain(before..items.len() - after).collect();
            items.insert(before, self.heap.add(Object::List(middle)));
        }
        let frame = self.frame();
        frame.slots.extend(items.into_iter().rev());
        frame.at += 1;
        Ok(())
    }

    pub(super) fn iterator(&mut self, iterable: Value) -> Step<Value> {
        match (known(&iterable)?, self.heap.object(&iterable)) {
            (Value::Tuple(_) | Value::Range(_) | Value::Str(_), _) | (_, Some(Object::List(_))) => {
                Ok(self.heap.add(Object::Cursor(iterable, 0)))
            }
            (_, Some(Object::Cursor(..) | Object::Generator(_))) => Ok(iterable),
            _ => Err(self.instead("_iterator", vec![iterable])),
        }
    }

    pub(super) fn next(&mut self, slot: Slot, exhausted: Label) -> Step<()> {
        let iterator = self.object_in(slot);
        let (source, position) = match self.heap.get(iterator) {
            Object::Cursor(source, position) => (source, *position),
            Object::Generator(Generator::Waiting(_)) => return self.wake(iterator),
            Object::Generator(Generator::Finished) => return self.jump(exhausted),
            Object::Generator(Generator::Running) => {
                return Err(error_saying("ValueError", "generator already executing"));
            }
            _ => return Err(Signal::Refuse(unsupported("using an iterator after it has raised"))),
        };
        let item = match source {
            Value::Range(range) => {
                (position < range.count()).then(|| (Value::Int(range.at(position)), 1))
            }
            Value::Str(text) => text[position as usize..].chars().next().map(|letter| {
                (Value::text(letter.encode_utf8(&mut [0; 4])), letter.len_utf8() as u64)
            }),
            _ => self
                .items(source)
                .and_then(|it| it.get(position as usize))
                .map(|it| (it.clone(), 1)),
        };
        let Some((item, width)) = item else {
            *self.heap.get_mut(iterator) = Object::Cursor(Value::None, 0);
            return self.jump(exhausted);
        };
        if let Object::Cursor(_, position) = self.heap.get_mut(iterator) {
            *position += width;
        }
        self.answer(item);
        Ok(())
    }
}
