//! A few numbers for each term, which are close where the terms behave almost alike.
//!
//! Terms that agree for as many rounds as a profile looks ahead have the same profile, up to
//! rounding. A difference counts for less with each round before it. Profiles only tell Defender
//! what to try, so a wrong one makes a poorer explanation and never a false one.

use crate::game::round::Move;
use crate::support::Map;
use crate::terms::Terms;
use num_traits::ToPrimitive;
use std::rc::Rc;
use twinstack_certs::evidence::TermId;
use twinstack_certs::{ActionId, ProbabilityId};

/// The most rounds that a profile looks ahead.
pub const DEEPEST: usize = 10;
/// Profiles this near are the same but for rounding.
const ROUNDING: f64 = 1e-12;
/// The profiles of terms that have nothing to do with each other are mostly further apart.
pub const RELATED: f64 = 0.6;
const WIDTH: usize = 8;
/// How many outcomes one play may look at beyond the first two rounds of each profile.
const WORK_FOR_A_PLAY: usize = 60_000;
/// One round takes this fraction of what is left, so that a long play still has some.
const SHARES: usize = 12;

#[derive(Clone, Copy, Default)]
pub struct Profile([f64; WIDTH]);

impl Profile {
    pub fn distance(&self, other: &Profile) -> f64 {
        let distance: f64 = self.0.iter().zip(&other.0).map(|(a, b)| (a - b).abs()).sum();
        if distance < ROUNDING { 0.0 } else { distance }
    }

    /// A number by which to sort, so that near profiles are neighbours.
    pub fn key(&self) -> f64 {
        self.0[0]
    }

    pub fn mean(parts: impl Iterator<Item = (f64, Profile)>) -> Profile {
        let mut mean = Profile::default();
        for (weight, part) in parts {
            mean.0.iter_mut().zip(part.0).for_each(|(sum, value)| *sum += weight * value);
        }
        mean
    }

    /// The profile of a move, by a smooth function that is different for each action.
    fn after(self, action: ActionId) -> Profile {
        Profile(std::array::from_fn(|index| {
            let seed = (u64::from(action.0) << 8 | index as u64) + 1;
            let mixed = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let mixed = (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let offset = (mixed >> 40) as f64 / f64::from(1 << 24);
            let phase = offset + 0.2 * (self.0[(index + 1) % WIDTH] - self.0[(index + 3) % WIDTH]);
            let phase = phase - phase.floor();
            4.0 * phase * (1.0 - phase) - 2.0 / 3.0
        }))
    }
}

#[derive(Default)]
pub struct Profiles {
    known: Map<(TermId, usize), Profile>,
    /// Sorted by action.
    moves: Map<TermId, Rc<[Move<TermId>]>>,
    weights: Map<ProbabilityId, f64>,
    work: usize,
}

impl Profiles {
    /// The profiles of some terms, all looking as far ahead as the work allows.
    pub fn of(&mut self, terms: &mut Terms, wanted: &[TermId]) -> Vec<Profile> {
        let limit = self.work + (WORK_FOR_A_PLAY.saturating_sub(self.work) / SHARES).max(100);
        let mut profiles: Vec<Profile> = Vec::new();
        for depth in 2..=DEEPEST {
            let limit = if profiles.is_empty() { usize::MAX } else { limit };
            match wanted.iter().map(|&term| self.profile(terms, term, depth, limit)).collect() {
                Some(deeper) => profiles = deeper,
                None => break,
            }
        }
        profiles
    }

    fn profile(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        depth: usize,
        limit: usize,
    ) -> Option<Profile> {
        if depth == 0 {
            return Some(Profile::default());
        }
        if let Some(&known) = self.known.get(&(term, depth)) {
            return Some(known);
        }
        if self.work > limit {
            return None;
        }
        let moves = Rc::clone(self.moves.entry(term).or_insert_with(|| {
            let mut moves = terms.moves(term);
            moves.sort_by_key(|each| each.action);
            moves.into()
        }));
        let (mut sum, mut actions) = ([0.0; WIDTH], 0.0f64);
        for choices in moves.chunk_by(|a, b| a.action == b.action) {
            // The least and the greatest do not change when a choice is repeated.
            let (mut least, mut greatest) = ([f64::MAX; WIDTH], [f64::MIN; WIDTH]);
            for choice in choices {
                let profile = self.mean(terms, choice, depth - 1, limit)?.after(choice.action);
                least = std::array::from_fn(|index| least[index].min(profile.0[index]));
                greatest = std::array::from_fn(|index| greatest[index].max(profile.0[index]));
            }
            sum = std::array::from_fn(|index| {
                sum[index] + 0.4 * least[index] + 0.6 * greatest[index]
            });
            actions += 1.0;
        }
        let profile = Profile(sum.map(|sum| sum / actions.max(1.0).sqrt()));
        Some(*self.known.entry((term, depth)).or_insert(profile))
    }

    fn mean(
        &mut self,
        terms: &mut Terms,
        of: &Move<TermId>,
        depth: usize,
        limit: usize,
    ) -> Option<Profile> {
        self.work += of.outcomes.len();
        terms.budget.charge(of.outcomes.len());
        let table = terms.problem.model().probabilities();
        let mut mean = Profile::default();
        for &(next, weight) in &of.outcomes {
            let approximate = || table.value(weight).to_f64().unwrap_or_default();
            let weight = *self.weights.entry(weight).or_insert_with(approximate);
            let next = self.profile(terms, next, depth, limit)?;
            mean = Profile::mean([(1.0, mean), (weight, next)].into_iter());
        }
        Some(mean)
    }
}
