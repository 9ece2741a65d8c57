//! The engine for pPDA of no subclass, and the choice among the engines.

use twinstack::{Engine, Verdict};
use twinstack_tests::families::{offset_program, refactored_program, towers};
use twinstack_tests::property::{for_seeds, verdict_held_to_naive};
use twinstack_tests::random::{Family, Size, System};
use twinstack_tests::recode::Encoding;
use twinstack_tests::{AMPLE_STEPS, attempt, problem, proof};

fn general(text: &str) -> Verdict {
    attempt(&problem(text), Some(Engine::General), AMPLE_STEPS).expect(text).verdict()
}

#[test]
fn the_papers_first_example_is_general_and_has_a_base() {
    let proof = proof(include_str!("../../../examples/two-machines.ppda"));
    assert_eq!((proof.verdict(), proof.kind()), (Verdict::Bisimilar, "congruence base"));
    assert_eq!(proof.class().to_string(), "general pPDA; fully probabilistic");
}

#[test]
fn agrees_with_the_naive_definition_on_every_class() {
    for_seeds(400, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&Family::ALL);
        let system =
            if dice.one_in(2) { System::wild(dice, family) } else { System::any(dice, family) };
        let text = system.to_string();
        let verdict = verdict_held_to_naive(&text, Some(Engine::General), 20_000_000);
        assert!(verdict.is_some(), "unknown:\n{text}");
    });
}

#[test]
fn proves_every_encoding_of_a_random_model() {
    for_seeds(10, |seed| {
        let dice = &mut seed.dice();
        let size = Size { states: 2, symbols: 2, actions: 2, rules: 3, support: 3 };
        let system = System::random(dice, Family::General, size);
        for encoding in Encoding::ALL {
            let text = system.recoded(dice, &[], &[encoding]).to_string();
            let verdict = verdict_held_to_naive(&text, Some(Engine::General), AMPLE_STEPS);
            assert_eq!(verdict, Some(Verdict::Bisimilar), "{encoding:?}\n{text}");
        }
    });
}

#[test]
fn solves_a_condition_that_mentions_its_own_variable() {
    // `X` may be dropped only above a tail that repeats it for ever.
    let rules = "p X -a-> 1/2 p X X + 1/2 p\np X -b-> p\np U -a-> p U\np U -b-> p X U\n";
    assert_eq!(general(&format!("{rules}check p X U ~ p U")), Verdict::Bisimilar);
}

#[test]
fn refutes_with_lemmas_outside_the_visibly_class() {
    // One action both pushes and pops, and no distance tells the sides apart.
    let text = towers(60, true).replace("-heads->", "-call->");
    assert!(!proof(&text).class().visibly);
    assert_eq!(general(&text), Verdict::NotBisimilar);
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    for_seeds(100, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&Family::ALL);
        let text = System::any(dice, family).to_string();
        let bytes =
            |steps| attempt(&problem(&text), None, steps).map(|proof| proof.bytes().to_vec());
        let first = bytes(2_000_000);
        assert!(first.is_some() && first == bytes(AMPLE_STEPS), "{text}");
    });
}

#[test]
fn recognises_each_class_in_the_part_that_the_question_reaches() {
    let unreachable = "z W -a-> z W W W\nz W -a-> y\n";
    let cases = [
        ("p X -a-> q Y Y\nq Y -a-> p\ncheck p X Y ~ q Y X", "finite; fully probabilistic"),
        (
            "p X -a-> 1/2 p X Y + 1/2 p\np Y -a-> p\ncheck p X ~ p Y X",
            "normed pBPA; fully probabilistic",
        ),
        (
            "p X -a-> p X Y\np X -a-> p\nq Y -a-> q Y\ncheck p X ~ q Y",
            "unnormed pBPA; nondeterministic",
        ),
        (
            "p X -c-> q Y X\nq Y -c-> p X Y\nq Y -r-> p\ncheck p X ~ q Y",
            "pvPDA; fully probabilistic",
        ),
        (
            "p N -a-> 1/2 p N N + 1/2 q\nq F -a-> p N F\ncheck q F ~ p N^9 F",
            "pOCA; fully probabilistic",
        ),
    ];
    for (text, class) in cases {
        assert_eq!(proof(&format!("{unreachable}{text}")).class().to_string(), class, "{text}");
    }
}

#[test]
fn one_distribution_written_twice_is_no_choice() {
    let text = "kind lts\ns -a-> 1/2 s + 1/2 t\ns -a-> 1/4 t + 1/2 s + 1/4 t\ncheck s ~ t";
    assert!(proof(text).class().fully_probabilistic);
}

#[test]
fn guesses_well_where_few_actions_show_anything() {
    for (slipped, verdict) in [(false, Verdict::Bisimilar), (true, Verdict::NotBisimilar)] {
        let proof = attempt(&problem(&offset_program(3, 3, slipped)), None, 3_000_000);
        assert_eq!(proof.expect("unknown").verdict(), verdict);
    }
}

#[test]
fn tells_the_ends_of_fair_coins_apart_in_a_refactored_program() {
    for (slipped, verdict) in [(false, Verdict::Bisimilar), (true, Verdict::NotBisimilar)] {
        let proof = attempt(&problem(&refactored_program(4, 12, slipped)), None, 5_000_000);
        assert_eq!(proof.expect("unknown").verdict(), verdict);
    }
}

#[test]
fn tells_states_apart_that_show_only_under_a_tower() {
    // The state walks at random for 2^30 moves. The right side lists its outcomes the other way.
    let mut text = String::new();
    for (side, state) in ["p", "q"].into_iter().flat_map(|side| (0..3).map(move |n| (side, n))) {
        let (here, next) = (format!("{side}{state}"), format!("{side}{}", (state + 1) % 3));
        let (first, second) = if side == "p" { (&here, &next) } else { (&next, &here) };
        let mut below = String::new();
        for level in 0..=30 {
            text +=
                &format!("{here} T{level} -work-> 1/2 {first} {below} + 1/2 {second} {below}\n");
            text += &format!("{here} T{level} -more-> {here} T0 T{level}\n");
            below += &format!(" T{level}");
        }
        text += &format!("{here} Z -is{state}-> {here} T30 Z\n");
    }
    let proof = attempt(&problem(&(text + "check p0 Z ~ q0 Z")), Some(Engine::General), 3_000_000);
    assert_eq!(proof.expect("unknown").verdict(), Verdict::Bisimilar);
}
