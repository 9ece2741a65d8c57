//! `twinstack minimise`: the quotient of a finite model, with a certificate.

use super::flags::{LimitFlags, ReadFlags, shortage};
use super::terminal;
use crate::api::failure::Failure;
use crate::api::files;
use crate::job::{self, Quotient};
use serde_json::json;
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::printable;

/// Writes the smallest system that is bisimilar to a finite model, and proves that it is
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, mut_arg("engine", |engine| engine.hide(true)))]
pub struct Arguments {
    /// The model: a .aut, .drn or .tra file, or a .ppda file with an `init` line
    model: PathBuf,
    /// Write the quotient to this .aut, .drn or .ppda file
    #[arg(short, long, value_name = "QUOTIENT")]
    output: PathBuf,
    /// Write the certificate to this file
    #[arg(long, value_name = "CERT")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    read: ReadFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

const AFTER_HELP: &str = "\
The first word printed is the number of classes of reachable states.
Exit status: 0 written, 2 an error, 3 out of time or memory.

Examples:
  twinstack minimise model.drn -o small.drn --certificate small.cert
  twinstack-check model.drn small.drn small.cert
  twinstack minimise export.tra -o small.aut --actions --rationalise";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    attempt(&arguments).inspect_err(|failure| terminal::json_error(failure, arguments.json))
}

fn attempt(arguments: &Arguments) -> Result<ExitCode, Failure> {
    check_outputs(arguments)?;
    let (input, options) =
        (arguments.read.input([arguments.model.clone()]), arguments.limits.options());
    let mut line = terminal::StatusLine::default();
    let result = job::minimise(input, &arguments.output, options, |time, _| {
        line.show(&format!("{} s: reading, minimising and checking", time.as_secs()));
    })?;
    line.clear();
    terminal::warn(result.doubts());
    let mut json = result.json();
    let (text, status) = match result.quotient() {
        Ok(quotient) => {
            files::write(&arguments.output, quotient.text().as_bytes())?;
            if let Some(path) = &arguments.certificate {
                files::write(path, quotient.certificate())?;
            }
            let name = |path: &PathBuf| path.display().to_string();
            json["quotient"] = json!(name(&arguments.output));
            json["certificate"]["path"] = json!(arguments.certificate.as_ref().map(name));
            (summary(quotient, arguments), 0)
        }
        Err(resource) => (format!("unknown\nlimit: {}", shortage(resource)), 3),
    };
    terminal::out(&if arguments.json { json.to_string() } else { text });
    Ok(ExitCode::from(status))
}

/// Refuses unusable outputs before any work is done.
fn check_outputs(arguments: &Arguments) -> Result<(), Failure> {
    let inputs = std::slice::from_ref(&arguments.model);
    files::check_output(&arguments.output, inputs)?;
    if let Some(certificate) = &arguments.certificate {
        files::check_proof_output(certificate, inputs)?;
        if files::coincide(certificate, &arguments.output) {
            let why = "the quotient goes there too; choose another name";
            return Err(Failure::new(format!("{}: {why}", certificate.display())));
        }
    }
    Ok(())
}

fn summary(quotient: &Quotient, arguments: &Arguments) -> String {
    let (classes, states) = (quotient.classes(), quotient.states());
    let counted = |count, one, many| format!("{count} {}", if count == 1 { one } else { many });
    let (classes, states) = (
        counted(classes, "class", "classes"),
        counted(states, "reachable state", "reachable states"),
    );
    let mut lines = vec![format!("{classes} of {states}")];
    let flags = arguments.read.reading().flags();
    if !flags.is_empty() {
        lines.push(format!("options: {}", flags.join(" ")));
    }
    lines.push(format!("quotient: written to {}", arguments.output.display()));
    let place = match &arguments.certificate {
        Some(path) => format!("written to {}", path.display()),
        None => "not written (pass --certificate FILE to keep it)".to_owned(),
    };
    let size = quotient.certificate().len();
    lines.push(format!("certificate: finite partition, {size} bytes, checked, {place}"));
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}
