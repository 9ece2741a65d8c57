//! The paper's game, with a certificate as Attacker. The checker must have accepted it.
//!
//! A round has three steps. Attacker moves and Defender answers with the same action. He picks a
//! set of his outcomes, and she a set of hers that weighs as much. He picks a member of her set,
//! and she a member of his.

mod arena;
mod lemmas;
mod periods;
mod points;
mod rays;
pub mod sample;
mod stacks;
mod strides;
mod terms;

pub use rays::RayAttacker;
pub use terms::TermAttacker;

use super::naming::{Naming, counted, side_name};
use crate::support::OrderedMap;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use twinstack_certs::evidence::{Attack, OutcomeId};
use twinstack_certs::{Id, Rule, Side};

/// A rule, and where each of its targets leads.
pub type Step<'a, P> = (&'a Rule, Vec<P>);

/// A kind of evidence that can be played.
pub trait Attacker<'a> {
    /// A configuration.
    type Place: Clone;
    /// The part of the certificate that wins from a pair.
    type Reason: Clone;

    fn naming(&self) -> Naming<'a>;
    /// The size of the strategy.
    fn step_count(&self) -> usize;
    fn start(&mut self) -> At<'a, Self>;
    fn name(&mut self, place: &Self::Place) -> String;
    fn moves(&mut self, place: &Self::Place) -> Vec<Step<'a, Self::Place>>;
    /// Follows the certificate's references until the reason says what to do.
    fn settle(&mut self, position: At<'a, Self>) -> At<'a, Self>;
    /// The position must be settled.
    fn plan(&mut self, position: &At<'a, Self>) -> Plan<At<'a, Self>>;
    /// Why two outcomes of a round are apart, if the certificate shows it.
    fn apart(&mut self, from: &At<'a, Self>, sides: &[Self::Place; 2]) -> Option<Self::Reason>;
    fn stamina(&mut self, position: &At<'a, Self>) -> Stamina;
    /// A later position of a play that has come by `history` to `position`, and the rounds to it.
    fn leap(
        &mut self,
        history: &[At<'a, Self>],
        position: &At<'a, Self>,
    ) -> Option<(At<'a, Self>, BigUint)>;
    /// The difference in distance that Attacker is playing on, if he is.
    fn race(&mut self, position: &At<'a, Self>) -> Option<Race>;
}

/// The left and the right configuration, and why they are apart.
#[derive(Clone)]
pub struct Position<P, R> {
    pub sides: [P; 2],
    pub reason: R,
}

pub type At<'a, A> = Position<<A as Attacker<'a>>::Place, <A as Attacker<'a>>::Reason>;

pub enum Plan<T> {
    Attack(Attack),
    /// No move, but an argument that the pair is apart if this other one is.
    Split(T),
}

pub const SPLIT: &str = "No move is made here. Both stacks are cut where the shorter top ends, \
    and by cancellation they can be bisimilar only if the next pair is.";

/// A guess at how long Defender can hold out; more is longer.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Stamina {
    /// One side can reach a goal, and the other cannot.
    Hopeless,
    /// The negated difference between the two distances.
    Behind(BigInt),
    Rank(BigUint),
    /// The lemma at hand ends here, and the play goes on outside it.
    Escaped,
}

/// The two sides are at different distances from a goal.
pub struct Race {
    /// Completes "the left side can ... in 3 moves".
    pub goal: String,
    /// What happens when the nearer side is there.
    pub finish: String,
    pub distances: [Option<BigUint>; 2],
}

impl Race {
    pub fn sentence(&self) -> String {
        let (side, near) = nearer(&self.distances);
        let other = match side.pick(&self.distances[1], &self.distances[0]) {
            Some(far) => format!("needs {far}"),
            None => "never can".to_owned(),
        };
        let (near, far) = (counted(near, "move"), side.pick("right", "left"));
        format!(
            "The {} side can {} in {near}, but the {far} side {other}.",
            side_name(side),
            self.goal
        )
    }

    pub fn length(&self) -> BigUint {
        nearer(&self.distances).1
    }
}

/// Of two different distances, the lesser.
fn nearer(distances: &[Option<BigUint>; 2]) -> (Side, BigUint) {
    let sides = [Side::Left, Side::Right].into_iter().zip(distances);
    let finite = sides.filter_map(|(side, distance)| Some((side, distance.clone()?)));
    finite.min_by(|a, b| a.1.cmp(&b.1)).expect("distances that differ are not both infinite")
}

fn stamina_in_race(distances: [Option<BigUint>; 2]) -> Stamina {
    match distances.map(|distance| distance.map(BigInt::from)) {
        [Some(left), Some(right)] => Stamina::Behind((&left - &right).min(right - left)),
        _ => Stamina::Hopeless,
    }
}

/// Attacker takes the first move with a `wanted` outcome, and picks that outcome alone.
fn attack_towards<P>(
    side: Side,
    [left, right]: &[Vec<Step<P>>; 2],
    mut wanted: impl FnMut(&Rule, &P) -> bool,
) -> Attack {
    let found = side.pick(left, right).iter().enumerate().find_map(|(choice, (rule, places))| {
        Some((choice, rule.action, places.iter().position(|place| wanted(rule, place))?))
    });
    let (choice, action, outcome) = found.expect("the checker confirmed the distances");
    let answers = side.pick(right, left).iter().filter(|answer| answer.0.action == action);
    let subset: Vec<OutcomeId> = vec![crate::support::id(outcome)];
    Attack { side, choice: crate::support::id(choice), subsets: vec![subset; answers.count()] }
}

pub struct Outcome<P> {
    pub place: P,
    pub weight: BigRational,
}

/// All that can happen in one round.
pub struct Round<P, R> {
    pub side: Side,
    pub action: String,
    pub outcomes: Vec<Outcome<P>>,
    pub answers: Vec<Answer<P, R>>,
}

pub struct Answer<P, R> {
    pub outcomes: Vec<Outcome<P>>,
    /// Attacker's set against this answer, as positions in [`Round::outcomes`].
    pub subset: Vec<usize>,
    pub subset_weight: BigRational,
    /// For each outcome that is apart from all of Attacker's set: the pair with each member.
    pub exposed: Vec<Option<Vec<Position<P, R>>>>,
}

pub enum Turn<P, R> {
    Round(Round<P, R>),
    Split(Position<P, R>),
}

/// What happens at a settled position.
pub fn turn<'a, A: Attacker<'a>>(attacker: &mut A, from: &At<'a, A>) -> Turn<A::Place, A::Reason> {
    let Attack { side, choice, subsets } = match attacker.plan(from) {
        Plan::Attack(attack) => attack,
        Plan::Split(next) => return Turn::Split(next),
    };
    let (naming, [left, right]) = (attacker.naming(), &from.sides);
    let chosen = attacker.moves(side.pick(left, right)).swap_remove(choice.index());
    let action = chosen.0.action;
    let (outcomes, merged_into) = support(naming, chosen);
    let answers = attacker.moves(side.pick(right, left)).into_iter();
    let answers = answers.filter(|answer| answer.0.action == action).zip(subsets);
    let answers = answers.map(|(answer, subset)| {
        let mut subset: Vec<usize> = subset.iter().map(|own| merged_into[own.index()]).collect();
        subset.sort_unstable();
        subset.dedup();
        let hers = support(naming, answer).0;
        let exposed = hers.iter().map(|her| {
            let pairs = subset.iter().map(|&member| {
                let (his, her) = (outcomes[member].place.clone(), her.place.clone());
                let sides = if side == Side::Left { [his, her] } else { [her, his] };
                Some(Position { reason: attacker.apart(from, &sides)?, sides })
            });
            pairs.collect()
        });
        let (exposed, subset_weight) = (exposed.collect(), weight(&outcomes, &subset));
        Answer { outcomes: hers, subset, subset_weight, exposed }
    });
    let answers = answers.collect();
    Turn::Round(Round { side, action: naming.action(action), outcomes, answers })
}

/// A distribution with each outcome once, and the outcome that each target became.
fn support<P>(naming: Naming, (rule, places): Step<P>) -> (Vec<Outcome<P>>, Vec<usize>) {
    let mut outcomes = OrderedMap::default();
    let positions = naming.model.targets(rule).iter().zip(places).map(|(target, place)| {
        let entry = outcomes.entry((target.state, target.word));
        let position = entry.index();
        entry.or_insert(Outcome { place, weight: BigRational::default() }).weight +=
            naming.model.probabilities().value(target.probability);
        position
    });
    let positions = positions.collect();
    (outcomes.into_values().collect(), positions)
}

pub fn weight<P>(outcomes: &[Outcome<P>], members: &[usize]) -> BigRational {
    members.iter().map(|&member| &outcomes[member].weight).sum()
}

/// `BigRational` compares by recursion, as deep as the number is long.
pub fn at_least(a: &BigRational, b: &BigRational) -> bool {
    a.numer() * b.denom() >= b.numer() * a.denom()
}

/// Such as `1/2 p X + 1/2 q`.
pub fn distribution<'a, A: Attacker<'a>>(attacker: &mut A, all: &[Outcome<A::Place>]) -> String {
    let terms = all.iter().map(|outcome| match all.len() {
        1 => attacker.name(&outcome.place),
        _ => format!("{} {}", outcome.weight, attacker.name(&outcome.place)),
    });
    abridged(terms, " + ")
}

/// Such as `{p X, q}`.
pub fn set<'a, A: Attacker<'a>>(
    attacker: &mut A,
    outcomes: &[Outcome<A::Place>],
    members: &[usize],
) -> String {
    let names = members.iter().map(|&member| attacker.name(&outcomes[member].place));
    format!("{{{}}}", abridged(names, ", "))
}

fn abridged(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    const MOST: usize = 8;
    let others = (items.len() > MOST).then(|| format!("… ({} in all)", items.len()));
    items.take(MOST).chain(others).collect::<Vec<_>>().join(separator)
}
