//! The reader of Storm's `.drn` files (`spec/storm-prism.md`).

use super::choice::Choice;
use super::markov::{Markov, Type, unsupported};
use super::number::Number;
use crate::read::expect_count;
use crate::read::scanner::Scanner;
use crate::{InputError, Model, Part, ProbabilityId, Side, Source, StateId};
use std::collections::HashMap;

#[derive(Default)]
struct Header<'a> {
    /// The keys met so far; a line without `@` belongs to the last.
    keys: Vec<&'a str>,
    kind: Option<Type>,
    reward_models: Option<&'a str>,
    states: Option<usize>,
    choices: Option<usize>,
    placeholders: HashMap<&'a str, &'a str>,
    needs_format_2: bool,
}

struct Reader<'a> {
    markov: Markov<'a>,
    header: Header<'a>,
    /// For each column of the rewards, its reward model if that is observed.
    columns: Vec<Option<usize>>,
    states: usize,
    /// As Storm counts them: a state with no action has one empty row.
    choices: usize,
    /// The latest state, and whether it has an action yet.
    state: Option<(StateId, bool)>,
    /// The line of the action whose row is being read.
    action: Option<&'a str>,
    choice: Choice<'a>,
}

pub(super) fn read(model: &mut Model, file: Side, source: &Source) -> Result<Part, InputError> {
    let mut lines = source.lines();
    let mut header = Header::default();
    for line in lines.by_ref().take_while(|line| line.trim() != "@model") {
        header.line(line).map_err(|error| source.locate(error, line))?;
    }
    let (Some(kind), Some(count)) = (header.kind, header.states) else {
        return Err(InputError::new("the header needs `@type` and `@nr_states` before `@model`"));
    };
    model.needs_format_2 |= header.needs_format_2;
    let mut markov = Markov::new(model, file, (kind, count), source)?;
    let names =
        header.reward_models.iter().flat_map(|line| line.trim_end().split(char::is_whitespace));
    let columns =
        names.map(|name| markov.add_reward_model(name).map_err(|error| source.locate(error, name)));
    let columns = columns.collect::<Result<_, _>>()?;
    let choice = Choice { has_rates: kind == Type::Ctmc, ..Choice::default() };
    let (state, action) = (None, None);
    let mut reader =
        Reader { markov, header, columns, states: 0, choices: 0, state, action, choice };
    for line in lines {
        reader.line(line).map_err(|error| source.locate(error, line))?;
    }
    reader.end_row()?;
    expect_count("states", Some(count), reader.states)?;
    expect_count("choices", reader.header.choices, reader.choices)?;
    reader.markov.finish()
}

impl<'a> Header<'a> {
    fn line(&mut self, line: &'a str) -> Result<(), InputError> {
        let mut scanner = Scanner::new(line);
        if scanner.eat("//") {
            return Ok(());
        }
        if scanner.eat("@") {
            return self.key(&mut scanner);
        }
        match self.keys.last().copied() {
            Some("parameters") => return Err(unsupported("parametric")),
            Some("nr_states") if self.states.is_none() => self.states = Some(scanner.column()?),
            Some("nr_choices") if self.choices.is_none() => self.choices = Some(scanner.column()?),
            Some("reward_models") if self.reward_models.is_none() => {
                self.reward_models = Some(line);
                return Ok(());
            }
            Some("placeholders") if scanner.rest().starts_with('$') => {
                let name = scanner.take_while(|letter| letter != ':').trim_end();
                scanner.expect(":")?;
                let earlier = self.placeholders.insert(name, scanner.rest().trim_end());
                return earlier.map_or(Ok(()), |_| Err(twice(name)));
            }
            _ => return Err(scanner.expected("a header line such as `@type: MDP`, or `@model`")),
        }
        scanner.expect_end()
    }

    fn key(&mut self, scanner: &mut Scanner<'a>) -> Result<(), InputError> {
        let key = scanner.take_while(|letter| letter != ':' && !letter.is_whitespace());
        if self.keys.contains(&key) {
            return Err(twice(key));
        }
        self.keys.push(key);
        scanner.eat(":");
        match (key, scanner.rest().trim_end()) {
            ("type", name) => {
                self.kind = Some(Type::named(name)?);
                self.needs_format_2 |= !matches!(name, "DTMC" | "MDP");
            }
            ("value_type", "double" | "rational" | "exact") => {}
            ("value_type", "parametric") => self.needs_format_2 = true,
            ("value_type", other) => return Err(unsupported(other)),
            ("parameters" | "placeholders" | "reward_models" | "nr_states" | "nr_choices", _) => {
                scanner.expect_end()?;
            }
            _ => return Err(InputError::new(format!("`@{key}` is not a known header line"))),
        }
        Ok(())
    }
}

fn twice(name: &str) -> InputError {
    InputError::new(format!("`{name}` is declared twice"))
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &'a str) -> Result<(), InputError> {
        let mut scanner = Scanner::new(line);
        if scanner.eat("state") {
            return self.state(&mut scanner);
        }
        if scanner.eat("action") {
            return self.action(&mut scanner, line);
        }
        if scanner.eat("//") {
            return Ok(());
        }
        if self.action.is_none() {
            return Err(scanner.expected("`state` or `action`"));
        }
        let next = self.markov.system.scan_state(&mut scanner)?;
        scanner.expect(":")?;
        let number = self.number(scanner.rest().trim_end())?;
        self.choice.row.push((next, number));
        Ok(())
    }

    fn state(&mut self, scanner: &mut Scanner<'a>) -> Result<(), InputError> {
        self.end_row()?;
        let start = *scanner;
        if scanner.column()? != self.states {
            return Err(start.expected(&format!("state {}, as states are in order", self.states)));
        }
        let state = self.markov.system.state(self.states)?;
        self.state = Some((state, false));
        self.states += 1;
        self.choices += 1;
        if matches!(self.markov.kind, Type::Ctmc | Type::Automaton) {
            scanner.expect("!")?;
            self.choice.rate = Some(self.number(scanner.word())?);
        }
        if scanner.eat("[") {
            let rewards = self.rewards(scanner)?;
            self.markov.add_state_rewards(state, rewards)?;
        }
        while !scanner.rest().is_empty() {
            if scanner.rest().starts_with('[') {
                let message = "a `[` after a label begins a label, as in Storm; rewards come first";
                self.markov.system.model.doubt(self.markov.source, Some(scanner.rest()), message);
            }
            let label = scanner.in_quotes()?.unwrap_or_else(|| scanner.word());
            self.markov.add_label(state, label)?;
        }
        Ok(())
    }

    fn action(&mut self, scanner: &mut Scanner<'a>, line: &'a str) -> Result<(), InputError> {
        self.end_row()?;
        let Some((_, has_action)) = &mut self.state else {
            return Err(InputError::new("an action stands before the first state"));
        };
        self.choices += usize::from(std::mem::replace(has_action, true));
        self.action = Some(line);
        self.choice.name = if scanner.rest().starts_with('[') { "" } else { scanner.word() };
        if scanner.eat("[") {
            let rewards = self.rewards(scanner)?.into_iter();
            self.choice.rewards.extend(rewards.map(|(model, own)| (model, own, Vec::new())));
        }
        scanner.expect_end()
    }

    fn end_row(&mut self) -> Result<(), InputError> {
        if let (Some((state, _)), Some(line)) = (self.state, self.action.take()) {
            let added = self.markov.add_choice(state, &mut self.choice);
            added.map_err(|error| self.markov.source.locate(error, line))?;
        }
        Ok(())
    }

    /// Reads `r, ...]` as the rewards that are observed and not 0.
    fn rewards(
        &mut self,
        scanner: &mut Scanner<'a>,
    ) -> Result<Vec<(usize, ProbabilityId)>, InputError> {
        let mut rewards = Vec::new();
        for (column, text) in scanner.take_while(|letter| letter != ']').split(',').enumerate() {
            let number = self.number(text.trim())?;
            if column == self.columns.len() {
                self.add_unnamed_column()?;
            }
            if let Some(&Some(model)) =
                self.columns.get(column).filter(|_| number.written != ProbabilityId::ZERO)
            {
                rewards.push((model, self.markov.reward(number, Some(text))?));
            }
        }
        scanner.expect("]")?;
        Ok(rewards)
    }

    /// A reward model may have the empty name, which shows in the header only as one more blank.
    fn add_unnamed_column(&mut self) -> Result<(), InputError> {
        let blanks =
            self.header.reward_models.map(|line| line.matches(char::is_whitespace).count());
        if blanks.is_some_and(|blanks| blanks < self.columns.len()) {
            return Err(InputError::new("more rewards than reward models"));
        }
        self.markov.system.model.needs_format_2 |= !self.columns.is_empty();
        self.columns.push(self.markov.add_reward_model("")?);
        Ok(())
    }

    /// Reads a number, or a placeholder for one.
    #[inline(always)]
    fn number(&mut self, mut text: &'a str) -> Result<Number, InputError> {
        if text.starts_with('$') {
            let unknown = || InputError::new(format!("`{text}` is not among the placeholders"));
            text = self.header.placeholders.get(text).ok_or_else(unknown)?;
        }
        self.markov.number(text)
    }
}
