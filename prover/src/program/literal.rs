//! Numbers from their text, exactly.

use num_bigint::BigInt;
use num_rational::BigRational;

/// The digits of one literal, and the size of its exponent. CPython stops at the same number.
const MAX_DIGITS: usize = 4300;

/// An integer literal that the parser has accepted.
pub fn integer(text: &str) -> Option<BigInt> {
    let text = text.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text.as_str()),
    };
    (digits.len() <= MAX_DIGITS).then(|| BigInt::parse_bytes(digits.as_bytes(), radix))?
}

/// A decimal literal that the parser has accepted.
pub fn decimal(text: &str) -> Option<BigRational> {
    let text = text.replace('_', "");
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let digits = BigRational::from_integer(integer(&format!("0{whole}{fraction}"))?);
    let ten = BigRational::from_integer(10.into());
    (exponent.unsigned_abs() as usize <= MAX_DIGITS).then(|| digits * ten.pow(exponent))
}
