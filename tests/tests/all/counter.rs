//! The engine for one-counter automata.

use crate::counter_models::circuit::{Circuit, Gate};
use crate::counter_models::{Automaton, power_of_ten, rescaled_question};
use num_bigint::BigUint;
use twinstack::Verdict::{Bisimilar, NotBisimilar};
use twinstack::{Engine, Problem, Proof, Question, Verdict};
use twinstack_certs::evidence::Evidence;
use twinstack_certs::{Certificate, Side};
use twinstack_tests::binaries::root;
use twinstack_tests::naive::{self, Naive};
use twinstack_tests::property::{for_seeds, verdict_held_to_naive};
use twinstack_tests::random::{Dice, Family, System};
use twinstack_tests::{AMPLE_STEPS, attempt, problem, problem_of};

fn decide(text: &str) -> Proof {
    let proof = attempt(&problem(text), Some(Engine::Counter), AMPLE_STEPS);
    proof.unwrap_or_else(|| panic!("unknown:\n{text}"))
}

#[track_caller]
fn assert_verdict(text: &str, verdict: Verdict) {
    assert_eq!(decide(text).verdict(), verdict, "{text}");
}

fn verdict_if(is_bisimilar: bool) -> Verdict {
    if is_bisimilar { Bisimilar } else { NotBisimilar }
}

fn any_count(dice: &mut Dice) -> BigUint {
    let base = if dice.one_in(2) { power_of_ten(30) } else { BigUint::ZERO };
    base + dice.below(12)
}

fn any_automaton(dice: &mut Dice, most_states: usize) -> Automaton {
    let (states, actions) = (dice.between(1, most_states), *dice.pick(&[1, 1, 2]));
    Automaton::random(dice, states, actions)
}

fn any_circuit(dice: &mut Dice, pushes: &[usize]) -> Circuit {
    let size = dice.between(1, 7);
    let gates = (0..size).map(|_| Gate {
        needs_both: dice.one_in(2),
        inputs: [(); 2].map(|()| (dice.below(size), *dice.pick(pushes))),
        accepts_zero: dice.one_in(2),
    });
    Circuit { gates: gates.collect(), is_veiled: dice.one_in(2) }
}

/// Colours every pair of the configurations, and finds each white one apart by the definition.
fn hold_corner_to_naive(rules: &str, configurations: &[String]) {
    const BLACK_DEPTH: usize = 24;
    const WHITE_DEPTH: usize = 200;
    let model = problem(&format!("{rules}check p I Z ~ p I Z")).model().clone();
    let mut naive = Naive::new(&model);
    for (position, left) in configurations.iter().enumerate() {
        for right in &configurations[position..] {
            let question = Question { left: left.clone(), right: right.clone() };
            let problem = Problem::new(model.clone(), &question).unwrap();
            let [a, b] = [Side::Left, Side::Right].map(|s| naive::plain(problem.side(s), 1000));
            let holds = match attempt(&problem, Some(Engine::Counter), AMPLE_STEPS) {
                Some(proof) if proof.verdict() == Bisimilar => naive.agree(&a, &b, BLACK_DEPTH),
                Some(_) => (1..=WHITE_DEPTH).any(|depth| !naive.agree(&a, &b, depth)),
                None => false,
            };
            assert!(holds, "{rules}check {question}");
        }
    }
}

fn corner(states: impl Iterator<Item = String>, counts: usize) -> Vec<String> {
    states.flat_map(|state| (0..counts).map(move |n| format!("{state} I^{n} Z"))).collect()
}

#[test]
fn corners_of_random_colourings_are_those_of_the_definition() {
    for_seeds(25, |seed| {
        let automaton = any_automaton(&mut seed.dice(), 4);
        let states = (0..automaton.states).map(|state| format!("p{state}"));
        hold_corner_to_naive(&automaton.spell("p"), &corner(states, 6));
    });
}

#[test]
fn corners_with_a_sloping_belt_are_those_of_the_definition() {
    for_seeds(12, |seed| {
        let dice = &mut seed.dice();
        let automaton = any_automaton(dice, 2);
        let copy = automaton.rescaled(2).mutant(dice);
        let names = |name, count| (0..count).map(move |state| format!("{name}{state}"));
        let states = names("l", automaton.states).chain(names("r", copy.states));
        hold_corner_to_naive(&(automaton.spell("l") + &copy.spell("r")), &corner(states, 5));
    });
}

#[test]
fn decides_random_automata_twins_and_mutants() {
    for_seeds(500, |seed| {
        let text = System::any(&mut seed.dice(), Family::Counter).to_string();
        let verdict = verdict_held_to_naive(&text, Some(Engine::Counter), AMPLE_STEPS);
        assert!(verdict.is_some(), "{text}");
    });
}

#[test]
fn rescaled_copies_are_bisimilar() {
    for_seeds(500, |seed| {
        let dice = &mut seed.dice();
        let (automaton, count) = (any_automaton(dice, 6), any_count(dice));
        let (a, b) = (dice.between(1, 5), dice.between(1, 5));
        let sides = [(&automaton.rescaled(a), a, &count), (&automaton.rescaled(b), b, &count)];
        assert_verdict(&rescaled_question(sides), Bisimilar);
    });
}

#[test]
fn decides_rescaled_mutants_and_shifted_counters() {
    for_seeds(1000, |seed| {
        let dice = &mut seed.dice();
        let (automaton, count) = (any_automaton(dice, 6), any_count(dice));
        let (a, b) = (dice.between(1, 4), dice.between(1, 4));
        let (left, right) = (automaton.rescaled(a), automaton.rescaled(b));
        let (right, other) = match dice.below(4) {
            0 => (right, &count + dice.between(1, 6)),
            1 => (right, any_count(dice) * 2u8),
            _ => (right.mutant(dice), count.clone()),
        };
        let text = rescaled_question([(&left, a, &count), (&right, b, &other)]);
        let is_apart = naive::first_difference(&problem(&text), 8).is_some();
        assert!(decide(&text).verdict() == NotBisimilar || !is_apart, "{text}");
    });
}

#[test]
fn circuits_that_count_down_differ_where_they_accept() {
    for_seeds(300, |seed| {
        let dice = &mut seed.dice();
        let (circuit, count) = (any_circuit(dice, &[0]), any_count(dice));
        let mut rows: Vec<Vec<bool>> = Vec::new();
        let mut row: Vec<bool> = circuit.gates.iter().map(|gate| gate.accepts_zero).collect();
        while !rows.contains(&row) {
            let accepts = |gate: &Gate| match gate.inputs.map(|(input, _)| row[input]) {
                [a, b] if gate.needs_both => a && b,
                [a, b] => a || b,
            };
            let next = circuit.gates.iter().map(accepts).collect();
            rows.push(std::mem::replace(&mut row, next));
        }
        let start = rows.iter().position(|seen| *seen == row).unwrap();
        let position = match count < start.into() {
            true => count.clone(),
            false => (&count - start) % (rows.len() - start) + start,
        };
        let accepts = rows[usize::try_from(position).unwrap()][0];
        assert_verdict(&circuit.question_at(&count), verdict_if(!accepts));
        assert_verdict(&circuit.emptiness_question(), verdict_if(rows.iter().all(|row| !row[0])));
    });
}

#[test]
fn decides_circuits_that_also_count_up() {
    for_seeds(500, |seed| {
        let dice = &mut seed.dice();
        let circuit = any_circuit(dice, &[0, 0, 0, 1, 2, 3]);
        let text = circuit.question_at(&any_count(dice));
        let is_apart = naive::first_difference(&problem(&text), 12).is_some();
        assert!(decide(&text).verdict() == NotBisimilar || !is_apart, "{text}");
    });
}

/// The residues of `count` modulo some lengths.
fn residues(count: &BigUint, lengths: &[usize]) -> Vec<(usize, usize)> {
    lengths.iter().map(|&length| (length, usize::try_from(count % length).unwrap())).collect()
}

#[test]
fn independent_cycles_cost_their_sum() {
    let count = power_of_ten(30) + 7u8;
    // The product of these lengths is above 10^12.
    let cycles = residues(&count, &[37, 31, 29, 23, 19, 17, 13, 11, 7, 5, 3, 2]);
    for is_veiled in [false, true] {
        let circuit = Circuit::of_residues(&cycles, is_veiled);
        assert_verdict(&circuit.question_at(&count), NotBisimilar);
        assert_verdict(&circuit.question_at(&(&count + 30030u32)), Bisimilar);
    }
}

#[test]
fn emptiness_is_decided_over_a_long_period() {
    for is_veiled in [false, true] {
        let mut cycles = residues(&2309u32.into(), &[2, 3, 5, 7, 11]);
        let question = |cycles: &[_]| Circuit::of_residues(cycles, is_veiled).emptiness_question();
        assert_verdict(&question(&cycles), NotBisimilar);
        cycles.push((2, 0));
        assert_verdict(&question(&cycles), Bisimilar);
    }
}

#[test]
fn residues_that_are_black_for_one_reason_share_a_ray() {
    // Each residue needs a ray for the climb. Its own rays for the first gate would make that four.
    let cycles = [(2, 1), (3, 0), (5, 0), (7, 0), (11, 0), (2, 0)];
    let proof = decide(&Circuit::of_residues(&cycles, true).emptiness_question());
    let Evidence::Colouring(colouring) = Certificate::from_bytes(proof.bytes()).unwrap().evidence
    else {
        panic!("the circuit accepts nothing");
    };
    assert!(colouring.rays.len() < 3 * 2310, "{} rays", colouring.rays.len());
}

#[test]
fn a_certificate_grows_only_by_the_digits_of_the_counter() {
    let size = |left: &BigUint, right: &BigUint| {
        let rules = "p I -a-> 1/3 p I I + 2/3 p\np Z -b-> p Z\n";
        let copy = "q I -a-> 1/3 q I I + 2/3 q\nq Z -b-> q Z\n";
        decide(&format!("{rules}{copy}check p I^{left} Z ~ q I^{right} Z")).bytes().len()
    };
    let (small, huge) = (power_of_ten(2), power_of_ten(30));
    // A counter is written twice for each side of the question, and once in its link.
    assert!(size(&huge, &huge) <= size(&small, &small) + 5 * 29);
    assert!(size(&huge, &(&huge + 1u8)) <= size(&small, &(&small + 1u8)) + 5 * 29);
}

#[test]
fn reads_two_files_whatever_their_symbols_are_called() {
    let left = "s Job -a-> 1/2 s Job Job + 1/2 s\ns Idle -b-> s Job Idle\ninit s Job^1000000 Idle";
    for (count, verdict) in [(1_000_000, Bisimilar), (999_999, NotBisimilar)] {
        let right = format!("s Z -a-> 1/2 s + 1/2 s Z Z\ns Job -b-> s Z Job\ninit s Z^{count} Job");
        let problem = problem_of(&[("left.ppda", left), ("right.ppda", &right)]);
        let proof = attempt(&problem, Some(Engine::Counter), AMPLE_STEPS).unwrap();
        assert_eq!(proof.verdict(), verdict);
    }
}

#[test]
fn takes_every_form_of_counter() {
    let floors = "p I -a-> p\np Y -b-> p I I Z\np Z -c-> p I Y\n\
                  q I -a-> q\nq Z -b-> r I I Z\nr I -a-> r\nr Z -c-> q I Z\n";
    let long_push = "p I -a-> p\np I -b-> p I^500\nq I -a-> q\nq I -b-> q I^500\n";
    let cases = [
        (floors, "p I^1000000000000 Y ~ q I^1000000000000 Z", Bisimilar),
        (floors, "p I^1000000000000 Z ~ q I^1000000000000 Z", NotBisimilar),
        (long_push, "p I^1000000000000 ~ q I^1000000000000", Bisimilar),
        (long_push, "p I^1000000000000 ~ q I^1000000000001", NotBisimilar),
        // The floor is popped, or is the unit itself.
        ("p I -a-> p\np Z -a-> p\nq I -a-> q\n", "p I^99999 Z ~ q I^100000", Bisimilar),
        ("p X -a-> p X X\nq X -a-> q X\n", "p X ~ q X", Bisimilar),
        // An empty stack is dead, whatever rules its state has.
        ("p X -a-> p Y X\nq I -a-> q\n", "p ~ q Z", Bisimilar),
        ("p X -a-> p Y X\nq I -a-> q\n", "p ~ q I Z", NotBisimilar),
        // One side never feels its floor, and the other has none to feel.
        ("p I -a-> p\np Z -a-> p I Z\nq I -a-> q I I\n", "p I^77777777777 Z ~ q I", Bisimilar),
    ];
    for (rules, question, verdict) in cases {
        assert_verdict(&format!("{rules}check {question}"), verdict);
    }
}

#[test]
fn a_strand_may_cross_another_belt() {
    // After `b` the left side counts down at half speed, and the right first adds 40. The two
    // agree only where that evens out.
    let rules = "p I -a-> p\np Z -z-> p Z\nq I -a-> q\nq Z -z-> q Z\n\
                 p I -b-> slow I\nslow I -a-> half I\nhalf I -a-> slow\nslow Z -z-> slow Z\n\
                 q I -b-> fast I^41\nfast I -a-> fast\nfast Z -z-> fast Z\n\
                 p I -b-> fast I^41\nq I -b-> slow I\n";
    for count in ["39", "40", "41", "1000000000000000000"] {
        assert_verdict(&format!("{rules}check p I^{count} Z ~ q I^{count} Z"), Bisimilar);
        let question = format!("{rules}check slow I^{count} Z ~ fast I^{count} Z");
        assert_verdict(&question, NotBisimilar);
        let one_way = rules.replace("q I -b-> slow I\n", "");
        assert_verdict(&format!("{one_way}check p I^{count} Z ~ q I^{count} Z"), NotBisimilar);
    }
    assert_verdict(&format!("{rules}check slow I^40 Z ~ fast I^80 Z"), Bisimilar);
}

#[test]
fn decides_a_limit_system_that_takes_many_rounds_to_refine() {
    let ring = |name: &str, floor: &str| {
        let rules = (0..100).map(|state| {
            let (action, next) = (if state == 99 { "b" } else { "a" }, (state + 1) % 100);
            format!("{name}{state} I -{action}-> 1/2 {name}{next} I I + 1/2 {name}{next}\n")
        });
        rules.collect::<String>() + floor
    };
    let rules = ring("p", "p7 Z -z-> p8 I Z\n") + &ring("q", "q7 Z -z-> q8 I Z\n");
    let count = power_of_ten(30);
    assert_verdict(&format!("{rules}check p0 I^{count} Z ~ q0 I^{count} Z"), Bisimilar);
    assert_verdict(&format!("{rules}check p0 I^{count} Z ~ q1 I^{count} Z"), NotBisimilar);
    assert_verdict(&format!("{rules}check p0 I^{count} Z ~ q0 I^{count}0 Z"), NotBisimilar);
}

#[test]
fn leaves_other_stacks_to_other_engines() {
    let text = "p X -a-> p Y X\np Y -a-> p X Y\nq I -a-> q I\ncheck p X ~ q I";
    assert!(attempt(&problem(text), Some(Engine::Counter), AMPLE_STEPS).is_none());
}

#[test]
fn the_queue_example_depends_on_its_last_job() {
    let text = std::fs::read_to_string(root().join("examples/queue.ppda")).unwrap();
    assert_verdict(&text, Bisimilar);
    assert_verdict(&text.replace("~ even Pair^", "~ odd Pair^"), NotBisimilar);
}
