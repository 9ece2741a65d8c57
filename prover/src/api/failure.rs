//! Errors in the call or the input, as the user sees them.

use std::fmt;
use twinstack_certs::{InputError, printable};

/// How many characters of a faulty line are shown on each side of the fault.
const CONTEXT: usize = 50;

#[derive(Clone, Debug)]
pub enum Failure {
    Input(Box<InputError>),
    Other(String),
}

impl Failure {
    pub fn new(message: impl ToString) -> Failure {
        Failure::Other(message.to_string())
    }

    /// The message, then the faulty line with a mark under the place.
    pub fn report(&self) -> String {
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
            report += &format!("\n  | {before}{}", shown(place, CONTEXT));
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
            Failure::Other(message) => f.write_str(message),
        }
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Failure {
        Failure::Input(Box::new(error))
    }
}
