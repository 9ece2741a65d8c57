//! What Storm's and PRISM's files share: how labels, rewards and rows become rules.
//!
//! An action's name in these files holds no blank, so the names made here cannot be mistaken
//! for one (`spec/storm-prism.md`).

use super::numbered::Numbered;
use crate::limits::Limit;
use crate::{ActionId, InputError, Model, Part, ProbabilityId, Side, Source, StateId, Target};

/// The action of a choice whose name is missing or not observable.
const UNNAMED: &str = "__NOLABEL__";

/// A short index or placeholder may stand for a long text, many times over. This many bytes may
/// be spelt out for each byte of the files, so that a small file cannot fill the memory.
const TEXT_PER_BYTE: usize = 256;

/// A Markov chain or decision process that is being added to a model.
pub(super) struct Markov<'a> {
    pub(super) system: Numbered<'a>,
    source: &'a Source,
    unnamed: ActionId,
    starts: Vec<StateId>,
    targets: Vec<Target>,
    text_left: usize,
}

/// Refuses a model type, under the name that the file gives it.
pub(super) fn unsupported(model_type: &str) -> InputError {
    let kind = match model_type.to_ascii_lowercase().as_str() {
        "ctmc" | "ctmdp" | "ma" | "markov automaton" => "a continuous-time model",
        "pomdp" | "popta" | "ipomdp" => "a partially observable model",
        "parametric" => "a parametric model",
        other if other.contains("interval") || matches!(other, "idtmc" | "imdp") => {
            "an interval model"
        }
        _ => "a model of an unsupported type",
    };
    let supported = "only a DTMC, MDP or LTS with plain numbers can be read";
    InputError::new(format!("this is {kind} ({model_type}); {supported}"))
}

impl<'a> Markov<'a> {
    pub(super) fn new(
        model: &'a mut Model,
        file: Side,
        count: usize,
        source: &'a Source,
    ) -> Result<Self, Limit> {
        let unnamed = model.actions.intern(Side::Left, UNNAMED)?;
        let system = Numbered::new(model, file, count, source)?;
        let size = source.text.len() + source.labels.as_ref().map_or(0, |lab| lab.text.len());
        let text_left = size.saturating_mul(TEXT_PER_BYTE).saturating_add(1 << 20);
        Ok(Markov { system, source, unnamed, starts: Vec::new(), targets: Vec::new(), text_left })
    }

    /// Counts a text that is spelt out.
    pub(super) fn spend(&mut self, text: &str) -> Result<(), InputError> {
        let message = "limit passed: labels, rewards and placeholders expand far beyond the file";
        let left = self.text_left.checked_sub(text.len());
        self.text_left = left.ok_or_else(|| InputError::new(message))?;
        Ok(())
    }

    pub(super) fn add_label(&mut self, state: StateId, label: &str) -> Result<(), InputError> {
        if label != "init" {
            return self.add_loop(state, &["state label ", label].concat());
        }
        self.starts.push(state);
        Ok(())
    }

    /// Makes something about a state observable, as an action that leads back to it.
    pub(super) fn add_loop(&mut self, state: StateId, name: &str) -> Result<(), InputError> {
        self.spend(name)?;
        let action = self.system.model.actions.intern(Side::Left, name)?;
        self.system.add_rule(state, action, &[self.system.target(state, ProbabilityId::ONE)])
    }

    /// The action of a choice, given its name or index and its rewards that are not zero.
    pub(super) fn action(&mut self, name: &str, rewards: &[String]) -> Result<ActionId, Limit> {
        let model = &mut *self.system.model;
        let is_named =
            model.reading.options.actions && !name.bytes().all(|byte| byte.is_ascii_digit());
        let name = if is_named { name } else { UNNAMED };
        match rewards {
            [] if !is_named => Ok(self.unnamed),
            [] => model.actions.intern(Side::Left, name),
            _ => model.actions.intern(Side::Left, &format!("{name} [{}]", rewards.join(" "))),
        }
    }

    /// Reads a number that stands in the file.
    pub(super) fn value(&mut self, text: &str, rounded: bool) -> Result<ProbabilityId, InputError> {
        self.spend(text)?;
        let probabilities = &mut self.system.model.probabilities;
        let value = match text {
            "1" => Ok(ProbabilityId::ONE),
            _ if text.starts_with('[') => Err(unsupported("intervals as values")),
            _ if text.starts_with('-') => Err(InputError::new("a probability cannot be negative")),
            _ if rounded => probabilities.parse_rounded(text),
            _ => probabilities.parse(text),
        };
        value.map_err(|error| self.source.locate(error, text))
    }

    /// Adds a choice. Under `--rationalise`, a row that only sums to 1 as it stands is kept so.
    pub(super) fn add_row(
        &mut self,
        state: StateId,
        action: ActionId,
        row: &[(StateId, &str)],
    ) -> Result<(), InputError> {
        let rationalise = self.system.model.reading.options.rationalise;
        let mut sum = self.read_row(row, rationalise)?;
        if sum != ProbabilityId::ONE && rationalise {
            sum = self.read_row(row, false)?;
        }
        if sum == ProbabilityId::ONE {
            return self.system.add_rule(state, action, &self.targets);
        }
        let sum = self.system.model.probabilities.value(sum);
        let is_close = (sum.numer() - sum.denom()).magnitude() * 10u8 < *sum.denom().magnitude();
        let advice = match (is_close, rationalise) {
            (true, false) => "if its decimals are rounded, pass --rationalise",
            (true, true) => "--rationalise cannot mend it, so export exact fractions",
            (false, _) => "if these are rates, a continuous-time model (CTMC) cannot be read",
        };
        let (_, number) = self.system.model.states.get(state).unwrap_or((Side::Left, "".into()));
        Err(InputError::new(format!("a row of state {number} sums to {sum}, not 1; {advice}")))
    }

    /// Fills `self.targets`, and returns their sum.
    fn read_row(
        &mut self,
        row: &[(StateId, &str)],
        rounded: bool,
    ) -> Result<ProbabilityId, InputError> {
        self.targets.clear();
        let mut sum = ProbabilityId::ZERO;
        for &(next, text) in row {
            let probability = self.value(text, rounded)?;
            sum = self.system.model.probabilities.add(sum, probability)?;
            self.targets.push(self.system.target(next, probability));
        }
        Ok(sum)
    }

    pub(super) fn finish(mut self) -> Result<Part, InputError> {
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
