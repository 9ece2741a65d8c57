//! Rules Flow, Shortcut, Starts, Lots, Folded head and Fold.

use crate::sheet::*;
use twinstack_certs::evidence::*;
use twinstack_certs::{Envelope, Side, StateId, SymbolId, Verdict};
use twinstack_checker::Fault;

/// Visits are fractions; one that ends in `!` goes by the shortcut.
fn settling(sheet: &Sheet, visits: &str) -> Settling {
    let mut settling = Settling { heads: sheet.table.heads.clone(), ..Settling::default() };
    for (number, visit) in (0..).zip(visits.split_whitespace()) {
        let fraction = visit.trim_end_matches('!');
        let (above, below) = fraction.split_once('/').unwrap_or((fraction, "1"));
        settling.counts.push((Natural(above.parse().unwrap()), Natural(below.parse().unwrap())));
        settling.visits.push(Visit { count: CountId(number), by_shortcut: visit.ends_with('!') });
    }
    settling
}

fn partition(blocks: &[u32]) -> Evidence {
    Evidence::Partition(blocks.iter().copied().map(BlockId).collect())
}

/// The states are s, start, h, t, heads, tails, u and `<never>`.
const COIN: &str = "kind lts\nsilent flip\ns -go-> start
    start -flip-> 1/3 h + 2/3 t\nh -flip-> 1/3 start + 2/3 heads\nt -flip-> 1/3 tails + 2/3 start
    heads -h-> heads\ntails -t-> tails\nu -go-> 1/2 heads + 1/2 tails\ncheck s ~ u";
const COIN_VISITS: &str = "9/4 3/4 3/2";

fn coin(visits: &str, change: impl FnOnce(&mut Settling)) -> Result<Verdict, Fault> {
    let sheet = Sheet::new(COIN, "s. heads. tails. u.");
    let mut settling = settling(&sheet, visits);
    change(&mut settling);
    judge_settled(&sheet.problem, settling, partition(&[0, 1, 1, 1, 2, 3, 0, 1]))
}

#[test]
fn a_loop_of_chance_settles_to_its_outflow() {
    assert_eq!(coin(COIN_VISITS, |_| ()), BISIMILAR);
}

#[test]
fn silent_steps_need_a_settling() {
    let everything_alike = "kind lts\nsilent tau\ns -tau-> s\nt -tau-> t\ncheck s ~ t";
    assert_eq!(judge(&problem(everything_alike), partition(&[0, 0])), Err(Fault::Unsettled));
}

#[test]
fn the_silent_line_is_part_of_the_digest() {
    let [one, other] =
        ["silent a\n", ""].map(|line| problem(&format!("{line}p X -a-> p\ncheck p ~ p")));
    assert_ne!(one.digest(), other.digest());
}

#[test]
fn each_count_is_its_inflow() {
    for visits in ["2 3/4 3/2", "9/4 1 3/2", "9/4 3/4 1", "9/2 3/2 3"] {
        assert_eq!(coin(visits, |_| ()), Err(Fault::WrongCount), "{visits}");
    }
}

#[test]
fn there_is_one_visit_for_each_silent_configuration() {
    assert_eq!(coin("9/4 3/4", |_| ()), Err(Fault::WrongLength));
    assert_eq!(coin("9/4 3/4 3/2 1", |_| ()), Err(Fault::WrongLength));
}

#[test]
fn a_count_is_a_listed_fraction() {
    assert_eq!(coin(COIN_VISITS, |hints| hints.counts.truncate(2)), Err(Fault::Dangling));
    assert_eq!(coin("9/4 3/4 3/0", |_| ()), Err(Fault::NoFraction));
}

#[test]
fn a_run_that_can_settle_is_not_endless() {
    for visits in ["0 0 0", "0 3/4 3/2", "3 0 2"] {
        assert_eq!(coin(visits, |_| ()), Err(Fault::NotEndless), "{visits}");
    }
}

#[test]
fn an_endless_run_counts_as_dead_and_has_no_finite_count() {
    let text = "kind lts\nsilent tau\ns -go-> 1/2 spin + 1/2 s\nspin -tau-> spin
        t -go-> 1/2 stop + 1/2 t\ncheck s ~ t";
    let sheet = Sheet::new(text, "s. t.");
    let judge =
        |visits, blocks| judge_settled(&sheet.problem, settling(&sheet, visits), partition(blocks));
    assert_eq!(judge("0", &[0, 1, 0, 1, 1]), BISIMILAR);
    assert_eq!(judge("0", &[0, 1, 0, 1, 2]), Err(Fault::DefenderLoses));
    assert_eq!(judge("1000000", &[0, 1, 0, 1, 1]), Err(Fault::WrongCount));
}

const START: (StateId, SymbolId) = (StateId(1), SymbolId(0));
/// The shortcut meets h, t and start; then the rule of s takes it.
const BY_SHORTCUT: &str = "3/4 3/2 5/4 1!";

#[test]
fn a_shortcut_stands_for_the_whole_run() {
    assert_eq!(coin(BY_SHORTCUT, |hints| hints.shortcuts = vec![START]), BISIMILAR);
}

#[test]
fn a_shortcut_exists_before_it_is_taken() {
    assert_eq!(coin("1!", |_| ()), Err(Fault::Dangling));
    assert_eq!(
        coin("3/4 3/2 5/4! 1!", |hints| hints.shortcuts = vec![START]),
        Err(Fault::Dangling)
    );
}

#[test]
fn a_shortcut_is_of_a_silent_head_and_is_made_once() {
    let visible = (StateId(0), SymbolId(0));
    assert_eq!(coin(COIN_VISITS, |hints| hints.shortcuts = vec![visible]), Err(Fault::NotSilent));
    let twice = coin("3/4 3/2 5/4 3/4 3/2 5/4 1!", |hints| hints.shortcuts = vec![START; 2]);
    assert_eq!(twice, Err(Fault::Duplicate));
}

#[test]
fn a_shortcut_is_held_to_its_flow() {
    assert_eq!(coin("3/4 3/2 1 1!", |hints| hints.shortcuts = vec![START]), Err(Fault::WrongCount));
}

#[test]
fn a_head_is_listed_once_and_none_that_is_reached_is_left_out() {
    let again = |hints: &mut Settling| hints.heads.push(hints.heads[1].clone());
    assert_eq!(coin(COIN_VISITS, again), Err(Fault::Duplicate));
    // Left out, a head would seem dead: first an outcome, and then a side.
    assert_eq!(coin(COIN_VISITS, |hints| drop(hints.heads.remove(1))), Err(Fault::UnlistedHead));
    assert_eq!(coin(COIN_VISITS, |hints| drop(hints.heads.pop())), Err(Fault::UnlistedHead));
}

#[test]
fn a_side_that_begins_with_chance_needs_a_start() {
    let text = "kind lts\nsilent flip\ns -flip-> 1/2 a + 1/2 b\na -a-> a\nb -b-> b
        t -flip-> 1/2 b + 1/2 a\ncheck s ~ t";
    let sheet = Sheet::new(text, "s. a. b. t.");
    let bare = judge_settled(&sheet.problem, settling(&sheet, "1 1"), partition(&[0, 1, 2, 0, 0]));
    assert_eq!(bare, Err(Fault::SilentChance));
    let mut started = settling(&sheet, "1 1");
    started.starts = Some((0, 0));
    (started.heads[0].state, started.heads[3].state) = (StateId(5), StateId(6));
    let blocks = partition(&[0, 1, 2, 0, 0, 3, 3]);
    assert_eq!(judge_settled(&sheet.problem, started.clone(), blocks.clone()), BISIMILAR);
    started.starts = Some((0, u32::MAX));
    assert!(matches!(judge_settled(&sheet.problem, started, blocks), Err(Fault::Limit(_))));
}

#[test]
fn a_silent_side_needs_a_start_even_without_chance() {
    let sheet = Sheet::new("kind lts\nsilent tau\ns -tau-> a\na -a-> a\ncheck s ~ a", "s. a.");
    let bare = judge_settled(&sheet.problem, settling(&sheet, "1"), partition(&[0, 0, 1]));
    assert_eq!(bare, Err(Fault::NoStart));
}

#[test]
fn a_start_takes_its_symbols_off_the_side_and_leaves_the_rest() {
    let rules = "kind bpa\nsilent tau\nN -tau-> eps\nA -a-> eps";
    // The left start is (2, symbol), and the right one (3, A).
    let attempt = |question: &str, depth, symbol, visits| {
        let mut sheet = Sheet::new(&format!("{rules}\ncheck {question}"), ".A>");
        let mut hints = settling(&sheet, visits);
        let head = |state, symbol| Head {
            state: StateId(state),
            symbol: SymbolId(symbol),
            exits: vec![StateId(0)],
        };
        hints.heads.extend([head(2, symbol), head(3, 1)]);
        hints.starts = Some((depth, 0));
        sheet.list(&hints.heads[1], "L");
        sheet.list(&hints.heads[2], "R");
        let steps: &[&[&str]] = &[&["L(x0) ~ R(x0)", "A(Dead) ~ A(Dead)"]];
        let base = sheet.base(&[], &["L(x0) ~ R(x0)"], steps);
        judge_settled(&sheet.problem, hints, Evidence::Base(base))
    };
    assert_eq!(attempt("N^2 A^2 ~ A^2", 2, 1, "1 1"), BISIMILAR);
    assert_eq!(attempt("N^2 A^3 ~ A^2", 2, 1, "1 1"), Err(Fault::NotConcluded));
    assert_eq!(attempt("N^2 A^2 ~ A^2", 0, 0, "1"), Err(Fault::UnlistedHead));
}

const THROW: &str = "silent unwind\nrun F -throw-> thrown\nthrown F -unwind-> thrown
    thrown Z -caught-> end\ngo Y -throw-> fail Y\nfail Y -caught-> end";
const THROW_HEADS: &str = "run.F>thrown thrown.Z>end go.Y>end fail.Y>end thrown.F>thrown";

fn throw(stack: &str, change: impl FnOnce(&mut Settling)) -> Result<Verdict, Fault> {
    let mut sheet = Sheet::new(&format!("{THROW}\ncheck run {stack} ~ go Y"), THROW_HEADS);
    let mut hints = settling(&sheet, "1");
    change(&mut hints);
    // A silent pop is no head of the terms.
    sheet.table.heads.pop();
    let pairs = ["runF(thrownZ(Dead)) ~ goY(Dead)", "thrownZ(Dead) ~ failY(Dead)"];
    let base = sheet.base(&[], &pairs, &[]);
    judge_settled(&sheet.problem, hints, Evidence::Base(base))
}

#[test]
fn silent_pops_vanish_from_the_terms() {
    for stack in ["F Z", "F^2 Z", "F^90 Z"] {
        assert_eq!(throw(stack, |_| ()), BISIMILAR, "{stack}");
    }
    assert_eq!(throw("F^5", |_| ()), Err(Fault::NotConcluded));
}

#[test]
fn exits_are_increasing_and_complete() {
    let repeated = |hints: &mut Settling| hints.heads[0].exits.push(StateId(0));
    assert_eq!(throw("F^2 Z", repeated), Err(Fault::NotIncreasing));
    let twice = |hints: &mut Settling| hints.heads[0].exits.extend_from_within(..1);
    assert_eq!(throw("F^2 Z", twice), Err(Fault::NotIncreasing));
    let spare = |hints: &mut Settling| hints.heads[0].exits.push(StateId(1000));
    assert_eq!(throw("F^2 Z", spare), BISIMILAR);
    for head in [0, 4] {
        assert_eq!(
            throw("F^2 Z", |hints| hints.heads[head].exits.clear()),
            Err(Fault::UnlistedExit)
        );
    }
}

#[test]
fn a_head_that_a_power_uncovers_is_listed() {
    let no_pop = |hints: &mut Settling| {
        hints.heads.pop();
        hints.visits.clear();
    };
    assert_eq!(throw("F Z", no_pop), BISIMILAR);
    for stack in ["F^2 Z", "F^64 Z", "F^65 Z"] {
        assert_eq!(throw(stack, no_pop), Err(Fault::UnlistedHead), "{stack}");
    }
}

#[test]
fn an_uncovered_head_without_chance_gets_the_moves_that_it_leads_to() {
    let text = "kind bpa\nsilent tau\nA -a-> eps\nN -tau-> A B\nB -b-> eps\ncheck A N ~ A A";
    let mut sheet = Sheet::new(text, ".A> .N> .B>");
    let rounds = [
        sheet.round("B(Dead) ~ Dead", Side::Left, 0, &[]),
        sheet.round("N(Dead) ~ A(Dead)", Side::Left, 0, &[&[0]]),
        sheet.round("A(N(Dead)) ~ A(A(Dead))", Side::Left, 0, &[&[0]]),
    ];
    let strategy =
        Strategy { table: sheet.table.clone(), distances: vec![], lemmas: vec![closed(rounds)] };
    assert_eq!(
        judge_settled(&sheet.problem, settling(&sheet, "1"), Evidence::Strategy(strategy)),
        APART
    );
}

#[test]
fn chance_at_an_uncovered_symbol_needs_lots() {
    let text = "kind bpa\nsilent tau\nA -a-> eps\nC -tau-> 1/2 A + 1/2 eps\ncheck A C ~ A";
    let sheet = Sheet::new(text, ".A> .C>");
    let evidence = Evidence::Base(Sheet::new(text, "").base(&[], &[], &[]));
    assert_eq!(
        judge_settled(&sheet.problem, settling(&sheet, "1"), evidence),
        Err(Fault::SilentChance)
    );
}

/// The pop of `A` uncovers a draw. The states are p, q, x, y and r, and then the lots of q.
const UNCOVERED: &str = "silent tau\np A -a-> q\nq C -tau-> 1/3 x C + 2/3 y C\nx C -x-> x C
    y C -y-> y C\nr C -a-> 1/3 x C + 2/3 y C\ncheck p A C ~ r C";

/// The base is right for lots of which the first `to_x` lead to `x C`.
fn by_lots(lots: &[(u32, &str)], to_x: usize) -> Result<Verdict, Fault> {
    let mut sheet = Sheet::new(UNCOVERED, "p.A>q q.C x.C y.C r.C");
    let mut hints = settling(&sheet, "1");
    for &(state, chances) in lots {
        let first = u32::try_from(hints.counts.len()).unwrap();
        hints.counts.extend(settling(&sheet, chances).counts);
        let counts = (first..).map(CountId).take(chances.split_whitespace().count());
        hints.lots.push((StateId(state), counts.collect()));
    }
    let count = hints.lots.first().map_or(1, |lots| lots.1.len());
    let mut names = vec!["qC".to_owned()];
    for state in (5..).map(StateId).take(count.saturating_sub(1)) {
        names.push(format!("lot{}", state.0));
        sheet.table.heads[0].exits.push(state);
        sheet.list(&Head { state, symbol: SymbolId(1), exits: vec![] }, names.last().unwrap());
    }
    let mut pairs = vec![format!("pA({}) ~ rC", names.join(", "))];
    let pair = |(n, name)| format!("{name} ~ {}", if n < to_x { "xC" } else { "yC" });
    pairs.extend(names.iter().enumerate().map(pair));
    let base = sheet.base(&[], &pairs.iter().map(String::as_str).collect::<Vec<_>>(), &[]);
    judge_settled(&sheet.problem, hints, Evidence::Base(base))
}

#[test]
fn lots_make_a_draw_before_its_symbol_is_uncovered() {
    assert_eq!(by_lots(&[(1, "1/3 2/3")], 1), BISIMILAR);
    assert_eq!(by_lots(&[(1, "1/6 1/6 1/2 1/6")], 2), BISIMILAR);
    assert_eq!(by_lots(&[(1, "1/6 1/6 1/2 1/6")], 1), Err(Fault::DefenderLoses));
}

#[test]
fn lots_are_of_the_model_s_states_in_order() {
    assert_eq!(by_lots(&[(1, "1/3 2/3"), (1, "1")], 1), Err(Fault::NotIncreasing));
    assert_eq!(by_lots(&[(1, "1/3 2/3"), (4, "1")], 1), BISIMILAR);
    assert_eq!(by_lots(&[(1, "1/3 2/3"), (5, "1")], 1), Err(Fault::Dangling));
}

#[test]
fn the_chances_of_lots_are_positive_and_sum_to_one() {
    for chances in ["1/3 1/3", "1/3 2/3 1/3", "0 1/3 2/3", ""] {
        assert_eq!(by_lots(&[(1, chances)], 1), Err(Fault::WrongLots), "{chances}");
    }
}

#[test]
fn no_lot_spans_two_outcomes() {
    for chances in ["1/2 1/2", "2/3 1/3", "1"] {
        assert_eq!(by_lots(&[(1, chances)], 1), Err(Fault::SilentChance), "{chances}");
    }
}

#[test]
fn only_evidence_over_terms_may_meet_a_silent_pop() {
    let sheet = Sheet::new(&format!("{THROW}\ncheck run F^2 Z ~ go Y"), THROW_HEADS);
    assert_eq!(
        judge_settled(&sheet.problem, settling(&sheet, "1"), partition(&[])),
        Err(Fault::SilentPop)
    );
}

#[test]
fn a_problem_is_folded_only_once() {
    let sheet = Sheet::new(COIN, "s. heads. tails. u.");
    let blocks = partition(&[0, 1, 1, 1, 2, 3, 0, 1]);
    let envelope = Envelope::new(&sheet.problem, blocks).settled(settling(&sheet, COIN_VISITS));
    let bytes = envelope.to_bytes().unwrap();
    let folded = twinstack_checker::folded(&sheet.problem, &bytes).unwrap().unwrap();
    assert_eq!(judge_bytes(&folded, &bytes), Err(Fault::OtherModel));
}
