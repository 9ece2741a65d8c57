//! `twinstack generate`.

use super::terminal;
use crate::api::failure::Failure;
use crate::api::files;
use crate::convert::transform::{Dice, automaton, game};
use std::path::PathBuf;
use std::process::ExitCode;
use twinstack_certs::{Source, printable};

/// Build a hard question by one of the paper's hardness constructions
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The problem to start from
    construction: Construction,
    /// A file with the automaton or the game
    #[arg(required_unless_present = "seed", conflicts_with_all = ["seed", "states", "symbols"])]
    file: Option<PathBuf>,
    /// Draw a random instance instead; the same seed gives the same one
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The states of a random instance
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = at_most(10_000))]
    states: u32,
    /// The stack symbols of a random game
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = at_most(100))]
    symbols: u32,
    /// Write the model to this file, not to standard output
    #[arg(short, long, value_name = "OUT.ppda")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Construction {
    /// A one-letter alternating automaton: the pOCA's sides are bisimilar if it accepts nothing
    Afa,
    /// A pushdown reachability game: the pvPDA's sides are bisimilar if Player 0 wins
    Game,
}

const AFTER_HELP: &str = "\
An automaton:      A game, which Player 1 wins by reaching a position with no move:
  init q0            player0 p
  accept q2          player1 q
  q0 = q1 & q2       init p X
  q1 = q1 | q2       p X -> q X X
  q2 = q1            q X -> p

Examples:
  twinstack generate afa --seed 7 --states 12 -o counter.ppda
  twinstack generate game --seed 7 --states 5 --symbols 2 -o game.ppda";

fn at_most(most: i64) -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..=most)
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let Arguments { construction, file, seed, states, symbols, output } = arguments;
    if let Some(output) = &output {
        files::check_output(output, file.as_slice())?;
    }
    let dice = &mut Dice(seed.unwrap_or_default());
    let instance = match (&file, construction) {
        (Some(file), _) => Source::read(file)?.text().to_owned(),
        (None, Construction::Afa) => automaton::draw(dice, states),
        (None, Construction::Game) => game::draw(dice, states, symbols),
    };
    let model = match construction {
        Construction::Afa => automaton::model(&instance),
        Construction::Game => game::model(&instance),
    };
    let model = model.map_err(|mut error| {
        error.file = file.map_or("--seed".to_owned(), |file| file.display().to_string());
        error
    })?;
    match output {
        Some(output) => {
            files::write(&output, model.as_bytes())?;
            terminal::out(&printable(&format!("written to {}", output.display())));
        }
        None => terminal::document(&model)?,
    }
    Ok(ExitCode::SUCCESS)
}
