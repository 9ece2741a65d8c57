//! A `silent` line that hides too little or too much.

use super::nearness::Typed;
use super::vocabulary::names_in;
use super::{all_rules, file_name, file_of};
use crate::api::doubt::Doubt;
use crate::explain::source::Sources;
use crate::support::OrderedSet;
use twinstack_certs::{ActionId, Model, Problem, Side, StateId, SymbolId, quoted};

/// A silent run with more configurations, or a taller one, is taken to come to an action.
const MOST_CONFIGURATIONS: usize = 1 << 12;
const TALLEST_STACK: usize = 64;

/// The doubt about sides that move, and of which an observer still sees nothing.
pub fn without_action(problem: &Problem) -> Option<Doubt> {
    let sides = [Side::Left, Side::Right];
    let begins_silently = |side| {
        let start = problem.side(side);
        start.symbols().next().and_then(|top| problem.model().silent_rule(start.state, top))
    };
    sides.into_iter().find_map(begins_silently)?;
    let message = "neither side ever comes to a visible action, so the question is trivial";
    (!sides.into_iter().any(|side| may_act(problem, side)))
        .then(|| problem.doubt(Side::Left, message.to_owned()).into())
}

fn may_act(problem: &Problem, side: Side) -> bool {
    let (model, start) = (problem.model(), problem.side(side));
    let stack: Vec<SymbolId> = start.symbols().take(TALLEST_STACK + 1).collect();
    let mut reached: OrderedSet<(StateId, Vec<SymbolId>)> =
        OrderedSet::from_iter([(start.state, stack)]);
    for position in 0..MOST_CONFIGURATIONS {
        let Some((state, stack)) = reached.get_index(position).cloned() else { return false };
        let Some((&top, below)) = stack.split_first() else { continue };
        match model.silent_rule(state, top) {
            Some(rule) if stack.len() <= TALLEST_STACK => {
                let targets = model.targets(rule).iter();
                reached.extend(targets.map(|to| (to.state, [model.word(to.word), below].concat())));
            }
            _ if model.rules_of(state, top).is_empty() => {}
            _ => break,
        }
    }
    true
}

/// Names in a `silent` line that no rule uses. The action that was meant stays visible.
pub fn doubts(model: &Model, sources: &Sources) -> Vec<Doubt> {
    let mut doubts: Vec<Doubt> = Vec::new();
    if !model.has_silent_steps() {
        return doubts;
    }
    for (side, file) in [Side::Left, Side::Right].into_iter().zip(sources.files()) {
        let rules = all_rules(model).filter(|(at, _)| file_of(model, *at) == side);
        let used: OrderedSet<ActionId> = rules.map(|(_, rule)| rule.action).collect();
        let used = model.actions().named().filter(|entry| used.contains(&entry.0));
        let used: Vec<Typed> = used.map(|entry| Typed::new(entry.2)).collect();
        let is_ppda = model.parts()[side.pick(0, 1)].start.is_none();
        let text = is_ppda.then(|| file.text()).flatten().unwrap_or_default();
        for (line, name) in silent_names(text) {
            if used.iter().any(|action| action.name == name) {
                continue;
            }
            let typed = Typed::new(name);
            let near =
                used.iter().filter_map(|known| Some((typed.as_suggestion(known)?, known.name)));
            let hint = near.min().map(|near| format!("; did you mean {}?", quoted(near.1)));
            let message = format!(
                "no rule has the silent action {}{}",
                quoted(name),
                hint.unwrap_or_default()
            );
            doubts.push(Doubt {
                file: file_name(sources, side).to_owned(),
                line: Some(line),
                message,
            });
        }
    }
    doubts
}

/// The names of the `silent` lines, which stand before the first rule, each with its line.
fn silent_names(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(|line| {
        let mut is_quoted = false;
        let starts_comment = |letter| {
            is_quoted ^= letter == '"';
            !is_quoted && letter == '#'
        };
        line.split(starts_comment).next().unwrap_or_default()
    }));
    let is_rule = |code: &str| code.split('"').step_by(2).any(|part| part.contains(['>', '→']));
    lines.take_while(move |line| !is_rule(line.1)).flat_map(|(number, code)| {
        let list = code.trim_start().strip_prefix("silent").unwrap_or_default();
        names_in(list).map(move |name| (number, name))
    })
}
