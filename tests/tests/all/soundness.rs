//! Forgeries: valid certificates, altered and sealed again. Whatever is accepted must be true.

mod forgery;
mod two_checkers;

use forgery::{altered, altered_system, kind_of, system_and_engine};
use serde_json::{from_value, json};
use std::collections::BTreeMap;
use std::sync::Mutex;
use twinstack::{Problem, Verdict};
use twinstack_certs::Certificate;
use twinstack_tests::property::{NAIVE_DEPTH, for_seeds};
use twinstack_tests::random::{Dice, System};
use twinstack_tests::{attempt, naive, problem};

const FORGERIES_OF_EACH: usize = 40;
const STEPS: u64 = 2_000_000;

/// For each kind of evidence: the forgeries of a false claim, and the forgeries accepted.
static TALLY: Mutex<BTreeMap<String, (usize, usize)>> = Mutex::new(BTreeMap::new());

#[test]
fn whatever_is_accepted_is_true() {
    for_seeds(400, |seed| {
        let dice = &mut seed.dice();
        let (system, engine) = system_and_engine(dice);
        if let Some(proof) = attempt(&problem(&system.to_string()), Some(engine), STEPS) {
            let genuine = Certificate::from_bytes(proof.bytes()).unwrap();
            (0..FORGERIES_OF_EACH).for_each(|_| forge(dice, &system, &genuine));
        }
    });
    let tally = TALLY.lock().unwrap();
    assert_eq!(tally.len(), 5, "{tally:?}");
    assert!(tally.values().all(|&(lies, accepted)| lies >= 20 && accepted >= 20), "{tally:?}");
}

fn forge(dice: &mut Dice, system: &System, genuine: &Certificate) {
    let text = altered_system(dice, system).to_string();
    let problem = problem(&text);
    let evidence = altered(dice, &json!(genuine.evidence), from_value);
    let kind = kind_of(&evidence);
    let forged = Certificate {
        model: problem.digest(),
        question: problem.question().clone(),
        evidence,
        ..genuine.clone()
    };
    let is_accepted = twinstack_checker::check(&problem, &forged.to_bytes().unwrap()).is_ok();
    let is_lie = is_false(&problem, forged.verdict);
    assert!(!(is_accepted && is_lie), "a false claim was accepted:\n{text}\n{forged:?}");
    let mut tally = TALLY.lock().unwrap();
    let counts = tally.entry(kind).or_default();
    *counts = (counts.0 + usize::from(is_lie), counts.1 + usize::from(is_accepted));
}

/// Past the naive depth, the only evidence against a claim is a proof of its opposite.
fn is_false(problem: &Problem, claim: Verdict) -> bool {
    match naive::first_difference(problem, NAIVE_DEPTH) {
        Some(_) => claim == Verdict::Bisimilar,
        None => attempt(problem, None, STEPS).is_some_and(|proof| proof.verdict() != claim),
    }
}
