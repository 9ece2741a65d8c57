//! The frozen test vectors of each released format.

use crate::binaries::root;
use std::path::PathBuf;

/// One row of a `vectors.tsv`.
#[derive(Debug)]
pub struct Vector {
    pub folder: PathBuf,
    pub models: Vec<String>,
    pub certificate: String,
    /// The verdict to confirm, or the fault for which to reject.
    pub expected: String,
    pub flags: Vec<String>,
}

impl Vector {
    /// What a checker is given, when it runs in the vector's folder.
    pub fn arguments(&self) -> Vec<&str> {
        let all = self.flags.iter().chain(&self.models).chain([&self.certificate]);
        all.map(String::as_str).collect()
    }
}

pub fn folder(format: u32) -> PathBuf {
    let frozen = root().join("tests/frozen");
    if format == 1 { frozen } else { frozen.join(format!("format-{format}")) }
}

pub fn of_format(format: u32) -> Vec<Vector> {
    let table = std::fs::read_to_string(folder(format).join("vectors.tsv")).unwrap();
    let rows = table.lines().filter(|row| !row.starts_with('#')).map(|row| {
        let cell = |column: usize| row.split('\t').nth(column).unwrap_or_default();
        let words = |column: usize| cell(column).split_whitespace().map(String::from).collect();
        Vector {
            folder: folder(format),
            models: words(0),
            certificate: cell(1).to_owned(),
            expected: cell(2).to_owned(),
            flags: words(3),
        }
    });
    rows.collect()
}

pub fn all() -> Vec<Vector> {
    [1, 2].into_iter().flat_map(of_format).collect()
}
