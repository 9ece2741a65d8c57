//! Quick reasons for a pair to be apart. They spare the search wrong guesses; it needs none.

use super::goals::Objection;
use super::words::{WordCut, Words};
use crate::run::Run;
use crate::run::tuning::grammar::{FUEL_PER_PAIR, ROUNDS_TO_LOOK_ALIKE};
use crate::support::{Map, id};
use crate::terms::distance::Distances;
use crate::terms::{Approximants, ClassId, Terms};
use std::collections::BTreeSet;
use twinstack_certs::evidence::{Pair, TableId, TermId};
use twinstack_certs::{ActionId, Id};

/// The table of distances to the dead terms.
pub const TO_DEAD: TableId = TableId(0);

pub struct Sieve {
    pub approximants: Approximants,
    pub tables: Vec<Distances>,
    /// How far it looks ahead; at least 1.
    pub rounds: u32,
    /// The smallest closed word seen in each class.
    smallest: Map<(u32, ClassId), TermId>,
}

impl Sieve {
    pub fn new(terms: &Terms, to_dead: Distances) -> Sieve {
        Sieve {
            approximants: Approximants::new(terms),
            tables: vec![to_dead],
            rounds: 1,
            smallest: Map::default(),
        }
    }

    /// Adds the distances to each action, unless it has them.
    pub fn measure_actions(&mut self, terms: &mut Terms) -> Run<()> {
        let mut actions: BTreeSet<ActionId> = BTreeSet::new();
        for head in terms.heads.ids() {
            actions.extend(terms.rules(head).iter().map(|rule| rule.action));
        }
        for action in actions.into_iter().skip(self.tables.len() - 1) {
            self.tables.push(Distances::new(terms, Some(action))?);
        }
        Ok(())
    }

    pub fn objection(&mut self, words: &mut Words, pair: Pair) -> Run<Option<Objection>> {
        if let Some(table) = self.table_that_differs(words, pair) {
            return Ok(Some(Objection::Distance(table)));
        }
        let budget = words.terms.budget;
        loop {
            let fuel = if self.rounds == 1 { u64::MAX } else { FUEL_PER_PAIR };
            let agree = || self.approximants.agree(&mut words.terms, pair, self.rounds);
            match budget.within(fuel, agree)? {
                Some(agrees) => return Ok((!agrees).then_some(Objection::Shallow(self.rounds))),
                None => self.rounds -= 1,
            }
        }
    }

    pub fn table_that_differs(
        &mut self,
        words: &mut Words,
        (left, right): Pair,
    ) -> Option<TableId> {
        match (words.is_open(left), words.is_open(right)) {
            (true, true) => (words.size(left).clone() != *words.size(right)).then_some(TO_DEAD),
            (true, false) | (false, true) => Some(TO_DEAD),
            (false, false) if words.is_periodic(left) || words.is_periodic(right) => None,
            (false, false) => {
                let terms = &words.terms;
                terms.budget.charge(self.tables.len());
                let mut tables = self.tables.iter_mut();
                tables.position(|table| table.of(terms, left) != table.of(terms, right)).map(id)
            }
        }
    }

    /// A number that is the same for two closed pairs if the tails below their first symbols are
    /// bisimilar. The distances of a periodic word are not known.
    pub fn distances_below(&mut self, words: &mut Words, (left, right): Pair) -> Option<u64> {
        if words.is_periodic(left) || words.is_periodic(right) {
            return None;
        }
        let mut digest: u64 = 0;
        for (_, tail) in [left, right].into_iter().filter_map(|word| words.pop(word)) {
            for table in &mut self.tables {
                let distance = table.of(&words.terms, tail).map_or(0, |d| d.at_most(u32::MAX));
                digest = digest.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(distance.into());
            }
        }
        Some(digest)
    }

    /// A closed word that is smaller than both sides of a closed pair, and passes for either.
    pub fn smaller_look_alike(&mut self, words: &mut Words, pair: Pair) -> Run<Option<TermId>> {
        if self.rounds < ROUNDS_TO_LOOK_ALIKE {
            return Ok(None);
        }
        let class = self.approximants.class(&mut words.terms, pair.0, self.rounds)?;
        let smallest = self.smallest.entry((self.rounds, class)).or_insert(pair.0);
        let order = |word| (words.size(word).clone(), word);
        *smallest =
            [*smallest, pair.0, pair.1].map(order).into_iter().min().map_or(pair.0, |o| o.1);
        Ok(Some(*smallest).filter(|word| ![pair.0, pair.1].contains(word)))
    }

    /// A table whose goal lies below the cut and nowhere above, so that the tails cancel.
    pub fn table_that_cancels(&mut self, words: &Words, cut: &WordCut) -> Option<TableId> {
        (0..self.tables.len()).map(id).find(|&table: &TableId| {
            let mut reaches = |tail| self.tables[table.index()].of(&words.terms, tail).is_some();
            reaches(cut.short_tail) && reaches(cut.long_tail) && self.avoids(words, cut, table)
        })
    }

    /// Whether the goal of a table is out of reach above a cut.
    pub fn avoids(&mut self, words: &Words, cut: &WordCut, table: TableId) -> bool {
        let mut avoids = |word: TermId| self.tables[table.index()].of(&words.terms, word).is_none();
        avoids(cut.short) && avoids(cut.long)
    }
}
