//! Actions such as `tau`, which other tools hide and Twinstack does not.

use super::{all_rules, at_rules, file_name, file_of};
use crate::api::doubt::Doubt;
use crate::explain::source::{RuleRef, Sources};
use crate::support::{OrderedMap, Set};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;
use twinstack_certs::{ActionId, Format, Model, Part, Problem, Rule, Side, StateId, quoted};

const INTERNAL_NAMES: [&str; 5] = ["tau", "τ", "eps", "epsilon", "ε"];
/// CADP's name for it. Outside its format, this is a letter like any other.
const CADP_INTERNAL: &str = "i";
const MOST_TARGETS_VISITED: usize = 1 << 20;

/// The doubt about a difference between sides that have internal actions.
pub fn doubt(problem: &Problem, sources: &Sources) -> Option<Doubt> {
    let model = problem.model();
    let format = |file| Format::of(Path::new(file_name(sources, file)));
    let has_aut = [Side::Left, Side::Right].map(format).contains(&Some(Format::Aut));
    let names = INTERNAL_NAMES.into_iter().chain(has_aut.then_some(CADP_INTERNAL));
    let internal = names.filter_map(|name| Some((model.actions().find(Side::Left, name)?, name)));
    let internal: BTreeMap<ActionId, &str> = internal.collect();
    let is_hidden = |rule: &Rule| {
        internal.contains_key(&rule.action) || model.silent_rule(rule.state, rule.symbol).is_some()
    };
    if internal.is_empty() || differ_only_in_weights(model) {
        return None;
    }
    let reached = match model.is_finite().then(|| compare_traces(problem, &is_hidden)) {
        Some(Traces::Differ) => return None,
        Some(Traces::Agree { reached }) => Some(reached),
        Some(Traces::TooMany) | None => None,
    };
    let mut used: OrderedMap<&str, RuleRef> = OrderedMap::default();
    for (at, rule) in all_rules(model) {
        if let Some(name) = internal.get(&rule.action)
            && reached.as_ref().is_none_or(|reached| reached.contains(&rule.state))
        {
            used.entry(name).or_insert(at);
        }
    }
    let (name, &at) = used.first()?;
    let what = match used.get_index(1) {
        Some((other, _)) => {
            format!("{name} and {other} are different actions, and neither is silent")
        }
        None => format!("{name} is not silent, but an action like any other"),
    };
    let advice = match format(file_of(model, at)) {
        Some(Format::Ppda) => format!("to hide it, add the line `silent {}`", quoted(name)),
        _ => "this is strong bisimilarity, not weak or branching".to_owned(),
    };
    at_rules(
        model,
        sources,
        vec![(at, format!("{what}, and the verdict may hang on that; {advice}"))],
    )
    .pop()
}

/// Whether two files list the same moves to the same states. The cause is then a probability.
fn differ_only_in_weights(model: &Model) -> bool {
    let [Part { start: Some((first_start, _)), .. }, Part { start: Some(_), .. }] = model.parts()
    else {
        return false;
    };
    // A file's hidden start is its last state.
    let offset = first_start.0 + 1;
    let (left, right) =
        model.rules().split_at(model.rules().partition_point(|r| r.state.0 < offset));
    let states = |rule| model.targets(rule).iter().map(|target| target.state.0 % offset);
    let is_alike = |(own, other): (_, _)| {
        let heads = [own, other].map(|rule: &Rule| (rule.state.0 % offset, rule.action));
        heads[0] == heads[1] && states(own).eq(states(other))
    };
    left.len() == right.len() && left.iter().zip(right).all(is_alike)
}

/// Whether the same sequences of the other actions are possible. If not, hiding would not help.
enum Traces {
    Differ,
    Agree { reached: Set<StateId> },
    TooMany,
}

type States = BTreeSet<StateId>;

/// The subset construction on both sides of a finite system, in step.
fn compare_traces(problem: &Problem, is_hidden: &impl Fn(&Rule) -> bool) -> Traces {
    let model: &Model = problem.model();
    let start = [Side::Left, Side::Right].map(|side| States::from([problem.side(side).state]));
    let (mut seen, mut pending) = (Set::from_iter([start.clone()]), VecDeque::from([start]));
    let (mut reached, mut visited) = (Set::default(), 0);
    while let Some(pair) = pending.pop_front() {
        let mut next: BTreeMap<ActionId, [States; 2]> = BTreeMap::new();
        for (side, mut closure) in pair.into_iter().enumerate() {
            let mut fresh: Vec<StateId> = closure.iter().copied().collect();
            while let Some(state) = fresh.pop() {
                for rule in model.rules_in(state) {
                    let targets = model.targets(rule).iter().map(|target| target.state);
                    visited += targets.len();
                    match is_hidden(rule) {
                        true => fresh.extend(targets.filter(|&state| closure.insert(state))),
                        false => next.entry(rule.action).or_default()[side].extend(targets),
                    }
                }
                if visited > MOST_TARGETS_VISITED {
                    return Traces::TooMany;
                }
            }
            reached.extend(closure);
        }
        if next.values().flatten().any(States::is_empty) {
            return Traces::Differ;
        }
        pending.extend(next.into_values().filter(|pair| seen.insert(pair.clone())));
    }
    Traces::Agree { reached }
}
