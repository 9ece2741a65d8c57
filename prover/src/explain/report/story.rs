//! One play of the game, with the round that matters marked.

use super::html::{code, section, shown};
use crate::explain::game::defender::Choices;
use crate::explain::game::play::Play;
use crate::explain::game::{At, Attacker, Round, SPLIT, Turn, distribution, set, turn, weight};
use crate::explain::naming::{counted, side_name};
use crate::explain::numbers::number;
use crate::explain::vocabulary::Vocabulary;
use maud::{Markup, html};
use num_bigint::BigUint;

/// Of a long play, so many turns are shown at each end, and one on each side of the cause.
const TURNS_AT_EACH_END: usize = 3;
const RULES: &str = "In each round Attacker moves on one side, and Defender answers on the other \
    with the same action. He picks some of his outcomes, she picks some of hers that are at least \
    as likely, and the play goes on from one of each. She keeps the sides as alike as she can, and \
    loses when she has no answer.";

/// `culprit` is the turn in which the difference arises.
pub fn tell<'a, A: Attacker<'a>>(
    attacker: &mut A,
    vocabulary: &Vocabulary,
    play: &Play<At<'a, A>>,
    culprit: Option<usize>,
) -> Markup {
    let count = play.turns.len();
    let is_shown = |&index: &usize| {
        let is_near_end = play.is_finished && index + TURNS_AT_EACH_END >= count;
        let is_near_cause = culprit.is_some_and(|culprit| culprit.abs_diff(index) <= 1);
        index < TURNS_AT_EACH_END || is_near_end || is_near_cause || count <= 3 * TURNS_AT_EACH_END
    };
    let mut rows: Vec<Markup> = Vec::new();
    let (mut due, mut due_index) = (BigUint::ZERO, 0);
    for index in (0..count).filter(is_shown) {
        let (position, moves) = (&play.positions[index], &play.turns[index].moves_before);
        if *moves > due {
            rows.push(gap(&format!("{} later", counted(number(&(moves - &due)), "round"))));
        } else if index > due_index {
            rows.push(gap("further cancellations"));
        }
        let (label, events) = match turn(attacker, position) {
            Turn::Split(..) => (None, html! { (SPLIT) }),
            Turn::Round(round) => {
                let choices =
                    play.turns[index].round.as_ref().and_then(|played| played.choices.as_ref());
                (Some(number(&(moves + 1u8))), events(attacker, vocabulary, &round, choices))
            }
        };
        (due, due_index) = (moves + u8::from(label.is_some()), index + 1);
        let is_culprit = culprit == Some(index);
        rows.push(html! {
            tr.culprit[is_culprit] {
                th { (label.unwrap_or_default()) }
                @for config in &position.sides { td { (code(&attacker.name(config))) } }
                td { @if is_culprit { b { "The difference arises here." } br; } (events) }
            }
        });
    }
    let body = html! {
        @if let Some(lead) = attacker.lead(&play.positions[0]) { p { (shown(&lead.sentence())) } }
        table.play {
            thead { tr { th { "Round" } th { "Left" } th { "Right" } th { "What happens" } } }
            @for row in rows { (row) }
            @if !play.is_finished { (gap(&outlook(attacker, play))) }
        }
    };
    section("One play", RULES, body)
}

fn gap(text: &str) -> Markup {
    html! { tr.gap { td colspan="4" { "⋮ " (shown(text)) } } }
}

fn events<'a, A: Attacker<'a>>(
    attacker: &mut A,
    vocabulary: &Vocabulary,
    round: &Round<A::Config, A::Reason>,
    choices: Option<&Choices>,
) -> Markup {
    let attack = html! { "Attacker plays " (code(&vocabulary.any_action(round.action))) " on the " (side_name(round.side)) };
    let Some(choices) = choices else {
        return html! { (attack) ". " b { "Defender has no answer." } };
    };
    let response = &round.responses[choices.response];
    html! {
        (attack) ", to " (code(&distribution(attacker, &round.outcomes))) "." br;
        "Defender answers with " (code(&distribution(attacker, &response.outcomes))) "."
        @if round.outcomes.len() + response.outcomes.len() > 2 {
            br; "He picks " (code(&set(attacker, &round.outcomes, &response.subset)))
            " of weight " (shown(&response.subset_weight.to_string())) "."
            br; "She picks " (code(&set(attacker, &response.outcomes, &choices.hers)))
            " of weight " (shown(&weight(&response.outcomes, &choices.hers).to_string())) "."
        }
    }
}

/// How a play ends that is too long to follow.
fn outlook<'a, A: Attacker<'a>>(attacker: &mut A, play: &Play<At<'a, A>>) -> String {
    let last = play.turns.len() - 1;
    let round = &play.turns[last].moves_before + 1u8;
    match attacker.lead(&play.positions[last]) {
        Some(lead) => format!(
            "Attacker takes the shortest way for one side to {}. Even if Defender keeps answering, \
             that side is there in round {} and the other is not. Then {}.",
            lead.goal,
            number(&(lead.length() + round)),
            lead.finish
        ),
        None => format!(
            "The play is still going in round {}. Each round leads to an earlier part of the \
             certificate, so it ends with a move that has no answer.",
            number(&round)
        ),
    }
}
