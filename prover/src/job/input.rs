//! From files and a question to a problem.

use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::explain::source::{ModelFile, Sources};
use crate::program::is_program;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use twinstack_certs::{Model, Problem, Question, Reading, Source};

/// One or two models or programs, how to read them, and what to ask about them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Input {
    /// The paths, and the names of the texts. An extension gives the format.
    pub(crate) files: Vec<PathBuf>,
    /// For each of the `files`, its content if that is not on the disk.
    texts: Vec<Option<Arc<str>>>,
    /// `--actions`, `--rationalise`, `--normalise` and `--keep`.
    pub reading: Reading,
    /// `--left` and `--right`, in place of the files' own question.
    pub question: Option<Question>,
    /// `--inputs`: the lines that a program's `input()` may receive.
    pub inputs: Option<Vec<String>>,
    /// The path that the model of a program has, or is to get.
    pub(crate) compiled_name: Option<PathBuf>,
    /// `--strict`: any [`Doubt`] ends the call with [`Failure::Doubts`].
    pub strict: bool,
}

impl Input {
    /// Models on the disk. Nothing is read yet.
    pub fn of_files(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Input {
        paths.into_iter().fold(Input::default(), Input::with_file)
    }

    /// Adds a model on the disk.
    pub fn with_file(mut self, path: impl Into<PathBuf>) -> Input {
        self.files.push(path.into());
        self.texts.push(None);
        self
    }

    /// Adds a model in memory. The extension of `name` gives its format.
    pub fn with_text(mut self, name: &str, text: &str) -> Input {
        self.files.push(name.into());
        self.texts.push(Some(text.into()));
        self
    }

    /// Sets [`Input::question`].
    pub fn with_question(self, left: &str, right: &str) -> Input {
        Input { question: Some(Question { left: left.into(), right: right.into() }), ..self }
    }

    /// Each file's path, with its content if that is not on the disk.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&Path, Option<&str>)> {
        self.files.iter().map(PathBuf::as_path).zip(self.texts.iter().map(Option::as_deref))
    }

    pub(crate) fn has_program(&self) -> bool {
        self.files.iter().any(|file| is_program(file))
    }

    pub(crate) fn model(&self) -> Result<Model, Failure> {
        if let Some(program) = self.files.iter().find(|file| is_program(file)) {
            let advice = "this takes a model; make one with `twinstack compile`";
            return Err(Failure::new(format!("{}: {advice}", program.display())));
        }
        let mut sources = self.entries().map(|(path, text)| match text {
            Some(text) => Ok(Source::from_text(path.display().to_string(), text)),
            None => Source::read(path),
        });
        let first = sources.next().ok_or_else(|| Failure::new("name a model"))?;
        let model = Model::read_as(&first?, &self.reading)?;
        Ok(sources.try_fold(model, |model, source| model.join(&source?))?)
    }

    /// The files, for finding lines in them.
    pub(crate) fn sources(&self) -> Sources {
        let files = self.entries().map(|(path, text)| match text {
            Some(text) => ModelFile::in_memory(path.display().to_string(), text),
            None => ModelFile::at(path),
        });
        Sources::new(files.collect())
    }

    /// The question is the user's, else the files'.
    pub(crate) fn problem(&self) -> Result<Problem, Failure> {
        let model = self.model()?;
        let Some(question) = self.question.clone().or_else(|| model.question()) else {
            let remedy = match self.files.len() {
                1 => "add a `check` line, name a second file, or pass --left and --right",
                _ => "give each .ppda file an `init` line, or pass --left and --right",
            };
            let names: Vec<String> = self.files.iter().map(|f| f.display().to_string()).collect();
            return Err(Failure::new(format!("{}: no question; {remedy}", names.join(", "))));
        };
        Ok(Problem::new(model, &question)?)
    }

    /// The question is the user's, else the files', and only then the one claimed, if that fits.
    pub(crate) fn problem_or(&self, claimed: Option<Question>) -> Result<Option<Problem>, Failure> {
        let model = self.model()?;
        match self.question.clone().or_else(|| model.question()) {
            Some(question) => Ok(Some(Problem::new(model, &question)?)),
            None => Ok(claimed.and_then(|question| Problem::new(model, &question).ok())),
        }
    }

    /// The same question under `--rationalise`. A pipe cannot be read twice.
    pub(crate) fn rationalised(&self, problem: &Problem) -> Option<Problem> {
        let mut input = self.clone();
        input.reading.options.rationalise = true;
        let can_reread = self.entries().all(|(path, text)| text.is_some() || path.is_file());
        Problem::new(can_reread.then(|| input.model())?.ok()?, problem.question()).ok()
    }

    /// Lets doubts pass, unless the input is strict.
    pub(crate) fn admit(&self, doubts: Vec<Doubt>) -> Result<Vec<Doubt>, Failure> {
        if self.strict && !doubts.is_empty() { Err(Failure::Doubts(doubts)) } else { Ok(doubts) }
    }
}
