//! Merges states that have the same moves, successors first, in one depth-first search.
//!
//! What it merges is bisimilar. If the only cycles are self-loops, it leaves no two bisimilar
//! classes; `docs/internals/finite.md` says why.

use super::rows::{Canonical, Rows};
use super::system::{Outcome, System};
use crate::run::{Budget, Run};
use crate::support::id;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use twinstack_certs::{ActionId, Id, Probabilities, StateId};

/// The class of a state that the search has not met.
pub const UNREACHED: StateId = StateId(u32::MAX);
/// The class of a state that waits for its successors.
const OPEN: StateId = StateId(u32::MAX - 1);
/// In a row, the class that has the row.
const OWN: StateId = StateId(u32::MAX - 2);

/// A smaller system, bisimilar to the reachable part of another.
pub struct Condensed {
    /// For each state of the other system, its state in this one.
    pub classes: Vec<StateId>,
    pub is_minimal: bool,
    rows: Rows,
    probabilities: Probabilities,
}

struct Search<'a, S> {
    system: &'a S,
    result: Condensed,
    /// The classes, by their rows.
    table: HashTable<(u32, StateId)>,
    /// For each class, whether it leads to itself.
    loops: Vec<bool>,
    canonical: Canonical,
}

pub fn condense(system: &impl System, roots: &[StateId], budget: &Budget) -> Run<Condensed> {
    let count = system.state_count();
    let mut search = Search {
        system,
        result: Condensed {
            classes: vec![UNREACHED; count],
            is_minimal: true,
            rows: Rows::default(),
            probabilities: system.probabilities().clone(),
        },
        table: HashTable::new(),
        loops: Vec::new(),
        canonical: Canonical::default(),
    };
    let mut pending = roots.to_vec();
    while let Some(&state) = pending.last() {
        let (classes, waiting) = (&mut search.result.classes, pending.len());
        if classes[state.index()] == UNREACHED {
            classes[state.index()] = OPEN;
            let new = system.successors(state).filter(|next| classes[next.index()] == UNREACHED);
            new.for_each(|next| pending.push(next));
        }
        if pending.len() == waiting {
            pending.pop();
            if classes[state.index()] == OPEN {
                budget.tick(1)?;
                search.result.classes[state.index()] = search.classify(state)?;
            }
        }
    }
    let Condensed { classes, rows, .. } = &mut search.result;
    rows.retarget(|own, next| match next.index().checked_sub(count) {
        _ if next == OWN => own,
        Some(open) => classes[open],
        None => next,
    });
    Ok(search.result)
}

impl<S: System> Search<'_, S> {
    /// A successor that is still open stands for itself, under a number above those of all classes.
    #[inline]
    fn classify(&mut self, state: StateId) -> Run<StateId> {
        let Condensed { classes, is_minimal, rows, probabilities } = &mut self.result;
        let (mut newest, mut loops) = (None, false);
        let class = |next: StateId| match classes[next.index()] {
            OPEN if next == state => OWN,
            OPEN => id(classes.len() + next.index()),
            class => class,
        };
        let noted = |next: StateId| {
            match classes[next.index()] {
                OPEN if next == state => loops = true,
                OPEN => *is_minimal = false,
                class => newest = newest.max(Some(class)),
            }
            class(next)
        };
        let mut row = self.canonical.row(self.system.moves(state), noted, probabilities)?;
        // A short hash is kept with each class, so that the table grows without reading the rows.
        let short = FxBuildHasher.hash_one(row) as u32;
        let is_same = |entry: &(u32, StateId)| entry.0 == short && rows.get(entry.1) == row;
        if let Some(&(_, known)) = self.table.find(widen(short), is_same) {
            return Ok(known);
        }
        if let Some(newest) = newest.filter(|newest| self.loops[newest.index()]) {
            let joined = |next| Some(class(next)).filter(|&class| class != newest).unwrap_or(OWN);
            if self.canonical.row(self.system.moves(state), joined, probabilities)?
                == rows.get(newest)
            {
                return Ok(newest);
            }
            row = self.canonical.row(self.system.moves(state), class, probabilities)?;
        }
        let new = id(rows.count());
        rows.push(row);
        self.loops.push(loops);
        self.table.insert_unique(widen(short), (short, new), |entry| widen(entry.0));
        Ok(new)
    }
}

/// The table looks at both ends of a hash.
#[inline]
fn widen(short: u32) -> u64 {
    u64::from(short) << 32 | u64::from(short)
}

impl System for Condensed {
    fn state_count(&self) -> usize {
        self.rows.count()
    }

    #[inline]
    fn moves(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (ActionId, impl Iterator<Item = Outcome>)> {
        self.rows.get(state).moves().map(|(action, outcomes)| (action, outcomes.iter().copied()))
    }

    fn probabilities(&self) -> &Probabilities {
        &self.probabilities
    }
}
