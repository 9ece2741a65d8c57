//! Derives equations between exponentially long words by Jeż's recompression.
//!
//! The words are given by rules, as a straight-line program over the primes. Each phase gives a
//! name to every block `a^k`, or to certain pairs `ab`, in the words that the rules stand for. To
//! that end it first moves the letters at the ends of a rule into the rules that use it. Equal
//! words stay equal and shrink by a constant factor, so they are soon spelt alike.

use super::equations::{Equations, Replacement};
use super::powers::Powers;
use super::primes::Primes;
use super::program::{Item, Program, Weighing};
use crate::run::Run;
use crate::support::{Map, OrderedSet, Set};
use crate::terms::length::Length;
use twinstack_certs::evidence::{Functor, Pair};

enum Phase {
    Blocks,
    /// Names each letter of this set together with a following one that is not in it.
    Pairs(Set<Functor>),
}

/// Derives the claims from the equations between symbols and their factors, if they follow.
pub fn prove(equations: &mut Equations, primes: &Primes, claims: &OrderedSet<Pair>) -> Run<bool> {
    let mut program = Program::new(equations.words, primes, claims);
    let mut compressor = Compressor { equations, powers: Powers::default() };
    for weighing in [Weighing::Words, Weighing::Rules].into_iter().cycle() {
        if program.claims.is_empty() || program.has_false_claim() {
            break;
        }
        program = compressor.run(&program, &Phase::Blocks)?;
        program = compressor.run(&program, &Phase::Pairs(program.first_letters(weighing)))?;
    }
    Ok(program.claims.is_empty())
}

struct Compressor<'c, 'e, 'a> {
    equations: &'c mut Equations<'e, 'a>,
    powers: Powers,
}

/// Parts of a word in a row, each with the word that takes its place.
type Changes = Vec<(Vec<Functor>, Vec<Functor>)>;

impl Compressor<'_, '_, '_> {
    fn run(&mut self, old: &Program, phase: &Phase) -> Run<Program> {
        let mut new = Program::default();
        let mut known: Map<Vec<Item>, Item> = Map::default();
        // For each old rule: the letters moved out in front, its new rule, and those behind.
        let mut images: Vec<Vec<Item>> = Vec::with_capacity(old.rules.len());
        for (body, uses) in old.rules.iter().zip(old.uses()) {
            if uses == Length::ZERO {
                images.push(Vec::new());
                continue;
            }
            let word = self.substitute(body, &images, phase)?;
            let (front, middle, back) = part_ends(&word, phase);
            let body = self.compress(middle, phase);
            let inner = (!body.is_empty()).then(|| {
                let item = known.entry(body).or_insert_with_key(|body| {
                    let spelling = self.spell(body);
                    new.add(body.clone(), self.equations.name(&spelling))
                });
                item.clone()
            });
            let parts = [(front, front), (middle, inner.as_slice()), (back, back)];
            let changes = parts.map(|(part, image)| (self.spell(part), self.spell(image)));
            self.rewrite(changes.into());
            images.push([front, inner.as_slice(), back].concat());
        }
        for claim in &old.claims {
            let mut sides: [Vec<Item>; 2] = Default::default();
            for (side, word) in sides.iter_mut().zip(claim) {
                let word = self.substitute(word, &images, phase)?;
                *side = self.compress(&word, phase);
            }
            if self.spell(&sides[0]) != self.spell(&sides[1]) {
                new.claims.push(sides);
            }
        }
        Ok(new)
    }

    /// Puts each rule's image in its place and, for blocks, joins the powers of one letter.
    fn substitute(&mut self, word: &[Item], images: &[Vec<Item>], phase: &Phase) -> Run<Vec<Item>> {
        self.equations.budget().tick(8 * word.len())?;
        let (mut expanded, mut changes) = (Vec::new(), Changes::new());
        for item in word.chunks(1) {
            let image = match item {
                [Item::Rule(rule, _)] => &images[rule.index()],
                _ => item,
            };
            changes.push((self.spell(item), self.spell(image)));
            expanded.extend_from_slice(image);
        }
        self.rewrite(changes);
        if let Phase::Pairs(_) = phase {
            return Ok(expanded);
        }
        let (mut joined, mut changes) = (Vec::new(), Changes::new());
        for block in expanded.chunk_by(|a, b| a.letter().is_some() && a.letter() == b.letter()) {
            let item = match block[0].letter() {
                Some(letter) => {
                    let counts: Vec<&Length> = block.iter().filter_map(Item::exponent).collect();
                    Item::Power(letter, self.powers.sum(self.equations, letter, &counts)?)
                }
                None => block[0].clone(),
            };
            changes.push((self.spell(block), vec![self.name(&item)]));
            joined.push(item);
        }
        self.rewrite(changes);
        Ok(joined)
    }

    /// Makes a letter of each block or pair.
    fn compress(&mut self, mut word: &[Item], phase: &Phase) -> Vec<Item> {
        let (mut compressed, mut changes) = (Vec::new(), Changes::new());
        while !word.is_empty() {
            let is_pair = match (phase, word) {
                (Phase::Pairs(firsts), [Item::Power(a, _), Item::Power(b, _), ..]) => {
                    firsts.contains(a) && !firsts.contains(b)
                }
                _ => false,
            };
            let part;
            (part, word) = word.split_at(1 + usize::from(is_pair));
            let spelling = self.spell(part);
            let name = self.equations.name(&spelling);
            compressed.push(if part[0].letter().is_some() { name.into() } else { part[0].clone() });
            changes.push((spelling, vec![name]));
        }
        self.rewrite(changes);
        compressed
    }

    fn name(&mut self, item: &Item) -> Functor {
        match item {
            Item::Power(letter, exponent) => self.powers.name(self.equations, *letter, exponent),
            Item::Rule(_, name) => *name,
        }
    }

    fn spell(&mut self, word: &[Item]) -> Vec<Functor> {
        word.iter().map(|item| self.name(item)).collect()
    }

    fn rewrite(&mut self, changes: Changes) {
        let parts: Vec<Replacement> = changes.iter().map(|(a, b)| (&a[..], &b[..])).collect();
        self.equations.rewrite(&parts);
    }
}

/// Parts from a word the letters at its ends that may join letters outside it.
fn part_ends<'w>(word: &'w [Item], phase: &Phase) -> (&'w [Item], &'w [Item], &'w [Item]) {
    let may_join = |item: Option<&Item>, as_first: bool| match (item.and_then(Item::letter), phase)
    {
        (None, _) => false,
        (Some(_), Phase::Blocks) => true,
        (Some(letter), Phase::Pairs(firsts)) => firsts.contains(&letter) == as_first,
    };
    let (front, rest) = word.split_at(usize::from(may_join(word.first(), false)));
    let (middle, back) = rest.split_at(rest.len() - usize::from(may_join(rest.last(), true)));
    (front, middle, back)
}
