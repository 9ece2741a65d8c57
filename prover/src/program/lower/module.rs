//! Whole modules: those of the library, and then the user's file with one side.

use super::Lowerer;
use super::variable::Variable;
use crate::program::code::{CodeId, Kind, Line, Module, Op, Program};
use crate::program::library::Library;
use crate::program::names::Names;
use crate::program::source::Text;
use crate::program::value::Value;
use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{Expr, Stmt};

/// What one side runs.
pub struct Side<'a> {
    pub file: &'a Text<'a>,
    pub whole: &'a [Stmt],
    /// The statements of the top level that are not skipped.
    pub statements: Vec<&'a Stmt>,
    /// Without an expression, the file is run as a script.
    pub expression: Option<(&'a Text<'a>, &'a Expr)>,
    /// The value of `__name__`.
    pub module_name: &'a str,
}

/// The program of a side, and the code with which it starts once the library has run.
pub fn lower(library: &Library, side: &Side) -> (Program, CodeId) {
    let mut program = Program::default();
    for (name, text, statements) in library.modules() {
        let names = Names::of(statements);
        let mut lowerer = Lowerer::new(&mut program, text, &names);
        for name in &names.bound {
            lowerer.global(name);
        }
        lowerer.statements(statements);
        lowerer.return_none();
        let (body, globals) = (lowerer.close().0, lowerer.globals);
        program.modules.push(Module { name, globals, body });
    }
    let mut names = Names::of(side.statements.iter().copied());
    if let Some((_, expression)) = side.expression {
        names.visit_expr(expression);
    }
    let main = Lowerer::new(&mut program, side.file, &names).main(side);
    (program, main)
}

impl<'a, 'p> Lowerer<'a, 'p> {
    fn new(program: &'p mut Program, text: &'a Text<'a>, module: &'p Names<'a>) -> Self {
        let (line, units, globals) = (text.line(0.into()), Vec::new(), Default::default());
        let mut lowerer = Lowerer { program, text, line, units, globals, module, whole: &[] };
        lowerer.open("<module>", Kind::Module);
        lowerer
    }

    fn main(mut self, side: &Side<'a>) -> CodeId {
        self.whole = side.whole;
        self.declare_module();
        self.constant(Value::text(side.module_name));
        self.store("__name__");
        if let Some((_, expression)) = side.expression {
            self.provide_random(expression);
        } else {
            self.begin_side();
        }
        for statement in &side.statements {
            self.note_statement_start();
            self.statement(statement);
        }
        self.note_statement_start();
        self.line = Line::Side;
        if let Some((text, expression)) = side.expression {
            self.text = text;
            self.begin_side();
            self.expression(expression);
        } else {
            self.constant(Value::None);
        }
        self.call_builtin("_finish", 1);
        self.emit(Op::Return);
        self.close().0
    }

    fn note_statement_start(&mut self) {
        let start = self.unit().code.instructions.len();
        self.program.statement_starts.push(start);
    }

    fn begin_side(&mut self) {
        self.call_builtin("_begin", 0);
        self.emit(Op::Pop);
        self.emit(Op::Imported);
    }

    /// A variable that no nested scope uses becomes a slot, whose liveness is known line by line.
    fn declare_module(&mut self) {
        let names = self.module;
        let mut all: Vec<&'a str> = names.bound.iter().copied().collect();
        all.extend(names.free().chain(names.global_within.iter().copied()));
        let has_star = names.bound.contains("*");
        all.sort_unstable();
        all.dedup();
        for name in all {
            let is_shared = names.captured.contains(name) || names.global_within.contains(name);
            let is_bound = names.bound.contains(name) || names.global_within.contains(name);
            if !is_bound && !has_star {
                continue;
            }
            if is_shared || has_star {
                self.global(name);
            } else {
                let slot = self.unit().slot(Some(name));
                self.unit().variables.insert(name, Variable::Local(slot));
            }
            if self.load_builtin(name) {
                self.store(name);
            } else if !is_bound {
                self.constant(Value::unsupported(&format!("`{name}`, from `import *`,")));
                self.store(name);
            }
        }
        self.global("__name__");
    }

    /// After `from random import random`, a side's `random.choice` can only mean the module.
    pub(super) fn prefer_random_module(&mut self, owner: &Expr) {
        if self.line == Line::Side && owner.as_name_expr().is_some_and(|it| it.id == "random") {
            self.constant(self.module_named("random"));
            self.call_builtin("_module_if_function", 2);
        }
    }

    /// A side may use `random` even if the file does not bind that name.
    fn provide_random(&mut self, expression: &Expr) {
        let mut names = Names::default();
        names.visit_expr(expression);
        if names.free().any(|name| name == "random") {
            self.constant(self.module_named("random"));
            self.store("random");
        }
    }
}
