//! The node for each pause of the machine.
//!
//! The stack is cut only here, so a recursion without chance or events costs no state. It is cut
//! below each frame of a function that has been seen twice on one stack; when a new such function
//! turns up, the exploration starts again.

use super::explore::{Explorer, Failure, Key};
use super::graph::{CallerId, Kind, NodeId, Place};
use super::growth;
use crate::program::code::{self, Line};
use crate::program::event::Event;
use crate::program::machine::{Completion, Machine, Pause, Refusal, Request};
use crate::program::value::Value;
use std::rc::Rc;

const MAX_OUTCOMES: i64 = 1 << 21;
/// The states at which the next member of a set is chosen.
const MAX_ORDER_STATES: usize = 150_000;

impl Explorer<'_> {
    /// Runs the machine, unless it has paused already, to its next node.
    pub fn advance(&mut self, pause: Option<Pause>) -> Result<NodeId, Failure> {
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
        let function =
            self.functions.entry(line).or_insert_with(|| machine.function_at(line)).clone();
        Ok(self.node(key, kind, |machine| {
            let values = if is_main { String::new() } else { machine.describe_end(completion) };
            Rc::new(Place { line, function, values: values.into() })
        }))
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
