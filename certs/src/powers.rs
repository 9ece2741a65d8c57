//! Rule *Abbreviate*: fresh symbols that stand for powers (`spec/powers.md`).

use crate::limits::Limit;
use crate::{Id, Model, Problem, Side, StateId, SymbolId, Target};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

/// A question with huge powers, spelt with a few new symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Abbreviations {
    /// Each new symbol stands for two earlier ones in a row, both powers of one symbol.
    pub symbols: Vec<(SymbolId, SymbolId)>,
    /// The left stack and the right, top first.
    pub stacks: (Vec<SymbolId>, Vec<SymbolId>),
}

type Power = (SymbolId, BigUint);
/// Pays for so many units of work, or refuses them.
type Pay<'a> = &'a mut dyn FnMut(usize) -> Result<(), Limit>;

impl Abbreviations {
    /// The problem with the new symbols and stacks, unless a condition of the rule fails.
    pub fn apply(&self, mut problem: Problem, pay: Pay) -> Result<Option<Problem>, Limit> {
        let model = &mut problem.model;
        if model.is_finite() {
            return Ok(None);
        }
        let once = |symbol: SymbolId| (symbol, BigUint::from(1u8));
        let mut powers: Vec<Power> =
            (0..).map(SymbolId).map(once).take(model.symbols.count()).collect();
        for &(first, second) in &self.symbols {
            let (base, exponent) = match (powers.get(first.index()), powers.get(second.index())) {
                (Some((base, m)), Some((other, n))) if base == other => (*base, m + n),
                _ => return Ok(None),
            };
            pay(32 * exponent.iter_u32_digits().len()
                + (model.states.count() + model.rules().len()) / 4)?;
            let (file, name) = model.symbols.get(base).unwrap_or((Side::Left, "".into()));
            let symbol = model.symbols.hidden(file, format!("{name}^{exponent}").into())?;
            join(model, symbol, (first, second), pay)?;
            powers.push((base, exponent));
        }
        for (side, stack) in
            [(&mut problem.left, &self.stacks.0), (&mut problem.right, &self.stacks.1)]
        {
            let meant: Option<Vec<&Power>> =
                stack.iter().map(|symbol| powers.get(symbol.index())).collect();
            pay(meant.iter().flatten().map(|power| power.1.iter_u32_digits().len()).sum())?;
            if meant.is_none_or(|meant| runs(meant.into_iter().cloned()) != side.stack) {
                return Ok(None);
            }
            side.stack = runs(stack.iter().copied().map(once));
        }
        Ok(Some(problem))
    }
}

/// Makes `symbol` behave in every state as `first` does above `second`.
fn join(
    model: &mut Model,
    symbol: SymbolId,
    (first, second): (SymbolId, SymbolId),
    pay: Pay,
) -> Result<(), Limit> {
    let mut rules = Vec::new();
    for state in (0..).map(StateId).take(model.states.count()) {
        let (head, below) = match model.silent_pops.get(&(state, first)) {
            Some(&next) => ((next, second), None),
            None => ((state, first), Some(second)),
        };
        if let Some(&next) = model.silent_pops.get(&head) {
            model.silent_pops.insert((state, symbol), next);
        }
        for rule in model.rules_of(head.0, head.1).to_vec() {
            let mut targets: Vec<Target> = model.targets(&rule).to_vec();
            for target in &mut targets {
                let word = [model.word(target.word), below.as_slice()].concat();
                pay(8 + word.len())?;
                target.word = model.intern_word(&word)?;
            }
            rules.push((state, rule.action, targets));
        }
    }
    for (state, action, targets) in rules {
        model.add_rule((state, symbol), action, &targets).or(Err(Limit::Arithmetic))?;
    }
    model.index_rules();
    Ok(())
}

/// Adds up the neighbouring powers of one symbol.
fn runs(powers: impl Iterator<Item = Power>) -> Vec<Power> {
    let mut runs: Vec<Power> = Vec::new();
    for (symbol, exponent) in powers {
        match runs.last_mut() {
            Some((last, sum)) if *last == symbol => *sum += exponent,
            _ => runs.push((symbol, exponent)),
        }
    }
    runs
}
