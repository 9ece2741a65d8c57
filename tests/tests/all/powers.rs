//! Questions whose powers are far too long to write out.

use twinstack::Verdict;
use twinstack_certs::format_of;
use twinstack_tests::binaries::Desk;
use twinstack_tests::{attempt, problem, proof};

const HUGE: u64 = 1_000_000_000_000_000_000;
/// `D` is `X X`, and `T` is `X X X`.
const GRAMMAR: &str = "kind bpa\nX -a-> eps\nX -b-> 1/2 X X + 1/2 Y\nY -c-> eps
    D -a-> X\nD -b-> 1/2 X X X + 1/2 Y X\nT -a-> X X\nT -b-> 1/2 X X X X + 1/2 Y X X\n";
/// The same in two states, which each pop swaps.
const AUTOMATON: &str = "p X -a-> q\nq X -b-> p\np X -c-> 1/2 p Y X + 1/2 q\np Y -c-> q
    p D -a-> q X\nq D -b-> p X\np D -c-> 1/2 p Y X X + 1/2 q X\n";

fn verdict(rules: &str, question: &str) -> Verdict {
    let proof = attempt(&problem(&format!("{rules}check {question}")), None, 20_000_000);
    let proof = proof.unwrap_or_else(|| panic!("unknown: {question}"));
    assert!(proof.bytes().len() < 1 << 20, "{question}");
    proof.verdict()
}

#[test]
fn a_grammar_takes_any_power_for_either_verdict() {
    assert_eq!(verdict(GRAMMAR, &format!("D^{} ~ T^{}", 3 * HUGE, 2 * HUGE)), Verdict::Bisimilar);
    assert_eq!(verdict(GRAMMAR, &format!("X^{} ~ X D^{HUGE}", 2 * HUGE + 1)), Verdict::Bisimilar);
    assert_eq!(verdict(GRAMMAR, &format!("X^{} ~ D^{HUGE}", 2 * HUGE + 1)), Verdict::NotBisimilar);
}

#[test]
fn so_does_a_pushdown_automaton() {
    let question = |extra| format!("p X^{} ~ p X D^1000000000 X", 2_000_000_000u64 + extra);
    assert_eq!(verdict(AUTOMATON, &question(2)), Verdict::Bisimilar);
    assert_eq!(verdict(AUTOMATON, &question(3)), Verdict::NotBisimilar);
}

#[test]
fn silent_pops_pass_through_a_power() {
    let rules =
        "silent tau\nrun F -a-> 1/2 run F F + 1/2 even\neven F -tau-> odd\nodd F -tau-> even
        even Z -even-> even Z\nodd Z -odd-> odd Z\n";
    let question = |extra| format!("run F^{} Z ~ run F^3 Z", HUGE + extra);
    assert_eq!(verdict(rules, &question(1)), Verdict::Bisimilar);
    assert_eq!(verdict(rules, &question(2)), Verdict::NotBisimilar);
}

#[test]
fn a_short_question_or_a_near_difference_stays_in_format_1() {
    for question in ["X^200 ~ D^100".to_owned(), format!("X^{HUGE} ~ D Y D^{HUGE}")] {
        assert_eq!(format_of(proof(&format!("{GRAMMAR}check {question}")).bytes()), Ok(1));
    }
}

#[test]
fn the_commands_explain_an_abbreviated_certificate() {
    let desk = Desk::default();
    desk.write("m.ppda", format!("{GRAMMAR}check X^20001 ~ D^10000"));
    desk.twinstack(&["prove", "m.ppda", "-o", "m.cert"]).expect(1, "not-bisimilar");
    desk.check(&["m.ppda", "m.cert"]).expect(0, "not-bisimilar");
    desk.twinstack(&["show", "m.ppda", "m.cert"]).expect(0, "X^16384");
    assert_eq!(desk.twinstack(&["report", "m.ppda", "m.cert", "-o", "m.html"]).status, 0);
}
