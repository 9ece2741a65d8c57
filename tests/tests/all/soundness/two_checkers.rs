//! `twinstack-check` against `twinstack-verify`, which is extracted from the Coq proofs.
//!
//! These tests need `make -C spec/coq`, so they are ignored by default; `.ci/coq` runs them.

mod readers;

use super::forgery::{altered, altered_system, kind_of, system_and_engine};
use serde_json::{from_value, json};
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::sync::Mutex;
use twinstack::{Engine, Error, Options, Outcome, Problem, prove};
use twinstack_certs::{Digest, Envelope};
use twinstack_tests::binaries::{Desk, Ran, binary, root};
use twinstack_tests::property::for_seeds;
use twinstack_tests::random::{Dice, Family, System};
use twinstack_tests::vectors::{self, Vector};
use twinstack_tests::{problem, silent};

fn verify(folder: &Path, arguments: &[&str]) -> Ran {
    let verifier = root().join("spec/coq/twinstack-verify");
    assert!(verifier.exists(), "run `make -C spec/coq` first");
    Ran::of(Command::new(verifier).current_dir(folder).args(arguments))
}

/// The exit status that both checkers give; `None` if the certificate passes a limit of the first.
#[track_caller]
fn agreed(folder: &Path, arguments: &[&str]) -> Option<i32> {
    let rust = Ran::of(Command::new(binary("twinstack-check")).current_dir(folder).args(arguments));
    if rust.status == 2 && rust.err.contains("limit passed") {
        return None;
    }
    let coq = verify(folder, arguments);
    let is_alike = match rust.status {
        0 => coq.out == rust.out,
        1 => coq.out.starts_with("rejected") && !coq.out.contains("Unproved"),
        _ => coq.out.is_empty(),
    };
    if !is_alike || coq.status != rust.status {
        let kept = tempfile::tempdir().unwrap().keep();
        for file in arguments.iter().map(|name| folder.join(name)).filter(|path| path.is_file()) {
            std::fs::copy(&file, kept.join(file.file_name().unwrap())).unwrap();
        }
        panic!("the checkers differ on {arguments:?}, kept in {kept:?}: {rust:#?} {coq:#?}");
    }
    Some(rust.status)
}

/// For each kind of certificate, how many both checkers accepted and rejected.
struct Tally(Mutex<BTreeMap<String, [usize; 2]>>);

impl Tally {
    const fn new() -> Tally {
        Tally(Mutex::new(BTreeMap::new()))
    }

    fn add(&self, kind: &str, status: Option<i32>) {
        if let Some(status @ (0 | 1)) = status {
            self.0.lock().unwrap().entry(kind.into()).or_default()[usize::from(status == 1)] += 1;
        }
    }

    #[track_caller]
    fn expect_at_least(&self, least: usize, kinds: &[&str]) {
        let tally = self.0.lock().unwrap();
        println!("accepted and rejected by both: {tally:?}");
        for &kind in kinds {
            assert!(tally[kind].iter().all(|&count| count >= least), "too few of {kind}");
        }
    }
}

const KINDS: [&str; 5] = ["Partition", "Base", "Strategy", "Colouring", "RayStrategy"];

/// `None` if the silent steps are refused, or the search gives up.
fn certificate(problem: &Problem, engine: Option<Engine>) -> Option<Envelope> {
    let mut options = Options::default();
    (options.timeout, options.steps, options.engine) = (None, Some(2_000_000), engine);
    match prove(problem, &options) {
        Ok(Outcome::Proved(proof)) => Some(Envelope::from_bytes(proof.bytes()).unwrap()),
        Ok(Outcome::Unknown(_)) | Err(Error::Unsettled(_) | Error::Unsuited(_)) => None,
        Err(error) => panic!("{error}"),
    }
}

fn forged(dice: &mut Dice, genuine: &Envelope) -> Envelope {
    let mut forged = genuine.clone();
    match &genuine.additions {
        Some(additions) if dice.one_in(2) => {
            forged.additions = Some(altered(dice, &json!(additions), from_value))
        }
        _ => {
            forged.certificate.evidence =
                altered(dice, &json!(genuine.certificate.evidence), from_value)
        }
    }
    forged
}

/// Offers forgeries of a system's certificate, half of them for a slightly different system.
fn judge_forgeries(
    dice: &mut Dice,
    (system, engine): (System, Option<Engine>),
    text: fn(&System) -> String,
    tally: &Tally,
) {
    let Some(genuine) = certificate(&problem(&text(&system)), engine) else {
        return;
    };
    let has_powers = genuine.additions.as_ref().is_some_and(|added| added.abbreviations.is_some());
    let kind =
        kind_of(&genuine.certificate.evidence) + if has_powers { " with powers" } else { "" };
    let desk = Desk::default();
    for _ in 0..12 {
        let model =
            text(&if dice.one_in(2) { altered_system(dice, &system) } else { system.clone() });
        desk.write("m.ppda", &model);
        let mut forged = forged(dice, &genuine);
        if let Some(problem) = readers::problem_in(&desk, &["m.ppda"]) {
            forged.certificate.model = problem.digest();
            forged.certificate.question = problem.question().clone();
        }
        desk.write("m.cert", forged.to_bytes().unwrap());
        let status = agreed(&desk.path(""), &["m.ppda", "m.cert"]);
        tally.add(&kind, status);
    }
}

#[test]
#[ignore = "needs twinstack-verify"]
fn on_forgeries_for_random_models() {
    static TALLY: Tally = Tally::new();
    for_seeds(200, |seed| {
        let dice = &mut seed.dice();
        let (system, engine) = system_and_engine(dice);
        judge_forgeries(dice, (system, Some(engine)), System::to_string, &TALLY);
    });
    TALLY.expect_at_least(10, &KINDS);
}

#[test]
#[ignore = "needs twinstack-verify"]
fn on_forgeries_with_silent_steps() {
    static TALLY: Tally = Tally::new();
    for_seeds(150, |seed| {
        let dice = &mut seed.dice();
        let (system, _) = system_and_engine(dice);
        let system = match dice.below(4) {
            0 => silent::with_retries(&system, dice),
            1 if system.family != Family::Finite => silent::with_spent_frames(&system, dice),
            2 if system.family == Family::General => silent::with_late_draws(&system),
            _ => silent::silenced(&system, dice),
        };
        judge_forgeries(dice, (system, None), silent::text, &TALLY);
    });
    TALLY.expect_at_least(10, &KINDS[..4]);
}

#[test]
#[ignore = "needs twinstack-verify"]
fn on_forgeries_with_huge_powers() {
    static TALLY: Tally = Tally::new();
    for_seeds(80, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&[Family::NormedGrammar, Family::Visibly, Family::General]);
        let mut system = System::any(dice, family);
        if dice.one_in(2) {
            system = silent::with_spent_frames(&system, dice);
        }
        for side in [&mut system.left, &mut system.right] {
            side.stack[0] += "^1000000000000";
        }
        judge_forgeries(dice, (system, None), silent::text, &TALLY);
    });
    TALLY.expect_at_least(10, &["Base with powers"]);
}

fn is_covered(vector: &Vector) -> bool {
    vector.models.iter().all(|name| name.ends_with(".ppda") || name.ends_with(".aut"))
}

/// These have a second fault. The extracted checker meets that one first, since it fits finite
/// evidence to the model before it folds.
const SECOND_FAULTS: [(&str, &str); 4] = [
    ("rejected/no-settling.cert", "WrongLength"),
    ("rejected/no-start.cert", "WrongLength"),
    ("rejected/partition-over-pops.cert", "NotFinite"),
    ("rejected/rounds-over-pops.cert", "NotFinite"),
];

#[test]
#[ignore = "needs twinstack-verify"]
fn on_the_frozen_vectors() {
    for vector in vectors::all() {
        let second = SECOND_FAULTS.iter().find(|(name, _)| *name == vector.certificate);
        let expected = second.map_or(vector.expected.as_str(), |(_, fault)| fault);
        let arguments = vector.arguments();
        let ran = verify(&vector.folder, &arguments);
        if !is_covered(&vector) {
            assert_eq!(ran.status, 2, "{arguments:?}");
        } else if agreed(&vector.folder, &arguments) == Some(0) {
            ran.expect(0, &format!("verified {expected}\n"));
        } else {
            ran.expect(1, &format!("rejected ({expected})"));
        }
    }
}

/// One byte of the body changed, dropped or doubled, and a new seal.
fn with_altered_byte(dice: &mut Dice, genuine: &[u8]) -> Vec<u8> {
    let mut bytes = genuine[..genuine.len() - 32].to_vec();
    let place = dice.below(bytes.len());
    match dice.below(6) {
        0 => drop(bytes.remove(place)),
        1 => bytes.insert(place, bytes[place]),
        2 => bytes[place] = *dice.pick(&[b'0', 250, 251, 252, 253]),
        _ => bytes[place] ^= 1 << dice.below(3),
    }
    bytes.extend(Digest::of(&bytes).0);
    bytes
}

/// The frozen certificates have the steps that random models seldom need, such as splits.
#[test]
#[ignore = "needs twinstack-verify"]
fn on_forgeries_of_the_frozen_vectors() {
    let (desk, tally) = (Desk::default(), Tally::new());
    let (dice, forgery) = (&mut Dice::new(0), desk.path("forged.cert"));
    for vector in vectors::all() {
        let (frozen, mut arguments) = (&vector.folder, vector.arguments());
        if !is_covered(&vector) || !vector.expected.ends_with("bisimilar") {
            continue;
        }
        let bytes = std::fs::read(frozen.join(arguments.pop().unwrap())).unwrap();
        let genuine = Envelope::from_bytes(&bytes).unwrap();
        arguments.push(forgery.to_str().unwrap());
        for _ in 0..100 {
            let forged = match dice.below(3) {
                0 => with_altered_byte(dice, &bytes),
                _ => forged(dice, &genuine).to_bytes().unwrap(),
            };
            desk.write("forged.cert", forged);
            tally.add(&kind_of(&genuine.certificate.evidence), agreed(frozen, &arguments));
        }
    }
    tally.expect_at_least(10, &KINDS);
}

#[test]
#[ignore = "needs twinstack-verify"]
fn on_long_certificates() {
    let states = 100_000;
    let chain = (0..states).map(|state| format!("({state},a,{})\n", state + 1));
    let chain = format!("des (0,{states},{})\n{}", states + 1, chain.collect::<String>());
    let deep = "kind bpa\nS -a-> X^300000 Y\nT -a-> X^300000 W\nX -a-> eps\nY -b-> Y\nW -b-> W";
    let desk = Desk::default();
    desk.write("chain.aut", chain).write("deep.ppda", deep);
    for question in
        [["chain.aut", "--left", "0", "--right", "1"], ["deep.ppda", "--left", "S", "--right", "T"]]
    {
        let proved = desk.twinstack(&[&["prove", "-o", "long.cert"], &question[..]].concat());
        assert!(proved.status <= 1, "{proved:?}");
        assert_eq!(
            agreed(&desk.path(""), &[&[question[0], "long.cert"], &question[1..]].concat()),
            Some(0)
        );
    }
}
