//! The exact probabilities of sequences of actions, and the search for one that tells sides apart.

use crate::explain::game::at_least;
use crate::explain::game::play::most_telling;
use crate::explain::stage::Stage;
use crate::game::round::Move;
use crate::run::{Run, Stop};
use crate::support::{Map, Set, deep};
use crate::terms::Terms;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::BTreeMap;
use std::rc::Rc;
use twinstack_certs::ActionId;
use twinstack_certs::evidence::TermId;

/// No longer sequence is tried.
pub const LONGEST: u32 = 400;

/// Where a sequence leads, with the chance of getting there.
type Distribution = BTreeMap<TermId, BigRational>;

/// What a probability means where a side has several moves with one action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// There is no such choice on the way.
    Exactly,
    /// Every choice is made so that the sequence is as likely as it can be.
    AtMost,
    /// Every choice is made so that it is as unlikely as it can be.
    AtLeast,
}

pub struct Witness {
    pub word: Vec<ActionId>,
    pub chances: [BigRational; 2],
    pub bound: Bound,
}

/// How far a search came without a witness.
pub enum Searched {
    /// All sequences up to the length of this one.
    UpTo(Vec<ActionId>),
    Everything,
}

/// Both sides after a sequence.
#[derive(Clone, Default)]
pub struct Prefix {
    pub word: Vec<ActionId>,
    sides: [Distribution; 2],
    /// If so, each choice has counted in full, and only the terms mean something.
    pub has_choice: bool,
}

impl Prefix {
    pub fn chances(&self) -> [BigRational; 2] {
        self.sides.each_ref().map(|side| side.values().sum())
    }

    /// What the future depends on, as long as both sides have the same chance so far.
    fn outlook(&self) -> [Vec<(TermId, (BigInt, BigInt))>; 2] {
        let total: BigRational = self.sides[0].values().sum();
        self.sides
            .each_ref()
            .map(|side| side.iter().map(|(&to, p)| (to, (p / &total).into_raw())).collect())
    }
}

pub struct Sequences<'a> {
    terms: Terms<'a>,
    start: [TermId; 2],
    moves: Map<TermId, Rc<[Move<TermId>]>>,
}

impl<'a> Sequences<'a> {
    pub fn new(stage: &'a Stage) -> Option<Self> {
        let mut terms = stage.terms()?;
        let start = terms.question(stage.depth().min(LONGEST)).into();
        Some(Sequences { terms, start, moves: Map::default() })
    }

    pub fn start(&self) -> Prefix {
        let sides = self.start.map(|term| Distribution::from([(term, BigRational::one())]));
        Prefix { sides, ..Prefix::default() }
    }

    /// A search that comes to the part of the question that was cut off must stop.
    fn moves(&mut self, term: TermId) -> Run<Rc<[Move<TermId>]>> {
        if self.terms.as_variable(term).is_some() {
            return Err(Stop::Fuel);
        }
        Ok(Rc::clone(self.moves.entry(term).or_insert_with(|| self.terms.moves(term).into())))
    }

    /// Pays for a product and a sum with this number.
    fn pay(&self, number: &BigRational) -> Run<()> {
        let words = 1 + number.denom().bits() as usize / 64;
        self.terms.budget.tick(10 * words * words)
    }

    /// The prefix with each action after it, or with the `only` one.
    pub fn extensions(&mut self, prefix: &Prefix, only: Option<ActionId>) -> Run<Vec<Prefix>> {
        let table = self.terms.problem.model().probabilities();
        let mut longer: BTreeMap<ActionId, Prefix> = BTreeMap::new();
        for (side, distribution) in prefix.sides.iter().enumerate() {
            for (&term, chance) in distribution {
                let mut offered: Set<ActionId> = Set::default();
                for each in self.moves(term)?.iter().filter(|m| only.is_none_or(|a| a == m.action))
                {
                    let next = longer.entry(each.action).or_default();
                    next.has_choice |= prefix.has_choice || !offered.insert(each.action);
                    for &(to, weight) in &each.outcomes {
                        self.pay(chance)?;
                        let sum = next.sides[side].entry(to).or_default();
                        *sum = if prefix.has_choice {
                            One::one()
                        } else {
                            &*sum + chance * table.value(weight)
                        };
                    }
                }
            }
        }
        self.terms.budget.charge(longer.len() * (4 + prefix.word.len() / 16));
        let words = longer
            .into_iter()
            .map(|(action, next)| Prefix { word: [&prefix.word[..], &[action]].concat(), ..next });
        Ok(words.collect())
    }

    /// The greatest chance of a word from each side, or the least.
    fn extreme(&mut self, word: &[ActionId], bound: Bound) -> Run<[BigRational; 2]> {
        let known = &mut Map::default();
        let [left, right] = self.start.map(|term| self.chance(term, word, bound, known));
        Ok([left?, right?])
    }

    fn chance(
        &mut self,
        term: TermId,
        word: &[ActionId],
        bound: Bound,
        known: &mut Map<(TermId, usize), BigRational>,
    ) -> Run<BigRational> {
        let Some((&action, rest)) = word.split_first() else { return Ok(One::one()) };
        if let Some(chance) = known.get(&(term, word.len())) {
            return Ok(chance.clone());
        }
        let table = self.terms.problem.model().probabilities();
        let mut best: Option<BigRational> = None;
        for each in self.moves(term)?.iter().filter(|each| each.action == action) {
            let mut sum = BigRational::zero();
            for &(next, weight) in &each.outcomes {
                let chance = deep(|| self.chance(next, rest, bound, known))?;
                self.pay(&chance)?;
                sum += chance * table.value(weight);
            }
            best =
                best.filter(|best| at_least(best, &sum) == (bound == Bound::AtMost)).or(Some(sum));
        }
        Ok(known.entry((term, word.len())).or_insert(best.unwrap_or_default()).clone())
    }

    fn witness(&mut self, prefix: &Prefix) -> Run<Option<Witness>> {
        let bounds = if prefix.has_choice {
            &[Bound::AtMost, Bound::AtLeast][..]
        } else {
            &[Bound::Exactly]
        };
        for &bound in bounds {
            let chances = if prefix.has_choice {
                self.extreme(&prefix.word, bound)?
            } else {
                prefix.chances()
            };
            if !(&chances[0] - &chances[1]).is_zero() {
                return Ok(Some(Witness { word: prefix.word.clone(), chances, bound }));
            }
        }
        Ok(None)
    }

    /// The most telling of the shortest witnesses. `searched` keeps up with the search.
    pub fn shortest(&mut self, searched: &mut Searched) -> Run<Option<Witness>> {
        let (mut level, mut seen) = (vec![self.start()], Set::default());
        for _ in 0..LONGEST {
            let (mut next_level, mut found): (Vec<Prefix>, Vec<Witness>) = Default::default();
            let extend = |prefix: &Prefix| -> Run<()> {
                for longer in self.extensions(prefix, None)? {
                    match self.witness(&longer)? {
                        Some(witness) => found.push(witness),
                        None if longer.has_choice => next_level.push(longer),
                        None if longer.sides[0] == longer.sides[1] => {}
                        None => next_level.extend(seen.insert(longer.outlook()).then_some(longer)),
                    }
                }
                Ok(())
            };
            let finished = level.iter().try_for_each(extend);
            let found = found.into_iter().map(|each| ((each.word, each.bound), each.chances));
            if let Some(((word, bound), chances)) = most_telling(found) {
                return Ok(Some(Witness { word, chances, bound }));
            }
            finished?;
            let Some(first) = next_level.first() else {
                *searched = Searched::Everything;
                break;
            };
            (*searched, level) = (Searched::UpTo(first.word.clone()), next_level);
        }
        Ok(None)
    }

    /// A witness that begins like `word`. Only those from `from` actions on are looked at.
    pub fn along(&mut self, word: &[ActionId], from: usize) -> Run<Option<Witness>> {
        let mut prefix = self.start();
        for (length, &action) in word.iter().enumerate().take(LONGEST as usize) {
            let mut longer = self.extensions(&prefix, (length < from).then_some(action))?;
            for each in longer.iter().filter(|_| length >= from) {
                if let Some(witness) = self.witness(each)? {
                    return Ok(Some(witness));
                }
            }
            let Some(next) = longer.iter().position(|each| each.word[length] == action) else {
                break;
            };
            prefix = longer.swap_remove(next);
        }
        Ok(None)
    }

    /// Whether chance alone decides the next action: no configuration has two moves.
    pub fn is_generative(&mut self, prefix: &Prefix) -> Run<bool> {
        for &term in prefix.sides.iter().flat_map(Distribution::keys) {
            if self.moves(term)?.len() > 1 {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
