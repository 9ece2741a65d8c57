//! Storm's direct encoding.

use super::markov::{Markov, Numerals, Reward, Type, reward_in};
use super::{Refusal, Subject, Text, Written, quotable};
use twinstack_certs::Id;

pub(super) fn write(subject: Subject) -> Result<Written, Refusal> {
    let markov = Markov::new(subject, ".drn")?;
    markov.labels.iter().try_for_each(|label| quotable(label, ".drn").map(drop))?;
    let (mut out, mut numerals) = (Text::default(), Numerals::new(&markov, ToString::to_string));
    out.push(&header(&markov));
    markov.each_state(|class, state| {
        out.push("state ").number(class.0);
        if matches!(markov.kind, Type::Ctmc | Type::Automaton) {
            let rate = state.choices.first().and_then(|(choice, _)| choice.rate.as_ref());
            out.push(" !").push(numerals.value(rate));
        }
        rewards(&mut out, &markov, &mut numerals, state.rewards.iter().copied());
        if markov.is_start[class.index()] {
            out.push(" init");
        }
        for label in &state.labels {
            let is_plain =
                !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '_');
            let quote = if is_plain { "" } else { "\"" };
            out.push(" ").push(quote).push(label).push(quote);
        }
        for &(choice, outcomes) in &state.choices {
            out.push("\n\taction ").push(choice.name);
            rewards(&mut out, &markov, &mut numerals, choice.rewards.iter());
            for &(next, probability) in outcomes {
                out.push("\n\t\t").number(next.0).push(" : ");
                out.push(numerals.target(choice, probability));
            }
        }
        out.push("\n");
    });
    let lost_labels = markov.unused_labels.iter().map(ToString::to_string).collect();
    let empty = markov.unused_reward_models.iter().filter(|_| markov.kind != Type::Dtmc);
    let empty_rewards = empty.map(ToString::to_string).collect();
    Ok(Written { lost_labels, empty_rewards, ..out.into() })
}

fn header(markov: &Markov) -> String {
    let kind = match markov.kind {
        Type::Dtmc => "DTMC",
        Type::Mdp => "MDP",
        Type::Ctmc => "CTMC",
        Type::Automaton => "Markov Automaton",
    };
    let values = if markov.subject.doubles { "double" } else { "rational" };
    let names: String = markov.reward_models.iter().map(|name| format!("{name} ")).collect();
    let states = markov.is_start.len();
    // Storm gives a state with no action one empty row, but miscounts if that row is the last.
    let ends_dead = markov.dead.last().is_some_and(|last| last.index() + 1 == states);
    let choices = match markov.kind {
        Type::Mdp | Type::Automaton if ends_dead => String::new(),
        _ => format!("@nr_choices\n{}\n", markov.choice_count + markov.dead.len()),
    };
    format!(
        "@type: {kind}\n@value_type: {values}\n@parameters\n\n@reward_models\n{names}\n\
         @nr_states\n{states}\n{choices}@model\n"
    )
}

#[inline]
fn rewards<'m>(
    out: &mut Text,
    markov: &Markov,
    numerals: &mut Numerals<'m>,
    rewards: impl Iterator<Item = &'m Reward<'m>> + Clone,
) {
    for (position, model) in markov.reward_models.iter().enumerate() {
        out.push(if position == 0 { " [" } else { ", " });
        out.push(numerals.value(reward_in(model, rewards.clone())));
    }
    if !markov.reward_models.is_empty() {
        out.push("]");
    }
}
