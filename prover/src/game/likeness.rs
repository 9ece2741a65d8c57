//! Colours for states and symbols that are plainly alike.
//!
//! They tell the players what to try first, and nothing else: a wrong colour only costs time.

use crate::game::round::{Move, Weights};
use crate::run::tuning::terms::MOST_COLOUR_ROUNDS;
use crate::run::{Budget, Run};
use crate::support::{Map, Set};
use std::hash::{Hash, Hasher};
use twinstack_certs::evidence::Head;
use twinstack_certs::{Id, Model, Rule, StateId, SymbolId, Target};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Colour(u64);

/// The colours of an outcome, finest first: by its names, by their outlines, and by its top alone.
pub type Hint = [Colour; 3];

/// A colour for each state and each symbol.
struct Palette {
    states: Vec<Colour>,
    symbols: Vec<Colour>,
}

impl Palette {
    /// Colours each name by the set of colours that it is given by the heads in which it stands.
    fn new(model: &Model, heads: impl Iterator<Item = (HeadKey, [Colour; 2])>) -> Palette {
        let mut states: Vec<Vec<Colour>> = vec![Vec::new(); model.states().count()];
        let mut symbols: Vec<Vec<Colour>> = vec![Vec::new(); model.symbols().count()];
        for ((state, symbol), [for_state, for_symbol]) in heads {
            states[state.index()].push(for_state);
            symbols[symbol.index()].push(for_symbol);
        }
        let of_set = |mut colours: Vec<Colour>| {
            colours.sort_unstable();
            colours.dedup();
            colour(&colours)
        };
        let [states, symbols] =
            [states, symbols].map(|sets| sets.into_iter().map(of_set).collect());
        Palette { states, symbols }
    }

    fn of(&self, model: &Model, target: &Target) -> Colour {
        let symbols = model.word(target.word).iter().map(|symbol| self.symbols[symbol.index()]);
        symbols.fold(self.states[target.state.index()], |a, b| colour(&(a, b)))
    }
}

type HeadKey = (StateId, SymbolId);

pub struct Likeness {
    /// Two states are alike if they do alike things with alike symbols, and the other way round.
    names: Palette,
    /// How a head behaves until its symbol is popped, with each call taken as never returning:
    /// its colour after each round.
    tops: Map<HeadKey, Vec<Colour>>,
    /// Names by those colours alone. One changed rule spreads less far through these.
    outlines: Palette,
}

impl Likeness {
    pub fn new(model: &Model, budget: &Budget) -> Run<Likeness> {
        let weights = &mut Weights::new(model);
        let blank = || Palette::new(model, std::iter::empty());
        let mut likeness = Likeness { names: blank(), tops: Map::default(), outlines: blank() };
        let mut colour_count = 0;
        for _ in 0..MOST_COLOUR_ROUNDS {
            likeness.refine(model, weights, budget)?;
            let names = likeness.names.states.iter().chain(&likeness.names.symbols);
            let colours: Set<&Colour> =
                names.chain(likeness.tops.values().flat_map(|all| all.last())).collect();
            if std::mem::replace(&mut colour_count, colours.len()) >= colours.len() {
                break;
            }
        }
        let tops = likeness.tops.iter().map(|(&head, all)| (head, [all[all.len() - 1]; 2]));
        likeness.outlines = Palette::new(model, tops);
        Ok(likeness)
    }

    /// A rule with each outcome replaced by its colours.
    pub fn hints(&self, model: &Model, rule: &Rule) -> Move<Hint> {
        coloured(model, rule, |target| {
            let top = self.top_colour(model, target, <[Colour]>::last);
            [self.names.of(model, target), colour(&(top, self.outlines.of(model, target))), top]
        })
    }

    /// The rules of two heads over the colours of the last round in which the heads were alike,
    /// if a round told them apart. In a pvPDA, Attacker wins by following these colours down.
    pub fn parting(&self, model: &Model, heads: [&Head; 2]) -> Option<[Vec<Move<Colour>>; 2]> {
        let [left, right] = heads.map(|head| &self.tops[&(head.state, head.symbol)]);
        let alike_for = left.iter().zip(right).position(|(a, b)| a != b)?;
        let before =
            |target: &Target| self.top_colour(model, target, |all| all[..alike_for].last());
        Some(heads.map(|head| {
            let rules = model.rules_of(head.state, head.symbol);
            rules.iter().map(|rule| coloured(model, rule, before)).collect()
        }))
    }

    fn top_colour(
        &self,
        model: &Model,
        target: &Target,
        round: impl Fn(&[Colour]) -> Option<&Colour>,
    ) -> Colour {
        let top = model.word(target.word).first();
        colour(
            &top.map(|&symbol| self.tops.get(&(target.state, symbol)).and_then(|all| round(all))),
        )
    }

    fn refine(&mut self, model: &Model, weights: &mut Weights, budget: &Budget) -> Run<()> {
        let (mut names, mut tops) = (Vec::new(), Vec::new());
        for rules in model.rules().chunk_by(|a, b| (a.state, a.symbol) == (b.state, b.symbol)) {
            let (state, symbol) = (rules[0].state, rules[0].symbol);
            budget.tick(rules.iter().map(|rule| 1 + model.targets(rule).len()).sum())?;
            let mut behaviour = |paint: &dyn Fn(&Target) -> Colour| -> Run<Colour> {
                Ok(colour(&weights.offers(rules.iter().map(|rule| coloured(model, rule, paint)))?))
            };
            let whole = behaviour(&|target| self.names.of(model, target))?;
            let partners = [self.names.symbols[symbol.index()], self.names.states[state.index()]];
            names.push(((state, symbol), partners.map(|partner| colour(&(partner, whole)))));
            let top = behaviour(&|target| self.top_colour(model, target, <[Colour]>::last))?;
            tops.push(((state, symbol), top));
        }
        self.names = Palette::new(model, names.into_iter());
        tops.into_iter().for_each(|(head, colour)| self.tops.entry(head).or_default().push(colour));
        Ok(())
    }
}

fn coloured<C>(model: &Model, rule: &Rule, paint: impl Fn(&Target) -> C) -> Move<C> {
    let outcomes = model.targets(rule).iter().map(|target| (paint(target), target.probability));
    Move { action: rule.action, outcomes: outcomes.collect() }
}

fn colour(value: &impl Hash) -> Colour {
    let mut mixer = Mixer(1);
    value.hash(&mut mixer);
    Colour(mixer.finish())
}

/// A hash of 64 bits on every target, so that colours collide no more often on a small one.
struct Mixer(u64);

impl Hasher for Mixer {
    fn write_u64(&mut self, value: u64) {
        let product = u128::from(self.0 ^ value ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn write_u32(&mut self, value: u32) {
        self.write_u64(value.into());
    }

    fn write_usize(&mut self, value: usize) {
        self.write_u64(value as u64);
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
