//! Twinstack's own format, as `kind lts`.

use super::{Refusal, Subject, Text, Written, certain, quotable};
use twinstack_certs::{Id, quoted};

/// A name cannot begin with a digit.
pub const STATE_PREFIX: &str = "s";

pub(super) fn write(subject: Subject) -> Result<Written, Refusal> {
    let actions = subject.spell_actions(|name| quotable(name, ".ppda").map(quoted))?;
    let start = certain(subject.only_start(".ppda")?, ".ppda")?;
    let (mut out, fractions) = (Text::default(), subject.fractions());
    out.push("kind lts\ninit ").push(STATE_PREFIX).number(start.0).push("\n");
    for (class, row) in subject.quotient.rows.iter() {
        for (action, outcomes) in row.moves() {
            out.push(STATE_PREFIX).number(class.0).push(" -").push(&actions[action]).push("->");
            for (position, (next, probability)) in outcomes.iter().enumerate() {
                if outcomes.len() > 1 {
                    out.push(if position == 0 { " " } else { " + " });
                    out.push(&fractions[probability.index()]);
                }
                out.push(" ").push(STATE_PREFIX).number(next.0);
            }
            out.push("\n");
        }
    }
    Ok(out.into())
}
