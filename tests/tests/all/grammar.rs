//! The engine for grammars, on its own. Every proof here has passed the checker.

mod families;

use families::{Grammar, over};
use twinstack::{Engine, Proof, Verdict};
use twinstack_certs::Certificate;
use twinstack_certs::evidence::{Base, Evidence, Refutation};
use twinstack_tests::property::{for_seeds, verdict_held_to_naive};
use twinstack_tests::random::{Dice, Family, System};
use twinstack_tests::{AMPLE_STEPS, attempt, problem, problem_of};

const ENGINE: Option<Engine> = Some(Engine::Grammar);
/// About a second.
const STEPS: u64 = 10_000_000;

fn prove(model: &impl ToString) -> Proof {
    let text = model.to_string();
    attempt(&problem(&text), ENGINE, STEPS).unwrap_or_else(|| panic!("gave up:\n{text}"))
}

fn held_to_naive(system: &System) -> Verdict {
    let text = system.to_string();
    verdict_held_to_naive(&text, ENGINE, STEPS).unwrap_or_else(|| panic!("gave up:\n{text}"))
}

fn verdict_for(flaw: bool) -> Verdict {
    if flaw { Verdict::NotBisimilar } else { Verdict::Bisimilar }
}

fn evidence(proof: &Proof) -> Evidence {
    Certificate::from_bytes(proof.bytes()).unwrap().evidence
}

fn base(proof: &Proof) -> Base {
    let Evidence::Base(base) = evidence(proof) else { panic!("not a base") };
    base
}

/// The kinds of step in a strategy, in alphabetical order.
fn kinds_of_step(proof: &Proof) -> String {
    let Evidence::Strategy(strategy) = evidence(proof) else { panic!("not a strategy") };
    let kinds = strategy.lemmas.iter().flat_map(|lemma| &lemma.steps).map(|step| match step {
        Refutation::Round { .. } => "round",
        Refutation::Apply { .. } => "apply",
        Refutation::Distance { .. } => "distance",
        Refutation::Split(_) => "split",
    });
    Vec::from_iter(std::collections::BTreeSet::from_iter(kinds)).join(" ")
}

/// The same question below two equal words that only the prime factors get through.
fn below_a_hard_prefix(system: &System) -> System {
    let mut hard = families::shifted(24, false);
    hard.rules.extend_from_slice(&system.rules);
    hard.rules.iter_mut().for_each(|rule| rule.state = "p".into());
    hard.left.stack.extend_from_slice(&system.left.stack);
    hard.right.stack.extend_from_slice(&system.right.stack);
    hard
}

#[test]
fn decides_random_grammars_as_the_naive_definition_does() {
    for_seeds(1000, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&[Family::NormedGrammar, Family::Grammar]);
        held_to_naive(&System::any(dice, family));
    });
}

#[test]
fn decides_wild_grammars_whose_words_look_alike() {
    for_seeds(1000, |seed| _ = held_to_naive(&families::wild(&mut seed.dice())));
}

#[test]
fn proves_reencodings_and_decides_their_mutants() {
    for_seeds(100, |seed| {
        let dice = &mut seed.dice();
        let (symbols, normed) = (dice.between(2, 30), dice.one_in(2));
        let twin = families::reencoded(&families::random(dice, symbols, normed), dice);
        assert_eq!(prove(&twin).verdict(), Verdict::Bisimilar, "{twin}");
        prove(&twin.mutant(dice));
    });
}

#[test]
fn proves_reencodings_of_wild_grammars() {
    for_seeds(200, |seed| {
        let dice = &mut seed.dice();
        let twin = families::reencoded(&families::wild(dice), dice);
        assert_eq!(prove(&twin).verdict(), Verdict::Bisimilar, "{twin}");
        prove(&twin.mutant(dice));
    });
}

#[test]
fn prime_factors_agree_with_the_search() {
    for_seeds(100, |seed| {
        let dice = &mut seed.dice();
        let system = match dice.below(3) {
            0 => System::any(dice, Family::NormedGrammar),
            1 => families::wild(dice),
            _ => families::reencoded(&families::random(dice, 8, true), dice).mutant(dice),
        };
        assert_eq!(prove(&below_a_hard_prefix(&system)).verdict(), prove(&system).verdict());
    });
}

/// Names a word by cutting it at random places, with one name for equal parts.
fn parse(grammar: &mut Grammar, dice: &mut Dice, prefix: &str, word: &str) -> String {
    if word.len() == 1 {
        return word.into();
    }
    let name = format!("{prefix}{word}");
    if grammar.0.iter().all(|rule| rule.symbol != name) {
        let (front, back) = word.split_at(dice.between(1, word.len() - 1));
        let parts = [front, back].map(|part| parse(grammar, dice, prefix, part));
        grammar.name(&name, &parts.join(" "));
    }
    name
}

#[test]
fn two_parsings_are_bisimilar_exactly_if_their_words_are_equal() {
    for_seeds(60, |seed| {
        let dice = &mut seed.dice();
        let mut parts = vec!["A".to_owned(), "B".to_owned()];
        while parts[parts.len() - 1].len() < 40 {
            let repeated = dice.pick(&parts).repeat(dice.between(1, 5));
            parts.push(repeated + &parts[dice.below(parts.len())]);
        }
        let left = parts.pop().unwrap();
        let turn = dice.below(2) * dice.below(left.len());
        let right = format!("{}{}", &left[turn..], &left[..turn]);
        let mut grammar = Grammar::letters();
        let names = [("L", &left), ("R", &right)].map(|(p, w)| parse(&mut grammar, dice, p, w));
        let system = below_a_hard_prefix(&grammar.ask(&names[0], &names[1]));
        assert_eq!(prove(&system).verdict(), verdict_for(left != right), "{system}");
    });
}

#[test]
fn overlapping_factorisations_of_long_words_get_short_certificates() {
    for flaw in [false, true] {
        let systems = [
            families::shifted(70, flaw),
            families::fibonacci(50, flaw),
            families::coprime(25, flaw),
        ];
        for mut system in systems {
            system.rules.extend(Grammar::default().rule("U", "own", &[(1, "U")]).0.clone());
            for tail in ["", "U"] {
                let proof = prove(&over(system.clone(), tail));
                assert_eq!(proof.verdict(), verdict_for(flaw));
                assert!(proof.bytes().len() < 1 << 20, "{}", proof.bytes().len());
            }
        }
    }
}

#[test]
fn a_tower_takes_a_lemma_for_each_level_over_any_tail() {
    let mut tails = Grammar::default();
    tails.rule("Own", "own", &[(1, "Own")]).rule("Shared", "c", &[(1, "Shared")]);
    tails.rule("Dying", "c", &[(1, "Dying"), (1, "Dead Shared")]);
    let mut exits = Grammar::default();
    exits.rule("T", "t", &[(1, "Dead")]).rule("H", "i", &[(1, "Shared")]);
    for tail in ["", "Own", "Shared", "Dying", "Dead Own"] {
        for (flaw, has_exits) in [(false, false), (false, true), (true, false), (true, true)] {
            let mut system = over(families::towers(100, flaw), tail);
            system
                .rules
                .extend(tails.0.iter().chain(exits.0.iter().filter(|_| has_exits)).cloned());
            let proof = prove(&system);
            assert_eq!(proof.verdict(), verdict_for(flaw));
            assert!(proof.bytes().len() < 20_000, "{tail}: {}", proof.bytes().len());
            assert!(!flaw || kinds_of_step(&proof) == "apply round", "{tail}");
        }
    }
}

#[test]
fn overlapping_factorisations_may_push_unnormed_symbols() {
    let mut system = families::shifted(60, false);
    let mut escapes = Grammar::default();
    for (symbol, pushed) in system.rules.iter().map(|rule| (&rule.symbol, &rule.targets[0].0)) {
        let target = if *pushed.denom() == 2 { "A Dead" } else { "B U" };
        escapes.rule(symbol, "escape", &[(1, target)]);
    }
    system.rules.extend_from_slice(&escapes.rule("U", "step", &[(1, "U")]).0);
    assert_eq!(prove(&over(system, "U")).verdict(), Verdict::Bisimilar);
}

#[test]
fn many_bisimilar_words_take_a_pair_each() {
    // With one action and an unnormed tail, every word runs for ever.
    let dice = &mut Dice::new(0);
    let mut system = over(families::random(dice, 20, false), "U");
    system.rules.extend_from_slice(&Grammar::default().rule("U", "a", &[(1, "U")]).0);
    system.rules.iter_mut().for_each(|rule| rule.action = "a".into());
    let pairs = base(&prove(&families::reencoded(&system, dice))).pairs.len();
    assert!(pairs < 1500, "{pairs}");
}

#[test]
fn a_distance_refutes_words_of_different_length() {
    let mut grammar = Grammar::letters();
    grammar.powers("P", "A", 2, 80).rule("U", "own", &[(1, "U")]);
    for tail in ["", "U", "Dead U"] {
        let proof = prove(&over(grammar.ask("P80 A", "A P80 A"), tail));
        assert_eq!(kinds_of_step(&proof), "distance");
    }
}

#[test]
fn a_shallow_difference_gets_plain_rounds() {
    assert_eq!(kinds_of_step(&prove(&Grammar::letters().ask("A A A", "A A A A"))), "round");
    assert_eq!(kinds_of_step(&prove(&families::towers(1, true))), "round");
}

#[test]
fn a_dead_symbol_blocks_and_is_not_cancelled() {
    let rules = "kind bpa\nX -a-> 1/2 D + 1/2 eps\nW -a-> eps\nY -b-> Y Y\n";
    assert_eq!(prove(&format!("{rules}check X ~ W")).verdict(), Verdict::Bisimilar);
    assert_eq!(prove(&format!("{rules}check X D Y ~ W")).verdict(), Verdict::Bisimilar);
    assert_eq!(prove(&format!("{rules}check X Y ~ W Y")).verdict(), Verdict::NotBisimilar);
    assert_eq!(prove(&format!("{rules}check D Y ~ eps")).verdict(), Verdict::Bisimilar);
}

#[test]
fn a_long_tail_is_replaced_by_a_periodic_word() {
    // X and Y differ, but not over a tail that is all `a`.
    let proof = prove(
        &"kind bpa\nX -a-> 1/2 X X + 1/2 eps\nY -a-> 1/3 Y Y Y + 2/3 eps\nU -a-> U
        check X^1000 U ~ Y^700 U",
    );
    let base = base(&proof);
    assert!(base.definitions.iter().any(|definition| definition.arity == 0));
    assert!(base.pairs.len() < 50, "{}", base.pairs.len());
}

#[test]
fn long_questions_need_no_deep_stack() {
    let rules =
        "kind bpa\nX -a-> 1/2 X X + 1/2 eps\nY -a-> 1/2 Y X + 1/2 eps\nA -a-> A\nB -a-> C\n";
    for (question, flaw) in [("X^30000 ~ Y^30000", false), ("X^30000 B X ~ Y^30000 X", true)] {
        assert_eq!(prove(&format!("{rules}check {question}")).verdict(), verdict_for(flaw));
    }
}

#[test]
fn takes_grammars_under_different_state_names_and_from_two_files() {
    let first = "p X -a-> 1/2 p X X + 1/2 p\np X -b-> p X X X\n";
    let second =
        "q Y -a-> 1/2 q Z + 1/2 q\nq Y -b-> q Z Y\nq Z -a-> 1/2 q Y Z + 1/2 q Y\nq Z -b-> q Z Z\n";
    let (left, right) = (format!("{first}init p X"), format!("{second}init q Y"));
    let together = problem(&format!("{first}{second}check p X ~ q Y"));
    for problem in [together, problem_of(&[("a.ppda", &left), ("b.ppda", &right)])] {
        let proof = attempt(&problem, None, AMPLE_STEPS).unwrap();
        assert_eq!((proof.verdict(), proof.engine()), (Verdict::Bisimilar, Engine::Grammar));
    }
}

#[test]
fn takes_any_system_with_one_exit_for_each_head_and_no_other() {
    let one_exit = "p X -a-> 1/2 p X X + 1/2 q\nq X -a-> 1/2 p X X + 1/2 q\ncheck p X X ~ q X X";
    assert_eq!(prove(&one_exit).verdict(), Verdict::Bisimilar);
    let two_exits = "p X -a-> 1/2 p + 1/2 q\nq X -b-> q\ncheck p X X ~ q X";
    assert!(attempt(&problem(two_exits), ENGINE, STEPS).is_none());
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    for system in [families::fibonacci(30, false), families::fibonacci(30, true)] {
        assert_eq!(prove(&system).bytes(), prove(&system).bytes());
    }
}
