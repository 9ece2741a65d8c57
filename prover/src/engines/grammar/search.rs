//! The goal-directed search. Each goal rests on its first support that has no refuted part.
//!
//! Nothing is ever undone: a refutation is final, and only moves the goals that rested on it on
//! to their next support. `docs/internals/grammars.md` explains why this ends on every input.

use super::goals::{GoalId, GoalStatus, Goals, Needs, Objection, Support};
use super::guesses::Guesses;
use super::normed::{Primes, Spellings};
use super::popping::PoppingLemmas;
use super::sieve::Sieve;
use super::words::Words;
use crate::game::coupling::Coupler;
use crate::run::tuning::grammar::{
    CREDIT_PER_MISTAKE, CREDIT_PER_TURN, FIRST_CREDIT, FUEL_BEFORE_LOOKING, MOST_QUESTION_ROUNDS,
    MOST_SIEVE_ROUNDS,
};
use crate::run::{Run, with_growing_fuel};
use crate::support::Map;
use twinstack_certs::evidence::{Evidence, Functor, Pair};

pub enum Decision {
    Proved(Box<Evidence>),
    /// A collision of fingerprints misled the primes, or a refutation holds only for one spelling.
    Misled,
}

pub type BasePair = (GoalId, Option<u64>);

pub struct GoalSearch<'s, 'a> {
    pub words: &'s mut Words<'a>,
    pub sieve: &'s mut Sieve,
    pub coupler: &'s Coupler<'a>,
    pub primes: Option<&'s Primes>,
    pub spellings: Option<Spellings>,
    pub goals: Goals,
    pub popping: PoppingLemmas,
    pub guesses: Guesses,
    /// The closed goals that rest on a round, by their first symbols, with their tails' distances.
    pub bases: Map<(Functor, Functor), Vec<BasePair>>,
    mistakes: u64,
    credit_needed: u64,
}

impl<'s, 'a> GoalSearch<'s, 'a> {
    pub fn new(
        words: &'s mut Words<'a>,
        sieve: &'s mut Sieve,
        coupler: &'s Coupler<'a>,
        primes: Option<&'s Primes>,
    ) -> Self {
        sieve.rounds = 1;
        GoalSearch {
            spellings: None,
            words,
            sieve,
            coupler,
            primes,
            goals: Goals::default(),
            popping: PoppingLemmas::default(),
            guesses: Guesses::default(),
            bases: Map::default(),
            mistakes: 0,
            credit_needed: FIRST_CREDIT,
        }
    }

    /// Has the search, if it has primes, put each tail into one spelling.
    pub fn respelling(self) -> Self {
        GoalSearch {
            spellings: self.primes.map(|primes| Spellings::new(self.words, primes)),
            ..self
        }
    }

    pub fn decide(mut self, pair: Pair, depth: u32) -> Run<Decision> {
        let question = self.goal(pair)?;
        self.goals.wake(question);
        let budget = self.words.terms.budget;
        with_growing_fuel((FUEL_BEFORE_LOOKING, 2), |fuel| {
            let ended = budget.within(fuel, || self.take_turns(question))?;
            if ended.is_none() {
                // A turn that was cut short has changed nothing that its repetition minds.
                self.goals.requeue();
                budget.within(fuel / 2, || self.look_ahead(question))?;
            }
            Ok(ended)
        })?;
        let evidence = match self.goals.is_refuted(question) {
            true => self.strategy(question, depth)?,
            false => self.base(question, depth)?,
        };
        Ok(evidence.map(Box::new).map_or(Decision::Misled, Decision::Proved))
    }

    /// Goes on until the question is refuted, or every live goal has a support.
    fn take_turns(&mut self, question: GoalId) -> Run<()> {
        let budget = self.words.terms.budget;
        while !self.goals.is_refuted(question) {
            let credit = CREDIT_PER_TURN * self.goals.turns() + CREDIT_PER_MISTAKE * self.mistakes;
            if credit >= self.credit_needed {
                self.credit_needed = 2 * credit;
                budget.within(credit, || self.refine_sieve())?;
                continue;
            }
            let Some(goal) = self.goals.next(question) else { break };
            budget.tick(4)?;
            self.take_turn(goal)?;
            self.mistakes += u64::from(self.goals.is_refuted(goal));
        }
        Ok(())
    }

    /// Looks for a difference in the question itself, which is far cheaper than in every goal.
    fn look_ahead(&mut self, question: GoalId) -> Run<()> {
        for rounds in 1..=MOST_QUESTION_ROUNDS {
            if !self.sift(question, rounds)? {
                break;
            }
            self.words.terms.budget.agree_for(rounds.into());
        }
        Ok(())
    }

    /// Sifts the live goals, one round deeper each time.
    fn refine_sieve(&mut self) -> Run<()> {
        while self.sieve.rounds < MOST_SIEVE_ROUNDS {
            for position in 0..self.goals.live().len() {
                self.sift(self.goals.live()[position], self.sieve.rounds + 1)?;
            }
            self.sieve.rounds += 1;
        }
        Ok(())
    }

    /// Refutes a goal if it differs within some rounds, and says whether it still stands.
    fn sift(&mut self, goal: GoalId, rounds: u32) -> Run<bool> {
        let (terms, pair) = (&mut self.words.terms, self.goals[goal].pair);
        if !self.goals.is_refuted(goal) && !self.sieve.approximants.agree(terms, pair, rounds)? {
            self.goals.refute(goal, Objection::Shallow(rounds), Needs::new());
        }
        Ok(!self.goals.is_refuted(goal))
    }

    /// The goal for a pair, with the first symbol of lesser norm on the left.
    pub fn goal(&mut self, (left, right): Pair) -> Run<GoalId> {
        let words = &mut *self.words;
        let rank = |word| match words.pop(word) {
            Some((head, _)) => (false, Some(&words[head].norm), words.root(word), word),
            None => (true, None, words.root(word), word),
        };
        let pair = if rank(left) <= rank(right) { (left, right) } else { (right, left) };
        words.terms.budget.tick(1)?;
        if let Some(goal) = self.goals.find(pair) {
            return Ok(goal);
        }
        let status = if left == right {
            GoalStatus::Assumed(Support::Identity)
        } else if let Some(objection) = self.sieve.objection(words, pair)? {
            GoalStatus::Refuted(objection)
        } else {
            match self.primes.and_then(|primes| primes.agree(words, pair)) {
                Some(false) => GoalStatus::Refuted(Objection::Primes),
                Some(true) if words.is_open(left) => GoalStatus::Assumed(Support::Primes),
                _ => GoalStatus::Undecided,
            }
        };
        Ok(self.goals.add(pair, words.pair_size(pair), status))
    }
}
