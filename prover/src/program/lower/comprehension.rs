//! Comprehensions, which run in the frame around them, and generator expressions, which do not.

use super::Lowerer;
use super::variable::Variable;
use crate::program::code::{Kind, Op, Slot};
use crate::program::names::{self, Names};
use crate::program::value::Value;
use ruff_python_ast::{Comprehension, Expr, ExprGenerator};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn comprehension(&mut self, expr: &'a Expr) {
        let (loops, key, element) = names::comprehension(expr).expect("a comprehension");
        self.expression(&loops[0].iter);
        self.emit(Op::Iterate);
        let iterator = self.set_aside();
        match (expr, key) {
            (Expr::ListComp(_), _) => self.emit(Op::MakeList(0)),
            (Expr::SetComp(_), _) => self.call_builtin("set", 0),
            (_, Some(_)) => self.apply("_new_dict"),
            (_, None) => self.unsupported("`**` in a comprehension"),
        }
        self.open_comprehension(&Names::of_comprehension(expr));
        self.loops(loops, iterator, &|this| {
            this.emit(Op::Copy(0));
            key.into_iter().chain([element]).for_each(|part| this.expression(part));
            if key.is_some() {
                this.emit(Op::Sink(2));
                return this.store_item();
            }
            this.apply(if expr.is_list_comp_expr() { "_append" } else { "_add" });
            this.emit(Op::Pop);
        });
        self.unit().comprehensions.pop();
    }

    /// Gives the variables slots of their own, which are unbound at each start.
    fn open_comprehension(&mut self, names: &Names<'a>) {
        let mut variables = rustc_hash::FxHashMap::default();
        for &name in names.bound.iter().filter(|name| names.is_local(name)) {
            let is_attribute = self.unit().code.kind == Kind::Class;
            let slot = self.unit().slot((!is_attribute).then_some(name));
            self.constant(Value::Unbound);
            self.emit(Op::Store(slot));
            if names.captured.contains(name) {
                self.emit(Op::MakeCell(slot));
                variables.insert(name, Variable::Cell(slot));
            } else {
                variables.insert(name, Variable::Local(slot));
            }
        }
        self.unit().comprehensions.push(variables);
    }

    pub(super) fn generator(&mut self, expr: &'a Expr, generator: &'a ExprGenerator) {
        self.open("<genexpr>", Kind::Generator);
        let (parameter, iterator) = (self.program.name(".0"), self.unit().slot(None));
        let signature = &mut self.unit().code.signature;
        (signature.names, signature.positional) = (vec![parameter], 1);
        self.declare(&[], &Names::of_comprehension(expr));
        self.loops(&generator.generators, iterator, &|this| {
            this.expression(&generator.elt);
            this.emit(Op::Yield);
        });
        self.return_none();
        self.close_function(0);
        self.expression(&generator.generators[0].iter);
        self.emit(Op::Iterate);
        self.emit(Op::Call(1, Default::default()));
    }

    fn loops(&mut self, loops: &'a [Comprehension], iterator: Slot, body: &dyn Fn(&mut Self)) {
        let (clause, inner) = loops.split_first().expect("a comprehension has a loop");
        if clause.is_async {
            return self.unsupported("`async for`");
        }
        let (next, exhausted) = self.next_item(iterator, &clause.target);
        // A loop goes round by `Jump` alone, where the machine looks at its clock.
        let skipped = self.label();
        clause.ifs.iter().for_each(|test| self.branch(test, false, skipped));
        if let Some(clause) = inner.first() {
            self.expression(&clause.iter);
            self.emit(Op::Iterate);
            let iterator = self.set_aside();
            self.loops(inner, iterator, body);
        } else {
            body(self);
        }
        self.place(skipped);
        self.emit(Op::Jump(next));
        self.place(exhausted);
    }
}
