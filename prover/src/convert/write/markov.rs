//! A quotient as Storm and PRISM see it. This undoes the readers' encoding of labels, rewards and
//! rates as actions (`spec/storm-prism.md`).

use super::{Refusal, Spellings, Subject, certain};
use crate::engines::finite::{Outcome, Row};
use crate::support::Map;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::collections::BTreeSet;
use twinstack_certs::{Id, ProbabilityId, StateId};

pub const UNNAMED: &str = "__NOLABEL__";

/// The name of a reward model, and a value.
pub type Reward<'a> = (&'a str, BigRational);

/// What an action stands for.
enum Meaning<'a> {
    Label(&'a str),
    Reward(Reward<'a>),
    Choice(Choice<'a>),
}

pub struct Choice<'a> {
    pub name: &'a str,
    /// The exit rate, if the choice is taken after a delay.
    pub rate: Option<BigRational>,
    pub rewards: Vec<Reward<'a>>,
}

impl<'a> Meaning<'a> {
    fn of(action: &'a str, keeps_names: bool, format: &str) -> Result<Meaning<'a>, Refusal> {
        match Meaning::parse(action) {
            Some(Meaning::Choice(Choice { name, .. })) if name != UNNAMED && !keeps_names => {
                Err(format!(
                    "the action `{name}` would be lost, as names in {format} count only with \
                     --actions; pass that flag, here and to twinstack-check"
                ))
            }
            Some(meaning) => Ok(meaning),
            None => Err(format!(
                "{format} cannot spell the action `{action}`: a name there has no blank and is \
                 not a number; write .aut or .ppda instead"
            )),
        }
    }

    fn parse(action: &'a str) -> Option<Meaning<'a>> {
        let is_word = |text: &str| !text.contains(char::is_whitespace);
        let reward = |text: &'a str| {
            let (name, value) = text.rsplit_once('=').filter(|_| is_word(text))?;
            Some((name, value.parse().ok()?))
        };
        if let Some(label) = action.strip_prefix("state label ") {
            return (label != "init").then_some(Meaning::Label(label));
        }
        if let Some(text) = action.strip_prefix("state reward ") {
            return reward(text).map(Meaning::Reward);
        }
        let (name, rewards) = match action.split_once(" [") {
            Some((name, rest)) => {
                (name, rest.strip_suffix(']')?.split(' ').map(reward).collect::<Option<_>>()?)
            }
            None => (action, Vec::new()),
        };
        let (name, rate) = match name.split_once(" !") {
            Some((name, rate)) => (name, Some(rate.parse().ok()?)),
            None => (name, None),
        };
        let is_index = name.bytes().all(|byte| byte.is_ascii_digit());
        let is_name = is_word(name) && !is_index && !name.starts_with('[');
        is_name.then_some(Meaning::Choice(Choice { name, rate, rewards }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Dtmc,
    Mdp,
    Ctmc,
    Automaton,
}

pub struct Markov<'a> {
    pub(super) subject: Subject<'a>,
    pub kind: Type,
    /// The labels that some state has, and those that the model declares and none has.
    pub labels: BTreeSet<&'a str>,
    pub unused_labels: Vec<&'a str>,
    /// All that are observed, used or not.
    pub reward_models: Vec<&'a str>,
    pub unused_reward_models: Vec<&'a str>,
    pub is_start: Vec<bool>,
    /// The states with no choice, in order.
    pub dead: Vec<StateId>,
    pub choice_count: usize,
    meanings: Spellings<Meaning<'a>>,
}

/// What the moves of one state stand for.
#[derive(Default)]
pub struct State<'m> {
    pub labels: Vec<&'m str>,
    pub rewards: Vec<&'m Reward<'m>>,
    /// One with a rate comes first.
    pub choices: Vec<(&'m Choice<'m>, &'m [Outcome])>,
}

impl<'a> Markov<'a> {
    pub(super) fn new(subject: Subject<'a>, format: &str) -> Result<Markov<'a>, Refusal> {
        let Subject { quotient, model, .. } = subject;
        let keeps_names = model.options().actions;
        let meanings = subject.spell_actions(|name| Meaning::of(name, keeps_names, format))?;
        let (declared, reading) = (model.declared(), model.reading());
        let observed = |names: &'a BTreeSet<String>| {
            names.iter().map(String::as_str).filter(|name| reading.keeps(name))
        };
        let mut reward_models: BTreeSet<&str> = BTreeSet::new();
        let (mut labels, mut is_timed, mut is_instant) = (BTreeSet::new(), false, false);
        for meaning in meanings.0.iter().flatten() {
            match meaning {
                Meaning::Label(label) => _ = labels.insert(*label),
                Meaning::Reward(reward) => _ = reward_models.insert(reward.0),
                Meaning::Choice(choice) => {
                    reward_models.extend(choice.rewards.iter().map(|reward| reward.0));
                    is_timed |= choice.rate.is_some();
                    is_instant |= choice.rate.is_none();
                }
            }
        }
        let unused = observed(&declared.reward_models).filter(|each| !reward_models.contains(each));
        let unused_reward_models: Vec<&str> = unused.collect();
        reward_models.extend(&unused_reward_models);
        let mut markov = Markov {
            unused_reward_models,
            subject,
            kind: match (is_timed || declared.is_continuous, is_instant) {
                (false, _) => Type::Dtmc,
                (true, false) => Type::Ctmc,
                (true, true) => Type::Automaton,
            },
            unused_labels: observed(&declared.labels)
                .filter(|each| !labels.contains(each))
                .collect(),
            labels,
            reward_models: reward_models.into_iter().collect(),
            is_start: vec![false; quotient.rows.count()],
            dead: Vec::new(),
            choice_count: 0,
            meanings,
        };
        for start in quotient.starts() {
            markov.is_start[certain(start, format)?.index()] = true;
        }
        for (class, row) in quotient.rows.iter() {
            markov.survey(class, row).map_err(|why| {
                format!("{why}, which {format} cannot express; write .aut instead")
            })?;
        }
        Ok(markov)
    }

    #[inline]
    fn survey(&mut self, class: StateId, row: Row) -> Result<(), &'static str> {
        let (mut choices, mut timed) = (0, 0);
        for (action, outcomes) in row.moves() {
            if let Meaning::Choice(choice) = &self.meanings[action] {
                choices += 1;
                timed += usize::from(choice.rate.is_some());
            } else if outcomes.iter().any(|outcome| outcome.0 != class) {
                return Err(
                    "an action that is named like a state's label or reward leaves its state",
                );
            }
        }
        self.choice_count += choices;
        if choices == 0 {
            self.dead.push(class);
        } else if choices > 1 && self.kind == Type::Dtmc {
            self.kind = Type::Mdp;
        }
        if timed > 1 { Err("a state has two moves with a rate") } else { Ok(()) }
    }

    /// Visits the states in order.
    #[inline]
    pub fn each_state<'m>(&'m self, mut visit: impl FnMut(StateId, &State<'m>)) {
        let mut state = State::default();
        for (class, row) in self.subject.quotient.rows.iter() {
            state.labels.clear();
            state.rewards.clear();
            state.choices.clear();
            for (action, outcomes) in row.moves() {
                match &self.meanings[action] {
                    Meaning::Label(label) => state.labels.push(label),
                    Meaning::Reward(reward) => state.rewards.push(reward),
                    Meaning::Choice(choice) if choice.rate.is_some() => {
                        state.choices.insert(0, (choice, outcomes));
                    }
                    Meaning::Choice(choice) => state.choices.push((choice, outcomes)),
                }
            }
            visit(class, &state);
        }
    }

    pub fn choices(&self) -> impl Iterator<Item = &Choice<'a>> {
        self.meanings.0.iter().flatten().filter_map(|meaning| match meaning {
            Meaning::Choice(choice) => Some(choice),
            _ => None,
        })
    }
}

/// The value in one reward model, unless it is 0.
pub fn reward_in<'r>(
    model: &str,
    rewards: impl IntoIterator<Item = &'r Reward<'r>>,
) -> Option<&'r BigRational> {
    rewards.into_iter().find(|reward| reward.0 == model).map(|reward| &reward.1)
}

pub fn double(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

/// Spells each number of a text file once.
pub struct Numerals<'m> {
    spell: Box<dyn Fn(&BigRational) -> String + 'm>,
    markov: &'m Markov<'m>,
    probabilities: Vec<Option<String>>,
    /// By the address of a rate or a reward in `markov`, and the probability that multiplies it.
    products: Map<(usize, ProbabilityId), String>,
}

impl<'m> Numerals<'m> {
    /// `exact` spells a number unless doubles are asked for.
    pub fn new(markov: &'m Markov<'m>, exact: impl Fn(&BigRational) -> String + 'm) -> Self {
        let Subject { quotient, doubles, .. } = markov.subject;
        let spell = move |value: &_| if doubles { double(value).to_string() } else { exact(value) };
        let probabilities = vec![None; quotient.probabilities.values().len()];
        Numerals { spell: Box::new(spell), markov, probabilities, products: Map::default() }
    }

    /// The probability of a target; in a CTMC, its rate.
    #[inline]
    pub fn target(&mut self, choice: &'m Choice, probability: ProbabilityId) -> &str {
        match &choice.rate {
            Some(rate) if self.markov.kind == Type::Ctmc => self.product(rate, probability),
            _ => self.probabilities[probability.index()].get_or_insert_with(|| {
                (self.spell)(self.markov.subject.quotient.probabilities.value(probability))
            }),
        }
    }

    /// A rate or a reward, or 0.
    pub fn value(&mut self, value: Option<&'m BigRational>) -> &str {
        value.map_or("0", |value| self.product(value, ProbabilityId::ONE))
    }

    fn product(&mut self, value: &'m BigRational, probability: ProbabilityId) -> &str {
        let table = &self.markov.subject.quotient.probabilities;
        let entry = self.products.entry((std::ptr::from_ref(value).addr(), probability));
        entry.or_insert_with(|| (self.spell)(&(value * table.value(probability))))
    }

    pub fn has_fractions(&self) -> bool {
        let mut all = self.probabilities.iter().flatten().chain(self.products.values());
        all.any(|text| text.contains('/'))
    }
}
