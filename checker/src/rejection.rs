//! Why a certificate is not accepted.

use std::fmt;
use twinstack_certs::limits::Limit;
use twinstack_certs::{DecodeError, Id};

/// Declares each fault with the one sentence that documents and reports it.
macro_rules! faults {
    ($($name:ident: $text:literal,)*) => {
        /// The condition that failed. `spec/` uses the same names.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Fault {
            /// The bytes are not a certificate.
            Damaged(DecodeError),
            /// A stated limit was passed, so the certificate was not judged.
            Limit(Limit),
            $(#[doc = $text] $name,)*
        }

        impl fmt::Display for Fault {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    Fault::Damaged(cause) => cause.fmt(f),
                    Fault::Limit(limit) => limit.fmt(f),
                    $(Fault::$name => f.write_str($text),)*
                }
            }
        }
    };
}

faults! {
    OtherOptions: "the certificate was made with other --actions or --rationalise flags, or --normalise or --keep",
    OtherModel: "the certificate is for another model",
    OtherQuestion: "the certificate answers another question",
    UnfitQuestion: "the question does not fit this model",
    EmptyQuestion: "nothing asks a question, and the certificate's own says nothing about the rules",
    WrongVerdict: "the evidence is not of a kind that proves the verdict",
    WrongPower: "an abbreviation is no power of one symbol, or a stack is not the question's",
    Dangling: "a reference points to no earlier entry",
    WrongLength: "a list has the wrong number of entries",
    NotIncreasing: "a list is not strictly increasing",
    Duplicate: "an entry is declared twice",
    NotConcluded: "the evidence does not reach the question",
    DefenderLoses: "the two sides offer different distributions over classes",
    AttackerStalls: "an answer matches the weight of Attacker's subset",
    NotFinite: "this kind of evidence needs a finite system",
    UnlistedHead: "a head with rules is exposed but not listed",
    DeadHead: "a listed head has no rule",
    UnlistedExit: "a rule pops to a state that is not an exit of its head",
    UnboundVariable: "a variable has no value",
    NoHead: "moves are asked of a variable or a defined function",
    Unguarded: "a definition or a step's equation has no head at its root",
    NotEqual: "a premise is not known to be equal",
    NotApart: "a premise is not known to be apart",
    EmptyLemma: "a lemma has no step",
    WrongDistance: "a distance fails its shortest-path equation",
    NotClosed: "a term has a variable where none is allowed",
    SameDistance: "the distances do not differ",
    NotNormed: "a word or tail of a split has the wrong distances",
    NotCounter: "a rule does not keep the stack in the form of a counter",
    UnlistedMode: "a move leaves the modes of the distance table",
    RankNotLowered: "a link does not lower the rank",
    NoLaterRound: "a ray has no round for its later points",
    Unsettled: "the model has silent steps, and the certificate does not settle them",
    NoFraction: "a count divides by zero",
    NotSilent: "a shortcut names a head that is not silent",
    WrongCount: "the visits of a silent configuration differ from the flow into it",
    NotEndless: "a run that is said never to settle can leave",
    WrongLots: "the chances of a state's lots are not positive, or do not sum to 1",
    NoStart: "a side is silent, and has no first move",
    SilentChance: "the lots of a state do not decide the outcome of its silent head",
    SilentPop: "this kind of evidence does not allow for silent pops",
}

/// A fault, and the step of the certificate that has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The step, such as `lemma 3, step 0`. Everything is counted from 0.
    pub step: String,
    /// The condition that failed.
    pub fault: Fault,
    /// What was found instead, if that helps; else empty.
    pub detail: String,
}

impl Rejection {
    pub(crate) fn of_header(fault: Fault, detail: String) -> Rejection {
        Rejection { step: "the header".into(), fault, detail }
    }

    /// The fault in words, with its detail.
    pub fn reason(&self) -> String {
        let separator = if self.detail.is_empty() { "" } else { ": " };
        format!("{}{separator}{}", self.fault, self.detail)
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.step, self.reason())
    }
}

impl std::error::Error for Rejection {}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault::Limit(limit)
    }
}

impl From<DecodeError> for Rejection {
    fn from(error: DecodeError) -> Rejection {
        let fault = match error {
            DecodeError::Limit(limit) => Fault::Limit(limit),
            _ => Fault::Damaged(error),
        };
        Rejection { step: "the file".into(), fault, detail: String::new() }
    }
}

/// Names the step in which a fault arose.
pub(crate) trait At<T> {
    fn at<S: Into<String>>(self, step: impl FnOnce() -> S) -> Result<T, Rejection>;
}

impl<T> At<T> for Result<T, Fault> {
    fn at<S: Into<String>>(self, step: impl FnOnce() -> S) -> Result<T, Rejection> {
        self.map_err(|fault| Rejection { step: step().into(), fault, detail: String::new() })
    }
}

/// Checks each entry of a list, and names the one that fails.
pub(crate) fn each<'a, T>(
    name: &str,
    entries: &'a [T],
    mut check: impl FnMut(&'a T) -> Result<(), Fault>,
) -> Result<(), Rejection> {
    let mut numbered = entries.iter().enumerate();
    numbered.try_for_each(|(index, entry)| check(entry).at(|| format!("{name} {index}")))
}

pub(crate) fn require(condition: bool, fault: Fault) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(fault) }
}

/// The entry that a certificate refers to.
pub(crate) fn entry<T>(table: &[T], id: impl Id) -> Result<&T, Fault> {
    table.get(id.index()).ok_or(Fault::Dangling)
}
