//! The engines, one folder each. An engine returns evidence, or `None` if it never will.

mod counter;
pub mod finite;
mod general;
mod grammar;
mod search;
mod task;
mod visibly;

pub use task::Task;

use crate::run::Run;
use std::fmt;
use twinstack_certs::evidence::Evidence;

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

/// A search that takes turns of its own. Each engine is one, except that `general` is three.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Finite,
    Visibly,
    Grammar,
    Counter,
    /// The tactic of `general` that nearly always works.
    Conjectures,
    /// Its first tactic for a deep difference, which is too costly to begin again in each pass.
    Lemmas,
    /// All its other tactics.
    Tactics,
    Search,
}

impl Method {
    pub fn of(engine: Engine) -> &'static [Method] {
        match engine {
            Engine::Finite => &[Method::Finite],
            Engine::Visibly => &[Method::Visibly],
            Engine::Grammar => &[Method::Grammar],
            Engine::Counter => &[Method::Counter],
            Engine::General => &[Method::Conjectures, Method::Lemmas, Method::Tactics],
            Engine::Search => &[Method::Search],
        }
    }

    pub fn engine(self) -> Engine {
        match self {
            Method::Finite => Engine::Finite,
            Method::Visibly => Engine::Visibly,
            Method::Grammar => Engine::Grammar,
            Method::Counter => Engine::Counter,
            Method::Conjectures | Method::Lemmas | Method::Tactics => Engine::General,
            Method::Search => Engine::Search,
        }
    }

    /// Whether it works on the symbols that abbreviate powers, which belong to no other class.
    pub fn takes_towers(self) -> bool {
        matches!(self, Method::Grammar | Method::Conjectures | Method::Lemmas | Method::Tactics)
    }

    pub fn run(self, task: &Task) -> Run<Option<Evidence>> {
        match self {
            Method::Finite => finite::run(task),
            Method::Visibly => visibly::run(task),
            Method::Grammar => grammar::run(task),
            Method::Counter => counter::run(task),
            Method::Conjectures => general::conjecture(task),
            Method::Lemmas => general::find_lemmas(task),
            Method::Tactics => general::try_tactics(task).map(Some),
            Method::Search => search::run(task),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Method::Conjectures => f.write_str("general (conjectures)"),
            Method::Lemmas => f.write_str("general (lemmas)"),
            Method::Tactics => f.write_str("general (other tactics)"),
            _ => self.engine().fmt(f),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}
