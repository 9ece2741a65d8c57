//! Minimises one model, and says the result as JSON.

use super::input::Input;
use super::supervisor::{Worker, supervise};
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::api::minimise::{self, Minimised, Obstacle};
use crate::api::outcome::Options;
use crate::api::progress::Status;
use crate::convert::write;
use crate::engines::Engine;
use crate::explain::doubts;
use crate::run::{Resource, Stop};
use serde_json::{Value, json};
use std::fmt;
use std::path::Path;
use std::time::Duration;
use twinstack_certs::{Format, Reading};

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

/// The extension of `name` gives the quotient's format. Nothing is written to the disk.
pub fn minimise(
    input: Input,
    name: &Path,
    options: Options,
    watch: impl FnMut(Duration, Status),
) -> Result<Minimisation, Failure> {
    let (reading, name) = (input.reading.clone(), name.to_owned());
    let ended = supervise(options, watch, move |worker| work(&input, &name, worker))?;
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

fn work(input: &Input, name: &Path, worker: &Worker<Part>) -> Result<(), Failure> {
    let ([file], None) = (&input.files[..], &input.question) else {
        return Err(Failure::new("minimise takes one model, and no question"));
    };
    if let Some(engine) = worker.options.engine.filter(|&engine| engine != Engine::Finite) {
        return Err(Failure::new(format!("the {engine} engine cannot minimise; leave it out")));
    }
    let writer = Format::of(name).and_then(write::writer);
    let writer =
        writer.ok_or_else(|| about(name, "a quotient's name ends in .aut, .drn or .ppda"))?;
    let model = input.model()?;
    worker.hand_in(Part::Doubts(input.admit(doubts::of_model(&model, &input.sources()))?));
    let result = minimise::minimise(model, &name.display().to_string(), writer, &worker.budget);
    worker.hand_in(Part::Quotient(Box::new(match result {
        Ok(minimised) => Ok(Quotient(minimised)),
        Err(Obstacle::Stopped(Stop::Exhausted(resource))) => Err(resource),
        Err(Obstacle::Stopped(Stop::Limit(limit))) => return Err(about(file, limit)),
        Err(Obstacle::Stopped(Stop::Fuel)) => unreachable!("the run has no limit on fuel"),
        Err(Obstacle::Model(why)) => return Err(about(file, why)),
        Err(Obstacle::Format(why)) => return Err(about(name, why)),
    })));
    Ok(())
}

fn about(path: &Path, why: impl fmt::Display) -> Failure {
    Failure::new(format!("{}: {why}", path.display()))
}

impl Minimisation {
    /// The quotient, or the limit that ran out first.
    pub fn quotient(&self) -> Result<&Quotient, Resource> {
        self.quotient.as_ref().map_err(|resource| *resource)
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

    /// The content of the quotient's file.
    pub fn text(&self) -> &str {
        self.0.quotient.text()
    }

    /// The certificate file, which is about the original and the quotient, in that order.
    pub fn certificate(&self) -> &[u8] {
        &self.0.certificate
    }
}
