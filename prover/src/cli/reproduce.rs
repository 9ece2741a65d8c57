//! `twinstack reproduce`.

use super::flags::ResourceFlags;
use super::terminal::{self, StatusLine};
use crate::api::failure::Failure;
use crate::archive::Archive;
use crate::archive::cases::Case;
use crate::archive::entry::{Inputs, Record, layout};
use crate::archive::parallel::in_order;
use crate::job;
use crate::{Engine, Outcome, Resource};
use clap::ValueEnum;
use serde_json::json;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::printable;

/// Prove every entry of an archive again, and compare the bytes
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// A folder that `batch --archive` wrote; nothing in it is changed
    #[arg(value_name = "DIR")]
    archive: PathBuf,
    #[command(flatten)]
    resources: ResourceFlags,
    /// Work on this many entries at once
    #[arg(long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Print one JSON object for each entry, then one for the summary
    #[arg(long)]
    json: bool,
}

const AFTER_HELP: &str = "\
Exit status: 0 if every entry is reproduced; 1 if one differs or the archive is damaged; 2 if the
folder is not an archive; 3 if a limit ran out.

Examples:
  twinstack reproduce verdicts
  twinstack reproduce verdicts --jobs 8 --timeout 0";

#[derive(Default, serde::Serialize)]
struct Summary {
    entries: usize,
    reproduced: usize,
    differ: usize,
    unknown: usize,
}

enum Repetition {
    Identical,
    OutOf(Resource),
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let say = |text: String, json: serde_json::Value| {
        terminal::out(&if arguments.json { json.to_string() } else { text });
    };
    let archive = Archive::open(&arguments.archive)?;
    let records = match archive.sealed_records() {
        Ok(records) => records,
        Err(damage) => {
            say(printable(&format!("damaged: {damage}")), json!({"damaged": damage.to_string()}));
            return Ok(ExitCode::from(1));
        }
    };
    let mut summary = Summary { entries: records.len(), ..Summary::default() };
    let mut line = StatusLine::default();
    let work = |record: &Record| repeat(&archive, record, &arguments.resources);
    in_order(&records, arguments.jobs, work, |record, result| {
        let (word, detail, count) = match result {
            Ok(Repetition::Identical) => {
                ("reproduced", record.verdict.to_string(), &mut summary.reproduced)
            }
            Ok(Repetition::OutOf(resource)) => {
                ("unknown", super::flags::shortage(resource), &mut summary.unknown)
            }
            Err(difference) => ("differs", difference.to_string(), &mut summary.differ),
        };
        *count += 1;
        line.clear();
        let json = json!({"status": word, "name": record.name, "detail": detail});
        say(format!("{word}\t{}\t{}", printable(&record.name), printable(&detail)), json);
        let done = summary.reproduced + summary.unknown + summary.differ;
        line.show(&format!("{done} of {} done", records.len()));
    });
    line.clear();
    let Summary { entries, reproduced, differ, unknown } = summary;
    let text = format!("{reproduced} of {entries} reproduced, {differ} differ, {unknown} unknown");
    say(text, json!({"summary": summary}));
    Ok(ExitCode::from(if differ > 0 { 1 } else { 3 * u8::from(unknown > 0) }))
}

/// Makes the whole entry afresh from its own models.
fn repeat(archive: &Archive, old: &Record, limits: &ResourceFlags) -> Result<Repetition, Failure> {
    old.check_files(&archive.folder_of(&old.name))?;
    let engine = old.engine.as_ref().map(|name| Engine::from_str(name, false));
    let engine = engine.transpose().or(Err(Failure::new("its engine is unknown")))?;
    let input = archive.input_of(old);
    let case = Case { files: input.files.clone(), sources: old.sources.clone(), expected: None };
    let inputs = Inputs::read(&case, old.options, engine)?;
    let answer = job::answer(input, limits.options(engine), |_, _| {})?;
    let (mut new, _) = match (&answer.outcome, &answer.asked) {
        (Outcome::Proved(proof), Some(asked)) => inputs.into_entry(asked, proof),
        (Outcome::Unknown(unknown), _) => return Ok(Repetition::OutOf(unknown.resource)),
        (Outcome::Proved(_), None) => unreachable!("a proof follows its question"),
    };
    // Another version that writes the same certificate reproduces the entry.
    let this_version = std::mem::replace(&mut new.prover, old.prover.clone());
    let difference = if new.verdict != old.verdict {
        format!("the verdict is {}, but the archive says {}", new.verdict, old.verdict)
    } else if new.files != old.files {
        format!("the same verdict by another certificate (then {}, now {this_version})", old.prover)
    } else if layout(&new) != layout(old) {
        "the record does not describe the entry".to_owned()
    } else {
        return Ok(Repetition::Identical);
    };
    Err(Failure::new(difference))
}
