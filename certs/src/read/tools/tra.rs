//! The reader of `.tra` files, in PRISM's dialect and in Storm's (`spec/storm-prism.md`).

use super::choice::{Choice, proper};
use super::markov::{Markov, Type, unsupported};
use super::number::Number;
use super::rewards::Rewards;
use crate::read::expect_count;
use crate::read::scanner::Scanner;
use crate::{InputError, Model, Part, Side, Source};
use std::collections::HashMap;

/// One transition. Entries may come in any order, so all are read before the first rule is made.
pub(super) struct Entry<'a> {
    /// The state and its choice.
    pub(super) row: (usize, usize),
    pub(super) next: usize,
    /// Nothing in an LTS.
    pub(super) value: Option<&'a str>,
    action: &'a str,
    pub(super) line: &'a str,
}

/// The lines after the header, in a file of transitions or of their rewards.
#[derive(Default)]
pub(super) struct Table<'a> {
    pub(super) has_choices: bool,
    pub(super) needs_values: bool,
    pub(super) entries: Vec<Entry<'a>>,
    /// How many whole rows each state has had. Format 1 numbers those by their first entry.
    rows: HashMap<usize, usize>,
    as_format_1: bool,
    /// The first line that states the number of its choice.
    numbered: Option<&'a str>,
}

#[derive(Default)]
struct Reader<'a> {
    table: Table<'a>,
    has_header: bool,
    kind: Option<Type>,
    states: Option<usize>,
    choices: Option<usize>,
    transitions: Option<usize>,
    starts: Vec<(usize, &'a str)>,
}

pub(super) fn read(model: &mut Model, file: Side, source: &Source) -> Result<Part, InputError> {
    let mut reader = Reader::default();
    reader.table.as_format_1 = model.reading.as_format_1;
    source.each_line(|line| reader.line(model, source, line))?;
    let Table { has_choices, mut entries, rows, numbered, .. } = reader.table;
    if !reader.has_header {
        return Err(InputError::new("the file is empty: it has no header"));
    }
    if let Some(line) = numbered.filter(|_| has_choices && !rows.is_empty())
        && model.departs(source, numbered, "may join a whole row to a numbered choice")
    {
        let message = "whole rows (`s p:t ...`) and single transitions are mixed; use one form";
        return Err(source.locate(InputError::new(message), line));
    }
    entries.sort_by_key(|entry| entry.row);
    let rows = || entries.chunk_by(|a, b| a.row == b.row);
    expect_count("transitions", reader.transitions, entries.len())?;
    expect_count("choices", reader.choices, rows().count())?;
    let highest = || entries.iter().map(|entry| entry.next.max(entry.row.0)).max().unwrap_or(0);
    let count = reader.states.unwrap_or_else(|| highest().saturating_add(1));
    let kind = match reader.kind {
        Some(kind @ (Type::Ctmc | Type::Lts)) => kind,
        None if has_choices && entries.iter().all(|entry| entry.value.is_none()) => Type::Lts,
        _ => Type::Mdp,
    };
    let mut markov = Markov::new(model, file, (kind, count), source)?;
    markov.may_be_rates = reader.kind.is_none() && !has_choices;
    let mut rewards = Rewards::read(&mut markov, count, has_choices, reader.states.is_some())?;
    let mut choice = Choice { has_rates: kind == Type::Ctmc, ..Choice::default() };
    rows().try_for_each(|row| add_row(&mut markov, &mut choice, &mut rewards, row))?;
    if kind != Type::Lts {
        add_loops(&mut markov, &mut choice, count, &entries)?;
    }
    for (number, line) in reader.starts {
        let start = markov.system.state(number).map_err(|error| source.locate(error, line))?;
        markov.add_label(start, "init")?;
    }
    super::lab::read(&mut markov)?;
    rewards.finish(&mut markov)?;
    markov.finish()
}

fn add_row<'a>(
    markov: &mut Markov<'a>,
    choice: &mut Choice<'a>,
    rewards: &mut Rewards,
    entries: &[Entry<'a>],
) -> Result<(), InputError> {
    let (source, Some(first)) = (markov.source, entries.first()) else {
        return Ok(());
    };
    choice.name = entries.iter().find_map(|entry| proper(entry.action)).unwrap_or_default();
    for entry in entries {
        let at_entry = |error| source.locate(error, entry.line);
        if markov.system.model.options().actions && proper(entry.action) != proper(first.action) {
            let message = "one distribution has two action names; read it without --actions";
            return Err(at_entry(InputError::new(message)));
        }
        let next = markov.system.state(entry.next).map_err(at_entry)?;
        choice.row.push((next, markov.number(entry.value.unwrap_or("1"))?));
    }
    rewards.add_to(choice, entries);
    let added = markov.system.state(first.row.0).and_then(|state| markov.add_choice(state, choice));
    added.map_err(|error| source.locate(error, first.line))
}

/// Gives each state without a row the self-loop that Storm and PRISM give it.
fn add_loops(
    markov: &mut Markov,
    choice: &mut Choice,
    count: usize,
    entries: &[Entry],
) -> Result<(), InputError> {
    choice.name = "";
    let mut busy = entries.chunk_by(|a, b| a.row.0 == b.row.0).flat_map(<[_]>::first).peekable();
    for number in (0..count).filter(|&number| busy.next_if(|entry| entry.row.0 == number).is_none())
    {
        if !markov.system.model.departs(markov.source, None, "gives a state without a row no loop")
        {
            break;
        }
        let state = markov.system.state(number)?;
        choice.row.push((state, Number::ONE));
        markov.add_choice(state, choice)?;
    }
    Ok(())
}

impl<'a> Reader<'a> {
    fn line(
        &mut self,
        model: &mut Model,
        source: &Source,
        line: &'a str,
    ) -> Result<(), InputError> {
        let mut scanner = Scanner::new(line);
        if scanner.eat("#") {
            if scanner.eat("Transitions") && scanner.eat("(") {
                let name = scanner.take_while(|letter| letter != ')');
                model.needs_format_2 |= !matches!(name, "DTMC" | "MDP" | "LTS");
                self.set_type(name)?;
            }
            return Ok(());
        }
        if !std::mem::replace(&mut self.has_header, true) {
            return self.header(model, &mut scanner);
        }
        if scanner.eat("-") {
            if self.table.has_choices {
                scanner.expect("-")?;
            }
            self.starts.push((scanner.column()?, line));
            // The columns of a transition follow, and mean nothing here.
            return Ok(());
        }
        // PRISM may write the choices of a strategy under the header of a chain.
        if !self.table.has_choices && self.table.entries.is_empty() && !line.contains(':') {
            let format_1 = "takes the fourth column for the name of an action";
            self.table.has_choices = line.split_whitespace().nth(3).is_some_and(is_value)
                && model.departs(source, Some(line), format_1);
        }
        self.table.line(line)
    }

    fn set_type(&mut self, name: &str) -> Result<(), InputError> {
        self.kind = Some(Type::named(name)?);
        self.table.needs_values |= self.kind != Some(Type::Lts);
        if self.kind == Some(Type::Automaton) {
            return Err(InputError::new(
                "a Markov automaton is read from .drn or .umb; export that",
            ));
        }
        Ok(())
    }

    fn header(&mut self, model: &mut Model, scanner: &mut Scanner) -> Result<(), InputError> {
        if scanner.rest().contains("sparse(") {
            return Err(InputError::new("this is PRISM's MATLAB format; export without `matlab`"));
        }
        if scanner.rest().starts_with(char::is_alphabetic) {
            let name = scanner.word();
            model.needs_format_2 |= !matches!(name, "dtmc" | "DTMC" | "mdp" | "MDP");
            self.set_type(name)?;
            self.table.has_choices = matches!(self.kind, Some(Type::Mdp | Type::Lts));
            return scanner.expect_end();
        }
        self.states = Some(scanner.column()?);
        self.transitions = Some(scanner.column()?);
        if !scanner.rest().is_empty() {
            self.choices = self.transitions.replace(scanner.column()?);
        }
        self.table.has_choices = self.choices.is_some();
        // A fourth number counts observations.
        if scanner.column().is_ok() { Err(unsupported("POMDP")) } else { scanner.expect_end() }
    }
}

fn is_value(text: &str) -> bool {
    text.starts_with(|first| "0123456789.-[".contains(first))
}

impl<'a> Table<'a> {
    /// Reads `s [choice] t [p] [action]`, or a whole row: `s p:t ... [action]`.
    pub(super) fn line(&mut self, line: &'a str) -> Result<(), InputError> {
        let mut scanner = Scanner::new(line);
        let (state, first) = (scanner.column()?, self.entries.len());
        if scanner.rest().is_empty() || { scanner }.word().contains(':') {
            let earlier = *self.rows.entry(state).and_modify(|count| *count += 1).or_default();
            let choice = if self.as_format_1 { first } else { earlier };
            let row = (state, if self.has_choices { choice } else { 0 });
            while is_value(scanner.rest()) {
                let value = Some(scanner.take_while(|letter| letter != ':'));
                scanner.expect(":")?;
                self.entries.push(Entry { row, next: scanner.column()?, value, action: "", line });
            }
        } else {
            self.numbered.get_or_insert(line);
            let row = (state, if self.has_choices { scanner.column()? } else { 0 });
            let next = scanner.column()?;
            let has_value = is_value(scanner.rest()) || self.needs_values || !self.has_choices;
            if has_value && scanner.rest().is_empty() {
                return Err(scanner.expected("a probability"));
            }
            let value = has_value.then(|| scanner.word());
            self.entries.push(Entry { row, next, value, action: "", line });
        }
        let action = scanner.word();
        self.entries.iter_mut().skip(first).for_each(|entry| entry.action = action);
        scanner.expect_end()
    }
}
