//! For each rule of `spec/`: a certificate that is accepted, and one rejected for each condition.

#![allow(clippy::indexing_slicing, clippy::unwrap_used, clippy::string_slice)]

mod base;
mod counters;
mod doubts;
mod file;
mod finite_strategy;
mod limits;
mod partition;
mod powers;
mod rounds;
mod sheet;
mod silent;
mod strategy;
mod table;
