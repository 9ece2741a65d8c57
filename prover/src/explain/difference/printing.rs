//! A difference as lines of text, and as JSON.

use super::{Bound, Cause, Difference, Quote, Sequence};
use crate::explain::naming::{counted, cut, side_name};
use crate::explain::numbers::{number, probabilities};
use num_bigint::BigUint;
use serde_json::{Value, json};
use twinstack_certs::printable;

/// A longer rule is cut, and a longer sequence is left to the JSON and the report.
const LONGEST_TEXT: usize = 300;
/// Of a long way, so many entries are shown at each end.
const ENTRIES_AT_EACH_END: usize = 4;

/// Such as `` `a`, `b` ×3 ``.
fn runs(actions: &[String]) -> Vec<String> {
    let runs = actions.chunk_by(|a, b| a == b).map(|run| match run {
        [gap, ..] if gap.starts_with('…') => "…".to_owned(),
        [only] => format!("`{only}`"),
        _ => format!("`{}` ×{}", run[0], run.len()),
    });
    runs.collect()
}

impl Cause {
    /// The way there in a few words.
    pub(crate) fn short_way(&self) -> Option<String> {
        let (moves, mut runs) = (self.moves.as_ref()?, runs(&self.way));
        if *moves == BigUint::ZERO {
            return Some("none; this is at the start".to_owned());
        }
        if runs.len() > 2 * ENTRIES_AT_EACH_END + 1 {
            runs.splice(ENTRIES_AT_EACH_END..runs.len() - ENTRIES_AT_EACH_END, ["…".to_owned()]);
        }
        runs.dedup_by(|a, b| a == "…" && b == "…");
        Some(format!("{} ({})", runs.join(", "), counted(number(moves), "move")))
    }
}

impl Sequence {
    pub(crate) fn sentence(&self) -> String {
        let [left, right] = probabilities(&self.probabilities);
        let (bound, choices) = match self.bound {
            Bound::Exactly => ("", ""),
            Bound::AtMost => ("at best ", ", over all choices of moves"),
            Bound::AtLeast => ("at worst ", ", over all choices of moves"),
        };
        let actions = runs(&self.actions).join(", ");
        format!(
            "{actions} has {bound}probability {left} on the left and {right} on the right{choices}"
        )
    }
}

impl Quote {
    fn line_of_text(&self) -> String {
        let context =
            self.context.as_ref().map(|context| format!("   [{}]", cut(context, LONGEST_TEXT)));
        let (side, text) = (format!("{}:", side_name(self.side)), cut(&self.text, LONGEST_TEXT));
        format!("  {side:6} {}:{}: {text}{}", self.file, self.line, context.unwrap_or_default())
    }
}

impl Difference {
    /// What the search for a sequence came to, if it found none.
    pub(crate) fn no_sequence(&self) -> String {
        let equal = match self.equal_up_to {
            Some(0) => {
                return "the search found no sequence with two different probabilities".to_owned();
            }
            Some(length) => {
                format!("no sequence up to length {length} has two different probabilities")
            }
            None => "no sequence has two different probabilities".to_owned(),
        };
        match self.is_in_timing {
            true => format!("{equal}; the sides differ in when they choose"),
            false => format!("{equal}; the search stopped there"),
        }
    }

    /// What `twinstack prove` prints. The lines are safe on a terminal.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = match &self.cause {
            Some(cause) => vec![format!("cause: {}", cause.sentence)],
            None => vec![
                "cause: too far away to find quickly; `twinstack report` looks further".to_owned(),
            ],
        };
        lines.extend(self.cause.iter().flat_map(|cause| &cause.quotes).map(Quote::line_of_text));
        lines.extend(
            self.cause.iter().flat_map(Cause::short_way).map(|way| format!("way there: {way}")),
        );
        let test = self.sequence.as_ref().map_or_else(|| self.no_sequence(), |sequence| {
            Some(sequence.sentence()).filter(|text| text.len() <= 2 * LONGEST_TEXT).unwrap_or_else(|| {
                let length = sequence.actions.len();
                format!("a sequence of length {length} has two different probabilities; --json and the report give it")
            })
        });
        lines.push(format!("test: {test}"));
        lines.push(
            "note: the checker verified the verdict; the cause and the test only explain it"
                .to_owned(),
        );
        lines.iter().map(|line| printable(line)).collect()
    }

    /// The same as one object. Numbers that may be large are strings.
    pub fn json(&self) -> Value {
        let cause = self.cause.as_ref().map(|Cause { sentence, quotes, way, moves }| {
            let quotes = quotes.iter().map(|Quote { side, file, line, text, context }| {
                json!({"side": side_name(*side), "file": file, "line": line, "text": text, "context": context})
            });
            let (quotes, moves): (Vec<Value>, _) = (quotes.collect(), moves.as_ref().map(BigUint::to_string));
            json!({"sentence": sentence, "lines": quotes, "way": way, "moves": moves})
        });
        let sequence = self.sequence.as_ref().map(|Sequence { actions, probabilities: [left, right], bound }| {
            let bound = match bound {
                Bound::Exactly => "exactly",
                Bound::AtMost => "at most",
                Bound::AtLeast => "at least",
            };
            json!({"actions": actions, "left": left.to_string(), "right": right.to_string(), "bound": bound})
        });
        json!({
            "verified": false,
            "cause": cause,
            "sequence": sequence,
            "equal_up_to": self.equal_up_to,
            "in_timing": self.is_in_timing,
        })
    }
}
