//! `twinstack play`.

use crate::samples::{self, PARTITION, STRATEGY, proved};
use std::fs::File;
use std::process::{Command, Stdio};
use twinstack::{Engine, Problem, Question, Verdict};
use twinstack_certs::Side;
use twinstack_tests::binaries::{Desk, Ran};
use twinstack_tests::property::for_seeds;
use twinstack_tests::random::{Family, System};
use twinstack_tests::{attempt, naive, problem};

fn play(desk: &Desk, input: impl AsRef<[u8]>) -> Ran {
    let input = File::open(desk.write("input", input).path("input")).unwrap();
    Ran::of(desk.command("twinstack", &["play", "m.ppda", "m.cert"]).stdin(input))
}

/// Each round is a pair of real moves, and the last move really has no answer.
fn assert_legal(text: &str, transcript: &str) {
    let asked = problem(text);
    let model = asked.model();
    let mut expected: Option<[Vec<naive::Plain>; 2]> = None;
    for round in transcript.split("\nRound ").skip(1) {
        // After a split or a cut the transcript no longer spells whole stacks.
        if round.contains("No move is made") || round.contains('…') {
            return;
        }
        let field = |label| round.lines().find_map(|line| line.strip_prefix(label)).unwrap();
        let question =
            Question { left: field("  left:  ").into(), right: field("  right: ").into() };
        let pair = Problem::new(model.clone(), &question).unwrap();
        let sides = [Side::Left, Side::Right].map(|side| naive::plain(pair.side(side), 9999));
        match expected {
            Some(next) => assert!(next[0].contains(&sides[0]) && next[1].contains(&sides[1])),
            None => assert_eq!(pair.question(), asked.question()),
        }
        let (side, action) = field("Attacker plays on the ").split_once(": -").unwrap();
        let action = model.actions().find(Side::Left, action.split_once("->").unwrap().0);
        let next = sides.each_ref().map(|from| {
            let moves = naive::moves(model, from).into_iter().filter(|each| Some(each.0) == action);
            moves.flat_map(|each| each.1).map(|outcome| outcome.0).collect::<Vec<_>>()
        });
        let his = usize::from(side == "right");
        assert!(!next[his].is_empty(), "{text}\n{transcript}");
        assert_eq!(next[1 - his].is_empty(), round.contains("Attacker wins"), "{transcript}");
        expected = Some(next);
    }
}

#[test]
fn attacker_beats_any_defender_by_legal_moves() {
    for_seeds(250, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&Family::ALL);
        let text = System::any(dice, family).to_string();
        let engine = (family == Family::Counter).then_some(Engine::Counter);
        let proof = attempt(&problem(&text), engine, 1_000_000);
        let Some(proof) = proof.filter(|proof| proof.verdict() == Verdict::NotBisimilar) else {
            return;
        };
        let desk = Desk::default();
        desk.write("m.ppda", &text).write("m.cert", proof.bytes());
        let lines = ["1\n", "2\n", "3\n", "4\n", "1 2\n", "2,3\n", "1 2 3\n", "\n"];
        let input: String = (0..3000).map(|_| *dice.pick(&lines)).collect();
        assert_legal(&text, &play(&desk, input).expect(0, "Attacker wins").out);
        desk.twinstack(&["report", "m.ppda", "m.cert"]).expect(0, "Defender has no answer");
    });
}

#[test]
fn a_round_has_the_papers_three_steps() {
    let model = "kind lts\ns -a-> 1/2 u + 1/2 v\nt -a-> 1/3 u + 2/3 v\nu -b-> u\ncheck s ~ t";
    let attack = |subsets| serde_json::json!({"side": "Left", "choice": 0, "subsets": subsets});
    let heads = ["s", "t", "u"].map(|s| serde_json::json!({"state": s, "symbol": "", "exits": []}));
    let desk = samples::sealed(
        model,
        serde_json::json!({"Strategy": {
            "table": {"heads": heads, "depth": 1, "terms": [
                {"functor": {"Head": 0}, "arguments": []}, {"functor": {"Head": 1}, "arguments": []},
                {"functor": {"Head": 2}, "arguments": []}, {"functor": "Dead", "arguments": []},
            ]},
            "distances": [],
            "lemmas": [{"leaves": [], "steps": [
                {"Round": {"pair": [2, 3], "attack": attack(vec![])}},
                {"Round": {"pair": [0, 1], "attack": attack(vec![[0]])}},
            ]}],
        }}),
    );
    play(&desk, b"7\n\xff\n1\n1\n2 1 1\n")
        .expect(0, "Choose from 1 to 1")
        .expect(0, "Attacker picks {u}, of weight 1/2.")
        .expect(0, "That weighs only 1/3.")
        .expect(0, "From your set, Attacker picks v.\n\nRound 2\n  left:  u\n  right: v")
        .expect(0, "Attacker wins in round 2.");
}

#[test]
fn lemmas_are_entered_and_left() {
    let desk = samples::tower(5);
    let ran = play(&desk, "\n".repeat(100));
    ran.expect(0, "Attacker wins in round 64.");
    assert_legal(&String::from_utf8(desk.read("m.ppda")).unwrap(), &ran.out);
}

#[test]
fn a_split_is_explained_and_is_no_round() {
    play(&samples::split(), "")
        .expect(0, "by cancellation")
        .expect(0, "Round 2\n  left:  B\n  right: E D\n")
        .expect(0, "Attacker plays on the right: -e-> D");
}

#[test]
fn counters_are_played_on_their_real_values() {
    let model = samples::halves(41, 20);
    let ran = play(&proved(&model, Some("counter")), "\n".repeat(100));
    assert_legal(&model, &ran.expect(0, "Attacker wins in round 41.").out);
    let desk = proved(&samples::halves(10u128.pow(30) + 1, 10u128.pow(29)), Some("counter"));
    play(&desk, "\n\nq\n").expect(3, "Round 3\n  left:  p I^(10^30 - 1) Z");
}

#[test]
fn help_is_at_hand_and_rounds_can_be_skipped() {
    let ran = play(&samples::tower(60), "?\ns 5\ns x\ns\n");
    assert_eq!(ran.out.matches("to skip N rounds").count(), 2);
    ran.expect(0, "Skipped 5 rounds.\n\nRound 6\n").expect(0, "such as s 100");
    ran.expect(0, "Attacker wins in round 2^61.");
    let chain: String =
        (0..30).map(|n| format!("s{n} -a-> s{0}\nt{n} -a-> t{0}\n", n + 1)).collect();
    let model =
        format!("kind lts\n{chain}s30 -b-> 1/2 u + 1/2 v\nt30 -b-> 1/3 u + 2/3 v\nu -c-> u");
    let desk = proved(&format!("{model}\ncheck s0 ~ t0"), None);
    play(&desk, "s\n")
        .expect(3, "Round 31\n  left:  s30\n  right: t30\nThe difference arises here");
}

#[test]
fn an_endless_play_stops_with_its_input_or_its_reader() {
    let desk = samples::tower(60);
    for input in ["", "\n\n\n", "1\nQUIT\n1\n", "nonsense"] {
        play(&desk, input).expect(3, "The play is stopped");
    }
    let mut yes = Command::new("yes").arg("").stdout(Stdio::piped()).spawn().unwrap();
    let mut command = desk.command("twinstack", &["play", "m.ppda", "m.cert"]);
    let mut game =
        command.stdin(yes.stdout.take().unwrap()).stdout(Stdio::piped()).spawn().unwrap();
    drop(game.stdout.take());
    assert_eq!(game.wait().unwrap().code(), Some(3));
    yes.kill().unwrap();
    yes.wait().unwrap();
}

#[test]
fn only_a_verified_attacker_plays() {
    play(&proved(PARTITION, None), "").expect(2, "no Attacker");
    let desk = proved(STRATEGY, None);
    let ran = play(desk.write("m.ppda", STRATEGY.replace("1/3 u + 2/3", "1/2 u + 1/2")), "");
    assert!(ran.expect(1, "another model").out.is_empty());
}
