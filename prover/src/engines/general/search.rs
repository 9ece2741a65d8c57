//! Plays conjectures until they prove each other, and repairs the wrong guesses on the way.
//!
//! Defender chooses her answers by what the oracle says of the witness. If she loses a round, the
//! oracle learns that the witness is apart, and only the conjectures that rested on it start again.

use super::conjecture::{ConjectureId, ConjectureStage, Conjectures, EquationId, Inference};
use super::oracle::Oracle;
use super::representatives::Representatives;
use crate::game::coupling::{Coupler, Round};
use crate::game::round::Plan;
use crate::run::tuning::general::{STEPS_PER_STEP_ON_ROUNDS, WITHDRAWALS_BEFORE_EARNINGS};
use crate::run::{Run, Stop};
use crate::support::Map;
use crate::terms::Terms;
use std::rc::Rc;
use twinstack_certs::evidence::{Evidence, Pair, TermId};

/// The choices that one attempt is made with.
#[derive(Clone, Copy)]
pub struct Settings {
    /// How many levels of each side a conjecture keeps.
    pub cut: u32,
    /// By how much the pairs that an equation reduces to may be taller than it.
    pub growth: u32,
    /// A term that reaches at most this many classes is compared with a representative instead.
    /// Representatives cannot be repaired, so with any of them a wrong guess ends the attempt.
    pub finite_classes: usize,
}

/// How an attempt ended.
pub enum Attempt {
    Proved(Box<Evidence>),
    /// The question, or a guess that cannot be repaired, turned out false.
    Refuted,
    /// The conditions lead to ever taller pairs.
    Diverged,
    /// The oracle has taken up earnings, so the guesses so far are better made again.
    Outdated,
}

/// Why the work on one conjecture broke off.
pub enum Setback {
    /// One of its equations is false of its witness.
    FalseEquation,
    /// Its equations each look true and cannot all be, so the oracle is too coarse.
    Contradiction,
    Diverged,
    Stop(Stop),
}

impl From<Stop> for Setback {
    fn from(stop: Stop) -> Setback {
        Setback::Stop(stop)
    }
}

pub struct ConjectureSearch<'a, 'b> {
    pub terms: &'b mut Terms<'a>,
    pub oracle: &'b mut Oracle,
    pub settings: Settings,
    pub representatives: Representatives,
    pub conjectures: Conjectures,
    /// The tops of each equation that has been cut, and the values of their variables.
    pub cuts: Map<Pair, (Pair, Rc<[TermId]>)>,
    coupler: &'b Coupler<'a>,
    /// It has no variables, and is reduced without a round.
    question: ConjectureId,
    /// All steps, and those on the oracle's rounds, when these were last raised.
    steps_at_deepening: (u64, u64),
    withdrawals: usize,
    /// Set once the attempt has failed.
    failure: Option<Attempt>,
}

impl<'a, 'b> ConjectureSearch<'a, 'b> {
    pub fn new(
        terms: &'b mut Terms<'a>,
        coupler: &'b Coupler<'a>,
        oracle: &'b mut Oracle,
        settings: Settings,
        question: Pair,
    ) -> Self {
        let mut conjectures = Conjectures::default();
        let question = conjectures.add(question, Vec::new());
        conjectures.wake(question);
        ConjectureSearch {
            representatives: Representatives::new(oracle.rounds, settings.finite_classes),
            steps_at_deepening: (terms.budget.tally().steps, oracle.steps_on_rounds),
            cuts: Map::default(),
            withdrawals: 0,
            failure: None,
            terms,
            coupler,
            oracle,
            settings,
            conjectures,
            question,
        }
    }

    pub fn attempt(mut self, depth: u32) -> Run<Attempt> {
        let (mut swept_at, mut plays_since_sweep) = (0, 0);
        while self.failure.is_none() {
            if let Some(id) = self.conjectures.next_news() {
                self.tell_users(id)?;
                continue;
            }
            if self.withdrawals > swept_at && plays_since_sweep > self.conjectures.live_count() / 4
            {
                self.terms.budget.tick(self.conjectures.live_count())?;
                self.conjectures.sweep(self.question);
                (swept_at, plays_since_sweep) = (self.withdrawals, 0);
            }
            let Some(id) = self.conjectures.next_unplayed() else { break };
            plays_since_sweep += 1;
            let played = self.play(id);
            self.recover(id, played)?;
        }
        let (made, withdrawn) = (self.conjectures.count(), self.withdrawals);
        log::debug!("general: {made} conjectures made, {withdrawn} withdrawn");
        if let Some(failure) = self.failure {
            return Ok(failure);
        }
        let base = super::base::write(self.terms, &self.conjectures, self.question, depth)?;
        Ok(Attempt::Proved(Box::new(base)))
    }

    fn play(&mut self, id: ConjectureId) -> Result<(), Setback> {
        self.conjectures[id].stage = ConjectureStage::Played;
        let pair = self.conjectures[id].schema.pair;
        let answers = if id == self.question { vec![pair] } else { self.answers(id, pair)? };
        for answer in answers {
            let ceiling = self.terms.pair_height(answer) + self.settings.growth;
            let position = self.reduce(id, answer, ceiling)?;
            self.conjectures[id].answers.extend(position);
        }
        Ok(())
    }

    /// The pairs of successors that Defender needs.
    fn answers(&mut self, id: ConjectureId, pair: Pair) -> Result<Vec<Pair>, Setback> {
        let positions = self.terms.positions(pair);
        match { self.coupler }.play(&positions, &mut |next| self.looks_equal(id, next))? {
            Round::Survived(pairs) => Ok(pairs),
            Round::Lost(Plan { attack, pairs }) => {
                let witness = &mut self.conjectures[id].witness;
                let pairs = pairs.into_iter().map(|next| witness.pair(self.terms, next)).collect();
                self.oracle.learn(witness.pair(self.terms, pair), Plan { attack, pairs });
                Err(Setback::FalseEquation)
            }
        }
    }

    /// Whether a pair over the variables of a conjecture looks equal on its witness.
    pub fn looks_equal(&mut self, id: ConjectureId, pair: Pair) -> Run<bool> {
        let closed = self.conjectures[id].witness.pair(self.terms, pair);
        self.oracle.looks_equal(self.terms, closed)
    }

    fn tell_users(&mut self, id: ConjectureId) -> Run<()> {
        let mut users = std::mem::take(&mut self.conjectures[id].users);
        for &user in &users {
            self.terms.budget.tick(1)?;
            if self.failure.is_none() && self.conjectures.applies(user, id) {
                let told = match self.conjectures[id].stage {
                    ConjectureStage::Withdrawn => self.replace(user),
                    _ => self.meet_conditions(user),
                };
                self.recover(user.owner, told)?;
            }
        }
        users.retain(|&user| self.conjectures.applies(user, id));
        users.append(&mut self.conjectures[id].users);
        self.conjectures[id].users = users;
        Ok(())
    }

    /// The successor of a withdrawn conjecture goes first, so that a refutation rises quickly.
    fn replace(&mut self, user: EquationId) -> Result<(), Setback> {
        self.reconsider(user)?;
        if let Inference::Apply { conjecture, .. } = self.conjectures[user].inference {
            self.conjectures.hasten(conjecture);
        }
        Ok(())
    }

    fn recover(&mut self, id: ConjectureId, result: Result<(), Setback>) -> Run<()> {
        let must_deepen = match result {
            Ok(()) => return Ok(()),
            Err(Setback::Stop(stop)) => return Err(stop),
            Err(Setback::Diverged) => {
                self.failure = Some(Attempt::Diverged);
                return Ok(());
            }
            Err(Setback::FalseEquation) => false,
            Err(Setback::Contradiction) => true,
        };
        self.withdrawals += 1;
        self.conjectures.withdraw(id);
        if self.settings.finite_classes > 0 {
            self.failure = Some(Attempt::Refuted);
            return Ok(());
        }
        let question = self.conjectures[self.question].schema.pair;
        if self.withdrawals >= WITHDRAWALS_BEFORE_EARNINGS
            && self.oracle.take_up_earnings(self.terms, question)?
        {
            self.failure = Some(Attempt::Outdated);
            return Ok(());
        }
        // More rounds prevent wrong guesses, and are worth a fixed share of all the steps.
        let now = (self.terms.budget.tally().steps, self.oracle.steps_on_rounds);
        let (all, on_rounds) =
            (now.0 - self.steps_at_deepening.0, now.1 - self.steps_at_deepening.1);
        let is_cheap = on_rounds * STEPS_PER_STEP_ON_ROUNDS < all;
        if must_deepen || (is_cheap && self.withdrawals >= self.oracle.rounds as usize) {
            self.terms.budget.agree_for(self.oracle.rounds.into());
            (self.oracle.rounds, self.steps_at_deepening) = (self.oracle.rounds + 1, now);
            log::debug!("general: now guided by ~{}", self.oracle.rounds);
        }
        if !self.oracle.looks_equal(self.terms, question)? {
            self.failure = Some(Attempt::Refuted);
        } else if id == self.question {
            self.question = self.conjectures.add(question, Vec::new());
            self.conjectures.wake(self.question);
        }
        Ok(())
    }
}
