//! When one name looks like a slip of the fingers for another.

/// Longer names are written by programs, which make no slips.
pub const LONGEST_TYPED_NAME: usize = 40;

/// Cyrillic and Greek letters that are drawn like Latin ones, and those Latin ones.
const LOOK_ALIKES: (&str, &str) =
    ("аеорсухѕіјАВЕКМНОРСТХЅІЈοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "aeopcyxsijABEKMHOPCTXSIJoABEZHIKMNOPTYX");

fn as_latin(letter: char) -> char {
    if letter.is_ascii() {
        return letter;
    }
    let mut pairs = LOOK_ALIKES.0.chars().zip(LOOK_ALIKES.1.chars());
    pairs.find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1)
}

/// A name, prepared for many comparisons.
pub struct Typed<'a> {
    pub name: &'a str,
    /// In lower case and Latin letters, without underscores.
    folded: Vec<char>,
    /// The characters that occur, as a quick test that most pairs fail.
    letters: u64,
}

impl<'a> Typed<'a> {
    pub fn new(name: &'a str) -> Typed<'a> {
        let folded = name.chars().filter(|&letter| letter != '_').map(as_latin);
        let folded: Vec<char> = folded.flat_map(char::to_lowercase).collect();
        let letters = folded.iter().fold(0, |set, &letter| set | 1 << (u32::from(letter) % 64));
        Typed { name, folded, letters }
    }

    /// The number of edits, if there is at most one for every `letters_per_edit`, and at most two.
    fn edits_to(&self, other: &Typed, letters_per_edit: usize) -> Option<usize> {
        let (length, other_length) = (self.folded.len(), other.folded.len());
        let allowed = (length.max(other_length) / letters_per_edit).min(2);
        let unshared = (self.letters ^ other.letters).count_ones() as usize;
        if length.abs_diff(other_length) > allowed || unshared > 2 * allowed {
            return None;
        }
        Some(strsim::generic_damerau_levenshtein(&self.folded, &other.folded))
            .filter(|&edits| edits <= allowed)
    }

    /// How near another name is, if it is near enough to suggest for a name that is surely wrong.
    pub fn as_suggestion(&self, other: &Typed) -> Option<usize> {
        // `X2` is near `X`, but no nearer to `X1` than to many others.
        let is_one_more = self.folded.len() + other.folded.len() == 3;
        self.edits_to(other, if is_one_more { 2 } else { 3 })
    }

    /// How near another name is, if that alone makes this one suspect.
    ///
    /// The members of a family, such as `wait1`, `wait2`, `wait'` and `waitA`, are near on purpose.
    pub fn as_slip(&self, other: &Typed) -> Option<usize> {
        // In a short word, other letters make another word, but the same ones in disorder do not.
        let is_short_word = self.folded.len() == 3
            && self.letters.count_ones() == 3
            && self.name.chars().skip(1).all(char::is_lowercase);
        let is_disordered = is_short_word && self.letters == other.letters;
        let edits = self.edits_to(other, if is_disordered { 3 } else { 4 })?;
        (edits == 0 || family(self.name) != family(other.name)).then_some(edits)
    }
}

/// The words of a name that have two letters or more. A capital begins a word.
fn family(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for letter in name.chars() {
        let begins = !previous.is_alphabetic() || letter.is_uppercase() && previous.is_lowercase();
        match words.last_mut() {
            _ if !letter.is_alphabetic() => {}
            Some(word) if !begins => word.push(letter),
            _ => words.push(letter.into()),
        }
        previous = letter;
    }
    words.retain(|word| word.chars().count() > 1);
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_slip(typed: &str, meant: &str) -> bool {
        Typed::new(typed).as_slip(&Typed::new(meant)).is_some()
    }

    #[test]
    fn a_slip_is_near_and_of_another_family() {
        let slips = [("retyr", "retry"), ("retyr2", "retry2"), ("x", "X"), ("wait_2", "wait2")];
        let more = [("redy", "ready"), ("größe", "grüße"), ("rnu", "run"), ("\u{455}", "s")];
        for (typed, meant) in slips.into_iter().chain(more) {
            assert!(is_slip(typed, meant), "{typed}");
        }
        let others = [("X", "Y"), ("s112", "s113"), ("wait'", "wait"), ("waitA", "waitB")];
        for (one, other) in others.into_iter().chain([("q_a_1", "q_b_1"), ("ack", "act")]) {
            assert!(!is_slip(one, other), "{one}");
        }
    }
}
