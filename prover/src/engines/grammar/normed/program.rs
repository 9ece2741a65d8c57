//! A straight-line program: rules that stand for long words, and claims about them.

use super::super::words::Words;
use super::primes::Primes;
use crate::support::{Map, OrderedMap, OrderedSet, Set};
use crate::terms::length::Length;
use twinstack_certs::evidence::{Functor, HeadId, Pair};

/// A position in [`Program::rules`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RuleId(usize);

impl RuleId {
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Item {
    /// A positive power of a letter. Between two phases of compression, the exponent is 1.
    Power(Functor, Length),
    /// A rule, and a name that is known to equal its word.
    Rule(RuleId, Functor),
}

impl From<Functor> for Item {
    fn from(letter: Functor) -> Item {
        Item::Power(letter, Length::ONE)
    }
}

impl Item {
    pub fn letter(&self) -> Option<Functor> {
        if let Item::Power(letter, _) = self { Some(*letter) } else { None }
    }

    pub fn exponent(&self) -> Option<&Length> {
        if let Item::Power(_, exponent) = self { Some(exponent) } else { None }
    }
}

/// What a choice of pairs should shorten.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weighing {
    /// The words of the claims, written out. This bounds the number of phases.
    Words,
    /// The program. This bounds the cost of a phase.
    Rules,
}

#[derive(Default)]
pub struct Program {
    /// Words over letters and earlier rules. None is empty.
    pub rules: Vec<Vec<Item>>,
    /// Two words for each claim that is still open, known to equal its two sides.
    pub claims: Vec<[Vec<Item>; 2]>,
}

impl Program {
    /// The primes are the letters, and each composite symbol is a rule.
    pub fn new(words: &Words, primes: &Primes, claims: &OrderedSet<Pair>) -> Program {
        let mut program = Program::default();
        let mut rules: Map<HeadId, Item> = Map::default();
        let item = |rules: &Map<HeadId, Item>, head| {
            rules.get(&head).cloned().unwrap_or(Functor::Head(head).into())
        };
        for &head in &words.by_norm {
            if let Some(factors) = primes.factors(head) {
                let body = factors.iter().map(|&factor| item(&rules, factor)).collect();
                rules.insert(head, program.add(body, Functor::Head(head)));
            }
        }
        let items = |word| words.symbols(word).map(|head| item(&rules, head)).collect();
        program.claims = claims.iter().map(|&(left, right)| [items(left), items(right)]).collect();
        program
    }

    pub fn add(&mut self, body: Vec<Item>, name: Functor) -> Item {
        self.rules.push(body);
        Item::Rule(RuleId(self.rules.len() - 1), name)
    }

    /// Whether some claim is written out in letters, and its sides differ.
    pub fn has_false_claim(&self) -> bool {
        let is_written_out = |word: &[Item]| word.iter().all(|item| item.letter().is_some());
        let mut claims = self.claims.iter();
        claims.any(|[left, right]| is_written_out(left) && is_written_out(right) && left != right)
    }

    /// How often the claims use each rule, when they are written out.
    pub fn uses(&self) -> Vec<Length> {
        let mut uses = vec![Length::ZERO; self.rules.len()];
        let count = |uses: &mut [Length], word: &[Item], times: &Length| {
            for item in word {
                if let Item::Rule(rule, _) = item {
                    uses[rule.0] = &uses[rule.0] + times;
                }
            }
        };
        self.claims.iter().flatten().for_each(|word| count(&mut uses, word, &Length::ONE));
        for (rule, body) in self.rules.iter().enumerate().rev() {
            let times = uses[rule].clone();
            count(&mut uses, body, &times);
        }
        uses
    }

    /// A set of letters such that at least a quarter of all neighbouring different letters, by
    /// weight, are one in the set followed by one outside it. It is a greedy cut.
    pub fn first_letters(&self, weighing: Weighing) -> Set<Functor> {
        let pairs = self.neighbours(weighing);
        let mut edges: OrderedMap<Functor, Vec<(Functor, &Length)>> = OrderedMap::default();
        for (&(first, second), weight) in &pairs {
            edges.entry(first).or_default().push((second, weight));
            edges.entry(second).or_default().push((first, weight));
        }
        let mut sides: Map<Functor, bool> = Map::default();
        for (&letter, others) in &edges {
            let [towards_false, towards_true] = [false, true].map(|side| {
                total(
                    others.iter().filter(|(other, _)| sides.get(other) == Some(&side)).map(|e| e.1),
                )
            });
            sides.insert(letter, towards_false >= towards_true);
        }
        let [from_false, from_true] = [false, true].map(|side| {
            let crossing = pairs.iter().filter(|((a, b), _)| sides[a] == side && sides[b] != side);
            total(crossing.map(|(_, weight)| weight))
        });
        edges.into_keys().filter(|letter| sides[letter] == (from_true >= from_false)).collect()
    }

    /// The weight of each pair of different letters that are neighbours.
    fn neighbours(&self, weighing: Weighing) -> OrderedMap<(Functor, Functor), Length> {
        let ends_of = |ends: &[(Functor, Functor)], item: &Item| match *item {
            Item::Power(letter, _) => (letter, letter),
            Item::Rule(rule, _) => ends[rule.0],
        };
        let mut ends: Vec<(Functor, Functor)> = Vec::with_capacity(self.rules.len());
        for body in &self.rules {
            ends.push((ends_of(&ends, &body[0]).0, ends_of(&ends, &body[body.len() - 1]).1));
        }
        let rules = self.rules.iter().zip(self.uses()).filter(|(_, uses)| *uses != Length::ZERO);
        let claims = self.claims.iter().flatten().map(|word| (word, Length::ONE));
        let mut pairs: OrderedMap<(Functor, Functor), Length> = OrderedMap::default();
        for (word, uses) in rules.chain(claims) {
            let weight = if weighing == Weighing::Words { uses } else { Length::ONE };
            for items in word.windows(2) {
                let pair = (ends_of(&ends, &items[0]).1, ends_of(&ends, &items[1]).0);
                if pair.0 != pair.1 {
                    let sum = pairs.entry(pair).or_insert(Length::ZERO);
                    *sum = &*sum + &weight;
                }
            }
        }
        pairs
    }
}

fn total<'w>(weights: impl Iterator<Item = &'w Length>) -> Length {
    weights.fold(Length::ZERO, |sum, weight| &sum + weight)
}
