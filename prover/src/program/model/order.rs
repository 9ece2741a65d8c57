//! Makes sure that nothing depends on the order of a set.
//!
//! A loop over a set has been explored with every member as the next. Call a node a *stop* if it is
//! no draw and no such choice, or if a silent cycle closes at it. If all the branches of every choice
//! reach the stops with the same probabilities, then so does any way of choosing, and the first
//! branch can stand for all.

use super::explore::Failure;
use super::graph::{Graph, Kind, NodeId};
use crate::run::Budget;
use num_rational::BigRational;
use num_traits::One;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsEvent, depth_first_search};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The additions of fractions in one check.
const MAX_WORK: usize = 4_000_000;

type Distribution = Rc<BTreeMap<NodeId, BigRational>>;

struct Checker<'g> {
    graph: &'g Graph,
    budget: &'g Budget,
    is_stop: Vec<bool>,
    /// For a choice that has been checked, the node that stands for it.
    same_as: Vec<NodeId>,
    distributions: Vec<Option<Distribution>>,
    work: usize,
}

/// Refuses a choice that matters, and leaves the others their first branch alone.
pub fn settle(graph: &mut Graph, budget: &Budget) -> Result<(), Failure> {
    if graph.nodes.iter().all(|node| node.kind != Kind::AnyOrder) {
        return Ok(());
    }
    let (is_stop, later_first) = search(graph);
    let (same_as, distributions) = (graph.ids().collect(), vec![None; graph.nodes.len()]);
    let mut checker = Checker { graph, budget, is_stop, same_as, distributions, work: 0 };
    for choice in later_first.into_iter().filter(|&node| graph[node].kind == Kind::AnyOrder) {
        if !checker.is_harmless(choice)? {
            let message = "what happens next may depend on the order of this set, which Python \
                           leaves open; take `sorted(...)` of the set";
            return Err(graph.refusal(choice, message).into());
        }
    }
    graph
        .nodes
        .iter_mut()
        .filter(|node| node.kind == Kind::AnyOrder)
        .for_each(|node| node.edges.truncate(1));
    Ok(())
}

/// The stops, and the nodes in an order in which silent edges lead backwards or to a stop.
fn search(graph: &Graph) -> (Vec<bool>, Vec<NodeId>) {
    let mut is_stop: Vec<_> =
        graph.nodes.iter().map(|it| !matches!(it.kind, Kind::Draw | Kind::AnyOrder)).collect();
    let mut silent = DiGraph::<(), ()>::new();
    let starts: Vec<_> = graph.ids().map(|_| silent.add_node(())).collect();
    for id in graph.ids().filter(|id| !is_stop[id.index()]) {
        silent.extend_with_edges(
            graph.successors(id).map(|to| (starts[id.index()], NodeIndex::new(to.index()))),
        );
    }
    let mut finished = Vec::new();
    // The search recurses once for each node of a path.
    stacker::grow((1 << 20) + 1024 * graph.nodes.len(), || {
        depth_first_search(&silent, starts, |event| match event {
            DfsEvent::BackEdge(_, head) => is_stop[head.index()] = true,
            DfsEvent::Finish(node, _) => finished.push(NodeId(node.index() as u32)),
            _ => {}
        });
    });
    (is_stop, finished)
}

impl Checker<'_> {
    fn is_harmless(&mut self, choice: NodeId) -> Result<bool, Failure> {
        let branches: Vec<_> =
            self.graph.successors(choice).map(|to| self.same_as[to.index()]).collect();
        for &other in branches.iter().filter(|&&other| other != branches[0]) {
            match (self.distribution(branches[0])?, self.distribution(other)?) {
                (Some(first), Some(second)) if first == second => {}
                _ => return Ok(false),
            }
        }
        if !self.is_stop[choice.index()] {
            self.same_as[choice.index()] = branches[0];
        }
        Ok(true)
    }

    /// The probability of each stop, unless that takes too long.
    fn distribution(&mut self, start: NodeId) -> Result<Option<Distribution>, Failure> {
        let mut pending = vec![start];
        while let Some(&node) = pending.last() {
            let edges = if self.is_stop[node.index()] { &[][..] } else { &self.graph[node].edges };
            let known = |to: NodeId| self.distributions[self.same_as[to.index()].index()].as_ref();
            let missing = edges.iter().filter(|edge| known(edge.to).is_none());
            let before = pending.len();
            pending.extend(missing.map(|edge| self.same_as[edge.to.index()]));
            if pending.len() > before {
                continue;
            }
            pending.pop();
            if self.distributions[node.index()].is_some() {
                continue;
            }
            let mut sum: BTreeMap<_, _> =
                edges.is_empty().then(|| (node, BigRational::one())).into_iter().collect();
            for edge in edges {
                let (weight, part) =
                    (&self.graph.weights[edge.tag as usize].0, known(edge.to).expect("known"));
                self.work += part.len();
                self.budget.tick(5 * part.len())?;
                if self.work > MAX_WORK {
                    return Ok(None);
                }
                part.iter()
                    .for_each(|(&stop, share)| *sum.entry(stop).or_default() += weight * share);
            }
            self.distributions[node.index()] = Some(Rc::new(sum));
        }
        Ok(self.distributions[start.index()].clone())
    }
}
