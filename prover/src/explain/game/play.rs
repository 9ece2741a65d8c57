//! One whole play of a certificate's Attacker against Defender's best, and what each round showed.

use super::defender::{Choices, are_related, defend, relabelled};
use super::matching::Imbalance;
use super::{At, Attacker, Round, Successor, Turn, at_least, turn};
use crate::explain::source::RuleRef;
use crate::run::Budget;
use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;
use twinstack_certs::{ActionId, Side};

/// So many turns are played one by one before any is skipped.
const PLAIN_TURNS: usize = 500;
/// A play may take this many more turns than the certificate has steps.
const MOST_EXTRA_TURNS: usize = 10_000;
/// What a turn costs besides its terms and profiles, and each outcome of it.
const STEPS_FOR_A_TURN: usize = 20;

/// The turns that were not skipped.
pub struct Play<P> {
    /// The resolved pair before each turn.
    pub positions: Vec<P>,
    pub turns: Vec<PlayedTurn>,
    /// Whether the move of the last turn has no answer.
    pub is_finished: bool,
}

pub struct PlayedTurn {
    /// How many moves lead from the start of the play to this turn.
    pub moves_before: BigUint,
    /// A cancellation has no round.
    pub round: Option<PlayedRound>,
}

/// Each pair in it is (left, right).
pub struct PlayedRound {
    pub side: Side,
    pub action: ActionId,
    /// The moves made. A side with no answer has its nearest move, or none if it is dead.
    pub rules: [Option<RuleRef>; 2],
    /// There are none if the move has no answer.
    pub choices: Option<Choices>,
    /// The position of the target that each of those rules took, if the play went on.
    pub targets: Option<[usize; 2]>,
    /// If the move has no answer: whether the two sides are much alike otherwise.
    pub is_near_miss: bool,
    /// Its members are positions among the targets of the two rules.
    pub imbalance: Option<Imbalance>,
    /// A move under another action that fits Attacker's far better than her response does.
    pub relabelled: Option<RuleRef>,
    /// Where silent steps are folded: an action that the outcomes enable with different chances.
    pub next_action: Option<(ActionId, [BigRational; 2])>,
}

/// Plays until Attacker has won, or until the budget is used up.
pub fn play<'a, A: Attacker<'a>>(
    attacker: &mut A,
    start: At<'a, A>,
    budget: &Budget,
) -> Play<At<'a, A>> {
    let mut play = Play { positions: Vec::new(), turns: Vec::new(), is_finished: false };
    let (mut next, mut moves, mut last_leap) = (start, BigUint::ZERO, 0);
    for count in 0..MOST_EXTRA_TURNS + attacker.step_count() {
        if count > 0 && budget.tick(STEPS_FOR_A_TURN).is_err() {
            break;
        }
        if count >= PLAIN_TURNS
            && let Some((later, rounds)) = attacker.leap(&play.positions[last_leap..], &next)
        {
            (next, last_leap) = (later, play.positions.len());
            moves += rounds;
            continue;
        }
        let position = attacker.resolve(next);
        let (round, sequel, more) = match turn(attacker, &position) {
            Turn::Split(sequel, more) => (None, Some(sequel), more),
            Turn::Round(round) => {
                let outcomes = round.offers.iter().flatten().map(|offer| offer.outcomes.len());
                budget.charge(STEPS_FOR_A_TURN / 4 * outcomes.sum::<usize>());
                let (played, sequel) = play_round(attacker, &round);
                (Some(played), sequel, BigUint::one())
            }
        };
        play.positions.push(position);
        play.turns.push(PlayedTurn { moves_before: moves.clone(), round });
        let Some(sequel) = sequel else {
            play.is_finished = true;
            break;
        };
        (next, moves) = (sequel, moves + more);
    }
    play
}

/// Turns (Attacker's, Defender's) into (left, right).
fn by_side<T>(side: Side, [his, hers]: [T; 2]) -> [T; 2] {
    if side == Side::Left { [his, hers] } else { [hers, his] }
}

fn play_round<'a, A: Attacker<'a>>(
    attacker: &mut A,
    round: &Round<A::Config, A::Reason>,
) -> (PlayedRound, Option<At<'a, A>>) {
    let (side, relabelled) = (round.side, relabelled(attacker, round));
    let nearest = relabelled
        .as_ref()
        .map(|found| found.rule)
        .or(round.offers[1].first().map(|offer| offer.rule));
    let mut played = PlayedRound {
        side,
        action: round.action,
        rules: by_side(side, [Some(round.rule), nearest]),
        choices: None,
        targets: None,
        is_near_miss: round.responses.is_empty() && are_related(attacker, round),
        imbalance: None,
        relabelled: None,
        next_action: None,
    };
    let Some(defence) = defend(attacker, round) else { return (played, None) };
    let response = &round.responses[defence.choices.response];
    let outcomes = [&round.outcomes[..], &response.outcomes];
    let target = |mover: usize, outcome: usize| outcomes[mover][outcome].target;
    played.rules = by_side(side, [Some(round.rule), Some(response.rule)]);
    let Choices { matched, picked, .. } = defence.choices;
    played.targets = Some(by_side(side, [target(0, matched), target(1, picked)]));
    played.relabelled = relabelled.filter(|found| found.fits).map(|found| found.rule);
    played.imbalance = defence.imbalance.map(|Imbalance { members, weights, looseness }| {
        let targets =
            [0, 1].map(|mover| members[mover].iter().map(|&n| target(mover, n)).collect());
        Imbalance { members: by_side(side, targets), weights: by_side(side, weights), looseness }
    });
    if attacker.naming().model.dead_state().is_some() {
        played.next_action = next_action(attacker, by_side(side, outcomes));
    }
    let sequel = round.after(played.choices.insert(defence.choices));
    (played, Some(sequel))
}

fn next_action<'a, A: Attacker<'a>>(
    attacker: &mut A,
    sides: [&[Successor<A::Config>]; 2],
) -> Option<(ActionId, [BigRational; 2])> {
    // Without chance, the next round shows the same more plainly.
    if sides.iter().all(|outcomes| outcomes.len() == 1) {
        return None;
    }
    let mut chances: BTreeMap<ActionId, [BigRational; 2]> = BTreeMap::new();
    for (side, outcomes) in sides.into_iter().enumerate() {
        for outcome in outcomes {
            let mut actions: Vec<ActionId> =
                attacker.moves(&outcome.config).iter().map(|each| each.0.action).collect();
            actions.sort_unstable();
            actions.dedup();
            actions
                .into_iter()
                .for_each(|action| chances.entry(action).or_default()[side] += &outcome.weight);
        }
    }
    most_telling(chances)
}

/// Of some things with a probability on each side: one that a side rules out, else the one whose
/// probabilities differ most.
pub fn most_telling<T>(
    things: impl IntoIterator<Item = (T, [BigRational; 2])>,
) -> Option<(T, [BigRational; 2])> {
    let is_ruled_out = |chances: &[BigRational; 2]| chances.iter().any(Zero::is_zero);
    let gap = |[left, right]: &[BigRational; 2]| (left - right).abs();
    let differing = things.into_iter().filter(|(_, [left, right])| !(left - right).is_zero());
    differing.reduce(|best, other| match is_ruled_out(&best.1).cmp(&is_ruled_out(&other.1)) {
        std::cmp::Ordering::Less => other,
        std::cmp::Ordering::Equal if !at_least(&gap(&best.1), &gap(&other.1)) => other,
        _ => best,
    })
}
