//! The reader of the reward files beside a `.tra` (`spec/storm-prism.md`).

use super::choice::Choice;
use super::markov::Markov;
use super::tra::{Entry, Table};
use crate::read::expect_count;
use crate::read::scanner::Scanner;
use crate::source::unpacked_name;
use crate::{InputError, ProbabilityId, Source, StateId};
use std::collections::BTreeMap;

/// A state and its choice, then a target.
type Transition = ((usize, usize), usize);

/// The rewards of one transition. It has several if the `.tra` lists it under several actions.
struct Listed<'a> {
    values: Vec<ProbabilityId>,
    used: usize,
    place: (&'a Source, &'a str),
}

/// The rewards that are observed and not 0, by the position of their reward model.
#[derive(Default)]
pub(super) struct Rewards<'a> {
    states: BTreeMap<(StateId, usize), ProbabilityId>,
    transitions: BTreeMap<usize, BTreeMap<Transition, Listed<'a>>>,
    /// Of the `.tra`: its number of states, and whether it has choices and PRISM's header.
    shape: (usize, bool, bool),
}

impl<'a> Rewards<'a> {
    pub(super) fn read(
        markov: &mut Markov<'a>,
        count: usize,
        has_choices: bool,
        is_prism: bool,
    ) -> Result<Self, InputError> {
        let mut rewards = Rewards { shape: (count, has_choices, is_prism), ..Rewards::default() };
        let mut groups = markov.source.rewards.chunk_by(|a, b| a.0 == b.0);
        let read = groups.try_for_each(|files| rewards.reward_model(markov, files));
        let matters =
            read.is_err() || !rewards.states.is_empty() || !rewards.transitions.is_empty();
        if matters && !markov.system.model.departs(markov.source, None, "reads no reward file") {
            return Ok(Rewards::default());
        }
        read.map(|()| rewards)
    }

    fn reward_model(
        &mut self,
        markov: &mut Markov<'a>,
        files: &'a [(String, Result<Source, InputError>)],
    ) -> Result<(), InputError> {
        let sources = files.iter().map(|(_, source)| source.as_ref().map_err(Clone::clone));
        let sources: Vec<&Source> = sources.collect::<Result<_, _>>()?;
        let mut names: Vec<&str> =
            sources.iter().filter_map(|source| stated_name(source)).collect();
        names.dedup();
        let name = match (names.as_slice(), files.first()) {
            ([name], _) if !name.contains(char::REPLACEMENT_CHARACTER) => name,
            ([], Some((tag, _))) if tag.starts_with('.') => tag.trim_matches('.'),
            ([], _) => "",
            _ => return Err(InputError::new(format!("one reward model has the names {names:?}"))),
        };
        if let Some(model) = markov.add_reward_model(name)? {
            for source in sources {
                self.file(markov, source, model).map_err(|error| error.in_file(&source.name))?;
            }
        }
        Ok(())
    }

    fn file(
        &mut self,
        markov: &mut Markov<'a>,
        source: &'a Source,
        model: usize,
    ) -> Result<(), InputError> {
        let (count, has_choices, is_prism) = self.shape;
        let name = unpacked_name(source.name.as_ref()).to_string_lossy().to_lowercase();
        let mut lines = source.lines().filter(|line| !Scanner::new(line).eat("#")).peekable();
        // Storm skips a line that names the type. No state has the number that PRISM's header has.
        lines.next_if(|line| line.trim().chars().all(char::is_alphabetic));
        let header = lines.next_if(|line| Scanner::new(line).column() == Ok(count));
        if header.is_none() && is_prism && !name.ends_with(".rew") {
            return Err(InputError::new(format!(
                "the header must declare {count} states, as the .tra does"
            )));
        }
        let has_pairs = lines.peek().is_some_and(|line| line.split_whitespace().count() == 2);
        let ends_in = |endings: [&str; 2]| endings.iter().any(|ending| name.ends_with(ending));
        let of_states =
            ends_in([".srew", ".state.rew"]) || has_pairs && !ends_in([".trew", ".trans.rew"]);
        let mut table = Table::default();
        (table.has_choices, table.needs_values) = (has_choices, true);
        let mut found = 0;
        for line in lines {
            let read = if of_states { self.state(markov, line, model) } else { table.line(line) };
            read.map_err(|error| source.locate(error, line))?;
            found = if of_states { found + 1 } else { table.entries.len() };
        }
        let declared = header.and_then(|line| line.split_whitespace().last()?.parse().ok());
        expect_count("rewards", declared, found)?;
        for Entry { row, next, value, line, .. } in table.entries {
            let value = markov.number(value.unwrap_or_default());
            let value = value.and_then(|number| markov.reward(number, None));
            let value = value.map_err(|error| source.locate(error, line))?;
            if value != ProbabilityId::ZERO {
                let listed = self.transitions.entry(model).or_default().entry((row, next));
                let new = Listed { values: Vec::new(), used: 0, place: (source, line) };
                listed.or_insert(new).values.push(value);
            }
        }
        Ok(())
    }

    fn state(
        &mut self,
        markov: &mut Markov<'a>,
        line: &'a str,
        model: usize,
    ) -> Result<(), InputError> {
        let mut scanner = Scanner::new(line);
        let state = markov.system.state(scanner.column()?)?;
        let number = markov.number(scanner.word())?;
        let value = markov.reward(number, None)?;
        if value != ProbabilityId::ZERO && self.states.insert((state, model), value).is_some() {
            return Err(InputError::new("this state has a reward already"));
        }
        scanner.expect_end()
    }

    /// Gives a choice the rewards of its transitions.
    pub(super) fn add_to(&mut self, choice: &mut Choice, entries: &[Entry]) {
        for (&model, transitions) in &mut self.transitions {
            let rewards = entries.iter().map(|entry| {
                let listed = transitions.get_mut(&(entry.row, entry.next))?;
                listed.used += 1;
                listed.values.get(listed.used - 1).or(listed.values.last()).copied()
            });
            let rewards = rewards.map(|reward| reward.unwrap_or(ProbabilityId::ZERO));
            choice.rewards.push((model, ProbabilityId::ZERO, rewards.collect()));
        }
    }

    /// Adds the rewards of the states, once every other reward has found its transition.
    pub(super) fn finish(self, markov: &mut Markov) -> Result<(), InputError> {
        let mut listed = self.transitions.values().flat_map(BTreeMap::values);
        if let Some(Listed { place: (source, line), .. }) =
            listed.find(|each| each.used < each.values.len())
        {
            return Err(
                source.locate(InputError::new("the .tra has no transition for this reward"), line)
            );
        }
        let mut states = self.states.into_iter();
        states.try_for_each(|((state, model), value)| {
            markov.add_state_rewards(state, [(model, value)])
        })
    }
}

/// The name in PRISM's comment `# Reward structure "NAME"`.
fn stated_name(source: &Source) -> Option<&str> {
    let mut comments = source.lines().map_while(|line| line.trim().strip_prefix('#'));
    let name = comments.find_map(|text| text.trim().strip_prefix("Reward structure"))?;
    Some(name.trim_matches([' ', ':', '"'])).filter(|name| !name.is_empty())
}
