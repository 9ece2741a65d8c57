//! Prints the tables of `docs/benchmarks.md`: growth with states, period, slope and digits.

#[path = "../tests/all/counter_models/mod.rs"]
mod counter_models;

use counter_models::circuit::Circuit;
use counter_models::{Automaton, power_of_ten, rescaled_question};
use num_bigint::BigUint;
use std::process::Command;
use std::time::Instant;
use twinstack::{Engine, Options, Outcome, Verdict, prove};
use twinstack_tests::problem;
use twinstack_tests::random::Dice;

const PRIMES: [usize; 6] = [2, 3, 5, 7, 11, 13];
const SEEDS: u64 = 10;

/// Seconds with the checker's, the checker's alone, certificate bytes, and peak resident bytes.
#[derive(Clone, Copy, Default)]
struct Cost([f64; 4]);

impl Cost {
    fn worst(self, other: Cost) -> Cost {
        Cost([0, 1, 2, 3].map(|figure| self.0[figure].max(other.0[figure])))
    }

    fn print_after(self, label: &str) {
        let [total, check, size, peak] = self.0;
        let (total, check, size, peak) = (total * 1e3, check * 1e3, size / 1e3, peak / 1e6);
        println!("| {label} | {total:.1} | {check:.1} | {size:.1} | {peak:.0} |");
    }
}

/// Answers one question in this process, and prints its verdict and cost.
fn answer(path: &str) {
    let problem = problem(&std::fs::read_to_string(path).unwrap());
    let mut options = Options::default();
    options.engine = Some(Engine::Counter);
    let started = Instant::now();
    let Outcome::Proved(proof) = prove(&problem, &options).unwrap() else {
        panic!("unknown");
    };
    let total = started.elapsed();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let peak: usize = peak.map_or(0, |kilobytes| kilobytes.trim().parse().unwrap());
    let (check, size) = ((total - proof.search_time()).as_secs_f64(), proof.bytes().len());
    println!("{} {} {check} {size} {}", proof.verdict(), total.as_secs_f64(), peak * 1024);
}

/// Each question gets a process of its own, so that the peak of memory is its own too.
fn measure(text: &str, expected: Option<Verdict>) -> Cost {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command.arg("--answer").arg(file.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let line = String::from_utf8(output.stdout).unwrap();
    let words: Vec<&str> = line.split_whitespace().collect();
    assert!(expected.is_none_or(|verdict| verdict.to_string() == words[0]), "{line}");
    Cost([1, 2, 3, 4].map(|position| words[position].parse().unwrap()))
}

fn heading(columns: &[&str]) {
    let costs = "total ms | checker ms | certificate kB | peak MB";
    println!("\n| {} | {costs} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len() + 4));
}

/// The worst over random automata, each rescaled by the two factors: as it is, and as a mutant.
fn rescaled_rows(label: &str, states: usize, [a, b]: [usize; 2], count: &BigUint) {
    let (mut copies, mut mutants) = (Cost::default(), Cost::default());
    for seed in 0..SEEDS {
        let dice = &mut Dice::new(seed);
        let automaton = Automaton::random(dice, states, 1 + seed as usize % 2);
        let (left, right) = (automaton.rescaled(a), automaton.rescaled(b));
        let question = |right| rescaled_question([(&left, a, count), (right, b, count)]);
        copies = copies.worst(measure(&question(&right), Some(Verdict::Bisimilar)));
        mutants = mutants.worst(measure(&question(&right.mutant(dice)), None));
    }
    copies.print_after(&format!("{label} | copy"));
    mutants.print_after(&format!("{label} | mutant"));
}

fn period_rows(lengths: &[usize], is_veiled: bool) {
    let period: usize = lengths.iter().product();
    let row = |question: &str, text: String, verdict: Verdict| {
        let veil = if is_veiled { "veiled" } else { "plain" };
        let label = format!("{period} | {veil} | {question} | {verdict}");
        measure(&text, Some(verdict)).print_after(&label);
    };
    let mut cycles: Vec<_> = lengths.iter().map(|&length| (length, length - 1)).collect();
    let circuit = Circuit::of_residues(&cycles, is_veiled);
    let rejected = power_of_ten(30) / period * period;
    row("at 10^30", circuit.question_at(&rejected), Verdict::Bisimilar);
    row("at 10^30", circuit.question_at(&(rejected - 1u8)), Verdict::NotBisimilar);
    cycles.push((2, 0));
    let empty = Circuit::of_residues(&cycles, is_veiled);
    row("emptiness", empty.emptiness_question(), Verdict::Bisimilar);
    row("emptiness", circuit.emptiness_question(), Verdict::NotBisimilar);
}

fn main() {
    if let [_, flag, path] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--answer"
    {
        return answer(path);
    }
    let huge = power_of_ten(30);
    heading(&["states", "against"]);
    for states in [5, 10, 20, 40, 80] {
        rescaled_rows(&(5 * states).to_string(), states, [2, 3], &huge);
    }
    heading(&["period", "circuit", "question", "verdict"]);
    for (primes, is_veiled) in [(4, false), (5, false), (6, false), (6, true)] {
        period_rows(&PRIMES[..primes], is_veiled);
    }
    heading(&["slope", "against"]);
    for [a, b] in [[1, 1], [5, 7], [19, 21]] {
        rescaled_rows(&format!("{a}/{b}"), 5, [a, b], &huge);
    }
    heading(&["counter", "against"]);
    for digits in [2, 30, 1000, 10_000] {
        rescaled_rows(&format!("10^{digits}"), 10, [2, 3], &power_of_ten(digits));
    }
}
