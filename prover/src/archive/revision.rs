//! Which search found a certificate.

/// Raise this in any release whose prover writes other bytes for a question than the last one did.
/// `reproduce` demands the same bytes only of entries with the same revision.
pub const SEARCH_REVISION: u32 = 2;

/// The revision of a record that states none.
pub const FIRST_REVISION: u32 = 1;
