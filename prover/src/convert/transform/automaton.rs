//! From a one-letter alternating automaton to a fully probabilistic pOCA with one action.

use super::gadgets::{Builder, Gate, over};
use super::source::{Dice, each_line, fault};
use crate::support::OrderedMap;
use twinstack_certs::InputError;

const CLAIM: &str = "Bisimilar exactly if this one-letter alternating automaton accepts no word:";

struct Transition<'a> {
    needs_both: bool,
    successors: [&'a str; 2],
}

/// A random automaton, as the text of its file.
pub fn draw(dice: &mut Dice, states: u32) -> String {
    let accepting = (1..states).filter(|_| dice.below(3) == 0).map(|state| format!(" q{state}"));
    let mut text = format!("init q0\naccept{}\n", accepting.collect::<String>());
    for state in 0..states {
        let operator = if dice.below(3) == 0 { '|' } else { '&' };
        let (first, second) = (dice.below(states), dice.below(states));
        text += &format!("q{state} = q{first} {operator} q{second}\n");
    }
    text
}

/// The model for an automaton. `q I^n Z ~ q' I^n Z` holds exactly if `q` rejects the length `n`.
pub fn model(text: &str) -> Result<String, InputError> {
    let transitions = read_transitions(text)?;
    let (initial, accepting) = read_directives(text, &transitions)?;
    let (mut builder, twins) = Builder::new(CLAIM, text, transitions.keys().copied());
    let twins_of = |state: &str| &twins[transitions.get_index_of(state).expect("names are known")];
    let dead = builder.state("r");
    let marks = [("s1", "1/2", "1/2"), ("s2", "2/5", "3/5")].map(|(name, stay, leave)| {
        let mark = format!("{} I", builder.state(name));
        builder.rule(&mark, "a", &format!("{stay} {mark} + {leave} {dead}"));
        mark
    });
    for (&name, transition) in &transitions {
        let states = twins_of(name);
        if accepting.contains(&name) {
            builder.rule(&format!("{} Z", states[0]), "a", &format!("{dead} Z"));
        }
        let targets = transition.successors.map(|successor| twins_of(successor).clone());
        let gate = Gate { name, states, top: "I", action: "a", targets };
        // Bisimilar means rejecting, so the gates are each other's duals.
        if transition.needs_both {
            builder.or(gate);
        } else {
            builder.and(gate, [Some(&marks[0]), Some(&marks[1])]);
        }
    }
    let start = builder.twins("p0");
    for (start, initial) in start.iter().zip(twins_of(initial)) {
        let guess = format!("1/3 {start} I I + 1/3 {initial} + 1/3 {dead} I");
        builder.rule(&format!("{start} I"), "a", &guess);
    }
    Ok(builder.finish(over(&start, "I Z")))
}

fn read_transitions(text: &str) -> Result<OrderedMap<&str, Transition<'_>>, InputError> {
    let mut transitions = OrderedMap::default();
    each_line(text, |words| {
        let (state, needs_both, successors) = match *words {
            [state, "=", first, "&", second] => (state, true, [first, second]),
            [state, "=", first, "|", second] => (state, false, [first, second]),
            [state, "=", only] => (state, false, [only, only]),
            ["init" | "accept", ..] if !words.contains(&"=") => return Ok(()),
            _ => return Err("expected `init`, `accept`, `q = r & s` or `q = r | s`".to_owned()),
        };
        match transitions.insert(state, Transition { needs_both, successors }) {
            Some(_) => Err(format!("a second transition of {state}; keep one of them")),
            None => Ok(()),
        }
    })?;
    Ok(transitions)
}

/// The initial and the accepting states. Every state that a line names must have a transition.
fn read_directives<'a>(
    text: &'a str,
    transitions: &OrderedMap<&str, Transition<'a>>,
) -> Result<(&'a str, Vec<&'a str>), InputError> {
    let (mut initial, mut accepting) = (None, Vec::new());
    each_line(text, |words| {
        let named = match words {
            [state, "=", ..] => &transitions[state].successors,
            ["accept", states @ ..] => {
                accepting.extend(states);
                states
            }
            [_, state] if initial.replace(*state).is_none() => &words[1..],
            _ => return Err("`init` stands once, with one state".to_owned()),
        };
        match named.iter().find(|state| !transitions.contains_key(*state)) {
            Some(state) => Err(format!("{state} has no transition; add a line `{state} = ...`")),
            None => Ok(()),
        }
    })?;
    Ok((initial.ok_or_else(|| fault("the automaton has no `init` line"))?, accepting))
}
