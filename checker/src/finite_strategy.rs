//! Rule *Finite strategy* (`spec/partition.md`).

use crate::rejection::{At, each, require};
use crate::round::{Move, Referee};
use crate::work::Work;
use crate::{Fault, Rejection};
use foldhash::HashSet;
use twinstack_certs::evidence::StateRound;
use twinstack_certs::{Model, Problem, Side, StateId};

pub(crate) fn check(
    problem: &Problem,
    rounds: &[StateRound],
    referee: &mut Referee,
) -> Result<(), Rejection> {
    let (model, work) = (problem.model(), referee.work);
    require(model.is_finite(), Fault::NotFinite).at(|| "the strategy")?;
    let mut apart: HashSet<(StateId, StateId)> = HashSet::default();
    each("round", rounds, |&StateRound { pair: (left, right), ref attack }| {
        let moves = (moves(model, left, work)?, moves(model, right, work)?);
        let is_apart = |&a: &StateId, &b: &StateId| Ok(apart.contains(&(a, b)));
        referee.attacker_advances(&moves.0, &moves.1, attack, is_apart)?;
        apart.extend([(left, right), (right, left)]);
        Ok(())
    })?;
    let question = (problem.side(Side::Left).state, problem.side(Side::Right).state);
    require(apart.contains(&question), Fault::NotConcluded).at(|| "the question")
}

fn moves(model: &Model, state: StateId, work: &Work) -> Result<Vec<Move<StateId>>, Fault> {
    let moves = model.rules_in(state).iter().map(|rule| {
        work.spend(model.targets(rule).len())?;
        let outcomes = model.targets(rule).iter().map(|target| (target.state, target.probability));
        Ok(Move { action: rule.action, outcomes: outcomes.collect() })
    });
    moves.collect()
}
