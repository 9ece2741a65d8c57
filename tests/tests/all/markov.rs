//! What Storm's and PRISM's files mean: rewards, missing rows, rates, rounding, and format 1.

use crate::storm_prism::{assert_refused, drn, drn_text, equal, file, lts, reading, refusal, tra};
use twinstack::{Model, Problem, Source};
use twinstack_certs::evidence::Evidence;
use twinstack_certs::{Envelope, Question, Reading, format_of};
use twinstack_tests::property::for_seeds;

const GOAL: &str = "0=\"init\" 1=\"goal\"; 0: 0; 1: 1";

/// Each doubt as `file:line: message`, one to a line.
fn doubts_under(source: &Source, reading: &Reading) -> String {
    let model = Model::read_as(source, reading).unwrap();
    model.doubts().iter().map(|doubt| format!("{doubt}\n")).collect()
}

fn doubts(source: &Source, flags: &str) -> String {
    doubts_under(source, &reading(flags))
}

/// The tag of a file is what stands between `m` and its first dot.
fn rewarded(transitions: &str, files: &[(&str, &str)]) -> Source {
    files.iter().fold(tra(transitions, GOAL), |source, (name, text)| {
        source.with_rewards(name[1..name.find('.').unwrap()].into(), file(name, text))
    })
}

#[test]
fn rewards_beside_a_tra_mean_what_those_of_a_drn_do() {
    let body =
        "state 0 [1, 0] init; action 0 [0, 3]; 0 : 0.5; 1 : 0.5; state 1 goal; action 0; 1 : 1";
    let meaning = drn("DTMC", "cost time", body);
    let cost = ("m1.srew", "# Reward structure \"cost\"; # State rewards; 2 1; 0 1");
    for (transitions, time) in [
        ("2 3; 0 0 0.5; 0 1 0.5; 1 1 1", "2 2; 0 0 3; 0 1 3"),
        ("2 3; 0 0.5:0 0.5:1; 1 1:1", "2 2; 0 3:0 3:1; 1"),
        ("2 2 3; 0 0 0 0.5; 0 0 1 0.5; 1 0 1 1", "2 2 2; 0 0 0 3; 0 0 1 3"),
        ("dtmc; 0 0 0.5; 0 1 0.5", "0 0 3; 0 1 3"),
    ] {
        let time = format!("# Reward structure \"time\"; {time}");
        let source = rewarded(transitions, &[cost, ("m2.trew", &time)]);
        assert!(equal(&source, &meaning, ""), "{transitions}");
        assert_eq!(doubts(&source, ""), "");
        assert!(!equal(&rewarded(transitions, &[cost]), &meaning, ""));
    }
    let costing = |cost| rewarded("2 1; 0 1 1", &[("m.srew", &format!("2 1; 0 {cost}"))]);
    assert!(!equal(&costing(1), &costing(500), ""));
}

#[test]
fn a_whole_row_of_rewards_belongs_to_the_choice_in_its_place() {
    let source = rewarded("2 3 3; 0 1:0; 0 1:1; 1 1:1", &[("m.trew", "2 3 1; 0; 0 7:1; 1")]);
    let body = "state 0; action 0; 0 : 1; action 1 [7]; 1 : 1; state 1 goal; action 0; 1 : 1";
    assert!(equal(&source, &drn("MDP", "", body), ""));
}

#[test]
fn unequal_rewards_within_a_choice_count_by_their_mean_and_raise_a_doubt() {
    let source = rewarded("dtmc; 0 0 0.25; 0 1 0.75", &[("m.trans.rew", "0 0 8; 0 1 -4")]);
    let body = "state 0; action 0 [-1]; 0 : 0.25; 1 : 0.75; state 1 goal; action 0; 1 : 1";
    assert!(equal(&source, &drn("DTMC", "", body), ""));
    assert!(doubts(&source, "").contains("only their mean"));
}

#[test]
fn faulty_reward_files_are_refused_with_their_place() {
    for (name, text, cause) in [
        ("m.srew", "3 1; 0 1", "m.srew: the header must declare 2 states"),
        ("m.srew", "2 2; 0 1", "m.srew: the header declares 2 rewards"),
        ("m.srew", "2 2; 0 1; 0 2", "m.srew:3: this state has a reward already"),
        ("m.srew", "2 1; 0 1 1", "m.srew:2:5: expected the end"),
        ("m.trew", "2 1; 1 0 1", "m.trew:2: the .tra has no transition"),
        ("m.state.rew", "0 1; 5 1", "m.state.rew:2: state 5 is out of range"),
        ("m.srew", "# Reward structure \"a b\"; 2 0", "has a blank"),
    ] {
        let error = refusal(&rewarded("2 1; 0 1 1", &[(name, text)]), "").to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_state_without_a_row_loops_in_a_tra_and_stays_dead_in_a_drn() {
    for (stops, loops) in [
        ("dtmc; 0 1 0.5; 0 2 0.5; 2 2 1", "dtmc; 0 1 0.5; 0 2 0.5; 1 1 1; 2 2 1"),
        ("2 1 1; 0 0 1 1", "2 2 2; 0 0 1 1; 1 0 1 1"),
        ("ctmc; 0 1 3", "ctmc; 0 1 3; 1 1 1"),
    ] {
        assert!(equal(&tra(stops, GOAL), &tra(loops, GOAL), ""), "{stops}");
    }
    for end in ["state 1", "state 1; action 0"] {
        let source = drn("DTMC", "", &format!("state 0; action 0; 1 : 1; {end}"));
        assert!(equal(&source, &lts("s --> t"), ""));
    }
    assert_refused(&drn("MDP", "", "state 0; action 0; action 1; 0 : 1"), "only one");
    assert_refused(&drn("MDP", "", "state 0; action 0; 0 : 1; action 1"), "only one");
}

fn priced(reward: &str) -> Source {
    drn("DTMC", "eur", &format!("state 0 [{reward}]; action 0; 0 : 1"))
}

fn merges(a: &str, b: &str) -> bool {
    equal(&priced(a), &priced(b), "--rationalise")
}

#[test]
fn rationalise_never_merges_two_different_rewards() {
    assert!(!merges("100000.12", "100000.13") && !merges("0.33333333", "0.333333333"));
    assert!(!merges("100000.12", "800001/8") && !merges("100.007812", "100.007813"));
    assert!(merges("0.333333333333", "1/3") && merges("-0.30000000000000004", "-0.3"));
    for_seeds(300, |seed| {
        let dice = &mut seed.dice();
        let value = dice.between(1, 2_000_000) as f64 / dice.between(1, 40) as f64;
        let [a, b] = [0, 1].map(|_| format!("{value:.*}", dice.between(1, 8)));
        let is_same = a.parse::<f64>() == b.parse::<f64>();
        match Model::read_as(&priced(&a), &reading("--rationalise")).unwrap().join(&priced(&b)) {
            Ok(_) => assert!(is_same || !merges(&a, &b), "{a} {b}"),
            Err(error) => assert!(error.message.contains("two different rewards")),
        }
    });
}

#[test]
fn the_advice_on_a_wrong_sum_works() {
    let row = |values: [&str; 3]| {
        tra(&format!("dtmc; 0 0 {}; 0 1 {}; 0 2 {}", values[0], values[1], values[2]), GOAL)
    };
    let doubles = row(["0.28839613593359986", "0.343438624655683", "0.36816523941071716"]);
    assert!(refusal(&doubles, "--rationalise").message.contains("pass --normalise"));
    assert!(equal(&doubles, &doubles, "--rationalise --normalise"));
    let six = row(["0.333333"; 3]);
    let advice = refusal(&six, "").message;
    assert!(advice.contains("pass --normalise") && !advice.contains("--rationalise"));
    assert!(equal(&six, &row(["1/3"; 3]), "--normalise"));
    assert_eq!(doubts(&six, "--normalise"), "");
    assert!(doubts(&row(["2"; 3]), "--normalise").contains("more than rounding"));
    let short =
        |first: &str| refusal(&file("m.tra", &format!("{first}; 1 1; 0 0 2/3")), "").message;
    assert!(short("#").contains("`# Transitions (CTMC)`"));
    assert!(!short("# Transitions (DTMC)").contains("CTMC"));
}

#[test]
fn the_odd_exports_of_both_tools_are_read() {
    let one_state = drn_text("DTMC", "", "state 0; action 0; 0 : 1");
    let looping = lts("s --> s");
    for source in [
        file("m.drn", &one_state.replace("@parameters", "@value_type: parametric; @parameters")),
        file("m.drn", &one_state.replace("DTMC", "LTS")),
        file("m.tra", "Dtmc; 0 0 0.5; 0 1 0.5; 1 1 1"),
        file("m.tra", "3 3; 0 0 1 0.5 go; 0 0 2 0.5 go; 1 0 2 1 go"),
    ] {
        assert!(equal(&source, &looping, ""), "{source:?}");
    }
    let strategy = tra("2 2; 0 0 1 1; 1 0 1 1", GOAL);
    assert!(equal(&strategy, &tra("2 2; 0 1 1; 1 1 1", GOAL), ""));
    let both = |names, values| drn("DTMC", names, &format!("state 0 {values}; action 0; 0 : 1"));
    assert!(equal(&both("time  ", "[2, 1]"), &both(" time", "[1, 2]"), ""));
    assert!(equal(&both(" ", "[2, 1]"), &both(" rew1", "[2, 1]"), ""));
    let commented = tra("dtmc; 0 1 1", "#DECLARATION; init; # a comment; goal; #END; 1 goal");
    assert!(equal(&commented, &tra("dtmc; 0 1 1", GOAL), ""));
    for mixed in ["2 1 2; 0 0.5:0; 0 0 1 0.5", "2 2 2; 0 1:0; 0 0 1 1"] {
        assert_refused(&file("m.tra", mixed), "are mixed");
    }
    let said = |word| file("m.aut", &format!("des (0,1,2); (0,\"SAY !\"{word}\", 1\",1)"));
    assert!(equal(&said("hi"), &said("hi"), "") && !equal(&said("hi"), &said("ho"), ""));
}

#[test]
fn what_is_not_observed_raises_a_doubt() {
    assert!(doubts(&file("m.tra", "1 1; 0 0 1"), "").starts_with("m.tra: there is no .lab"));
    assert!(doubts(&tra("1 1; 0 0 1", ""), "").starts_with("m.lab: the file gives no state"));
    let named = tra("# Transitions (LTS); 2 2 2; 0 0 1; 1 0 1 open", GOAL);
    assert!(doubts(&named, "").starts_with("m.tra:4: the names of actions are not observed"));
    assert_eq!(doubts(&named, "--actions"), "");
    let late = drn("DTMC", "r", "state 0 init [5]; action 0; 0 : 1");
    assert!(doubts(&late, "").starts_with("m.drn:10: a `[` after a label"));
    assert!(doubts(&named, "--actions --keep=gaol").contains("--keep names `gaol`"));
}

#[test]
fn keep_observes_only_what_it_names() {
    let chain =
        |state, action| drn("DTMC", "r s", &format!("state 0 {state}; action 0 {action}; 0 : 1"));
    let (left, right) = (chain("[1, 2] a b", "[3, 4]"), chain("[1, 5] a", "[3, 6]"));
    assert!(equal(&left, &right, "--keep=r,a") && equal(&left, &right, "--keep="));
    assert!(!equal(&left, &right, "--keep=s") && !equal(&left, &right, "--keep=b"));
}

#[test]
fn states_of_a_ctmc_are_equal_if_their_rates_into_each_class_are() {
    let body = "state 0 !5; action 0; 0 : 2; 1 : 3; state 1 !1/2 goal; action 0; 0 : 0.5";
    let meaning = drn("CTMC", "", body);
    let split = "# Transitions (CTMC); 3 5; 0 0 2; 0 1 1; 0 2 2; 1 0 0.5; 2 0 0.5";
    assert!(equal(&tra(split, &format!("{GOAL}; 2: 1")), &meaning, ""));
    for (rates, is_equal) in [("0 0 2; 0 1 3", true), ("0 0 4; 0 1 6", false), ("0 1 3", false)] {
        assert_eq!(equal(&tra(&format!("ctmc; {rates}; 1 0 0.5"), GOAL), &meaning, ""), is_equal);
    }
    assert!(!equal(&file("m.tra", "ctmc; 0 0 1"), &file("m.tra", "dtmc; 0 0 1"), ""));
    assert_refused(&drn("CTMC", "", &body.replace("!5", "!6")), "not to the exit rate 6");
    assert_refused(&drn("CTMC", "", "state 0; action 0; 0 : 1"), "expected `!`");
    assert_refused(&file("m.tra", "ctmc; 0 0 -1"), "negative");
    let at = |rate| file("m.tra", &format!("ctmc; 0 0 {rate}"));
    assert!(equal(&at("3.170979198e-08"), &at("1/31536000"), "--rationalise"));
    assert!(!equal(&at("100000.12"), &at("100000.13"), "--rationalise"));
}

#[test]
fn the_first_choice_of_a_markovian_state_has_its_rate() {
    let body =
        "state 0 !0; action 0; 1 : 1; action 1; 0 : 1; state 1 !3; action 0; 0 : 1/3; 1 : 2/3";
    let meaning = lts("s --> t; s --> s; t -\"__NOLABEL__ !3\"-> 1/3 s + 2/3 t");
    assert!(equal(&drn("Markov Automaton", "", body), &meaning, ""));
}

#[test]
fn format_1_is_written_where_it_reads_alike_and_is_checked_as_it_read() {
    let format = |source: &Source, flags| {
        let model = Model::read_as(source, &reading(flags)).unwrap();
        let problem = Problem::new(model, &Question { left: "0".into(), right: "0".into() });
        let envelope = Envelope::new(&problem.unwrap(), Evidence::Partition(Vec::new()));
        format_of(&envelope.to_bytes().unwrap()).unwrap()
    };
    let old = reading("--rationalise").for_certificate(b"TWINSTCK\x01\0\0\0");
    let whole = "2 2; 0 1 1; 1 1 1";
    for alike in [tra(whole, GOAL), rewarded(whole, &[("m.srew", "2 0")]), priced("0.333333333333")]
    {
        assert_eq!((format(&alike, "--rationalise"), doubts_under(&alike, &old)), (1, "".into()));
    }
    for (source, as_it_was) in [
        (file("m.tra", "2 1; 0 1 1"), lts("s --> t")),
        (rewarded(whole, &[("m.srew", "2 1; 0 1")]), tra(whole, GOAL)),
        (priced("100000.12"), priced("800001/8")),
        (file("m.tra", "2 2; 0 0 1 1; 1 0 1 1"), file("m.tra", "2 2; 0 0 1; 1 0 1")),
    ] {
        assert_eq!(format(&source, "--rationalise"), 2);
        assert!(doubts_under(&source, &old).contains("the certificate has format 1"));
        let model = Model::read_as(&source, &old).unwrap().join(&as_it_was).unwrap();
        let question = model.question().unwrap();
        let proof =
            twinstack_tests::attempt(&Problem::new(model, &question).unwrap(), None, 1 << 20);
        assert_eq!(proof.unwrap().verdict(), twinstack::Verdict::Bisimilar);
    }
    for new in ["ctmc; 0 0 1", "Dtmc; 0 0 1"] {
        assert_eq!(format(&file("m.tra", new), ""), 2);
    }
    assert_eq!(format(&file("m.aut", "des (0,1,1); (0,\"a\"b\",0)"), ""), 2);
}
