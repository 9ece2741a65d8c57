//! Finds the lines of some heads in a text that a reader has accepted, and so checks no syntax.

use super::{RuleRef, is_state_label};
use crate::support::{Map, Set};
use std::collections::BTreeMap;
use twinstack_certs::{Kind, Model, Side, StateId, SymbolId};

/// A line's number and its text.
type Line<'a> = (usize, &'a str);

#[derive(Default)]
struct HeadLines<'a> {
    /// The line that declares the state, with its labels.
    declaration: Option<Line<'a>>,
    /// The lines of each rule, under a key that orders the rules as the reader does.
    rules: BTreeMap<usize, Vec<Line<'a>>>,
}

pub struct Found<'a> {
    model: &'a Model,
    file: Side,
    heads: Map<(StateId, SymbolId), HeadLines<'a>>,
    /// The states of those heads, by which most lines are passed over.
    states: Set<StateId>,
}

/// The lines that are not blank, trimmed.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    (1..).zip(text.lines().map(str::trim)).filter(|line| !line.1.is_empty())
}

fn leading_number(text: &str) -> &str {
    let text = text.trim_start();
    &text[..text.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(text.len())]
}

impl<'a> Found<'a> {
    pub fn new<'r>(model: &'a Model, file: Side, rules: impl Iterator<Item = &'r RuleRef>) -> Self {
        let heads = rules.map(|rule| ((rule.state, rule.symbol), HeadLines::default()));
        let heads: Map<_, _> = heads.collect();
        Found { model, file, states: heads.keys().map(|head| head.0).collect(), heads }
    }

    pub fn lines_of(&self, rule: RuleRef) -> Option<&[Line<'a>]> {
        let head = self.heads.get(&(rule.state, rule.symbol))?;
        let mut choice = rule.choice;
        // Only a `.aut` file spells out the loops that stand for labels, and it declares no state.
        if head.declaration.is_some() {
            if is_state_label(self.model, rule.get(self.model)?) {
                return Some(head.declaration.as_slice());
            }
            let earlier = self.model.rules_of(rule.state, rule.symbol)[..choice].iter();
            choice = earlier.filter(|rule| !is_state_label(self.model, rule)).count();
        }
        head.rules.values().nth(choice).map(Vec::as_slice)
    }

    /// The head with these names, if it is wanted.
    fn head(&mut self, state: &str, symbol: &str) -> Option<&mut HeadLines<'a>> {
        let state = self
            .model
            .states()
            .find(self.file, state)
            .filter(|state| self.states.contains(state))?;
        self.heads.get_mut(&(state, self.model.symbols().find(self.file, symbol)?))
    }

    pub fn scan_ppda(&mut self, text: &'a str) {
        let kind = self.model.parts()[self.file.pick(0, 1)].kind;
        for line in lines(text) {
            let head = match (kind, head_names(line.1).as_deref()) {
                (Kind::Lts, Some([state])) => self.head(state, ""),
                (Kind::Bpa, Some([symbol])) => self.head("", symbol),
                (_, Some([state, symbol])) => self.head(state, symbol),
                _ => None,
            };
            head.map(|head| head.rules.insert(line.0, vec![line]));
        }
    }

    pub fn scan_aut(&mut self, text: &'a str) {
        let start = self.model.parts()[self.file.pick(0, 1)].start;
        for line in lines(text) {
            let head = match line.1.strip_prefix('(') {
                Some(rest) => self.head(leading_number(rest), ""),
                None => start.and_then(|start| self.heads.get_mut(&start)),
            };
            head.map(|head| head.rules.insert(line.0, vec![line]));
        }
    }

    pub fn scan_drn(&mut self, text: &'a str) {
        let mut head: Option<&mut HeadLines> = None;
        for line in lines(text).skip_while(|line| line.1 != "@model") {
            if let Some(rest) = line.1.strip_prefix("state") {
                head = self.head(leading_number(rest), "");
                head.iter_mut().for_each(|head| head.declaration = Some(line));
            } else if let Some(head) = head.as_mut().filter(|_| !line.1.starts_with("//")) {
                if line.1.starts_with("action") {
                    head.rules.insert(line.0, Vec::new());
                }
                head.rules.values_mut().last().into_iter().for_each(|rule| rule.push(line));
            }
        }
    }

    pub fn scan_tra(&mut self, text: &'a str) {
        let mut lines = lines(text).filter(|line| !line.1.starts_with('#'));
        let header = lines.next().map_or("", |line| line.1);
        let has_choices =
            header.eq_ignore_ascii_case("mdp") || header.split_whitespace().count() > 2;
        for line in lines {
            let Some(head) = self.head(leading_number(line.1), "") else { continue };
            // A line that holds a whole row has no number for its choice.
            let choice = line.1.split_whitespace().nth(1).and_then(|word| word.parse().ok());
            let key = if has_choices { choice.unwrap_or(line.0) } else { 0 };
            head.declaration.get_or_insert(line);
            head.rules.entry(key).or_default().push(line);
        }
    }
}

/// The names before the arrow, if the line is a rule.
fn head_names(line: &str) -> Option<Vec<&str>> {
    let (mut names, mut rest): (Vec<&str>, &str) = (Vec::new(), line);
    while !rest.starts_with('-') {
        let (name, after) = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None => {
                let ends_name = |letter: char| letter.is_whitespace() || "-\"^#~".contains(letter);
                let end = rest.find(ends_name).filter(|&end| end > 0)?;
                rest.split_at(end)
            }
        };
        names.push(name);
        rest = after.trim_start();
        if let Some(exponent) = rest.strip_prefix('^') {
            rest =
                exponent.trim_start().trim_start_matches(|d: char| d.is_ascii_digit()).trim_start();
        }
    }
    Some(names)
}
