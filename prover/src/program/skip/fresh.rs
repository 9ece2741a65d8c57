//! Whether a statement changes only objects that the side cannot hold.
//!
//! An expression is *fresh* if its value is immutable, or was made by code that the side does not
//! need and has not been taken out of another object since. Every variable is first supposed to be
//! fresh, and those that may receive anything else are struck out until none is left.

use super::facts::{called, is_among};
use super::units::{Reach, Unit, Units, is_initialiser};
use crate::program::library::has_module;
use crate::program::names::Names;
use ruff_python_ast::{self as ast, Expr};
use rustc_hash::FxHashSet;

/// Functions and methods of the library whose result is new or immutable.
const MAKING: &str = "list dict set tuple frozenset sorted range len int float str bool round abs \
    Counter defaultdict deque OrderedDict Fraction Random SystemRandom random uniform randint \
    randrange getrandbits randbelow randbits sample choices copy deepcopy split join format fromkeys";
/// Functions and methods of the library that copy a container, and keep no hold of it.
const COPYING: &str = "list dict set tuple sorted deque copy deepcopy";
/// Modules that the library lacks, and that only read what they are given.
const ONLY_READING: &str = "matplotlib pylab seaborn statistics pprint json logging tqdm";

/// The name under which the result of a function is struck out.
const RESULT: &str = "return";

pub struct Freshness<'a, 'f> {
    units: &'f Units<'a>,
    reach: &'f Reach,
    /// Variables that are not fresh: a unit's own, or the module's.
    struck: FxHashSet<(Option<usize>, &'a str)>,
}

impl<'a, 'f> Freshness<'a, 'f> {
    /// `shared` are the names that the side needs.
    pub fn new(units: &'f Units<'a>, reach: &'f Reach, shared: &FxHashSet<&'a str>) -> Self {
        let rebound = units.all.iter().flat_map(|unit| &unit.facts.globals);
        let definitions = units.defined.iter().chain(units.imports.keys());
        let classes = units.all.iter().filter_map(|unit| unit.class);
        let struck = shared
            .iter()
            .chain(rebound)
            .chain(definitions)
            .copied()
            .chain(classes)
            .map(|name| (None, name));
        let mut this = Freshness { units, reach, struck: struck.collect() };
        // Other statements bind the module's variables too, by calls that are not in this reach.
        this.strike_all(false);
        this.struck.retain(|(unit, _)| unit.is_none());
        this.strike_all(true);
        this
    }

    fn strike_all(&mut self, trusts_calls: bool) {
        let mut before = None;
        while before.replace(self.struck.len()) != Some(self.struck.len()) {
            (0..self.units.all.len()).for_each(|index| self.strike(index, trusts_calls));
        }
    }

    /// Whether all that the statement changes, or hands to an unknown module, is fresh.
    pub fn is_harmless(&self) -> bool {
        self.reach.units.iter().all(|&index| {
            let facts = &self.units.all[index].facts;
            let foreign = facts.calls.iter().filter(|call| self.is_foreign(&call.func));
            let handed =
                foreign.flat_map(|call| call.arguments.iter_source_order().map(|it| it.value()));
            facts.changed.iter().all(|object| self.is_fresh(index, object)) && { handed }
                .all(|object| self.is_fresh_throughout(index, object))
        })
    }

    /// An unknown module may change what a container holds, too.
    fn is_fresh_throughout(&self, index: usize, expr: &'a Expr) -> bool {
        let is_fresh = |part: &'a Expr| self.is_fresh_throughout(index, part);
        match expr {
            Expr::List(it) => it.iter().all(is_fresh),
            Expr::Tuple(it) => it.iter().all(is_fresh),
            Expr::Dict(it) => it.iter_values().all(is_fresh),
            _ => self.is_fresh(index, expr),
        }
    }

    /// Whether no function, class or module is changed. All that those hold is in attributes.
    pub fn spares_definitions(&self) -> bool {
        self.reach.units.iter().all(|&index| {
            let facts = &self.units.all[index].facts;
            !facts.reads_attribute
                && facts.given_attributes.iter().all(|object| self.is_fresh(index, object))
        })
    }

    fn is_foreign(&self, callee: &Expr) -> bool {
        match callee {
            Expr::Attribute(it) => self.is_foreign(&it.value),
            Expr::Call(it) => self.is_foreign(&it.func),
            Expr::Name(it) => self.units.imports.get(it.id.as_str()).is_some_and(|(module, _)| {
                let package = module.split('.').next().unwrap_or(module);
                !has_module(module) && !is_among(package, ONLY_READING)
            }),
            _ => false,
        }
    }

    fn variable(&self, index: usize, name: &'a str) -> (Option<usize>, &'a str) {
        (Some(index).filter(|_| !self.units.all[index].free.contains(name)), name)
    }

    fn strike(&mut self, index: usize, trusts_calls: bool) {
        let unit = &self.units.all[index];
        for &(name, value) in &unit.facts.bindings {
            if !value.is_some_and(|value| self.is_fresh(index, value)) {
                self.struck.extend([self.variable(index, name), (Some(index), name)]);
            }
        }
        let Some(function) = unit.function else { return };
        if !unit.facts.results.iter().all(|result| self.is_fresh(index, result))
            || !function.decorator_list.is_empty()
        {
            self.struck.insert((Some(index), RESULT));
        }
        for (place, parameter) in function.parameters.iter_non_variadic_params().enumerate() {
            let is_seen = trusts_calls && !self.reach.escaped.contains(&index);
            let is_fresh = is_seen && self.receives_fresh(unit, place, parameter);
            if !is_fresh && !self.is_copied_first(index, function, parameter.name()) {
                self.struck.insert((Some(index), parameter.name()));
            }
        }
    }

    /// Whether the first that a function does with a parameter is like `items = list(items)`.
    fn is_copied_first(
        &self,
        index: usize,
        function: &'a ast::StmtFunctionDef,
        name: &str,
    ) -> bool {
        let mentions = |statement: &&'a ast::Stmt| {
            let names = Names::of([*statement]);
            names.read.contains(name) || names.captured.contains(name) || names.bound.contains(name)
        };
        let Some(ast::Stmt::Assign(first)) = function.body.iter().find(mentions) else {
            return false;
        };
        let is_it = |expr: &Expr| expr.as_name_expr().is_some_and(|it| it.id == name);
        let is_copy = match &*first.value {
            Expr::Subscript(it) => is_it(&it.value) && it.slice.is_slice_expr(),
            Expr::Call(call) => {
                let copies = |callee: &str| {
                    is_among(callee, COPYING) && !self.units.own.contains(callee, &call.func)
                };
                let receiver = call.func.as_attribute_expr().map(|method| &*method.value);
                called(&call.func, &self.units.imports).is_some_and(copies)
                    && receiver.is_none_or(Expr::is_name_expr)
                    && self.makes_fresh(index, &call.func)
                    && call.arguments.keywords.is_empty()
                    && call.arguments.args.iter().all(is_it)
            }
            _ => false,
        };
        is_copy && matches!(&first.targets[..], [target] if is_it(target))
    }

    /// Whether every call in the reach gives this parameter something fresh.
    fn receives_fresh(
        &self,
        unit: &Unit<'a>,
        place: usize,
        parameter: &'a ast::ParameterWithDefault,
    ) -> bool {
        let name = unit.function.map_or("", |function| &function.name);
        let is_method = unit.class.is_some();
        if is_method && is_initialiser(name) {
            return place == 0;
        }
        let calls =
            self.reach.units.iter().flat_map(|&index| {
                self.units.all[index].facts.calls.iter().map(move |it| (index, it))
            });
        let mut calls =
            calls.filter(|(_, call)| called(&call.func, &Default::default()) == Some(name));
        parameter.default.as_ref().is_none_or(|default| default.is_literal_expr())
            && calls.all(|(index, call)| {
                let ast::Arguments { args, keywords, .. } = &call.arguments;
                let receiver =
                    call.func.as_attribute_expr().filter(|_| is_method).map(|it| &*it.value);
                let named = keywords
                    .iter()
                    .filter(|it| it.arg.as_ref().is_none_or(|it| it.id == parameter.name().id));
                // A method may be called on its class, with the receiver among the arguments.
                let is_plain = receiver.is_none_or(|it| self.is_fresh(index, it))
                    && !args.iter().any(Expr::is_starred_expr);
                let positional = receiver.into_iter().chain(args).nth(place);
                is_plain
                    && named.clone().all(|it| it.arg.is_some())
                    && named
                        .map(|it| &it.value)
                        .chain(positional)
                        .all(|it| self.is_fresh(index, it))
            })
    }

    fn is_fresh(&self, index: usize, expr: &'a Expr) -> bool {
        match expr {
            Expr::Name(name) => {
                !self.struck.contains(&self.variable(index, &name.id))
                    && !self.struck.contains(&(Some(index), &name.id))
            }
            Expr::Subscript(it) => it.slice.is_slice_expr(),
            Expr::If(it) => self.is_fresh(index, &it.body) && self.is_fresh(index, &it.orelse),
            Expr::BoolOp(it) => it.values.iter().all(|value| self.is_fresh(index, value)),
            Expr::Call(call) => self.makes_fresh(index, &call.func),
            Expr::Attribute(_)
            | Expr::Named(_)
            | Expr::Starred(_)
            | Expr::Await(_)
            | Expr::Yield(_) => false,
            _ => true,
        }
    }

    fn makes_fresh(&self, index: usize, callee: &'a Expr) -> bool {
        let Some(name) = called(callee, &self.units.imports) else { return false };
        if callee.as_name_expr().is_some_and(|it| self.is_variable(index, &it.id)) {
            return false;
        }
        let all = self.units.all.iter().enumerate();
        let functions = all.filter_map(|(at, it)| Some((at, it.function?.name.as_str(), it.class)));
        let is_method = callee.is_attribute_expr();
        let namesakes = functions.clone().filter(|it| it.1 == name && it.2.is_some() == is_method);
        let is_class = functions.clone().any(|it| it.2 == Some(name) && it.1 == "__init__")
            && functions.clone().all(|it| it.1 != "__new__");
        let is_own = !is_method && (is_class || self.units.defined.contains(name));
        // A method of the file is judged by its results, but not a value that is called like one.
        let is_method_of_file = is_method && namesakes.clone().next().is_some();
        let is_library = is_method_of_file || !self.units.own.contains(name, callee);
        (is_own || is_among(name, MAKING) && is_library)
            && namesakes.into_iter().all(|(at, ..)| !self.struck.contains(&(Some(at), RESULT)))
    }

    /// Whether a name may stand for anything but a definition, an import or a builtin.
    fn is_variable(&self, index: usize, name: &str) -> bool {
        let mut statements = self.units.all.iter().filter(|unit| unit.function.is_none());
        let is_local =
            !self.units.all[index].free.contains(name) && !self.units.imports.contains_key(name);
        is_local || statements.any(|unit| unit.facts.bindings.iter().any(|it| it.0 == name))
    }
}
