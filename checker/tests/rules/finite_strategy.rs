//! Rule Finite strategy.

use crate::sheet::*;
use twinstack_certs::evidence::*;
use twinstack_certs::{Envelope, Side, StateId};
use twinstack_checker::Fault;

/// The states are s, u, stop and t. Only `s` and `t` differ by more than their first move.
const CHAINS: &str = "kind lts\ns -a-> u\nu -b-> stop\nt -a-> stop\ncheck s ~ t";

fn round(left: u32, right: u32, side: Side, subsets: &[&[u32]]) -> StateRound {
    let subsets = subsets.iter().map(|subset| subset.iter().copied().map(OutcomeId).collect());
    let attack = Attack { side, choice: MoveId(0), subsets: subsets.collect() };
    StateRound { pair: (StateId(left), StateId(right)), attack }
}

fn last() -> StateRound {
    round(1, 2, Side::Left, &[])
}

fn first() -> StateRound {
    round(0, 3, Side::Left, &[&[0]])
}

fn play(model: &str, rounds: &[StateRound]) -> Result<twinstack_certs::Verdict, Fault> {
    let problem = problem(model);
    let envelope = Envelope::new(&problem, Evidence::FiniteStrategy(rounds.to_vec()));
    judge_bytes(&problem, &envelope.to_bytes().unwrap())
}

#[test]
fn rounds_rest_on_earlier_ones_in_either_order() {
    assert_eq!(play(CHAINS, &[last(), first()]), APART);
    assert_eq!(play(CHAINS, &[round(2, 1, Side::Right, &[]), first()]), APART);
    assert_eq!(play(CHAINS, &[last(), round(3, 0, Side::Left, &[&[0]])]), APART);
}

#[test]
fn the_model_is_a_finite_system() {
    let model = "p X -a-> p\ncheck p X ~ q";
    assert_eq!(play(model, &[round(0, 1, Side::Left, &[])]), Err(Fault::NotFinite));
}

#[test]
fn a_round_rests_neither_on_a_later_one_nor_on_itself() {
    assert_eq!(play(CHAINS, &[first(), last()]), Err(Fault::AttackerStalls));
    let loops = "kind lts\ns -a-> s\nt -a-> t\ncheck s ~ t";
    assert_eq!(play(loops, &[round(0, 1, Side::Left, &[&[0]])]), Err(Fault::AttackerStalls));
}

#[test]
fn the_question_is_among_the_rounds() {
    assert_eq!(play(CHAINS, &[last()]), Err(Fault::NotConcluded));
    assert_eq!(play(CHAINS, &[]), Err(Fault::NotConcluded));
}

#[test]
fn format_1_has_no_such_evidence() {
    let problem = problem(CHAINS);
    let envelope = Envelope::new(&problem, Evidence::FiniteStrategy(vec![last(), first()]));
    let judged = judge_bytes(&problem, &envelope.certificate.to_bytes().unwrap());
    assert!(matches!(judged, Err(Fault::Damaged(_))), "{judged:?}");
}
