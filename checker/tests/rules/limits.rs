//! A small certificate cannot ask for much, and a deep one needs no stack.

use crate::sheet::*;
use twinstack_certs::evidence::*;
use twinstack_certs::limits::{Limit, MAX_DIGITS, MAX_WORD_LENGTH};
use twinstack_certs::{Envelope, Side, Verdict};
use twinstack_checker::Fault;

const BRANCHING: &str = "p X -a-> 1/2 p + 1/2 q\nq X -a-> q\ncheck p X ~ p X";

#[test]
fn a_shared_term_is_never_unfolded() {
    let mut sheet = Sheet::new(BRANCHING, "p.X>p,q q.X>q");
    let mut term = sheet.term("x0");
    for _ in 0..200 {
        term = sheet.add(Functor::Head(HeadId(0)), vec![term, term]);
    }
    let mut base = sheet.base(&[], &[], &[&["x0 ~ x0", "qX(x0) ~ qX(x0)"]]);
    base.steps[0].equation = (term, term);
    base.pairs.push((term, term));
    assert_eq!(judge(&sheet.problem, Evidence::Base(base)), BISIMILAR);
}

#[test]
fn a_deep_term_and_a_long_strategy_need_no_stack() {
    let deep = || {
        let mut sheet = Sheet::new("kind bpa\nX -a-> eps\ncheck X^50000 ~ X^49999", ".X>");
        sheet.table.depth = 50_000;
        let mut steps = vec![sheet.round("X(Dead) ~ Dead", Side::Left, 0, &[])];
        let (mut long, mut short) = sheet.pair("X(Dead) ~ Dead");
        for _ in 1..50_000 {
            (long, short) = (sheet.add(Functor::Head(HeadId(0)), vec![long]), long);
            let attack =
                Attack { side: Side::Left, choice: MoveId(0), subsets: vec![vec![OutcomeId(0)]] };
            steps.push(Refutation::Round { pair: (long, short), attack });
        }
        assert_ne!(long, short);
        sheet.judge_strategy(Vec::new(), vec![closed(steps)])
    };
    let on_a_small_stack = std::thread::Builder::new().stack_size(256 << 10).spawn(deep);
    assert_eq!(on_a_small_stack.unwrap().join().unwrap(), APART);
}

/// Each of the steps goes through a term of depth 10,000.
fn repeated_substitution(steps: usize) -> Result<Verdict, Fault> {
    let mut sheet = Sheet::new(BRANCHING, "p.X>p,q q.X>q");
    let mut term = sheet.term("x0");
    for _ in 0..10_000 {
        term = sheet.add(Functor::Head(HeadId(1)), vec![term]);
    }
    let step = Derivation { equation: (term, term), bindings: sheet.pairs(&["Dead ~ Dead"]) };
    let base = Base { steps: vec![step; steps], ..sheet.base(&[], &[], &[]) };
    judge(&sheet.problem, Evidence::Base(base))
}

#[test]
fn work_is_bounded_by_the_size_of_the_input() {
    assert_eq!(repeated_substitution(10), BISIMILAR);
    assert_eq!(repeated_substitution(750), Err(Fault::Limit(Limit::Work)));
}

#[test]
fn work_that_is_sure_to_pass_the_limit_is_refused_before_it_begins() {
    let mut sheet = Sheet::new(BRANCHING, "p.X>p,q q.X>q");
    let (mut term, dead) = sheet.pair("x0 ~ Dead");
    for _ in 0..10_000 {
        term = sheet.add(Functor::Head(HeadId(1)), vec![term]);
    }
    // The first step is faulty, so only a look ahead can find the limit.
    let step = Derivation { equation: (term, dead), bindings: vec![(dead, dead)] };
    let empty = sheet.base(&[], &[], &[]);
    let base = |steps| Base { steps: vec![step.clone(); steps], ..empty.clone() };
    assert_eq!(judge(&sheet.problem, Evidence::Base(base(900))), Err(Fault::NotEqual));
    assert_eq!(judge(&sheet.problem, Evidence::Base(base(2000))), Err(Fault::Limit(Limit::Work)));

    let attack = sheet.round("qX(x0) ~ Dead", Side::Left, 0, &[]);
    let apply = Refutation::Apply { lemma: LemmaId(0), arguments: vec![dead] };
    let applied = |times| {
        let lemma = Lemma { leaves: vec![(term, dead)], steps: vec![attack.clone()] };
        sheet.judge_strategy(Vec::new(), vec![lemma, closed(vec![apply.clone(); times])])
    };
    assert_eq!(applied(900), Err(Fault::NotApart));
    assert_eq!(applied(2000), Err(Fault::Limit(Limit::Work)));
}

#[test]
fn a_long_question_earns_work_from_format_2_on() {
    // Each symbol costs about 1,900 units: there are 20 states in which it may come to the top.
    let states: Vec<String> = (0..20).map(|number| format!("s{number}")).collect();
    let rules: String = states.iter().map(|state| format!("{state} X -a-> {state}\n")).collect();
    let heads: Vec<String> = states.iter().map(|s| format!("{s}.X>{}", states.join(","))).collect();
    let mut sheet = Sheet::new(&format!("{rules}check s0 X^20000 ~ s0 X^20000"), &heads.join(" "));
    sheet.table.depth = 20_000;
    let evidence = Evidence::Base(sheet.base(&[], &[], &[]));
    let mut envelope = Envelope::new(&sheet.problem, evidence);
    let judge = |envelope: &Envelope| judge_bytes(&sheet.problem, &envelope.to_bytes().unwrap());
    assert_eq!(judge(&envelope), Err(Fault::Limit(Limit::Work)));
    envelope.additions.get_or_insert_default();
    assert_eq!(judge(&envelope), BISIMILAR);
}

#[test]
fn a_model_may_be_far_larger_than_its_certificate() {
    let model = format!("kind lts\n{}check s ~ s", "s -a-> s\n".repeat(1000));
    assert_eq!(judge(&problem(&model), Evidence::Partition(vec![BlockId(0)])), BISIMILAR);
}

#[test]
fn a_huge_arity_is_paid_for() {
    let mut sheet = Sheet::new(BRANCHING, "p.X>p,q q.X>q");
    for arity in [u32::MAX, 2_300_000] {
        assert_eq!(sheet.judge_base(&[(arity, "Dead")], &[], &[]), Err(Fault::Limit(Limit::Work)));
    }
}

#[test]
fn substitution_passes_over_closed_subterms() {
    let mut sheet = Sheet::new(BRANCHING, "p.X>p,q q.X>q");
    let (open, mut closed) = sheet.pair("x0 ~ Dead");
    for _ in 0..10_000 {
        closed = sheet.add(Functor::Head(HeadId(1)), vec![closed]);
    }
    let term = sheet.add(Functor::Head(HeadId(0)), vec![open, closed]);
    let step = Derivation { equation: (term, term), bindings: sheet.pairs(&["Dead ~ Dead"]) };
    let base = Base { steps: vec![step; 1_000], ..sheet.base(&[], &[], &[]) };
    assert_eq!(judge(&sheet.problem, Evidence::Base(base)), BISIMILAR);
}

#[test]
fn long_distances_are_paid_for() {
    let sheet = Sheet::new("kind bpa\nX -a-> Y^50000\nY -a-> eps\ncheck X ~ X", ".X> .Y>");
    let exits = vec![Some(Natural("9".repeat(MAX_DIGITS).parse().unwrap()))];
    let heads = vec![HeadDistances { inside: None, exits }; 2];
    let result = sheet.judge_strategy(vec![DistanceTable { goal: None, heads }], Vec::new());
    assert_eq!(result, Err(Fault::Limit(Limit::Work)));
}

#[test]
fn the_question_is_read_to_a_stated_depth() {
    let judge = |depth: usize| {
        let mut sheet = Sheet::new(BRANCHING, "p.X>p,q q.X>q");
        sheet.table.depth = u32::try_from(depth).unwrap();
        sheet.judge_base(&[], &[], &[])
    };
    assert_eq!(judge(MAX_WORD_LENGTH), BISIMILAR);
    assert_eq!(judge(MAX_WORD_LENGTH + 1), Err(Fault::Limit(Limit::WordLength)));
}

#[test]
fn a_number_has_a_stated_length() {
    let judge = |digits: usize| {
        let number = Natural("9".repeat(digits).parse().unwrap());
        let heads = vec![HeadDistances { inside: Some(number), exits: Vec::new() }];
        let sheet = Sheet::new("kind lts\ns -a-> s\ncheck s ~ s", "s.");
        sheet.judge_strategy(vec![DistanceTable { goal: None, heads }], Vec::new())
    };
    assert_eq!(judge(MAX_DIGITS), Err(Fault::WrongDistance));
    assert_eq!(judge(MAX_DIGITS + 1), Err(Fault::Limit(Limit::Digits)));
}
