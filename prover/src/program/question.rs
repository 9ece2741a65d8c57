//! The two sides and the lines of input: from the flags, or else from the files' comments.

use super::Programs;
use super::code::Line;
use super::source::{self, Script, fault};
use ruff_python_ast::Expr;
use twinstack_certs::InputError;

const ASKS: &str = "twinstack:";
const LISTS_INPUTS: &str = "twinstack inputs:";

/// A comment for Twinstack.
#[derive(Clone, Copy)]
struct Comment<'s> {
    script: &'s Script<'s>,
    line: u32,
    /// What follows the colon.
    text: &'s str,
}

/// One side of the question.
pub struct Asked<'s> {
    pub script: &'s Script<'s>,
    /// Its text and its syntax, unless the file is run as a script.
    pub expression: Option<(&'s str, Expr)>,
    flag: &'static str,
    comment: Option<Comment<'s>>,
}

impl Asked<'_> {
    /// The line of the side's own file that holds the expression.
    pub fn line(&self) -> Option<u32> {
        self.comment.filter(|it| std::ptr::eq(it.script, self.script)).map(|it| it.line)
    }

    pub fn fault(&self, line: Line, message: String) -> InputError {
        match (line, self.comment, &self.expression) {
            (Line::File(line), ..) => self.script.fault(line, message),
            (_, Some(comment), _) => comment.script.fault(comment.line, message),
            (_, _, None) => fault(self.script.name, message),
            (_, _, Some((text, _))) => in_flag(self.flag, text, message),
        }
    }
}

fn in_flag(flag: &str, text: &str, message: String) -> InputError {
    let mut fault = fault(flag, message);
    fault.excerpt = text.to_owned();
    fault
}

pub fn sides<'s>(
    programs: &'s Programs,
    scripts: &'s [Script<'s>],
) -> Result<[Asked<'s>; 2], InputError> {
    let flags = [("--left", &programs.left), ("--right", &programs.right)];
    let comment = if flags.iter().all(|(_, text)| text.is_some()) {
        None
    } else {
        the_comment(scripts, ASKS)?
    };
    let commented = comment.map(halves).transpose()?;
    let side = |side: usize| {
        let (script, (flag, given)) = (&scripts[side.min(scripts.len() - 1)], flags[side]);
        let (text, comment) = match given {
            Some(text) => (Some(text.trim()), None),
            None => (commented.map(|halves| halves[side]), comment),
        };
        if text.is_none() && scripts.len() == 1 {
            let advice =
                "give `--left` and `--right`, or add a comment such as `# twinstack: f() ~ g()`";
            return Err(fault(script.name, format!("there is no question; {advice}")));
        }
        let parse = |text| {
            source::expression(text).map(|it| (text, it)).map_err(|why| in_flag(flag, text, why))
        };
        Ok(Asked { script, expression: text.map(parse).transpose()?, flag, comment })
    };
    Ok([side(0)?, side(1)?])
}

/// The two sides of a comment. Python has a `~` of its own, but only before an operand.
fn halves(comment: Comment<'_>) -> Result<[&str; 2], InputError> {
    let mut splits = comment
        .text
        .match_indices('~')
        .map(|(at, _)| [&comment.text[..at], &comment.text[at + 1..]].map(str::trim));
    let halves = splits.find(|halves| halves.iter().all(|half| source::expression(half).is_ok()));
    halves.ok_or_else(|| {
        comment.script.fault(comment.line, "expected two Python expressions with `~` between them")
    })
}

/// The comment with this beginning, of which there may be only one, or copies of one.
fn the_comment<'s>(
    scripts: &'s [Script<'s>],
    beginning: &str,
) -> Result<Option<Comment<'s>>, InputError> {
    let mut comments = scripts.iter().flat_map(|script| {
        let own = script
            .comments()
            .filter_map(|(line, text)| Some((line, text.trim().strip_prefix(beginning)?)));
        own.map(move |(line, text)| Comment { script, line, text: text.trim() })
    });
    let Some(first) = comments.next() else { return Ok(None) };
    match comments.find(|other| other.text != first.text) {
        Some(other) => {
            let place = format!("{}:{}", first.script.name, first.line);
            let message = format!(
                "this differs from the `# {beginning}` at {place}; keep one, or give flags"
            );
            Err(other.script.fault(other.line, message))
        }
        None => Ok(Some(first)),
    }
}

/// The lines that `input` may receive, each once.
pub fn inputs(
    programs: &Programs,
    scripts: &[Script],
    warnings: &mut Vec<InputError>,
) -> Result<Vec<String>, InputError> {
    let mut lines = programs.inputs.clone().unwrap_or_default();
    if programs.inputs.is_none()
        && let Some(comment) = the_comment(scripts, LISTS_INPUTS)?
    {
        lines = comment.text.split(',').map(str::to_owned).collect();
        if let Some(spaced) =
            lines.iter().find(|line| line.starts_with(' ') && !line.trim().is_empty())
        {
            let message = format!("the blank in `{spaced}` is part of that line of input");
            warnings.push(comment.script.fault(comment.line, message));
        }
    }
    Ok(lines.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect())
}

/// Warnings for the comments that seem to be meant for Twinstack, and are not read.
pub fn unread_comments(script: &Script) -> Vec<InputError> {
    let is_slip = |text: &str| {
        let Some((words, _)) = text.trim().split_once(':') else { return false };
        let is_near = |known: &str| {
            strsim::osa_distance(&words.to_lowercase(), known.trim_end_matches(':')) <= 2
        };
        [ASKS, LISTS_INPUTS].into_iter().any(is_near)
            && ![ASKS, LISTS_INPUTS].contains(&&*format!("{words}:"))
    };
    let message = format!("this comment is not read; write `# {ASKS}` or `# {LISTS_INPUTS}`");
    script
        .comments()
        .filter(|(_, text)| is_slip(text))
        .map(|(line, _)| script.fault(line, &message))
        .collect()
}
