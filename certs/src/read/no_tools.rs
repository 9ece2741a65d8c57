//! Takes the place of `tools` in a build without the feature `formats`.

use crate::{Format, InputError, Model, Part, Side, Source};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub(crate) struct Declared;

pub(super) fn read(
    _: &mut Model,
    _: Side,
    _: &Source,
    _: Option<Format>,
) -> Result<Part, InputError> {
    Err(InputError::new("this build reads only plain .ppda and .aut files; see docs/trust.md"))
}

pub(crate) fn unpack(_: &mut Source, bytes: Vec<u8>) -> Result<Vec<u8>, InputError> {
    Ok(bytes)
}

pub(crate) fn side_files(_: &Path) -> Vec<(Option<String>, PathBuf)> {
    Vec::new()
}
