//! What one piece of code mentions, binds and changes, as far as its syntax shows.

use super::own::Own;
use crate::program::names::{self, Names};
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{self as ast, Expr, ExprContext, Operator, Stmt};
use rustc_hash::{FxHashMap, FxHashSet};

/// Methods that change their object.
const CHANGING_METHODS: &str = "append appendleft extend extendleft insert pop popleft popitem remove \
    clear sort reverse rotate update subtract add discard setdefault move_to_end cache_clear \
    difference_update intersection_update symmetric_difference_update";
/// Functions that change their first argument.
const CHANGING_FUNCTIONS: &str = "shuffle setattr delattr setitem delitem next insort insort_left \
    insort_right heapify heappush heappop heappushpop heapreplace update_wrapper \
    iadd iconcat isub imul ior iand ixor";
/// Functions that change an attribute of their first argument.
const SETTING: &str = "setattr delattr update_wrapper";
/// Decorators that change the class which they are given.
const DECORATING: &str = "dataclass total_ordering";
/// Functions and methods that neither change a container nor keep it.
const READING: &str = "len list tuple set frozenset dict sorted sum min max any all print str repr \
    format join choice choices sample Counter deque bisect bisect_left bisect_right copy deepcopy \
    index count get keys values items isinstance";
/// Functions that give an iterator, which changes when it is read.
const LAZY: &str = "iter map filter zip enumerate reversed count cycle repeat chain islice accumulate \
    starmap takewhile dropwhile filterfalse compress pairwise zip_longest tee groupby product \
    permutations combinations combinations_with_replacement from_iterable elements";
/// Names whose objects change when they are read.
const HIDING: &str = "defaultdict cached_property";
/// Functions that reach a method by a string.
const BY_NAME: &str = "getattr methodcaller attrgetter";
/// The draws, which may be methods of a generator.
pub const DRAWING: &str =
    "random uniform randrange randint getrandbits choice choices shuffle sample randbelow randbits";
/// Functions that reach variables by their names.
const UNBOUNDED: &str = "exec eval globals locals vars __import__";

pub fn is_among(name: &str, list: &str) -> bool {
    list.split_whitespace().any(|listed| listed == name)
}

/// For each imported name, the module and the name that it has there.
pub type Imports<'a> = FxHashMap<&'a str, (&'a str, &'a str)>;

/// The original name of what is called: the last part of `a.b`, or a name before its `as`.
pub fn called<'a>(callee: &'a Expr, imports: &Imports<'a>) -> Option<&'a str> {
    match callee {
        Expr::Attribute(it) => Some(it.attr.as_str()),
        Expr::Name(it) => {
            Some(imports.get(it.id.as_str()).map_or(it.id.as_str(), |import| import.1))
        }
        _ => None,
    }
}

/// The variable with which `a.b[c]` begins.
pub fn root(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::Name(name) => Some(&name.id),
        Expr::Attribute(it) => root(&it.value),
        Expr::Subscript(it) => root(&it.value),
        _ => None,
    }
}

/// How a name is used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// As `f` in `f(x)` or in `f.g(x)`.
    Called,
    /// Its items may be taken, but the object itself goes nowhere.
    Read,
    Other,
}

#[derive(Default)]
pub struct Facts<'a> {
    /// Each name, with the most open of its uses.
    pub uses: FxHashMap<&'a str, Use>,
    /// The names that are read other than to be counted, as by `calls += 1`.
    pub inspected: FxHashSet<&'a str>,
    pub attributes: FxHashSet<&'a str>,
    /// The attributes that are mentioned other than in a call.
    pub taken: FxHashSet<&'a str>,
    /// Each binding of a name, with its value if that is one expression.
    pub bindings: Vec<(&'a str, Option<&'a Expr>)>,
    pub calls: Vec<&'a ast::ExprCall>,
    pub results: Vec<&'a Expr>,
    /// The objects that are changed.
    pub changed: Vec<&'a Expr>,
    /// Those of them whose attributes may be set.
    pub given_attributes: Vec<&'a Expr>,
    /// The names that `global` declares.
    pub globals: Vec<&'a str>,
    pub has_closure: bool,
    /// Whether it takes anything but a name out of the attributes of an object that is no module.
    pub reads_attribute: bool,
    /// Whether it may leave behind an object that changes with no sign in the syntax.
    pub hides_changes: bool,
    /// Whether it takes a function that changes things as a value, to be called unseen.
    pub takes_changer: bool,
    pub is_unbounded: bool,
}

pub struct Collector<'a, 'c> {
    pub facts: Facts<'a>,
    imports: &'c Imports<'a>,
    /// The functions of the file, which may have the name of a builtin.
    defined: &'c FxHashSet<&'a str>,
    own: &'c Own<'a>,
}

impl<'a, 'c> Collector<'a, 'c> {
    pub fn new(
        imports: &'c Imports<'a>,
        defined: &'c FxHashSet<&'a str>,
        own: &'c Own<'a>,
    ) -> Self {
        Collector { facts: Facts::default(), imports, defined, own }
    }

    fn library_name(&self, callee: &'a Expr) -> &'a str {
        let is_hidden = |name: &&str| callee.is_name_expr() && self.defined.contains(name);
        called(callee, self.imports).filter(|name| !is_hidden(name)).unwrap_or_default()
    }

    fn note(&mut self, name: &'a str, how: Use) {
        self.facts.inspected.insert(name);
        let known = self.facts.uses.entry(name).or_insert(how);
        *known = how.max(*known);
    }

    /// Visits an expression whose value is read at once, to its end if it is an iterator.
    fn read(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Name(name) => self.name(expr, name, Use::Read),
            Expr::Call(call) => self.call(call, true),
            Expr::Generator(_) => self.comprehension(expr),
            _ => self.visit_expr(expr),
        }
    }

    /// The operators of Python only read, but those of the file's classes may do anything.
    fn operand(&mut self, expr: &'a Expr) {
        if self.own.has_operators { self.visit_expr(expr) } else { self.read(expr) }
    }

    fn name(&mut self, expr: &'a Expr, name: &'a ast::ExprName, how: Use) {
        if name.ctx != ExprContext::Load {
            return self.facts.bindings.push((&name.id, None));
        }
        self.note(&name.id, how);
        self.mention(self.library_name(expr), how);
    }

    fn mention(&mut self, name: &str, how: Use) {
        let changes = is_among(name, CHANGING_FUNCTIONS);
        self.facts.takes_changer |= is_among(name, BY_NAME) || (changes && how != Use::Called);
        self.facts.hides_changes |= is_among(name, HIDING);
        self.facts.is_unbounded |= is_among(name, UNBOUNDED);
    }

    fn call(&mut self, call: &'a ast::ExprCall, is_read: bool) {
        self.facts.calls.push(call);
        let name = self.library_name(&call.func);
        let is_of_module = call.func.is_attribute_expr() && !self.is_method(call);
        let is_surely_library = is_of_module || !self.own.contains(name, &call.func);
        let is_reading = is_among(name, READING) && is_surely_library;
        match &*call.func {
            Expr::Name(callee) => self.name(&call.func, callee, Use::Called),
            Expr::Attribute(method) => {
                self.facts.attributes.insert(&method.attr);
                self.mention(&method.attr, Use::Called);
                if is_among(&method.attr, CHANGING_METHODS) || method.attr.starts_with("__") {
                    let is_new_object = is_super(&method.value)
                        && is_among(&method.attr, "__init__ __new__ __post_init__");
                    self.facts.changed.extend((!is_new_object).then_some(&*method.value));
                    if method.attr.starts_with("__") && !is_new_object {
                        let first = call.arguments.args.first();
                        self.facts
                            .given_attributes
                            .extend(first.into_iter().chain([&*method.value]));
                    }
                    // As in `list.append(items, 1)`.
                    let is_type =
                        |it: &ast::ExprName| is_among(&it.id, "list dict set object deque");
                    if method.value.as_name_expr().is_some_and(is_type) {
                        self.facts.changed.extend(call.arguments.args.first());
                    }
                }
                match self.import(&method.value) {
                    Some(module) => self.note(module, Use::Called),
                    None if is_reading => self.read(&method.value),
                    None => self.visit_expr(&method.value),
                }
            }
            callee => self.visit_expr(callee),
        }
        if is_among(name, CHANGING_FUNCTIONS) {
            let named = call.arguments.keywords.iter().map(|it| &it.value);
            let changed = call.arguments.args.iter().take(1).chain(named);
            self.facts.given_attributes.extend(changed.clone().filter(|_| is_among(name, SETTING)));
            self.facts.changed.extend(changed);
        }
        if is_among(name, DECORATING) {
            self.facts.changed.extend(call.arguments.args.first());
            self.facts.given_attributes.extend(call.arguments.args.first());
        }
        let is_lazy = is_among(name, LAZY) && (name != "count" || !self.is_method(call));
        self.facts.hides_changes |= is_lazy && !is_read;
        // These may give an argument itself.
        let selects = is_among(name, "min max get dict sum") && call.arguments.len() > 1;
        let reads = (is_reading && !selects) || is_lazy && is_surely_library && name != "repeat";
        for argument in call.arguments.iter_source_order() {
            if reads { self.read(argument.value()) } else { self.visit_expr(argument.value()) }
        }
    }

    /// The name, if the expression is an imported one.
    fn import(&self, expr: &'a Expr) -> Option<&'a str> {
        expr.as_name_expr().map(|it| it.id.as_str()).filter(|it| self.imports.contains_key(it))
    }

    fn is_method(&self, call: &'a ast::ExprCall) -> bool {
        call.func.as_attribute_expr().is_some_and(|method| self.import(&method.value).is_none())
    }

    fn comprehension(&mut self, expr: &'a Expr) {
        let Some((loops, key, element)) = names::comprehension(expr) else { return };
        for clause in loops {
            self.read(&clause.iter);
            self.visit_expr(&clause.target);
            clause.ifs.iter().for_each(|test| self.visit_expr(test));
        }
        key.into_iter().chain([element]).for_each(|part| self.visit_expr(part));
    }

    /// A function or class within this code, which may run after it has ended.
    fn closure(&mut self, walk: impl FnOnce(&mut Self)) {
        let (changed, results) = (self.facts.changed.len(), self.facts.results.len());
        walk(self);
        self.facts.results.truncate(results);
        self.facts.has_closure = true;
        self.facts.hides_changes |= self.facts.changed.len() > changed;
    }

    fn update(&mut self, update: &'a ast::StmtAugAssign) {
        use Operator::{Add, BitAnd, BitOr, BitXor, Mult, Sub};
        let is_on_numbers = match update.op {
            Add | Sub | BitOr | BitAnd | BitXor => update.value.is_number_literal_expr(),
            operator => operator != Mult,
        };
        let is_on_numbers = is_on_numbers && !self.own.has_operators;
        let is_count = is_on_numbers && names::is_count(update.op, &update.value);
        if !is_on_numbers {
            self.facts.changed.push(&update.target);
        }
        match &*update.target {
            Expr::Name(name) if is_count => {
                _ = self.facts.uses.entry(&name.id).or_insert(Use::Read)
            }
            Expr::Name(name) => {
                self.note(&name.id, if is_on_numbers { Use::Read } else { Use::Other })
            }
            target => self.visit_expr(target),
        }
        self.operand(&update.value);
    }

    fn assign(&mut self, target: &'a Expr, value: &'a Expr) {
        match (target, value) {
            (Expr::Name(name), _) => self.facts.bindings.push((&name.id, Some(value))),
            (Expr::Tuple(targets), Expr::Tuple(values))
                if targets.len() == values.len()
                    && !targets.iter().chain(values).any(Expr::is_starred_expr) =>
            {
                targets.iter().zip(values).for_each(|(target, value)| self.assign(target, value));
            }
            _ => self.visit_expr(target),
        }
    }
}

fn is_super(expr: &Expr) -> bool {
    expr.as_call_expr().and_then(|call| call.func.as_name_expr()).is_some_and(|it| it.id == "super")
}

impl<'a> Visitor<'a> for Collector<'a, '_> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::Assign(it) => {
                it.targets.iter().for_each(|target| self.assign(target, &it.value));
                self.visit_expr(&it.value);
            }
            Stmt::AnnAssign(it) => it.value.iter().for_each(|value| {
                self.assign(&it.target, value);
                self.visit_expr(value);
            }),
            Stmt::AugAssign(it) => self.update(it),
            Stmt::For(it) => {
                self.read(&it.iter);
                self.visit_expr(&it.target);
                it.body.iter().chain(&it.orelse).for_each(|inner| self.visit_stmt(inner));
            }
            Stmt::FunctionDef(_) | Stmt::ClassDef(_) => {
                self.facts
                    .bindings
                    .extend(Names::of([statement]).bound.iter().map(|&name| (name, None)));
                self.closure(|this| visitor::walk_stmt(this, statement));
            }
            Stmt::Global(it) => {
                self.facts.globals.extend(it.names.iter().map(|name| name.as_str()))
            }
            Stmt::Nonlocal(_) => self.facts.hides_changes = true,
            _ => {
                self.facts
                    .results
                    .extend(statement.as_return_stmt().and_then(|it| it.value.as_deref()));
                visitor::walk_stmt(self, statement);
            }
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Name(name) => self.name(expr, name, Use::Other),
            Expr::Call(call) => self.call(call, false),
            Expr::Attribute(it) => {
                self.facts.attributes.insert(&it.attr);
                self.facts.taken.insert(&it.attr);
                self.mention(&it.attr, Use::Other);
                self.facts.takes_changer |= is_among(&it.attr, CHANGING_METHODS);
                match (it.ctx, self.import(&it.value)) {
                    (ExprContext::Load, Some(module)) => self.note(module, Use::Called),
                    (ExprContext::Load, None) => {
                        self.facts.reads_attribute |= &it.attr != "__name__";
                        self.visit_expr(&it.value);
                    }
                    _ => {
                        self.facts.changed.push(&it.value);
                        self.facts.given_attributes.push(&it.value);
                        root(expr).into_iter().for_each(|name| self.note(name, Use::Other));
                        self.visit_expr(&it.value);
                    }
                }
            }
            Expr::Subscript(it) if it.ctx == ExprContext::Load => {
                self.read(&it.value);
                self.visit_expr(&it.slice);
            }
            Expr::Subscript(it) => {
                self.facts.changed.push(&it.value);
                visitor::walk_expr(self, expr);
            }
            Expr::BinOp(it) => {
                [&it.left, &it.right].into_iter().for_each(|operand| self.operand(operand))
            }
            Expr::Compare(it) => [&*it.left]
                .into_iter()
                .chain(&it.comparators)
                .for_each(|operand| self.operand(operand)),
            Expr::Starred(it) if it.ctx == ExprContext::Load => self.read(&it.value),
            Expr::Lambda(_) => self.closure(|this| visitor::walk_expr(this, expr)),
            Expr::ListComp(_) | Expr::SetComp(_) | Expr::DictComp(_) | Expr::Generator(_) => {
                self.facts.hides_changes |= expr.is_generator_expr();
                self.comprehension(expr);
            }
            _ => {
                self.facts.hides_changes |= matches!(expr, Expr::Yield(_) | Expr::YieldFrom(_));
                visitor::walk_expr(self, expr);
            }
        }
    }

    fn visit_annotation(&mut self, _: &'a Expr) {}

    fn visit_parameter(&mut self, parameter: &'a ast::Parameter) {
        self.facts.bindings.push((&parameter.name, None));
    }

    fn visit_pattern(&mut self, pattern: &'a ast::Pattern) {
        let mut names = Names::default();
        names.visit_pattern(pattern);
        self.facts.bindings.extend(names.bound.iter().map(|&name| (name, None)));
        names.read.iter().for_each(|name| self.note(name, Use::Other));
    }

    fn visit_except_handler(&mut self, handler: &'a ast::ExceptHandler) {
        let ast::ExceptHandler::ExceptHandler(clause) = handler;
        self.facts.bindings.extend(clause.name.iter().map(|name| (name.as_str(), None)));
        visitor::walk_except_handler(self, handler);
    }
}
