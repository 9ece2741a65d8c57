//! `twinstack minimise`: the quotient of a finite model, with a certificate.

use super::flags::{LimitFlags, ReadFlags, shortage};
use super::search::SearchFlags;
use super::terminal;
use crate::api::failure::Failure;
use crate::api::files::{self, Draft};
use crate::convert::write::QuotientFiles;
use crate::job::{self, Output, Quotient};
use serde_json::json;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use twinstack_certs::{Format, Source, printable};

/// Write the smallest system that is bisimilar to a finite model, and prove that it is
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, mut_arg("engine", |engine| engine.hide(true)))]
pub struct Arguments {
    /// The model: a .aut, .drn, .tra or .umb file, or a .ppda file with an `init` line
    model: PathBuf,
    /// Write the quotient to this .aut, .drn, .tra, .umb or .ppda file
    #[arg(short, long, value_name = "QUOTIENT")]
    output: PathBuf,
    /// Write the certificate to this file
    #[arg(long, value_name = "CERT")]
    certificate: Option<PathBuf>,
    /// Write each reachable state and its class to this file, with a tab between them
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Write doubles in a .drn, .tra or .umb quotient, if they read back as the exact numbers
    #[arg(long)]
    doubles: bool,
    #[command(flatten)]
    search: SearchFlags,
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
  twinstack minimise examples/die.drn -o small.drn --certificate small.cert
  twinstack-check examples/die.drn small.drn small.cert
  twinstack minimise examples/die.drn -o small.aut --keep even";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    attempt(&arguments).inspect_err(|failure| terminal::json_error(failure, arguments.json))
}

fn attempt(arguments: &Arguments) -> Result<ExitCode, Failure> {
    check_outputs([arguments.output.as_path()], arguments)?;
    let input = arguments.read.input([arguments.model.clone()]);
    let options = arguments.search.apply(arguments.limits.options());
    let mut line = terminal::StatusLine::default();
    let name = &quotient_name(arguments);
    // A device or a pipe is written to, and has no draft.
    let drafts = *name == arguments.output && name.metadata().ok().is_none_or(|old| old.is_file());
    let output = Output { name, doubles: arguments.doubles, drafts };
    let mut result = job::minimise(input, output, options, |time, _| {
        line.show(&format!("{} s: reading, minimising and checking", time.as_secs()));
    })?;
    let draft = result.take_draft();
    line.clear();
    terminal::warn(result.doubts());
    let mut json = result.json();
    let (text, status) = match result.quotient() {
        Ok(quotient) => {
            write(quotient, draft, arguments)?;
            let name = |path: &PathBuf| path.display().to_string();
            json["quotient"] = json!(name(&arguments.output));
            json["files"] = outputs(quotient, arguments)
                .iter()
                .map(|(path, _)| path.display().to_string())
                .collect();
            json["map"] = json!(arguments.map.as_ref().map(name));
            json["certificate"]["path"] = json!(arguments.certificate.as_ref().map(name));
            (summary(quotient, arguments), 0)
        }
        Err(resource) => (format!("unknown\nlimit: {}", shortage(resource)), 3),
    };
    terminal::out(&if arguments.json { json.to_string() } else { text });
    Ok(ExitCode::from(status))
}

/// On standard output, a quotient has the model's format if that is one text, and is `.drn` if not.
fn quotient_name(arguments: &Arguments) -> PathBuf {
    match Format::of(&arguments.model) {
        _ if !files::is_stdout(&arguments.output) => arguments.output.clone(),
        Some(Format::Aut) => "quotient.aut".into(),
        Some(Format::Ppda) => "quotient.ppda".into(),
        _ => "quotient.drn".into(),
    }
}

/// The path and the content of each file of the quotient.
fn outputs<'a>(quotient: &'a Quotient, arguments: &'a Arguments) -> Vec<(&'a Path, &'a [u8])> {
    let mut outputs: Vec<_> = quotient.files().collect();
    outputs[0].0 = &arguments.output;
    outputs
}

/// Refuses an output that is unusable, or is the place of another.
fn check_outputs<'a>(
    quotient: impl IntoIterator<Item = &'a Path>,
    arguments: &'a Arguments,
) -> Result<(), Failure> {
    let inputs = std::slice::from_ref(&arguments.model);
    let mut outputs: Vec<&Path> = quotient.into_iter().collect();
    outputs.iter().try_for_each(|output| files::check_output(output, inputs))?;
    if let Some(certificate) = &arguments.certificate {
        files::check_proof_output(certificate, inputs)?;
        outputs.push(certificate);
    }
    if let Some(map) = &arguments.map {
        let check = if holds_map(map) { files::check_output } else { files::check_page_output };
        check(map, inputs)?;
        outputs.push(map);
    }
    for (position, output) in outputs.iter().enumerate() {
        if outputs[..position].iter().any(|earlier| files::coincide(earlier, output)) {
            return Err(about(output, "another output goes there too; choose another name"));
        }
    }
    Ok(())
}

/// An earlier map may be replaced, even under a name such as `.tsv` that inputs have too.
fn holds_map(path: &Path) -> bool {
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    let first = file.and_then(|file| BufReader::new(file).lines().next()?.ok());
    first.is_some_and(|line| line.split_once('\t').is_some_and(|(_, class)| class == "0"))
}

fn write(quotient: &Quotient, draft: Option<Draft>, arguments: &Arguments) -> Result<(), Failure> {
    let outputs = outputs(quotient, arguments);
    let paths = || outputs.iter().map(|(path, _)| *path);
    check_outputs(paths(), arguments)?;
    let beside = Source::files(&arguments.output).into_iter().skip(1);
    let stale = beside.filter(|found| !paths().any(|path| files::coincide(path, found)));
    let stale: Vec<String> = stale.map(|path| path.display().to_string()).collect();
    if !stale.is_empty() {
        let why = "this would be read as part of the quotient; give the quotient another name";
        return Err(Failure::new(format!("{}: {why}", stale.join(", "))));
    }
    let map = arguments.map.as_deref().map(|path| {
        let entries =
            quotient.map().ok_or_else(|| about(path, "a model with a stack has no map"))?;
        let lines = entries.map(|(state, class)| format!("{}\t{class}\n", printable(&state)));
        Ok::<(_, String), Failure>((path, lines.collect()))
    });
    let map = map.transpose()?;
    let certificate = arguments.certificate.as_deref().map(|path| (path, quotient.certificate()));
    let map = map.iter().map(|(path, text)| (*path, text.as_bytes()));
    let is_written = draft.is_some_and(|draft| draft.persist().is_ok());
    let mut rest = outputs.into_iter().skip(is_written.into()).chain(certificate).chain(map);
    rest.try_for_each(|(path, bytes)| files::write(path, bytes))
}

fn about(path: &Path, why: &str) -> Failure {
    Failure::new(format!("{}: {why}", path.display()))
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
    let paths: Vec<String> =
        outputs(quotient, arguments).iter().map(|(path, _)| path.display().to_string()).collect();
    lines.push(format!("quotient: written to {}", paths.join(", ")));
    let QuotientFiles { lost_labels, has_fractions, .. } = &quotient.0.files;
    if !lost_labels.is_empty() {
        lines.push(format!("labels left out, as no state has them: {}", lost_labels.join(", ")));
    }
    if *has_fractions {
        lines.push("note: it has fractions, so give PRISM -exact; or pass --doubles here".into());
    }
    lines.extend(arguments.map.iter().map(|path| format!("map: written to {}", path.display())));
    let place = match &arguments.certificate {
        Some(path) => format!("written to {}", path.display()),
        None => "not written (pass --certificate FILE to keep it)".to_owned(),
    };
    let size = quotient.certificate().len();
    lines.push(format!("certificate: finite partition, {size} bytes, checked, {place}"));
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}
