//! From a program to a pushdown model: its states are explored, checked, and written out.

mod explore;
mod graph;
mod growth;
mod inline;
mod order;
mod pause;
mod returns;
mod write;

pub use explore::Failure;
pub use write::{Named, write};

use super::code::{CodeId, Line, Program};
use super::machine::Refusal;
use crate::run::Budget;
use graph::{Graph, Kind, NodeId};
use returns::{History, Return};

/// The states that a bounded recursion may gain when its stack is written out without need.
const FREE_STATES: usize = 50_000;

/// One side, ready to be written.
pub struct Behaviour {
    graph: Graph,
    returns: Vec<Return>,
    pub warnings: Vec<(Line, String)>,
}

impl Behaviour {
    pub fn of(
        program: &Program,
        main: CodeId,
        inputs: &[String],
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let (mut graph, warnings) = explore::explore(program, main, inputs, budget)?;
        let mut returns = returns::all(&graph, budget)?;
        refuse_silent_recursion(&graph, &returns)?;
        if graph.has_calls() {
            let recursive = graph.calls_on_cycles(
                graph.ids().flat_map(|id| graph.successors(id).map(move |to| (id, to))),
            );
            let is_needed = draw_after_return(&graph, &returns).is_some()
                || (recursive.is_empty() && returns.iter().all(|it| it.history == History::Drew));
            let most =
                if is_needed { explore::MAX_STATES } else { FREE_STATES + graph.nodes.len() };
            if is_needed || recursive.is_empty() {
                match inline::inline(&graph, &recursive, most, budget)? {
                    Some(inlined) => graph = inlined,
                    None if is_needed => return Err(graph.too_many_states().into()),
                    None => {}
                }
                returns = returns::all(&graph, budget)?;
            }
        }
        if let Some(draw) = draw_after_return(&graph, &returns) {
            return Err(graph.refusal(draw, DRAW_AFTER_RETURN).into());
        }
        order::settle(&mut graph, budget)?;
        Ok(Behaviour { graph, returns, warnings })
    }

    /// Whether an event, then returns, then a draw occur, which only the compiler's own step allows.
    fn needs_own_step(&self) -> bool {
        let mut returns = self.returns.iter();
        returns
            .any(|it| it.history == History::Showed && self.graph.draw_on_top(it.resumed).is_some())
    }
}

const DRAW_AFTER_RETURN: &str = "this draw can follow another draw and a return from a recursion of \
    unbounded depth, with no event between them; print something before the recursive function returns";

/// A draw whose outcome would depend on the stack below the last event.
fn draw_after_return(graph: &Graph, returns: &[Return]) -> Option<NodeId> {
    let late = returns.iter().filter(|it| it.history == History::ShowedAndDrew);
    late.filter_map(|it| graph.draw_on_top(it.resumed)).next()
}

fn refuse_silent_recursion(graph: &Graph, returns: &[Return]) -> Result<(), Refusal> {
    if !graph.has_calls() {
        return Ok(());
    }
    let within = graph.ids().flat_map(|id| {
        let count = match graph[id].kind {
            Kind::Draw | Kind::AnyOrder => usize::MAX,
            Kind::Call { .. } => 1,
            _ => 0,
        };
        graph.successors(id).take(count).map(move |to| (id, to))
    });
    let across =
        returns.iter().filter(|it| it.history == History::Drew).map(|it| (it.call, it.resumed));
    match graph.calls_on_cycles(within.chain(across)).into_iter().min() {
        Some(call) => Err(graph.refusal(
            call,
            "this recursion can go to any depth without an event, so its probabilities may be \
             irrational; print something in each call, bound the depth, or make it a tail call",
        )),
        None => Ok(()),
    }
}
