//! Slips in the rules of a `.ppda` file. Names need no declaration, so a wrong one is a new one.
//!
//! Dead heads are common and mostly meant. Only a name with no rule at all is suspect, and only if
//! it looks like something else. That test comes first, since reachability costs far more.

use super::nearness::Typed;
use super::vocabulary::{Nearness, Space, Vocabulary, unless_meant};
use super::{all_rules, at_rules};
use crate::analysis::heads::Heads;
use crate::api::doubt::Doubt;
use crate::explain::source::{RuleRef, Sources};
use crate::run::{AgreedRounds, Budget, Limits};
use crate::support::{Map, Set};
use twinstack_certs::{Id, Problem, Side, StateId, SymbolId, quoted};

const MOST_SLIPS: usize = 20;
/// Past this, every rule counts as reachable.
const STEPS_FOR_REACHABILITY: u64 = 1 << 22;
/// People give these names to what has no rules on purpose.
const ENDINGS: [&str; 16] = [
    "abort", "accept", "bottom", "crash", "dead", "deadlock", "done", "end", "error", "exit",
    "final", "halt", "reject", "sink", "stop", "stuck",
];
const IS_SLIP: Nearness = &|typed, known| {
    let is_ending = ENDINGS.contains(&typed.name.to_lowercase().as_str());
    Typed::as_slip(typed, known).filter(|&edits| edits == 0 || !is_ending)
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    State(StateId),
    Symbol(SymbolId),
}

pub fn find(problem: &Problem, vocabulary: &Vocabulary, sources: &Sources) -> Vec<Doubt> {
    let (model, Vocabulary { states, symbols, .. }) = (problem.model(), vocabulary);
    let mut ruleless: Map<Name, String> = Map::default();
    let meant = |file, name: &str| vocabulary.meant_by_state(file, name, IS_SLIP);
    ruleless.extend(without_rules(states, vocabulary, meant).map(|(id, m)| (Name::State(id), m)));
    let meant = |file, name: &str| vocabulary.meant_by_symbol(file, name, IS_SLIP);
    ruleless.extend(without_rules(symbols, vocabulary, meant).map(|(id, m)| (Name::Symbol(id), m)));
    let mut messages = where_reached(problem, ruleless);

    let mut unused: Map<Name, String> = Map::default();
    unused.extend(never_led_to(states, vocabulary).map(|(id, m)| (Name::State(id), m)));
    unused.extend(never_led_to(symbols, vocabulary).map(|(id, m)| (Name::Symbol(id), m)));
    for (at, _) in all_rules(model).take(if unused.is_empty() { 0 } else { usize::MAX }) {
        for name in [Name::State(at.state), Name::Symbol(at.symbol)] {
            messages.extend(unused.remove(&name).map(|message| (at, message)));
        }
    }
    messages.truncate(MOST_SLIPS);
    let mut doubts = at_rules(model, sources, messages);
    doubts.sort_by_key(|doubt| (doubt.file != super::file_name(sources, Side::Left), doubt.line));
    doubts
}

/// The suspect names in outcomes, each with its message.
fn without_rules<'a, I: Id>(
    space: &'a Space<I>,
    vocabulary: &'a Vocabulary,
    meant: impl Fn(Side, &str) -> Option<String> + 'a,
) -> impl Iterator<Item = (I, String)> + 'a {
    space.names.named().filter_map(move |(id, file, name)| {
        let usage = space.usage(id);
        let meant = (usage.rules == 0 && usage.is_led_to).then(|| meant(file, name))??;
        let message = format!("{} has no rule; did you mean {meant}?", quoted(name));
        let message = format!("{message} {}", unless_meant(name));
        (!vocabulary.is_declared_dead(file, name)).then_some((id, message))
    })
}

/// The suspect names that begin one rule and occur nowhere else, so that the rule is lost.
fn never_led_to<'a, I: Id>(
    space: &'a Space<I>,
    vocabulary: &'a Vocabulary,
) -> impl Iterator<Item = (I, String)> + 'a {
    space.names.named().filter_map(move |(id, file, name)| {
        let usage = space.usage(id);
        let is_lone = usage.rules == 1 && !usage.is_led_to && !usage.is_asked && !name.is_empty();
        let (other, meant) = is_lone.then(|| space.nearest(file, name, IS_SLIP))??;
        let is_in_use = space.usage(other).is_led_to || space.usage(other).is_asked;
        let (what, spelt, meant) = (space.what, quoted(name), quoted(meant));
        let message = format!("nothing leads to the {what} {spelt}; did you mean {meant}?");
        let message = format!("{message} {}", unless_meant(name));
        (is_in_use && !vocabulary.is_declared_dead(file, name)).then_some((id, message))
    })
}

/// For each suspect that the question can bring to the top, a rule that does so.
fn where_reached(problem: &Problem, mut suspects: Map<Name, String>) -> Vec<(RuleRef, String)> {
    if suspects.is_empty() {
        return Vec::new();
    }
    let model = problem.model();
    let limits = Limits { steps: Some(STEPS_FOR_REACHABILITY), ..Limits::default() };
    let heads = Heads::reachable(problem, &Budget::new(limits, AgreedRounds::default())).ok();
    let mut found: Vec<(RuleRef, String)> = Vec::new();
    let mut seen = Set::default();
    for (at, rule) in all_rules(model) {
        if heads.as_ref().is_some_and(|heads| heads.find(at.state, at.symbol).is_none()) {
            continue;
        }
        let mut reach = |name| found.extend(suspects.remove(&name).map(|message| (at, message)));
        for target in model.targets(rule).iter().filter(|t| seen.insert((t.state, t.word))) {
            reach(Name::State(target.state));
            let mut states = vec![target.state];
            for &symbol in model.word(target.word) {
                if states.is_empty() {
                    break;
                }
                reach(Name::Symbol(symbol));
                states = heads.as_ref().map_or(states.clone(), |h| h.exits_from(&states, symbol));
            }
        }
    }
    found
}
