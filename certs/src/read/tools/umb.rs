//! The reader of UMB files: a tar archive of an index and arrays (`spec/storm-prism.md`).

use super::choice::{Choice, proper};
use super::markov::{Markov, TEXT_PER_BYTE, Type, unsupported};
use super::number::Number;
use crate::{InputError, Model, Part, ProbabilityId, Side, Source, StateId};
use serde_json::Value;
use std::collections::BTreeMap;
use std::io::{self, Cursor};
use std::ops::Range;

/// Values of one width, one for each state, choice or branch.
#[derive(Clone, Copy)]
struct Array<'a> {
    bytes: &'a [u8],
    width: usize,
}

impl<'a> Array<'a> {
    /// The length is checked when the array is opened.
    #[inline(always)]
    fn get(self, index: usize) -> &'a [u8] {
        self.bytes.get(index * self.width..(index + 1) * self.width).unwrap_or_default()
    }

    #[inline(always)]
    fn integer(self, index: usize) -> usize {
        let narrow = |_| self.get(index).try_into().map_or(0, u32::from_le_bytes).into();
        let integer = self.get(index).try_into().map_or_else(narrow, u64::from_le_bytes);
        usize::try_from(integer).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn bit(self, index: usize) -> bool {
        self.bytes.get(index / 8).is_some_and(|byte| byte >> (index % 8) & 1 == 1)
    }
}

/// Where each of some consecutive ranges ends. With no array, each holds just its own index.
#[derive(Clone, Copy)]
struct Spans<'a>(Option<Array<'a>>);

impl Spans<'_> {
    #[inline(always)]
    fn of(self, index: usize) -> Range<usize> {
        self.0.map_or(index..index + 1, |ends| ends.integer(index)..ends.integer(index + 1))
    }
}

/// The members of the archive, by name.
struct Members<'a>(BTreeMap<String, &'a [u8]>);

impl<'a> Members<'a> {
    fn of(bytes: &'a [u8]) -> io::Result<Self> {
        let mut members = BTreeMap::new();
        for entry in tar::Archive::new(Cursor::new(bytes)).entries_with_seek()? {
            let entry = entry?;
            let name = String::from_utf8_lossy(&entry.path_bytes())
                .trim_start_matches(['.', '/'])
                .to_owned();
            let [start, size] = [entry.raw_file_position(), entry.size()]
                .map(|n| n.try_into().unwrap_or(usize::MAX));
            let kind = entry.header().entry_type();
            let content = bytes.get(start..start.saturating_add(size)).filter(|_| kind.is_file());
            if !kind.is_dir()
                && content.is_none_or(|content| members.insert(name, content).is_some())
            {
                return Err(io::Error::other("a member is cut short, repeated, or no plain file"));
            }
        }
        Ok(Members(members))
    }

    fn optional(
        &self,
        name: &str,
        count: usize,
        width: usize,
    ) -> Result<Option<Array<'a>>, InputError> {
        match self.0.get(name) {
            Some(bytes) if Some(bytes.len()) != count.checked_mul(width) => Err(misfit(name)),
            bytes => Ok(bytes.map(|bytes| Array { bytes, width })),
        }
    }

    fn array(&self, name: &str, count: usize, width: usize) -> Result<Array<'a>, InputError> {
        let empty = (count == 0).then_some(Array { bytes: &[], width });
        self.optional(name, count, width)?.or(empty).ok_or_else(|| misfit(name))
    }

    fn numbers(&self, name: &str, count: usize, kind: &Value) -> Result<Array<'a>, InputError> {
        let size = kind.get("size").map(|_| count_of(kind, "size")).transpose()?;
        match (text_of(kind, "type"), size) {
            ("double", None | Some(64)) => self.array(name, count, 8),
            ("rational", None) => self.array(name, count, 16),
            ("rational", Some(size @ 1..)) if size % 128 == 0 => self.array(name, count, size / 8),
            (other, _) => Err(unsupported(&format!("values of the type {other}"))),
        }
    }

    fn spans(&self, name: &str, count: usize, total: usize) -> Result<Spans<'a>, InputError> {
        let ends = self.optional(name, count.saturating_add(1), 8)?;
        let is_whole = ends.map_or(count == total, |ends| {
            let is_sorted = (0..=count).map(|index| ends.integer(index)).is_sorted();
            is_sorted && ends.integer(0) == 0 && ends.integer(count) == total
        });
        if is_whole { Ok(Spans(ends)) } else { Err(misfit(name)) }
    }

    /// The action of each choice or branch, and the name of each action, if they have names.
    fn actions(
        &self,
        of: &str,
        count: usize,
        actions: usize,
    ) -> Result<Option<Actions<'a>>, InputError> {
        let path = |name| format!("actions/{of}/{name}.bin");
        let Some(letters) = self.0.get(&path("strings")).filter(|_| actions > 0) else {
            return Ok(None);
        };
        let spans = self.spans(&path("string-mapping"), actions, letters.len())?;
        let names = (0..actions).map(|action| str::from_utf8(letters.get(spans.of(action))?).ok());
        let names = names.collect::<Option<_>>().ok_or_else(|| misfit(&path("strings")))?;
        Ok(Some(Actions { of: self.optional(&path("values"), count, 4)?, names }))
    }
}

struct Actions<'a> {
    of: Option<Array<'a>>,
    names: Vec<&'a str>,
}

impl<'a> Actions<'a> {
    fn name(&self, index: usize) -> Result<Option<&'a str>, InputError> {
        let name = self.names.get(self.of.map_or(0, |actions| actions.integer(index)));
        Ok(proper(name.ok_or_else(|| misfit("actions"))?))
    }
}

fn misfit(name: &str) -> InputError {
    InputError::new(format!("`{name}` is missing from this UMB file, or does not fit its index"))
}

fn field<'a>(value: &'a Value, key: &str) -> &'a Value {
    value.get(key).unwrap_or(&Value::Null)
}

fn text_of<'a>(value: &'a Value, key: &str) -> &'a str {
    field(value, key).as_str().unwrap_or_default()
}

fn count_of(value: &Value, key: &str) -> Result<usize, InputError> {
    let count = field(value, key).as_u64().and_then(|count| u32::try_from(count).ok());
    count.map(|count| count as usize).ok_or_else(|| misfit(key))
}

fn type_of(system: &Value) -> Result<Type, InputError> {
    match (text_of(system, "time"), count_of(system, "#players")?) {
        _ if count_of(system, "#observations")? > 0 => Err(unsupported("POMDP")),
        ("discrete", 0) => Ok(Type::Dtmc),
        ("discrete", 1) => Ok(Type::Mdp),
        ("stochastic", 0) => Ok(Type::Ctmc),
        ("urgent-stochastic", 1) => Ok(Type::Automaton),
        (time, players) => Err(unsupported(&format!("{time} time with {players} players"))),
    }
}

/// An observed reward model, and its values for states, choices and branches.
type RewardModel<'a> = (usize, [Option<Array<'a>>; 3]);

struct Reader<'a> {
    markov: Markov<'a>,
    branches: Spans<'a>,
    targets: Array<'a>,
    /// Nothing in an LTS.
    probabilities: Option<Array<'a>>,
    choice_actions: Option<Actions<'a>>,
    branch_actions: Option<Actions<'a>>,
    labels: Vec<(&'a str, Array<'a>)>,
    rewards: Vec<RewardModel<'a>>,
    choice: Choice<'a>,
}

pub(super) fn read(model: &mut Model, file: Side, source: &Source) -> Result<Part, InputError> {
    model.needs_format_2 = true;
    let damaged = |why: io::Error| InputError::new(format!("this is no UMB archive: {why}"));
    let members = Members::of(&source.binary).map_err(damaged)?;
    let index = members.0.get("index.json").ok_or_else(|| misfit("index.json"))?;
    let index: Value = serde_json::from_slice(index).map_err(|why| damaged(why.into()))?;
    if count_of(&index, "format-version")? != 1 {
        return Err(InputError::new("only version 1 of UMB is read"));
    }
    let system = field(&index, "transition-system");
    let (kind, count) = (type_of(system)?, |key| count_of(system, key));
    let (states, choices, branches) = (count("#states")?, count("#choices")?, count("#branches")?);
    let probabilities = system.get("branch-probability-type");
    let probabilities =
        probabilities.map(|kind| members.numbers("branch-to-probability.bin", branches, kind));
    let mut reader = Reader {
        markov: Markov::new(model, file, (kind, states), source)?,
        branches: members.spans("choice-to-branches.bin", choices, branches)?,
        targets: members.array("branch-to-target.bin", branches, 8)?,
        probabilities: probabilities.transpose()?,
        choice_actions: members.actions("choices", choices, count("#choice-actions")?)?,
        branch_actions: members.actions("branches", branches, count("#branch-actions")?)?,
        labels: Vec::new(),
        rewards: Vec::new(),
        choice: Choice::default(),
    };
    let bits = |name| members.optional(name, states.div_ceil(64), 8);
    reader.labels.extend(bits("state-is-initial.bin")?.map(|starts| ("init", starts)));
    reader.annotations(&members, field(&index, "annotations"), [states, choices, branches])?;
    let rates = matches!(kind, Type::Ctmc | Type::Automaton).then(|| {
        members.numbers("state-to-exit-rate.bin", states, field(system, "exit-rate-type"))
    });
    let (rates, markovian) = (rates.transpose()?, bits("state-is-markovian.bin")?);
    let rows = members.spans("state-to-choices.bin", states, choices)?;
    for number in 0..states {
        let state = reader.state(number)?;
        let is_timed = kind == Type::Ctmc || markovian.is_some_and(|bits| bits.bit(number));
        let rate =
            rates.filter(|_| is_timed).map(|rates| reader.markov.binary_number(rates.get(number)));
        reader.choice.rate = rate.transpose()?;
        rows.of(number).try_for_each(|choice| reader.choice(state, choice))?;
    }
    reader.markov.finish()
}

impl<'a> Reader<'a> {
    fn annotations(
        &mut self,
        members: &Members<'a>,
        groups: &'a Value,
        counts: [usize; 3],
    ) -> Result<(), InputError> {
        let items = |value: &'a Value| value.as_object().into_iter().flatten();
        for (group, (id, annotation)) in
            items(groups).flat_map(|(group, all)| items(all).map(move |each| (group, each)))
        {
            let name = field(annotation, "alias").as_str().unwrap_or(id);
            let path = |entity| format!("annotations/{group}/{id}/{entity}/values.bin");
            if group == "aps" {
                self.markov.declare_label(name);
                self.labels
                    .push((name, members.array(&path("states"), counts[0].div_ceil(64), 8)?));
            } else if group != "rewards" {
                let message = format!("the annotations `{group}` are not observed");
                self.markov.system.model.doubt(self.markov.source, None, &message);
            } else if let Some(model) = self.markov.add_reward_model(name)? {
                let mut arrays = [None; 3];
                for entity in field(annotation, "applies-to")
                    .as_array()
                    .ok_or_else(|| misfit("applies-to"))?
                {
                    let slots =
                        ["states", "choices", "branches"].into_iter().zip(counts).zip(&mut arrays);
                    let ((entity, count), slot) = { slots }
                        .find(|slot| entity == slot.0.0)
                        .ok_or_else(|| misfit("applies-to"))?;
                    *slot =
                        Some(members.numbers(&path(entity), count, field(annotation, "type"))?);
                }
                self.rewards.push((model, arrays));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn state(&mut self, number: usize) -> Result<StateId, InputError> {
        let state = self.markov.system.state(number)?;
        for &(model, [rewards, ..]) in &self.rewards {
            let value = reward(&mut self.markov, rewards, number)?;
            self.markov.add_state_rewards(state, [(model, value)])?;
        }
        for (label, _) in self.labels.iter().filter(|(_, states)| states.bit(number)) {
            // One bit makes a rule, so this keeps the rules to one for each byte.
            self.markov.spend(TEXT_PER_BYTE)?;
            self.markov.add_label(state, label)?;
        }
        Ok(state)
    }

    #[inline(always)]
    fn choice(&mut self, state: StateId, number: usize) -> Result<(), InputError> {
        let (markov, choice, branches) =
            (&mut self.markov, &mut self.choice, self.branches.of(number));
        let mut name =
            self.choice_actions.as_ref().map_or(Ok(None), |actions| actions.name(number))?;
        if let Some(actions) = &self.branch_actions {
            let mut names: Vec<_> =
                branches.clone().map(|branch| actions.name(branch)).collect::<Result<_, _>>()?;
            names.extend(name.map(Some));
            if markov.system.model.options().actions
                && names.iter().any(|name| Some(name) != names.first())
            {
                return Err(InputError::new(
                    "one distribution has two action names; read it without --actions",
                ));
            }
            name = names.into_iter().flatten().next();
        }
        choice.name = name.unwrap_or_default();
        for branch in branches.clone() {
            let probability = match self.probabilities {
                Some(probabilities) => markov.binary_number(probabilities.get(branch))?,
                None => Number::ONE,
            };
            choice.row.push((markov.system.state(self.targets.integer(branch))?, probability));
        }
        for &(model, [_, own, each]) in &self.rewards {
            let each = branches
                .clone()
                .filter(|_| each.is_some())
                .map(|branch| reward(markov, each, branch));
            let each = each.collect::<Result<_, _>>()?;
            choice.rewards.push((model, reward(markov, own, number)?, each));
        }
        let has_doubles = self.probabilities.is_some_and(|probabilities| probabilities.width == 8);
        choice.has_rates = has_doubles && choice.rate.is_some() && markov.recover_rates(choice)?;
        markov.add_choice(state, choice)
    }
}

fn reward<'a>(
    markov: &mut Markov<'a>,
    rewards: Option<Array<'a>>,
    index: usize,
) -> Result<ProbabilityId, InputError> {
    let Some(rewards) = rewards else {
        return Ok(ProbabilityId::ZERO);
    };
    let number = markov.binary_number(rewards.get(index))?;
    markov.reward(number, None)
}
