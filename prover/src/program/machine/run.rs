//! The loop over instructions, and exceptions.

use super::heap::{Attributes, Function, Generator, Instance, Object};
use super::{Completion, Delivery, Machine, Native, Pause, Refusal, Signal, Step, error};
use crate::program::code::{COUNTER_LENGTH, Kind, Label, Need, Op, Slot};
use crate::program::value::{ObjectId, Value, unsupported};

impl Machine<'_> {
    /// Runs to the next pause.
    pub fn run(&mut self) -> Result<Pause, Refusal> {
        loop {
            if let Some(pause) = self.step()? {
                return Ok(pause);
            }
        }
    }

    /// Runs one instruction.
    #[inline]
    pub fn step(&mut self) -> Result<Option<Pause>, Refusal> {
        let frame = self.frames.last().expect("a frame is running");
        self.charge(1);
        match self.execute(&self.code(frame).instructions[frame.at].op) {
            Ok(()) => Ok(None),
            Err(signal) => self.obey(signal),
        }
    }

    /// Gives the frame on top the end of the function that it called.
    pub fn resume(&mut self, completion: Completion) -> Result<Option<Pause>, Refusal> {
        match completion {
            Completion::Returned(value) => self.answer(value),
            Completion::Raised(exception) => return self.unwind(exception),
        }
        Ok(None)
    }

    fn obey(&mut self, signal: Signal) -> Result<Option<Pause>, Refusal> {
        match signal {
            Signal::Raise(exception) => self.unwind(exception),
            Signal::Error(class, argument) => {
                let arguments = (self.program.name("args"), Value::Tuple([argument].into()));
                let (class, attributes) = (self.builtin_class(class), Attributes(vec![arguments]));
                let instance = Instance { class, raw: Value::Unbound, attributes };
                let exception = self.heap.add(Object::Instance(instance));
                self.last_exit = Some(self.line());
                self.unwind(exception)
            }
            Signal::Instead(callee, arguments) => {
                let called = self.call(callee, arguments, &[], Delivery::Result);
                called.map_or_else(|signal| self.obey(signal), |()| Ok(None))
            }
            Signal::Ask(..) if self.is_sorting() => Err(self.refusal(
                "a comparison in this sort draws or prints, so the result depends on the version \
                 of Python; sort by keys that are decided, or by fresh `random.random()` keys",
            )),
            Signal::Ask(request, operand) => {
                self.push(operand);
                Ok(Some(Pause::Asks(request)))
            }
            Signal::Pause(pause) => Ok(Some(pause)),
            Signal::Refuse(message) => Err(self.refusal(message)),
            Signal::Slow => unreachable!("each operation calls its own slow form"),
        }
    }

    fn unwind(&mut self, exception: Value) -> Result<Option<Pause>, Refusal> {
        while let Some(frame) = self.frames.last_mut() {
            let code = self.program.code(frame.code);
            if let Some(handler) = code.instructions[frame.at].handler {
                frame.slots.truncate(code.slots.len());
                frame.slots.push(exception);
                frame.at = handler.0;
                return Ok(None);
            }
            if let Delivery::Item(generator) = frame.delivery {
                if self.is_instance(&exception, self.builtin_class("StopIteration")) {
                    return Err(self.refusal(unsupported("`StopIteration` within an iterator")));
                }
                let state = if code.in_library { Generator::Broken } else { Generator::Finished };
                *self.heap.get_mut(generator) = Object::Generator(state);
            }
            if code.kind == Kind::Module {
                self.frames.truncate(1);
                return Ok(Some(Pause::Ended(Completion::Raised(exception))));
            }
            self.frames.pop();
        }
        Ok(Some(Pause::Ended(Completion::Raised(exception))))
    }

    #[inline]
    fn execute(&mut self, op: &Op) -> Step<()> {
        match *op {
            Op::Const(ref value) => self.push(value.clone()),
            Op::Load(slot) | Op::LoadCounter(slot) => {
                let value = self.frame().slots[slot.0].clone();
                self.load(value, Some(slot))?;
            }
            Op::LoadIfBound(slot, target) => {
                let value = self.frame().slots[slot.0].clone();
                if value != Value::Unbound {
                    self.push(value);
                    return self.jump(target);
                }
            }
            Op::Store(slot) => self.frame().slots[slot.0] = self.pop(),
            Op::MakeCell(slot) => {
                let content = std::mem::take(&mut self.frame().slots[slot.0]);
                self.frame().slots[slot.0] = self.heap.add(Object::Cell(content));
            }
            Op::LoadCell(slot) => {
                let cell = self.object_in(slot);
                self.load(self.heap.cell(cell).clone(), Some(slot))?;
            }
            Op::StoreCell(slot) => {
                let cell = self.object_in(slot);
                *self.heap.get_mut(cell) = Object::Cell(self.pop());
            }
            Op::LoadGlobalCounter(cell) if self.is_idle_counter(cell) => {
                self.frame().at += COUNTER_LENGTH - 1;
            }
            Op::LoadGlobal(cell) | Op::LoadGlobalCounter(cell) => {
                self.load(self.heap.cell(cell).clone(), None)?;
            }
            Op::StoreGlobal(cell) => {
                let value = self.pop();
                if self.program.globals[cell.index()].need != Need::Nothing {
                    *self.heap.get_mut(cell) = Object::Cell(value);
                }
            }
            Op::LoadAttribute(name) => {
                let owner = self.pop();
                let value = self.attribute(&owner, name)?;
                self.push(value);
            }
            Op::StoreAttribute(name) => {
                let (owner, value) = (self.pop(), self.pop());
                self.set_attribute(&owner, name, value)?;
                self.push(Value::None);
            }
            Op::Pop => drop(self.pop()),
            Op::Copy(depth) => {
                let slots = &mut self.frame().slots;
                slots.push(slots[slots.len() - 1 - depth].clone());
            }
            Op::Sink(depth) => {
                let slots = &mut self.frame().slots;
                let lowest = slots.len() - 1 - depth;
                slots[lowest..].rotate_right(1);
            }
            Op::Arithmetic(arithmetic) => {
                let (right, left) = (self.pop(), self.pop());
                let value = self.arithmetic(arithmetic, left, right)?;
                self.push(value);
            }
            Op::Compare(operator) => {
                let (right, left) = (self.pop(), self.pop());
                let holds = self.compare(operator, left, right)?;
                self.push(Value::Bool(holds));
            }
            Op::Apply(native) => {
                let value = match native.arity() {
                    1 => self.apply::<1>(native),
                    2 => self.apply::<2>(native),
                    3 => self.apply::<3>(native),
                    _ => self.apply::<0>(native),
                }?;
                self.push(value);
            }
            Op::MakeTuple(count) => {
                let items = self.take(count);
                self.push(Value::Tuple(items.into()));
            }
            Op::MakeList(count) => {
                let items = self.take(count);
                self.push_list(items);
            }
            Op::Unpack { before, after_star } => return self.unpack(before, after_star),
            Op::Jump(target) => {
                let goes_back = target.0 <= self.frame().at;
                self.jump(target)?;
                return if goes_back { self.look_at_clock() } else { Ok(()) };
            }
            Op::JumpIf(when, target) => {
                let test = self.pop();
                match self.truth(&test) {
                    Ok(truth) if truth == when => return self.jump(target),
                    Ok(_) => {}
                    Err(_) => return self.convert_operand("_truth", vec![test]),
                }
            }
            Op::Iterate => {
                let iterable = self.pop();
                let iterator = self.iterator(iterable)?;
                self.push(iterator);
            }
            Op::Next(slot, exhausted) => return self.next(slot, exhausted),
            Op::Call(count, ref names) => {
                return self.call_operands(count, names);
            }
            Op::CallSpread => return self.call_spread(),
            Op::CallNested => return self.call_nested(),
            Op::MakeFunction(code, defaults) => {
                let cells = self.take(self.program.code(code).captures.len());
                let (defaults, attributes) = (self.take(defaults), Attributes::default());
                let function = Function { code, defaults, cells, attributes };
                let function = self.heap.add(Object::Function(function));
                self.push(function);
            }
            Op::MakeClass => {
                let class = self.class_from_frame()?;
                self.push(class);
            }
            Op::Return => return self.leave(),
            Op::Yield => self.suspend(),
            Op::Raise => return Err(Signal::Raise(self.pop())),
            Op::Imported => {
                self.frame().at += 1;
                return Err(Signal::Pause(Pause::Imported));
            }
            Op::Refuse(ref message) => return Err(Signal::Refuse(message.to_string())),
        }
        self.frame().at += 1;
        Ok(())
    }

    #[inline]
    fn apply<const ARITY: usize>(&mut self, native: Native) -> Step<Value> {
        let mut arguments: [Value; ARITY] = std::array::from_fn(|_| self.pop());
        arguments.reverse();
        native.apply(self, &arguments)
    }

    pub(super) fn look_at_clock(&self) -> Step<()> {
        if self.work() < self.pause_at { Ok(()) } else { Err(Signal::Pause(Pause::Tired)) }
    }

    pub(super) fn jump(&mut self, target: Label) -> Step<()> {
        self.frame().at = target.0;
        Ok(())
    }

    pub(super) fn object_in(&mut self, slot: Slot) -> ObjectId {
        let Value::Object(id) = self.frame().slots[slot.0] else { unreachable!("an object") };
        id
    }

    fn is_idle_counter(&self, cell: ObjectId) -> bool {
        self.program.globals[cell.index()].need == Need::Shape
            && matches!(self.heap.cell(cell), Value::Int(_))
    }

    #[inline]
    fn load(&mut self, value: Value, slot: Option<Slot>) -> Step<()> {
        if matches!(value, Value::Unbound) {
            let code = self.program.code(self.frame().code);
            let is_local =
                code.kind != Kind::Module && slot.is_some_and(|it| !code.captures.contains(&it));
            return Err(error(if is_local { "UnboundLocalError" } else { "NameError" }));
        }
        self.push(value);
        Ok(())
    }

    fn push_list(&mut self, items: Vec<Value>) {
        let list = self.heap.add(Object::List(items));
        self.push(list);
    }

    /// Has the library turn an operand into one that the running instruction can take.
    pub(super) fn convert_operand(&mut self, function: &str, arguments: Vec<Value>) -> Step<()> {
        self.call(self.builtin(function).clone(), arguments, &[], Delivery::Operand)
    }
}
