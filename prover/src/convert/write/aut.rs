//! Aldebaran, with mCRL2's distributions.

use super::{Refusal, Subject, Text, Written};
use crate::engines::finite::Outcome;
use twinstack_certs::{Id, sorted_multi_action};

pub(super) fn write(subject: Subject) -> Result<Written, Refusal> {
    let labels = subject.spell_actions(label)?;
    let (rows, fractions) = (&subject.quotient.rows, subject.fractions());
    let mut out = Text::default();
    distribution(out.push("des ("), subject.only_start(".aut")?, &fractions);
    out.push(&format!(",{},{})\n", rows.actions().len(), rows.count()));
    for (class, row) in rows.iter() {
        for (action, outcomes) in row.moves() {
            distribution(out.push("(").number(class.0).push(&labels[action]), outcomes, &fractions);
            out.push(")\n");
        }
    }
    Ok(out.into())
}

/// With the commas around it.
fn label(name: &str) -> Result<String, Refusal> {
    if sorted_multi_action(name) != name {
        return Err(format!(
            "the action `{name}` does not read back from .aut, which sorts the parts around a \
             `|`; write .drn or .ppda instead"
        ));
    }
    Ok(format!(",\"{name}\","))
}

/// The last state takes the remainder, so its probability is left out.
#[inline]
fn distribution(out: &mut Text, outcomes: &[Outcome], fractions: &[String]) {
    let ((last, _), others) = outcomes.split_last().expect("probabilities sum to 1");
    for (class, probability) in others {
        out.number(class.0).push(" ").push(&fractions[probability.index()]).push(" ");
    }
    out.number(last.0);
}
