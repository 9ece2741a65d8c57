//! The few reasons to doubt a true verdict that an auditor must not miss (`spec/doubts.md`).

use std::collections::BTreeSet;
use std::fmt;
use twinstack_certs::{InputError, Problem, Side, StateId, SymbolId, is_invisible, quoted};

const SIDES: [Side; 2] = [Side::Left, Side::Right];

/// A name in the question that no rule mentions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownName {
    /// `state` or `symbol`.
    pub what: &'static str,
    /// The side of the question that has it.
    pub side: Side,
    /// The file whose name it would be.
    pub file: Side,
    /// The name, without quotes.
    pub name: String,
    /// It is the state or the top symbol, so its side has no move.
    pub is_head: bool,
    /// It is a single last symbol below others, which is the usual way to mark the bottom.
    pub is_bottom: bool,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let effect = if self.is_head { ", so that side of the question is dead" } else { "" };
        write!(f, "no rule mentions the {} {}{effect}", self.what, quoted(&self.name))
    }
}

/// The doubts of the readers, then those about the question.
pub fn doubts(problem: &Problem) -> Vec<InputError> {
    let mut doubts = problem.model().doubts().to_vec();
    if problem.question().to_string().contains(is_invisible) {
        let message = format!("{} has a character that does not show", problem.question());
        doubts.push(problem.doubt(Side::Left, message));
    }
    let unknown = unknown_names(problem).into_iter().filter(|name| !name.is_bottom);
    doubts.extend(unknown.map(|name| problem.doubt(name.side, name.to_string())));
    let trivial = triviality(problem).map(|why| format!("{why}, so the question is trivial"));
    doubts.extend(trivial.map(|message| problem.doubt(Side::Left, message)));
    doubts
}

/// Why the answer is `bisimilar` whatever the rules say, if it is.
pub(crate) fn triviality(problem: &Problem) -> Option<&'static str> {
    let (model, question) = (problem.model(), problem.question());
    let has_move = |side| {
        let (state, top) = (problem.side(side).state, problem.side(side).symbols().next());
        top.is_some_and(|top| !model.rules_of(state, top).is_empty())
    };
    if model.parts().len() == 1 && question.left == question.right {
        return Some("both sides are the same");
    }
    (!SIDES.into_iter().any(has_move)).then_some("neither side has a move")
}

/// The names of the question that no rule mentions, from left to right.
pub fn unknown_names(problem: &Problem) -> Vec<UnknownName> {
    let (model, sides) = (problem.model(), SIDES.map(|side| problem.side(side)));
    let mut states = BTreeSet::<StateId>::from(sides.map(|side| side.state));
    let powers = sides.iter().flat_map(|side| &side.stack);
    let mut symbols: BTreeSet<SymbolId> = powers.map(|power| power.0).collect();
    // These are mentioned or have no name, which spares a large finite system the loop below.
    states.retain(|&state| model.rules_in(state).is_empty());
    symbols.retain(|&id| model.symbols().get(id).is_some_and(|(_, name)| !name.is_empty()));
    for rule in model.rules() {
        if states.is_empty() && symbols.is_empty() {
            break;
        }
        symbols.remove(&rule.symbol);
        for target in model.targets(rule) {
            states.remove(&target.state);
            model.word(target.word).iter().for_each(|symbol| _ = symbols.remove(symbol));
        }
    }
    let mut unknown: Vec<UnknownName> = Vec::new();
    for (side, configuration) in SIDES.into_iter().zip(sides) {
        let state = model.states().get(configuration.state);
        let state = state.filter(|_| states.contains(&configuration.state));
        let mut found = vec![("state", state, true, false)];
        for (depth, (symbol, exponent)) in configuration.stack.iter().enumerate() {
            let name = model.symbols().get(*symbol).filter(|_| symbols.contains(symbol));
            let is_last = depth + 1 == configuration.stack.len() && *exponent == 1u8.into();
            found.push(("symbol", name, depth == 0, depth > 0 && is_last));
        }
        unknown.extend(found.into_iter().filter_map(|(what, name, is_head, is_bottom)| {
            let (file, name) = name.filter(|(_, name)| !name.is_empty())?;
            Some(UnknownName { what, side, file, name: name.into(), is_head, is_bottom })
        }));
    }
    unknown
}
