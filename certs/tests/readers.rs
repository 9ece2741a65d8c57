//! The `.ppda` and `.aut` readers, questions, and files as people save and type them.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, reason = "a test fails by panicking")]

use twinstack_certs::{Digest, InputError, Model, Problem, Question, ReadOptions, Side, Source};

fn read(name: &str, text: &str) -> Result<Model, InputError> {
    Model::read(&Source::from_text(name, text), ReadOptions::default())
}

fn ask(model: Model, left: &str, right: &str) -> Result<Problem, InputError> {
    Problem::new(model, &Question { left: left.into(), right: right.into() })
}

fn digest(name: &str, text: &str) -> Digest {
    let side = if name.ends_with("ppda") { "p" } else { "0" };
    ask(read(name, text).unwrap(), side, side).unwrap().digest()
}

/// Each rule as `action: probability state word-length, ...`.
fn rules(model: &Model) -> Vec<String> {
    let rules = model.rules().iter().map(|rule| {
        let targets = model.targets(rule).iter().map(|target| {
            let probability = model.probabilities().value(target.probability);
            let state = model.states().get(target.state).unwrap().1;
            format!("{probability} {state} {}", model.word(target.word).len())
        });
        let action = model.actions().get(rule.action).unwrap().1;
        format!("{action}: {}", targets.collect::<Vec<_>>().join(", "))
    });
    rules.collect()
}

#[test]
fn reads_every_form_of_target() {
    let text = r#"p X -a-> 0.25 q X^3 Y + 1/4 p eps + .5 "two words" + 0 r X # a comment
        "a#b" X' -"x -> y"-> состояние 符号"#;
    let model = read("m.ppda", text).unwrap();
    assert_eq!(rules(&model), ["a: 1/4 q 4, 1/4 p 0, 1/2 two words 0", "x -> y: 1 состояние 1"]);
}

#[test]
fn keywords_are_names_within_a_rule() {
    let model = read("m.ppda", "kind lts\ninit -check-> kind\ncheck init ~ kind").unwrap();
    assert_eq!(rules(&model), ["check: 1 kind 1"]);
    assert_eq!(model.question().unwrap().to_string(), "init ~ kind");
}

#[test]
fn probabilities_of_any_length_are_exact() {
    let (threes, sixes) = ("3".repeat(5000), "6".repeat(4999));
    assert!(read("m.ppda", &format!("p X -a-> 0.{threes} p + 0.{sixes}7 q")).is_ok());
    assert!(read("m.ppda", &format!("p X -a-> 0.{threes} p + 0.{sixes}6 q")).is_err());
}

const CLEAN: &str = "p X -é-> 1/2 q X X + 1/2 p\nq X -b-> 1/1000 p + 999/1000 q X\n";

#[test]
fn typing_does_not_change_the_digest() {
    let variants = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', " # ü\r"),
        CLEAN.replace('\n', " # a comment\u{2028}"),
        CLEAN.replace('\n', "\n\n \t\n"),
        CLEAN.replace(' ', "\t"),
        CLEAN.replace(' ', "\u{a0}"),
        CLEAN.replace("->", "→").replace("1/2 p", "1/2 p ε"),
        CLEAN.replace('é', "e\u{301}"),
        CLEAN.replace("1/2 q", ".5 q").replace("1/2", "5E-1").replace("1/1000", "1e-3"),
        CLEAN.replace("1/2", "2 / 4").replace("X X", "\"X\"^2"),
        format!("\u{feff}kind pda\n{CLEAN}check q Y ∼ p"),
    ];
    for variant in variants {
        assert_eq!(digest("m.ppda", &variant), digest("m.ppda", CLEAN), "{variant}");
    }
    assert!(read("M.PPDA", CLEAN).is_ok());
}

#[test]
fn meaning_changes_the_digest() {
    let changes = [
        ("-b", "-c"),
        ("1/2 q X X", "1/2 q X"),
        ("1/2 p", "1/2 q"),
        ("q X -", "q Y -"),
        ("q X\n", "q X\ninit p\n"),
    ];
    for (old, new) in changes {
        assert_ne!(digest("m.ppda", &CLEAN.replace(old, new)), digest("m.ppda", CLEAN), "{new}");
    }
    let start = |state| digest("m.aut", &format!("des ({state},1,2)\n(0,a,1)"));
    assert_ne!(start(0), start(1));
}

fn read_bytes(name: &str, bytes: &[u8]) -> Result<Source, InputError> {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    Source::read(&path)
}

#[test]
fn marked_encodings_are_read_and_others_are_named() {
    let units = || "\u{feff}".encode_utf16().chain(CLEAN.encode_utf16());
    let little: Vec<u8> = units().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = units().flat_map(u16::to_be_bytes).collect();
    for bytes in [&little, &big, format!("\u{feff}{CLEAN}").as_bytes()] {
        assert_eq!(read_bytes("encoded.ppda", bytes).unwrap().text(), CLEAN);
    }
    let refusals: [(&[u8], &str); 4] = [
        (b"p X -a-> p\nq X -\xe9-> q", ":2: the text is not UTF-8"),
        (&little[2..], "UTF-16 without a byte-order mark"),
        (&little[..5], "damaged UTF-16"),
        (b"\xff\xfe\0\0p\0\0\0", "UTF-32"),
    ];
    for (bytes, message) in refusals {
        let error = read_bytes("encoded.ppda", bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

fn assert_errors(name: &str, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let error = read(name, text).unwrap_err().to_string();
        assert!(error.starts_with(name) && error.contains(expected), "{text:?} gave {error}");
    }
}

#[test]
fn a_ppda_error_gives_the_place_and_the_cause() {
    assert_errors(
        "m.ppda",
        &[
            ("\np X -a-> 1/2 p + 1/3 q", ":2:10: the probabilities sum to 5/6"),
            ("p X -a-> p + q", ":1:10: the probabilities sum to 2"),
            ("p X -a-> 0,5 p + 0,5 q", ":1:10: `0,5` has a decimal comma"),
            ("p X -a-> 1/0 p", "divides by zero"),
            ("p X -a-> 3/2 p + -1/2 q", ":1:18: a probability cannot be negative"),
            ("p X -a-> 1st", "`1st` is not a number"),
            ("p X -a-> 1/2 p 1/2 q", ":1:16: expected `+` or the end of the line"),
            ("p X -a->", ":1:9: expected a state, found the end of the line"),
            ("p X -a-> eps", "begin with `kind bpa`"),
            ("X -a-> X X", "set `kind bpa` or `kind lts`"),
            ("p X Y -a-> p", "a state and one symbol"),
            ("p X -> p", "an arrow with an action"),
            ("p X –a-> p", "U+2013"),
            ("p X -a-> p X′", "U+2032"),
            ("p X -a-> \"p", ":1:10: this double quote is never closed"),
            ("kind bpa\nX -a-> 1/2 X + 1/2", ":2:19: expected symbols, or `eps`"),
            ("kind lts\ns -a-> t u", ":2:10: expected `+`"),
            ("kind dtmc", "expected `pda`, `bpa` or `lts`"),
            ("p X -a-> p\nkind bpa", ":2:1: `kind` stands once"),
            ("check p ~ q\ncheck p ~ p", ":2:1: a second `check` line"),
            ("check p X = q", ":1:11: expected `~`"),
            ("check p X^-1 ~ q", "expected a whole number"),
            ("chekc p ~ q", "found `chekc`"),
            ("# nothing\n", "the file is empty"),
        ],
    );
    assert_errors("m.txt", &[("p X -a-> p", "unknown format")]);
}

#[test]
fn a_tiny_file_cannot_ask_for_much() {
    let long_number = format!("check p X^{} ~ q", "9".repeat(20_001));
    assert_errors(
        "m.ppda",
        &[
            ("p X -a-> p X^1000000000000", "limit passed: powers"),
            ("p X -a-> p X^2000000\np X -b-> p Y^2000000", ":2: limit passed: powers"),
            ("p X -a-> 1e-999999999 p", "limit passed: a number"),
            (&long_number, "limit passed: a number"),
        ],
    );
    assert_errors(
        "m.aut",
        &[
            ("des (0,0,1000000000000)", "limit passed: far more states"),
            ("des (0,1000000000000,1)", "declares 1000000000000 transitions"),
        ],
    );
}

#[test]
fn reads_aut_as_mcrl2_does() {
    let text =
        "des(0 1 / 4 1,3,3)\r\n\r\n(0,\"b|a(1|0, 2)\",1 2/8 2 0/3 1 1/4 0)\n(1, x y ,2)\n(2,tau,2)";
    let expected = [
        "a(1|0, 2)|b: 1/4 1 1, 1/4 1 1, 1/2 0 1",
        "xy: 1 2 1",
        "tau: 1 2 1",
        "<start>: 1/4 0 1, 3/4 1 1",
    ];
    assert_eq!(rules(&read("m.aut", text).unwrap()), expected);
}

#[test]
fn an_aut_error_gives_the_place_and_the_cause() {
    assert_errors(
        "m.aut",
        &[
            ("des (0,1,2)\n(0,a,0 2/3 1 2/3 0)", ":2:18: the probabilities sum to 4/3"),
            ("des (0,2,2)\n(0,a,1)", "declares 2 transitions; the file has 1"),
            ("des (0,1,2)\n(0,a,2)", ":2:6: state 2 is out of range"),
            ("des (2,0,2)", ":1:6: state 2 is out of range"),
            ("des (0,1,2)\n(0,a,0 0.5 1)", "of the form n/d"),
            ("des (0,1,2)\n(0,a,1", "expected `)`"),
            ("des (0,1,2)\n(0,a,1) x", "expected the end of the line"),
            ("(0,a,1)", "expected `des`"),
            ("", "the file is empty"),
        ],
    );
}

#[test]
fn a_question_has_one_spelling() {
    let problem =
        ask(read("m.ppda", CLEAN).unwrap(), "p X \"X\" eps Y^0 X^01", "\"new one\" \"eps\"^1");
    assert_eq!(problem.unwrap().question().to_string(), "p X^3 ~ \"new one\" \"eps\"");
    let error = ask(read("m.ppda", CLEAN).unwrap(), "p", "p X ~").unwrap_err();
    assert!(error.to_string().starts_with("--right:1:5"), "{error}");
    assert!(ask(read("m.aut", "des (0,0,2)").unwrap(), "0", "2").is_err());
}

#[test]
fn two_files_share_actions_and_nothing_else() {
    let text = "p X -a-> p\ninit p X";
    let model = read("a.ppda", text).unwrap().join(&Source::from_text("b.ppda", text)).unwrap();
    assert_eq!(
        (model.states().count(), model.symbols().count(), model.actions().count()),
        (2, 2, 1)
    );
    let question = model.question().unwrap();
    let problem = Problem::new(model, &question).unwrap();
    assert_eq!(problem.question().to_string(), "p X ~ p X");
    assert_ne!(problem.side(Side::Left), problem.side(Side::Right));
}

#[test]
fn a_start_distribution_is_compared_through_one_more_move() {
    let other = Source::from_text("b.ppda", "kind bpa\nX -a-> eps\ninit X X");
    let model = read("a.aut", "des (0 1/2 1,0,2)").unwrap().join(&other).unwrap();
    let question = model.question().unwrap();
    let problem = Problem::new(model, &question).unwrap();
    assert_eq!(problem.question().to_string(), "<start> ~ <start>");
    assert_eq!(rules(problem.model()), ["<start>: 1/2 0 1, 1/2 1 1", "a: 1  0", "<start>: 1  2"]);
}

#[test]
fn a_legacy_code_page_is_read_if_it_shows_only_in_comments() {
    let read = |name: &str, bytes: &[u8]| Source::from_bytes(name.into(), bytes.into());
    for (name, bytes) in [
        ("m.ppda", &b"p X -a-> p # caf\xe9 \x85 q X -b-> q"[..]),
        ("m.drn", b" // caf\xe9"),
        ("m.tra", b"# caf\xe9"),
    ] {
        assert_eq!(read(name, bytes).unwrap().text().lines().count(), 1);
    }
    for (name, bytes) in [
        ("m.ppda", &b"\np X -\"#\xe9\"-> p"[..]),
        ("m.drn", b"\nstate 0 caf\xe9"),
        ("m.aut", b"\n# \xe9"),
    ] {
        assert!(read(name, bytes).unwrap_err().to_string().contains(":2: the text is not UTF-8"));
    }
    let swapped = read("proof.cert", b"TWINSTCK\x01\0\0\0").unwrap_err();
    assert!(swapped.message.contains("the models come first"));
}

#[test]
fn an_exponent_ends_before_a_blank_and_each_side_gets_its_own_start() {
    assert!(read("m.ppda", "kind bpa\ncheck X^2Y ~ X").is_err());
    assert!(read("m.ppda", "kind bpa\ncheck X^2 Y ~ X^2\"Y\"").is_ok());
    let model = read("m.ppda", "kind lts\ninit s\ns -a-> s").unwrap();
    assert_eq!(ask(model, "<start>", "<start>").unwrap().model().states().count(), 3);
}
