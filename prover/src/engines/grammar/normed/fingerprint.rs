//! Fingerprints of exponentially long words: each letter is an affine map modulo a prime.

use sha2::{Digest, Sha256};
use twinstack_certs::evidence::HeadId;

/// A prime above 3.
#[derive(Clone, Copy)]
pub struct Modulus(pub u64);

/// The greatest safe primes below 2^62: modulo these, no map has a small order.
pub const MODULI: [Modulus; 3] =
    [Modulus((1 << 62) - 10565), Modulus((1 << 62) - 11585), Modulus((1 << 62) - 12161)];

/// The map from `x` to `slope * x + offset`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint {
    slope: u64,
    offset: u64,
}

impl Fingerprint {
    pub const EMPTY: Fingerprint = Fingerprint { slope: 1, offset: 0 };
}

impl Modulus {
    pub fn letter(self, head: HeadId) -> Fingerprint {
        let bytes = Sha256::digest(head.0.to_le_bytes());
        let number = |part: &[u8]| part.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        Fingerprint {
            slope: 2 + number(&bytes[..8]) % (self.0 - 3),
            offset: number(&bytes[8..16]) % self.0,
        }
    }

    /// The fingerprint of one word followed by another.
    pub fn join(self, first: Fingerprint, second: Fingerprint) -> Fingerprint {
        let apply = |x: u64, offset: u64| {
            let value = u128::from(first.slope) * u128::from(x) + u128::from(offset);
            (value % u128::from(self.0)) as u64
        };
        Fingerprint { slope: apply(second.slope, 0), offset: apply(second.offset, first.offset) }
    }
}
