//! What is wrong with an input, and where.

use crate::limits::Limit;
use std::fmt;

/// A fault in a model file or a question.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputError {
    /// The file's name, or the flag that carried the text.
    pub file: String,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// The character within the line, counted from 1.
    pub column: Option<usize>,
    /// The text of the line.
    pub excerpt: String,
    /// The cause, and what to do about it.
    pub message: String,
}

impl InputError {
    #[cold]
    pub(crate) fn new(message: impl Into<String>) -> Self {
        InputError { message: message.into(), ..InputError::default() }
    }

    /// Points at the place where `rest`, a tail of `line`, begins.
    pub(crate) fn before(mut self, line: &str, rest: &str) -> Self {
        let skipped = line.chars().count().saturating_sub(rest.chars().count());
        self.column.get_or_insert(skipped + 1);
        self
    }

    pub(crate) fn on_line(mut self, number: usize, text: &str) -> Self {
        self.line = Some(number);
        self.excerpt = text.to_owned();
        self
    }

    /// Names the file, unless a companion file has been named already.
    pub(crate) fn in_file(mut self, name: &str) -> Self {
        if self.file.is_empty() {
            self.file = name.to_owned();
        }
        self
    }
}

impl From<Limit> for InputError {
    fn from(limit: Limit) -> Self {
        InputError::new(limit.to_string())
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        for position in [self.line, self.column].into_iter().flatten() {
            write!(f, ":{position}")?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for InputError {}
