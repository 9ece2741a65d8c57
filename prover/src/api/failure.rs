//! Errors in the call or the input, as the user sees them.

use super::doubt::Doubt;
use std::fmt;
use twinstack_certs::{InputError, printable};
use twinstack_checker::Rejection;

/// How many characters of a faulty line are shown on each side of the fault.
const CONTEXT: usize = 50;

/// Why a call has no result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Failure {
    /// A fault in a file or in the question, with its place.
    Input(Box<InputError>),
    /// The input is strict, and these doubts arose.
    Doubts(Vec<Doubt>),
    /// The checker does not accept the certificate that it was given.
    Rejected(Box<Rejection>),
    /// Anything else, in words.
    Other(String),
}

impl Failure {
    pub(crate) fn new(message: impl ToString) -> Failure {
        Failure::Other(message.to_string())
    }

    /// The message, then the faulty line with a mark under the place.
    pub(crate) fn report(&self) -> String {
        if let Failure::Doubts(doubts) = self {
            let line = |doubt: &Doubt| printable(&format!("error: {doubt}"));
            return doubts.iter().map(line).collect::<Vec<String>>().join("\n");
        }
        let mut report = format!("error: {}", printable(&self.to_string()));
        if let Failure::Input(error) = self
            && !error.excerpt.is_empty()
        {
            let place = error.column.unwrap_or(1).saturating_sub(1);
            let skipped = place.saturating_sub(CONTEXT);
            let shown = |from, count| {
                let part: String = error.excerpt.chars().skip(from).take(count).collect();
                printable(&part.replace('\t', " "))
            };
            let before = shown(skipped, place - skipped);
            let more = if error.excerpt.chars().count() > place + CONTEXT { " …" } else { "" };
            report += &format!("\n  | {before}{}{more}", shown(place, CONTEXT));
            if error.column.is_some() {
                report += &format!("\n  | {}^", " ".repeat(before.chars().count()));
            }
        }
        report
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Input(error) => error.fmt(f),
            Failure::Doubts(doubts) => {
                f.write_str(&doubts.iter().map(Doubt::to_string).collect::<Vec<_>>().join("\n"))
            }
            Failure::Rejected(rejection) => write!(f, "rejected at {rejection}"),
            Failure::Other(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Failure {}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Failure {
        Failure::Input(Box::new(error))
    }
}
