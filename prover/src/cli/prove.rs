//! `twinstack prove`.

use super::flags::{LimitFlags, QuestionFlags, ReadFlags};
use super::search::SearchFlags;
use super::terminal::{self, StatusLine};
use crate::api::failure::Failure;
use crate::api::files;
use crate::api::progress::Status;
use crate::archive;
use crate::job::{self, Answer, Hints};
use crate::{Outcome, Verdict};
use serde_json::json;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;
use twinstack_certs::printable;

/// Decide one question, and write a certificate of the answer
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The model: a .ppda, .aut, .drn, .tra or .umb file, or a .py program
    model: PathBuf,
    /// A second model, whose start is compared with the first one's
    other: Option<PathBuf>,
    #[command(flatten)]
    question: QuestionFlags,
    /// Write the certificate to this file
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    /// Add the models and the certificate to the archive in this folder
    #[arg(long, value_name = "DIR")]
    archive: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    read: ReadFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

const AFTER_HELP: &str = "\
Exit status: 0 bisimilar, 1 not bisimilar, 2 an error, 3 unknown.

Examples:
  twinstack prove examples/shuffle.py -o shuffle.cert
  twinstack prove examples/retry.aut examples/retry-flaky.aut --timeout 600
  twinstack prove examples/queue.ppda --left 'up Job^1000 Idle' --right 'even Pair^500 Floor'";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let as_json = arguments.json;
    prove(arguments).inspect_err(|failure| terminal::json_error(failure, as_json))
}

fn prove(arguments: Arguments) -> Result<ExitCode, Failure> {
    let files = [arguments.model].into_iter().chain(arguments.other);
    let mut input = arguments.question.ask(arguments.read.input(files));
    let output = arguments.output.as_deref();
    if let Some(output) = output {
        files::check_proof_output(output, &input.files)?;
        if input.has_program() {
            input.compiled_name = files::model_beside(output)?;
        }
    }
    let model = input.compiled_name.as_deref();
    let mut line = StatusLine::default();
    let watch = |time, status| line.show(&progress(time, status));
    let options = arguments.search.apply(arguments.limits.options());
    let answer = job::answer(input.clone(), options, watch)?;
    line.clear();
    terminal::warn(answer.doubts());
    terminal::note(answer.compilation().map_or(&[], |compiled| &compiled.notes));
    if let (Outcome::Proved(proof), Some(output)) = (&answer.outcome, output) {
        if let Some((path, text)) = model.zip(answer.compiled()) {
            files::write(path, text.as_bytes())?;
        }
        files::write(output, proof.bytes())?;
    }
    let root = arguments.archive.filter(|_| answer.proof().is_some());
    let added = root.map(|root| archive::add_proof(&root, &answer)).transpose()?;
    let (entry, warnings) = added.unzip();
    terminal::warn(&warnings.unwrap_or_default());
    if arguments.json {
        let mut json = answer.json();
        if let Some(entry) = entry {
            json["archived"] = json!(entry.display().to_string());
        }
        if let Some(certificate) = json.get_mut("certificate") {
            certificate["path"] = json!(output.map(|path| path.display().to_string()));
        }
        if let Some(program) = json.get_mut("program").filter(|_| answer.proof().is_some()) {
            program["model"] = json!(model.map(|path| path.display().to_string()));
        }
        terminal::out(&json.to_string());
    } else {
        terminal::out(&answer.summary(&hints(&answer, output, model)));
        entry.inspect(|entry| terminal::out(&printable(&format!("archived: {}", entry.display()))));
    }
    Ok(ExitCode::from(match &answer.outcome {
        Outcome::Proved(proof) => u8::from(proof.verdict() == Verdict::NotBisimilar),
        Outcome::Unknown(_) => 3,
    }))
}

fn progress(time: Duration, status: Status) -> String {
    let doing = match status.engine {
        Some(engine) => {
            format!("{engine} engine; no difference within {} rounds", status.agreed_rounds)
        }
        None => "reading the model".to_owned(),
    };
    format!("{} s: {doing}", time.as_secs())
}

fn hints(answer: &Answer, output: Option<&Path>, model: Option<&Path>) -> Hints {
    let place = match output {
        Some(path) => format!(", written to {}", path.display()),
        None => ", not written (pass -o FILE to keep it)".to_owned(),
    };
    let model = match model {
        Some(path) => format!(", written to {}", path.display()),
        None => ", not written".to_owned(),
    };
    let limit = match answer.outcome() {
        Outcome::Unknown(unknown) => super::flags::remedy(unknown.resource),
        Outcome::Proved(_) => "",
    };
    Hints { place, model, limit, tried: "; -v shows each turn" }
}
