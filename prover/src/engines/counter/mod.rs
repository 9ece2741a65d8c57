//! Decides one-counter automata by colouring the plane of their counters (`docs/internals/counters.md`).
//!
//! This is the argument of the paper's Section 4.4, made into an algorithm.
//! A pair is black if it is bisimilar and white if not. The [`plane`] colours most pairs from
//! their first rounds and their distances to INC; the rest lie in the [`belts`].

mod approach;
mod approximants;
mod automaton;
mod belts;
mod black;
mod distances;
mod inc;
mod plane;
mod rounds;
mod strands;
mod tools;
mod white;

use super::Task;
use crate::run::tuning::counter::{FIRST_FUEL, FUEL_GROWTH};
use crate::run::{Run, Stop, with_growing_fuel};
use approach::Solution;
use approximants::CounterApproximants;
use automaton::{Automaton, ModeId, Pair};
use num_bigint::BigUint;
use plane::Plane;
use twinstack_certs::evidence::Evidence;

pub fn run(task: &Task) -> Run<Option<Evidence>> {
    let Some((automaton, question)) = Automaton::of(task)? else {
        return Ok(None);
    };
    let approximants = CounterApproximants::new(&automaton)?;
    let decide = |charted: &[ModeId]| decide(&automaton, &approximants, charted, &question);
    let separation = approximants.separation(&question);
    task.budget.agree_for(separation.map_or(approximants.depth, |round| round - 1));
    if separation.is_some() || question[0] == question[1] {
        return decide(&[]).map(Some);
    }
    let (recurrent, all) = (automaton.recurrent_modes(&question), automaton.modes_bottom_up());
    if recurrent.len() == all.len() {
        return decide(&all).map(Some);
    }
    // A mode that is passed only once may have the product of all later periods, which a pointwise
    // approach avoids. But a long approach has very many points. Neither way is always the better.
    let mut choices = vec![recurrent, all];
    let evidence = with_growing_fuel((FIRST_FUEL, FUEL_GROWTH), |fuel| {
        for position in 0..choices.len() {
            log::debug!("counter: {} modes charted, on {fuel} steps", choices[position].len());
            match task.budget.within(fuel, || decide(&choices[position])) {
                Ok(None) => {}
                Err(Stop::Limit(_)) if choices.len() > 1 => {
                    choices.remove(position);
                    break;
                }
                ended => return ended,
            }
        }
        Ok(None)
    });
    evidence.map(Some)
}

/// Answers the question with distances for the `charted` modes, which are closed under moves.
fn decide(
    automaton: &Automaton,
    approximants: &CounterApproximants,
    charted: &[ModeId],
    question: &Pair<BigUint>,
) -> Run<Evidence> {
    let plane = Plane::new(automaton, approximants, charted)?;
    let mut solution = Solution::new(&plane);
    Ok(match solution.is_black(question)? {
        true => Evidence::Colouring(black::colouring(&solution, question)?),
        false => Evidence::RayStrategy(white::strategy(&solution, question)?),
    })
}
