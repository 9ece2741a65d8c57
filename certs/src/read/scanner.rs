//! A cursor over one line of a model file.

use crate::InputError;
use crate::names::{continues_name, is_empty_word, starts_name};

/// The unread part of a line. Blanks before a token are always skipped.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    line: &'a str,
    rest: &'a str,
}

/// `trim_start`, but quick where there is no blank: large models spend much of their time here.
#[inline(always)]
pub(crate) fn skip_blanks(text: &str) -> &str {
    let is_clear = |text: &str| text.bytes().next().is_none_or(|byte| byte.is_ascii_graphic());
    if is_clear(text) {
        return text;
    }
    let text = text.trim_ascii_start();
    if is_clear(text) { text } else { text.trim_start() }
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    pub(super) fn new(line: &'a str) -> Self {
        let rest = skip_blanks(line);
        Scanner { line, rest }
    }

    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    /// Takes `token` if it comes next.
    #[inline(always)]
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let rest = self.rest.strip_prefix(token);
        self.rest = rest.map_or(self.rest, skip_blanks);
        rest.is_some()
    }

    #[inline(always)]
    pub(super) fn expect(&mut self, token: &str) -> Result<(), InputError> {
        if self.eat(token) {
            return Ok(());
        }
        Err(self.missing(token))
    }

    #[cold]
    fn missing(self, token: &str) -> InputError {
        self.expected(&format!("`{token}`"))
    }

    #[inline(always)]
    pub(super) fn expect_end(&self) -> Result<(), InputError> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// Takes everything up to the next blank.
    #[inline(always)]
    pub(super) fn word(&mut self) -> &'a str {
        self.take_while(|letter| !letter.is_whitespace())
    }

    #[inline(always)]
    pub(super) fn number(&mut self) -> Result<usize, InputError> {
        let (mut number, mut length) = (0usize, 0);
        while let Some(digit @ b'0'..=b'9') = self.rest.as_bytes().get(length) {
            number = number.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
            length += 1;
        }
        if length == 0 || number == usize::MAX {
            return Err(self.expected("a number below 2^64"));
        }
        self.rest = skip_blanks(self.rest.get(length..).unwrap_or_default());
        Ok(number)
    }

    /// Takes a number that a blank ends, so that `0.5` is not 0 and then `.5`.
    #[inline(always)]
    pub(super) fn column(&mut self) -> Result<usize, InputError> {
        let start = *self;
        self.word().parse().map_err(|_| start.expected("a whole number below 2^64"))
    }

    /// Takes the longest prefix whose characters all satisfy `wanted`.
    #[inline(always)]
    pub(super) fn take_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'a str {
        let length = self.rest.find(|letter| !wanted(letter));
        let split = length.and_then(|length| self.rest.split_at_checked(length));
        let (taken, rest) = split.unwrap_or((self.rest, ""));
        self.rest = skip_blanks(rest);
        taken
    }

    /// Takes text in double quotes, if it comes next.
    pub(super) fn in_quotes(&mut self) -> Result<Option<&'a str>, InputError> {
        self.quoted(|opened| opened.split_once(['"']))
    }

    /// The same, up to the last quote of the line.
    #[inline(always)]
    pub(super) fn in_outer_quotes(&mut self) -> Result<Option<&'a str>, InputError> {
        self.quoted(|opened| {
            let end = opened.bytes().rposition(|byte| byte == b'"')?;
            opened.get(..end).zip(opened.get(end + 1..))
        })
    }

    #[inline(always)]
    fn quoted(
        &mut self,
        close: impl Fn(&str) -> Option<(&str, &str)>,
    ) -> Result<Option<&'a str>, InputError> {
        let Some(opened) = self.rest.strip_prefix('"') else {
            return Ok(None);
        };
        let unclosed = || self.error("this double quote is never closed");
        let (text, rest) = close(opened).ok_or_else(unclosed)?;
        self.rest = skip_blanks(rest);
        Ok(Some(text))
    }

    /// Takes a `.ppda` name, if one comes next.
    pub(super) fn name(&mut self) -> Result<Option<&'a str>, InputError> {
        if self.rest.starts_with(starts_name) {
            return Ok(Some(self.take_while(continues_name)));
        }
        self.in_quotes()
    }

    /// Takes `eps` or `ε`, if it comes next.
    pub(super) fn eat_empty_word(&mut self) -> bool {
        let mut ahead = *self;
        let found = is_empty_word(ahead.take_while(continues_name));
        if found {
            *self = ahead;
        }
        found
    }

    /// Points an error at the next token.
    pub(super) fn locate(self, error: impl Into<InputError>) -> InputError {
        error.into().before(self.line, self.rest)
    }

    pub(super) fn error(self, message: &str) -> InputError {
        self.locate(InputError::new(message))
    }

    /// Says what should come next, and names look-alike characters by their code.
    #[cold]
    pub(super) fn expected(self, what: &str) -> InputError {
        let found = match self.rest.chars().next() {
            None => "the end of the line".to_owned(),
            Some(letter) if letter.is_ascii_graphic() || letter.is_alphabetic() => {
                let token = self.rest.chars().take_while(|next| !next.is_whitespace());
                format!("`{}`", token.take(20).collect::<String>())
            }
            Some(letter) => format!(
                "the character {letter:?} (U+{:04X}); retype it in plain ASCII",
                u32::from(letter)
            ),
        };
        self.error(&format!("expected {what}, found {found}"))
    }
}
