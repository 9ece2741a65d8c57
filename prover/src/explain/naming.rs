//! States, stacks and counters in the model's own names, safe to print.
//!
//! A certificate that is shown need not be valid, so an id may be one that the model lacks.

use num_bigint::BigUint;
use twinstack_certs::evidence::{Affine, Line, Mode};
use twinstack_certs::{ActionId, Id, Kind, Model, Names, Side, StateId, SymbolId};
use twinstack_certs::{printable, quoted};

/// A longer name is cut, since one name may be shown many thousand times.
const LONGEST_NAME: usize = 120;

#[derive(Clone, Copy)]
pub struct Naming<'a> {
    pub model: &'a Model,
    marks_files: bool,
}

impl<'a> Naming<'a> {
    /// With two files, a configuration begins with `1:` or `2:`.
    pub fn new(model: &'a Model) -> Self {
        Naming { model, marks_files: model.parts().len() > 1 }
    }

    pub fn action(self, action: ActionId) -> String {
        name(self.model.actions(), action)
    }

    pub fn state(self, state: StateId) -> String {
        name(self.model.states(), state)
    }

    pub fn symbol(self, symbol: SymbolId) -> String {
        name(self.model.symbols(), symbol)
    }

    pub fn power(self, symbol: SymbolId, exponent: &BigUint) -> String {
        match u8::try_from(exponent) {
            Ok(1) => self.symbol(symbol),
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
            Kind::Lts => stack = vec![self.state(state)],
            Kind::Bpa if stack.is_empty() => stack.push("eps".to_owned()),
            Kind::Bpa => {}
            _ => stack.insert(0, self.state(state)),
        }
        let file = self.model.states().get(state).filter(|_| self.marks_files);
        format!("{}{}", file.map_or("", |entry| entry.0.pick("1:", "2:")), stack.join(" "))
    }

    pub fn word(self, state: StateId, word: &[SymbolId]) -> String {
        let runs = word.chunk_by(|a, b| a == b).map(|run| self.power(run[0], &run.len().into()));
        self.configuration(state, runs.collect())
    }

    /// A counter whose value is already spelt.
    pub fn counter(self, mode: Mode, value: &str) -> String {
        let unit = self.symbol(mode.unit);
        let units = match value {
            "0" => None,
            "1" => Some(unit),
            _ if value.contains('+') => Some(format!("{unit}^({value})")),
            _ => Some(format!("{unit}^{value}")),
        };
        let floor = mode.floor.map(|floor| self.symbol(floor));
        self.configuration(mode.state, units.into_iter().chain(floor).collect())
    }

    pub fn line(self, line: &Line) -> String {
        self.counter(line.mode, &line.counter.as_ref().map_or("ω".into(), |n| affine(n, 'k')))
    }
}

/// Such as `3+2k`.
pub fn affine(values: &Affine, variable: char) -> String {
    let (base, step) = (&values.base.0, &values.step.0);
    let growth = match u8::try_from(step) {
        Ok(0) => return base.to_string(),
        Ok(1) => variable.to_string(),
        _ => format!("{step}{variable}"),
    };
    if *base == BigUint::ZERO { growth } else { format!("{base}+{growth}") }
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
    let mut shown: String = name.chars().take(LONGEST_NAME).collect();
    if shown.len() < name.len() {
        shown.push('…');
    }
    let is_number = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit());
    if is_number || name == "<start>" { shown } else { printable(&quoted(&shown)) }
}
