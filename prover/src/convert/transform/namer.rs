//! Gives out names that differ from all those given out before.

use crate::support::Set;

/// One name space of a file that is being written.
#[derive(Default)]
pub struct Namer {
    taken: Set<String>,
}

impl Namer {
    /// The wish, if it is free; otherwise the wish with primes after it.
    pub fn fresh(&mut self, wish: &str) -> String {
        // No format can spell a double quote within a quoted name.
        let mut name = wish.replace('"', "'");
        while !self.taken.insert(key(&name)) {
            name.push('\'');
        }
        name
    }
}

/// An `.aut` reader takes `b|a` for `a|b`, so the two count as one name.
fn key(name: &str) -> String {
    let mut parts: Vec<&str> = name.split('|').collect();
    parts.sort_unstable();
    parts.join("|")
}
