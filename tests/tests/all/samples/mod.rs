//! Small questions whose certificates cover every kind of evidence, and two that no engine wrote.

use serde_json::{Value, json};
use twinstack_tests::binaries::Desk;

pub const PARTITION: &str = "kind lts\ns -a-> 1/2 s + 1/2 u\nt -a-> 1/2 t + 1/2 v\ncheck s ~ t";
pub const BASE: &str = "kind bpa\nX -a-> 1/2 X X + 1/2 eps\nY -a-> 1/2 Y X + 1/2 eps\ncheck X ~ Y";
pub const STRATEGY: &str = "kind lts\ns -a-> 1/2 u + 1/2 v\nt -a-> 1/3 u + 2/3 v\nu -b-> u
    check s ~ t";
/// Two units on the left are one on the right.
const HALVES: &str = "p I -a-> p2\np2 I -a-> p\np Z -b-> p Z
    q I -a-> q2 I\nq2 I -a-> q\nq Z -b-> q Z";

pub fn halves(left: u128, right: u128) -> String {
    format!("{HALVES}\ncheck p I^{left} Z ~ q I^{right} Z")
}

/// Each model, with the engine that gives it the kind of evidence named.
pub fn of_each_kind() -> [(String, &'static str, &'static str); 5] {
    [
        (PARTITION.to_owned(), "finite", "finite partition"),
        (BASE.to_owned(), "grammar", "congruence base"),
        (halves(2 << 70, 1 << 70), "counter", "belt-periodic colouring"),
        (STRATEGY.to_owned(), "finite", "Attacker strategy"),
        (halves(9, 4), "counter", "Attacker strategy over rays"),
    ]
}

/// A desk with `m.ppda` and its certificate `m.cert`.
pub fn proved(model: &str, engine: Option<&str>) -> Desk {
    let desk = Desk::default();
    let mut arguments = vec!["prove", "m.ppda", "-o", "m.cert"];
    arguments.extend(engine.into_iter().flat_map(|engine| ["--engine", engine]));
    let ran = desk.write("m.ppda", model).twinstack(&arguments);
    assert!(ran.status <= 1, "{ran:#?}\n{model}");
    desk
}

/// The same, with a certificate from this evidence in JSON.
pub fn sealed(model: &str, evidence: Value) -> Desk {
    let desk = Desk::default();
    desk.write("m.ppda", model).write("m.json", json!({"evidence": evidence}).to_string());
    desk.twinstack(&["seal", "m.ppda", "m.json", "-o", "m.cert"]).expect(0, "verified");
    desk
}

/// `X(height) B ~ X(height) C`, which differ in round `2^(height + 1)`, with a lemma a level.
pub fn tower(height: usize) -> Desk {
    let mut model = format!("kind bpa\ncheck X{height} B ~ X{height} C\nX0 -a-> eps\n");
    model += "B -b-> B\nC -c-> C\n";
    (1..=height).for_each(|n| model += &format!("X{n} -a-> X{0} X{0}\n", n - 1));
    let head = |name: String, exits: &[&str]| json!({"state": "", "symbol": name, "exits": exits});
    let mut heads = vec![head("B".into(), &[]), head("C".into(), &[])];
    let term = |functor: Value, below: &[usize]| json!({"functor": functor, "arguments": below});
    let mut terms: Vec<Value> = ["Variable", "Head"]
        .iter()
        .flat_map(|functor| [0, 1].map(|index| term(json!({*functor: index}), &[])))
        .collect();
    let round = |left: usize, subsets: Value| {
        let attack = json!({"side": "Left", "choice": 0, "subsets": subsets});
        json!({"Round": {"pair": [left, left + 1], "attack": attack}})
    };
    let apply =
        |lemma, left: usize| json!({"Apply": {"lemma": lemma, "arguments": [left, left + 1]}});
    let mut lemmas = Vec::new();
    for level in 0..=height {
        heads.push(head(format!("X{level}"), &[""]));
        let pair = terms.len();
        terms.extend([0, 1].map(|variable| term(json!({"Head": level + 2}), &[variable])));
        let calls = level.checked_sub(1).map(|lower| [apply(lower, 0), apply(lower, pair - 2)]);
        let steps: Vec<Value> =
            calls.into_iter().flatten().chain([round(pair, json!([[0]]))]).collect();
        lemmas.push(json!({"leaves": [[0, 1]], "steps": steps}));
    }
    lemmas.push(json!({"leaves": [], "steps": [round(2, json!([])), apply(height, 2)]}));
    let table = json!({"heads": heads, "terms": terms, "depth": 2});
    sealed(&model, json!({"Strategy": {"table": table, "distances": [], "lemmas": lemmas}}))
}

/// `A B ~ C D`, where `C` is `A E`, by a split that comes down to `B` against `E D`.
pub fn split() -> Desk {
    let model = "kind bpa\nA -a-> eps\nB -b-> D\nC -a-> E\nD -d-> eps\nE -e-> eps\ncheck A B ~ C D";
    let heads = ["A", "B", "C", "D", "E"].map(|s| json!({"state": "", "symbol": s, "exits": [""]}));
    let norms = ["1", "2", "2", "1", "1"].map(|norm| json!({"inside": null, "exits": [norm]}));
    let above =
        |head: usize, below: usize| json!({"functor": {"Head": head}, "arguments": [below]});
    let terms = json!([
        {"functor": "Dead", "arguments": []}, {"functor": {"Variable": 0}, "arguments": []},
        above(0, 1), above(2, 1), above(1, 0), above(3, 0), above(4, 5),
    ]);
    let steps = json!([
        {"Round": {"pair": [6, 4], "attack": {"side": "Left", "choice": 0, "subsets": []}}},
        {"Split": {"table": 0, "short": 2, "long": 3, "short_tail": 4, "long_tail": 5}},
    ]);
    let strategy = json!({
        "table": {"heads": heads, "terms": terms, "depth": 2},
        "distances": [{"goal": null, "heads": norms}],
        "lemmas": [{"leaves": [], "steps": steps}],
    });
    sealed(model, json!({"Strategy": strategy}))
}
