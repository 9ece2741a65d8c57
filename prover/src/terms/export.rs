//! Turns evidence over a search's terms into evidence with a table of its own.

use super::Terms;
use crate::support::id;
use twinstack_certs::Id;
use twinstack_certs::evidence::{Base, Derivation, DistanceTable, Evidence, Lemma, Pair};
use twinstack_certs::evidence::{Refutation, Strategy, Term, TermId, TermTable};

impl Terms<'_> {
    /// A base with all of `self.definitions`, for the question cut at `depth`.
    pub fn export_base(&self, depth: u32, pairs: Vec<Pair>, steps: Vec<Derivation>) -> Evidence {
        let mut base = Base {
            table: TermTable::default(),
            definitions: self.definitions.clone(),
            pairs,
            steps,
        };
        let mut mentions: Vec<&mut TermId> = Vec::new();
        mentions.extend(base.definitions.iter_mut().map(|definition| &mut definition.body));
        mentions.extend(both_sides(&mut base.pairs));
        for step in &mut base.steps {
            mentions.extend([&mut step.equation.0, &mut step.equation.1]);
            mentions.extend(both_sides(&mut step.bindings));
        }
        base.table = self.table(depth, mentions);
        Evidence::Base(base)
    }

    /// A strategy for the question cut at `depth`.
    pub fn export_strategy(
        &self,
        depth: u32,
        distances: Vec<DistanceTable>,
        mut lemmas: Vec<Lemma>,
    ) -> Evidence {
        let mut mentions: Vec<&mut TermId> = Vec::new();
        for lemma in &mut lemmas {
            mentions.extend(both_sides(&mut lemma.leaves));
            for step in &mut lemma.steps {
                match step {
                    Refutation::Round { pair, .. } | Refutation::Distance { pair, .. } => {
                        mentions.extend([&mut pair.0, &mut pair.1]);
                    }
                    Refutation::Apply { arguments, .. } => mentions.extend(arguments),
                    Refutation::Split(split) => mentions.extend([
                        &mut split.short,
                        &mut split.long,
                        &mut split.short_tail,
                        &mut split.long_tail,
                    ]),
                }
            }
        }
        Evidence::Strategy(Strategy { table: self.table(depth, mentions), distances, lemmas })
    }

    /// Lists the mentioned terms with their subterms, and renumbers the mentions.
    fn table(&self, depth: u32, mentions: Vec<&mut TermId>) -> TermTable {
        let mut is_needed = vec![false; self.nodes.len()];
        mentions.iter().for_each(|term| is_needed[term.index()] = true);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if is_needed[index] {
                node.arguments.iter().for_each(|term| is_needed[term.index()] = true);
            }
        }
        let mut renumbered: Vec<TermId> = Vec::with_capacity(self.nodes.len());
        let mut terms: Vec<Term> = Vec::new();
        for (node, is_needed) in self.nodes.iter().zip(is_needed) {
            renumbered.push(id(terms.len()));
            if is_needed {
                terms.push(Term {
                    functor: node.functor,
                    arguments: node.arguments.iter().map(|term| renumbered[term.index()]).collect(),
                });
            }
        }
        mentions.into_iter().for_each(|term| *term = renumbered[term.index()]);
        TermTable { heads: self.heads.list.clone(), terms, depth }
    }
}

fn both_sides(pairs: &mut [Pair]) -> impl Iterator<Item = &mut TermId> {
    pairs.iter_mut().flat_map(|(left, right)| [left, right])
}
