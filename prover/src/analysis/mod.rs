//! What can be said of a model before any search: the heads that it reaches, and its class.

pub mod class;
pub mod heads;
