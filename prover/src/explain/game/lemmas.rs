//! Finds the step of a verified strategy that shows a pair to be apart.

use super::listed::ListedTerms;
use crate::support::{Map, unordered};
use twinstack_certs::Id;
use twinstack_certs::evidence::{LemmaId, Pair, Refutation, Strategy, TableId};

/// A lemma, and a position among its steps.
pub type StepId = (LemmaId, usize);

#[derive(Clone, Copy)]
pub enum TermReason {
    Step(StepId),
    Leaf,
    Distance(TableId),
}

pub struct Lemmas<'a> {
    strategy: &'a Strategy,
    /// The pair of each step of each lemma.
    pairs: Vec<Vec<Pair>>,
    /// The first reason for each unordered pair: within one lemma that has leaves, or outright.
    known: Map<(Option<LemmaId>, Pair), TermReason>,
}

impl<'a> Lemmas<'a> {
    pub fn new(strategy: &'a Strategy, listed: &mut ListedTerms) -> Self {
        let (mut pairs, mut known): (Vec<Vec<Pair>>, Map<_, _>) = Default::default();
        for (lemma, stated) in (0..).map(LemmaId).zip(&strategy.lemmas) {
            let scope = (!stated.leaves.is_empty()).then_some(lemma);
            for &leaf in &stated.leaves {
                known.insert((scope, unordered(listed.pair(leaf))), TermReason::Leaf);
            }
            let steps = stated.steps.iter().enumerate().map(|(index, step)| {
                let pair = match step {
                    Refutation::Round { pair, .. } | Refutation::Distance { pair, .. } => {
                        listed.pair(*pair)
                    }
                    Refutation::Apply { lemma, arguments } => {
                        let conclusion = pairs[lemma.index()].last().expect("no lemma is empty");
                        let arguments = listed.all(arguments);
                        listed.terms.substitute_pair(*conclusion, &arguments)
                    }
                    Refutation::Split(split) => listed.conclusion(split),
                };
                known.entry((scope, unordered(pair))).or_insert(TermReason::Step((lemma, index)));
                pair
            });
            let steps = steps.collect();
            pairs.push(steps);
        }
        Lemmas { strategy, pairs, known }
    }

    pub fn step_count(&self) -> usize {
        self.pairs.iter().map(Vec::len).sum()
    }

    pub fn step(&self, (lemma, index): StepId) -> &'a Refutation {
        &self.strategy.lemmas[lemma.index()].steps[index]
    }

    pub fn last_step(&self, lemma: LemmaId) -> StepId {
        (lemma, self.pairs[lemma.index()].len() - 1)
    }

    pub fn pair(&self, (lemma, index): StepId) -> Pair {
        self.pairs[lemma.index()][index]
    }

    /// Why a pair was known to be apart when the checker came to this step.
    pub fn known_before(&self, step: StepId, pair: Pair) -> Option<TermReason> {
        let scopes = [None, Some(step.0)].into_iter();
        let mut reasons = scopes.filter_map(|scope| self.known.get(&(scope, unordered(pair))));
        reasons.find(|reason| !matches!(reason, TermReason::Step(other) if *other >= step)).copied()
    }
}
