//! The distances from the heads to a goal, given those to their exits.

use crate::game::round::Move;
use crate::run::Run;
use crate::support::deep;
use crate::terms::{Node, Terms};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use twinstack_certs::Id;
use twinstack_certs::evidence::{Functor, TermId};

/// Out of reach, or too far to count.
pub const NEVER: u64 = u64::MAX;

/// A graph of the heads and then the terms of their rules. A head leads to its outcomes in one
/// move, and a term to its root in none, and to an argument in as many as that exit takes.
pub struct Exposures {
    head_count: usize,
    /// For each node, the edges that end in it.
    sources: Vec<Vec<(u32, u64)>>,
}

impl Exposures {
    pub fn new(terms: &mut Terms) -> Run<Exposures> {
        let head_count = terms.heads.list.len();
        let mut graph = Exposures { head_count, sources: vec![Vec::new(); head_count + 1] };
        for head in terms.heads.ids() {
            for &body in terms.rules(head).iter().flat_map(Move::states) {
                graph.add(terms, (head.index(), 1), body);
            }
            terms.budget.tick(1)?;
        }
        Ok(graph)
    }

    pub fn node(&self, term: TermId) -> usize {
        self.head_count + term.index()
    }

    fn add(&mut self, terms: &Terms, (from, moves): (usize, u64), term: TermId) {
        let (Node { functor, arguments }, node) = (terms.node(term), self.node(term));
        if let Functor::Variable(_) = functor {
            return;
        }
        self.sources.resize(self.sources.len().max(node + 1), Vec::new());
        self.sources[node].push((from as u32, moves));
        if let (&Functor::Head(head), 1) = (functor, self.sources[node].len()) {
            terms.budget.charge(1 + arguments.len() / 4);
            self.sources[head.index()].push((node as u32, 0));
            for (&argument, &exit) in
                arguments.iter().zip(&terms.heads.exit_distances[head.index()])
            {
                deep(|| self.add(terms, (node, exit), argument));
            }
        }
    }

    /// Dijkstra's algorithm, backwards from the goal's nodes. The result has a distance for each head.
    pub fn distances(&self, terms: &Terms, goal: impl Iterator<Item = usize>) -> Run<Vec<u64>> {
        let mut least = vec![NEVER; self.sources.len()];
        let mut agenda: BinaryHeap<Reverse<(u64, usize)>> =
            goal.map(|node| Reverse((0, node))).collect();
        agenda.iter().for_each(|entry| least[entry.0.1] = 0);
        while let Some(Reverse((distance, node))) = agenda.pop() {
            if distance > least[node] {
                continue;
            }
            terms.budget.tick(1 + self.sources[node].len() / 16)?;
            for &(source, moves) in &self.sources[node] {
                let (source, further) = (source as usize, distance.saturating_add(moves));
                if further < least[source] {
                    least[source] = further;
                    agenda.push(Reverse((further, source)));
                }
            }
        }
        least.truncate(self.head_count);
        Ok(least)
    }
}
