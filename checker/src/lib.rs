//! Checks a certificate against the model that it is about.
//!
//! This crate is trusted. It never searches: it follows the certificate's hints, with exact
//! arithmetic. Each rule is stated and proved sound in `spec/`.
//!
//! ```
//! use twinstack_certs::evidence::{BlockId, Evidence};
//! use twinstack_certs::{Certificate, Model, Problem, ReadOptions, Source, Verdict};
//!
//! let text = "kind lts\ns -a-> 1/2 s + 1/2 t\nt -a-> t\ncheck s ~ t";
//! let model = Model::read(&Source::from_text("loop.ppda", text), ReadOptions::default())?;
//! let question = model.question().ok_or("no question")?;
//! let problem = Problem::new(model, &question)?;
//! let certificate = Certificate {
//!     model: problem.digest(),
//!     options: ReadOptions::default(),
//!     question,
//!     verdict: Verdict::Bisimilar,
//!     evidence: Evidence::Partition(vec![BlockId(0), BlockId(0)]),
//! };
//! let claim = twinstack_checker::check(&problem, &certificate.to_bytes()?)?;
//! assert_eq!(claim.verdict(), Verdict::Bisimilar);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod base;
mod classes;
mod colouring;
mod distance;
mod doubts;
mod finite_strategy;
mod flow;
mod fold;
mod grammar;
mod inc;
mod lines;
mod lots;
mod partition;
mod question;
mod ray_strategy;
mod rejection;
mod round;
mod strategy;
mod terms;
mod work;

pub use doubts::{UnknownName, doubts, unknown_names};
pub use question::{Asker, PoseError, pose};
pub use rejection::{Fault, Rejection};

use rejection::{At, require};
use round::Referee;
use std::fmt::Display;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::limits::Limit;
use twinstack_certs::{Additions, Digest, Envelope, Problem, Question, Reading, Verdict};
use work::Work;

/// A verdict that has been proved. Only [`check`] makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    model: Digest,
    question: Question,
    verdict: Verdict,
}

impl Claim {
    /// The digest of the model.
    pub fn model(&self) -> Digest {
        self.model
    }

    /// The question that was answered.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }
}

/// Checks that the bytes of a certificate file prove an answer to exactly this problem.
pub fn check(problem: &Problem, bytes: &[u8]) -> Result<Claim, Rejection> {
    let envelope = Envelope::from_bytes(bytes)?;
    check_header(problem, &envelope)?;
    let work = Work::allowed_for(problem, bytes);
    let (folded, certificate) = (rewritten(problem, &envelope, &work)?, envelope.certificate);
    let problem = folded.as_ref().unwrap_or(problem);
    let is_over_terms = matches!(certificate.evidence, Evidence::Base(_) | Evidence::Strategy(_));
    require(is_over_terms || problem.model().silent_pops().is_empty(), Fault::SilentPop)
        .at(|| "the folded model")?;
    let referee = &mut Referee::new(problem.model(), &work);
    match &certificate.evidence {
        Evidence::Partition(blocks) => partition::check(problem, blocks, referee),
        Evidence::Base(base) => base::check(problem, base, referee),
        Evidence::Colouring(colouring) => colouring::check(problem, colouring, referee),
        Evidence::Strategy(strategy) => strategy::check(problem, strategy, referee),
        Evidence::RayStrategy(strategy) => ray_strategy::check(problem, strategy, referee),
        Evidence::FiniteStrategy(rounds) => finite_strategy::check(problem, rounds, referee),
        _ => Err(Fault::WrongVerdict).at(|| "the header"),
    }?;
    Ok(Claim {
        model: problem.digest(),
        question: certificate.question,
        verdict: certificate.verdict,
    })
}

/// The problem that the evidence of a certificate file is about, if it is folded or abbreviated.
#[doc(hidden)]
pub fn folded(problem: &Problem, bytes: &[u8]) -> Result<Option<Problem>, Rejection> {
    rewritten(problem, &Envelope::from_bytes(bytes)?, &Work::allowed_for(problem, bytes))
}

/// Rule *Fold* and then rule *Abbreviate*, where the certificate asks for them.
fn rewritten(
    problem: &Problem,
    envelope: &Envelope,
    work: &Work,
) -> Result<Option<Problem>, Rejection> {
    let folded =
        envelope.settling().map(|settling| fold::fold(problem, settling, work)).transpose()?;
    let Some(Additions { abbreviations: Some(abbreviations), .. }) = &envelope.additions else {
        return Ok(folded);
    };
    let pay = &mut |units| work.spend(units).or(Err(Limit::Work));
    let applied = abbreviations.apply(folded.unwrap_or_else(|| problem.clone()), pay);
    let applied =
        applied.map_err(Fault::Limit).and_then(|applied| applied.ok_or(Fault::WrongPower));
    applied.map(Some).at(|| "the abbreviations")
}

fn check_header(problem: &Problem, envelope: &Envelope) -> Result<(), Rejection> {
    let (model, certificate) = (problem.model(), &envelope.certificate);
    let flags = |reading: &Reading| format!("[{}]", reading.flags().join(" "));
    require_same(flags(&envelope.reading()), flags(model.reading()), Fault::OtherOptions)?;
    require_same(certificate.model, problem.digest(), Fault::OtherModel)?;
    let header = |condition: bool, fault: Fault| require(condition, fault).at(|| "the header");
    header(model.dead_state().is_none(), Fault::OtherModel)?;
    header(envelope.settling().is_some() || !model.has_silent_steps(), Fault::Unsettled)?;
    require_same(&certificate.question, problem.question(), Fault::OtherQuestion)?;
    header(certificate.verdict == certificate.evidence.verdict(), Fault::WrongVerdict)
}

fn require_same<T: Eq + Display>(stated: T, given: T, fault: Fault) -> Result<(), Rejection> {
    let detail = || format!("it has {stated}, and was checked against {given}");
    if stated == given { Ok(()) } else { Err(Rejection::of_header(fault, detail())) }
}
