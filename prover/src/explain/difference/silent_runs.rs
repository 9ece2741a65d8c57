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
    let rule = RuleRef { symbol: stage.base_of(rule.symbol), ..rule };
    let model = stage.original.model();
    let (state, word) = follow(stage, vec![(rule.state, vec![rule.symbol])], &mut Vec::new())?;
    let visible = RuleRef { state, symbol: *word.first()?, ..rule };
    visible.get(model).map(|_| visible)
}

/// The rules of the file that one move of a side may apply, roughly in order.
pub fn rules_passed(stage: &Stage, side: Side, rule: RuleRef) -> Vec<RuleRef> {
    let rule = RuleRef { symbol: stage.base_of(rule.symbol), ..rule };
    let (model, mut passed) = (stage.original.model(), Vec::new());
    if !model.has_silent_steps() {
        return vec![rule];
    }
    if rule.state.index() >= model.states().count() {
        let start = stage.original.side(side);
        follow(stage, vec![(start.state, start.symbols().take(TOP).collect())], &mut passed);
    } else if let Some((state, word)) =
        follow(stage, vec![(rule.state, vec![rule.symbol])], &mut passed)
        && let Some((&symbol, below)) = word.split_first()
    {
        let visible = RuleRef { state, symbol, ..rule };
        passed.push(visible);
        follow(stage, successors(model, visible, below), &mut passed);
    }
    passed
}

/// Notes the silent rules that can follow, and returns the first configuration without one.
fn follow(stage: &Stage, starts: Vec<Top>, passed: &mut Vec<RuleRef>) -> Option<Top> {
    let model = stage.original.model();
    let (mut reached, mut settled): (OrderedSet<Top>, _) = (starts.into_iter().collect(), None);
    for index in 0..MOST_CONFIGURATIONS {
        let Some((state, word)) = reached.get_index(index).cloned() else { break };
        match word.split_first() {
            Some((&symbol, below)) if model.silent_rule(state, symbol).is_some() => {
                let rule = RuleRef { state, symbol, choice: 0 };
                passed.push(rule);
                reached.extend(successors(model, rule, below));
            }
            _ => _ = settled.get_or_insert((state, word)),
        }
    }
    stage.budget.charge(2 * reached.len());
    settled
}

fn successors(model: &Model, rule: RuleRef, below: &[SymbolId]) -> Vec<Top> {
    let targets = rule.get(model).map_or(&[][..], |rule| model.targets(rule));
    targets.iter().map(|target| (target.state, [model.word(target.word), below].concat())).collect()
}
