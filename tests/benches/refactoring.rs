//! How the time for a recursive program against its refactoring grows with the number of states.

use std::time::Instant;
use twinstack_tests::binaries::{Desk, binary};
use twinstack_tests::families::refactored_program;

const VALUES: usize = 5;

/// The first word, the seconds and the certificate's kB, as cells of a table.
fn cells(text: String) -> String {
    let desk = Desk::default();
    desk.write("m.ppda", text);
    let started = Instant::now();
    let json = desk.twinstack(&["prove", "m.ppda", "--json", "--timeout", "20"]).json();
    let (verdict, seconds) = (json["verdict"].as_str().unwrap(), started.elapsed().as_secs_f64());
    let size = json["certificate"]["bytes"].as_u64().unwrap_or(0).div_ceil(1000);
    format!("{verdict} | {seconds:.2} | {size}")
}

fn main() {
    // Builds the binaries before any clock starts.
    binary("twinstack");
    println!(
        "| states | rules | verdict | s | kB | with a slip | s | kB |\n{}|",
        "| --- ".repeat(8)
    );
    for procedures in [10, 23, 48, 98, 198] {
        let [right, slipped] =
            [false, true].map(|slip| refactored_program(VALUES, procedures, slip));
        let (states, rules) = (VALUES * (procedures + 2), right.lines().count() - 1);
        println!("| {states} | {rules} | {} | {} |", cells(right), cells(slipped));
    }
}
