//! Skips along Attacker's shortest path, one popped symbol at a time.
//!
//! Until one of two top symbols is popped, the play does not depend on what lies below them. So
//! each pair of tops is played once, however often an exponentially long path meets it.

use super::listed::ListedTerms;
use crate::support::{Map, deep};
use num_bigint::BigUint;
use twinstack_certs::evidence::{Pair, TableId};

/// Defender's stack may grow exponentially on the way, so the work is bounded.
const MOST_SKIPS: usize = 200_000;
const TALLEST_TERM: u32 = 1 << 12;

/// Where some rounds lead. Attacker's side, the nearer one, is the first of each pair.
#[derive(Clone)]
pub struct Skip {
    pub to: Pair,
    pub rounds: BigUint,
}

#[derive(Default)]
pub struct Skips {
    known: Map<(TableId, Pair), Skip>,
    taken: usize,
}

impl Skips {
    /// Plays until a top is popped, or until the round that decides. Gives up if that is too costly.
    pub fn take(&mut self, listed: &mut ListedTerms, table: TableId, from: Pair) -> Option<Skip> {
        self.taken += 1;
        if self.taken > MOST_SKIPS
            || listed.terms.pair_height(from) > TALLEST_TERM + listed.question_height()
        {
            return None;
        }
        let (Some((his, below_his)), Some((hers, below_hers))) =
            (listed.top(table, from.0), listed.top(table, from.1))
        else {
            return Some(Skip { to: from, rounds: BigUint::ZERO });
        };
        let key = (table, (his, hers));
        if !self.known.contains_key(&key) {
            let skip = deep(|| self.play_out(listed, table, (his, hers)))?;
            self.known.insert(key, skip);
        }
        let Skip { to, rounds } = self.known[&key].clone();
        let to =
            (listed.terms.substitute(to.0, &below_his), listed.terms.substitute(to.1, &below_hers));
        Some(Skip { to, rounds })
    }

    fn play_out(&mut self, listed: &mut ListedTerms, table: TableId, tops: Pair) -> Option<Skip> {
        let Some(to) = one_round(listed, table, tops) else {
            return Some(Skip { to: tops, rounds: BigUint::ZERO });
        };
        let mut whole = Skip { to, rounds: 1u8.into() };
        loop {
            let Skip { to, rounds } = self.take(listed, table, whole.to)?;
            if rounds == BigUint::ZERO {
                return Some(whole);
            }
            whole = Skip { to, rounds: whole.rounds + rounds };
        }
    }
}

/// Defender keeps as near to the goal as she can. No round is left if Attacker is there.
fn one_round(listed: &mut ListedTerms, table: TableId, (his, hers): Pair) -> Option<Pair> {
    let nearer = Some(listed.distance(table, his).filter(|moves| *moves > BigUint::ZERO)? - 1u8);
    let (action, his) = listed.moves(his).into_iter().find_map(|(rule, terms)| {
        Some((rule.action, terms.into_iter().find(|&to| listed.distance(table, to) == nearer)?))
    })?;
    let answers = listed.moves(hers).into_iter().filter(|(rule, _)| rule.action == action);
    let hers = answers.flat_map(|(_, terms)| terms).min_by_key(|&to| {
        let distance = listed.distance(table, to);
        (distance.is_none(), distance)
    })?;
    Some((his, hers))
}
