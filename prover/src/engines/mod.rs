//! The engines, one folder each. An engine returns evidence, or `None` if it never will.

mod counter;
pub mod finite;
mod general;
mod grammar;
mod search;
mod visibly;

use crate::analysis::heads::Heads;
use crate::game::coupling::Coupler;
use crate::game::likeness::Likeness;
use crate::run::{Budget, Run};
use crate::terms::Terms;
use std::cell::OnceCell;
use std::fmt;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::limits::Limit;
use twinstack_certs::{Envelope, Problem};

/// A way to look for evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Engine {
    /// Partition refinement, where finitely many configurations are reachable
    Finite,
    /// The forcing relation of a visibly pushdown automaton
    Visibly,
    /// Decomposition of the words of a grammar
    Grammar,
    /// The belts of a one-counter automaton
    Counter,
    /// A search for a congruence base of any pPDA
    General,
    /// A deepening search for a difference in any pPDA
    Search,
}

impl Engine {
    pub(crate) fn run(self, task: &Task) -> Run<Option<Evidence>> {
        match self {
            Engine::Finite => finite::run(task),
            Engine::Visibly => visibly::run(task),
            Engine::Grammar => grammar::run(task),
            Engine::Counter => counter::run(task),
            Engine::General => general::run(task),
            Engine::Search => search::run(task),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// What every engine starts from.
pub struct Task<'a> {
    pub problem: &'a Problem,
    pub budget: &'a Budget,
    /// Worked out when Defender first has a choice.
    likeness: OnceCell<Likeness>,
    heads: OnceCell<Heads>,
}

impl<'a> Task<'a> {
    pub fn new(problem: &'a Problem, budget: &'a Budget) -> Self {
        Task { problem, budget, likeness: OnceCell::new(), heads: OnceCell::new() }
    }

    /// Worked out once, and never for a finite system unless an engine asks.
    pub fn heads(&self) -> Run<&Heads> {
        if let Some(heads) = self.heads.get() {
            return Ok(heads);
        }
        let heads = Heads::reachable(self.problem, self.budget)?;
        Ok(self.heads.get_or_init(|| heads))
    }

    pub fn coupler(&self) -> Run<Coupler<'_>> {
        Ok(Coupler::new(self.problem.model(), self.heads()?, &self.likeness, self.budget))
    }

    pub fn terms(&self) -> Run<Terms<'_>> {
        Ok(Terms::new(self.problem, self.heads()?, self.budget))
    }
}

/// The certificate file that offers this evidence for the problem.
pub fn seal(problem: &Problem, evidence: Evidence) -> Result<Vec<u8>, Limit> {
    Envelope::new(problem, evidence).to_bytes()
}
