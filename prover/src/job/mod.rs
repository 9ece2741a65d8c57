//! Answers one question on its own thread, so that the timeout holds whatever that thread does.

use crate::api::failure::Failure;
use crate::api::input::Input;
use crate::api::progress::{Progress, Status};
use crate::api::schedule;
use crate::explain::doubts::warnings;
use crate::{Options, Outcome, Resource};
use serde_json::{Value, json};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};
use twinstack_certs::{Digest, Question};

/// How long after the timeout a thread may still hand in its answer.
const GRACE: Duration = Duration::from_millis(400);
const TIME_BETWEEN_UPDATES: Duration = Duration::from_millis(200);

/// The problem, as far as a report needs it.
pub struct Asked {
    pub question: Question,
    pub model: Digest,
    pub warnings: Vec<String>,
}

pub struct Answer {
    /// Nothing if time ran out while the files were being read.
    pub asked: Option<Asked>,
    pub outcome: Outcome,
    pub time: Duration,
}

enum Message {
    Asked(Asked),
    Done(Result<Outcome, Failure>),
}

/// Calls `watch` a few times a second while the work goes on.
pub fn answer(
    input: Input,
    options: Options,
    mut watch: impl FnMut(Duration, Status),
) -> Result<Answer, Failure> {
    let (started, timeout) = (Instant::now(), options.timeout);
    let progress = Progress::default();
    let budget = progress.budget(&options);
    let reported = progress.clone();
    let (sender, receiver) = channel();
    let worker = std::thread::Builder::new().spawn(move || {
        // Nobody listens once the timeout has passed.
        let send = |message| drop(sender.send(message));
        let problem = match input.problem() {
            Ok(problem) => problem,
            Err(failure) => return send(Message::Done(Err(failure))),
        };
        send(Message::Asked(Asked {
            question: problem.question().clone(),
            model: problem.digest(),
            warnings: warnings(&problem),
        }));
        let name = input.files[0].display();
        let outcome = schedule::prove(&problem, &options, &reported, &budget);
        send(Message::Done(outcome.map_err(|error| Failure::new(format!("{name}: {error}")))));
    });
    worker.map_err(|cause| Failure::new(format!("cannot start a thread: {cause}")))?;
    let mut asked = None;
    let outcome = loop {
        match receiver.recv_timeout(TIME_BETWEEN_UPDATES) {
            Ok(Message::Asked(question)) => asked = Some(question),
            Ok(Message::Done(outcome)) => break outcome?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Failure::new("the prover crashed; please report this with the model"));
            }
            Err(RecvTimeoutError::Timeout) => {
                let status = *progress.status();
                if timeout.is_some_and(|timeout| started.elapsed() > timeout.saturating_add(GRACE))
                {
                    break Outcome::Unknown(status.unknown(Resource::Time));
                }
                watch(started.elapsed(), status);
            }
        }
    };
    let time = started.elapsed();
    Ok(Answer { asked, outcome, time })
}

impl Answer {
    /// `bisimilar`, `not-bisimilar` or `unknown`.
    pub fn word(&self) -> String {
        match &self.outcome {
            Outcome::Proved(proof) => proof.verdict().to_string(),
            Outcome::Unknown(_) => "unknown".to_owned(),
        }
    }

    pub fn warnings(&self) -> &[String] {
        self.asked.as_ref().map_or(&[], |asked| &asked.warnings)
    }

    pub fn json(&self) -> Value {
        let mut json = json!({
            "verdict": self.word(),
            "question": self.asked.as_ref().map(|asked| asked.question.to_string()),
            "model_sha256": self.asked.as_ref().map(|asked| asked.model.to_string()),
            "warnings": self.warnings(),
            "seconds": self.time.as_secs_f64(),
        });
        match &self.outcome {
            Outcome::Proved(proof) => {
                json["class"] = json!(proof.class().to_string());
                json["engine"] = json!(proof.engine().to_string());
                json["search_seconds"] = json!(proof.search_time().as_secs_f64());
                json["certificate"] = json!({"kind": proof.kind(), "bytes": proof.bytes().len()});
            }
            Outcome::Unknown(unknown) => {
                json["class"] = json!(unknown.class.map(|class| class.to_string()));
                json["limit"] = json!(unknown.resource.to_string());
                json["agreed_rounds"] = json!(unknown.agreed_rounds);
                let tried = unknown.tried.iter();
                json["tried"] =
                    tried.map(|(e, n)| json!({"engine": e.to_string(), "steps": n})).collect();
            }
        }
        json
    }
}
