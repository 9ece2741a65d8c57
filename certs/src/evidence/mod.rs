//! The kinds of evidence. `spec/` gives the meaning and the checking rule of each.
//!
//! The order of fields and variants here is the order of the bytes: add variants at the end only.
//! No type contains itself, so decoding needs bounded stack.

mod counter;
mod natural;
mod silent;
mod terms;

pub use counter::*;
pub use natural::Natural;
pub(crate) use natural::text;
pub use silent::*;
pub use terms::*;

use crate::id::ids;
use crate::{Side, StateId, Verdict};
use serde::{Deserialize, Serialize};

ids! {
    /// A class of a finite partition.
    BlockId,
    /// A rule's position among those of its head.
    MoveId,
    /// A target's position within its rule.
    OutcomeId,
}

/// The reason for a verdict.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Evidence {
    /// Bisimilar: the block of each state of a finite system.
    Partition(Vec<BlockId>),
    /// Bisimilar: a congruence base over terms.
    Base(Base),
    /// Bisimilar: the black points of a one-counter automaton.
    Colouring(Colouring),
    /// Not bisimilar: Attacker's strategy over terms.
    Strategy(Strategy),
    /// Not bisimilar: Attacker's strategy over the rays of a one-counter automaton.
    RayStrategy(RayStrategy),
    /// Not bisimilar: Attacker's rounds over the states of a finite system. It needs format 2.
    FiniteStrategy(Vec<StateRound>),
}

impl Evidence {
    /// The verdict that evidence of this kind supports.
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Partition(_) | Self::Base(_) | Self::Colouring(_) => Verdict::Bisimilar,
            Self::Strategy(_) | Self::RayStrategy(_) | Self::FiniteStrategy(_) => {
                Verdict::NotBisimilar
            }
        }
    }
}

/// Attacker's choices in one round.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Attack {
    /// The side that he moves on.
    pub side: Side,
    /// His move.
    pub choice: MoveId,
    /// For each move of the other side with the same action, in order: an increasing list of
    /// his own outcomes that this answer cannot match in weight.
    pub subsets: Vec<Vec<OutcomeId>>,
}

/// One round of Attacker's, from two states.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StateRound {
    /// The left state and the right.
    pub pair: (StateId, StateId),
    /// His choices.
    pub attack: Attack,
}
