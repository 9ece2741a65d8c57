//! Times `minimise`, the checker and refutations, beside whichever peers are installed.
//!
//! `cargo bench -p twinstack-tests --bench finite -- FOLDER`, where the folder holds each model as
//! `NAME.drn` and `NAME.aut`; or the same with `--ratios`. `docs/benchmarks.md` gives the method.

#[path = "finite/ratios.rs"]
mod ratios;

use num_rational::BigRational;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::{Certificate, Model, ReadOptions, Source, StateId};
use twinstack_tests::binaries::{Desk, Ran, binary};

const RUNS: usize = 3;
/// The slow peers run once, on this many of the largest models.
const LARGEST: usize = 3;
const STORM_PROBE: [&str; 2] = ["-c", "import stormpy"];
const GNU_TIME: &str = "/usr/bin/time";

/// stormpy minimises exactly only over rational functions, which are constants here.
const STORM_SCRIPT: &str = "\
import sys, stormpy
model = stormpy.build_model_from_drn[stormpy.RationalFunction](sys.argv[1])
print(stormpy.transformations.perform_bisimulation(model, []).nr_states)";

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    /// Known if GNU time is installed.
    megabytes: Option<f64>,
}

fn show(cost: Option<Cost>) -> String {
    match cost {
        Some(Cost { seconds, megabytes: Some(megabytes) }) => {
            format!("{seconds:.2} / {megabytes:.0}")
        }
        Some(Cost { seconds, .. }) => format!("{seconds:.2}"),
        None => "not run".to_owned(),
    }
}

fn ratio(above: Option<f64>, below: Option<f64>) -> String {
    above.zip(below).map_or("not run".to_owned(), |(above, below)| format!("{:.2}", above / below))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median cost of the whole process, and what each run printed.
fn measure(desk: &Desk, program: &Path, arguments: &[&str], runs: usize) -> (Cost, Vec<Ran>) {
    let has_time = Path::new(GNU_TIME).exists();
    let mut command = Command::new(if has_time { Path::new(GNU_TIME) } else { program });
    if has_time {
        command.args(["-f", "%M", "-o", "peak"]).arg(program);
    }
    command.args(arguments).current_dir(desk.path(""));
    let timed = (0..runs).map(|_| {
        let started = Instant::now();
        let ran = Ran::of(&mut command);
        (started.elapsed().as_secs_f64(), ran)
    });
    let (times, runs) = timed.unzip();
    let peak = std::fs::read_to_string(desk.path("peak")).unwrap_or_default();
    let kilobytes = peak.lines().last().and_then(|line| line.parse::<f64>().ok());
    (Cost { seconds: median(times), megabytes: kilobytes.map(|size| size / 1024.0) }, runs)
}

/// The program that an environment variable names, or else one on `PATH`, if it answers a probe.
fn peer(variable: &str, name: &str, probe: &[&str]) -> Option<PathBuf> {
    let program = PathBuf::from(std::env::var_os(variable).unwrap_or(name.into()));
    let answers = Command::new(&program).args(probe).output().is_ok_and(|ran| ran.status.success());
    if !answers {
        eprintln!("left out: {name} (put it on PATH, or set {variable})");
    }
    answers.then_some(program)
}

struct Minimised {
    states: u64,
    classes: u64,
    cost: Cost,
    check: Cost,
    refinement: f64,
}

fn minimise(desk: &Desk, model: &Path) -> Minimised {
    let quotient = format!("quotient.{}", model.extension().unwrap().display());
    let model = model.to_str().unwrap();
    let arguments = ["minimise", model, "-o", &quotient, "--certificate", "proof", "--json"];
    let (cost, runs) = measure(desk, &binary("twinstack"), &arguments, RUNS);
    let (check, checks) =
        measure(desk, &binary("twinstack-check"), &[model, &quotient, "proof"], RUNS);
    checks[0].expect(0, "verified");
    let count = |key| runs[0].json()[key].as_u64().unwrap();
    let refinement = runs.iter().map(|ran| ran.json()["refinement_seconds"].as_f64().unwrap());
    let refinement = median(refinement.collect());
    Minimised { states: count("states"), classes: count("classes"), cost, check, refinement }
}

/// boa's text form, with weights as integers. A chain needs no set around its one distribution.
fn boa_text(aut: &Path) -> String {
    let model = Model::read(&Source::read(aut).unwrap(), ReadOptions::default()).unwrap();
    let values = model.probabilities().values();
    let one = BigRational::from_integer(1.into());
    let scale = values.iter().fold(one, |scale, value| &scale * (&scale * value).denom());
    let weights: Vec<String> = values.iter().map(|value| (value * &scale).to_string()).collect();
    let states = || (0..model.parts()[0].start.unwrap().0.0).map(StateId);
    let is_chain = states().all(|state| model.rules_in(state).len() == 1);
    let lines = states().map(|state| {
        let moves = model.rules_in(state).iter().map(|rule| {
            let targets = model.targets(rule).iter();
            let targets =
                targets.map(|t| format!("@{}:{}", t.state.0, weights[t.probability.0 as usize]));
            format!("Add[{}]{{{}}}", rule.action.0, targets.collect::<Vec<_>>().join(","))
        });
        let moves = moves.collect::<Vec<_>>().join(",");
        if is_chain { moves } else { format!("Set[0]{{{moves}}}") }
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// boa's own figure for refinement, which like ours includes building the index of predecessors.
fn boa_seconds(desk: &Desk, boa: &Path, aut: &Path, classes: u64) -> f64 {
    measure(desk.write("model.boa.txt", boa_text(aut)), boa, &["convert", "model.boa.txt"], 1);
    let (_, runs) = measure(desk, boa, &["nlogn", "model.boa"], RUNS);
    let reported = runs.iter().map(|ran| {
        ran.expect(0, &format!("n_states_min: {classes}\n"));
        let line = ran.out.lines().find_map(|line| line.strip_prefix("selfreport_time_s: "));
        line.unwrap().parse().unwrap()
    });
    median(reported.collect())
}

/// Prints the tables of minimisation. The models are `.drn` files, the largest first.
fn compare(desk: &Desk, models: &[PathBuf]) {
    let mcrl2 = peer("LTSPBISIM", "ltspbisim", &["--version"]);
    let python = peer("STORM_PYTHON", "python3", &STORM_PROBE);
    let boa = peer("BOA", "boa", &["--version"]);
    println!(
        "| model | states | classes | `.aut` | `.drn` | `ltspbisim` | Storm, exact | speed-up | memory share |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    let mut parts = String::new();
    let mut families: BTreeMap<&str, Vec<(u64, f64)>> = BTreeMap::new();
    for (rank, drn_path) in models.iter().enumerate() {
        let (name, aut_path) = (stem(drn_path), drn_path.with_extension("aut"));
        let (aut, drn) = (minimise(desk, &aut_path), minimise(desk, drn_path));
        let Minimised { states, classes, .. } = aut;
        assert_eq!(classes, drn.classes, "{name}");
        let mcrl2 = mcrl2.as_ref().filter(|_| rank < LARGEST).map(|program| {
            let (cost, runs) =
                measure(desk, program, &["-epbisim", aut_path.to_str().unwrap(), "peer.aut"], 1);
            runs[0].expect(0, "");
            let written = String::from_utf8(desk.read("peer.aut")).unwrap();
            assert!(written.lines().next().unwrap().ends_with(&format!(",{classes})")), "{name}");
            cost
        });
        let storm = python.as_ref().filter(|_| rank < LARGEST).map(|program| {
            let (cost, runs) =
                measure(desk, program, &["-c", STORM_SCRIPT, drn_path.to_str().unwrap()], 1);
            runs[0].expect(0, &format!("{classes}\n"));
            cost
        });
        let (peers, ours) = (|| [mcrl2, storm].into_iter().flatten(), [aut.cost, drn.cost]);
        let slower = aut.cost.seconds.max(drn.cost.seconds);
        let speed_up = ratio(peers().map(|cost| cost.seconds).reduce(f64::min), Some(slower));
        let share = ratio(
            ours.iter().filter_map(|cost| cost.megabytes).reduce(f64::max),
            peers().filter_map(|cost| cost.megabytes).reduce(f64::min),
        );
        let costs = [Some(aut.cost), Some(drn.cost), mcrl2, storm].map(show).join(" | ");
        println!("| {name} | {states} | {classes} | {costs} | {speed_up} | {share} |");

        let boa = boa.as_ref().map(|boa| boa_seconds(desk, boa, &aut_path, classes));
        let (own, against) = (aut.refinement, ratio(Some(aut.refinement), boa));
        let boa = boa.map_or("not run".to_owned(), |seconds| format!("{seconds:.3}"));
        let checks = [aut.check, drn.check].map(Some).map(show).join(" | ");
        writeln!(parts, "| {name} | {own:.3} | {boa} | {against} | {checks} |").unwrap();
        let family = name.rsplit_once('_').map_or(name, |(family, _)| family);
        families.entry(family).or_default().push((states, slower));
    }
    println!("\n| model | refinement | boa | ratio | check `.aut` | check `.drn` |");
    println!("| --- | --- | --- | --- | --- | --- |\n{parts}");
    println!("| family | times the states | times the time |\n| --- | --- | --- |");
    for (family, sizes) in families {
        if let [large, .., small] = sizes[..] {
            let states = large.0 as f64 / small.0 as f64;
            println!("| {family} | {states:.1} | {:.1} |", large.1 / small.1);
        }
    }
    println!();
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

fn chain(states: usize, last_action: &str) -> String {
    let (mut text, last) = (format!("des (0,{states},{states})\n"), states - 1);
    (0..last).for_each(|state| writeln!(text, "({state},\"a\",{})", state + 1).unwrap());
    text + &format!("({last},\"{last_action}\",{last})\n")
}

/// Halves the first probability after the middle of a `.aut` text.
fn changed(text: &str) -> Option<String> {
    let start = text.len() / 2 + text[text.len() / 2..].find('/')? + 1;
    let end = start + text[start..].find(' ')?;
    let denominator: u128 = text[start..end].parse().ok()?;
    Some(format!("{}{}{}", &text[..start], 2 * denominator, &text[end..]))
}

fn refute(desk: &Desk, name: &str, left: &str, right: &str) {
    desk.write("left.aut", left).write("right.aut", right);
    let arguments = ["prove", "left.aut", "right.aut", "-o", "proof"];
    let (cost, runs) = measure(desk, &binary("twinstack"), &arguments, 1);
    if runs[0].status != 1 {
        return println!("| {name} | {} | | | |", runs[0].out.lines().next().unwrap_or("error"));
    }
    let (check, runs) =
        measure(desk, &binary("twinstack-check"), &["left.aut", "right.aut", "proof"], 1);
    runs[0].expect(0, "verified not-bisimilar");
    let bytes = desk.read("proof");
    let steps = match Certificate::from_bytes(&bytes).unwrap().evidence {
        Evidence::Strategy(strategy) => strategy.lemmas[0].steps.len(),
        Evidence::FiniteStrategy(rounds) => rounds.len(),
        _ => panic!("a finite system is refuted by a strategy"),
    };
    let megabytes = bytes.len() as f64 / 1048576.0;
    let costs = [cost, check].map(Some).map(show).join(" | ");
    println!("| {name} | {costs} | {steps} | {megabytes:.1} |");
}

fn main() {
    let desk = Desk::default();
    let folder = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    // Cargo runs a benchmark in its package's folder, which is not where the user stands.
    let folder = folder.map(|folder| twinstack_tests::binaries::root().join(folder));
    if std::env::args().any(|argument| argument == "--ratios") {
        return ratios::print(&desk, &folder.expect("name the folder of the models"));
    }
    let files = folder.iter().flat_map(|folder| folder.read_dir().expect("the folder exists"));
    let mut models: Vec<PathBuf> = files.map(|file| file.unwrap().path()).collect();
    models.retain(|path| path.extension().is_some_and(|extension| extension == "drn"));
    models.sort_by_key(|path| std::cmp::Reverse(path.metadata().unwrap().len()));
    if models.is_empty() {
        eprintln!("no folder of .drn and .aut models was named, so only the chains are timed");
    } else {
        compare(&desk, &models);
    }
    println!("| refutation | `prove` | `twinstack-check` | steps | certificate, MB |");
    println!("| --- | --- | --- | --- | --- |");
    for states in [100_000, 1_000_000] {
        refute(&desk, &format!("chain of {states}"), &chain(states, "b"), &chain(states, "c"));
    }
    for path in models.iter().take(LARGEST) {
        let text = std::fs::read_to_string(path.with_extension("aut")).unwrap();
        if let Some(changed) = changed(&text) {
            refute(&desk, &format!("{}, changed", stem(path)), &text, &changed);
        }
    }
}
