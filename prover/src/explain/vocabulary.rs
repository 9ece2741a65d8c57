//! The user's own words for a model: its actions and rules, or a program's events and lines.

use super::difference::Quote;
use super::naming::Naming;
use super::source::{RuleRef, Sources};
use super::stage::Stage;
use twinstack_certs::{ActionId, Configuration, Side};

/// The action of the move that the reader or the folding puts before a side.
const START: &str = "<start>";

pub struct Vocabulary<'a> {
    pub stage: &'a Stage<'a>,
    pub sources: &'a Sources,
}

impl<'a> Vocabulary<'a> {
    pub fn new(stage: &'a Stage, sources: &'a Sources) -> Self {
        Vocabulary { stage, sources }
    }

    pub fn is_program(&self) -> bool {
        false
    }

    /// What the user calls that which an observer sees.
    pub fn noun(&self) -> &'static str {
        if self.is_program() { "event" } else { "action" }
    }

    /// A move that the user did not write has no name.
    pub fn action(&self, action: ActionId) -> Option<String> {
        let name = Naming::of_one_side(self.stage.problem().model()).action(action);
        (name != START).then_some(name)
    }

    /// For the game, in which every move is a round.
    pub fn any_action(&self, action: ActionId) -> String {
        self.action(action).unwrap_or_else(|| "(unseen)".to_owned())
    }

    pub fn visible(&self, word: &[ActionId]) -> Vec<String> {
        word.iter().filter_map(|&action| self.action(action)).collect()
    }

    /// The lines of some rules of the model as it was read.
    pub fn quotes(&self, rules: &[(Side, RuleRef)]) -> Vec<Option<Quote>> {
        let wanted: Vec<RuleRef> = rules.iter().map(|rule| rule.1).collect();
        let locations = self.sources.locate(self.stage.original.model(), &wanted);
        let quotes = locations.into_iter().zip(rules).map(|(location, &(side, _))| {
            let location = location?;
            Some(Quote {
                side,
                file: location.file,
                line: location.line,
                text: location.text,
                context: None,
            })
        });
        quotes.collect()
    }

    /// The numbered lines of a file that a quote names.
    pub fn listing(&self, name: &str) -> impl Iterator<Item = (usize, &str)> {
        let file = self.sources.files().iter().find(|file| file.name() == name);
        (1..).zip(file.and_then(|file| file.text()).unwrap_or_default().lines())
    }

    /// The two sides of the question.
    pub fn sides(&self) -> [String; 2] {
        let naming = Naming::of_one_side(self.stage.original.model());
        [Side::Left, Side::Right].map(|side| {
            let Configuration { state, stack } = self.stage.original.side(side);
            let powers = stack.iter().map(|(symbol, exponent)| naming.power(*symbol, exponent));
            naming.configuration(*state, powers.collect())
        })
    }
}
