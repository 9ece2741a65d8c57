//! The command that checks a page's claim again.

use twinstack_certs::{Problem, Question, Verdict, printable};

/// It names the verdict and the question, so that it confirms this page and no other.
pub fn command(files: &[String], problem: &Problem, verdict: Verdict) -> String {
    let files = files.iter().map(|file| match file.starts_with('-') {
        true => shell_word(&format!("./{file}")),
        false => shell_word(file),
    });
    let Question { left, right } = problem.question();
    let flags =
        problem.model().reading().flags().into_iter().map(|flag| format!(" {}", shell_word(&flag)));
    let lines = [
        format!("twinstack-check {}", files.collect::<Vec<_>>().join(" ")),
        format!("--left {} --right {}", shell_word(left), shell_word(right)),
        format!("--expect {verdict}{}", flags.collect::<String>()),
    ];
    lines.join(" \\\n  ")
}

/// A word as a POSIX shell reads it.
fn shell_word(word: &str) -> String {
    if word.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_./".contains(letter)) {
        return word.to_owned();
    }
    if printable(word) == word {
        if word.contains('\'') && !word.contains(['"', '$', '`', '\\', '!']) {
            return format!("\"{word}\"");
        }
        return format!("'{}'", word.replace('\'', r"'\''"));
    }
    let bytes = word.bytes().map(|byte| match byte.is_ascii_alphanumeric() {
        true => char::from(byte).to_string(),
        false => format!("\\{byte:03o}"),
    });
    format!("$'{}'", bytes.collect::<String>())
}
