//! What it costs to settle silent steps, for the prover and for the checker.

use std::fmt::Write;
use std::time::Instant;
use twinstack::{Options, Outcome, prove};
use twinstack_tests::random::{Dice, Family, Size, System};
use twinstack_tests::{problem, silent};

/// A binary tree of silent draws with uneven weights, whose leaves say whether they are odd.
fn tree(nodes: usize) -> String {
    let mut text = "kind lts\nsilent t\neven -even-> even\nodd -odd-> odd\n".to_owned();
    let name = |node: usize| match node {
        _ if node <= nodes => format!("n{node}"),
        _ => ["even", "odd"][node % 2].to_owned(),
    };
    for node in 1..=nodes {
        let (left, right, fifths) = (name(2 * node), name(2 * node + 1), 1 + node * node % 7 % 4);
        writeln!(text, "n{node} -t-> {fifths}/5 {left} + {}/5 {right}", 5 - fifths).unwrap();
    }
    text + "check n1 ~ even\n"
}

/// The rules of a silent walk between two ends, with these chances of going down and up.
fn walk_rules(states: usize, [down, up]: [&str; 2]) -> String {
    let end = states + 1;
    let mut text = format!("kind lts\nsilent t\ns0 -ruin-> s0\ns{end} -win-> s{end}\n");
    for state in 1..end {
        writeln!(text, "s{state} -t-> {down} s{} + {up} s{}", state - 1, state + 1).unwrap();
    }
    text
}

/// A fair walk, against one draw with the gambler's odds.
fn walk(states: usize) -> String {
    let (end, start) = (states + 1, states / 3);
    let odds = format!("odds -t-> {start}/{end} s{end} + {}/{end} s0", end - start);
    format!("{}{odds}\ncheck s{start} ~ odds\n", walk_rules(states, ["1/2", "1/2"]))
}

/// A walk that goes up twice as often as down, whose counts of visits have a bit for each state.
fn biased_walk(states: usize) -> String {
    walk_rules(states, ["1/3", "2/3"]) + "check s1 ~ s2\n"
}

/// A random automaton without chance or choice, against itself with frames that pop silently.
fn spent_frames(states: usize) -> String {
    let size = Size { states, symbols: 4, actions: 1, rules: 1, support: 1 };
    let dice = &mut Dice::new(1);
    let mut system = System::random(dice, Family::General, size);
    for letter in ["b", "c"] {
        let more = System::random(dice, Family::General, size).rules.into_iter();
        system.rules.extend(
            more.map(|rule| twinstack_tests::random::Rule { action: letter.into(), ..rule }),
        );
    }
    silent::text(&silent::with_spent_frames(&system, dice))
}

fn row(name: &str, text: &str) {
    let started = Instant::now();
    let problem = problem(text);
    let reading = started.elapsed().as_secs_f64();
    let Outcome::Proved(proof) = prove(&problem, &Options::default()).unwrap() else {
        return println!("| {name} | unknown | {reading:.3} | | | |");
    };
    let started = Instant::now();
    twinstack_checker::check(&problem, proof.bytes()).unwrap();
    let (proving, checking) = (proof.search_time().as_secs_f64(), started.elapsed().as_secs_f64());
    let (verdict, bytes) = (proof.verdict(), proof.bytes().len());
    println!("| {name} | {verdict} | {reading:.3} | {proving:.3} | {checking:.3} | {bytes} |");
}

fn main() {
    println!("| model | verdict | reading, s | prover, s | checker, s | bytes |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for nodes in [100_000, 1_000_000] {
        row(&format!("a tree of {nodes} silent states"), &tree(nodes));
    }
    for states in [10_000, 100_000] {
        row(&format!("a fair walk on {states} silent states"), &walk(states));
    }
    row("a biased walk on 1000 silent states", &biased_walk(1000));
    for states in [5, 20, 80] {
        row(
            &format!("a deterministic automaton of {states} states, with spent frames"),
            &spent_frames(states),
        );
    }
}
