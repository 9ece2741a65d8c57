//! Many questions at once, and the folder that keeps their verdicts (`spec/archive.md`).

pub mod batch;
pub mod cases;
mod disk;
pub mod entry;
mod expectations;
pub mod folder;
mod index;
mod inputs;
mod layout;
pub mod parallel;
pub mod reproduce;
mod revision;

pub use folder::add_proof;
