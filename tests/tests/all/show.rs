//! `twinstack show` and `twinstack seal`.

use crate::samples::{self, PARTITION, STRATEGY, proved};
use serde_json::{Value, json};
use twinstack_tests::binaries::{Desk, Ran};
use twinstack_tests::property::for_seeds;
use twinstack_tests::random::{Dice, Family, System};
use twinstack_tests::{attempt, problem};

fn show(desk: &Desk, more: &[&str]) -> Ran {
    desk.twinstack(&[&["show", "m.ppda", "m.cert"], more].concat())
}

fn seal(desk: &Desk, json: &Value) -> Ran {
    desk.write("m.json", json.to_string()).twinstack(&["seal", "m.ppda", "m.json", "-o", "m.cert"])
}

#[track_caller]
fn assert_round_trip(desk: &Desk, models: &[&str]) {
    let shown = desk.twinstack(&[&["show"], models, &["m.cert", "--json"]].concat());
    desk.write("m.json", &shown.out);
    let sealed = desk.twinstack(&[&["seal"], models, &["m.json", "-o", "again.cert"]].concat());
    sealed.expect(shown.status, "written to");
    assert!(desk.read("m.cert") == desk.read("again.cert"), "{}", shown.out);
}

#[test]
fn each_kind_is_shown_in_the_models_names_and_converts_back() {
    let rows = ["s, t", "Y $0", "q I^", "s  ≁  t", "q I^n Z"];
    for ((model, engine, kind), row) in samples::of_each_kind().into_iter().zip(rows) {
        let desk = proved(&model, Some(engine));
        show(&desk, &[]).expect(0, &format!("evidence: {kind}\n")).expect(0, row);
        let json = show(&desk, &["--json"]);
        assert_eq!(json.json()["status"], "verified");
        assert!(!json.out.contains("\"state\":0") && !json.out.contains("\"symbol\":0"));
        assert_round_trip(&desk, &["m.ppda"]);
    }
    show(&samples::split(), &[]).expect(0, "A $0  ≁  C $0  -- by a split").expect(0, "2 to eps");
}

#[test]
fn any_certificate_converts_back_to_the_same_bytes() {
    for_seeds(60, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&Family::ALL);
        let text = System::any(dice, family).to_string();
        if let Some(proof) = attempt(&problem(&text), None, 1_000_000) {
            let desk = Desk::default();
            desk.write("m.ppda", &text).write("m.cert", proof.bytes());
            show(&desk, &[]).expect(0, &format!("verified {}", proof.verdict()));
            assert_round_trip(&desk, &["m.ppda"]);
        }
    });
}

#[test]
fn two_files_may_use_the_same_names() {
    let desk = Desk::default();
    desk.write("a.aut", "des (0 1/2 1,1,2)\n(0,a,1)");
    desk.write("b.aut", "des (1 1/2 0,1,2)\n(1,a,0)");
    desk.write("c.ppda", "kind lts\n\"<start>\" -a-> \"1\"\ninit \"<start>\"");
    for (other, status, row) in [("b.aut", 0, "1:0, 2:1"), ("c.ppda", 1, "1:<start>  ≁  2:<start>")]
    {
        desk.twinstack(&["prove", "a.aut", other, "-o", "m.cert"]).expect(status, "bisimilar");
        desk.twinstack(&["show", "a.aut", other, "m.cert"]).expect(0, row);
        assert_round_trip(&desk, &["a.aut", other]);
    }
}

/// Replaces one number somewhere within the value.
fn spoil(value: &mut Value, dice: &mut Dice) {
    let mut parts: Vec<&mut Value> = match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(fields) => fields.values_mut().collect(),
        Value::Number(_) => return *value = json!(dice.pick(&[0, 1, 2, 5, u32::MAX])),
        _ => return,
    };
    if !parts.is_empty() {
        let chosen = dice.below(parts.len());
        spoil(parts[chosen], dice);
    }
}

#[test]
fn a_faulty_certificate_is_shown_but_never_as_verified() {
    for_seeds(40, |seed| {
        let dice = &mut seed.dice();
        let kinds = samples::of_each_kind();
        let (model, engine, _) = dice.pick(&kinds);
        let desk = if dice.one_in(4) { samples::tower(2) } else { proved(model, Some(engine)) };
        let mut json = show(&desk, &["--json"]).json();
        (0..dice.between(1, 20)).for_each(|_| spoil(&mut json["evidence"], dice));
        let status = seal(&desk, &json).status;
        assert_eq!(status, desk.check(&["m.ppda", "m.cert"]).status);
        let shown = show(&desk, &[]);
        assert_eq!(shown.status, status);
        assert!(shown.out.starts_with(if status == 0 { "verified" } else { "NOT VERIFIED" }));
        assert_round_trip(&desk, &["m.ppda"]);
    });
}

#[test]
fn a_certificate_for_another_model_or_question_is_marked() {
    let desk = proved(STRATEGY, None);
    show(&desk, &["--left", "t", "--right", "s"]).expect(1, "NOT VERIFIED");
    desk.write("m.ppda", "kind lts\ns -a-> s\ncheck s ~ s");
    show(&desk, &[]).expect(1, "NOT VERIFIED").expect(1, "another model");
    assert_eq!(show(&desk, &["--json"]).json()["status"], "not verified");
    assert_round_trip(&desk, &["m.ppda"]);
    show(desk.write("m.cert", "junk"), &[]).expect(1, "not a Twinstack certificate");
}

#[test]
fn a_term_that_unfolds_exponentially_is_named() {
    let model = "p X -a-> 1/2 p + 1/2 q\ncheck p ~ q";
    let mut terms = vec![json!({"functor": "Dead", "arguments": []})];
    terms.extend((0..200).map(|n| json!({"functor": {"Head": 0}, "arguments": [n, n]})));
    let heads = json!([{"state": "p", "symbol": "X", "exits": ["p", "q"]}]);
    let table = json!({"heads": heads, "terms": terms, "depth": 0});
    let base = json!({"table": table, "definitions": [], "pairs": [[200, 200]], "steps": []});
    let desk = samples::sealed(model, json!({"Base": base}));
    let shown = show(&desk, &[]);
    shown.expect(0, "@199  =  p X[p: @198, q: @198]");
    assert!(shown.out.len() < 20_000);
    show(&desk, &["--rows", "3"]).expect(0, "and 194 more");
}

#[test]
fn names_cannot_drive_the_terminal() {
    let desk = proved(&STRATEGY.replace('u', "\"\u{1b}[2J\u{202e}\u{9b}\""), None);
    for flags in [&[][..], &["--json"]] {
        let shown = show(&desk, flags);
        assert!(!shown.expect(0, "[2J").out.contains(['\u{1b}', '\u{202e}', '\u{9b}']));
    }
    assert_round_trip(&desk, &["m.ppda"]);
}

#[test]
fn faulty_json_gets_its_cause() {
    let desk = proved(PARTITION, None);
    let partition = |entries: Value| json!({"evidence": {"Partition": entries}});
    let valid = partition(json!([["v", 1], ["t", 0], ["u", 1], ["s", 0]]));
    seal(&desk, &valid).expect(0, "verified bisimilar");
    let with = |key: &str, value: Value| {
        let mut json = valid.clone();
        json[key] = value;
        json
    };
    for (json, status, complaint) in [
        (partition(json!([["w", 0]])), 2, "no state \"w\""),
        (partition(json!([["s", 0], ["s", 0]])), 2, "repeats the state"),
        (partition(json!([0])), 2, "[state, block]"),
        (partition(json!([["s", 0]])), 1, "wrong number of entries"),
        (json!({"evidence": {"Oracle": 1}}), 2, "unknown variant"),
        (json!([]), 2, "JSON object"),
        (with("format", json!(3)), 2, "`format` 1 and 2 only"),
        (with("model", json!("abc")), 2, "hexadecimal"),
        (with("verdit", json!("bisimilar")), 2, "unknown field"),
        (with("verdict", json!("not-bisimilar")), 1, "rejected"),
    ] {
        seal(&desk, &json).expect(status, complaint);
    }
    desk.write("m.json", "{\n!");
    desk.twinstack(&["seal", "m.ppda", "m.json", "-o", "m.cert"]).expect(2, "line 2");
    desk.twinstack(&["seal", "m.ppda", "m.json", "-o", "m.json"]).expect(2, "this is an input");
}
