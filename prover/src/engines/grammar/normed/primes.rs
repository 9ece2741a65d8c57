//! The prime factors of the normed symbols, by the refinement of Czerwiński and Lasota.
//!
//! At stage 0, words of one norm are equal. At each later stage, two words are equal if they offer
//! the same moves: outcomes of lower norm are compared at that stage, the others at the stage
//! before. Each stage is a congruence with unique factorisation, and has more primes than the last.
//!
//! Closed outcomes are equal only with the very same end. So equal words are always bisimilar,
//! and the converse holds for *pure* words, which reach no closed one.

use super::super::words::Words;
use super::fingerprint::{Fingerprint, Modulus};
use crate::game::round::{Move, Weights};
use crate::run::Run;
use crate::support::Map;
use crate::terms::DEAD;
use crate::terms::length::Length;
use twinstack_certs::evidence::{HeadId, Pair, TermId};
use twinstack_certs::{ActionId, Id};

/// What a stage sees of an outcome.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum OutcomeClass {
    /// Its norm is lower, and this is its fingerprint at that stage.
    Lower(Fingerprint),
    /// Its fingerprint at the stage before.
    Other(Fingerprint),
    /// The same, and the end that hides whatever was below.
    Closed(Fingerprint, TermId),
}

pub struct Primes {
    pub(super) modulus: Modulus,
    is_pure: Vec<bool>,
    /// For each stage, the fingerprint of each normed head's prime factors.
    stages: Vec<Vec<Fingerprint>>,
    /// For a composite head, a word of earlier symbols. While refining, it starts with a prime.
    factors: Vec<Vec<HeadId>>,
}

/// What the first prime factor of a symbol has in common with it: the first factor at the stage
/// before, the action of a move down, and the first factor after that move, if any remains.
type PrimeKey = (HeadId, ActionId, Option<HeadId>);

/// The primes that a stage has found so far.
#[derive(Default)]
struct Found {
    by_likeness: Map<PrimeKey, Vec<HeadId>>,
    offers: Map<HeadId, Vec<Move<OutcomeClass>>>,
}

impl Primes {
    pub fn new(words: &mut Words, weights: &mut Weights, modulus: Modulus) -> Run<Primes> {
        let (is_pure, symbols) = (pure_heads(words)?, words.by_norm.clone());
        let stages = vec![vec![Fingerprint::EMPTY; is_pure.len()]];
        let factors = vec![Vec::new(); is_pure.len()];
        let mut primes = Primes { modulus, is_pure, stages, factors };
        if let Some((&unit, others)) = symbols.split_first() {
            primes.stages[0][unit.index()] = modulus.letter(unit);
            for &head in others {
                primes.set_factors(head, [&[unit], &words[head].descent[..]].concat());
            }
        }
        while primes.refine(words, weights, &symbols)? {}
        primes.shorten_factors(&symbols);
        Ok(primes)
    }

    fn set_factors(&mut self, head: HeadId, factors: Vec<HeadId>) {
        let stage = self.last_stage();
        self.stages[stage][head.index()] = match factors.is_empty() {
            true => self.modulus.letter(head),
            false => self.print(stage, factors.iter().copied()),
        };
        self.factors[head.index()] = factors;
    }

    /// Adds a stage, and says whether it has a new prime.
    fn refine(
        &mut self,
        words: &mut Words,
        weights: &mut Weights,
        symbols: &[HeadId],
    ) -> Run<bool> {
        let stage = self.stages.len();
        self.stages.push(self.stages[stage - 1].clone());
        let (mut found, mut has_new_prime) = (Found::default(), false);
        for &head in symbols {
            let (rules, whole) = (words.terms.rules(head), words.push(head, words.empty));
            words.terms.budget.tick(4 + 4 * rules.len())?;
            let classes =
                rules.iter().map(|rule| rule.map(|&body| self.class(words, stage, whole, body)));
            let offers = weights.offers(classes)?;
            if let Some(factors) = self.factorise(words, weights, &found, head, &offers)? {
                self.set_factors(head, factors);
                continue;
            }
            let old_first = self.first_factor(head);
            has_new_prime |= old_first != head;
            self.set_factors(head, Vec::new());
            found.offers.insert(head, offers);
            for rule in rules.iter() {
                for &body in rule.states() {
                    if let OutcomeClass::Lower(_) = self.class(words, stage, whole, body) {
                        let next = words.pop(body).map(|(next, _)| self.first_factor(next));
                        let alike =
                            found.by_likeness.entry((old_first, rule.action, next)).or_default();
                        if alike.last() != Some(&head) {
                            alike.push(head);
                        }
                    }
                }
            }
        }
        Ok(has_new_prime)
    }

    /// A prime and what remains of the head after it, if together they offer what the head does.
    fn factorise(
        &self,
        words: &mut Words,
        weights: &mut Weights,
        found: &Found,
        head: HeadId,
        offers: &[Move<OutcomeClass>],
    ) -> Run<Option<Vec<HeadId>>> {
        let (stage, old_first) = (self.last_stage(), self.first_factor(head));
        let action = words.terms.rules(head)[words[head].way_down.0].action;
        let next = words[head].descent.first().map(|&next| self.first_factor(next));
        let likenesses =
            next.into_iter().map(Some).chain([None]).map(|next| (old_first, action, next));
        for &prime in likenesses.filter_map(|likeness| found.by_likeness.get(&likeness)).flatten() {
            let rest = match prime == old_first {
                true => self.factors[head.index()][1..].to_vec(),
                false => words.descend(head, words[prime].norm.clone()),
            };
            words.terms.budget.tick(2 + 2 * offers.len() + rest.len() / 4)?;
            let [old, new] = [stage - 1, stage].map(|at| self.print(at, rest.iter().copied()));
            let before_rest = |class: &OutcomeClass| match *class {
                OutcomeClass::Lower(print) => OutcomeClass::Lower(self.modulus.join(print, new)),
                OutcomeClass::Other(print) => OutcomeClass::Other(self.modulus.join(print, old)),
                closed => closed,
            };
            let moves = found.offers[&prime].iter().map(|each| each.map(before_rest));
            if weights.offers(moves)? == offers {
                return Ok(Some([&[prime], &rest[..]].concat()));
            }
        }
        Ok(None)
    }

    /// Puts an earlier symbol for as many first factors as possible. Proofs grow with this word.
    fn shorten_factors(&mut self, symbols: &[HeadId]) {
        let prints = &self.stages[self.stages.len() - 1];
        let mut earlier: Map<Fingerprint, HeadId> = Map::default();
        for &head in symbols {
            let factors = &mut self.factors[head.index()];
            let (mut prefix, mut longest) = (Fingerprint::EMPTY, None);
            for (position, factor) in factors.iter().enumerate() {
                prefix = self.modulus.join(prefix, prints[factor.index()]);
                longest = earlier.get(&prefix).map(|&symbol| (position, symbol)).or(longest);
            }
            if let Some((position, symbol)) = longest {
                factors.splice(..=position, [symbol]);
            }
            earlier.entry(prints[head.index()]).or_insert(head);
        }
    }

    fn first_factor(&self, head: HeadId) -> HeadId {
        self.factors(head).map_or(head, |factors| factors[0])
    }

    /// A word of symbols before this one that is bisimilar to it, unless it is prime.
    pub fn factors(&self, head: HeadId) -> Option<&[HeadId]> {
        Some(self.factors[head.index()].as_slice()).filter(|factors| !factors.is_empty())
    }

    pub fn last_stage(&self) -> usize {
        self.stages.len() - 1
    }

    pub fn print(&self, stage: usize, symbols: impl IntoIterator<Item = HeadId>) -> Fingerprint {
        let prints = symbols.into_iter().map(|head| self.stages[stage][head.index()]);
        prints
            .reduce(|first, second| self.modulus.join(first, second))
            .unwrap_or(Fingerprint::EMPTY)
    }

    /// The class, at a positive stage, of an outcome of a word.
    pub fn class(
        &self,
        words: &mut Words,
        stage: usize,
        word: TermId,
        outcome: TermId,
    ) -> OutcomeClass {
        let (norm, end): (Length, TermId) = (words.size(word).clone(), words.end(outcome));
        if end != words.end(word) {
            OutcomeClass::Closed(self.print(stage - 1, words.symbols(outcome)), end)
        } else if *words.size(outcome) < norm {
            OutcomeClass::Lower(self.print(stage, words.symbols(outcome)))
        } else {
            OutcomeClass::Other(self.print(stage - 1, words.symbols(outcome)))
        }
    }

    pub fn agree_at(&self, words: &Words, stage: usize, (left, right): Pair) -> bool {
        self.print(stage, words.symbols(left)) == self.print(stage, words.symbols(right))
    }

    /// Whether two words are bisimilar, if their factors tell.
    pub fn agree(&self, words: &mut Words, (left, right): Pair) -> Option<bool> {
        let end = words.end(left);
        if end != words.end(right) || (end != DEAD && end != words.empty) {
            return None;
        }
        let is_pure = |word| words.symbols(word).all(|head| self.is_pure[head.index()]);
        let agree = self.agree_at(words, self.last_stage(), (left, right));
        (agree || (is_pure(left) && is_pure(right))).then_some(agree)
    }
}

fn pure_heads(words: &mut Words) -> Run<Vec<bool>> {
    let mut pushers: Vec<Vec<HeadId>> = vec![Vec::new(); words.terms.heads.list.len()];
    let mut impure: Vec<HeadId> = Vec::new();
    for head in words.terms.heads.ids() {
        for &body in words.terms.rules(head).iter().flat_map(Move::states) {
            words.terms.budget.tick(1)?;
            words.symbols(body).for_each(|pushed| pushers[pushed.index()].push(head));
            if !words.is_open(body) {
                impure.push(head);
            }
        }
    }
    let mut is_pure = vec![true; pushers.len()];
    while let Some(head) = impure.pop() {
        is_pure[head.index()] = false;
        impure.append(&mut pushers[head.index()]);
    }
    Ok(is_pure)
}
