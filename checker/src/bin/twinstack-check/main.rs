//! `twinstack-check`: the command line of the checker.

#[cfg(feature = "archives")]
mod archive;
mod outcome;
mod single;

use clap::Parser;
use outcome::{Failure, Verified, finish, rejected};
use std::path::PathBuf;
use std::time::Duration;
use twinstack_certs::{Keep, Question, Reading};

/// Checks a certificate of (non-)bisimilarity against the original model.
#[derive(Parser)]
#[command(name = "twinstack-check", version, after_help = AFTER_HELP)]
#[command(override_usage = "twinstack-check [OPTIONS] MODEL [OTHER] CERT
       twinstack-check [--strict] [--timeout SECONDS] [--json] --archive DIR")]
struct Arguments {
    /// One or two model files, then the certificate
    #[arg(required_unless_present = "archive")]
    files: Vec<PathBuf>,
    /// Verify every entry of an archive instead
    #[arg(long, value_name = "DIR", conflicts_with_all = ["files", "left", "right", "expect"])]
    #[arg(conflicts_with_all = ["actions", "rationalise", "normalise", "keep"])]
    archive: Option<PathBuf>,
    /// The left side of the question, in place of the files' own
    #[arg(long, value_name = "CONFIG", requires = "right")]
    left: Option<String>,
    /// The right side of the question
    #[arg(long, value_name = "CONFIG", requires = "left")]
    right: Option<String>,
    /// Reject a certificate of the other verdict
    #[arg(long, value_name = "VERDICT", value_parser = ["bisimilar", "not-bisimilar"])]
    expect: Option<String>,
    /// Make the action names of Storm's and PRISM's files observable
    #[arg(long)]
    actions: bool,
    /// Read a long decimal in those files as the simplest fraction within its rounding
    #[arg(long)]
    rationalise: bool,
    /// Divide each row of those files by its sum
    #[arg(long)]
    normalise: bool,
    /// Observe only these labels and reward models
    #[arg(long, value_name = "NAME,...")]
    keep: Option<Keep>,
    /// Make a warning an error
    #[arg(long)]
    strict: bool,
    /// Give up after this long; 0 for never
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = seconds)]
    timeout: Duration,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

const AFTER_HELP: &str = "\
Exit status: 0 verified, and nothing else; 1 rejected; 2 anything else, this page included.

Examples:
  twinstack prove examples/dice.ppda -o dice.cert --archive verdicts
  twinstack-check examples/dice.ppda dice.cert
  twinstack-check examples/dice.ppda dice.cert --left die --right coin --expect bisimilar --strict
  twinstack-check --archive verdicts";

fn seconds(text: &str) -> Result<Duration, Box<dyn std::error::Error + Send + Sync>> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

fn main() {
    main_with(std::env::args_os())
}

/// Runs the command with these words, its own name first, and ends the process.
pub fn main_with(words: impl Iterator<Item = std::ffi::OsString>) -> ! {
    let arguments = Arguments::try_parse_from(words).unwrap_or_else(|usage| {
        // A closed pipe must not change the exit status.
        let _ = usage.print();
        std::process::exit(2)
    });
    let Arguments { timeout, strict, json, .. } = arguments;
    if !timeout.is_zero() {
        std::thread::spawn(move || {
            std::thread::sleep(timeout);
            let message = "limit passed: out of time, so nothing was judged; raise --timeout";
            finish(Err(Failure::Error(message.into())), strict, json)
        });
    }
    finish(run(arguments), strict, json)
}

fn run(arguments: Arguments) -> Result<Verified, Failure> {
    let Some((certificate, models)) = arguments.files.split_last() else {
        #[cfg(feature = "archives")]
        return archive::verify(&arguments.archive.unwrap_or_default());
        #[cfg(not(feature = "archives"))]
        return Err(Failure::Error("this checker was built without the feature `archives`".into()));
    };
    if !(1..=2).contains(&models.len()) {
        return Err(Failure::Error("name one or two models, then the certificate".into()));
    }
    let mut reading = Reading::default();
    reading.options.actions = arguments.actions;
    reading.options.rationalise = arguments.rationalise;
    reading.normalise = arguments.normalise;
    reading.keep = arguments.keep;
    let question = arguments.left.zip(arguments.right);
    let question = question.map(|(left, right)| Question { left, right });
    let checked = single::verify(models, certificate, &reading, question)?;
    let verdict = checked.claim.verdict().to_string();
    if let Some(expected) = arguments.expect.filter(|expected| *expected != verdict) {
        let reason = format!("the certificate proves {verdict}, not {expected}");
        return Err(rejected("the verdict", reason));
    }
    Ok(checked.describe(&reading))
}
