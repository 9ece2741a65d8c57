//! `twinstack batch`.

use super::flags::{LimitFlags, ReadFlags};
use super::terminal::{self, StatusLine};
use super::workers::{self, Loss, Reply, Workers};
use crate::api::failure::Failure;
use crate::api::outcome::Options;
use crate::archive::batch::{self, Ending, Keeper, Row, Summary};
use crate::archive::cases::{self, Case, Expected};
use crate::archive::folder::Archive;
use crate::archive::parallel::{in_order, threads_for_each};
use serde_json::json;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::printable;

/// Decide many questions, and compare the verdicts with those expected
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// Models or programs, or folders of them; a folder with an expected.tsv runs its rows
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
    /// Work on this many questions at once
    #[arg(long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Take only every Nth question, from the Ith; I counts from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: Shard,
    /// Keep the models and their certificates in this folder; a second run resumes
    #[arg(long, value_name = "DIR")]
    archive: Option<PathBuf>,
    #[command(flatten)]
    read: ReadFlags,
    /// Print one JSON object for each question, then one for the summary
    #[arg(long)]
    json: bool,
}

const AFTER_HELP: &str = "\
Exit status: 1 if a verdict contradicts expected.tsv; else 2 after an error; else 3 after an
unknown; else 0.

Examples:
  twinstack batch examples
  twinstack batch examples --timeout 5 --jobs 2 --json
  twinstack batch examples --archive verdicts --shard 2/3";

#[derive(Clone, Copy)]
struct Shard {
    number: usize,
    count: usize,
}

fn shard(text: &str) -> Result<Shard, String> {
    let parts = text.split_once('/').map(|(number, count)| (number.parse(), count.parse()));
    match parts {
        Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
            Ok(Shard { number, count })
        }
        _ => Err("expected I/N with I from 1 to N, such as 2/8".to_owned()),
    }
}

/// The files of a question, and their names as an archive records them.
type Task = (Vec<OsString>, Vec<String>);

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    if workers::is_child() {
        return serve(&arguments);
    }
    let Shard { number, count } = arguments.shard;
    let cases = cases::find(&arguments.paths)?;
    let keeper = arguments.archive.as_ref().map(|root| Keeper::begin(root, &cases)).transpose()?;
    let cases: Vec<Case> = cases.into_iter().skip(number - 1).step_by(count).collect();
    let (mut summary, mut line) = (Summary::default(), StatusLine::default());
    let workers = Workers::default();
    let solve = |case: &Case| solve(case, &workers, keeper.as_ref());
    in_order(&cases, arguments.jobs, solve, |case, row| {
        let Some(row) = row else { return };
        summary.count(&row, &case.expected);
        line.clear();
        print_row(case, row, arguments.json);
        line.show(&format!("{} of {} done", summary.questions, cases.len()));
    });
    line.clear();
    let is_strict = arguments.read.input([]).strict;
    let sealed = keeper.map(|keeper| keeper.finish(is_strict)).transpose()?;
    summary.archived = sealed.as_ref().map(|sealed| sealed.entries);
    let mut warnings = sealed.map_or(Vec::new(), |sealed| sealed.warnings);
    let is_refused = is_strict && !warnings.is_empty();
    let left_out = summary.unknown + summary.errors;
    if summary.archived.is_some() && left_out > 0 {
        warnings.push(format!("left out of the archive, with no verdict: {left_out}"));
    }
    if summary.doubted > 0 && !arguments.json {
        terminal::err(&format!("note: questions with a warning: {}", summary.doubted));
    }
    terminal::out(&match arguments.json {
        true => json!({"summary": summary, "warnings": warnings}).to_string(),
        false => summary_line(&summary),
    });
    terminal::warn(&warnings);
    let errors = summary.errors + usize::from(is_refused);
    let statuses = [(summary.contradictions, 1), (errors, 2), (summary.unknown, 3)];
    Ok(statuses.into_iter().find(|&(count, _)| count > 0).map_or(0, |(_, status)| status).into())
}

/// There is no row once the archive cannot be written to.
fn solve(case: &Case, workers: &Workers, keeper: Option<&Keeper>) -> Option<Row> {
    if keeper.is_some_and(Keeper::has_failed) {
        return None;
    }
    let task: Task = (case.files.iter().map(Into::into).collect(), case.sources.clone());
    Some(match (workers.run(&task), keeper) {
        (Ok(Reply { value, files, .. }), Some(keeper)) => keeper.keep(value, &files),
        (Ok(reply), None) => reply.value,
        (Err(Loss::OutOfMemory), _) => Row::out_of_memory(),
        (Err(Loss::Crash(failure)), _) => Row::failed(&failure),
    })
}

fn serve(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let archive = arguments.archive.as_deref().map(Archive::open).transpose();
    let options = Options { jobs: threads_for_each(arguments.jobs), ..arguments.limits.options() };
    workers::serve(|(files, sources): Task| {
        let input = arguments.read.input(files.into_iter().map(Into::into));
        let mut row = match &archive {
            Ok(archive) => batch::solve(&input, &sources, &options, archive.as_ref()),
            Err(failure) => Row::failed(failure),
        };
        let (files, is_last) = (std::mem::take(&mut row.contents), row.ending == Ending::Unknown);
        Reply { value: row, files, is_last }
    })
}

fn print_row(case: &Case, mut row: Row, as_json: bool) {
    let name = case.name();
    for warning in row.warnings.iter().chain(&row.misplaced_error(case)) {
        let is_placed = case.files.iter().any(|file| warning.starts_with(&*file.to_string_lossy()));
        let place = if is_placed { String::new() } else { format!("{name}: ") };
        terminal::err(&printable(&format!("warning: {place}{warning}")));
    }
    let contradicts = row.contradicts(&case.expected);
    if as_json {
        row.json["files"] = case.files.iter().map(|file| file.display().to_string()).collect();
        row.json["expected"] = match case.expected {
            Expected::Open => json!(null),
            Expected::Verdict(verdict) => json!(verdict),
            Expected::Error(_) => json!("error"),
        };
        row.json["contradiction"] = json!(contradicts);
        return terminal::out(&row.json.to_string());
    }
    let mut columns = [vec![row.word(), name], row.columns].concat();
    columns.extend(contradicts.then(|| "CONTRADICTS expected.tsv".to_owned()));
    let columns: Vec<String> = columns.iter().map(|column| printable(column)).collect();
    terminal::out(&columns.join("\t"));
}

fn summary_line(summary: &Summary) -> String {
    let Summary { questions, bisimilar, not_bisimilar, unknown, errors, .. } = summary;
    let mut line = format!(
        "{questions} questions: {bisimilar} bisimilar, {not_bisimilar} not bisimilar, \
         {unknown} unknown, {errors} errors, {} contradictions",
        summary.contradictions
    );
    if summary.expected_errors > 0 {
        line += &format!("; {} refused as expected", summary.expected_errors);
    }
    line.extend(summary.archived.map(|entries| format!("; {entries} in the archive")));
    line
}
