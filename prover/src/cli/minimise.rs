//! `twinstack minimise`: the quotient of a finite model, with a certificate.

use super::flags::{LimitFlags, ReadFlags, shortage};
use super::terminal;
use crate::Resource;
use crate::api::failure::Failure;
use crate::api::files;
use crate::api::minimise::{Minimised, Obstacle, minimise};
use crate::api::progress::Progress;
use crate::convert::write::{self, Writer};
use crate::run::Stop;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;
use twinstack_certs::{Format, Model, Source, printable};

/// Writes the smallest system that is bisimilar to a finite model, and proves that it is
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, mut_arg("engine", |engine| engine.hide(true)))]
pub struct Arguments {
    /// The model: a .aut, .drn or .tra file, or a .ppda file with an `init` line
    model: PathBuf,
    /// Write the quotient to this .aut, .drn or .ppda file
    #[arg(short, long, value_name = "QUOTIENT")]
    output: PathBuf,
    /// Write the certificate to this file
    #[arg(long, value_name = "CERT")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    read: ReadFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

const AFTER_HELP: &str = "\
The first word printed is the number of classes of reachable states.
Exit status: 0 written, 2 an error, 3 out of time or memory.

Examples:
  twinstack minimise model.drn -o small.drn --certificate small.cert
  twinstack-check model.drn small.drn small.cert
  twinstack minimise export.tra -o small.aut --actions --rationalise";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    attempt(&arguments).inspect_err(|failure| terminal::json_error(failure, arguments.json))
}

fn attempt(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let started = Instant::now();
    let budget = Progress::default().budget(&arguments.limits.options());
    let writer = check_outputs(arguments)?;
    let mut line = terminal::StatusLine::default();
    line.show("reading the model");
    let model = Model::read(&Source::read(&arguments.model)?, arguments.read.options())?;
    line.show("minimising and checking");
    let result = minimise(model, &arguments.output.display().to_string(), writer, &budget);
    line.clear();
    let minimised = match result {
        Ok(minimised) => minimised,
        Err(Obstacle::Stopped(Stop::Exhausted(resource))) => {
            report_unknown(resource, arguments.json);
            return Ok(ExitCode::from(3));
        }
        Err(Obstacle::Stopped(Stop::Limit(limit))) => return Err(about(&arguments.model, limit)),
        Err(Obstacle::Stopped(Stop::Fuel)) => unreachable!("the run has no limit on fuel"),
        Err(Obstacle::Model(why)) => return Err(about(&arguments.model, why)),
        Err(Obstacle::Format(why)) => return Err(about(&arguments.output, why)),
    };
    files::write(&arguments.output, minimised.quotient.text().as_bytes())?;
    if let Some(path) = &arguments.certificate {
        files::write(path, &minimised.certificate)?;
    }
    terminal::out(&match arguments.json {
        true => as_json(&minimised, arguments, started),
        false => summary(&minimised, arguments),
    });
    Ok(ExitCode::SUCCESS)
}

/// Refuses unusable outputs before any work is done, and returns the quotient's writer.
fn check_outputs(arguments: &Arguments) -> Result<Writer, Failure> {
    let inputs = std::slice::from_ref(&arguments.model);
    files::check_output(&arguments.output, inputs)?;
    if let Some(certificate) = &arguments.certificate {
        files::check_output(certificate, inputs)?;
        if files::coincide(certificate, &arguments.output) {
            return Err(about(certificate, "the quotient goes there too; choose another name"));
        }
    }
    let writer = Format::of(&arguments.output).and_then(write::writer);
    writer.ok_or_else(|| about(&arguments.output, "a quotient's name ends in .aut, .drn or .ppda"))
}

fn about(path: &Path, why: impl std::fmt::Display) -> Failure {
    Failure::new(format!("{}: {why}", path.display()))
}

fn report_unknown(resource: Resource, as_json: bool) {
    terminal::out(&match as_json {
        true => json!({"classes": null, "limit": resource.to_string()}).to_string(),
        false => format!("unknown\nlimit: {}", shortage(resource)),
    });
}

fn summary(minimised: &Minimised, arguments: &Arguments) -> String {
    let Minimised { classes, states, .. } = *minimised;
    let counted = |count, one, many| format!("{count} {}", if count == 1 { one } else { many });
    let (classes, states) = (
        counted(classes, "class", "classes"),
        counted(states, "reachable state", "reachable states"),
    );
    let mut lines = vec![format!("{classes} of {states}")];
    let flags = arguments.read.options().flags();
    if !flags.is_empty() {
        lines.push(format!("options: {}", flags.join(" ")));
    }
    lines.push(format!("quotient: written to {}", arguments.output.display()));
    let place = match &arguments.certificate {
        Some(path) => format!("written to {}", path.display()),
        None => "not written (pass --certificate FILE to keep it)".to_owned(),
    };
    let size = minimised.certificate.len();
    lines.push(format!("certificate: finite partition, {size} bytes, checked, {place}"));
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

fn as_json(minimised: &Minimised, arguments: &Arguments, started: Instant) -> String {
    let json = json!({
        "classes": minimised.classes,
        "states": minimised.states,
        "quotient": arguments.output.display().to_string(),
        "certificate": {
            "kind": "finite partition",
            "bytes": minimised.certificate.len(),
            "path": arguments.certificate.as_ref().map(|path| path.display().to_string()),
        },
        "question": minimised.claim.question().to_string(),
        "model_sha256": minimised.claim.model().to_string(),
        "options": arguments.read.options(),
        "refinement_seconds": minimised.refinement_time.as_secs_f64(),
        "seconds": started.elapsed().as_secs_f64(),
    });
    json.to_string()
}
