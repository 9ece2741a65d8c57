//! Verifies one certificate against its files.

use super::outcome::{Failure, Verified, rejected};
use serde_json::json;
use std::path::{Path, PathBuf};
use twinstack_certs::{Format, Model, Question, Reading, format_of, printable, read_file};
use twinstack_checker::{Asker, Claim, Fault, check, doubts, pose};

/// What was proved, and what a reader should know besides.
pub struct Checked {
    pub claim: Claim,
    pub asker: Asker,
    pub warnings: Vec<String>,
}

pub fn verify(
    models: &[PathBuf],
    certificate: &Path,
    reading: &Reading,
    question: Option<Question>,
) -> Result<Checked, Failure> {
    let bytes = read_file(certificate)?;
    let reading = reading.for_certificate(&bytes);
    let model = Model::read_files(models, &reading)?;
    if format_of(&bytes).is_err() && Format::of(certificate).is_some() {
        let reason = "this is not a Twinstack certificate but a model; name the certificate last";
        return Err(rejected("the file", reason));
    }
    let (problem, asker) = pose(model, question, &bytes)?;
    let claim = check(&problem, &bytes).map_err(|mut rejection| {
        if let (Fault::OtherModel, [first, second]) = (&rejection.fault, models)
            && let Ok(swapped) = Model::read_files(&[second, first], &reading)
            && let Ok((swapped, _)) = pose(swapped, None, &bytes)
            && check(&swapped, &bytes).is_ok()
        {
            rejection.detail = "it holds for the two files in the other order".into();
        }
        rejection
    })?;
    let warnings = asker.doubt().into_iter().chain(doubts(&problem));
    Ok(Checked { claim, asker, warnings: warnings.map(|doubt| doubt.to_string()).collect() })
}

impl Checked {
    pub fn describe(self, reading: &Reading) -> Verified {
        let (verdict, model) = (self.claim.verdict(), self.claim.model().to_string());
        let (question, asker) = (self.claim.question().to_string(), self.asker.to_string());
        let mut text = format!("verified {verdict}\nquestion: {}", printable(&question));
        text += &format!("\nmodel: sha256 {model}");
        if !reading.flags().is_empty() {
            text += &format!("\noptions: {}", printable(&reading.flags().join(" ")));
        }
        text += &format!("\nasked by: {asker}");
        let json = json!({"status": "verified", "verdict": verdict, "question": question,
            "model_sha256": model, "options": reading, "asked_by": asker});
        Verified { text, json, warnings: self.warnings }
    }
}
