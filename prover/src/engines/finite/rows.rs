//! The moves of many states in three flat lists, and the one canonical form of a state's moves.

use super::system::Outcome;
use crate::run::Run;
use crate::support::id;
use std::ops::Range;
use twinstack_certs::{ActionId, Id, Probabilities, StateId};

/// An action, and the number of its outcomes.
type Heading = (ActionId, u32);

/// The moves of one state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Row<'a> {
    headings: &'a [Heading],
    pub outcomes: &'a [Outcome],
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn moves(self) -> impl ExactSizeIterator<Item = (ActionId, &'a [Outcome])> + Clone {
        let mut rest = self.outcomes;
        self.headings.iter().map(move |&(action, count)| {
            let (own, later) = rest.split_at(count as usize);
            rest = later;
            (action, own)
        })
    }
}

/// A row for each state, from 0 on.
pub struct Rows {
    /// For each state and one more, where its headings and its outcomes begin.
    starts: Vec<(u32, u32)>,
    headings: Vec<Heading>,
    outcomes: Vec<Outcome>,
}

impl Default for Rows {
    fn default() -> Rows {
        Rows { starts: vec![(0, 0)], headings: Vec::new(), outcomes: Vec::new() }
    }
}

impl Rows {
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn get(&self, state: StateId) -> Row<'_> {
        let (start, end) = (self.starts[state.index()], self.starts[state.index() + 1]);
        Row {
            headings: &self.headings[start.0 as usize..end.0 as usize],
            outcomes: &self.outcomes[start.1 as usize..end.1 as usize],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (StateId, Row<'_>)> {
        (0..self.count()).map(id).map(|state| (state, self.get(state)))
    }

    /// The action of every move.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = ActionId> {
        self.headings.iter().map(|heading| heading.0)
    }

    /// The outcomes of every move.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The system that the rows come from has at least as many entries, so these fit their ids.
    #[inline(always)]
    pub fn push(&mut self, row: Row) {
        row.headings.iter().for_each(|&heading| self.headings.push(heading));
        row.outcomes.iter().for_each(|&outcome| self.outcomes.push(outcome));
        self.starts.push((self.headings.len() as u32, self.outcomes.len() as u32));
    }

    /// Replaces each target, given the state that has it.
    pub fn retarget(&mut self, replace: impl Fn(StateId, StateId) -> StateId) {
        for (state, span) in (0..).map(StateId).zip(self.starts.windows(2)) {
            for (next, _) in &mut self.outcomes[span[0].1 as usize..span[1].1 as usize] {
                *next = replace(state, *next);
            }
        }
    }
}

/// Makes canonical rows, in buffers that it reuses.
#[derive(Default)]
pub struct Canonical {
    headings: Vec<Heading>,
    outcomes: Vec<Outcome>,
    spans: Vec<(ActionId, Range<usize>)>,
    unsorted: Vec<Outcome>,
}

impl Canonical {
    /// The distinct distributions over classes that some moves offer, in order.
    #[inline(always)]
    pub fn row(
        &mut self,
        moves: impl Iterator<Item = (ActionId, impl Iterator<Item = Outcome>)>,
        mut class: impl FnMut(StateId) -> StateId,
        table: &mut Probabilities,
    ) -> Run<Row<'_>> {
        self.headings.clear();
        self.outcomes.clear();
        for (action, outcomes) in moves {
            let start = self.outcomes.len();
            for (next, weight) in outcomes {
                self.outcomes.push((class(next), weight));
            }
            if !self.outcomes[start..].is_sorted_by(|a, b| a.0 < b.0) {
                self.merge_from(start, table)?;
            }
            self.headings.push((action, (self.outcomes.len() - start) as u32));
        }
        if !self.headings.is_sorted_by(|a, b| a.0 < b.0) {
            self.sort_moves();
        }
        Ok(Row { headings: &self.headings, outcomes: &self.outcomes })
    }

    fn merge_from(&mut self, start: usize, table: &mut Probabilities) -> Run<()> {
        let outcomes = &mut self.outcomes[start..];
        outcomes.sort_unstable();
        let mut last = 0;
        for position in 1..outcomes.len() {
            if outcomes[last].0 == outcomes[position].0 {
                outcomes[last].1 = table.add(outcomes[last].1, outcomes[position].1)?;
            } else {
                last += 1;
                outcomes[last] = outcomes[position];
            }
        }
        self.outcomes.truncate(start + last + 1);
        Ok(())
    }

    fn sort_moves(&mut self) {
        std::mem::swap(&mut self.outcomes, &mut self.unsorted);
        self.outcomes.clear();
        let mut end = 0;
        for (action, count) in self.headings.drain(..) {
            self.spans.push((action, end..end + count as usize));
            end += count as usize;
        }
        let key =
            |(action, span): &(ActionId, Range<usize>)| (*action, &self.unsorted[span.clone()]);
        self.spans.sort_unstable_by_key(key);
        self.spans.dedup_by(|a, b| key(a) == key(b));
        for (action, span) in self.spans.drain(..) {
            self.headings.push((action, span.len() as u32));
            self.outcomes.extend_from_slice(&self.unsorted[span]);
        }
    }
}
