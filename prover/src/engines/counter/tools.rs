//! Ids, numbers and graphs, as the parts of this engine share them.

use crate::run::tuning::counter::MOST_ENTRIES;
use crate::run::{Budget, Run};
use crate::support::components;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;
use twinstack_certs::evidence::{Affine, Natural};
use twinstack_certs::limits::Limit;

macro_rules! local_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl twinstack_certs::Id for $name {
            fn index(self) -> usize {
                self.0 as usize
            }

            fn from_index(index: usize) -> Result<Self, twinstack_certs::limits::Limit> {
                u32::try_from(index).map(Self).or(Err(twinstack_certs::limits::Limit::Entries))
            }
        }
    };
}
pub(super) use local_id;

/// A counter value: `BigUint` near the question, and `u64` wherever the real work is done.
pub trait Count: Integer + Clone + From<u64> + Into<BigUint> + ToPrimitive {
    /// The value, or `u64::MAX` if it is larger.
    fn capped(&self) -> u64 {
        self.to_u64().unwrap_or(u64::MAX)
    }

    /// The quotient and remainder of `self - start` by `period`, unless `self` is below `start`.
    fn cycles_from(&self, start: u64, period: u64) -> Option<(Self, u64)> {
        (self.capped() >= start).then(|| {
            let (cycles, residue) = (self.clone() - start.into()).div_rem(&period.into());
            (cycles, residue.capped())
        })
    }
}

impl Count for u64 {}
impl Count for BigUint {}

pub fn affine(base: impl Into<BigUint>, step: impl Into<BigUint>) -> Affine {
    Affine { base: Natural(base.into()), step: Natural(step.into()) }
}

/// The least common multiple, or `u64::MAX` if it is larger.
pub fn common_period(a: u64, b: u64) -> u64 {
    (a / a.gcd(&b)).saturating_mul(b)
}

/// Pays a step for each entry of a table before it is allocated, or refuses a table that is too
/// large. That ends this engine, and no other.
pub fn reserve(budget: &Budget, entries: u64) -> Run<usize> {
    if entries > MOST_ENTRIES {
        return Err(Limit::Entries.into());
    }
    budget.tick(entries as usize)?;
    budget.count_entries(entries as usize);
    Ok(entries as usize)
}

/// An edge of a graph, and whether it also exists far from the floor.
pub struct Dependency {
    pub from: usize,
    pub to: usize,
    pub is_far: bool,
}

/// The components under all edges, each cut into its components under the far edges, bottom up.
/// An outer component must be solved as a whole, but each inner one has a period of its own.
pub fn nested_components(nodes: usize, edges: &[Dependency]) -> Vec<Vec<Vec<usize>>> {
    let ends = |edge: &Dependency| (edge.from, edge.to);
    let outer = components(nodes, edges.iter().map(ends));
    let mut outer_of = vec![0; nodes];
    for (number, members) in outer.iter().enumerate() {
        members.iter().for_each(|&member| outer_of[member] = number);
    }
    let mut nested = vec![Vec::new(); outer.len()];
    let far = edges.iter().filter(|edge| edge.is_far && outer_of[edge.from] == outer_of[edge.to]);
    for inner in components(nodes, far.map(ends)) {
        nested[outer_of[inner[0]]].push(inner);
    }
    nested
}
