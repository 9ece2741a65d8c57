//! Minimises one model, and says the result as JSON.

use super::asked::unsettled;
use super::input::Input;
use super::supervisor::{Worker, supervise};
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::api::minimise::{self, Minimised, Obstacle};
use crate::api::outcome::Options;
use crate::api::progress::Status;
use crate::convert::write::{QuotientFiles, Target};
use crate::engines::Engine;
use crate::explain::doubts;
use crate::run::{Resource, Stop};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::time::Duration;
use twinstack_certs::{Model, Reading, Side};

/// All that `twinstack minimise` finds out.
#[derive(Debug)]
pub struct Minimisation {
    reading: Reading,
    quotient: Result<Quotient, Resource>,
    doubts: Vec<Doubt>,
    time: Duration,
}

/// The smallest system that is bisimilar to a model, with a checked certificate that it is.
#[derive(Debug)]
pub struct Quotient(pub(crate) Minimised);

enum Part {
    Doubts(Vec<Doubt>),
    Quotient(Box<Result<Quotient, Resource>>),
}

/// The form of a quotient.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    /// Its extension gives the format.
    pub name: &'a Path,
    pub doubles: bool,
    /// Whether the caller will write a file of that name, so that a draft of it saves time.
    pub drafts: bool,
}

/// Nothing is written to the disk but the draft.
pub fn minimise(
    input: Input,
    Output { name, doubles, drafts }: Output,
    options: Options,
    watch: impl FnMut(Duration, Status),
) -> Result<Minimisation, Failure> {
    let target = Target::new(name, doubles).map_err(|why| about(name, why))?;
    let reading = input.reading.clone();
    let ended = supervise(options, watch, move |worker| work(&input, &target, drafts, worker))?;
    let mut doubts: Vec<Doubt> = Vec::new();
    let mut quotient = ended.cut_short.map(|unknown| Err(unknown.resource));
    for part in ended.parts {
        match part {
            Part::Doubts(more) => doubts.extend(more),
            Part::Quotient(part) => quotient = Some(*part),
        }
    }
    let quotient = quotient.expect("work that is not cut short has a result");
    Ok(Minimisation { reading, quotient, doubts, time: ended.time })
}

fn work(
    input: &Input,
    target: &Target,
    drafts: bool,
    worker: &Worker<Part>,
) -> Result<(), Failure> {
    let ([file], None) = (&input.files[..], &input.question) else {
        return Err(Failure::new("minimise takes one model, and no question"));
    };
    let model = input.model()?;
    log::info!("read {} states", model.states().count());
    require_kept_names(&model).map_err(|why| about(file, why))?;
    let mut doubts = doubts::of_model(&model, &input.sources());
    if let Some(engine) = worker.options.engine.filter(|&engine| engine != Engine::Finite) {
        let message = format!("the {engine} engine cannot minimise, so the finite one does");
        doubts.push(Doubt { file: "--engine".into(), line: None, message });
    }
    worker.hand_in(Part::Doubts(input.admit(doubts)?));
    let has_deadlock = model.actions().find(Side::Left, "state label deadlock").is_some();
    let result = minimise::minimise(model, target, drafts, worker.options.jobs, &worker.budget);
    let name = target.path();
    if let Ok(minimised) = &result {
        let doubts = losses(&minimised.files, name, has_deadlock);
        worker.hand_in(Part::Doubts(input.admit(doubts)?));
    }
    worker.hand_in(Part::Quotient(Box::new(match result {
        Ok(minimised) => Ok(Quotient(minimised)),
        Err(Obstacle::Stopped(Stop::Exhausted(resource))) => Err(resource),
        Err(Obstacle::Stopped(Stop::Limit(limit))) => return Err(about(file, limit)),
        Err(Obstacle::Stopped(Stop::Fuel)) => unreachable!("the run has no limit on fuel"),
        Err(Obstacle::Model(why)) => return Err(about(file, why)),
        Err(Obstacle::Unsettled(why)) => {
            return Err(unsettled(input, &input.model()?, &input.sources(), &why));
        }
        Err(Obstacle::Format(why)) => return Err(about(name, why)),
    })));
    Ok(())
}

/// What Storm could be asked of the original, and not of the quotient.
fn losses(files: &QuotientFiles, name: &Path, has_deadlock: bool) -> Vec<Doubt> {
    // Storm and PRISM declare `deadlock` of their own accord.
    let labels = files.lost_labels.iter().filter(|&label| label != "deadlock" || has_deadlock);
    let labels =
        labels.map(|label| format!("the label `{label}` is gone, as no reachable state has it"));
    let rewards = files
        .empty_rewards
        .iter()
        .map(|model| format!("the reward model `{model}` is 0 in every reachable state"));
    let doubts = labels.chain(rewards).map(|what| Doubt {
        file: name.display().to_string(),
        line: None,
        message: format!("{what}, so Storm may refuse a property that names it; .umb keeps it"),
    });
    doubts.collect()
}

/// A slip in `--keep` would merge states that a property tells apart.
fn require_kept_names(model: &Model) -> Result<(), String> {
    let declared = model.declared();
    let known: Vec<&str> =
        declared.labels.iter().chain(&declared.reward_models).map(|name| &**name).collect();
    let mut kept = model.reading().keep.iter().flat_map(|keep| keep.names());
    match kept.find(|name| !known.contains(name) && !matches!(*name, "" | "init")) {
        Some(name) => Err(format!(
            "--keep names `{name}`, but the labels and reward models are [{}]",
            known.join(", ")
        )),
        None => Ok(()),
    }
}

fn about(path: &Path, why: impl fmt::Display) -> Failure {
    Failure::new(format!("{}: {why}", path.display()))
}

impl Minimisation {
    /// The quotient, or the limit that ran out first.
    pub fn quotient(&self) -> Result<&Quotient, Resource> {
        self.quotient.as_ref().map_err(|resource| *resource)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn take_draft(&mut self) -> Option<crate::api::files::Draft> {
        self.quotient.as_mut().ok()?.0.draft.take()
    }

    /// The reasons to think that the quotient is not of what was meant.
    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    /// The object that `twinstack minimise --json` prints, but for the paths of its outputs.
    pub fn json(&self) -> Value {
        let minimised = match &self.quotient {
            Ok(Quotient(minimised)) => minimised,
            Err(limit) => {
                return json!({"classes": null, "limit": limit.to_string(), "warnings": self.doubts});
            }
        };
        json!({
            "classes": minimised.classes,
            "states": minimised.states,
            "certificate": {"kind": "finite partition", "bytes": minimised.certificate.len()},
            "question": minimised.claim.question().to_string(),
            "model_sha256": minimised.claim.model().to_string(),
            "options": self.reading,
            "warnings": self.doubts,
            "refinement_seconds": minimised.refinement_time.as_secs_f64(),
            "seconds": self.time.as_secs_f64(),
        })
    }
}

impl Quotient {
    /// The number of classes of reachable states, which are the states of the quotient.
    pub fn classes(&self) -> usize {
        self.0.classes
    }

    /// The number of reachable states of the original.
    pub fn states(&self) -> usize {
        self.0.states
    }

    /// The text of the quotient's main file. It is empty for UMB, which is binary.
    pub fn text(&self) -> &str {
        self.0.files.source().text()
    }

    /// The path and the content of each file: the main one, then those beside a `.tra`.
    pub fn files(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.0.files.iter()
    }

    /// Each reachable state, by its name or number, with its class. A model with a stack has no map.
    pub fn map(&self) -> Option<impl Iterator<Item = (Cow<'_, str>, usize)>> {
        self.0.map.as_ref().map(|map| map.iter())
    }

    /// The certificate file, which is about the original and the quotient, in that order.
    pub fn certificate(&self) -> &[u8] {
        &self.0.certificate
    }
}
