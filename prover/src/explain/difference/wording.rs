//! Puts a finding into words.

use super::Cause;
use super::cause::{Finding, Mismatch};
use super::quotes::quotes;
use crate::explain::game::play::PlayedTurn;
use crate::explain::naming::{Naming, counted, side_name};
use crate::explain::numbers::{number, probabilities};
use crate::explain::source::is_state_label;
use crate::explain::vocabulary::Vocabulary;
use num_bigint::BigUint;
use twinstack_certs::{Rule, Side};

pub fn cause(vocabulary: &Vocabulary, turns: &[PlayedTurn], finding: &Finding) -> Cause {
    let (way, moves) = finding.turn.map(|turn| way(vocabulary, &turns[..=turn])).unzip();
    Cause {
        sentence: sentence(vocabulary, finding),
        quotes: quotes(vocabulary, turns, finding),
        way: way.unwrap_or_default(),
        moves,
    }
}

/// The visible actions before the last of these turns, and their number.
fn way(vocabulary: &Vocabulary, turns: &[PlayedTurn]) -> (Vec<String>, BigUint) {
    let (mut way, mut length): (Vec<String>, BigUint) = Default::default();
    for (turn, next) in turns.iter().zip(&turns[1..]) {
        let action = turn.round.as_ref().and_then(|round| vocabulary.action(round.action));
        let skipped = &next.moves_before - &turn.moves_before - u8::from(turn.round.is_some());
        length += &skipped + u8::from(action.is_some());
        way.extend(action);
        if skipped > BigUint::ZERO {
            way.push(format!("… {} …", counted(number(&skipped), "move")));
        }
    }
    (way, length)
}

fn sentence(vocabulary: &Vocabulary, finding: &Finding) -> String {
    let stage = vocabulary.stage;
    let model = if finding.is_as_read { stage.original } else { stage.problem() }.model();
    let naming = Naming::of_one_side(model);
    let rule = |side: Side| -> &Rule {
        let rule = side.pick(finding.rules[0], finding.rules[1]).and_then(|rule| rule.get(model));
        rule.expect("a mismatch has the rules that it speaks of")
    };
    let action = |side: Side| vocabulary.action(rule(side).action).map(|name| format!("`{name}`"));
    let named = |side: Side| action(side).unwrap_or("the start".to_owned());
    let targets = |side: Side, members: &[usize]| {
        let first = members.first().map(|&position| &model.targets(rule(side))[position]);
        let name = first.map(|target| naming.word(target.state, model.word(target.word)));
        let others = (members.len() > 1).then(|| format!(" or {} more like it", members.len() - 1));
        format!("`{}`{}", name.unwrap_or_default(), others.unwrap_or_default())
    };
    match &finding.mismatch {
        Mismatch::NextAction(next, chances) => {
            let [left, right] = probabilities(chances);
            format!(
                "{}the next {} is `{}` with probability {left} on the left, but {right} on the right",
                action(Side::Left).map(|own| format!("after {own}, ")).unwrap_or_default(),
                vocabulary.noun(),
                vocabulary.action(*next).unwrap_or_default(),
            )
        }
        Mismatch::Weights { weights: [left, right], .. } if vocabulary.is_program() => format!(
            "a draw leads to the same future with probability {left} on the left, but {right} on the right"
        ),
        Mismatch::Weights { members, weights } => {
            let (first, other) = if members[0].is_empty() { (1, 0) } else { (0, 1) };
            let [side, other_side] = [first, other].map(|side| [Side::Left, Side::Right][side]);
            let partner = match members[other].is_empty() {
                true => "but to nothing like it".to_owned(),
                false => format!(
                    "but to the matching {} with {}",
                    targets(other_side, &members[other]),
                    weights[other]
                ),
            };
            format!(
                "{} leads to {} with probability {} on the {}, {partner} on the {}",
                named(side),
                targets(side, &members[first]),
                weights[first],
                side_name(side),
                side_name(other_side),
            )
        }
        Mismatch::Targets([left, right]) => format!(
            "{} leads to {} on the left, but to {} on the right, and these do not match",
            named(Side::Left),
            targets(Side::Left, &[*left]),
            targets(Side::Right, &[*right]),
        ),
        Mismatch::Actions => {
            format!(
                "the left side does {} where the right side does {}",
                named(Side::Left),
                named(Side::Right)
            )
        }
        Mismatch::Surplus(side) => format!(
            "the {} side has a move with {} that no move of the {} side matches",
            side_name(*side),
            named(*side),
            side.pick("right", "left"),
        ),
        Mismatch::Drift(lead) => {
            format!("these moves lead to outcomes that do not match. {}", lead.sentence())
        }
        Mismatch::Unanswered(side) => {
            let (own, other) = (side_name(*side), side.pick("right", "left"));
            match action(*side) {
                Some(label) if is_state_label(model, rule(*side)) => {
                    format!("the {own} side has the {label}, and the {other} side has not")
                }
                Some(event) if vocabulary.is_program() => {
                    format!("the next event is {event} on the {own}, but not on the {other}")
                }
                Some(action) => {
                    format!("the {own} side can do {action}, and the {other} side cannot")
                }
                None => format!("the {own} side goes on, and the {other} side does not"),
            }
        }
    }
}
