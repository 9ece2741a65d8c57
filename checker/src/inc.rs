//! Rule *Counter distances*: the set INC, and the distance to it (`spec/counters.md`).

use crate::Fault;
use crate::lines::{Counters, FIRST, affine, always_below, is_constant, later};
use crate::rejection::require;
use crate::round::{Move, Referee};
use foldhash::{HashMap, HashSet};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use twinstack_certs::evidence::{Affine, Line, Mode, ModeDistances};

/// The distances along a line; `None` is "never".
type Distance = Option<Affine>;

/// A class of `~n`, for the `n` at hand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Class(usize);

/// The classes of one mode under `~n`. From `n` on, every counter is in the class of the limit.
struct ModeClasses {
    low: Vec<Class>,
    limit: Class,
}

/// A table that satisfies its equations.
pub(crate) struct IncDistances<'a> {
    counters: Counters<'a>,
    modes: BTreeMap<Mode, &'a ModeDistances>,
}

impl<'a> IncDistances<'a> {
    pub(crate) fn new(
        counters: Counters<'a>,
        depth: usize,
        table: &'a [ModeDistances],
        referee: &mut Referee,
    ) -> Result<Self, Fault> {
        let mut modes = BTreeMap::new();
        for row in table {
            require(row.prefix.len() >= depth && !row.cycle.is_empty(), Fault::WrongLength)?;
            require(modes.insert(row.mode, row).is_none(), Fault::Duplicate)?;
        }
        let distances = IncDistances { counters, modes };
        let inc = distances.inc(depth, referee)?;
        for row in table {
            for count in 0..row.prefix.len() {
                distances.confirm(&point(row.mode, count), inc.contains(&(row.mode, count)))?;
            }
            for residue in 0..row.cycle.len() {
                let counts = affine(row.prefix.len() + residue, row.cycle.len());
                for index in [FIRST, later()] {
                    let counts = counters.values_at(&counts, &index)?;
                    distances.confirm(&Line { mode: row.mode, counter: Some(counts) }, false)?;
                }
            }
        }
        Ok(distances)
    }

    /// Whether the table shows different distances at every index.
    pub(crate) fn differ(&self, left: &Line, right: &Line) -> Result<bool, Fault> {
        Ok(match (self.along(left)?, self.along(right)?) {
            (Some(Some(a)), Some(Some(b))) => always_below(&a, &b) || always_below(&b, &a),
            (Some(a), Some(b)) => a.is_some() != b.is_some(),
            _ => false,
        })
    }

    /// The configurations whose class under `~depth` holds no limit configuration.
    fn inc(&self, depth: usize, referee: &mut Referee) -> Result<HashSet<(Mode, usize)>, Fault> {
        let coarsest = |&mode| (mode, ModeClasses { low: Vec::new(), limit: Class(0) });
        let mut classes: HashMap<Mode, ModeClasses> = self.modes.keys().map(coarsest).collect();
        // An empty table pays for no round, so its depth must cost nothing.
        let rounds = if self.modes.is_empty() { 0 } else { depth };
        self.counters
            .work
            .foresee((self.modes.len() as u64 * rounds as u64) * rounds as u64 / 2)?;
        for round in 1..=rounds {
            classes = self.refine(&classes, round, referee)?;
        }
        let limits: HashSet<Class> = classes.values().map(|mode| mode.limit).collect();
        let mut inc = HashSet::default();
        for (&mode, classes) in &classes {
            let low = classes.low.iter().enumerate();
            inc.extend(low.filter(|(_, class)| !limits.contains(class)).map(|(n, _)| (mode, n)));
        }
        Ok(inc)
    }

    /// The classes of `~round`, from those of the round before.
    fn refine(
        &self,
        before: &HashMap<Mode, ModeClasses>,
        round: usize,
        referee: &mut Referee,
    ) -> Result<HashMap<Mode, ModeClasses>, Fault> {
        let mut class_before = |line: &Line| {
            let classes = before.get(&line.mode).ok_or(Fault::UnlistedMode)?;
            let count = line.counter.as_ref().and_then(|n| usize::try_from(&n.base.0).ok());
            Ok(*count.and_then(|count| classes.low.get(count)).unwrap_or(&classes.limit))
        };
        let mut numbers: HashMap<Vec<Move<Class>>, Class> = HashMap::default();
        let mut class_now = |line: Line| -> Result<Class, Fault> {
            self.counters.work.spend(1)?;
            let offers = referee.offers(&self.counters.moves(&line)?, &mut class_before)?;
            let fresh = Class(numbers.len());
            Ok(*numbers.entry(offers).or_insert(fresh))
        };
        let mut classes = HashMap::default();
        for &mode in self.modes.keys() {
            let low = (0..round).map(|count| class_now(point(mode, count)));
            let low = low.collect::<Result<_, _>>()?;
            let limit = class_now(Line { mode, counter: None })?;
            classes.insert(mode, ModeClasses { low, limit });
        }
        Ok(classes)
    }

    /// The shortest-path equation, at every index of a line.
    fn confirm(&self, line: &Line, in_inc: bool) -> Result<(), Fault> {
        let claimed = self.along(line)?.ok_or(Fault::WrongDistance)?;
        if in_inc {
            return require(claimed == Some(affine(0u8, 0u8)), Fault::WrongDistance);
        }
        let mut attained = claimed.is_none();
        for (next, _) in self.counters.moves(line)?.iter().flat_map(|each| &each.outcomes) {
            require(self.modes.contains_key(&next.mode), Fault::UnlistedMode)?;
            if let Some(mut via_next) = self.along(next)?.ok_or(Fault::WrongDistance)? {
                via_next.base.0 += 1u8;
                let claimed = claimed.as_ref().ok_or(Fault::WrongDistance)?;
                let never_longer = claimed.base <= via_next.base && claimed.step <= via_next.step;
                require(never_longer, Fault::WrongDistance)?;
                attained |= *claimed == via_next;
            }
        }
        require(attained, Fault::WrongDistance)
    }

    /// What the table says of a line, if one entry covers the whole of it.
    fn along(&self, line: &Line) -> Result<Option<Distance>, Fault> {
        let Some(row) = self.modes.get(&line.mode) else {
            return Ok(None);
        };
        let Some(counter) = &line.counter else {
            return Ok(Some(None));
        };
        let entry = |position: &BigUint| usize::try_from(position).ok();
        if let Some(low) = entry(&counter.base.0).and_then(|count| row.prefix.get(count)) {
            low.iter().try_for_each(|distance| self.counters.work.spend_on(&distance.0))?;
            let distance = low.clone().map(|distance| affine(distance.0, 0u8));
            return Ok(is_constant(counter).then_some(distance));
        }
        let (above, period) = (&counter.base.0 - row.prefix.len(), row.cycle.len());
        self.counters.spend_on_line(line)?;
        let residue = entry(&(&above % period)).and_then(|residue| row.cycle.get(residue));
        let Some(distances) = residue.filter(|_| &counter.step.0 % period == BigUint::ZERO) else {
            return Ok(None);
        };
        let index = affine(above / period, &counter.step.0 / period);
        let distances = distances.as_ref().map(|values| self.counters.values_at(values, &index));
        Ok(Some(distances.transpose()?))
    }
}

fn point(mode: Mode, count: usize) -> Line {
    Line { mode, counter: Some(affine(count, 0u8)) }
}
