//! States, stacks and counters in the model's own names, safe to print.
//!
//! A certificate that is shown need not be valid, so an id may be one that the model lacks.

use super::numbers::number;
use num_bigint::BigUint;
use twinstack_certs::evidence::{Affine, Line, Mode};
use twinstack_certs::{ActionId, Id, Kind, Model, Names, Side, StateId, SymbolId};
use twinstack_certs::{printable, quoted};

/// A longer name is cut, since one name may be shown many thousand times.
const LONGEST_NAME: usize = 120;

/// The action of a choice that has no name in Storm's and PRISM's files.
const UNNAMED: &str = "__NOLABEL__";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// As the JSON and the checker spell things. With two files, `1:` or `2:` comes first.
    Exact,
    /// For people. With two files, `(left)` or `(right)` comes last.
    Readable,
    /// For people, where the text around a name says which side it is on.
    OneSide,
}

#[derive(Clone, Copy)]
pub struct Naming<'a> {
    pub model: &'a Model,
    style: Style,
}

impl<'a> Naming<'a> {
    pub fn exact(model: &'a Model) -> Self {
        Naming { model, style: Style::Exact }
    }

    pub fn readable(model: &'a Model) -> Self {
        Naming { model, style: Style::Readable }
    }

    pub fn of_one_side(model: &'a Model) -> Self {
        Naming { model, style: Style::OneSide }
    }

    pub fn number(self, value: &BigUint) -> String {
        if self.style == Style::Exact { value.to_string() } else { number(value) }
    }

    pub fn action(self, action: ActionId) -> String {
        match self.model.actions().get(action).filter(|_| self.style != Style::Exact) {
            Some((_, spelt)) if spelt.starts_with(UNNAMED) => {
                shortened(&spelt.replacen(UNNAMED, "step", 1).replacen(" !", " at rate ", 1))
            }
            Some((_, spelt)) if !spelt.trim().is_empty() => shortened(&spelt),
            _ => name(self.model.actions(), action),
        }
    }

    pub fn state(self, state: StateId) -> String {
        name(self.model.states(), state)
    }

    pub fn symbol(self, symbol: SymbolId) -> String {
        name(self.model.symbols(), symbol)
    }

    pub fn power(self, symbol: SymbolId, exponent: &BigUint) -> String {
        self.raised(symbol, &self.number(exponent))
    }

    fn raised(self, symbol: SymbolId, exponent: &str) -> String {
        match exponent {
            "1" => self.symbol(symbol),
            _ if exponent.contains(['+', '^']) => format!("{}^({exponent})", self.symbol(symbol)),
            _ => format!("{}^{exponent}", self.symbol(symbol)),
        }
    }

    /// The kind of the file that a state belongs to.
    pub fn kind(self, state: StateId) -> Kind {
        let parts = self.model.parts();
        let file = self.model.states().get(state).map(|entry| entry.0);
        file.map_or(Kind::Pda, |file| parts[file.pick(0, parts.len() - 1)].kind)
    }

    /// A state above some spelt symbols, in the form that its file uses.
    pub fn configuration(self, state: StateId, mut stack: Vec<String>) -> String {
        match self.kind(state) {
            Kind::Lts => {
                stack = vec![self.state(state)];
                // A bare number would be taken for a probability.
                if self.style == Style::OneSide
                    && stack[0].starts_with(|d: char| d.is_ascii_digit())
                {
                    stack.insert(0, "state".to_owned());
                }
            }
            Kind::Bpa if stack.is_empty() => stack.push("eps".to_owned()),
            Kind::Bpa => {}
            _ => stack.insert(0, self.state(state)),
        }
        let file = self.model.states().get(state).filter(|_| self.model.parts().len() > 1);
        match (file, self.style) {
            (Some((file, _)), Style::Exact) => {
                format!("{}{}", file.pick("1:", "2:"), stack.join(" "))
            }
            (Some((file, _)), Style::Readable) => {
                format!("{} ({})", stack.join(" "), side_name(file))
            }
            _ => stack.join(" "),
        }
    }

    pub fn word(self, state: StateId, word: &[SymbolId]) -> String {
        let runs = word.chunk_by(|a, b| a == b).map(|run| self.power(run[0], &run.len().into()));
        self.configuration(state, runs.collect())
    }

    /// A counter whose value is already spelt.
    pub fn counter(self, mode: Mode, value: &str) -> String {
        let units = (value != "0").then(|| self.raised(mode.unit, value));
        let floor = mode.floor.map(|floor| self.symbol(floor));
        self.configuration(mode.state, units.into_iter().chain(floor).collect())
    }

    pub fn line(self, line: &Line) -> String {
        self.counter(line.mode, &line.counter.as_ref().map_or("ω".into(), |n| self.affine(n, 'k')))
    }

    /// Such as `3+2k`.
    pub fn affine(self, values: &Affine, variable: char) -> String {
        let (base, step) = (&values.base.0, &values.step.0);
        let growth = match u8::try_from(step) {
            Ok(0) => return self.number(base),
            Ok(1) => variable.to_string(),
            _ => format!("{step}{variable}"),
        };
        if *base == BigUint::ZERO { growth } else { format!("{}+{growth}", self.number(base)) }
    }
}

pub fn side_name(side: Side) -> &'static str {
    side.pick("left", "right")
}

/// Such as `1 move` or `2 moves`.
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

fn name<I: Id>(names: &Names<I>, id: I) -> String {
    let Some((_, name)) = names.get(id) else {
        return format!("?{}", id.index());
    };
    let is_number = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit());
    if is_number || name == "<start>" {
        shortened(&name)
    } else {
        printable(&quoted(&cut(&name, LONGEST_NAME)))
    }
}

fn shortened(name: &str) -> String {
    printable(&cut(name, LONGEST_NAME))
}

/// The first characters of a text, and `…` if there are more.
pub fn cut(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
