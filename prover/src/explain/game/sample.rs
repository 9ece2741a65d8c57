//! A Defender who holds out as well as she can guess, and one whole play against her.

use super::{Answer, At, Attacker, Position, Round, Stamina, Turn, at_least, turn};
use num_bigint::BigUint;
use num_rational::BigRational;

/// So many turns are played one by one before any is skipped.
const PLAIN_TURNS: usize = 500;
/// A play may take this many more turns than the certificate has steps.
const MOST_EXTRA_TURNS: usize = 10_000;

/// The choices of both players after Attacker's move.
pub struct Choices {
    pub answer: usize,
    /// Defender's set, as positions in the answer's outcomes.
    pub hers: Vec<usize>,
    /// The member of it that Attacker picks.
    pub picked: usize,
    /// The position in Attacker's set of the member that Defender picks.
    pub matched: usize,
}

/// Defender's best member of Attacker's set against an outcome, unless that is not exposed.
pub fn best_match<'a, A: Attacker<'a>>(
    attacker: &mut A,
    answer: &Answer<A::Place, A::Reason>,
    picked: usize,
) -> Option<(Stamina, usize)> {
    let pairs = answer.exposed[picked].as_ref()?.iter().enumerate().rev();
    pairs.map(|(member, pair)| (attacker.stamina(pair), member)).max_by(|a, b| a.0.cmp(&b.0))
}

/// Attacker's member of Defender's set, which must be heavy enough.
pub fn weakest<'a, A: Attacker<'a>>(
    attacker: &mut A,
    answer: &Answer<A::Place, A::Reason>,
    hers: &[usize],
) -> usize {
    let exposed = hers.iter().filter_map(|&her| Some((best_match(attacker, answer, her)?.0, her)));
    exposed.min().expect("the outcomes that are not exposed weigh too little").1
}

/// Defender's set: her safest outcomes, until they weigh enough.
pub fn best_set<'a, A: Attacker<'a>>(
    attacker: &mut A,
    answer: &Answer<A::Place, A::Reason>,
) -> Vec<usize> {
    let mut order: Vec<usize> = (0..answer.outcomes.len()).collect();
    order.sort_by_cached_key(|&her| {
        best_match(attacker, answer, her).map(|best| std::cmp::Reverse(best.0))
    });
    let mut weight = BigRational::default();
    order.retain(|&her| {
        let is_needed = !at_least(&weight, &answer.subset_weight);
        weight += &answer.outcomes[her].weight;
        is_needed
    });
    order.sort_unstable();
    order
}

/// Nothing if the move has no answer.
pub fn choices<'a, A: Attacker<'a>>(
    attacker: &mut A,
    round: &Round<A::Place, A::Reason>,
) -> Option<Choices> {
    let options = round.answers.iter().enumerate().rev().filter_map(|(index, answer)| {
        let hers = best_set(attacker, answer);
        let picked = weakest(attacker, answer, &hers);
        let (stamina, matched) = best_match(attacker, answer, picked)?;
        Some((stamina, Choices { answer: index, hers, picked, matched }))
    });
    options.max_by(|a, b| a.0.cmp(&b.0)).map(|best| best.1)
}

impl<P: Clone, R: Clone> Round<P, R> {
    /// The next pair, not yet settled.
    pub fn after(&self, choices: &Choices) -> Position<P, R> {
        let pairs = self.answers[choices.answer].exposed[choices.picked].as_ref();
        pairs.expect("Attacker picks an exposed outcome")[choices.matched].clone()
    }
}

/// The settled positions of a play, each with the number of its round. Some may be skipped.
pub struct Sample<P, R> {
    pub positions: Vec<Position<P, R>>,
    pub numbers: Vec<BigUint>,
    /// Whether the move from the last position has no answer.
    pub is_finished: bool,
}

pub fn sample<'a, A: Attacker<'a>>(attacker: &mut A) -> Sample<A::Place, A::Reason> {
    let mut sample = Sample { positions: Vec::new(), numbers: Vec::new(), is_finished: false };
    let (mut next, mut number): (At<A>, _) = (attacker.start(), BigUint::from(1u8));
    let mut last_leap = 0;
    for turns in 0..MOST_EXTRA_TURNS + attacker.step_count() {
        if turns >= PLAIN_TURNS
            && let Some((later, rounds)) = attacker.leap(&sample.positions[last_leap..], &next)
        {
            (next, last_leap) = (later, sample.positions.len());
            number += rounds;
            continue;
        }
        let position = attacker.settle(next);
        sample.positions.push(position.clone());
        sample.numbers.push(number.clone());
        next = match turn(attacker, &position) {
            Turn::Split(next) => next,
            Turn::Round(round) => {
                let Some(choices) = choices(attacker, &round) else {
                    sample.is_finished = true;
                    break;
                };
                number += 1u8;
                round.after(&choices)
            }
        };
    }
    sample
}
