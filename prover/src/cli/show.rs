//! `twinstack show`.

use super::evidence::{self, EvidenceFlags};
use super::terminal;
use crate::api::failure::Failure;
use crate::explain::json;
use crate::explain::text::text;
use crate::job::Examined;
use std::process::ExitCode;
use twinstack_certs::{Envelope, printable};
use twinstack_checker::Rejection;

/// Print a certificate in the model's own names, as text or as JSON
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(override_usage = "twinstack show [OPTIONS] MODEL [OTHER] CERT")]
pub struct Arguments {
    #[command(flatten)]
    evidence: EvidenceFlags,
    /// Print at most this many rows of each section
    #[arg(long, value_name = "N", conflicts_with = "json")]
    rows: Option<usize>,
    /// Print JSON, which `twinstack seal` turns back into the same bytes
    #[arg(long)]
    json: bool,
}

const AFTER_HELP: &str = "\
The checker runs first. A certificate that it rejects is still shown, marked NOT VERIFIED.

Exit status: 0 verified, 1 rejected, 2 an error.

Examples:
  twinstack prove examples/session.ppda -o session.cert
  twinstack show examples/session.ppda session.cert --rows 20
  twinstack show examples/session.ppda session.cert --json > session.json";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let Some(examined) = arguments.evidence.examine()? else {
        return Ok(ExitCode::FAILURE);
    };
    let Examined { problem, asker, bytes, judgement, doubts, .. } = &examined;
    let envelope = Envelope::from_bytes(bytes).map_err(Rejection::from)?;
    if arguments.json {
        let status = if judgement.is_ok() { "verified" } else { "not verified" };
        terminal::document(&json::write(problem.model(), &envelope, status, doubts))?;
    } else {
        let rows = arguments.rows.unwrap_or(usize::MAX);
        terminal::document(&text(problem, *asker, (bytes, &envelope), judgement, rows))?;
    }
    if let Err(rejection) = judgement {
        terminal::err(&printable(&format!("rejected at {rejection}")));
    }
    evidence::status(judgement)
}
