//! What every search answers to: its limits, and the budget that enforces them.

mod budget;
mod limits;

pub use budget::{AgreedRounds, Budget, Run, Stop};
pub use limits::{Limits, Resource};
