//! The record of one entry of an archive, and whether the entry's files fit it.

use super::disk::{is_plain_file, is_plain_folder, names_in};
use super::layout::{RECORD, layout};
use super::revision::FIRST_REVISION;
use crate::api::failure::Failure;
use crate::job::input::Input;
use crate::job::{self, Verified};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use twinstack_certs::{Digest, Question, Reading, Verdict, read_file};

/// What the manifest says of an entry. `spec/archive.md` describes each field.
///
/// A key that a record may lack is written only if it is set, so a record is written as it was read.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub name: String,
    pub sources: Vec<String>,
    pub models: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub programs: Vec<String>,
    pub certificate: String,
    pub files: BTreeMap<String, String>,
    pub options: Reading,
    pub engine: Option<String>,
    pub question: Question,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub asked: bool,
    pub verdict: Verdict,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    pub model_sha256: String,
    pub evidence: String,
    pub prover: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub search_revision: Option<u32>,
    pub certificate_format: u32,
    /// The keys of later versions.
    #[serde(flatten)]
    pub others: serde_json::Map<String, serde_json::Value>,
}

impl Record {
    pub fn read(folder: &Path) -> Result<Record, Failure> {
        let path = folder.join(RECORD);
        let damaged = |why: &str| Failure::new(format!("{}: {why}", path.display()));
        if !is_plain_folder(folder) || !is_plain_file(&path) {
            return Err(damaged("the file is missing, or a link"));
        }
        let bytes = read_file(&path)?;
        let record: Record = serde_json::from_slice(&bytes).map_err(|e| damaged(&e.to_string()))?;
        let is_whole = layout(&record) == bytes
            && folder.file_name().is_some_and(|name| *name == *record.name)
            && (1..=2).contains(&record.models.len())
            && record.models.iter().all(|model| record.files.contains_key(model))
            && record.files.contains_key(&record.certificate);
        if is_whole { Ok(record) } else { Err(damaged("the record is altered")) }
    }

    pub fn revision(&self) -> u32 {
        self.search_revision.unwrap_or(FIRST_REVISION)
    }

    /// The folder holds each recorded file, unaltered.
    pub fn check_files(&self, folder: &Path) -> Result<(), Failure> {
        let present = names_in(folder)?;
        for (name, digest) in &self.files {
            let path = folder.join(name);
            // A name is used only if the folder lists it, so that it cannot lead elsewhere.
            let fault = if !present.contains(name) {
                "is missing"
            } else if !is_plain_file(&path) {
                "is a link or a folder"
            } else if *digest != Digest::of(&read_file(&path)?).to_string() {
                "is altered"
            } else {
                continue;
            };
            return Err(Failure::new(format!("{name} {fault}")));
        }
        Ok(())
    }

    /// The names in the folder that the record does not account for.
    pub fn strangers(&self, folder: &Path) -> Result<Vec<String>, Failure> {
        let is_stranger = |name: &String| name != RECORD && !self.files.contains_key(name);
        Ok(names_in(folder)?.into_iter().filter(is_stranger).collect())
    }

    /// The question that the entry answers, about its own files.
    pub fn input(&self, folder: &Path) -> Input {
        let mut input = Input::of_files(self.models.iter().map(|model| folder.join(model)));
        input.reading = self.options.clone();
        input.question = self.asked.then(|| self.question.clone());
        input
    }

    /// The checker accepts the certificate, as a proof of what the record says.
    pub fn verify(&self, folder: &Path) -> Result<Verified, Failure> {
        let bytes = read_file(&folder.join(&self.certificate))?;
        let verified = job::examine(&self.input(folder), bytes)?.verified()?;
        let is_described = (verified.verdict(), verified.question())
            == (self.verdict, &self.question)
            && verified.model().to_string() == self.model_sha256;
        if is_described { Ok(verified) } else { Err(misdescribed()) }
    }
}

pub fn misdescribed() -> Failure {
    Failure::new("the record does not describe the entry")
}
