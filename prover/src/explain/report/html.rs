//! Pieces that all parts of the page use. `maud` escapes every text that enters them.

use crate::explain::naming::cut;
use maud::{Markup, html};
use twinstack_certs::printable;

/// A longer text is cut, so that a page stays small whatever the model.
const LONGEST_TEXT: usize = 600;

/// Text from a model, cut short, and without characters that reorder the line.
pub fn shown(text: &str) -> String {
    printable(&cut(text, LONGEST_TEXT))
}

pub fn code(text: &str) -> Markup {
    html! { code { (shown(text)) } }
}

/// A sentence with names between backticks.
pub fn sentence(text: &str) -> Markup {
    html! {
        @for (index, part) in text.split('`').enumerate() {
            @if index % 2 == 1 { (code(part)) } @else { (printable(part)) }
        }
    }
}

pub fn section(title: &str, meaning: &str, body: Markup) -> Markup {
    html! { section { h2 { (title) } p.hint { (meaning) } (body) } "\n" }
}

/// Says what a summary leaves out, if anything.
pub fn omitted(shown: usize, total: usize, what: &str) -> Markup {
    html! {
        @if shown < total {
            p.omitted {
                "Showing " (shown) " of " (total) " " (what) "; "
                code { "twinstack show" } " lists the whole certificate."
            }
        }
    }
}
