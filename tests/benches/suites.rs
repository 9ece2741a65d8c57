//! The share of each suite that `prove` certifies within its limits, and how long that takes.
//!
//! The arguments are folders with an `expected.tsv`. Each question runs in a process of its own.

use std::path::{Path, PathBuf};
use std::time::Instant;
use twinstack_certs::{Model, Reading};
use twinstack_tests::binaries::{Desk, binary, root};

const SECONDS: u8 = 5;
const MEBIBYTES: &str = "1024";

struct Answered {
    files: Vec<PathBuf>,
    seconds: f64,
    has_doubts: bool,
}

/// Nothing if the answer is `unknown` or late. A wrong answer ends the benchmark.
fn ask(desk: &Desk, files: Vec<PathBuf>, expected: &str) -> Option<Answered> {
    let timeout = SECONDS.to_string();
    let mut arguments = vec!["prove", "--json", "--timeout", &timeout, "--memory", MEBIBYTES];
    arguments.extend(files.iter().map(|file| file.to_str().unwrap()));
    let started = Instant::now();
    let ran = desk.twinstack(&arguments);
    let (seconds, json) = (started.elapsed().as_secs_f64(), ran.json());
    if json["verdict"] == "unknown" || seconds > f64::from(SECONDS) {
        return None;
    }
    let verdict = json["verdict"].as_str().unwrap_or("error");
    assert!(verdict == expected || expected == "open", "{files:?}: {verdict}");
    let has_doubts = json["warnings"].as_array().is_some_and(|doubts| !doubts.is_empty());
    Some(Answered { files, seconds, has_doubts })
}

/// How many times as long a question takes as the reading of its files, unless it is a program.
fn times_the_reading(answered: &Answered) -> Option<f64> {
    let started = Instant::now();
    Model::read_files(&answered.files, &Reading::default()).ok()?;
    Some(answered.seconds / started.elapsed().as_secs_f64())
}

fn row(desk: &Desk, folder: &Path) {
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (mut answers, mut missed) = (Vec::new(), Vec::new());
    for line in table.lines().filter(|line| !line.starts_with('#')) {
        let cells: Vec<&str> = line.split('\t').collect();
        let files = cells[0].split(' ').map(|name| folder.join(name)).collect();
        match ask(desk, files, cells[1]) {
            Some(answered) => answers.push(answered),
            None => missed.push(cells[0]),
        }
    }
    answers.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let name = folder.file_name().unwrap().display();
    let share = format!("{} of {}", answers.len(), answers.len() + missed.len());
    let doubted = answers.iter().filter(|answered| answered.has_doubts).count();
    let slowest = answers.last().map_or(String::new(), |last| format!("{:.2}", last.seconds));
    let ratio = answers.last().and_then(times_the_reading);
    let ratio = ratio.map_or(String::new(), |ratio| format!("{ratio:.1}"));
    println!("| `{name}` | {share} | {slowest} | {ratio} | {doubted} | {} |", missed.join(", "));
}

fn main() {
    // Builds the binaries before any clock starts.
    binary("twinstack");
    println!("| suite | certified | slowest, s | times its reading | with a doubt | missed |");
    println!("{}|", "| --- ".repeat(6));
    // Cargo runs a benchmark in its package's folder, which is not where the user stands.
    let folders = std::env::args().skip(1).map(|argument| root().join(argument));
    let desk = Desk::default();
    for folder in folders.filter(|folder| folder.join("expected.tsv").exists()) {
        row(&desk, &folder);
    }
}
