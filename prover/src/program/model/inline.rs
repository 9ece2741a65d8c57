//! Takes calls of bounded depth off the stack, by making their callers part of each state.

use super::graph::{CallerId, Edge, Graph, Kind, Node, NodeId};
use crate::run::{Budget, Run};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// Callers that have become part of a state: none, or a place in `Inliner::stacks`.
type Stack = Option<u32>;

struct Inliner<'g> {
    old: &'g Graph,
    kept: &'g FxHashSet<NodeId>,
    resumed: FxHashMap<(CallerId, NodeId), NodeId>,
    /// The top caller and the rest.
    stacks: IndexSet<(CallerId, Stack), FxBuildHasher>,
    nodes: IndexSet<(NodeId, Stack), FxBuildHasher>,
}

/// The graph with no calls but those `kept`, unless it has more than `most` nodes.
pub fn inline(
    old: &Graph,
    kept: &FxHashSet<NodeId>,
    most: usize,
    budget: &Budget,
) -> Run<Option<Graph>> {
    let mut resumed = FxHashMap::default();
    for node in &old.nodes {
        if let Kind::Call { caller, .. } = node.kind {
            resumed.extend(node.edges.iter().map(|edge| ((caller, NodeId(edge.tag)), edge.to)));
        }
    }
    let mut inliner =
        Inliner { old, kept, resumed, stacks: IndexSet::default(), nodes: IndexSet::default() };
    let start = Some(inliner.node(old.start(), None));
    let mut nodes = Vec::new();
    while let Some(&(node, stack)) = inliner.nodes.get_index(nodes.len()) {
        budget.tick(1 + old[node].edges.len())?;
        if inliner.nodes.len() > most {
            return Ok(None);
        }
        nodes.push(inliner.copy(&old[node], stack));
    }
    Ok(Some(Graph { nodes, start, weights: old.weights.clone(), events: old.events.clone() }))
}

impl Inliner<'_> {
    fn push(&mut self, caller: CallerId, stack: Stack) -> u32 {
        self.stacks.insert_full((caller, stack)).0 as u32
    }

    fn node(&mut self, mut node: NodeId, mut stack: Stack) -> NodeId {
        loop {
            (node, stack) = match (self.old[node].kind, stack) {
                (Kind::Call { inner, caller }, _) if !self.kept.contains(&node) => {
                    (inner, Some(self.push(caller, stack)))
                }
                (Kind::Exit, Some(top)) => {
                    let (caller, rest) = self.stacks[top as usize];
                    (self.resumed[&(caller, node)], rest)
                }
                (Kind::Stuck, Some(_)) => (node, None),
                _ => return NodeId(self.nodes.insert_full((node, stack)).0 as u32),
            };
        }
    }

    fn copy(&mut self, node: &Node, stack: Stack) -> Node {
        let mut edges: Vec<_> =
            node.edges.iter().map(|it| Edge { to: self.node(it.to, stack), ..*it }).collect();
        let mut kind = node.kind;
        if let Kind::Call { inner, caller } = kind {
            kind = Kind::Call {
                inner: self.node(inner, None),
                caller: CallerId(self.push(caller, stack)),
            };
            edges.iter_mut().for_each(|edge| edge.tag = self.node(NodeId(edge.tag), None).0);
        }
        Node { kind, place: node.place.clone(), edges }
    }
}
