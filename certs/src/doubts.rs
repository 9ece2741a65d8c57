//! Characters that do not show, and the place of a doubt about the question (`spec/doubts.md`).

use crate::{InputError, Problem, Side, Source};

/// A control character, or one that Unicode tells a font not to draw. A tab and a line feed show.
pub fn is_invisible(letter: char) -> bool {
    let is_ignorable = matches!(u32::from(letter),
        0xad | 0x34f | 0x61c | 0x115f..=0x1160 | 0x17b4..=0x17b5 | 0x180b..=0x180f
        | 0x200b..=0x200f | 0x2028..=0x202e | 0x2060..=0x206f | 0x3164 | 0xfe00..=0xfe0f | 0xfeff
        | 0xffa0 | 0xfff0..=0xfff8 | 0x1bca0..=0x1bca3 | 0x1d173..=0x1d17a | 0xe0000..=0xe0fff);
    is_ignorable || letter.is_control() && !matches!(letter, '\t' | '\n')
}

impl Source {
    /// A doubt at the first character that does not show, be it in a name or in a comment.
    pub(crate) fn invisible_character(&self) -> Option<InputError> {
        // A fold with no early end is vectorised, which a file of a gigabyte needs.
        let is_plain = |byte: u8| matches!(byte, b' '..=b'~' | b'\t' | b'\n');
        if self.text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
            return None;
        }
        let first = self.text.matches(is_invisible).next()?;
        let message = format!(
            "the character {} does not show, or may show as a new line, so the file may not be what it seems",
            first.escape_unicode()
        );
        Some(self.locate(InputError::new(message), first))
    }
}

impl InputError {
    /// A doubt about a question that no line of a file asks.
    pub fn about_the_question(message: impl Into<String>) -> InputError {
        InputError::new(message).in_file("the question")
    }
}

impl Problem {
    /// A doubt about one side of the question, at the `check` or `init` line that asks it.
    pub fn doubt(&self, side: Side, message: String) -> InputError {
        let written = match self.model().parts() {
            [first, second] => side.pick(first, second).init.as_ref(),
            parts => parts.iter().find_map(|only| only.check.as_ref().map(|check| &check.0)),
        };
        let is_asked = self.model().question().as_ref() == Some(self.question());
        match written.and_then(|spelling| spelling.place.as_deref()).filter(|_| is_asked) {
            Some(place) => InputError { message, ..place.clone() },
            None => InputError::about_the_question(message),
        }
    }
}
