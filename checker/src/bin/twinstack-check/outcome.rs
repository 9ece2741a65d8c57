//! What the checker prints, and the exit status that goes with it.

use serde_json::{Value, json};
use std::io::{ErrorKind, Write, stderr, stdout};
use twinstack_certs::{InputError, printable};
use twinstack_checker::{Fault, PoseError, Rejection};

/// What was verified, as text and as JSON.
pub struct Verified {
    pub text: String,
    pub json: Value,
    pub warnings: Vec<String>,
}

pub enum Failure {
    /// What was asked is not proved: each place that is at fault, with the reason.
    Rejected(Vec<(String, String)>),
    /// The call or the model is at fault, or a limit was passed: nothing was judged.
    Error(String),
}

pub fn rejected(place: impl Into<String>, reason: impl Into<String>) -> Failure {
    Failure::Rejected(vec![(place.into(), reason.into())])
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Failure {
        Failure::Error(error.to_string())
    }
}

impl From<Rejection> for Failure {
    fn from(rejection: Rejection) -> Failure {
        match rejection.fault {
            Fault::Limit(_) => Failure::Error(rejection.to_string()),
            _ => rejected(&rejection.step, rejection.reason()),
        }
    }
}

impl From<PoseError> for Failure {
    fn from(error: PoseError) -> Failure {
        match error {
            PoseError::Input(error) => error.into(),
            PoseError::Rejected(rejection) => rejection.into(),
        }
    }
}

/// Prints the outcome, and ends the process. Of two threads that get here, only one prints.
pub fn finish(mut outcome: Result<Verified, Failure>, strict: bool, as_json: bool) -> ! {
    let mut out = stdout().lock();
    let warnings = outcome.as_ref().map_or(Vec::new(), |verified| verified.warnings.clone());
    warnings.iter().for_each(|warning| complain("warning", warning));
    if strict && !warnings.is_empty() {
        outcome = Err(Failure::Error("--strict makes each warning an error".into()));
    }
    let (mut status, text, mut json): (i32, String, Value) = match outcome {
        Ok(Verified { text, json, .. }) => (0, text + "\n", json),
        Err(Failure::Rejected(faults)) => {
            let lines = faults.iter().map(|(step, reason)| format!("rejected at {step}: {reason}"));
            let text = lines.map(|line| printable(&line) + "\n").collect();
            let (step, reason) = faults.first().cloned().unwrap_or_default();
            (
                1,
                text,
                json!({"status": "rejected", "step": step, "reason": reason, "faults": faults}),
            )
        }
        Err(Failure::Error(message)) => {
            complain("error", &message);
            (2, String::new(), json!({"status": "error", "message": message}))
        }
    };
    json.as_object_mut().map(|json| json.insert("warnings".into(), warnings.into()));
    let text = if as_json { format!("{json}\n") } else { text };
    // A closed pipe is no loss, since the exit status carries the result. A full disk is one.
    if let Err(cause) = out.write_all(text.as_bytes())
        && cause.kind() != ErrorKind::BrokenPipe
    {
        complain("error", &format!("cannot write to standard output: {cause}"));
        status = 2;
    }
    std::process::exit(status)
}

fn complain(level: &str, message: &str) {
    let _ = writeln!(stderr(), "{level}: {}", printable(message));
}
