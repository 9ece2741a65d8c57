//! Prints the table of `docs/benchmarks.md` on how often `prove` names the rule that was changed.
//!
//! The argument is the number of mutants for each class, pairing and kind of change.

use twinstack_tests::mutants::{Change, Pairing, named_among};
use twinstack_tests::random::Family;

fn main() {
    let count = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(40);
    println!("| class | same names | renamed | split | recoded | all |\n{}|", "| --- ".repeat(6));
    for family in Family::ALL {
        let named = Pairing::ALL
            .map(|pairing| Change::ALL.map(|change| named_among(count, family, pairing, change)));
        let cells = named.map(|[weight, action, target]| format!("{weight} / {action} / {target}"));
        let share = 100.0 * named.as_flattened().iter().sum::<usize>() as f64 / (12 * count) as f64;
        println!("| {family:?} | {} | {share:.1}% |", cells.join(" | "));
    }
}
