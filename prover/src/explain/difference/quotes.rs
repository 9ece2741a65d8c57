//! Chooses the lines to quote for a finding.

use super::Quote;
use super::cause::{Finding, Mismatch};
use super::edited_line::edited_line;
use super::silent_runs::{rules_passed, visible_rule};
use crate::explain::game::play::PlayedTurn;
use crate::explain::source::RuleRef;
use crate::explain::vocabulary::Vocabulary;
use num_traits::Zero;
use twinstack_certs::Side;

const MOST_QUOTES: usize = 3;
/// A side's latest draw is looked for so many turns back.
const MOST_TURNS_BACK: usize = 50;

/// A line of each side, and then the next best of either.
pub fn quotes(vocabulary: &Vocabulary, turns: &[PlayedTurn], finding: &Finding) -> Vec<Quote> {
    let mut rules: Vec<(Side, RuleRef)> = Vec::new();
    for (side, rule) in [Side::Left, Side::Right].into_iter().zip(finding.rules) {
        let suspects = match finding.is_as_read {
            true => rule.into_iter().collect(),
            false => behind_folded(vocabulary, turns, finding, side, rule),
        };
        rules.extend(suspects.into_iter().map(|rule| (side, rule)));
    }
    rules.extend(finding.also.filter(|_| finding.is_as_read));
    let mut others: Vec<Quote> = vocabulary.quotes(&rules);
    for mut edited in edited_line(vocabulary).into_iter().flatten() {
        let is_same = |other: &&Quote| {
            (other.side, &other.file, other.line) == (edited.side, &edited.file, edited.line)
        };
        edited.context = others.iter().find(is_same).and_then(|other| other.context.clone());
        others.insert(0, edited);
    }
    let firsts =
        [Side::Left, Side::Right].map(|side| others.iter().find(|q| q.side == side).cloned());
    let mut quotes: Vec<Quote> = firsts.into_iter().flatten().collect();
    let is_new = |quotes: &[Quote], new: &Quote| {
        quotes.iter().all(|q| (&q.file, q.line) != (&new.file, new.line))
    };
    others.retain(|other| is_new(&quotes, other));
    quotes.extend(others.into_iter().take(1));
    quotes.truncate(MOST_QUOTES);
    quotes
}

/// The rules of the file that may be at fault for a rule of the folded model, the likeliest first.
fn behind_folded(
    vocabulary: &Vocabulary,
    turns: &[PlayedTurn],
    finding: &Finding,
    side: Side,
    rule: Option<RuleRef>,
) -> Vec<RuleRef> {
    let (stage, is_program) = (vocabulary.stage, vocabulary.is_program());
    let model = stage.original.model();
    let played =
        |turn: &PlayedTurn| turn.round.as_ref().and_then(|r| side.pick(r.rules[0], r.rules[1]));
    let (before, from) = turns.split_at(finding.turn.unwrap_or(0));
    let earlier = before.iter().rev().take(MOST_TURNS_BACK).filter_map(played);
    let draws = rule.into_iter().chain(earlier).map(|rule| {
        let mut passed = rules_passed(stage, side, rule);
        passed.retain(|rule| rule.get(model).is_some_and(|rule| model.targets(rule).len() > 1));
        passed
    });
    let draws = { draws }.find(|draws| !draws.is_empty()).unwrap_or_default();
    let visible = |rule: Option<RuleRef>| rule.and_then(|rule| visible_rule(stage, rule));
    let has_draws = !draws.is_empty();
    let next = || visible(from.get(1).filter(|_| !has_draws).and_then(played));
    match &finding.mismatch {
        // Where one side never goes, a wrong outcome is likelier than a wrong weight.
        Mismatch::NextAction(_, chances) if !is_program && chances.iter().any(Zero::is_zero) => {
            visible(rule).or_else(next).into_iter().chain(draws).collect()
        }
        Mismatch::Weights { .. } | Mismatch::NextAction(..) => {
            draws.into_iter().chain(next()).collect::<Vec<_>>()
        }
        _ => visible(rule).into_iter().chain(draws).collect(),
    }
}
