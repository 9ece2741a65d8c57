//! The reader of Storm's `.drn` files (`spec/storm-prism.md`).

use super::markov::{Markov, unsupported};
use super::scanner::Scanner;
use crate::{ActionId, InputError, Model, Part, ProbabilityId, Side, Source, StateId};
use std::collections::{HashMap, HashSet};

#[derive(Default)]
struct Header<'a> {
    /// The keys met so far; a line without `@` belongs to the last.
    keys: Vec<&'a str>,
    is_chain: Option<bool>,
    reward_models: Option<Vec<&'a str>>,
    states: Option<usize>,
    choices: Option<usize>,
    placeholders: HashMap<&'a str, &'a str>,
}

struct Reader<'a> {
    markov: Markov<'a>,
    source: &'a Source,
    header: Header<'a>,
    states: usize,
    /// As Storm counts them: a state with no action has one empty row.
    choices: usize,
    /// The latest state, and whether it has an action yet.
    state: Option<(StateId, bool)>,
    /// The action whose row is being read, and its line.
    action: Option<(ActionId, &'a str)>,
    row: Vec<(StateId, &'a str)>,
}

pub(super) fn read(model: &mut Model, file: Side, source: &Source) -> Result<Part, InputError> {
    let mut lines = source.lines().filter(|line| !Scanner::new(line).eat("//"));
    let mut header = Header::default();
    for line in lines.by_ref().take_while(|line| line.trim() != "@model") {
        header.line(line).map_err(|error| source.locate(error, line))?;
    }
    let (Some(_), Some(count)) = (header.is_chain, header.states) else {
        return Err(InputError::new("the header needs `@type` and `@nr_states` before `@model`"));
    };
    let markov = Markov::new(model, file, count, source)?;
    let (state, action, row) = (None, None, Vec::new());
    let mut reader = Reader { markov, source, header, states: 0, choices: 0, state, action, row };
    for line in lines {
        reader.line(line).map_err(|error| source.locate(error, line))?;
    }
    reader.end_row()?;
    super::expect_count("states", Some(count), reader.states)?;
    super::expect_count("choices", reader.header.choices, reader.choices)?;
    reader.markov.finish()
}

impl<'a> Header<'a> {
    fn line(&mut self, line: &'a str) -> Result<(), InputError> {
        let mut scanner = Scanner::new(line);
        if scanner.eat("@") {
            return self.key(&mut scanner);
        }
        match self.keys.last().copied() {
            Some("parameters") => return Err(unsupported("parametric")),
            Some("nr_states") if self.states.is_none() => self.states = Some(scanner.column()?),
            Some("nr_choices") if self.choices.is_none() => self.choices = Some(scanner.column()?),
            Some("reward_models") if self.reward_models.is_none() => {
                // Storm writes a blank after each name, and one name may be empty.
                let names: Vec<&str> = line.trim_end().split(char::is_whitespace).collect();
                if names.iter().collect::<HashSet<_>>().len() < names.len() {
                    return Err(scanner.error("two reward models have the same name"));
                }
                self.reward_models = Some(names);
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
            ("type", name @ ("DTMC" | "MDP")) => self.is_chain = Some(name == "DTMC"),
            ("value_type", "double" | "rational" | "exact") => {}
            ("type" | "value_type", other) => return Err(unsupported(other)),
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
        if self.action.is_none() {
            return Err(scanner.expected("`state` or `action`"));
        }
        let next = self.markov.system.scan_state(&mut scanner)?;
        scanner.expect(":")?;
        self.row.push((next, self.resolve(scanner.rest().trim_end())?));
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
        for reward in self.rewards(scanner)? {
            self.markov.add_loop(state, &format!("state reward {reward}"))?;
        }
        while !scanner.rest().is_empty() {
            let label = scanner.in_quotes()?.unwrap_or_else(|| scanner.word());
            self.markov.add_label(state, label)?;
        }
        Ok(())
    }

    fn action(&mut self, scanner: &mut Scanner<'a>, line: &'a str) -> Result<(), InputError> {
        self.end_row()?;
        match &mut self.state {
            None => return Err(InputError::new("an action stands before the first state")),
            Some((_, true)) if self.header.is_chain == Some(true) => {
                return Err(InputError::new("a state of a DTMC has only one action"));
            }
            Some((_, true)) => self.choices += 1,
            Some((_, has_action)) => *has_action = true,
        }
        let name = if scanner.rest().starts_with('[') { "" } else { scanner.word() };
        let rewards = self.rewards(scanner)?;
        self.action = Some((self.markov.action(name, &rewards)?, line));
        scanner.expect_end()
    }

    fn end_row(&mut self) -> Result<(), InputError> {
        if let (Some((state, _)), Some((action, line))) = (self.state, self.action.take()) {
            let added = self.markov.add_row(state, action, &self.row);
            added.map_err(|error| self.source.locate(error, line))?;
            self.row.clear();
        }
        Ok(())
    }

    /// Reads `[r, ...]`, if it comes next, as a sorted `name=value` for each reward but zero.
    fn rewards(&mut self, scanner: &mut Scanner<'a>) -> Result<Vec<String>, InputError> {
        let mut rewards = Vec::new();
        if !scanner.eat("[") {
            return Ok(rewards);
        }
        for (position, text) in scanner.take_while(|letter| letter != ']').split(',').enumerate() {
            let text = self.resolve(text.trim())?;
            let (sign, size) = text.strip_prefix('-').map_or(("", text), |size| ("-", size));
            let value =
                self.markov.value(size, self.markov.system.model.reading.options.rationalise)?;
            let name = self.header.reward_models.as_deref().unwrap_or(&[""]).get(position);
            let name = name.ok_or_else(|| InputError::new("more rewards than reward models"))?;
            if value != ProbabilityId::ZERO {
                let value = self.markov.system.model.probabilities.value(value);
                let reward = format!("{name}={sign}{value}");
                self.markov.spend(&reward)?;
                rewards.push(reward);
            }
        }
        scanner.expect("]")?;
        rewards.sort_unstable();
        Ok(rewards)
    }

    /// The value that a text stands for, if it is a placeholder.
    fn resolve(&self, text: &'a str) -> Result<&'a str, InputError> {
        if !text.starts_with('$') {
            return Ok(text);
        }
        let unknown = || InputError::new(format!("`{text}` is not among the placeholders"));
        self.header.placeholders.get(text).copied().ok_or_else(unknown)
    }
}
