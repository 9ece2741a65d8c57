//! Functions, lambdas and classes.

use super::Lowerer;
use super::variable::Variable;
use crate::program::code::{Kind, Op, Signature};
use crate::program::names::{self, Names};
use crate::program::value::Value;
use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{self as ast, Parameters};
use std::rc::Rc;

impl<'a> Lowerer<'a, '_> {
    pub(super) fn define_function(&mut self, function: &'a ast::StmtFunctionDef) {
        self.decorated(&function.decorator_list, &function.name, |this| {
            let names = Names::of_function(function);
            this.function(&function.name, Some(&function.parameters), &names, |this| {
                if function.is_async {
                    this.unsupported("`async def`");
                }
                this.refuse_type_parameters(function.type_params.as_deref(), &names);
                this.statements(&function.body);
                this.return_none();
            });
        });
    }

    pub(super) fn lambda(&mut self, lambda: &'a ast::ExprLambda) {
        let names = Names::of_lambda(lambda);
        self.function("<lambda>", lambda.parameters.as_deref(), &names, |this| {
            this.leave_function(Some(&lambda.body));
        });
    }

    /// In annotations, which are never evaluated, a type parameter does no harm.
    fn refuse_type_parameters(&mut self, parameters: Option<&ast::TypeParams>, names: &Names) {
        let is_used = |name: &str| names.read.contains(name) || names.captured.contains(name);
        if parameters.is_some_and(|all| all.iter().any(|each| is_used(each.name()))) {
            self.unsupported("a type parameter outside annotations");
        }
    }

    fn decorated(
        &mut self,
        decorators: &'a [ast::Decorator],
        name: &'a ast::Identifier,
        define: impl FnOnce(&mut Self),
    ) {
        decorators.iter().for_each(|decorator| self.expression(&decorator.expression));
        self.at(name, define);
        for decorator in decorators.iter().rev() {
            self.at(decorator, |this| this.emit(Op::Call(1, Rc::default())));
        }
        self.store(name);
    }

    fn function(
        &mut self,
        name: &str,
        parameters: Option<&'a Parameters>,
        names: &Names<'a>,
        body: impl FnOnce(&mut Self),
    ) {
        let defaults = parameters.into_iter().flat_map(names::defaults);
        let defaults: Vec<_> = defaults.skip_while(Option::is_none).collect();
        for default in &defaults {
            match default {
                Some(default) => self.expression(default),
                None => self.constant(Value::Unbound),
            }
        }
        let yields = self.in_library() && names.first_yield.is_some();
        self.open(name, if yields { Kind::Generator } else { Kind::Function });
        let parameters = parameters.map(|parameters| self.signature(parameters));
        self.declare(&parameters.unwrap_or_default(), names);
        if let Some(expr) = names.first_yield.filter(|_| !yields) {
            self.at(expr, Self::refuse_yield);
        }
        body(self);
        self.close_function(defaults.len());
    }

    /// Records the signature, and gives the parameters in the order of their slots.
    fn signature(&mut self, parameters: &'a Parameters) -> Vec<&'a str> {
        let named = parameters.iter_non_variadic_params();
        let mut all: Vec<&str> = named.map(|it| it.parameter.name.as_str()).collect();
        self.unit().code.signature = Signature {
            names: all.iter().map(|name| self.attribute(name)).collect(),
            positional_only: parameters.posonlyargs.len(),
            positional: parameters.posonlyargs.len() + parameters.args.len(),
            has_rest: parameters.vararg.is_some(),
            has_options: parameters.kwarg.is_some(),
        };
        all.extend(parameters.vararg.iter().chain(&parameters.kwarg).map(|it| it.name.as_str()));
        all
    }

    /// Ends the innermost scope, and leaves its function as an operand of the scope around it.
    pub(super) fn close_function(&mut self, defaults: usize) {
        let (code, captured) = self.close();
        for name in captured {
            match self.resolve_in(self.units.len() - 1, name, true) {
                Variable::Cell(slot) => self.emit(Op::Load(slot)),
                _ => self.unsupported(&format!("`{name}` both in a class and around it")),
            }
        }
        self.emit(Op::MakeFunction(code, defaults));
    }

    /// The body is a function from the bases to the class.
    pub(super) fn define_class(&mut self, class: &'a ast::StmtClassDef) {
        self.decorated(&class.decorator_list, &class.name, |this| {
            if !class.keywords().is_empty() {
                this.unsupported("a metaclass, or any keyword among the bases of a class,");
            }
            let mut names = Names::of(&class.body);
            class.bases().iter().for_each(|base| names.visit_expr(base));
            this.refuse_type_parameters(class.type_params.as_deref(), &names);
            this.class_body(class);
            this.tuple(class.bases());
            this.emit(Op::Call(1, Rc::default()));
            if !this.in_library() {
                this.call_builtin("_finish_class", 1);
            }
        });
    }

    fn class_body(&mut self, class: &'a ast::StmtClassDef) {
        self.open(&class.name, Kind::Class);
        let parameter = self.program.name(".0");
        let unit = self.unit();
        (unit.code.signature.names, unit.code.signature.positional) = (vec![parameter], 1);
        let (bases, cell) = (unit.slot(None), unit.slot(None));
        let annotations = unit.slot(Some("_annotations_"));
        unit.class_cell = Some(cell);
        self.emit(Op::MakeCell(cell));
        if self.units.len() > 2 {
            let flag = self.unit().slot(Some("_is_nested_"));
            self.constant(Value::Bool(true));
            self.emit(Op::Store(flag));
        }
        self.declare(&[], &Names::of(&class.body));
        self.statements(&class.body);
        let pairs = std::mem::take(&mut self.unit().annotations);
        self.constant(Value::Tuple(pairs.into()));
        let last = [Op::Store(annotations), Op::Load(bases), Op::MakeClass, Op::Copy(0)];
        last.into_iter().chain([Op::StoreCell(cell), Op::Return]).for_each(|op| self.emit(op));
        self.close_function(0);
    }
}
