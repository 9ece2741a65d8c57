//! Chooses lots: the draws that a state makes on entry, for a symbol that it cannot see yet.
//!
//! Lay the outcomes of a head side by side on the interval from 0 to 1. A state's lots are the
//! pieces between its *cuts*, and no piece may span two outcomes of any of its heads. Where an
//! outcome pops, the cuts of the next state lie within it too.

use super::fraction::Fraction;
use super::refusal::{Cause, Halt};
use super::settler::{Distribution, HeadKey};
use crate::run::Budget;
use crate::run::tuning::silent::MOST_LOTS;
use crate::support::{Map, OrderedSet};
use std::collections::{BTreeMap, VecDeque};
use twinstack_certs::{Model, StateId};

/// An outcome that pops, as a part of its head's interval.
struct PoppingPart {
    head: HeadKey,
    start: Fraction,
    width: Fraction,
}

/// What the silent heads that come to the top settle to.
#[derive(Default)]
pub struct Draws {
    /// Each cut that has yet to be made, with the head whose draw it comes from.
    pending: VecDeque<(StateId, Fraction, HeadKey)>,
    /// By the state that follows the pop.
    parts: Map<StateId, Vec<PoppingPart>>,
}

impl Draws {
    pub fn note(&mut self, head: HeadKey, settled: &Distribution) {
        let mut start = Fraction::ZERO;
        for ((next, word), width) in settled {
            if start != Fraction::ZERO {
                self.pending.push_back((head.0, start.clone(), head));
            }
            if word.is_empty() {
                let part = PoppingPart { head, start: start.clone(), width: width.clone() };
                self.parts.entry(*next).or_default().push(part);
            }
            start = &start + width;
        }
    }

    /// The chances of the lots of each state that needs several.
    pub fn into_lots(mut self, model: &Model, budget: &Budget) -> Result<Chances, Halt> {
        let mut cuts: BTreeMap<StateId, OrderedSet<Fraction>> = BTreeMap::new();
        while let Some((state, cut, drawer)) = self.pending.pop_front() {
            let known = cuts.entry(state).or_default();
            if !known.insert(cut.clone()) {
                continue;
            }
            if known.len() >= MOST_LOTS {
                return Err(Halt::refuse(Cause::RepeatedChance, model, first_draw(model, drawer)));
            }
            for PoppingPart { head, start, width } in self.parts.get(&state).into_iter().flatten() {
                budget.tick(cut.bits() as usize / 16)?;
                let drawer = if *width == Fraction::ONE { drawer } else { *head };
                self.pending.push_back((head.0, start + &(width * &cut), drawer));
            }
        }
        Ok(cuts.into_iter().map(|(state, cuts)| (state, pieces(&cuts))).collect())
    }
}

/// In increasing order of the states.
pub type Chances = Vec<(StateId, Vec<Fraction>)>;

fn pieces(cuts: &OrderedSet<Fraction>) -> Vec<Fraction> {
    let ends = cuts.iter().chain([&Fraction::ZERO, &Fraction::ONE]).map(Fraction::rational);
    let mut ends: Vec<_> = ends.collect();
    // `BigRational` compares by recursion, as deep as the number is long.
    ends.sort_by(|a, b| (a.numer() * b.denom()).cmp(&(b.numer() * a.denom())));
    ends.windows(2).map(|piece| Fraction::of(&(&piece[1] - &piece[0]))).collect()
}

/// The first head with several targets on the silent run of a head that has several outcomes.
fn first_draw(model: &Model, head: HeadKey) -> HeadKey {
    /// Calls can make a run without chance exponentially long.
    const PATIENCE: usize = 1 << 16;
    let (mut state, mut stack) = (head.0, vec![head.1]);
    for _ in 0..PATIENCE {
        let Some(rule) = stack.pop().and_then(|symbol| model.silent_rule(state, symbol)) else {
            break;
        };
        let [target] = model.targets(rule) else {
            return (rule.state, rule.symbol);
        };
        state = target.state;
        stack.extend(model.word(target.word).iter().rev());
    }
    head
}
