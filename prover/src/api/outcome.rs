//! What goes into [`prove`](crate::prove) and what comes out.

use super::progress::Monitor;
use crate::analysis::class::Class;
use crate::engines::Engine;
use crate::run::Resource;
use crate::silent::Unsettled;
use std::fmt;
use std::time::Duration;
use twinstack_certs::Verdict;
use twinstack_certs::evidence::Evidence;
use twinstack_certs::limits::Limit;
use twinstack_checker::{Claim, Rejection};

/// The limits of a run. They decide whether there is an answer, never which certificate it gets.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How long the search may take: a minute by default.
    pub timeout: Option<Duration>,
    /// By how many bytes the process may grow: 4 GiB by default.
    pub memory: Option<u64>,
    /// A limit that is the same on every machine. A step takes roughly a tenth of a microsecond.
    pub steps: Option<u64>,
    /// Run this engine alone, instead of those that suit the class.
    pub engine: Option<Engine>,
    /// How many engines may run at once: 1 by default, and always under a limit on steps.
    pub jobs: usize,
    /// A handle by which another thread watches the run, or cancels it.
    pub monitor: Option<Monitor>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            timeout: Some(Duration::from_secs(60)),
            memory: Some(4 << 30),
            steps: None,
            engine: None,
            jobs: 1,
            monitor: None,
        }
    }
}

/// The result of a run.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// A verdict, with a certificate that the checker accepted.
    Proved(Proof),
    /// A limit ran out first.
    Unknown(Unknown),
}

impl Outcome {
    pub(crate) fn proof(&self) -> Option<&Proof> {
        match self {
            Outcome::Proved(proof) => Some(proof),
            Outcome::Unknown(_) => None,
        }
    }
}

/// A verdict and its certificate.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) claim: Claim,
    pub(crate) class: Class,
    pub(crate) engine: Engine,
    pub(crate) kind: &'static str,
    pub(crate) bytes: Vec<u8>,
    pub(crate) search_time: Duration,
}

impl Proof {
    /// The answer.
    pub fn verdict(&self) -> Verdict {
        self.claim.verdict()
    }

    /// The class of the part of the model that the question reaches.
    pub fn class(&self) -> Class {
        self.class
    }

    /// The engine that found the evidence.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// The kind of evidence, in words.
    pub fn kind(&self) -> &'static str {
        self.kind
    }

    /// The certificate file.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The time from the parsed problem to the sealed bytes, without the checker's.
    pub fn search_time(&self) -> Duration {
        self.search_time
    }
}

pub(crate) fn kind_of(evidence: &Evidence) -> &'static str {
    use twinstack_certs::evidence::Functor;
    match evidence {
        Evidence::Partition(_) => "finite partition",
        Evidence::Base(base) => {
            let is_open = |functor| matches!(functor, Functor::Variable(_) | Functor::Defined(_));
            let has_open_terms = base.table.terms.iter().any(|term| is_open(term.functor));
            if base.steps.is_empty() && !has_open_terms {
                "finite partition"
            } else {
                "congruence base"
            }
        }
        Evidence::Colouring(_) => "belt-periodic colouring",
        Evidence::RayStrategy(_) => "Attacker strategy over rays",
        _ => "Attacker strategy",
    }
}

/// How far a run came without an answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unknown {
    /// The limit that ran out.
    pub resource: Resource,
    /// The two sides agree for at least this many rounds.
    pub agreed_rounds: u64,
    /// The class, if the run came as far as recognising it.
    pub class: Option<Class>,
    /// The engines that had a turn, in the order of their first, each with the steps that it took.
    pub tried: Vec<(Engine, u64)>,
}

/// Why a run ended with neither a verdict nor a limit of [`Options`] reached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input passes a stated limit.
    Limit(Limit),
    /// The engine that [`Options::engine`] names cannot answer this question.
    Unsuited(Engine),
    /// The checker refused an engine's certificate: a defect of the prover.
    Rejected(Engine, Rejection),
    /// A silent run of the model has no exact, finite description.
    Unsettled(Unsettled),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Limit(limit) => limit.fmt(f),
            Error::Unsettled(unsettled) => unsettled.fmt(f),
            Error::Unsuited(engine) => write!(f, "the {engine} engine cannot answer this question"),
            Error::Rejected(engine, rejection) => write!(
                f,
                "the checker rejected the {engine} engine's certificate at {rejection}; \
                 this is a defect of the prover, so please report it with the model"
            ),
        }
    }
}

impl std::error::Error for Error {}
