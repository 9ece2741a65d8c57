//! How fast Python programs compile and are decided, and how that grows with their size.

use std::time::Instant;
use twinstack_tests::binaries::{Desk, binary};

const PROGRAMS: &str = "import random

def fisher_yates(items):
    for last in range(len(items) - 1, 0, -1):
        other = random.randint(0, last)
        items[last], items[other] = items[other], items[last]
    return items

def swap_with_any(items):
    for place in range(len(items)):
        other = random.randrange(len(items))
        items[place], items[other] = items[other], items[place]
    return items

def ruin(purse, goal):
    while 0 < purse < goal:
        purse += 1 if random.random() < 0.5 else -1
    return purse == goal
";

/// Runs a command of `twinstack` on the question, and gives its first line and its seconds.
fn timed(desk: &Desk, command: &str, sides: [&str; 2], output: &str) -> (String, f64) {
    let started = Instant::now();
    let ran =
        desk.twinstack(&[command, "p.py", "--left", sides[0], "--right", sides[1], "-o", output]);
    assert!(ran.status != 2, "{ran:#?}");
    (ran.out.lines().next().unwrap_or_default().to_owned(), started.elapsed().as_secs_f64())
}

fn row(name: &str, sides: [&str; 2]) {
    let desk = Desk::default();
    desk.write("p.py", PROGRAMS);
    let (_, compiling) = timed(&desk, "compile", sides, "model.ppda");
    let model = String::from_utf8(desk.read("model.ppda")).unwrap();
    let states = model.lines().filter(|line| line.starts_with(['L', 'R'])).count();
    let (verdict, proving) = timed(&desk, "prove", sides, "proof.cert");
    let started = Instant::now();
    desk.check(&["proof.ppda", "proof.cert"]).expect(0, "verified");
    let (checking, rate) = (started.elapsed().as_secs_f64(), states as f64 / compiling);
    println!(
        "| {name} | {verdict} | {states} | {compiling:.2} | {rate:.0} | {proving:.2} | {checking:.2} |"
    );
}

fn main() {
    // Builds the binaries before any clock starts.
    binary("twinstack");
    println!("| program | verdict | states | compile, s | states a second | prove, s | check, s |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for (function, sizes) in [("fisher_yates", 6..=9), ("swap_with_any", 5..=8)] {
        for size in sizes {
            let left = format!("{function}(list(range({size})))");
            let right = format!("random.sample(range({size}), {size})");
            row(&format!("`{function}`, {size} items"), [&left, &right]);
        }
    }
    for goal in [300, 3000, 30_000] {
        let left = format!("ruin({}, {goal})", goal / 3);
        row(&format!("`ruin`, goal {goal}"), [&left, "random.randrange(3) == 0"]);
    }
}
