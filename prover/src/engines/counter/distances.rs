//! The distance to INC: measured on the low counters, continued by a guess, and then verified.

use super::automaton::{Automaton, CounterConfig, ModeId};
use super::inc::Inc;
use super::tools::{Count, affine, common_period, nested_components, reserve};
use crate::run::Run;
use crate::run::tuning::counter::FIRST_SAMPLE;
use crate::support::{Map, Set, id};
use std::collections::VecDeque;
use twinstack_certs::Id;
use twinstack_certs::evidence::{ModeDistances, Natural};

const NEVER: u64 = u64::MAX;

/// The distances on one residue class of a mode: `base + step * k`.
#[derive(Clone, Copy)]
struct Slope {
    base: u64,
    step: u64,
}

/// The distances of a mode. It is empty if the mode is not charted.
#[derive(Clone, Default)]
pub struct Row {
    prefix: Vec<u64>,
    cycle: Vec<Option<Slope>>,
}

impl Row {
    /// The counter from which the row is periodic. It is no less than that of any next mode.
    pub fn threshold(&self) -> u64 {
        self.prefix.len() as u64
    }

    /// A multiple of the period of every mode that follows above the floor.
    pub fn period(&self) -> u64 {
        self.cycle.len() as u64
    }

    pub fn distance<N: Count>(&self, count: &N) -> Option<N> {
        let Some((cycles, residue)) = count.cycles_from(self.threshold(), self.period()) else {
            return finite(self.prefix[count.capped() as usize]).map(N::from);
        };
        self.cycle[residue as usize].map(|slope| cycles * slope.step.into() + slope.base.into())
    }

    /// By how much one period more adds to a finite distance above the threshold.
    pub fn growth<N: Count>(&self, count: &N) -> Option<u64> {
        let (_, residue) = count.cycles_from(self.threshold(), self.period())?;
        self.cycle[residue as usize].map(|slope| slope.step)
    }
}

fn finite(distance: u64) -> Option<u64> {
    (distance != NEVER).then_some(distance)
}

/// The distances of some modes along the paths that stay below a height.
struct Sample {
    height: u64,
    columns: Map<ModeId, Vec<u64>>,
}

pub struct IncDistances<'a> {
    automaton: &'a Automaton<'a>,
    pub inc: Inc<'a>,
    rows: Vec<Row>,
    least_threshold: u64,
}

impl<'a> IncDistances<'a> {
    pub fn new(
        automaton: &'a Automaton,
        inc: Inc<'a>,
        charted: &[ModeId],
        least_threshold: u64,
    ) -> Run<IncDistances<'a>> {
        let rows = vec![Row::default(); automaton.mode_count()];
        let mut distances = IncDistances { automaton, inc, rows, least_threshold };
        let charted: Set<usize> = charted.iter().map(|mode| mode.index()).collect();
        let edges: Vec<_> = automaton.dependencies().collect();
        for group in nested_components(automaton.mode_count(), &edges) {
            if charted.contains(&group[0][0]) {
                let modes = |members: Vec<usize>| members.into_iter().map(id).collect();
                distances.chart(&group.into_iter().map(modes).collect::<Vec<_>>())?;
            }
        }
        Ok(distances)
    }

    pub fn row(&self, mode: ModeId) -> &Row {
        &self.rows[mode.index()]
    }

    pub fn is_charted(&self, mode: ModeId) -> bool {
        self.row(mode).period() > 0
    }

    /// The distance to INC, unless INC is out of reach.
    pub fn of<N: Count>(&self, config: &CounterConfig<N>) -> Option<N> {
        self.row(config.mode).distance(&config.count)
    }

    /// The part of the table from which the checker can confirm the rows of the `used` modes:
    /// with the modes that follow, and those whose limits keep a configuration out of INC.
    pub fn export(&self, mut used: Vec<ModeId>) -> Run<Vec<ModeDistances>> {
        let (mut listed, mut table) = (Set::default(), Vec::new());
        while let Some(mode) = used.pop() {
            if !listed.insert(mode) {
                continue;
            }
            used.extend(self.automaton.all_steps(mode).map(|(step, _)| step.mode));
            let low = (0..self.inc.depth).map(|count| CounterConfig { mode, count });
            used.extend(low.filter_map(|config| self.inc.limit_like(&config)));
            let Row { prefix, cycle } = self.row(mode);
            self.automaton.budget.tick(prefix.len() + cycle.len())?;
            table.push(ModeDistances {
                mode: self.automaton.mode(mode),
                prefix: prefix.iter().map(|&low| finite(low).map(|n| Natural(n.into()))).collect(),
                cycle: cycle.iter().map(|slope| slope.map(|s| affine(s.base, s.step))).collect(),
            });
        }
        Ok(table)
    }

    /// Fills the rows of modes that reach one another. Those of one family share a period.
    fn chart(&mut self, families: &[Vec<ModeId>]) -> Run<()> {
        let modes = families.concat();
        let inherited = families.iter().map(|family| self.inherited(family));
        let needed =
            inherited.map(|(start, unit)| unit.saturating_mul(3).saturating_add(2 * start));
        let mut height = needed.fold(FIRST_SAMPLE, u64::max);
        loop {
            let sample = self.measure(&modes, height)?;
            if self.guess_all(families, &sample)? && self.satisfy_equations(&modes)? {
                return Ok(());
            }
            modes.iter().for_each(|mode| self.rows[mode.index()] = Row::default());
            height *= 2;
        }
    }

    /// The least threshold and period that the charted modes after a family leave to it.
    fn inherited(&self, family: &[ModeId]) -> (u64, u64) {
        let steps = family.iter().flat_map(|&mode| self.automaton.steps(mode, false));
        let rows = steps.filter(|step| self.is_charted(step.mode)).map(|step| self.row(step.mode));
        rows.fold((self.least_threshold, 1), |(threshold, period), row| {
            (threshold.max(row.threshold()), common_period(period, row.period()))
        })
    }

    /// A breadth-first search backwards, from INC and from the modes that are already charted.
    fn measure(&self, modes: &[ModeId], height: u64) -> Run<Sample> {
        let automaton = self.automaton;
        reserve(automaton.budget, height.saturating_mul(modes.len() as u64))?;
        let positions: Map<ModeId, usize> = modes.iter().copied().zip(0..).collect();
        let mut entries: Vec<Vec<(usize, u64, bool)>> = vec![Vec::new(); modes.len()];
        for (position, &mode) in modes.iter().enumerate() {
            for (step, at_floor) in automaton.all_steps(mode) {
                if let Some(&next) = positions.get(&step.mode) {
                    entries[next].push((position, step.pushed, at_floor));
                }
            }
        }
        let (mut columns, mut sources) = (Vec::new(), Vec::new());
        for (position, &mode) in modes.iter().enumerate() {
            automaton.budget.tick(height as usize * automaton.steps(mode, false).len() / 8)?;
            let known =
                (0..height).map(|count| self.by_charted_modes(CounterConfig { mode, count }));
            let column: Vec<u64> = known.map(|distance| distance.unwrap_or(NEVER)).collect();
            if !entries[position].is_empty() {
                let known = column.iter().zip(0..).filter(|(distance, _)| **distance != NEVER);
                sources.extend(known.map(|(&distance, count)| (distance, position, count)));
            }
            columns.push(column);
        }
        sources.sort_unstable();
        let (mut sources, mut found) = (VecDeque::from(sources), VecDeque::new());
        while let Some((distance, position, count)) = pop_least(&mut sources, &mut found) {
            automaton.budget.tick(entries[position].len() / 8)?;
            for &(before, pushed, at_floor) in &entries[position] {
                let from: Option<u64> = match at_floor {
                    true => (count == pushed).then_some(0),
                    false => (count >= pushed).then(|| count - pushed + 1),
                };
                if let Some(from) = from.filter(|&from| from < height)
                    && distance + 1 < columns[before][from as usize]
                {
                    columns[before][from as usize] = distance + 1;
                    found.push_back((distance + 1, before, from));
                }
            }
        }
        Ok(Sample { height, columns: modes.iter().copied().zip(columns).collect() })
    }

    /// The right-hand side of the shortest-path equation, over the rows that are there.
    fn by_charted_modes(&self, config: CounterConfig) -> Option<u64> {
        if self.inc.contains(&config) {
            return Some(0);
        }
        let charted = self.automaton.successors(&config).filter(|next| self.is_charted(next.mode));
        charted.filter_map(|next| self.of(&next)).min().map(|distance| distance + 1)
    }

    fn guess_all(&mut self, families: &[Vec<ModeId>], sample: &Sample) -> Run<bool> {
        for family in families {
            let Some((threshold, period)) = self.guess(family, sample)? else {
                return Ok(false);
            };
            for mode in family {
                let (prefix, rest) = sample.columns[mode].split_at(threshold);
                let cycle = rest[..period].iter().zip(&rest[period..]).map(|(&base, &next)| {
                    finite(base).map(|base| Slope { base, step: next.saturating_sub(base) })
                });
                self.rows[mode.index()] = Row { prefix: prefix.to_vec(), cycle: cycle.collect() };
            }
        }
        Ok(true)
    }

    /// The least period that fits the middle of the sample, and the least threshold for it. The
    /// top of the sample is left out, since its shortest paths may pass above it.
    fn guess(&self, family: &[ModeId], sample: &Sample) -> Run<Option<(usize, usize)>> {
        let (least, unit) = self.inherited(family);
        let (least, unit, height) = (least as usize, unit as usize, sample.height as usize);
        let (low, high) = (least.max(height / 8), height - height / 8);
        let columns: Vec<&[u64]> = family.iter().map(|mode| &sample.columns[mode][..]).collect();
        for period in (unit..=high.saturating_sub(low + 1) / 2).step_by(unit) {
            let fits = |count: &usize| {
                columns.iter().all(|column| match [0, 1, 2].map(|k| column[count + k * period]) {
                    [NEVER, NEVER, NEVER] => true,
                    [a, b, c] => a < b && b < c && c != NEVER && b - a == c - b,
                })
            };
            let counts = low..high - 2 * period;
            let fitting = counts.clone().take_while(fits).count();
            self.automaton.budget.tick(1 + fitting * columns.len() / 16)?;
            if fitting == counts.len() {
                return Ok(Some((low - (least..low).rev().take_while(fits).count(), period)));
            }
        }
        Ok(None)
    }

    /// The equations have one solution. They hold for all counters if they hold through two
    /// periods, and in the second no successor's distance grows more slowly than that claimed,
    /// and one that attains it grows as fast.
    fn satisfy_equations(&self, modes: &[ModeId]) -> Run<bool> {
        for &mode in modes {
            let (threshold, period) = (self.row(mode).threshold(), self.row(mode).period());
            let cost = 1 + self.automaton.steps(mode, false).len() / 4;
            let course = |config: &CounterConfig| {
                let row = self.row(config.mode);
                Some((self.of(config)?, row.growth(&config.count)? * (period / row.period())))
            };
            for count in 0..threshold + period {
                self.automaton.budget.tick(cost)?;
                let config = CounterConfig { mode, count };
                if self.of(&config) != self.by_charted_modes(config) {
                    return Ok(false);
                }
                if count >= threshold {
                    let config = CounterConfig { mode, count: count + period };
                    let next =
                        || self.automaton.successors(&config).filter_map(|next| course(&next));
                    let best = next().min().map(|(distance, growth)| (distance + 1, growth));
                    let slowest = next().map(|(_, growth)| growth).min();
                    if course(&config) != best || slowest != best.map(|(_, growth)| growth) {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }
}

/// Merges two queues whose distances never fall.
fn pop_least<T: Ord>(a: &mut VecDeque<T>, b: &mut VecDeque<T>) -> Option<T> {
    match (a.front(), b.front()) {
        (Some(first), Some(second)) if second < first => b.pop_front(),
        (None, _) => b.pop_front(),
        _ => a.pop_front(),
    }
}
