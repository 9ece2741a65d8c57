//! What can be said of a model before any search: its heads, its class and its powers.

pub mod class;
pub mod heads;
pub mod powers;
