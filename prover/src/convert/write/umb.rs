//! The unified Markov binary format, as a plain tar archive.

use super::markov::{Markov, Type, UNNAMED, double, reward_in};
use super::{Refusal, Subject, Written};
use crate::support::OrderedSet;
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use serde_json::{Value, json};
use twinstack_certs::Id;

/// The members of the archive but its index.
struct Archive {
    members: Vec<(String, Vec<u8>)>,
    doubles: bool,
}

/// The arrays of the transitions. A dead state has one choice with no branch, as in Storm.
struct Transitions {
    choice_ends: Vec<u8>,
    branch_ends: Vec<u8>,
    targets: Vec<u8>,
    probabilities: Vec<u8>,
    actions: Vec<u8>,
}

pub(super) fn write(subject: Subject) -> Result<Written, Refusal> {
    let markov = Markov::new(subject, ".umb")?;
    let mut archive = Archive { members: Vec::new(), doubles: subject.doubles };
    let mut system = archive.transitions(&markov);
    archive.add("state-is-initial", bits(markov.is_start.iter().copied()));
    if matches!(markov.kind, Type::Ctmc | Type::Automaton) {
        let mut rates = Vec::new();
        markov.each_state(|_, state| {
            rates.push(state.choices.first().and_then(|c| c.0.rate.as_ref()))
        });
        if markov.kind == Type::Automaton {
            archive.add("state-is-markovian", bits(rates.iter().map(Option::is_some)));
        }
        let encoding = Encoding::of(rates.iter().flatten().copied(), archive.doubles);
        archive.add("state-to-exit-rate", encoding.array(&rates));
        system["exit-rate-type"] = encoding.kind();
    }
    let mut index = json!({"format-version": 1, "format-revision": 0, "file-data": {"tool": "Twinstack"}, "transition-system": system});
    let labels: OrderedSet<&str> =
        markov.labels.iter().chain(&markov.unused_labels).copied().collect();
    let mut sets = vec![bits(markov.is_start.iter().map(|_| false)); labels.len()];
    markov.each_state(|class, state| {
        for position in state.labels.iter().filter_map(|label| labels.get_index_of(label)) {
            sets[position][class.index() / 8] |= 1 << (class.index() % 8);
        }
    });
    for (id, (label, set)) in identified(labels.iter().zip(sets)) {
        archive.add(&format!("annotations/aps/{id}/states/values"), set);
        let kind = json!({"type": "bool", "size": 1});
        index["annotations"]["aps"][id] =
            json!({"alias": label, "applies-to": ["states"], "type": kind});
    }
    for (id, model) in identified(markov.reward_models.iter()) {
        index["annotations"]["rewards"][&id] = archive.rewards(&markov, model, &id);
    }
    Ok(Written { bytes: archive.tar(&index), ..Written::default() })
}

/// An identifier has only small letters, digits and `_`. The name itself is its alias.
fn identified<T>(names: impl Iterator<Item = T>) -> impl Iterator<Item = (String, T)> {
    names.enumerate().map(|(position, name)| (format!("a{position}"), name))
}

impl Archive {
    fn add(&mut self, name: &str, bytes: Vec<u8>) {
        self.members.push((format!("{name}.bin"), bytes));
    }

    /// Returns their part of the index.
    fn transitions(&mut self, markov: &Markov) -> Value {
        let quotient = markov.subject.quotient;
        let values = quotient.probabilities.values();
        let mut is_used = vec![false; values.len()];
        quotient.rows.outcomes().iter().for_each(|outcome| is_used[outcome.1.index()] = true);
        let used = || values.iter().zip(&is_used).map(|(value, &is_used)| is_used.then_some(value));
        let encoding = Encoding::of(used().flatten(), self.doubles);
        let encoded: Vec<Vec<u8>> = used().map(|value| encoding.array(&[value])).collect();
        let named = markov.choices().map(|choice| choice.name).filter(|&name| name != UNNAMED);
        let names: OrderedSet<&str> = std::iter::once("").chain(named).collect();
        let (moves, outcomes) =
            (markov.choice_count + markov.dead.len(), quotient.rows.outcomes().len());
        let has_choices = matches!(markov.kind, Type::Mdp | Type::Automaton);
        let mut arrays = Transitions {
            choice_ends: vec![0; 8],
            branch_ends: Vec::with_capacity(8 * (moves + 1)),
            targets: Vec::with_capacity(8 * outcomes),
            probabilities: Vec::with_capacity(encoded[0].len() * outcomes),
            actions: Vec::new(),
        };
        arrays.branch_ends.extend([0; 8]);
        let (mut choices, mut branches) = (0u64, 0u64);
        markov.each_state(|_, state| {
            let own = state.choices.iter().map(|&(choice, outcomes)| (choice.name, outcomes));
            for (name, outcomes) in
                own.chain(state.choices.is_empty().then_some((UNNAMED, &[][..])))
            {
                for (next, probability) in outcomes {
                    arrays.targets.extend_from_slice(&u64::from(next.0).to_le_bytes());
                    arrays.probabilities.extend_from_slice(&encoded[probability.index()]);
                }
                (choices, branches) = (choices + 1, branches + outcomes.len() as u64);
                arrays.branch_ends.extend_from_slice(&branches.to_le_bytes());
                if names.len() > 1 {
                    arrays
                        .actions
                        .extend((names.get_index_of(name).unwrap_or(0) as u32).to_le_bytes());
                }
            }
            if has_choices {
                arrays.choice_ends.extend_from_slice(&choices.to_le_bytes());
            }
        });
        let time = match markov.kind {
            Type::Dtmc | Type::Mdp => "discrete",
            Type::Ctmc => "stochastic",
            Type::Automaton => "urgent-stochastic",
        };
        if has_choices {
            self.add("state-to-choices", arrays.choice_ends);
        }
        self.add("choice-to-branches", arrays.branch_ends);
        self.add("branch-to-target", arrays.targets);
        self.add("branch-to-probability", arrays.probabilities);
        if names.len() > 1 {
            let ends = names.iter().scan(0, |end, name| {
                *end += name.len() as u64;
                Some(*end)
            });
            let ends = std::iter::once(0).chain(ends).flat_map(u64::to_le_bytes);
            self.add("actions/choices/values", arrays.actions);
            self.add("actions/choices/string-mapping", ends.collect());
            self.add(
                "actions/choices/strings",
                names.iter().flat_map(|name| name.bytes()).collect(),
            );
        }
        json!({
            "time": time,
            "#players": u8::from(has_choices),
            "#states": markov.is_start.len(),
            "#initial-states": quotient.starts().len(),
            "#choices": choices,
            "#choice-actions": if names.len() > 1 { names.len() } else { 0 },
            "#branches": branches,
            "#branch-actions": 0,
            "#observations": 0,
            "branch-probability-type": encoding.kind(),
        })
    }

    /// Returns the reward model's entry in the index.
    fn rewards(&mut self, markov: &Markov, model: &str, id: &str) -> Value {
        let (mut of_states, mut of_choices) = (Vec::new(), Vec::new());
        markov.each_state(|_, state| {
            of_states.push(reward_in(model, state.rewards.iter().copied()));
            of_choices
                .extend(state.choices.iter().map(|(choice, _)| reward_in(model, &choice.rewards)));
            of_choices.extend(state.choices.is_empty().then_some(None));
        });
        let encoding =
            Encoding::of(of_states.iter().chain(&of_choices).flatten().copied(), self.doubles);
        // Storm refuses some properties of a reward model that has rewards on choices, even of 0,
        // and others of one that has none on states.
        let on_choices = of_choices.iter().any(Option::is_some);
        let mut entities = Vec::new();
        for (entity, values, is_wanted) in
            [("states", of_states, true), ("choices", of_choices, on_choices)]
        {
            if is_wanted {
                self.add(
                    &format!("annotations/rewards/{id}/{entity}/values"),
                    encoding.array(&values),
                );
                entities.push(entity);
            }
        }
        json!({"alias": model, "applies-to": entities, "type": encoding.kind()})
    }

    fn tar(self, index: &Value) -> Vec<u8> {
        let size: usize = self.members.iter().map(|member| member.1.len() + 1024).sum();
        let index = ("index.json".to_owned(), format!("{index:#}\n").into_bytes());
        let mut builder = tar::Builder::new(Vec::with_capacity(size + index.1.len() + 2048));
        for (name, bytes) in std::iter::once(index).chain(self.members) {
            let mut header = tar::Header::new_ustar();
            header.set_size(bytes.len() as u64);
            header.set_mode(0o644);
            header.set_mtime(0);
            header.set_uid(0);
            header.set_gid(0);
            builder.append_data(&mut header, name, bytes.as_slice()).expect("the name is short");
        }
        builder.into_inner().expect("writing to memory does not fail")
    }
}

fn bits(values: impl ExactSizeIterator<Item = bool>) -> Vec<u8> {
    let mut bytes = vec![0; values.len().div_ceil(64) * 8];
    values
        .enumerate()
        .for_each(|(index, value)| bytes[index / 8] |= u8::from(value) << (index % 8));
    bytes
}

/// How the numbers of one array are stored.
#[derive(Clone, Copy)]
enum Encoding {
    Double,
    /// The bytes of the numerator, and as many of the denominator.
    Rational(usize),
}

impl Encoding {
    fn of<'v>(values: impl Iterator<Item = &'v BigRational>, doubles: bool) -> Encoding {
        let bits = values.map(|value| value.numer().bits().max(value.denom().bits()));
        // One more bit holds the sign.
        let words = (bits.max().unwrap_or(0) + 1).div_ceil(64);
        if doubles { Encoding::Double } else { Encoding::Rational(words as usize * 8) }
    }

    fn kind(self) -> Value {
        match self {
            Encoding::Double => json!({"type": "double", "size": 64}),
            Encoding::Rational(bytes) => json!({"type": "rational", "size": 16 * bytes}),
        }
    }

    /// A missing value is 0.
    fn array(self, values: &[Option<&BigRational>]) -> Vec<u8> {
        let (mut bytes, zero) = (Vec::new(), BigRational::default());
        for value in values.iter().map(|value| value.unwrap_or(&zero)) {
            match self {
                Encoding::Double => bytes.extend(double(value).to_le_bytes()),
                Encoding::Rational(width) => {
                    for integer in [value.numer(), value.denom()] {
                        let end = bytes.len() + width;
                        bytes.extend(BigInt::to_signed_bytes_le(integer));
                        bytes.resize(end, if integer.sign() == Sign::Minus { 0xff } else { 0 });
                    }
                }
            }
        }
        bytes
    }
}
