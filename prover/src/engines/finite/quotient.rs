//! The quotient of the reachable part of a system.

use super::explored::Explored;
use super::refine::refine;
use super::system::System;
use crate::engines::Task;
use crate::game::round::Move;
use crate::run::{Budget, Run};
use crate::support::{id, merge};
use std::time::{Duration, Instant};
use twinstack_certs::evidence::BlockId;
use twinstack_certs::{Id, Model, Probabilities, Side, StateId};

/// Classes are numbered in the order of their first reachable members.
pub struct Quotient {
    /// The class of each state of the original, if it is reachable.
    pub classes: Vec<Option<BlockId>>,
    pub class_count: usize,
    /// The distributions that the system may start in. Their action means nothing.
    pub starts: Vec<Move<BlockId>>,
    /// The distinct moves of each class, in the order of the classes.
    pub moves: Vec<(BlockId, Move<BlockId>)>,
    pub probabilities: Probabilities,
    pub refinement_time: Duration,
}

impl Quotient {
    /// Of a finite system that starts with the moves of a hidden state.
    pub fn of_finite(model: &Model, start: StateId, budget: &Budget) -> Run<Quotient> {
        Quotient::new(model, start, budget)
    }

    /// Of the left side of a question about `<start>`, if finitely many terms are reachable.
    pub fn of_left_side(task: &Task) -> Run<Quotient> {
        let model = task.problem.model();
        if model.is_finite() {
            return Quotient::new(model, task.problem.side(Side::Left).state, task.budget);
        }
        let mut terms = task.terms()?;
        let ((start, _), _) = terms.whole_question()?;
        Quotient::new(&Explored::from(&mut terms, &[start])?, StateId(0), task.budget)
    }

    fn new(system: &impl System, start: StateId, budget: &Budget) -> Run<Quotient> {
        let started = Instant::now();
        let partition = refine(system, None, budget)?;
        let mut quotient = Quotient {
            refinement_time: started.elapsed(),
            classes: vec![None; system.state_count()],
            class_count: 0,
            starts: Vec::new(),
            moves: Vec::new(),
            probabilities: system.probabilities().clone(),
        };
        let mut numbers: Vec<Option<BlockId>> = vec![None; partition.block_count()];
        let mut leaders: Vec<StateId> = Vec::new();
        let roots: Vec<StateId> = system.successors(start).collect();
        for state in system.reachable(&roots, budget)? {
            let class = numbers[partition.block(state).index()].get_or_insert_with(|| {
                leaders.push(state);
                id(leaders.len() - 1)
            });
            quotient.classes[state.index()] = Some(*class);
        }
        drop(partition);
        quotient.class_count = leaders.len();
        let mut offers = Vec::new();
        for (class, leader) in (0..).map(BlockId).zip(leaders) {
            budget.tick(1)?;
            quotient.offers(system, leader, &mut offers)?;
            quotient.moves.extend(offers.drain(..).map(|offer| (class, offer)));
        }
        quotient.offers(system, start, &mut offers)?;
        Ok(Quotient { starts: offers, ..quotient })
    }

    /// Fills an empty list with the distinct distributions over classes that a state offers.
    fn offers(
        &mut self,
        system: &impl System,
        state: StateId,
        offers: &mut Vec<Move<BlockId>>,
    ) -> Run<()> {
        for (action, outcomes) in system.moves(state) {
            let class = |next: StateId| self.classes[next.index()].expect("it is reachable");
            let outcomes = outcomes.map(|(next, probability)| (class(next), probability));
            let outcomes = merge(outcomes.collect(), |&a, &b| self.probabilities.add(a, b))?;
            offers.push(Move { action, outcomes });
        }
        offers.sort_unstable();
        offers.dedup();
        Ok(())
    }

    /// Every class with its moves, which may be none.
    pub fn rows(&self) -> impl Iterator<Item = (BlockId, &[(BlockId, Move<BlockId>)])> {
        let mut rest = self.moves.as_slice();
        (0..self.class_count).map(id).map(move |class| {
            let (own, later) = rest.split_at(rest.iter().take_while(|m| m.0 == class).count());
            rest = later;
            (class, own)
        })
    }
}
