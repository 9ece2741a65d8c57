//! The file as pieces of code that run as wholes, and which of them a statement can reach.

use super::facts::{Collector, Facts, Imports, Use, called, is_among};
use crate::program::names::{self, Names, imported};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Stmt};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// Decorators that neither call what they decorate nor give it a state.
const INERT: &str =
    "staticmethod classmethod property setter abstractmethod dataclass total_ordering unique final";

/// What runs of a top-level statement, or the body of one of its functions or methods.
pub struct Unit<'a> {
    pub facts: Facts<'a>,
    /// The place of the top-level statement.
    pub statement: usize,
    pub function: Option<&'a ast::StmtFunctionDef>,
    /// For a method, its class.
    pub class: Option<&'a str>,
    /// The names that it takes from the module.
    pub free: FxHashSet<&'a str>,
}

pub struct Units<'a> {
    /// First one for each top-level statement, in order.
    pub all: Vec<Unit<'a>>,
    pub imports: Imports<'a>,
    pub defined: FxHashSet<&'a str>,
}

/// What a top-level statement may run.
#[derive(Clone, Default)]
pub struct Reach {
    pub units: BTreeSet<usize>,
    /// Those that may be called with arguments that the syntax does not show.
    pub escaped: BTreeSet<usize>,
}

/// Finds the imports at any depth.
#[derive(Default)]
struct Definitions<'a>(Imports<'a>);

impl<'a> Visitor<'a> for Definitions<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::Import(it) => {
                self.0.extend(it.names.iter().map(|it| (imported(it), (it.name.as_str(), ""))))
            }
            Stmt::ImportFrom(it) => {
                let module = it.module.as_deref().filter(|_| it.level == 0).unwrap_or_default();
                self.0.extend(it.names.iter().map(|it| (imported(it), (module, it.name.as_str()))));
            }
            _ => visitor::walk_stmt(self, statement),
        }
    }
}

impl<'a> Units<'a> {
    pub fn of(statements: &[&'a Stmt]) -> Self {
        let mut definitions = Definitions::default();
        statements.iter().for_each(|statement| definitions.visit_stmt(statement));
        let imports = definitions.0;
        let functions = statements.iter().filter_map(|it| it.as_function_def_stmt());
        let defined =
            functions.map(|it| it.name.as_str()).filter(|it| !imports.contains_key(it)).collect();
        let mut units = Units { all: Vec::new(), imports, defined };
        let mut bodies = Vec::new();
        for (place, &statement) in statements.iter().enumerate() {
            let mut collector = Collector::new(&units.imports, &units.defined);
            let mut define =
                |collector: &mut Collector<'a, '_>, function: &'a ast::StmtFunctionDef, class| {
                    function.decorator_list.iter().for_each(|it| collector.visit_decorator(it));
                    names::defaults(&function.parameters)
                        .flatten()
                        .for_each(|it| collector.visit_expr(it));
                    bodies.push(units.body(place, function, class));
                };
            match statement {
                Stmt::FunctionDef(function) => define(&mut collector, function, None),
                Stmt::ClassDef(class) => {
                    class.decorator_list.iter().for_each(|it| collector.visit_decorator(it));
                    class.bases().iter().for_each(|base| collector.visit_expr(base));
                    for member in &class.body {
                        match member {
                            Stmt::FunctionDef(method) => {
                                define(&mut collector, method, Some(class.name.as_str()))
                            }
                            _ => collector.visit_stmt(member),
                        }
                    }
                }
                _ => collector.visit_stmt(statement),
            }
            let facts = collector.facts;
            let bound = facts
                .bindings
                .iter()
                .map(|&(name, _)| name)
                .filter(|_| !statement.is_class_def_stmt());
            let free = facts.uses.keys().copied().chain(bound).collect();
            units.all.push(Unit { facts, statement: place, function: None, class: None, free });
        }
        units.all.append(&mut bodies);
        units
    }

    fn body(
        &self,
        statement: usize,
        function: &'a ast::StmtFunctionDef,
        class: Option<&'a str>,
    ) -> Unit<'a> {
        let mut collector = Collector::new(&self.imports, &self.defined);
        collector.visit_body(&function.body);
        let names = Names::of_function(function);
        let free =
            names.free().chain(names.global.iter().chain(&names.global_within).copied()).collect();
        Unit { facts: collector.facts, statement, function: Some(function), class, free }
    }

    pub fn is_inert(&self, decorator: &'a ast::Decorator) -> bool {
        let expr = &decorator.expression;
        let name = called(expr.as_call_expr().map_or(expr, |call| &call.func), &self.imports);
        name.is_some_and(|name| is_among(name, INERT) && !self.defined.contains(name))
    }

    /// The reach of each statement, in order.
    pub fn reaches(&self, statements: &[&'a Stmt]) -> Vec<Reach> {
        let mut escaped = BTreeSet::new();
        let reach = |(place, statement): (usize, &&'a Stmt)| {
            let mut reach = Reach { units: [place].into(), escaped: BTreeSet::new() };
            if let Stmt::FunctionDef(ast::StmtFunctionDef { decorator_list, .. })
            | Stmt::ClassDef(ast::StmtClassDef { decorator_list, .. }) = statement
                && !decorator_list.iter().all(|it| self.is_inert(it))
            {
                reach.escaped.extend(
                    self.indices(|unit| unit.statement == place && unit.function.is_some()),
                );
            }
            while self.widen(&mut reach, &escaped, statements) {}
            escaped.extend(
                reach
                    .escaped
                    .iter()
                    .chain(reach.units.iter().filter(|&&it| self.all[it].facts.has_closure)),
            );
            reach
        };
        statements.iter().enumerate().map(reach).collect()
    }

    fn indices(&self, wanted: impl Fn(&Unit<'a>) -> bool) -> impl Iterator<Item = usize> {
        (0..self.all.len()).filter(move |&index| wanted(&self.all[index]))
    }

    /// Adds what the reach can call, and says whether there was any.
    fn widen(&self, reach: &mut Reach, earlier: &BTreeSet<usize>, statements: &[&'a Stmt]) -> bool {
        let before = (reach.units.len(), reach.escaped.len());
        let units: Vec<&Unit> = reach.units.iter().map(|&index| &self.all[index]).collect();
        let how = |name: &str| {
            units
                .iter()
                .filter(|it| it.free.contains(name))
                .filter_map(|it| it.facts.uses.get(name))
                .max()
        };
        for (index, unit) in self.all.iter().enumerate() {
            let Some(function) = unit.function else { continue };
            let name = function.name.as_str();
            let (is_reached, escapes) = match unit.class {
                None => (how(name).is_some(), how(name) > Some(&Use::Called)),
                Some(class) => {
                    let is_named = units.iter().any(|it| it.facts.attributes.contains(name));
                    let is_implicit = name.starts_with("__") || !function.decorator_list.is_empty();
                    let is_bound = || units.iter().any(|it| it.facts.taken.contains(name));
                    let is_implied = is_implicit && how(class).is_some();
                    let escapes = (is_implied && !is_initialiser(name)) || (is_named && is_bound());
                    (is_named || is_implied, escapes)
                }
            };
            reach.units.extend(is_reached.then_some(index));
            reach.escaped.extend(escapes.then_some(index));
        }
        // The bases of a class come with it, and a variable may hold any function that has escaped.
        for (place, statement) in statements.iter().enumerate() {
            match statement {
                Stmt::ClassDef(class) => reach.units.extend(how(&class.name).map(|_| place)),
                Stmt::FunctionDef(it)
                    if it.decorator_list.is_empty() && !has_mutable_default(it) => {}
                Stmt::Import(_) | Stmt::ImportFrom(_) => {}
                _ if Names::of([*statement]).bound.iter().any(|it| how(it).is_some()) => {
                    reach.escaped.extend(earlier);
                }
                _ => {}
            }
        }
        if units.iter().any(|unit| {
            self.all.iter().flat_map(|it| &it.facts.globals).any(|it| unit.free.contains(it))
        }) {
            reach.escaped.extend(earlier);
        }
        reach.units.extend(&reach.escaped);
        before != (reach.units.len(), reach.escaped.len())
    }
}

pub fn is_initialiser(name: &str) -> bool {
    matches!(name, "__init__" | "__post_init__")
}

pub fn has_mutable_default(function: &ast::StmtFunctionDef) -> bool {
    names::defaults(&function.parameters).flatten().any(|default| !default.is_literal_expr())
}
