//! The instructions that Python is lowered to.
//!
//! The operand stack is empty between statements: iterators, caught exceptions and pending results
//! live in nameless slots. So a handler needs no stack depth, and liveness covers them all.

mod liveness;

pub use liveness::{COUNTER_LENGTH, Need};

use super::machine::Native;
use super::value::{ObjectId, Value};
use indexmap::IndexSet;
use liveness::Liveness;
use ruff_python_ast::{CmpOp, Operator};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// A variable of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(pub usize);

/// The place of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CodeId(pub usize);

/// The name of an attribute or a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

/// Where an instruction comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Line {
    Library,
    /// The expression of a side.
    Side,
    /// A line of the file, counted from 1.
    File(u32),
}

/// An operator with two operands that gives a value.
#[derive(Clone, Copy, Debug)]
pub struct Arithmetic {
    pub operator: Operator,
    pub in_place: bool,
}

#[derive(Clone, Debug)]
pub enum Op {
    Const(Value),
    Load(Slot),
    /// The load of `x += constant`, which the constant, the operator and the store follow.
    LoadCounter(Slot),
    /// In the body of a class: loads the slot and jumps, unless it is unbound.
    LoadIfBound(Slot, Label),
    Store(Slot),
    /// Replaces the content of the slot by a cell that holds it.
    MakeCell(Slot),
    LoadCell(Slot),
    StoreCell(Slot),
    LoadGlobal(ObjectId),
    /// As [`Op::LoadCounter`].
    LoadGlobalCounter(ObjectId),
    StoreGlobal(ObjectId),
    LoadAttribute(Name),
    /// Takes the value and, above it, the object.
    StoreAttribute(Name),
    Pop,
    /// Copies the operand that has this many above it.
    Copy(usize),
    /// Moves the top operand below this many others.
    Sink(usize),
    Arithmetic(Arithmetic),
    Compare(CmpOp),
    Apply(Native),
    MakeTuple(usize),
    MakeList(usize),
    /// Leaves the items for the targets before the star, for it, and after it; the first on top.
    Unpack {
        before: usize,
        after_star: Option<usize>,
    },
    Jump(Label),
    JumpIf(bool, Label),
    /// Replaces an iterable by its iterator.
    Iterate,
    /// Pushes the next item of the iterator in the slot, or jumps.
    Next(Slot, Label),
    /// The last of the arguments have these names.
    Call(usize, Rc<[Name]>),
    /// Takes a function, a list of arguments and a dictionary of named ones.
    CallSpread,
    /// A call with one argument, whose result is the first argument of the call below it.
    CallNested,
    /// Takes this many defaults, and above them the cells that the code captures.
    MakeFunction(CodeId, usize),
    /// In the body of a class: makes it from the tuple of its bases and the named slots.
    MakeClass,
    Return,
    Yield,
    Raise,
    /// The top level of the file has run, and the side begins.
    Imported,
    Refuse(Rc<str>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Module,
    Class,
    Function,
    Generator,
}

/// The parameters, which take the first slots in this order: named, `*rest`, `**options`.
#[derive(Default)]
pub struct Signature {
    pub names: Vec<Name>,
    pub positional_only: usize,
    pub positional: usize,
    pub has_rest: bool,
    pub has_options: bool,
}

pub struct Instruction {
    pub op: Op,
    pub line: Line,
    /// Where an exception goes.
    pub handler: Option<Label>,
}

#[derive(Default)]
pub struct Code {
    pub name: Rc<str>,
    pub kind: Kind,
    pub in_library: bool,
    /// Whether it stands for a function written in C, which does not become a method of a class.
    pub is_builtin: bool,
    pub signature: Signature,
    /// The name of each slot; those of the compiler have none.
    pub slots: Vec<Option<Rc<str>>>,
    /// The slots that receive the cells of enclosing functions.
    pub captures: Vec<Slot>,
    pub instructions: Vec<Instruction>,
    /// Whether some `return` gives anything but `None`.
    pub returns_value: bool,
    liveness: OnceCell<Liveness>,
}

impl Code {
    /// What a frame that stands at the instruction `at` needs of a slot.
    pub fn need(&self, at: usize, slot: Slot) -> Need {
        self.liveness.get_or_init(|| Liveness::of(self)).need(at, slot)
    }

    /// Whether this is a function of the user's file, which alone can recurse without bound.
    pub fn is_user_function(&self) -> bool {
        self.kind == Kind::Function && !self.in_library
    }
}

pub struct Module {
    pub name: &'static str,
    pub globals: FxHashMap<Rc<str>, ObjectId>,
    pub body: CodeId,
}

/// A global variable. Its cell is the object with the same number.
pub struct Global {
    pub name: Rc<str>,
    pub in_library: bool,
    /// What the user's code needs of it.
    pub need: Need,
}

/// The library and one side.
#[derive(Default)]
pub struct Program {
    pub codes: Vec<Code>,
    /// The library's modules, in the order in which they run. The first is `builtins`.
    pub modules: Vec<Module>,
    pub globals: Vec<Global>,
    /// In the main code, the first instruction of each top-level statement, and the one after them.
    pub statement_starts: Vec<usize>,
    names: RefCell<IndexSet<Rc<str>, FxBuildHasher>>,
}

impl Program {
    pub fn code(&self, id: CodeId) -> &Code {
        &self.codes[id.0]
    }

    pub fn name(&self, text: &str) -> Name {
        let mut names = self.names.borrow_mut();
        let index = names.get_index_of(text).unwrap_or_else(|| names.insert_full(text.into()).0);
        Name(index as u32)
    }

    pub fn spelling(&self, name: Name) -> Rc<str> {
        self.names.borrow()[name.0 as usize].clone()
    }
}
