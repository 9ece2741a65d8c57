//! Representatives of the classes that seem to behave like states of a finite system.
//!
//! Many terms can have one such behaviour, with no short equation between any two of them. Each
//! has a short equation with the representative, since that stays the same closed term.

use crate::game::round::Move;
use crate::run::Run;
use crate::support::{Map, OrderedMap, Set};
use crate::terms::{Approximants, ClassId, Terms};
use twinstack_certs::evidence::TermId;

pub struct Representatives {
    rounds: u32,
    most_classes: usize,
    known: Map<ClassId, TermId>,
    /// The classes that reach too many others.
    infinite: Set<ClassId>,
}

impl Representatives {
    pub fn new(rounds: u32, most_classes: usize) -> Self {
        Representatives { rounds, most_classes, known: Map::default(), infinite: Set::default() }
    }

    /// The representative of a closed term's class, if it has one.
    pub fn of(
        &mut self,
        terms: &mut Terms,
        oracle: &mut Approximants,
        term: TermId,
    ) -> Run<Option<TermId>> {
        if self.most_classes == 0 {
            return Ok(None);
        }
        let class = oracle.class(terms, term, self.rounds)?;
        if self.known.contains_key(&class) || self.infinite.contains(&class) {
            return Ok(self.known.get(&class).copied());
        }
        let mut reached: OrderedMap<ClassId, TermId> = OrderedMap::from_iter([(class, term)]);
        let mut position = 0;
        while let Some((_, &member)) = reached.get_index(position) {
            for &next in terms.moves(member).iter().flat_map(Move::states) {
                let next_class = oracle.class(terms, next, self.rounds)?;
                let known = self.known.get(&next_class).copied();
                reached.entry(next_class).or_insert(known.unwrap_or(next));
                if self.infinite.contains(&next_class) || reached.len() > self.most_classes {
                    self.infinite.insert(class);
                    return Ok(None);
                }
            }
            position += 1;
        }
        self.known.extend(reached);
        Ok(Some(term))
    }
}
