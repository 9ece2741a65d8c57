//! Rule *Fold*: from a problem with silent steps to one without (`spec/silent.md`).

use crate::flow::Flows;
use crate::rejection::{At, each, require};
use crate::work::Work;
use crate::{Fault, Rejection};
use std::collections::{BTreeSet, HashMap};
use twinstack_certs::evidence::{Head, Settling};
use twinstack_certs::limits::{LONGEST_EXACT_POWER, Limit};
use twinstack_certs::{Configuration, Folding, Model, ProbabilityId, Problem};
use twinstack_certs::{Side, StateId, SymbolId};

type States = BTreeSet<StateId>;

/// The exits of the listed heads.
struct Exits<'a> {
    listed: HashMap<(StateId, SymbolId), &'a [StateId]>,
    work: &'a Work,
}

pub(crate) fn fold(
    problem: &Problem,
    settling: &Settling,
    work: &Work,
) -> Result<Problem, Rejection> {
    let folding = Folding::new(problem, settling.starts);
    let mut folding = folding.or(Err(Limit::WordLength.into())).at(|| "the starts")?;
    let model = folding.problem().model();
    let mut flows = Flows::new(model, folding.dead_state(), settling, work).at(|| "the counts")?;
    each("shortcut", &settling.shortcuts, |&head| flows.add_shortcut(model, head))?;
    let mut exits = Exits { listed: HashMap::new(), work };
    each("folded head", &settling.heads, |head| exits.declare(head))?;
    each("folded head", &settling.heads, |head| fold_head(&mut folding, &mut flows, &exits, head))?;
    require(flows.visits.len() == 0, Fault::WrongLength).at(|| "the visits")?;
    for side in [Side::Left, Side::Right] {
        let started = folding.problem();
        exits.cover(started.model(), started.side(side)).at(|| "the folded question")?;
    }
    folding.finish().or(Err(Limit::Arithmetic.into())).at(|| "the folded model")
}

/// Rule *Folded head*.
fn fold_head(
    folding: &mut Folding,
    flows: &mut Flows,
    exits: &Exits,
    head: &Head,
) -> Result<(), Fault> {
    let key = (head.state, head.symbol);
    let alone = vec![((head.state, vec![head.symbol]), ProbabilityId::ONE)];
    let settled = flows.settle(folding.problem().model(), alone)?;
    let [((state, word), _)] = settled.as_slice() else {
        return Err(Fault::SilentChance);
    };
    let is_exit = |state: &StateId| head.exits.binary_search(state).is_ok();
    let Some((&top, below)) = word.split_first() else {
        folding.add_pop(key, *state);
        return require(is_exit(state), Fault::UnlistedExit);
    };
    for rule in folding.problem().model().rules_of(*state, top).to_vec() {
        let model = folding.problem().model();
        let mut targets = Vec::new();
        for ((next, word), weight) in flows.settle(model, flows.outcomes(model, &rule, below)?)? {
            let mut states = States::from([next]);
            for &symbol in &word {
                states = exits.after(folding.problem().model(), &states, symbol)?;
            }
            require(states.iter().all(is_exit), Fault::UnlistedExit)?;
            targets.push(folding.target(next, &word, flows.numbers.value(weight).clone())?);
        }
        folding.add_rule(key, rule.action, targets);
    }
    Ok(())
}

impl<'a> Exits<'a> {
    fn declare(&mut self, head: &'a Head) -> Result<(), Fault> {
        require(head.exits.is_sorted_by(|a, b| a < b), Fault::NotIncreasing)?;
        let earlier = self.listed.insert((head.state, head.symbol), &head.exits);
        require(earlier.is_none(), Fault::Duplicate)
    }

    /// The states in which `symbol` may be popped from one of `states`.
    fn after(&self, model: &Model, states: &States, symbol: SymbolId) -> Result<States, Fault> {
        let mut after = States::new();
        for &state in states {
            let exits = self.listed.get(&(state, symbol)).copied();
            let is_dead = || model.rules_of(state, symbol).is_empty();
            require(exits.is_some() || is_dead(), Fault::UnlistedHead)?;
            self.work.spend(1 + exits.unwrap_or_default().len())?;
            after.extend(exits.unwrap_or_default());
        }
        Ok(after)
    }

    /// Every head that a side can uncover is listed. A long power is taken to have any length.
    fn cover(&self, model: &Model, side: &Configuration) -> Result<(), Fault> {
        let mut states = States::from([side.state]);
        for (symbol, exponent) in &side.stack {
            let exact = u32::try_from(exponent).ok().filter(|&n| n <= LONGEST_EXACT_POWER);
            for _ in 0..exact.unwrap_or(1) {
                states = self.after(model, &states, *symbol)?;
            }
            let mut fresh = if exact.is_none() { states.clone() } else { States::new() };
            while !fresh.is_empty() {
                fresh = self.after(model, &fresh, *symbol)?;
                fresh.retain(|&state| states.insert(state));
            }
        }
        Ok(())
    }
}
