//! The command line. It is no part of the library's interface.

mod batch;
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

use clap::{CommandFactory, Parser, Subcommand};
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
  twinstack prove model.ppda -o model.cert
  twinstack-check model.ppda model.cert
  twinstack report model.ppda model.cert -o model.html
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
    Minimise(minimise::Arguments),
    Reduce(reduce::Arguments),
    Generate(generate::Arguments),
    Completions(completions::Arguments),
}

/// Runs the command that the process was called with.
pub fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Prove(arguments) => prove::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Report(arguments) => report::run(arguments),
        Command::Play(arguments) => play::run(arguments),
        Command::Seal(arguments) => seal::run(arguments),
        Command::Batch(arguments) => batch::run(arguments),
        Command::Reproduce(arguments) => reproduce::run(arguments),
        Command::Minimise(arguments) => minimise::run(arguments),
        Command::Reduce(arguments) => reduce::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Completions(arguments) => completions::run(arguments, Arguments::command()),
    };
    result.unwrap_or_else(|failure| {
        terminal::err(&failure.report());
        ExitCode::from(2)
    })
}
