//! The hints by which silent steps are folded away (`spec/silent.md`).

use super::{Head, Natural};
use crate::id::ids;
use crate::{StateId, SymbolId};
use serde::{Deserialize, Serialize};

ids! {
    /// A position in [`Settling::counts`].
    CountId,
}

/// Where the silent runs of a model end. The rest of the evidence is about the folded model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settling {
    /// If the sides get a first move: how many symbols below its top each one settles with.
    pub starts: Option<(u32, u32)>,
    /// The states whose next draw is made on entry, increasing, each with the chances of its lots.
    pub lots: Vec<(StateId, Vec<CountId>)>,
    /// Silent heads whose rule is settled once, for later runs to take in one step.
    pub shortcuts: Vec<(StateId, SymbolId)>,
    /// Every head with a rule that can come to the top of the folded model.
    pub heads: Vec<Head>,
    /// Fractions, as numerator and denominator.
    pub counts: Vec<(Natural, Natural)>,
    /// One for each silent configuration, in the order in which they are met.
    pub visits: Vec<Visit>,
}

/// What a silent run does at one configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Visit {
    /// The expected number of visits; or 0, if the run never settles from here.
    pub count: CountId,
    /// Whether the run leaves by the shortcut of the head, and not by its rule.
    pub by_shortcut: bool,
}
