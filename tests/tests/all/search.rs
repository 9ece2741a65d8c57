//! The deepening Attacker search.

use twinstack::{Engine, Verdict};
use twinstack_tests::property::{NAIVE_DEPTH, for_seeds, verdict_held_to_naive};
use twinstack_tests::random::{Family, System};
use twinstack_tests::{AMPLE_STEPS, attempt, naive, problem};

#[test]
fn finds_every_difference_that_the_naive_definition_sees() {
    for_seeds(300, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&Family::ALL);
        let text = System::any(dice, family).to_string();
        let differs = naive::first_difference(&problem(&text), NAIVE_DEPTH).is_some();
        let steps = if differs { AMPLE_STEPS } else { 10_000 };
        let verdict = verdict_held_to_naive(&text, Some(Engine::Search), steps);
        assert!(!differs || verdict == Some(Verdict::NotBisimilar), "{text}");
    });
}

#[test]
fn reads_only_the_top_of_a_huge_stack() {
    let text = "p X -a-> q\nq X -a-> r\nr X -a-> r\ns X -a-> t\nt X -a-> u\nu X -b-> u
        check p X^1000000000000000000000 Y X ~ s X^999999999999999999999";
    let proof = attempt(&problem(text), Some(Engine::Search), AMPLE_STEPS).unwrap();
    assert_eq!(proof.verdict(), Verdict::NotBisimilar);
    assert!(proof.bytes().len() < 1000);
}
