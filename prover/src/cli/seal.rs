//! `twinstack seal`.

use super::evidence::{self, EvidenceFlags};
use super::terminal;
use crate::api::failure::Failure;
use crate::api::files;
use crate::explain::{doubts, json};
use serde_json::Value;
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::{Source, printable};

/// Turn the JSON form of a certificate into the file that the checker reads
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(override_usage = "twinstack seal [OPTIONS] MODEL [OTHER] JSON -o CERT")]
pub struct Arguments {
    #[command(flatten)]
    evidence: EvidenceFlags,
    /// Write the certificate to this file
    #[arg(short, long, value_name = "CERT")]
    output: PathBuf,
}

const AFTER_HELP: &str = "\
The file is written whether or not the checker accepts it.

Exit status: 0 verified, 1 rejected, 2 an error.

Examples:
  twinstack prove examples/dice.ppda -o dice.cert
  twinstack show examples/dice.ppda dice.cert --json > dice.json
  twinstack seal examples/dice.ppda dice.json -o again.cert";

pub fn run(Arguments { evidence, output }: Arguments) -> Result<ExitCode, Failure> {
    files::check_proof_output(&output, &evidence.files)?;
    let (mut input, path) = evidence.split();
    let faulty = |why: String| Failure::new(format!("{}: {why}", path.display()));
    let value = serde_json::from_str(Source::read(path)?.text());
    let value: Value = value.map_err(|error| faulty(error.to_string()))?;
    input.reading = json::reading(&input.reading, &value);
    let claimed = value.get("question").and_then(|text| serde_json::from_value(text.clone()).ok());
    let problem = input.problem_or(claimed)?;
    let problem = problem.ok_or_else(|| faulty("no `question` that fits the model".to_owned()))?;
    terminal::warn(&input.admit(doubts::of_problem(&problem, &input.sources()))?);
    let envelope = json::read(&problem, value).map_err(faulty)?;
    let bytes = envelope.to_bytes().map_err(Failure::new)?;
    files::write(&output, &bytes)?;
    let judgement = twinstack_checker::check(&problem, &bytes).map(drop);
    terminal::out(&match &judgement {
        Ok(()) => format!("verified {}", envelope.certificate.verdict),
        Err(rejection) => printable(&format!("rejected at {rejection}")),
    });
    terminal::out(&printable(&format!("written to {}", output.display())));
    evidence::status(&judgement)
}
