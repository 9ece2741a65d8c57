//! One name space: the states, the symbols or the actions.

use crate::limits::Limit;
use crate::{Id, Side};
use foldhash::HashMap;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;
use unicode_normalization::char::is_combining_mark;

/// Ids, given out in order of first mention, and the names that the files use for them.
#[derive(Clone, Debug)]
pub struct Names<I> {
    count: usize,
    /// In order of id.
    named: Vec<(I, Side, Arc<str>)>,
    /// Ids whose name is their position in the range, so that large files need no strings.
    numbered: Vec<(Side, Range<usize>)>,
    in_left: HashMap<Arc<str>, I>,
    in_right: HashMap<Arc<str>, I>,
}

impl<I: Id> Names<I> {
    pub(crate) fn new() -> Self {
        Names {
            count: 0,
            named: Vec::new(),
            numbered: Vec::new(),
            in_left: HashMap::default(),
            in_right: HashMap::default(),
        }
    }

    /// The number of ids.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The file that an id belongs to, and its name there. Actions all count as the first file's.
    pub fn get(&self, id: I) -> Option<(Side, Cow<'_, str>)> {
        let index = id.index();
        if let Some((file, range)) = self.numbered.iter().find(|(_, ids)| ids.contains(&index)) {
            return Some((*file, (index - range.start).to_string().into()));
        }
        let position = self.named.binary_search_by_key(&index, |entry| entry.0.index());
        let (_, file, name) = self.named.get(position.ok()?)?;
        Some((*file, Cow::Borrowed(name)))
    }

    /// The id that a name has in a file.
    pub fn find(&self, file: Side, name: &str) -> Option<I> {
        match self.numbered.iter().find(|(owner, _)| *owner == file) {
            Some((_, range)) => I::from_index(range.clone().nth(name.parse().ok()?)?).ok(),
            None => file.pick(&self.in_left, &self.in_right).get(name).copied(),
        }
    }

    /// The ids that have a name of their own, in order.
    pub fn named(&self) -> impl Iterator<Item = (I, Side, &str)> {
        self.named.iter().map(|(id, file, name)| (*id, *file, &**name))
    }

    pub(crate) fn intern(&mut self, file: Side, name: &str) -> Result<I, Limit> {
        if let Some(id) = self.find(file, name) {
            return Ok(id);
        }
        let name: Arc<str> = name.into();
        let id = self.hidden(file, Arc::clone(&name))?;
        file.pick(&mut self.in_left, &mut self.in_right).insert(name, id);
        Ok(id)
    }

    /// A new id that no name in a file can refer to.
    pub(crate) fn hidden(&mut self, file: Side, name: Arc<str>) -> Result<I, Limit> {
        let id = I::from_index(self.count)?;
        self.count += 1;
        self.named.push((id, file, name));
        Ok(id)
    }

    /// Adds ids named `0` to `count - 1`, and returns their positions.
    pub(crate) fn number(&mut self, file: Side, count: usize) -> Result<Range<usize>, Limit> {
        let range = self.count..self.count.saturating_add(count);
        I::from_index(range.end)?;
        self.count = range.end;
        self.numbered.push((file, range.clone()));
        Ok(range)
    }
}

pub(crate) fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_' || letter == '\''
}

pub(crate) fn continues_name(letter: char) -> bool {
    starts_name(letter) || letter.is_numeric() || is_combining_mark(letter)
}

pub(crate) fn is_empty_word(name: &str) -> bool {
    matches!(name, "eps" | "ε" | "ϵ")
}

/// A name as a `.ppda` file spells it: in double quotes if it needs them.
pub fn quoted(name: &str) -> Cow<'_, str> {
    if name.starts_with(starts_name) && name.chars().all(continues_name) && !is_empty_word(name) {
        name.into()
    } else {
        format!("\"{name}\"").into()
    }
}

/// Text that is safe on a terminal: a name cannot move the cursor, reorder the line or hide a part.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || crate::is_invisible(letter) {
            safe.extend(letter.escape_default());
        } else {
            safe.push(letter);
        }
    }
    safe
}
