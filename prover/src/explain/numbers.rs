//! Large numbers as people write them.

use num_bigint::BigUint;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// A number of at most so many digits is always written out.
const FEW_DIGITS: usize = 9;
/// One that is no round number is written out up to so many, and rounded past that.
const MOST_DIGITS: usize = 24;
/// A fraction is written out up to so many digits below its bar.
const MOST_DIGITS_BELOW: usize = 40;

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

/// Two different probabilities. If one is a long fraction, they are rounded, and their gap is told.
pub fn probabilities(pair: &[BigRational; 2]) -> [String; 2] {
    let is_long = |value: &BigRational| value.denom().to_string().len() > MOST_DIGITS_BELOW;
    let [left, right] = pair
        .each_ref()
        .map(|value| if is_long(value) { rounded(value) } else { value.to_string() });
    if !pair.iter().any(is_long) || rounded(&pair[0]) != rounded(&pair[1]) {
        return [left, right];
    }
    let gap = &pair[1] - &pair[0];
    [left, format!("{} {}", rounded(&gap.abs()), if gap.is_positive() { "more" } else { "less" })]
}

/// The first four digits of a number from 0 to 1.
fn rounded(value: &BigRational) -> String {
    if value.is_zero() {
        return "0".to_owned();
    }
    let places = value.denom().to_string().len() + 4;
    let scale = num_traits::pow(num_bigint::BigInt::from(10), places);
    let digits = (value * scale).to_integer().to_string();
    match places - digits.len().min(places) {
        _ if digits.len() > places => "1".to_owned(),
        zeros @ 0..4 => format!("about 0.{}{}", "0".repeat(zeros), &digits[..4]),
        zeros => format!("about {}.{}×10^-{}", &digits[..1], &digits[1..4], zeros + 1),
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

#[test]
fn long_probabilities_are_rounded_and_still_differ() {
    let fraction = |above: u8, below: u8| BigRational::new(above.into(), below.into());
    let (third, tiny) = (fraction(1, 3), num_traits::pow(fraction(1, 10), 50));
    assert_eq!(probabilities(&[third.clone(), fraction(0, 1)]), ["1/3", "0"]);
    assert_eq!(probabilities(&[tiny.clone(), third.clone()]), ["about 1.000×10^-50", "1/3"]);
    let near = [&third / fraction(10, 1) + &tiny, &third / fraction(10, 1)];
    assert_eq!(probabilities(&near), ["about 0.03333", "about 1.000×10^-50 less"]);
}
