//! Rule *Fold*: from a problem with silent steps to one without (`spec/silent.md`).

use crate::flow::{Distribution, Flows, Top};
use crate::lots::Lots;
use crate::rejection::{At, each, require};
use crate::work::Work;
use crate::{Fault, Rejection};
use foldhash::HashMap;
use std::collections::BTreeSet;
use twinstack_certs::evidence::{Head, Settling};
use twinstack_certs::limits::{LONGEST_EXACT_POWER, Limit};
use twinstack_certs::{Configuration, Folding, Model, ProbabilityId, Problem};
use twinstack_certs::{Side, StateId, SymbolId};

/// The work that a lot costs at each head, and for each of its rules.
const LOT_COST: usize = 4;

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
    let folding = Folding::new(problem, settling);
    let mut folding = folding.or(Err(Limit::WordLength.into())).at(|| "the starts")?;
    let model = folding.problem().model();
    let mut flows = Flows::new(model, folding.dead_state(), settling, work).at(|| "the counts")?;
    let lots = Lots::new(problem.model(), settling, &mut flows).at(|| "the lots")?;
    each("shortcut", &settling.shortcuts, |&head| flows.add_shortcut(model, head))?;
    let mut exits = Exits { listed: HashMap::default(), work };
    each("folded head", &settling.heads, |head| exits.declare(head))?;
    let mut fold_one = |head: &Head| fold_head(&mut folding, &mut flows, (&lots, &exits), head);
    each("folded head", &settling.heads, &mut fold_one)?;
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
    (lots, exits): (&Lots, &Exits),
    head: &Head,
) -> Result<(), Fault> {
    let alone = vec![((head.state, vec![head.symbol]), ProbabilityId::ONE)];
    let settled = flows.settle(folding.problem().model(), alone)?;
    let pops = settled.iter().filter(|((_, word), _)| word.is_empty());
    exits.confine(folding.problem().model(), head, pops)?;
    let mut untaken = lots.of(head.state).into_iter();
    for ((state, word), weight) in lots.spread(settled, flows)? {
        let (mut takers, mut sum) = (Vec::new(), ProbabilityId::ZERO);
        while sum != weight {
            let (lot, chance) = untaken.next().ok_or(Fault::SilentChance)?;
            exits.work.spend(LOT_COST)?;
            sum = flows.numbers.add(sum, chance)?;
            takers.push((lot, head.symbol));
        }
        let Some((&top, below)) = word.split_first() else {
            takers.into_iter().for_each(|taker| folding.add_pop(taker, state));
            continue;
        };
        for rule in folding.problem().model().rules_of(state, top).to_vec() {
            let model = folding.problem().model();
            let settled: Distribution =
                flows.settle(model, flows.outcomes(model, &rule, below)?)?;
            exits.confine(model, head, settled.iter())?;
            let mut targets = Vec::new();
            for ((next, word), weight) in lots.spread(settled, flows)? {
                targets.push(folding.target(next, &word, flows.numbers.value(weight).clone())?);
            }
            for &taker in &takers {
                exits.work.spend(LOT_COST + 2 * targets.len())?;
                folding.add_rule(taker, rule.action, targets.clone());
            }
        }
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

    /// Each top can be popped only in the exits of `head`.
    fn confine<'b>(
        &self,
        model: &Model,
        head: &Head,
        tops: impl Iterator<Item = &'b (Top, ProbabilityId)>,
    ) -> Result<(), Fault> {
        for ((state, word), _) in tops {
            let mut states = States::from([*state]);
            for &symbol in word {
                states = self.after(model, &states, symbol)?;
            }
            let is_exit = |state: &StateId| head.exits.binary_search(state).is_ok();
            require(states.iter().all(is_exit), Fault::UnlistedExit)?;
        }
        Ok(())
    }

    /// A side is not silent, and uncovers only listed heads. A long power may have any length.
    fn cover(&self, model: &Model, side: &Configuration) -> Result<(), Fault> {
        let top = side.symbols().next();
        require(top.and_then(|top| model.silent_rule(side.state, top)).is_none(), Fault::NoStart)?;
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
