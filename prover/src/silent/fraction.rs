//! Exact fractions that are never negative, and that allocate only when they outgrow a word.

use num_bigint::BigUint;
use num_rational::{BigRational, Ratio};
use num_traits::{CheckedAdd, CheckedMul};
use std::ops::{Add, Div, Mul};
use std::rc::Rc;

/// A numerator and a denominator in lowest terms. Each number has one form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Fraction {
    Short(u64, u64),
    Long(Rc<(BigUint, BigUint)>),
}

impl Fraction {
    pub const ZERO: Fraction = Fraction::Short(0, 1);
    pub const ONE: Fraction = Fraction::Short(1, 1);

    pub fn of(value: &BigRational) -> Fraction {
        Fraction::reduced(value.numer().magnitude(), value.denom().magnitude())
    }

    pub fn parts(&self) -> (BigUint, BigUint) {
        match self {
            Fraction::Short(above, below) => ((*above).into(), (*below).into()),
            Fraction::Long(parts) => (**parts).clone(),
        }
    }

    pub fn rational(&self) -> BigRational {
        let (above, below) = self.parts();
        BigRational::new_raw(above.into(), below.into())
    }

    pub fn bits(&self) -> u64 {
        match self {
            Fraction::Short(..) => u64::BITS.into(),
            Fraction::Long(parts) => parts.0.bits().max(parts.1.bits()),
        }
    }

    fn reduced(above: &BigUint, below: &BigUint) -> Fraction {
        match (u64::try_from(above), u64::try_from(below)) {
            (Ok(above), Ok(below)) => Fraction::Short(above, below),
            _ => Fraction::Long(Rc::new((above.clone(), below.clone()))),
        }
    }

    fn combine(
        &self,
        other: &Fraction,
        short: fn(&Ratio<u64>, &Ratio<u64>) -> Option<Ratio<u64>>,
        long: fn(BigRational, BigRational) -> BigRational,
    ) -> Fraction {
        if let (&Fraction::Short(a, b), &Fraction::Short(c, d)) = (self, other)
            && let Some(result) = short(&Ratio::new_raw(a, b), &Ratio::new_raw(c, d))
        {
            return Fraction::Short(*result.numer(), *result.denom());
        }
        Fraction::of(&long(self.rational(), other.rational()))
    }
}

impl Add for &Fraction {
    type Output = Fraction;

    fn add(self, other: &Fraction) -> Fraction {
        match (self, other) {
            (&Fraction::ZERO, sum) | (sum, &Fraction::ZERO) => sum.clone(),
            _ => self.combine(other, Ratio::checked_add, Add::add),
        }
    }
}

impl Mul for &Fraction {
    type Output = Fraction;

    fn mul(self, other: &Fraction) -> Fraction {
        match (self, other) {
            (&Fraction::ONE, product) | (product, &Fraction::ONE) => product.clone(),
            _ => self.combine(other, Ratio::checked_mul, Mul::mul),
        }
    }
}

impl Div for &Fraction {
    type Output = Fraction;

    fn div(self, divisor: &Fraction) -> Fraction {
        assert!(*divisor != Fraction::ZERO, "division by zero");
        let inverse = match divisor {
            Fraction::Short(above, below) => Fraction::Short(*below, *above),
            Fraction::Long(parts) => Fraction::reduced(&parts.1, &parts.0),
        };
        Mul::mul(self, &inverse)
    }
}
