//! `twinstack prove`, `twinstack batch` and `twinstack-check`, as users run them.

use std::process::Stdio;
use twinstack_certs::Certificate;
use twinstack_certs::evidence::Evidence;
use twinstack_tests::binaries::{Desk, Ran, root};

const RULES: &str =
    "kind bpa\nX -a-> 1/2 X X + 1/2 eps\nY -a-> 1/2 Y X + 1/2 eps\nW -a-> 1/3 W W + 2/3 eps\n";

/// A desk with `yes.ppda`, `no.ppda`, `rules.ppda`, and the certificate `yes.cert`.
fn desk() -> Desk {
    let desk = Desk::default();
    desk.write("yes.ppda", format!("{RULES}check X X ~ Y X"));
    desk.write("no.ppda", format!("{RULES}check X ~ W")).write("rules.ppda", RULES);
    desk.twinstack(&["prove", "yes.ppda", "-o", "yes.cert"]).expect(0, "written to yes.cert");
    desk
}

#[test]
fn both_verdicts_are_proved_and_verified() {
    let desk = desk();
    for (model, verdict, status) in [("yes.ppda", "bisimilar", 0), ("no.ppda", "not-bisimilar", 1)]
    {
        let proved = desk.twinstack(&["prove", model, "-o", "out.cert"]);
        proved.expect(status, "class: normed pBPA; fully probabilistic");
        assert_eq!((proved.out.lines().next(), proved.err.as_str()), (Some(verdict), ""));
        let checked = desk.check(&[model, "out.cert", "--expect", verdict]);
        assert!(checked.expect(0, "sha256").out.starts_with(&format!("verified {verdict}\n")));
    }
}

#[test]
fn two_files_of_different_formats_are_compared() {
    let desk = Desk::default();
    desk.write("a.aut", "des (0 1/2 1,2,2)\n(0,\"tick\",1)\n(1,tick,0)\n");
    desk.write("b.ppda", "p X -tick-> p X X\ninit p X\n");
    desk.twinstack(&["prove", "a.aut", "b.ppda", "-o", "c"]).expect(0, "<start> ~ <start>");
    desk.check(&["a.aut", "b.ppda", "c"]).expect(0, "verified bisimilar");
    desk.check(&["b.ppda", "a.aut", "c"]).expect(1, "another model");
    desk.twinstack(&["prove", "a.aut", "b.ppda", "--left", "1", "--right", "p"]).expect(1, "1 ~ p");
}

#[test]
fn a_certificate_is_rejected_for_another_model_question_or_verdict_and_when_damaged() {
    let desk = desk();
    desk.write(
        "other.ppda",
        format!("{}check X X ~ Y X", RULES.replace("1/3 W W + 2/3", "2/3 W W + 1/3")),
    );
    desk.check(&["other.ppda", "yes.cert"])
        .expect(1, "rejected at the header: the certificate is for another model");
    desk.check(&["no.ppda", "yes.cert"]).expect(1, "another question");
    desk.check(&["yes.ppda", "yes.cert", "--left", "Y X", "--right", "X X"])
        .expect(1, "another question");
    desk.check(&["yes.ppda", "yes.cert", "--actions"]).expect(1, "other --actions");
    desk.check(&["yes.ppda", "yes.cert", "--expect", "not-bisimilar"])
        .expect(1, "proves bisimilar");
    desk.write("cut.cert", &desk.read("yes.cert")[..60]);
    desk.check(&["yes.ppda", "cut.cert"]).expect(1, "damaged");
    assert_eq!(
        desk.check(&["rules.ppda", "cut.cert", "--json"]).expect(1, "").json()["status"],
        "rejected"
    );
}

#[test]
fn the_certificates_own_question_counts_only_if_nothing_asks_another() {
    let desk = desk();
    desk.check(&["rules.ppda", "yes.cert"]).expect(0, "question: X^2 ~ Y X");
    desk.check(&["no.ppda", "yes.cert", "--left", "X^2", "--right", "Y eps X"])
        .expect(0, "verified");
    desk.write("m.aut", "des (0,0,1)");
    desk.check(&["m.aut", "yes.cert"]).expect(1, "the question does not fit this model");
}

#[test]
fn the_checker_exits_with_0_only_after_verifying() {
    let desk = desk();
    desk.write("bad.ppda", "X -a-> 1/2 X");
    let calls: [&[&str]; 8] = [
        &[],
        &["--help"],
        &["--version"],
        &["yes.ppda"],
        &["yes.ppda", "missing.cert"],
        &["bad.ppda", "yes.cert"],
        &["yes.ppda", "yes.cert", "--expect", "true"],
        &["yes.ppda", "yes.cert", "--left", "X ~", "--right", "X"],
    ];
    for call in calls {
        assert_eq!(desk.check(call).status, 2, "{call:?}");
    }
    assert_eq!(desk.check(&["bad.ppda", "yes.cert", "--json"]).json()["status"], "error");
}

#[test]
fn the_checker_refuses_a_limit_without_judging() {
    let desk = desk();
    let mut certificate = Certificate::from_bytes(&desk.read("yes.cert")).unwrap();
    let Evidence::Base(base) = &mut certificate.evidence else { panic!("a grammar has a base") };
    base.table.depth = u32::MAX;
    desk.write("deep.cert", certificate.to_bytes().unwrap());
    desk.check(&["yes.ppda", "deep.cert"]).expect(2, "limit passed");
    // A sparse file, which takes no room on the disk.
    std::fs::File::create(desk.path("huge.ppda")).unwrap().set_len(1 << 31).unwrap();
    desk.check(&["huge.ppda", "yes.cert"]).expect(2, "a file may have 1073741824 bytes");
}

#[test]
fn the_verdict_says_which_flags_were_used() {
    let desk = desk();
    desk.twinstack(&["prove", "yes.ppda", "--actions", "-o", "c"]).expect(0, "options: --actions");
    desk.check(&["yes.ppda", "c", "--actions"]).expect(0, "options: --actions");
    assert!(!desk.check(&["yes.ppda", "yes.cert"]).expect(0, "verified").out.contains("options"));
}

#[test]
fn json_carries_the_same_facts() {
    let desk = desk();
    let proved = desk.twinstack(&["prove", "yes.ppda", "--json", "-o", "again.cert"]).json();
    assert_eq!(desk.read("again.cert"), desk.read("yes.cert"));
    assert_eq!(proved["certificate"]["bytes"], desk.read("yes.cert").len());
    let checked = desk.check(&["yes.ppda", "yes.cert", "--json"]).json();
    for key in ["verdict", "question", "model_sha256"] {
        assert!(proved[key].is_string() && proved[key] == checked[key], "{key}");
    }
    assert!(desk.twinstack(&["prove", "none.ppda", "--json"]).json()["error"].is_string());
}

#[test]
fn an_error_shows_the_line_and_marks_the_place() {
    let desk = Desk::default();
    desk.write("m.ppda", "kind bpa\nX -a-> 1/2 X + 1/3 eps\n");
    let expected = "error: m.ppda:2:8: the probabilities sum to 5/6; they must sum to exactly 1\n  | X -a-> 1/2 X + 1/3 eps\n  |        ^\n";
    assert_eq!(desk.twinstack(&["prove", "m.ppda"]).expect(2, "").err, expected);
}

#[test]
fn a_call_that_asks_nothing_is_an_error() {
    let desk = desk();
    desk.twinstack(&["prove", "rules.ppda"]).expect(2, "no question; add a `check` line");
    desk.twinstack(&["prove", "yes.ppda", "no.ppda"]).expect(2, "an `init` line");
    desk.twinstack(&["prove", "yes.ppda", "--left", "X"]).expect(2, "--right");
    desk.twinstack(&["prove", "yes.ppda", "--timeout", "soon"]).expect(2, "a number of seconds");
}

#[test]
fn a_slip_in_the_question_draws_a_warning() {
    let desk = desk();
    let ran = desk.twinstack(&["prove", "rules.ppda", "--left", "x", "--right", "Yy X"]);
    ran.expect(0, "symbol x, so that side of the question is dead; did you mean X?")
        .expect(0, "did you mean Y?");
    assert_eq!(desk.twinstack(&["prove", "rules.ppda", "--left", "X Z", "--right", "Y"]).err, "");
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = desk();
    let before = desk.read("yes.ppda");
    std::fs::hard_link(desk.path("yes.ppda"), desk.path("alias")).unwrap();
    for output in ["yes.ppda", "./yes.ppda", "alias"] {
        desk.twinstack(&["prove", "yes.ppda", "-o", output]).expect(2, "will not be overwritten");
    }
    desk.twinstack(&["prove", "yes.ppda", "-o", "nowhere/c"]).expect(2, "folder does not exist");
    assert_eq!(desk.read("yes.ppda"), before);
}

#[test]
fn a_limit_gives_unknown_and_no_certificate() {
    let desk = desk();
    // The search alone can never show bisimilarity.
    let search = ["prove", "yes.ppda", "--engine", "search", "-o", "none.cert"];
    for (flag, value, resource) in [("--timeout", "0.3", "time"), ("--memory", "5", "memory")] {
        let ran = desk.twinstack(&[&search[..], &[flag, value]].concat());
        ran.expect(3, &format!("out of {resource}")).expect(3, "agree to depth");
        assert!(ran.out.starts_with("unknown\n") && !desk.path("none.cert").exists());
    }
}

#[test]
fn an_engine_that_writes_powers_out_refuses_one_past_the_limit() {
    let desk = Desk::default();
    let rules = "p X -r-> q\nq X -r-> p\np X -c-> q Y X\nq X -c-> p Y X\np Y -r-> p\nq Y -r-> q\n";
    desk.write("m.ppda", format!("{rules}check p X^99999999999 ~ q X^99999999999"));
    let ran = desk.twinstack(&["prove", "m.ppda", "--engine", "visibly"]);
    ran.expect(2, "powers are expanded to 2097152 symbols");
    desk.twinstack(&["prove", "m.ppda"]).expect(0, "bisimilar");
}

#[test]
fn a_closed_pipe_changes_no_exit_status() {
    let desk = desk();
    let calls: [(&str, &[&str], i32); 4] = [
        ("twinstack", &["prove", "no.ppda"], 1),
        ("twinstack", &["prove", "none.ppda"], 2),
        ("twinstack", &["batch", "yes.ppda"], 0),
        ("twinstack-check", &["yes.ppda", "yes.cert"], 0),
    ];
    for (name, arguments, status) in calls {
        let closed = || Stdio::from(std::io::pipe().unwrap().1);
        let mut command = desk.command(name, arguments);
        assert_eq!(
            command.stdout(closed()).stderr(closed()).status().unwrap().code(),
            Some(status)
        );
    }
}

#[test]
fn names_cannot_control_the_terminal() {
    let desk = Desk::default();
    desk.write("m.ppda", "kind lts\n\"s\u{1b}[2K\" -a-> t\ncheck \"s\u{1b}[2K\" ~ t");
    for ran in [desk.twinstack(&["prove", "m.ppda", "-o", "c"]), desk.check(&["m.ppda", "c"])] {
        assert!(ran.out.contains("\\u{1b}") && !ran.out.contains('\u{1b}'), "{ran:?}");
    }
}

#[test]
fn batch_compares_with_the_expected_verdicts() {
    let desk = desk();
    desk.write("expected.tsv", "no.ppda\tnot-bisimilar\r\nyes.ppda\topen\r\n");
    let ran = desk.twinstack(&["batch", ".", "--jobs", "2"]);
    ran.expect(0, "2 questions: 1 bisimilar, 1 not bisimilar");
    assert!(ran.out.starts_with("not-bisimilar\t"), "{ran:?}");
    desk.twinstack(&["batch", ".", "--shard", "2/2"]).expect(0, "1 questions: 1 bisimilar");
    desk.write("expected.tsv", "no.ppda\tbisimilar\n");
    desk.twinstack(&["batch", "."]).expect(1, "CONTRADICTS");
    desk.write("expected.tsv", "no.ppda\tmaybe\n");
    desk.twinstack(&["batch", "."]).expect(2, "expected.tsv:1: expected a tab");
}

#[test]
fn batch_goes_on_after_an_error() {
    let ran: Ran = desk().twinstack(&["batch", ".", "--json"]);
    let rows: Vec<serde_json::Value> =
        ran.out.lines().map(|row| serde_json::from_str(row).unwrap()).collect();
    assert_eq!(ran.status, 2);
    assert_eq!(
        (&rows[0]["verdict"], &rows[2]["verdict"]),
        (&"not-bisimilar".into(), &"bisimilar".into())
    );
    assert_eq!(rows[3]["summary"]["errors"], 1);
}

#[test]
fn every_example_has_its_expected_verdict() {
    let examples = root().join("examples");
    desk().twinstack(&["batch", examples.to_str().unwrap()]).expect(0, "0 contradictions");
}
