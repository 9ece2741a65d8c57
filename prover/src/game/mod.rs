//! One round of the bisimulation game, and how to play it well.

pub mod coupling;
pub mod likeness;
pub mod round;
