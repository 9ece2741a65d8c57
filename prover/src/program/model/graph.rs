//! The states of one side at which it draws or shows something, and the calls between them.

use crate::program::code::Line;
use crate::program::event::Event;
use crate::program::machine::Refusal;
use crate::program::value::Exact;
use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::ops::{Index, IndexMut};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Frames that wait on the stack of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CallerId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Each edge has a weight.
    Draw,
    /// Each edge is one choice of the next member of a set.
    AnyOrder,
    /// Each edge has an event.
    Show,
    /// As `Show`, but a line of input follows at once.
    Prompt,
    /// The last event, by its place in [`Graph::events`].
    Finish(u32),
    /// An endless loop without chance.
    Stuck,
    /// The lowest frame above the stack has ended, with a result and a heap.
    Exit,
    /// `inner` with `caller` below it. Each edge has an exit, and leads to where the caller gets.
    Call { inner: NodeId, caller: CallerId },
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The place of a weight, an event or an exit.
    pub tag: u32,
    pub to: NodeId,
}

/// Where in the program a state is.
#[derive(Debug)]
pub struct Place {
    pub line: Line,
    pub function: Rc<str>,
    pub values: Box<str>,
}

#[derive(Debug)]
pub struct Node {
    pub kind: Kind,
    pub place: Rc<Place>,
    pub edges: Vec<Edge>,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub start: Option<NodeId>,
    pub weights: IndexSet<Exact, FxBuildHasher>,
    pub events: IndexSet<Event, FxBuildHasher>,
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl IndexMut<NodeId> for Graph {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.index()]
    }
}

impl Graph {
    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn start(&self) -> NodeId {
        self.start.expect("the graph has been explored")
    }

    pub fn has_calls(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.kind, Kind::Call { .. }))
    }

    /// The ends of the edges; for a call, after its inner node.
    pub fn successors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let inner = if let Kind::Call { inner, .. } = self[id].kind { Some(inner) } else { None };
        inner.into_iter().chain(self[id].edges.iter().map(|edge| edge.to))
    }

    /// The node that runs first, if it is a draw.
    pub fn draw_on_top(&self, mut id: NodeId) -> Option<NodeId> {
        while let Kind::Call { inner, .. } = self[id].kind {
            id = inner;
        }
        matches!(self[id].kind, Kind::Draw | Kind::AnyOrder).then_some(id)
    }

    /// The calls that can be reached again from within themselves, along these edges.
    pub fn calls_on_cycles(
        &self,
        edges: impl Iterator<Item = (NodeId, NodeId)>,
    ) -> FxHashSet<NodeId> {
        let mut graph = DiGraph::<(), ()>::new();
        self.ids().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(
            edges.map(|(from, to)| (NodeIndex::new(from.index()), NodeIndex::new(to.index()))),
        );
        let mut component = vec![0; self.nodes.len()];
        for (number, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            members.into_iter().for_each(|member| component[member.index()] = number);
        }
        let is_on_cycle = |id: &NodeId| matches!(self[*id].kind, Kind::Call { inner, .. } if component[inner.index()] == component[id.index()]);
        self.ids().filter(is_on_cycle).collect()
    }

    pub fn refusal(&self, id: NodeId, message: impl Into<String>) -> Refusal {
        Refusal { message: message.into(), line: self[id].place.line }
    }

    pub fn too_many_states(&self) -> Refusal {
        let last = self.ids().filter(|&id| self[id].kind == Kind::Draw).last().unwrap_or(NodeId(0));
        let message = format!(
            "the program has too many states to list, such as `{}` here; ask about a smaller case",
            self[last].place.values
        );
        self.refusal(last, message)
    }
}
