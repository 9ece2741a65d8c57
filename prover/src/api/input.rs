//! From files and a question to a problem.

use crate::api::failure::Failure;
use std::path::PathBuf;
use twinstack_certs::{Model, Problem, Question, ReadOptions, Source};

/// One or two model files, and how to read them.
#[derive(Clone)]
pub struct Input {
    pub files: Vec<PathBuf>,
    pub options: ReadOptions,
    pub question: Option<Question>,
}

impl Input {
    pub fn model(&self) -> Result<Model, Failure> {
        let mut model = Model::read(&Source::read(&self.files[0])?, self.options)?;
        for other in &self.files[1..] {
            model = model.join(&Source::read(other)?)?;
        }
        Ok(model)
    }

    pub fn problem(&self) -> Result<Problem, Failure> {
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
}
