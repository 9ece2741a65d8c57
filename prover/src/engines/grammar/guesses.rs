//! Short tails under which two symbols may be bisimilar: the paper's three decompositions.
//!
//! `X x` is played against `Y y` until one side is down to its variable. That gives an equation
//! which bisimilar tails may have to satisfy, and two equations have one solution.

use super::words::Words;
use crate::run::Run;
use crate::run::tuning::grammar::{MOST_EQUATIONS, MOST_GUESS_POSITIONS};
use crate::support::{Map, OrderedSet};
use std::collections::hash_map::Entry;
use twinstack_certs::evidence::{Functor, HeadId, Pair, TermId};

/// For each pair of first symbols, the guesses from the smallest up.
#[derive(Default)]
pub struct Guesses(Map<(Functor, Functor), Vec<Pair>>);

impl Guesses {
    /// Closed pairs with the same first symbols as this one.
    pub fn like(&mut self, words: &mut Words, (left, right): Pair) -> Run<&[Pair]> {
        let roots = (words.root(left), words.root(right));
        if let Entry::Vacant(entry) = self.0.entry(roots) {
            let (x, y) = (words.empty, words.terms.variable(1));
            let mut top = |word, tail| words.pop(word).map_or(word, |(h, _)| words.push(h, tail));
            let tops = (top(left, x), top(right, y));
            let mut guesses: Vec<Pair> = Vec::new();
            for tails in solve(words, tops, [x, y])? {
                let terms = &mut words.terms;
                guesses.push((terms.substitute(tops.0, &tails), terms.substitute(tops.1, &tails)));
            }
            guesses.sort_by_cached_key(|&guess| (words.pair_size(guess), guess));
            guesses.dedup();
            entry.insert(guesses);
        }
        Ok(&self.0[&roots])
    }
}

/// Closed values for `x` and `y`.
fn solve(words: &mut Words, tops: Pair, [x, y]: [TermId; 2]) -> Run<Vec<[TermId; 2]>> {
    let ends = play(words, tops)?;
    let mut solutions = Vec::new();
    for x_value in values_of(x, &ends) {
        if !words.is_open(tops.1) {
            // The first decomposition, with an unnormed symbol on the right.
            solutions.push([x_value, x_value]);
            continue;
        }
        // The third: x = γ y and y = δ x.
        let mut y_values: Vec<TermId> = values_of(y, &ends).collect();
        y_values.iter_mut().for_each(|value| *value = words.append(*value, x_value));
        // The second: x = γ y, and X γ y against Y y leads to y = δ y.
        let under_x_value = (words.append(tops.0, x_value), tops.1);
        y_values.extend(values_of(y, &play(words, under_x_value)?));
        for mut y_value in y_values.into_iter().filter(|&value| value != y) {
            if words.is_open(y_value) {
                let period: Vec<HeadId> = words.symbols(y_value).collect();
                y_value = words.periodic(&period);
            }
            solutions.push([words.terms.substitute(x_value, &[x, y_value]), y_value]);
        }
    }
    Ok(solutions)
}

/// The words that stand opposite a bare variable.
fn values_of(variable: TermId, ends: &[Pair]) -> impl Iterator<Item = TermId> {
    let opposite = ends.iter().flat_map(|&(left, right)| [(left, right), (right, left)]);
    let values = opposite.filter(move |&(own, other)| own == variable && other != variable);
    values.map(|(_, other)| other).take(MOST_EQUATIONS)
}

/// The nearest pairs with a bare variable that moves with like actions lead to.
fn play(words: &mut Words, start: Pair) -> Run<Vec<Pair>> {
    let mut positions: OrderedSet<Pair> = OrderedSet::from_iter([start]);
    let mut next = 0;
    while let Some(&(left, right)) =
        positions.get_index(next).filter(|_| next < MOST_GUESS_POSITIONS)
    {
        next += 1;
        if left == right || !(words.is_open(left) || words.is_open(right)) {
            continue;
        }
        let answers = words.terms.moves(right);
        for chosen in words.terms.moves(left) {
            for answer in answers.iter().filter(|answer| answer.action == chosen.action) {
                for &own in chosen.states() {
                    words.terms.budget.tick(answer.outcomes.len())?;
                    positions.extend(answer.states().map(|&other| (own, other)));
                }
            }
        }
    }
    let is_bare = |word| matches!(words.root(word), Functor::Variable(_));
    Ok(positions.into_iter().filter(|&(left, right)| is_bare(left) || is_bare(right)).collect())
}
