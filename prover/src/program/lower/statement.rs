//! Simple statements, and assignment to every kind of target.

use super::Lowerer;
use super::variable::Variable;
use crate::program::code::{Arithmetic, Kind, Need, Op};
use crate::program::names::is_count;
use crate::program::value::Value;
use ruff_python_ast::{self as ast, Expr, Operator, Stmt};
use ruff_text_size::Ranged;

/// `finally` is copied to every exit, so nested ones could grow without measure.
const MAX_INSTRUCTIONS: usize = 1 << 20;

/// The attributes that CPython does more with than to store them.
const STRUCTURAL: [&str; 6] =
    ["__class__", "__dict__", "__bases__", "__defaults__", "__kwdefaults__", "__code__"];

impl<'a> Lowerer<'a, '_> {
    pub(super) fn statements(&mut self, statements: &'a [Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    pub(super) fn statement(&mut self, statement: &'a Stmt) {
        self.at(statement, |this| match statement {
            _ if this.unit().code.instructions.len() > MAX_INSTRUCTIONS => {
                this.refuse("this function is too long to compile; split it");
            }
            Stmt::Expr(it) if it.value.is_literal_expr() => {}
            Stmt::Expr(it) => {
                this.expression(&it.value);
                this.emit(Op::Pop);
            }
            Stmt::Assign(it) if let Some((name, sum)) = as_update(it) => {
                this.load_for_update(name, sum.op, &sum.right);
                this.expression(&sum.right);
                this.emit(Op::Arithmetic(Arithmetic { operator: sum.op, in_place: false }));
                this.store(name);
            }
            Stmt::Assign(it) => {
                this.expression(&it.value);
                for (index, target) in it.targets.iter().enumerate() {
                    if index + 1 < it.targets.len() {
                        this.emit(Op::Copy(0));
                    }
                    this.assign(target);
                }
            }
            Stmt::AnnAssign(it) => this.annotated(it),
            Stmt::AugAssign(it) => this.update(it),
            Stmt::Delete(it) => it.targets.iter().for_each(|target| this.delete(target)),
            Stmt::FunctionDef(it) => this.define_function(it),
            Stmt::ClassDef(it) => this.define_class(it),
            Stmt::Return(it) => this.leave_function(it.value.as_deref()),
            Stmt::If(it) => this.conditional(it),
            Stmt::While(it) => this.while_loop(it),
            Stmt::For(it) => this.for_loop(it),
            Stmt::Break(_) | Stmt::Continue(_) => this.leave_round(statement.is_break_stmt()),
            Stmt::Try(it) => this.attempt(it),
            Stmt::Raise(it) => this.raise(it),
            Stmt::Assert(it) => this.assert(it),
            Stmt::Match(it) => this.select(it),
            Stmt::Import(it) => this.import(it),
            Stmt::ImportFrom(it) => this.import_from(it),
            Stmt::Global(_) | Stmt::Nonlocal(_) | Stmt::Pass(_) => {}
            Stmt::With(_) => this.refuse("`with` is not supported; write `try` and `finally`"),
            Stmt::TypeAlias(_) | Stmt::IpyEscapeCommand(_) => this.unsupported("this statement"),
        });
    }

    /// Assigns the top operand.
    pub(super) fn assign(&mut self, target: &'a Expr) {
        match target {
            Expr::Name(name) => self.store(&name.id),
            Expr::Attribute(it) if STRUCTURAL.contains(&it.attr.as_str()) => {
                self.unsupported(&format!("assignment to `{}`", it.attr));
            }
            Expr::Attribute(it) => {
                self.expression(&it.value);
                self.emit(Op::StoreAttribute(self.attribute(&it.attr)));
                self.emit(Op::Pop);
            }
            Expr::Subscript(it) => {
                self.expression(&it.value);
                self.expression(&it.slice);
                self.store_item();
            }
            Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
                let star = elts.iter().position(Expr::is_starred_expr);
                let after_star = star.map(|star| elts.len() - star - 1);
                self.emit(Op::Unpack { before: star.unwrap_or(elts.len()), after_star });
                elts.iter().for_each(|element| self.assign(element));
            }
            Expr::Starred(it) => self.assign(&it.value),
            _ => self.unsupported("assignment to this target"),
        }
    }

    /// Takes a value, a container and a key.
    pub(super) fn store_item(&mut self) {
        self.apply("_store_item");
        self.emit(Op::Pop);
    }

    fn annotated(&mut self, statement: &'a ast::StmtAnnAssign) {
        if let (Expr::Name(name), Kind::Class) = (&*statement.target, self.unit().code.kind) {
            let annotation = self.text.slice(statement.annotation.range());
            let pair = [Value::text(&self.mangled(&name.id)), Value::text(annotation)];
            self.unit().annotations.push(Value::Tuple(pair.into()));
        }
        if let Some(value) = &statement.value {
            self.expression(value);
            self.assign(&statement.target);
        }
    }

    fn update(&mut self, statement: &'a ast::StmtAugAssign) {
        let operate = |this: &mut Self| {
            this.expression(&statement.value);
            this.emit(Op::Arithmetic(Arithmetic { operator: statement.op, in_place: true }));
        };
        match &*statement.target {
            Expr::Name(name) => {
                self.load_for_update(&name.id, statement.op, &statement.value);
                operate(self);
                self.store(&name.id);
            }
            Expr::Attribute(it) => {
                self.expression(&it.value);
                self.emit(Op::Copy(0));
                self.emit(Op::LoadAttribute(self.attribute(&it.attr)));
                operate(self);
                self.emit(Op::Sink(1));
                self.emit(Op::StoreAttribute(self.attribute(&it.attr)));
                self.emit(Op::Pop);
            }
            Expr::Subscript(it) => {
                self.expression(&it.value);
                self.expression(&it.slice);
                self.emit(Op::Copy(1));
                self.emit(Op::Copy(1));
                self.apply("_item");
                operate(self);
                self.emit(Op::Sink(2));
                self.store_item();
            }
            _ => self.unsupported("assignment to this target"),
        }
    }

    /// Counting is no reason to remember a variable, so `tries += 1` has a load of its own.
    fn load_for_update(&mut self, name: &'a str, operator: Operator, step: &Expr) {
        let counts = is_count(operator, step) && self.unit().code.kind != Kind::Class;
        match (self.resolve(name), self.globals.get(name)) {
            (Variable::Local(slot), _) if counts => self.emit(Op::LoadCounter(slot)),
            (Variable::Global, Some(&cell)) if counts => {
                let cell = self.needed(cell, Need::Shape);
                self.emit(Op::LoadGlobalCounter(cell));
            }
            _ => self.load(name),
        }
    }

    fn delete(&mut self, target: &'a Expr) {
        match target {
            Expr::Name(name) => {
                self.load(&name.id);
                self.unbind(&name.id);
            }
            Expr::Attribute(it) => {
                self.expression(&it.value);
                self.constant(Value::text(&self.mangled(&it.attr)));
                self.call_builtin("delattr", 2);
            }
            Expr::Subscript(it) => {
                self.expression(&it.value);
                self.expression(&it.slice);
                self.apply("_delete_item");
            }
            Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
                return elts.iter().for_each(|element| self.delete(element));
            }
            _ => return self.unsupported("`del` of this target"),
        }
        self.emit(Op::Pop);
    }

    fn raise(&mut self, statement: &'a ast::StmtRaise) {
        if let Some(exception) = &statement.exc {
            self.expression(exception);
            statement.cause.iter().for_each(|cause| self.expression(cause));
            self.call_builtin("_exception", 1 + usize::from(statement.cause.is_some()));
        } else if let Some(caught) = self.unit().caught {
            self.emit(Op::Load(caught));
        } else {
            self.refuse("a bare `raise` outside `except` is not supported; name the exception");
        }
        self.emit(Op::Raise);
    }

    fn assert(&mut self, statement: &'a ast::StmtAssert) {
        let holds = self.label();
        self.branch(&statement.test, true, holds);
        statement.msg.iter().for_each(|message| self.expression(message));
        self.call_builtin("AssertionError", usize::from(statement.msg.is_some()));
        self.emit(Op::Raise);
        self.place(holds);
    }
}

/// The variable and the operation of `x = x + 1` and its like.
fn as_update(statement: &ast::StmtAssign) -> Option<(&str, &ast::ExprBinOp)> {
    let ([Expr::Name(target)], Expr::BinOp(sum)) = (&statement.targets[..], &*statement.value)
    else {
        return None;
    };
    let is_own = sum.left.as_name_expr().is_some_and(|left| left.id == target.id);
    (is_own && sum.right.is_number_literal_expr()).then_some((&target.id, sum))
}
