//! Says in which region of the plane a pair lies. Only the belts need more than a look-up.

use super::approximants::CounterApproximants;
use super::automaton::{Automaton, CounterConfig, ModeId, Pair, STILL, Stride, advanced};
use super::distances::IncDistances;
use super::inc::Inc;
use super::tools::Count;
use crate::run::Run;
use num_integer::Integer;

/// A ray of pairs with equal, finite distances, on which both distances are affine. Its points
/// are numbered in *laps*. A pair with a counter below its threshold is a strand of one point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Strand {
    pub start: Pair,
    pub stride: Stride,
}

impl Strand {
    pub fn at(&self, lap: u64) -> Pair {
        advanced(&self.start, self.stride, lap)
    }

    pub fn is_point(&self) -> bool {
        self.stride == STILL
    }

    /// The length of a lap in the least stride of its direction, which parallel strands share.
    pub fn lap_length(&self) -> u64 {
        self.stride[0].gcd(&self.stride[1])
    }
}

pub enum Region<N> {
    /// White: the approximants tell the sides apart in this round.
    Shallow(u64),
    /// White: the distances differ.
    Distant,
    /// Black: the sides are one configuration.
    Diagonal,
    /// Black: neither side can reach INC, and both are bisimilar to one limit configuration.
    Background,
    /// On this strand, at this lap.
    Belt(Strand, N),
    /// A side is not charted, which lasts for a bounded number of moves from the question.
    Approach,
}

pub struct Plane<'a> {
    pub automaton: &'a Automaton<'a>,
    pub approximants: &'a CounterApproximants,
    pub distances: IncDistances<'a>,
    /// INC at the full depth: a configuration that cannot reach it is bisimilar to a limit.
    full_inc: Inc<'a>,
}

impl<'a> Plane<'a> {
    pub fn new(
        automaton: &'a Automaton,
        approximants: &'a CounterApproximants,
        charted: &[ModeId],
    ) -> Run<Plane<'a>> {
        let full_inc = Inc::new(approximants, charted, approximants.depth);
        let inc = full_inc.shallowest(automaton, charted)?;
        let distances = IncDistances::new(automaton, inc, charted, approximants.depth)?;
        Ok(Plane { automaton, approximants, distances, full_inc })
    }

    pub fn look_alike<N: Count>(&self, [left, right]: &Pair<N>) -> bool {
        self.approximants.class(left) == self.approximants.class(right)
    }

    pub fn region<N: Count>(&self, pair: &Pair<N>) -> Region<N> {
        if let Some(round) = self.approximants.separation(pair) {
            return Region::Shallow(round);
        }
        let [left, right] = pair;
        if !pair.iter().all(|config| self.distances.is_charted(config.mode)) {
            return if left == right { Region::Diagonal } else { Region::Approach };
        }
        match (self.distances.of(left), self.distances.of(right)) {
            (None, None) => Region::Background,
            (a, b) if a != b => Region::Distant,
            _ if left == right => Region::Diagonal,
            _ => self.place_in_belt(pair),
        }
    }

    fn place_in_belt<N: Count>(&self, pair: &Pair<N>) -> Region<N> {
        let rows = pair.each_ref().map(|config| self.distances.row(config.mode));
        let (stride, lap) = match [0, 1].map(|side| rows[side].growth(&pair[side].count)) {
            [Some(left), Some(right)] => {
                let shared = left.gcd(&right);
                let stride = [
                    rows[0].period().saturating_mul(right / shared),
                    rows[1].period().saturating_mul(left / shared),
                ];
                let [left, right] = [0, 1].map(|side| {
                    (pair[side].count.clone() - rows[side].threshold().into()) / stride[side].into()
                });
                (stride, left.min(right))
            }
            _ => (STILL, N::zero()),
        };
        // One side starts within a stride of its threshold, and the other is as far from INC.
        let start = [0, 1].map(|side| {
            let count = pair[side].count.clone() - lap.clone() * stride[side].into();
            CounterConfig { mode: pair[side].mode, count: count.capped() }
        });
        Region::Belt(Strand { start, stride }, lap)
    }

    /// The mode whose limit stands for all that are bisimilar to `config`, which cannot reach INC.
    pub fn limit_of(&self, config: &CounterConfig) -> ModeId {
        self.full_inc.limit_like(config).expect("a configuration outside INC resembles a limit")
    }
}
