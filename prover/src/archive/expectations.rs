//! Reads `expected.tsv`, as an editor or a spreadsheet saves it.

use crate::api::failure::Failure;
use serde::{Deserialize, Serialize};
use std::path::Path;
use twinstack_certs::{Format, Source, Verdict, read_file};

pub const EXPECTATIONS: &str = "expected.tsv";

/// What a question should end in.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Expected {
    /// Any verdict is right.
    #[default]
    Open,
    Verdict(Verdict),
    /// The input is refused; at one of these lines, if there are any.
    Error(Vec<usize>),
}

pub struct Row {
    /// One file or two, relative to the table.
    pub names: Vec<String>,
    pub expected: Expected,
}

pub fn read(table: &Path) -> Result<Vec<Row>, Failure> {
    let text = decode(table)?;
    // The reader of cells would pass over comments and empty lines without counting them.
    let is_data = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let lines: Vec<&str> =
        text.lines().map(|line| Some(line).filter(is_data).unwrap_or(" ")).collect();
    let text = lines.join("\n");
    let separator = [b'\t', b';'].into_iter().find(|&byte| text.contains(char::from(byte)));
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(separator.unwrap_or(b','));
    let folder = table.parent().unwrap_or(Path::new(""));
    let mut rows: Vec<Row> = Vec::new();
    for record in reader.from_reader(text.as_bytes()).records() {
        let record =
            record.map_err(|cause| Failure::new(format!("{}: {cause}", table.display())))?;
        let cells: Vec<&str> =
            record.iter().map(str::trim).filter(|cell| !cell.is_empty()).collect();
        let is_heading = rows.is_empty() && !cells.iter().any(|cell| names_a_model(cell));
        if cells.first().is_none_or(|first| first.starts_with('#')) {
            continue;
        }
        match row(&cells, folder) {
            Ok(row) => rows.push(row),
            Err(_) if is_heading => {}
            Err(cause) => {
                let line = record.position().map_or(0, csv::Position::line);
                return Err(Failure::new(format!("{}:{line}: {cause}", table.display())));
            }
        }
    }
    if rows.is_empty() && !text.trim().is_empty() {
        return Err(Failure::new(format!("{}:1: {NO_RESULT}", table.display())));
    }
    Ok(rows)
}

const NO_RESULT: &str = "expected a tab, then bisimilar, not-bisimilar or open; or error, if the input should be refused";

/// In a legacy code page, the odd bytes do no harm unless they are in a file's name.
fn decode(table: &Path) -> Result<String, Failure> {
    let source = Source::read(table).or_else(|_| {
        read_file(table).map(|bytes| Source::from_text("", String::from_utf8_lossy(&bytes)))
    });
    Ok(source?.text().to_owned())
}

fn row(cells: &[&str], folder: &Path) -> Result<Row, &'static str> {
    let first = cells.iter().position(|cell| names_a_model(cell)).unwrap_or(0);
    let count = 1 + usize::from(cells.get(first + 1).is_some_and(|cell| names_a_model(cell)));
    let (before, (files, after)) = (&cells[..first], cells[first..].split_at(count));
    let earlier = || (0..before.len()).rev().find_map(|start| expected(&before[start..]));
    let expected = expected(after).or_else(earlier).ok_or(NO_RESULT)?;
    let names = files.iter().flat_map(|&cell| match folder.join(cell).is_file() {
        true => vec![cell],
        false => cell.split_whitespace().collect(),
    });
    let names: Vec<String> = names.map(str::to_owned).collect();
    if names.iter().any(|name| name.contains(char::REPLACEMENT_CHARACTER)) {
        return Err("this name is not UTF-8 (a legacy code page?); save the table as UTF-8");
    }
    if names.len() > 2 {
        return Err("a row names one file, or two with a blank between them");
    }
    Ok(Row { names, expected })
}

/// The first cell is the result. After `error`, the next may list lines, with commas between.
fn expected(cells: &[&str]) -> Option<Expected> {
    // A spreadsheet may capitalise a word, and change its hyphen.
    let letters = cells.first()?.chars().filter(|letter| letter.is_alphanumeric());
    match letters.collect::<String>().to_lowercase().as_str() {
        "bisimilar" if cells[0].chars().all(char::is_alphabetic) => {
            Some(Expected::Verdict(Verdict::Bisimilar))
        }
        "notbisimilar" => Some(Expected::Verdict(Verdict::NotBisimilar)),
        "open" => Some(Expected::Open),
        "error" => {
            let lines = cells.get(1).into_iter().flat_map(|cell| cell.split(','));
            Some(Expected::Error(lines.filter_map(|line| line.trim().parse().ok()).collect()))
        }
        _ => None,
    }
}

fn names_a_model(cell: &str) -> bool {
    let is_model = |word: &str| Format::of(word.as_ref()).is_some() || word.ends_with(".py");
    cell.split_whitespace().any(is_model)
}
