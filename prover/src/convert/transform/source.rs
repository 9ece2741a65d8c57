//! Where the instance of a hard problem comes from: the lines of a file, or a seed.

use twinstack_certs::InputError;

/// Calls `read` on the words of each line that has any, and adds the place to its complaint.
pub fn each_line<'a>(
    text: &'a str,
    mut read: impl FnMut(&[&'a str]) -> Result<(), String>,
) -> Result<(), InputError> {
    for (index, line) in text.lines().enumerate() {
        let code = line.split('#').next().unwrap_or_default();
        let words: Vec<&str> = code.split_whitespace().collect();
        let result = match code.contains('"') {
            true => Err("a name cannot hold a double quote".to_owned()),
            false if words.is_empty() => Ok(()),
            false => read(&words),
        };
        if let Err(message) = result {
            let mut error = fault(message);
            (error.line, error.excerpt) = (Some(index + 1), line.to_owned());
            return Err(error);
        }
    }
    Ok(())
}

pub fn fault(message: impl Into<String>) -> InputError {
    let mut error = InputError::default();
    error.message = message.into();
    error
}

/// SplitMix64, spelt out here so that a seed names the same instance in every release.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: u32) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ (mixed >> 31)) % u64::from(bound)
    }
}
