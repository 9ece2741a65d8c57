//! The `.ppda` reader.

use super::scanner::Scanner;
use super::spelling::{Spelling, target};
use crate::limits::{Limit, MAX_WORD_LENGTH};
use crate::{ActionId, InputError, Kind, Model, Part, ProbabilityId, Side, Source};
use crate::{StateId, SymbolId, Target};
use std::collections::HashMap;

struct Reader<'a> {
    model: &'a mut Model,
    file: Side,
    part: Part,
    has_content: bool,
    /// How many more symbols the rules may push, so that powers cannot fill the memory.
    symbols_left: usize,
    source: &'a Source,
    silent: HashMap<String, ActionId>,
    has_rules: bool,
    /// In a file with silent actions, the latest line of each head and whether it is silent.
    latest_rules: HashMap<(StateId, SymbolId), (&'a str, bool)>,
}

pub(super) fn read(model: &mut Model, file: Side, source: &Source) -> Result<Part, InputError> {
    let part = Part { kind: Kind::Pda, start: None, init: None, check: None, numbered: false };
    let mut reader = Reader {
        model,
        file,
        part,
        has_content: false,
        symbols_left: source.text.len() + MAX_WORD_LENGTH,
        source,
        silent: HashMap::new(),
        has_rules: false,
        latest_rules: HashMap::new(),
    };
    source.each_line(|line| reader.line(line))?;
    if !reader.has_content {
        return Err(InputError::new("the file is empty: it has no rule and no question"));
    }
    Ok(reader.part)
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &'a str) -> Result<(), InputError> {
        let (code, has_arrow) = without_comment(line);
        let mut scanner = Scanner::new(code);
        if scanner.rest().is_empty() {
            return Ok(());
        }
        // An arrow decides, so that a state may be called `init` or `check`.
        if has_arrow {
            self.rule(&mut scanner)?;
        } else {
            self.directive(&mut scanner)?;
        }
        self.has_content = true;
        if !scanner.rest().is_empty() {
            let more = if has_arrow { "`+` or " } else { "" };
            return Err(scanner.expected(&format!("{more}the end of the line")));
        }
        Ok(())
    }

    fn directive(&mut self, scanner: &mut Scanner) -> Result<(), InputError> {
        let start = *scanner;
        let kind = self.part.kind;
        let place = || Some(Box::new(self.source.locate(InputError::default(), start.rest())));
        match scanner.take_while(|letter| !letter.is_whitespace()) {
            "kind" if !self.has_content => {
                let choice = *scanner;
                self.part.kind = match scanner.take_while(char::is_alphanumeric) {
                    "pda" => Kind::Pda,
                    "bpa" => Kind::Bpa,
                    "lts" => Kind::Lts,
                    _ => return Err(choice.expected("`pda`, `bpa` or `lts`")),
                };
            }
            "init" if self.part.init.is_none() => {
                self.part.init =
                    Some(Spelling { place: place(), ..Spelling::scan(scanner, kind)? });
            }
            "check" if self.part.check.is_none() => {
                let left = Spelling { place: place(), ..Spelling::scan(scanner, kind)? };
                if !scanner.eat("∼") {
                    scanner.expect("~")?;
                }
                self.part.check = Some((left, Spelling::scan(scanner, kind)?));
            }
            "silent" if !self.has_rules => self.silent_names(scanner)?,
            "silent" => return Err(start.error("`silent` stands before the rules")),
            "kind" => return Err(start.error("`kind` stands once, before everything else")),
            word @ ("init" | "check") => {
                return Err(start.error(&format!("a second `{word}` line; keep one of them")));
            }
            _ => {
                return Err(
                    start.expected("`kind`, `silent`, `init`, `check`, or a rule with `-a->`")
                );
            }
        }
        Ok(())
    }

    fn silent_names(&mut self, scanner: &mut Scanner) -> Result<(), InputError> {
        loop {
            let name = scanner.name()?.ok_or_else(|| scanner.expected("an action's name"))?;
            if !self.silent.contains_key(name) {
                let action = self.model.actions.hidden(Side::Left, name.into())?;
                self.model.silent.insert(action);
                self.silent.insert(name.to_owned(), action);
            }
            if scanner.rest().is_empty() {
                return Ok(());
            }
        }
    }

    /// A choice that involves a silent step would make the question undecidable.
    fn refuse_silent_choice(
        &mut self,
        head: (StateId, SymbolId),
        line: &'a str,
        is_silent: bool,
    ) -> Result<(), InputError> {
        match self.latest_rules.insert(head, (line, is_silent)) {
            Some((other, was_silent)) if is_silent || was_silent => {
                let other = self.source.locate(InputError::default(), other).line.unwrap_or(0);
                Err(InputError::new(format!(
                    "this head also has a rule on line {other}, and a head with a silent rule \
                     has no other; merge them into one distribution, or make the step visible"
                )))
            }
            _ => Ok(()),
        }
    }

    fn rule(&mut self, scanner: &mut Scanner<'a>) -> Result<(), InputError> {
        self.has_rules = true;
        let start = *scanner;
        let head = Spelling::scan(scanner, self.part.kind)?.intern(self.model, self.file)?;
        if !scanner.eat("-") || scanner.rest().starts_with('>') {
            return Err(scanner.expected("an arrow with an action, such as `-a->`"));
        }
        let mut symbols = head.symbols();
        let (Some(symbol), None) = (symbols.next(), symbols.next()) else {
            return Err(start.error(match self.part.kind {
                Kind::Bpa => "a rule of a grammar begins with exactly one symbol",
                _ => "a rule begins with a state and one symbol; or set `kind bpa` or `kind lts`",
            }));
        };
        let action = scanner.name()?.ok_or_else(|| scanner.expected("an action's name"))?;
        let silent = self.silent.get(action).copied();
        if !self.silent.is_empty() {
            self.refuse_silent_choice((head.state, symbol), start.rest(), silent.is_some())?;
        }
        let action = silent.map_or_else(|| self.model.actions.intern(Side::Left, action), Ok)?;
        if !scanner.eat("→") {
            scanner.expect("->")?;
        }
        let distribution = *scanner;
        let mut targets = vec![self.target(scanner)?];
        while scanner.eat("+") {
            targets.push(self.target(scanner)?);
        }
        if !scanner.rest().is_empty() {
            // The caller reports the stray text, which is more use than a wrong sum.
            return Ok(());
        }
        let added = self.model.add_rule((head.state, symbol), action, &targets);
        added.map_err(|error| distribution.locate(error))
    }

    fn target(&mut self, scanner: &mut Scanner) -> Result<Target, InputError> {
        let start = *scanner;
        let probability = self.probability(scanner).map_err(|error| start.locate(error))?;
        let configuration =
            Spelling::scan(scanner, self.part.kind)?.intern(self.model, self.file)?;
        let target = target(self.model, &configuration, probability)?;
        let left = self.symbols_left.checked_sub(self.model.word(target.word).len());
        self.symbols_left = left.ok_or(Limit::WordLength)?;
        Ok(target)
    }

    fn probability(&mut self, scanner: &mut Scanner) -> Result<ProbabilityId, InputError> {
        if scanner.rest().starts_with('-') {
            return Err(InputError::new("a probability cannot be negative"));
        }
        if !scanner.rest().starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            return Ok(ProbabilityId::ONE);
        }
        let in_number = |letter: char| !letter.is_whitespace() && !matches!(letter, '/' | '"');
        let mut text = scanner.take_while(in_number).to_owned();
        if scanner.eat("/") {
            text = format!("{text}/{}", scanner.take_while(in_number));
        }
        if text.contains(',') {
            return Err(InputError::new(format!("`{text}` has a decimal comma; write a point")));
        }
        self.model.probabilities.parse(&text)
    }
}

/// The line up to its comment, and whether that part has an arrow outside quotes.
pub(crate) fn without_comment(line: &str) -> (&str, bool) {
    let (mut in_quotes, mut has_arrow) = (false, false);
    let code = line.split(|letter| {
        in_quotes ^= letter == '"';
        has_arrow |= !in_quotes && matches!(letter, '>' | '→');
        !in_quotes && letter == '#'
    });
    let code = { code }.next().unwrap_or_default();
    (code, has_arrow)
}
