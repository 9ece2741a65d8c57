//! What Storm's and PRISM's files share: how states, labels and state rewards become rules.
//!
//! The name of an action or a reward model holds no blank, so the names made here cannot be
//! mistaken for one (`spec/storm-prism.md`).

use super::number::Number;
use crate::limits::Limit;
use crate::read::numbered::Numbered;
use crate::{ActionId, InputError, Model, Part, ProbabilityId, Side, Source, StateId, Target};
use foldhash::HashMap;
use std::collections::BTreeSet;

/// The action of a choice whose name is missing or not observable.
pub(super) const UNNAMED: &str = "__NOLABEL__";

/// A short index or placeholder may stand for a long text, many times over. This many bytes may
/// be spelt out for each byte of the files, so that a small file cannot fill the memory.
pub(super) const TEXT_PER_BYTE: usize = 256;

/// What the files of a model declare, be it observed or not.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// The labels, but for `init`.
    pub labels: BTreeSet<String>,
    /// The names of the reward models.
    pub reward_models: BTreeSet<String>,
    /// Whether a file is a CTMC or a Markov automaton.
    pub is_continuous: bool,
    /// For each value of a reward, the identity of the decimal that has it.
    pub(super) rewards_read: HashMap<ProbabilityId, ProbabilityId>,
}

/// The types of model that are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Dtmc,
    Mdp,
    Lts,
    Ctmc,
    Automaton,
}

impl Type {
    pub(super) fn named(name: &str) -> Result<Type, InputError> {
        match name.to_ascii_lowercase().as_str() {
            "dtmc" => Ok(Type::Dtmc),
            "mdp" => Ok(Type::Mdp),
            "lts" => Ok(Type::Lts),
            "ctmc" => Ok(Type::Ctmc),
            "ma" | "markov automaton" => Ok(Type::Automaton),
            _ => Err(unsupported(name)),
        }
    }
}

/// Refuses a model type, under the name that the file gives it.
pub(super) fn unsupported(name: &str) -> InputError {
    let (kind, advice) = match name.to_ascii_lowercase().as_str() {
        "pomdp" | "popta" | "ipomdp" => ("a partially observable model", "export its MDP"),
        other if other == "parametric" || other.starts_with('`') => {
            ("a parametric model", "give the parameters values, and export it again")
        }
        other if other.contains("interval") || matches!(other, "idtmc" | "imdp") => {
            ("an interval model", "export it with plain numbers")
        }
        _ => {
            ("a model of an unsupported type", "a DTMC, MDP, LTS, CTMC or Markov automaton is read")
        }
    };
    InputError::new(format!("this is {kind} ({name}); {advice}"))
}

/// A Markov chain or decision process that is being added to a model.
pub(super) struct Markov<'a> {
    pub(super) system: Numbered<'a>,
    pub(super) source: &'a Source,
    pub(super) kind: Type,
    /// The file does not state its type, and has the shape of a CTMC's.
    pub(super) may_be_rates: bool,
    /// How each spelling is read.
    pub(super) numbers: HashMap<&'a [u8], Number>,
    /// The same for UMB's numbers of one or two words, which are far quicker to look up so.
    pub(super) words: HashMap<(u64, Option<u64>), Number>,
    /// How each product of a probability and an exit rate is read.
    pub(super) rates: HashMap<ProbabilityId, Number>,
    reward_models: Vec<String>,
    pub(super) unnamed: ActionId,
    /// The state of the latest choice, and whether that choice was empty.
    pub(super) latest: Option<(StateId, bool)>,
    pub(super) targets: Vec<Target>,
    /// The action of each label, if it is observed.
    labels: HashMap<&'a str, Option<ActionId>>,
    starts: Vec<StateId>,
    text_left: usize,
}

impl<'a> Markov<'a> {
    pub(super) fn new(
        model: &'a mut Model,
        file: Side,
        (kind, count): (Type, usize),
        source: &'a Source,
    ) -> Result<Self, Limit> {
        let is_continuous = matches!(kind, Type::Ctmc | Type::Automaton);
        model.declared.is_continuous |= is_continuous;
        model.needs_format_2 |= is_continuous;
        let rewards = source.rewards.iter().flat_map(|(_, file)| file);
        let files = rewards.chain(source.labels.as_deref()).chain([source]);
        let size: usize = files.map(|file| file.bytes().len()).sum();
        Ok(Markov {
            unnamed: model.actions.intern(Side::Left, UNNAMED)?,
            system: Numbered::new(model, file, count, source)?,
            source,
            kind,
            may_be_rates: false,
            numbers: HashMap::default(),
            words: HashMap::default(),
            rates: HashMap::default(),
            reward_models: Vec::new(),
            latest: None,
            targets: Vec::new(),
            labels: HashMap::default(),
            starts: Vec::new(),
            text_left: size.saturating_mul(TEXT_PER_BYTE).saturating_add(1 << 20),
        })
    }

    /// Counts the bytes of a text that is spelt out.
    #[inline]
    pub(super) fn spend(&mut self, length: usize) -> Result<(), InputError> {
        let message = "limit passed: labels, rewards and placeholders expand far beyond the file";
        let left = self.text_left.checked_sub(length);
        self.text_left = left.ok_or_else(|| InputError::new(message))?;
        Ok(())
    }

    pub(super) fn declare_label(&mut self, label: &str) {
        self.system.model.declared.labels.extend((label != "init").then(|| label.to_owned()));
    }

    pub(super) fn add_label(&mut self, state: StateId, label: &'a str) -> Result<(), InputError> {
        if label == "init" {
            self.starts.push(state);
            return Ok(());
        }
        self.spend(label.len() + "state label ".len())?;
        if !self.labels.contains_key(label) {
            self.declare_label(label);
            let name =
                self.system.model.reading.keeps(label).then(|| format!("state label {label}"));
            let action = name.map(|name| self.system.model.actions.intern(Side::Left, &name));
            self.labels.insert(label, action.transpose()?);
        }
        let action = self.labels.get(label).copied().flatten();
        action.map_or(Ok(()), |action| self.add_loop(state, action))
    }

    /// Adds a reward model, and returns its position if it is observed.
    pub(super) fn add_reward_model(&mut self, name: &str) -> Result<Option<usize>, InputError> {
        let (position, mut name) = (self.reward_models.len(), name.to_owned());
        self.spend(position)?;
        if name.is_empty() && self.reward_models.contains(&name) {
            name = format!("rew{position}");
            self.system.model.needs_format_2 = true;
        }
        if self.reward_models.contains(&name) {
            return Err(InputError::new(format!("two reward models have the same name, `{name}`")));
        }
        self.system.model.declared.reward_models.insert(one_word(&name)?.to_owned());
        let is_kept = self.system.model.reading.keeps(&name);
        self.reward_models.push(name);
        Ok(is_kept.then_some(position))
    }

    /// A sorted `name=value` for each reward but zero. A reward model is given by its position.
    pub(super) fn spell(
        &mut self,
        rewards: impl IntoIterator<Item = (usize, ProbabilityId)>,
    ) -> Result<Vec<String>, InputError> {
        let mut texts = Vec::new();
        for (position, value) in rewards.into_iter().filter(|each| each.1 != ProbabilityId::ZERO) {
            let name = self.reward_models.get(position).map_or("", |name| name);
            let text = format!("{name}={}", self.system.model.probabilities.value(value));
            self.spend(text.len())?;
            texts.push(text);
        }
        texts.sort_unstable();
        Ok(texts)
    }

    pub(super) fn add_state_rewards(
        &mut self,
        state: StateId,
        rewards: impl IntoIterator<Item = (usize, ProbabilityId)>,
    ) -> Result<(), InputError> {
        for reward in self.spell(rewards)? {
            let name = format!("state reward {reward}");
            let action = self.system.model.actions.intern(Side::Left, &name)?;
            self.add_loop(state, action)?;
        }
        Ok(())
    }

    /// Makes something about a state observable, as an action that leads back to it.
    fn add_loop(&mut self, state: StateId, action: ActionId) -> Result<(), InputError> {
        self.system.add_rule(state, action, &[self.system.target(state, ProbabilityId::ONE)])
    }

    pub(super) fn finish(mut self) -> Result<Part, InputError> {
        let model = &mut *self.system.model;
        for name in model.reading.keep.clone().iter().flat_map(|keep| keep.names()) {
            let Declared { labels, reward_models, .. } = &model.declared;
            if !matches!(name, "" | "init")
                && !labels.contains(name)
                && !reward_models.contains(name)
            {
                let message =
                    format!("--keep names `{name}`, which is no label or reward model here");
                model.doubt(self.source, None, &message);
            }
        }
        if self.starts.is_empty() {
            self.starts.push(self.system.state(0)?);
        }
        self.starts.sort_unstable();
        self.starts.dedup();
        for start in self.starts {
            self.system.add_start(&[self.system.target(start, ProbabilityId::ONE)])?;
        }
        Ok(self.system.finish())
    }
}

/// Refuses a name with which the actions made here would be ambiguous.
pub(super) fn one_word(name: &str) -> Result<&str, InputError> {
    if name.contains(char::is_whitespace) {
        return Err(InputError::new(format!("the name `{name}` has a blank; rename it")));
    }
    Ok(name)
}
