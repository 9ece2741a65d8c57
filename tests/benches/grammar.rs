//! Times the engine for grammars, and prints the tables of `docs/benchmarks.md`.
//!
//! Each argument is a folder. One with an `expected.tsv` is a suite of questions; in any other,
//! each one-state model is compared with re-encoded and changed copies. With no argument, it
//! measures how the time grows on generated grammars.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/all/grammar/families.rs"]
mod families;

use num_rational::Ratio;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use twinstack::{Engine, Model, Problem, ReadOptions, Source, Verdict};
use twinstack_certs::{Id, SymbolId};
use twinstack_tests::random::{Config, Dice, Family, Rule, System};
use twinstack_tests::{attempt, problem};

const REPEATS: usize = 5;
/// A run that takes longer is not repeated.
const LONG_RUN: Duration = Duration::from_millis(200);
const MOST_CHANGES: usize = 25;

struct Measure {
    verdict: Verdict,
    /// From the parsed problem to the certificate's bytes.
    search: Duration,
    /// The same, and the check.
    total: Duration,
    bytes: usize,
}

/// The median of some runs, by search time.
fn measure(problem: &Problem, engine: Option<Engine>) -> Measure {
    let mut runs: Vec<Measure> = Vec::new();
    while runs.len() < REPEATS && runs.iter().all(|run| run.total < LONG_RUN) {
        let started = Instant::now();
        let proof = attempt(problem, engine, u64::MAX).expect("there is no limit");
        let (total, bytes) = (started.elapsed(), proof.bytes().len());
        runs.push(Measure { verdict: proof.verdict(), search: proof.search_time(), total, bytes });
    }
    runs.sort_by_key(|run| run.search);
    runs.swap_remove(runs.len() / 2)
}

fn ms(time: Duration) -> String {
    let milliseconds = time.as_secs_f64() * 1e3;
    format!("{milliseconds:.*}", if milliseconds < 10.0 { 2 } else { 0 })
}

fn name(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into_owned()
}

fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

fn suite(folder: &Path) {
    let mut runs: Vec<Measure> = Vec::new();
    for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines() {
        let (file, expected) = row.split_once('\t').unwrap();
        let run = measure(&problem(&std::fs::read_to_string(folder.join(file)).unwrap()), None);
        assert!(expected == "open" || expected == run.verdict.to_string(), "{file}");
        runs.push(run);
    }
    runs.sort_by_key(|run| run.search);
    println!(
        "| `{}` | {} | {} | {} | {} | {} |",
        name(folder),
        runs.len(),
        ms(runs[runs.len() / 2].search),
        ms(runs[runs.len() - 1].search),
        ms(runs.iter().map(|run| run.total).max().unwrap()),
        runs.iter().map(|run| run.bytes).max().unwrap(),
    );
}

/// A model with one state as a grammar that starts at the head of its first rule.
fn one_state_model(path: &Path) -> Option<System> {
    let source = Source::from_text(path.to_string_lossy(), std::fs::read_to_string(path).ok()?);
    let model = Model::read(&source, ReadOptions::default()).ok()?;
    let symbol = |symbol: &SymbolId| format!("X{}", symbol.index());
    let config =
        |word: &[SymbolId]| Config { state: "p".into(), stack: word.iter().map(symbol).collect() };
    let rules = model.rules().iter().map(|rule| {
        let targets = model.targets(rule).iter().map(|target| {
            let weight = model.probabilities().value(target.probability).to_string();
            (weight.parse::<Ratio<u64>>().unwrap(), config(model.word(target.word)))
        });
        let action = format!("a{}", rule.action.index());
        Rule { state: "p".into(), symbol: symbol(&rule.symbol), action, targets: targets.collect() }
    });
    let (left, right) = (config(&[model.rules().first()?.symbol]), config(&[]));
    let system = System { family: Family::Grammar, rules: rules.collect(), left, right };
    (model.states().count() == 1).then_some(system)
}

/// The model against a re-encoded copy of it in which one rule is changed.
fn changed(system: &System, position: usize) -> System {
    let mut other = system.clone();
    let rule = &mut other.rules[position];
    if let [first, .., last] = &mut rule.targets[..] {
        let moved = first.0 / 1000;
        (first.0, last.0) = (first.0 - moved, last.0 + moved);
    } else {
        rule.action = system
            .rules
            .iter()
            .find(|r| r.action != rule.action)
            .map_or("b".into(), |r| r.action.clone());
    }
    let mut twin = families::reencoded(&other, &mut Dice::new(0));
    twin.rules[position] = system.rules[position].clone();
    twin
}

fn models(folder: &Path) {
    let mut files: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    let run = |system: System| measure(&problem(&system.to_string()), None);
    header(&["model", "rules", "re-encoded, ms", "changes refuted", "slowest, ms"]);
    for (file, system) in files.iter().filter_map(|file| Some((file, one_state_model(file)?))) {
        let twin = run(families::reencoded(&system, &mut Dice::new(0)));
        assert_eq!(twin.verdict, Verdict::Bisimilar);
        let rules = system.rules.len();
        let positions = (0..rules).rev().step_by(rules.div_ceil(MOST_CHANGES));
        let changes: Vec<Measure> = positions.map(|at| run(changed(&system, at))).collect();
        println!(
            "| `{}` | {rules} | {} | {} of {} | {} |",
            name(file),
            ms(twin.total),
            changes.iter().filter(|run| run.verdict == Verdict::NotBisimilar).count(),
            changes.len(),
            ms(changes.iter().map(|run| run.total).max().unwrap()),
        );
    }
}

/// A random grammar against a re-encoded copy, with a flaw in the rules of its last symbol.
fn random(symbols: usize, normed: bool, flaw: bool) -> System {
    let dice = &mut Dice::new(symbols as u64);
    // The copy has two names for each symbol, and about as many for fused pairs.
    let system = families::random(dice, symbols / 5, normed);
    if flaw { changed(&system, system.rules.len() - 2) } else { families::reencoded(&system, dice) }
}

fn growth() {
    type Generator = fn(usize, bool) -> System;
    let generators: [(&str, usize, Generator); 6] = [
        ("random, normed", 1000, |n, flaw| random(n, true, flaw)),
        ("random, unnormed", 1000, |n, flaw| random(n, false, flaw)),
        ("towers", 1000, |n, flaw| families::towers(n / 3, flaw)),
        ("shifted period", 1000, |n, flaw| families::shifted(n / 2, flaw)),
        ("Fibonacci", 500, |n, flaw| families::fibonacci(n / 2, flaw)),
        ("powers of 2 and 3", 250, |n, flaw| families::coprime(n / 2, flaw)),
    ];
    let sizes = [62, 125, 250, 500, 1000];
    let titles = sizes.map(|symbols| symbols.to_string());
    header(&[&["family", "verdict"], &titles.each_ref().map(String::as_str)[..]].concat());
    for (family, most, generate) in generators {
        for flaw in [false, true] {
            let verdict = if flaw { Verdict::NotBisimilar } else { Verdict::Bisimilar };
            let cells = sizes.map(|symbols| {
                if symbols > most && !flaw {
                    return String::new();
                }
                let run =
                    measure(&problem(&generate(symbols, flaw).to_string()), Some(Engine::Grammar));
                assert_eq!(run.verdict, verdict);
                format!("{} / {}", ms(run.search), run.bytes.div_ceil(1000))
            });
            println!("| {family} | {verdict} | {} |", cells.join(" | "));
        }
    }
}

fn main() {
    let folders = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let (suites, others): (Vec<PathBuf>, Vec<PathBuf>) =
        folders.map(PathBuf::from).partition(|folder| folder.join("expected.tsv").exists());
    if !suites.is_empty() {
        header(&["suite", "cases", "median, ms", "most, ms", "most with check, ms", "most bytes"]);
    } else if others.is_empty() {
        growth();
    }
    suites.iter().for_each(|folder| suite(folder));
    others.iter().for_each(|folder| models(folder));
}
