//! Calls, returns, and the frames of generators.

use super::heap::{Function, Generator, Object, TableKind};
use super::table::Table;
use super::{Completion, Delivery, Frame, Machine, Pause, Signal, Step, error, known};
use crate::program::code::{Code, Kind, Name, Op};
use crate::program::value::{ObjectId, Value, unsupported};

/// Frames that are pushed with no draw or event between them.
const MAX_FRAMES: usize = 100_000;

impl Machine<'_> {
    /// Leaves the work to a function of the library.
    pub(super) fn instead(&self, function: &str, arguments: Vec<Value>) -> Signal {
        Signal::Instead(self.builtin(function).clone(), arguments)
    }

    /// Calls with `arguments`, of which the last have `names`.
    pub(super) fn call(
        &mut self,
        callee: Value,
        mut arguments: Vec<Value>,
        names: &[Name],
        delivery: Delivery,
    ) -> Step<()> {
        let (function, first) = match (known(&callee)?, self.heap.object(&callee)) {
            (Value::Method(method), _) => (method[0].clone(), Some(method[1].clone())),
            (Value::Native(native), _) if names.is_empty() && arguments.len() == native.arity() => {
                let result = native.apply(self, &arguments)?;
                self.answer(result);
                return Ok(());
            }
            (Value::Native(native), _) => return Err(wrong_arguments(native.name())),
            (_, Some(Object::Function(_))) => {
                return self.enter(&callee, arguments, names, delivery);
            }
            (_, Some(Object::Class(class))) => match self.converter(class) {
                Some(converter) => (converter.clone(), None),
                None => (self.builtin("_construct").clone(), Some(callee)),
            },
            _ => (self.builtin("_call_object").clone(), Some(callee)),
        };
        arguments.splice(..0, first);
        self.call(function, arguments, names, delivery)
    }

    /// Calls the operand below the top `count` with those.
    pub(super) fn call_operands(&mut self, count: usize, names: &[Name]) -> Step<()> {
        /// Room for the callee's variables and operands, since this becomes its frame.
        const USUAL_SLOTS: usize = 14;
        let slots = &mut self.frame().slots;
        let first = slots.len() - count;
        if let Value::Native(native) = slots[first - 1]
            && names.is_empty()
            && count == native.arity()
            && count == 1
        {
            let (argument, _) = (self.pop(), self.pop());
            let result = native.apply(self, &[argument])?;
            self.answer(result);
            return Ok(());
        }
        let mut arguments = Vec::with_capacity(USUAL_SLOTS);
        arguments.extend(slots.drain(first..));
        let callee = self.pop();
        self.call(callee, arguments, names, Delivery::Result)
    }

    pub(super) fn call_spread(&mut self) -> Step<()> {
        let options = self.pop();
        if !matches!(self.heap.object(&options), Some(Object::Table(TableKind::Dict, _))) {
            return self.convert_operand("_as_dict", vec![options]);
        }
        let (positional, callee) = (self.pop(), self.pop());
        let mut arguments: Vec<Value> = self.items(&positional).unwrap_or_default().into();
        let mut names = Vec::new();
        for (name, value) in &self.table(&options)?.entries {
            let Value::Str(name) = name else { return Err(error("TypeError")) };
            names.push(self.program.name(name));
            arguments.push(value.clone());
        }
        self.call(callee, arguments, &names, Delivery::Result)
    }

    /// In `random.choice(list(a_set))` the order is of no account, so any one will do.
    pub(super) fn call_nested(&mut self) -> Step<()> {
        let (argument, callee) = (self.pop(), self.pop());
        let outer = match self.frame().slots.last().cloned() {
            Some(Value::Method(method)) => method[0].clone(),
            other => other.unwrap_or_default(),
        };
        if let Some(Object::Function(outer)) = self.heap.object(&outer)
            && let Some(Object::Table(TableKind::Set | TableKind::FrozenSet, _)) =
                self.heap.object(&argument)
            && let code = self.program.code(outer.code)
            && code.in_library
            && matches!(&*code.name, "choice" | "sample")
            && (callee == *self.builtin("list") || callee == *self.builtin("tuple"))
        {
            let members = self.keys(&argument)?;
            self.answer(members);
            return Ok(());
        }
        self.call(callee, vec![argument], &[], Delivery::Result)
    }

    fn enter(
        &mut self,
        callee: &Value,
        arguments: Vec<Value>,
        names: &[Name],
        delivery: Delivery,
    ) -> Step<()> {
        let Some(Object::Function(function)) = self.heap.object(callee) else { unreachable!() };
        let (id, code) = (function.code, self.program.code(function.code));
        let Some(Bound { mut slots, options }) = bind(code, function, arguments, names) else {
            return Err(if code.in_library {
                wrong_arguments(&code.name)
            } else {
                error("TypeError")
            });
        };
        if code.signature.has_options {
            let entries = options
                .into_iter()
                .map(|(it, value)| (Value::Str(self.program.spelling(it)), value));
            let table = Object::Table(TableKind::Dict, Table::new(entries.collect()));
            let slot = code.signature.names.len() + usize::from(code.signature.has_rest);
            slots[slot] = self.heap.add(table);
        }
        let mut frame = Frame { code: id, at: 0, slots, delivery };
        if code.kind == Kind::Generator {
            let generator = self.heap.add(Object::Generator(Generator::Waiting(frame)));
            self.deliver(generator, delivery);
            return Ok(());
        }
        if let Some(inherited) = code.is_user_function().then(|| self.tail_delivery()).flatten() {
            frame.delivery = if code.returns_value { inherited } else { Delivery::Result };
            self.frames.pop();
        }
        if self.frames.len() >= MAX_FRAMES {
            return Err(Signal::Refuse(format!(
                "this recursion goes {MAX_FRAMES} calls deep without a draw or an event; \
                 bound it, or write it as a loop"
            )));
        }
        self.frames.push(frame);
        self.look_at_clock()
    }

    /// If the caller does nothing more than return, what becomes of the callee's result.
    fn tail_delivery(&self) -> Option<Delivery> {
        let frame = self.frames.last()?;
        let code = self.code(frame);
        let call = &code.instructions[frame.at];
        let is_call = matches!(call.op, Op::Call(..) | Op::CallSpread);
        if !is_call || call.handler.is_some() || !code.is_user_function() {
            return None;
        }
        let mut at = frame.at;
        let mut next = || {
            at += 1;
            while let Some(Op::Jump(target)) = code.instructions.get(at).map(|it| &it.op) {
                at = Some(target.0).filter(|&target| target > at)?;
            }
            code.instructions.get(at).map(|it| &it.op)
        };
        match (next()?, next(), next()) {
            (Op::Return, ..) => Some(frame.delivery),
            (Op::Store(kept), Some(Op::Load(given)), Some(Op::Return)) if kept == given => {
                Some(frame.delivery)
            }
            (Op::Pop, Some(Op::Const(Value::None)), Some(Op::Return)) => Some(Delivery::None),
            _ => None,
        }
    }

    pub(super) fn leave(&mut self) -> Step<()> {
        let result = self.pop();
        let frame = self.frames.last().expect("a frame is running");
        let (code, delivery) = (self.code(frame), frame.delivery);
        if code.is_user_function() {
            self.last_exit = Some(code.instructions[frame.at].line);
        }
        let result = if delivery == Delivery::None { Value::None } else { result };
        if code.kind == Kind::Module && !code.in_library {
            return Err(Signal::Pause(Pause::Ended(Completion::Returned(result))));
        }
        self.frames.pop();
        if self.frames.is_empty() {
            return Err(Signal::Pause(Pause::Ended(Completion::Returned(result))));
        }
        self.deliver(result, delivery);
        Ok(())
    }

    fn deliver(&mut self, result: Value, delivery: Delivery) {
        match delivery {
            Delivery::Result | Delivery::None => self.answer(result),
            Delivery::Operand => self.push(result),
            // The consumer's instruction runs again, and finds the end.
            Delivery::Item(generator) => {
                *self.heap.get_mut(generator) = Object::Generator(Generator::Finished);
            }
        }
    }

    pub(super) fn wake(&mut self, generator: ObjectId) -> Step<()> {
        let running = Object::Generator(Generator::Running);
        if let Object::Generator(Generator::Waiting(frame)) =
            std::mem::replace(self.heap.get_mut(generator), running)
        {
            self.frames.push(Frame { delivery: Delivery::Item(generator), ..frame });
        }
        Ok(())
    }

    /// Puts the running generator away, and pushes its item for the consumer.
    pub(super) fn suspend(&mut self) {
        let item = self.pop();
        let frame = self.frames.pop().expect("a frame is running");
        if let Delivery::Item(generator) = frame.delivery {
            let frame = Frame { at: frame.at + 1, delivery: Delivery::Result, ..frame };
            *self.heap.get_mut(generator) = Object::Generator(Generator::Waiting(frame));
        }
        self.push(item);
    }
}

/// CPython's function may take more than the library's, so this is no `TypeError`.
fn wrong_arguments(function: &str) -> Signal {
    let function = function.trim_start_matches("_make_").trim_start_matches('_');
    Signal::Refuse(unsupported(&format!("calling `{function}` with these arguments")))
}

struct Bound {
    slots: Vec<Value>,
    /// The named arguments for `**options`.
    options: Vec<(Name, Value)>,
}

/// The first slots of a call, unless the arguments do not fit.
fn bind(code: &Code, function: &Function, mut slots: Vec<Value>, names: &[Name]) -> Option<Bound> {
    let signature = &code.signature;
    let given = slots.len() - names.len();
    let named = slots.split_off(given);
    if given > signature.positional && !signature.has_rest {
        return None;
    }
    let rest = slots.split_off(given.min(signature.positional));
    slots.resize(code.slots.len(), Value::Unbound);
    if signature.has_rest {
        slots[signature.names.len()] = Value::Tuple(rest.into());
    }
    let mut options = Vec::new();
    for (&name, value) in names.iter().zip(named) {
        let mut places = signature.positional_only..signature.names.len();
        match places.find(|&at| signature.names[at] == name) {
            Some(at) if at >= given.min(signature.positional) => slots[at] = value,
            None if signature.has_options => options.push((name, value)),
            _ => return None,
        }
    }
    let first_default = signature.names.len() - function.defaults.len();
    for (at, slot) in slots.iter_mut().enumerate().take(signature.names.len()) {
        if matches!(slot, Value::Unbound) {
            let default = &function.defaults[at.checked_sub(first_default)?];
            *slot = Some(default).filter(|it| **it != Value::Unbound)?.clone();
        }
    }
    code.captures.iter().zip(&function.cells).for_each(|(slot, cell)| slots[slot.0] = cell.clone());
    Some(Bound { slots, options })
}
