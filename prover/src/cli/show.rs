//! `twinstack show`.

use super::evidence::{self, EvidenceFlags};
use super::terminal;
use crate::api::failure::Failure;
use crate::api::outcome::kind_of;
use crate::explain::json;
use crate::explain::outline::{Row, Section, outline};
use crate::job::Examined;
use std::process::ExitCode;
use twinstack_certs::printable;

const TEXT_WIDTH: usize = 96;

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
  twinstack show model.ppda model.cert
  twinstack show spec.aut impl.aut proof.cert --rows 20
  twinstack show model.ppda model.cert --json > model.json";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let Some(examined) = arguments.evidence.examine()? else {
        return Ok(ExitCode::FAILURE);
    };
    let Examined { problem, certificate, judgement, .. } = &examined;
    if arguments.json {
        let status = if judgement.is_ok() { "verified" } else { "not verified" };
        terminal::document(&json::write(problem.model(), certificate, status))?;
    } else {
        terminal::document(&text(&examined, arguments.rows.unwrap_or(usize::MAX)))?;
    }
    if let Err(rejection) = judgement {
        terminal::err(&printable(&format!("rejected at {rejection}")));
    }
    evidence::status(judgement)
}

fn text(Examined { problem, certificate, judgement, .. }: &Examined, rows: usize) -> String {
    let (verdict, flags) = (certificate.verdict, certificate.options.flags());
    let mut lines = vec![
        match judgement {
            Ok(()) => format!("verified {verdict}"),
            Err(rejection) => format!("NOT VERIFIED: claims {verdict}, but fails at {rejection}"),
        },
        format!("question: {}", certificate.question),
        format!("model: sha256 {}", certificate.model),
        format!("evidence: {}", kind_of(&certificate.evidence)),
    ];
    lines.extend((!flags.is_empty()).then(|| format!("options: {}", flags.join(" "))));
    for Section { title, meaning, rows, total } in
        outline(problem.model(), &certificate.evidence, rows)
    {
        lines.extend([String::new(), format!("{title} ({total})")]);
        lines.extend(wrapped(&meaning));
        lines.extend(rows.iter().map(line));
        lines.extend((total > rows.len()).then(|| format!("  and {} more", total - rows.len())));
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn line(Row { label, left, sign, right, note }: &Row) -> String {
    let relation = if sign.is_empty() { String::new() } else { format!("  {sign}  {right}") };
    let note = if note.is_empty() { String::new() } else { format!("  -- {note}") };
    format!("  {label}: {left}{relation}{note}")
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < TEXT_WIDTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
