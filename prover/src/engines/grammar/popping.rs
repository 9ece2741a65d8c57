//! Lemmas in which Attacker pops a symbol by a shortest path, whatever Defender answers.
//!
//! The lemma for `X x` against `Y y` is one round and then the lemmas of the symbols pushed, so a
//! tower of height n takes n lemmas. Its leaves are the pairs in which a variable is on top.

use super::sieve::Sieve;
use super::words::Words;
use crate::game::round::{Cut, Plan};
use crate::run::Run;
use crate::run::tuning::grammar::{MOST_LEAVES, MOST_LEMMA_POSITIONS, OUTRIGHT_ROUNDS};
use crate::support::{Map, Set, deep, id};
use crate::terms::DEAD;
use twinstack_certs::evidence::{Functor, HeadId, Lemma, LemmaId, Pair, Refutation, TermId};
use twinstack_certs::{Id, Side};

#[derive(Default)]
pub struct PoppingLemmas {
    /// Each applies only earlier ones.
    pub lemmas: Vec<Lemma>,
    ids: Map<(HeadId, HeadId), Option<LemmaId>>,
}

/// A lemma with tails for its two variables.
pub struct Instance {
    pub lemma: LemmaId,
    pub tails: [TermId; 2],
    pub leaves: Vec<Pair>,
}

#[derive(Default)]
struct LemmaDraft {
    lemma: Lemma,
    done: Set<Pair>,
    positions: usize,
}

impl PoppingLemmas {
    /// The lemma that pops the first symbol on the left, if there is one.
    pub fn instance(
        &mut self,
        words: &mut Words,
        sieve: &mut Sieve,
        (left, right): Pair,
    ) -> Run<Option<Instance>> {
        let (Some((own, tail)), Functor::Head(other)) = (words.pop(left), words.root(right)) else {
            return Ok(None);
        };
        if !self.ids.contains_key(&(own, other)) {
            let lemma = deep(|| self.prove(words, sieve, own, right))?;
            self.ids.insert((own, other), lemma.as_ref().map(|_| id(self.lemmas.len())));
            self.lemmas.extend(lemma);
        }
        let Some(lemma) = self.ids[&(own, other)] else { return Ok(None) };
        let tails = [tail, words.pop(right).map_or(DEAD, |(_, tail)| tail)];
        let mut instance = |word| words.terms.substitute(word, &tails);
        let leaves = self.lemmas[lemma.index()].leaves.iter();
        let leaves = leaves.map(|&(left, right)| (instance(left), instance(right))).collect();
        Ok(Some(Instance { lemma, tails, leaves }))
    }

    fn prove(
        &mut self,
        words: &mut Words,
        sieve: &mut Sieve,
        own: HeadId,
        right: TermId,
    ) -> Run<Option<Lemma>> {
        let (x, y) = (words.empty, words.terms.variable(1));
        let right = words.pop(right).map_or(right, |(other, _)| words.push(other, y));
        let pair = (words.push(own, x), right);
        let (choice, outcome) = words[own].way_down;
        let chosen = &words.terms.rules(own)[choice];
        let mut plan = Plan::new(Side::Left, choice);
        for answer in words.terms.moves(right).iter().filter(|each| each.action == chosen.action) {
            let excluded = (0..answer.outcomes.len()).map(id).collect();
            plan.push(chosen, answer, Cut { subset: vec![id(outcome)], excluded });
        }
        let mut draft = LemmaDraft::default();
        for next in plan.pairs {
            if !self.follow(words, sieve, next, &mut draft)? {
                return Ok(None);
            }
        }
        draft.lemma.steps.push(Refutation::Round { pair, attack: plan.attack });
        Ok(Some(draft.lemma))
    }

    /// Plays on from a pair until it is a leaf. The norm on the left falls with every step.
    fn follow(
        &mut self,
        words: &mut Words,
        sieve: &mut Sieve,
        pair: Pair,
        draft: &mut LemmaDraft,
    ) -> Run<bool> {
        words.terms.budget.tick(1)?;
        if draft.done.contains(&pair) {
            return Ok(true);
        }
        let mut rounds = OUTRIGHT_ROUNDS;
        for word in [pair.0, pair.1] {
            if words.is_open(word) {
                rounds = words.size(word).at_most(rounds);
            }
        }
        if rounds == 0 {
            draft.done.insert(pair);
            draft.lemma.leaves.push(pair);
            return Ok(draft.lemma.leaves.len() <= MOST_LEAVES);
        }
        let (approximants, steps) = (&mut sieve.approximants, &mut draft.lemma.steps);
        if !approximants.agree(&mut words.terms, pair, rounds)? {
            approximants.refute(&mut words.terms, pair, rounds, &mut draft.done, steps)?;
            return Ok(true);
        }
        draft.positions += 1;
        if draft.positions > MOST_LEMMA_POSITIONS {
            return Ok(false);
        }
        let Some(Instance { lemma, tails, leaves }) = self.instance(words, sieve, pair)? else {
            return Ok(false);
        };
        for leaf in leaves {
            if !deep(|| self.follow(words, sieve, leaf, draft))? {
                return Ok(false);
            }
        }
        draft.done.insert(pair);
        draft.lemma.steps.push(Refutation::Apply { lemma, arguments: tails.to_vec() });
        Ok(true)
    }
}
