//! From a model to the text of its quotient, with a checked certificate that the two are equal.

use crate::analysis::class::Class;
use crate::convert::write::{self, Writer};
use crate::engines::Task;
use crate::engines::finite::{self, Quotient};
use crate::run::{Budget, Stop};
use crate::silent::{Folded, Halt};
use crate::support::id;
use std::time::Duration;
use twinstack_certs::evidence::{BlockId, Evidence};
use twinstack_certs::{Id, Model, Problem, Question, Side, Source, Verdict};
use twinstack_checker::{Claim, Fault};

/// A stack that can grow may still give finitely many terms, if nothing below the top is ever
/// seen again. This many steps are spent on finding out.
const FUEL_FOR_UNBOUNDED_STACK: u64 = 1 << 22;

#[derive(Debug)]
pub struct Minimised {
    pub classes: usize,
    /// The reachable states of the original.
    pub states: usize,
    pub quotient: Source,
    pub certificate: Vec<u8>,
    pub claim: Claim,
    pub refinement_time: Duration,
}

pub enum Obstacle {
    Stopped(Stop),
    /// The model has no finite quotient, or no start.
    Model(String),
    /// The format cannot express the quotient.
    Format(String),
}

impl<T: Into<Stop>> From<T> for Obstacle {
    fn from(stop: T) -> Obstacle {
        Obstacle::Stopped(stop.into())
    }
}

/// The certificate is about the quotient as the trusted reader sees it, under the file's `name`.
pub fn minimise(
    model: Model,
    name: &str,
    write: Writer,
    budget: &Budget,
) -> Result<Minimised, Obstacle> {
    let hidden_start = model.parts()[0].start;
    let quotient = match hidden_start {
        Some((start, _)) => Quotient::of_finite(&model, start, budget)?,
        None => quotient_from_init(model.clone(), budget)?,
    };
    let text = write(&quotient, &model).map_err(Obstacle::Format)?;
    let Quotient { classes, class_count, refinement_time, moves, .. } = quotient;
    drop(moves);
    let quotient = Source::from_text(name, text);
    let problem = join(model, &quotient)?;
    let folded = fold(&problem, budget)?;
    let evidence = match hidden_start {
        Some(_) => Some(Evidence::Partition(blocks(problem.model(), &classes, class_count))),
        None => finite::run(&Task::new(folded.problem(), budget))?,
    };
    let evidence = evidence.filter(|evidence| evidence.verdict() == Verdict::Bisimilar);
    let certificate = folded.seal(evidence.ok_or_else(|| misread("it differs"))?)?;
    let claim = twinstack_checker::check(&problem, &certificate).map_err(|rejection| {
        match rejection.fault {
            Fault::Limit(limit) => limit.into(),
            _ => misread(rejection),
        }
    })?;
    let states = classes.iter().flatten().count();
    Ok(Minimised { classes: class_count, states, quotient, certificate, claim, refinement_time })
}

fn quotient_from_init(model: Model, budget: &Budget) -> Result<Quotient, Obstacle> {
    let question = Question { left: "<start>".into(), right: "<start>".into() };
    let problem = Problem::new(model, &question).map_err(|error| {
        Obstacle::Model(format!("{}; the quotient is of what `init` reaches", error.message))
    })?;
    let folded = fold(&problem, budget)?;
    let problem = folded.problem();
    let task = Task::new(problem, budget);
    if problem.model().is_finite() || Class::of_pushdown_system(problem, task.heads()?).finite {
        return Ok(Quotient::of_left_side(&task)?);
    }
    let quotient = budget.within(FUEL_FOR_UNBOUNDED_STACK, || Quotient::of_left_side(&task))?;
    let why = "the stack can grow without bound, and only a finite system can be minimised";
    quotient.ok_or_else(|| Obstacle::Model(why.into()))
}

fn fold<'a>(problem: &'a Problem, budget: &Budget) -> Result<Folded<'a>, Obstacle> {
    Folded::new(problem, budget).map_err(|halt| match halt {
        Halt::Stopped(stop) => Obstacle::Stopped(stop),
        Halt::Refused(unsettled) => Obstacle::Model(unsettled.to_string()),
    })
}

fn join(model: Model, quotient: &Source) -> Result<Problem, Obstacle> {
    let model = model.join(quotient).map_err(misread)?;
    let question = model.question().expect("both files have a start");
    Problem::new(model, &question).map_err(misread)
}

fn misread(cause: impl ToString) -> Obstacle {
    Obstacle::Format(format!(
        "the quotient does not read back as it was written ({}); this format may not keep \
         the names of its actions, so try another",
        cause.to_string()
    ))
}

/// Each class with its members, then the hidden starts together, then each unreachable state.
fn blocks(joined: &Model, classes: &[Option<BlockId>], class_count: usize) -> Vec<BlockId> {
    let starts: BlockId = id(class_count);
    let mut singletons = (starts.0 + 1..).map(BlockId);
    let mut blocks = Vec::with_capacity(joined.states().count());
    // The original's hidden start is its last state.
    let (_, original) = classes.split_last().expect("there is a start");
    blocks.extend(original.iter().flat_map(|class| class.or_else(|| singletons.next())));
    blocks.push(starts);
    if joined.parts()[1].start.is_some() {
        blocks.extend((0..class_count).map(id::<BlockId>));
    }
    blocks.resize(joined.states().count(), starts);
    for (state, _, name) in joined.states().named().filter(|entry| entry.1 == Side::Right) {
        blocks[state.index()] = write::class_named(name).unwrap_or(starts);
    }
    blocks
}
