//! What the tests and benchmarks share: the naive definition, random models, and the binaries.

pub mod binaries;
pub mod families;
pub mod mutants;
pub mod naive;
pub mod property;
pub mod random;
pub mod recode;
pub mod silent;
pub mod vectors;
pub mod wild;

use twinstack::{Engine, Model, Options, Outcome, Problem, Proof, ReadOptions, Source, prove};

/// The problem that a `.ppda` text with a `check` line states.
pub fn problem(text: &str) -> Problem {
    problem_of(&[("model.ppda", text)])
}

/// The problem that one or two files, as (name, text), state.
pub fn problem_of(files: &[(&str, &str)]) -> Problem {
    let mut sources = files.iter().map(|&(name, text)| Source::from_text(name, text));
    let first = Model::read(&sources.next().unwrap(), ReadOptions::default());
    let model = sources.fold(first, |model, source| model?.join(&source));
    let model = model.unwrap_or_else(|error| panic!("{error}\n{files:?}"));
    let question = model.question().expect("the files ask a question");
    Problem::new(model, &question).unwrap()
}

/// Proves within a number of steps, so that a test behaves alike on every machine.
/// `None` is `unknown`, or an engine that gave up; a rejected certificate panics.
pub fn attempt(problem: &Problem, engine: Option<Engine>, steps: u64) -> Option<Proof> {
    let mut options = Options::default();
    options.timeout = None;
    options.steps = Some(steps);
    options.engine = engine;
    match prove(problem, &options) {
        Ok(Outcome::Proved(proof)) => Some(proof),
        Ok(Outcome::Unknown(_)) | Err(twinstack::Error::Unsuited(_)) => None,
        Err(error) => panic!("{error}"),
    }
}

/// Enough steps for any test that expects an answer.
pub const AMPLE_STEPS: u64 = 200_000_000;

/// The proof that the engines for the class find.
pub fn proof(text: &str) -> Proof {
    attempt(&problem(text), None, AMPLE_STEPS).unwrap_or_else(|| panic!("unknown:\n{text}"))
}
