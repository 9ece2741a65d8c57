//! From the syntax tree to instructions.
//!
//! Lowering never fails: a construct outside the language becomes an instruction that refuses, so
//! code that a side never reaches may hold anything.

mod call;
mod comprehension;
mod control;
mod definition;
mod expression;
mod import;
mod module;
mod pattern;
mod statement;
mod variable;

pub use module::{Side, lower};

use super::code::{Code, CodeId, Instruction, Kind, Label, Line, Op, Program, Slot};
use super::machine::Native;
use super::names::Names;
use super::source::Text;
use super::value::{ObjectId, Value, unsupported};
use control::Block;
use ruff_text_size::Ranged;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use variable::Variable;

/// The code of one scope, while it is written.
#[derive(Default)]
struct Unit<'a> {
    code: Code,
    variables: FxHashMap<&'a str, Variable>,
    /// The variables of the comprehensions that are open, innermost last.
    comprehensions: Vec<FxHashMap<&'a str, Variable>>,
    /// The names of `code.captures`.
    captured: Vec<&'a str>,
    /// In a class, the slot of the cell that will hold it.
    class_cell: Option<Slot>,
    /// In a class, its annotated names and the text of each annotation.
    annotations: Vec<Value>,
    blocks: Vec<Block<'a>>,
    handler: Option<Label>,
    /// The slot of the exception that a bare `raise` raises.
    caught: Option<Slot>,
    /// Until the unit is closed, a label is an index of this table of places.
    places: Vec<usize>,
}

struct Lowerer<'a, 'p> {
    program: &'p mut Program,
    text: &'a Text<'a>,
    line: Line,
    /// The open scopes; the first is the module.
    units: Vec<Unit<'a>>,
    globals: FxHashMap<Rc<str>, ObjectId>,
    /// The names of the module that is lowered.
    module: &'p Names<'a>,
    /// The user's file with what is skipped, for hints.
    whole: &'a [ruff_python_ast::Stmt],
}

impl<'a> Lowerer<'a, '_> {
    fn unit(&mut self) -> &mut Unit<'a> {
        self.units.last_mut().expect("the module is open")
    }

    fn in_library(&self) -> bool {
        self.line == Line::Library
    }

    fn open(&mut self, name: &str, kind: Kind) {
        let mut unit = Unit::default();
        (unit.code.name, unit.code.kind) = (name.into(), kind);
        unit.code.in_library = self.in_library();
        unit.code.is_builtin = self.in_library() && self.units.len() == 1;
        self.units.push(unit);
    }

    /// Ends the innermost scope, and gives the names that it captures.
    fn close(&mut self) -> (CodeId, Vec<&'a str>) {
        let mut unit = self.units.pop().expect("a scope is open");
        let resolve = |label: &mut Label| label.0 = unit.places[label.0];
        for instruction in &mut unit.code.instructions {
            instruction.handler.iter_mut().for_each(resolve);
            if let Op::Jump(to) | Op::JumpIf(_, to) | Op::Next(_, to) | Op::LoadIfBound(_, to) =
                &mut instruction.op
            {
                resolve(to);
            }
        }
        self.program.codes.push(unit.code);
        (CodeId(self.program.codes.len() - 1), unit.captured)
    }

    fn emit(&mut self, op: Op) {
        let line = self.line;
        let unit = self.unit();
        unit.code.instructions.push(Instruction { op, line, handler: unit.handler });
    }

    /// Lowers with the line on which `node` begins.
    fn at(&mut self, node: &impl Ranged, lower: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.line, self.text.line(node.start()));
        lower(self);
        self.line = outer;
    }

    fn label(&mut self) -> Label {
        let places = &mut self.unit().places;
        places.push(0);
        Label(places.len() - 1)
    }

    fn place(&mut self, label: Label) {
        let unit = self.unit();
        unit.places[label.0] = unit.code.instructions.len();
    }

    fn constant(&mut self, value: Value) {
        self.emit(Op::Const(value));
    }

    /// Moves the top operand to a new slot without a name.
    fn set_aside(&mut self) -> Slot {
        let slot = self.unit().slot(None);
        self.emit(Op::Store(slot));
        slot
    }

    fn apply(&mut self, native: &str) {
        self.emit(Op::Apply(Native::named(native).expect("the compiler names a primitive")));
    }

    /// Calls a function of `builtins` on the top operands.
    fn call_builtin(&mut self, name: &str, arguments: usize) {
        let cell = self.builtin(name).expect("the compiler names a function of the library");
        self.emit(Op::LoadGlobal(cell));
        self.emit(Op::Sink(arguments));
        self.emit(Op::Call(arguments, Rc::default()));
    }

    fn refuse(&mut self, message: &str) {
        self.emit(Op::Refuse(message.into()));
    }

    fn unsupported(&mut self, construct: &str) {
        self.refuse(&unsupported(construct));
    }
}

impl Unit<'_> {
    fn slot(&mut self, name: Option<&str>) -> Slot {
        self.code.slots.push(name.map(Rc::from));
        Slot(self.code.slots.len() - 1)
    }
}
