//! Rule Abbreviate.

use crate::sheet::*;
use twinstack_certs::evidence::*;
use twinstack_certs::limits::Limit;
use twinstack_certs::{Abbreviations, Envelope, Problem, StateId, SymbolId, Verdict};
use twinstack_checker::Fault;

fn judge_abbreviated(
    problem: &Problem,
    symbols: &[(u32, u32)],
    stacks: [&[u32]; 2],
    evidence: Evidence,
) -> Result<Verdict, Fault> {
    let symbols = symbols.iter().map(|&(a, b)| (SymbolId(a), SymbolId(b))).collect();
    let stacks = stacks.map(|stack| stack.iter().copied().map(SymbolId).collect()).into();
    let mut envelope = Envelope::new(problem, evidence);
    envelope.additions.get_or_insert_default().abbreviations =
        Some(Abbreviations { symbols, stacks });
    judge_bytes(problem, &envelope.to_bytes().unwrap())
}

/// `X` is symbol 0 and `D` is 1. The base pairs `X^2` with `D`, and `X^4` with `D^2`.
fn doubles(question: &str, symbols: &[(u32, u32)], stacks: [&[u32]; 2]) -> Result<Verdict, Fault> {
    let mut sheet =
        Sheet::new(&format!("kind bpa\nX -a-> eps\nD -a-> X\ncheck {question}"), ".X> .D>");
    for (symbol, name) in [(2, "P"), (3, "Q"), (4, "R")] {
        let state = StateId(0);
        sheet.list(&Head { state, symbol: SymbolId(symbol), exits: vec![state] }, name);
    }
    let steps: [&[&str]; 3] = [
        &["X(x0) ~ X(x0)", "P(x0) ~ D(x0)"],
        &["Q(x0) ~ R(x0)", "Dead ~ Dead"],
        &["P(x0) ~ D(x0)", "Q(Dead) ~ R(Dead)"],
    ];
    let base = sheet.base(&[], &["P(x0) ~ D(x0)", "Q(x0) ~ R(x0)"], &steps);
    judge_abbreviated(&sheet.problem, symbols, stacks, Evidence::Base(base))
}

const DOUBLINGS: [(u32, u32); 3] = [(0, 0), (2, 2), (1, 1)];
const STACKS: [&[u32]; 2] = [&[2, 3], &[1, 4]];

#[test]
fn the_evidence_is_about_the_new_symbols() {
    assert_eq!(doubles("X^6 ~ D^3", &DOUBLINGS, STACKS), BISIMILAR);
    assert_eq!(doubles("X^6 ~ D^3", &DOUBLINGS, [&[3, 2], &[1, 4]]), Err(Fault::NotConcluded));
}

#[test]
fn a_finite_system_has_no_powers() {
    let problem = problem("kind lts\ns -a-> t\nt -a-> s\ncheck s ~ t");
    let blocks = Evidence::Partition(vec![BlockId(0); 2]);
    assert_eq!(judge_abbreviated(&problem, &[], [&[0], &[0]], blocks), Err(Fault::WrongPower));
}

#[test]
fn a_new_symbol_joins_earlier_powers_of_one_symbol() {
    for symbols in [[(0, 0), (2, 3), (1, 1)], [(0, 0), (2, 2), (1, 0)], [(0, 0), (9, 2), (1, 1)]] {
        assert_eq!(doubles("X^6 ~ D^3", &symbols, STACKS), Err(Fault::WrongPower));
    }
}

#[test]
fn each_stack_means_its_side() {
    for question in ["X^7 ~ D^3", "X^6 ~ D^2", "X^6 ~ D^3 X", "D^3 ~ X^6"] {
        assert_eq!(doubles(question, &DOUBLINGS, STACKS), Err(Fault::WrongPower), "{question}");
    }
    assert_eq!(doubles("X^6 ~ D^3", &DOUBLINGS, [&[2, 3, 5], &[1, 4]]), Err(Fault::WrongPower));
}

#[test]
fn the_new_rules_are_paid_for() {
    let symbols = (0..200).map(|n| (SymbolId(n), SymbolId(n))).collect();
    let abbreviations = Abbreviations { symbols, ..Abbreviations::default() };
    let mut left: usize = 10_000;
    let pay = &mut |units| left.checked_sub(units).map(|rest| left = rest).ok_or(Limit::Work);
    let applied = abbreviations.apply(problem("kind bpa\nX -a-> eps\ncheck X ~ X"), pay);
    assert_eq!(applied.err(), Some(Limit::Work));
}
