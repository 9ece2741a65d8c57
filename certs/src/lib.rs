//! Models, questions and certificates: the data that Twinstack's prover and checker share.
//!
//! This crate is trusted. `spec/models.md` and `spec/certificate.md` define what it reads.
//!
//! ```
//! use twinstack_certs::{Model, Problem, ReadOptions, Source};
//!
//! let source = Source::from_text("coin.ppda", "kind bpa\nX -a-> 1/2 X X + 1/2 eps\ncheck X X ~ X^2");
//! let model = Model::read(&source, ReadOptions::default())?;
//! let question = model.question().ok_or("no question")?;
//! let problem = Problem::new(model, &question)?;
//! assert_eq!(problem.question().to_string(), "X^2 ~ X^2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only that feature uses it"))]

mod certificate;
mod digest;
mod doubts;
mod error;
pub mod evidence;
mod folding;
mod id;
pub mod limits;
mod model;
mod names;
mod powers;
mod probability;
mod problem;
mod read;
mod reading;
mod source;

pub use certificate::{Additions, Certificate, DecodeError, Envelope};
pub use certificate::{FORMAT_VERSION, Verdict, format_of};
pub use digest::Digest;
pub use doubts::is_invisible;
pub use error::InputError;
#[doc(hidden)]
pub use folding::Folding;
pub use id::{ActionId, Id, ProbabilityId, Side, StateId, SymbolId, WordId};
pub use model::{Kind, Model, Part, Rule, Target};
pub use names::{Names, printable, quoted};
pub use powers::Abbreviations;
pub use probability::Probabilities;
pub use problem::{Configuration, Problem, Question};
#[doc(hidden)]
pub use read::sorted_multi_action;
pub use reading::{Keep, ReadOptions, Reading};
#[doc(hidden)]
pub use source::unpacked_name;
pub use source::{Format, Source, read_file};
