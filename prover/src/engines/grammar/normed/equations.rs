//! Derives equations between open words whose letters are heads or names for longer words.

use super::super::words::Words;
use crate::run::Budget;
use crate::support::{Map, Set, id};
use crate::terms::Terms;
use smallvec::smallvec;
use twinstack_certs::evidence::{Definition, Derivation, Functor, Pair, TermId};

/// A part of a word, and an equal word to put in its place.
pub type Replacement<'w> = (&'w [Functor], &'w [Functor]);

pub struct Equations<'e, 'a> {
    pub words: &'e mut Words<'a>,
    pub steps: Vec<Derivation>,
    names: Map<TermId, Functor>,
    derived: Set<Pair>,
}

impl<'e, 'a> Equations<'e, 'a> {
    pub fn new(words: &'e mut Words<'a>) -> Self {
        Equations { words, steps: Vec::new(), names: Map::default(), derived: Set::default() }
    }

    pub fn budget(&self) -> &'a Budget {
        self.words.terms.budget
    }

    /// The one letter that is known to equal a word, which is not empty.
    pub fn name(&mut self, word: &[Functor]) -> Functor {
        if let &[letter] = word {
            return letter;
        }
        let body = prepend(&mut self.words.terms, word, self.words.empty);
        let definitions = &mut self.words.terms.definitions;
        *self.names.entry(body).or_insert_with(|| {
            definitions.push(Definition { arity: 1, body });
            Functor::Defined(id(definitions.len() - 1))
        })
    }

    /// Derives that all the parts in a row equal all their replacements in a row.
    pub fn rewrite(&mut self, replacements: &[Replacement]) {
        let (empty, terms) = (self.words.empty, &mut self.words.terms);
        let mut tails = (empty, empty);
        for run in replacements.chunk_by(|a, b| a.0 == a.1 && b.0 == b.1).rev() {
            let mut over = |(mut old, mut new): Pair| {
                for (part, replacement) in run.iter().rev() {
                    (old, new) = (prepend(terms, part, old), prepend(terms, replacement, new));
                }
                (old, new)
            };
            let whole = over(tails);
            let is_known = whole.0 == whole.1 || whole == tails || tails == (empty, empty);
            if !is_known && self.derived.insert(whole) {
                let equation = over((empty, empty));
                self.steps.push(Derivation { equation, bindings: vec![tails] });
            }
            tails = whole;
        }
    }
}

fn prepend(terms: &mut Terms, word: &[Functor], tail: TermId) -> TermId {
    word.iter().rev().fold(tail, |tail, &letter| terms.make(letter, smallvec![tail]))
}
