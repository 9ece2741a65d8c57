//! Proves an entry of an archive again, and compares.

use super::entry::{Record, misdescribed};
use super::folder::Archive;
use super::inputs::Inputs;
use super::revision::SEARCH_REVISION;
use crate::api::failure::Failure;
use crate::api::outcome::{Options, Outcome};
use crate::engines::Engine;
use crate::job;
use crate::run::Resource;
use serde::{Deserialize, Serialize};
use twinstack_certs::{format_of, read_file};

const ENGINES: [Engine; 6] = {
    use Engine::{Counter, Finite, General, Grammar, Search, Visibly};
    [Finite, Visibly, Grammar, Counter, General, Search]
};

#[derive(Serialize, Deserialize)]
pub enum Repetition {
    Identical,
    /// Another revision of the search proves the same verdict, and the old certificate still holds.
    SameVerdict,
    OutOfTime,
    OutOfMemory,
    Differs(String),
}

/// `is_exact` demands the same bytes, whichever revision of the search found the entry's.
pub fn repeat(archive: &Archive, old: &Record, options: &Options, is_exact: bool) -> Repetition {
    let repetition = prove_again(archive, old, options.clone(), is_exact);
    repetition.unwrap_or_else(|difference| Repetition::Differs(difference.to_string()))
}

/// Says which search found an entry's certificate, and which runs now.
pub fn revisions(old: &Record) -> String {
    let (then, now) = (old.revision(), env!("CARGO_PKG_VERSION"));
    format!("then {}, search {then}; now twinstack {now}, search {SEARCH_REVISION}", old.prover)
}

fn prove_again(
    archive: &Archive,
    old: &Record,
    mut options: Options,
    is_exact: bool,
) -> Result<Repetition, Failure> {
    let folder = archive.folder_of(&old.name);
    old.check_files(&folder)?;
    let named = |name: &String| ENGINES.into_iter().find(|engine| engine.to_string() == *name);
    let engine = old.engine.as_ref().map(|name| named(name).ok_or("its engine is unknown"));
    options.engine = engine.transpose().map_err(Failure::new)?;
    let (mut input, bytes) = (old.input(&folder), read_file(&folder.join(&old.certificate))?);
    let mut inputs = Inputs::read(&input, &old.sources, options.engine)?;
    input.reading = input.reading.for_certificate(&bytes);
    let answer = job::answer(input, options, |_, _| {})?;
    let proof = match answer.outcome() {
        Outcome::Proved(proof) => proof,
        Outcome::Unknown(unknown) if unknown.resource == Resource::Memory => {
            return Ok(Repetition::OutOfMemory);
        }
        Outcome::Unknown(_) => return Ok(Repetition::OutOfTime),
    };
    if proof.verdict() != old.verdict {
        let (new, old) = (proof.verdict(), old.verdict);
        return Err(Failure::new(format!("the verdict is {new}, but the archive says {old}")));
    }
    old.verify(&folder)?;
    inputs.is_reread = inputs.name() != old.name;
    // The name of an entry hangs on its programs, or on the question as it was typed.
    let is_named_by_models = old.programs.is_empty() && !old.asked;
    let is_described = (!is_named_by_models
        || inputs.name() == old.name && inputs.are_those_of(old))
        && format_of(&bytes) == Ok(old.certificate_format);
    if !is_described {
        Err(misdescribed())
    } else if proof.bytes() == bytes {
        Ok(Repetition::Identical)
    } else if old.revision() != SEARCH_REVISION && !is_exact {
        Ok(Repetition::SameVerdict)
    } else {
        Err(Failure::new(format!("the same verdict by another certificate ({})", revisions(old))))
    }
}
