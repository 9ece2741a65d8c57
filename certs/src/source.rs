//! From a file to text: the one place that knows about encodings and line ends.

use crate::limits::{Limit, MAX_FILE_BYTES};
use crate::read::{skip_blanks, tools, without_comment};
use crate::{InputError, format_of};
use std::fs::File;
use std::io::Read;
use std::mem::replace;
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;

/// The syntax of a model file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Twinstack's own.
    Ppda,
    /// Aldebaran, with mCRL2's probabilities.
    Aut,
    /// Storm's direct encoding.
    Drn,
    /// PRISM's or Storm's list of transitions, with a `.lab` file beside it.
    Tra,
    /// The binary format of PRISM, Storm and Modest.
    Umb,
}

impl Format {
    /// The format that the extension names, in upper or lower case, before any `.gz` or `.xz`.
    pub fn of(path: &Path) -> Option<Format> {
        match unpacked_name(path).extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "ppda" => Some(Format::Ppda),
            "aut" => Some(Format::Aut),
            "drn" => Some(Format::Drn),
            "tra" => Some(Format::Tra),
            "umb" => Some(Format::Umb),
            _ => None,
        }
    }
}

/// A path without its `.gz` or `.xz`.
pub fn unpacked_name(path: &Path) -> PathBuf {
    let is_packed = path.extension().is_some_and(|end| end == "gz" || end == "xz");
    if is_packed { path.with_extension("") } else { path.to_owned() }
}

/// The content of a model file, under the name whose extension gives its format.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// In place of the text, for UMB.
    pub(crate) binary: Vec<u8>,
    pub(crate) labels: Option<Box<Source>>,
    /// Each under the tag of its reward model. Format 1 must open a model whose rewards do not.
    pub(crate) rewards: Vec<(String, Result<Source, InputError>)>,
    /// A checker of format 1 would not get this text from the file.
    pub(crate) needs_format_2: bool,
}

impl Source {
    /// Reads a file, and the labels and rewards that lie beside a `.tra`.
    pub fn read(path: &Path) -> Result<Source, InputError> {
        let mut source = Source::from_bytes(path.display().to_string(), read_file(path)?)?;
        for (tag, path) in tools::side_files(path) {
            match tag {
                None => source = source.with_labels(Source::read(&path)?),
                Some(tag) => source.rewards.push((tag, Source::read(&path))),
            }
        }
        Ok(source)
    }

    /// The files that [`Source::read`] reads: this one, then those beside a `.tra`.
    pub fn files(path: &Path) -> Vec<PathBuf> {
        let beside = tools::side_files(path).into_iter().map(|(_, path)| path);
        [path.to_owned()].into_iter().chain(beside).collect()
    }

    /// The content of one file: UMB, UTF-8, or UTF-16 with a byte-order mark; perhaps compressed.
    pub fn from_bytes(name: String, bytes: Vec<u8>) -> Result<Source, InputError> {
        let needs_format_2 = unpacked_name(name.as_ref()) != Path::new(&name);
        let mut source = Source { name, needs_format_2, ..Source::default() };
        let filled = tools::unpack(&mut source, bytes).and_then(|bytes| source.fill(bytes));
        filled.map_err(|error| error.in_file(&source.name)).map(|()| source)
    }

    fn fill(&mut self, bytes: Vec<u8>) -> Result<(), InputError> {
        let format = Format::of(self.name.as_ref());
        if format_of(&bytes).is_ok() {
            return Err(InputError::new(
                "this is a certificate, not a model; the models come first",
            ));
        }
        if format == Some(Format::Umb) {
            self.binary = bytes;
            return Ok(());
        }
        let (text, is_legacy) = decode(bytes)?;
        self.text = Source::from_text("", text).text;
        if !is_legacy {
            return Ok(());
        }
        self.needs_format_2 = true;
        self.each_line(|line| {
            let code = match format {
                Some(Format::Ppda) => without_comment(line).0,
                Some(Format::Drn) if skip_blanks(line).starts_with("//") => "",
                Some(Format::Tra) | None if skip_blanks(line).starts_with('#') => "",
                _ => line,
            };
            let message = "the text is not UTF-8 (a legacy code page?); save it as UTF-8";
            if code.contains(char::REPLACEMENT_CHARACTER) {
                Err(InputError::new(message))
            } else {
                Ok(())
            }
        })
    }

    /// A model that is already in memory.
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Source {
        let mut text: String = text.into();
        if !text.is_ascii() {
            // An accent may be stored within its letter or after it; both spell one name.
            text = text.trim_start_matches('\u{feff}').nfc().collect();
            // An editor shows these as line ends, so a comment must not run on past them.
            text = text.replace(['\u{85}', '\u{2028}', '\u{2029}'], "\n");
        }
        if memchr::memchr(b'\r', text.as_bytes()).is_some() {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Source { name: name.into(), text, ..Source::default() }
    }

    /// Gives a `.tra` text its `.lab` text.
    pub fn with_labels(self, labels: Source) -> Source {
        Source { labels: Some(Box::new(labels)), ..self }
    }

    /// Gives a `.tra` text one more reward file. The files of one reward model share a tag.
    #[doc(hidden)]
    pub fn with_rewards(mut self, tag: String, rewards: Source) -> Source {
        self.rewards.push((tag, Ok(rewards)));
        self
    }

    /// The bytes of the text, or of a UMB archive.
    pub fn bytes(&self) -> &[u8] {
        if self.binary.is_empty() { self.text.as_bytes() } else { &self.binary }
    }

    /// The decoded text, with `\n` between lines.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The lines that are not blank.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &str> {
        // `str::lines` is made for long lines, and takes twice as long on these.
        let ends = memchr::memchr_iter(b'\n', self.text.as_bytes()).chain([self.text.len()]);
        let mut start = 0;
        let lines = ends.filter_map(move |end| self.text.get(replace(&mut start, end + 1)..end));
        lines.filter(|line| {
            line.bytes().next_back().is_some_and(|last| last.is_ascii_graphic())
                || !line.trim().is_empty()
        })
    }

    /// Calls `read` on each line that is not blank, and adds the place to its error.
    pub(crate) fn each_line<'a>(
        &'a self,
        mut read: impl FnMut(&'a str) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        self.lines().try_for_each(|line| read(line).map_err(|error| self.locate(error, line)))
    }

    /// Gives an error that has no line yet the one in which `slice`, a slice of the text, lies.
    #[cold]
    pub(crate) fn locate(&self, error: InputError, slice: &str) -> InputError {
        let offset = slice.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let (Some(before), None) = (self.text.get(..offset), error.line) else {
            return error;
        };
        let index = before.matches('\n').count();
        let line = self.text.lines().nth(index).unwrap_or_default();
        error.on_line(index + 1, line).in_file(&self.name)
    }
}

/// The bytes of a file, unless it has more than [`MAX_FILE_BYTES`].
pub fn read_file(path: &Path) -> Result<Vec<u8>, InputError> {
    let named = |error: InputError| error.in_file(&path.display().to_string());
    let unreadable = |cause| named(InputError::new(format!("cannot read the file: {cause}")));
    let file = File::open(path).map_err(unreadable)?;
    let stated = file.metadata().map_err(unreadable)?.len();
    let size = usize::try_from(stated).unwrap_or(usize::MAX);
    if size <= MAX_FILE_BYTES {
        let mut bytes: Vec<u8> = Vec::with_capacity(size);
        // A pipe or a device states no length, so the read is bounded as well.
        let mut bounded = file.take(MAX_FILE_BYTES as u64 + 1);
        bounded.read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() <= MAX_FILE_BYTES {
            return Ok(bytes);
        }
    }
    Err(named(Limit::FileSize.into()))
}

/// The text, and whether it has bytes that are not UTF-8. Each of those becomes U+FFFD.
fn decode(bytes: Vec<u8>) -> Result<(String, bool), InputError> {
    match bytes.as_slice() {
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', ..] => {
            Err(InputError::new("the file is compressed; unpack it first"))
        }
        [0xff, 0xfe, 0, 0, ..] | [0, _, ..] | [_, 0, ..] => Err(InputError::new(
            "the file is binary, UTF-32, or UTF-16 without a byte-order mark; save it as UTF-8",
        )),
        [0xff, 0xfe, units @ ..] => Ok((decode_utf16(units, u16::from_le_bytes)?, false)),
        [0xfe, 0xff, units @ ..] => Ok((decode_utf16(units, u16::from_be_bytes)?, false)),
        _ => Ok(match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => (String::from_utf8_lossy(error.as_bytes()).into_owned(), true),
        }),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, InputError> {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    let text = String::from_utf16(&units).ok().filter(|_| odd.is_empty());
    text.ok_or_else(|| InputError::new("the text is damaged UTF-16; save it again as UTF-8"))
}
