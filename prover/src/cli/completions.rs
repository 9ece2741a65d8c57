//! `twinstack completions`.

use super::terminal;
use crate::api::failure::Failure;
use clap_complete::Shell;
use std::process::ExitCode;

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

const AFTER_HELP: &str = "\
Examples:
  twinstack completions bash > ~/.local/share/bash-completion/completions/twinstack
  twinstack completions zsh > ~/.zfunc/_twinstack
  twinstack completions fish > ~/.config/fish/completions/twinstack.fish";

pub fn run(arguments: Arguments, mut commands: clap::Command) -> Result<ExitCode, Failure> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut commands, "twinstack", &mut script);
    terminal::document(&String::from_utf8_lossy(&script))?;
    Ok(ExitCode::SUCCESS)
}
