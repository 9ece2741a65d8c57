//! All that a certificate depends on, which gives an entry its name and its files.

use super::entry::Record;
use super::layout::{CERTIFICATE, Contents, RECORD, layout};
use super::revision::SEARCH_REVISION;
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::engines::Engine;
use crate::job::Answer;
use crate::job::input::Input;
use serde_json::json;
use std::collections::BTreeMap;
use std::path::Path;
use twinstack_certs::{Digest, Question, Reading, Source, format_of, read_file, unpacked_name};

/// What an entry calls the model of its programs.
const COMPILED: &str = "model.ppda";

/// What the first and the second model are called, before their extension.
const STEMS: [&str; 2] = ["model", "other"];
const LONGEST_LABEL: usize = 60;
const FINGERPRINT_DIGITS: usize = 16;

pub struct Inputs {
    sources: Vec<String>,
    /// The names in the entry of the one or two files that were given.
    given: Vec<String>,
    contents: Contents,
    /// The path of each file that was read, and its name in the entry.
    copies: Vec<(String, String)>,
    reading: Reading,
    question: Option<Question>,
    /// The lines that a program may receive.
    lines: Option<Vec<String>>,
    engine: Option<String>,
    /// An older entry has the plain name, and format 1 found another model in these files.
    pub is_reread: bool,
}

impl Inputs {
    pub fn read(
        input: &Input,
        sources: &[String],
        engine: Option<Engine>,
    ) -> Result<Inputs, Failure> {
        let (mut given, mut contents, mut copies) = (Vec::new(), Contents::new(), Vec::new());
        for ((model, text), stem) in input.entries().zip(STEMS) {
            given.push(name_in_entry(stem, model, model)?);
            let files = if text.is_some() { vec![model.to_owned()] } else { Source::files(model) };
            for file in files {
                let name = name_in_entry(stem, model, &file)?;
                let bytes = text.map_or_else(|| read_file(&file), |text| Ok(text.into()))?;
                copies.push((file.display().to_string(), name.clone()));
                contents.insert(name, bytes);
            }
        }
        Ok(Inputs {
            sources: sources.to_vec(),
            given,
            contents,
            copies,
            reading: input.reading.clone(),
            question: input.question.clone(),
            lines: input.inputs.clone().filter(|_| input.has_program()),
            engine: engine.map(|engine| engine.to_string()),
            is_reread: false,
        })
    }

    /// A readable label, then a fingerprint of the inputs.
    pub fn name(&self) -> String {
        let first = self.sources.first().map_or("", |source| source);
        let label = plain(first.rsplit_once('.').map_or(first, |(stem, _)| stem));
        let label = &label[label.len().saturating_sub(LONGEST_LABEL)..];
        let mut parts = vec![
            json!(self.sources),
            json!(digests(&self.contents)),
            json!(self.reading),
            json!(self.engine),
        ];
        parts.extend(self.question.as_ref().map(|question| json!(question)));
        parts.extend(self.lines.as_ref().map(|lines| json!({"inputs": lines})));
        parts.extend(self.is_reread.then(|| json!("reread")));
        let fingerprint = Digest::of(&layout(&parts)).to_string();
        format!("{label}-{}", &fingerprint[..FINGERPRINT_DIGITS])
    }

    pub fn have_the_files_of(&self, other: &Inputs) -> bool {
        self.contents == other.contents
    }

    /// Whether a record is about exactly these inputs.
    pub fn are_those_of(&self, record: &Record) -> bool {
        let mut recorded = record.files.clone();
        recorded.remove(&record.certificate);
        let mut given = &record.models;
        if !record.programs.is_empty() {
            recorded.retain(|name, _| !record.models.contains(name));
            given = &record.programs;
        }
        (&record.sources, given) == (&self.sources, &self.given)
            && (&record.options, &record.engine) == (&self.reading, &self.engine)
            && recorded == digests(&self.contents)
    }

    /// The doubt as the entry records it: about its own files, so the same on every machine.
    pub fn recorded(&self, doubt: &Doubt) -> String {
        let mut copies: Vec<&(String, String)> = self.copies.iter().collect();
        copies.sort_by_key(|(path, _)| std::cmp::Reverse(path.len()));
        let (text, mut recorded) = (doubt.to_string(), String::new());
        let mut rest = text.as_str();
        while let Some(letter) = rest.chars().next() {
            let starts_word = !recorded.ends_with(char::is_alphanumeric);
            let found = copies.iter().find(|(path, _)| starts_word && rest.starts_with(path));
            let length = found.map_or(letter.len_utf8(), |(path, _)| path.len());
            recorded += found.map_or(&rest[..length], |(_, name)| name);
            rest = &rest[length..];
        }
        recorded
    }

    /// The entry for an answer about these inputs, if it has a verdict.
    pub fn into_entry(self, answer: &Answer) -> Option<(Record, Contents)> {
        let (proof, problem) = (answer.proof()?, &answer.asked.as_ref()?.problem);
        let warnings = answer.doubts().iter().map(|doubt| self.recorded(doubt)).collect();
        let (name, mut contents) = (self.name(), self.contents);
        contents.insert(CERTIFICATE.to_owned(), proof.bytes().to_vec());
        let (models, programs) = match answer.compiled() {
            Some(text) => {
                contents.insert(COMPILED.to_owned(), text.into());
                (vec![COMPILED.to_owned()], self.given)
            }
            None => (self.given, Vec::new()),
        };
        let record = Record {
            name,
            sources: self.sources,
            asked: self.question.is_some() && programs.is_empty(),
            models,
            programs,
            certificate: CERTIFICATE.to_owned(),
            files: digests(&contents),
            options: self.reading,
            engine: self.engine,
            question: problem.question().clone(),
            verdict: proof.verdict(),
            warnings,
            model_sha256: problem.digest().to_string(),
            evidence: proof.kind().to_owned(),
            prover: concat!("twinstack ", env!("CARGO_PKG_VERSION")).to_owned(),
            search_revision: Some(SEARCH_REVISION),
            certificate_format: format_of(proof.bytes()).ok()?,
            others: serde_json::Map::new(),
        };
        contents.insert(RECORD.to_owned(), layout(&record));
        Some((record, contents))
    }
}

/// What an entry calls `file`, which is `model` or one of its side files. Only the stem changes.
fn name_in_entry(stem: &str, model: &Path, file: &Path) -> Result<String, Failure> {
    let own_stem = unpacked_name(model).file_stem().unwrap_or_default().len();
    let name = file.file_name().unwrap_or_default().as_encoded_bytes();
    let ending = String::from_utf8_lossy(name.get(own_stem..).unwrap_or_default());
    if ending.split('.').any(|part| plain(part) != part) {
        let why = "an archive takes only ASCII letters, digits, `.`, `_` and `-` there; rename it";
        return Err(Failure::new(format!(
            "{}: its name ends in `{ending}`; {why}",
            file.display()
        )));
    }
    Ok(format!("{stem}{ending}"))
}

fn digests(contents: &Contents) -> BTreeMap<String, String> {
    contents.iter().map(|(name, bytes)| (name.clone(), Digest::of(bytes).to_string())).collect()
}

/// Only characters that every file system and `sha256sum` take as they are.
fn plain(text: &str) -> String {
    text.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-', "_")
}
