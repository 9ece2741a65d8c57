//! Aldebaran, with mCRL2's distributions.

use super::{Refusal, Text, only_start, quotable, spell_actions};
use crate::engines::finite::Quotient;
use crate::game::round::Move;
use twinstack_certs::Model;
use twinstack_certs::evidence::BlockId;

pub fn write(quotient: &Quotient, model: &Model) -> Result<String, Refusal> {
    let actions = spell_actions(quotient, model, |name| quotable(name, ".aut"))?;
    let mut out = Text::new(quotient);
    distribution(out.push("des ("), only_start(quotient, ".aut")?);
    out.push(&format!(",{},{})\n", quotient.moves.len(), quotient.class_count));
    for (class, each) in &quotient.moves {
        out.push("(").class(*class).push(",\"").push(actions[each.action]).push("\",");
        distribution(&mut out, each);
        out.push(")\n");
    }
    Ok(out.text)
}

/// The last state takes the remainder, so its probability is left out.
fn distribution(out: &mut Text, each: &Move<BlockId>) {
    let ((last, _), others) = each.outcomes.split_last().expect("probabilities sum to 1");
    for &(class, probability) in others {
        out.class(class).push(" ").fraction(probability).push(" ");
    }
    out.class(*last);
}
