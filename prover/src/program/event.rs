//! What an observer sees of a program, and the action that stands for it in the model.

use std::fmt::{self, Write};

/// The compiler's own visible step, which follows every event if a side needs it.
pub const OWN_STEP: &str = "next";
/// The silent action of a draw.
pub(super) const DRAW: &str = "draw";
/// The silent action of a step without chance.
pub(super) const STEP: &str = "step";

/// One thing that an observer sees.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// The text of one `print` or `sys.stdout.write`.
    Print(String),
    /// The prompt of an `input`.
    Prompt(String),
    /// The line that an `input` receives.
    Line(String),
    /// The `repr` of the side's result.
    Return(String),
    /// The type of an exception that escapes.
    Raise(String),
}

impl Event {
    /// The event of an action of a compiled model.
    pub fn of(action: &str) -> Option<Event> {
        let (word, rest) = action.split_once(' ')?;
        let quoted = || unescaped(rest.strip_prefix('\'')?.strip_suffix('\'')?);
        match word {
            "print" => quoted().map(Event::Print),
            "input" => quoted().map(Event::Prompt),
            "line" => quoted().map(Event::Line),
            "return" => unescaped(rest).map(Event::Return),
            "raise" => unescaped(rest).map(Event::Raise),
            _ => None,
        }
    }

    /// The name of the action. It is ASCII, since the reader of models merges forms of accents.
    pub(super) fn action(&self) -> String {
        let (word, quote, text) = self.parts();
        let mut action = format!("{word} {quote}");
        for letter in text.chars() {
            match letter {
                '\\' | '\n' | '\t' => action.extend(letter.escape_default()),
                ' '..='~' if letter != '"' => action.push(letter),
                _ => action.extend(letter.escape_unicode()),
            }
        }
        action + quote
    }

    fn parts(&self) -> (&str, &str, &str) {
        match self {
            Event::Print(text) => ("print", "'", text),
            Event::Prompt(text) => ("input", "'", text),
            Event::Line(text) => ("line", "'", text),
            Event::Return(shown) => ("return", "", shown),
            Event::Raise(class) => ("raise", "", class),
        }
    }
}

fn unescaped(text: &str) -> Option<String> {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, escape)) = rest.split_once('\\') {
        let (letter, after) = match escape.split_at_checked(1)? {
            ("n", after) => ('\n', after),
            ("t", after) => ('\t', after),
            ("\\", after) => ('\\', after),
            (_, after) => {
                let (code, after) = after.strip_prefix('{')?.split_once('}')?;
                (char::from_u32(u32::from_str_radix(code, 16).ok()?)?, after)
            }
        };
        plain.push_str(before);
        plain.push(letter);
        rest = after;
    }
    Some(plain + rest)
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (word, quote, text) = self.parts();
        write!(f, "{word} {quote}")?;
        for letter in text.chars() {
            match letter {
                '\\' | '\'' if !quote.is_empty() => write!(f, "\\{letter}")?,
                ' '..='~' => f.write_char(letter)?,
                _ => write!(f, "{}", letter.escape_debug())?,
            }
        }
        f.write_str(quote)
    }
}
