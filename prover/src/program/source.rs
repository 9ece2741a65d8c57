//! Python files: their text, their syntax, and messages that point into them.

use super::code::Line;
use ruff_python_ast::token::TokenKind;
use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, ModModule, Pattern, Stmt};
use ruff_python_parser::Parsed;
use ruff_text_size::{Ranged, TextRange, TextSize};
use std::path::Path;
use twinstack_certs::InputError;

const MAX_SOURCE_BYTES: usize = 1 << 20;
/// How deep statements and expressions may nest.
const MAX_DEPTH: usize = 500;

/// Whether the extension names a Python program.
pub fn is_program(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("py"))
}

/// A Python file.
#[derive(Clone, Debug)]
pub struct ProgramFile {
    /// What messages call it.
    pub name: String,
    pub text: String,
}

impl ProgramFile {
    /// Reads a file in UTF-8. Unlike a model it is not normalised, since its strings are data.
    pub fn read(path: &Path) -> Result<ProgramFile, InputError> {
        let name = path.display().to_string();
        match String::from_utf8(twinstack_certs::read_file(path)?) {
            Ok(text) => Ok(ProgramFile { name, text }),
            Err(error) => {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let mut fault = fault(&name, "the text is not UTF-8; save it as UTF-8");
                fault.line = Some(1 + valid.iter().filter(|&&byte| byte == b'\n').count());
                Err(fault)
            }
        }
    }

    /// The text as CPython reads it: without a byte-order mark, and with `\n` between lines.
    pub(super) fn normal_text(&self) -> String {
        self.text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
    }
}

pub fn fault(file: &str, message: impl Into<String>) -> InputError {
    let mut fault = InputError::default();
    (fault.file, fault.message) = (file.to_owned(), message.into());
    fault
}

/// A text, and the line of each place in it.
pub struct Text<'t> {
    text: &'t str,
    starts: Vec<usize>,
    /// The line of every place, if the text is no file of the user's.
    only_line: Option<Line>,
}

impl<'t> Text<'t> {
    pub fn of_file(text: &'t str) -> Self {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Text { text, starts: starts.collect(), only_line: None }
    }

    pub fn all_on(text: &'t str, line: Line) -> Self {
        Text { text, starts: Vec::new(), only_line: Some(line) }
    }

    pub fn number(&self, place: TextSize) -> u32 {
        self.starts.partition_point(|&start| start <= place.to_usize()) as u32
    }

    pub fn line(&self, place: TextSize) -> Line {
        self.only_line.unwrap_or_else(|| Line::File(self.number(place)))
    }

    pub fn slice(&self, range: TextRange) -> &'t str {
        &self.text[range]
    }

    pub fn lines(&self) -> impl Iterator<Item = &'t str> {
        self.text.lines()
    }
}

/// A file that has been parsed.
pub struct Script<'t> {
    pub name: &'t str,
    pub text: Text<'t>,
    parsed: Parsed<ModModule>,
}

impl<'t> Script<'t> {
    pub fn parse(name: &'t str, source: &'t str) -> Result<Self, InputError> {
        if source.len() > MAX_SOURCE_BYTES {
            return Err(fault(
                name,
                format!("a program may have {MAX_SOURCE_BYTES} bytes; split it"),
            ));
        }
        let text = Text::of_file(source);
        let at = |place: TextSize, message: String| {
            let mut fault = on_line(name, &text, text.number(place), message);
            let line = source[..place.to_usize()].rsplit('\n').next().unwrap_or_default();
            fault.column = Some(line.chars().count() + 1);
            fault
        };
        let parsed = ruff_python_parser::parse_module(source).map_err(|error| {
            at(error.location.start(), format!("this is not valid Python 3: {}", error.error))
        })?;
        if let Some(place) = too_deep(|gauge| gauge.visit_body(parsed.suite())) {
            return Err(at(place, TOO_DEEP.to_owned()));
        }
        let script = Script { name, text, parsed };
        script.check_encoding(source)?;
        Ok(script)
    }

    /// CPython would read the bytes of a file that declares another encoding as other letters.
    fn check_encoding(&self, source: &str) -> Result<(), InputError> {
        let declares_other = |&(line, comment): &(u32, &str)| {
            let declared =
                comment.split_once("coding").and_then(|(_, rest)| rest.strip_prefix([':', '=']));
            line <= 2 && declared.is_some_and(|it| !it.trim().to_lowercase().starts_with("utf"))
        };
        match self.comments().find(declares_other).filter(|_| !source.is_ascii()) {
            Some((line, _)) => {
                Err(self.fault(line, "this encoding is not supported; declare UTF-8"))
            }
            None => Ok(()),
        }
    }

    pub fn statements(&self) -> &[Stmt] {
        self.parsed.suite()
    }

    /// The line of each comment, and its text after `#`.
    pub fn comments(&self) -> impl Iterator<Item = (u32, &'t str)> {
        let comments =
            self.parsed.tokens().iter().filter(|token| token.kind() == TokenKind::Comment);
        comments
            .map(|token| (self.text.number(token.start()), &self.text.slice(token.range())[1..]))
    }

    pub fn fault(&self, line: u32, message: impl Into<String>) -> InputError {
        on_line(self.name, &self.text, line, message.into())
    }
}

fn on_line(name: &str, text: &Text, line: u32, message: String) -> InputError {
    let mut fault = fault(name, message);
    fault.line = Some(line as usize);
    fault.excerpt = text.lines().nth(line as usize - 1).unwrap_or_default().to_owned();
    fault
}

const TOO_DEEP: &str = "this is nested too deeply; split it into several statements";

/// The syntax of a side, or what is wrong with it.
pub fn expression(text: &str) -> Result<Expr, String> {
    let parsed = ruff_python_parser::parse_expression(text);
    let expr = parsed
        .map_err(|error| format!("this is no Python expression: {}", error.error))?
        .into_expr();
    match too_deep(|gauge| gauge.visit_expr(&expr)) {
        Some(_) => Err(TOO_DEEP.to_owned()),
        None => Ok(expr),
    }
}

fn too_deep(visit: impl FnOnce(&mut Gauge)) -> Option<TextSize> {
    let mut gauge = Gauge { depth: 0, too_deep: None };
    visit(&mut gauge);
    gauge.too_deep
}

struct Gauge {
    depth: usize,
    too_deep: Option<TextSize>,
}

impl Gauge {
    fn descend(&mut self, node: &impl Ranged, walk: impl FnOnce(&mut Gauge)) {
        if self.depth == MAX_DEPTH {
            self.too_deep.get_or_insert(node.start());
            return;
        }
        self.depth += 1;
        walk(self);
        self.depth -= 1;
    }
}

impl Visitor<'_> for Gauge {
    fn visit_stmt(&mut self, statement: &Stmt) {
        self.descend(statement, |gauge| visitor::walk_stmt(gauge, statement));
    }

    fn visit_expr(&mut self, expr: &Expr) {
        self.descend(expr, |gauge| visitor::walk_expr(gauge, expr));
    }

    fn visit_pattern(&mut self, pattern: &Pattern) {
        self.descend(pattern, |gauge| visitor::walk_pattern(gauge, pattern));
    }
}
