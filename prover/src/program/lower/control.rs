//! Branches, loops, `try`, and the ways out of them.

use super::Lowerer;
use super::variable::Variable;
use crate::program::code::{Kind, Label, Op, Slot};
use crate::program::value::Value;
use ruff_python_ast::{self as ast, BoolOp, Expr, Stmt, UnaryOp};

/// What must run when a block is left, by whatever way.
#[derive(Clone, Copy)]
pub enum Cleanup<'a> {
    Finally(&'a [Stmt]),
    /// The name of `except ... as name`.
    Unbind(&'a str),
}

#[derive(Clone, Copy)]
pub enum Block<'a> {
    Loop {
        next: Label,
        end: Label,
    },
    /// With the handler and the caught exception that hold outside the block.
    Guarded {
        cleanup: Cleanup<'a>,
        handler: Option<Label>,
        caught: Option<Slot>,
    },
}

impl<'a> Lowerer<'a, '_> {
    /// Jumps if the truth of `test` is `when`. No operand is asked for its truth twice.
    pub(super) fn branch(&mut self, test: &'a Expr, when: bool, target: Label) {
        match test {
            Expr::BooleanLiteral(it) if it.value == when => self.emit(Op::Jump(target)),
            Expr::BooleanLiteral(_) => {}
            Expr::UnaryOp(it) if it.op == UnaryOp::Not => self.branch(&it.operand, !when, target),
            Expr::BoolOp(it) => {
                let (decisive, past) = (it.op == BoolOp::Or, self.label());
                let (last, others) = it.values.split_last().expect("two operands");
                for operand in others {
                    self.branch(operand, decisive, if decisive == when { target } else { past });
                }
                self.branch(last, when, target);
                self.place(past);
            }
            _ => {
                self.expression(test);
                self.at(test, |this| this.emit(Op::JumpIf(when, target)));
            }
        }
    }

    pub(super) fn conditional(&mut self, statement: &'a ast::StmtIf) {
        let end = self.label();
        let others = statement.elif_else_clauses.iter().map(|it| (it.test.as_ref(), &it.body));
        for (test, body) in [(Some(&*statement.test), &statement.body)].into_iter().chain(others) {
            let next = self.label();
            test.into_iter().for_each(|test| self.branch(test, false, next));
            self.statements(body);
            self.emit(Op::Jump(end));
            self.place(next);
        }
        self.place(end);
    }

    pub(super) fn while_loop(&mut self, statement: &'a ast::StmtWhile) {
        let (next, exhausted) = (self.label(), self.label());
        self.place(next);
        self.branch(&statement.test, false, exhausted);
        self.rounds(&statement.body, &statement.orelse, next, exhausted);
    }

    pub(super) fn for_loop(&mut self, statement: &'a ast::StmtFor) {
        if statement.is_async {
            return self.unsupported("`async for`");
        }
        self.expression(&statement.iter);
        self.emit(Op::Iterate);
        let iterator = self.set_aside();
        let (next, exhausted) = self.next_item(iterator, &statement.target);
        self.rounds(&statement.body, &statement.orelse, next, exhausted);
    }

    /// The head of a loop. Gives its label, and the one that it jumps to at the end.
    pub(super) fn next_item(&mut self, iterator: Slot, target: &'a Expr) -> (Label, Label) {
        let (next, exhausted) = (self.label(), self.label());
        self.place(next);
        self.emit(Op::Next(iterator, exhausted));
        self.assign(target);
        (next, exhausted)
    }

    fn rounds(&mut self, body: &'a [Stmt], otherwise: &'a [Stmt], next: Label, exhausted: Label) {
        let end = self.label();
        self.unit().blocks.push(Block::Loop { next, end });
        self.statements(body);
        self.unit().blocks.pop();
        self.emit(Op::Jump(next));
        self.place(exhausted);
        self.statements(otherwise);
        self.place(end);
    }

    /// `break` or `continue`.
    pub(super) fn leave_round(&mut self, is_break: bool) {
        let mut blocks = self.unit().blocks.iter().enumerate().rev();
        let innermost = blocks.find_map(|(depth, block)| match *block {
            Block::Loop { next, end } => Some((depth, if is_break { end } else { next })),
            Block::Guarded { .. } => None,
        });
        match innermost {
            Some((depth, target)) => self.leave_blocks(depth, [Op::Jump(target)]),
            None => self.refuse("this is outside any loop, which is not valid Python"),
        }
    }

    pub(super) fn leave_function(&mut self, value: Option<&'a Expr>) {
        if matches!(self.unit().code.kind, Kind::Module | Kind::Class) {
            return self.refuse("this `return` is outside any function, which is not valid Python");
        }
        match value.filter(|value| !value.is_none_literal_expr()) {
            Some(value) => {
                self.unit().code.returns_value = true;
                self.expression(value);
            }
            None => self.constant(Value::None),
        }
        if self.unit().handler.is_none() {
            return self.emit(Op::Return);
        }
        let result = self.set_aside();
        self.leave_blocks(0, [Op::Load(result), Op::Return]);
    }

    pub(super) fn return_none(&mut self) {
        self.constant(Value::None);
        self.emit(Op::Return);
    }

    /// Runs the cleanups of the blocks from the innermost to that at `depth`, and then `exit`.
    fn leave_blocks(&mut self, depth: usize, exit: impl IntoIterator<Item = Op>) {
        let unit = self.unit();
        let within = (unit.blocks.clone(), unit.handler, unit.caught);
        while self.unit().blocks.len() > depth {
            self.close_block();
        }
        exit.into_iter().for_each(|op| self.emit(op));
        let unit = self.unit();
        (unit.blocks, unit.handler, unit.caught) = within;
    }

    fn close_block(&mut self) {
        let unit = self.unit();
        if let Some(Block::Guarded { cleanup, handler, caught }) = unit.blocks.pop() {
            (unit.handler, unit.caught) = (handler, caught);
            self.clean(cleanup);
        }
    }

    fn clean(&mut self, cleanup: Cleanup<'a>) {
        match cleanup {
            Cleanup::Finally(body) => self.statements(body),
            Cleanup::Unbind(name) => self.unbind(name),
        }
    }

    fn guarded(&mut self, cleanup: Cleanup<'a>, body: impl FnOnce(&mut Self)) {
        let (failed, end) = (self.label(), self.label());
        let dies_with_frame = matches!(cleanup, Cleanup::Unbind(it) if matches!(self.resolve(it), Variable::Local(_)));
        let unit = self.unit();
        let (handler, caught) = (unit.handler, unit.caught);
        unit.blocks.push(Block::Guarded { cleanup, handler, caught });
        // A needless handler would keep a retry in `except` from being a tail call.
        if handler.is_some() || !dies_with_frame {
            unit.handler = Some(failed);
        }
        body(self);
        self.close_block();
        self.emit(Op::Jump(end));
        self.place(failed);
        self.handle(|this, _| this.clean(cleanup));
        self.place(end);
    }

    /// Takes an exception, runs `clauses`, and raises it again if they do not jump.
    fn handle(&mut self, clauses: impl FnOnce(&mut Self, Slot)) {
        let exception = self.set_aside();
        let outer = self.unit().caught.replace(exception);
        clauses(self, exception);
        self.unit().caught = outer;
        self.emit(Op::Load(exception));
        self.emit(Op::Raise);
    }

    pub(super) fn attempt(&mut self, statement: &'a ast::StmtTry) {
        if statement.is_star {
            self.unsupported("`except*`");
        } else if statement.finalbody.is_empty() {
            self.catch(statement);
        } else {
            self.guarded(Cleanup::Finally(&statement.finalbody), |this| this.catch(statement));
        }
    }

    fn catch(&mut self, statement: &'a ast::StmtTry) {
        let (failed, end) = (self.label(), self.label());
        let outer = self.unit().handler.replace(failed);
        self.statements(&statement.body);
        self.unit().handler = outer;
        self.statements(&statement.orelse);
        self.emit(Op::Jump(end));
        self.place(failed);
        self.handle(|this, exception| {
            for ast::ExceptHandler::ExceptHandler(clause) in &statement.handlers {
                this.at(clause, |this| this.clause(clause, exception, end));
            }
        });
        self.place(end);
    }

    fn clause(&mut self, clause: &'a ast::ExceptHandlerExceptHandler, exception: Slot, end: Label) {
        let next = self.label();
        if let Some(class) = &clause.type_ {
            self.emit(Op::Load(exception));
            self.expression(class);
            self.call_builtin("_catches", 2);
            self.emit(Op::JumpIf(false, next));
        }
        if let Some(name) = &clause.name {
            self.emit(Op::Load(exception));
            self.store(name);
            self.guarded(Cleanup::Unbind(name), |this| this.statements(&clause.body));
        } else {
            self.statements(&clause.body);
        }
        self.emit(Op::Jump(end));
        self.place(next);
    }
}
