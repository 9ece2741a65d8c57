//! Where two programs, or two functions of one, differ in a single line, finds that line.

use super::Quote;
use crate::explain::vocabulary::Vocabulary;
use twinstack_certs::Side;

/// The file, the number and the text of a line of Python.
type Line<'a> = (&'a str, usize, &'a str);

/// That line on each side, if the sides are called alike and are the same but for it.
pub fn edited_line(vocabulary: &Vocabulary) -> Option<[Quote; 2]> {
    let (listing, calls) = (vocabulary.program_listing()?, vocabulary.sides());
    let mut files = listing.chunk_by(|a, b| a.0 == b.0);
    let (first, second) = (files.next()?, files.next());
    let is_script = |side: usize, file: &[Line]| calls[side] == file[0].0;
    let (sides, names): ([&[Line]; 2], [&str; 2]) = match second {
        Some(second) if calls[0] == calls[1] || is_script(0, first) && is_script(1, second) => {
            ([first, second], ["", ""])
        }
        Some(_) => return None,
        None => {
            let ((left, arguments), (right, others)) =
                (calls[0].split_once('(')?, calls[1].split_once('(')?);
            let bodies = [function(first, left)?, function(first, right)?];
            (arguments == others).then_some((bodies, [left, right]))?
        }
    };
    let is_code = |line: &&Line| !line.2.trim().is_empty() && !line.2.trim().starts_with('#');
    let [left, right] = sides.map(|lines| lines.iter().filter(is_code).collect::<Vec<_>>());
    // A function may call itself.
    let differs = |(a, b): &(&&Line, &&Line)| {
        a.2 != b.2 && a.2.replace(&format!("{}(", names[0]), &format!("{}(", names[1])) != b.2
    };
    let edits: Vec<(&&Line, &&Line)> = left.iter().zip(&right).filter(differs).collect();
    let (&[(a, b)], true) = (&edits[..], left.len() == right.len()) else { return None };
    Some([(Side::Left, a), (Side::Right, b)].map(|(side, &&(file, line, text))| Quote {
        side,
        file: file.to_owned(),
        line,
        text: text.trim().to_owned(),
        context: None,
    }))
}

/// The lines below the `def` of a function at the top level.
fn function<'a>(file: &'a [Line<'a>], name: &str) -> Option<&'a [Line<'a>]> {
    let start = file.iter().rposition(|line| line.2.starts_with(&format!("def {name}(")))?;
    let body = &file[start + 1..];
    let length =
        body.iter().take_while(|line| line.2.is_empty() || line.2.starts_with([' ', '#'])).count();
    Some(&body[..length])
}
