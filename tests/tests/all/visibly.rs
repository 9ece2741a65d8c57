//! The engine for visibly pushdown automata.

use twinstack::{Engine, Error, Options, Proof, Verdict, prove};
use twinstack_certs::limits::Limit;
use twinstack_tests::families::{towers, wide_calls};
use twinstack_tests::property::{for_seeds, verdict_held_to_naive};
use twinstack_tests::random::{Family, Size, System};
use twinstack_tests::{AMPLE_STEPS, attempt, problem};

fn decide(text: &str) -> Proof {
    attempt(&problem(text), Some(Engine::Visibly), AMPLE_STEPS).expect(text)
}

#[test]
fn decides_every_random_pvpda_as_the_naive_definition_does() {
    for_seeds(500, |seed| {
        let dice = &mut seed.dice();
        let system = match dice.one_in(4) {
            true => System::wild(dice, Family::Visibly),
            false => System::any(dice, Family::Visibly),
        };
        let text = system.to_string();
        assert!(
            verdict_held_to_naive(&text, Some(Engine::Visibly), AMPLE_STEPS).is_some(),
            "{text}"
        );
    });
}

#[test]
fn larger_twins_are_bisimilar() {
    for_seeds(20, |seed| {
        let dice = &mut seed.dice();
        let size = Size { states: 6, symbols: 4, actions: 1, rules: 4, support: 4 };
        let text = System::random(dice, Family::Visibly, size).twin(dice).to_string();
        assert_eq!(decide(&text).verdict(), Verdict::Bisimilar);
    });
}

#[test]
fn a_difference_2_to_the_60_rounds_away_has_a_small_certificate() {
    for (biased, verdict) in [(true, Verdict::NotBisimilar), (false, Verdict::Bisimilar)] {
        let proof = decide(&towers(60, biased));
        assert_eq!(proof.verdict(), verdict);
        assert!(proof.bytes().len() < 10_000);
    }
}

#[test]
fn a_hundred_targets_are_routine() {
    assert_eq!(decide(&wide_calls(100, false)).verdict(), Verdict::Bisimilar);
    assert_eq!(decide(&wide_calls(100, true)).verdict(), Verdict::NotBisimilar);
}

#[test]
fn stacks_of_different_heights_and_dead_heads() {
    let rules = "p X -r-> q\nq X -r-> p\np X -c-> p X X\nq X -c-> q X X\n";
    let verdict = |question| decide(&format!("{rules}check {question}")).verdict();
    assert_eq!(verdict("p X X ~ q X X Dead X X"), Verdict::Bisimilar);
    assert_eq!(verdict("p X X ~ q X X X"), Verdict::NotBisimilar);
    assert_eq!(verdict("p ~ q Dead X"), Verdict::Bisimilar);
    assert_eq!(verdict("p ~ q X"), Verdict::NotBisimilar);
}

const TWO_LETTERS: &str = "p X -r-> p\np Y -r-> p\np X -c-> p Y X\np Y -c-> p X Y\n";

#[test]
fn a_power_of_a_million_is_expanded() {
    let proof = decide(&format!("{TWO_LETTERS}check p X^1000000 ~ p Y Y"));
    assert_eq!(proof.verdict(), Verdict::NotBisimilar);
}

#[test]
fn a_counter_is_not_expanded_just_because_it_is_visibly_too() {
    let text = "p I -r-> q\nq I -r-> p\np I -c-> q I I\nq I -c-> p I I\ncheck p I^1000000 Z ~ q I^1000000 Z";
    let proof = twinstack_tests::proof(text);
    assert!(proof.class().visibly && proof.bytes().len() < 1000);
}

#[test]
fn longer_powers_are_refused() {
    let problem = problem(&format!("{TWO_LETTERS}check p X^1000000000000 ~ p Y^1000000000000"));
    let mut options = Options::default();
    options.engine = Some(Engine::Visibly);
    assert!(matches!(prove(&problem, &options), Err(Error::Limit(Limit::WordLength))));
}

#[test]
fn gives_up_on_other_classes() {
    let problem = problem("p X -a-> p\np Y -a-> p X\ncheck p X ~ p Y");
    assert!(attempt(&problem, Some(Engine::Visibly), AMPLE_STEPS).is_none());
}
