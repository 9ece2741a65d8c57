//! The certificate itself: a partition as its classes, and other evidence as tables.

use super::html::{code, omitted, section, shown};
use crate::explain::naming::{Naming, counted};
use crate::explain::outline::{PARTITION_MEANING, Row, classes, outline};
use maud::{Markup, html};
use std::cmp::Reverse;
use twinstack_certs::evidence::{BlockId, Evidence};
use twinstack_certs::{Id, Problem, Side};

const MOST_ROWS: usize = 40;
const MOST_CLASSES: usize = 60;
const MOST_MEMBERS: usize = 12;

pub fn sections(naming: Naming, evidence: &Evidence) -> Markup {
    html! {
        @for each in outline(naming, evidence, MOST_ROWS) {
            (section(each.title, &each.meaning, html! {
                table.rows { @for each in &each.rows { (row(each)) } }
                (omitted(each.rows.len(), each.total, "rows"))
            }))
        }
    }
}

fn row(Row { label, left, sign, right, note }: &Row) -> Markup {
    html! {
        tr {
            th { (label) }
            @if sign.is_empty() {
                td colspan="3" { (code(left)) }
            } @else {
                td.left { (code(left)) } td.sign { (sign) } td { (code(right)) }
            }
            @if !note.is_empty() { td.note { (shown(note)) } }
        }
    }
}

/// The class of the question first, and then the largest.
pub fn partition(problem: &Problem, blocks: &[BlockId]) -> Markup {
    let naming = Naming::readable(problem.model());
    let asked = [Side::Left, Side::Right].map(|side| problem.side(side).state);
    let mut classes: Vec<_> = classes(problem.model(), blocks).into_iter().collect();
    let asked_block = blocks[asked[0].index()];
    classes.sort_by_key(|(block, states)| (*block != asked_block, Reverse(states.len())));
    let total = classes.len();
    classes.truncate(MOST_CLASSES);
    classes.iter_mut().for_each(|class| class.1.sort_by_key(|state| !asked.contains(state)));
    let cards = html! {
        ul.classes {
            @for (block, states) in &classes {
                li {
                    small { "block " (block.0) " · " (counted(states.len(), "state")) }
                    @for state in states.iter().take(MOST_MEMBERS) {
                        @let name = code(&naming.word(*state, &[]));
                        @if asked.contains(state) { mark { (name) } } @else { (name) }
                        " "
                    }
                    @if states.len() > MOST_MEMBERS { "…" }
                }
            }
        }
        (omitted(MOST_CLASSES, total, "classes"))
    };
    section(
        "Classes",
        &format!("{PARTITION_MEANING} The two sides of the question are marked."),
        cards,
    )
}
