//! The quotient of the reachable part of a system.

use super::condense::condense;
use super::explored::Explored;
use super::refine::refine;
use super::rows::{Canonical, Rows};
use super::system::{Outcome, System};
use crate::engines::Task;
use crate::run::{Budget, Run};
use crate::support::{both, id};
use std::time::{Duration, Instant};
use twinstack_certs::{Id, Model, Probabilities, Side, StateId};

/// The class of a state that the start does not lead to.
const UNREACHED: StateId = StateId(u32::MAX);

/// Its states are the classes, numbered in the order of their first reachable members.
pub struct Quotient {
    pub classes: Classes,
    /// The distinct moves of each class.
    pub rows: Rows,
    /// One row, whose actions mean nothing.
    starts: Rows,
    pub probabilities: Probabilities,
    pub refinement_time: Duration,
}

/// The map from the states of the original to those of the quotient.
#[derive(Debug)]
pub struct Classes(Vec<StateId>);

impl Classes {
    /// The class of each state in order, if the state is reachable.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<StateId>> {
        self.0.iter().map(|&class| (class != UNREACHED).then_some(class))
    }
}

impl Quotient {
    /// Of a finite system that starts with the moves of a hidden state.
    pub fn of_finite(model: &Model, start: StateId, jobs: usize, budget: &Budget) -> Run<Quotient> {
        Quotient::new(model, start, jobs, budget)
    }

    /// Of the left side of a question about `<start>`, if finitely many terms are reachable.
    pub fn of_left_side(task: &Task) -> Run<Quotient> {
        let model = task.problem.model();
        if model.is_finite() {
            return Quotient::new(model, task.problem.side(Side::Left).state, 1, task.budget);
        }
        let mut terms = task.terms()?;
        let ((start, _), _) = terms.whole_question()?;
        Quotient::new(&Explored::from(&mut terms, &[start])?, StateId(0), 1, task.budget)
    }

    fn new(system: &impl System, start: StateId, jobs: usize, budget: &Budget) -> Run<Quotient> {
        let started = Instant::now();
        let roots: Vec<StateId> = system.successors(start).collect();
        let (reachable, found) =
            both(jobs, || system.reachable(&roots), || coarsest(system, start, budget));
        let ((blocks, bound), refinement_time) = (found?, started.elapsed());
        let mut classes = vec![UNREACHED; blocks.len()];
        let (mut numbers, mut leaders) = (vec![UNREACHED; bound], Vec::new());
        for state in reachable {
            let number = &mut numbers[blocks[state.index()].index()];
            if *number == UNREACHED {
                *number = id(leaders.len());
                leaders.push(state);
            }
            classes[state.index()] = *number;
        }
        drop((blocks, numbers));
        let (mut rows, mut starts) = (Rows::default(), Rows::default());
        let (mut canonical, mut probabilities) =
            (Canonical::default(), system.probabilities().clone());
        let class = |next: StateId| classes[next.index()];
        for leader in leaders {
            budget.tick(1)?;
            rows.push(canonical.row(system.moves(leader), class, &mut probabilities)?);
        }
        starts.push(canonical.row(system.moves(start), class, &mut probabilities)?);
        Ok(Quotient { classes: Classes(classes), rows, starts, probabilities, refinement_time })
    }

    /// The distributions that the system may start in.
    pub fn starts(&self) -> impl ExactSizeIterator<Item = &[Outcome]> {
        self.starts.get(StateId(0)).moves().map(|(_, outcomes)| outcomes)
    }
}

/// The class of bisimilarity of each state, and a bound on their numbers.
fn coarsest(system: &impl System, start: StateId, budget: &Budget) -> Run<(Vec<StateId>, usize)> {
    let mut condensed = condense(system, start, budget)?;
    let mut classes = std::mem::take(&mut condensed.classes);
    log::info!("condensed {} states to {}", system.state_count(), condensed.state_count());
    if !condensed.is_minimal {
        let partition = refine(&condensed, None, budget)?;
        classes.iter_mut().for_each(|class| *class = id(partition.block(*class).index()));
    }
    Ok((classes, condensed.state_count()))
}
