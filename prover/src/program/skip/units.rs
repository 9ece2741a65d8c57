//! The file as pieces of code that run as wholes, and which of them a statement can reach.

use super::facts::{Collector, Facts, Imports, Use, called, is_among};
use super::own::Own;
use crate::program::names::{self, Names, imported};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Stmt};
use rustc_hash::{FxHashMap, FxHashSet};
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

impl<'a> Unit<'a> {
    /// How it uses the names of the module.
    pub fn module_uses(&self) -> impl Iterator<Item = (&'a str, Use)> {
        let uses = self.facts.uses.iter().filter(|(name, _)| self.free.contains(*name));
        uses.map(|(&name, &how)| (name, how))
    }
}

pub struct Units<'a> {
    /// First one for each top-level statement, in order.
    pub all: Vec<Unit<'a>>,
    pub imports: Imports<'a>,
    pub defined: FxHashSet<&'a str>,
    pub own: Own<'a>,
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
        let mut units = Units { all: Vec::new(), imports, defined, own: Own::of(statements) };
        let mut bodies = Vec::new();
        for (place, &statement) in statements.iter().enumerate() {
            let mut collector = Collector::new(&units.imports, &units.defined, &units.own);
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
            let mut facts = collector.facts;
            // In a class, a count reads the module's variable and binds the class's.
            if statement.is_class_def_stmt() {
                facts.inspected.extend(facts.uses.keys());
            }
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
        let mut collector = Collector::new(&self.imports, &self.defined, &self.own);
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
        let mut variables: FxHashSet<&str> =
            self.all.iter().flat_map(|it| &it.facts.globals).copied().collect();
        let mut classes = Vec::new();
        for (place, &statement) in statements.iter().enumerate() {
            match statement {
                Stmt::ClassDef(class) => classes.push((class.name.as_str(), place)),
                Stmt::FunctionDef(it)
                    if it.decorator_list.is_empty() && !has_mutable_default(it) => {}
                Stmt::Import(_) | Stmt::ImportFrom(_) => {}
                _ => variables.extend(Names::of([statement]).bound),
            }
        }
        let mut earlier = BTreeSet::new();
        let reach = |(place, statement): (usize, &&'a Stmt)| {
            let mut reach =
                Reach { units: [place].into(), escaped: self.decorated(place, statement) };
            loop {
                let before = (reach.units.len(), reach.escaped.len());
                reach.units.extend(&reach.escaped);
                let used = self.widen(&mut reach);
                // The bases of a class come with it.
                reach
                    .units
                    .extend(classes.iter().filter(|it| used.contains_key(it.0)).map(|it| it.1));
                // A variable may hold any function that has escaped.
                if used.keys().any(|name| variables.contains(name)) {
                    reach.escaped.extend(&earlier);
                }
                if before == (reach.units.len(), reach.escaped.len()) {
                    break;
                }
            }
            earlier.extend(&reach.escaped);
            earlier.extend(reach.units.iter().filter(|&&index| self.all[index].facts.has_closure));
            reach
        };
        statements.iter().enumerate().map(reach).collect()
    }

    /// The functions that a statement hands to a decorator, which may call them.
    fn decorated(&self, place: usize, statement: &'a Stmt) -> BTreeSet<usize> {
        let decorators = match statement {
            Stmt::FunctionDef(it) => &it.decorator_list[..],
            Stmt::ClassDef(it) => &it.decorator_list[..],
            _ => &[],
        };
        let is_handed = !decorators.iter().all(|it| self.is_inert(it));
        let is_own = |unit: &Unit| is_handed && unit.statement == place && unit.function.is_some();
        (0..self.all.len()).filter(|&index| is_own(&self.all[index])).collect()
    }

    /// Adds the functions and methods that the reach names, and gives its use of each name.
    fn widen(&self, reach: &mut Reach) -> FxHashMap<&'a str, Use> {
        let units: Vec<&Unit> = reach.units.iter().map(|&index| &self.all[index]).collect();
        let mut used = FxHashMap::<&str, Use>::default();
        for (name, how) in units.iter().flat_map(|unit| unit.module_uses()) {
            used.insert(name, used.get(name).map_or(how, |&known| how.max(known)));
        }
        for (index, unit) in self.all.iter().enumerate() {
            let Some(function) = unit.function else { continue };
            let name = function.name.as_str();
            let (is_reached, escapes) = match unit.class {
                None => (used.contains_key(name), used.get(name) > Some(&Use::Called)),
                Some(class) => {
                    let is_named = units.iter().any(|it| it.facts.attributes.contains(name));
                    let is_taken = units.iter().any(|it| it.facts.taken.contains(name));
                    // The body of the class may give a method a second name.
                    let is_implicit = name.starts_with("__")
                        || !function.decorator_list.is_empty()
                        || self.all[unit.statement].facts.uses.contains_key(name);
                    let is_implied = is_implicit && used.contains_key(class);
                    (is_named || is_implied, is_taken || (is_implied && !is_initialiser(name)))
                }
            };
            reach.units.extend(is_reached.then_some(index));
            reach.escaped.extend(escapes.then_some(index));
        }
        used
    }
}

pub fn is_initialiser(name: &str) -> bool {
    matches!(name, "__init__" | "__post_init__")
}

fn has_mutable_default(function: &ast::StmtFunctionDef) -> bool {
    names::defaults(&function.parameters).flatten().any(|default| !default.is_literal_expr())
}
