//! `twinstack minimise`.

use std::collections::BTreeSet;
use twinstack_certs::Side;
use twinstack_tests::binaries::{Desk, Ran};
use twinstack_tests::naive::{self, Naive, Plain};
use twinstack_tests::problem;
use twinstack_tests::property::for_seeds;
use twinstack_tests::random::{Family, System};

const FORMATS: [&str; 5] = ["q.aut", "q.drn", "q.ppda", "q.umb", "q.drn.gz"];

/// States 1 and 2 are alike, and so are 3 and 4. Nothing leads to state 5.
const PROCESS: &str = "@type: MDP\n@parameters\n\n@reward_models\ntime cost\n@nr_states\n6\n@model
state 0 [0, 0] init\n action left [1, 0]\n 1 : 0.25\n 2 : 0.75\n action right [1, 0]\n 2 : 1
state 1 [0.5, 0] busy\n action 0 [0, -2]\n 3 : 1/3\n 0 : 2/3
state 2 [1/2, 0] busy\n action 0 [0, -2]\n 4 : 1/6\n 3 : 1/6\n 0 : 2/3
state 3 [0, 0] \"all done\"
state 4 [0, 0] \"all done\"
state 5 [0, 0] lost\n action 0 [0, 0]\n 0 : 1\n";

pub fn minimise(desk: &Desk, model: &str, quotient: &str, flags: &[&str]) -> Ran {
    desk.twinstack(&[&["minimise", model, "-o", quotient, "--certificate", "c"], flags].concat())
}

/// The first word printed, once the separate checker has accepted the certificate.
#[track_caller]
pub fn classes(desk: &Desk, model: &str, quotient: &str, flags: &[&str]) -> usize {
    let ran = minimise(desk, model, quotient, flags);
    ran.expect(0, "checked");
    desk.check(&[&[model, quotient, "c"], flags].concat()).expect(0, "verified bisimilar");
    ran.out.split_whitespace().next().unwrap().parse().unwrap()
}

fn naive_class_count(text: &str) -> usize {
    let problem = problem(text);
    let mut reached = BTreeSet::new();
    let mut pending = vec![naive::plain(problem.side(Side::Left), 1)];
    while let Some(state) = pending.pop() {
        if reached.insert(state.clone()) {
            let moves = naive::moves(problem.model(), &state).into_iter();
            pending.extend(moves.flat_map(|each| each.1).map(|outcome| outcome.0));
        }
    }
    let mut naive = Naive::new(problem.model());
    let mut leaders: Vec<&Plain> = Vec::new();
    for state in &reached {
        if !leaders.iter().any(|leader| naive.agree(leader, state, reached.len())) {
            leaders.push(state);
        }
    }
    leaders.len()
}

#[test]
fn counts_the_classes_of_the_naive_definition_and_is_idempotent() {
    for_seeds(40, |seed| {
        let dice = &mut seed.dice();
        let mut system = System::any(dice, Family::Finite);
        system.left = system.right.clone();
        let text = format!("{system}init {}\n", system.left.state);
        let desk = Desk::default();
        desk.write("m.ppda", &text);
        let (first, second) = (dice.pick(&FORMATS), format!("r{}", dice.pick(&FORMATS)));
        let expected = naive_class_count(&text);
        assert_eq!(classes(&desk, "m.ppda", first, &["--actions"]), expected, "{text}");
        assert_eq!(classes(&desk, first, &second, &["--actions"]), expected, "{text}");
    });
}

#[test]
fn keeps_labels_and_rewards_in_every_format() {
    let desk = Desk::default();
    desk.write("m.drn", PROCESS);
    for quotient in FORMATS {
        for flags in [&[][..], &["--actions"], &["--rationalise"]] {
            assert_eq!(classes(&desk, "m.drn", quotient, flags), 3);
        }
    }
    let expected = "@type: DTMC\n@value_type: rational\n@parameters\n\n@reward_models\ncost time \n\
        @nr_states\n3\n@nr_choices\n3\n@model\n\
        state 0 [0, 0] init\n\taction __NOLABEL__ [0, 1]\n\t\t1 : 1\n\
        state 1 [0, 1/2] busy\n\taction __NOLABEL__ [-2, 0]\n\t\t0 : 2/3\n\t\t2 : 1/3\n\
        state 2 [0, 0] \"all done\"\n";
    assert_eq!(String::from_utf8(desk.read("q.drn")).unwrap(), expected);
}

#[test]
fn a_changed_quotient_is_rejected() {
    let desk = Desk::default();
    classes(desk.write("m.drn", PROCESS), "m.drn", "q.aut", &[]);
    desk.write("q.aut", String::from_utf8(desk.read("q.aut")).unwrap().replace("2/3", "1/3"));
    desk.check(&["m.drn", "q.aut", "c"]).expect(1, "another model");
}

#[test]
fn a_start_distribution_needs_aut_unless_it_collapses() {
    let desk = Desk::default();
    desk.write("mixed.aut", "des (0 1/3 1,1,2)\n(0,a,1)\n");
    assert_eq!(classes(&desk, "mixed.aut", "q.aut", &[]), 2);
    for quotient in ["q.drn", "q.ppda"] {
        minimise(&desk, "mixed.aut", quotient, &["--actions"]).expect(2, "write .aut instead");
        assert!(!desk.path(quotient).exists());
    }
    desk.write("alike.aut", "des (0 1/3 1,0,2)\n");
    FORMATS.iter().for_each(|quotient| assert_eq!(classes(&desk, "alike.aut", quotient, &[]), 1));
}

#[test]
fn several_starts_need_drn() {
    let desk = Desk::default();
    desk.write("m.tra", "2 2\n0 0 1\n1 1 1\n").write("m.lab", "0=\"init\" 1=\"x\"\n0: 0\n1: 0 1\n");
    assert_eq!(classes(&desk, "m.tra", "q.drn", &[]), 2);
    for quotient in ["q.aut", "q.ppda"] {
        minimise(&desk, "m.tra", quotient, &[]).expect(2, "write .drn instead");
    }
}

#[test]
fn refuses_actions_that_a_format_cannot_keep() {
    let desk = Desk::default();
    for (label, quotient, flags, cause) in [
        ("a", "q.drn", &[][..], "--actions"),
        ("\"send(1, 2)\"", "q.drn", &["--actions"], "cannot spell"),
        ("7", "q.drn", &["--actions"], "cannot spell"),
        ("\"state label x\"", "q.drn", &[], "leaves its state"),
        ("a\"b", "q.ppda", &[], "double quote"),
    ] {
        desk.write("m.aut", format!("des (0,1,2)\n(0,{label},1)\n"));
        minimise(&desk, "m.aut", quotient, flags).expect(2, cause);
    }
    desk.write("m.ppda", "kind lts\ninit s\ns -\"b|a\"-> s\n");
    minimise(&desk, "m.ppda", "q.aut", &[]).expect(2, "does not read back");
    assert!(FORMATS.iter().all(|quotient| !desk.path(quotient).exists()));
}

#[test]
fn minimises_a_pushdown_system_only_if_it_is_finite() {
    let desk = Desk::default();
    desk.write("m.ppda", "kind bpa\ninit X\nX -a-> 1/2 Y Y + 1/2 Z\nY -b-> eps\nZ -b-> Y\n");
    assert_eq!(classes(&desk, "m.ppda", "q.aut", &[]), 4);
    desk.write("m.ppda", "kind bpa\ninit X\nX -a-> X X\n");
    assert_eq!(classes(&desk, "m.ppda", "q.ppda", &[]), 1);
    desk.write("m.ppda", "kind bpa\ninit X\nX -a-> 1/2 X X + 1/2 eps\n");
    minimise(&desk, "m.ppda", "q.aut", &[]).expect(2, "without bound");
    desk.write("m.ppda", "kind lts\ns -a-> s\n");
    minimise(&desk, "m.ppda", "q.aut", &[]).expect(2, "no `init` line");
}

#[test]
fn never_writes_over_an_input_or_its_own_output() {
    let desk = Desk::default();
    let labels = "0=\"init\"\n0: 0\n";
    desk.write("m.tra", "1 1\n0 0 1\n").write("m.lab", labels).write("m.drn", PROCESS);
    for (arguments, cause) in [
        (&["m.drn", "-o", "./m.drn"][..], "is an input"),
        (&["m.tra", "-o", "q.aut", "--certificate", "m.lab"], "is an input"),
        (&["m.tra", "-o", "q.aut", "--certificate", "./q.aut"], "goes there too"),
        (&["m.tra", "-o", "q.aut", "--map", "q.aut"], "goes there too"),
        (&["m.tra", "-o", "m.tra.gz"], "is an input"),
        (&["m.tra", "-o", "q.tra", "--certificate", "q.lab"], "will not be overwritten"),
        (&["m.tra", "-o", "q.txt"], ".aut, .drn or .ppda"),
    ] {
        desk.twinstack(&[&["minimise"], arguments].concat()).expect(2, cause);
    }
    assert_eq!((desk.read("m.lab"), desk.read("m.drn")), (labels.into(), PROCESS.into()));
}

#[test]
fn reports_in_json() {
    let desk = Desk::default();
    let json = minimise(desk.write("m.drn", PROCESS), "m.drn", "Q.AUT", &["--json"]).json();
    assert_eq!((&json["classes"], &json["states"]), (&3.into(), &5.into()));
    assert_eq!(json["certificate"]["bytes"], desk.read("c").len());
    let json = minimise(&desk, "missing.drn", "q.aut", &["--json"]).json();
    assert!(json["error"].as_str().unwrap().contains("missing.drn"));
}
