//! The names that the file gives a meaning of its own, in any scope. They may hide the library's.

use super::facts::is_among;
use crate::program::names::Names;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, ExprContext, Stmt};
use rustc_hash::FxHashSet;

/// Special methods that no operator hands a second operand.
const NO_OPERATORS: &str = "__init__ __post_init__ __new__ __repr__ __str__ __hash__ __len__ \
    __bool__ __iter__ __next__ __call__ __getitem__ __setitem__";

#[derive(Default)]
pub struct Own<'a> {
    variables: FxHashSet<&'a str>,
    attributes: FxHashSet<&'a str>,
    pub has_operators: bool,
}

impl<'a> Own<'a> {
    pub fn of(statements: &[&'a Stmt]) -> Self {
        let mut own = Own::default();
        statements.iter().for_each(|statement| own.visit_stmt(statement));
        own
    }

    /// Whether `callee`, whose last part is `name`, may be something of the file's.
    pub fn contains(&self, name: &str, callee: &Expr) -> bool {
        if callee.is_attribute_expr() { &self.attributes } else { &self.variables }.contains(name)
    }
}

impl<'a> Visitor<'a> for Own<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        if let Stmt::ClassDef(class) = statement {
            let members = Names::of(&class.body).bound;
            let is_operator = |name: &&str| name.starts_with("__") && !is_among(name, NO_OPERATORS);
            self.has_operators |= members.iter().any(is_operator);
            self.attributes.extend(members);
            self.variables.insert(&class.name);
        }
        self.variables.extend(statement.as_function_def_stmt().map(|it| it.name.as_str()));
        visitor::walk_stmt(self, statement);
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Name(it) if it.ctx == ExprContext::Store => _ = self.variables.insert(&it.id),
            Expr::Attribute(it) if it.ctx == ExprContext::Store => {
                self.attributes.insert(&it.attr);
            }
            _ => {}
        }
        visitor::walk_expr(self, expr);
    }

    fn visit_parameter(&mut self, parameter: &'a ast::Parameter) {
        self.variables.insert(&parameter.name);
    }
}
