//! Matches one move with one answer.

use super::{Coupler, MayJoin, Offer};
use crate::game::likeness::{Colour, Hint};
use crate::game::round::{Cut, Move};
use crate::run::Run;
use crate::support::{DisjointSets, Map};
use twinstack_certs::evidence::{OutcomeId, Pair, TermId};

/// The outcomes of a move and of its answer, numbered in that order, as Defender has joined them.
pub struct Components<'a> {
    coupler: &'a Coupler<'a>,
    chosen: &'a Offer<'a>,
    answer: &'a Offer<'a>,
    sets: DisjointSets,
    joined: Vec<Pair>,
}

/// The components of both moves, and those in which each is the heavier.
struct Scales {
    own: Move<usize>,
    other: Move<usize>,
    own_heavier: Vec<usize>,
    other_heavier: Vec<usize>,
}

impl<'a> Components<'a> {
    pub fn new(coupler: &'a Coupler<'a>, chosen: &'a Offer<'a>, answer: &'a Offer<'a>) -> Self {
        let sets = DisjointSets::new(chosen.terms.outcomes.len() + answer.terms.outcomes.len());
        Components { coupler, chosen, answer, sets, joined: Vec::new() }
    }

    /// The pairs that Defender needs, or Attacker's cut.
    pub fn balance(mut self, may_join: &mut MayJoin) -> Run<Result<Vec<Pair>, Cut>> {
        if self.sets.len() == 2 {
            // Two certain outcomes, the rule in a model without probabilities, need no weighing.
            let cut = || Cut { subset: vec![OutcomeId(0)], excluded: vec![OutcomeId(0)] };
            return Ok(if self.try_join(0, 0, may_join)? { Ok(self.joined) } else { Err(cut()) });
        }
        let mut scales = self.weigh()?;
        if let (Some(own), Some(other)) = (&self.chosen.hints, &self.answer.hints) {
            for level in 0..Hint::default().len() {
                let mut alike: Map<Colour, Vec<usize>> = Map::default();
                for outcome in members(&scales.other, |set| scales.is_uneven(set)) {
                    alike.entry(other.outcomes[outcome].0[level]).or_default().push(outcome);
                }
                for outcome in members(&scales.own, |set| scales.is_uneven(set)) {
                    for &partner in alike.get(&own.outcomes[outcome].0[level]).into_iter().flatten()
                    {
                        self.try_join(outcome, partner, may_join)?;
                    }
                }
                scales = self.weigh()?;
            }
        }
        while let Some(&heavy) = scales.own_heavier.first() {
            if !self.extend(heavy, &scales, may_join)? {
                let weights = &mut self.coupler.weights.borrow_mut();
                return Ok(Err(weights.cut_along(heavy, &scales.own, &scales.other)?));
            }
            scales = self.weigh()?;
        }
        Ok(Ok(self.joined))
    }

    /// Joins one more of the answer's outcomes to a heavy component, from a light one if it can, and
    /// of those first one that weighs as much as an outcome inside.
    fn extend(&mut self, heavy: usize, scales: &Scales, may_join: &mut MayJoin) -> Run<bool> {
        let inside: Vec<usize> = members(&scales.own, |set| set == heavy).collect();
        let mut outside: Vec<usize> = members(&scales.other, |set| set != heavy).collect();
        let is_light = |outcome: usize| {
            scales.other_heavier.binary_search(&scales.other.outcomes[outcome].0).is_ok()
        };
        let has_twin = |outcome: usize| {
            inside.iter().any(|&own| scales.own.outcomes[own].1 == scales.other.outcomes[outcome].1)
        };
        outside.sort_by_cached_key(|&outcome| (!is_light(outcome), !has_twin(outcome)));
        for partner in outside {
            for &outcome in &inside {
                if self.try_join(outcome, partner, may_join)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn try_join(&mut self, outcome: usize, partner: usize, may_join: &mut MayJoin) -> Run<bool> {
        let partner_set = self.chosen.terms.outcomes.len() + partner;
        if self.sets.find(outcome) == self.sets.find(partner_set) {
            return Ok(false);
        }
        self.coupler.budget.tick(1)?;
        let (own, other) =
            (self.chosen.terms.outcomes[outcome].0, self.answer.terms.outcomes[partner].0);
        let pair = self.chosen.side.pick((own, other), (other, own));
        let joins = may_join(pair)?;
        if joins {
            self.sets.unite(outcome, partner_set);
            self.joined.push(pair);
        }
        Ok(joins)
    }

    fn weigh(&mut self) -> Run<Scales> {
        self.coupler.budget.tick(self.sets.len())?;
        let mut sets = (0..).map(|outcome| self.sets.find(outcome));
        let mut next = |_: &TermId| sets.next().expect("the range is endless");
        let (own, other) = (self.chosen.terms.map(&mut next), self.answer.terms.map(&mut next));
        let weights = &mut self.coupler.weights.borrow_mut();
        let own_heavier = weights.heavier_classes(&own, &other)?;
        let other_heavier = weights.heavier_classes(&other, &own)?;
        Ok(Scales { own, other, own_heavier, other_heavier })
    }
}

impl Scales {
    fn is_uneven(&self, set: usize) -> bool {
        [&self.own_heavier, &self.other_heavier].iter().any(|sets| sets.binary_search(&set).is_ok())
    }
}

/// The positions of the outcomes whose component is wanted.
fn members(each: &Move<usize>, wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = usize> {
    each.states().enumerate().filter(move |&(_, &set)| wanted(set)).map(|(outcome, _)| outcome)
}
