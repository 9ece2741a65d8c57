//! Small random changes to models and to evidence.

use serde_json::{Value, json};
use twinstack::Engine;
use twinstack_certs::evidence::Evidence;
use twinstack_tests::random::{Dice, Family, System};

/// Changes that keep the numbers of most names, so that the evidence nearly fits.
pub fn altered_system(dice: &mut Dice, system: &System) -> System {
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

/// The value with up to two changes, each anywhere within it, such that it can still be `read`.
pub fn altered<T>(dice: &mut Dice, value: &Value, read: fn(Value) -> serde_json::Result<T>) -> T {
    loop {
        let mut tree = value.clone();
        for _ in 0..dice.below(3) {
            alter(dice, &mut tree);
        }
        if let Ok(value) = read(tree) {
            return value;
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
        Value::Bool(flag) => *flag = !*flag,
        Value::Array(_) => {}
    }
}

/// A random model, and an engine for its class.
pub fn system_and_engine(dice: &mut Dice) -> (System, Engine) {
    let (family, engine) = *dice.pick(&[
        (Family::Finite, Engine::Finite),
        (Family::Visibly, Engine::Visibly),
        (Family::NormedGrammar, Engine::Grammar),
        (Family::Grammar, Engine::Grammar),
        (Family::Counter, Engine::Counter),
        (Family::Counter, Engine::Counter),
        (Family::General, Engine::General),
    ]);
    (if dice.one_in(3) { System::wild(dice, family) } else { System::any(dice, family) }, engine)
}

/// `Partition`, `Base` and so on.
pub fn kind_of(evidence: &Evidence) -> String {
    json!(evidence).as_object().unwrap().keys().next().unwrap().clone()
}
