//! The certificate file (`spec/certificate.md`).

use crate::evidence::{Evidence, Settling};
use crate::limits::{Limit, MAX_FILE_BYTES};
use crate::{Abbreviations, Digest, Keep, Problem, Question, ReadOptions, Reading};
use bincode::config::{self, Config};
use bincode::error::DecodeError::OtherString;
use serde::{Deserialize, Serialize};
use std::fmt;

const MAGIC: &[u8; 8] = b"TWINSTCK";

/// The format that [`Certificate::to_bytes`] writes. [`format_of`] gives that of a file.
pub const FORMAT_VERSION: u32 = 1;

/// The answer to a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// The two sides behave alike.
    Bisimilar,
    /// Attacker can tell them apart.
    NotBisimilar,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Verdict::Bisimilar => "bisimilar",
            Verdict::NotBisimilar => "not-bisimilar",
        })
    }
}

/// A claim about a model, and the evidence for it. It means nothing until it is checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    /// The digest of the parsed model.
    pub model: Digest,
    /// The options that the model was read with.
    pub options: ReadOptions,
    /// The question, in its canonical spelling.
    pub question: Question,
    /// The answer claimed.
    pub verdict: Verdict,
    /// Why the answer is right.
    pub evidence: Evidence,
}

/// What format 2 appends to a [`Certificate`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Additions {
    /// [`Reading::normalise`].
    pub normalise: bool,
    /// [`Reading::keep`].
    pub keep: Option<Keep>,
    /// How the model's silent steps are folded away, if it has any.
    pub settling: Option<Settling>,
    /// How the question's powers are abbreviated, after any folding.
    pub abbreviations: Option<Abbreviations>,
}

/// All that a certificate file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Envelope {
    /// The claim and its evidence.
    pub certificate: Certificate,
    /// Nothing in format 1.
    pub additions: Option<Additions>,
}

/// Why some bytes are not a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// The magic bytes are missing.
    NotACertificate,
    /// The format version is not one that this crate knows.
    Version(u32),
    /// The closing SHA-256 does not match.
    Seal,
    /// The body is not a value of the format.
    Malformed(String),
    /// The body is not the one encoding of its value.
    NotCanonical,
    /// The file, or a number in it, is too large.
    Limit(Limit),
}

/// bincode counts a one-byte integer at its width in memory, which is up to eight bytes.
fn encoding() -> impl Config {
    config::standard().with_limit::<{ MAX_FILE_BYTES.saturating_mul(8) }>()
}

/// The format that a certificate file states, if this crate knows it.
pub fn format_of(bytes: &[u8]) -> Result<u32, DecodeError> {
    let after_magic = bytes.strip_prefix(MAGIC).ok_or(DecodeError::NotACertificate)?;
    match u32::from_le_bytes(*after_magic.first_chunk().ok_or(DecodeError::Seal)?) {
        known @ (1 | 2) => Ok(known),
        unknown => Err(DecodeError::Version(unknown)),
    }
}

fn seal(format: u32, body: impl Serialize) -> Result<Vec<u8>, Limit> {
    let written = bincode::serde::encode_to_vec((MAGIC, format.to_le_bytes(), body), encoding());
    let mut bytes = written.or(Err(Limit::FileSize))?;
    bytes.extend(Digest::of(&bytes).0);
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Limit::FileSize);
    }
    Ok(bytes)
}

fn decode<'a, T: Deserialize<'a>>(body: &'a [u8]) -> Result<T, DecodeError> {
    match bincode::serde::borrow_decode_from_slice(body, encoding()) {
        Ok((value, _)) => Ok(value),
        Err(OtherString(text)) if text == Limit::Digits.to_string() => {
            Err(DecodeError::Limit(Limit::Digits))
        }
        Err(error) => Err(DecodeError::Malformed(error.to_string())),
    }
}

impl Certificate {
    /// The sealed file, in format 1. Equal certificates give equal bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Limit> {
        seal(1, self)
    }

    /// Opens a sealed file of any format. [`Envelope::from_bytes`] also keeps its additions.
    pub fn from_bytes(bytes: &[u8]) -> Result<Certificate, DecodeError> {
        Ok(Envelope::from_bytes(bytes)?.certificate)
    }
}

impl Envelope {
    /// Offers evidence for a problem, in format 1 if a checker of that format would accept it.
    pub fn new(problem: &Problem, evidence: Evidence) -> Envelope {
        let Reading { options, normalise, keep, .. } = problem.model().reading().clone();
        let (model, question) = (problem.digest(), problem.question().clone());
        let verdict = evidence.verdict();
        let additions = Additions { normalise, keep, ..Additions::default() };
        let is_needed = problem.model().needs_format_2
            || additions != Additions::default()
            || matches!(evidence, Evidence::FiniteStrategy(_));
        Envelope {
            certificate: Certificate { model, options, question, verdict, evidence },
            additions: is_needed.then_some(additions),
        }
    }

    /// Adds the hints by which the model is folded. The evidence is about the folded model.
    pub fn settled(mut self, settling: Settling) -> Envelope {
        self.additions.get_or_insert_default().settling = Some(settling);
        self
    }

    /// Those hints.
    pub fn settling(&self) -> Option<&Settling> {
        self.additions.as_ref()?.settling.as_ref()
    }

    /// The flags that the model was read with.
    pub fn reading(&self) -> Reading {
        let mut reading = Reading::from(self.certificate.options);
        if let Some(additions) = &self.additions {
            (reading.normalise, reading.keep) = (additions.normalise, additions.keep.clone());
        }
        reading
    }

    /// The sealed file. Equal envelopes give equal bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Limit> {
        match &self.additions {
            None => self.certificate.to_bytes(),
            Some(additions) => seal(2, (&self.certificate, additions)),
        }
    }

    /// Opens a sealed file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Envelope, DecodeError> {
        let format = format_of(bytes)?;
        let (sealed, seal) = bytes.split_last_chunk().ok_or(DecodeError::Seal)?;
        if Digest::of(sealed) != Digest(*seal) {
            return Err(DecodeError::Seal);
        }
        let body = bytes.get(MAGIC.len() + size_of_val(&format)..).unwrap_or_default();
        let (certificate, additions) = match format {
            1 => (decode(body)?, None),
            _ => decode(body).map(|(certificate, additions)| (certificate, Some(additions)))?,
        };
        let envelope = Envelope { certificate, additions };
        if let (1, Evidence::FiniteStrategy(_)) = (format, &envelope.certificate.evidence) {
            return Err(DecodeError::Malformed("format 1 has no finite strategies".into()));
        }
        // This also refuses padded integers and trailing bytes, which bincode lets pass.
        if envelope.to_bytes().map_err(DecodeError::Limit)? != bytes {
            return Err(DecodeError::NotCanonical);
        }
        Ok(envelope)
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotACertificate => write!(f, "this is not a Twinstack certificate"),
            Self::Version(version) => write!(f, "format {version} is unknown to this checker"),
            Self::Seal => write!(f, "the file is damaged: its SHA-256 seal does not match"),
            Self::Malformed(cause) => write!(f, "the file is malformed: {cause}"),
            Self::NotCanonical => write!(f, "the file is not in the canonical encoding"),
            Self::Limit(limit) => limit.fmt(f),
        }
    }
}

impl std::error::Error for DecodeError {}
