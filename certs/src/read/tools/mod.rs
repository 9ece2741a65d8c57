//! The files of Storm and PRISM, and compression: the feature `formats` (`spec/storm-prism.md`).

mod choice;
mod drn;
mod files;
mod lab;
mod markov;
mod number;
mod rewards;
mod rounding;
mod tra;
mod umb;

pub(crate) use files::{side_files, unpack};
pub use markov::Declared;

use crate::{Format, InputError, Model, Part, Side, Source};

pub(super) fn read(
    model: &mut Model,
    file: Side,
    source: &Source,
    format: Option<Format>,
) -> Result<Part, InputError> {
    match format {
        Some(Format::Drn) => drn::read(model, file, source),
        Some(Format::Tra) => tra::read(model, file, source),
        Some(Format::Umb) => umb::read(model, file, source),
        _ => Err(files::unknown_format(&source.name)),
    }
}

impl Model {
    /// The labels and reward models that Storm's and PRISM's files name, used or not.
    #[doc(hidden)]
    pub fn declared(&self) -> &Declared {
        &self.declared
    }

    /// Raises a doubt once for each file, at the first slice of its text that gives cause.
    fn doubt(&mut self, source: &Source, place: Option<&str>, message: &str) {
        if !self.doubts.iter().any(|known| known.message == message && known.file == source.name) {
            let doubt = InputError::new(message).in_file(&source.name);
            self.doubts.push(place.into_iter().fold(doubt, |doubt, at| source.locate(doubt, at)));
        }
    }

    /// Marks a place that format 1 reads otherwise, and says whether to read it as format 2 does.
    fn departs(&mut self, source: &Source, place: Option<&str>, format_1: &str) -> bool {
        self.needs_format_2 = true;
        if self.reading.as_format_1 {
            let message = format!("the certificate has format 1, which {format_1}; prove it again");
            self.doubt(source, place, &message);
        }
        !self.reading.as_format_1
    }
}
