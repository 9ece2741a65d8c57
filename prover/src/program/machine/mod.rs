//! The interpreter. It runs without chance, and pauses at each draw and each event.
//!
//! Only the common cases of an operation are written in Rust. Where one meets an object whose class
//! may have a say, it changes nothing and signals [`Signal::Slow`], and the function `_slow_...` of
//! the library does the work in Python. So no Rust frame is ever live across a pause, and a paused
//! machine is plain data.

mod attribute;
mod call;
mod compare;
mod describe;
mod encode;
mod heap;
mod item;
mod iterate;
mod native;
mod number;
mod rehearse;
mod restore;
mod run;
mod snapshot;
mod table;
mod text;

pub use describe::{Measure, Variable};
pub use encode::Codec;
pub use native::Native;

use super::code::{Code, CodeId, Line, Program};
use super::value::{ObjectId, Unknown, Value};
use heap::{Heap, Mark};
use std::cell::Cell;

/// The items of one list, tuple or string.
pub const MAX_ITEMS: usize = 1 << 22;
/// How deep values may nest.
const MAX_NESTING: usize = 1000;

/// What becomes of the result of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    /// It is the result of the caller's instruction.
    Result,
    /// That result is `None`: a tail call has replaced a frame that would have dropped the value.
    None,
    /// It replaces an operand of the caller's instruction, which runs again.
    Operand,
    /// The frame is that of this generator, and the caller takes the next item.
    Item(ObjectId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub code: CodeId,
    /// The instruction that is running, or that waits for a callee.
    at: usize,
    /// The variables, and above them the operands.
    slots: Vec<Value>,
    delivery: Delivery,
}

/// What a paused machine asks for. Its operand is on top of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Request {
    /// A uniform integer below the operand.
    Below,
    /// An index of the operand, a tuple of weights.
    Weighted,
    /// An integer below the operand, on which the result must not depend: the order of a set.
    AnyBelow,
    Print,
    /// Show the prompt, and give a line.
    Input,
}

/// How a function ended.
pub enum Completion {
    Returned(Value),
    Raised(Value),
}

pub enum Pause {
    Asks(Request),
    /// The lowest frame has ended. Its caller, if any, is on the stack of the model.
    Ended(Completion),
    Imported,
    /// The work has reached `Machine::pause_at`.
    Tired,
}

/// A reason to refuse the program.
pub struct Refusal {
    pub message: String,
    pub line: Line,
}

/// Why an instruction does not simply give a value.
enum Signal {
    Raise(Value),
    /// Raise the builtin exception of this name, with one argument.
    Error(&'static str, Value),
    Slow,
    /// The result is that of this call.
    Instead(Value, Vec<Value>),
    Ask(Request, Value),
    Pause(Pause),
    Refuse(String),
}

type Step<T> = Result<T, Signal>;

/// An error whose wording differs between versions of Python, so that showing it is refused.
fn error(class: &'static str) -> Signal {
    let refusal =
        format!("the message of this {class} depends on the version of Python; leave it out");
    Signal::Error(class, Value::unknown_text(&refusal))
}

fn error_saying(class: &'static str, message: &str) -> Signal {
    Signal::Error(class, Value::text(message))
}

impl From<&Unknown> for Signal {
    fn from(unknown: &Unknown) -> Signal {
        Signal::Refuse(unknown.refusal.to_string())
    }
}

/// Refuses an unknown value.
fn known(value: &Value) -> Step<&Value> {
    match value {
        Value::Unknown(unknown) => Err((&**unknown).into()),
        _ => Ok(value),
    }
}

pub struct Machine<'p> {
    pub program: &'p Program,
    pub frames: Vec<Frame>,
    heap: Heap,
    /// The objects that frames on the stack of the model share with these frames.
    pinned: Vec<ObjectId>,
    /// Instructions so far, with a charge for long operands.
    work: Cell<u64>,
    pub pause_at: u64,
    /// The line of the user's latest `return` or fresh exception, for messages.
    pub last_exit: Option<Line>,
    /// By the depth of its frame, the heap as it was at each `_watch`.
    watches: Vec<Mark>,
    pub warnings: Vec<(Line, String)>,
}

/// A paused machine, to which it can go back for each outcome of a draw.
pub struct Fork {
    frames: Vec<Frame>,
    mark: Mark,
}

impl<'p> Machine<'p> {
    /// A machine in which the library has run, and `main` is about to.
    pub fn new(program: &'p Program, main: CodeId, codec: &mut Codec) -> Machine<'p> {
        let mut machine = Machine {
            program,
            frames: Vec::new(),
            heap: Heap::new(program.globals.len()),
            pinned: Vec::new(),
            work: Cell::new(0),
            pause_at: u64::MAX,
            last_exit: None,
            watches: Vec::new(),
            warnings: Vec::new(),
        };
        for module in &program.modules {
            machine.start(module.body);
            match machine.run() {
                Ok(Pause::Ended(Completion::Returned(_))) => {}
                Ok(Pause::Ended(end)) => {
                    panic!("`{}`: {}", module.name, machine.describe_end(&end))
                }
                Ok(_) => panic!("the library's `{}` does not run to its end", module.name),
                Err(refusal) => panic!("the library's `{}`: {}", module.name, refusal.message),
            }
        }
        assert!(machine.fix_globals(codec).is_ok(), "the library is small");
        machine.start(main);
        machine
    }

    fn start(&mut self, code: CodeId) {
        let slots = vec![Value::Unbound; self.program.code(code).slots.len()];
        self.frames.push(Frame { code, at: 0, slots, delivery: Delivery::Result });
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    pub fn charge(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    pub fn fork(&mut self) -> Fork {
        Fork { frames: self.frames.clone(), mark: self.heap.mark() }
    }

    /// Goes back to the fork, unless a state has been restored since.
    pub fn rewind(&mut self, fork: &Fork) -> bool {
        self.frames.clone_from(&fork.frames);
        self.last_exit = None;
        self.heap.roll_back(fork.mark)
    }

    /// The innermost frame of the user's own code.
    fn user_frame(&self) -> Option<&Frame> {
        self.frames.iter().rfind(|frame| !self.code(frame).in_library)
    }

    /// The line of the user's code that is running.
    pub fn line(&self) -> Line {
        let running = self.user_frame().map(|frame| self.code(frame).instructions[frame.at].line);
        match (running, self.last_exit) {
            (None | Some(Line::Side), Some(line)) if self.is_finishing() => line,
            _ => running.unwrap_or(Line::Side),
        }
    }

    /// Whether the side has its result, which is being shown.
    fn is_finishing(&self) -> bool {
        self.frames.is_empty() || self.is_within("_finish")
    }

    /// Whether a sort is comparing in Python, and watching what that writes.
    pub fn is_sorting(&self) -> bool {
        self.is_within("_sort_slowly")
    }

    fn is_within(&self, function: &str) -> bool {
        let mut codes = self.frames.iter().map(|frame| self.code(frame));
        codes.any(|code| code.in_library && &*code.name == function)
    }

    pub fn refusal(&self, message: impl Into<String>) -> Refusal {
        Refusal { message: message.into(), line: self.line() }
    }

    fn code(&self, frame: &Frame) -> &'p Code {
        self.program.code(frame.code)
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a frame is running")
    }

    #[inline(always)]
    fn push(&mut self, value: Value) {
        self.frame().slots.push(value);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Value {
        self.frame().slots.pop().expect("an operand")
    }

    /// The operand of the request at which the machine has paused.
    pub fn operand(&mut self) -> &Value {
        self.frame().slots.last().expect("an operand")
    }

    pub fn warn(&mut self, line: Line, message: &str) {
        if !self.warnings.iter().any(|known| (known.0, &*known.1) == (line, message)) {
            self.warnings.push((line, message.to_owned()));
        }
    }

    fn take(&mut self, count: usize) -> Vec<Value> {
        let slots = &mut self.frame().slots;
        slots.split_off(slots.len() - count)
    }

    /// Completes the running instruction with its result.
    pub fn answer(&mut self, value: Value) {
        let frame = self.frame();
        frame.slots.push(value);
        frame.at += 1;
    }

    /// A global of `builtins`.
    fn builtin(&self, name: &str) -> &Value {
        let cell = self.program.modules[0].globals.get(name);
        self.heap.cell(*cell.unwrap_or_else(|| panic!("the library has no `{name}`")))
    }

    /// Whether the top level of the file is still running.
    pub fn is_importing(&self) -> bool {
        *self.builtin("_importing") == Value::Bool(true)
    }

    fn watch(&mut self) -> Value {
        let open = self.frames.len();
        self.watches.truncate(open);
        let mark = self.heap.mark();
        self.watches.resize(open + 1, mark);
        Value::None
    }

    /// Whether an object has changed since the running frame called `_watch`.
    fn has_written(&self) -> Value {
        let mark = self.watches.get(self.frames.len());
        Value::Bool(mark.is_some_and(|&mark| !self.heap.written_since(mark).is_empty()))
    }

    /// Charges for a new sequence, and refuses one that is too long.
    fn allow(&self, items: usize) -> Step<()> {
        if items > MAX_ITEMS {
            let message =
                format!("this value has more than {MAX_ITEMS} items; ask about a smaller one");
            return Err(Signal::Refuse(message));
        }
        self.charge(items / 4);
        Ok(())
    }
}
