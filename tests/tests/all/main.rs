//! The end-to-end and property tests, in one binary so that they are linked once.

mod archive;
mod audit_walkthrough;
mod checker_doubts;
mod commands;
mod counter;
mod counter_models;
mod finite;
mod frozen;
mod general;
mod generate;
mod grammar;
mod markov;
mod minimise;
mod play;
mod reduce;
mod report;
mod samples;
mod schedule;
mod search;
mod show;
mod silent;
mod soundness;
mod storm_prism;
mod visibly;
