//! Answers one question, and says the answer in words and as JSON.

use super::asked::Asked;
use super::compile::Compiled;
use super::input::Input;
use super::supervisor::{Worker, supervise};
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::api::outcome::{Options, Outcome, Proof, Unknown};
use crate::api::progress::Status;
use crate::api::schedule;
use crate::engines::Engine;
use crate::explain::difference::{Difference, explain};
use crate::explain::doubts;
use serde_json::{Value, json};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use twinstack_certs::{Question, Verdict, printable};

const COMPILER_IS_NOT_TRUSTED: &str =
    "note: the certificate is about that model; the compiler is outside the trusted part";

/// All that `twinstack prove` finds out. It is displayed as that command prints it.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) input: Input,
    /// The engine that the options named.
    pub(crate) engine: Option<Engine>,
    /// It is missing if the run ended while the files were being read.
    pub(crate) asked: Option<Arc<Asked>>,
    pub(crate) outcome: Outcome,
    doubts: Vec<Doubt>,
    pub(crate) time: Duration,
    /// What the search left of the timeout.
    time_left: Option<Duration>,
    difference: OnceLock<Option<Box<Difference>>>,
}

enum Part {
    Asked(Arc<Asked>),
    Doubts(Vec<Doubt>),
    Outcome(Outcome),
}

/// Calls `watch` a few times a second while the work goes on.
pub fn answer(
    input: Input,
    options: Options,
    watch: impl FnMut(Duration, Status),
) -> Result<Answer, Failure> {
    let (copy, timeout, engine) = (input.clone(), options.timeout, options.engine);
    let ended = supervise(options, watch, move |worker| work(&copy, worker))?;
    let (mut asked, mut doubts) = (None, Vec::new());
    let mut outcome = ended.cut_short.map(Outcome::Unknown);
    for part in ended.parts {
        match part {
            Part::Asked(part) => asked = Some(part),
            Part::Doubts(more) => doubts.extend(more),
            Part::Outcome(part) => outcome = Some(part),
        }
    }
    let outcome = outcome.expect("work that is not cut short has an outcome");
    let (time, time_left) = (ended.time, timeout.map(|all| all.saturating_sub(ended.time)));
    Ok(Answer {
        input,
        engine,
        asked,
        outcome,
        doubts,
        time,
        time_left,
        difference: OnceLock::new(),
    })
}

fn work(input: &Input, worker: &Worker<Part>) -> Result<(), Failure> {
    let asked = match Asked::new(input, &worker.budget)? {
        Ok(asked) => Arc::new(asked),
        Err(resource) => {
            let unknown = worker.progress.snapshot().unknown(resource);
            worker.hand_in(Part::Outcome(Outcome::Unknown(unknown)));
            return Ok(());
        }
    };
    worker.hand_in(Part::Asked(Arc::clone(&asked)));
    worker.hand_in(Part::Doubts(input.admit(asked.doubts())?));
    let Asked { problem, sources, .. } = &*asked;
    let outcome = schedule::prove(problem, &worker.options, &worker.progress, &worker.budget);
    let outcome = outcome.map_err(|error| asked.failure(input, error))?;
    let verdict = outcome.proof().map(Proof::verdict);
    // A verdict outlives a timeout in the search for doubts, unless it counts only without them.
    if !input.strict {
        worker.hand_in(Part::Outcome(outcome.clone()));
    }
    let doubts = verdict.map(|verdict| {
        doubts::of_verdict(problem, verdict, sources, || input.rationalised(problem))
    });
    worker.hand_in(Part::Doubts(input.admit(doubts.unwrap_or_default())?));
    if input.strict {
        worker.hand_in(Part::Outcome(outcome));
    }
    Ok(())
}

impl Answer {
    /// A proof, or how far the search came.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The verdict with its certificate, unless the outcome is unknown.
    pub fn proof(&self) -> Option<&Proof> {
        self.outcome.proof()
    }

    /// The verdict, unless the outcome is unknown.
    pub fn verdict(&self) -> Option<Verdict> {
        self.proof().map(Proof::verdict)
    }

    /// The question in its canonical spelling, unless the run ended before it was read.
    pub fn question(&self) -> Option<&Question> {
        self.asked.as_ref().map(|asked| asked.problem.question())
    }

    /// For programs, the text of the `.ppda` model that the certificate is about.
    pub fn compiled(&self) -> Option<&str> {
        self.compilation().map(Compiled::text)
    }

    pub(crate) fn compilation(&self) -> Option<&Compiled> {
        self.asked.as_ref()?.compiled.as_ref()
    }

    /// The reasons to think that the verdict is not about what was meant.
    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    /// Why the sides differ, if they do and the timeout has left time to say. It is worked out
    /// at the first call.
    pub fn difference(&self) -> Option<&Difference> {
        let work = || {
            let proof = self.proof().filter(|proof| proof.verdict() == Verdict::NotBisimilar)?;
            let Asked { problem, sources, .. } = self.asked.as_deref()?;
            // Opening the certificate cannot be interrupted, and takes less than this.
            if self.time_left.is_some_and(|left| left < self.time / 4) {
                return None;
            }
            let deadline = self.time_left.and_then(|left| Instant::now().checked_add(left));
            explain(problem, proof.bytes(), sources, deadline).map(Box::new)
        };
        // Not even a defect of the explanation may cost the verdict.
        self.difference.get_or_init(|| catch_unwind(AssertUnwindSafe(work)).ok()?).as_deref()
    }

    /// The object that `twinstack prove --json` prints.
    pub fn json(&self) -> Value {
        let mut json = self.unexplained_json();
        if let Some(difference) = self.difference() {
            json["difference"] = difference.json();
        }
        json
    }

    /// The same without [`Answer::difference`], for a batch of many questions.
    pub(crate) fn unexplained_json(&self) -> Value {
        let mut json = json!({
            "verdict": self.word(),
            "question": self.question().map(Question::to_string),
            "model_sha256": self.asked.as_ref().map(|asked| asked.problem.digest().to_string()),
            "options": self.input.reading,
            "warnings": self.doubts,
            "seconds": self.time.as_secs_f64(),
        });
        if let Some(Compiled { sides, notes, .. }) = self.compilation() {
            json["program"] = json!({"sides": sides, "notes": notes, "compiler_trusted": false});
        }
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

    /// `bisimilar`, `not-bisimilar` or `unknown`.
    pub(crate) fn word(&self) -> String {
        self.verdict().map_or("unknown".to_owned(), |verdict| verdict.to_string())
    }

    /// The answer in a few lines, which are safe on a terminal.
    pub(crate) fn summary(&self, hints: &Hints) -> String {
        let mut lines = vec![self.word()];
        let sides = self.compilation().map(|compiled| compiled.sides.join(" ~ "));
        let question = sides.or_else(|| self.question().map(Question::to_string));
        lines.extend(question.map(|question| format!("question: {question}")));
        lines.extend(self.difference().into_iter().flat_map(Difference::lines));
        let flags = self.input.reading.flags();
        lines.extend((!flags.is_empty()).then(|| format!("options: {}", flags.join(" "))));
        match &self.outcome {
            Outcome::Proved(proof) => {
                lines.push(format!("class: {}", proof.class()));
                let (kind, size) = (proof.kind(), proof.bytes().len());
                lines.push(format!("certificate: {kind}, {size} bytes, checked{}", hints.place));
                if self.compiled().is_some() {
                    lines.push(format!("model: compiled from Python{}", hints.model));
                    lines.push(COMPILER_IS_NOT_TRUSTED.to_owned());
                }
            }
            Outcome::Unknown(unknown) => {
                lines.extend(unknown.class.map(|class| format!("class: {class}")));
                lines.push(format!("limit: {}{}", unknown.resource.shortage(), hints.limit));
                lines.push(format!("known: the sides agree to depth {}", unknown.agreed_rounds));
                lines.push(match (tried(unknown), &self.asked) {
                    (Some(list), _) => format!("tried: {list}{}", hints.tried),
                    (None, Some(_)) => {
                        "tried: no engine; the model was still being analysed".into()
                    }
                    (None, None) => {
                        "tried: no engine; the input was still being read or compiled, \
                        so ask about a smaller one if you can"
                            .into()
                    }
                });
            }
        }
        lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
    }
}

/// What the command line appends to lines of a summary, about its own flags and files.
#[derive(Default)]
pub struct Hints {
    pub place: String,
    pub model: String,
    pub limit: &'static str,
    pub tried: &'static str,
}

/// The engines that had a turn, if any had.
fn tried(unknown: &Unknown) -> Option<String> {
    let each = unknown.tried.iter().map(|(engine, steps)| format!("{engine} ({steps} steps)"));
    Some(each.collect::<Vec<String>>().join(", ")).filter(|list| !list.is_empty())
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary(&Hints::default()))
    }
}
