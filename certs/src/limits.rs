//! The stated limits on input. `docs/limits.md` gives the reason for each.

use std::fmt;

/// The bytes in one model or certificate file.
pub const MAX_FILE_BYTES: usize = 1 << 30;
/// The bytes that any compressed file may unpack to.
pub const FREE_UNPACKED_BYTES: usize = 1 << 26;
/// The further bytes for each of its own.
pub const UNPACKED_PER_BYTE: usize = 256;
/// The digits in one number, and the size of a decimal exponent.
pub const MAX_DIGITS: usize = 20_000;
/// The symbols that powers are expanded to: on one side of a question, or in all rules together.
pub const MAX_WORD_LENGTH: usize = 1 << 21;
/// In a question, a longer power is taken to have any length when its heads are listed.
pub const LONGEST_EXACT_POWER: u32 = 64;
/// How many more states a file may declare than it has bytes.
pub const MAX_UNMENTIONED_STATES: usize = 1 << 20;
/// The arithmetic on fractions in one model or one check: the sum of their squared bit lengths.
pub const MAX_ARITHMETIC: u64 = 1 << 38;
/// The work that any certificate may ask of the checker.
pub const FREE_WORK: u64 = 1 << 25;
/// The further work for each byte of the certificate, target of the model, and counted symbol.
pub const WORK_PER_BYTE: u64 = 256;
/// The symbols on each side of the question that earn work, from format 2 on.
pub const COUNTED_SYMBOLS: usize = 1 << 17;

/// A limit that the input passed. It says nothing about the truth of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`MAX_FILE_BYTES`].
    FileSize,
    /// [`MAX_DIGITS`].
    Digits,
    /// [`MAX_WORD_LENGTH`].
    WordLength,
    /// [`MAX_UNMENTIONED_STATES`].
    States,
    /// 2^32 entries in one table.
    Entries,
    /// [`MAX_ARITHMETIC`].
    Arithmetic,
    /// [`FREE_WORK`] and [`WORK_PER_BYTE`].
    Work,
    /// [`FREE_UNPACKED_BYTES`] and [`UNPACKED_PER_BYTE`].
    Unpacked,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("limit passed: ")?;
        match self {
            Limit::FileSize => write!(f, "a file may have {MAX_FILE_BYTES} bytes"),
            Limit::Digits => write!(f, "a number may have {MAX_DIGITS} digits"),
            Limit::WordLength => write!(f, "powers are expanded to {MAX_WORD_LENGTH} symbols"),
            Limit::States => write!(f, "far more states are declared than the file can mention"),
            Limit::Entries => write!(f, "a table may have 2^32 entries"),
            Limit::Arithmetic => write!(f, "the fractions grow too long to add exactly"),
            Limit::Unpacked => {
                write!(f, "the file unpacks to far more than its size; unpack it first")
            }
            Limit::Work => write!(f, "the certificate asks for more work than its size allows"),
        }
    }
}

impl std::error::Error for Limit {}
