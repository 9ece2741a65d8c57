//! Forgeries: valid certificates, altered and sealed again. Whatever is accepted must be true.

use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::sync::Mutex;
use twinstack::{Engine, Problem, Verdict};
use twinstack_certs::Certificate;
use twinstack_certs::evidence::Evidence;
use twinstack_tests::property::{NAIVE_DEPTH, for_seeds};
use twinstack_tests::random::{Dice, Family, System};
use twinstack_tests::{attempt, naive, problem};

const FORGERIES_OF_EACH: usize = 40;
const STEPS: u64 = 2_000_000;

/// For each kind of evidence: the forgeries of a false claim, and the forgeries accepted.
static TALLY: Mutex<BTreeMap<String, (usize, usize)>> = Mutex::new(BTreeMap::new());

#[test]
fn whatever_is_accepted_is_true() {
    for_seeds(400, |seed| {
        let dice = &mut seed.dice();
        let (family, engine) = *dice.pick(&[
            (Family::Finite, Engine::Finite),
            (Family::Visibly, Engine::Visibly),
            (Family::NormedGrammar, Engine::Grammar),
            (Family::Grammar, Engine::Grammar),
            (Family::Counter, Engine::Counter),
            (Family::Counter, Engine::Counter),
            (Family::General, Engine::General),
        ]);
        let system =
            if dice.one_in(3) { System::wild(dice, family) } else { System::any(dice, family) };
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
    let evidence = altered_evidence(dice, &genuine.evidence);
    let kind = json!(evidence).as_object().unwrap().keys().next().unwrap().clone();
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

/// Changes that keep the numbers of most names, so that the evidence nearly fits.
fn altered_system(dice: &mut Dice, system: &System) -> System {
    let mut altered = system.clone();
    let count = system.rules.len();
    match dice.below(8) {
        0 => altered.right = altered.left.clone(),
        1 if system.family != Family::Finite => {
            altered.right.stack.insert(0, system.right.stack[0].clone())
        }
        2 if count > 0 => altered.right.state = dice.pick(&system.rules).state.clone(),
        3 if count > 0 => drop(altered.rules.remove(dice.below(count))),
        4 if count > 0 => {
            altered.rules[dice.below(count)].action = dice.pick(&system.rules).action.clone()
        }
        5 if count > 0 => {
            altered.rules[dice.below(count)].targets = dice.pick(&system.rules).targets.clone()
        }
        6 => altered = system.mutant(dice),
        _ => {}
    }
    altered
}

fn altered_evidence(dice: &mut Dice, evidence: &Evidence) -> Evidence {
    loop {
        let mut tree = json!(evidence);
        for _ in 0..dice.below(3) {
            alter(dice, &mut tree);
        }
        if let Ok(evidence) = serde_json::from_value(tree) {
            return evidence;
        }
    }
}

/// Walks to a random place in the evidence, and changes what stands there.
fn alter(dice: &mut Dice, value: &mut Value) {
    let nearby = |dice: &mut Dice, number: u64| {
        *dice.pick(&[0, 1, number + 1, number.saturating_sub(1), 2 * number])
    };
    match value {
        Value::Object(_) if dice.one_in(12) => *value = Value::Null,
        Value::Object(fields) => {
            let field = dice.below(fields.len());
            alter(dice, fields.values_mut().nth(field).unwrap());
        }
        Value::Array(items) if !items.is_empty() => {
            let (first, second) = (dice.below(items.len()), dice.below(items.len()));
            match dice.below(12) {
                0 => drop(items.remove(first)),
                1 => items.insert(first, items[second].clone()),
                2 => items.swap(first, second),
                3 => items.truncate(first),
                _ => alter(dice, &mut items[first]),
            }
        }
        Value::Number(number) => *value = json!(nearby(dice, number.as_u64().unwrap())),
        Value::String(text) => match text.parse() {
            Ok(number) => *text = nearby(dice, number).to_string(),
            Err(_) => *text = dice.pick(&["Left", "Right", "Dead"]).to_string(),
        },
        Value::Null => {
            *value = dice.pick(&[json!(0), json!("1"), json!({"base": "0", "step": "1"})]).clone()
        }
        Value::Array(_) | Value::Bool(_) => {}
    }
}
