//! The command line. It is no part of the library's interface.

mod allocator;
mod batch;
mod compile;
mod completions;
mod evidence;
mod flags;
mod generate;
mod minimise;
mod play;
mod prove;
mod reduce;
mod report;
mod reproduce;
mod seal;
mod search;
mod show;
mod terminal;
mod workers;

pub use allocator::Allocator;

use crate::api::failure::Failure;
use crate::api::files;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// Decides probabilistic bisimilarity of pushdown systems, and proves its answer.
#[derive(Parser)]
#[command(name = "twinstack", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  twinstack prove examples/shuffle.py -o shuffle.cert
  twinstack-check shuffle.ppda shuffle.cert
  twinstack report shuffle.ppda shuffle.cert -o shuffle.html
  twinstack help batch";

#[derive(Subcommand)]
enum Command {
    Prove(prove::Arguments),
    Show(show::Arguments),
    Report(report::Arguments),
    Play(play::Arguments),
    Seal(seal::Arguments),
    Batch(batch::Arguments),
    Reproduce(reproduce::Arguments),
    Compile(compile::Arguments),
    Minimise(minimise::Arguments),
    Reduce(reduce::Arguments),
    Generate(generate::Arguments),
    Completions(completions::Arguments),
    /// A natural guess at the checker's name.
    #[command(hide = true, alias = "verify", disable_help_flag = true)]
    Check {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
}

/// Runs the command that the process was called with.
pub fn main() -> ExitCode {
    main_with(std::env::args_os())
}

/// Runs the command that these words spell, from the program's name on.
pub fn main_with(words: impl Iterator<Item = OsString>) -> ExitCode {
    allocator::prepare();
    let matches = Arguments::command().get_matches_from(words);
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|usage| usage.exit());
    if matches.subcommand().is_some_and(|(_, flags)| writes_file_to_standard_output(flags)) {
        terminal::leave_standard_output();
    }
    let result = match arguments.command {
        Command::Prove(arguments) => prove::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Report(arguments) => report::run(arguments),
        Command::Play(arguments) => play::run(arguments),
        Command::Seal(arguments) => seal::run(arguments),
        Command::Batch(arguments) => batch::run(arguments),
        Command::Reproduce(arguments) => reproduce::run(arguments),
        Command::Compile(arguments) => compile::run(arguments),
        Command::Minimise(arguments) => minimise::run(arguments),
        Command::Reduce(arguments) => reduce::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Completions(arguments) => completions::run(arguments, Arguments::command()),
        Command::Check { arguments } => Err(name_the_checker(&arguments)),
    };
    result.and_then(|status| terminal::all_written().map(|()| status)).unwrap_or_else(|failure| {
        terminal::err(&failure.report());
        ExitCode::from(2)
    })
}

fn writes_file_to_standard_output(flags: &ArgMatches) -> bool {
    let path = |flag| flags.try_get_one::<PathBuf>(flag).ok().flatten();
    ["output", "certificate", "map"].into_iter().filter_map(path).any(|path| files::is_stdout(path))
}

fn name_the_checker(arguments: &[OsString]) -> Failure {
    let words: Vec<String> = arguments.iter().map(|word| format!(" {}", word.display())).collect();
    let call = if words.is_empty() { " MODEL CERT".to_owned() } else { words.concat() };
    Failure::new(format!("the checker is a program of its own; run `twinstack-check{call}`"))
}
