//! The least set of top-level statements that a side needs.

use super::facts::{DRAWING, Use, is_among, root};
use super::fresh::Freshness;
use super::rehearsal::Origin;
use super::sharing::{self, Content};
use super::units::{Reach, Unit, Units};
use crate::program::names::Names;
use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{Expr, Stmt};
use rustc_hash::{FxHashMap, FxHashSet};

type Contents<'a> = FxHashMap<&'a str, Content>;

pub struct Selector<'a, 's> {
    statements: &'s [&'a Stmt],
    units: &'s Units<'a>,
    /// The names of each statement, and its reach.
    names: Vec<Names<'a>>,
    reaches: &'s [Reach],
    contents: Contents<'a>,
    side: Names<'a>,
    /// For each statement, whether it must run.
    pub is_kept: Vec<bool>,
}

impl<'a, 's> Selector<'a, 's> {
    /// Keeps what the syntax shows to be needed.
    pub fn new(
        statements: &'s [&'a Stmt],
        units: &'s Units<'a>,
        reaches: &'s [Reach],
        side: &'a Expr,
    ) -> Self {
        let mut selector = Selector {
            statements,
            units,
            names: statements.iter().map(|&statement| Names::of([statement])).collect(),
            reaches,
            contents: sharing::contents(statements, units),
            side: Names::default(),
            is_kept: vec![false; statements.len()],
        };
        selector.side.visit_expr(side);
        selector.close();
        selector
    }

    fn close(&mut self) {
        while self.keep_what_binds() || self.keep_what_changes() {}
    }

    /// Keeps each statement that was seen to change something of the kept ones.
    pub fn keep_what_was_seen(&mut self, changes: &[Vec<Origin>]) {
        loop {
            let matters = |place: usize, origin: &Origin| match origin {
                Origin::Library => true,
                Origin::Global(name) => {
                    self.inspects(name) && !self.names[place].bound.contains(&**name)
                }
                Origin::Statement(maker) => self.is_kept[*maker],
            };
            let mut skipped = (0..changes.len()).filter(|&place| !self.is_kept[place]);
            let Some(place) = skipped.find(|&at| changes[at].iter().any(|it| matters(at, it)))
            else {
                return;
            };
            self.is_kept[place] = true;
            self.close();
        }
    }

    /// Whether the side or a kept statement does more with a variable than to count it.
    fn inspects(&self, name: &str) -> bool {
        let mut kept = self.units.all.iter().filter(|unit| self.is_kept[unit.statement]);
        self.side.read.contains(name)
            || self.side.captured.contains(name)
            || kept.any(|unit| unit.free.contains(name) && unit.facts.inspected.contains(name))
    }

    /// Whether a unit may leave in a global anything that the kept code could tell.
    fn rebinds(&self, unit: &Unit<'a>, name: &str) -> bool {
        let is_assigned = unit.facts.bindings.iter().any(|it| it.0 == name);
        is_assigned || unit.facts.inspected.contains(name) || self.inspects(name)
    }

    /// The names of the kept statements and of the side.
    fn kept(&self) -> impl Iterator<Item = &Names<'a>> {
        let statements = self.names.iter().zip(&self.is_kept);
        statements.filter_map(|(names, is_kept)| is_kept.then_some(names)).chain([&self.side])
    }

    fn reached(&self, place: usize) -> Vec<&'s Unit<'a>> {
        self.reaches[place].units.iter().map(|&index| &self.units.all[index]).collect()
    }

    /// Keeps the statements that bind what is read later, and says whether there were new ones.
    fn keep_what_binds(&mut self) -> bool {
        let before = self.kept().count();
        // A function may be called at any time, so what it reads is read after every statement.
        let nested = self.kept().flat_map(|it| it.captured.iter().chain(&it.global_within));
        let always: FxHashSet<&str> = nested.copied().chain(["*"]).collect();
        let mut read: FxHashSet<&str> = &always | &self.side.read;
        for place in (0..self.is_kept.len()).rev() {
            let sets_global = self.reached(place).into_iter().any(|unit| {
                unit.facts
                    .globals
                    .iter()
                    .any(|name| read.contains(name) && self.rebinds(unit, name))
            });
            self.is_kept[place] |=
                sets_global || self.names[place].bound.iter().any(|name| read.contains(name));
            if self.is_kept[place] {
                // What a plain assignment replaces is read by nothing after it.
                let targets = self.statements[place].as_assign_stmt().map(|it| &it.targets[..]);
                for name in targets.into_iter().flatten().filter_map(Expr::as_name_expr) {
                    if !always.contains(name.id.as_str()) {
                        read.remove(name.id.as_str());
                    }
                }
                read.extend(&self.names[place].read);
            }
        }
        self.kept().count() > before
    }

    /// Keeps the first statement that may change an object of the kept ones, if there is one.
    fn keep_what_changes(&mut self) -> bool {
        // Two names may stand for one module, so all modules are shared.
        let mut shared: FxHashSet<&str> = self.units.imports.keys().copied().collect();
        for names in self.kept() {
            shared.extend(names.bound.iter().chain(&names.read));
            shared.extend(names.captured.iter().chain(&names.global_within));
        }
        let mut contents = self.contents.clone();
        contents.retain(|name, _| shared.contains(name));
        let mut hides_changes = false;
        for place in 0..self.is_kept.len() {
            let units = self.reached(place);
            let exposed = most_exposed(&units, &contents);
            let takes_changer = units.iter().any(|unit| unit.facts.takes_changer);
            let is_harmless = || {
                let freshness = Freshness::new(self.units, &self.reaches[place], &shared);
                freshness.is_harmless()
                    || exposed == Some(Content::Definition) && freshness.spares_definitions()
            };
            if self.is_kept[place] {
                hides_changes |= takes_changer || self.has_telling_cache(&units);
                hides_changes |= units.iter().any(|unit| unit.facts.hides_changes);
            } else if units.iter().any(|unit| unit.facts.is_unbounded)
                || (hides_changes && exposed == Some(Content::Anything))
                || (exposed.is_some() && (takes_changer || !is_harmless()))
            {
                self.is_kept[place] = true;
                return true;
            }
            let Some(exposed) = exposed else { continue };
            let is_mere_code = exposed == Content::Definition && !self.is_kept[place];
            let held = if is_mere_code { Content::Definition } else { Content::Anything };
            for name in self.holders(place) {
                let content = contents.entry(name).or_insert(held);
                // A container of constants that now holds code can be read for it.
                *content = if *content <= held && *content != Content::Flat {
                    held
                } else {
                    Content::Anything
                };
            }
        }
        false
    }

    /// The names that may afterwards hold what a statement has got hold of.
    fn holders(&self, place: usize) -> Vec<&'a str> {
        let units = self.reached(place);
        let holds = |name: &&str, least| self.contents.get(name) >= Some(&least);
        let used = units.iter().flat_map(|unit| unit.module_uses());
        let used = used.filter(|(name, how)| *how == Use::Other && holds(name, Content::Flat));
        let bound = self.names[place].bound.iter().copied();
        let changed = units.iter().flat_map(|unit| &unit.facts.changed).filter_map(|it| root(it));
        let mut holders: Vec<_> = used.map(|(name, _)| name).collect();
        holders.extend(bound.filter(|name| holds(name, Content::Anything)));
        holders.extend(units.iter().flat_map(|unit| &unit.facts.globals));
        holders.extend(changed.filter(|name| holds(name, Content::Definition)));
        // The object that was changed may have any number of other names.
        if units.iter().any(|unit| !unit.facts.changed.is_empty()) {
            holders.extend(self.contents.keys().filter(|name| holds(name, Content::Anything)));
        }
        holders
    }

    /// Whether the units give a cache to a function for which it matters that a call has filled it.
    fn has_telling_cache(&self, units: &[&Unit<'a>]) -> bool {
        let names = units.iter().flat_map(|it| it.facts.uses.keys().chain(&it.facts.attributes));
        let original = |&name: &&'a str| self.units.imports.get(name).map_or(name, |it| it.1);
        // The result may also depend on a variable that changes between two calls.
        let may_vary = |name| {
            is_among(name, DRAWING)
                || is_among(name, "print input write")
                || self.names.iter().filter(|it| it.bound.contains(name)).nth(1).is_some()
                || (self.contents.get(name) >= Some(&Content::Flat)
                    && !self.units.defined.contains(name))
        };
        let mut names = names.map(original);
        names.clone().any(|name| is_among(name, "cache lru_cache")) && names.any(may_vary)
    }
}

/// The most open content that the units can get hold of, if any.
fn most_exposed(units: &[&Unit], contents: &Contents) -> Option<Content> {
    let uses = units.iter().flat_map(|unit| {
        unit.module_uses().filter(|(name, _)| unit.facts.inspected.contains(name))
    });
    uses.filter_map(|(name, how)| contents.get(name).copied().filter(|it| it.is_exposed_by(how)))
        .max()
}
