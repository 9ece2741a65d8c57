//! Certificates for people: as text, as JSON, as a page, and as a game to play.

pub mod doubts;
pub mod game;
pub mod json;
mod naming;
pub mod outline;
pub mod report;
#[allow(dead_code, reason = "the cause of a difference will quote lines")]
pub mod source;
mod spelling;
