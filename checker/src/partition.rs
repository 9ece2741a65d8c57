//! Rule *Partition* (`spec/partition.md`).

use crate::rejection::{At, entry, require};
use crate::round::{Move, Referee};
use crate::{Fault, Rejection};
use twinstack_certs::evidence::BlockId;
use twinstack_certs::{ActionId, Id, Model, Problem, Side, StateId, Target};

pub(crate) fn check(
    problem: &Problem,
    blocks: &[BlockId],
    referee: &mut Referee,
) -> Result<(), Rejection> {
    let model = problem.model();
    require(model.is_finite(), Fault::NotFinite).at(|| "the partition")?;
    require(blocks.len() == model.states().count(), Fault::WrongLength).at(|| "the partition")?;
    // Each state is compared with the one before it in its block, so it is visited at most twice.
    let mut latest: Vec<Option<StateId>> = vec![None; blocks.len()];
    let (mut left, mut right) = (Vec::new(), Vec::new());
    for (state, block) in (0..).map(StateId).zip(blocks) {
        let step = || format!("state {} in block {}", state.0, block.0);
        let slot = latest.get_mut(block.index()).ok_or(Fault::Dangling).at(step)?;
        if let Some(previous) = slot.replace(state)
            && !is_spelt_alike((model, blocks), previous, state)
        {
            fill_offers(&mut left, (model, blocks), previous, referee).at(step)?;
            fill_offers(&mut right, (model, blocks), state, referee).at(step)?;
            require(left == right, Fault::DefenderLoses).at(step)?;
        }
    }
    let block_of = |side| blocks.get(problem.side(side).state.index());
    require(block_of(Side::Left) == block_of(Side::Right), Fault::NotConcluded)
        .at(|| "the question")
}

/// Whether two states list the same offers in the same order, which spares most of the sorting.
fn is_spelt_alike((model, blocks): (&Model, &[BlockId]), a: StateId, b: StateId) -> bool {
    let weight = |target: &Target| (blocks.get(target.state.index()), target.probability);
    let weights = |rule| model.targets(rule).iter().map(weight);
    let (a, b) = (model.rules_in(a), model.rules_in(b));
    a.len() == b.len()
        && a.iter().zip(b).all(|(a, b)| a.action == b.action && weights(a).eq(weights(b)))
}

/// Puts what a state offers in a list whose memory is reused, since a model may have millions.
fn fill_offers(
    offers: &mut Vec<Move<BlockId>>,
    (model, blocks): (&Model, &[BlockId]),
    state: StateId,
    referee: &mut Referee,
) -> Result<(), Fault> {
    let rules = model.rules_in(state);
    offers.resize_with(rules.len(), || Move { action: ActionId(0), outcomes: Vec::new() });
    for (offer, rule) in offers.iter_mut().zip(rules) {
        offer.action = rule.action;
        offer.outcomes.clear();
        for target in model.targets(rule) {
            offer.outcomes.push((*entry(blocks, target.state)?, target.probability));
        }
    }
    referee.canonicalise(offers)
}
