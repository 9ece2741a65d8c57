//! Finds the questions of a batch: files, folders, and the rows of `expected.tsv`.

use super::MARKER;
use crate::api::failure::Failure;
use std::path::{Path, PathBuf};
use twinstack_certs::{Format, Source, Verdict};

const EXPECTATIONS: &str = "expected.tsv";

#[derive(Clone)]
pub struct Case {
    pub files: Vec<PathBuf>,
    /// The files' names below the path that was given, which are the same on every machine.
    pub sources: Vec<String>,
    pub expected: Option<Verdict>,
}

impl Case {
    fn new(root: &Path, files: Vec<PathBuf>, expected: Option<Verdict>) -> Case {
        let source = |file: &PathBuf| {
            let below = file.strip_prefix(root).ok().filter(|_| file != root);
            let parts = below.or(file.file_name().map(Path::new)).into_iter().flatten();
            parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
        };
        Case { sources: files.iter().map(source).collect(), files, expected }
    }

    pub fn name(&self) -> String {
        let names: Vec<String> = self.files.iter().map(|file| file.display().to_string()).collect();
        names.join(" ")
    }
}

/// In the order of the paths; within a folder, in the order of its rows or else of its names.
pub fn find(paths: &[PathBuf]) -> Result<Vec<Case>, Failure> {
    let mut cases = Vec::new();
    for path in paths {
        if path.is_dir() {
            search(path, path, &mut cases)?;
        } else {
            cases.push(Case::new(path, vec![path.clone()], None));
        }
    }
    if cases.is_empty() {
        return Err(Failure::new("no model files were found"));
    }
    Ok(cases)
}

fn search(root: &Path, folder: &Path, cases: &mut Vec<Case>) -> Result<(), Failure> {
    if folder.join(EXPECTATIONS).exists() {
        return read_rows(root, folder, cases);
    }
    let unreadable = |cause| Failure::new(format!("{}: cannot list: {cause}", folder.display()));
    let entries = folder.read_dir().map_err(unreadable)?.map(|entry| Ok(entry?.path()));
    let mut paths: Vec<PathBuf> = entries.collect::<Result<_, _>>().map_err(unreadable)?;
    paths.sort();
    for path in paths {
        if path.is_dir() {
            // A link could lead in a circle, and an archive holds copies of the questions.
            if !path.is_symlink() && !path.join(MARKER).exists() {
                search(root, &path, cases)?;
            }
        } else if Format::of(&path).is_some() {
            cases.push(Case::new(root, vec![path], None));
        }
    }
    Ok(())
}

fn read_rows(root: &Path, folder: &Path, cases: &mut Vec<Case>) -> Result<(), Failure> {
    let table = folder.join(EXPECTATIONS);
    for (index, row) in Source::read(&table)?.text().lines().enumerate() {
        let row = row.trim();
        if row.is_empty() || row.starts_with('#') {
            continue;
        }
        let faulty = |cause| Failure::new(format!("{}:{}: {cause}", table.display(), index + 1));
        let mut columns = row.split('\t').map(str::trim);
        let names = columns.next().unwrap_or_default();
        let expected = match columns.next() {
            Some("bisimilar") => Some(Verdict::Bisimilar),
            Some("not-bisimilar") => Some(Verdict::NotBisimilar),
            Some("open") => None,
            _ => {
                return Err(faulty("expected a tab, then bisimilar, not-bisimilar or open"));
            }
        };
        let files: Vec<PathBuf> = match folder.join(names) {
            whole if whole.is_file() => vec![whole],
            _ => names.split_whitespace().map(|name| folder.join(name)).collect(),
        };
        if files.len() > 2 {
            return Err(faulty("a row names one file, or two with a blank between them"));
        }
        cases.push(Case::new(root, files, expected));
    }
    Ok(())
}
