//! Writes down what Attacker can force, as the lemmas of a strategy.

use super::{Finding, Findings, Forcing};
use crate::game::round::Plan;
use crate::run::Run;
use crate::support::{Set, deep, id};
use twinstack_certs::Id;
use twinstack_certs::evidence::{Evidence, Lemma, LemmaId, Pair, Refutation, TermId};

impl Forcing<'_, '_> {
    /// The strategy for a question that was found apart, with only the lemmas that it uses.
    pub fn strategy(mut self, findings: &Findings, question: Pair, depth: u32) -> Run<Evidence> {
        let mut conclusion = Lemma::default();
        self.explain(findings, question, &mut conclusion, &mut Set::default())?;
        self.lemmas.push(conclusion);
        let mut is_used = vec![false; self.lemmas.len()];
        is_used[self.lemmas.len() - 1] = true;
        for (index, lemma) in self.lemmas.iter_mut().enumerate().rev() {
            if is_used[index] {
                applied(lemma).for_each(|used| is_used[used.index()] = true);
            }
        }
        let mut renumbered: Vec<LemmaId> = Vec::new();
        let mut kept: Vec<Lemma> = Vec::new();
        for (mut lemma, is_used) in self.lemmas.into_iter().zip(is_used) {
            renumbered.push(id(kept.len()));
            if is_used {
                applied(&mut lemma).for_each(|used| *used = renumbered[used.index()]);
                kept.push(lemma);
            }
        }
        Ok(self.terms.export_strategy(depth, Vec::new(), kept))
    }

    /// Its leaves are only those pairs of the context that the plan comes to.
    pub(super) fn add_lemma(
        &mut self,
        tops: Pair,
        findings: &Findings,
        plan: Plan<TermId>,
    ) -> Run<LemmaId> {
        let (mut lemma, mut done) = (Lemma::default(), Set::default());
        for pair in plan.pairs {
            self.explain(findings, pair, &mut lemma, &mut done)?;
        }
        lemma.steps.push(Refutation::Round { pair: tops, attack: plan.attack });
        let lemma_id: LemmaId = id(self.lemmas.len());
        self.lemmas.push(lemma);
        self.lemmas_about.entry(tops).or_default().push(lemma_id);
        Ok(lemma_id)
    }

    pub(super) fn lemma_within(&self, tops: Pair, context: &[Pair]) -> Option<LemmaId> {
        let lemmas = self.lemmas_about.get(&tops)?;
        self.terms.budget.charge(lemmas.len());
        lemmas.iter().copied().find(|lemma| {
            self.lemmas[lemma.index()].leaves.iter().all(|leaf| context.binary_search(leaf).is_ok())
        })
    }

    /// Adds to the lemma the steps and leaves that make a pair apart.
    fn explain(
        &mut self,
        findings: &Findings,
        pair: Pair,
        lemma: &mut Lemma,
        done: &mut Set<Pair>,
    ) -> Run<()> {
        self.terms.budget.tick(1)?;
        if !done.insert(pair) {
            return Ok(());
        }
        let Finding::Forced(used) = findings.of_pairs[&pair] else {
            lemma.leaves.push(pair);
            return Ok(());
        };
        let (_, arguments) = self.terms.tops(pair);
        for leaf in self.lemmas[used.index()].leaves.clone() {
            let instance = self.terms.substitute_pair(leaf, &arguments);
            deep(|| self.explain(findings, instance, lemma, done))?;
        }
        lemma.steps.push(Refutation::Apply { lemma: used, arguments });
        Ok(())
    }
}

fn applied(lemma: &mut Lemma) -> impl Iterator<Item = &mut LemmaId> {
    lemma.steps.iter_mut().filter_map(|step| match step {
        Refutation::Apply { lemma, .. } => Some(lemma),
        _ => None,
    })
}
