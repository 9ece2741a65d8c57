//! Runs a side through every outcome of every draw.

use super::graph::{CallerId, Edge, Graph, Kind, Node, NodeId, Place};
use super::growth::{self, Watch};
use super::returns::{Ending, History, Summaries};
use crate::program::code::{CodeId, Line, Program};
use crate::program::event::Event;
use crate::program::machine::{Codec, Machine, Refusal, Request};
use crate::program::value::{Exact, Value};
use crate::run::{Budget, Stop};
use indexmap::IndexSet;
use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

pub const MAX_STATES: usize = 3_000_000;

pub enum Failure {
    Refused(Refusal),
    Stopped(Stop),
    /// A function has turned out to be recursive.
    Restart,
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        Failure::Refused(refusal)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

/// What makes two nodes one.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    Asks(Request, Box<[u8]>),
    /// The prompt of this node has been shown.
    Reads(NodeId),
    Exit(Box<[u8]>),
    Call(NodeId, CallerId),
    Finish(u32, Line),
    Stuck,
}

pub(super) struct Explorer<'e> {
    pub machine: Machine<'e>,
    pub codec: Codec,
    pub budget: &'e Budget,
    pub graph: Graph,
    pub keys: IndexSet<Key, FxBuildHasher>,
    /// For each node, the one from which it was first reached, and how many such steps lead to it.
    pub parents: Vec<(NodeId, u32)>,
    current: Option<NodeId>,
    pub inputs: &'e [String],
    pub recursive: &'e mut FxHashSet<CodeId>,
    pub callers: IndexSet<Box<[u8]>, FxBuildHasher>,
    pending: VecDeque<NodeId>,
    summaries: Summaries,
    resumed: FxHashMap<(CallerId, NodeId), NodeId>,
    linked: FxHashSet<(NodeId, NodeId)>,
    /// The weight of so many outcomes among so many.
    shares: FxHashMap<(usize, usize), u32>,
    /// The outcomes of each tuple of weights.
    weighted: FxHashMap<Rc<[Value]>, Vec<Outcome>>,
    pub order_states: usize,
    /// The function of each line at which one has ended.
    pub functions: FxHashMap<Line, Rc<str>>,
}

/// An answer to a request, and its event or its weight if it has one of its own.
pub(super) type Outcome = (Value, Option<u32>);

pub fn explore(
    program: &Program,
    main: CodeId,
    inputs: &[String],
    budget: &Budget,
) -> Result<(Graph, Vec<(Line, String)>), Failure> {
    let mut recursive = FxHashSet::default();
    loop {
        let mut codec = Codec::default();
        let mut explorer = Explorer {
            machine: Machine::new(program, main, &mut codec),
            codec,
            budget,
            graph: Graph::default(),
            keys: IndexSet::default(),
            parents: Vec::new(),
            current: None,
            inputs,
            recursive: &mut recursive,
            callers: IndexSet::default(),
            pending: VecDeque::new(),
            summaries: Summaries::default(),
            resumed: FxHashMap::default(),
            linked: FxHashSet::default(),
            shares: FxHashMap::default(),
            weighted: FxHashMap::default(),
            order_states: 0,
            functions: FxHashMap::default(),
        };
        match explorer.explore() {
            Ok(()) => return Ok((explorer.graph, explorer.machine.warnings)),
            Err(Failure::Restart) => {}
            Err(failure) => return Err(failure),
        }
    }
}

impl Explorer<'_> {
    fn explore(&mut self) -> Result<(), Failure> {
        self.graph.start = Some(self.advance(None)?);
        let mut watch = Watch::default();
        loop {
            self.machine.charge(self.summaries.spread(self.budget)?);
            // A dive takes the newest work first, to see whether some path goes on for ever.
            let is_diving = watch.is_diving(self)?;
            let endings = &mut self.summaries.endings;
            if let Some(ending) = if is_diving { endings.pop_back() } else { endings.pop_front() } {
                self.resume(ending)?;
            } else if let Some(node) =
                if is_diving { self.pending.pop_back() } else { self.pending.pop_front() }
            {
                self.expand(node)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Restores the machine to a node that asks for something, and gives the operand.
    pub fn enter(&mut self, node: NodeId) -> Value {
        match &self.keys[node.index()] {
            &Key::Reads(prompt) => return self.enter(prompt),
            Key::Asks(_, state) => self.machine.restore(&self.codec, state),
            _ => unreachable!("the node has a machine"),
        }
        self.machine.pop()
    }

    pub fn outcomes(&mut self, node: NodeId, operand: &Value) -> Vec<Outcome> {
        let mut event = |event| Some(self.graph.events.insert_full(event).0 as u32);
        match (&self.keys[node.index()], operand) {
            (Key::Reads(_), _) => self
                .inputs
                .iter()
                .map(|line| (Value::text(line), event(Event::Line(line.clone()))))
                .collect(),
            (_, Value::Str(text)) => vec![(Value::None, event(Event::Print(text.to_string())))],
            (_, Value::Tuple(weights)) => {
                self.machine.charge(weights.len());
                let weigh = || weigh(weights, &mut self.graph, &self.machine);
                self.weighted.entry(weights.clone()).or_insert_with(weigh).clone()
            }
            _ => (0..operand.small().unwrap_or(0)).map(|at| (Value::Int(at), None)).collect(),
        }
    }

    fn expand(&mut self, node: NodeId) -> Result<(), Failure> {
        self.current = Some(node);
        let (kind, operand) = (self.graph[node].kind, self.enter(node));
        let mut edges: Vec<Edge> = Vec::new();
        if let (Kind::Prompt, Value::Str(prompt)) = (kind, &operand) {
            let tag = self.graph.events.insert_full(Event::Prompt(prompt.to_string())).0 as u32;
            let place = self.graph[node].place.clone();
            edges.push(Edge { tag, to: self.node(Key::Reads(node), Kind::Show, |_| place) });
        } else {
            let outcomes = self.outcomes(node, &operand);
            let (mut fork, mut run) = (self.machine.fork(), 0);
            for (at, (answer, tag)) in outcomes.iter().enumerate() {
                if at > 0 && !self.machine.rewind(&fork) {
                    self.enter(node);
                    fork = self.machine.fork();
                }
                self.machine.answer(answer.clone());
                let to = self.advance(None)?;
                // Neighbours that agree are listed once. The order of the outcomes is kept.
                let is_repeat = tag.is_none() && edges.last().is_some_and(|last| last.to == to);
                run = if is_repeat { edges.pop().map_or(1, |_| run + 1) } else { 1 };
                edges.push(Edge { tag: tag.unwrap_or(run), to });
            }
            if outcomes[0].1.is_none() {
                edges
                    .iter_mut()
                    .for_each(|edge| edge.tag = self.share(edge.tag as usize, outcomes.len()));
            }
        }
        if !self.recursive.is_empty() {
            edges.iter().for_each(|edge| self.summaries.add_edge(node, History::of(kind), edge.to));
        }
        self.graph[node].edges = edges;
        Ok(())
    }

    fn share(&mut self, some: usize, all: usize) -> u32 {
        let weight = || Exact(BigRational::new(some.into(), all.into()));
        *self
            .shares
            .entry((some, all))
            .or_insert_with(|| self.graph.weights.insert_full(weight()).0 as u32)
    }

    fn resume(&mut self, Ending { call, exit, history }: Ending) -> Result<(), Failure> {
        let (Kind::Call { caller, .. }, Key::Exit(end)) =
            (self.graph[call].kind, &self.keys[exit.index()])
        else {
            unreachable!("a call and an exit");
        };
        let to = match self.resumed.get(&(caller, exit)) {
            Some(&known) => known,
            None => {
                self.current = [call, exit].into_iter().max_by_key(|it| self.parents[it.index()].1);
                let completion =
                    self.machine.restore_caller(&self.codec, &self.callers[caller.0 as usize], end);
                self.machine.last_exit = Some(self.graph[exit].place.line);
                let pause = self.machine.resume(completion)?;
                let to = self.advance(pause)?;
                *self.resumed.entry((caller, exit)).or_insert(to)
            }
        };
        if self.linked.insert((call, exit)) {
            self.graph[call].edges.push(Edge { tag: exit.0, to });
        }
        self.summaries.add_edge(call, history, to);
        Ok(())
    }

    pub fn node(
        &mut self,
        key: Key,
        kind: Kind,
        place: impl FnOnce(&Machine) -> Rc<Place>,
    ) -> NodeId {
        let (index, is_new) = self.keys.insert_full(key);
        let node = NodeId(index as u32);
        if is_new {
            self.graph.nodes.push(Node { kind, place: place(&self.machine), edges: Vec::new() });
            self.parents
                .push(self.current.map_or((node, 0), |it| (it, self.parents[it.index()].1 + 1)));
            self.summaries.add_node(node, kind);
            if matches!(kind, Kind::Draw | Kind::AnyOrder | Kind::Show | Kind::Prompt) {
                self.pending.push_back(node);
            }
        }
        node
    }
}

fn weigh(weights: &[Value], graph: &mut Graph, machine: &Machine) -> Vec<Outcome> {
    let weights: Vec<BigRational> = weights.iter().filter_map(Value::rational).collect();
    let total: BigRational = weights.iter().sum();
    machine.charge(weights.len() * growth::cost_of_fraction(&total));
    let possible = weights.iter().enumerate().filter(|(_, weight)| !weight.is_zero());
    let mut share = |weight| graph.weights.insert_full(Exact(weight / &total)).0 as u32;
    possible.map(|(at, weight)| (Value::count(at), Some(share(weight)))).collect()
}
