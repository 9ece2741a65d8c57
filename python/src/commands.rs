//! The two commands. A wheel has either a module or binaries, so these run inside the module.

use pyo3::prelude::*;
use std::ffi::OsString;
use std::process::ExitCode;

#[path = "../../checker/src/bin/twinstack-check/main.rs"]
#[expect(dead_code, reason = "its `main` would take the interpreter's arguments")]
mod checker;

#[global_allocator]
static ALLOCATOR: twinstack::cli::Allocator = twinstack::cli::Allocator;

/// Runs `twinstack`. Its workers run the interpreter again, with this process's own arguments.
#[pyfunction]
pub fn run_prover(arguments: Vec<OsString>) -> u8 {
    let status =
        twinstack::cli::main_with([OsString::from("twinstack")].into_iter().chain(arguments));
    // An `ExitCode` can only be compared.
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(2)
}

/// Runs `twinstack-check`, which ends the process.
#[pyfunction]
pub fn run_checker(arguments: Vec<OsString>) {
    checker::main_with([OsString::from("twinstack-check")].into_iter().chain(arguments));
}
