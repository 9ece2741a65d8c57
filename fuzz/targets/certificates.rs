//! No certificate makes the decoder or the checker panic, or proves the wrong verdict.
//!
//! The input is sealed and given each frozen problem's header, so that it reaches the evidence.

#![no_main]

use libfuzzer_sys::fuzz_target;
use std::path::Path;
use std::sync::LazyLock;
use twinstack_certs::{Digest, Envelope, Model, Problem, ReadOptions, Source, Verdict};

/// The single-file problems of the frozen vectors, with their true verdicts.
static PROBLEMS: LazyLock<Vec<(Problem, bool)>> = LazyLock::new(|| {
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/frozen");
    let mut problems = Vec::new();
    for folder in [frozen.clone(), frozen.join("format-2")] {
        let table = std::fs::read_to_string(folder.join("vectors.tsv")).unwrap();
        for row in table.lines().map(|row| row.split('\t').collect::<Vec<_>>()) {
            if row[0].ends_with(".ppda") && row[2].ends_with("bisimilar") {
                let source = Source::read(&folder.join(row[0])).unwrap();
                let model = Model::read(&source, ReadOptions::default()).unwrap();
                let question = model.question().unwrap();
                problems.push((Problem::new(model, &question).unwrap(), row[2] == "bisimilar"));
            }
        }
    }
    problems
});

fuzz_target!(|bytes: &[u8]| {
    let body = &bytes[..bytes.len().saturating_sub(32)];
    let Ok(mut envelope) = Envelope::from_bytes(&[body, &Digest::of(body).0].concat()) else {
        return;
    };
    envelope.certificate.verdict = envelope.certificate.evidence.verdict();
    for (problem, is_bisimilar) in PROBLEMS.iter() {
        envelope.certificate.model = problem.digest();
        envelope.certificate.question = problem.question().clone();
        if let Ok(claim) = twinstack_checker::check(problem, &envelope.to_bytes().unwrap()) {
            assert_eq!(claim.verdict() == Verdict::Bisimilar, *is_bisimilar);
        }
    }
});
