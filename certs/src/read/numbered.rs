//! What the formats with numbered states share: a finite system and its start.

use super::START;
use super::scanner::Scanner;
use super::spelling::Spelling;
use crate::limits::{Limit, MAX_UNMENTIONED_STATES};
use crate::{ActionId, Id, InputError, Kind, Model, Part, ProbabilityId, Side, Source};
use crate::{StateId, SymbolId, Target, WordId};
use std::ops::Range;

/// A finite system that is being added to a model.
pub(super) struct Numbered<'a> {
    pub(super) model: &'a mut Model,
    states: Range<usize>,
    start: StateId,
    symbol: SymbolId,
    word: WordId,
    starts: Vec<StateId>,
}

impl<'a> Numbered<'a> {
    pub(super) fn new(
        model: &'a mut Model,
        file: Side,
        count: usize,
        source: &Source,
    ) -> Result<Self, Limit> {
        if count > source.bytes().len() + MAX_UNMENTIONED_STATES {
            return Err(Limit::States);
        }
        let symbol = model.symbols.intern(file, "")?;
        Ok(Numbered {
            states: model.states.number(file, count)?,
            start: model.states.hidden(file, START.into())?,
            symbol,
            word: model.intern_word(&[symbol])?,
            starts: Vec::new(),
            model,
        })
    }

    /// The state that the file gives this number.
    #[inline(always)]
    pub(super) fn state(&self, number: usize) -> Result<StateId, InputError> {
        let count = self.states.len();
        if number >= count {
            return Err(out_of_range(number, count));
        }
        Ok(StateId::from_index(self.states.start + number)?)
    }

    #[inline(always)]
    pub(super) fn scan_state(&self, scanner: &mut Scanner) -> Result<StateId, InputError> {
        let start = *scanner;
        self.state(scanner.number()?).map_err(|error| start.locate(error))
    }

    pub(super) fn target(&self, state: StateId, probability: ProbabilityId) -> Target {
        let word = self.word;
        Target { state, word, probability }
    }

    #[inline(always)]
    pub(super) fn add_rule(
        &mut self,
        state: StateId,
        action: ActionId,
        targets: &[Target],
    ) -> Result<(), InputError> {
        self.model.add_rule((state, self.symbol), action, targets)
    }

    /// Adds a distribution that the system may start in.
    pub(super) fn add_start(&mut self, targets: &[Target]) -> Result<(), InputError> {
        let possible = targets.iter().filter(|target| target.probability != ProbabilityId::ZERO);
        self.starts.extend(possible.map(|target| target.state));
        let action = self.model.actions.intern(Side::Left, START)?;
        self.add_rule(self.start, action, targets)
    }

    pub(super) fn finish(mut self) -> Part {
        self.starts.dedup();
        let init = match self.starts.as_slice() {
            [only] => Some(Spelling::of_state_number(only.index() - self.states.start)),
            _ => None,
        };
        Part {
            kind: Kind::Lts,
            start: Some((self.start, self.symbol)),
            init,
            check: None,
            numbered: true,
        }
    }
}

#[cold]
fn out_of_range(number: usize, count: usize) -> InputError {
    InputError::new(format!("state {number} is out of range: the file declares {count}"))
}

/// Reads a side of a question about a file with numbered states.
pub(crate) fn state_number(model: &Model, file: Side, text: &str) -> Result<Spelling, InputError> {
    let text = text.trim().trim_matches('"');
    match (text.parse(), model.states.find(file, text)) {
        (Ok(number), Some(_)) => Ok(Spelling::of_state_number(number)),
        _ => Err(InputError::new(format!("`{text}` is not the number of a state in the file"))),
    }
}
