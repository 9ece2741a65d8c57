//! From the library's failures to the exceptions of `twinstack._errors`.

use pyo3::{PyErr, import_exception};
use twinstack::{Doubt, Failure};

import_exception!(twinstack._errors, Error);
import_exception!(twinstack._errors, InputError);
import_exception!(twinstack._errors, DoubtError);
import_exception!(twinstack._errors, Rejected);

/// The file, the line and the message of each doubt.
pub type Doubts = Vec<(String, Option<usize>, String)>;

pub fn doubts(doubts: &[Doubt]) -> Doubts {
    doubts.iter().map(|doubt| (doubt.file.clone(), doubt.line, doubt.message.clone())).collect()
}

pub fn exception(failure: Failure) -> PyErr {
    match failure {
        Failure::Input(error) => {
            let twinstack::InputError { message, file, line, column, excerpt, .. } = *error;
            InputError::new_err((message, file, line, column, excerpt))
        }
        Failure::Doubts(found) => DoubtError::new_err((doubts(&found),)),
        Failure::Rejected(why) => Rejected::new_err((why.step.clone(), why.fault.to_string())),
        other => Error::new_err(other.to_string()),
    }
}
