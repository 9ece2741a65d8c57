//! A question, and a model together with the two configurations that the question names.

use crate::evidence::text;
use crate::read::{self, START, Spelling};
use crate::{Digest, InputError, Model, Part, ProbabilityId, Side, Source, StateId, SymbolId};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use std::fmt;

/// Two configurations, spelt as in a `check` line. With two files, each side names one file's.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    /// The left configuration.
    #[serde(deserialize_with = "text")]
    pub left: String,
    /// The right configuration.
    #[serde(deserialize_with = "text")]
    pub right: String,
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ~ {}", self.left, self.right)
    }
}

/// A state and a stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configuration {
    /// The control state.
    pub state: StateId,
    /// Powers of symbols, top first. Exponents are positive, and neighbouring symbols differ.
    pub stack: Vec<(SymbolId, BigUint)>,
}

impl Configuration {
    /// The stack, one symbol at a time. Take only a prefix: longer powers end after `usize::MAX`.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.stack.iter().flat_map(|(symbol, exponent)| {
            std::iter::repeat_n(*symbol, usize::try_from(exponent).unwrap_or(usize::MAX))
        })
    }
}

impl Model {
    /// The question that the files ask: one file's `check` line, or the starts of two.
    pub fn question(&self) -> Option<Question> {
        let has_start = |part: &Part| part.init.is_some() || part.start.is_some();
        let (left, right) = match self.parts() {
            [only] => {
                let (left, right) = only.check.as_ref()?;
                (left.to_string(), right.to_string())
            }
            [first, second] => match (&first.init, &second.init) {
                (Some(left), Some(right)) => (left.to_string(), right.to_string()),
                _ if has_start(first) && has_start(second) => (START.into(), START.into()),
                _ => return None,
            },
            _ => return None,
        };
        Some(Question { left, right })
    }
}

/// What a certificate is about: a model, and two of its configurations.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) model: Model,
    digest: Digest,
    question: Question,
    pub(crate) left: Configuration,
    pub(crate) right: Configuration,
}

impl Problem {
    /// Looks the question up in the model. Names that no rule mentions are added to it.
    pub fn new(mut model: Model, question: &Question) -> Result<Problem, InputError> {
        let digest = Digest::of_model(&model);
        let last_file = if model.parts.len() == 1 { Side::Left } else { Side::Right };
        let (left_text, left) = resolve(&mut model, Side::Left, &question.left)
            .map_err(|error| error.on_line(1, &question.left).in_file("--left"))?;
        let (right_text, right) = resolve(&mut model, last_file, &question.right)
            .map_err(|error| error.on_line(1, &question.right).in_file("--right"))?;
        let question = Question { left: left_text, right: right_text };
        Ok(Problem { model, digest, question, left, right })
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The digest of the model as it was read, whatever the question.
    pub fn digest(&self) -> Digest {
        self.digest
    }

    /// The question in its one canonical spelling.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// One side of the question.
    pub fn side(&self, side: Side) -> &Configuration {
        side.pick(&self.left, &self.right)
    }
}

/// The canonical spelling of a configuration, and its meaning.
fn resolve(
    model: &mut Model,
    file: Side,
    text: &str,
) -> Result<(String, Configuration), InputError> {
    let part = file.pick(model.parts.first(), model.parts.last()).cloned();
    let part = part.ok_or_else(|| InputError::new("the model has no file"))?;
    if text == START {
        let (state, symbol) = match (part.start, &part.init) {
            (Some(head), _) => head,
            (None, Some(init)) => add_start(model, file, init)?,
            (None, None) => return Err(InputError::new("the file has no `init` line")),
        };
        let stack = vec![(symbol, 1u8.into())];
        return Ok((START.into(), Configuration { state, stack }));
    }
    let text = Source::from_text("", text).text;
    let spelling = if part.numbered {
        read::state_number(model, file, &text)?
    } else {
        read::configuration(&text, part.kind)?
    };
    Ok((spelling.to_string(), spelling.intern(model, file)?))
}

/// Puts one move before a `.ppda` file's `init`, to compare it with a start distribution.
fn add_start(
    model: &mut Model,
    file: Side,
    init: &Spelling,
) -> Result<(StateId, SymbolId), InputError> {
    let configuration = init.intern(model, file)?;
    let target = read::target(model, &configuration, ProbabilityId::ONE)?;
    let state = model.states.hidden(file, START.into())?;
    let symbol = match init.kind {
        crate::Kind::Lts => model.symbols.intern(file, "")?,
        _ => model.symbols.hidden(file, "".into())?,
    };
    let action = model.actions.intern(Side::Left, START)?;
    model.add_rule((state, symbol), action, &[target])?;
    model.index_rules();
    Ok((state, symbol))
}
