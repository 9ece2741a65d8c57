//! Finds the questions of a batch: files, folders, and the rows of `expected.tsv`.

pub use super::expectations::Expected;

use super::expectations::{self, EXPECTATIONS};
use super::layout::MARKER;
use crate::api::failure::Failure;
use std::path::{Path, PathBuf};
use twinstack_certs::{Format, Source};

#[derive(Clone)]
pub struct Case {
    pub files: Vec<PathBuf>,
    /// The files' names below the path that was given, which are the same on every machine.
    pub sources: Vec<String>,
    pub expected: Expected,
}

impl Case {
    fn new(root: &Path, files: Vec<PathBuf>, expected: Expected) -> Case {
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
            cases.push(Case::new(path, vec![path.clone()], Expected::Open));
        }
    }
    if cases.is_empty() {
        return Err(Failure::new("no model files were found"));
    }
    Ok(cases)
}

fn search(root: &Path, folder: &Path, cases: &mut Vec<Case>) -> Result<(), Failure> {
    if folder.join(EXPECTATIONS).exists() {
        for row in expectations::read(&folder.join(EXPECTATIONS))? {
            let files = row.names.iter().map(|name| folder.join(name)).collect();
            cases.push(Case::new(root, files, row.expected));
        }
        return Ok(());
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
        } else if Format::of(&path).is_some() || is_program_with_question(&path) {
            cases.push(Case::new(root, vec![path], Expected::Open));
        }
    }
    Ok(())
}

/// Other Python files are the user's own scripts, and no questions.
fn is_program_with_question(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "py")
        && Source::read(path).is_ok_and(|source| source.text().contains("# twinstack:"))
}
