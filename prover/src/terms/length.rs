//! Numbers of moves. They may be exponential in the size of a grammar, but most fit a word.

use num_bigint::BigUint;
use std::borrow::Cow;
use std::ops::{Add, Sub};
use std::rc::Rc;
use twinstack_certs::evidence::Natural;

/// A whole number that allocates only from 2^64 on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Length(Digits);

/// Each number has one form, so the derived order is the numeric one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Digits {
    Few(u64),
    Many(Rc<BigUint>),
}

impl Length {
    pub const ZERO: Length = Length(Digits::Few(0));
    pub const ONE: Length = Length(Digits::Few(1));

    pub fn natural(&self) -> Natural {
        Natural(self.big().into_owned())
    }

    pub fn at_most(&self, bound: u32) -> u32 {
        match self.0 {
            Digits::Few(value) => u32::try_from(value).map_or(bound, |value| value.min(bound)),
            Digits::Many(_) => bound,
        }
    }

    /// The two halves, the lesser first.
    pub fn halves(&self) -> (Length, Length) {
        let lesser = match &self.0 {
            Digits::Few(value) => Length(Digits::Few(value / 2)),
            Digits::Many(value) => Length::of(&**value >> 1),
        };
        let greater = self - &lesser;
        (lesser, greater)
    }

    fn of(value: BigUint) -> Length {
        Length(u64::try_from(&value).map_or_else(|_| Digits::Many(Rc::new(value)), Digits::Few))
    }

    fn big(&self) -> Cow<'_, BigUint> {
        match &self.0 {
            Digits::Few(value) => Cow::Owned((*value).into()),
            Digits::Many(value) => Cow::Borrowed(value),
        }
    }
}

impl Add for &Length {
    type Output = Length;

    #[inline]
    fn add(self, other: &Length) -> Length {
        if let (Digits::Few(a), Digits::Few(b)) = (&self.0, &other.0)
            && let Some(sum) = a.checked_add(*b)
        {
            return Length(Digits::Few(sum));
        }
        Length::of(&*self.big() + &*other.big())
    }
}

impl Sub for &Length {
    type Output = Length;

    #[inline]
    fn sub(self, other: &Length) -> Length {
        match (&self.0, &other.0) {
            (Digits::Few(a), Digits::Few(b)) => Length(Digits::Few(a - b)),
            _ => Length::of(&*self.big() - &*other.big()),
        }
    }
}
