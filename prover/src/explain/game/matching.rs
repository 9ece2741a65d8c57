//! Matches up the outcomes of two moves, the most alike first, and finds weight that does not fit.

use super::at_least;
use super::profiles::Profile;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

/// With more pairs of outcomes than this, only neighbours in the order of profiles are compared.
const MOST_PAIRS: usize = 4096;
const NEIGHBOURS: usize = 4;

/// The outcomes of a move.
pub type Profiled<'a> = [(&'a BigRational, Profile)];

/// Some weight of one of Attacker's outcomes is matched with one of Defender's.
pub struct Match {
    pub his: usize,
    pub hers: usize,
    pub distance: f64,
}

pub struct Matching {
    pub matches: Vec<Match>,
    /// The distance between matched outcomes, on average.
    pub cost: f64,
}

/// Outcomes of both moves that look alike, and have different weights in the two.
pub struct Imbalance {
    /// Positions among the outcomes of the first move and of the second.
    pub members: [Vec<usize>; 2],
    pub weights: [BigRational; 2],
    /// How far apart these outcomes are, relative to those that the surplus had to be matched with.
    pub looseness: f64,
}

pub fn mean(outcomes: &Profiled) -> Profile {
    Profile::mean(
        outcomes.iter().map(|(weight, each)| (weight.to_f64().unwrap_or_default(), *each)),
    )
}

/// Where the profiles do not decide, pairs that are not `apart` go first, then those of equal
/// weight, then those in the same place of their rules.
pub fn matching(his: &Profiled, hers: &Profiled, apart: impl Fn(usize, usize) -> bool) -> Matching {
    let distance = |(x, y): (usize, usize)| his[x].1.distance(&hers[y].1);
    let mut pairs = candidates(his, hers);
    pairs.sort_by_cached_key(|&(x, y)| {
        // Rounding must not break a tie, and bits order positive numbers as their values do.
        let distance = distance((x, y)).to_bits() >> 36;
        (distance, apart(x, y), his[x].0 != hers[y].0, x.abs_diff(y))
    });
    let mut left: [Vec<BigRational>; 2] =
        [his, hers].map(|side| side.iter().map(|outcome| outcome.0.clone()).collect());
    let mut matching = Matching { matches: Vec::new(), cost: 0.0 };
    let mut pairs = pairs.into_iter();
    let mut unmatched = [0, 0];
    loop {
        for (first, left) in unmatched.iter_mut().zip(&left) {
            *first += left[*first..].iter().take_while(|weight| weight.is_zero()).count();
        }
        if unmatched[0] == his.len() {
            return matching;
        }
        let open = pairs.find(|&(x, y)| !left[0][x].is_zero() && !left[1][y].is_zero());
        let (x, y) = open.unwrap_or(unmatched.into());
        let lesser = if at_least(&left[0][x], &left[1][y]) { &left[1][y] } else { &left[0][x] };
        let weight = lesser.clone();
        left[0][x] -= &weight;
        left[1][y] -= &weight;
        matching.cost += weight.to_f64().unwrap_or_default() * distance((x, y));
        matching.matches.push(Match { his: x, hers: y, distance: distance((x, y)) });
    }
}

fn candidates(his: &Profiled, hers: &Profiled) -> Vec<(usize, usize)> {
    if his.len() * hers.len() <= MOST_PAIRS {
        return (0..his.len()).flat_map(|x| (0..hers.len()).map(move |y| (x, y))).collect();
    }
    let mut order: Vec<usize> = (0..hers.len()).collect();
    order.sort_by(|&a, &b| hers[a].1.key().total_cmp(&hers[b].1.key()));
    let neighbours = (0..his.len()).flat_map(|x| {
        let middle = order.partition_point(|&y| hers[y].1.key() < his[x].1.key());
        order[middle.saturating_sub(NEIGHBOURS)..].iter().take(2 * NEIGHBOURS).map(move |&y| (x, y))
    });
    neighbours.collect()
}

/// The plainest sign that the weights differ: two outcomes were matched although each has a far
/// better partner, whose weight was used up.
pub fn imbalance(his: &Profiled, hers: &Profiled, matching: &Matching) -> Option<Imbalance> {
    let nearest = |of: &Profile, among: &Profiled| {
        among.iter().map(|other| of.distance(&other.1)).fold(f64::MAX, f64::min)
    };
    let forced = matching.matches.iter().rev().filter(|each| each.distance > 0.0);
    let found = forced.take(MOST_PAIRS.isqrt()).flat_map(|each| {
        let centres = [his[each.his].1, hers[each.hers].1];
        let slack = nearest(&centres[0], hers).max(nearest(&centres[1], his));
        let radius = (4.0 * slack).min(each.distance / 2.0);
        centres.map(|centre| {
            let members: [Vec<usize>; 2] = [his, hers].map(|side| {
                (0..side.len()).filter(|&n| side[n].1.distance(&centre) <= radius).collect()
            });
            let weight =
                |side: &Profiled, members: &[usize]| members.iter().map(|&n| side[n].0).sum();
            let weights = [weight(his, &members[0]), weight(hers, &members[1])];
            Imbalance { members, weights, looseness: slack / each.distance }
        })
    });
    let found = found.filter(|each| each.looseness < 0.5 && each.weights[0] != each.weights[1]);
    // Of an outcome and its complement, people think of the rarer one.
    let key = |each: &Imbalance| (each.looseness, each.weights[0].to_f64());
    found.min_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal))
}
