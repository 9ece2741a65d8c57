//! The prover's warnings about slips, and about verdicts that may hang on how a file was read.

use twinstack::{Input, Options, answer};
use twinstack_tests::binaries::{Desk, root};

const TYPO: &str = "kind lts
spec -send-> 0.9 acked + 0.1 retyr
retry -send-> 0.9 acked + 0.1 fail
impl -send-> 0.9 acked + 0.1 retyr2
retry2 -send-> 0.5 acked + 0.5 fail
acked -ok-> spec
fail -giveup-> spec
check spec ~ impl";
const SPEC: &str = "idle Main -request-> send Main\nsend Main -ack-> idle Main\ninit idle Main";
const IMPL: &str = "ready Loop -request-> tx Loop\ntx Loop -ack-> ready Loop\ninit ready Loop";

fn doubts_of(input: Input) -> Vec<String> {
    let answer = answer(&input, &Options::default()).unwrap();
    assert!(answer.verdict().is_some());
    answer.doubts().iter().map(ToString::to_string).collect()
}

fn doubts(text: &str) -> Vec<String> {
    doubts_of(Input::default().with_text("m.ppda", text))
}

fn two(extension: &str, left: &str, right: &str) -> Input {
    let name = |stem| format!("{stem}.{extension}");
    Input::default().with_text(&name("a"), left).with_text(&name("b"), right)
}

#[track_caller]
fn assert_begin(doubts: Vec<String>, beginnings: &[&str]) {
    let all_fit = doubts.iter().zip(beginnings).all(|(doubt, start)| doubt.starts_with(start));
    assert!(doubts.len() == beginnings.len() && all_fit, "{doubts:#?}");
}

#[test]
fn a_mistyped_outcome_is_named_at_its_line() {
    let expected = [
        "m.ppda:2: retyr has no rule; did you mean retry?",
        "m.ppda:4: retyr2 has no rule; did you mean retry2?",
    ];
    assert_begin(doubts(TYPO), &expected);
    let below = "p Call -a-> p Work Retrun\np Work -b-> p\np Return -c-> p\ncheck p Call ~ p Work";
    assert_begin(doubts(below), &["m.ppda:1: Retrun has no rule; did you mean Return?"]);
    let case = "kind bpa\nX -a-> Y\nY -a-> x\ncheck X ~ Y";
    assert_begin(doubts(case), &["m.ppda:3: x has no rule; did you mean X?"]);
}

#[test]
fn a_mistyped_head_is_named_at_its_line() {
    let text = "kind lts\ns -a-> retry\nretry -b-> s\nretyr -c-> s\ncheck s ~ retry";
    assert_begin(
        doubts(text),
        &["m.ppda:4: nothing leads to the state retyr; did you mean retry?"],
    );
}

#[test]
fn glued_names_and_epsilon_are_noticed() {
    let glued = "p X -a-> 1/2 p XX + 1/2 p\nq X -a-> 1/2 q XXX + 1/2 q\ncheck p X ~ q X";
    let expected = [
        "m.ppda:1: XX has no rule; did you mean X X?",
        "m.ppda:2: XXX has no rule; did you mean X X X?",
    ];
    assert_begin(doubts(glued), &expected);
    let with = |outcome| doubts(&format!("p X -a-> {outcome}\nq X -a-> q\ncheck p X ~ q X Z"));
    assert_begin(with("qXZ"), &["m.ppda:1: qXZ has no rule; did you mean q X Z?"]);
    assert_begin(with("X X"), &["m.ppda:1: X has no rule; did you mean a state before"]);
    for word in ["p epsilon", "p Eps", "p espilon", "p λ"] {
        assert!(with(word).concat().contains("did you mean eps, the empty word?"), "{word}");
    }
}

#[test]
fn dead_heads_that_look_meant_draw_no_doubt() {
    let texts = [
        "kind lts\nstep -a-> stop\ns11 -a-> s12\ncheck step ~ s11",
        "p X -a-> q X\nq Y -a-> p\ncheck p X Z ~ q Y Z",
        "kind bpa\nWait -a-> Wait'\nWaitA -a-> WaitB\ncheck Wait ~ WaitA",
        "p1 X1 -a-> p1X2\np1X1 X2 -a-> p1\ncheck p1 X1 ~ p1X1 X2",
        // Out of reach, and never uncovered.
        "kind bpa\nLoop -a-> Loop Lopo\nOther -a-> Loopp\ncheck Loop ~ Loop Loop",
        "kind bpa\nX -a-> eps\ncheck X ~ eps",
    ];
    for text in texts {
        assert_begin(doubts(text), &[]);
    }
}

#[test]
fn a_comment_says_that_a_name_is_dead_on_purpose() {
    let with = |comment| doubts(&format!("{TYPO}\n{comment}"));
    assert!(with("")[0].ends_with("add the line `# twinstack dead: retyr`.)"));
    assert_begin(with("# twinstack dead: retyr"), &["m.ppda:4: retyr2"]);
    assert_begin(with("#twinstack dead: retyr, \"retyr2\""), &[]);
    assert_begin(with("# twinstack dead: *"), &[]);
}

#[test]
fn an_unknown_name_in_the_question_gets_a_suggestion_only_if_one_is_near() {
    let ask = |left| doubts_of(two("ppda", SPEC, IMPL).with_question(left, "ready Loop")).concat();
    assert!(ask("idel Main").ends_with("that side of the question is dead; did you mean idle?"));
    assert!(ask("banana Main").ends_with("state banana, so that side of the question is dead"));
    assert!(ask("idle Main Mian Main").ends_with("the symbol Mian; did you mean Main?"));
    assert!(ask("idle MainMain").ends_with("did you mean Main Main?"));
    assert!(ask("idle Main Mian").contains("the symbol Mian; did you mean Main?"));
    assert_eq!(ask("idle Main Bottom"), "");
    let in_file = doubts("kind bpa\nX -a-> eps\ncheck X ~ Y");
    assert_eq!(
        in_file,
        ["m.ppda:3: no rule mentions the symbol Y, so that side of the question is dead"]
    );
}

#[test]
fn a_side_with_no_move_is_doubted() {
    let ask = |left, right| doubts_of(two("ppda", SPEC, IMPL).with_question(left, right));
    assert_begin(ask("idle", "ready"), &["the question: neither side has a move"]);
    assert_begin(
        ask("idle Main", "ready"),
        &["the question: the right side of the question has no"],
    );
    let text = "p X -a-> q Y\nq Y -a-> p X\ncheck p Y ~ q Y";
    assert_begin(doubts(text), &["m.ppda:3: the left side of the question has no move"]);
    assert_begin(doubts(&format!("{text}\n# twinstack dead: Y")), &[]);
}

#[test]
fn a_silent_action_that_no_rule_has_is_doubted() {
    let text = "kind lts\nsilent step flpi \"a #\" # more\ns -flip-> t\nt -step-> s\ncheck s ~ t";
    let expected = [
        "m.ppda:2: no rule has the silent action flpi; did you mean flip?",
        "m.ppda:2: no rule has the silent action \"a #\"",
    ];
    assert_eq!(doubts(text), expected);
}

#[test]
fn tau_is_doubted_only_when_the_verdict_may_hang_on_it() {
    let one = |action| format!("des (0,1,2)\n(0,{action},1)");
    let stutter = "des (0,2,3)\n(0,\"tau\",1)\n(1,a,2)";
    let differ = ["a.aut:2: i and tau are different actions"];
    assert_begin(doubts_of(two("aut", &one("i"), &one("tau"))), &differ);
    assert_begin(doubts_of(two("aut", &one("a"), stutter)), &["b.aut:2: tau is not silent"]);
    assert_begin(doubts_of(two("aut", &one("b"), stutter)), &[]);
    assert_begin(doubts_of(two("aut", stutter, stutter)), &[]);

    let text = "X -tau-> Y\nY -a-> eps\ncheck X ~ Y";
    assert!(doubts(&format!("kind bpa\n{text}")).concat().ends_with("the line `silent tau`"));
    assert_begin(doubts(&format!("kind bpa\nsilent tau\n{text}")), &[]);
    assert_begin(doubts(&format!("kind bpa\n{}", text.replace("tau", "i"))), &[]);
}

#[test]
fn a_rounded_decimal_is_doubted_only_when_the_verdict_hangs_on_it() {
    let chain = |stay: &str, leave: &str| {
        format!(
            "@type: DTMC\n@nr_states\n2\n@model\nstate 0 init\n action 0\n  0 : {stay}\n  \
             1 : {leave}\nstate 1 done\n action 0\n  1 : 1"
        )
    };
    let rounded = chain("0.3333333333", "0.6666666667");
    let mut input = two("drn", &rounded, &chain("1/3", "2/3"));
    let found = doubts_of(input.clone());
    assert!(found.concat().ends_with("pass --rationalise"), "{found:?}");
    assert_begin(found, &["a.drn:6: 0.3333333333 is read exactly, not as 1/3"]);
    input.reading.options.rationalise = true;
    assert_begin(doubts_of(input), &[]);
    assert_begin(doubts_of(two("drn", &rounded, &chain("1/4", "3/4"))), &[]);
    assert_begin(doubts_of(two("drn", &rounded, &rounded)), &[]);

    let grammar =
        "kind bpa\nX -a-> 0.333 X X + 0.667 eps\nY -a-> 1/3 Y Y + 2/3 eps\ncheck X^9 ~ Y^9";
    assert!(doubts(grammar).concat().ends_with("if it is rounded, write the fraction"));
    assert_begin(doubts(&grammar.replace("0.333", "333/1000").replace("0.667", "667/1000")), &[]);
}

#[test]
fn every_command_warns_and_strict_makes_that_an_error() {
    let desk = Desk::default();
    desk.write("m.ppda", format!("{TYPO}\ninit spec"));
    let proved = desk.twinstack(&["prove", "m.ppda", "-o", "m.cert", "--json"]);
    assert!(proved.json()["warnings"][0].as_str().unwrap().starts_with("m.ppda:2: retyr has"));
    desk.write("m.json", desk.twinstack(&["show", "m.ppda", "m.cert", "--json"]).out);
    let commands: [&[&str]; 7] = [
        &["prove", "m.ppda", "-o", "out.cert"],
        &["batch", "m.ppda"],
        &["show", "m.ppda", "m.cert"],
        &["report", "m.ppda", "m.cert", "-o", "out.html"],
        &["seal", "m.ppda", "m.json", "-o", "out.cert"],
        &["minimise", "m.ppda", "-o", "out.ppda"],
        &["reduce", "m.ppda", "-o", "out.ppda"],
    ];
    for command in commands {
        desk.twinstack(&[command, &["--strict"]].concat()).expect(2, "m.ppda:2: retyr has no rule");
    }
    desk.twinstack(&["play", "m.ppda", "m.cert", "--strict"]).expect(2, "error: m.ppda:2: retyr");
    assert!(["out.cert", "out.html", "out.ppda"].iter().all(|name| !desk.path(name).exists()));
    for command in commands {
        desk.twinstack(command).expect(0, "warning: m.ppda:2: retyr has no rule");
    }
}

#[test]
fn strict_withholds_a_verdict_that_is_doubted_after_the_search() {
    let desk = Desk::default();
    desk.write("m.ppda", "kind lts\ns -tau-> t\nt -a-> t\ncheck s ~ t");
    let ran = desk.twinstack(&["prove", "m.ppda", "-o", "m.cert", "--strict", "--json"]);
    assert_eq!(
        ran.expect(2, "error: m.ppda:2: tau").json()["warnings"].as_array().unwrap().len(),
        1
    );
    assert!(!desk.path("m.cert").exists());
}

#[test]
fn a_mistyped_start_is_doubted_where_no_question_is_asked() {
    let desk = Desk::default();
    desk.write("m.ppda", "kind lts\nidle -a-> idle\ninit idel");
    let ran = desk.twinstack(&["minimise", "m.ppda", "-o", "q.aut"]);
    ran.expect(0, "warning: m.ppda:3: no rule mentions the state idel").expect(0, "mean idle?");
}

#[test]
fn the_examples_draw_no_doubt() {
    let examples = root().join("examples");
    Desk::default()
        .twinstack(&["batch", examples.to_str().unwrap(), "--strict"])
        .expect(0, " 0 errors");
}

#[test]
fn a_difference_that_hangs_on_a_rounded_reward_is_doubted() {
    let chain = |reward: &str| {
        format!(
            "@type: DTMC\n@reward_models\ncost\n@nr_states\n1\n@model\n\
             state 0 [{reward}] init\naction 0\n0 : 1\n"
        )
    };
    let desk = Desk::default();
    desk.write("third.drn", chain("1/3")).write("rounded.drn", chain("0.333333333333"));
    desk.write("quarter.drn", chain("1/4"));
    desk.twinstack(&["prove", "third.drn", "rounded.drn"]).expect(1, "with --rationalise");
    desk.twinstack(&["prove", "quarter.drn", "rounded.drn", "--strict"]).expect(1, "cause");
}

#[test]
fn tau_is_not_doubted_where_only_a_probability_was_changed() {
    let system = |chance: &str| format!("des (0,3,3)\n(0,tau,1 {chance} 2)\n(1,a,0)\n(2,b,0)\n");
    let desk = Desk::default();
    desk.write("a.aut", system("1/2")).write("b.aut", system("1/3"));
    desk.twinstack(&["prove", "a.aut", "b.aut", "--strict"]).expect(1, "a.aut:2");
}

#[test]
fn a_reward_file_that_is_not_read_is_doubted() {
    for stray in ["m2.srew", "m.cost.trew", "m_cost.srew"] {
        let desk = Desk::default();
        desk.write("m.tra", "1 1\n0 0 1\n").write("m.lab", "0=\"init\" 1=\"on\"\n0: 0 1\n");
        desk.write("m.srew", "1 1\n0 1\n");
        desk.twinstack(&["prove", "m.tra", "m.tra", "--strict"]).expect(0, "bisimilar");
        let warning = format!("{stray}: these rewards are not read");
        desk.write(stray, "1 1\n0 500\n");
        desk.twinstack(&["prove", "m.tra", "m.tra"]).expect(0, &warning);
        desk.twinstack(&["minimise", "m.tra", "-o", "q.drn"]).expect(0, &warning);
        desk.write(&format!("{}.tra", stray.rsplit_once('.').unwrap().0), "1 1\n0 0 1\n");
        desk.twinstack(&["prove", "m.tra", "m.tra", "--strict"]).expect(0, "bisimilar");
    }
}

#[test]
fn storms_two_names_for_an_unnamed_reward_model_are_doubted() {
    let chain = |name: &str| {
        format!(
            "@type: DTMC\n@reward_models\n{name} \n@nr_states\n1\n@model\n\
             state 0 [3] init\naction 0\n0 : 1\n"
        )
    };
    let desk = Desk::default();
    desk.write("unnamed.drn", chain("")).write("named.drn", chain("default"));
    desk.twinstack(&["minimise", "named.drn", "-o", "m.umb"]).expect(0, "1 class");
    desk.twinstack(&["prove", "unnamed.drn", "m.umb"]).expect(1, "m.umb: Storm calls an unnamed");
}

#[test]
fn sides_that_only_move_silently_are_doubted() {
    let model = |end: &str| {
        format!("kind lts\nsilent t\ns -t-> 1/2 s + 1/2 {end}\nu -t-> u\nv -a-> v\ncheck s ~ u")
    };
    assert_begin(doubts(&model("u")), &["m.ppda:6: neither side ever comes to a visible action"]);
    assert_begin(doubts(&model("v")), &[]);
}
