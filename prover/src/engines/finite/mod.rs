//! Partition refinement, for finite systems and for any pPDA that reaches finitely many terms.
//!
//! Its rounds compute the approximants `~k` of the paper's Section 2.1.

mod attack;
mod claims;
mod condense;
mod explored;
mod landmarks;
mod moves;
mod partition;
mod quotient;
mod refine;
mod refute;
mod rows;
mod scale;
mod system;

pub use quotient::{Classes, Quotient};
pub use refute::over_terms;
pub use rows::Row;
pub use system::Outcome;

use super::Task;
use crate::run::{Budget, Run};
use explored::Explored;
use partition::Partition;
use refine::refine;
use refute::{Steps, refute_finite};
use system::System;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::{Id, Side, StateId};

/// A left and a right state.
type StatePair = (StateId, StateId);

pub fn run(task: &Task) -> Run<Option<Evidence>> {
    let (problem, budget) = (task.problem, task.budget);
    if !problem.model().is_finite() {
        return decide_pushdown(task).map(Some);
    }
    let question = (problem.side(Side::Left).state, problem.side(Side::Right).state);
    let partition = refine(problem.model(), Some(question), budget)?;
    Ok(Some(match partition.round_apart(question) {
        None => Evidence::Partition(partition.blocks()),
        Some(_) => refute_finite(problem.model(), &partition, question, budget)?,
    }))
}

fn decide_pushdown(task: &Task) -> Run<Evidence> {
    let mut terms = task.terms()?;
    let (sides, depth) = terms.whole_question()?;
    if sides.0 == sides.1 {
        return Ok(terms.export_base(depth, Vec::new(), Vec::new()));
    }
    let system = Explored::from(&mut terms, &[sides.0, sides.1])?;
    let question = (StateId(0), StateId(1));
    let partition = refine(&system, Some(question), task.budget)?;
    if partition.round_apart(question).is_none() {
        let pairs = spanning_pairs(&system, &partition, question, task.budget)?.into_iter();
        let pairs = pairs.map(|(left, right)| (system.term(left), system.term(right)));
        return Ok(terms.export_base(depth, pairs.collect(), Vec::new()));
    }
    let steps = Steps::find(&system, &partition, question, task.budget)?;
    Ok(terms.export_strategy(depth, Vec::new(), vec![steps.into_lemma(|state| system.term(state))]))
}

/// Pairs each state that Defender needs with the first such state of its block.
/// A state that meets no other member of its block is in no pair, so nothing behind it is needed.
fn spanning_pairs(
    system: &impl System,
    partition: &Partition,
    question: StatePair,
    budget: &Budget,
) -> Run<Vec<StatePair>> {
    let mut leaders: Vec<Option<StateId>> = vec![None; system.state_count()];
    let mut is_met = vec![false; system.state_count()];
    let mut is_expanded = is_met.clone();
    let mut pairs = Vec::new();
    let mut pending = vec![question.1, question.0];
    while let Some(state) = pending.pop() {
        budget.tick(1)?;
        if std::mem::replace(&mut is_met[state.index()], true) {
            continue;
        }
        let leader = *leaders[partition.block(state).index()].get_or_insert(state);
        if leader != state {
            pairs.push((leader, state));
            for member in [leader, state] {
                if !std::mem::replace(&mut is_expanded[member.index()], true) {
                    pending.extend(system.successors(member));
                }
            }
        }
    }
    Ok(pairs)
}
