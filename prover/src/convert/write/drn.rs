//! Storm's direct encoding. It undoes the reader's encoding of labels and rewards as actions.

use super::{Refusal, Spellings, Text, certain, spell_actions};
use crate::engines::finite::Quotient;
use crate::game::round::Move;
use std::collections::BTreeSet;
use twinstack_certs::evidence::BlockId;
use twinstack_certs::{Id, Model};

const UNNAMED: &str = "__NOLABEL__";

/// The name of a reward model, and a value.
type Reward<'a> = (&'a str, &'a str);

/// What an action stands for (`spec/storm-prism.md`).
enum Meaning<'a> {
    Label(&'a str),
    Reward(Reward<'a>),
    Choice(&'a str, Vec<Reward<'a>>),
}

impl<'a> Meaning<'a> {
    fn of(action: &'a str, keeps_names: bool) -> Result<Meaning<'a>, Refusal> {
        match Meaning::parse(action) {
            Some(Meaning::Choice(name, _)) if name != UNNAMED && !keeps_names => Err(format!(
                "the action `{name}` would be lost, as names in .drn count only with --actions; \
                 pass that flag, here and to twinstack-check"
            )),
            Some(meaning) => Ok(meaning),
            None => Err(format!(
                ".drn cannot spell the action `{action}`: a name there has no blank and is not \
                 a number; write .aut or .ppda instead"
            )),
        }
    }

    fn parse(action: &'a str) -> Option<Meaning<'a>> {
        let is_word = |text: &str| !text.contains(char::is_whitespace);
        let reward = |text: &'a str| text.rsplit_once('=').filter(|_| is_word(text));
        if let Some(label) = action.strip_prefix("state label ") {
            return (label != "init" && !label.contains('"')).then_some(Meaning::Label(label));
        }
        if let Some(text) = action.strip_prefix("state reward ") {
            return reward(text).map(Meaning::Reward);
        }
        let (name, rewards) = match action.split_once(" [") {
            Some((name, rest)) => {
                (name, rest.strip_suffix(']')?.split(' ').map(reward).collect::<Option<_>>()?)
            }
            None => (action, Vec::new()),
        };
        let is_index = name.bytes().all(|byte| byte.is_ascii_digit());
        let is_name = is_word(name) && !is_index && !name.starts_with('[');
        is_name.then_some(Meaning::Choice(name, rewards))
    }

    fn rewards(&self) -> &[Reward<'a>] {
        match self {
            Meaning::Label(_) => &[],
            Meaning::Reward(reward) => std::slice::from_ref(reward),
            Meaning::Choice(_, rewards) => rewards,
        }
    }
}

struct Writer<'a> {
    out: Text,
    meanings: Spellings<Meaning<'a>>,
    reward_models: Vec<&'a str>,
}

pub fn write(quotient: &Quotient, model: &Model) -> Result<String, Refusal> {
    let keeps_names = model.options().actions;
    let meanings = spell_actions(quotient, model, |name| Meaning::of(name, keeps_names))?;
    let rewards = meanings.0.iter().flatten().flat_map(Meaning::rewards);
    let reward_models: BTreeSet<&str> = rewards.map(|reward| reward.0).collect();
    let mut is_start = vec![false; quotient.class_count];
    for start in &quotient.starts {
        is_start[certain(start, ".drn")?.index()] = true;
    }
    let reward_models = reward_models.into_iter().collect();
    let mut writer = Writer { out: Text::new(quotient), meanings, reward_models };
    writer.header(quotient);
    for (class, moves) in quotient.rows() {
        let moves = moves.iter().map(|(_, each)| each);
        writer.state(class, is_start[class.index()], moves.clone())?;
        moves.for_each(|each| writer.choice(each));
    }
    Ok(writer.out.text)
}

impl Writer<'_> {
    fn header(&mut self, quotient: &Quotient) {
        let is_choice = |each: &Move<_>| matches!(self.meanings[each.action], Meaning::Choice(..));
        let counts = quotient.rows().map(|row| row.1.iter().filter(|m| is_choice(&m.1)).count());
        // Storm gives a state with no action one empty row.
        let choices: usize = counts.map(|count| count.max(1)).sum();
        let states = quotient.class_count;
        let model_type = if choices == states { "DTMC" } else { "MDP" };
        let names: String = self.reward_models.iter().map(|name| format!("{name} ")).collect();
        self.out.push(&format!(
            "@type: {model_type}\n@value_type: rational\n@parameters\n\n@reward_models\n{names}\n\
             @nr_states\n{states}\n@nr_choices\n{choices}\n@model\n"
        ));
    }

    fn state<'m>(
        &mut self,
        class: BlockId,
        is_start: bool,
        moves: impl Iterator<Item = &'m Move<BlockId>>,
    ) -> Result<(), Refusal> {
        let (mut labels, mut rewards) = (Vec::new(), Vec::new());
        for each in moves {
            match self.meanings[each.action] {
                Meaning::Choice(..) => continue,
                Meaning::Label(label) => labels.push(label),
                Meaning::Reward(reward) => rewards.push(reward),
            }
            if each.states().any(|&next| next != class) {
                let why = "an action that is named like a state's label or reward leaves its state";
                return Err(format!("{why}, which .drn cannot express; write .aut instead"));
            }
        }
        self.out.push("state ").class(class);
        reward_vector(&mut self.out, &self.reward_models, &rewards);
        self.out.push(if is_start { " init" } else { "" });
        for label in labels {
            let is_plain =
                !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '_');
            let quote = if is_plain { "" } else { "\"" };
            self.out.push(" ").push(quote).push(label).push(quote);
        }
        self.out.push("\n");
        Ok(())
    }

    fn choice(&mut self, each: &Move<BlockId>) {
        if let Meaning::Choice(name, rewards) = &self.meanings[each.action] {
            reward_vector(self.out.push("\taction ").push(name), &self.reward_models, rewards);
            for &(next, probability) in &each.outcomes {
                self.out.push("\n\t\t").class(next).push(" : ").fraction(probability);
            }
            self.out.push("\n");
        }
    }
}

fn reward_vector(out: &mut Text, models: &[&str], rewards: &[Reward]) {
    for (position, model) in models.iter().enumerate() {
        let value = rewards.iter().find(|reward| reward.0 == *model).map_or("0", |reward| reward.1);
        out.push(if position == 0 { " [" } else { ", " }).push(value);
    }
    out.push(if models.is_empty() { "" } else { "]" });
}
