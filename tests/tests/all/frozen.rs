//! Format 1, as released. The files under `tests/frozen` never change: a later checker must
//! accept and reject exactly what this one does.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;
use twinstack_certs::{Certificate, Model, Problem, ReadOptions, Source};
use twinstack_tests::binaries::{Desk, Ran, binary, root};

fn frozen() -> PathBuf {
    root().join("tests/frozen")
}

fn check(arguments: &[&str]) -> Ran {
    Ran::of(Command::new(binary("twinstack-check")).current_dir(frozen()).args(arguments))
}

fn problem(models: &[&str]) -> Problem {
    let mut sources = models.iter().map(|name| Source::read(&frozen().join(name)).unwrap());
    let first = Model::read(&sources.next().unwrap(), ReadOptions::default()).unwrap();
    let model = sources.fold(first, |model, source| model.join(&source).unwrap());
    let question = model.question().unwrap();
    Problem::new(model, &question).unwrap()
}

#[test]
fn every_vector_gets_its_result() {
    let table = std::fs::read_to_string(frozen().join("vectors.tsv")).unwrap();
    let mut covered = BTreeSet::new();
    for row in table.lines().filter(|row| !row.starts_with('#')) {
        let [models, certificate, expected] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let models: Vec<&str> = models.split(' ').collect();
        let bytes = std::fs::read(frozen().join(certificate)).unwrap();
        let result = twinstack_checker::check(&problem(&models), &bytes);
        let found = match &result {
            Ok(claim) => claim.verdict().to_string(),
            Err(rejection) => format!("{:?}", rejection.fault),
        };
        assert_eq!(found.split('(').next(), Some(expected), "{row}");
        let (status, word) = if result.is_ok() { (0, "verified") } else { (1, "rejected") };
        check(&[&models[..], &[certificate]].concat()).expect(status, word);
        if let Ok(certificate) = Certificate::from_bytes(&bytes) {
            let kind = format!("{:?}", std::mem::discriminant(&certificate.evidence));
            covered.insert((kind, result.is_ok()));
        }
    }
    assert_eq!(covered.len(), 10, "five kinds, each accepted and rejected");
}

#[test]
fn the_archive_verifies() {
    check(&["--archive", "archive"]).expect(0, "verified");
}

/// Format 1 gives no self-loop to a state of a `.tra` file that has no row.
#[test]
#[cfg(unix)]
fn an_entry_that_format_1_misread_is_kept_and_proved_anew_beside_it() {
    let desk = Desk::default();
    let frozen = frozen().join("archive-without-loops");
    let mut copy = Command::new("cp");
    assert!(copy.arg("-R").arg(&frozen).arg(desk.path("out")).status().unwrap().success());
    let entry = frozen.join("entries").read_dir().unwrap().next().unwrap().unwrap().path();
    for (stored, name) in [("model", "stop"), ("other", "loop")] {
        for extension in ["tra", "lab"] {
            let bytes = std::fs::read(entry.join(format!("{stored}.{extension}"))).unwrap();
            desk.write(&format!("suite/{name}.{extension}"), bytes);
        }
    }
    desk.write("suite/expected.tsv", "stop.tra loop.tra\tbisimilar");
    let batch = || desk.twinstack(&["batch", "suite", "--archive", "out"]);
    batch().expect(0, "0 contradictions; 2 in the archive");
    batch().expect(0, "already archived");
    let checked = desk.check(&["--archive", "out"]);
    checked
        .expect(0, "\nnot-bisimilar\tstop-")
        .expect(0, "\nbisimilar\tstop-")
        .expect(0, "format 1");
    desk.twinstack(&["reproduce", "out"]).expect(0, "2 of 2 reproduced");
}
