//! Skips along Attacker's shortest path, one popped symbol at a time.
//!
//! Until one of two top symbols is popped, the play does not depend on what lies below them. So
//! each pair of tops is played once, however often an exponentially long path meets it.

use super::arena::Arena;
use crate::support::{Map, deep};
use num_bigint::BigUint;
use twinstack_certs::evidence::{Pair, TableId};

/// Defender's stack may grow exponentially on the way, so the work is bounded.
const MOST_STRIDES: usize = 200_000;
const MOST_NEW_TERMS: usize = 200_000;

/// Where some rounds lead. Attacker's side, the nearer one, is the first of each pair.
#[derive(Clone)]
pub struct Stride {
    pub to: Pair,
    pub rounds: BigUint,
}

pub struct Strides {
    known: Map<(TableId, Pair), Stride>,
    taken: usize,
    most_terms: usize,
}

impl Strides {
    pub fn new(arena: &Arena) -> Strides {
        Strides { known: Map::default(), taken: 0, most_terms: arena.terms.len() + MOST_NEW_TERMS }
    }

    /// Plays until a top is popped, or until the round that decides. Nothing if that is too costly.
    pub fn take(&mut self, arena: &mut Arena, table: TableId, from: Pair) -> Option<Stride> {
        self.taken += 1;
        if self.taken > MOST_STRIDES || arena.terms.len() > self.most_terms {
            return None;
        }
        let (Some((his, below_his)), Some((hers, below_hers))) =
            (arena.top(table, from.0), arena.top(table, from.1))
        else {
            return Some(Stride { to: from, rounds: BigUint::ZERO });
        };
        let key = (table, (his, hers));
        if !self.known.contains_key(&key) {
            let stride = deep(|| self.play_out(arena, table, (his, hers)))?;
            self.known.insert(key, stride);
        }
        let Stride { to, rounds } = self.known[&key].clone();
        let to = (arena.substitute(to.0, &below_his), arena.substitute(to.1, &below_hers));
        Some(Stride { to, rounds })
    }

    fn play_out(&mut self, arena: &mut Arena, table: TableId, tops: Pair) -> Option<Stride> {
        let Some(to) = one_round(arena, table, tops) else {
            return Some(Stride { to: tops, rounds: BigUint::ZERO });
        };
        let mut whole = Stride { to, rounds: 1u8.into() };
        loop {
            let Stride { to, rounds } = self.take(arena, table, whole.to)?;
            if rounds == BigUint::ZERO {
                return Some(whole);
            }
            whole = Stride { to, rounds: whole.rounds + rounds };
        }
    }
}

/// Defender keeps as near to the goal as she can. Nothing if Attacker is there, or has won.
fn one_round(arena: &mut Arena, table: TableId, (his, hers): Pair) -> Option<Pair> {
    let nearer = Some(arena.distance(table, his).filter(|moves| *moves > BigUint::ZERO)? - 1u8);
    let (action, his) = arena.moves(his).into_iter().find_map(|(rule, terms)| {
        Some((rule.action, terms.into_iter().find(|&to| arena.distance(table, to) == nearer)?))
    })?;
    let answers = arena.moves(hers).into_iter().filter(|(rule, _)| rule.action == action);
    let hers = answers.flat_map(|(_, terms)| terms).min_by_key(|&to| {
        let distance = arena.distance(table, to);
        (distance.is_none(), distance)
    })?;
    Some((his, hers))
}
