//! Ends the runs and the explorations that would not end, and names the variable to blame.
//!
//! That a value grows for ever cannot be decided. So a program is first given a fixed amount of
//! work, which is counted in instructions and is the same on every machine. It is refused only if it
//! is then still going deeper, with a variable that has grown all the way.

use super::explore::{Explorer, Failure, Key, MAX_STATES};
use super::graph::{Kind, NodeId};
use crate::program::code::Line;
use crate::program::machine::{Machine, Measure, Pause, Refusal, Variable};
use num_rational::BigRational;

/// The work between two draws or events.
const MAX_RUN: u64 = 80_000_000;
/// The least and the most work between two looks at a long run.
const LOOKS: (u64, u64) = (1 << 14, 1 << 22);
/// The work after which the first dive begins. It lasts half as long again.
const FIRST_DIVE: u64 = 24_000_000;
/// A variable must have grown in each of this many stretches.
const STRETCHES: usize = 6;

pub fn cost_of_fraction(number: &BigRational) -> usize {
    let bits = (number.numer().bits() + number.denom().bits()) as usize;
    40 + bits + bits * bits / 512
}

/// Runs to the next pause that matters. `None` means that the run comes back to a state it was in.
pub(super) fn run(explorer: &mut Explorer) -> Result<Option<Pause>, Failure> {
    let Explorer { machine, codec, budget, .. } = explorer;
    let (start, mut interval) = (machine.work(), LOOKS.0);
    let (mut saved, mut compare_until, mut samples) = (Vec::new(), 0, Vec::new());
    let mut is_comparing = false;
    machine.pause_at = start + interval;
    loop {
        let before = machine.work();
        let pause = machine.run()?;
        budget.tick(1 + (machine.work() - before) as usize / 4)?;
        if !matches!(pause, Pause::Tired) {
            return Ok(Some(pause));
        }
        let state = machine.snapshot(codec)?;
        if state == saved {
            return Ok(None);
        }
        if !is_comparing {
            samples.push(machine.measures());
            if machine.work() - start > MAX_RUN {
                return Err(endless_run(machine, &samples).into());
            }
            // This collects the garbage, but it would end a sort's watch.
            if !machine.is_sorting() {
                let last_exit = machine.last_exit;
                machine.restore(codec, &state);
                machine.last_exit = last_exit;
            }
            interval = (2 * interval).min(LOOKS.1).max(4 * state.len() as u64);
            (saved, compare_until) = (state, machine.work() + interval / 8);
        }
        // For a while after a state is saved, every round of a loop is compared with it.
        is_comparing = machine.work() < compare_until;
        machine.pause_at = machine.work() + if is_comparing { 0 } else { interval };
    }
}

fn endless_run(machine: &mut Machine, samples: &[Vec<Measure>]) -> Refusal {
    let Some(variable) = growing(samples) else {
        return machine.refusal(
            "this runs for too long without a draw or an event; ask about a smaller case",
        );
    };
    let line = line_of_growth(machine, &variable).unwrap_or_else(|| machine.line());
    Refusal { message: keeps_growing(&format!("`{}`", variable.1)), line }
}

fn keeps_growing(subject: &str) -> String {
    format!(
        "{subject} keeps growing, so the program has too many states or infinitely many; bound it, \
         take a remainder, or print it step by step instead of keeping it"
    )
}

/// The first variable that sets a new record in every stretch of the samples.
fn growing(samples: &[Vec<Measure>]) -> Option<Variable> {
    let stretches: Vec<_> =
        samples.rchunks((samples.len() / STRETCHES).max(1)).take(STRETCHES).collect();
    let grows = |variable: &Variable, scale: fn(&Measure) -> u64| {
        let records = stretches.iter().map(|stretch| {
            stretch.iter().flatten().filter(|it| it.variable == *variable).map(scale).max()
        });
        records.is_sorted_by(|later, earlier| later > earlier)
    };
    let mut variables =
        stretches.first().filter(|_| stretches.len() == STRETCHES)?.iter().flatten();
    let found = variables
        .find(|it| grows(&it.variable, |it| it.size) || grows(&it.variable, |it| it.weight));
    found.map(|it| it.variable.clone())
}

/// Runs on, up to a pause, and gives the line at which the variable grows.
fn line_of_growth(machine: &mut Machine, variable: &Variable) -> Option<Line> {
    let measure = |machine: &Machine| {
        let own = machine.measures().into_iter().filter(|it| it.variable == *variable);
        own.map(|it| (it.size, it.weight)).max()
    };
    let (mut known, end) = (measure(machine), machine.work() + LOOKS.1 / 4);
    machine.pause_at = end;
    while machine.work() < end {
        let line = machine.line();
        if machine.step().ok()?.is_some() {
            return None;
        }
        if machine.is_in_user_code() {
            let now = measure(machine);
            if known.is_some() && now > known {
                return Some(line);
            }
            known = now.or(known);
        }
    }
    None
}

/// Decides when the exploration dives, and judges each dive.
pub(super) struct Watch {
    dive_at: u64,
    deepest: NodeId,
    /// The nodes that have been looked at.
    seen: usize,
    /// The depth halfway through the dive.
    halfway: Option<u32>,
}

impl Default for Watch {
    fn default() -> Watch {
        Watch { dive_at: FIRST_DIVE, deepest: NodeId(0), seen: 0, halfway: None }
    }
}

impl Watch {
    pub fn is_diving(&mut self, explorer: &mut Explorer) -> Result<bool, Refusal> {
        let depth = |node: NodeId| explorer.parents[node.index()].1;
        let new = (self.seen..explorer.parents.len()).map(|index| NodeId(index as u32));
        self.deepest =
            new.chain([self.deepest]).max_by_key(|&node| depth(node)).unwrap_or(self.deepest);
        self.seen = explorer.parents.len();
        let (work, depth) = (explorer.machine.work(), depth(self.deepest));
        if self.seen > MAX_STATES {
            return Err(
                blame(explorer, self.deepest).unwrap_or_else(|| explorer.graph.too_many_states())
            );
        }
        if work > self.dive_at + self.dive_at / 4 {
            let halfway = *self.halfway.get_or_insert(depth);
            if work > self.dive_at + self.dive_at / 2 {
                let is_going_on = depth > halfway + halfway / 20;
                if let Some(refusal) = is_going_on.then(|| blame(explorer, self.deepest)).flatten()
                {
                    return Err(refusal);
                }
                (self.dive_at, self.halfway) = (2 * self.dive_at, None);
            }
        }
        Ok(work > self.dive_at)
    }
}

/// The refusal for what grows along the path by which `last` was first reached, if anything does.
fn blame(explorer: &mut Explorer, last: NodeId) -> Option<Refusal> {
    const SAMPLES: usize = 20 * STRETCHES;
    let parent =
        |node: &NodeId| Some(explorer.parents[node.index()]).filter(|it| it.1 > 0).map(|it| it.0);
    let path: Vec<NodeId> = std::iter::successors(Some(last), parent).collect();
    if path.len() < SAMPLES {
        return None;
    }
    // A few neighbours at each stop, since a variable may be live at only some of the lines.
    let stops = path.chunks(path.len() / SAMPLES).rev().flat_map(|stretch| stretch.iter().take(4));
    let samples: Vec<_> = stops.filter_map(|&node| measures_at(explorer, node)).collect();
    let Some(variable) = growing(&samples) else {
        let exit = *path.iter().take(4).find(|&&node| explorer.graph[node].kind == Kind::Exit)?;
        let subject = format!("the result of `{}`", explorer.graph[exit].place.function);
        return Some(explorer.graph.refusal(exit, keeps_growing(&subject)));
    };
    let line = path.iter().take(32).find_map(|&node| {
        let is_running = matches!(explorer.graph[node].kind, Kind::Draw | Kind::Show);
        let operand = is_running.then(|| explorer.enter(node))?;
        let outcomes = explorer.outcomes(node, &operand);
        outcomes.iter().take(8).chain(outcomes.last()).find_map(|(answer, _)| {
            explorer.enter(node);
            explorer.machine.answer(answer.clone());
            line_of_growth(&mut explorer.machine, &variable)
        })
    });
    let line = line.unwrap_or(explorer.graph[last].place.line);
    Some(Refusal { message: keeps_growing(&format!("`{}`", variable.1)), line })
}

fn measures_at(explorer: &mut Explorer, node: NodeId) -> Option<Vec<Measure>> {
    match explorer.keys[node.index()] {
        Key::Call(inner, _) => return measures_at(explorer, inner),
        Key::Asks(_, ref state) | Key::Exit(ref state) => {
            explorer.machine.restore(&explorer.codec, state)
        }
        _ => return None,
    }
    Some(explorer.machine.measures())
}
