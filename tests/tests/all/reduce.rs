//! `twinstack reduce`.

use twinstack::{Problem, Verdict};
use twinstack_certs::{Id, Kind, ProbabilityId};
use twinstack_tests::binaries::Desk;
use twinstack_tests::property::for_seeds;
use twinstack_tests::random::{Family, Size, System};
use twinstack_tests::{attempt, naive, problem, problem_of};

const WORKED_EXAMPLE: &str = "p X -a-> 1/3 q + 2/3 p Y X\nq Y -a-> 1/3 p + 2/3 p X
    p Y -b-> q Y\nq Y -a-> p X Y\n";

/// The stated size, and the text of the result.
fn reduce(text: &str, version: &str) -> (String, String) {
    let desk = Desk::default();
    desk.write("in.ppda", text);
    let ran = desk.twinstack(&["reduce", "in.ppda", "--to", version, "-o", "out.ppda"]);
    let size = ran.expect(0, "written to").out.lines().next().unwrap().to_owned();
    (size, String::from_utf8(desk.read("out.ppda")).unwrap())
}

fn size_of(problem: &Problem) -> String {
    let model = problem.model();
    let states = format!("{} states, ", model.states().count());
    let symbols = format!("{} stack symbols, ", model.symbols().count());
    let holders = match model.parts()[0].kind {
        Kind::Lts => states,
        Kind::Bpa => symbols,
        _ => states + &symbols,
    };
    format!("size: {holders}{} actions, {} rules", model.actions().count(), model.rules().len())
}

fn small_system(seed: twinstack_tests::property::Seed) -> String {
    let dice = &mut seed.dice();
    let family = *dice.pick(&Family::ALL);
    let size = Size { support: dice.between(1, 2), rules: dice.between(1, 2), ..Size::tiny(dice) };
    let system = System::random(dice, family, size);
    match dice.below(3) {
        0 => system,
        1 => system.twin(dice),
        _ => system.twin(dice).mutant(dice),
    }
    .to_string()
}

#[test]
fn the_worked_example_has_the_size_that_the_paper_gives() {
    let (size, text) = reduce(WORKED_EXAMPLE, "stack");
    assert_eq!(size, "size: 2 states, 14 stack symbols, 6 actions, 32 rules");
    assert_eq!(size_of(&problem(&format!("{text}check p X ~ q Y"))), size);
    let (size, _) = reduce(WORKED_EXAMPLE, "state");
    assert_eq!(size, "size: 14 states, 2 stack symbols, 6 actions, 32 rules");
}

#[test]
fn n_rounds_before_are_3n_rounds_after() {
    for_seeds(60, |seed| {
        let text = small_system(seed);
        let before = naive::first_difference(&problem(&text), 3);
        for version in ["stack", "state"] {
            let (size, reduced) = reduce(&text, version);
            let reduced = problem(&reduced);
            assert_eq!(size_of(&reduced), size, "{text}");
            let model = reduced.model();
            let mut targets = model.rules().iter().flat_map(|rule| model.targets(rule));
            assert!(targets.all(|target| target.probability == ProbabilityId::ONE));
            let after = naive::first_difference(&reduced, 9).map(|rounds| rounds.div_ceil(3));
            assert_eq!(before, after, "{version}:\n{text}");
        }
    });
}

#[test]
fn verdicts_agree() {
    for_seeds(40, |seed| {
        let text = small_system(seed);
        let verdict = |text: &str| attempt(&problem(text), None, 1_000_000).map(|p| p.verdict());
        let before = verdict(&text);
        for version in ["stack", "state"] {
            let after = verdict(&reduce(&text, version).1);
            assert!(before.zip(after).is_none_or(|(a, b)| a == b), "{version}:\n{text}");
            assert!(after.is_some() || !text.starts_with("kind lts"), "{text}");
        }
    });
}

#[test]
fn each_version_keeps_its_class() {
    let class = |text: &str, version| {
        attempt(&problem(&reduce(text, version).1), None, 10_000_000).unwrap().class()
    };
    let grammar = "kind bpa\nX -a-> 1/2 X X + 1/2 eps\nY -a-> 1/3 Y Y + 2/3 eps\ncheck X ~ Y";
    assert!(reduce(grammar, "stack").1.contains("kind bpa"));
    assert!(class(grammar, "stack").grammar);
    let counter = "p I -a-> 1/2 p I I + 1/2 q\nq I -a-> p\np Z -b-> p I Z\ncheck p I Z ~ q I Z";
    assert!(class(counter, "state").one_counter);
}

#[test]
fn new_names_give_way_to_the_models_own() {
    let text = "d0 d0 -pick-> 1/2 T0 T0 + 1/2 d0' d0'\nT0 T0 -w1-> d0 d1\nd0' d0' -w1_2-> T0
        check d0 d0 T1^1000000000000000000000 ~ d0 \"T 2\"";
    let (size, reduced) = reduce(text, "stack");
    assert_eq!(size, "size: 3 states, 14 stack symbols, 6 actions, 17 rules");
    assert_eq!(size_of(&problem(&reduced)), size);
    assert!(reduced.ends_with("check d0 d0 T1^1000000000000000000000 ~ d0 \"T 2\"\n"));
    let (size, reduced) = reduce(text, "state");
    assert_eq!(size, "size: 11 states, 6 stack symbols, 6 actions, 17 rules");
    assert_eq!(size_of(&problem(&reduced)), size);
}

#[test]
fn a_target_named_twice_is_one_outcome() {
    let (size, _) = reduce("p X -a-> 1/4 q + 3/4 q\np X -a-> q\ninit p X", "stack");
    assert_eq!(size, "size: 2 states, 3 stack symbols, 3 actions, 3 rules");
}

#[test]
fn two_finite_systems_become_two_aut_files() {
    let desk = Desk::default();
    desk.write("a.aut", "des (0 1/2 1,2,3)\n(0,\"a\",1 1/3 2)\n(1,\"b\",1)");
    desk.write("b.aut", "des (1 1/2 0,2,4)\n(1,\"a\",0 1/3 2 1/3 3)\n(0,\"b\",0)");
    desk.write("c.aut", "des (0 1/2 1,2,3)\n(0,\"a\",1 1/4 2)\n(1,\"b\",1)");
    for (other, verdict) in [("b.aut", Verdict::Bisimilar), ("c.aut", Verdict::NotBisimilar)] {
        desk.twinstack(&["reduce", "a.aut", other, "-o", "l.aut", "--right-output", "r.aut"])
            .expect(0, "question: 3 ~ ");
        let [left, right] = ["l.aut", "r.aut"].map(|f| String::from_utf8(desk.read(f)).unwrap());
        assert!(!left.contains('/'));
        let reduced = problem_of(&[("l.aut", &left), ("r.aut", &right)]);
        assert_eq!(reduced.side(twinstack_certs::Side::Left).state.index(), 3);
        assert_eq!(attempt(&reduced, None, 1_000_000).unwrap().verdict(), verdict);
        desk.twinstack(&["reduce", "a.aut", other, "-o", "both.ppda"]).expect(0, "written");
        desk.twinstack(&["prove", "both.ppda"])
            .expect(i32::from(verdict == Verdict::NotBisimilar), "bisimilar");
    }
}

#[test]
fn files_of_different_kinds_are_reduced_together() {
    let desk = Desk::default();
    desk.write("a.ppda", "kind bpa\nX -a-> 1/2 X + 1/2 eps\ninit X");
    desk.write("b.ppda", "kind lts\np -a-> 1/2 p + 1/2 X\ninit p");
    for version in ["stack", "state"] {
        desk.twinstack(&["reduce", "a.ppda", "b.ppda", "--to", version, "-o", "out.ppda"]);
        desk.twinstack(&["prove", "out.ppda"]).expect(0, "bisimilar");
    }
}

#[test]
fn an_explosion_is_refused_before_anything_is_written() {
    let desk = Desk::default();
    let targets: Vec<String> = (0..200).map(|n| format!("1/200 s{n}")).collect();
    desk.write("wide.ppda", format!("kind lts\ns -a-> {}", targets.join(" + ")));
    desk.twinstack(&["reduce", "wide.ppda", "-o", "out.ppda"]).expect(2, "2^200 - 1 sets");
    desk.write("in.ppda", WORKED_EXAMPLE);
    let limited = |n| desk.twinstack(&["reduce", "in.ppda", "-o", "out.ppda", "--max-rules", n]);
    limited("31").expect(2, "size: 2 states").expect(2, "32 rules, and the limit is 31");
    assert!(!desk.path("out.ppda").exists());
    limited("32").expect(0, "written");
}

#[test]
fn unsuitable_outputs_are_refused() {
    let desk = Desk::default();
    desk.write("in.ppda", WORKED_EXAMPLE).write("s.ppda", "kind lts\ns -a-> t\ncheck s ~ t");
    desk.twinstack(&["reduce", "in.ppda", "-o", "./in.ppda"]).expect(2, "this is an input");
    desk.twinstack(&["reduce", "in.ppda", "-o", "out.aut"]).expect(2, "only a finite system");
    desk.twinstack(&["reduce", "in.ppda", "-o", "out.txt"]).expect(2, "name a .ppda or .aut");
    desk.twinstack(&["reduce", "s.ppda", "-o", "x.aut", "--right-output", "./x.aut"])
        .expect(2, "two different");
}
