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
            self.reduce(u128::from(first.slope) * u128::from(x) + u128::from(offset))
        };
        Fingerprint { slope: apply(second.slope, 0), offset: apply(second.offset, first.offset) }
    }

    /// Just below 2^62, the high bits fold into the low ones, which spares a long division.
    fn reduce(self, value: u128) -> u64 {
        let Some(gap @ ..0x10000) = (1u64 << 62).checked_sub(self.0) else {
            return (value % u128::from(self.0)) as u64;
        };
        let fold = |value: u128| (value >> 62) * u128::from(gap) + (value & ((1 << 62) - 1));
        let folded = fold(fold(value)) as u64;
        if folded >= self.0 { folded - self.0 } else { folded }
    }
}
