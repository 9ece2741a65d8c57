//! The readers of `.drn`, `.tra` and `.lab` files.

use twinstack::{InputError, Model, Problem, Source, Verdict};
use twinstack_certs::Reading;
use twinstack_tests::binaries::Desk;
use twinstack_tests::property::for_seeds;
use twinstack_tests::{AMPLE_STEPS, attempt};

pub fn reading(flags: &str) -> Reading {
    let mut reading = Reading::default();
    reading.options.actions = flags.contains("--actions");
    reading.options.rationalise = flags.contains("--rationalise");
    reading.normalise = flags.contains("--normalise");
    reading.keep = flags.split_once("--keep=").map(|(_, names)| names.into());
    reading
}

pub fn drn_text(model_type: &str, reward_models: &str, body: &str) -> String {
    let states = body.matches("state ").count();
    format!(
        "// a comment\n@type: {model_type}\n@parameters\n\n@reward_models\n{reward_models}\n\
         @nr_states\n{states}\n@model\n{}\n",
        body.replace("; ", "\n")
    )
}

/// Semicolons stand for line ends, here and below.
pub fn drn(model_type: &str, reward_models: &str, body: &str) -> Source {
    Source::from_text("m.drn", drn_text(model_type, reward_models, body))
}

pub fn file(name: &str, text: &str) -> Source {
    Source::from_text(name, text.replace("; ", "\n"))
}

pub fn tra(transitions: &str, labels: &str) -> Source {
    file("m.tra", transitions).with_labels(file("m.lab", labels))
}

pub fn lts(text: &str) -> Source {
    file("m.ppda", &format!("kind lts; init s; {}", text.replace("-->", "-__NOLABEL__->")))
}

#[track_caller]
pub fn equal(left: &Source, right: &Source, flags: &str) -> bool {
    let model = Model::read_as(left, &reading(flags)).unwrap().join(right).unwrap();
    let question = model.question().unwrap();
    let proof = attempt(&Problem::new(model, &question).unwrap(), None, AMPLE_STEPS);
    proof.unwrap().verdict() == Verdict::Bisimilar
}

#[track_caller]
pub fn refusal(source: &Source, flags: &str) -> InputError {
    Model::read_as(source, &reading(flags)).expect_err("the file is refused")
}

#[track_caller]
pub fn assert_refused(source: &Source, cause: &str) {
    let error = refusal(source, "");
    assert!(error.message.contains(cause), "expected {cause:?}: {error}");
}

const PRISM_LABELS: &str = "# Labels; 0=\"init\" 1=\"deadlock\" 2=\"won\"; 0: 0; 1: 2";
const STORM_LABELS: &str = "#DECLARATION; init deadlock won; #END; 0 init; 1 won";

#[test]
fn every_form_of_one_chain_means_the_same() {
    let meaning = lts("s --> 1/4 t + 3/4 s; t --> t; t -\"state label won\"-> t");
    let body = "state 0 init; action 0; 0 : 7.5e-1; 1 : 1/4; state 1 \"won\"; action 0; 1 : 1";
    let placeholders = drn_text("DTMC", "", &body.replace("1/4", "$q"));
    for form in [
        drn("DTMC", "", body),
        file("M.DRN", &placeholders.replace("@model", "@placeholders; $q : 0.25; @model")),
        tra("# Transitions (DTMC); 2 3; 0 0 0.75 a; 0 1 .25 b; 1 1 1", PRISM_LABELS),
        tra("2 3; 0 1 1/4; 1 1 1; 0 0 3/4", STORM_LABELS),
        tra("2 3; 0 0.75:0 0.25:1; 1 1:1", PRISM_LABELS),
        tra("dtmc; 0 0 0.75; 0 1 0.25; 1 1 1", STORM_LABELS),
        tra("2 3; - 1 -; 1 1 0.75; 1 0 0.25; 0 0 1", "0=\"won\"; 0: 0"),
    ] {
        assert!(equal(&form, &meaning, ""), "{form:?}");
    }
}

#[test]
fn every_form_of_one_decision_process_means_the_same() {
    let meaning = lts("s -a-> 1/2 s + 1/2 t; s -b-> t; t --> t; t -\"state label won\"-> t");
    let body =
        "state 0 init; action a; 0 : 0.5; 1 : 0.5; action b; 1 : 1; state 1 won; action 0; 1 : 1";
    for form in [
        drn("MDP", "", body),
        drn("MDP", "", &body.replace("action 0", "action __NOLABEL__")),
        tra("2 3 4; 0 0 0 0.5 a; 0 1 1 1 b; 0 0 1 0.5 a; 1 0 1 1", PRISM_LABELS),
        tra("2 3 4; - - 0 -; 0 0.5:0 0.5:1 a; 0 1:1 b; 1 1:1", PRISM_LABELS),
        tra("mdp; 0 0 0 0.5 a; 0 0 1 0.5 a; 0 1 1 1 b; 1 0 1 1 ", STORM_LABELS),
    ] {
        assert!(equal(&form, &meaning, "--actions"), "{form:?}");
        assert!(!equal(&form, &meaning, ""), "{form:?}");
    }
}

#[test]
fn an_lts_has_no_probabilities_and_a_state_without_rows_is_dead() {
    let form = file("m.tra", "# Transitions (LTS); 3 2 2; 0 0 1 go; 0 1 2");
    assert!(equal(&form, &lts("s -go-> t; s --> t"), "--actions"));
}

#[test]
fn several_starts_are_compared_as_sets() {
    let starting =
        |starts| tra("3 3; 0 0 1; 1 1 1; 2 2 1", &format!("0=\"init\" 1=\"x\"; 2: 1; {starts}"));
    assert!(equal(&starting("0: 0; 1: 0"), &starting("1: 0"), ""));
    assert!(equal(&starting("0: 0; 2: 0"), &starting("2: 0; 1: 0"), ""));
    assert!(!equal(&starting("0: 0; 2: 0"), &starting("0: 0"), ""));
}

#[test]
fn rewards_are_compared_by_name_and_value() {
    let rewarded = |names, state, action| {
        drn("DTMC", names, &format!("state 0 {state} init; action 0 {action}; 0 : 1"))
    };
    let first = rewarded("time cost ", "[0.5, 0]", "[2, -1]");
    assert!(equal(&first, &rewarded("cost time", "[-0,1/2]", "[-1.0,2e0]"), ""));
    assert!(!equal(&first, &rewarded("cost time", "[0.5, 0]", "[2, -1]"), ""));
    assert!(!equal(&first, &rewarded("time cost", "[0.5, 0]", "[2, 1]"), ""));
    assert!(!equal(&rewarded("r", "[1]", "[0]"), &rewarded("r", "[0]", "[1]"), ""));
    assert!(equal(&rewarded("r", "[0]", "[0]"), &rewarded("", "", ""), ""));
    assert!(!equal(&rewarded(" ", "[1]", ""), &rewarded("", "", ""), ""));
}

#[test]
fn a_label_is_not_an_action_of_the_same_name() {
    let labelled = drn("MDP", "", "state 0 init a; action b; 0 : 1");
    let acting = drn("MDP", "", "state 0 init; action a; 0 : 1; action b; 0 : 1");
    assert!(!equal(&labelled, &acting, "--actions"));
}

fn coin(heads: &str, tails: &str) -> Source {
    tra(&format!("3 2; 0 1 {heads}; 0 2 {tails}"), PRISM_LABELS)
}

#[test]
fn rationalise_reads_long_decimals_as_simple_fractions() {
    for (heads, tails, exact) in [
        ("0.333333333333", "0.666666666667", ("1/3", "2/3")),
        ("0.3333333333333333", "0.6666666666666666", ("1/3", "2/3")),
        ("0.30000000000000004", "0.7", ("3/10", "7/10")),
        ("7.692307692e-2", "12/13", ("1/13", "12/13")),
        ("0.333", "0.667", ("333/1000", "667/1000")),
        ("0.9999999999999", "1e-13", ("9999999999999/10000000000000", "1/10000000000000")),
    ] {
        assert!(equal(&coin(heads, tails), &coin(exact.0, exact.1), "--rationalise"), "{heads}");
    }
    assert!(!equal(&coin("0.333333333333", "0.666666666667"), &coin("1/3", "2/3"), ""));
    assert!(!equal(
        &coin("0.500000000001", "0.499999999999"),
        &coin("1/2", "1/2"),
        "--rationalise"
    ));
}

#[test]
fn rationalise_recovers_any_small_fraction_from_twelve_or_sixteen_digits() {
    for_seeds(200, |seed| {
        let dice = &mut seed.dice();
        let below = dice.between(2, 20_000);
        let above = dice.between(1, below - 1);
        let places = *dice.pick(&[11, 15]);
        let rounded = format!("{:.places$e}", above as f64 / below as f64);
        let (exact, rest) = (format!("{above}/{below}"), format!("{}/{below}", below - above));
        assert!(equal(&coin(&rounded, &rest), &coin(&exact, &rest), "--rationalise"), "{exact}");
    });
}

#[test]
fn a_row_that_does_not_sum_to_one_is_named() {
    let thirds =
        "state 0; action 0; 1 : 1; state 1; action 0; 0 : 0.333333333333; 1 : 0.666666666666";
    let error = refusal(&drn("DTMC", "", thirds), "");
    assert_eq!((error.line, error.excerpt.as_str()), (Some(14), "action 0"));
    assert!(error.message.contains("state 1") && error.message.contains("pass --rationalise"));
    assert!(refusal(&coin("0.33", "0.66"), "--rationalise").message.contains("99/100"));
    assert_eq!(refusal(&coin("0.5", "x"), "").line, Some(3));
}

#[test]
fn other_types_of_model_are_refused_by_name() {
    let chain = drn_text("DTMC", "", "state 0; action 0; 0 : 1");
    for (source, cause) in [
        (file("m.tra", "ma; 0 !; * 0 2"), "Markov automaton is read from .drn"),
        (file("m.tra", "# Transitions (DTMC); 2 3; 0 0 1-p; 0 1 p; 1 1 1"), "parametric"),
        (file("m.tra", "d = sparse(2,2)"), "MATLAB"),
        (file("m.pexp", "# Transitions (DTMC)"), "combined format (.pexp); run `prism"),
        (file("m.jani", "{}"), "JANI"),
        (drn("POMDP", "", "state 0 {1}"), "partially observable"),
        (drn("SMG", "", "state 0"), "(SMG)"),
        (drn("MDP", "", "state 0; action 0; 0 : [0.5, 1]"), "interval"),
        (file("m.drn", &chain.replace("@parameters", "@value_type: double-interval")), "interval"),
        (file("m.drn", &chain.replace("@parameters", "@parameters; p q")), "parametric"),
        (file("m.tra", "2 1; 0 12.5:1"), "continuous-time"),
        (file("m.tra", "# Transitions (IMDP); 1 1 1"), "interval"),
        (file("m.tra", "1 1; 0 0 [1,1]"), "interval"),
        (file("m.tra", "1 1 1 1; 0 0 0 1 0"), "partially observable"),
    ] {
        assert_refused(&source, cause);
    }
}

#[test]
fn faulty_drn_files_are_refused_with_their_cause() {
    let chain = drn_text("DTMC", "", "state 0; action 0; 0 : 1");
    for (source, cause) in [
        (file("m.drn", ""), "`@type`"),
        (file("m.drn", &chain.replace("@parameters", "@type: MDP")), "twice"),
        (file("m.drn", &chain.replace("@parameters", "@colour")), "not a known header"),
        (file("m.drn", &chain.replace("states\n1", "states\n2")), "declares 2 states"),
        (file("m.drn", &chain.replace("states\n1", "states\n99999999999")), "limit passed"),
        (file("m.drn", &chain.replace("@model", "@nr_choices; 2; @model")), "declares 2 choices"),
        (drn("DTMC", "", "state 1"), "in order"),
        (drn("DTMC", "", "action 0; state 0"), "before the first state"),
        (drn("DTMC", "", "state 0; 0 : 1"), "`state` or `action`"),
        (drn("DTMC", "", "state 0; action 0 [1]"), "sums to 0"),
        (drn("DTMC", "", "state 0; action 0; 1 : 1"), "out of range"),
        (drn("DTMC", "", "state 0; action 0; 0 : 2; 0 : -1"), "negative"),
        (drn("DTMC", "", "state 0; action 0; 0 : $p"), "placeholders"),
        (drn("DTMC", "", "state 0; action 0; 0 : 1; action 1; 0 : 1"), "only one action"),
        (drn("DTMC", "", "state 0 \"open"), "never closed"),
        (drn("DTMC", "r", "state 0 [1, 2]"), "more rewards"),
        (drn("DTMC", "r r", "state 0 [1, 2]"), "same name"),
    ] {
        assert_refused(&source, cause);
    }
}

#[test]
fn faulty_tra_and_lab_files_are_refused_with_their_cause() {
    for (source, cause) in [
        (file("m.tra", "# nothing"), "empty"),
        (file("m.tra", "2 2; 0 1 1"), "declares 2 transitions"),
        (file("m.tra", "2 2 1; 0 0 1 1"), "declares 2 choices"),
        (file("m.tra", "2 1; 0 2 1"), "out of range"),
        (file("m.tra", "2 1; 2 0 1"), "out of range"),
        (file("m.tra", "2 1; 0 1"), "a probability"),
        (file("m.tra", "2 1; 0 1 1 a b"), "end of the line"),
        (file("m.tra", "mdp; 0 0 1"), "a probability"),
        (file("m.tra", "mdp; 0 1 0.5"), "whole number"),
        (file("m.tra", "dtmc; 0 18446744073709551615 1"), "limit passed"),
        (tra("dtmc; 0 0 1", "0=\"a\" 0=\"b\""), "twice"),
        (tra("dtmc; 0 0 1", "0=\"a\"; 0: 1"), "a declared label"),
        (tra("dtmc; 0 0 1", "#DECLARATION; a; 0 a"), "#END"),
    ] {
        assert_refused(&source, cause);
    }
    let error = refusal(&tra("dtmc; 0 0 1", STORM_LABELS), "");
    assert_eq!((error.file.as_str(), error.line), ("m.lab", Some(5)));
    let mixed = file("m.tra", "2 2; 0 0 0.5 a; 0 1 0.5 b");
    assert!(refusal(&mixed, "--actions").message.contains("two action names"));
}

#[test]
fn a_small_file_cannot_expand_to_fill_the_memory() {
    let long = "x".repeat(10_000);
    let states: String = (0..2000).map(|state| format!("state {state} [{state}]; ")).collect();
    assert_refused(&drn("DTMC", &long, &states), "limit passed");
    let labels = format!("0=\"{long}\"; 0:{}", " 0".repeat(2000));
    assert_refused(&tra("dtmc; 0 0 1", &labels), "limit passed");
}

#[test]
fn damaged_files_are_read_or_refused_but_never_panic() {
    for_seeds(2000, |seed| {
        let dice = &mut seed.dice();
        let body = "state 0 [1] init \"a b\"; action x [2]; 0 : 0.333333333; 1 : 2/3; state 1 [0]";
        let mut texts = [
            drn_text("MDP", "r", body),
            "2 2 3; - - 1; 0 0.5:0 .5:1 a; 1 0 1".into(),
            PRISM_LABELS.into(),
        ];
        let text = &mut texts[dice.below(3)];
        let at = dice.below(text.len());
        let end = text.len().min(at + dice.below(3));
        text.replace_range(
            at..end,
            dice.pick::<&str>(&["", " ", "\n", "é", "-", ":", "[", "\"", "9", "$"]),
        );
        for source in [file("m.drn", &texts[0]), tra(&texts[1], &texts[2])] {
            if let Err(error) = Model::read_as(&source, &reading("--actions --rationalise")) {
                assert!(error.file.starts_with("m.") && !error.message.is_empty());
            }
        }
    });
}

#[test]
fn both_binaries_read_the_lab_file_and_honour_the_flags() {
    let desk = Desk::default();
    desk.write("A.TRA", "3 2\n0 1 0.333333333333 go\n0 2 0.666666666666 go\n");
    desk.write("A.LAB", "0=\"init\" 1=\"won\"\r\n0: 0\r\n1: 1\r\n");
    desk.write("b.aut", "des (0,4,3)\n(0,go,1 1/3 2)\n(1,\"state label won\",1)\n(1,__NOLABEL__,1)\n(2,__NOLABEL__,2)\n");
    desk.twinstack(&["prove", "A.TRA", "b.aut"]).expect(2, "--rationalise");
    desk.write("A.TRA", "3 2\n0 1 0.333333333333 go\n0 2 0.666666666667 go\n");
    let flags = ["--actions", "--rationalise"];
    let proved = desk.twinstack(&[&["prove", "A.TRA", "b.aut", "-o", "c"][..], &flags].concat());
    proved.expect(0, "options: --actions --rationalise");
    let check = [&["A.TRA", "b.aut", "c"][..], &flags].concat();
    desk.check(&check).expect(0, "options: --actions --rationalise");
    desk.check(&check[..4]).expect(1, "flags");
    desk.write("A.LAB", "0=\"init\" 1=\"won\"\n0: 0\n2: 1\n");
    desk.check(&check).expect(1, "another model");
}

#[test]
fn a_drn_file_may_be_the_one_member_of_a_tar_archive() {
    let text = drn_text("DTMC", "", "state 0 init; action 0; 0 : 1");
    let mut archive = vec![0; 2048];
    for (offset, field) in
        [(0, "m.drn"), (124, &format!("{:011o}", text.len())), (257, "ustar"), (512, &text)]
    {
        archive[offset..][..field.len()].copy_from_slice(field.as_bytes());
    }
    let desk = Desk::default();
    desk.write("packed.drn", &archive).write("plain.drn", &text);
    desk.twinstack(&["prove", "packed.drn", "plain.drn"]).expect(0, "bisimilar");
    archive[1024] = b'x';
    desk.write("packed.drn", &archive);
    desk.twinstack(&["prove", "packed.drn", "plain.drn"]).expect(2, "tar archive");
    desk.write("packed.drn", [0x1f, 0x8b, 8, 0]);
    desk.twinstack(&["prove", "packed.drn", "plain.drn"]).expect(2, "compressed");
}
