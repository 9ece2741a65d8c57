//! Why a model's silent steps are not folded.

use crate::run::Stop;
use std::fmt;
use twinstack_certs::limits::Limit;
use twinstack_certs::{Model, StateId, SymbolId, quoted};

/// A silent run that has no exact, finite description.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsettled {
    cause: Cause,
    /// The silent head whose rule is to blame.
    pub(crate) head: (StateId, SymbolId),
    name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The weights may be irrational.
    UnboundedPush,
    /// The outcomes may be as many as the stack is high.
    RepeatedChance,
    /// The exact weights pass this limit.
    LongFractions(Limit),
}

/// What ends a folding early.
pub enum Halt {
    Stopped(Stop),
    Refused(Unsettled),
}

impl Unsettled {
    fn new(cause: Cause, model: &Model, (state, symbol): (StateId, SymbolId)) -> Unsettled {
        let names = [model.states().get(state), model.symbols().get(symbol)];
        let names = names.iter().flatten().filter(|(_, name)| !name.is_empty());
        let name = names.map(|(_, name)| quoted(name)).collect::<Vec<_>>().join(" ");
        Unsettled { cause, head: (state, symbol), name }
    }

    /// No one rule is to blame for long fractions, so this names the first silent draw.
    pub(crate) fn of_long_fractions(model: &Model, limit: Limit) -> Option<Unsettled> {
        let mut draws = model.rules().iter().filter(|rule| model.targets(rule).len() > 1);
        let rule = draws.find(|rule| model.silent_rule(rule.state, rule.symbol).is_some())?;
        Some(Unsettled::new(Cause::LongFractions(limit), model, (rule.state, rule.symbol)))
    }
}

impl Halt {
    /// Blames the rule of a silent head.
    pub(super) fn refuse(cause: Cause, model: &Model, head: (StateId, SymbolId)) -> Halt {
        Halt::Refused(Unsettled::new(cause, model, head))
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stopped(stop)
    }
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Halt {
        Halt::Stopped(limit.into())
    }
}

impl fmt::Display for Unsettled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head = &self.name;
        match self.cause {
            Cause::UnboundedPush => write!(
                f,
                "the silent rule of {head} can push without bound, so its run cannot be settled \
                 exactly; make one step of that recursion visible"
            ),
            Cause::RepeatedChance => write!(
                f,
                "the silent rule of {head} draws at a symbol that a pop has uncovered, and such \
                 draws can follow each other too often, or have too many outcomes, to be settled; \
                 make that rule visible, or one step between the pop and it"
            ),
            Cause::LongFractions(limit) => write!(
                f,
                "{limit}, in settling silent draws such as this one; make a step of their loop \
                 visible, or give it fewer states"
            ),
        }
    }
}

impl std::error::Error for Unsettled {}
