//! The page about a verdict, with the digests of the files behind it.

use super::answer::Answer;
use super::examine::Verified;
use super::input::Input;
use crate::api::doubt::Doubt;
use crate::api::failure::Failure;
use crate::explain::report::{Subject, page};
use crate::explain::source::Sources;
use twinstack_certs::{Digest, Problem, Source, read_file};
use twinstack_checker::Asker;

impl Verified {
    /// The page that `twinstack report` writes. Its command names the certificate `file`.
    pub fn report(&self, file: &str) -> Result<String, Failure> {
        let it = &self.0;
        report(&it.input, (&it.problem, it.asker, &it.sources), &it.doubts, (file, &it.bytes))
    }
}

impl Answer {
    /// The page that `twinstack report` writes. Its command names the certificate `file`.
    pub fn report(&self, file: &str) -> Result<String, Failure> {
        let (Some(asked), Some(proof)) = (&self.asked, self.proof()) else {
            return Err(Failure::new("the answer is unknown, so there is nothing to report"));
        };
        let input = asked.compiled.as_ref().map_or(&self.input, |compiled| &compiled.model);
        let asker = if input.question.is_some() { Asker::User } else { Asker::Files };
        report(input, (&asked.problem, asker, &asked.sources), self.doubts(), (file, proof.bytes()))
    }
}

fn report(
    input: &Input,
    (problem, asker, sources): (&Problem, Asker, &Sources),
    doubts: &[Doubt],
    (file, bytes): (&str, &[u8]),
) -> Result<String, Failure> {
    let mut files: Vec<(String, Digest)> = Vec::new();
    for (path, text) in input.entries() {
        match text {
            Some(text) => files.push((path.display().to_string(), Digest::of(text.as_bytes()))),
            None => {
                for part in Source::files(path) {
                    files.push((part.display().to_string(), Digest::of(&read_file(&part)?)));
                }
            }
        }
    }
    files.push((file.to_owned(), Digest::of(bytes)));
    let models = sources.files().iter().map(|model| model.name());
    let checker_files = models.chain([file]).map(str::to_owned).collect();
    let doubts = doubts.iter().map(Doubt::to_string).collect();
    Ok(page(&Subject { problem, asker, bytes, sources, doubts, files, checker_files }))
}
