//! Writing to the terminal. A closed pipe is ignored, since the exit status carries the result.
//! Any other failure to write to standard output, such as a full disk, is an error.

use crate::api::failure::Failure;
use crate::api::files;
use std::io::{IsTerminal, Write, stderr, stdout};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use twinstack_certs::printable;

static HOLDS_A_FILE: AtomicBool = AtomicBool::new(false);
static FIRST_FAILURE: OnceLock<Failure> = OnceLock::new();

/// Standard output is to hold a file, so from now on [`out`] prints on standard error.
pub fn leave_standard_output() {
    HOLDS_A_FILE.store(true, Ordering::Relaxed);
}

/// Prints a line on standard output. Pass names from a model through `printable` first.
pub fn out(line: &str) {
    if HOLDS_A_FILE.load(Ordering::Relaxed) {
        err(line);
    } else if let Err(failure) = files::write_stdout(format!("{line}\n").as_bytes()) {
        FIRST_FAILURE.get_or_init(|| failure);
    }
}

/// Fails if a line of [`out`] was lost.
pub fn all_written() -> Result<(), Failure> {
    FIRST_FAILURE.get().cloned().map_or(Ok(()), Err)
}

/// Prints the content of a text file, made safe if it goes to a terminal.
pub fn document(text: &str) -> Result<(), Failure> {
    if stdout().is_terminal() {
        text.lines().for_each(|line| out(&printable(line)));
        return all_written();
    }
    files::write_stdout(text.as_bytes())
}

/// Under `--json`, a failure is also the one object on standard output.
pub fn json_error(failure: &Failure, as_json: bool) {
    if as_json {
        let mut json = serde_json::json!({"error": failure.to_string()});
        if let Failure::Doubts(doubts) = failure {
            json["warnings"] = serde_json::json!(doubts);
        }
        out(&json.to_string());
    }
}

pub fn warn(doubts: &[impl std::fmt::Display]) {
    doubts.iter().for_each(|doubt| err(&printable(&format!("warning: {doubt}"))));
}

pub fn note(notes: &[String]) {
    notes.iter().for_each(|note| err(&printable(&format!("note: {note}"))));
}

pub fn err(line: &str) {
    let _ = writeln!(stderr(), "{line}");
}

/// A line on standard error that is rewritten in place, and only on a terminal.
#[derive(Default)]
pub struct StatusLine {
    is_shown: bool,
}

impl StatusLine {
    pub fn show(&mut self, text: &str) {
        if stderr().is_terminal() {
            self.is_shown = true;
            let _ = write!(stderr(), "\r\x1b[K{text}");
        }
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = write!(stderr(), "\r\x1b[K");
        }
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        self.clear();
    }
}
