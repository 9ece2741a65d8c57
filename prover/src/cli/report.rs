//! `twinstack report`.

use super::evidence::EvidenceFlags;
use super::terminal;
use crate::api::failure::Failure;
use crate::api::files;
use crate::explain::report::{Subject, page};
use crate::job::Examined;
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::{Digest, Problem, Question, Source, Verdict, printable, read_file};

/// Explain a certificate on one self-contained HTML page
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(override_usage = "twinstack report [OPTIONS] MODEL [OTHER] CERT -o PAGE.html")]
pub struct Arguments {
    #[command(flatten)]
    evidence: EvidenceFlags,
    /// Write the page to this file, not to standard output
    #[arg(short, long, value_name = "PAGE.html")]
    output: Option<PathBuf>,
}

const AFTER_HELP: &str = "\
The checker runs first. No page is written for a certificate that it rejects.

Exit status: 0 written, 1 rejected, 2 an error.

Examples:
  twinstack report model.ppda model.cert -o model.html
  twinstack report spec.aut impl.aut proof.cert -o audit.html";

pub fn run(Arguments { evidence, output }: Arguments) -> Result<ExitCode, Failure> {
    if let Some(output) = &output {
        files::check_page_output(output, &evidence.files)?;
    }
    let Some(Examined { problem, certificate, .. }) = evidence.verified()? else {
        return Ok(ExitCode::FAILURE);
    };
    let (input, path) = evidence.split();
    let mut files = Vec::new();
    for file in input.files.iter().flat_map(|model| Source::files(model)) {
        files.push((file.display().to_string(), Digest::of(&read_file(&file)?)));
    }
    // The file may have been a pipe, and a certificate has one encoding only.
    let bytes = certificate.to_bytes().map_err(Failure::new)?;
    files.push((path.display().to_string(), Digest::of(&bytes)));
    let command = command(&evidence.files, &problem, certificate.verdict);
    let names = input.files.iter().map(|file| file.file_name().unwrap_or_default());
    let models = names.map(|name| name.display().to_string()).collect();
    let page =
        page(&Subject { problem: &problem, certificate: &certificate, models, files, command });
    match output {
        Some(output) => {
            files::write(&output, page.as_bytes())?;
            terminal::out(&format!("verified {}", certificate.verdict));
            terminal::out(&printable(&format!("written to {}", output.display())));
        }
        None => terminal::document(&page)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// It names the verdict and the question, so that it confirms this page and no other.
fn command(files: &[PathBuf], problem: &Problem, verdict: Verdict) -> Vec<String> {
    let files = files.iter().map(|file| match file.display().to_string() {
        name if name.starts_with('-') => shell_word(&format!("./{name}")),
        name => shell_word(&name),
    });
    let Question { left, right } = problem.question();
    let flags = problem.model().options().flags().into_iter().flat_map(|flag| [" ", flag]);
    vec![
        format!("twinstack-check {}", files.collect::<Vec<_>>().join(" ")),
        format!("--left {} --right {}", shell_word(left), shell_word(right)),
        format!("--expect {verdict}{}", flags.collect::<String>()),
    ]
}

/// A word as a POSIX shell reads it.
fn shell_word(word: &str) -> String {
    if word.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_./".contains(letter)) {
        return word.to_owned();
    }
    if printable(word) == word {
        if word.contains('\'') && !word.contains(['"', '$', '`', '\\', '!']) {
            return format!("\"{word}\"");
        }
        return format!("'{}'", word.replace('\'', r"'\''"));
    }
    let bytes = word.bytes().map(|byte| match byte.is_ascii_alphanumeric() {
        true => char::from(byte).to_string(),
        false => format!("\\{byte:03o}"),
    });
    format!("$'{}'", bytes.collect::<String>())
}
