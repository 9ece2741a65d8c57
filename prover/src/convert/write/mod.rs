//! Writes a quotient in a format that its tool, and Twinstack's own reader, can load.

mod aut;
mod drn;
mod markov;
mod ppda;
mod target;
mod tra;
mod umb;

pub use target::{QuotientFiles, Target};

use crate::engines::finite::{Outcome, Quotient};
use twinstack_certs::{ActionId, Id, Model, StateId};

/// Why a format cannot express a quotient, and what to do instead.
pub type Refusal = String;

/// What is to be written.
#[derive(Clone, Copy)]
struct Subject<'a> {
    quotient: &'a Quotient,
    model: &'a Model,
    /// Numbers are rounded to doubles, in the formats of Storm and PRISM.
    doubles: bool,
}

/// The content of a quotient's files.
#[derive(Default)]
struct Written {
    bytes: Vec<u8>,
    /// Beside a `.tra`: what follows the stem in each name, and the text.
    beside: Vec<(String, Vec<u8>)>,
    /// The labels of the model that the format cannot declare, since no state has them.
    lost_labels: Vec<String>,
    /// The reward models that are 0 throughout, where Storm takes that for no rewards at all.
    empty_rewards: Vec<String>,
    /// PRISM imports the files only with `-exact`.
    has_fractions: bool,
}

/// The class that a state of a written quotient stands for, given the state's own name.
pub fn class_named(name: &str) -> Option<StateId> {
    name.strip_prefix(ppda::STATE_PREFIX)?.parse().ok().map(StateId)
}

/// A growing file. It avoids `format!`, which would take most of the time on a large quotient.
#[derive(Default)]
struct Text(Vec<u8>);

impl Text {
    #[inline]
    fn push(&mut self, text: &str) -> &mut Text {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    fn number(&mut self, number: impl itoa::Integer) -> &mut Text {
        self.push(itoa::Buffer::new().format(number))
    }
}

impl From<Text> for Written {
    fn from(text: Text) -> Written {
        Written { bytes: text.0, ..Written::default() }
    }
}

impl<'a> Subject<'a> {
    /// Applies `spell` to the name of each action that the quotient uses.
    fn spell_actions<T>(
        self,
        mut spell: impl FnMut(&'a str) -> Result<T, Refusal>,
    ) -> Result<Spellings<T>, Refusal> {
        let mut is_used = vec![false; self.model.actions().count()];
        self.quotient.rows.actions().for_each(|action| is_used[action.index()] = true);
        let names = self.model.actions().named();
        let spelt = names.map(|(action, _, name)| is_used[action.index()].then(|| spell(name)));
        spelt.map(Option::transpose).collect::<Result<_, _>>().map(Spellings)
    }

    /// Each probability as a fraction, by its id.
    fn fractions(self) -> Vec<String> {
        self.quotient.probabilities.values().iter().map(ToString::to_string).collect()
    }

    fn only_start(self, format: &str) -> Result<&'a [Outcome], Refusal> {
        match self.quotient.starts().collect::<Vec<_>>().as_slice() {
            [only] => Ok(only),
            starts => {
                let count = starts.len();
                Err(format!(
                    "{format} has one start, and this model has {count}; write .drn instead"
                ))
            }
        }
    }
}

struct Spellings<T>(Vec<Option<T>>);

impl<T> std::ops::Index<ActionId> for Spellings<T> {
    type Output = T;

    #[inline]
    fn index(&self, action: ActionId) -> &T {
        self.0[action.index()].as_ref().expect("the quotient uses the action")
    }
}

/// Most formats have no way to escape a double quote.
fn quotable<'a>(name: &'a str, format: &str) -> Result<&'a str, Refusal> {
    match name.contains('"') {
        true => Err(format!("{format} cannot spell `{name}`, which has a double quote")),
        false => Ok(name),
    }
}

fn certain(start: &[Outcome], format: &str) -> Result<StateId, Refusal> {
    match start {
        [(class, _)] => Ok(*class),
        _ => Err(format!("{format} cannot start in a distribution; write .aut instead")),
    }
}
