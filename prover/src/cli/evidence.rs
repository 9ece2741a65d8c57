//! A model and a certificate from the command line, judged as `twinstack-check` judges them.

use super::flags::{QuestionFlags, ReadFlags};
use super::terminal;
use crate::api::failure::Failure;
use crate::api::input::Input;
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::{Certificate, Problem, Question, printable, read_file};
use twinstack_checker::{Fault, Rejection};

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

/// A certificate that could be decoded, and what the checker said of it.
pub struct Examined {
    pub problem: Problem,
    pub certificate: Certificate,
    pub judgement: Result<(), Rejection>,
}

impl EvidenceFlags {
    /// The models, and the file that follows them.
    pub fn split(&self) -> (Input, &PathBuf) {
        let (last, models) = self.files.split_last().expect("at least two files are required");
        let question = self.question.clone().question();
        (Input { files: models.to_vec(), options: self.read.options(), question }, last)
    }

    /// Nothing, after saying why, if the file is not even a certificate about these names.
    pub fn examine(&self) -> Result<Option<Examined>, Failure> {
        let (input, path) = self.split();
        let bytes = read_file(path)?;
        let certificate = Certificate::from_bytes(&bytes).map_err(Rejection::from);
        let claimed = certificate.as_ref().ok().map(|certificate| certificate.question.clone());
        let reason = match (certificate, problem(&input, claimed)?) {
            (Ok(certificate), Some(problem)) => {
                let judgement = twinstack_checker::check(&problem, &bytes).map(drop);
                return Ok(Some(Examined { problem, certificate, judgement }));
            }
            (Ok(_), None) => "the header: the question does not fit this model".to_owned(),
            (Err(rejection), _) => unless_limit(&rejection)?.to_string(),
        };
        terminal::err(&printable(&format!("rejected at {reason}")));
        Ok(None)
    }

    /// Nothing, after saying why, unless the checker accepts the certificate.
    pub fn verified(&self) -> Result<Option<Examined>, Failure> {
        let examined = self.examine()?;
        if let Some(Examined { judgement: Err(rejection), .. }) = &examined {
            terminal::err(&printable(&format!("rejected at {}", unless_limit(rejection)?)));
            return Ok(None);
        }
        Ok(examined)
    }
}

/// The question is the user's, else the files', and only then the one claimed, if that fits.
pub fn problem(input: &Input, claimed: Option<Question>) -> Result<Option<Problem>, Failure> {
    let model = input.model()?;
    match input.question.clone().or_else(|| model.question()) {
        Some(question) => Ok(Some(Problem::new(model, &question)?)),
        None => Ok(claimed.and_then(|question| Problem::new(model, &question).ok())),
    }
}

/// A limit says nothing about the certificate, so it is an error and no rejection.
fn unless_limit(rejection: &Rejection) -> Result<&Rejection, Failure> {
    match rejection.fault {
        Fault::Limit(_) => Err(Failure::new(rejection)),
        _ => Ok(rejection),
    }
}

/// The exit status that the checker gives for this judgement.
pub fn status(judgement: &Result<(), Rejection>) -> Result<ExitCode, Failure> {
    match judgement {
        Ok(()) => Ok(ExitCode::SUCCESS),
        Err(rejection) => unless_limit(rejection).map(|_| ExitCode::FAILURE),
    }
}
