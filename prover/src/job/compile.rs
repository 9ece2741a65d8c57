//! Compiles Python programs within the limits of a run.

use super::input::Input;
use super::supervisor::supervise;
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::api::outcome::Options;
use crate::explain::doubts;
use crate::program::{self, CompileError, ProgramFile, Programs};
use crate::run::{Budget, Resource, Stop};
use std::path::Path;

/// What a compiled model is called, unless it has a place beside its certificate.
const MODEL_NAME: &str = "proof.ppda";

/// Programs, and the model that stands for them.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub programs: Vec<ProgramFile>,
    /// One text, with its question and with the `doubts` as comments.
    pub model: Input,
    /// The expression of each side, or the name of its script.
    pub sides: [String; 2],
    pub doubts: Vec<Doubt>,
    /// What was skipped.
    pub notes: Vec<String>,
}

/// The model of an input, or what ran out.
pub type Compilation = Result<Compiled, Resource>;

pub fn compile(input: Input, options: Options) -> Result<Compilation, Failure> {
    let mut ended = supervise(
        options,
        |_, _| {},
        move |worker| {
            worker.hand_in(within(&input, &worker.budget)?);
            Ok(())
        },
    )?;
    let cut_short = ended.cut_short.map(|unknown| Err(unknown.resource));
    Ok(ended.parts.pop().or(cut_short).expect("work that is not cut short has a result"))
}

pub fn programs(input: &Input) -> Result<Vec<ProgramFile>, Failure> {
    let files = input.entries().map(|(path, text)| match text {
        _ if !program::is_program(path) => Err(Failure::new(format!(
            "{}: this is no .py file; a program is compared only with a program",
            path.display()
        ))),
        Some(text) => Ok(ProgramFile { name: path.display().to_string(), text: text.to_owned() }),
        None => Ok(ProgramFile::read(path)?),
    });
    files.collect()
}

pub fn within(input: &Input, budget: &Budget) -> Result<Compilation, Failure> {
    let files = programs(input)?;
    if !matches!(files.len(), 1 | 2) {
        return Err(Failure::new("name one program, or two"));
    }
    if let Some(flag) = input.reading.flags().first() {
        return Err(Failure::new(format!("{flag} means nothing for a program; leave it out")));
    }
    let (left, right) = input.question.clone().map(|it| (it.left, it.right)).unzip();
    let programs = Programs { files, left, right, inputs: input.inputs.clone() };
    let program::Compiled { mut text, sides, warnings, notes } =
        match program::compile(&programs, budget) {
            Ok(compiled) => compiled,
            Err(CompileError::Refused(error)) => return Err(error.into()),
            Err(CompileError::Stopped(Stop::Exhausted(resource))) => return Ok(Err(resource)),
            Err(CompileError::Stopped(Stop::Limit(limit))) => return Err(Failure::new(limit)),
            Err(CompileError::Stopped(Stop::Fuel)) => unreachable!("the compiler is given no fuel"),
        };
    let doubts: Vec<Doubt> = warnings.into_iter().map(Doubt::from).collect();
    text.extend(doubts.iter().map(doubts::as_comment));
    let name = input.compiled_name.as_deref().unwrap_or(Path::new(MODEL_NAME));
    let mut model = Input::default().with_text(&name.to_string_lossy(), &text);
    model.strict = input.strict;
    Ok(Ok(Compiled { programs: programs.files, model, sides, doubts, notes }))
}

impl Compiled {
    /// The content of the `.ppda` file.
    pub fn text(&self) -> &str {
        self.model.entries().find_map(|(_, text)| text).expect("the model is in memory")
    }

    /// Gives the doubts of the model the programs' paths, which its comments leave out.
    pub fn with_paths(&self, of_model: Vec<Doubt>) -> Vec<Doubt> {
        let is_own = |doubt: &Doubt| {
            let comment = doubts::as_comment(doubt);
            self.doubts.iter().any(|own| doubts::as_comment(own) == comment)
        };
        self.doubts.iter().cloned().chain(of_model.into_iter().filter(|it| !is_own(it))).collect()
    }
}
