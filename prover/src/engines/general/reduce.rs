//! Reduces the equations that a conjecture needs to conditions on its variables.
//!
//! Where one side is a variable, the other becomes its condition. Every other equation is an
//! instance of a conjecture, and needs the conditions of that one, now and as it gains more.

use super::conjecture::{ConjectureId, Equation, EquationId, Inference};
use super::search::{ConjectureSearch, Setback};
use super::tops::tops;
use crate::run::Run;
use crate::support::deep;
use crate::terms::DEAD;
use std::rc::Rc;
use twinstack_certs::Id;
use twinstack_certs::evidence::{Pair, TermId};

impl ConjectureSearch<'_, '_> {
    /// Adds a pair that looks equal to a proof. One that holds by the conditions has no position.
    pub fn reduce(
        &mut self,
        owner: ConjectureId,
        given: Pair,
        ceiling: u32,
    ) -> Result<Option<u32>, Setback> {
        self.terms.budget.tick(1)?;
        let pair = self.spelling(owner, given);
        if pair.0 == pair.1 {
            return Ok(None);
        }
        if let Some(position) = self.conjectures[owner].proof.get_index_of(&pair) {
            return Ok(Some(position as u32));
        }
        if pair != given && pair != (given.1, given.0) && !self.looks_equal(owner, pair)? {
            return Err(Setback::Contradiction);
        }
        let equation = Equation { inference: Inference::Direct, premises: Vec::new(), ceiling };
        let position = self.conjectures[owner].proof.insert_full(pair, equation).0 as u32;
        deep(|| self.infer(EquationId { owner, position }, pair))?;
        Ok(Some(position))
    }

    /// Replaces a variable at a root by its condition, and gives each pair of heads one order.
    fn spelling(&self, owner: ConjectureId, (left, right): Pair) -> Pair {
        let conditions = &self.conjectures[owner].schema.conditions;
        let [left, right] = [left, right].map(|mut term| {
            while let Some(value) = self.terms.as_variable(term).and_then(|v| conditions[v.index()])
            {
                term = value;
            }
            (self.terms.node(term).functor, term)
        });
        (left.min(right).1, left.max(right).1)
    }

    fn infer(&mut self, id: EquationId, (left, right): Pair) -> Result<(), Setback> {
        let witness = self.conjectures[id.owner].witness.term(self.terms, left);
        let anchor = self.representatives.of(self.terms, &mut self.oracle.approximants, witness)?;
        if let Some(anchor) = anchor.filter(|&anchor| anchor != left && anchor != right) {
            return [left, right]
                .into_iter()
                .try_for_each(|side| self.add_premise(id, (side, anchor)));
        }
        // Of two variables the later is bound, so that conditions pair one side with the other.
        let binding = |(term, value)| Some((self.terms.as_variable(term)?, value));
        if let Some((variable, value)) =
            [(right, left), (left, right)].into_iter().find_map(binding)
        {
            self.conjectures.bind(id.owner, variable.index(), value);
            return Ok(());
        }
        if let Some(anchor) = anchor {
            let ((top, _), values) =
                self.terms.tops((if left == anchor { right } else { left }, DEAD));
            self.cuts.insert((left, right), ((top, anchor), values.into()));
        } else if self.terms.pair_height((left, right)) > self.conjectures[id].ceiling {
            return Err(Setback::Diverged);
        } else if self.by_congruence(id, (left, right))? {
            return Ok(());
        }
        self.by_conjecture(id, (left, right))
    }

    fn add_premise(&mut self, id: EquationId, pair: Pair) -> Result<(), Setback> {
        let premise = self.reduce(id.owner, pair, self.conjectures[id].ceiling)?;
        self.conjectures[id].premises.extend(premise);
        Ok(())
    }

    /// Whether a pair is in a proof already, or may be added to it.
    fn may_assume(&mut self, owner: ConjectureId, given: Pair) -> Run<bool> {
        let pair = self.spelling(owner, given);
        let is_known = pair.0 == pair.1 || self.conjectures[owner].proof.contains_key(&pair);
        Ok(is_known || self.looks_equal(owner, given)?)
    }

    fn by_congruence(&mut self, id: EquationId, (left, right): Pair) -> Result<bool, Setback> {
        let (left, right) = (self.terms.node(left), self.terms.node(right));
        if left.functor != right.functor {
            return Ok(false);
        }
        let below: Vec<Pair> =
            left.arguments.iter().copied().zip(right.arguments.clone()).collect();
        for &pair in &below {
            if !self.may_assume(id.owner, pair)? {
                return Ok(false);
            }
        }
        self.conjectures[id].inference = Inference::Congruence;
        below.into_iter().try_for_each(|pair| self.add_premise(id, pair))?;
        Ok(true)
    }

    /// Applies the first conjecture about the tops whose conditions look true, or a new one.
    fn by_conjecture(&mut self, id: EquationId, pair: Pair) -> Result<(), Setback> {
        let (tops, values) = self.cuts.entry(pair).or_insert_with(|| {
            let (tops, values) = tops(self.terms, pair, self.settings.cut);
            (tops, values.into())
        });
        let (tops, values) = (*tops, Rc::clone(values));
        let mut position = 0;
        let conjecture = loop {
            let Some(&known) = self.conjectures.about(tops).get(position) else {
                let witness = self.conjectures[id.owner].witness.all(self.terms, &values);
                break self.conjectures.offer(tops, witness);
            };
            if self.suits(id.owner, known, &values)? {
                break known;
            }
            position += 1;
        };
        self.conjectures.apply(id, conjecture, values);
        self.meet_conditions(id)
    }

    fn suits(
        &mut self,
        owner: ConjectureId,
        conjecture: ConjectureId,
        values: &[TermId],
    ) -> Run<bool> {
        let mut number = 0;
        while let Some(condition) = self.condition(conjecture, number, values) {
            if !self.may_assume(owner, condition)? {
                return Ok(false);
            }
            number += 1;
        }
        self.terms.budget.tick(1 + number / 4).map(|()| true)
    }

    fn condition(&mut self, id: ConjectureId, number: usize, values: &[TermId]) -> Option<Pair> {
        let &variable = self.conjectures[id].bound.get(number)?;
        let condition = self.conjectures[id].schema.conditions[variable]?;
        Some((values[variable], self.terms.substitute(condition, values)))
    }

    /// Adds the conditions that the applied conjecture has gained, or else applies another.
    pub fn meet_conditions(&mut self, id: EquationId) -> Result<(), Setback> {
        while let Inference::Apply { conjecture, values, met } = &mut self.conjectures[id].inference
        {
            let (conjecture, values, number) = (*conjecture, Rc::clone(values), *met);
            let Some(condition) = self.condition(conjecture, number, &values) else { break };
            if !self.may_assume(id.owner, condition)? {
                return self.reconsider(id);
            }
            self.conjectures[id].inference =
                Inference::Apply { conjecture, values, met: number + 1 };
            self.add_premise(id, condition)?;
        }
        Ok(())
    }

    /// Finds another conjecture for an equation, unless the equation itself has turned out false.
    pub fn reconsider(&mut self, id: EquationId) -> Result<(), Setback> {
        let pair = self.conjectures.pair_of(id);
        match self.looks_equal(id.owner, pair)? {
            true => deep(|| self.by_conjecture(id, pair)),
            false => Err(Setback::FalseEquation),
        }
    }
}
