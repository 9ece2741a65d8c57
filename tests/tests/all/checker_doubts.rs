//! What `twinstack-check` says besides its verdict: who asked, its doubts, and what differs.

use twinstack_certs::Certificate;
use twinstack_certs::evidence::{Derivation, Evidence, Functor, HeadId, Term, TermId, VariableId};
use twinstack_tests::binaries::{Desk, Ran};

const RULES: &str = "kind bpa\nX -a-> 1/2 X D + 1/2 eps\nY -a-> 1/2 Y D + 1/2 eps\nW -b-> W\n";

/// Proves the question that `flags` or the text asks, into the file `c`.
fn proved(text: &str, flags: &[&str]) -> Desk {
    let desk = Desk::default();
    desk.write("m.ppda", text);
    let ran = desk.twinstack(&[&["prove", "m.ppda", "-o", "c"], flags].concat());
    assert!(ran.status <= 1, "{ran:?}");
    desk
}

fn checked(question: &str) -> Ran {
    proved(&format!("{RULES}check {question}"), &[]).check(&["m.ppda", "c"])
}

#[test]
fn it_always_says_who_asked() {
    assert_eq!(checked("X ~ Y").expect(0, "\nasked by: the files\n").err, "");
    let flags = ["--left", "X", "--right", "Y"];
    let desk = proved(RULES, &flags);
    let asked = desk.check(&[&["m.ppda", "c", "--strict"], &flags[..]].concat());
    assert_eq!(asked.expect(0, "asked by: --left and --right").err, "");
    desk.check(&["m.ppda", "c"])
        .expect(0, "asked by: the certificate")
        .expect(0, "warning: the question: the certificate chose it");
    let json = desk.check(&["m.ppda", "c", "--json"]).json();
    assert_eq!(json["asked_by"], "the certificate");
    assert_eq!(json["warnings"].as_array().unwrap().len(), 1);
    let strict = desk.check(&["m.ppda", "c", "--strict", "--json"]);
    let json = strict.expect(2, "error: --strict").json();
    assert!(json["status"] == "error" && json["warnings"][0].is_string(), "{json}");
}

#[test]
fn a_certificate_may_not_ask_itself_an_empty_question() {
    for (left, right, why) in [
        ("X Y", "X Y", "both sides are the same"),
        ("eps", "D X", "neither side has a move"),
        ("X", "Yy X", "no rule mentions the symbol Yy"),
    ] {
        let flags = ["--left", left, "--right", right];
        let desk = proved(RULES, &flags);
        desk.check(&["m.ppda", "c"]).expect(1, "nothing asks a question").expect(1, why);
        for command in ["show", "report", "play"] {
            desk.twinstack(&[command, "m.ppda", "c"]).expect(1, why);
        }
        desk.check(&[&["m.ppda", "c"], &flags[..]].concat()).expect(0, why);
    }
    let desk = Desk::default();
    desk.write("a.ppda", "kind bpa\ninit X\nX -a-> X").write("b.ppda", "kind bpa\nY -b-> Y");
    desk.twinstack(&["prove", "a.ppda", "b.ppda", "--left", "eps", "--right", "eps", "-o", "c"]);
    desk.check(&["a.ppda", "b.ppda", "c", "--expect", "bisimilar"]).expect(1, "it asks eps ~ eps");
}

#[test]
fn an_unknown_name_is_a_doubt_anywhere_but_alone_at_the_bottom() {
    checked("X Q X ~ Y").expect(0, "warning: m.ppda:5: no rule mentions the symbol Q\n");
    checked("X ~ Y Q^2").expect(0, "no rule mentions the symbol Q");
    checked("X ~ Q").expect(0, "symbol Q, so that side of the question is dead");
    assert_eq!(checked("X Z ~ Y D").expect(0, "verified").err, "");

    let desk = Desk::default();
    desk.write("a.ppda", "p X -a-> q X\ninit p X").write("b.ppda", "\n\ninit q X\nr X -a-> r");
    desk.twinstack(&["prove", "a.ppda", "b.ppda", "-o", "c"]);
    desk.check(&["a.ppda", "b.ppda", "c"]).expect(0, "b.ppda:3: no rule mentions the state q");
}

#[test]
fn a_character_that_does_not_show_is_escaped_and_doubted() {
    checked("X\u{34f} ~ W\u{34f}")
        .expect(0, "question: X\\u{34f} ~ W\\u{34f}")
        .expect(0, "m.ppda:5: the character \\u{34f} does not show");
    for hidden in ['\u{c}', '\u{202e}', '\u{1b}', '\u{e0041}'] {
        let desk = proved(&format!("{RULES}# note{hidden}Y -b-> Y\ncheck X ~ Y"), &[]);
        let warning = format!("m.ppda:5: the character {}", hidden.escape_unicode());
        desk.check(&["m.ppda", "c"]).expect(0, &warning);
        desk.check(&["m.ppda", "c", "--strict"]).expect(2, &warning);
    }
    let flags = ["--left", "X \"\u{200b}\"", "--right", "Y"];
    let ran = proved(RULES, &flags).check(&[&["m.ppda", "c"], &flags[..]].concat());
    ran.expect(0, "the question: X \"\\u{200b}\" ~ Y has a character that does not show");
    assert_eq!(checked("X ~ Y #\tJančar, 概率").expect(0, "verified").err, "");
}

#[test]
fn a_rejection_says_what_differs() {
    let desk = proved(&format!("{RULES}check X ~ Y"), &[]);
    desk.check(&["m.ppda", "c", "--left", "Y", "--right", "W"])
        .expect(1, "it has X ~ Y, and was checked against Y ~ W");
    desk.check(&["m.ppda", "c", "--actions", "--keep", "b,a"])
        .expect(1, "it has [], and was checked against [--actions --keep=a,b]");
    desk.check(&["m.ppda", "--expect", "not-bisimilar", "c"]).expect(1, "proves bisimilar");
    desk.check(&["m.ppda", "m.ppda"]).expect(1, "but a model; name the certificate last");
    desk.write("a.aut", "des (0,1,1)\n(0,a,0)").write("b.aut", "des (0,1,2)\n(0,a,1)");
    desk.twinstack(&["prove", "a.aut", "b.aut", "-o", "c"]);
    desk.check(&["b.aut", "a.aut", "c"]).expect(1, "the two files in the other order");
    assert!(!desk.check(&["b.aut", "b.aut", "c"]).expect(1, "another model").out.contains("order"));
}

#[test]
fn the_timeout_ends_a_long_check_without_judging() {
    let desk = proved(&format!("{RULES}check X ~ Y"), &[]);
    let mut certificate = Certificate::from_bytes(&desk.read("c")).unwrap();
    let Evidence::Base(base) = &mut certificate.evidence else { panic!("a grammar has a base") };
    let unary = base.table.heads.iter().position(|head| head.exits.len() == 1).unwrap();
    let mut add = |functor, arguments| {
        base.table.terms.push(Term { functor, arguments });
        TermId(base.table.terms.len() as u32 - 1)
    };
    let mut term = add(Functor::Variable(VariableId(0)), Vec::new());
    for _ in 0..10_000 {
        term = add(Functor::Head(HeadId(unary as u32)), vec![term]);
    }
    let step = Derivation { equation: (term, term), bindings: vec![(term, term)] };
    base.steps.extend(vec![step; 400]);
    desk.write("slow", certificate.to_bytes().unwrap());
    let ran = desk.check(&["m.ppda", "slow", "--timeout", "0.01", "--json"]);
    assert_eq!(ran.expect(2, "out of time, so nothing was judged").json()["status"], "error");
    desk.check(&["m.ppda", "c", "--timeout", "600"]).expect(0, "verified");
}
