//! A guess at bisimilarity that sees all paths at once: what a term earns in a made-up game.
//!
//! A term picks one of its actions at random, earns that action's reward, and goes on with that
//! action's discount. Bisimilar terms earn the same, as long as play stops at an action for which
//! some head has two rules. The numbers are rounded, so a difference is no proof: it only steers
//! Defender. They are fixed-point integers, which round alike on every machine.

use super::paths::scatter;
use crate::game::round::Move;
use crate::run::Run;
use crate::run::tuning::general::{EARNINGS_SETTLED_BITS, EARNINGS_TOLERANCE_BITS};
use crate::support::{Map, OrderedSet, deep};
use crate::terms::Terms;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::cmp::Reverse;
use twinstack_certs::Id;
use twinstack_certs::evidence::{HeadId, Pair, TermId};

/// A number from 0 to 1, in units of 2^-62.
type Amount = u64;
const FRACTION_BITS: u32 = 62;
const ONE: Amount = 1 << FRACTION_BITS;

pub struct Earnings {
    heads: Vec<Prospect>,
    of_terms: Map<TermId, Amount>,
}

/// What a head earns until its symbol is popped, and the discounted chance of each exit.
#[derive(Clone)]
struct Prospect {
    inside: Amount,
    exits: Vec<Amount>,
}

/// The rules of one head, laid out so that one pass gives its prospect from those of the others.
/// The *slots* are its exits, then the dead term, then its other subterms, outermost first.
struct Equation {
    reward: Amount,
    /// The discounted chance that one move leads to each slot.
    arrivals: Vec<Amount>,
    /// The root of each of those other subterms.
    roots: Vec<HeadId>,
    /// The slots of their arguments, in a row.
    arguments: Vec<u32>,
}

impl Earnings {
    pub fn new(terms: &mut Terms) -> Run<Earnings> {
        let discounts = discounts(terms);
        let chances = terms.problem.model().probabilities().values().iter().map(rounded);
        let chances: Vec<Amount> = chances.collect();
        let equations = terms.heads.ids().map(|head| {
            terms.budget.tick(1)?;
            Ok(Equation::of(terms, head, &discounts, &chances))
        });
        let equations: Vec<Equation> = equations.collect::<Run<_>>()?;
        let blank = |exits: usize| Prospect { inside: 0, exits: vec![0; exits] };
        let mut heads: Vec<Prospect> =
            terms.heads.list.iter().map(|head| blank(head.exits.len())).collect();
        let mut slots: Vec<Amount> = Vec::new();
        // The amounts only grow, and the discounts bound them. Callees were mostly found last.
        let mut growth = ONE;
        while growth > ONE >> EARNINGS_SETTLED_BITS {
            growth = 0;
            for (head, equation) in equations.iter().enumerate().rev() {
                terms.budget.tick(1 + equation.arguments.len() / 32)?;
                let inside = equation.evaluate(&heads, &mut slots);
                let prospect = &mut heads[head];
                let new = slots[..prospect.exits.len()].iter().chain([&inside]);
                let old = prospect.exits.iter_mut().chain([&mut prospect.inside]);
                let gains = old.zip(new).map(|(old, &new)| new - std::mem::replace(old, new));
                growth = growth.max(gains.sum());
            }
        }
        Ok(Earnings { heads, of_terms: Map::default() })
    }

    /// Whether two closed terms earn amounts that rounding cannot explain.
    pub fn differ(&mut self, terms: &Terms, (left, right): Pair) -> bool {
        self.of(terms, left).abs_diff(self.of(terms, right)) > ONE >> EARNINGS_TOLERANCE_BITS
    }

    fn of(&mut self, terms: &Terms, term: TermId) -> Amount {
        let Some(head) = terms.root_head(term) else { return 0 };
        if let Some(&known) = self.of_terms.get(&term) {
            return known;
        }
        let arguments = &terms.node(term).arguments;
        terms.budget.charge(1 + arguments.len() / 16);
        let mut sum = self.heads[head.index()].inside;
        for (position, &argument) in arguments.iter().enumerate() {
            let below = deep(|| self.of(terms, argument));
            sum += times(self.heads[head.index()].exits[position], below);
        }
        self.of_terms.insert(term, sum);
        sum
    }
}

impl Equation {
    fn of(terms: &mut Terms, head: HeadId, discounts: &[Amount], chances: &[Amount]) -> Equation {
        let (rules, exits) = (terms.rules(head), terms.heads[head].exits.len());
        let has_root = |term: &TermId| terms.root_head(*term).is_some();
        let bodies = rules.iter().flat_map(Move::states).copied();
        let mut inner: OrderedSet<TermId> = bodies.filter(has_root).collect();
        let mut next = 0;
        while let Some(&term) = inner.get_index(next) {
            terms.budget.charge(1 + terms.node(term).arguments.len() / 8);
            inner.extend(terms.node(term).arguments.iter().copied().filter(has_root));
            next += 1;
        }
        inner.sort_by_key(|&term| Reverse(term));
        let slot = |term: TermId| match (terms.as_variable(term), inner.get_index_of(&term)) {
            (Some(variable), _) => variable.index(),
            (None, position) => exits + position.map_or(0, |position| position + 1),
        };
        let actions: OrderedSet<usize> = rules.iter().map(|rule| rule.action.index()).collect();
        let share = |amount: Amount| amount / actions.len() as u64;
        let mut arrivals = vec![0; exits + 1 + inner.len()];
        for rule in rules.iter() {
            for &(body, chance) in &rule.outcomes {
                let discount = share(discounts[rule.action.index()]);
                arrivals[slot(body)] += times(discount, chances[chance.index()]);
            }
        }
        let reward = |&action: &usize| share(scatter(!(action as u64)) % (ONE / 10));
        let arguments = inner.iter().flat_map(|&term| &terms.node(term).arguments);
        Equation {
            reward: actions.iter().map(reward).sum(),
            arrivals,
            roots: inner.iter().filter_map(|&term| terms.root_head(term)).collect(),
            arguments: arguments.map(|&term| slot(term) as u32).collect(),
        }
    }

    /// Returns what is earned inside, and leaves the chances of the exits in the first slots.
    fn evaluate(&self, heads: &[Prospect], slots: &mut Vec<Amount>) -> Amount {
        slots.clone_from(&self.arrivals);
        let (mut earned, mut arguments) = (self.reward, self.arguments.iter());
        for (slot, root) in (slots.len() - self.roots.len()..).zip(&self.roots) {
            let (arrived, prospect) = (slots[slot], &heads[root.index()]);
            earned += times(arrived, prospect.inside);
            for (&exit, &argument) in prospect.exits.iter().zip(&mut arguments) {
                slots[argument as usize] += times(arrived, exit);
            }
        }
        earned
    }
}

/// From 0.7 to 0.9 for each action, but 0 for one that leaves a choice.
fn discounts(terms: &mut Terms) -> Vec<Amount> {
    let actions = 0..terms.problem.model().actions().count() as u64;
    let mut discounts: Vec<Amount> =
        actions.map(|action| ONE / 10 * 7 + scatter(action) % (ONE / 5)).collect();
    let mut latest: Vec<Option<HeadId>> = vec![None; discounts.len()];
    for head in terms.heads.ids() {
        for rule in terms.rules(head).iter() {
            if latest[rule.action.index()].replace(head) == Some(head) {
                discounts[rule.action.index()] = 0;
            }
        }
    }
    discounts
}

/// The table of a model also holds sums and rewards, which no rule has as a chance.
fn rounded(chance: &BigRational) -> Amount {
    ((chance.numer() << FRACTION_BITS) / chance.denom()).to_u64().unwrap_or(0)
}

fn times(a: Amount, b: Amount) -> Amount {
    ((u128::from(a) * u128::from(b)) >> FRACTION_BITS) as Amount
}
