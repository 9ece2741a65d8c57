//! The two sources side by side, with the lines of the cause marked.

use super::html::{section, shown};
use crate::explain::difference::Quote;
use crate::explain::naming::side_name;
use crate::explain::vocabulary::Vocabulary;
use maud::{Markup, html};
use twinstack_certs::Side;

/// So many lines are shown above and below a marked one.
const CONTEXT: usize = 5;

pub fn draw(vocabulary: &Vocabulary, quotes: &[Quote]) -> Markup {
    if quotes.is_empty() {
        return html! {};
    }
    let panes = html! {
        div.panes { @for side in [Side::Left, Side::Right] { (pane(vocabulary, side, quotes)) } }
    };
    section("Where it arises", "The marked lines are those that disagree.", panes)
}

fn pane(vocabulary: &Vocabulary, side: Side, quotes: &[Quote]) -> Markup {
    let marked: Vec<&Quote> = quotes.iter().filter(|quote| quote.side == side).collect();
    let Some(first) = marked.first() else {
        return html! { div.pane { h3 { (side_name(side)) } p.hint { "No line of this side takes part." } } };
    };
    let is_near = |number: usize| marked.iter().any(|quote| quote.line.abs_diff(number) <= CONTEXT);
    let lines: Vec<(usize, &str)> =
        vocabulary.listing(&first.file).filter(|line| is_near(line.0)).collect();
    // An expression from the command line is in no file.
    let lines = if lines.is_empty() { vec![(first.line, first.text.as_str())] } else { lines };
    html! {
        div.pane {
            h3 { (side_name(side)) " " small { (shown(&first.file)) } }
            @for (index, &(number, text)) in lines.iter().enumerate() {
                @if index > 0 && lines[index - 1].0 + 1 < number { div.line { span { "⋮" } } }
                @let quote = marked.iter().find(|quote| quote.line == number);
                div.line.marked[quote.is_some()] { span { (number) } code { (shown(&text.replace('\t', "    "))) } }
                @if let Some(context) = quote.and_then(|quote| quote.context.as_ref()) {
                    div.line.values { span {} code { (shown(context)) } }
                }
            }
        }
    }
}
