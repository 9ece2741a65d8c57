//! `twinstack reproduce`.

use super::flags::{ResourceFlags, shortage};
use super::terminal::{self, StatusLine};
use super::workers::{self, Loss, Reply, Workers};
use crate::api::failure::Failure;
use crate::api::outcome::Options;
use crate::archive::entry::Record;
use crate::archive::folder::Archive;
use crate::archive::parallel::{in_order, threads_for_each};
use crate::archive::reproduce::{Repetition, repeat, revisions};
use crate::run::Resource;
use serde_json::json;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::printable;

/// Prove every entry of an archive again, and compare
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
    /// Demand the same bytes even of an entry that another revision of the search found
    #[arg(long)]
    exact: bool,
    /// Print one JSON object for each entry, then one for the summary
    #[arg(long)]
    json: bool,
}

const AFTER_HELP: &str = "\
An entry from this revision of the search must come out byte for byte. One from another must have
the same verdict, and its own certificate must still hold.

Exit status: 0 if every entry is reproduced; 1 if one differs or the archive is damaged; 2 if the
folder is not an archive; 3 if a limit ran out.

Examples:
  twinstack batch examples/dice.ppda examples/queue.ppda --archive verdicts
  twinstack reproduce verdicts
  twinstack reproduce verdicts --jobs 2 --timeout 0";

#[derive(Default, serde::Serialize)]
struct Summary {
    entries: usize,
    reproduced: usize,
    /// These are among the `reproduced`.
    by_another_certificate: usize,
    differ: usize,
    unknown: usize,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let say = |text: String, json: serde_json::Value| {
        terminal::out(&if arguments.json { json.to_string() } else { text });
    };
    let archive = Archive::open(&arguments.archive)?;
    if workers::is_child() {
        return serve(&archive, &arguments);
    }
    let records = match archive.sealed_records() {
        Ok(records) => records,
        Err(damage) => {
            say(printable(&format!("damaged: {damage}")), json!({"damaged": damage.to_string()}));
            return Ok(ExitCode::from(1));
        }
    };
    let mut summary = Summary { entries: records.len(), ..Summary::default() };
    let mut line = StatusLine::default();
    let workers = Workers::default();
    let work = |record: &Record| match workers.run(record) {
        Ok(reply) => reply.value,
        Err(Loss::OutOfMemory) => Repetition::OutOfMemory,
        Err(Loss::Crash(failure)) => Repetition::Differs(failure.to_string()),
    };
    in_order(&records, arguments.jobs, work, |record, repetition| {
        let (word, detail) = summary.count(record, repetition);
        line.clear();
        for warning in &record.warnings {
            terminal::err(&printable(&format!("warning: {}: {warning}", record.name)));
        }
        let json = json!({"status": word, "name": record.name, "detail": detail,
            "warnings": record.warnings});
        say(format!("{word}\t{}\t{}", printable(&record.name), printable(&detail)), json);
        let done = summary.reproduced + summary.unknown + summary.differ;
        line.show(&format!("{done} of {} done", records.len()));
    });
    line.clear();
    let Summary { entries, reproduced, by_another_certificate, differ, unknown } = summary;
    if by_another_certificate > 0 && !arguments.json {
        terminal::out(&format!(
            "note: the search has been revised, and {by_another_certificate} came out with the \
             same verdict by another certificate; --exact demands the same bytes"
        ));
    }
    let text = format!("{reproduced} of {entries} reproduced, {differ} differ, {unknown} unknown");
    say(text, json!({"summary": summary}));
    Ok(ExitCode::from(if differ > 0 { 1 } else { 3 * u8::from(unknown > 0) }))
}

fn serve(archive: &Archive, arguments: &Arguments) -> Result<ExitCode, Failure> {
    let jobs = threads_for_each(arguments.jobs);
    let options = Options { jobs, ..arguments.resources.options(None) };
    workers::serve(|record: Record| {
        let value = repeat(archive, &record, &options, arguments.exact);
        let is_last = matches!(value, Repetition::OutOfTime | Repetition::OutOfMemory);
        Reply { value, files: Default::default(), is_last }
    })
}

impl Summary {
    /// Returns the first word of the entry's row, and its detail.
    fn count(&mut self, record: &Record, repetition: Repetition) -> (&'static str, String) {
        let verdict = record.verdict.to_string();
        let (word, detail, count) = match repetition {
            Repetition::Identical => ("reproduced", verdict, &mut self.reproduced),
            Repetition::SameVerdict => {
                self.by_another_certificate += 1;
                let detail = format!("{verdict}, by another certificate ({})", revisions(record));
                ("reproduced", detail, &mut self.reproduced)
            }
            Repetition::OutOfTime => ("unknown", shortage(Resource::Time), &mut self.unknown),
            Repetition::OutOfMemory => ("unknown", shortage(Resource::Memory), &mut self.unknown),
            Repetition::Differs(difference) => ("differs", difference, &mut self.differ),
        };
        *count += 1;
        (word, detail)
    }
}
