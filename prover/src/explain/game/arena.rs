//! The terms of a verified strategy and those that a play adds: their moves and distances.

use super::Step;
use crate::support::{Map, deep, id};
use num_bigint::BigUint;
use std::collections::{BTreeMap, BTreeSet};
use twinstack_certs::evidence::{Functor, Head, HeadId, Natural, Pair, Split, Strategy};
use twinstack_certs::evidence::{TableId, Term, TermId};
use twinstack_certs::{Id, Model, Problem, Side, StateId, SymbolId};

pub struct Arena<'a> {
    model: &'a Model,
    strategy: &'a Strategy,
    /// Equal terms have equal ids, which need not be so in a certificate.
    pub terms: Vec<Term>,
    ids: Map<(Functor, Vec<TermId>), TermId>,
    is_closed: Vec<bool>,
    listed: Vec<TermId>,
    heads: Map<(StateId, SymbolId), HeadId>,
    distances: Map<(TableId, TermId), Option<BigUint>>,
}

impl<'a> Arena<'a> {
    pub fn new(model: &'a Model, strategy: &'a Strategy) -> Self {
        let heads = strategy.table.heads.iter().enumerate();
        let mut arena = Arena {
            model,
            strategy,
            terms: Vec::new(),
            ids: Map::default(),
            is_closed: Vec::new(),
            listed: Vec::new(),
            heads: heads.map(|(index, head)| ((head.state, head.symbol), id(index))).collect(),
            distances: Map::default(),
        };
        for term in &strategy.table.terms {
            let term = arena.make(term.functor, arena.all_listed(&term.arguments));
            arena.listed.push(term);
        }
        arena
    }

    /// The terms behind some ids of the certificate.
    pub fn all_listed(&self, terms: &[TermId]) -> Vec<TermId> {
        terms.iter().map(|term| self.listed[term.index()]).collect()
    }

    pub fn listed(&self, (left, right): Pair) -> Pair {
        (self.listed[left.index()], self.listed[right.index()])
    }

    pub fn is_closed(&self, term: TermId) -> bool {
        self.is_closed[term.index()]
    }

    fn make(&mut self, functor: Functor, arguments: Vec<TermId>) -> TermId {
        *self.ids.entry((functor, arguments)).or_insert_with_key(|(_, arguments)| {
            let closed_below = arguments.iter().all(|term| self.is_closed[term.index()]);
            self.is_closed.push(closed_below && !matches!(functor, Functor::Variable(_)));
            self.terms.push(Term { functor, arguments: arguments.clone() });
            id(self.terms.len() - 1)
        })
    }

    fn dead(&mut self) -> TermId {
        self.make(Functor::Dead, Vec::new())
    }

    /// Replaces variable `i` by `values[i]`. Variables past the end stay.
    pub fn substitute(&mut self, term: TermId, values: &[TermId]) -> TermId {
        self.image(term, values, &mut Map::default())
    }

    pub fn substitute_pair(&mut self, (left, right): Pair, values: &[TermId]) -> Pair {
        (self.substitute(left, values), self.substitute(right, values))
    }

    fn image(&mut self, term: TermId, values: &[TermId], done: &mut Map<TermId, TermId>) -> TermId {
        if let Some(image) = done.get(&term).copied().or(self.is_closed(term).then_some(term)) {
            return image;
        }
        let Term { functor, arguments } = self.terms[term.index()].clone();
        if let Functor::Variable(variable) = functor {
            return values.get(variable.index()).copied().unwrap_or(term);
        }
        let arguments = arguments.iter().map(|&below| deep(|| self.image(below, values, done)));
        let arguments = arguments.collect();
        let image = self.make(functor, arguments);
        done.insert(term, image);
        image
    }

    fn head(&self, state: StateId, symbol: SymbolId) -> Option<(HeadId, &'a Head)> {
        let head = *self.heads.get(&(state, symbol))?;
        Some((head, &self.strategy.table.heads[head.index()]))
    }

    /// The term of a state and a word, given the term `below` the word for each state.
    fn word(
        &mut self,
        state: StateId,
        word: &[SymbolId],
        below: impl Fn(&mut Self, StateId) -> TermId,
    ) -> TermId {
        let mut layers = vec![BTreeSet::from([state])];
        for (depth, &symbol) in word.iter().enumerate() {
            let heads = layers[depth].iter().filter_map(|&state| self.head(state, symbol));
            layers.push(heads.flat_map(|(_, head)| head.exits.iter().copied()).collect());
        }
        let bottom = layers.pop().into_iter().flatten();
        let mut lower: BTreeMap<_, _> = bottom.map(|state| (state, below(self, state))).collect();
        for (states, &symbol) in layers.into_iter().zip(word).rev() {
            let upper = states.into_iter().map(|state| match self.head(state, symbol) {
                Some((id, head)) => {
                    let arguments = head.exits.iter().map(|exit| lower[exit]).collect();
                    (state, self.make(Functor::Head(id), arguments))
                }
                None => (state, self.dead()),
            });
            lower = upper.collect();
        }
        lower[&state]
    }

    /// A side of the question, cut as `spec/terms.md` says.
    pub fn side(&mut self, problem: &Problem, side: Side) -> TermId {
        let (configuration, depth) = (problem.side(side), self.strategy.table.depth as usize);
        let is_cut = configuration.symbols().nth(depth).is_some();
        let word: Vec<SymbolId> = configuration.symbols().take(depth).collect();
        self.word(configuration.state, &word, |arena, state| match is_cut {
            true => arena.make(Functor::Variable(id(2 * state.index() + side.pick(0, 1))), vec![]),
            false => arena.dead(),
        })
    }

    pub fn moves(&mut self, term: TermId) -> Vec<Step<'a, TermId>> {
        let Term { functor: Functor::Head(head), arguments } = self.terms[term.index()].clone()
        else {
            return Vec::new();
        };
        let (model, head) = (self.model, &self.strategy.table.heads[head.index()]);
        let exit = |_: &mut Self, state| arguments[head.exits.partition_point(|&s| s < state)];
        let moves = model.rules_of(head.state, head.symbol).iter().map(|rule| {
            let targets = model.targets(rule).iter();
            (rule, targets.map(|to| self.word(to.state, model.word(to.word), exit)).collect())
        });
        moves.collect()
    }

    /// The least number of moves to the table's goal, or to variable 0.
    pub fn distance(&mut self, table: TableId, term: TermId) -> Option<BigUint> {
        if let Some(known) = self.distances.get(&(table, term)) {
            return known.clone();
        }
        let listed = &self.strategy.distances[table.index()];
        let Term { functor, arguments } = self.terms[term.index()].clone();
        let distance = match functor {
            Functor::Head(head) => {
                let head = &listed.heads[head.index()];
                let through = head.exits.iter().zip(arguments).filter_map(|(exit, below)| {
                    Some(&exit.as_ref()?.0 + deep(|| self.distance(table, below))?)
                });
                through.chain(head.inside.clone().map(|Natural(inside)| inside)).min()
            }
            Functor::Dead if listed.goal.is_some() => None,
            Functor::Variable(variable) if variable.0 > 0 => None,
            _ => Some(BigUint::ZERO),
        };
        self.distances.insert((table, term), distance.clone());
        distance
    }

    /// A term's head over variables, and their values. Its shortest path leaves by variable 0.
    pub fn top(&mut self, table: TableId, term: TermId) -> Option<(TermId, Vec<TermId>)> {
        let Term { functor, arguments } = self.terms[term.index()].clone();
        let Functor::Head(head) = functor else { return None };
        let exits = &self.strategy.distances[table.index()].heads[head.index()].exits;
        let distance = self.distance(table, term);
        let best = exits.iter().zip(&arguments).position(|(exit, &below)| {
            let through = exit.as_ref().zip(self.distance(table, below));
            through.is_some_and(|(exit, rest)| Some(&exit.0 + rest) == distance)
        });
        let numbers =
            (0..arguments.len()).map(|exit| if best == Some(exit) { 0 } else { exit + 1 });
        let variables = numbers.map(|n| self.make(Functor::Variable(id(n)), Vec::new())).collect();
        let first = best.map_or(term, |exit| arguments[exit]);
        Some((self.make(functor, variables), [&[first], &arguments[..]].concat()))
    }

    /// The pair that a split shows to be apart.
    pub fn conclusion(&mut self, split: &Split) -> Pair {
        let (short, long) = self.listed((split.short, split.long));
        let (short_tail, long_tail) = self.listed((split.short_tail, split.long_tail));
        (self.substitute(short, &[short_tail]), self.substitute(long, &[long_tail]))
    }

    /// The pairs above and below the cut, one of which a split rests on.
    pub fn premises(&mut self, split: &Split) -> [Pair; 2] {
        let (short, long) = self.listed((split.short, split.long));
        let (short_tail, long_tail) = self.listed((split.short_tail, split.long_tail));
        let overhang = self.overhang(split.table, short, long).expect("both words are normed");
        let dead = self.dead();
        let (alone, long) = self.substitute_pair((overhang, long), &[dead]);
        let above = (self.substitute(short, &[alone]), long);
        [above, (short_tail, self.substitute(overhang, &[long_tail]))]
    }

    /// What is left of `term` after as many moves as `short` takes, on the first shortest path.
    fn overhang(&mut self, table: TableId, short: TermId, mut term: TermId) -> Option<TermId> {
        let remaining = self.distance(table, term)? - self.distance(table, short)?;
        while let Some(norm) = self.distance(table, term).filter(|norm| *norm > remaining) {
            if let [below] = self.terms[term.index()].arguments[..]
                && self.distance(table, below).is_some_and(|norm| norm >= remaining)
            {
                term = below;
            } else {
                let nearer = Some(norm - 1u8);
                let mut outcomes = self.moves(term).into_iter().flat_map(|step| step.1);
                term = outcomes.find(|&next| self.distance(table, next) == nearer)?;
            }
        }
        Some(term)
    }
}
