//! `twinstack compile`.

use super::flags::{self, QuestionFlags, ResourceFlags};
use super::terminal;
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::api::files;
use crate::job::{self, input::Input};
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
    /// The lines that `input()` may receive
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', allow_hyphen_values = true)]
    inputs: Option<Vec<String>>,
    /// Write the model to this .ppda file, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    resources: ResourceFlags,
    /// Make every warning an error
    #[arg(long)]
    strict: bool,
}

const AFTER_HELP: &str = "\
Exit status: 0 compiled, 2 an error or a refusal, 3 out of time or memory.

Examples:
  twinstack compile coins.py -o coins.ppda
  twinstack compile dice.py --left 'rand7()' --right 'random.randint(1, 7)' -o dice.ppda
  twinstack compile old.py new.py --inputs yes,no -o both.ppda";

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let mut input = arguments
        .question
        .ask(Input::of_files([arguments.program].into_iter().chain(arguments.other)));
    input.strict = arguments.strict;
    let output = arguments.output.filter(|path| path.as_os_str() != "-");
    if let Some(output) = &output {
        files::check_output(output, &input.files)?;
        if Format::of(output) != Some(Format::Ppda) {
            return Err(Failure::new(format!("{}: name a .ppda file", output.display())));
        }
    }
    let options = arguments.resources.options(None);
    let compiled = match job::compile::compile(input.clone(), arguments.inputs, options)? {
        Ok(compiled) => compiled,
        Err(resource) => {
            terminal::err(&format!("not compiled: {}", flags::shortage(resource)));
            return Ok(ExitCode::from(3));
        }
    };
    terminal::warn(&input.admit(compiled.warnings.into_iter().map(Doubt::from).collect())?);
    compiled.notes.iter().for_each(|note| terminal::err(&printable(&format!("note: {note}"))));
    match output {
        Some(output) => {
            files::write(&output, compiled.text.as_bytes())?;
            terminal::out(&printable(&format!("question: {}", compiled.sides.join(" ~ "))));
            terminal::out(&printable(&format!("written to {}", output.display())));
        }
        None => terminal::document(&compiled.text)?,
    }
    Ok(ExitCode::SUCCESS)
}
