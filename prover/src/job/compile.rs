//! Compiles Python programs within the limits of a run.

use super::input::Input;
use super::supervisor::supervise;
use crate::api::failure::Failure;
use crate::api::outcome::Options;
use crate::program::{self, CompileError, Compiled, ProgramFile, Programs};
use crate::run::{Budget, Resource, Stop};

/// The model of an input, or what ran out.
pub type Compilation = Result<Compiled, Resource>;

pub fn compile(
    input: Input,
    inputs: Option<Vec<String>>,
    options: Options,
) -> Result<Compilation, Failure> {
    let mut ended = supervise(
        options,
        |_, _| {},
        move |worker| {
            worker.hand_in(within(&input, inputs, &worker.budget)?);
            Ok(())
        },
    )?;
    let cut_short = ended.cut_short.map(|unknown| Err(unknown.resource));
    Ok(ended.parts.pop().or(cut_short).expect("work that is not cut short has a result"))
}

/// `inputs` are the lines that `input()` may receive.
pub fn within(
    input: &Input,
    inputs: Option<Vec<String>>,
    budget: &Budget,
) -> Result<Compilation, Failure> {
    let files = input.entries().map(|(path, text)| match text {
        _ if !program::is_program(path) => Err(Failure::new(format!(
            "{}: this is no .py file; a program is compared only with a program",
            path.display()
        ))),
        Some(text) => Ok(ProgramFile { name: path.display().to_string(), text: text.to_owned() }),
        None => Ok(ProgramFile::read(path)?),
    });
    let files = files.collect::<Result<Vec<_>, _>>()?;
    if !matches!(files.len(), 1 | 2) {
        return Err(Failure::new("name one program, or two"));
    }
    let (left, right) = input.question.clone().map(|it| (it.left, it.right)).unzip();
    match program::compile(&Programs { files, left, right, inputs }, budget) {
        Ok(compiled) => Ok(Ok(compiled)),
        Err(CompileError::Refused(error)) => Err(error.into()),
        Err(CompileError::Stopped(Stop::Exhausted(resource))) => Ok(Err(resource)),
        Err(CompileError::Stopped(Stop::Limit(limit))) => Err(Failure::new(limit)),
        Err(CompileError::Stopped(Stop::Fuel)) => unreachable!("the compiler is given no fuel"),
    }
}
