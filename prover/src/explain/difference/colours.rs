//! Colours for a model's names and heads, which are equal where the rules have the same form.
//!
//! A distribution's colour is a sum modulo a prime, so splitting an outcome in two does not change
//! it, and the least change of a weight does.

use crate::explain::source::RuleRef;
use crate::support::{Map, id};
use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use twinstack_certs::{Configuration, Id, Kind, Model, Names, Rule, StateId, SymbolId, Target};

const PRIME: u64 = (1 << 61) - 1;

pub type HeadKey = (StateId, SymbolId);
pub type Colour = u64;

pub fn head_of(rule: RuleRef) -> HeadKey {
    (rule.state, rule.symbol)
}

/// The rules of each head.
pub fn heads(model: &Model) -> impl Iterator<Item = (HeadKey, &[Rule])> {
    let heads = model.rules().chunk_by(|a, b| (a.state, a.symbol) == (b.state, b.symbol));
    heads.map(|rules| ((rules[0].state, rules[0].symbol), rules))
}

pub fn mix(first: Colour, second: Colour) -> Colour {
    let sum = (first.rotate_left(23) ^ second).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (sum ^ sum >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) ^ first >> 7
}

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn inverse(value: u64) -> u64 {
    let bits = (0..61).rev().map(|bit| (PRIME - 2) >> bit & 1 == 1);
    bits.fold(1, |power, is_set| times(times(power, power), if is_set { value } else { 1 }))
}

fn of_set(colours: &mut Vec<Colour>) -> Colour {
    colours.sort_unstable();
    colours.dedup();
    colours.iter().fold(0, |all, &each| mix(all, each))
}

fn by_name<I: Id>(names: &Names<I>) -> Vec<Colour> {
    let name = |index| names.get(id(index)).map(|entry| entry.1).unwrap_or_default();
    (0..names.count())
        .map(|index| name(index).bytes().fold(0, |all, byte| mix(all, byte.into())))
        .collect()
}

#[derive(Clone)]
pub struct Colouring<'a> {
    model: &'a Model,
    weights: Vec<u64>,
    actions: Vec<Colour>,
    states: Vec<Colour>,
    symbols: Vec<Colour>,
    /// The colour that the last refinement gave to each head with rules.
    heads: Map<HeadKey, Colour>,
}

impl<'a> Colouring<'a> {
    /// All states look alike, and so do all symbols.
    pub fn blank(model: &'a Model) -> Self {
        let residue = |number: &BigInt| (number % PRIME).to_u64().unwrap_or_default();
        let weights = model.probabilities().values().iter();
        Colouring {
            model,
            weights: weights
                .map(|p| times(residue(p.numer()), inverse(residue(p.denom()))))
                .collect(),
            actions: by_name(model.actions()),
            states: vec![0; model.states().count()],
            symbols: vec![0; model.symbols().count()],
            heads: Map::default(),
        }
    }

    /// Equal names look alike, whichever file they are in.
    pub fn by_names(model: &'a Model) -> Self {
        let (states, symbols) = (by_name(model.states()), by_name(model.symbols()));
        Colouring { states, symbols, ..Colouring::blank(model) }
    }

    pub fn word(&self, state: StateId, word: &[SymbolId]) -> Colour {
        let top = word.first().and_then(|&top| self.heads.get(&(state, top)));
        let top = mix(self.states[state.index()], top.copied().unwrap_or_default());
        word.iter().fold(top, |above, symbol| mix(above, self.symbols[symbol.index()]))
    }

    /// The colour of its top, and its stack as powers of colours.
    pub fn configuration(&self, of: &Configuration) -> (Colour, Vec<(Colour, BigUint)>) {
        let colour = |power: &(SymbolId, BigUint)| self.symbols[power.0.index()];
        let runs = of.stack.chunk_by(|a, b| colour(a) == colour(b));
        let runs = runs.map(|run| (colour(&run[0]), run.iter().map(|power| &power.1).sum()));
        (self.word(of.state, &of.symbols().take(1).collect::<Vec<_>>()), runs.collect())
    }

    pub fn target(&self, target: &Target) -> Colour {
        self.word(target.state, self.model.word(target.word))
    }

    pub fn rule(&self, rule: &Rule) -> Colour {
        let terms = self.model.targets(rule).iter();
        let terms = terms.map(|to| times(self.weights[to.probability.index()], self.target(to)));
        mix(self.actions[rule.action.index()], terms.fold(0, |sum, term| (sum + term) % PRIME))
    }

    pub fn rules(&self, rules: &[Rule]) -> Colour {
        of_set(&mut rules.iter().map(|rule| self.rule(rule)).collect())
    }

    pub fn head(&self, head: HeadKey) -> Option<Colour> {
        self.heads.get(&head).copied()
    }

    /// Looks one rule further. With `edit`, the first head counts as having the second's rules.
    pub fn refine(&mut self, edit: Option<[HeadKey; 2]>) {
        let mut heads: Map<HeadKey, Colour> =
            heads(self.model).map(|(head, rules)| (head, self.rules(rules))).collect();
        if let Some([edited, model]) = edit {
            heads.insert(edited, heads[&model]);
        }
        let mut states: Vec<Vec<Colour>> = vec![Vec::new(); self.states.len()];
        let mut symbols: Vec<Vec<Colour>> = vec![Vec::new(); self.symbols.len()];
        for (&(state, symbol), &colour) in &heads {
            states[state.index()].push(mix(self.symbols[symbol.index()], colour));
            symbols[symbol.index()].push(mix(self.states[state.index()], colour));
        }
        // The one state of a grammar and the one symbol of a finite system tell nothing apart.
        if self.model.parts().iter().any(|part| part.kind != Kind::Bpa) {
            self.states = states.iter_mut().map(of_set).collect();
        }
        if !self.model.is_finite() {
            self.symbols = symbols.iter_mut().map(of_set).collect();
        }
        self.heads = heads;
    }
}
