//! The names that a scope binds and reads, by Python's rules.

use indexmap::IndexSet;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, ExprContext, Operator, Pattern, Stmt};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// The variable through which `super()` finds its class.
pub const CLASS_CELL: &str = "__class__";

#[derive(Default)]
pub struct Names<'a> {
    /// In the order of their first binding.
    pub bound: IndexSet<&'a str, FxBuildHasher>,
    pub read: FxHashSet<&'a str>,
    /// Those that a nested scope takes from outside itself.
    pub captured: FxHashSet<&'a str>,
    pub global: FxHashSet<&'a str>,
    pub nonlocal: FxHashSet<&'a str>,
    /// Those that a nested scope takes from the module, whatever lies between.
    pub global_within: FxHashSet<&'a str>,
    /// The targets of `:=`, which a comprehension binds in the scope around it.
    assigned: Vec<&'a str>,
    pub first_yield: Option<&'a Expr>,
}

/// The parts of a comprehension: its loops, and what it computes in each round.
pub fn comprehension(expr: &Expr) -> Option<(&[ast::Comprehension], Option<&Expr>, &Expr)> {
    match expr {
        Expr::ListComp(it) => Some((&it.generators, None, &it.elt)),
        Expr::SetComp(it) => Some((&it.generators, None, &it.elt)),
        Expr::Generator(it) => Some((&it.generators, None, &it.elt)),
        Expr::DictComp(it) => Some((&it.generators, it.key.as_deref(), &it.value)),
        _ => None,
    }
}

/// The name that an import binds.
pub fn imported(alias: &ast::Alias) -> &str {
    let name = alias.asname.as_ref().unwrap_or(&alias.name).as_str();
    name.split('.').next().unwrap_or(name)
}

/// Whether an update only counts, as `tries += 1` does.
pub fn is_count(operator: Operator, step: &Expr) -> bool {
    matches!(operator, Operator::Add | Operator::Sub)
        && step.as_number_literal_expr().is_some_and(|step| step.value.is_int())
}

pub fn defaults(parameters: &ast::Parameters) -> impl Iterator<Item = Option<&Expr>> {
    parameters.iter_non_variadic_params().map(|parameter| parameter.default.as_deref())
}

impl<'a> Names<'a> {
    pub fn of(statements: impl IntoIterator<Item = &'a Stmt>) -> Self {
        let mut names = Names::default();
        statements.into_iter().for_each(|statement| names.visit_stmt(statement));
        names
    }

    pub fn of_function(definition: &'a ast::StmtFunctionDef) -> Self {
        Names::of(&definition.body).with_parameters(Some(&definition.parameters))
    }

    pub fn of_lambda(lambda: &'a ast::ExprLambda) -> Self {
        let mut names = Names::default();
        names.visit_expr(&lambda.body);
        names.with_parameters(lambda.parameters.as_deref())
    }

    /// The first iterable is left out: it belongs to the scope around.
    pub fn of_comprehension(expr: &'a Expr) -> Self {
        let mut names = Names::default();
        let Some((loops, key, element)) = comprehension(expr) else { return names };
        for (depth, clause) in loops.iter().enumerate() {
            names.visit_expr(&clause.target);
            if depth > 0 {
                names.visit_expr(&clause.iter);
            }
            clause.ifs.iter().for_each(|test| names.visit_expr(test));
        }
        key.into_iter().chain([element]).for_each(|part| names.visit_expr(part));
        names.nonlocal.extend(&names.assigned);
        names
    }

    pub fn is_local(&self, name: &str) -> bool {
        self.bound.contains(name) && !self.global.contains(name) && !self.nonlocal.contains(name)
    }

    /// The names that this scope, or one within it, takes from outside.
    pub fn free(&self) -> impl Iterator<Item = &'a str> {
        let used = self.read.iter().chain(&self.captured).chain(&self.nonlocal);
        used.copied().filter(|name| !self.is_local(name) && !self.global.contains(name))
    }

    fn with_parameters(mut self, parameters: Option<&'a ast::Parameters>) -> Self {
        self.bound.extend(parameters.into_iter().flatten().map(|it| it.name().as_str()));
        self
    }

    fn enclose(&mut self, inner: &Names<'a>) {
        self.captured.extend(inner.free());
        self.global_within.extend(inner.global.iter().chain(&inner.global_within));
    }

    fn visit_defaults(&mut self, parameters: &'a ast::Parameters) {
        defaults(parameters).flatten().for_each(|default| self.visit_expr(default));
    }

    fn visit_class(&mut self, class: &'a ast::StmtClassDef) {
        class.decorator_list.iter().for_each(|it| self.visit_decorator(it));
        class.arguments.iter().for_each(|bases| self.visit_arguments(bases));
        let inner = Names::of(&class.body);
        self.enclose(&inner);
        // Methods do not see the variables of their class, and an unbound one is read from the module.
        self.captured.extend(&inner.captured);
        self.global_within.extend(inner.read.iter().filter(|name| inner.is_local(name)));
        self.bound.insert(&class.name);
    }
}

impl<'a> Visitor<'a> for Names<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::FunctionDef(function) => {
                function.decorator_list.iter().for_each(|it| self.visit_decorator(it));
                self.visit_defaults(&function.parameters);
                self.enclose(&Names::of_function(function));
                self.bound.insert(&function.name);
            }
            Stmt::ClassDef(class) => self.visit_class(class),
            Stmt::Global(it) => self.global.extend(it.names.iter().map(|name| name.as_str())),
            Stmt::Nonlocal(it) => self.nonlocal.extend(it.names.iter().map(|name| name.as_str())),
            Stmt::AugAssign(it) => {
                self.read.extend(it.target.as_name_expr().map(|name| name.id.as_str()));
                visitor::walk_stmt(self, statement);
            }
            _ => visitor::walk_stmt(self, statement),
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        if let Some((loops, ..)) = comprehension(expr) {
            self.visit_expr(&loops[0].iter);
            let inner = Names::of_comprehension(expr);
            self.bound.extend(&inner.assigned);
            self.assigned.extend(&inner.assigned);
            if expr.is_generator_expr() {
                return self.enclose(&inner);
            }
            // The other comprehensions run in the frame around them.
            self.read.extend(inner.read.iter().filter(|name| !inner.is_local(name)));
            self.captured.extend(inner.captured.iter().filter(|name| !inner.is_local(name)));
            return;
        }
        match expr {
            Expr::Name(name) => {
                if name.ctx != ExprContext::Store {
                    self.read.insert(&name.id);
                }
                if name.ctx != ExprContext::Load {
                    self.bound.insert(&name.id);
                }
            }
            Expr::Lambda(lambda) => {
                lambda.parameters.iter().for_each(|parameters| self.visit_defaults(parameters));
                return self.enclose(&Names::of_lambda(lambda));
            }
            Expr::Named(it) => self.assigned.extend(it.target.as_name_expr().map(|it| &*it.id)),
            Expr::Yield(_) | Expr::YieldFrom(_) => {
                self.first_yield.get_or_insert(expr);
            }
            _ => {}
        }
        visitor::walk_expr(self, expr);
    }

    /// Annotations are never evaluated.
    fn visit_annotation(&mut self, _: &'a Expr) {}

    fn visit_alias(&mut self, alias: &'a ast::Alias) {
        self.bound.insert(imported(alias));
    }

    fn visit_except_handler(&mut self, handler: &'a ast::ExceptHandler) {
        let ast::ExceptHandler::ExceptHandler(clause) = handler;
        self.bound.extend(clause.name.as_deref());
        visitor::walk_except_handler(self, handler);
    }

    fn visit_pattern(&mut self, pattern: &'a Pattern) {
        self.bound.extend(match pattern {
            Pattern::MatchAs(it) => it.name.as_deref(),
            Pattern::MatchStar(it) => it.name.as_deref(),
            Pattern::MatchMapping(it) => it.rest.as_deref(),
            _ => None,
        });
        visitor::walk_pattern(self, pattern);
    }
}
