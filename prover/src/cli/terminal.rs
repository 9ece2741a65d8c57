//! Writing to the terminal. A closed pipe is ignored, since the exit status carries the result.

use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};
use twinstack_certs::printable;

/// Prints a line on standard output. Pass names from a model through `printable` first.
pub fn out(line: &str) {
    let _ = writeln!(stdout(), "{line}");
}

/// Prints the content of a file. Here the output is the result, so a full disk is an error.
pub fn document(text: &str) -> Result<(), Failure> {
    let mut out = stdout().lock();
    let written = match out.is_terminal() {
        true => text.lines().try_for_each(|line| writeln!(out, "{}", printable(line))),
        false => out.write_all(text.as_bytes()).and_then(|()| out.flush()),
    };
    match written {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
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

pub fn warn(doubts: &[Doubt]) {
    doubts.iter().for_each(|doubt| err(&printable(&format!("warning: {doubt}"))));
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
