//! Spells terms as the stacks that they stand for, in a bounded number of characters.
//!
//! `p X Y[q: $0, r: $1]` is `p X Y` above a stack that behaves as `$0` if it is reached in state
//! `q`, and as `$1` in state `r`. A term may unfold exponentially, so a large one is left as `@n`.

use super::naming::Naming;
use crate::terms::Terms;
use std::collections::{BTreeMap, BTreeSet};
use twinstack_certs::evidence::{Functor, Head, Term, TermId};
use twinstack_certs::{Id, Kind, StateId, SymbolId};

const MOST_SYMBOLS: usize = 64;
const MOST_POWERS: usize = 12;
/// An argument with more nodes, when unfolded, is named.
const LARGEST_INLINE: usize = 10;

/// The terms that one stack is, for each state in which it may come to the top.
type Layer = BTreeMap<StateId, TermId>;

/// A certificate's list of terms, which may be malformed, or the prover's store.
pub trait TermSource {
    fn parts(&self, term: TermId) -> Option<(Functor, &[TermId])>;
}

impl TermSource for Vec<Term> {
    fn parts(&self, term: TermId) -> Option<(Functor, &[TermId])> {
        self.get(term.index()).map(|node| (node.functor, node.arguments.as_slice()))
    }
}

impl TermSource for Terms<'_> {
    fn parts(&self, term: TermId) -> Option<(Functor, &[TermId])> {
        Some((self.node(term).functor, &self.node(term).arguments))
    }
}

pub struct Speller<'a> {
    naming: Naming<'a>,
    heads: &'a [Head],
    terms: &'a dyn TermSource,
    /// The terms that were left as `@n`. Without this list they are left as `…`.
    pub named: Option<BTreeSet<TermId>>,
}

impl<'a> Speller<'a> {
    pub fn new(naming: Naming<'a>, heads: &'a [Head], terms: &'a dyn TermSource) -> Self {
        Speller { naming, heads, terms, named: None }
    }

    pub fn head(&self, term: TermId) -> Option<&'a Head> {
        match self.node(term)?.0 {
            Functor::Head(head) => self.heads.get(head.index()),
            _ => None,
        }
    }

    pub fn spell(&mut self, term: TermId) -> String {
        let parts = self.naming.model.parts();
        match (self.node(term), self.head(term)) {
            (_, Some(head)) => self.stack(head.state, term),
            (Some((Functor::Variable(variable), _)), _) => {
                format!("${}", variable.0)
            }
            (Some((Functor::Defined(definition), arguments)), _) => {
                let arguments = arguments.iter().map(|&argument| self.argument(argument));
                format!("&{}({})", definition.0, arguments.collect::<Vec<_>>().join(", "))
            }
            (Some(_), _) if parts.iter().all(|part| part.kind == Kind::Bpa) => "eps".to_owned(),
            (Some(_), _) => "⊥".to_owned(),
            (None, _) => format!("?{}", term.0),
        }
    }

    /// A malformed entry is left out, so that no cycle is followed.
    fn node(&self, term: TermId) -> Option<(Functor, &'a [TermId])> {
        let (functor, arguments) = self.terms.parts(term)?;
        let fits = match functor {
            Functor::Head(head) => self.heads.get(head.index())?.exits.len() == arguments.len(),
            _ => true,
        };
        (fits && arguments.iter().all(|&argument| argument < term)).then_some((functor, arguments))
    }

    fn is_dead(&self, term: TermId) -> bool {
        self.node(term).is_some_and(|node| node.0 == Functor::Dead)
    }

    fn stack(&mut self, state: StateId, term: TermId) -> String {
        let mut layer = Layer::from([(state, term)]);
        let mut word: Vec<SymbolId> = Vec::new();
        while word.len() < MOST_SYMBOLS
            && word.chunk_by(|a, b| a == b).count() < MOST_POWERS
            && let Some((symbol, below)) = self.pop(&layer)
        {
            word.push(symbol);
            layer = below;
        }
        let top = self.naming.word(state, &word);
        if word.is_empty() {
            return format!("?{}", term.0);
        }
        if layer.values().all(|&term| self.is_dead(term)) {
            return top;
        }
        if self.naming.kind(state) == Kind::Bpa {
            return layer.values().fold(top, |top, &term| format!("{top} {}", self.argument(term)));
        }
        let exits = layer
            .into_iter()
            .map(|(exit, term)| format!("{}: {}", self.naming.state(exit), self.argument(term)));
        format!("{top}[{}]", exits.collect::<Vec<_>>().join(", "))
    }

    /// The top symbol and the layer below it, if the terms are indeed those of one stack.
    fn pop(&self, layer: &Layer) -> Option<(SymbolId, Layer)> {
        let symbol = layer.values().find_map(|&term| self.head(term))?.symbol;
        let mut below = Layer::new();
        for (&state, &term) in layer {
            if self.is_dead(term) && self.naming.model.rules_of(state, symbol).is_empty() {
                continue;
            }
            let head =
                self.head(term).filter(|head| (head.state, head.symbol) == (state, symbol))?;
            for (&exit, &argument) in head.exits.iter().zip(self.node(term)?.1) {
                if *below.entry(exit).or_insert(argument) != argument {
                    return None;
                }
            }
        }
        Some((symbol, below))
    }

    fn argument(&mut self, term: TermId) -> String {
        let mut pending = vec![term];
        for _ in 0..LARGEST_INLINE {
            let node = pending.pop().and_then(|next| self.node(next));
            pending.extend(node.iter().flat_map(|node| node.1.iter().take(LARGEST_INLINE)));
        }
        if pending.is_empty() {
            return self.spell(term);
        }
        let Some(named) = &mut self.named else {
            return "…".to_owned();
        };
        named.insert(term);
        format!("@{}", term.0)
    }
}
