//! From the name of a quotient to the names and contents of its files.

use super::{Refusal, Subject, Written, aut, drn, ppda, tra, umb};
use crate::engines::finite::Quotient;
use flate2::Compression;
use flate2::write::GzEncoder;
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use twinstack_certs::{Format, Model, Source};

/// Where a quotient goes, and in which form.
#[derive(Clone)]
pub struct Target {
    path: PathBuf,
    writer: fn(Subject) -> Result<Written, Refusal>,
    doubles: bool,
}

/// A quotient, spelt out.
#[derive(Debug)]
pub struct QuotientFiles {
    path: PathBuf,
    source: Source,
    /// The bytes of the main file, if they are compressed.
    packed: Option<Vec<u8>>,
    beside: Vec<(PathBuf, Vec<u8>)>,
    /// The labels of the model that the format cannot declare, since no state has them.
    pub lost_labels: Vec<String>,
    /// The reward models that are 0 throughout, where Storm takes that for no rewards at all.
    pub empty_rewards: Vec<String>,
    /// PRISM imports the files only with `-exact`.
    pub has_fractions: bool,
}

impl Target {
    /// The extension gives the format. With `doubles`, numbers are rounded to doubles.
    pub fn new(path: &Path, doubles: bool) -> Result<Target, Refusal> {
        let writer = match Format::of(path) {
            _ if has_extension(path, "xz") => return Err("xz is only read; write .gz".into()),
            Some(Format::Aut | Format::Ppda) if doubles => {
                return Err("--doubles is for a quotient in .drn, .tra or .umb".into());
            }
            Some(Format::Aut) => aut::write,
            Some(Format::Drn) => drn::write,
            Some(Format::Ppda) => ppda::write,
            Some(Format::Tra) => tra::write,
            Some(Format::Umb) => umb::write,
            _ => {
                return Err(
                    "a quotient's name ends in .aut, .drn or .ppda, or in .tra or .umb".into()
                );
            }
        };
        Ok(Target { path: path.to_owned(), writer, doubles })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn write(&self, quotient: &Quotient, model: &Model) -> Result<QuotientFiles, Refusal> {
        let Written { bytes, beside, lost_labels, empty_rewards, has_fractions } =
            (self.writer)(Subject { quotient, model, doubles: self.doubles })?;
        let open = |path: &Path, bytes: Vec<u8>| {
            Source::from_bytes(path.display().to_string(), bytes).map_err(|why| self.misread(&why))
        };
        let packed = has_extension(&self.path, "gz").then(|| gzip(&bytes));
        let mut source = open(&self.path, packed.clone().unwrap_or(bytes))?;
        let unpacked =
            if packed.is_some() { self.path.with_extension("") } else { self.path.clone() };
        let mut paths = Vec::new();
        for (ending, bytes) in beside {
            let mut path = unpacked.with_extension("");
            path.as_mut_os_string().push(&ending);
            let file = open(&path, bytes.clone())?;
            source = match ending.split_once('.') {
                Some((tag, "srew" | "trew")) => source.with_rewards(tag.into(), file),
                _ => source.with_labels(file),
            };
            paths.push((path, bytes));
        }
        let path = self.path.clone();
        Ok(QuotientFiles {
            path,
            source,
            packed,
            beside: paths,
            lost_labels,
            empty_rewards,
            has_fractions,
        })
    }

    /// Explains why the checker did not find the quotient in its files.
    pub fn misread(&self, cause: &dyn Display) -> Refusal {
        let advice = match self.doubles {
            true => {
                "its numbers are not doubles, so pass --rationalise too, or else drop --doubles"
            }
            false => "this format may not keep the names of its actions, so try another",
        };
        format!("the quotient does not read back as it was written ({cause}); {advice}")
    }
}

impl QuotientFiles {
    /// The quotient as the checker will read it from the disk.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The path and the content of each file, the main one first.
    pub fn iter(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        let main = (self.path.as_path(), self.packed.as_deref().unwrap_or(self.source.bytes()));
        let beside = self.beside.iter().map(|(path, bytes)| (path.as_path(), bytes.as_slice()));
        std::iter::once(main).chain(beside)
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own == extension)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder
        .write_all(bytes)
        .and_then(|()| encoder.finish())
        .expect("writing to memory does not fail")
}
