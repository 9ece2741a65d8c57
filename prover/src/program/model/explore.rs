//! Runs a side through every outcome of every draw.
//!
//! The stack is cut only where the machine pauses, so a recursion without chance or events costs no
//! state. It is cut below each frame of a function that has been seen twice on one stack; when a new
//! such function turns up, the exploration starts again.

use super::graph::{CallerId, Edge, Graph, Kind, Node, NodeId, Place};
use super::growth::{self, Watch};
use super::returns::{Ending, History, Summaries};
use crate::program::code::{self, CodeId, Line, Program};
use crate::program::event::Event;
use crate::program::machine::{Codec, Completion, Machine, Pause, Refusal, Request};
use crate::program::value::{Exact, Value};
use crate::run::{Budget, Stop};
use indexmap::IndexSet;
use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

pub const MAX_STATES: usize = 3_000_000;
const MAX_OUTCOMES: i64 = 1 << 21;
/// The states at which the next member of a set is chosen.
const MAX_ORDER_STATES: usize = 150_000;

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
    inputs: &'e [String],
    recursive: &'e mut FxHashSet<CodeId>,
    callers: IndexSet<Box<[u8]>, FxBuildHasher>,
    pending: VecDeque<NodeId>,
    summaries: Summaries,
    resumed: FxHashMap<(CallerId, NodeId), NodeId>,
    linked: FxHashSet<(NodeId, NodeId)>,
    /// The weight of so many outcomes among so many.
    shares: FxHashMap<(usize, usize), u32>,
    order_states: usize,
}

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
            order_states: 0,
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

    /// The answer for each outcome of a node, and its event or its weight if it has one of its own.
    pub fn outcomes(&mut self, node: NodeId, operand: &Value) -> Vec<(Value, Option<u32>)> {
        let mut event = |event| Some(self.graph.events.insert_full(event).0 as u32);
        match (&self.keys[node.index()], operand) {
            (Key::Reads(_), _) => self
                .inputs
                .iter()
                .map(|line| (Value::text(line), event(Event::Line(line.clone()))))
                .collect(),
            (_, Value::Str(text)) => vec![(Value::None, event(Event::Print(text.to_string())))],
            (_, Value::Tuple(weights)) => {
                let weights: Vec<BigRational> =
                    weights.iter().filter_map(Value::rational).collect();
                let total: BigRational = weights.iter().sum();
                self.machine.charge(weights.len() * growth::cost_of_fraction(&total));
                let possible = weights.iter().enumerate().filter(|(_, weight)| !weight.is_zero());
                let mut share =
                    |weight| self.graph.weights.insert_full(Exact(weight / &total)).0 as u32;
                possible.map(|(at, weight)| (Value::count(at), Some(share(weight)))).collect()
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

    /// Runs the machine, unless it has paused already, to its next node.
    fn advance(&mut self, pause: Option<Pause>) -> Result<NodeId, Failure> {
        let mut pause = if pause.is_some() { pause } else { growth::run(self)? };
        loop {
            if self.graph.nodes.is_empty() {
                self.machine.fix_globals(&mut self.codec)?;
            }
            match pause {
                Some(Pause::Asks(request)) => return self.asking(request),
                Some(Pause::Ended(completion)) => return Ok(self.ended(&completion)?),
                Some(Pause::Imported | Pause::Tired) => pause = growth::run(self)?,
                None => return Ok(self.node(Key::Stuck, Kind::Stuck, place)),
            }
        }
    }

    fn asking(&mut self, request: Request) -> Result<NodeId, Failure> {
        let kind = self.admit(request)?;
        let cuts = self.cuts()?;
        let mut segments = self.machine.segments(&mut self.codec, &cuts)?;
        let top = segments.pop().expect("a segment").into();
        // The places of the segments are those of the machine without the frames above them.
        let mut lowest = [0].into_iter().chain(cuts.iter().copied()).rev();
        let own = lowest.next().expect("a segment");
        let mut node =
            self.node(Key::Asks(request, top), kind, |machine| place_above(machine, own));
        self.order_states +=
            usize::from(kind == Kind::AnyOrder && node.index() + 1 == self.keys.len());
        for ((caller, &cut), own) in segments.into_iter().zip(&cuts).rev().zip(lowest) {
            self.machine.frames.truncate(cut);
            let caller = CallerId(self.callers.insert_full(caller.into()).0 as u32);
            let kind = Kind::Call { inner: node, caller };
            node = self.node(Key::Call(node, caller), kind, |machine| place_above(machine, own));
        }
        Ok(node)
    }

    /// The kind of node for a request, unless it must be refused.
    fn admit(&mut self, request: Request) -> Result<Kind, Refusal> {
        let outcomes = self.machine.operand().small().unwrap_or(i64::MAX);
        let message = match request {
            Request::Below if outcomes > MAX_OUTCOMES => {
                format!(
                    "this draw has more than {MAX_OUTCOMES} outcomes to list; ask about a smaller one"
                )
            }
            Request::AnyBelow if outcomes > 16 || self.order_states > MAX_ORDER_STATES => {
                "this may depend on the order of a set, which has too many orders to try; take \
                 `sorted(...)` of the set"
                    .to_owned()
            }
            Request::Input if self.inputs.is_empty() => {
                "this reads input, and no lines are given; list them with `--inputs A,B` or in a \
                 comment `# twinstack inputs: A,B`"
                    .to_owned()
            }
            Request::Below | Request::Weighted => return Ok(Kind::Draw),
            Request::AnyBelow => return Ok(Kind::AnyOrder),
            Request::Print => return Ok(Kind::Show),
            Request::Input => return Ok(Kind::Prompt),
        };
        Err(self.machine.refusal(message))
    }

    fn cuts(&mut self) -> Result<Vec<usize>, Failure> {
        let (mut cuts, mut seen) = (Vec::new(), Vec::new());
        for (depth, frame) in self.machine.frames.iter().enumerate() {
            if self.recursive.contains(&frame.code) {
                cuts.extend((depth > 0).then_some(depth));
            } else if seen.contains(&frame.code) {
                self.recursive.insert(frame.code);
                return Err(Failure::Restart);
            } else if self.machine.program.code(frame.code).is_user_function() {
                seen.push(frame.code);
            }
        }
        Ok(cuts)
    }

    fn ended(&mut self, completion: &Completion) -> Result<NodeId, Refusal> {
        let machine = &mut self.machine;
        let line = machine.last_exit.unwrap_or_else(|| machine.line());
        let is_main = machine
            .frames
            .first()
            .is_some_and(|it| machine.program.code(it.code).kind == code::Kind::Module);
        let (key, kind) = if is_main {
            let event = match completion {
                Completion::Returned(Value::Str(shown)) => Event::Return(shown.to_string()),
                Completion::Returned(_) => unreachable!("the side ends with its text"),
                Completion::Raised(exception) => escaped(machine, exception, line)?,
            };
            let event = self.graph.events.insert_full(event).0 as u32;
            (Key::Finish(event, line), Kind::Finish(event))
        } else {
            (Key::Exit(machine.snapshot_of_end(&mut self.codec, completion)?.into()), Kind::Exit)
        };
        Ok(self.node(key, kind, |machine| {
            let values = if is_main { String::new() } else { machine.describe_end(completion) };
            Rc::new(Place { line, function: machine.function_at(line), values: values.into() })
        }))
    }

    fn node(&mut self, key: Key, kind: Kind, place: impl FnOnce(&Machine) -> Rc<Place>) -> NodeId {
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

fn place(machine: &Machine) -> Rc<Place> {
    place_above(machine, 0)
}

/// The place of the machine, with the values of the frames from `lowest` up.
fn place_above(machine: &Machine, lowest: usize) -> Rc<Place> {
    let (line, function, values) =
        (machine.line(), machine.function(), machine.values(lowest).into());
    Rc::new(Place { line, function, values })
}

/// The event of an exception that nothing catches.
fn escaped(machine: &mut Machine, exception: &Value, line: Line) -> Result<Event, Refusal> {
    const SLIPS: [&str; 4] = ["TypeError", "NameError", "UnboundLocalError", "AttributeError"];
    let class = machine.class_name(exception);
    if machine.is_importing() {
        let message =
            format!("importing the file raises {class} here, before the side can run; mend that");
        return Err(Refusal { message, line });
    }
    if SLIPS.contains(&&*class) {
        machine.warn(line, &format!("this can raise {class}, which ends the side; is that meant?"));
    }
    Ok(Event::Raise(class.to_string()))
}
