//! Calls.

use super::Lowerer;
use super::variable::Variable;
use crate::program::code::{Kind, Op, Slot};
use crate::program::names::CLASS_CELL;
use crate::program::value::Value;
use ruff_python_ast::{Arguments, Expr, ExprCall};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn call(&mut self, call: &'a ExprCall) {
        let Arguments { args, keywords, .. } = &call.arguments;
        self.expression(&call.func);
        if call.func.as_name_expr().is_some_and(|it| it.id == "super") && call.arguments.is_empty()
        {
            return self.implicit_super();
        }
        if args.iter().any(Expr::is_starred_expr) || keywords.iter().any(|it| it.arg.is_none()) {
            return self.spread(&call.arguments);
        }
        let is_plain = keywords.iter().all(|it| it.arg.as_deref() == Some("k"));
        for (index, argument) in args.iter().enumerate() {
            match listing(argument).filter(|_| index == 0 && is_plain) {
                Some((function, iterable)) => self.at(argument, |this| {
                    this.expression(function);
                    this.expression(iterable);
                    this.emit(Op::CallNested);
                }),
                None => self.expression(argument),
            }
        }
        keywords.iter().for_each(|keyword| self.expression(&keyword.value));
        let names = keywords.iter().flat_map(|it| &it.arg).map(|name| self.program.name(name));
        self.emit(Op::Call(call.arguments.len(), names.collect()));
    }

    fn spread(&mut self, arguments: &'a Arguments) {
        self.list(&arguments.args);
        if let [only] = &arguments.keywords[..]
            && only.arg.is_none()
        {
            self.expression(&only.value);
            return self.emit(Op::CallSpread);
        }
        self.apply("_new_dict");
        for keyword in &arguments.keywords {
            self.emit(Op::Copy(0));
            if let Some(name) = &keyword.arg {
                self.constant(Value::text(name));
                self.expression(&keyword.value);
                self.call_builtin("_add_option", 3);
            } else {
                self.expression(&keyword.value);
                self.call_builtin("_add_options", 2);
            }
            self.emit(Op::Pop);
        }
        self.emit(Op::CallSpread);
    }

    /// `super()` stands for `super(__class__, self)`.
    fn implicit_super(&mut self) {
        let in_class = self.resolve(CLASS_CELL) != Variable::Global;
        let unit = self.unit();
        let is_method = unit.code.kind == Kind::Function && unit.code.signature.positional > 0;
        if !in_class || !is_method || !unit.comprehensions.is_empty() {
            return self.unsupported("`super()` outside the body of a method");
        }
        let is_shared = unit.variables.values().any(|&it| it == Variable::Cell(Slot(0)));
        self.load(CLASS_CELL);
        self.emit(if is_shared { Op::LoadCell(Slot(0)) } else { Op::Load(Slot(0)) });
        self.emit(Op::Call(2, Default::default()));
    }
}

/// The two parts of `list(iterable)` or `tuple(iterable)`.
fn listing(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let call = expr.as_call_expr().filter(|call| call.arguments.keywords.is_empty())?;
    match (call.func.as_name_expr()?.id.as_str(), &*call.arguments.args) {
        ("list" | "tuple", [iterable]) if !iterable.is_starred_expr() => {
            Some((&call.func, iterable))
        }
        _ => None,
    }
}
