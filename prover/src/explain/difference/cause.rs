//! Finds where a difference arises, which is often long before the game ends.
//!
//! Defender keeps the sides matched for as long as she can, so the play passes the cause. Either
//! one side is a copy of the other but for one head, or the first round in which her matching
//! fails is taken. `docs/internals/causes.md` has the reasons.

use super::edits;
use crate::explain::game::DistanceLead;
use crate::explain::game::play::{PlayedRound, PlayedTurn};
use crate::explain::source::RuleRef;
use crate::explain::stage::Stage;
use num_rational::BigRational;
use twinstack_certs::{ActionId, Side};

/// An imbalance this tight is believed at once; a looser one only if there is no such.
const TIGHT: f64 = 0.05;
const LOOSE: f64 = 0.3;
/// In a model of more targets, a tight imbalance is not worth comparing the rules.
const LARGE_MODEL: usize = 5000;

/// Each pair in it is (left, right).
pub struct Finding {
    /// The turn of the play that comes to these rules, if one does.
    pub turn: Option<usize>,
    pub rules: [Option<RuleRef>; 2],
    pub mismatch: Mismatch,
    /// Whether the rules are those of the files, and not those of the folded model.
    pub is_as_read: bool,
    /// A third rule that may be the faulty one.
    pub also: Option<(Side, RuleRef)>,
}

pub enum Mismatch {
    /// Targets that match, by their positions, have different weights.
    Weights { members: [Vec<usize>; 2], weights: [BigRational; 2] },
    /// The outcomes enable an action with different chances.
    NextAction(ActionId, [BigRational; 2]),
    /// A target of each rule has no match in the other.
    Targets([usize; 2]),
    /// The rules match but for their actions.
    Actions,
    /// The rule of this side matches none of the other side's.
    Surplus(Side),
    /// The other side cannot do the action of this side's rule.
    Unanswered(Side),
    /// The rules lead to outcomes at different distances from a goal.
    Drift(DistanceLead),
}

/// The rules of a compiled program are not compared, since no user wrote them.
pub fn find(stage: &Stage, turns: &[PlayedTurn], is_compiled: bool) -> Option<Finding> {
    let is_as_read = stage.is_as_read();
    let first = |looseness: f64| {
        turns.iter().enumerate().find_map(|(turn, played)| {
            let (rules, mismatch) = mismatch(played.round.as_ref()?, looseness)?;
            Some(Finding { turn: Some(turn), rules, mismatch, is_as_read, also: None })
        })
    };
    let tight = first(TIGHT);
    let is_enough = is_compiled || tight.is_some() && stage.original.model().size() > LARGE_MODEL;
    let edit = || edits::by_names(stage, turns).or_else(|| edits::by_trial(stage, turns));
    let edit = if is_enough { None } else { edit() };
    edit.or(tight).or_else(|| first(LOOSE)).or_else(|| ending(stage, turns))
}

fn mismatch(round: &PlayedRound, looseness: f64) -> Option<([Option<RuleRef>; 2], Mismatch)> {
    let mut rules = round.rules;
    if let Some((action, chances)) = &round.next_action {
        return Some((rules, Mismatch::NextAction(*action, chances.clone())));
    }
    if let Some(imbalance) = round.imbalance.as_ref().filter(|each| each.looseness <= looseness) {
        let (members, weights) = (imbalance.members.clone(), imbalance.weights.clone());
        return Some((rules, Mismatch::Weights { members, weights }));
    }
    rules[round.side.pick(1, 0)] = Some(round.relabelled?);
    Some((rules, Mismatch::Actions))
}

/// The move with no answer. The rule that led there may have gone to the wrong place.
fn ending(stage: &Stage, turns: &[PlayedTurn]) -> Option<Finding> {
    let is_as_read = stage.is_as_read();
    let (last, earlier) = turns.split_last()?;
    let round = last.round.as_ref().filter(|round| round.choices.is_none())?;
    let before = earlier.last().and_then(|turn| turn.round.as_ref()).map_or([None; 2], |r| r.rules);
    let (own, other) = (round.side.pick(0, 1), round.side.pick(1, 0));
    let mut rules = round.rules;
    // After moves that were skipped, the last round played is not the one that led here.
    let follows = earlier.last().is_some_and(|turn| &turn.moves_before + 1u8 == last.moves_before);
    let before = pushers(stage, turns).unwrap_or(before);
    let is_suspect = round.is_near_miss || has_action_of_its_own(stage, rules[other]);
    if !is_suspect && (is_as_read && follows || rules[other].is_none()) {
        rules[other] = before[other].or(rules[other]);
    }
    let also = before[own].map(|rule| (round.side, rule));
    let mismatch = Mismatch::Unanswered(round.side);
    Some(Finding { turn: Some(earlier.len()), rules, mismatch, is_as_read, also })
}

/// If both sides have just popped, the rules that pushed the symbols which that has uncovered.
fn pushers(stage: &Stage, turns: &[PlayedTurn]) -> Option<[Option<RuleRef>; 2]> {
    let model = stage.is_as_read().then_some(stage.original.model())?;
    let unbroken = turns.windows(2).rev().map_while(|pair| {
        pair[0].round.as_ref().filter(|_| &pair[0].moves_before + 1u8 == pair[1].moves_before)
    });
    let pushed = |round: &PlayedRound, side: usize| {
        let target = model.targets(round.rules[side]?.get(model)?)[round.targets?[side]];
        Some(model.word(target.word).len())
    };
    let last =
        unbroken.clone().next().filter(|it| [0, 1].map(|side| pushed(it, side)) == [Some(0); 2])?;
    Some([0, 1].map(|side| {
        // How far below the top the symbol lies, after the round at hand.
        let mut depth = 0;
        for round in unbroken.clone() {
            match pushed(round, side) {
                Some(length) if depth < length => return round.rules[side],
                Some(length) => depth = depth - length + 1,
                None => break,
            }
        }
        last.rules[side]
    }))
}

/// Whether no other rule has the action of this one, which may then be mistyped.
fn has_action_of_its_own(stage: &Stage, rule: Option<RuleRef>) -> bool {
    let model = stage.problem().model();
    rule.and_then(|rule| rule.get(model)).is_some_and(|own| {
        model.rules().iter().filter(|other| other.action == own.action).nth(1).is_none()
    })
}

/// The round that gave Attacker his lead in a distance, where the rest is too long to play.
pub fn drift(stage: &Stage, before: &[PlayedTurn], lead: DistanceLead) -> Option<Finding> {
    let (last, earlier) = before.split_last()?;
    let rules = last.round.as_ref()?.rules;
    let (turn, is_as_read) = (Some(earlier.len()), stage.is_as_read());
    Some(Finding { turn, rules, mismatch: Mismatch::Drift(lead), is_as_read, also: None })
}
