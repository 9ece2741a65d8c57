//! The comments of a compiled model: the program's text, and where each rule comes from.

use super::source::Text;
use std::borrow::Cow;
use std::fmt::Write;

/// The first line of a compiled model.
pub(super) const HEADING: &str = "# Compiled from Python by twinstack.";

/// Whether the text of a model is that of a compiled program.
pub fn is_compiled(model: &str) -> bool {
    model.starts_with(HEADING)
}

/// The place in a program from which a rule comes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub file: String,
    /// `None` within an expression that was given apart from the file.
    pub line: Option<usize>,
    pub function: String,
    /// The live variables, as in `first=True, n=2`.
    pub values: String,
}

impl Origin {
    /// Reads the comment that ends a rule of a compiled model.
    pub fn of(rule: &str) -> Option<Origin> {
        let mut in_quotes = false;
        let (_, comment) = rule.split_once(|letter| {
            in_quotes ^= letter == '"';
            !in_quotes && letter == '#'
        })?;
        let (place, values) = comment.trim_start().split_once(": ").unwrap_or((comment.trim(), ""));
        let (place, function) = place.split(" (after ").next()?.rsplit_once(" in ")?;
        let numbered =
            place.rsplit_once(':').and_then(|(file, line)| Some((file, Some(line.parse().ok()?))));
        let (file, line) = numbered.unwrap_or((place, None));
        Some(Origin { file: file.into(), line, function: function.into(), values: values.into() })
    }
}

/// The file, number and text of each line of the programs that a compiled model quotes.
pub fn listing(model: &str) -> Vec<(&str, usize, &str)> {
    let comments = model.lines().map_while(|line| line.strip_prefix('#'));
    let quoted = comments.filter_map(|comment| {
        let (place, code) = comment.strip_prefix(' ')?.split_once('|')?;
        let (file, line) = place.rsplit_once(':')?;
        Some((file, line.parse().ok()?, code))
    });
    quoted.collect()
}

pub(super) fn quote(file: &str, text: &Text, model: &mut String) {
    for (index, line) in text.lines().enumerate() {
        let _ = writeln!(model, "# {file}:{}|{}", index + 1, visible(&line.replace('\t', "    ")));
    }
}

/// A file's name as the comments give it, without the characters by which they are read.
pub(super) fn file_label(name: &str) -> String {
    visible(name).replace(['|', '"'], "_").replace(": ", "_ ")
}

/// The text with every character that might end a comment or hide in it written as an escape.
pub(super) fn visible(text: &str) -> Cow<'_, str> {
    let is_plain = |letter: char| matches!(letter, ' '..='~') || letter.escape_debug().len() == 1;
    if text.chars().all(is_plain) {
        return text.into();
    }
    text.chars()
        .map(|it| if is_plain(it) { it.to_string() } else { it.escape_debug().to_string() })
        .collect()
}
