//! The finite engine.

use std::fmt::Write;
use twinstack::{Engine, Proof, Verdict};
use twinstack_certs::Certificate;
use twinstack_certs::evidence::Evidence;
use twinstack_tests::binaries::Desk;
use twinstack_tests::property::for_seeds;
use twinstack_tests::random::{Dice, Family, Size, System};
use twinstack_tests::{AMPLE_STEPS, attempt, naive, problem, problem_of, proof};

fn finite_proof(text: &str) -> Proof {
    attempt(&problem(text), Some(Engine::Finite), AMPLE_STEPS).expect("the system is finite")
}

/// With `n` states, `~n` is bisimilarity.
fn hold_to_naive(text: &str, states: usize) {
    let is_bisimilar = finite_proof(text).verdict() == Verdict::Bisimilar;
    assert_eq!(is_bisimilar, naive::agree(&problem(text), states), "{text}");
}

fn steps_in(proof: &Proof) -> usize {
    match Certificate::from_bytes(proof.bytes()).unwrap().evidence {
        Evidence::Strategy(strategy) => strategy.lemmas.iter().map(|lemma| lemma.steps.len()).sum(),
        Evidence::FiniteStrategy(rounds) => rounds.len(),
        other => panic!("not a strategy: {other:?}"),
    }
}

fn twin_or_mutant(dice: &mut Dice, size: Size) -> System {
    let twin = System::random(dice, Family::Finite, size).twin(dice);
    if dice.one_in(2) { twin } else { twin.mutant(dice) }
}

#[test]
fn agrees_with_the_naive_definition_on_tiny_systems() {
    for_seeds(300, |seed| {
        hold_to_naive(&System::any(&mut seed.dice(), Family::Finite).to_string(), 27);
    });
}

#[test]
fn agrees_with_the_naive_definition_on_states_with_many_moves() {
    for_seeds(40, |seed| {
        let size = Size { states: 6, symbols: 1, actions: 1, rules: 24, support: 2 };
        hold_to_naive(&twin_or_mutant(&mut seed.dice(), size).to_string(), 18);
    });
}

#[test]
fn agrees_with_the_naive_definition_when_no_common_denominator_fits() {
    for_seeds(60, |seed| {
        let size = Size { states: 8, symbols: 1, actions: 1, rules: 2, support: 4 };
        let system = twin_or_mutant(&mut seed.dice(), size);
        hold_to_naive(&format!("{system}far -a-> 1e-30 s0 + 0.{} s1", "9".repeat(30)), 24);
    });
}

#[test]
fn proves_twins_and_certifies_mutants_of_larger_systems() {
    for_seeds(20, |seed| {
        let dice = &mut seed.dice();
        let size = Size { states: 150, symbols: 1, actions: 1, rules: 2, support: 3 };
        let twin = System::random(dice, Family::Finite, size).twin(dice);
        assert_eq!(finite_proof(&twin.to_string()).verdict(), Verdict::Bisimilar);
        let mutant = twin.mutant(dice).to_string();
        let is_bisimilar = finite_proof(&mutant).verdict() == Verdict::Bisimilar;
        assert!(!is_bisimilar || naive::agree(&problem(&mutant), 6), "{mutant}");
    });
}

#[test]
fn agrees_with_the_naive_definition_on_pushdown_systems_that_it_can_explore() {
    for_seeds(300, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&Family::ALL[1..]);
        let text = System::any(dice, family).to_string();
        let problem = problem(&text);
        if let Some(proof) = attempt(&problem, Some(Engine::Finite), 20_000) {
            let is_bisimilar = proof.verdict() == Verdict::Bisimilar;
            assert!(!is_bisimilar || naive::agree(&problem, 6), "{text}");
        }
    });
}

#[test]
fn sees_a_difference_far_below_floating_point() {
    let (above, below) = (format!("0.5{}1", "0".repeat(80)), format!("0.4{}", "9".repeat(81)));
    let text = format!(
        "kind lts\ns -a-> 1/2 u + 1/2 v\nt -a-> {above} u + {below} v\nu -b-> u\ncheck s ~ t"
    );
    assert_eq!(proof(&text).verdict(), Verdict::NotBisimilar);
}

#[test]
fn decides_a_bounded_stack() {
    let rules = "p A -a-> 1/2 p B B + 1/2 q B B\np B -b-> q\nq B -b-> p
        r C -a-> r D\nr D -b-> r E\nr E -b-> r\n";
    let equal = finite_proof(&format!("{rules}check p A A ~ r C C"));
    assert_eq!(equal.verdict(), Verdict::NotBisimilar, "q A is dead");
    let equal = finite_proof(&format!("{rules}check p A ~ r C"));
    assert_eq!((equal.verdict(), equal.kind()), (Verdict::Bisimilar, "finite partition"));
}

#[test]
fn explores_nothing_when_the_sides_are_one_term() {
    let text = "kind bpa\nX -a-> 1/2 X X + 1/2 eps\nU -b-> U\ncheck X U X ~ X U";
    assert_eq!(finite_proof(text).verdict(), Verdict::Bisimilar);
}

#[test]
fn runs_out_of_steps_on_an_infinite_system() {
    let text = "kind bpa\nX -a-> 1/2 X X + 1/2 eps\nY -a-> 1/2 Y Y + 1/2 eps\ncheck X ~ Y";
    assert!(attempt(&problem(text), Some(Engine::Finite), 100_000).is_none());
}

/// A chain of `a` moves that ends in a loop, and a first state that can jump to any link.
fn chain(length: usize, last_action: &str, has_jumps: bool) -> String {
    let jumps = if has_jumps { length } else { 0 };
    let mut text = format!("des (0,{},{})\n", length + 1 + jumps, length + 1);
    (0..length).for_each(|state| writeln!(text, "({state},a,{})", state + 1).unwrap());
    (0..jumps).for_each(|state| writeln!(text, "(0,jump,{})", state + 1).unwrap());
    text + &format!("({length},{last_action},{length})\n")
}

#[test]
fn refutes_a_long_chain_with_one_round_a_link() {
    let (left, right) = (chain(100_000, "b", false), chain(100_000, "c", false));
    let problem = problem_of(&[("left.aut", &left), ("right.aut", &right)]);
    assert_eq!(steps_in(&attempt(&problem, None, AMPLE_STEPS).unwrap()), 100_001);
}

#[test]
fn does_not_revisit_all_moves_of_a_wide_state_in_every_round() {
    let text = chain(30_000, "b", true);
    let problem = problem_of(&[("left.aut", &text), ("right.aut", &text)]);
    assert_eq!(attempt(&problem, None, 2_000_000).unwrap().verdict(), Verdict::Bisimilar);
}

#[test]
fn gives_the_same_bytes_every_time() {
    let dice = &mut Dice::new(7);
    let size = Size { states: 60, symbols: 1, actions: 1, rules: 3, support: 3 };
    let twin = System::random(dice, Family::Finite, size).twin(dice);
    for text in [twin.to_string(), twin.mutant(dice).to_string()] {
        assert_eq!(finite_proof(&text).bytes(), finite_proof(&text).bytes());
    }
}

/// Each level waits for one of `width` delays, so a plain strategy compares every two delays.
fn backoff(levels: usize, width: usize, last_chance: &str) -> String {
    let mut lines = Vec::new();
    let end = levels * (width + 1);
    for level in (0..end).step_by(width + 1) {
        let delays = (1..width).map(|delay| format!("{} 1/{width} ", level + delay));
        lines.push(format!("({level},a,{}{})", delays.collect::<String>(), level + width));
        lines.extend((level + 1..=level + width).map(|state| format!("({state},a,{})", state + 1)));
    }
    lines.push(format!("({end},a,{} {last_chance} {end})\n({0},sent,{0})", end + 1));
    format!("des (0,{},{})\n{}", end + 2, end + 2, lines.join("\n"))
}

#[test]
fn closes_pairs_by_distances_when_rounds_would_outnumber_the_states() {
    let (left, right) = (backoff(40, 30, "1/2"), backoff(40, 30, "1/3"));
    let problem = problem_of(&[("left.aut", &left), ("right.aut", &right)]);
    let steps = steps_in(&attempt(&problem, None, AMPLE_STEPS).unwrap());
    assert!(steps < problem.model().states().count(), "{steps}");
}

#[test]
fn an_early_difference_in_a_large_system_has_small_evidence_in_every_command() {
    let ring = (0..20_000).map(|state| format!("r{state} -a-> r{}\n", (state + 1) % 20_000));
    let fork = "s -go-> 1/2 r0 + 1/2 stop\nt -go-> 1/3 r0 + 2/3 stop\ncheck s ~ t";
    let desk = Desk::default();
    desk.write("m.ppda", format!("kind lts\n{}{fork}", ring.collect::<String>()));
    let run = |arguments: &str| desk.twinstack(&arguments.split(' ').collect::<Vec<_>>());
    run("prove m.ppda -o m.cert").expect(1, "m.ppda:20002");
    assert!(desk.read("m.cert").len() < 200);
    desk.check(&["m.ppda", "m.cert"]).expect(0, "verified not-bisimilar");
    run("show m.ppda m.cert").expect(0, "Lemmas (2)");
    run("report m.ppda m.cert -o m.html").expect(0, "m.html");
    run("play m.ppda m.cert").expect(3, "Attacker plays");
    desk.write("m.json", run("show m.ppda m.cert --json").out);
    run("seal m.ppda m.json -o again.cert").expect(0, "verified");
    assert!(desk.read("m.cert") == desk.read("again.cert"));
}
