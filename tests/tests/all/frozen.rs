//! Formats 1 and 2, as released. The files under `tests/frozen` never change: a later checker
//! must accept and reject exactly what this one does.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use twinstack_certs::{Certificate, Model, Problem, Reading, format_of};
use twinstack_tests::binaries::{Desk, Ran, binary};
use twinstack_tests::vectors::{self, Vector};

fn run(program: &str, folder: &Path, arguments: &[&str]) -> Ran {
    Ran::of(Command::new(binary(program)).current_dir(folder).args(arguments))
}

fn problem(vector: &Vector, bytes: &[u8]) -> Problem {
    let mut reading = Reading::default();
    reading.options.actions = vector.flags.contains(&"--actions".into());
    reading.normalise = vector.flags.contains(&"--normalise".into());
    reading.keep = vector.flags.iter().find_map(|flag| Some(flag.strip_prefix("--keep=")?.into()));
    let paths: Vec<_> = vector.models.iter().map(|name| vector.folder.join(name)).collect();
    let model = Model::read_files(&paths, &reading.for_certificate(bytes)).unwrap();
    let question = model.question().unwrap();
    Problem::new(model, &question).unwrap()
}

/// Holds the library and the command to a vector. It returns the file, and whether it is accepted.
fn judge(vector: &Vector) -> (Vec<u8>, bool) {
    let bytes = std::fs::read(vector.folder.join(&vector.certificate)).unwrap();
    let result = twinstack_checker::check(&problem(vector, &bytes), &bytes);
    let found = match &result {
        Ok(claim) => claim.verdict().to_string(),
        Err(rejection) => format!("{:?}", rejection.fault),
    };
    assert_eq!(found.split('(').next(), Some(&*vector.expected), "{vector:?}");
    let (status, word) = if result.is_ok() { (0, "verified") } else { (1, "rejected") };
    run("twinstack-check", &vector.folder, &vector.arguments()).expect(status, word);
    (bytes, result.is_ok())
}

#[test]
fn every_vector_of_format_1_gets_its_result() {
    let covered = vectors::of_format(1).into_iter().filter_map(|vector| {
        let (bytes, is_accepted) = judge(&vector);
        let evidence = Certificate::from_bytes(&bytes).ok()?.evidence;
        Some((format!("{:?}", std::mem::discriminant(&evidence)), is_accepted))
    });
    assert_eq!(covered.collect::<BTreeSet<_>>().len(), 10, "five kinds, accepted and rejected");
}

#[test]
fn every_vector_of_format_2_gets_its_result() {
    let all = vectors::of_format(2);
    let formats = all.iter().map(|vector| format_of(&judge(vector).0));
    assert_eq!(formats.filter(|format| *format == Ok(2)).count(), 40, "one poses as format 1");
}

/// At the revision of the search that made an archive, `reproduce` demands the very bytes.
#[test]
fn the_archives_verify_and_reproduce() {
    for folder in [1, 2].map(vectors::folder) {
        run("twinstack-check", &folder, &["--archive", "archive"]).expect(0, "verified");
        run("twinstack", &folder, &["reproduce", "archive"]).expect(0, "6 of 6 reproduced");
    }
}

/// Format 1 gives no self-loop to a state of a `.tra` file that has no row.
#[test]
#[cfg(unix)]
fn an_entry_that_format_1_misread_is_kept_and_proved_anew_beside_it() {
    let desk = Desk::default();
    let frozen = vectors::folder(1).join("archive-without-loops");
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
    batch().expect(0, "0 contradictions; 2 in the archive").expect(0, "has the other verdict");
    batch().expect(0, "already archived");
    let checked = desk.check(&["--archive", "out"]);
    checked
        .expect(0, "\nnot-bisimilar\tstop-")
        .expect(0, "\nbisimilar\tstop-")
        .expect(0, "format 1");
    desk.twinstack(&["reproduce", "out"]).expect(0, "2 of 2 reproduced");
}
