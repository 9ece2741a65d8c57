//! Exact fractions, interned so that comparing two is comparing their ids.

use crate::limits::{Limit, MAX_ARITHMETIC, MAX_DIGITS};
use crate::{Id, InputError, ProbabilityId};
use foldhash::HashMap;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

impl ProbabilityId {
    /// The number 0, in every table.
    pub const ZERO: ProbabilityId = ProbabilityId(0);
    /// The number 1, in every table.
    pub const ONE: ProbabilityId = ProbabilityId(1);
}

/// A table of fractions in lowest terms, which remembers the sums it has worked out.
///
/// `BigRational` hashes and compares by recursion, as deep as the number is long, so this table
/// does both through the numerator and denominator.
#[derive(Clone, Debug)]
pub struct Probabilities {
    values: Vec<BigRational>,
    ids: HashMap<(BigInt, BigInt), ProbabilityId>,
    sums: HashMap<(ProbabilityId, ProbabilityId), ProbabilityId>,
    products: HashMap<(ProbabilityId, ProbabilityId), ProbabilityId>,
    remainders: HashMap<ProbabilityId, ProbabilityId>,
    spellings: HashMap<String, ProbabilityId>,
    arithmetic: u64,
}

impl Probabilities {
    pub(crate) fn new() -> Self {
        let values = [0, 1].map(|n| BigRational::from_integer(n.into()));
        let keys = values.clone().map(BigRational::into_raw);
        let ids = [ProbabilityId::ZERO, ProbabilityId::ONE];
        Probabilities {
            values: values.into(),
            ids: keys.into_iter().zip(ids).collect(),
            sums: HashMap::default(),
            products: HashMap::default(),
            remainders: HashMap::default(),
            spellings: HashMap::default(),
            arithmetic: 0,
        }
    }

    /// All the numbers, in the order of their ids.
    pub fn values(&self) -> &[BigRational] {
        &self.values
    }

    /// The number behind an id from this table.
    #[expect(clippy::indexing_slicing, reason = "no input holds a probability id")]
    pub fn value(&self, id: ProbabilityId) -> &BigRational {
        &self.values[id.index()]
    }

    /// The exact sum.
    #[inline(always)]
    pub fn add(&mut self, a: ProbabilityId, b: ProbabilityId) -> Result<ProbabilityId, Limit> {
        if a == ProbabilityId::ZERO {
            return Ok(b);
        }
        self.sums.get(&(a, b)).copied().map_or_else(|| self.add_anew(a, b), Ok)
    }

    #[cold]
    fn add_anew(&mut self, a: ProbabilityId, b: ProbabilityId) -> Result<ProbabilityId, Limit> {
        self.charge(self.bits(a) + self.bits(b))?;
        let sum = self.intern(self.value(a) + self.value(b))?;
        self.sums.insert((a, b), sum);
        Ok(sum)
    }

    /// The exact product.
    pub fn multiply(&mut self, a: ProbabilityId, b: ProbabilityId) -> Result<ProbabilityId, Limit> {
        if let Some(&product) = self.products.get(&(a, b)) {
            return Ok(product);
        }
        self.charge(self.bits(a) + self.bits(b))?;
        let product = self.intern(self.value(a) * self.value(b))?;
        self.products.insert((a, b), product);
        Ok(product)
    }

    /// `above / below`, or nothing if that divides by zero.
    pub fn fraction(
        &mut self,
        above: BigUint,
        below: BigUint,
    ) -> Result<Option<ProbabilityId>, Limit> {
        if below == BigUint::ZERO {
            return Ok(None);
        }
        self.charge(above.bits().max(below.bits()))?;
        self.intern(BigRational::new(above.into(), below.into())).map(Some)
    }

    /// Whether `a > b`.
    pub fn exceeds(&mut self, a: ProbabilityId, b: ProbabilityId) -> Result<bool, Limit> {
        // A product costs far less than the greatest common divisor that a sum needs.
        self.charge((self.value(a).denom().bits() + self.value(b).denom().bits()) / 16)?;
        let (a, b) = (self.value(a), self.value(b));
        Ok(a.numer() * b.denom() > b.numer() * a.denom())
    }

    /// `1 - sum`, or nothing if that is negative.
    #[inline]
    pub(crate) fn remainder(&mut self, sum: ProbabilityId) -> Result<Option<ProbabilityId>, Limit> {
        if sum == ProbabilityId::ZERO {
            return Ok(Some(ProbabilityId::ONE));
        }
        if let Some(&remainder) = self.remainders.get(&sum) {
            return Ok(Some(remainder));
        }
        if self.exceeds(sum, ProbabilityId::ONE)? {
            return Ok(None);
        }
        self.charge(self.value(sum).denom().bits())?;
        let remainder = self.intern(self.value(ProbabilityId::ONE) - self.value(sum))?;
        self.remainders.insert(sum, remainder);
        Ok(Some(remainder))
    }

    /// Reads `n/d`, or a decimal with an optional exponent, exactly.
    pub(crate) fn parse(&mut self, text: &str) -> Result<ProbabilityId, InputError> {
        if let Some(&id) = self.spellings.get(text) {
            return Ok(id);
        }
        let (numerator, denominator) = match text.split_once('/') {
            Some((above, below)) => (natural(above.trim())?, natural(below.trim())?),
            None => decimal(text)?,
        };
        let id = self.fraction(numerator, denominator)?;
        let id = id.ok_or_else(|| InputError::new(format!("`{text}` divides by zero")))?;
        self.spellings.insert(text.to_owned(), id);
        Ok(id)
    }

    pub(crate) fn intern(&mut self, value: BigRational) -> Result<ProbabilityId, Limit> {
        let fresh = ProbabilityId::from_index(self.values.len())?;
        let id = *self.ids.entry(value.clone().into_raw()).or_insert(fresh);
        if id == fresh {
            self.values.push(value);
        }
        Ok(id)
    }

    fn bits(&self, id: ProbabilityId) -> u64 {
        self.value(id).numer().bits().max(self.value(id).denom().bits())
    }

    pub(crate) fn charge(&mut self, bits: u64) -> Result<(), Limit> {
        self.arithmetic = self.arithmetic.saturating_add(bits.saturating_mul(bits));
        if self.arithmetic > MAX_ARITHMETIC {
            return Err(Limit::Arithmetic);
        }
        Ok(())
    }
}

/// Reads decimal digits and nothing else: `BigUint` alone would also take `+` and `_`.
pub(crate) fn natural(digits: &str) -> Result<BigUint, InputError> {
    if digits.len() > MAX_DIGITS {
        return Err(Limit::Digits.into());
    }
    let plain = digits.bytes().all(|byte| byte.is_ascii_digit());
    let value = plain.then(|| digits.parse().ok()).flatten();
    value.ok_or_else(|| InputError::new(format!("expected a whole number, found `{digits}`")))
}

/// The numerator and denominator of a decimal such as `0.25`, `.5` or `1e-3`.
pub(crate) fn decimal(text: &str) -> Result<(BigUint, BigUint), InputError> {
    let malformed = || InputError::new(format!("`{text}` is not a number; write 1/2 or 0.5"));
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i32 = exponent.parse().map_err(|_| malformed())?;
    if mantissa.len() > MAX_DIGITS || exponent.unsigned_abs() as usize > MAX_DIGITS {
        return Err(Limit::Digits.into());
    }
    let digits = natural(&format!("{whole}{fraction}")).map_err(|_| malformed())?;
    let shift = exponent - i32::try_from(fraction.len()).or(Err(Limit::Digits))?;
    let scale = BigUint::from(10u8).pow(shift.unsigned_abs());
    if shift < 0 { Ok((digits, scale)) } else { Ok((digits * scale, 1u8.into())) }
}
