//! A model and a certificate from the command line, judged as `twinstack-check` judges them.

use super::flags::{QuestionFlags, ReadFlags};
use super::terminal;
use crate::api::failure::Failure;
use crate::job::input::Input;
use crate::job::{self, Examined};
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::{printable, read_file};
use twinstack_checker::Rejection;

#[derive(clap::Args)]
pub struct EvidenceFlags {
    /// One or two model files, then the certificate
    #[arg(num_args = 2..=3, required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl EvidenceFlags {
    /// The models, and the file that follows them.
    pub fn split(&self) -> (Input, &PathBuf) {
        let (last, models) = self.files.split_last().expect("at least two files are required");
        let mut input = self.question.ask(self.read.input(models.to_vec()));
        input.compiled_name = Some(last.with_extension("ppda"));
        (input, last)
    }

    /// Nothing, after saying why, if the file is not even a certificate about these names.
    pub fn examine(&self) -> Result<Option<Examined>, Failure> {
        let (input, path) = self.split();
        let examined = unless_rejected(job::examine(&input, read_file(path)?))?;
        Ok(examined.inspect(|examined| terminal::warn(&examined.doubts)))
    }

    /// Nothing, after saying why, unless the checker accepts the certificate.
    pub fn verified(&self) -> Result<Option<Examined>, Failure> {
        let verified = unless_rejected(self.examine()?.map(Examined::verified).transpose())?;
        Ok(verified.flatten().map(|verified| verified.0))
    }
}

fn unless_rejected<T>(result: Result<T, Failure>) -> Result<Option<T>, Failure> {
    match result {
        Err(rejected @ Failure::Rejected(_)) => {
            terminal::err(&printable(&rejected.to_string()));
            Ok(None)
        }
        other => other.map(Some),
    }
}

/// The exit status that the checker gives for this judgement.
pub fn status(judgement: &Result<(), Rejection>) -> Result<ExitCode, Failure> {
    match judgement.clone().map_err(Failure::from) {
        Ok(()) => Ok(ExitCode::SUCCESS),
        Err(Failure::Rejected(_)) => Ok(ExitCode::FAILURE),
        Err(limit) => Err(limit),
    }
}
