//! Who asks the question, and which questions a certificate may ask itself (`spec/doubts.md`).

use crate::doubts::{triviality, unknown_names};
use crate::{Fault, Rejection};
use std::fmt;
use twinstack_certs::{Certificate, InputError, Model, Problem, Question};

/// Who chose the question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asker {
    /// The caller, with `--left` and `--right`.
    User,
    /// A `check` line, or the starts of two files.
    Files,
    /// Nothing else asks one.
    Certificate,
}

impl Asker {
    /// The doubt that comes with a question which the certificate chose.
    pub fn doubt(self) -> Option<InputError> {
        let message = "the certificate chose it; to ask your own, pass --left and --right";
        (self == Asker::Certificate).then(|| InputError::about_the_question(message))
    }
}

impl fmt::Display for Asker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Asker::User => "--left and --right",
            Asker::Files => "the files",
            Asker::Certificate => "the certificate",
        })
    }
}

/// Why there is no problem to check.
#[derive(Clone, Debug)]
pub enum PoseError {
    /// The question of the user or the files cannot be read.
    Input(InputError),
    /// The certificate had to ask, and has no question that it may ask.
    Rejected(Rejection),
}

/// The question is the user's, else the files', and only then that of the certificate's bytes.
pub fn pose(
    model: Model,
    asked: Option<Question>,
    bytes: &[u8],
) -> Result<(Problem, Asker), PoseError> {
    let asker = if asked.is_some() { Asker::User } else { Asker::Files };
    match asked.or_else(|| model.question()) {
        Some(question) => Ok((Problem::new(model, &question).map_err(PoseError::Input)?, asker)),
        None => Ok((own_problem(model, bytes).map_err(PoseError::Rejected)?, Asker::Certificate)),
    }
}

fn own_problem(model: Model, bytes: &[u8]) -> Result<Problem, Rejection> {
    let question = Certificate::from_bytes(bytes)?.question;
    let unfit = |error: InputError| Rejection::of_header(Fault::UnfitQuestion, error.message);
    let empty =
        |why| Rejection::of_header(Fault::EmptyQuestion, format!("it asks {question}: {why}"));
    let problem = Problem::new(model, &question).map_err(unfit)?;
    let unknown = unknown_names(&problem).into_iter().find(|name| name.is_head);
    let why = unknown.map(|name| name.to_string()).or(triviality(&problem).map(Into::into));
    why.map_or(Ok(problem), |why| Err(empty(why)))
}
