//! Values for variables, put into many terms that share their parts.

use crate::support::{Map, deep};
use crate::terms::{Node, Terms};
use twinstack_certs::Id;
use twinstack_certs::evidence::{Pair, TermId};

/// It remembers the image of every subterm.
#[derive(Default)]
pub struct Substitution {
    values: Vec<TermId>,
    images: Map<TermId, TermId>,
}

impl Substitution {
    /// Every variable that it meets must have a value.
    pub fn new(values: Vec<TermId>) -> Self {
        Substitution { values, images: Map::default() }
    }

    pub fn term(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        if terms.span(term) == 0 {
            return term;
        }
        if let Some(variable) = terms.as_variable(term) {
            return self.values[variable.index()];
        }
        if let Some(&image) = self.images.get(&term) {
            return image;
        }
        let Node { functor, mut arguments } = terms.node(term).clone();
        deep(|| arguments.iter_mut().for_each(|argument| *argument = self.term(terms, *argument)));
        let image = terms.make(functor, arguments);
        self.images.insert(term, image);
        image
    }

    pub fn pair(&mut self, terms: &mut Terms, (left, right): Pair) -> Pair {
        (self.term(terms, left), self.term(terms, right))
    }

    pub fn all(&mut self, terms: &mut Terms, list: &[TermId]) -> Vec<TermId> {
        terms.budget.charge(list.len() / 8);
        list.iter().map(|&term| self.term(terms, term)).collect()
    }
}
