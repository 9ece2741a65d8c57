//! From a problem to a checked answer, and the types in which the library speaks of both.

pub mod builder;
pub mod doubt;
pub mod failure;
pub mod files;
pub mod minimise;
pub mod outcome;
pub mod progress;
pub mod schedule;
