//! A reason to think that a true verdict is not about what the user meant.

use serde::{Serialize, Serializer};
use std::fmt;
use twinstack_certs::InputError;

/// A reason to think that a true verdict is not about what the user meant, such as a typing slip.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Doubt {
    /// The file's name; or `the question`, if no line of a file asks it.
    pub file: String,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// What is doubtful, and what to do about it.
    pub message: String,
}

impl From<InputError> for Doubt {
    fn from(InputError { file, line, message, .. }: InputError) -> Doubt {
        Doubt { file, line, message }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

/// An entry of `warnings` is a string.
impl Serialize for Doubt {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
