//! Plays one round for both players, asking about as few pairs of successors as it can.
//!
//! Defender joins outcomes into components until each component weighs the same on both sides.
//! If a component that is too heavy can be joined to nothing more, it is Attacker's subset.
//! No subset of a support is ever enumerated.

mod components;

use crate::analysis::heads::Heads;
use crate::game::likeness::{Colour, Hint, Likeness};
use crate::game::round::{Cut, Move, Plan, Weights};
use crate::run::{Budget, Run};
use crate::support::Set;
use components::Components;
use std::cell::RefCell;
use std::sync::OnceLock;
use twinstack_certs::evidence::{Head, HeadId, Pair, TermId};
use twinstack_certs::{ActionId, Model, Side};

/// Says whether a left and a right successor may still be bisimilar.
pub type MayJoin<'a> = dyn FnMut(Pair) -> Run<bool> + 'a;

pub enum Round {
    /// Defender survives if these pairs are equal.
    Survived(Vec<Pair>),
    /// Attacker wins; each pair of the plan was refused.
    Lost(Plan<TermId>),
}

/// The moves of one side of a pair.
pub struct Position {
    /// With a head on each side, the likeness of names guides the players.
    pub head: Option<HeadId>,
    pub moves: Vec<Move<TermId>>,
}

/// A move with what is known of its outcomes' likeness.
struct Offer<'a> {
    side: Side,
    choice: usize,
    terms: &'a Move<TermId>,
    /// The outcomes get hints only where there is a choice to guide.
    hints: Option<Move<Hint>>,
    /// For each level of hint, the distribution over its colours.
    outlines: Vec<Move<Colour>>,
}

impl Offer<'_> {
    /// How many levels of hint tell the two moves apart.
    fn unlikeness(&self, other: &Offer) -> usize {
        self.outlines.iter().zip(&other.outlines).filter(|(a, b)| a != b).count()
    }
}

pub struct Coupler<'a> {
    model: &'a Model,
    heads: &'a Heads,
    budget: &'a Budget,
    weights: RefCell<Weights>,
    likeness: &'a OnceLock<Likeness>,
}

impl<'a> Coupler<'a> {
    pub fn new(
        model: &'a Model,
        heads: &'a Heads,
        likeness: &'a OnceLock<Likeness>,
        budget: &'a Budget,
    ) -> Self {
        Coupler { model, heads, budget, weights: RefCell::new(Weights::new(model)), likeness }
    }

    pub fn play(&self, [left, right]: &[Position; 2], may_join: &mut MayJoin) -> Run<Round> {
        let mut offers: Vec<Offer> = Vec::new();
        for (side, position) in [(Side::Left, left), (Side::Right, right)] {
            offers.extend(position.moves.iter().enumerate().map(|(choice, terms)| Offer {
                side,
                choice,
                terms,
                hints: None,
                outlines: Vec::new(),
            }));
        }
        self.budget.tick(1 + offers.len())?;
        offers.sort_by_key(|offer| offer.terms.action);
        let action = |offer: &Offer| -> ActionId { offer.terms.action };
        let mut groups: Vec<&mut [Offer]> =
            offers.chunk_by_mut(|a, b| action(a) == action(b)).collect();
        if let Some(lone) = groups.iter().find(|group| group[0].side == group[group.len() - 1].side)
        {
            return Ok(Round::Lost(Plan::new(lone[0].side, lone[0].choice)));
        }
        let has_choice =
            |group: &[Offer]| group.iter().flat_map(|offer| offer.terms.states()).count() > 2;
        if let (Some(left_head), Some(right_head)) = (left.head, right.head)
            && groups.iter().any(|group| has_choice(group))
        {
            let heads = [&self.heads[left_head], &self.heads[right_head]];
            if let Some(plan) = self.obvious_attack(heads, [left, right], may_join)? {
                return Ok(Round::Lost(plan));
            }
            for offer in groups
                .iter_mut()
                .filter(|group| has_choice(group))
                .flat_map(|group| group.iter_mut())
            {
                self.add_hints(offer, offer.side.pick(heads[0], heads[1]))?;
            }
        }
        self.answer_all(&groups, may_join)
    }

    fn likeness(&self) -> Run<&Likeness> {
        if let Some(likeness) = self.likeness.get() {
            return Ok(likeness);
        }
        let likeness = self.budget.without_fuel(|| Likeness::new(self.model, self.budget))?;
        Ok(self.likeness.get_or_init(|| likeness))
    }

    /// An attack that asks only about pairs which look less alike than this one.
    fn obvious_attack(
        &self,
        heads: [&Head; 2],
        positions: [&Position; 2],
        may_join: &mut MayJoin,
    ) -> Run<Option<Plan<TermId>>> {
        let Some(colours) = self.likeness()?.parting(self.model, heads) else {
            return Ok(None);
        };
        let [left, right] = [0, 1].map(|side| {
            let moves = positions[side].moves.iter().zip(&colours[side]);
            let coloured = moves.map(|(terms, colours)| {
                let mut colours = colours.states();
                terms.map(|&term| (term, colours.next().copied()))
            });
            coloured.collect::<Vec<Move<(TermId, Option<Colour>)>>>()
        });
        self.budget.tick(left.len() * right.len())?;
        let plan = self.weights.borrow_mut().find_attack(&left, &right, |next| Ok(next.1))?;
        let Some(Plan { attack, pairs }) = plan else {
            return Ok(None);
        };
        let pairs: Vec<Pair> = pairs.into_iter().map(|(left, right)| (left.0, right.0)).collect();
        for &pair in &pairs {
            if may_join(pair)? {
                return Ok(None);
            }
        }
        Ok(Some(Plan { attack, pairs }))
    }

    fn add_hints(&self, offer: &mut Offer, head: &Head) -> Run<()> {
        let (likeness, weights) = (self.likeness()?, &mut self.weights.borrow_mut());
        let rule = &self.model.rules_of(head.state, head.symbol)[offer.choice];
        let hints = likeness.hints(self.model, rule);
        self.budget.tick(hints.outcomes.len())?;
        for level in 0..Hint::default().len() {
            offer.outlines.push(weights.merged(hints.map(|hint| hint[level]))?);
        }
        offer.hints = Some(hints);
        Ok(())
    }

    /// Attacker tries first the moves that look hardest to answer.
    fn answer_all(&self, groups: &[&mut [Offer]], may_join: &mut MayJoin) -> Run<Round> {
        let mut duels: Vec<(&Offer, Vec<&Offer>)> = Vec::new();
        for group in groups {
            self.budget.tick(group.len() * group.len() / 4)?;
            for chosen in group.iter() {
                let mut answers: Vec<&Offer> =
                    group.iter().filter(|answer| answer.side != chosen.side).collect();
                answers.sort_by_key(|answer| chosen.unlikeness(answer));
                duels.push((chosen, answers));
            }
        }
        duels.sort_by_key(|(chosen, answers)| std::cmp::Reverse(chosen.unlikeness(answers[0])));
        let mut joined: Vec<Pair> = Vec::new();
        let mut answered: Set<(Side, usize)> = Set::default();
        'duels: for (chosen, answers) in duels {
            if answered.contains(&(chosen.side, chosen.choice)) {
                continue;
            }
            let mut cuts: Vec<(&Offer, Cut)> = Vec::new();
            for answer in answers {
                match Components::new(self, chosen, answer).balance(may_join)? {
                    Ok(pairs) => {
                        joined.extend(pairs);
                        answered.insert((answer.side, answer.choice));
                        continue 'duels;
                    }
                    Err(cut) => cuts.push((answer, cut)),
                }
            }
            cuts.sort_by_key(|(answer, _)| answer.choice);
            let mut plan = Plan::new(chosen.side, chosen.choice);
            cuts.into_iter().for_each(|(answer, cut)| plan.push(chosen.terms, answer.terms, cut));
            return Ok(Round::Lost(plan));
        }
        Ok(Round::Survived(joined))
    }
}
