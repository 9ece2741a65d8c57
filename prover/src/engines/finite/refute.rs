//! Attacker's strategy, read from the record of splits.

use super::StatePair;
use super::attack::Attacker;
use super::claims::Claims;
use super::landmarks::Landmarks;
use super::partition::Partition;
use super::system::System;
use crate::run::tuning::finite::{LEAST_ROUNDS_FOR_TABLES, MOST_LISTED_STATES};
use crate::run::{Budget, Run};
use crate::support::{Map, id};
use twinstack_certs::evidence::{Attack, Evidence, Functor, Head, HeadId, Lemma, Refutation};
use twinstack_certs::evidence::{StateRound, Strategy, TableId, Term, TermId, TermTable};
use twinstack_certs::{Id, Model, Problem, Side, StateId};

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

pub fn refute_finite(
    model: &Model,
    partition: &Partition,
    question: StatePair,
    budget: &Budget,
) -> Run<Evidence> {
    let mut states = model.reachable(&[question.0, question.1]);
    states.retain(|&state| !model.rules_in(state).is_empty());
    budget.tick(states.len())?;
    let most = states.len().max(LEAST_ROUNDS_FOR_TABLES);
    let mut landmarks = Landmarks::default();
    let mut steps = search(model, partition, question, &landmarks, most, budget)?;
    if steps.0.len() == most {
        landmarks =
            Landmarks::choose(model, steps.0.drain(..).map(|step| step.0).collect(), budget)?;
        steps = search(model, partition, question, &landmarks, usize::MAX, budget)?;
    }
    let is_plain = steps.0.iter().all(|step| matches!(step.1, Reason::Round(_)));
    if is_plain && states.len() > MOST_LISTED_STATES {
        let rounds = steps.0.into_iter().rev().filter_map(|(pair, reason)| match reason {
            Reason::Round(attack) => Some(StateRound { pair, attack }),
            Reason::Distance(_) => None,
        });
        return Ok(Evidence::FiniteStrategy(rounds.collect()));
    }
    let mut table = StateTable::new(model, states);
    let lemmas = vec![steps.into_lemma(|state| table.term(state))];
    let table = table.table;
    Ok(Evidence::Strategy(Strategy { distances: landmarks.tables(&table.heads), table, lemmas }))
}

/// The same rounds as a strategy over terms, which is what explanations play.
pub fn over_terms(problem: &Problem, rounds: Vec<StateRound>) -> Strategy {
    let model = problem.model();
    let mut roots = [Side::Left, Side::Right].map(|side| problem.side(side).state).to_vec();
    let played = rounds.iter().flat_map(|round| <[StateId; 2]>::from(round.pair));
    roots.extend(played.filter(|state| state.index() < model.state_count()));
    let mut table = StateTable::new(model, model.reachable(&roots));
    let steps = rounds.into_iter().map(|StateRound { pair, attack }| Refutation::Round {
        pair: (table.term(pair.0), table.term(pair.1)),
        attack,
    });
    let lemmas = vec![Lemma { leaves: Vec::new(), steps: steps.collect() }];
    Strategy { table: table.table, distances: Vec::new(), lemmas }
}

/// A state of a finite system never pops, so its term is a head with no exits, or dead.
struct StateTable {
    table: TermTable,
    heads: Vec<Option<HeadId>>,
    listed: Map<StateId, TermId>,
}

impl StateTable {
    fn new(model: &Model, states: Vec<StateId>) -> StateTable {
        let mut table = TermTable { depth: 1, ..TermTable::default() };
        let mut heads = vec![None; model.state_count()];
        for state in states {
            if let Some(rule) = model.rules_in(state).first() {
                heads[state.index()] = Some(id(table.heads.len()));
                table.heads.push(Head { state, symbol: rule.symbol, exits: Vec::new() });
            }
        }
        StateTable { table, heads, listed: Map::default() }
    }

    fn term(&mut self, state: StateId) -> TermId {
        *self.listed.entry(state).or_insert_with(|| {
            let head = self.heads.get(state.index()).copied().flatten();
            let functor = head.map_or(Functor::Dead, Functor::Head);
            self.table.terms.push(Term { functor, arguments: Vec::new() });
            id(self.table.terms.len() - 1)
        })
    }
}
