//! What every search answers to: its limits, and the budget that enforces them.

mod budget;
mod limits;
pub mod memory;
pub mod race;
pub mod tuning;

pub use budget::{AgreedRounds, Budget, Run, Stop, with_growing_fuel};
pub use limits::{Cancellation, Limits, Resource};
