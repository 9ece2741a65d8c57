//! A certificate as text, in the model's own names.

use super::naming::Naming;
use super::outline::{Row, Section, folding, outline};
use super::stage::playable;
use crate::api::outcome::kind_of;
use twinstack_certs::{Envelope, Problem, printable};
use twinstack_checker::{Asker, Rejection};

const TEXT_WIDTH: usize = 96;

/// At most `rows` rows of each section. The certificate need not be valid.
pub fn text(
    problem: &Problem,
    asker: Asker,
    (bytes, envelope): (&[u8], &Envelope),
    judgement: &Result<(), Rejection>,
    rows: usize,
) -> String {
    let certificate = &envelope.certificate;
    let (verdict, flags) = (certificate.verdict, envelope.reading().flags());
    let mut lines = vec![
        match judgement {
            Ok(()) => format!("verified {verdict}"),
            Err(rejection) => format!("NOT VERIFIED: claims {verdict}, but fails at {rejection}"),
        },
        format!("question: {}", certificate.question),
        format!("model: sha256 {}", certificate.model),
        format!("evidence: {}", kind_of(&certificate.evidence)),
    ];
    lines.extend((!flags.is_empty()).then(|| format!("options: {}", flags.join(" "))));
    lines.push(format!("asked by: {asker}"));
    lines
        .extend(envelope.settling().map(|settling| format!("silent steps: {}", folding(settling))));
    let folded =
        envelope.additions.as_ref().and_then(|_| twinstack_checker::folded(problem, bytes).ok()?);
    let problem = folded.as_ref().unwrap_or(problem);
    let evidence = playable(problem, certificate.evidence.clone());
    for Section { title, meaning, rows, total } in
        outline(Naming::exact(problem.model()), &evidence, rows)
    {
        lines.extend([String::new(), format!("{title} ({total})")]);
        lines.extend(wrapped(&meaning));
        lines.extend(rows.iter().map(line));
        lines.extend((total > rows.len()).then(|| format!("  and {} more", total - rows.len())));
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn line(Row { label, left, sign, right, note }: &Row) -> String {
    let relation = if sign.is_empty() { String::new() } else { format!("  {sign}  {right}") };
    let note = if note.is_empty() { String::new() } else { format!("  -- {note}") };
    format!("  {label}: {left}{relation}{note}")
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < TEXT_WIDTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
