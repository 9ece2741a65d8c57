//! Why two sides differ, in plain words and as one play.

use super::html::{code, escape, section};
use crate::explain::game::sample::{Sample, choices, sample};
use crate::explain::game::{At, Attacker, Round, SPLIT, Turn, distribution, set, turn, weight};
use crate::explain::naming::{counted, side_name};
use num_bigint::BigUint;

/// Of a long play, so many turns are shown at each end.
const TURNS_AT_EACH_END: usize = 5;
const RULES: &str = "In each round Attacker moves on one side, and Defender answers on the other \
    with the same action. He picks some of his outcomes, she picks some of hers that are at least \
    as likely, and the play goes on from one of each. She loses when she has no answer.";

/// The reason, and the section with the play.
pub fn tell<'a>(attacker: &mut impl Attacker<'a>) -> (String, String) {
    let sample = sample(attacker);
    let opening = opening(attacker, &sample.positions[0]);
    let reason = format!("{opening} {}", ending(attacker, &sample)).trim_end().to_owned();
    (reason, section("One play", RULES, &play(attacker, &sample)))
}

fn opening<'a, A: Attacker<'a>>(attacker: &mut A, start: &At<'a, A>) -> String {
    let round = match (turn(attacker, start), attacker.race(start)) {
        (Turn::Round(round), _) if round.answers.is_empty() => round,
        (_, Some(race)) => return escape(&race.sentence()),
        (Turn::Round(round), None) => round,
        (Turn::Split(next), None) => {
            let next = attacker.settle(next);
            let [left, right] = next.sides.each_ref().map(|place| code(&attacker.name(place)));
            return format!(
                "By cancelling the parts of the two stacks that take equally long to end, the \
                 question comes down to {left} against {right}, and those differ."
            );
        }
    };
    let (his, hers) = (side_name(round.side), round.side.pick("right", "left"));
    let action = code(&round.action);
    let Some(choices) = choices(attacker, &round) else {
        return format!("The {his} side can do {action}, and the {hers} side cannot.");
    };
    let answer = &round.answers[choices.answer];
    let alike = (0..answer.outcomes.len()).filter(|&her| answer.exposed[her].is_none());
    let chance = match alike.collect::<Vec<_>>()[..] {
        [] => "never reaches anything that behaves the same".to_owned(),
        ref alike => {
            let bound = code(&weight(&answer.outcomes, alike).to_string());
            format!("reaches anything that behaves the same with probability at most {bound}")
        }
    };
    let others = match round.answers.len() {
        1 => String::new(),
        count => format!(" This is one of its {count} ways to do {action}; each falls short."),
    };
    format!(
        "With the action {action}, the {his} side reaches {} with probability {}. With that \
         action, the {hers} side {chance}.{others}",
        code(&set(attacker, &round.outcomes, &answer.subset)),
        code(&answer.subset_weight.to_string()),
    )
}

fn ending<'a, A: Attacker<'a>>(attacker: &mut A, sample: &Sample<A::Place, A::Reason>) -> String {
    let last = sample.positions.len() - 1;
    match turn(attacker, &sample.positions[last]) {
        Turn::Round(round) if sample.is_finished && last > 0 => {
            let [left, right] = sample.positions[last].sides.each_ref();
            format!(
                "In the play below this shows in round {}, where {} can do {} and {} cannot.",
                escape(&sample.numbers[last].to_string()),
                code(&attacker.name(round.side.pick(left, right))),
                code(&round.action),
                code(&attacker.name(round.side.pick(right, left))),
            )
        }
        _ => String::new(),
    }
}

fn play<'a, A: Attacker<'a>>(attacker: &mut A, sample: &Sample<A::Place, A::Reason>) -> String {
    let count = sample.positions.len();
    let is_shown = |index: &usize| {
        let is_near_end = sample.is_finished && index + TURNS_AT_EACH_END >= count;
        *index < TURNS_AT_EACH_END || is_near_end || count <= 2 * TURNS_AT_EACH_END + 2
    };
    let mut html = "<table class=\"play\">\n<thead><tr><th>Round</th><th>Left</th><th>Right</th>\
        <th>What happens</th></tr></thead>\n"
        .to_owned();
    let (mut due, mut due_index) = (BigUint::from(1u8), 0);
    for index in (0..count).filter(is_shown) {
        let (position, number) = (&sample.positions[index], &sample.numbers[index]);
        if *number > due {
            html += &gap(&format!("{} later", counted(number - &due, "round")));
        } else if index > due_index {
            html += &gap("further cancellations");
        }
        let (label, class, events) = match turn(attacker, position) {
            Turn::Split(_) => (String::new(), "split", SPLIT.to_owned()),
            Turn::Round(round) => {
                let class = if round.answers.is_empty() { "won" } else { "round" };
                (escape(&number.to_string()), class, events(attacker, &round))
            }
        };
        (due, due_index) = (number + u8::from(!label.is_empty()), index + 1);
        let [left, right] = position.sides.each_ref().map(|place| code(&attacker.name(place)));
        html += &format!(
            "<tr class=\"{class}\"><th>{label}</th><td>{left}</td><td>{right}</td>\
             <td>{events}</td></tr>\n"
        );
    }
    if !sample.is_finished {
        html += &gap(&outlook(attacker, sample));
    }
    html + "</table>\n"
}

fn gap(text: &str) -> String {
    format!("<tr class=\"gap\"><td colspan=\"4\">⋮ {}</td></tr>\n", escape(text))
}

fn events<'a, A: Attacker<'a>>(attacker: &mut A, round: &Round<A::Place, A::Reason>) -> String {
    let (action, side) = (code(&round.action), side_name(round.side));
    let Some(choices) = choices(attacker, round) else {
        return format!("Attacker plays {action} on the {side}. <b>Defender has no answer.</b>");
    };
    let answer = &round.answers[choices.answer];
    let mut events = format!(
        "Attacker plays {action} on the {side}, to {}.<br>Defender answers with {}.",
        code(&distribution(attacker, &round.outcomes)),
        code(&distribution(attacker, &answer.outcomes)),
    );
    if round.outcomes.len() + answer.outcomes.len() > 2 {
        events += &format!(
            "<br>He picks {} of weight {}.<br>She picks {} of weight {}.",
            code(&set(attacker, &round.outcomes, &answer.subset)),
            escape(&answer.subset_weight.to_string()),
            code(&set(attacker, &answer.outcomes, &choices.hers)),
            escape(&weight(&answer.outcomes, &choices.hers).to_string()),
        );
    }
    events
}

/// How a play ends that is too long to follow.
fn outlook<'a, A: Attacker<'a>>(attacker: &mut A, sample: &Sample<A::Place, A::Reason>) -> String {
    let last = sample.positions.len() - 1;
    match attacker.race(&sample.positions[last]) {
        Some(race) => format!(
            "Attacker takes the shortest way for one side to {}. Even if Defender keeps answering, \
             that side is there in round {} and the other is not. Then {}.",
            race.goal,
            race.length() + &sample.numbers[last],
            race.finish
        ),
        None => format!(
            "The play is still going in round {}. Each round leads to an earlier part of the \
             certificate, so it ends with a move that has no answer.",
            sample.numbers[last]
        ),
    }
}
