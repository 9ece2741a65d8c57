//! Settling and `~n` on whole configurations, from their definitions, by dense elimination.

use crate::naive::{Plain, moves};
use num_rational::BigRational;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use twinstack_certs::{ActionId, Model, Problem, Side};

/// A run that meets more silent configurations than this is taken to be unbounded.
const MOST_CONFIGURATIONS: usize = 60;

type Class = usize;
/// The class of the dead configurations, for any `n` above 0.
const DEAD: Class = 0;
type Weights<T> = BTreeMap<T, BigRational>;

struct Settled<'a> {
    model: &'a Model,
    classes: HashMap<(Plain, usize), Class>,
    numbers: BTreeMap<BTreeSet<(ActionId, Weights<Class>)>, Class>,
}

/// Whether the two sides, settled, agree on `~n`. `None` if a silent run is too long to follow.
pub fn agree(problem: &Problem, n: usize) -> Option<bool> {
    let numbers = BTreeMap::from([(BTreeSet::new(), DEAD)]);
    let mut settled = Settled { model: problem.model(), classes: HashMap::new(), numbers };
    let [left, right] = [Side::Left, Side::Right].map(|side| {
        let side = problem.side(side);
        settled.weights(vec![((side.state, side.symbols().collect()), one())], n)
    });
    Some(left? == right?)
}

fn one() -> BigRational {
    BigRational::from_integer(1.into())
}

impl Settled<'_> {
    /// The weight on each class of `~n`, but for the dead one, which has the rest.
    fn weights(&mut self, start: Vec<(Plain, BigRational)>, n: usize) -> Option<Weights<Class>> {
        let mut weights = Weights::new();
        if n > 0 {
            for (configuration, weight) in self.settle(start)? {
                *weights.entry(self.class(&configuration, n)?).or_default() += weight;
            }
        }
        weights.remove(&DEAD);
        Some(weights)
    }

    fn class(&mut self, configuration: &Plain, n: usize) -> Option<Class> {
        if let Some(&class) = self.classes.get(&(configuration.clone(), n)) {
            return Some(class);
        }
        let mut offers = BTreeSet::new();
        for (action, outcomes) in moves(self.model, configuration) {
            offers.insert((action, self.weights(outcomes, n - 1)?));
        }
        let fresh = self.numbers.len();
        let class = *self.numbers.entry(offers).or_insert(fresh);
        self.classes.insert((configuration.clone(), n), class);
        Some(class)
    }

    fn is_silent(&self, (state, stack): &Plain) -> bool {
        stack.first().is_some_and(|&top| self.model.silent_rule(*state, top).is_some())
    }

    /// The chance of each first configuration that is not silent.
    fn settle(&self, start: Vec<(Plain, BigRational)>) -> Option<Weights<Plain>> {
        let merged = |outcomes: Vec<(Plain, BigRational)>| {
            let mut weights: Weights<Plain> = Weights::new();
            outcomes.into_iter().for_each(|(to, weight)| *weights.entry(to).or_default() += weight);
            weights
        };
        let mut start = merged(start);
        let mut equations: BTreeMap<Plain, Weights<Plain>> = BTreeMap::new();
        let mut pending: Vec<Plain> = start.keys().cloned().collect();
        while let Some(next) = pending.pop() {
            if self.is_silent(&next) && !equations.contains_key(&next) {
                let outcomes = merged(moves(self.model, &next).remove(0).1);
                pending.extend(outcomes.keys().cloned());
                equations.insert(next, outcomes);
            }
            if equations.len() > MOST_CONFIGURATIONS {
                return None;
            }
        }
        // A configuration that leads only to itself has no other outcome, so its weight is lost.
        while let Some((silent, mut outcomes)) = equations.pop_first() {
            let leaving = one() - outcomes.remove(&silent).unwrap_or_default();
            for other in equations.values_mut().chain([&mut start]) {
                if let Some(weight) = other.remove(&silent) {
                    for (to, onward) in &outcomes {
                        *other.entry(to.clone()).or_default() += &weight * onward / &leaving;
                    }
                }
            }
        }
        Some(start)
    }
}
