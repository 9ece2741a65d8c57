//! `twinstack report`.

use super::evidence::EvidenceFlags;
use super::terminal;
use crate::api::failure::Failure;
use crate::api::files;
use crate::job::Verified;
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::printable;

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
  twinstack prove examples/retry.aut examples/retry-flaky.aut -o retry.cert
  twinstack report examples/retry.aut examples/retry-flaky.aut retry.cert -o retry.html";

pub fn run(Arguments { evidence, output }: Arguments) -> Result<ExitCode, Failure> {
    if let Some(output) = &output {
        files::check_page_output(output, &evidence.files)?;
    }
    let Some(verified) = evidence.verified()?.map(Verified) else {
        return Ok(ExitCode::FAILURE);
    };
    let page = verified.report(&evidence.split().1.display().to_string())?;
    match output {
        Some(output) => {
            files::write(&output, page.as_bytes())?;
            terminal::out(&format!("verified {}", verified.verdict()));
            terminal::out(&printable(&format!("written to {}", output.display())));
        }
        None => terminal::document(&page)?,
    }
    Ok(ExitCode::SUCCESS)
}
