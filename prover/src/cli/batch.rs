//! `twinstack batch`.

use super::flags::{LimitFlags, ReadFlags};
use super::terminal::{self, StatusLine};
use crate::api::failure::Failure;
use crate::archive::Archive;
use crate::archive::cases::{self, Case};
use crate::archive::entry::{Inputs, Record};
use crate::archive::parallel::in_order;
use crate::job::{self, Answer};
use crate::{Options, Outcome, Verdict};
use serde_json::json;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::OnceLock;
use twinstack_certs::printable;

/// Decide many questions, and compare the verdicts with those expected
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// Model files, or folders of them; a folder with an expected.tsv runs its rows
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
  twinstack batch suite --timeout 5 --jobs 8 --json
  twinstack batch suite --archive verdicts --shard 2/8";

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

#[derive(Default, serde::Serialize)]
struct Summary {
    questions: usize,
    bisimilar: usize,
    not_bisimilar: usize,
    unknown: usize,
    errors: usize,
    contradictions: usize,
    /// All the entries of the archive, those of other runs included.
    #[serde(skip_serializing_if = "Option::is_none")]
    archived: Option<usize>,
}

/// What became of one question.
enum Row {
    Answered(Answer),
    /// An earlier run archived it.
    Kept(Record),
    Failed(Failure),
    /// The archive could no longer be written to, so there was no point in proving it.
    Skipped,
}

struct Batch {
    read: ReadFlags,
    options: Options,
    archive: Option<Archive>,
    write_failure: OnceLock<Failure>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let Shard { number, count } = arguments.shard;
    let cases = cases::find(&arguments.paths)?;
    let archive = arguments.archive.as_ref().map(|root| Archive::begin(root, &cases));
    let batch = Batch {
        read: arguments.read.clone(),
        options: arguments.limits.options(),
        archive: archive.transpose()?,
        write_failure: OnceLock::new(),
    };
    let cases: Vec<Case> = cases.into_iter().skip(number - 1).step_by(count).collect();
    let mut summary = Summary::default();
    let mut line = StatusLine::default();
    let solve = |case: &Case| batch.solve(case).unwrap_or_else(Row::Failed);
    in_order(&cases, arguments.jobs, solve, |case, row| {
        line.clear();
        report(case, &row, arguments.json, &mut summary);
        line.show(&format!("{} of {} done", summary.questions, cases.len()));
    });
    line.clear();
    let sealed = batch.archive.as_ref().map(Archive::seal).transpose();
    summary.archived = match (batch.write_failure.into_inner(), sealed) {
        (None, sealed) => sealed?,
        (Some(failure), _) => {
            let advice = "the finished entries are safe, and the same command resumes";
            return Err(Failure::new(format!("{failure}; {advice}")));
        }
    };
    terminal::out(&if arguments.json {
        json!({"summary": summary}).to_string()
    } else {
        summary.text()
    });
    let left_out = summary.unknown + summary.errors;
    if summary.archived.is_some() && left_out > 0 {
        terminal::err(&format!("warning: left out of the archive, with no verdict: {left_out}"));
    }
    Ok(ExitCode::from(summary.status()))
}

impl Batch {
    fn solve(&self, case: &Case) -> Result<Row, Failure> {
        let input = self.read.input(case.files.clone());
        let answer = || job::answer(input, self.options.clone(), |_, _| {});
        let Some(archive) = &self.archive else {
            return answer().map(Row::Answered);
        };
        if self.write_failure.get().is_some() {
            return Ok(Row::Skipped);
        }
        let read = || Inputs::read(case, self.read.reading().options, self.options.engine);
        let inputs = read()?;
        if let Some(record) = archive.find(&inputs)? {
            return Ok(Row::Kept(record));
        }
        let answer = answer()?;
        if let (Some(asked), Outcome::Proved(proof)) = (&answer.asked, &answer.outcome) {
            if read()? != inputs {
                return Err(Failure::new("the model changed while it was being proved"));
            }
            let (record, contents) = inputs.into_entry(asked, proof);
            if let Err(failure) = archive.add(&record, &contents) {
                return Err(self.write_failure.get_or_init(|| failure).clone());
            }
        }
        Ok(Row::Answered(answer))
    }
}

fn report(case: &Case, row: &Row, as_json: bool, summary: &mut Summary) {
    let name = printable(&case.name());
    let (word, detail, mut json) = match row {
        Row::Answered(answer) => {
            terminal::warn(answer.doubts());
            (answer.word(), detail(answer), answer.json())
        }
        Row::Kept(record) => {
            let json = json!({"verdict": record.verdict, "question": record.question.to_string(),
                "model_sha256": record.model_sha256, "already_archived": record.name});
            let detail = format!("already archived\t{}", printable(&record.evidence));
            (record.verdict.to_string(), detail, json)
        }
        Row::Failed(failure) => {
            let message = failure.to_string();
            ("error".to_owned(), printable(&message), json!({"error": message}))
        }
        Row::Skipped => return,
    };
    let contradicts = summary.count(case, row);
    if as_json {
        json["files"] = case.files.iter().map(|file| file.display().to_string()).collect();
        json["expected"] = json!(case.expected);
        json["contradiction"] = json!(contradicts);
        terminal::out(&json.to_string());
    } else {
        let mark = if contradicts { "\tCONTRADICTS expected.tsv" } else { "" };
        terminal::out(&format!("{word}\t{name}\t{detail}{mark}"));
    }
}

fn detail(answer: &Answer) -> String {
    let evidence = match &answer.outcome {
        Outcome::Proved(proof) => format!("{}, {} bytes", proof.kind(), proof.bytes().len()),
        Outcome::Unknown(unknown) => {
            format!("out of {}, agree to depth {}", unknown.resource, unknown.agreed_rounds)
        }
    };
    format!("{:.3} s\t{evidence}", answer.time.as_secs_f64())
}

impl Summary {
    /// Returns whether the row contradicts what was expected.
    fn count(&mut self, case: &Case, row: &Row) -> bool {
        let verdict = match row {
            Row::Answered(Answer { outcome: Outcome::Proved(proof), .. }) => Some(proof.verdict()),
            Row::Kept(record) => Some(record.verdict),
            _ => None,
        };
        let contradicts = verdict.zip(case.expected).is_some_and(|(got, expected)| got != expected);
        self.questions += 1;
        self.contradictions += usize::from(contradicts);
        *match (verdict, row) {
            (Some(Verdict::Bisimilar), _) => &mut self.bisimilar,
            (Some(Verdict::NotBisimilar), _) => &mut self.not_bisimilar,
            (None, Row::Answered(_)) => &mut self.unknown,
            (None, _) => &mut self.errors,
        } += 1;
        contradicts
    }

    fn text(&self) -> String {
        let archived = self.archived.map(|entries| format!("; {entries} in the archive"));
        format!(
            "{} questions: {} bisimilar, {} not bisimilar, {} unknown, {} errors, {} contradictions",
            self.questions,
            self.bisimilar,
            self.not_bisimilar,
            self.unknown,
            self.errors,
            self.contradictions
        ) + &archived.unwrap_or_default()
    }

    fn status(&self) -> u8 {
        let statuses = [(self.contradictions, 1), (self.errors, 2), (self.unknown, 3)];
        statuses.into_iter().find(|&(count, _)| count > 0).map_or(0, |(_, status)| status)
    }
}
