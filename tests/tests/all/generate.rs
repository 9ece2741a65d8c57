//! `twinstack generate`, held to direct solutions of the problems that it starts from.

use std::collections::{BTreeMap, BTreeSet};
use twinstack::Verdict;
use twinstack_tests::binaries::Desk;
use twinstack_tests::proof;
use twinstack_tests::property::for_seeds;

fn from_file(construction: &str, instance: &str) -> String {
    let desk = Desk::default();
    let ran = desk.write("in.txt", instance).twinstack(&["generate", construction, "in.txt"]);
    ran.expect(0, "check ").out.clone()
}

/// The model, and the instance that its comment records.
fn from_seed(construction: &str, seed: u64, states: usize) -> (String, String) {
    let (seed, states) = (seed.to_string(), states.to_string());
    let ran = Desk::default().twinstack(&[
        "generate",
        construction,
        "--seed",
        &seed,
        "--states",
        &states,
    ]);
    let instance = ran.expect(0, "check ").out.lines().filter_map(|line| line.strip_prefix("#   "));
    (ran.out.clone(), instance.collect::<Vec<_>>().join("\n"))
}

fn lines(instance: &str) -> Vec<Vec<&str>> {
    instance.lines().map(|line| line.split_whitespace().collect()).collect()
}

fn after<'a>(lines: &[Vec<&'a str>], keyword: &str) -> Vec<&'a str> {
    lines.iter().filter(|line| line[0] == keyword).flat_map(|line| line[1..].to_vec()).collect()
}

/// Follows the set of states that accept each length until it repeats.
fn accepts_nothing(automaton: &str) -> bool {
    let lines = lines(automaton);
    let mut accepting: BTreeSet<&str> = after(&lines, "accept").into_iter().collect();
    let mut seen = BTreeSet::new();
    while seen.insert(accepting.clone()) {
        let holds = |line: &&Vec<&str>| match line[..] {
            [_, "=", a, "&", b] => accepting.contains(a) && accepting.contains(b),
            [_, "=", a, "|", b] => accepting.contains(a) || accepting.contains(b),
            _ => false,
        };
        accepting = lines.iter().filter(holds).map(|line| line[0]).collect();
    }
    seen.iter().all(|accepting| !accepting.contains(after(&lines, "init")[0]))
}

/// The least fixed point of: from which states does Player 1 win with this symbol on top, if he
/// wins below it from exactly those states?
fn player_0_wins(game: &str) -> bool {
    let lines = lines(game);
    let of_player_1 = after(&lines, "player1");
    let states = [after(&lines, "player0"), of_player_1.clone()].concat();
    let bit = |state: &str| 1 << states.iter().position(|&known| known == state).unwrap();
    let all: usize = (1 << states.len()) - 1;
    let rules: Vec<&Vec<&str>> = lines.iter().filter(|line| line.contains(&"->")).collect();
    let symbols: BTreeSet<&str> = rules.iter().map(|rule| rule[1]).collect();
    let mut wins: BTreeMap<&str, Vec<usize>> =
        symbols.iter().map(|&symbol| (symbol, vec![0; all + 1])).collect();
    let through = |wins: &BTreeMap<&str, Vec<usize>>, word: &[&str], below: usize| {
        word.iter().rev().fold(below, |below, top| wins.get(top).map_or(all, |row| row[below]))
    };
    loop {
        let before = wins.clone();
        for (top, row) in &mut wins {
            for (below, won) in row.iter_mut().enumerate() {
                for state in &states {
                    let options = rules.iter().filter(|rule| rule[..2] == [*state, *top]);
                    let options = options.map(|r| through(&before, &r[4..], below) & bit(r[3]) > 0);
                    let options: Vec<bool> = options.collect();
                    let chooses = of_player_1.contains(state) && options.contains(&true);
                    *won |= if chooses || !options.contains(&false) { bit(state) } else { 0 };
                }
            }
        }
        if wins == before {
            let start = after(&lines, "init");
            return through(&wins, &start[1..], all) & bit(start[0]) == 0;
        }
    }
}

#[track_caller]
fn assert_verdict(model: &str, is_bisimilar: bool) -> twinstack::Class {
    let proof = proof(model);
    assert_eq!(proof.verdict() == Verdict::Bisimilar, is_bisimilar, "{model}");
    assert!(proof.class().fully_probabilistic, "{model}");
    proof.class()
}

#[test]
fn the_counter_model_is_bisimilar_exactly_if_the_automaton_is_empty() {
    for_seeds(60, |seed| {
        let (model, automaton) = from_seed("afa", seed.0, seed.dice().between(1, 6));
        assert!(assert_verdict(&model, accepts_nothing(&automaton)).one_counter);
    });
}

#[test]
fn the_visibly_model_is_bisimilar_exactly_if_player_0_wins() {
    for_seeds(60, |seed| {
        let (model, game) = from_seed("game", seed.0, seed.dice().between(1, 4));
        assert!(assert_verdict(&model, player_0_wins(&game)).visibly);
    });
}

#[test]
fn games_need_not_be_in_normal_form_and_names_need_not_be_tidy() {
    for_seeds(60, |seed| {
        let dice = &mut seed.dice();
        let (states, symbols) = (["z", "z'", "z_X1"], ["X", "Bottom"]);
        let mut game = "player0 z z_X1\nplayer1 z'\ninit z X Bottom".to_owned();
        for (state, top) in states.iter().flat_map(|state| symbols.map(|top| (state, top))) {
            for _ in 0..dice.below(4) {
                game += &format!("\n{state} {top} -> {}", dice.pick(&states));
                (0..dice.below(5)).for_each(|_| game += &format!(" {}", dice.pick(&symbols)));
            }
        }
        assert!(assert_verdict(&from_file("game", &game), player_0_wins(&game)).visibly);
    });
}

#[test]
fn seeds_repeat_and_give_both_answers() {
    assert_eq!(from_seed("game", 1, 5), from_seed("game", 1, 5));
    type Solver = fn(&str) -> bool;
    let solvers: [(&str, Solver); 2] = [("afa", accepts_nothing), ("game", player_0_wins)];
    for (construction, solve) in solvers {
        let bisimilar = (0..40).filter(|&seed| solve(&from_seed(construction, seed, 6).1)).count();
        assert!((8..=32).contains(&bisimilar), "{construction}: {bisimilar} of 40");
    }
}

#[test]
fn the_papers_automaton_accepts_a_word() {
    let automaton = "init q0\naccept q2\nq0 = q1 & q2\nq1 = q1 | q2\nq2 = q1 | q1";
    let model = from_file("afa", automaton);
    assert_verdict(&model, accepts_nothing(automaton));
    let rules = model.rsplit_once("check").unwrap().0;
    assert_verdict(&format!("{rules}check q0 I Z ~ q0' I Z"), true);
    assert_verdict(&format!("{rules}check q1 I Z ~ q1' I Z"), false);
}

#[test]
fn a_faulty_instance_gets_its_line_and_cause() {
    let desk = Desk::default();
    for (construction, instance, complaint) in [
        ("afa", "init q\nq = q & r", "in.txt:2: r has no transition"),
        ("afa", "init q\nq = q\nq = q", "in.txt:3: a second transition"),
        ("afa", "init q q\nq = q", "in.txt:1: `init` stands once"),
        ("afa", "q = q + q", "in.txt:1: expected"),
        ("afa", "", "no `init` line"),
        ("game", "player0 p\ninit p X\np X -> q", "in.txt:3: q has no owner"),
        ("game", "player0 p\nplayer1 p", "in.txt:2: p belongs to both"),
        ("game", "player0 p\np -> p", "in.txt:2: expected `p X ->"),
    ] {
        desk.write("in.txt", instance);
        desk.twinstack(&["generate", construction, "in.txt"]).expect(2, complaint);
    }
    desk.twinstack(&["generate", "game", "in.txt", "-o", "in.txt"]).expect(2, "this is an input");
}
