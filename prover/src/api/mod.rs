//! What the library offers: from files to a problem, and from a problem to a checked answer.

pub mod failure;
pub mod files;
pub mod input;
pub mod minimise;
pub mod outcome;
pub mod progress;
pub mod schedule;
