//! Which exits each call can reach, and what is shown and drawn on the way.

use super::graph::{Graph, Kind, NodeId};
use crate::run::{Budget, Run};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::VecDeque;

/// What has happened along a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum History {
    Nothing,
    /// Draws, and no event.
    Drew,
    /// No draw since the last event.
    Showed,
    ShowedAndDrew,
}

impl History {
    /// What a step from a node of this kind adds.
    pub fn of(kind: Kind) -> History {
        if matches!(kind, Kind::Draw | Kind::AnyOrder) { History::Drew } else { History::Showed }
    }

    fn then(self, later: History) -> History {
        match (self, later) {
            (_, History::Nothing) => self,
            (History::Showed | History::ShowedAndDrew, History::Drew) => History::ShowedAndDrew,
            _ => later,
        }
    }
}

/// A way in which a call ends.
#[derive(Clone, Copy)]
pub struct Ending {
    pub call: NodeId,
    pub exit: NodeId,
    pub history: History,
}

/// An [`Ending`], and where the caller gets from it.
pub struct Return {
    pub call: NodeId,
    pub exit: NodeId,
    pub history: History,
    pub resumed: NodeId,
}

#[derive(Clone, Copy)]
enum Listener {
    /// This node leads here, with this history.
    Path(NodeId, History),
    Call(NodeId),
}

#[derive(Default)]
struct Summary {
    exits: IndexSet<(NodeId, History), FxBuildHasher>,
    listeners: Vec<Listener>,
}

/// The exits of every node, kept up to date as edges are added.
#[derive(Default)]
pub struct Summaries {
    nodes: Vec<Summary>,
    news: Vec<(Listener, NodeId, History)>,
    pub endings: VecDeque<Ending>,
}

impl Summaries {
    fn of(&mut self, node: NodeId) -> &mut Summary {
        if self.nodes.len() <= node.index() {
            self.nodes.resize_with(node.index() + 1, Summary::default);
        }
        &mut self.nodes[node.index()]
    }

    /// Records an exit or a call. Other nodes need only their edges.
    pub fn add_node(&mut self, node: NodeId, kind: Kind) {
        match kind {
            Kind::Exit => {
                self.news.push((Listener::Path(node, History::Nothing), node, History::Nothing))
            }
            Kind::Call { inner, .. } => self.listen(inner, Listener::Call(node)),
            _ => {}
        }
    }

    pub fn add_edge(&mut self, from: NodeId, history: History, to: NodeId) {
        self.listen(to, Listener::Path(from, history));
    }

    fn listen(&mut self, node: NodeId, listener: Listener) {
        self.of(node).listeners.push(listener);
        let known = self.nodes[node.index()].exits.iter();
        self.news.extend(known.map(|&(exit, history)| (listener, exit, history)));
    }

    /// Passes on all that is new, and gives the work that it took.
    pub fn spread(&mut self, budget: &Budget) -> Run<usize> {
        let mut work = 0;
        while let Some((listener, exit, later)) = self.news.pop() {
            work += 2;
            budget.tick(1)?;
            match listener {
                Listener::Call(call) => {
                    self.endings.push_back(Ending { call, exit, history: later })
                }
                Listener::Path(node, earlier) => {
                    let history = earlier.then(later);
                    if self.of(node).exits.insert((exit, history)) {
                        let listeners = self.nodes[node.index()].listeners.iter();
                        self.news.extend(listeners.map(|&listener| (listener, exit, history)));
                    }
                }
            }
        }
        Ok(work)
    }
}

/// Every return in a graph that has been explored.
pub fn all(graph: &Graph, budget: &Budget) -> Run<Vec<Return>> {
    let (mut summaries, mut resumed, mut returns) =
        (Summaries::default(), FxHashMap::default(), Vec::new());
    if !graph.has_calls() {
        return Ok(returns);
    }
    for id in graph.ids() {
        summaries.add_node(id, graph[id].kind);
        for edge in &graph[id].edges {
            match graph[id].kind {
                Kind::Call { .. } => drop(resumed.insert((id, NodeId(edge.tag)), edge.to)),
                kind => summaries.add_edge(id, History::of(kind), edge.to),
            }
        }
    }
    loop {
        summaries.spread(budget)?;
        let Some(Ending { call, exit, history }) = summaries.endings.pop_front() else {
            return Ok(returns);
        };
        let resumed = resumed[&(call, exit)];
        summaries.add_edge(call, history, resumed);
        returns.push(Return { call, exit, history, resumed });
    }
}
