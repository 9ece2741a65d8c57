//! Verdicts for people: doubts, the cause of a difference, and a certificate as text, as JSON, as
//! a page, and as a game to play.

pub mod dialogue;
pub mod difference;
pub mod doubts;
mod game;
pub mod json;
mod naming;
mod numbers;
mod outline;
pub mod report;
pub mod source;
mod spelling;
mod stage;
pub mod text;
mod vocabulary;
