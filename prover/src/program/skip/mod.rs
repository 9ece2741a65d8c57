//! Finds the statements of the top level that cannot change anything that a side uses.
//!
//! A statement is kept if it binds a name that the side or a kept statement reads, or if it can both
//! get hold of something mutable of theirs and change an object that is not fresh. In doubt it is
//! kept, which costs time and never a wrong verdict.

mod facts;
mod fresh;
mod sharing;
mod units;

use super::code::Line;
use super::names::Names;
use super::source::Script;
use facts::{Use, called};
use fresh::Freshness;
use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{CmpOp, Expr, Stmt};
use ruff_text_size::Ranged;
use rustc_hash::{FxHashMap, FxHashSet};
use sharing::Content;
use units::{Reach, Units};

/// The warning of the library's `seed`.
const SEED_IGNORED: &str = "`seed` does nothing: every draw is taken to be ideal";

pub struct Selection<'a> {
    pub kept: Vec<&'a Stmt>,
    pub note: Option<String>,
    pub warnings: Vec<(Line, String)>,
}

pub fn select<'a>(script: &'a Script, side: &'a Expr) -> Selection<'a> {
    let statements: Vec<&Stmt> = script.statements().iter().flat_map(when_imported).collect();
    let units = Units::of(&statements);
    let mut selector = Selector {
        names: statements.iter().map(|&statement| Names::of([statement])).collect(),
        reaches: &units.reaches(&statements),
        contents: sharing::contents(&statements, &units),
        is_kept: vec![false; statements.len()],
        side: Names::default(),
        units: &units,
    };
    selector.side.visit_expr(side);
    while selector.keep_what_binds() || selector.keep_what_changes() {}
    let (kept, skipped): (Vec<_>, Vec<_>) =
        (0..statements.len()).partition(|&place| selector.is_kept[place]);
    let calls = |place: usize| units.all[place].facts.calls.iter();
    let is_seed = |callee| called(callee, &units.imports) == Some("seed");
    let seeds = skipped.iter().flat_map(|&place| calls(place)).filter(|call| is_seed(&call.func));
    let warnings =
        seeds.map(|call| (script.text.line(call.start()), SEED_IGNORED.to_owned())).collect();
    let does_something = |&place: &usize| match statements[place] {
        Stmt::FunctionDef(_) | Stmt::ClassDef(_) | Stmt::Import(_) | Stmt::ImportFrom(_) => false,
        Stmt::Expr(it) => !it.value.is_literal_expr(),
        Stmt::Assign(_) | Stmt::AnnAssign(_) => calls(place).next().is_some(),
        _ => true,
    };
    let lines = skipped
        .into_iter()
        .filter(does_something)
        .map(|place| script.text.number(statements[place].start()));
    let note = note(script.name, &lines.collect::<Vec<_>>());
    Selection { kept: kept.into_iter().map(|place| statements[place]).collect(), note, warnings }
}

fn note(file: &str, lines: &[u32]) -> Option<String> {
    let listed = lines.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
    let what = if lines.len() == 1 { "statement at line" } else { "statements at lines" };
    let note = format!(
        "{file}: skipped the top-level {what} {listed}, which cannot change what a side uses"
    );
    (!lines.is_empty()).then_some(note)
}

/// The statement, or for `if __name__ == "__main__":` what runs in its place in an imported file.
fn when_imported(statement: &Stmt) -> &[Stmt] {
    if let Stmt::If(branch) = statement
        && let Expr::Compare(test) = &*branch.test
        && let ([CmpOp::Eq], [right]) = (&*test.ops, &*test.comparators)
        && let (Expr::Name(name), Expr::StringLiteral(text))
        | (Expr::StringLiteral(text), Expr::Name(name)) = (&*test.left, right)
        && name.id == "__name__"
        && text.value.to_str() == "__main__"
    {
        match &branch.elif_else_clauses[..] {
            [] => return &[],
            [clause] if clause.test.is_none() => return &clause.body,
            _ => {}
        }
    }
    std::slice::from_ref(statement)
}

struct Selector<'a, 's> {
    units: &'s Units<'a>,
    names: Vec<Names<'a>>,
    reaches: &'s [Reach],
    contents: FxHashMap<&'a str, Content>,
    side: Names<'a>,
    is_kept: Vec<bool>,
}

impl<'a, 's> Selector<'a, 's> {
    fn kept(&self) -> impl Iterator<Item = usize> {
        (0..self.is_kept.len()).filter(|&place| self.is_kept[place])
    }

    fn reached(
        &self,
        place: usize,
    ) -> impl Iterator<Item = &'s units::Unit<'a>> + Clone + use<'a, 's> {
        let units = self.units;
        self.reaches[place].units.iter().map(move |&index| &units.all[index])
    }

    /// Keeps the statements that bind what is read later, and says whether there were new ones.
    fn keep_what_binds(&mut self) -> bool {
        let before = self.kept().count();
        // A function may be called at any time, so what it reads is read after every statement.
        let nested = self.kept().map(|place| &self.names[place]).chain([&self.side]);
        let mut read: FxHashSet<&str> =
            nested.flat_map(|it| it.captured.iter().chain(&it.global_within)).copied().collect();
        read.extend(&self.side.read);
        for place in (0..self.is_kept.len()).rev() {
            let globals = self.reached(place).flat_map(|unit| &unit.facts.globals);
            let binds = self.names[place]
                .bound
                .iter()
                .chain(globals)
                .any(|name| *name == "*" || read.contains(name));
            if binds || self.is_kept[place] {
                self.is_kept[place] = true;
                read.extend(&self.names[place].read);
            }
        }
        self.kept().count() > before
    }

    /// Keeps the first statement that may change an object of the kept ones, if there is one.
    fn keep_what_changes(&mut self) -> bool {
        let names = self.kept().map(|place| &self.names[place]).chain([&self.side]);
        let mentioned = names.flat_map(|it| {
            it.bound.iter().chain(&it.read).chain(&it.captured).chain(&it.global_within)
        });
        let mut shared: FxHashSet<&str> = mentioned.copied().collect();
        // Two names may stand for one module.
        shared.extend(self.units.imports.keys());
        let mut contents: FxHashMap<_, _> = self
            .contents
            .iter()
            .filter(|it| shared.contains(it.0))
            .map(|(&name, &it)| (name, it))
            .collect();
        let mut hides_changes = false;
        for place in 0..self.is_kept.len() {
            let uses = self
                .reached(place)
                .flat_map(|unit| unit.facts.uses.iter().filter(|it| unit.free.contains(it.0)));
            let exposed: Vec<&str> = uses
                .clone()
                .filter(|(name, how)| contents.get(*name).is_some_and(|it| it.is_exposed_by(**how)))
                .map(|it| *it.0)
                .collect();
            let takes_changer = self.reached(place).any(|unit| unit.facts.takes_changer);
            let hides = takes_changer
                || self.reached(place).any(|unit| unit.facts.hides_changes)
                || self.caches_draws(place);
            if !self.is_kept[place] {
                let is_opaque = exposed.iter().any(|name| contents[name] == Content::Anything);
                let changes = !exposed.is_empty()
                    && ((hides_changes && is_opaque)
                        || takes_changer
                        || !Freshness::new(self.units, &self.reaches[place], &shared)
                            .is_harmless());
                if changes || self.reached(place).any(|unit| unit.facts.is_unbounded) {
                    self.is_kept[place] = true;
                    return true;
                }
            }
            hides_changes |= hides && self.is_kept[place];
            // From here on, whatever the statement has used may hold what it has got hold of.
            let uses = uses.filter(|(name, how)| {
                **how == Use::Other && self.contents.get(*name) != Some(&Content::Constant)
            });
            let mixed = uses
                .map(|it| *it.0)
                .filter(|name| self.contents.get(name) > Some(&Content::Definition));
            let changed =
                self.reached(place).flat_map(|unit| &unit.facts.changed).filter_map(|it| root(it));
            let changed =
                changed.filter(|name| self.is_kept[place] && self.contents.contains_key(name));
            let bound = self.names[place]
                .bound
                .iter()
                .copied()
                .filter(|name| self.contents[name] == Content::Anything);
            if !exposed.is_empty() {
                contents.extend(
                    mixed
                        .chain(bound)
                        .chain(changed)
                        .map(|name| (name, Content::Anything))
                        .collect::<Vec<_>>(),
                );
            }
        }
        false
    }

    /// Whether the statement gives a cache to a function that may draw, which each call then fills.
    fn caches_draws(&self, place: usize) -> bool {
        let original =
            |name: &&'a str| self.units.imports.get(name).copied().unwrap_or(("", *name));
        let mut names = self
            .reached(place)
            .flat_map(|unit| unit.facts.uses.keys().chain(&unit.facts.attributes))
            .map(original);
        names.clone().any(|(_, name)| matches!(name, "cache" | "lru_cache"))
            && names.any(|(module, name)| {
                matches!(module, "random" | "secrets")
                    || self.contents.get(name) == Some(&Content::Anything)
                        && !self.units.defined.contains(name)
                    || facts::is_among(name, facts::DRAWING)
            })
    }
}

/// The variable with which `a.b[c]` begins.
fn root(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::Name(name) => Some(&name.id),
        Expr::Attribute(it) => root(&it.value),
        Expr::Subscript(it) => root(&it.value),
        _ => None,
    }
}
