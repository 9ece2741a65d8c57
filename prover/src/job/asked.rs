//! The problem that an input poses, with all that is needed to speak of it.

use super::compile::{self, Compiled};
use super::input::Input;
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::api::outcome::Error;
use crate::explain::doubts;
use crate::explain::source::{RuleRef, Sources};
use crate::program::Origin;
use crate::run::{Budget, Resource};
use crate::silent::Unsettled;
use std::path::Path;
use twinstack_certs::limits::Limit;
use twinstack_certs::{InputError, Model, Problem};

#[derive(Debug)]
pub struct Asked {
    pub problem: Problem,
    pub sources: Sources,
    /// For programs, the model that the problem is about.
    pub compiled: Option<Compiled>,
}

impl Asked {
    /// Reads the files, and compiles them if they are programs. That may run out of a resource.
    pub fn new(input: &Input, budget: &Budget) -> Result<Result<Asked, Resource>, Failure> {
        let compiled =
            match input.has_program().then(|| compile::within(input, budget)).transpose()? {
                Some(Err(resource)) => return Ok(Err(resource)),
                compiled => compiled.and_then(Result::ok),
            };
        let models = compiled.as_ref().map_or(input, |compiled| &compiled.model);
        Ok(Ok(Asked { problem: models.problem()?, sources: models.sources(), compiled }))
    }

    /// What is doubtful whatever the verdict.
    pub fn doubts(&self) -> Vec<Doubt> {
        let doubts = doubts::of_problem(&self.problem, &self.sources);
        match &self.compiled {
            Some(compiled) => compiled.with_paths(doubts),
            None => doubts,
        }
    }

    /// An error of the search, at the place that is to blame.
    pub fn failure(&self, input: &Input, error: Error) -> Failure {
        match error {
            Error::Unsettled(why) => unsettled(input, self.problem.model(), &self.sources, &why),
            Error::Limit(limit @ (Limit::Arithmetic | Limit::Digits))
                if let Some(why) = Unsettled::of_long_fractions(self.problem.model(), limit) =>
            {
                unsettled(input, self.problem.model(), &self.sources, &why)
            }
            other => Failure::new(format!("{}: {other}", input.files[0].display())),
        }
    }
}

/// The refusal of a silent rule, at its line or at the line of Python that it comes from.
pub fn unsettled(input: &Input, model: &Model, sources: &Sources, why: &Unsettled) -> Failure {
    let mut error = InputError::default();
    (error.file, error.message) = (input.files[0].display().to_string(), why.to_string());
    let rule = RuleRef { state: why.head.0, symbol: why.head.1, choice: 0 };
    if let Some(place) = sources.locate(model, &[rule]).pop().flatten() {
        match Origin::of(&place.text).filter(|_| input.has_program()) {
            Some(Origin { file, line, .. }) => {
                let path = input.files.iter().find(|path| path.ends_with(Path::new(&file)));
                (error.file, error.line) = (path.map_or(file, |it| it.display().to_string()), line);
            }
            None => {
                (error.file, error.line, error.excerpt) = (place.file, Some(place.line), place.text)
            }
        }
    }
    error.into()
}
