//! What `twinstack prove` says about a difference.

use num_rational::BigRational;
use twinstack::{Bound, Difference, Input, Options, Side};
use twinstack_tests::binaries::Desk;
use twinstack_tests::mutants::{Change, Pairing, named_among};
use twinstack_tests::naive::{self, Plain};
use twinstack_tests::problem;
use twinstack_tests::property::for_seeds;
use twinstack_tests::random::{Family, System};

fn explained(files: &[(&str, &str)]) -> Option<Difference> {
    let input =
        files.iter().fold(Input::default(), |input, (name, text)| input.with_text(name, text));
    let mut options = Options::default();
    options.steps = Some(2_000_000);
    let answer = twinstack::answer(&input, &options).unwrap();
    let is_apart = answer.verdict() == Some(twinstack::Verdict::NotBisimilar);
    assert_eq!(answer.difference().is_some(), is_apart, "{files:?}");
    answer.difference().cloned()
}

fn text(model: &str) -> String {
    explained(&[("m.ppda", model)]).unwrap().lines().join("\n")
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

#[test]
fn the_first_five_lines_give_the_bug() {
    let desk = Desk::default();
    desk.write("a.aut", include_str!("../../../examples/retry.aut"));
    desk.write("b.aut", include_str!("../../../examples/retry-flaky.aut"));
    let ran = desk.twinstack(&["prove", "a.aut", "b.aut"]);
    let first: Vec<&str> = ran.expect(1, "only explain it").out.lines().take(5).collect();
    assert_has(
        &first.join("\n"),
        &["1/10 on the left", "11/100 on the right", "a.aut:4: (2,", "b.aut:4: (2,"],
    );
    let json = &desk.twinstack(&["prove", "a.aut", "b.aut", "--json"]).json()["difference"];
    assert_eq!(json["cause"]["way"], serde_json::json!(["send"]));
    assert_eq!(
        (&json["sequence"]["left"], &json["sequence"]["right"]),
        (&"9/100".into(), &"89/1000".into())
    );
    assert!(
        desk.twinstack(&["prove", "a.aut", "a.aut", "--json"]).json().get("difference").is_none()
    );
}

#[test]
fn the_cause_is_where_the_difference_arises_and_not_where_the_game_ends() {
    let said = text(include_str!("../../../examples/recursion.ppda"));
    assert_has(&said, &["m.ppda:16: found First'"]);
    assert!(!said.contains("Main -"), "{said}");
    let towers = text(&twinstack_tests::families::towers(40, true));
    assert_has(&towers, &["with probability", "the search stopped there"]);
}

#[test]
fn a_cause_within_a_silent_run_is_found() {
    let side = |name: &str, chance: &str| {
        format!(
            "{name} -go-> {name}1\n{name}1 -flip-> 1/2 {name}2 + 1/2 h\n{name}2 -flip-> 1/2 {name}3 + 1/2 t\n\
             {name}3 -flip-> {chance}\n"
        )
    };
    let sides = side("a", "1/2 h + 1/2 t") + &side("b", "1/3 h + 2/3 t");
    let said =
        text(&format!("kind lts\nsilent flip\n{sides}h -heads-> h\nt -tails-> t\ncheck a ~ b"));
    assert_has(&said, &["m.ppda:6: a3", "m.ppda:10: b3", "5/8 on the left and 7/12 on the right"]);
}

#[test]
fn sides_that_only_choose_at_other_times_have_no_sequence() {
    let model = "kind lts\ns -a-> 1/2 x + 1/2 y\nx -b-> h\ny -b-> t\nu -a-> v\nv -b-> 1/2 h + 1/2 t
        h -heads-> h\nt -tails-> t\ncheck s ~ u";
    assert_has(
        &text(model),
        &["no sequence has two different probabilities; the sides differ in when they choose"],
    );
}

/// The greatest or the least chance of a word, by the definition.
fn chance(model: &twinstack::Model, from: &Plain, word: &[String], bound: Bound) -> BigRational {
    let Some((first, rest)) = word.split_first() else {
        return BigRational::from_integer(1.into());
    };
    let action = model.actions().find(Side::Left, first);
    let moves = naive::moves(model, from).into_iter().filter(|each| Some(each.0) == action);
    let chances =
        moves.map(|each| each.1.iter().map(|(to, p)| p * chance(model, to, rest, bound)).sum());
    let chances: Vec<BigRational> = chances.collect();
    assert!(bound != Bound::Exactly || chances.len() < 2);
    let extreme = if bound == Bound::AtLeast { chances.iter().min() } else { chances.iter().max() };
    extreme.cloned().unwrap_or_default()
}

#[test]
fn the_probabilities_of_a_sequence_are_those_of_the_definition() {
    for_seeds(150, |seed| {
        let dice = &mut seed.dice();
        let family = *dice.pick(&Family::ALL);
        let text = System::any(dice, family).to_string();
        let Some(difference) = explained(&[("m.ppda", &text)]) else { return };
        assert!(!difference.cause.unwrap().quotes.is_empty(), "{text}");
        let Some(sequence) = difference.sequence.filter(|found| found.actions.len() <= 5) else {
            return;
        };
        let problem = problem(&text);
        let chances = [Side::Left, Side::Right].map(|side| {
            chance(
                problem.model(),
                &naive::plain(problem.side(side), 99),
                &sequence.actions,
                sequence.bound,
            )
        });
        assert!(chances == sequence.probabilities && chances[0] != chances[1], "{text}");
    });
}

#[test]
fn the_changed_rule_is_named_nine_times_in_ten() {
    let cells =
        Family::ALL.into_iter().flat_map(|family| Pairing::ALL.map(|pairing| (family, pairing)));
    let named = cells.flat_map(|(family, pairing)| {
        Change::ALL.map(|change| named_among(1, family, pairing, change))
    });
    let named: Vec<usize> = named.collect();
    assert!(10 * named.iter().sum::<usize>() >= 9 * named.len(), "{named:?}");
}

fn of_program(files: &[(&str, &str)]) -> String {
    explained(files).unwrap().lines().join("\n")
}

#[test]
fn a_program_is_explained_by_its_events_its_lines_and_their_values() {
    let shuffle = include_str!("../../../examples/shuffle.py");
    let said = of_program(&[("s.py", shuffle)]);
    assert_has(&said, &["the next event is `return [", "/27 on the left and 1/6 on the right"]);
    assert_has(
        &said,
        &["s.py:6: j = random.randrange(len(items))", "items=[1, 2, 3]", "s.py:12: random.shuffle"],
    );
    let page = twinstack::answer(&Input::default().with_text("s.py", shuffle), &Options::default());
    let page = page.unwrap().report("s.cert").unwrap();
    assert_has(&page, &["shuffle([1, 2, 3])", "class=\"line values\"", "return [3, 2, 1]", "4/27"]);
}

#[test]
fn a_program_that_draws_too_early_is_shown_both_draws() {
    let program = "import random
def early():
    x = random.randrange(2)
    print('a')
    print(x)
def late():
    print('a')
    x = random.randrange(2)
    print(x)
# twinstack: early() ~ late()";
    let said = of_program(&[("p.py", program)]);
    assert_has(&said, &["p.py:3: x = random", "p.py:8: x = random", "differ in when they choose"]);
    assert!(!said.contains("`next`"), "{said}");
}

#[test]
fn the_one_line_in_which_two_programs_differ_is_named() {
    let old = "import random\nx = random.randrange(6)\ny = x + 1\nprint(y)\n";
    let said = of_program(&[("old.py", old), ("new.py", &old.replace("x + 1", "x + 2"))]);
    assert_has(&said, &["old.py:3: y = x + 1", "new.py:3: y = x + 2"]);
}

#[test]
fn a_draw_after_an_event_is_said_to_come_after_it() {
    let desk = Desk::default();
    let function = |name, draw| format!("def {name}():\n    print('a')\n    return {draw}\n");
    let functions =
        function("f", "random.randrange(2)") + &function("g", "random.randrange(3) % 2");
    desk.write("p.py", format!("import random\n{functions}# twinstack: f() ~ g()\n"));
    desk.twinstack(&["prove", "p.py"]).expect(1, "cause: after `print 'a");
}

#[test]
fn a_reward_beside_a_tra_is_quoted_from_its_own_file() {
    let desk = Desk::default();
    for (name, reward) in [("cheap", 1), ("dear", 500)] {
        desk.write(&format!("{name}.tra"), "2 2\n0 1 1\n1 1 1\n");
        desk.write(&format!("{name}.srew"), format!("2 1\n0 {reward}\n"));
    }
    let ran = desk.twinstack(&["prove", "cheap.tra", "dear.tra", "-o", "c.cert"]);
    ran.expect(1, "cheap.srew:2: 0 1").expect(1, "dear.srew:2: 0 500");
    desk.twinstack(&["report", "cheap.tra", "dear.tra", "c.cert", "-o", "c.html"])
        .expect(0, "c.html");
}

#[test]
fn a_mistyped_action_is_quoted_though_the_other_side_moves() {
    let model = "p X -a-> 1/2 q X X + 1/2 p\nq X -a-> p X X\nr X -a-> 1/2 r Y X + 1/2 r
r Y -zz-> r X X\ncheck p X ~ r X";
    assert_has(&text(model), &["m.ppda:4: r Y -zz->"]);
}

#[test]
fn a_difference_that_takes_too_long_to_show_is_named_where_the_sides_drift_apart() {
    let rules = (1..=20).map(|level| {
        let ([first, second], below) = (if level == 15 { [2, 1] } else { [1, 2] }, level - 1);
        format!("X{level} -a-> {first}/3 X{below} X{below} + {second}/3 X{level} X0\n")
    });
    let rules: String = rules.collect();
    let model = format!("kind bpa\nX0 -a-> 1/3 eps + 2/3 X0 X0\n{rules}check X20 X0 ~ X0 X20");
    assert_has(&text(&model), &["m.ppda:17: X15 -a->"]);
}

#[test]
fn a_spare_symbol_is_blamed_on_the_rule_that_pushed_it() {
    let model = "kind bpa\nS -a-> A E\nA -b-> B\nB -c-> eps\nE -e-> S
T -a-> C D D F\nC -b-> eps\nD -c-> eps\nF -e-> T\ncheck S ~ T";
    assert_has(&text(model), &["m.ppda:6: T -a->"]);
}
