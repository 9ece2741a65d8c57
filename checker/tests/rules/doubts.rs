//! Who asks the question, and what is doubted (`spec/doubts.md`).

use crate::sheet::*;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::{Certificate, Problem, Question, Side, Source};
use twinstack_checker::{Asker, Fault, PoseError, doubts, pose, unknown_names};

/// `r` and `Y` stand only in an outcome, and `W` only in a head.
const RULES: &str = "p X -a-> r Y\nq X -a-> q\nq W -a-> q\n";

fn question(text: &str) -> Question {
    let (left, right) = text.split_once(" ~ ").unwrap();
    Question { left: left.into(), right: right.into() }
}

fn printed(problem: &Problem) -> Vec<String> {
    doubts(problem).iter().map(ToString::to_string).collect()
}

fn doubts_about(check: &str) -> Vec<String> {
    printed(&problem(&format!("{RULES}check {check}")))
}

/// Who asks, if a certificate has the question `own`.
fn asker(text: &str, flags: Option<&str>, own: &str) -> Result<Asker, Fault> {
    let any = certificate(&problem("check p ~ p"), Evidence::Partition(Vec::new()));
    let bytes = Certificate { question: question(own), ..any }.to_bytes().unwrap();
    match pose(model(text), flags.map(question), &bytes) {
        Ok((_, asker)) => Ok(asker),
        Err(PoseError::Rejected(rejection)) => Err(rejection.fault),
        Err(PoseError::Input(error)) => unreachable!("{error}"),
    }
}

#[test]
fn the_flags_ask_first_and_the_certificate_last() {
    let (asking, own) = (format!("{RULES}check p X ~ q X"), "q W ~ q X");
    let askers = [(&*asking, Some("p X ~ q W")), (&asking, None), (RULES, None)]
        .map(|(text, flags)| asker(text, flags, own).unwrap());
    assert_eq!(askers, [Asker::User, Asker::Files, Asker::Certificate]);
    assert_eq!(askers.map(|asker| asker.doubt().is_some()), [false, false, true]);
    let names = askers.map(|asker| asker.to_string());
    assert_eq!(names, ["--left and --right", "the files", "the certificate"]);
}

#[test]
fn a_certificate_cannot_ask_what_is_unfit_trivial_or_unknown() {
    assert_eq!(asker(RULES, None, "p X ~ 7"), Err(Fault::UnfitQuestion));
    for own in ["p X ~ p X", "p ~ r Y", "p X ~ s X", "p X ~ q Z"] {
        assert_eq!(asker(RULES, None, own), Err(Fault::EmptyQuestion), "{own}");
    }
    assert_eq!(asker(RULES, None, "p X ~ q X Z X"), Ok(Asker::Certificate));
}

#[test]
fn a_trivial_question_is_doubted() {
    let trivial = |why| [format!("m.ppda:4: {why}, so the question is trivial")];
    assert_eq!(doubts_about("p X ~ p X"), trivial("both sides are the same"));
    assert_eq!(doubts_about("p ~ r Y"), trivial("neither side has a move"));
    assert!(doubts_about("p X ~ r Y W").is_empty());
    let twice = model(RULES).join(&Source::from_text("n.ppda", RULES)).unwrap();
    assert!(printed(&Problem::new(twice, &question("p X ~ p X")).unwrap()).is_empty());
}

#[test]
fn an_unknown_name_is_doubted_unless_it_marks_the_bottom() {
    let dead = ", so that side of the question is dead";
    for (side, name, effect) in [
        ("s X", "state s", dead),
        ("q Z", "symbol Z", dead),
        ("q X Z X", "symbol Z", ""),
        ("q X Z^2", "symbol Z", ""),
    ] {
        let doubt = format!("m.ppda:4: no rule mentions the {name}{effect}");
        assert_eq!(doubts_about(&format!("p X ~ {side}")), [doubt]);
    }
    assert!(doubts_about("p X ~ q X Z").is_empty());
    let bottom = &unknown_names(&problem(&format!("{RULES}check p X ~ q X Z")))[0];
    assert_eq!((bottom.side, &*bottom.name, bottom.is_bottom), (Side::Right, "Z", true));
}

#[test]
fn a_doubt_stands_at_the_line_that_asks() {
    let asked = |text: &str, asked| printed(&Problem::new(model(text), &question(asked)).unwrap());
    let text = format!("{RULES}check p X ~ q X");
    assert!(asked(&text, "p X ~ s X")[0].starts_with("the question: no rule"));
    let second = Source::from_text("n.ppda", format!("init s X\n{RULES}"));
    let both = model(&format!("{RULES}init p X")).join(&second).unwrap();
    let problem = Problem::new(both, &question("p X ~ s X")).unwrap();
    assert!(printed(&problem)[0].starts_with("n.ppda:1: no rule"));
}

#[test]
fn a_character_that_does_not_show_is_doubted() {
    for (hidden, after) in [('\u{1b}', "b"), ('\u{1b}', "bc"), ('\u{200b}', "")] {
        let doubt = &doubts_about(&format!("p X ~ q X\n# a{hidden}{after}"))[0];
        let start = format!("m.ppda:5: the character {} does not show", hidden.escape_unicode());
        assert!(doubt.starts_with(&start), "{doubt}");
    }
    assert!(doubts_about("p X\t~ q X # é").is_empty());
    let problem = Problem::new(model(RULES), &question("p X ~ q X \"\u{200b}\"")).unwrap();
    assert!(printed(&problem)[0].ends_with("has a character that does not show"));
}
