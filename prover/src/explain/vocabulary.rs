//! The user's own words for a model: its actions and rules, or a program's events and lines.

use super::difference::Quote;
use super::naming::Naming;
use super::source::{Location, RuleRef, Sources};
use super::stage::Stage;
use crate::program::{self, Event, OWN_STEP, Origin};
use twinstack_certs::{ActionId, Configuration, Side, printable};

/// The action of the move that the reader or the folding puts before a side.
const START: &str = "<start>";

pub struct Vocabulary<'a> {
    pub stage: &'a Stage<'a>,
    pub sources: &'a Sources,
    /// The text of the model, if it was compiled from a program.
    compiled: Option<&'a str>,
    /// The lines of that program, each with its file and its number.
    listing: Vec<(&'a str, usize, &'a str)>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(stage: &'a Stage, sources: &'a Sources) -> Self {
        let compiled = match sources.files() {
            [only] if only.name().ends_with(".ppda") => {
                only.text().filter(|text| program::is_compiled(text))
            }
            _ => None,
        };
        Vocabulary {
            stage,
            sources,
            compiled,
            listing: compiled.map(program::listing).unwrap_or_default(),
        }
    }

    pub fn is_program(&self) -> bool {
        self.compiled.is_some()
    }

    pub fn program_listing(&self) -> Option<&[(&'a str, usize, &'a str)]> {
        self.compiled.map(|_| self.listing.as_slice())
    }

    /// What the user calls that which an observer sees.
    pub fn noun(&self) -> &'static str {
        if self.is_program() { "event" } else { "action" }
    }

    /// A move that the user did not write has no name.
    pub fn action(&self, action: ActionId) -> Option<String> {
        let model = self.stage.problem().model();
        match &*model.actions().get(action)?.1 {
            START => None,
            OWN_STEP if self.is_program() => None,
            name => Some(match Event::of(name).filter(|_| self.is_program()) {
                Some(event) => printable(&event.to_string()),
                None => Naming::of_one_side(model).action(action),
            }),
        }
    }

    /// For the game, in which every move is a round.
    pub fn any_action(&self, action: ActionId) -> String {
        self.action(action).unwrap_or_else(|| "(unseen)".to_owned())
    }

    pub fn visible(&self, word: &[ActionId]) -> Vec<String> {
        word.iter().filter_map(|&action| self.action(action)).collect()
    }

    /// The lines of some rules of the model as it was read. A rule that no line states is left out.
    pub fn quotes(&self, rules: &[(Side, RuleRef)]) -> Vec<Quote> {
        let wanted: Vec<RuleRef> = rules.iter().map(|rule| rule.1).collect();
        let locations = self.sources.locate(self.stage.original.model(), &wanted);
        let quotes = locations.into_iter().zip(rules).filter_map(|(location, &(side, _))| {
            let Location { file, line, text } = location?;
            match self.is_program() {
                true => Some(self.python(side, Origin::of(&text)?)),
                false => Some(Quote { side, file, line, text, context: None }),
            }
        });
        quotes.collect()
    }

    fn python(&self, side: Side, Origin { file, line, function, values }: Origin) -> Quote {
        let Some(line) = line else {
            let ([left, right], file) = (self.sides(), side.pick("--left", "--right").to_owned());
            let context = Some(values).filter(|values| !values.is_empty());
            return Quote { side, file, line: 1, text: side.pick(left, right), context };
        };
        let text = self
            .listing(&file)
            .find(|each| each.0 == line)
            .map_or("", |each| each.1.trim())
            .to_owned();
        let separator = if values.is_empty() { "" } else { ": " };
        Quote { side, file, line, text, context: Some(format!("in {function}{separator}{values}")) }
    }

    /// The numbered lines of a file that a quote names.
    pub fn listing(&self, name: &str) -> impl Iterator<Item = (usize, &str)> {
        let file = self.sources.files().iter().find(|file| file.name() == name);
        let python =
            self.listing.iter().filter(move |line| line.0 == name).map(|line| (line.1, line.2));
        (1..).zip(file.and_then(|file| file.text()).unwrap_or_default().lines()).chain(python)
    }

    /// The two sides of the question.
    pub fn sides(&self) -> [String; 2] {
        let naming = Naming::of_one_side(self.stage.original.model());
        [Side::Left, Side::Right].map(|side| {
            let heading = side.pick("# left side: ", "# right side: ");
            let mut comments = self.compiled.iter().flat_map(|text| text.lines());
            if let Some(expression) = comments.find_map(|line| line.strip_prefix(heading)) {
                return expression.to_owned();
            }
            let Configuration { state, stack } = self.stage.original.side(side);
            let powers = stack.iter().map(|(symbol, exponent)| naming.power(*symbol, exponent));
            naming.configuration(*state, powers.collect())
        })
    }
}
