//! From a model to the files of its quotient, with a checked certificate that the two are equal.

use super::files::Draft;
use crate::analysis::class::Class;
use crate::convert::write::{self, QuotientFiles, Target};
use crate::engines::Task;
use crate::engines::finite::{self, Classes, Quotient};
use crate::run::{Budget, Stop};
use crate::silent::{Folded, Halt, Unsettled};
use crate::support::{both, id};
use std::borrow::Cow;
use std::fmt::Display;
use std::time::Duration;
use twinstack_certs::evidence::{BlockId, Evidence};
use twinstack_certs::{Id, Model, Names, Problem, Question, Side, StateId, Verdict};
use twinstack_checker::{Claim, Fault, Rejection};

/// A stack that can grow may still give finitely many terms, if nothing below the top is ever
/// seen again. This many steps are spent on finding out.
const FUEL_FOR_UNBOUNDED_STACK: u64 = 1 << 22;

#[derive(Debug)]
pub struct Minimised {
    pub classes: usize,
    /// The reachable states of the original.
    pub states: usize,
    /// Nothing if the original has a stack.
    pub map: Option<ClassMap>,
    pub files: QuotientFiles,
    pub draft: Option<Draft>,
    pub certificate: Vec<u8>,
    pub claim: Claim,
    pub refinement_time: Duration,
}

/// The class of each reachable state of a finite system.
#[derive(Debug)]
pub struct ClassMap {
    classes: Classes,
    names: Names<StateId>,
}

impl ClassMap {
    /// Each state under its name or number in the file, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Cow<'_, str>, usize)> {
        (0..).map(StateId).zip(self.classes.iter()).filter_map(|(state, class)| {
            let (file, name) = self.names.get(state)?;
            let is_in_file = self.names.find(file, &name) == Some(state);
            Some((name, class.filter(|_| is_in_file)?.index()))
        })
    }
}

pub enum Obstacle {
    Stopped(Stop),
    /// The model has no finite quotient, or no start.
    Model(String),
    /// A silent run cannot be folded away.
    Unsettled(Unsettled),
    /// The format cannot express the quotient.
    Format(String),
}

impl<T: Into<Stop>> From<T> for Obstacle {
    fn from(stop: T) -> Obstacle {
        Obstacle::Stopped(stop.into())
    }
}

/// The certificate is about the quotient as the trusted reader sees its files. With `drafts`, the
/// main file goes to the disk during the check, though not under its name.
pub fn minimise(
    model: Model,
    target: &Target,
    drafts: bool,
    jobs: usize,
    budget: &Budget,
) -> Result<Minimised, Obstacle> {
    let (quotient, names) = match model.parts()[0].start {
        Some((start, _)) => {
            (Quotient::of_finite(&model, start, jobs, budget)?, model.states().clone())
        }
        None => quotient_from_init(model.clone(), budget)?,
    };
    log::info!("found {} classes", quotient.rows.count());
    let (names, class_count) = (model.is_finite().then_some(names), quotient.rows.count());
    let files = target.write(&quotient, &model).map_err(Obstacle::Format)?;
    let Quotient { classes, refinement_time, rows, .. } = quotient;
    drop(rows);
    log::info!("spelt out the quotient");
    // If the draft fails, the file is written again later, which reports why.
    let draft = || {
        files
            .iter()
            .next()
            .filter(|_| drafts)
            .and_then(|(path, bytes)| Draft::new(path, bytes).ok())
    };
    let (draft, proved) =
        both(jobs, draft, || prove(model, (target, &files), (&classes, class_count), budget));
    let ((certificate, claim), states) = (proved?, classes.iter().flatten().count());
    log::info!("checked the certificate");
    let map = names.map(|names| ClassMap { classes, names });
    Ok(Minimised {
        classes: class_count,
        states,
        map,
        files,
        draft,
        certificate,
        claim,
        refinement_time,
    })
}

/// A checked certificate that the model and the quotient's files are bisimilar.
fn prove(
    model: Model,
    (target, files): (&Target, &QuotientFiles),
    (classes, class_count): (&Classes, usize),
    budget: &Budget,
) -> Result<(Vec<u8>, Claim), Obstacle> {
    let misread = |cause: &dyn Display| Obstacle::Format(target.misread(cause));
    let model = model.join(files.source()).map_err(|error| misread(&error))?;
    log::info!("read the quotient back");
    let question = model.question().expect("both files have a start");
    let problem = Problem::new(model, &question).map_err(|error| misread(&error))?;
    let folded = fold(&problem, budget)?;
    let evidence = match problem.model().parts()[0].start {
        Some(_) => Some(Evidence::Partition(blocks(problem.model(), classes, class_count))),
        None => finite::run(&Task::new(folded.problem(), budget))?,
    };
    let evidence = evidence.filter(|evidence| evidence.verdict() == Verdict::Bisimilar);
    let certificate = folded.seal(evidence.ok_or_else(|| misread(&"it differs"))?)?;
    log::info!("sealed the certificate");
    match twinstack_checker::check(&problem, &certificate) {
        Ok(claim) => Ok((certificate, claim)),
        Err(Rejection { fault: Fault::Limit(limit), .. }) => Err(limit.into()),
        Err(rejection) => Err(misread(&rejection)),
    }
}

/// Also returns the names of the states, of which `init` may add one.
fn quotient_from_init(
    model: Model,
    budget: &Budget,
) -> Result<(Quotient, Names<StateId>), Obstacle> {
    let question = Question { left: "<start>".into(), right: "<start>".into() };
    let problem = Problem::new(model, &question).map_err(|error| {
        Obstacle::Model(format!("{}; the quotient is of what `init` reaches", error.message))
    })?;
    let folded = fold(&problem, budget)?;
    let problem = folded.problem();
    let (task, names) = (Task::new(problem, budget), problem.model().states().clone());
    if problem.model().is_finite() || Class::of_pushdown_system(problem, task.heads()?).finite {
        return Ok((Quotient::of_left_side(&task)?, names));
    }
    let quotient = budget.within(FUEL_FOR_UNBOUNDED_STACK, || Quotient::of_left_side(&task))?;
    let why = "the stack can grow without bound, and only a finite system can be minimised";
    Ok((quotient.ok_or_else(|| Obstacle::Model(why.into()))?, names))
}

fn fold<'a>(problem: &'a Problem, budget: &Budget) -> Result<Folded<'a>, Obstacle> {
    Folded::new(problem, budget).map_err(|halt| match halt {
        Halt::Stopped(stop) => Obstacle::Stopped(stop),
        Halt::Refused(unsettled) => Obstacle::Unsettled(unsettled),
    })
}

/// Each class with its members, then the hidden starts together, then each unreachable state.
fn blocks(joined: &Model, classes: &Classes, class_count: usize) -> Vec<BlockId> {
    let starts: BlockId = id(class_count);
    let (mut last, block) = (starts, |class: StateId| BlockId(class.0));
    let mut singleton = || {
        last.0 += 1;
        last
    };
    let mut blocks = Vec::with_capacity(joined.states().count());
    // The original's hidden start is its last state.
    let original = classes.iter().take(classes.iter().len() - 1);
    blocks.extend(original.map(|class| class.map_or_else(&mut singleton, block)));
    blocks.push(starts);
    if joined.parts()[1].start.is_some() {
        blocks.extend((0..class_count).map(id::<BlockId>));
    }
    blocks.resize(joined.states().count(), starts);
    for (state, _, name) in joined.states().named().filter(|entry| entry.1 == Side::Right) {
        blocks[state.index()] = write::class_named(name).map_or(starts, block);
    }
    blocks
}
