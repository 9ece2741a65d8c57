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
const UNMET: StateId = StateId(u32::MAX);
/// The class of a state that waits for its successors.
const OPEN: StateId = StateId(u32::MAX - 1);
/// In a row, the class that has the row.
const OWN: StateId = StateId(u32::MAX - 2);

/// A smaller system, bisimilar to another.
pub struct Condensed {
    /// For each state of the other system, its state in this one.
    pub classes: Vec<StateId>,
    pub is_minimal: bool,
    rows: Rows,
    probabilities: Probabilities,
}

/// What the search keeps for each class.
struct Note {
    leads_to_itself: bool,
    /// The first class whose newest successor this is. Most classes are heirs, and an heir is
    /// found in memory that has just been used, where the table would miss the cache.
    heir: Option<StateId>,
}

struct Search<'a, S> {
    system: &'a S,
    result: Condensed,
    notes: Vec<Note>,
    /// The classes that are no heirs, by their rows.
    table: HashTable<(u32, StateId)>,
    canonical: Canonical,
}

pub fn condense(system: &impl System, start: StateId, budget: &Budget) -> Run<Condensed> {
    let count = system.state_count();
    let mut search = Search {
        system,
        result: Condensed {
            classes: vec![UNMET; count],
            is_minimal: true,
            rows: Rows::default(),
            probabilities: system.probabilities().clone(),
        },
        table: HashTable::new(),
        notes: Vec::new(),
        canonical: Canonical::default(),
    };
    // Most tools number states breadth first, so from the last one on, few have to wait, and the
    // search stays within the cache. A hidden start has the last number, and belongs first.
    let others = (0..count).rev().map(id).filter(|&state| state != start);
    let (mut roots, mut pending) = (others.chain([start]), Vec::new());
    while let Some(state) = pending.pop().or_else(|| roots.next()) {
        let class = &mut search.result.classes[state.index()];
        if matches!(*class, UNMET | OPEN) {
            *class = OPEN;
            budget.tick(1)?;
            if let Some(class) = search.classify(state, &mut pending)? {
                search.result.classes[state.index()] = class;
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
    /// Nothing if the state has to wait: it is then pending again, below the successors it needs.
    #[inline]
    fn classify(&mut self, state: StateId, pending: &mut Vec<StateId>) -> Run<Option<StateId>> {
        let Condensed { classes, is_minimal, rows, probabilities } = &mut self.result;
        let (mut newest, mut leads_to_itself, waiting) = (None, false, pending.len());
        // A successor that is still open stands for itself, under a number above all classes.
        let class = |next: StateId| match classes[next.index()] {
            OPEN if next == state => OWN,
            OPEN | UNMET => id(classes.len() + next.index()),
            class => class,
        };
        let noted = |next: StateId| {
            match classes[next.index()] {
                UNMET if pending.len() == waiting => pending.extend([state, next]),
                UNMET => pending.push(next),
                OPEN if next == state => leads_to_itself = true,
                OPEN => *is_minimal = false,
                class => newest = newest.max(Some(class)),
            }
            class(next)
        };
        let mut row = self.canonical.row(self.system.moves(state), noted, probabilities)?;
        if pending.len() > waiting {
            return Ok(None);
        }
        let note = newest.map(|newest: StateId| &mut self.notes[newest.index()]);
        let heir = note.as_ref().and_then(|note| note.heir);
        if heir.is_some_and(|heir| rows.get(heir) == row) {
            return Ok(heir);
        }
        // A short hash is kept with each class, so that the table grows without reading the rows.
        let short = (note.is_none() || heir.is_some()).then(|| FxBuildHasher.hash_one(row) as u32);
        let is_same = |entry: &(u32, StateId)| Some(entry.0) == short && rows.get(entry.1) == row;
        if let Some(&(_, known)) = short.and_then(|short| self.table.find(widen(short), is_same)) {
            return Ok(Some(known));
        }
        if let Some(newest) =
            newest.filter(|_| note.as_ref().is_some_and(|note| note.leads_to_itself))
        {
            let joined = |next| Some(class(next)).filter(|&class| class != newest).unwrap_or(OWN);
            if self.canonical.row(self.system.moves(state), joined, probabilities)?
                == rows.get(newest)
            {
                return Ok(Some(newest));
            }
            row = self.canonical.row(self.system.moves(state), class, probabilities)?;
        }
        let new = id(rows.count());
        if let Some(short) = short {
            self.table.insert_unique(widen(short), (short, new), |entry| widen(entry.0));
        } else if let Some(note) = note {
            note.heir = Some(new);
        }
        rows.push(row);
        self.notes.push(Note { leads_to_itself, heir: None });
        Ok(Some(new))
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
