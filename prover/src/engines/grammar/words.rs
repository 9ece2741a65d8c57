//! Terms read as words: normed symbols, and then an end.
//!
//! A head with one exit is a normed symbol. A word is *open* if it ends in a variable. It is
//! *closed* if it ends in an unnormed head, the dead constant or a periodic word.

use crate::run::Run;
use crate::support::{Map, id};
use crate::terms::distance::Distances;
use crate::terms::length::Length;
use crate::terms::{Arguments, DEAD, Terms};
use smallvec::smallvec;
use twinstack_certs::Id;
use twinstack_certs::evidence::{Definition, Functor, HeadId, Pair, TermId};

/// A head that can be popped.
pub struct Normed {
    /// The least number of moves that pop it.
    pub norm: Length,
    /// The first rule and outcome that lower the norm. The checker makes the same choice.
    pub way_down: (usize, usize),
    /// That outcome's word.
    pub descent: Vec<HeadId>,
}

struct Shape {
    /// The norm of the symbols before the end.
    size: Length,
    symbol_count: u32,
    end: TermId,
}

/// `short(short_tail)` against `long(long_tail)`, cut where `short` ends.
#[derive(Clone, Copy)]
pub struct WordCut {
    pub short: TermId,
    pub long: TermId,
    /// What is left of `long` after as many moves as pop `short`.
    pub overhang: TermId,
    pub short_tail: TermId,
    pub long_tail: TermId,
}

pub struct Words<'a> {
    pub terms: Terms<'a>,
    /// Variable 0: the empty open word.
    pub empty: TermId,
    /// The normed heads by increasing norm.
    pub by_norm: Vec<HeadId>,
    symbols: Vec<Option<Normed>>,
    shapes: Vec<Shape>,
    overhangs: Map<(HeadId, HeadId), TermId>,
    periods: Map<Vec<HeadId>, TermId>,
}

impl<'a> Words<'a> {
    /// The distances to the dead terms hold the norms.
    pub fn new(mut terms: Terms<'a>, to_dead: &Distances) -> Run<Words<'a>> {
        let symbols = terms.heads.ids().map(|head| {
            let norm = to_dead.exits(head).first()?.clone()?;
            Some(Normed { norm, way_down: (0, 0), descent: Vec::new() })
        });
        let mut words = Words {
            symbols: symbols.collect(),
            empty: terms.variable(0),
            terms,
            by_norm: Vec::new(),
            shapes: Vec::new(),
            overhangs: Map::default(),
            periods: Map::default(),
        };
        let heads = words.terms.heads.ids();
        let mut by_norm: Vec<HeadId> = heads.filter(|&head| words.is_normed(head)).collect();
        by_norm.sort_by_key(|&head| &words[head].norm);
        for &head in &by_norm {
            words.terms.budget.tick(1)?;
            words.find_way_down(head);
        }
        Ok(Words { by_norm, ..words })
    }

    fn find_way_down(&mut self, head: HeadId) {
        let norm = self[head].norm.clone();
        for (choice, rule) in self.terms.rules(head).iter().enumerate() {
            for (outcome, &body) in rule.states().enumerate() {
                if self.is_open(body) && *self.size(body) < norm {
                    let (way_down, descent) = ((choice, outcome), self.symbols(body).collect());
                    self.symbols[head.index()] = Some(Normed { norm, way_down, descent });
                    return;
                }
            }
        }
    }

    pub fn is_normed(&self, head: HeadId) -> bool {
        self.symbols[head.index()].is_some()
    }

    pub fn root(&self, word: TermId) -> Functor {
        self.terms.node(word).functor
    }

    /// The first symbol and the rest, if the word starts with a normed symbol.
    pub fn pop(&self, word: TermId) -> Option<(HeadId, TermId)> {
        let node = self.terms.node(word);
        match (node.functor, node.arguments.first()) {
            (Functor::Head(head), Some(&tail)) => Some((head, tail)),
            _ => None,
        }
    }

    /// The normed symbols before the end.
    pub fn symbols(&self, mut word: TermId) -> impl Iterator<Item = HeadId> {
        std::iter::from_fn(move || {
            let head;
            (head, word) = self.pop(word)?;
            self.terms.budget.charge(1);
            Some(head)
        })
    }

    /// The word without its first `count` symbols.
    pub fn skip(&self, word: TermId, count: usize) -> TermId {
        (0..count).fold(word, |word, _| self.terms.node(word).arguments[0])
    }

    pub fn push(&mut self, head: HeadId, tail: TermId) -> TermId {
        self.terms.make(Functor::Head(head), smallvec![tail])
    }

    pub fn prepend(&mut self, symbols: &[HeadId], tail: TermId) -> TermId {
        symbols.iter().rev().fold(tail, |tail, &head| self.push(head, tail))
    }

    /// Puts `tail` for variable 0.
    pub fn append(&mut self, word: TermId, tail: TermId) -> TermId {
        if tail == self.empty { word } else { self.terms.substitute(word, &[tail]) }
    }

    /// Both words with the dead constant for variable 0.
    pub fn close(&mut self, (left, right): Pair) -> Pair {
        (self.append(left, DEAD), self.append(right, DEAD))
    }

    /// The word that repeats `period` for ever. It counts as one unnormed symbol.
    pub fn periodic(&mut self, period: &[HeadId]) -> TermId {
        let repeats = |&length: &usize| period.chunks(length).all(|part| *part == period[..length]);
        let period = &period[..(1..period.len()).find(repeats).unwrap_or(period.len())];
        if let Some(&word) = self.periods.get(period) {
            return word;
        }
        let name = Functor::Defined(id(self.terms.definitions.len()));
        let word = self.terms.make(name, Arguments::new());
        let body = self.prepend(period, word);
        self.terms.definitions.push(Definition { arity: 0, body });
        self.periods.insert(period.to_vec(), word);
        word
    }

    pub fn is_open(&self, word: TermId) -> bool {
        self.terms.span(word) > 0
    }

    pub fn is_periodic(&mut self, word: TermId) -> bool {
        let end = self.end(word);
        matches!(self.root(end), Functor::Defined(_))
    }

    pub fn end(&mut self, word: TermId) -> TermId {
        self.shape(word).end
    }

    /// The norm of the symbols before the end.
    pub fn size(&mut self, word: TermId) -> &Length {
        &self.shape(word).size
    }

    pub fn pair_size(&mut self, (left, right): Pair) -> Length {
        self.size(left).clone().max(self.size(right).clone())
    }

    pub fn symbol_count(&mut self, word: TermId) -> u32 {
        self.shape(word).symbol_count
    }

    fn shape(&mut self, word: TermId) -> &Shape {
        while self.shapes.len() <= word.index() {
            let next: TermId = id(self.shapes.len());
            self.shapes.push(match self.pop(next) {
                None => Shape { size: Length::ZERO, symbol_count: 0, end: next },
                Some((head, tail)) => {
                    let Shape { size, symbol_count, end } = &self.shapes[tail.index()];
                    let size = size + &self[head].norm;
                    Shape { size, symbol_count: symbol_count + 1, end: *end }
                }
            });
        }
        &self.shapes[word.index()]
    }

    /// What is left of a symbol after some moves down. It never makes them one by one.
    pub fn descend(&self, head: HeadId, mut moves: Length) -> Vec<HeadId> {
        let mut stack = vec![head];
        while moves != Length::ZERO {
            self.terms.budget.charge(1);
            let top = &self[stack.pop().expect("the moves are at most the norm")];
            if top.norm <= moves {
                moves = &moves - &top.norm;
            } else {
                moves = &moves - &Length::ONE;
                stack.extend(top.descent.iter().rev());
            }
        }
        stack.reverse();
        stack
    }

    /// The cut after the first symbol of lesser norm, if both words start with normed symbols.
    pub fn first_cut(&mut self, (left, right): Pair) -> Option<WordCut> {
        let mut sides = [self.pop(left)?, self.pop(right)?];
        sides.sort_by_key(|&(head, _)| (&self[head].norm, head));
        let [(short, short_tail), (long, long_tail)] = sides;
        let overhang = self.overhangs.get(&(short, long)).copied().unwrap_or_else(|| {
            let symbols = self.descend(long, self[short].norm.clone());
            let overhang = self.prepend(&symbols, self.empty);
            self.overhangs.insert((short, long), overhang);
            overhang
        });
        let [short, long] = [short, long].map(|head| self.push(head, self.empty));
        Some(WordCut { short, long, overhang, short_tail, long_tail })
    }

    /// The open pair above a cut.
    pub fn above(&mut self, cut: &WordCut) -> Pair {
        (self.append(cut.short, cut.overhang), cut.long)
    }

    /// The pair below a cut.
    pub fn below(&mut self, cut: &WordCut) -> Pair {
        (cut.short_tail, self.append(cut.overhang, cut.long_tail))
    }
}

impl std::ops::Index<HeadId> for Words<'_> {
    type Output = Normed;

    fn index(&self, head: HeadId) -> &Normed {
        self.symbols[head.index()].as_ref().expect("the head is normed")
    }
}
