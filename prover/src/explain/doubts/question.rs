//! Slips in the question, beyond those that the checker sees.

use super::nearness::Typed;
use super::vocabulary::{Nearness, Vocabulary, unless_meant};
use crate::api::doubt::Doubt;
use twinstack_certs::{Problem, Side};

/// Adds suggestions to the checker's doubts, and then doubts of its own.
pub fn extend(doubts: &mut Vec<Doubt>, problem: &Problem, vocabulary: &Vocabulary) {
    let unknown = twinstack_checker::unknown_names(problem);
    for name in &unknown {
        // An unknown symbol at the bottom is the usual way to mark it.
        let nearness: Nearness = match name.is_bottom {
            true => &|typed, known| Typed::as_slip(typed, known),
            false => &|typed, known| Typed::as_suggestion(typed, known),
        };
        let meant = match name.what {
            "state" => vocabulary.meant_by_state(name.file, &name.name, nearness),
            _ => vocabulary.meant_by_symbol(name.file, &name.name, nearness),
        };
        let Some(meant) = meant else { continue };
        let plain = Doubt::from(problem.doubt(name.side, name.to_string()));
        let message = format!("{name}; did you mean {meant}?");
        if !name.is_bottom {
            let same = doubts.iter_mut().filter(|doubt| **doubt == plain);
            same.for_each(|doubt| doubt.message.clone_from(&message));
        } else if !vocabulary.is_declared_dead(name.file, &name.name) {
            doubts.push(Doubt {
                message: format!("{message} {}", unless_meant(&name.name)),
                ..plain
            });
        }
    }
    let side = match [Side::Left, Side::Right].map(|side| has_move(problem, side)) {
        [false, true] => Side::Left,
        [true, false] => Side::Right,
        _ => return,
    };
    if !unknown.iter().any(|name| name.side == side && name.is_head) {
        doubts.extend(stuck(problem, side, vocabulary));
    }
}

fn has_move(problem: &Problem, side: Side) -> bool {
    let configuration = problem.side(side);
    let top = configuration.symbols().next();
    top.is_some_and(|top| !problem.model().rules_of(configuration.state, top).is_empty())
}

/// The doubt about the one side with no move, unless it is the empty word or dead on purpose.
fn stuck(problem: &Problem, side: Side, vocabulary: &Vocabulary) -> Option<Doubt> {
    let (model, configuration) = (problem.model(), problem.side(side));
    let (file, state) = model.states().get(configuration.state)?;
    let symbol = configuration.symbols().next().and_then(|top| model.symbols().get(top));
    let symbol = symbol.map(|entry| entry.1).unwrap_or_default();
    let names = [&symbol, &state].into_iter().filter(|name| !name.is_empty());
    let first = names.clone().next()?;
    if names.into_iter().any(|name| vocabulary.is_declared_dead(file, name)) {
        return None;
    }
    let which = side.pick("left", "right");
    let message = format!("the {which} side of the question has no move. {}", unless_meant(first));
    Some(problem.doubt(side, message).into())
}
