//! The paper's constructions: from probabilities to choices, and from hard problems to models.

pub mod automaton;
mod gadgets;
pub mod game;
mod namer;
pub mod reduction;
mod source;
pub mod standard;

pub use source::Dice;
