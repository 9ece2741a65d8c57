//! The certificate itself: a partition as its classes, and other evidence as tables.

use super::html::{code, escape, omitted, section};
use crate::explain::naming::{Naming, counted};
use crate::explain::outline::{PARTITION_MEANING, Row, classes, outline};
use std::cmp::Reverse;
use twinstack_certs::evidence::{BlockId, Evidence};
use twinstack_certs::{Id, Model, Problem, Side};

const MOST_ROWS: usize = 40;
const MOST_CLASSES: usize = 60;
const MOST_MEMBERS: usize = 12;

pub fn sections(model: &Model, evidence: &Evidence) -> String {
    if matches!(evidence, Evidence::Partition(_)) {
        return String::new();
    }
    let sections = outline(model, evidence, MOST_ROWS).into_iter().map(|each| {
        let rows: String = each.rows.iter().map(row).collect();
        let rest = omitted(each.rows.len(), each.total, "rows");
        let table = format!("<table class=\"rows\">\n{rows}</table>\n{rest}");
        section(each.title, &each.meaning, &table)
    });
    sections.collect()
}

fn row(Row { label, left, sign, right, note }: &Row) -> String {
    let (left, right) = (code(left), code(right));
    let claim = match *sign {
        "" => format!("<td colspan=\"3\">{left}</td>"),
        _ => {
            format!("<td class=\"left\">{left}</td><td class=\"sign\">{sign}</td><td>{right}</td>")
        }
    };
    let note = match note.is_empty() {
        true => String::new(),
        false => format!("<td class=\"note\">{}</td>", escape(note)),
    };
    format!("<tr><th>{label}</th>{claim}{note}</tr>\n")
}

/// The class of the question first, and then the largest.
pub fn partition(problem: &Problem, blocks: &[BlockId]) -> String {
    let naming = Naming::new(problem.model());
    let asked = [Side::Left, Side::Right].map(|side| problem.side(side).state);
    let mut classes: Vec<_> = classes(problem.model(), blocks).into_iter().collect();
    let asked_block = blocks[asked[0].index()];
    classes.sort_by_key(|(block, states)| (*block != asked_block, Reverse(states.len())));
    let total = classes.len();
    let cards = classes.into_iter().take(MOST_CLASSES).map(|(block, mut states)| {
        states.sort_by_key(|state| !asked.contains(state));
        let members = states.iter().take(MOST_MEMBERS).map(|state| {
            let name = code(&naming.word(*state, &[]));
            if asked.contains(state) { format!("<mark>{name}</mark> ") } else { name + " " }
        });
        let members: String = members.collect();
        let more = if states.len() > MOST_MEMBERS { "…" } else { "" };
        let size = counted(states.len(), "state");
        format!("<li><small>block {} · {size}</small>{members}{more}</li>\n", block.0)
    });
    let cards: String = cards.collect();
    let rest = omitted(MOST_CLASSES, total, "classes");
    let meaning = format!("{PARTITION_MEANING} The two sides of the question are marked.");
    section("Classes", &meaning, &format!("<ul class=\"classes\">\n{cards}</ul>\n{rest}"))
}
