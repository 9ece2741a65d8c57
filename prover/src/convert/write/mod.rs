//! Writes a quotient in a format that its tool, and Twinstack's own reader, can load.

mod aut;
mod drn;
mod ppda;

use crate::engines::finite::Quotient;
use crate::game::round::Move;
use twinstack_certs::evidence::BlockId;
use twinstack_certs::{ActionId, Format, Id, Model, ProbabilityId};

/// Why a format cannot express a quotient, and what to do instead.
pub type Refusal = String;

pub type Writer = fn(&Quotient, &Model) -> Result<String, Refusal>;

/// Nothing for a format that is only read.
pub fn writer(format: Format) -> Option<Writer> {
    match format {
        Format::Aut => Some(aut::write),
        Format::Drn => Some(drn::write),
        Format::Ppda => Some(ppda::write),
        _ => None,
    }
}

/// The class that a state of a written quotient stands for, given the state's own name.
pub fn class_named(name: &str) -> Option<BlockId> {
    name.strip_prefix(ppda::STATE_PREFIX)?.parse().ok().map(BlockId)
}

/// A growing file. It avoids `format!`, which would take most of the time on a large quotient.
struct Text {
    text: String,
    fractions: Vec<String>,
}

impl Text {
    fn new(quotient: &Quotient) -> Text {
        let fractions = quotient.probabilities.values().iter().map(ToString::to_string);
        Text { text: String::new(), fractions: fractions.collect() }
    }

    #[inline]
    fn push(&mut self, text: &str) -> &mut Text {
        self.text.push_str(text);
        self
    }

    #[inline]
    fn class(&mut self, class: BlockId) -> &mut Text {
        self.push(itoa::Buffer::new().format(class.0))
    }

    #[inline]
    fn fraction(&mut self, probability: ProbabilityId) -> &mut Text {
        self.text.push_str(&self.fractions[probability.index()]);
        self
    }
}

/// Applies `spell` to the name of each action that the quotient uses. The index is the action's.
fn spell_actions<'a, T>(
    quotient: &Quotient,
    model: &'a Model,
    mut spell: impl FnMut(&'a str) -> Result<T, Refusal>,
) -> Result<Spellings<T>, Refusal> {
    let mut is_used = vec![false; model.actions().count()];
    quotient.moves.iter().for_each(|(_, each)| is_used[each.action.index()] = true);
    let names = model.actions().named();
    let spelt = names.map(|(action, _, name)| is_used[action.index()].then(|| spell(name)));
    spelt.map(Option::transpose).collect::<Result<_, _>>().map(Spellings)
}

struct Spellings<T>(Vec<Option<T>>);

impl<T> std::ops::Index<ActionId> for Spellings<T> {
    type Output = T;

    fn index(&self, action: ActionId) -> &T {
        self.0[action.index()].as_ref().expect("the quotient uses the action")
    }
}

/// Neither `.aut` nor `.ppda` has a way to escape a double quote.
fn quotable<'a>(name: &'a str, format: &str) -> Result<&'a str, Refusal> {
    match name.contains('"') {
        true => Err(format!("{format} cannot spell the action `{name}`, which has a double quote")),
        false => Ok(name),
    }
}

fn only_start<'a>(quotient: &'a Quotient, format: &str) -> Result<&'a Move<BlockId>, Refusal> {
    match quotient.starts.as_slice() {
        [only] => Ok(only),
        starts => {
            let count = starts.len();
            Err(format!("{format} has one start, and this model has {count}; write .drn instead"))
        }
    }
}

fn certain(start: &Move<BlockId>, format: &str) -> Result<BlockId, Refusal> {
    match start.outcomes.as_slice() {
        [(class, _)] => Ok(*class),
        _ => Err(format!("{format} cannot start in a distribution; write .aut instead")),
    }
}
