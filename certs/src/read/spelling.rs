//! Configurations by name, as rules and questions spell them.

use super::scanner::Scanner;
use crate::limits::{Limit, MAX_WORD_LENGTH};
use crate::probability::natural;
use crate::{Configuration, InputError, Kind, Model, ProbabilityId, Side, Target, quoted};
use num_bigint::BigUint;
use std::fmt;

/// A configuration whose names are not looked up yet. It is shown in its canonical spelling.
#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    pub(crate) kind: Kind,
    /// Empty in a grammar.
    pub(super) state: String,
    pub(super) stack: Vec<(String, BigUint)>,
    pub(super) is_number: bool,
    /// The `check` or `init` line that it stands on.
    pub(crate) place: Option<Box<InputError>>,
}

impl Spelling {
    pub(super) fn of_state_number(number: usize) -> Spelling {
        Spelling {
            kind: Kind::Lts,
            state: number.to_string(),
            stack: vec![(String::new(), 1u8.into())],
            is_number: true,
            place: None,
        }
    }

    pub(super) fn scan(scanner: &mut Scanner, kind: Kind) -> Result<Spelling, InputError> {
        let mut spelling = Spelling {
            kind,
            state: String::new(),
            stack: Vec::new(),
            is_number: false,
            place: None,
        };
        let start = *scanner;
        if kind == Kind::Pda && scanner.eat_empty_word() {
            return Err(start.error("expected a state; for a grammar, begin with `kind bpa`"));
        }
        if kind != Kind::Bpa {
            let state = scanner.name()?.ok_or_else(|| start.expected("a state"))?;
            spelling.state = state.to_owned();
        }
        if kind == Kind::Lts {
            spelling.push("", 1u8.into());
        } else {
            spelling.scan_stack(scanner)?;
        }
        if scanner.rest().len() == start.rest().len() {
            return Err(start.expected("symbols, or `eps` for none"));
        }
        Ok(spelling)
    }

    fn scan_stack(&mut self, scanner: &mut Scanner) -> Result<(), InputError> {
        loop {
            if scanner.eat_empty_word() {
                continue;
            }
            let Some(symbol) = scanner.name()? else {
                return Ok(());
            };
            let mut exponent = BigUint::from(1u8);
            if scanner.eat("^") {
                let start = *scanner;
                let digits = scanner.take_while(char::is_alphanumeric);
                exponent = natural(digits).map_err(|error| start.locate(error))?;
            }
            self.push(symbol, exponent);
        }
    }

    fn push(&mut self, symbol: &str, exponent: BigUint) {
        match self.stack.last_mut() {
            Some((last, total)) if last == symbol => *total += exponent,
            _ if exponent == BigUint::ZERO => {}
            _ => self.stack.push((symbol.to_owned(), exponent)),
        }
    }

    pub(crate) fn intern(&self, model: &mut Model, file: Side) -> Result<Configuration, Limit> {
        let state = model.states.intern(file, &self.state)?;
        let mut stack = Vec::with_capacity(self.stack.len());
        for (symbol, exponent) in &self.stack {
            stack.push((model.symbols.intern(file, symbol)?, exponent.clone()));
        }
        Ok(Configuration { state, stack })
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut words: Vec<String> = Vec::new();
        match self.kind {
            Kind::Lts if self.is_number => return f.write_str(&self.state),
            Kind::Lts => return f.write_str(&quoted(&self.state)),
            Kind::Bpa if self.stack.is_empty() => return f.write_str("eps"),
            Kind::Bpa => {}
            Kind::Pda => words.push(quoted(&self.state).into()),
        }
        for (symbol, exponent) in &self.stack {
            words.push(match u8::try_from(exponent) {
                Ok(1) => quoted(symbol).into(),
                _ => format!("{}^{exponent}", quoted(symbol)),
            });
        }
        f.write_str(&words.join(" "))
    }
}

/// Reads a text that is one configuration and nothing else.
pub(crate) fn configuration(text: &str, kind: Kind) -> Result<Spelling, InputError> {
    let mut scanner = Scanner::new(text);
    let spelling = Spelling::scan(&mut scanner, kind)?;
    if !scanner.rest().is_empty() {
        return Err(scanner.expected("the end of the configuration"));
    }
    Ok(spelling)
}

/// A configuration as the outcome of a rule, with its powers written out.
pub(crate) fn target(
    model: &mut Model,
    configuration: &Configuration,
    probability: ProbabilityId,
) -> Result<Target, Limit> {
    let word: Vec<_> = configuration.symbols().take(MAX_WORD_LENGTH + 1).collect();
    if word.len() > MAX_WORD_LENGTH {
        return Err(Limit::WordLength);
    }
    Ok(Target { state: configuration.state, word: model.intern_word(&word)?, probability })
}
