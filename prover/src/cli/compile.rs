//! `twinstack compile`.

use super::flags::{self, ProgramFlags, QuestionFlags, ResourceFlags};
use super::terminal;
use crate::api::failure::Failure;
use crate::api::files;
use crate::job;
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::{Format, printable};

/// Turn a question about Python programs into a .ppda model
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The program: a .py file
    program: PathBuf,
    /// A second program, to which the right side belongs
    other: Option<PathBuf>,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    flags: ProgramFlags,
    /// Write the model to this .ppda file, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    resources: ResourceFlags,
}

const AFTER_HELP: &str = "\
Exit status: 0 compiled, 2 an error or a refusal, 3 out of time or memory.

Examples:
  twinstack compile examples/shuffle.py -o shuffle.ppda
  twinstack compile examples/shuffle.py --left 'shuffle([1, 2])' --right 'fair([1, 2])' -o two.ppda";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let files = [arguments.program].into_iter().chain(arguments.other);
    let input = arguments.question.ask(arguments.flags.input(files));
    let output = arguments.output.filter(|path| path.as_os_str() != "-");
    if let Some(output) = &output {
        files::check_output(output, &input.files)?;
        if Format::of(output) != Some(Format::Ppda) {
            return Err(Failure::new(format!("{}: name a .ppda file", output.display())));
        }
        if output.is_file() {
            files::check_compiled_output(output, "choose another name")?;
        }
    }
    let options = arguments.resources.options(None);
    let compiled = match job::compile::compile(input.clone(), options)? {
        Ok(compiled) => compiled,
        Err(resource) => {
            terminal::err(&format!("not compiled: {}", flags::shortage(resource)));
            return Ok(ExitCode::from(3));
        }
    };
    terminal::warn(&input.admit(compiled.doubts.clone())?);
    terminal::note(&compiled.notes);
    match output {
        Some(output) => {
            files::write(&output, compiled.text().as_bytes())?;
            terminal::out(&printable(&format!("question: {}", compiled.sides.join(" ~ "))));
            terminal::out(&printable(&format!("written to {}", output.display())));
        }
        None => terminal::document(compiled.text())?,
    }
    Ok(ExitCode::SUCCESS)
}
