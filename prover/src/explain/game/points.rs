//! The configurations of a one-counter automaton: their moves, distances and classes.

use super::AppliedRule;
use crate::game::round::{Move, Weights};
use crate::support::{Map, deep};
use num_bigint::BigUint;
use num_integer::Integer;
use twinstack_certs::Model;
use twinstack_certs::evidence::{Affine, Attack, Line, Mode, ModeDistances};

const WITHIN_LIMITS: &str = "the checker has done these sums";

#[derive(Clone, PartialEq, Eq)]
pub struct Point {
    pub mode: Mode,
    pub count: BigUint,
}

impl Point {
    /// A line of limit configurations has no point; no play reaches one.
    pub fn on(line: &Line, index: &BigUint) -> Option<Point> {
        Some(Point { mode: line.mode, count: value(line.counter.as_ref()?, index) })
    }
}

pub fn value(values: &Affine, index: &BigUint) -> BigUint {
    &values.base.0 + &values.step.0 * index
}

/// A class of `~n`, for the `n` at hand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ApproximantClass(usize);

pub struct Points<'a> {
    model: &'a Model,
    table: Map<Mode, &'a ModeDistances>,
    weights: Weights,
    classes: Map<(Mode, u32, u32), ApproximantClass>,
    numbers: Map<Vec<Move<ApproximantClass>>, ApproximantClass>,
}

impl<'a> Points<'a> {
    pub fn new(model: &'a Model, table: &'a [ModeDistances]) -> Self {
        let table = table.iter().map(|row| (row.mode, row)).collect();
        let (classes, numbers) = Default::default();
        Points { model, table, weights: Weights::new(model), classes, numbers }
    }

    pub fn moves(&self, Point { mode, count }: &Point) -> Vec<AppliedRule<'a, Point>> {
        let (model, at_floor) = (self.model, *count == BigUint::ZERO);
        let top = if at_floor { mode.floor } else { Some(mode.unit) };
        let rules = top.map_or(&[][..], |top| model.rules_of(mode.state, top));
        let moves = rules.iter().map(|rule| {
            let points = model.targets(rule).iter().map(|target| {
                let word = model.word(target.word);
                let units = word.iter().take_while(|&&symbol| symbol == mode.unit).count();
                let floor = if at_floor { word.get(units).copied() } else { mode.floor };
                let mode = Mode { state: target.state, unit: mode.unit, floor };
                Point { mode, count: count + units - u8::from(!at_floor) }
            });
            (rule, points.collect())
        });
        moves.collect()
    }

    pub fn covers(&self, point: &Point) -> bool {
        self.table.contains_key(&point.mode)
    }

    /// The distance to INC, for a point that the table covers.
    pub fn distance(&self, point: &Point) -> Option<BigUint> {
        let row = self.table[&point.mode];
        if let Some(low) = usize::try_from(&point.count).ok().and_then(|n| row.prefix.get(n)) {
            return low.clone().map(|distance| distance.0);
        }
        let (index, residue) = (&point.count - row.prefix.len()).div_rem(&row.cycle.len().into());
        Some(value(row.cycle[usize::try_from(residue).ok()?].as_ref()?, &index))
    }

    /// Above this counter value, every distance is affine.
    pub fn longest_prefix(&self) -> usize {
        self.table.values().map(|row| row.prefix.len()).max().unwrap_or(0)
    }

    pub fn differ_within(&mut self, [left, right]: &[Point; 2], rounds: u32) -> bool {
        self.class(left, rounds) != self.class(right, rounds)
    }

    /// A round after which the two points differ within one round less.
    pub fn attack(&mut self, sides: &[Point; 2], rounds: u32) -> Attack {
        let [left, right] = sides.each_ref().map(|point| self.moves_to_classes(point, rounds - 1));
        let plan = self.weights.find_attack(&left, &right, |&class| Ok(class));
        plan.expect(WITHIN_LIMITS).expect("the points differ").attack
    }

    fn class(&mut self, point: &Point, rounds: u32) -> ApproximantClass {
        // No play of this length sees a higher counter run out.
        let count = u32::try_from(&point.count).map_or(rounds, |count| count.min(rounds));
        let key = (point.mode, count, rounds);
        if let Some(&class) =
            self.classes.get(&key).or((rounds == 0).then_some(&ApproximantClass(0)))
        {
            return class;
        }
        let moves = deep(|| self.moves_to_classes(point, rounds - 1));
        let (offers, fresh) = (self.weights.offers(moves), ApproximantClass(self.numbers.len()));
        let class = *self.numbers.entry(offers.expect(WITHIN_LIMITS)).or_insert(fresh);
        self.classes.insert(key, class);
        class
    }

    fn moves_to_classes(&mut self, point: &Point, rounds: u32) -> Vec<Move<ApproximantClass>> {
        let moves = self.moves(point).into_iter().map(|(rule, points)| {
            let outcomes = points.iter().zip(self.model.targets(rule));
            let outcomes = outcomes.map(|(next, to)| (self.class(next, rounds), to.probability));
            Move { action: rule.action, outcomes: outcomes.collect() }
        });
        moves.collect()
    }
}
