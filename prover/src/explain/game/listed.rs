//! The terms that a verified strategy lists, within the prover's store, and their distances.

use super::AppliedRule;
use crate::support::{Map, deep};
use crate::terms::{DEAD, Node, Terms};
use num_bigint::BigUint;
use twinstack_certs::Id;
use twinstack_certs::evidence::{Functor, Natural, Pair, Split, Strategy, TableId, TermId};

pub struct ListedTerms<'a> {
    /// Its heads are numbered as the strategy lists them.
    pub terms: Terms<'a>,
    strategy: &'a Strategy,
    /// For each entry of the certificate that has been asked for, its id in the store.
    stored: Vec<Option<TermId>>,
    distances: Map<(TableId, TermId), Option<BigUint>>,
}

impl<'a> ListedTerms<'a> {
    pub fn new(terms: Terms<'a>, strategy: &'a Strategy) -> Self {
        let stored = vec![None; strategy.table.terms.len()];
        ListedTerms { terms, strategy, stored, distances: Map::default() }
    }

    fn one(&mut self, entry: TermId) -> TermId {
        if let Some(term) = self.stored[entry.index()] {
            return term;
        }
        let listed = &self.strategy.table.terms[entry.index()];
        let arguments = listed.arguments.iter().map(|&below| deep(|| self.one(below))).collect();
        *self.stored[entry.index()].insert(self.terms.make(listed.functor, arguments))
    }

    /// The terms behind some ids of the certificate.
    pub fn all(&mut self, entries: &[TermId]) -> Vec<TermId> {
        entries.iter().map(|&entry| self.one(entry)).collect()
    }

    pub fn pair(&mut self, (left, right): Pair) -> Pair {
        (self.one(left), self.one(right))
    }

    pub fn question_height(&self) -> u32 {
        self.strategy.table.depth
    }

    pub fn moves(&mut self, term: TermId) -> Vec<AppliedRule<'a, TermId>> {
        let Some(head) = self.terms.root_head(term) else { return Vec::new() };
        let head = &self.terms.heads[head];
        let rules = self.terms.problem.model().rules_of(head.state, head.symbol);
        let outcomes =
            self.terms.moves(term).into_iter().map(|each| each.states().copied().collect());
        rules.iter().zip(outcomes).collect()
    }

    /// The least number of moves to the table's goal, or to variable 0.
    pub fn distance(&mut self, table: TableId, term: TermId) -> Option<BigUint> {
        if let Some(known) = self.distances.get(&(table, term)) {
            return known.clone();
        }
        let listed = &self.strategy.distances[table.index()];
        let Node { functor, arguments } = self.terms.node(term).clone();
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
        let Node { functor, arguments } = self.terms.node(term).clone();
        let Functor::Head(head) = functor else { return None };
        let exits = &self.strategy.distances[table.index()].heads[head.index()].exits;
        let distance = self.distance(table, term);
        let best = exits.iter().zip(&arguments).position(|(exit, &below)| {
            let through = exit.as_ref().zip(self.distance(table, below));
            through.is_some_and(|(exit, rest)| Some(&exit.0 + rest) == distance)
        });
        let numbers =
            (0..arguments.len()).map(|exit| if best == Some(exit) { 0 } else { exit + 1 });
        let variables = numbers.map(|n| self.terms.variable(n)).collect();
        let first = best.map_or(term, |exit| arguments[exit]);
        Some((self.terms.make(functor, variables), [&[first], &arguments[..]].concat()))
    }

    /// The pair that a split shows to be apart.
    pub fn conclusion(&mut self, split: &Split) -> Pair {
        let (short, long) = self.pair((split.short, split.long));
        let (short_tail, long_tail) = self.pair((split.short_tail, split.long_tail));
        (self.terms.substitute(short, &[short_tail]), self.terms.substitute(long, &[long_tail]))
    }

    /// The pairs above and below the cut, one of which a split rests on, and the moves to each.
    pub fn premises(&mut self, split: &Split) -> [(Pair, BigUint); 2] {
        let (short, long) = self.pair((split.short, split.long));
        let (short_tail, long_tail) = self.pair((split.short_tail, split.long_tail));
        let overhang = self.overhang(split.table, short, long).expect("both words are normed");
        let (alone, long) = self.terms.substitute_pair((overhang, long), &[DEAD]);
        let above = (self.terms.substitute(short, &[alone]), long);
        let below = (short_tail, self.terms.substitute(overhang, &[long_tail]));
        [(above, BigUint::ZERO), (below, self.distance(split.table, short).unwrap_or_default())]
    }

    /// What is left of `term` after as many moves as `short` takes, on the first shortest path.
    fn overhang(&mut self, table: TableId, short: TermId, mut term: TermId) -> Option<TermId> {
        let remaining = self.distance(table, term)? - self.distance(table, short)?;
        while let Some(norm) = self.distance(table, term).filter(|norm| *norm > remaining) {
            if let [below] = self.terms.node(term).arguments[..]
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
