//! The readers, one for each format (`spec/models.md`, `spec/storm-prism.md`).

mod aut;
mod drn;
mod lab;
mod markov;
mod numbered;
mod ppda;
mod scanner;
mod spelling;
mod tra;

pub(crate) use numbered::state_number;
pub(crate) use scanner::skip_blanks;
pub(crate) use spelling::{Spelling, configuration, target};

use crate::{Format, InputError, Model, Part, Side, Source};

/// How a question spells a start that is not one configuration; also the action of its move.
pub(crate) const START: &str = "<start>";

/// Adds the rules of a file to the model.
pub(crate) fn part(model: &mut Model, file: Side, source: &Source) -> Result<Part, InputError> {
    model.doubts.extend(source.invisible_character());
    match Format::of(source.name.as_ref()) {
        Some(Format::Ppda) => ppda::read(model, file, source),
        Some(Format::Aut) => aut::read(model, file, source),
        Some(Format::Drn) => drn::read(model, file, source),
        Some(Format::Tra) => tra::read(model, file, source),
        None => {
            Err(InputError::new("unknown format; a model's name ends in .ppda, .aut, .drn or .tra"))
        }
    }
}

/// A count that does not match its header is the sign of a file that was cut short.
fn expect_count(what: &str, declared: Option<usize>, found: usize) -> Result<(), InputError> {
    match declared {
        Some(declared) if declared != found => Err(InputError::new(format!(
            "the header declares {declared} {what}; the file has {found}"
        ))),
        _ => Ok(()),
    }
}
