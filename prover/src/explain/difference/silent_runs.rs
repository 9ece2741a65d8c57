//! From a rule of the folded model back to the rules of the file.

use crate::explain::source::RuleRef;
use crate::explain::stage::Stage;
use crate::support::OrderedSet;
use twinstack_certs::{Id, Model, Side, StateId, SymbolId};

/// A silent run is followed through so many configurations, the earliest first.
const MOST_CONFIGURATIONS: usize = 2000;
/// So many symbols of the question are followed.
const TOP: usize = 32;

/// A state, and the symbols above the rest of the stack.
type Top = (StateId, Vec<SymbolId>);

/// The visible rule behind a rule of the folded model. A side's hidden first move has none.
pub fn visible_rule(stage: &Stage, rule: RuleRef) -> Option<RuleRef> {
    Some(behind(stage, rule, &mut Vec::new())?.0)
}

/// The rules of the file that one move of a side may apply, roughly in order.
pub fn rules_passed(stage: &Stage, side: Side, rule: RuleRef) -> Vec<RuleRef> {
    let (model, mut passed) = (stage.original.model(), Vec::new());
    if !model.has_silent_steps() {
        return vec![RuleRef { symbol: stage.base_of(rule.symbol), ..rule }];
    }
    if stage.origin_of(rule.state).index() >= model.states().count() {
        let start = stage.original.side(side);
        follow(stage, vec![(start.state, start.symbols().take(TOP).collect())], &mut passed);
    } else if let Some((visible, below)) = behind(stage, rule, &mut passed) {
        passed.push(visible);
        let ends = follow(stage, successors(model, visible, &below), &mut passed);
        passed.extend(early_draws(stage, &ends));
    }
    passed
}

/// That visible rule, and the symbols that the silent run before it has pushed below its head.
fn behind(
    stage: &Stage,
    rule: RuleRef,
    passed: &mut Vec<RuleRef>,
) -> Option<(RuleRef, Vec<SymbolId>)> {
    let head = (stage.origin_of(rule.state), vec![stage.base_of(rule.symbol)]);
    let action = rule.get(stage.problem().model())?.action;
    // A lot has the rules of one of several outcomes, which its action mostly tells.
    follow(stage, vec![head], passed).into_iter().find_map(|(state, word)| {
        let (&symbol, below) = word.split_first()?;
        let visible = RuleRef { state, symbol, ..rule };
        (visible.get(stage.original.model())?.action == action).then(|| (visible, below.to_vec()))
    })
}

/// The silent rules whose draws a move makes by lot, when it ends with a pop.
fn early_draws(stage: &Stage, ends: &[Top]) -> Vec<RuleRef> {
    let Some(settling) = stage.settling.as_ref().filter(|hints| !hints.lots.is_empty()) else {
        return Vec::new();
    };
    let is_drawn = |state| {
        ends.contains(&(state, Vec::new())) && settling.lots.iter().any(|lots| lots.0 == state)
    };
    let heads = settling.heads.iter().filter(|head| is_drawn(head.state));
    let mut passed = Vec::new();
    follow(stage, heads.map(|head| (head.state, vec![head.symbol])).collect(), &mut passed);
    passed
}

/// Notes the silent rules that can follow, and returns the configurations without one.
fn follow(stage: &Stage, starts: Vec<Top>, passed: &mut Vec<RuleRef>) -> Vec<Top> {
    let model = stage.original.model();
    let (mut reached, mut settled): (OrderedSet<Top>, _) =
        (starts.into_iter().collect(), Vec::new());
    for index in 0..MOST_CONFIGURATIONS {
        let Some((state, word)) = reached.get_index(index).cloned() else { break };
        match word.split_first() {
            Some((&symbol, below)) if model.silent_rule(state, symbol).is_some() => {
                let rule = RuleRef { state, symbol, choice: 0 };
                passed.push(rule);
                reached.extend(successors(model, rule, below));
            }
            _ => settled.push((state, word)),
        }
    }
    stage.budget.charge(2 * reached.len());
    settled
}

fn successors(model: &Model, rule: RuleRef, below: &[SymbolId]) -> Vec<Top> {
    let targets = rule.get(model).map_or(&[][..], |rule| model.targets(rule));
    targets.iter().map(|target| (target.state, [model.word(target.word), below].concat())).collect()
}
