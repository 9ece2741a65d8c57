//! Decides whether two probabilistic pushdown systems are bisimilar, and proves the answer.
//!
//! Every [`Proof`] has passed the separate checker before it is returned.
//!
//! ```
//! use twinstack::{Model, Options, Outcome, Problem, ReadOptions, Source, Verdict, prove};
//!
//! let text = "kind bpa\nX -a-> 1/2 X X + 1/2 eps\nY -a-> 1/3 Y Y + 2/3 eps\ncheck X ~ Y";
//! let model = Model::read(&Source::from_text("coins.ppda", text), ReadOptions::default())?;
//! let question = model.question().ok_or("no question")?;
//! let problem = Problem::new(model, &question)?;
//! let Outcome::Proved(proof) = prove(&problem, &Options::default())? else {
//!     panic!("out of time or memory");
//! };
//! assert_eq!(proof.verdict(), Verdict::NotBisimilar);
//! assert!(twinstack_checker::check(&problem, proof.bytes()).is_ok());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Without the command line, some of what only it calls is unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
mod archive;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod convert;
mod engines;
mod explain;
mod game;
mod job;
mod program;
mod run;
mod silent;
mod support;
mod terms;

use std::path::{Path, PathBuf};

pub use analysis::class::Class;
pub use api::builder::{Config, ModelBuilder};
pub use api::doubt::Doubt;
pub use api::failure::Failure;
pub use api::outcome::{Error, Options, Outcome, Proof, Unknown};
pub use api::progress::{Monitor, Status};
pub use engines::Engine;
pub use explain::difference::{Bound, Cause, Difference, Quote, Sequence};
pub use job::input::Input;
pub use job::{Answer, Minimisation, Quotient, Verified};
pub use run::Resource;
pub use silent::Unsettled;
pub use twinstack_certs::Side;
pub use twinstack_certs::{InputError, Model, Problem, Question, ReadOptions, Source, Verdict};
pub use twinstack_certs::{Keep, Kind, Reading};

/// Answers the problem's question, or gives up at a limit. The same input gives the same bytes.
pub fn prove(problem: &Problem, options: &Options) -> Result<Outcome, Error> {
    let progress = api::progress::Progress::of(options);
    api::schedule::prove(problem, options, &progress, &progress.budget(options))
}

/// Does what `twinstack prove` does, but writes no file.
pub fn answer(input: &Input, options: &Options) -> Result<Answer, Failure> {
    job::answer(input.clone(), options.clone(), |_, _| {})
}

/// Does what `twinstack-check` does, with the bytes of a certificate file.
pub fn verify(input: &Input, certificate: &[u8]) -> Result<Verified, Failure> {
    job::examine(input, certificate.to_vec())?.verified()
}

/// Does what `twinstack minimise` does, but writes no file. The extension of `name` gives the
/// quotient's format.
pub fn minimise(input: &Input, name: &str, options: &Options) -> Result<Minimisation, Failure> {
    let output = job::Output { name: name.as_ref(), doubles: false, drafts: false };
    job::minimise(input.clone(), output, options.clone(), |_, _| {})
}

/// Does what `twinstack prove --archive` does with the answer. It returns the folder of the entry,
/// and any warnings about the archive.
pub fn archive(answer: &Answer, folder: &Path) -> Result<(PathBuf, Vec<String>), Failure> {
    archive::add_proof(folder, answer)
}
