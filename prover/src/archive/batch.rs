//! One question of a batch, from its files to its row; and the count of all rows.

use super::cases::{Case, Expected};
use super::entry::Record;
use super::folder::{Archive, Sealed};
use super::inputs::Inputs;
use super::layout::Contents;
use super::revision::FIRST_REVISION;
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::api::outcome::{Options, Outcome};
use crate::job::input::Input;
use crate::job::{self, Answer};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use twinstack_certs::Verdict;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Verdict(Verdict),
    Unknown,
    /// The input was read and refused, at this line if the error has one.
    Refused(Option<usize>),
    /// A file is missing, or something else went wrong that is not the input's fault.
    Failed,
}

/// What became of one question.
#[derive(Serialize, Deserialize)]
pub struct Row {
    pub ending: Ending,
    /// The columns after the verdict and the name.
    pub columns: Vec<String>,
    pub warnings: Vec<String>,
    pub json: Value,
    /// The name of an entry that is yet to be added to the archive, and its files.
    pub entry: Option<String>,
    #[serde(skip)]
    pub contents: Contents,
}

/// Answers a question, unless the archive has its answer. It writes nothing.
pub fn solve(
    input: &Input,
    sources: &[String],
    options: &Options,
    archive: Option<&Archive>,
) -> Row {
    let row = match archive {
        Some(archive) => solve_for(archive, input, sources, options),
        None => {
            job::answer(input.clone(), options.clone(), |_, _| {}).map(|answer| Row::of(&answer))
        }
    };
    row.unwrap_or_else(|failure| match &failure {
        _ if !input.files.iter().all(|file| file.is_file()) => Row::failed(&failure),
        Failure::Doubts(_) => Row::failed(&failure),
        Failure::Input(error) => {
            Row { ending: Ending::Refused(error.line), ..Row::failed(&failure) }
        }
        _ => Row { ending: Ending::Refused(None), ..Row::failed(&failure) },
    })
}

fn solve_for(
    archive: &Archive,
    input: &Input,
    sources: &[String],
    options: &Options,
) -> Result<Row, Failure> {
    let read = || Inputs::read(input, sources, options.engine);
    let mut inputs = read()?;
    let mut found = archive.find(&inputs)?;
    if let Some(record) = found.as_ref().filter(|record| record.revision() == FIRST_REVISION)
        && record.verify(&archive.folder_of(&record.name)).is_ok()
        && input.problem()?.digest().to_string() != record.model_sha256
    {
        inputs.is_reread = true;
        found = archive.find(&inputs)?;
    }
    if let Some(record) = found
        && let Ok(verified) = record.verify(&archive.folder_of(&record.name))
    {
        return Row::kept(&record, verified.doubts(), input.strict);
    }
    let answer = job::answer(input.clone(), options.clone(), |_, _| {})?;
    let mut row = Row::of(&answer);
    if !read()?.have_the_files_of(&inputs) {
        return Err(Failure::new("the model changed while it was being proved"));
    }
    if let Some((record, contents)) = inputs.into_entry(&answer) {
        (row.entry, row.contents) = (Some(record.name), contents);
    }
    Ok(row)
}

/// Adds the entries of rows to an archive, until a write fails.
pub struct Keeper {
    archive: Archive,
    write_failure: OnceLock<Failure>,
}

impl Keeper {
    pub fn begin(root: &Path, cases: &[Case]) -> Result<Keeper, Failure> {
        let models: Vec<PathBuf> = cases.iter().flat_map(|case| case.files.clone()).collect();
        Ok(Keeper { archive: Archive::begin(root, &models)?, write_failure: OnceLock::new() })
    }

    /// After this there is no point in proving more.
    pub fn has_failed(&self) -> bool {
        self.write_failure.get().is_some()
    }

    pub fn keep(&self, mut row: Row, contents: &Contents) -> Row {
        match row.entry.take().map(|name| self.archive.add(&name, contents)).transpose() {
            Ok(mended) => row.warnings.extend(mended.into_iter().flatten()),
            Err(failure) => row = Row::failed(self.write_failure.get_or_init(|| failure)),
        }
        row
    }

    pub fn finish(self, is_strict: bool) -> Result<Sealed, Failure> {
        let sealed = self.archive.seal(is_strict);
        let advice = "the finished entries are safe, and the same command resumes";
        match self.write_failure.into_inner() {
            Some(failure) => Err(Failure::new(format!("{failure}; {advice}"))),
            None => sealed,
        }
    }
}

impl Row {
    fn new(ending: Ending, columns: Vec<String>, json: Value) -> Row {
        Row { ending, columns, warnings: Vec::new(), json, entry: None, contents: Contents::new() }
    }

    fn of(answer: &Answer) -> Row {
        let evidence = match answer.outcome() {
            Outcome::Proved(proof) => format!("{}, {} bytes", proof.kind(), proof.bytes().len()),
            Outcome::Unknown(unknown) => {
                format!("out of {}, agree to depth {}", unknown.resource, unknown.agreed_rounds)
            }
        };
        let ending = answer.verdict().map_or(Ending::Unknown, Ending::Verdict);
        let columns = vec![format!("{:.3} s", answer.time.as_secs_f64()), evidence];
        let warnings = answer.doubts().iter().map(Doubt::to_string).collect();
        Row { warnings, ..Row::new(ending, columns, answer.unexplained_json()) }
    }

    /// An earlier run archived it, perhaps before there were any of the `doubts` of today.
    fn kept(record: &Record, doubts: &[Doubt], is_strict: bool) -> Result<Row, Failure> {
        let mut warnings = record.warnings.clone();
        if record.revision() == FIRST_REVISION {
            warnings.extend(doubts.iter().map(Doubt::to_string));
        }
        if is_strict && !warnings.is_empty() {
            return Err(Failure::new(warnings.join("\n")));
        }
        let json = json!({"verdict": record.verdict, "question": record.question.to_string(),
            "model_sha256": record.model_sha256, "already_archived": record.name,
            "warnings": warnings});
        let columns = vec!["already archived".to_owned(), record.evidence.clone()];
        Ok(Row { warnings, ..Row::new(Ending::Verdict(record.verdict), columns, json) })
    }

    pub fn failed(failure: &Failure) -> Row {
        let message = failure.to_string();
        Row::new(Ending::Failed, vec![message.replace('\n', "; ")], json!({"error": message}))
    }

    /// The system ended the work for its memory, so nothing else is known.
    pub fn out_of_memory() -> Row {
        let json =
            json!({"verdict": "unknown", "limit": "memory", "agreed_rounds": 0, "warnings": []});
        Row::new(Ending::Unknown, vec!["-".into(), "out of memory, agree to depth 0".into()], json)
    }

    /// `bisimilar`, `not-bisimilar`, `unknown` or `error`.
    pub fn word(&self) -> String {
        match self.ending {
            Ending::Verdict(verdict) => verdict.to_string(),
            Ending::Unknown => "unknown".to_owned(),
            Ending::Refused(_) | Ending::Failed => "error".to_owned(),
        }
    }

    pub fn contradicts(&self, expected: &Expected) -> bool {
        match (self.ending, expected) {
            (Ending::Verdict(verdict), Expected::Verdict(expected)) => verdict != *expected,
            (Ending::Verdict(_), Expected::Error(_)) => true,
            _ => false,
        }
    }

    /// A remark, if the input was refused as expected but at another line.
    pub fn misplaced_error(&self, case: &Case) -> Option<String> {
        let (Ending::Refused(line), Expected::Error(lines)) = (self.ending, &case.expected) else {
            return None;
        };
        let first = lines.first().filter(|_| line.is_none_or(|line| !lines.contains(&line)))?;
        Some(format!("expected.tsv expects the error at line {first}"))
    }
}

#[derive(Default, Serialize)]
pub struct Summary {
    pub questions: usize,
    pub bisimilar: usize,
    pub not_bisimilar: usize,
    pub unknown: usize,
    pub errors: usize,
    /// These are not among the `errors`.
    pub expected_errors: usize,
    pub contradictions: usize,
    /// The questions that have a warning.
    pub doubted: usize,
    /// All the entries of the archive, those of other runs included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub archived: Option<usize>,
}

impl Summary {
    pub fn count(&mut self, row: &Row, expected: &Expected) {
        self.questions += 1;
        self.contradictions += usize::from(row.contradicts(expected));
        self.doubted += usize::from(!row.warnings.is_empty());
        *match (row.ending, expected) {
            (Ending::Verdict(Verdict::Bisimilar), _) => &mut self.bisimilar,
            (Ending::Verdict(Verdict::NotBisimilar), _) => &mut self.not_bisimilar,
            (Ending::Unknown, _) => &mut self.unknown,
            (Ending::Refused(_), Expected::Error(_)) => &mut self.expected_errors,
            (Ending::Refused(_) | Ending::Failed, _) => &mut self.errors,
        } += 1;
    }
}
