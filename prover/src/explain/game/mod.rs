//! The paper's game, with a certificate as Attacker. The checker must have accepted it.
//!
//! A round has three steps. Attacker moves and Defender answers with the same action. He picks a
//! set of his outcomes, and she a set of hers that weighs as much. He picks a member of her set,
//! and she a member of his.

pub mod defender;
mod lemmas;
mod listed;
pub mod matching;
mod periods;
pub mod play;
mod points;
mod profiles;
mod rays;
mod skips;
mod stacks;
mod terms;

pub use rays::RayAttacker;
pub use terms::TermAttacker;

use super::naming::{Naming, counted, side_name};
use super::numbers::number;
use super::source::RuleRef;
use crate::support::OrderedMap;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use profiles::Profile;
use twinstack_certs::evidence::{Attack, OutcomeId};
use twinstack_certs::{ActionId, Id, Rule, Side};

/// A rule, and where each of its targets leads.
pub type AppliedRule<'a, C> = (&'a Rule, Vec<C>);

/// A kind of evidence that can be played.
pub trait Attacker<'a> {
    /// A configuration.
    type Config: Clone;
    /// The part of the certificate that wins from a pair.
    type Reason: Clone;

    fn naming(&self) -> Naming<'a>;
    /// The size of the strategy.
    fn step_count(&self) -> usize;
    fn start(&mut self) -> At<'a, Self>;
    fn name(&mut self, config: &Self::Config) -> String;
    fn moves(&mut self, config: &Self::Config) -> Vec<AppliedRule<'a, Self::Config>>;
    /// Summaries of behaviour, which can be compared with each other.
    fn profiles(&mut self, configs: &[&Self::Config]) -> Vec<Profile>;
    /// Follows the certificate's references until the reason says what to do.
    fn resolve(&mut self, position: At<'a, Self>) -> At<'a, Self>;
    /// The position must be resolved.
    fn plan(&mut self, position: &At<'a, Self>) -> Instruction<At<'a, Self>>;
    /// Why two outcomes of a round are apart, if the certificate shows it.
    fn apart(&mut self, from: &At<'a, Self>, sides: &[Self::Config; 2]) -> Option<Self::Reason>;
    fn rounds_left(&mut self, position: &At<'a, Self>) -> RoundsLeft;
    /// A later position of a play that has come by `history` to `position`, and the rounds to it.
    fn leap(
        &mut self,
        history: &[At<'a, Self>],
        position: &At<'a, Self>,
    ) -> Option<(At<'a, Self>, BigUint)>;
    /// The difference in distance that Attacker is playing on, if he is.
    fn lead(&mut self, position: &At<'a, Self>) -> Option<DistanceLead>;
}

/// The left and the right configuration, and why they are apart.
#[derive(Clone)]
pub struct ApartPair<C, R> {
    pub sides: [C; 2],
    pub reason: R,
}

pub type At<'a, A> = ApartPair<<A as Attacker<'a>>::Config, <A as Attacker<'a>>::Reason>;

pub enum Instruction<T> {
    Attack(Attack),
    /// No move, but an argument that the pair is apart if this other one is, so many moves on.
    Split(T, BigUint),
}

pub const SPLIT: &str = "No move is made here. Both stacks are cut where the shorter top ends, \
    and by cancellation they can be bisimilar only if the next pair is.";

/// A guess at how long Defender can hold out; more is longer.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum RoundsLeft {
    /// The difference shows at once, or only one side can reach a goal.
    Fewest,
    /// The negated difference between the two distances.
    DistanceGap(BigInt),
    Rank(BigUint),
    /// The lemma at hand ends here, and the play goes on outside it.
    BeyondLemma,
}

/// The two sides are at different distances from a goal.
pub struct DistanceLead {
    /// Completes "the left side can ... in 3 moves".
    pub goal: String,
    /// What happens when the nearer side is there.
    pub finish: String,
    pub distances: [Option<BigUint>; 2],
}

impl DistanceLead {
    pub fn sentence(&self) -> String {
        let (side, near) = nearer(&self.distances);
        let other = match side.pick(&self.distances[1], &self.distances[0]) {
            Some(far) => format!("needs {}", number(far)),
            None => "never can".to_owned(),
        };
        let (near, far) = (counted(number(&near), "move"), side.pick("right", "left"));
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

fn rounds_left_by_distance(distances: [Option<BigUint>; 2]) -> RoundsLeft {
    match distances.map(|distance| distance.map(BigInt::from)) {
        [Some(left), Some(right)] => RoundsLeft::DistanceGap((&left - &right).min(right - left)),
        _ => RoundsLeft::Fewest,
    }
}

/// Attacker takes the first move with a `wanted` outcome, and picks that outcome alone.
fn attack_towards<C>(
    side: Side,
    [left, right]: &[Vec<AppliedRule<C>>; 2],
    mut wanted: impl FnMut(&Rule, &C) -> bool,
) -> Attack {
    let found = side.pick(left, right).iter().enumerate().find_map(|(choice, (rule, configs))| {
        Some((choice, rule.action, configs.iter().position(|config| wanted(rule, config))?))
    });
    let (choice, action, outcome) = found.expect("the checker confirmed the distances");
    let responses = side.pick(right, left).iter().filter(|answer| answer.0.action == action);
    let subset: Vec<OutcomeId> = vec![crate::support::id(outcome)];
    Attack { side, choice: crate::support::id(choice), subsets: vec![subset; responses.count()] }
}

#[derive(Clone)]
pub struct Successor<C> {
    pub config: C,
    /// The first of the rule's targets that leads here.
    pub target: usize,
    pub weight: BigRational,
}

/// A move of one side, with each outcome once.
pub struct Offer<C> {
    pub action: ActionId,
    pub rule: RuleRef,
    pub outcomes: Vec<Successor<C>>,
}

/// All that can happen in one round.
pub struct Round<C, R> {
    pub side: Side,
    pub action: ActionId,
    pub rule: RuleRef,
    pub outcomes: Vec<Successor<C>>,
    pub responses: Vec<Response<C, R>>,
    /// All the moves of the attacked side, and all those of the other.
    pub offers: [Vec<Offer<C>>; 2],
}

pub struct Response<C, R> {
    pub rule: RuleRef,
    pub outcomes: Vec<Successor<C>>,
    /// Attacker's set against this answer, as positions in [`Round::outcomes`].
    pub subset: Vec<usize>,
    pub subset_weight: BigRational,
    /// For each outcome that is apart from all of Attacker's set: the pair with each member.
    pub exposed: Vec<Option<Vec<ApartPair<C, R>>>>,
}

pub enum Turn<C, R> {
    Round(Round<C, R>),
    Split(ApartPair<C, R>, BigUint),
}

/// What happens at a resolved position.
pub fn turn<'a, A: Attacker<'a>>(attacker: &mut A, from: &At<'a, A>) -> Turn<A::Config, A::Reason> {
    let Attack { side, choice, subsets } = match attacker.plan(from) {
        Instruction::Attack(attack) => attack,
        Instruction::Split(next, moves) => return Turn::Split(next, moves),
    };
    let (naming, [left, right]) = (attacker.naming(), &from.sides);
    let moves = [side.pick(left, right), side.pick(right, left)].map(|from| attacker.moves(from));
    let (outcomes, merged_into) = support(naming, moves[0][choice.index()].clone());
    let offers: [Vec<Offer<A::Config>>; 2] = moves.map(|moves| {
        let offers = moves.into_iter().enumerate().map(|(choice, each)| Offer {
            action: each.0.action,
            rule: RuleRef { state: each.0.state, symbol: each.0.symbol, choice },
            outcomes: support(naming, each).0,
        });
        offers.collect()
    });
    let Offer { action, rule, .. } = offers[0][choice.index()];
    let responses = offers[1].iter().filter(|offer| offer.action == action).zip(subsets);
    let responses = responses.map(|(offer, subset)| {
        let mut subset: Vec<usize> = subset.iter().map(|own| merged_into[own.index()]).collect();
        subset.sort_unstable();
        subset.dedup();
        let hers = offer.outcomes.clone();
        let exposed = hers.iter().map(|her| {
            let pairs = subset.iter().map(|&member| {
                let (his, her) = (outcomes[member].config.clone(), her.config.clone());
                let sides = if side == Side::Left { [his, her] } else { [her, his] };
                Some(ApartPair { reason: attacker.apart(from, &sides)?, sides })
            });
            pairs.collect()
        });
        let (exposed, subset_weight) = (exposed.collect(), weight(&outcomes, &subset));
        Response { rule: offer.rule, outcomes: hers, subset, subset_weight, exposed }
    });
    let responses = responses.collect();
    Turn::Round(Round { side, action, rule, outcomes, responses, offers })
}

/// A distribution with each outcome once, and the outcome that each target became.
fn support<C>(naming: Naming, (rule, configs): AppliedRule<C>) -> (Vec<Successor<C>>, Vec<usize>) {
    let mut outcomes = OrderedMap::default();
    let positions = naming.model.targets(rule).iter().zip(configs).enumerate().map(
        |(index, (target, config))| {
            let entry = outcomes.entry((target.state, target.word));
            let position = entry.index();
            entry
                .or_insert(Successor { config, target: index, weight: BigRational::default() })
                .weight += naming.model.probabilities().value(target.probability);
            position
        },
    );
    let positions = positions.collect();
    (outcomes.into_values().collect(), positions)
}

pub fn weight<C>(outcomes: &[Successor<C>], members: &[usize]) -> BigRational {
    members.iter().map(|&member| &outcomes[member].weight).sum()
}

/// `BigRational` compares by recursion, as deep as the number is long.
pub fn at_least(a: &BigRational, b: &BigRational) -> bool {
    a.numer() * b.denom() >= b.numer() * a.denom()
}

/// Such as `1/2 p X + 1/2 q`.
pub fn distribution<'a, A: Attacker<'a>>(attacker: &mut A, all: &[Successor<A::Config>]) -> String {
    let terms = all.iter().map(|outcome| match all.len() {
        1 => attacker.name(&outcome.config),
        _ => format!("{} {}", outcome.weight, attacker.name(&outcome.config)),
    });
    abridged(terms, " + ")
}

/// Such as `{p X, q}`.
pub fn set<'a, A: Attacker<'a>>(
    attacker: &mut A,
    outcomes: &[Successor<A::Config>],
    members: &[usize],
) -> String {
    let names = members.iter().map(|&member| attacker.name(&outcomes[member].config));
    format!("{{{}}}", abridged(names, ", "))
}

fn abridged(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    const MOST: usize = 8;
    let others = (items.len() > MOST).then(|| format!("… ({} in all)", items.len()));
    items.take(MOST).chain(others).collect::<Vec<_>>().join(separator)
}
