//! PRISM's list of transitions, with its labels and rewards beside it.

use super::markov::{Choice, Markov, Numerals, Type, UNNAMED, reward_in};
use super::{Refusal, Subject, Text, Written, quotable};
use crate::support::OrderedSet;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use twinstack_certs::{Id, ProbabilityId};

/// `--rationalise` reads a decimal of up to this many significant digits as it stands.
const MOST_EXACT_DIGITS: usize = 7;

pub(super) fn write(subject: Subject) -> Result<Written, Refusal> {
    let markov = Markov::new(subject, ".tra")?;
    let is_certain =
        || subject.quotient.rows.outcomes().iter().all(|each| each.1 == ProbabilityId::ONE);
    let kind = match (markov.kind, markov.dead.is_empty()) {
        (Type::Dtmc, true) => "DTMC",
        (Type::Mdp, true) => "MDP",
        (Type::Ctmc, true) => "CTMC",
        (Type::Dtmc | Type::Mdp, false) if is_certain() => "LTS",
        (Type::Automaton, _) => {
            return Err("PRISM has no Markov automata; write .drn instead".into());
        }
        _ => {
            return Err(
                "a state with no move would get a self-loop in .tra; write .drn instead".into()
            );
        }
    };
    let most_digits =
        if subject.model.options().rationalise { MOST_EXACT_DIGITS } else { usize::MAX };
    let numerals = Numerals::new(&markov, move |value| {
        decimal(value, most_digits).unwrap_or_else(|| value.to_string())
    });
    let mut writer =
        Writer { markov: &markov, numerals, has_choices: matches!(kind, "MDP" | "LTS") };
    let bytes =
        writer.table(&format!("# Transitions ({kind})\n"), |out, numerals, choice, probability| {
            if kind != "LTS" {
                out.push(" ").push(numerals.target(choice, probability));
            }
            if choice.name != UNNAMED {
                out.push(" ").push(choice.name);
            }
            true
        });
    let mut beside = vec![(".lab".to_owned(), labels(&markov)?)];
    for (number, model) in (1..).zip(&markov.reward_models) {
        let tag = if markov.reward_models.len() > 1 { format!("{number}") } else { String::new() };
        let name = if model.is_empty() { String::new() } else { format!(" \"{model}\"") };
        let comment = |of: &str| format!("# Reward structure{name}\n# {of} rewards\n");
        beside.push((format!("{tag}.srew"), writer.state_rewards(&comment("State"), model)));
        let transitions = writer.table(&comment("Transition"), |out, numerals, choice, _| {
            let reward = reward_in(model, &choice.rewards);
            out.push(" ").push(numerals.value(reward));
            reward.is_some()
        });
        beside.push((format!("{tag}.trew"), transitions));
    }
    Ok(Written {
        bytes,
        beside,
        has_fractions: writer.numerals.has_fractions(),
        ..Written::default()
    })
}

struct Writer<'m> {
    markov: &'m Markov<'m>,
    numerals: Numerals<'m>,
    has_choices: bool,
}

impl<'m> Writer<'m> {
    /// A line for each transition. `finish` writes its last columns, and says whether it stays.
    fn table(
        &mut self,
        comment: &str,
        finish: impl Fn(&mut Text, &mut Numerals<'m>, &'m Choice, ProbabilityId) -> bool,
    ) -> Vec<u8> {
        let (mut out, mut lines) = (Text::default(), 0);
        self.markov.each_state(|class, state| {
            for (position, &(choice, outcomes)) in state.choices.iter().enumerate() {
                for &(next, probability) in outcomes {
                    let start = out.0.len();
                    out.number(class.0).push(" ");
                    if self.has_choices {
                        out.number(position).push(" ");
                    }
                    if finish(out.number(next.0), &mut self.numerals, choice, probability) {
                        out.push("\n");
                        lines += 1;
                    } else {
                        out.0.truncate(start);
                    }
                }
            }
        });
        let choices =
            if self.has_choices { format!("{} ", self.markov.choice_count) } else { String::new() };
        [format!("{comment}{} {choices}{lines}\n", self.markov.is_start.len()).into_bytes(), out.0]
            .concat()
    }

    fn state_rewards(&mut self, comment: &str, model: &str) -> Vec<u8> {
        let (mut out, mut lines) = (Text::default(), 0);
        self.markov.each_state(|class, state| {
            if let reward @ Some(_) = reward_in(model, state.rewards.iter().copied()) {
                out.number(class.0).push(" ").push(self.numerals.value(reward)).push("\n");
                lines += 1;
            }
        });
        [format!("{comment}{} {lines}\n", self.markov.is_start.len()).into_bytes(), out.0].concat()
    }
}

fn labels(markov: &Markov) -> Result<Vec<u8>, Refusal> {
    let own = markov.labels.iter().chain(&markov.unused_labels).copied();
    let names: OrderedSet<&str> = ["init", "deadlock"].into_iter().chain(own).collect();
    let mut out = Text::default();
    out.push("# Labels");
    for (index, name) in names.iter().enumerate() {
        out.push(if index == 0 { "\n" } else { " " }).number(index);
        out.push("=\"").push(quotable(name, ".lab")?).push("\"");
    }
    markov.each_state(|class, state| {
        let start = markov.is_start[class.index()].then_some(0);
        let others = state.labels.iter().filter_map(|label| names.get_index_of(label));
        for (position, index) in start.into_iter().chain(others).enumerate() {
            if position == 0 {
                out.push("\n").number(class.0).push(":");
            }
            out.push(" ").number(index);
        }
    });
    out.push("\n");
    Ok(out.0)
}

/// PRISM reads fractions only in its exact mode, so a number is a decimal wherever it can be.
fn decimal(value: &BigRational, most_digits: usize) -> Option<String> {
    // A denominator that divides a power of ten divides this one.
    let places = usize::try_from(value.denom().bits()).ok()?;
    let scaled = value.numer().abs() * num_traits::pow(BigInt::from(10), places);
    let digits = (&scaled % value.denom()).is_zero().then(|| scaled / value.denom())?;
    let digits = format!("{digits:0width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let (sign, fraction) =
        (if value.is_negative() { "-" } else { "" }, fraction.trim_end_matches('0'));
    if fraction.is_empty() {
        return Some(format!("{sign}{whole}"));
    }
    let significant = format!("{whole}{fraction}").trim_start_matches('0').len();
    (significant <= most_digits).then(|| format!("{sign}{whole}.{fraction}"))
}
