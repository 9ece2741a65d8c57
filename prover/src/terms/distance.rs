//! The least numbers of moves to a goal, for heads with any number of exits.

use super::length::Length;
use crate::game::round::Move;
use crate::run::Run;
use crate::support::{Map, deep};
use crate::terms::{DEAD, Terms};
use smallvec::{SmallVec, smallvec};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use twinstack_certs::evidence::{DistanceTable, Functor, HeadDistances, HeadId, TermId};
use twinstack_certs::{ActionId, Id};

/// The distances to the terms that enable an action or, with `None`, to those with no move.
pub struct Distances {
    goal: Option<ActionId>,
    heads: Vec<Ends>,
    of_terms: Map<TermId, Option<Length>>,
}

#[derive(Clone)]
struct Ends {
    inside: Option<Length>,
    exits: SmallVec<[Option<Length>; 1]>,
}

impl Distances {
    pub fn new(terms: &mut Terms, goal: Option<ActionId>) -> Run<Distances> {
        let blank = |exits: usize| Ends { inside: None, exits: smallvec![None; exits] };
        let mut search = ShortestPaths {
            heads: terms.heads.list.iter().map(|head| blank(head.exits.len())).collect(),
            occurrences: vec![SmallVec::new(); terms.heads.list.len()],
            subterms: Vec::new(),
            agenda: Agenda::default(),
        };
        for head in terms.heads.ids() {
            let rules = terms.rules(head);
            terms.budget.tick(1 + rules.len())?;
            if rules.iter().any(|rule| Some(rule.action) == goal) {
                search.agenda.offer(Length::ZERO, Start::Head(head), End::Goal);
                continue;
            }
            for &body in rules.iter().flat_map(Move::states) {
                search.list(terms, body, goal);
                search.subterms[body.index()].body_of.push(head);
            }
        }
        search.settle(terms)?;
        Ok(Distances { goal, heads: search.heads, of_terms: Map::default() })
    }

    /// The distance from a head to the goal, without popping its symbol.
    pub fn inside(&self, head: HeadId) -> Option<&Length> {
        self.heads[head.index()].inside.as_ref()
    }

    /// The distance from a head to each exit, without passing the goal.
    pub fn exits(&self, head: HeadId) -> &[Option<Length>] {
        &self.heads[head.index()].exits
    }

    /// The distance from a term to the goal. No path leads through a variable or a definition.
    pub fn of(&mut self, terms: &Terms, term: TermId) -> Option<Length> {
        let node = terms.node(term);
        let Functor::Head(head) = node.functor else {
            return (term == DEAD && self.goal.is_none()).then_some(Length::ZERO);
        };
        if let Some(known) = self.of_terms.get(&term) {
            return known.clone();
        }
        terms.budget.charge(1);
        let mut best = self.inside(head).cloned();
        for (position, &argument) in node.arguments.iter().enumerate() {
            if let Some(exit) = self.exits(head)[position].clone()
                && let Some(after) = deep(|| self.of(terms, argument))
            {
                best = best.into_iter().chain([&exit + &after]).min();
            }
        }
        self.of_terms.insert(term, best.clone());
        best
    }

    /// The table as a certificate states it.
    pub fn table(&self) -> DistanceTable {
        let natural = |length: &Option<Length>| length.as_ref().map(Length::natural);
        let heads = self.heads.iter().map(|ends| HeadDistances {
            inside: natural(&ends.inside),
            exits: ends.exits.iter().map(natural).collect(),
        });
        DistanceTable { goal: self.goal, heads: heads.collect() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Start {
    Head(HeadId),
    Term(TermId),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Goal,
    /// An exit of a head, or the variable that stands for it in the head's rules.
    Exit(u32),
}

/// A part of some rule's outcome.
#[derive(Clone, Default)]
struct Subterm {
    is_listed: bool,
    settled: SmallVec<[(End, Length); 1]>,
    /// The terms of which it is an argument, with their heads and its position.
    parents: SmallVec<[(TermId, HeadId, u32); 1]>,
    body_of: SmallVec<[HeadId; 4]>,
}

/// Knuth's generalisation of Dijkstra's algorithm: a path is settled after both of its parts.
struct ShortestPaths {
    heads: Vec<Ends>,
    /// For each head, the subterms that have it at the root.
    occurrences: Vec<SmallVec<[TermId; 4]>>,
    subterms: Vec<Subterm>,
    agenda: Agenda,
}

/// The paths that are not settled yet. A term has many ways to one end, and only an improvement
/// is queued.
#[derive(Default)]
struct Agenda {
    heap: BinaryHeap<Reverse<(Length, Start, End)>>,
    /// For each term, the shortest offer for the goal and then for each variable.
    shortest: Vec<SmallVec<[Option<Length>; 2]>>,
}

impl Agenda {
    #[inline]
    fn offer(&mut self, length: Length, start: Start, end: End) {
        if let Start::Term(term) = start {
            let slot = match end {
                End::Goal => 0,
                End::Exit(variable) => 1 + variable as usize,
            };
            let shortest = &mut self.shortest[term.index()][slot];
            if shortest.as_ref().is_some_and(|shortest| *shortest <= length) {
                return;
            }
            *shortest = Some(length.clone());
        }
        self.heap.push(Reverse((length, start, end)));
    }
}

impl ShortestPaths {
    fn list(&mut self, terms: &Terms, term: TermId, goal: Option<ActionId>) {
        if self.subterms.len() <= term.index() {
            self.subterms.resize_with(term.index() + 1, Subterm::default);
            self.agenda.shortest.resize(term.index() + 1, SmallVec::new());
        }
        if std::mem::replace(&mut self.subterms[term.index()].is_listed, true) {
            return;
        }
        self.agenda.shortest[term.index()] = smallvec![None; 1 + terms.span(term)];
        let (node, start) = (terms.node(term), Start::Term(term));
        match node.functor {
            Functor::Dead if goal.is_none() => self.agenda.offer(Length::ZERO, start, End::Goal),
            Functor::Variable(variable) => {
                self.agenda.offer(Length::ZERO, start, End::Exit(variable.0))
            }
            Functor::Head(head) => {
                self.occurrences[head.index()].push(term);
                for (position, &argument) in (0..).zip(&node.arguments) {
                    deep(|| self.list(terms, argument, goal));
                    self.subterms[argument.index()].parents.push((term, head, position));
                }
            }
            Functor::Dead | Functor::Defined(_) => {}
        }
    }

    fn settle(&mut self, terms: &Terms) -> Run<()> {
        while let Some(Reverse((length, start, end))) = self.agenda.heap.pop() {
            terms.budget.tick(1)?;
            match start {
                Start::Head(head) => self.settle_head(terms, head, end, length),
                Start::Term(term) => self.settle_term(term, end, length),
            }
        }
        Ok(())
    }

    fn settle_head(&mut self, terms: &Terms, head: HeadId, end: End, length: Length) {
        let entry = match end {
            End::Goal => &mut self.heads[head.index()].inside,
            End::Exit(position) => &mut self.heads[head.index()].exits[position as usize],
        };
        if entry.is_some() {
            return;
        }
        for &term in &self.occurrences[head.index()] {
            terms.budget.charge(1 + terms.span(term) / 16);
            let End::Exit(position) = end else {
                self.agenda.offer(length.clone(), Start::Term(term), End::Goal);
                continue;
            };
            let argument = terms.node(term).arguments[position as usize];
            for (end, after) in &self.subterms[argument.index()].settled {
                self.agenda.offer(&length + after, Start::Term(term), *end);
            }
        }
        *entry = Some(length);
    }

    fn settle_term(&mut self, term: TermId, end: End, length: Length) {
        let subterm = &mut self.subterms[term.index()];
        let Err(place) = subterm.settled.binary_search_by_key(&end, |settled| settled.0) else {
            return;
        };
        for &head in &subterm.body_of {
            self.agenda.offer(&length + &Length::ONE, Start::Head(head), end);
        }
        for &(parent, head, position) in &subterm.parents {
            if let Some(before) = &self.heads[head.index()].exits[position as usize] {
                self.agenda.offer(before + &length, Start::Term(parent), end);
            }
        }
        subterm.settled.insert(place, (end, length));
    }
}
