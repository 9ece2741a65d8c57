//! Python's values. The immutable ones are held directly; the others are objects of the heap.

use super::machine::Native;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A place in the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ObjectId(pub u32);

impl ObjectId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A module of the library, by its place in `Program::modules`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(pub usize);

/// `==` on this type is sameness of representation, not Python's `==`: `True` differs from `1`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Value {
    /// The content of a variable that has none.
    #[default]
    Unbound,
    None,
    Bool(bool),
    Int(i64),
    /// An integer that does not fit [`Value::Int`].
    Big(Rc<BigInt>),
    Float(Rc<Exact>),
    Fraction(Rc<Exact>),
    Str(Rc<str>),
    Tuple(Rc<[Value]>),
    Range(Rc<Range>),
    /// Start, stop and step.
    Slice(Rc<[Value; 3]>),
    /// A function and its first argument.
    Method(Rc<[Value; 2]>),
    Native(Native),
    Module(ModuleId),
    Unknown(Rc<Unknown>),
    Object(ObjectId),
}

/// A fraction in lowest terms, which compares and hashes without dividing.
#[derive(Clone, Debug, Eq)]
pub struct Exact(pub BigRational);

impl PartialEq for Exact {
    fn eq(&self, other: &Exact) -> bool {
        self.0.numer() == other.0.numer() && self.0.denom() == other.0.denom()
    }
}

impl Hash for Exact {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.numer(), self.0.denom()).hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub start: i64,
    pub stop: i64,
    pub step: i64,
}

impl Range {
    pub fn count(&self) -> u64 {
        let step = i128::from(self.step);
        let span = (i128::from(self.stop) - i128::from(self.start)) * step.signum();
        ((span + step.abs() - 1) / step.abs()).max(0) as u64
    }

    /// The item at a position below [`Range::count`].
    pub fn at(&self, position: u64) -> i64 {
        (i128::from(self.start) + i128::from(position) * i128::from(self.step)) as i64
    }
}

/// A value that cannot be known exactly. It may be stored and passed on; any other use is refused.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unknown {
    /// The message of that refusal.
    pub refusal: Rc<str>,
    /// Whether it is certainly a string, so that a text built from it is unknown in its turn.
    pub is_text: bool,
}

impl Value {
    pub fn text(text: &str) -> Value {
        Value::Str(text.into())
    }

    pub fn count(count: usize) -> Value {
        Value::Int(count as i64)
    }

    pub fn integer(integer: BigInt) -> Value {
        integer.to_i64().map_or_else(|| Value::Big(Rc::new(integer)), Value::Int)
    }

    pub fn float(number: BigRational) -> Value {
        Value::Float(Rc::new(Exact(number)))
    }

    pub fn unsupported(construct: &str) -> Value {
        let refusal = unsupported(construct).into();
        Value::Unknown(Rc::new(Unknown { refusal, is_text: false }))
    }

    pub fn unknown_text(refusal: &str) -> Value {
        Value::Unknown(Rc::new(Unknown { refusal: refusal.into(), is_text: true }))
    }

    /// The value of a boolean or of an integer that fits a word.
    pub fn small(&self) -> Option<i64> {
        match *self {
            Value::Bool(flag) => Some(flag.into()),
            Value::Int(integer) => Some(integer),
            _ => None,
        }
    }

    /// The value of a boolean or an integer.
    pub fn whole(&self) -> Option<BigInt> {
        match self {
            Value::Big(integer) => Some((**integer).clone()),
            _ => self.small().map(BigInt::from),
        }
    }

    /// The value of any number.
    pub fn rational(&self) -> Option<BigRational> {
        match self {
            Value::Float(exact) | Value::Fraction(exact) => Some(exact.0.clone()),
            _ => self.whole().map(BigRational::from_integer),
        }
    }

    /// The numerator and denominator of a number, if each fits half of its type.
    pub fn small_ratio(&self) -> Option<(i128, i128)> {
        match self {
            Value::Float(exact) | Value::Fraction(exact) => {
                Some((exact.0.numer().to_i64()?.into(), exact.0.denom().to_i64()?.into()))
            }
            _ => Some((self.small()?.into(), 1)),
        }
    }

    pub fn is_number(&self) -> bool {
        use Value::{Big, Bool, Float, Fraction, Int};
        matches!(self, Bool(_) | Int(_) | Big(_) | Float(_) | Fraction(_))
    }
}

/// The refusal of a construct for which there is no better advice.
pub fn unsupported(construct: &str) -> String {
    format!("{construct} is not supported; do without it, or ask about code that does not reach it")
}
