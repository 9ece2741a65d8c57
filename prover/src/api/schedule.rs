//! Chooses the engines for a class, gives them turns, and has the checker judge what they find.
//!
//! Turns are counted in steps, so the same input always gives the same certificate. Each turn
//! starts its engine afresh on more fuel; the lost work is a constant share of the whole.

use super::progress::Progress;
use crate::api::outcome::kind_of;
use crate::engines::{Task, seal};
use crate::run::{Budget, Run, Stop};
use crate::{Class, Engine, Error, Options, Outcome, Proof, Verdict};
use num_bigint::BigUint;
use std::time::Instant;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::limits::{Limit, MAX_WORD_LENGTH};
use twinstack_certs::{Problem, Side};
use twinstack_checker::Fault;

const FIRST_FUEL: u64 = 1 << 16;
/// For each target of the model and each symbol of the question.
const FUEL_PER_TARGET: u64 = 64;
const FUEL_GROWTH: u64 = 4;
/// Once the deciding engines have all refused the input, the others get no more than this.
const FUEL_AFTER_REFUSAL: u64 = 1 << 22;
/// Past this many symbols, the one engine that keeps a power in binary goes first.
const LONG_QUESTION: usize = 256;
/// Enough to find a difference that is near, and too little to be noticed.
const FUEL_FOR_PLAIN_TREE: u64 = 1 << 15;

/// How much is expected of an engine. The value multiplies its fuel.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It answers every question of the class at hand.
    Decides = 8,
    /// It is the best hope, since nothing decides the class.
    Leads = 6,
    /// It may be quicker on this one question.
    Helps = 1,
}

type Turn = (Engine, Role);

pub fn prove(
    problem: &Problem,
    options: &Options,
    progress: &Progress,
    budget: &Budget,
) -> Result<Outcome, Error> {
    match take_turns(&Task::new(problem, budget), options.engine, progress) {
        Ok(proof) => proof.map(Outcome::Proved),
        Err(Stop::Exhausted(resource)) => Ok(Outcome::Unknown(progress.status().unknown(resource))),
        Err(Stop::Limit(limit)) => Err(Error::Limit(limit)),
        Err(Stop::Fuel) => unreachable!("only a turn has limited fuel"),
    }
}

fn take_turns(task: &Task, only: Option<Engine>, progress: &Progress) -> Run<Result<Proof, Error>> {
    let (started, problem) = (Instant::now(), task.problem);
    let class = match problem.model().is_finite() {
        true => Class::of_finite_system(problem),
        false => Class::of_pushdown_system(problem, task.heads()?),
    };
    progress.status().class = Some(class);
    let mut turns = match only {
        Some(engine) => vec![(engine, Role::Decides)],
        None => turns_for(task, class)?,
    };
    let mut refusal: Option<Limit> = None;
    let size = problem.model().size() + expanded_length(problem).unwrap_or(0);
    let mut fuel = FIRST_FUEL + FUEL_PER_TARGET * size as u64;
    while !turns.is_empty() {
        let is_alone = turns.len() == 1 && refusal.is_none();
        for (engine, role) in std::mem::take(&mut turns) {
            progress.status().engine = Some(engine);
            let allowed = if is_alone { u64::MAX } else { fuel.saturating_mul(role as u64) };
            let found = match task.budget.within(allowed, || engine.run(task)) {
                Ok(Some(Some(evidence))) if only.is_none() => plainest(task, engine, evidence)?,
                Ok(Some(Some(evidence))) => (engine, evidence),
                Ok(Some(None)) => continue,
                Ok(None) => {
                    turns.push((engine, role));
                    continue;
                }
                Err(Stop::Limit(limit)) => {
                    refusal = refusal.or(Some(limit));
                    continue;
                }
                Err(stop) => return Err(stop),
            };
            match certify(problem, class, found, started) {
                Err(Error::Limit(limit)) => refusal = refusal.or(Some(limit)),
                judged => return Ok(judged),
            }
        }
        fuel = fuel.saturating_mul(FUEL_GROWTH);
        let is_hopeless = refusal.is_some() && turns.iter().all(|turn| turn.1 != Role::Decides);
        if is_hopeless && fuel > FUEL_AFTER_REFUSAL {
            break;
        }
    }
    Ok(Err(match (refusal, only) {
        (None, Some(engine)) => Error::Unsuited(engine),
        // The search gives up only when its depth passes this limit.
        _ => Error::Limit(refusal.unwrap_or(Limit::WordLength)),
    }))
}

/// The symbols in the question, unless there are too many to write out.
fn expanded_length(problem: &Problem) -> Option<usize> {
    let powers = [Side::Left, Side::Right].into_iter().flat_map(|side| &problem.side(side).stack);
    let length: BigUint = powers.map(|(_, exponent)| exponent).sum();
    usize::try_from(length).ok().filter(|&length| length <= 2 * MAX_WORD_LENGTH)
}

fn turns_for(task: &Task, class: Class) -> Run<Vec<Turn>> {
    if task.problem.model().is_finite() {
        return Ok(vec![(Engine::Finite, Role::Decides)]);
    }
    // With one exit at most, a head is a symbol of a grammar, whatever the states are called.
    let is_grammar = task.heads()?.list.iter().all(|head| head.exits.len() <= 1);
    let is_long = expanded_length(task.problem).is_none_or(|length| length > LONG_QUESTION);
    let decisions = [
        (class.one_counter && is_long, Engine::Counter),
        (class.grammar, Engine::Grammar),
        (class.visibly, Engine::Visibly),
        (class.one_counter && !is_long, Engine::Counter),
        (is_grammar && !class.grammar, Engine::Grammar),
    ];
    let decisions = decisions.into_iter().filter(|entry| entry.0);
    let mut turns: Vec<Turn> = decisions.map(|entry| (entry.1, Role::Decides)).collect();
    let has_subclass = !turns.is_empty();
    let role = |otherwise| if has_subclass { Role::Helps } else { otherwise };
    if class.finite {
        // The configurations may be finite and still far too many, so a subclass goes first.
        turns.push((Engine::Finite, role(Role::Decides)));
    }
    turns.extend([(Engine::General, role(Role::Leads)), (Engine::Search, Role::Helps)]);
    Ok(turns)
}

/// A near difference is easiest to follow as a plain tree of the least depth.
fn plainest(task: &Task, engine: Engine, evidence: Evidence) -> Run<(Engine, Evidence)> {
    let is_plain = matches!(engine, Engine::Search | Engine::Finite);
    if !is_plain
        && evidence.verdict() == Verdict::NotBisimilar
        && let Some(Some(tree)) =
            task.budget.within(FUEL_FOR_PLAIN_TREE, || Engine::Search.run(task))?
    {
        return Ok((Engine::Search, tree));
    }
    Ok((engine, evidence))
}

fn certify(
    problem: &Problem,
    class: Class,
    (engine, evidence): (Engine, Evidence),
    started: Instant,
) -> Result<Proof, Error> {
    let kind = kind_of(&evidence);
    let bytes = seal(problem, evidence).map_err(Error::Limit)?;
    let search_time = started.elapsed();
    let claim =
        twinstack_checker::check(problem, &bytes).map_err(|rejection| match rejection.fault {
            Fault::Limit(limit) => Error::Limit(limit),
            _ => Error::Rejected(engine, rejection),
        })?;
    Ok(Proof { claim, class, engine, kind, bytes, search_time })
}
