//! The readers, one for each format (`spec/models.md`, `spec/storm-prism.md`).

mod aut;
mod numbered;
mod ppda;
mod scanner;
mod spelling;
#[cfg_attr(not(feature = "formats"), path = "no_tools.rs")]
pub(crate) mod tools;

pub use aut::sorted_multi_action;
pub(crate) use numbered::state_number;
pub(crate) use ppda::without_comment;
pub(crate) use scanner::skip_blanks;
pub(crate) use spelling::{Spelling, configuration, target};

use crate::{Format, InputError, Model, Part, Side, Source};

/// How a question spells a start that is not one configuration; also the action of its move.
pub(crate) const START: &str = "<start>";

/// Adds the rules of a file to the model.
pub(crate) fn part(model: &mut Model, file: Side, source: &Source) -> Result<Part, InputError> {
    model.doubts.extend(source.invisible_character());
    model.needs_format_2 |= source.needs_format_2;
    match Format::of(source.name.as_ref()) {
        Some(Format::Ppda) => ppda::read(model, file, source),
        Some(Format::Aut) => aut::read(model, file, source),
        format => tools::read(model, file, source, format),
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
