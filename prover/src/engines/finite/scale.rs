//! Exact weights in one machine word.

use super::system::System;
use crate::run::Run;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use twinstack_certs::{Id, Probabilities, ProbabilityId};

/// A sum of probabilities from one distribution. Equal sums are equal, but only
/// [`Scale::exceeds`] knows which of two is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight(u64);

impl Weight {
    pub const ZERO: Weight = Weight(0);

    fn as_id(self) -> ProbabilityId {
        ProbabilityId(self.0 as u32)
    }
}

pub enum Scale {
    /// Each probability times the common denominator.
    Integers(Vec<u64>),
    /// The common denominator does not fit, so a weight is the id of a big rational.
    Rationals(Box<Probabilities>),
}

impl Scale {
    pub fn new(system: &impl System) -> Scale {
        let probabilities = system.probabilities();
        // The table also holds rewards, rates and roundings, which only a visit tells apart.
        let of_targets = || {
            let mut is_used = vec![false; probabilities.values().len()];
            let outcomes =
                system.states().flat_map(|state| system.moves(state)).flat_map(|each| each.1);
            outcomes.for_each(|(_, probability)| is_used[probability.index()] = true);
            let (values, zero) =
                (probabilities.values().iter(), probabilities.value(ProbabilityId::ZERO));
            numerators(
                values.zip(&is_used).map(|(value, &is_used)| if is_used { value } else { zero }),
            )
        };
        match numerators(probabilities.values().iter()).or_else(of_targets) {
            Some(numerators) => Scale::Integers(numerators),
            None => Scale::Rationals(Box::new(probabilities.clone())),
        }
    }

    #[inline]
    pub fn weigh(&self, probability: ProbabilityId) -> Weight {
        match self {
            Scale::Integers(numerators) => Weight(numerators[probability.index()]),
            Scale::Rationals(_) => Weight(probability.0.into()),
        }
    }

    #[inline]
    pub fn add(&mut self, a: Weight, b: Weight) -> Run<Weight> {
        Ok(Weight(match self {
            Scale::Integers(_) => a.0 + b.0,
            Scale::Rationals(table) => table.add(a.as_id(), b.as_id())?.0.into(),
        }))
    }

    pub fn exceeds(&mut self, a: Weight, b: Weight) -> Run<bool> {
        Ok(match self {
            Scale::Integers(_) => a.0 > b.0,
            Scale::Rationals(_) if a == b || a == Weight::ZERO => false,
            Scale::Rationals(_) if b == Weight::ZERO => true,
            Scale::Rationals(table) => table.exceeds(a.as_id(), b.as_id())?,
        })
    }
}

fn numerators<'a>(values: impl Iterator<Item = &'a BigRational> + Clone) -> Option<Vec<u64>> {
    let mut common: u64 = 1;
    for value in values.clone() {
        let denominator = value.denom().to_u64()?;
        common = common.checked_mul(denominator / common.gcd(&denominator))?;
    }
    values
        .map(|value| value.numer().to_u64()?.checked_mul(common / value.denom().to_u64()?))
        .collect()
}
