//! Which names of the module can lead to something that changes.

use super::facts::{Use, called, is_among};
use super::units::Units;
use crate::program::library::has_module;
use crate::program::names::{self, Names};
use ruff_python_ast::{self as ast, Expr, Stmt};
use rustc_hash::FxHashMap;

/// What a name holds, from the least that can be changed through it to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Content {
    Constant,
    /// A module, or a function or class that calls do not change.
    Definition,
    /// A container of constants.
    Flat,
    Anything,
}

impl Content {
    /// Whether this use of such a name can get hold of something mutable.
    pub fn is_exposed_by(self, how: Use) -> bool {
        match self {
            Content::Constant => false,
            Content::Definition => how > Use::Called,
            Content::Flat => how > Use::Read,
            Content::Anything => true,
        }
    }
}

struct Judge<'a, 'u> {
    units: &'u Units<'a>,
    contents: FxHashMap<&'a str, Content>,
}

/// The content of each name that the top level binds, as long as nothing is put into it.
pub fn contents<'a>(statements: &[&'a Stmt], units: &Units<'a>) -> FxHashMap<&'a str, Content> {
    let rebound = units.all.iter().flat_map(|unit| &unit.facts.globals);
    let mut judge =
        Judge { units, contents: rebound.map(|&name| (name, Content::Anything)).collect() };
    for (place, &statement) in statements.iter().enumerate() {
        for name in Names::of([statement]).bound {
            let content = judge.bound_by(statement, place, name);
            let known = judge.contents.entry(name).or_insert(content);
            *known = if *known == content { content } else { Content::Anything };
        }
    }
    judge.contents
}

impl<'a> Judge<'a, '_> {
    fn bound_by(&self, statement: &'a Stmt, place: usize, name: &str) -> Content {
        let is_stateless = match statement {
            // A side that used what the library lacks would be refused, whatever was done to it.
            Stmt::Import(_) | Stmt::ImportFrom(_) if !has_module(self.units.imports[name].0) => {
                return Content::Constant;
            }
            Stmt::Import(_) | Stmt::ImportFrom(_) => true,
            Stmt::FunctionDef(function) => self.is_stateless(function),
            Stmt::ClassDef(class) => self.has_no_state(class, place),
            Stmt::Assign(_) | Stmt::AnnAssign(_) => {
                let bindings =
                    self.units.all[place].facts.bindings.iter().filter(|it| it.0 == name);
                let contents =
                    bindings.map(|it| it.1.map_or(Content::Anything, |value| self.of(value)));
                return contents.max().unwrap_or(Content::Constant);
            }
            _ => false,
        };
        if is_stateless { Content::Definition } else { Content::Anything }
    }

    fn is_stateless(&self, function: &'a ast::StmtFunctionDef) -> bool {
        function.decorator_list.iter().all(|it| self.units.is_inert(it))
            && names::defaults(&function.parameters)
                .flatten()
                .all(|it| self.of(it) == Content::Constant)
    }

    fn has_no_state(&self, class: &'a ast::StmtClassDef, place: usize) -> bool {
        let is_plain_base = |base: &Expr| match base {
            Expr::Name(name) => {
                self.contents.get(name.id.as_str()).is_none_or(|&it| it == Content::Definition)
            }
            _ => base.is_attribute_expr(),
        };
        let reaches_class = self.units.all.iter().any(|unit| {
            let is_hook = unit
                .function
                .is_some_and(|it| matches!(&*it.name, "__new__" | "__init_subclass__"));
            let uses = &unit.facts.uses;
            unit.statement == place && (is_hook || uses.contains_key("classmethod"))
                || uses.contains_key("type")
                || unit.facts.attributes.contains("__class__")
        });
        let mut values = self.units.all[place].facts.bindings.iter().map(|it| it.1);
        !reaches_class
            && class.decorator_list.iter().all(|it| self.units.is_inert(it))
            && class.bases().iter().all(is_plain_base)
            && class
                .body
                .iter()
                .filter_map(Stmt::as_function_def_stmt)
                .all(|it| self.is_stateless(it))
            && values.all(|value| value.is_some_and(|it| self.of(it) == Content::Constant))
    }

    fn of(&self, expr: &'a Expr) -> Content {
        let is_constant = |part: &'a Expr| self.of(part) == Content::Constant;
        let flat_if = |holds: bool| if holds { Content::Flat } else { Content::Anything };
        match expr {
            Expr::Name(name) if self.contents.get(name.id.as_str()) == Some(&Content::Constant) => {
                Content::Constant
            }
            Expr::Tuple(tuple) if tuple.iter().all(is_constant) => Content::Constant,
            Expr::UnaryOp(it) if is_constant(&it.operand) => Content::Constant,
            Expr::BinOp(it) => self.of(&it.left).max(self.of(&it.right)),
            Expr::List(ast::ExprList { elts, .. }) | Expr::Set(ast::ExprSet { elts, .. }) => {
                flat_if(elts.iter().all(is_constant))
            }
            Expr::Dict(dict) => flat_if(
                dict.iter()
                    .all(|it| it.key.as_ref().is_some_and(is_constant) && is_constant(&it.value)),
            ),
            Expr::Attribute(it) if self.module_of(&it.value) == Some("string") => Content::Constant,
            Expr::Call(call) => {
                let is_library = call.func.as_attribute_expr().map_or_else(
                    || {
                        call.func.as_name_expr().is_some_and(|it| {
                            self.module_of(&call.func).is_some()
                                || !self.contents.contains_key(it.id.as_str())
                        })
                    },
                    |method| self.module_of(&method.value).is_some(),
                );
                match called(&call.func, &self.units.imports)
                    .filter(|_| is_library)
                    .unwrap_or_default()
                {
                    name if is_among(name, "len int str range Fraction Random SystemRandom") => {
                        Content::Constant
                    }
                    "list" | "set" | "sorted" => {
                        flat_if(call.arguments.args.iter().all(is_constant))
                    }
                    _ => Content::Anything,
                }
            }
            _ if expr.is_literal_expr() || expr.is_f_string_expr() => Content::Constant,
            _ => Content::Anything,
        }
    }

    fn module_of(&self, expr: &Expr) -> Option<&'a str> {
        self.units.imports.get(expr.as_name_expr()?.id.as_str()).map(|import| import.0)
    }
}
