//! Twinstack's own format, as `kind lts`.

use super::{Refusal, Text, certain, only_start, quotable, spell_actions};
use crate::engines::finite::Quotient;
use twinstack_certs::{Model, quoted};

/// A name cannot begin with a digit.
pub const STATE_PREFIX: &str = "s";

pub fn write(quotient: &Quotient, model: &Model) -> Result<String, Refusal> {
    let actions = spell_actions(quotient, model, |name| quotable(name, ".ppda").map(quoted))?;
    let start = certain(only_start(quotient, ".ppda")?, ".ppda")?;
    let mut out = Text::new(quotient);
    out.push("kind lts\ninit ").push(STATE_PREFIX).class(start).push("\n");
    for (class, each) in &quotient.moves {
        out.push(STATE_PREFIX).class(*class).push(" -").push(&actions[each.action]).push("->");
        for (position, &(next, probability)) in each.outcomes.iter().enumerate() {
            if each.outcomes.len() > 1 {
                out.push(if position == 0 { " " } else { " + " }).fraction(probability);
            }
            out.push(" ").push(STATE_PREFIX).class(next);
        }
        out.push("\n");
    }
    Ok(out.text)
}
