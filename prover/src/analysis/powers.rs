//! Spells a question's huge powers with symbols that double, so that the engines see towers.
//!
//! The two stacks are laid side by side, each symbol as long as the fewest moves that pop it. Where
//! two powers lie opposite, both are cut into the same number of equally long blocks, and that
//! number is written in binary. A proof for one pair of blocks then serves at every doubling.

use super::heads::Heads;
use crate::run::tuning::schedule::{LONGEST_WRITTEN, MOST_TO_ALIGN};
use crate::support::{Map, id};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use std::collections::VecDeque;
use twinstack_certs::limits::{FREE_WORK, Limit};
use twinstack_certs::{Abbreviations, Configuration, Problem, Side, SymbolId};

pub struct Abbreviated {
    pub abbreviations: Abbreviations,
    pub problem: Problem,
}

/// One side of the question, as far as it has been spelt.
struct Respelling {
    rest: VecDeque<(SymbolId, BigUint)>,
    spelt: Vec<SymbolId>,
    /// The length of what is spelt.
    depth: BigUint,
}

struct Speller {
    first_new: usize,
    symbols: Vec<(SymbolId, SymbolId)>,
    names: Map<(SymbolId, SymbolId), SymbolId>,
    lengths: Map<SymbolId, u64>,
}

impl Abbreviated {
    /// The shorter problem, if the question is too long to write out and its model not too large.
    pub fn of(problem: &Problem, heads: &Heads) -> Option<Abbreviated> {
        let sides = [problem.side(Side::Left), problem.side(Side::Right)];
        if !sides.iter().any(|side| is_long(side, heads)) {
            return None;
        }
        let abbreviations = Speller::new(problem, heads).spell(sides);
        // The checker allows twice this, whatever the certificate.
        let mut allowance = FREE_WORK as usize / 2;
        let mut pay =
            |units| allowance.checked_sub(units).map(|left| allowance = left).ok_or(Limit::Work);
        let problem = abbreviations.apply(problem.clone(), &mut pay).ok()?;
        Some(Abbreviated { abbreviations, problem: problem.expect("the stacks mean the sides") })
    }
}

/// Whether many symbols of a side can come to the top, and most of them stand in powers.
fn is_long(side: &Configuration, heads: &Heads) -> bool {
    let mut states = vec![side.state];
    side.symbols().nth(LONGEST_WRITTEN.max(MOST_TO_ALIGN as usize * side.stack.len())).is_some()
        && side.symbols().take(LONGEST_WRITTEN).all(|symbol| {
            states = heads.exits_from(&states, symbol);
            !states.is_empty()
        })
}

impl Speller {
    fn new(problem: &Problem, heads: &Heads) -> Speller {
        let mut lengths: Map<SymbolId, u64> = Map::default();
        for (head, distances) in heads.list.iter().zip(&heads.exit_distances) {
            for &distance in distances {
                let least = lengths.entry(head.symbol).or_insert(distance);
                *least = distance.min(*least);
            }
        }
        let first_new = problem.model().symbols().count();
        Speller { first_new, symbols: Vec::new(), names: Map::default(), lengths }
    }

    fn length(&self, symbol: SymbolId) -> u64 {
        self.lengths.get(&symbol).copied().unwrap_or(1)
    }

    fn spell(mut self, sides: [&Configuration; 2]) -> Abbreviations {
        let [mut left, mut right] = sides.map(|side| Respelling {
            rest: side.stack.iter().cloned().collect(),
            spelt: Vec::new(),
            depth: BigUint::ZERO,
        });
        let mut tries = 0;
        while let (Some((x, m)), Some((y, n))) =
            (left.rest.front().cloned(), right.rest.front().cloned())
        {
            if left.depth != right.depth && tries < MOST_TO_ALIGN {
                let (behind, ahead) = if left.depth < right.depth {
                    (&mut left, &right)
                } else {
                    (&mut right, &left)
                };
                let (symbol, count) = behind.rest[0].clone();
                let wanted = (&ahead.depth - &behind.depth).div_ceil(&self.length(symbol).into());
                self.take(behind, 1, &wanted.min(count));
                tries += 1;
                continue;
            }
            let common = self.length(x).gcd(&self.length(y));
            let blocks = (self.length(y) / common, self.length(x) / common);
            let times = (&m / blocks.0).min(&n / blocks.1);
            if !times.is_zero() && blocks.0.max(blocks.1) <= MOST_TO_ALIGN {
                self.take(&mut left, blocks.0, &times);
                self.take(&mut right, blocks.1, &times);
            } else if &m * self.length(x) <= &n * self.length(y) {
                self.take(&mut left, 1, &m);
            } else {
                self.take(&mut right, 1, &n);
            }
            tries = 0;
        }
        for side in [&mut left, &mut right] {
            while let Some((_, count)) = side.rest.front().cloned() {
                self.take(side, 1, &count);
            }
        }
        Abbreviations { symbols: self.symbols, stacks: (left.spelt, right.spelt) }
    }

    /// Spells the next `block * times` symbols of a side, which belong to one power.
    fn take(&mut self, side: &mut Respelling, block: u64, times: &BigUint) {
        let symbol = side.rest[0].0;
        side.depth += times * block * self.length(symbol);
        side.rest[0].1 -= times * block;
        if side.rest[0].1.is_zero() {
            side.rest.pop_front();
        }
        let mut power = self.block(symbol, block);
        for bit in 0..times.bits() {
            if bit > 0 {
                power = self.join(power, power);
            }
            side.spelt.extend(times.bit(bit).then_some(power));
        }
    }

    fn block(&mut self, symbol: SymbolId, count: u64) -> SymbolId {
        if count == 1 {
            return symbol;
        }
        let halves = (self.block(symbol, count / 2), self.block(symbol, count - count / 2));
        self.join(halves.0, halves.1)
    }

    fn join(&mut self, first: SymbolId, second: SymbolId) -> SymbolId {
        *self.names.entry((first, second)).or_insert_with(|| {
            self.symbols.push((first, second));
            id(self.first_new + self.symbols.len() - 1)
        })
    }
}
