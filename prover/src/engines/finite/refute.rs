//! Attacker's strategy, read from the record of splits.

use super::StatePair;
use super::attack::Attacker;
use super::claims::Claims;
use super::landmarks::Landmarks;
use super::partition::Partition;
use super::system::System;
use crate::run::tuning::finite::LEAST_ROUNDS_FOR_TABLES;
use crate::run::{Budget, Run};
use crate::support::id;
use twinstack_certs::evidence::{Attack, Functor, Head, Lemma, Refutation, Strategy};
use twinstack_certs::evidence::{TableId, Term, TermId, TermTable};
use twinstack_certs::{Id, Model, StateId};

/// Why a pair is apart.
enum Reason {
    Round(Attack),
    Distance(TableId),
}

/// The steps of a strategy, each before those that it rests on.
pub struct Steps(Vec<(StatePair, Reason)>);

impl Steps {
    /// Plays rounds alone.
    pub fn find(
        system: &impl System,
        partition: &Partition,
        question: StatePair,
        budget: &Budget,
    ) -> Run<Steps> {
        search(system, partition, question, &Landmarks::default(), usize::MAX, budget)
    }

    pub fn into_lemma(self, mut term: impl FnMut(StateId) -> TermId) -> Lemma {
        let steps = self.0.into_iter().rev().map(|((left, right), reason)| {
            let pair = (term(left), term(right));
            match reason {
                Reason::Round(attack) => Refutation::Round { pair, attack },
                Reason::Distance(table) => Refutation::Distance { pair, table },
            }
        });
        Lemma { leaves: Vec::new(), steps: steps.collect() }
    }
}

/// The whole strategy, or its first `most` steps.
fn search(
    system: &impl System,
    partition: &Partition,
    question: StatePair,
    landmarks: &Landmarks,
    most: usize,
    budget: &Budget,
) -> Run<Steps> {
    let mut attacker = Attacker::new(system, partition, budget);
    let mut claims = Claims::new(partition, landmarks);
    let mut steps = Vec::new();
    claims.insert(question);
    while let Some((round, pair)) = claims.pop_latest().filter(|_| steps.len() < most) {
        if let Some(table) = landmarks.separating(pair) {
            steps.push((pair, Reason::Distance(table)));
            continue;
        }
        let plan = attacker.plan(pair, round, &claims)?;
        budget.tick(4 + plan.pairs.len())?;
        plan.pairs.into_iter().for_each(|next| claims.insert(next));
        steps.push((pair, Reason::Round(plan.attack)));
    }
    Ok(Steps(steps))
}

/// A state of a finite system never pops, so its term is a head with no exits, or dead.
pub fn refute_finite(
    model: &Model,
    partition: &Partition,
    question: StatePair,
    budget: &Budget,
) -> Run<Strategy> {
    let mut table = TermTable { depth: 1, ..TermTable::default() };
    let mut functors = vec![Functor::Dead; model.state_count()];
    for state in model.reachable(&[question.0, question.1]) {
        budget.tick(1)?;
        if let Some(rule) = model.rules_in(state).first() {
            functors[state.index()] = Functor::Head(id(table.heads.len()));
            table.heads.push(Head { state, symbol: rule.symbol, exits: Vec::new() });
        }
    }
    let most = table.heads.len().max(LEAST_ROUNDS_FOR_TABLES);
    let mut landmarks = Landmarks::default();
    let mut steps = search(model, partition, question, &landmarks, most, budget)?;
    if steps.0.len() == most {
        landmarks =
            Landmarks::choose(model, steps.0.drain(..).map(|step| step.0).collect(), budget)?;
        steps = search(model, partition, question, &landmarks, usize::MAX, budget)?;
    }
    let mut listed: Vec<Option<TermId>> = vec![None; model.state_count()];
    let lemma = steps.into_lemma(|state| {
        *listed[state.index()].get_or_insert_with(|| {
            table.terms.push(Term { functor: functors[state.index()], arguments: Vec::new() });
            id(table.terms.len() - 1)
        })
    });
    Ok(Strategy { distances: landmarks.tables(&table.heads), table, lemmas: vec![lemma] })
}
