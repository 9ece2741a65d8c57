//! A Defender who keeps the two sides as alike as she can, and so loses only where they differ.

use super::matching::{Imbalance, Matching, imbalance, matching, mean};
use super::profiles::{Profile, RELATED};
use super::{ApartPair, Attacker, Offer, Response, Round, RoundsLeft, Successor};
use crate::explain::source::RuleRef;
use num_rational::BigRational;
use std::cmp::Reverse;

/// The choices of both players after Attacker's move.
#[derive(Clone)]
pub struct Choices {
    pub response: usize,
    /// Defender's set, as positions in the response's outcomes.
    pub hers: Vec<usize>,
    /// The member of it that Attacker picks.
    pub picked: usize,
    /// The position in Attacker's set of the member that Defender picks.
    pub matched: usize,
}

pub struct Defence {
    pub choices: Choices,
    /// How unlike the matched outcomes are.
    cost: f64,
    pub imbalance: Option<Imbalance>,
}

impl<C: Clone, R: Clone> Round<C, R> {
    /// The next pair, not yet resolved.
    pub fn after(&self, choices: &Choices) -> ApartPair<C, R> {
        let pairs = self.responses[choices.response].exposed[choices.picked].as_ref();
        pairs.expect("Attacker picks an exposed outcome")[choices.matched].clone()
    }
}

/// Defender's best defence, unless the move has no answer.
pub fn defend<'a, A: Attacker<'a>>(
    attacker: &mut A,
    round: &Round<A::Config, A::Reason>,
) -> Option<Defence> {
    let mut defences = defences(attacker, round);
    let best = (0..defences.len()).min_by_key(|&index| {
        let Defence { choices, cost, .. } = &defences[index];
        (cost.to_bits() >> 36, Reverse(attacker.rounds_left(&round.after(choices))))
    });
    best.map(|index| defences.swap_remove(index))
}

/// The best way on from each of her responses.
pub fn defences<'a, A: Attacker<'a>>(
    attacker: &mut A,
    round: &Round<A::Config, A::Reason>,
) -> Vec<Defence> {
    match &round.responses[..] {
        [] => return Vec::new(),
        [only] if only.outcomes.len() + round.outcomes.len() == 2 => {
            let choices = Choices { response: 0, hers: vec![0], picked: 0, matched: 0 };
            return vec![Defence { choices, cost: 0.0, imbalance: None }];
        }
        _ => {}
    }
    let moves = round.responses.iter().map(|response| &response.outcomes[..]);
    let profiled = profiled(attacker, [&round.outcomes[..]].into_iter().chain(moves).collect());
    let defences = round.responses.iter().zip(&profiled[1..]).enumerate();
    let defences = defences.map(|(index, (response, hers))| {
        let is_apart =
            |x: usize, y: usize| response.exposed[y].is_some() && response.subset.contains(&x);
        let matching = matching(&profiled[0], hers, is_apart);
        Defence {
            choices: choices(attacker, index, response, &matching),
            cost: matching.cost,
            imbalance: imbalance(&profiled[0], hers, &matching),
        }
    });
    defences.collect()
}

/// The outcomes of each move with their profiles, which all look equally far ahead.
fn profiled<'a, 'm, A: Attacker<'a>>(
    attacker: &mut A,
    moves: Vec<&'m [Successor<A::Config>]>,
) -> Vec<Vec<(&'m BigRational, Profile)>> {
    let configs: Vec<&A::Config> =
        moves.iter().copied().flatten().map(|each| &each.config).collect();
    let mut profiles = attacker.profiles(&configs).into_iter();
    let weights = moves.into_iter().map(|outcomes| outcomes.iter().map(|each| &each.weight));
    weights.map(|weights| weights.zip(profiles.by_ref()).collect()).collect()
}

/// She picks what is matched with his set, and so weighs enough. He picks the worst match.
fn choices<'a, A: Attacker<'a>>(
    attacker: &mut A,
    index: usize,
    response: &Response<A::Config, A::Reason>,
    matching: &Matching,
) -> Choices {
    let matches = matching.matches.iter();
    let matches =
        matches.filter_map(|each| Some((response.subset.binary_search(&each.his).ok()?, each)));
    let mut hers: Vec<usize> = matches.clone().map(|(_, each)| each.hers).collect();
    hers.sort_unstable();
    hers.dedup();
    let exposed = matches.filter_map(|(member, each)| {
        let rounds_left = attacker.rounds_left(&response.exposed[each.hers].as_ref()?[member]);
        Some((Reverse(each.distance.to_bits() >> 36), rounds_left, each.hers, member))
    });
    let (.., picked, matched) =
        exposed.min().expect("the outcomes that are not exposed weigh too little");
    Choices { response: index, hers, picked, matched }
}

/// Attacker's pick from any set that is heavy enough, and the member of his own that she matches.
pub fn pick_from<'a, A: Attacker<'a>>(
    attacker: &mut A,
    response: &Response<A::Config, A::Reason>,
    hers: &[usize],
) -> (usize, usize) {
    let exposed = hers.iter().filter_map(|&her| {
        let pairs = response.exposed[her].as_ref()?.iter().enumerate();
        let pairs = pairs.map(|(member, pair)| (attacker.rounds_left(pair), Reverse(member)));
        let (rounds_left, Reverse(member)): (RoundsLeft, _) = pairs.max()?;
        Some((rounds_left, her, member))
    });
    let (_, picked, matched) =
        exposed.min().expect("the outcomes that are not exposed weigh too little");
    (picked, matched)
}

pub struct Relabelled {
    pub rule: RuleRef,
    pub fits: bool,
}

/// A move of Defender's side that looks like Attacker's move under another action, and unlike
/// every move that his side has under its own. It fits if it is far nearer than her responses.
pub fn relabelled<'a, A: Attacker<'a>>(
    attacker: &mut A,
    round: &Round<A::Config, A::Reason>,
) -> Option<Relabelled> {
    let [his, hers] = &round.offers;
    let count = |offers: &[Offer<A::Config>], action| {
        offers.iter().filter(|each| each.action == action).count()
    };
    let is_surplus = |offer: &Offer<_>| {
        offer.action != round.action && count(hers, offer.action) > count(his, offer.action)
    };
    if count(his, round.action) <= round.responses.len() || !hers.iter().any(is_surplus) {
        return None;
    }
    let [his_means, her_means] = &mean_profiles(attacker, round);
    let surplus =
        hers.iter().zip(her_means).filter(|each| is_surplus(each.0)).map(|(offer, mean)| {
            let partners = his.iter().zip(his_means).filter(|each| each.0.action == offer.action);
            let partner = partners.map(|each| each.1.distance(mean)).fold(1.0, f64::min);
            let distance = mean.distance(&his_means[round.rule.choice]);
            (distance - partner, offer.rule, distance)
        });
    let (_, rule, distance) = surplus.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut responses = hers.iter().zip(her_means).filter(|each| each.0.action == round.action);
    let fits =
        responses.all(|each| 3.0 * distance < each.1.distance(&his_means[round.rule.choice]));
    Some(Relabelled { rule, fits })
}

/// Whether each move of Defender's side leads to about the same as some move of Attacker's. If
/// not, the two have little in common, and what went wrong is the way that led to them.
pub fn are_related<'a, A: Attacker<'a>>(
    attacker: &mut A,
    round: &Round<A::Config, A::Reason>,
) -> bool {
    let [his, hers] = mean_profiles(attacker, round);
    !hers.is_empty() && hers.iter().all(|her| his.iter().any(|own| own.distance(her) < RELATED))
}

/// For each move of Attacker's side and of Defender's, the mean of its outcomes' profiles.
fn mean_profiles<'a, A: Attacker<'a>>(
    attacker: &mut A,
    round: &Round<A::Config, A::Reason>,
) -> [Vec<Profile>; 2] {
    let moves = round.offers.iter().flatten().map(|offer| &offer.outcomes[..]);
    let mut his: Vec<Profile> =
        profiled(attacker, moves.collect()).iter().map(|each| mean(each)).collect();
    let hers = his.split_off(round.offers[0].len());
    [his, hers]
}
