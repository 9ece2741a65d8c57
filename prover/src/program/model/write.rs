//! The text of the model: one symbol for each node and each caller, and a state for each exit.

use super::Behaviour;
use super::graph::{CallerId, Kind, NodeId, Place};
use super::returns::{History, Return};
use crate::program::code::Line;
use crate::program::event::{DRAW, OWN_STEP, STEP};
use crate::program::origin::visible;
use crate::run::{Budget, Run};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::fmt::Write;

/// A side, with what the comments call its file and its expression.
pub struct Named<'b> {
    pub behaviour: &'b Behaviour,
    pub file: &'b str,
    /// The line of the comment that asks the question, if one does.
    pub question_line: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Finite,
    Grammar,
    Pushdown,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Node(NodeId),
    /// The compiler's own step, and then the node.
    Before(NodeId),
    Caller(CallerId),
}

/// An exit, and whether the compiler's own step is still due.
type Popping = (NodeId, bool);

/// Appends the directives, the question and the rules.
pub fn write(sides: [Named; 2], text: &mut String, budget: &Budget) -> Run<()> {
    let has_own_step = sides.iter().any(|side| side.behaviour.needs_own_step());
    let mut writers = [("L", &sides[0]), ("R", &sides[1])]
        .map(|(prefix, side)| Writer::new(prefix, side, has_own_step));
    let form = if sides.iter().all(|side| !side.behaviour.graph.has_calls()) {
        Form::Finite
    } else if writers.iter().all(|writer| writer.states.values().all(|&state| state == 0)) {
        Form::Grammar
    } else {
        Form::Pushdown
    };
    let starts = writers.each_mut().map(|writer| {
        writer.form = form;
        writer.target(writer.side.behaviour.graph.start(), false);
        std::mem::take(&mut writer.text)
    });
    writers.iter_mut().try_for_each(|writer| writer.rules(budget))?;
    let kind = match form {
        Form::Finite => "lts",
        Form::Grammar => "bpa",
        Form::Pushdown => "pda",
    };
    let _ = writeln!(text, "kind {kind}");
    let is_used = |action: &&str| writers.iter().any(|writer| writer.silent.contains(action));
    let silent: Vec<_> = [DRAW, STEP].into_iter().filter(is_used).collect();
    if !silent.is_empty() {
        let _ = writeln!(text, "silent {}", silent.join(" "));
    }
    let _ = writeln!(text, "check {} ~ {}", starts[0], starts[1]);
    writers.iter().for_each(|writer| text.extend(["\n", &writer.text]));
    Ok(())
}

struct Writer<'w> {
    side: &'w Named<'w>,
    prefix: &'static str,
    form: Form,
    has_own_step: bool,
    /// For each caller, one return for each way of popping down to it.
    returns: IndexMap<CallerId, IndexMap<Popping, &'w Return, FxBuildHasher>, FxBuildHasher>,
    /// State 0 is also the one in which all else runs.
    states: FxHashMap<Popping, usize>,
    symbols: IndexSet<Symbol, FxBuildHasher>,
    /// A call by each caller, for its place.
    calls: FxHashMap<CallerId, NodeId>,
    weights: Vec<String>,
    silent: FxHashSet<&'static str>,
    text: String,
}

impl<'w> Writer<'w> {
    fn new(prefix: &'static str, side: &'w Named, has_own_step: bool) -> Self {
        let Behaviour { graph, returns: all, .. } = side.behaviour;
        let mut returns = IndexMap::<_, IndexMap<_, _, _>, _>::default();
        for it in all {
            if let Kind::Call { caller, .. } = graph[it.call].kind {
                let popping = (it.exit, has_own_step && it.history == History::Showed);
                returns.entry(caller).or_default().insert(popping, it);
            }
        }
        let states = colour(returns.values().map(|ways| ways.keys().copied().collect()).collect());
        let weights = graph.weights.iter().map(|weight| format!("{} ", weight.0)).collect();
        let (symbols, calls, silent, text) = Default::default();
        Writer {
            side,
            prefix,
            form: Form::Pushdown,
            has_own_step,
            returns,
            states,
            symbols,
            calls,
            weights,
            silent,
            text,
        }
    }

    fn rules(&mut self, budget: &Budget) -> Run<()> {
        let mut next = 0;
        while let Some(&symbol) = self.symbols.get_index(next) {
            next += 1;
            budget.tick(10)?;
            match symbol {
                Symbol::Node(node) => self.rules_of_node(node),
                Symbol::Before(node) => {
                    self.rule(0, symbol, OWN_STEP, |this| this.target(node, false))
                }
                Symbol::Caller(caller) => {
                    for (popping, it) in self.returns.get(&caller).cloned().unwrap_or_default() {
                        self.rule(self.states[&popping], symbol, STEP, |this| {
                            this.target(it.resumed, popping.1)
                        });
                        self.text.pop();
                        let end = visible(&self.side.behaviour.graph[it.exit].place.values);
                        let _ = writeln!(self.text, " (after {end})");
                    }
                }
            }
        }
        Ok(())
    }

    fn rules_of_node(&mut self, id: NodeId) {
        let graph = &self.side.behaviour.graph;
        let (node, symbol) = (&graph[id], Symbol::Node(id));
        let action = |event: u32| format!("\"{}\"", graph.events[event as usize].action());
        match node.kind {
            Kind::Draw => self.rule(0, symbol, DRAW, |this| {
                for (at, edge) in node.edges.iter().enumerate() {
                    this.text.extend([
                        if at == 0 { "" } else { " + " },
                        &this.weights[edge.tag as usize],
                    ]);
                    this.target(edge.to, false);
                }
            }),
            Kind::AnyOrder => {
                self.rule(0, symbol, STEP, |this| this.target(node.edges[0].to, false))
            }
            Kind::Stuck => self.rule(0, symbol, STEP, |this| this.target(id, false)),
            Kind::Show | Kind::Prompt => {
                let is_due = self.has_own_step && node.kind == Kind::Show;
                for edge in &node.edges {
                    self.rule(0, symbol, &action(edge.tag), |this| this.target(edge.to, is_due));
                }
            }
            Kind::Finish(event) => self.rule(0, symbol, &action(event), |this| this.pop(0)),
            Kind::Exit | Kind::Call { .. } => unreachable!("these have no symbol"),
        }
    }

    fn rule(
        &mut self,
        state: usize,
        symbol: Symbol,
        action: &str,
        targets: impl FnOnce(&mut Self),
    ) {
        self.silent.extend([DRAW, STEP].into_iter().filter(|&silent| silent == action));
        self.state(state, " ");
        self.symbol(symbol);
        self.text.extend([" -", action, "-> "]);
        targets(self);
        let place = self.place(symbol);
        self.text.extend(["  # ", self.side.file]);
        if let Some(line) = self.line(place) {
            self.text.extend([":", itoa::Buffer::new().format(line)]);
        }
        let colon = if place.values.is_empty() { "" } else { ": " };
        self.text.extend([" in ", &place.function, colon, &visible(&place.values), "\n"]);
    }

    fn target(&mut self, mut node: NodeId, is_due: bool) {
        let graph = &self.side.behaviour.graph;
        if graph[node].kind == Kind::Exit {
            return self.pop(self.states[&(node, is_due)]);
        }
        self.state(0, " ");
        if is_due {
            return self.symbol(Symbol::Before(node));
        }
        let mut callers = Vec::new();
        while let Kind::Call { inner, caller } = graph[node].kind {
            self.calls.entry(caller).or_insert(node);
            callers.push(caller);
            node = inner;
        }
        self.symbol(Symbol::Node(node));
        for caller in callers.into_iter().rev() {
            self.text.push(' ');
            self.symbol(Symbol::Caller(caller));
        }
    }

    fn pop(&mut self, state: usize) {
        match self.form {
            Form::Finite => self.text.push_str("end"),
            Form::Grammar => self.text.push_str("eps"),
            Form::Pushdown => self.state(state, ""),
        }
    }

    fn state(&mut self, state: usize, after: &str) {
        match (self.form, state) {
            (Form::Pushdown, 0) => self.text.extend(["run", after]),
            (Form::Pushdown, _) => {
                self.text.extend(["back", itoa::Buffer::new().format(state), after])
            }
            _ => {}
        }
    }

    fn symbol(&mut self, symbol: Symbol) {
        let (number, place) = (self.symbols.insert_full(symbol).0, self.place(symbol));
        self.text.extend([self.prefix, itoa::Buffer::new().format(number), "_"]);
        self.text.extend(
            place
                .function
                .chars()
                .filter(|&letter| letter.is_ascii_alphanumeric() || letter == '_'),
        );
        if let Some(line) = self.line(place) {
            self.text.extend(["_", itoa::Buffer::new().format(line)]);
        }
    }

    fn place(&self, symbol: Symbol) -> &'w Place {
        let graph = &self.side.behaviour.graph;
        match symbol {
            Symbol::Node(node) | Symbol::Before(node) => &graph[node].place,
            Symbol::Caller(caller) => &graph[self.calls[&caller]].place,
        }
    }

    fn line(&self, place: &Place) -> Option<u32> {
        if let Line::File(line) = place.line { Some(line) } else { self.side.question_line }
    }
}

/// Gives few numbers to the items, such that those of one group differ.
fn colour(groups: Vec<Vec<Popping>>) -> FxHashMap<Popping, usize> {
    let mut memberships = IndexMap::<Popping, Vec<usize>, FxBuildHasher>::default();
    for (group, items) in groups.iter().enumerate() {
        items.iter().for_each(|&item| memberships.entry(item).or_default().push(group));
    }
    let mut taken = vec![FxHashSet::default(); groups.len()];
    let choose = |(item, own): (Popping, Vec<usize>)| {
        let is_free = |number: &usize| own.iter().all(|&group| !taken[group].contains(number));
        let number = (0..).find(is_free).unwrap_or_default();
        own.iter().for_each(|&group| _ = taken[group].insert(number));
        (item, number)
    };
    memberships.into_iter().map(choose).collect()
}
