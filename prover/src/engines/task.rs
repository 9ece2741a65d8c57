//! What every engine starts from.

use crate::analysis::heads::Heads;
use crate::game::coupling::Coupler;
use crate::game::likeness::Likeness;
use crate::run::{Budget, Run};
use crate::terms::Terms;
use std::sync::{Arc, OnceLock};
use twinstack_certs::Problem;

pub struct Task<'a> {
    pub problem: &'a Problem,
    pub budget: &'a Budget,
    facts: Arc<Facts>,
}

/// What is worked out about one problem on demand, once for all threads.
#[derive(Default)]
pub struct Facts {
    heads: OnceLock<Heads>,
    /// Wanted when Defender first has a choice.
    likeness: OnceLock<Likeness>,
}

impl Facts {
    /// The task of the same problem under another budget.
    pub fn task<'a>(self: &Arc<Self>, problem: &'a Problem, budget: &'a Budget) -> Task<'a> {
        Task { problem, budget, facts: Arc::clone(self) }
    }
}

impl<'a> Task<'a> {
    pub fn new(problem: &'a Problem, budget: &'a Budget) -> Self {
        Task { problem, budget, facts: Arc::default() }
    }

    pub fn shared(&self) -> &Arc<Facts> {
        &self.facts
    }

    /// Never worked out for a finite system, unless an engine asks.
    pub fn heads(&self) -> Run<&Heads> {
        if let Some(heads) = self.facts.heads.get() {
            return Ok(heads);
        }
        let heads = Heads::reachable(self.problem, self.budget)?;
        Ok(self.facts.heads.get_or_init(|| heads))
    }

    pub fn coupler(&self) -> Run<Coupler<'_>> {
        Ok(Coupler::new(self.problem.model(), self.heads()?, &self.facts.likeness, self.budget))
    }

    pub fn terms(&self) -> Run<Terms<'_>> {
        Ok(Terms::new(self.problem, self.heads()?, self.budget))
    }
}
