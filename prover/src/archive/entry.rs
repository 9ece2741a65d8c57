//! One entry of an archive: copies of the models, the certificate, and the record of both.

use super::cases::Case;
use crate::api::failure::Failure;
use crate::job::Asked;
use crate::{Engine, Proof};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::BTreeMap;
use std::path::Path;
use twinstack_certs::{Digest, FORMAT_VERSION, Question, ReadOptions, Source, Verdict, read_file};

pub const RECORD: &str = "entry.json";
const CERTIFICATE: &str = "proof.cert";
/// What the first and the second model are called, before their extension.
const STEMS: [&str; 2] = ["model", "other"];
const LONGEST_LABEL: usize = 60;
const FINGERPRINT_DIGITS: usize = 16;

/// The bytes of each file of an entry, by name.
pub type Contents = BTreeMap<String, Vec<u8>>;

/// What the manifest says of an entry. `spec/archive.md` describes each field.
#[derive(Serialize, Deserialize)]
pub struct Record {
    pub name: String,
    pub sources: Vec<String>,
    pub models: Vec<String>,
    pub certificate: String,
    pub files: BTreeMap<String, String>,
    pub options: ReadOptions,
    pub engine: Option<String>,
    pub question: Question,
    pub verdict: Verdict,
    pub model_sha256: String,
    pub evidence: String,
    pub prover: String,
    pub certificate_format: u32,
}

/// The one layout of JSON in an archive.
pub fn layout(value: &impl Serialize) -> Vec<u8> {
    format!("{:#}\n", json!(value)).into_bytes()
}

/// All that a certificate depends on.
#[derive(PartialEq)]
pub struct Inputs {
    sources: Vec<String>,
    models: Vec<String>,
    contents: Contents,
    options: ReadOptions,
    engine: Option<String>,
}

impl Inputs {
    pub fn read(
        case: &Case,
        options: ReadOptions,
        engine: Option<Engine>,
    ) -> Result<Inputs, Failure> {
        let (mut models, mut contents) = (Vec::new(), Contents::new());
        for (model, stem) in case.files.iter().zip(STEMS) {
            let name = |file: &Path| {
                format!("{stem}.{}", plain(&file.extension().unwrap_or_default().to_string_lossy()))
            };
            models.push(name(model));
            for file in Source::files(model) {
                contents.insert(name(&file), read_file(&file)?);
            }
        }
        let engine = engine.map(|engine| engine.to_string());
        Ok(Inputs { sources: case.sources.clone(), models, contents, options, engine })
    }

    /// A readable label, then a fingerprint of the inputs.
    pub fn name(&self) -> String {
        let first = self.sources.first().map_or("", |source| source);
        let label = plain(first.rsplit_once('.').map_or(first, |(stem, _)| stem));
        let label = &label[label.len().saturating_sub(LONGEST_LABEL)..];
        let inputs = json!([self.sources, digests(&self.contents), self.options, self.engine]);
        let fingerprint = Digest::of(&layout(&inputs)).to_string();
        format!("{label}-{}", &fingerprint[..FINGERPRINT_DIGITS])
    }

    /// Whether a record is about exactly these inputs.
    pub fn are_those_of(&self, record: &Record) -> bool {
        let mut recorded = record.files.clone();
        recorded.remove(&record.certificate);
        (&record.sources, &record.models) == (&self.sources, &self.models)
            && (record.options, &record.engine) == (self.options, &self.engine)
            && recorded == digests(&self.contents)
    }

    pub fn into_entry(self, asked: &Asked, proof: &Proof) -> (Record, Contents) {
        let (name, mut contents) = (self.name(), self.contents);
        contents.insert(CERTIFICATE.to_owned(), proof.bytes().to_vec());
        let record = Record {
            name,
            sources: self.sources,
            models: self.models,
            certificate: CERTIFICATE.to_owned(),
            files: digests(&contents),
            options: self.options,
            engine: self.engine,
            question: asked.problem.question().clone(),
            verdict: proof.verdict(),
            model_sha256: asked.problem.digest().to_string(),
            evidence: proof.kind().to_owned(),
            prover: concat!("twinstack ", env!("CARGO_PKG_VERSION")).to_owned(),
            certificate_format: FORMAT_VERSION,
        };
        contents.insert(RECORD.to_owned(), layout(&record));
        (record, contents)
    }
}

fn digests(contents: &Contents) -> BTreeMap<String, String> {
    contents.iter().map(|(name, bytes)| (name.clone(), Digest::of(bytes).to_string())).collect()
}

/// Only characters that every file system and `sha256sum` take as they are.
fn plain(text: &str) -> String {
    text.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-', "_")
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
            && (1..=STEMS.len()).contains(&record.models.len())
            && record.models.iter().all(|model| record.files.contains_key(model))
            && record.files.contains_key(&record.certificate);
        if is_whole { Ok(record) } else { Err(damaged("the record is altered")) }
    }

    /// The folder holds the recorded files, and nothing else.
    pub fn check_files(&self, folder: &Path) -> Result<(), Failure> {
        let mut missing = self.files.clone();
        for name in super::names_in(folder)?.into_iter().filter(|name| name != RECORD) {
            let path = folder.join(&name);
            let fault = match missing.remove(&name) {
                None => "is unlisted",
                Some(_) if !is_plain_file(&path) => "is a link or a folder",
                Some(digest) if digest != Digest::of(&read_file(&path)?).to_string() => {
                    "is altered"
                }
                Some(_) => continue,
            };
            return Err(Failure::new(format!("{name} {fault}")));
        }
        match missing.into_keys().next() {
            Some(name) => Err(Failure::new(format!("{name} is missing"))),
            None => Ok(()),
        }
    }
}

pub fn is_plain_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
}

pub fn is_plain_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
}
