//! `--rationalise`: the simplest fraction within the rounding of a number (`spec/storm-prism.md`).

use num_bigint::BigUint;

/// A numerator and a denominator.
pub(super) type Fraction = (BigUint, BigUint);

/// A decimal with fewer significant digits is taken to be exact.
const LEAST_ROUNDED_DIGITS: usize = 8;

/// A double that a tool has computed is taken to be off by at most one part in this many.
const PARTS_OF_A_DOUBLE: u64 = 500_000_000_000_000;

/// Fewer than one in this many intervals hold a *plain* fraction by chance.
const RARITY: u8 = 100;

/// The numbers that may have been rounded to `middle / scale`.
pub(super) struct Interval {
    middle: BigUint,
    radius: BigUint,
    scale: BigUint,
    /// It is only as wide as the noise of arithmetic on doubles.
    pub(super) is_noise: bool,
}

impl Interval {
    /// Of a decimal, given as its digits over a power of ten. An exact one has none.
    pub(super) fn of_decimal((digits, scale): Fraction) -> Option<Interval> {
        // Printed with 16 or 17 digits, a double is reliable only to 15.
        let unit: u8 = match digits.to_string().len() {
            length if length < LEAST_ROUNDED_DIGITS || scale.bits() == 1 => return None,
            16 => 10,
            17 => 100,
            _ => 1,
        };
        let (middle, scale) = (digits * 2u8, scale * 2u8);
        Some(Interval { middle, radius: unit.into(), scale, is_noise: unit > 1 })
    }

    pub(super) fn of_double((radius, scale): Fraction) -> Interval {
        let (middle, scale) = (&radius * PARTS_OF_A_DOUBLE, scale * PARTS_OF_A_DOUBLE);
        Interval { middle, radius, scale, is_noise: true }
    }

    pub(super) fn bits(&self) -> u64 {
        self.middle.bits().max(self.scale.bits())
    }

    /// The fraction with the least denominator, and whether it is too simple to be there by chance.
    pub(super) fn simplest(&self) -> (Fraction, bool) {
        let (low, high) = (&self.middle - &self.radius, &self.middle + &self.radius);
        let ends = [low, high].map(|end| (end, self.scale.clone()));
        let [low, high] = ends.clone();
        let (above, below) = simplest(low, high);
        // An end belongs to the next decimal as well.
        let is_inside = ends.iter().all(|end| &end.0 * &below != &above * &end.1);
        let is_plain = is_inside && &below * &below * &self.radius * RARITY <= self.scale;
        ((above, below), is_plain)
    }
}

/// The fraction with the least denominator in a closed interval of positive numbers.
fn simplest(mut low: Fraction, mut high: Fraction) -> Fraction {
    // The last two convergents of the continued fraction that both ends share.
    let mut older: Fraction = (0u8.into(), 1u8.into());
    let mut newer: Fraction = (1u8.into(), 0u8.into());
    loop {
        let ceiling = (&low.0 + &low.1 - 1u8) / &low.1;
        let fits = &ceiling * &high.1 <= high.0;
        let term = if fits { ceiling } else { ceiling - 1u8 };
        let next = (&term * &newer.0 + older.0, &term * &newer.1 + older.1);
        if fits {
            return next;
        }
        (older, newer) = (newer, next);
        let invert_rest = |(above, below): Fraction| (below.clone(), above - &term * below);
        (low, high) = (invert_rest(high), invert_rest(low));
    }
}
