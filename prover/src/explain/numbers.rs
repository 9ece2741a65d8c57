//! Large numbers as people write them.

use num_bigint::BigUint;
use num_integer::Integer;

/// A number of at most so many digits is always written out.
const FEW_DIGITS: usize = 9;
/// One that is no round number is written out up to so many, and rounded past that.
const MOST_DIGITS: usize = 24;

/// Such as `1234`, `10^30 + 1`, `5×10^29` or `2^61 - 1`.
pub fn number(value: &BigUint) -> String {
    let digits = value.to_string();
    if digits.len() <= FEW_DIGITS {
        return digits;
    }
    let near_powers = [10u8, 2].into_iter().filter_map(|base| near_power(value, base));
    match near_powers.min_by_key(|text| text.chars().count()) {
        Some(text) if text.chars().count() < digits.len() => text,
        _ if digits.len() <= MOST_DIGITS => digits,
        _ => format!("about {}.{}×10^{}", &digits[..1], &digits[1..4], digits.len() - 1),
    }
}

/// A small multiple of a power, give or take a little.
fn near_power(value: &BigUint, base: u8) -> Option<String> {
    let (base, length) = (BigUint::from(base), value.to_radix_le(base.into()).len());
    let mut exponent = length - if base == 10u8.into() { 3 } else { 4 };
    let power = base.pow(u32::try_from(exponent).ok()?);
    let mut factor = (value + &power / 2u8) / &power;
    let round = &factor * &power;
    let (sign, rest) = if *value < round { ('-', round - value) } else { ('+', value - round) };
    let rest = u32::try_from(rest).ok().filter(|&rest| rest < 1_000_000)?;
    while factor.is_multiple_of(&base) {
        (factor, exponent) = (factor / &base, exponent + 1);
    }
    let factor = if factor == 1u8.into() { String::new() } else { format!("{factor}×") };
    let rest = if rest == 0 { String::new() } else { format!(" {sign} {rest}") };
    Some(format!("{factor}{base}^{exponent}{rest}"))
}

#[test]
fn a_large_number_is_written_by_its_nearest_power() {
    let ten = 10u128.pow(30);
    let cases = [
        (1 << 20, "1048576"),
        (ten + 1, "10^30 + 1"),
        (ten - 2, "10^30 - 2"),
        (ten / 2, "5×10^29"),
        ((1 << 61) - 1, "2^61 - 1"),
        (3 << 70, "3×2^70"),
        (12_345_678_912, "12345678912"),
        (ten / 7, "about 1.428×10^29"),
    ];
    for (value, text) in cases {
        assert_eq!(number(&BigUint::from(value)), text);
    }
}
