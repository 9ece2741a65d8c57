//! Follows silent runs to where they settle, and keeps the hints that let the checker follow.
//!
//! Configurations are met in the order that rule *Flow* of `spec/silent.md` prescribes. Which
//! heads get a shortcut is free: it changes the size of the hints, and no result.

use super::chain::{Chain, Node, Traffic};
use super::fraction::Fraction;
use super::refusal::{Cause, Halt};
use crate::run::Budget;
use crate::run::tuning::silent::{FEW_OUTCOMES, PASSES_BEFORE_SHORTCUT};
use crate::support::{Map, OrderedMap, OrderedSet, Set, deep, id};
use smallvec::SmallVec;
use twinstack_certs::evidence::{Natural, Settling, Visit};
use twinstack_certs::{Model, Rule, StateId, SymbolId};

pub type HeadKey = (StateId, SymbolId);
/// A state, and the symbols above the rest of the stack.
pub type Top = (StateId, SmallVec<[SymbolId; 4]>);
pub type Distribution = Vec<(Top, Fraction)>;

pub struct Settler<'a> {
    budget: &'a Budget,
    dead: StateId,
    counts: OrderedSet<Fraction>,
    shortcuts: OrderedMap<HeadKey, Distribution>,
    shortcut_visits: Vec<Visit>,
    /// The heads whose shortcuts are being worked out.
    open: Set<HeadKey>,
    /// The heads at which some run began.
    entries: Set<HeadKey>,
    history: Map<HeadKey, History>,
    loop_count: usize,
}

/// What earlier runs showed of a head.
struct History {
    passes: u32,
    has_few_outcomes: bool,
    /// Heads on a common loop have the same number.
    loop_number: usize,
}

/// One run, as far as it has been explored.
#[derive(Default)]
struct Exploration {
    /// Each configuration, with the head whose rule last made its word longer.
    reached: OrderedMap<Top, Option<HeadKey>>,
    chain: Chain,
    /// The silent configurations, and whether each is left by a shortcut.
    silent: Vec<(Node, bool)>,
    /// A shortcut costs as much as its whole loop, so a run asks for one in each loop at most.
    loops_with_shortcut: Set<usize>,
    entry_count: usize,
}

impl<'a> Settler<'a> {
    /// `counts` holds the fractions that the hints name already.
    pub fn new(dead: StateId, counts: OrderedSet<Fraction>, budget: &'a Budget) -> Self {
        Settler {
            budget,
            dead,
            counts,
            shortcuts: OrderedMap::default(),
            shortcut_visits: Vec::new(),
            open: Set::default(),
            entries: Set::default(),
            history: Map::default(),
            loop_count: 0,
        }
    }

    /// Adds the shortcuts and the counts to hints that hold the visits of the caller's runs.
    pub fn complete(self, hints: Settling) -> Settling {
        let parts = self.counts.iter().map(Fraction::parts);
        Settling {
            shortcuts: self.shortcuts.into_keys().collect(),
            counts: parts.map(|(above, below)| (Natural(above), Natural(below))).collect(),
            visits: [self.shortcut_visits, hints.visits].concat(),
            ..hints
        }
    }

    /// Settles a distribution, and appends the visits of its run.
    pub fn settle(
        &mut self,
        model: &Model,
        start: Distribution,
        visits: &mut Vec<Visit>,
    ) -> Result<Distribution, Halt> {
        self.run(model, start, None, visits)
    }

    /// `owner` is the silent head whose rule gave the start, if this run is its shortcut.
    fn run(
        &mut self,
        model: &Model,
        start: Distribution,
        owner: Option<HeadKey>,
        visits: &mut Vec<Visit>,
    ) -> Result<Distribution, Halt> {
        let mut run = Exploration::default();
        run.loops_with_shortcut.extend(owner.and_then(|head| self.loop_of(head)));
        let start: Vec<(Node, Fraction)> =
            start.into_iter().map(|(top, weight)| (run.reach(top, owner), weight)).collect();
        run.entry_count = if owner.is_none() { run.reached.len() } else { 0 };
        while run.chain.state_count() < run.reached.len() {
            self.explore_next(model, &mut run)?;
        }
        let traffic = run.chain.solve(&start, self.budget)?;
        Ok(self.record(run, traffic, visits))
    }

    fn explore_next(&mut self, model: &Model, run: &mut Exploration) -> Result<(), Halt> {
        let node = run.chain.state_count();
        let ((state, word), &pusher) = run.reached.get_index(node).expect("one is unexplored");
        let rule = word.first().and_then(|&symbol| model.silent_rule(*state, symbol));
        self.budget.tick(2 + word.len() / 4)?;
        let Some(rule) = rule else {
            run.chain.add_state([]);
            return Ok(());
        };
        let (head, word) = ((rule.state, rule.symbol), word.clone());
        let below = &word[1..];
        if self.open.contains(&head) && !below.is_empty() {
            return Err(Halt::refuse(Cause::UnboundedPush, model, pusher.unwrap_or(head)));
        }
        if self.deserves_shortcut(head, !below.is_empty(), run) {
            deep(|| self.add_shortcut(model, rule))?;
            run.loops_with_shortcut.extend(self.loop_of(head));
        }
        let shortcut = self.shortcuts.get(&head);
        let successors: Distribution = match shortcut {
            Some(settled) => settled
                .iter()
                .map(|((next, word), weight)| (top(*next, word, below), weight.clone()))
                .collect(),
            None => outcomes(model, rule, below),
        };
        self.budget.charge(successors.len() * (1 + word.len() / 4));
        let steps = successors.into_iter().map(|(next, weight)| {
            let pusher = if next.1.len() > word.len() { Some(head) } else { pusher };
            (run.reach(next, pusher), weight)
        });
        let steps: Vec<(Node, Fraction)> = steps.collect();
        run.chain.add_state(steps);
        run.silent.push((node, shortcut.is_some()));
        Ok(())
    }

    /// A call, with symbols below it, must be settled on its own: that is how recursion shows.
    /// Other heads get a shortcut if many runs are likely to share it.
    fn deserves_shortcut(&mut self, head: HeadKey, is_call: bool, run: &Exploration) -> bool {
        let has_one_nearby =
            self.loop_of(head).is_some_and(|number| run.loops_with_shortcut.contains(&number));
        if has_one_nearby || self.shortcuts.contains_key(&head) || self.open.contains(&head) {
            return false;
        }
        let is_entry = run.chain.state_count() < run.entry_count;
        let is_shared_entry = is_entry && (run.entry_count == 1 || !self.entries.insert(head));
        let is_busy = self.history.get(&head).is_some_and(|history| {
            history.has_few_outcomes && history.passes >= PASSES_BEFORE_SHORTCUT
        });
        is_call || is_shared_entry || is_busy
    }

    fn add_shortcut(&mut self, model: &Model, rule: &Rule) -> Result<(), Halt> {
        let (head, mut visits) = ((rule.state, rule.symbol), Vec::new());
        self.open.insert(head);
        let settled = self.run(model, outcomes(model, rule, &[]), Some(head), &mut visits)?;
        self.open.remove(&head);
        self.shortcut_visits.append(&mut visits);
        self.shortcuts.insert(head, settled);
        Ok(())
    }

    fn loop_of(&self, head: HeadKey) -> Option<usize> {
        self.history.get(&head).map(|history| history.loop_number)
    }

    /// Writes down the visits of a solved run, and returns its outcomes.
    fn record(
        &mut self,
        run: Exploration,
        traffic: Vec<Traffic>,
        visits: &mut Vec<Visit>,
    ) -> Distribution {
        let has_few_outcomes = run.reached.len() - run.silent.len() <= FEW_OUTCOMES;
        let mut silent = run.silent.into_iter().peekable();
        let mut settled = Distribution::new();
        let first_loop = self.loop_count;
        self.loop_count += traffic.len();
        for (node, ((state, word), traffic)) in run.reached.into_keys().zip(traffic).enumerate() {
            let Some((_, by_shortcut)) = silent.next_if(|entry| entry.0 == node) else {
                settled.push(((state, word), traffic.inflow));
                continue;
            };
            let loop_number = first_loop + traffic.component;
            let blank = History { passes: 0, has_few_outcomes, loop_number };
            let history = self.history.entry((state, word[0])).or_insert(blank);
            history.passes = history.passes.saturating_add(1);
            history.has_few_outcomes |= has_few_outcomes;
            let count = if traffic.is_endless { Fraction::ZERO } else { traffic.inflow.clone() };
            visits.push(Visit { count: id(self.counts.insert_full(count).0), by_shortcut });
            if traffic.is_endless && traffic.inflow != Fraction::ZERO {
                settled.push(((self.dead, word), traffic.inflow));
            }
        }
        settled
    }
}

impl Exploration {
    fn reach(&mut self, top: Top, pusher: Option<HeadKey>) -> Node {
        let entry = self.reached.entry(top);
        let node = entry.index();
        entry.or_insert(pusher);
        node
    }
}

pub fn top(state: StateId, word: &[SymbolId], below: &[SymbolId]) -> Top {
    (state, word.iter().chain(below).copied().collect())
}

/// The outcomes of a rule, with `below` under each word.
pub fn outcomes(model: &Model, rule: &Rule, below: &[SymbolId]) -> Distribution {
    let targets = model.targets(rule).iter().map(|target| {
        let weight = Fraction::of(model.probabilities().value(target.probability));
        (top(target.state, model.word(target.word), below), weight)
    });
    targets.collect()
}
