//! Finds where a play on two counters repeats itself, so that it can skip to the last repetition.
//!
//! While a counter is positive, the same moves are legal whatever its value.

use super::points::Point;
use num_bigint::{BigInt, BigUint, Sign};

/// Pairs that follow one another in a play, the latest last.
pub type Trail<'a> = [&'a [Point; 2]];

/// By how much each counter changes, if the last two stretches of this length are alike.
pub fn drift(trail: &Trail, period: usize) -> Option<[BigInt; 2]> {
    let change = |back: usize| {
        let now = trail.len() - 1 - back;
        let [left, right] = [0, 1].map(|side| {
            let (new, old) = (&trail[now][side], &trail[now - period][side]);
            (new.mode == old.mode)
                .then(|| BigInt::from(new.count.clone()) - BigInt::from(old.count.clone()))
        });
        Some([left?, right?])
    };
    let drift = change(0)?;
    (1..=period).all(|back| change(back).as_ref() == Some(&drift)).then_some(drift)
}

/// How often the last stretch can be repeated before a falling counter gets down to `margin`.
pub fn repetitions(stretch: &Trail, drift: &[BigInt; 2], margin: usize) -> Option<BigUint> {
    let mut bounds: Vec<BigUint> = Vec::new();
    for (side, drift) in drift.iter().enumerate() {
        let lowest = stretch.iter().map(|pair| &pair[side].count).min()?;
        match drift.sign() {
            Sign::NoSign => {}
            _ if *lowest <= margin.into() => return None,
            Sign::Plus => {}
            Sign::Minus => bounds.push((lowest - margin - 1u8) / drift.magnitude()),
        }
    }
    bounds.into_iter().min().filter(|times| *times > BigUint::ZERO)
}

/// A number after it has drifted so many times.
pub fn drifted(number: &BigUint, drift: &BigInt, times: &BigUint) -> Option<BigUint> {
    (BigInt::from(number.clone()) + drift * BigInt::from(times.clone())).to_biguint()
}
