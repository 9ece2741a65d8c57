//! The one way by which text from a model or a file name enters the page.

use twinstack_certs::printable;

/// A longer text is cut, so that a page stays small whatever the model.
const LONGEST_TEXT: usize = 600;

/// Text for an element or an attribute, in HTML or SVG.
pub fn escape(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => escape_whole(&text[..end]) + "…",
        None => escape_whole(text),
    }
}

pub fn escape_whole(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
    entities.into_iter().fold(printable(text), |text, (sign, entity)| text.replace(sign, entity))
}

pub fn code(text: &str) -> String {
    format!("<code>{}</code>", escape(text))
}

/// A section with a heading and an explanation. `body` is HTML already.
pub fn section(title: &str, meaning: &str, body: &str) -> String {
    let meaning = escape(meaning);
    format!("<section>\n<h2>{title}</h2>\n<p class=\"hint\">{meaning}</p>\n{body}</section>\n")
}

/// Says what a summary leaves out, if anything.
pub fn omitted(shown: usize, total: usize, what: &str) -> String {
    if shown >= total {
        return String::new();
    }
    format!(
        "<p class=\"omitted\">Showing {shown} of {total} {what}; \
         <code>twinstack show</code> lists the whole certificate.</p>\n"
    )
}
