//! The two sides of the question, read as one automaton with a counter.

use super::tools::{Count, Dependency, affine, local_id};
use crate::analysis::class::counter_mode;
use crate::engines::Task;
use crate::game::round::Move;
use crate::run::{Budget, Run};
use crate::support::{OrderedSet, components, id};
use num_bigint::BigUint;
use twinstack_certs::evidence::{Line, Mode, Ray};
use twinstack_certs::{Id, Model, Side};

local_id! {
    /// A control state together with its unit and floor symbols.
    ModeId
}

/// A configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CounterConfig<N = u64> {
    pub mode: ModeId,
    pub count: N,
}

/// A point of the plane: the left configuration and the right.
pub type Pair<N = u64> = [CounterConfig<N>; 2];

/// By how much the two counters grow from one point of a ray to the next.
pub type Stride = [u64; 2];
pub const STILL: Stride = [0, 0];

/// What decides the moves of a configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Top {
    pub mode: ModeId,
    pub at_floor: bool,
}

/// A way to go on: the next mode, and the units that take the place of the top symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub mode: ModeId,
    pub pushed: u64,
}

/// The moves of a [`Top`], whose outcomes are positions among its distinct steps.
#[derive(Default)]
pub struct TopMoves {
    pub steps: Vec<Step>,
    pub moves: Vec<Move<usize>>,
}

pub struct Automaton<'a> {
    pub model: &'a Model,
    pub budget: &'a Budget,
    /// Each mode, and whether it stands for an empty stack, whose unit symbol means nothing.
    modes: OrderedSet<(Mode, bool)>,
    /// For each mode, above the floor and at it.
    options: Vec<[TopMoves; 2]>,
}

impl<N: Count> CounterConfig<N> {
    pub fn top(&self) -> Top {
        Top { mode: self.mode, at_floor: self.count.is_zero() }
    }

    pub fn after(&self, step: Step) -> CounterConfig<N> {
        let popped = u64::from(!self.count.is_zero());
        CounterConfig {
            mode: step.mode,
            count: self.count.clone() + step.pushed.into() - popped.into(),
        }
    }

    pub fn widened(&self) -> CounterConfig<BigUint> {
        CounterConfig { mode: self.mode, count: self.count.clone().into() }
    }
}

/// The point that lies `times` strides beyond `pair`.
pub fn advanced<N: Count>(pair: &Pair<N>, stride: Stride, times: u64) -> Pair<N> {
    [0, 1].map(|side| CounterConfig {
        mode: pair[side].mode,
        count: pair[side].count.clone() + (stride[side] * times).into(),
    })
}

impl<'a> Automaton<'a> {
    /// The modes that the question can reach, and the question, unless a side is no counter.
    pub fn of(task: &'a Task) -> Run<Option<(Automaton<'a>, Pair<BigUint>)>> {
        let (model, budget, heads) = (task.problem.model(), task.budget, task.heads()?);
        let mut automaton =
            Automaton { model, budget, modes: OrderedSet::default(), options: Vec::new() };
        let sides = [Side::Left, Side::Right].map(|side| {
            let start = task.problem.side(side);
            let mode = counter_mode(model, heads, start)?;
            let has_units = start.stack.len() > usize::from(mode.floor.is_some());
            let count = if has_units { start.stack[0].1.clone() } else { BigUint::ZERO };
            let mode = id(automaton.modes.insert_full((mode, start.stack.is_empty())).0);
            Some(CounterConfig { mode, count })
        });
        let [Some(left), Some(right)] = sides else {
            return Ok(None);
        };
        while let Some(&(mode, is_empty)) = automaton.modes.get_index(automaton.options.len()) {
            let options = match is_empty {
                true => Default::default(),
                false => [automaton.read(mode, false)?, automaton.read(mode, true)?],
            };
            automaton.options.push(options);
        }
        Ok(Some((automaton, [left, right])))
    }

    fn read(&mut self, mode: Mode, at_floor: bool) -> Run<TopMoves> {
        let model = self.model;
        let top = if at_floor { mode.floor } else { Some(mode.unit) };
        let (mut steps, mut moves) = (OrderedSet::default(), Vec::new());
        for rule in top.map_or(&[][..], |top| model.rules_of(mode.state, top)) {
            let outcomes = model.targets(rule).iter().map(|target| {
                let word = model.word(target.word);
                self.budget.charge(1 + word.len() / 64);
                let pushed = word.iter().take_while(|&&symbol| symbol == mode.unit).count();
                let floor = if at_floor { word.get(pushed).copied() } else { mode.floor };
                let next = (Mode { state: target.state, unit: mode.unit, floor }, false);
                let step = Step { mode: id(self.modes.insert_full(next).0), pushed: pushed as u64 };
                (steps.insert_full(step).0, target.probability)
            });
            moves.push(Move { action: rule.action, outcomes: outcomes.collect() });
            self.budget.tick(1)?;
        }
        Ok(TopMoves { steps: steps.into_iter().collect(), moves })
    }

    pub fn mode_count(&self) -> usize {
        self.options.len()
    }

    pub fn mode(&self, mode: ModeId) -> Mode {
        self.modes[mode.index()].0
    }

    pub fn options(&self, top: Top) -> &TopMoves {
        &self.options[top.mode.index()][usize::from(top.at_floor)]
    }

    pub fn steps(&self, mode: ModeId, at_floor: bool) -> &[Step] {
        &self.options(Top { mode, at_floor }).steps
    }

    /// The steps of a mode at any counter value, each with whether it starts at the floor.
    pub fn all_steps(&self, mode: ModeId) -> impl Iterator<Item = (Step, bool)> {
        let steps = move |at_floor| self.steps(mode, at_floor).iter().map(move |&s| (s, at_floor));
        steps(false).chain(steps(true))
    }

    pub fn successors<N: Count>(
        &self,
        config: &CounterConfig<N>,
    ) -> impl Iterator<Item = CounterConfig<N>> {
        self.options(config.top()).steps.iter().map(|&step| config.after(step))
    }

    pub fn line<N: Count>(&self, config: &CounterConfig<N>, stride: u64) -> Line {
        Line { mode: self.mode(config.mode), counter: Some(affine(config.count.clone(), stride)) }
    }

    pub fn ray<N: Count>(&self, [left, right]: &Pair<N>, stride: Stride) -> Ray {
        (self.line(left, stride[0]), self.line(right, stride[1]))
    }

    /// The graph of the modes.
    pub fn dependencies(&self) -> impl Iterator<Item = Dependency> {
        (0..self.mode_count()).flat_map(|from| {
            let steps = self.all_steps(id(from));
            steps.map(move |(step, low)| Dependency { from, to: step.mode.index(), is_far: !low })
        })
    }

    /// The modes, each after those that it reaches and cannot be reached from.
    pub fn modes_bottom_up(&self) -> Vec<ModeId> {
        let edges = self.dependencies().map(|edge| (edge.from, edge.to));
        let modes = components(self.mode_count(), edges).into_iter().flatten();
        modes.filter(|&mode| !self.modes[mode].1).map(id).collect()
    }

    /// The modes that a play from the question can reach through a cycle, bottom up.
    pub fn recurrent_modes(&self, question: &Pair<BigUint>) -> Vec<ModeId> {
        let mut on_cycles = Vec::new();
        for start in question {
            // A play without a cycle is too short to use up a longer counter.
            let meets_floor = start.count.capped() <= self.mode_count() as u64;
            let reached = self.reached_from(vec![start.mode], meets_floor);
            let edges =
                self.dependencies().filter(|e| reached[e.from] && (e.is_far || meets_floor));
            let edges: Vec<(usize, usize)> = edges.map(|edge| (edge.from, edge.to)).collect();
            on_cycles.extend(edges.iter().filter(|edge| edge.0 == edge.1).map(|edge| edge.0));
            let components = components(self.mode_count(), edges.into_iter()).into_iter();
            on_cycles.extend(components.filter(|members| members.len() > 1).flatten());
        }
        let recurrent = self.reached_from(on_cycles.into_iter().map(id).collect(), true);
        self.modes_bottom_up().into_iter().filter(|mode| recurrent[mode.index()]).collect()
    }

    fn reached_from(&self, mut pending: Vec<ModeId>, through_floor: bool) -> Vec<bool> {
        let mut reached = vec![false; self.mode_count()];
        while let Some(mode) = pending.pop() {
            if !std::mem::replace(&mut reached[mode.index()], true) {
                let steps = self.all_steps(mode).filter(|&(_, low)| through_floor || !low);
                pending.extend(steps.map(|(step, _)| step.mode));
            }
        }
        reached
    }
}
