//! Fingerprints of terms that see to any depth: the shortest paths to a few goals.
//!
//! Bisimilar terms are equally far from a goal. They also give the same probability to the
//! shortest paths there, if paths count only where an action leaves no choice of distribution.
//! That probability is their *weight*. It is taken modulo a prime, with a fixed factor for each
//! action. Both numbers of a term follow from those of its root and its arguments.

use super::exposures::{Exposures, NEVER};
use crate::game::round::{Plan, Weights};
use crate::run::Run;
use crate::run::tuning::general::MOST_GOALS;
use crate::support::{Map, deep, id};
use crate::terms::{DEAD, Terms};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::rc::Rc;
use twinstack_certs::evidence::{Functor, HeadId, Pair, TermId};
use twinstack_certs::{ActionId, Id};

const PRIME: u64 = (1 << 61) - 1;

/// The terms that enable an action or, with `None`, those with no move.
pub type PathGoal = Option<ActionId>;

/// Where a path ends: a position among the goals, and then the variables.
type PathEnd = usize;

/// Why two closed terms have different fingerprints.
pub enum Separation {
    Distance(PathGoal),
    /// Each pair of the plan differs in a distance, or in the weight of shorter paths.
    Round(Plan<TermId>),
}

pub struct Paths {
    goals: Vec<PathGoal>,
    /// Each probability of the model, as a residue.
    chances: Vec<u64>,
    /// For each action: its factor, or 0 if some head has two rules for it.
    factors: Vec<u64>,
    /// For each goal and head, the distance without popping the head's symbol.
    inside: Vec<Vec<u64>>,
    /// For each term, its distance to each end.
    distances: Vec<Option<Rc<[u64]>>>,
    head_weights: Map<(HeadId, u32), u64>,
    term_weights: Map<(TermId, u32), u64>,
    fingerprints: Map<TermId, u64>,
}

impl Paths {
    pub fn new(terms: &mut Terms) -> Run<Paths> {
        let model = terms.problem.model();
        let residue = |number: &BigInt| (number % PRIME).to_u64().expect("it is below the prime");
        let chances = model
            .probabilities()
            .values()
            .iter()
            .map(|p| Some(times(residue(p.numer()), inverse(residue(p.denom()))?)));
        // Where the prime divides a denominator, only the distances are left.
        let chances: Option<Vec<u64>> = chances.collect();
        let chances = chances.unwrap_or_else(|| vec![0; model.probabilities().values().len()]);
        terms.budget.tick(4 * chances.len())?;
        let mut factors: Vec<u64> = (0..model.actions().count() as u64).map(scatter).collect();
        let mut enabling: Vec<Vec<HeadId>> = vec![Vec::new(); factors.len()];
        for head in terms.heads.ids() {
            for rule in terms.rules(head).iter() {
                match enabling[rule.action.index()].last() == Some(&head) {
                    true => factors[rule.action.index()] = 0,
                    false => enabling[rule.action.index()].push(head),
                }
            }
            terms.budget.tick(1)?;
        }
        // A rare action is the furthest away, so the paths to it see the most.
        let mut actions: Vec<usize> = (0..factors.len()).collect();
        actions.retain(|&action| !enabling[action].is_empty());
        actions.sort_by_key(|&action| enabling[action].len());
        let actions = actions.into_iter().map(|action| Some(id(action)));
        let goals: Vec<PathGoal> = [None].into_iter().chain(actions).take(MOST_GOALS).collect();
        let graph = Exposures::new(terms)?;
        let inside = goals.iter().map(|goal| match goal {
            Some(action) => {
                graph.distances(terms, enabling[action.index()].iter().map(|h| h.index()))
            }
            None => graph.distances(terms, [graph.node(DEAD)].into_iter()),
        });
        let inside = inside.collect::<Run<_>>()?;
        let (distances, head_weights, term_weights, fingerprints) = Default::default();
        Ok(Paths {
            goals,
            chances,
            factors,
            inside,
            distances,
            head_weights,
            term_weights,
            fingerprints,
        })
    }

    /// Bisimilar closed terms have equal fingerprints.
    pub fn fingerprint(&mut self, terms: &mut Terms, term: TermId) -> u64 {
        if let Some(&known) = self.fingerprints.get(&term) {
            return known;
        }
        let distances = self.distances(terms, term);
        let fingerprint = (0..self.goals.len()).fold(0, |sum, goal| {
            scatter(scatter(sum ^ distances[goal]) ^ self.weight(terms, term, goal))
        });
        self.fingerprints.insert(term, fingerprint);
        fingerprint
    }

    /// The reason for closed terms that agree for one round and have different fingerprints.
    pub fn separate(
        &mut self,
        terms: &mut Terms,
        weights: &mut Weights,
        pair: Pair,
    ) -> Run<Separation> {
        let (left, right) = (self.distances(terms, pair.0), self.distances(terms, pair.1));
        let mut goals: Vec<PathEnd> = (0..self.goals.len()).collect();
        if let Some(&goal) = goals.iter().find(|&&goal| left[goal] != right[goal]) {
            return Ok(Separation::Distance(self.goals[goal]));
        }
        goals.retain(|&goal| self.weight(terms, pair.0, goal) != self.weight(terms, pair.1, goal));
        let goal = goals.into_iter().min_by_key(|&goal| left[goal]).expect("the pair differs");
        let moves = (terms.moves(pair.0), terms.moves(pair.1));
        let class = |&next: &TermId| {
            let is_nearer = self.distances(terms, next)[goal] < left[goal];
            Ok(is_nearer.then(|| self.weight(terms, next, goal)))
        };
        let plan = weights.find_attack(&moves.0, &moves.1, class)?;
        Ok(Separation::Round(plan.expect("equal distributions would give equal weights")))
    }

    fn distances(&mut self, terms: &Terms, term: TermId) -> Rc<[u64]> {
        if let Some(Some(known)) = self.distances.get(term.index()) {
            return Rc::clone(known);
        }
        let (node, goals) = (terms.node(term), self.goals.len());
        let mut least = vec![NEVER; goals + terms.span(term)];
        terms.budget.charge(1 + least.len() * node.arguments.len() / 64);
        match node.functor {
            Functor::Dead => least[0] = 0,
            Functor::Variable(variable) => least[goals + variable.index()] = 0,
            Functor::Head(head) => {
                (0..goals).for_each(|goal| least[goal] = self.inside[goal][head.index()]);
                let exits = &terms.heads.exit_distances[head.index()];
                for (&argument, &exit) in node.arguments.iter().zip(exits) {
                    let below = deep(|| self.distances(terms, argument));
                    for (best, after) in least.iter_mut().zip(below.iter()) {
                        *best = exit.saturating_add(*after).min(*best);
                    }
                }
            }
            Functor::Defined(_) => unreachable!("definitions are made only for a finished base"),
        }
        self.distances.resize(self.distances.len().max(term.index() + 1), None);
        Rc::clone(self.distances[term.index()].insert(least.into()))
    }

    fn distance(&mut self, terms: &Terms, term: TermId, end: PathEnd) -> u64 {
        match self.distances.get(term.index()) {
            Some(Some(known)) => known.get(end).copied(),
            _ => self.distances(terms, term).get(end).copied(),
        }
        .unwrap_or(NEVER)
    }

    /// The weight of the shortest paths from a term to an end. It asks only for that of paths
    /// which are shorter or start lower, so the recursion ends.
    fn weight(&mut self, terms: &mut Terms, term: TermId, end: PathEnd) -> u64 {
        let distance = self.distance(terms, term, end);
        let Some(head) = terms.root_head(term).filter(|_| distance != NEVER) else {
            return u64::from(distance == 0);
        };
        if let Some(&known) = self.term_weights.get(&(term, end as u32)) {
            return known;
        }
        let (arguments, goals) = (terms.node(term).arguments.clone(), self.goals.len());
        terms.budget.charge(1 + arguments.len() / 16);
        let is_inside = end < goals && self.inside[end][head.index()] == distance;
        let mut sum = if is_inside { self.head_weight(terms, head, end, distance) } else { 0 };
        let exits = &terms.heads.exit_distances[head.index()];
        for (position, (&argument, &exit)) in arguments.iter().zip(exits).enumerate() {
            if exit <= distance && self.distance(terms, argument, end) == distance - exit {
                let before = self.head_weight(terms, head, goals + position, exit);
                sum = (sum + times(before, deep(|| self.weight(terms, argument, end)))) % PRIME;
            }
        }
        self.term_weights.insert((term, end as u32), sum);
        sum
    }

    fn head_weight(&mut self, terms: &mut Terms, head: HeadId, end: PathEnd, distance: u64) -> u64 {
        if distance == 0 {
            return 1;
        }
        if let Some(&known) = self.head_weights.get(&(head, end as u32)) {
            return known;
        }
        let mut sum = 0;
        for rule in terms.rules(head).iter() {
            terms.budget.charge(1 + rule.outcomes.len() / 4);
            for &(body, probability) in &rule.outcomes {
                if self.distance(terms, body, end) == distance - 1 {
                    let step =
                        times(self.factors[rule.action.index()], self.chances[probability.index()]);
                    sum = (sum + times(step, deep(|| self.weight(terms, body, end)))) % PRIME;
                }
            }
        }
        self.head_weights.insert((head, end as u32), sum);
        sum
    }
}

fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    ((product as u64 & PRIME) + (product >> 61) as u64) % PRIME
}

/// By Fermat's little theorem.
fn inverse(value: u64) -> Option<u64> {
    let power = (0..61).rev().fold(1, |power, bit| {
        times(times(power, power), if (PRIME - 2) >> bit & 1 == 1 { value } else { 1 })
    });
    (value != 0).then_some(power)
}

/// A residue that shows no pattern.
pub fn scatter(value: u64) -> u64 {
    let product = u128::from(value ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product as u64 ^ (product >> 64) as u64) % PRIME
}
