//! Rule *Flow*: the distribution that a silent run settles to (`spec/silent.md`).

use crate::Fault;
use crate::rejection::{entry, require};
use crate::work::Work;
use foldhash::HashMap;
use twinstack_certs::evidence::{CountId, Settling, Visit};
use twinstack_certs::{Model, Probabilities, ProbabilityId, Rule, StateId, SymbolId};

/// The work that one more outcome costs, besides its symbols.
const OUTCOME_COST: usize = 4;

/// A state, and the symbols above the rest of the stack.
pub(crate) type Top = (StateId, Vec<SymbolId>);
pub(crate) type Distribution = Vec<(Top, ProbabilityId)>;

pub(crate) struct Flows<'a> {
    /// The model's fractions, the counts, and what is computed from them.
    pub(crate) numbers: Probabilities,
    counts: Vec<ProbabilityId>,
    pub(crate) visits: std::slice::Iter<'a, Visit>,
    shortcuts: HashMap<(StateId, SymbolId), Distribution>,
    dead: StateId,
    work: &'a Work,
}

/// The configurations that one run has reached, in order, each with the weight that flows in.
#[derive(Default)]
struct Reached {
    inflows: Distribution,
    positions: HashMap<Top, usize>,
}

impl<'a> Flows<'a> {
    pub(crate) fn new(
        model: &Model,
        dead: StateId,
        settling: &'a Settling,
        work: &'a Work,
    ) -> Result<Self, Fault> {
        let mut numbers = model.probabilities().clone();
        let counts = settling.counts.iter().map(|(above, below)| {
            numbers.fraction(above.0.clone(), below.0.clone())?.ok_or(Fault::NoFraction)
        });
        let counts = counts.collect::<Result<_, _>>()?;
        let visits = settling.visits.iter();
        Ok(Flows { numbers, counts, visits, shortcuts: HashMap::default(), dead, work })
    }

    pub(crate) fn count(&self, id: CountId) -> Result<ProbabilityId, Fault> {
        entry(&self.counts, id).copied()
    }

    /// Rule *Shortcut*.
    pub(crate) fn add_shortcut(
        &mut self,
        model: &Model,
        (state, symbol): (StateId, SymbolId),
    ) -> Result<(), Fault> {
        let rule = model.silent_rule(state, symbol).ok_or(Fault::NotSilent)?;
        let settled = self.settle(model, self.outcomes(model, rule, &[])?)?;
        require(self.shortcuts.insert((state, symbol), settled).is_none(), Fault::Duplicate)
    }

    /// The outcomes of a rule, with `below` under each word.
    pub(crate) fn outcomes(
        &self,
        model: &Model,
        rule: &Rule,
        below: &[SymbolId],
    ) -> Result<Distribution, Fault> {
        let outcomes = model.targets(rule).iter().map(|target| {
            Ok((self.top(target.state, model.word(target.word), below)?, target.probability))
        });
        outcomes.collect()
    }

    pub(crate) fn settle(
        &mut self,
        model: &Model,
        start: Distribution,
    ) -> Result<Distribution, Fault> {
        let mut reached = Reached::default();
        for (top, weight) in start {
            self.pour(&mut reached, top, weight)?;
        }
        // For each configuration reached, its count if it is silent.
        let mut counts: Vec<Option<ProbabilityId>> = Vec::new();
        let mut after_endless: Vec<usize> = Vec::new();
        while let Some((top, _)) = reached.inflows.get(counts.len()) {
            let Some((count, successors)) = self.visit(model, top)? else {
                counts.push(None);
                continue;
            };
            counts.push(Some(count));
            for (next, weight) in successors {
                let flow = self.numbers.multiply(count, weight)?;
                let position = self.pour(&mut reached, next, flow)?;
                after_endless.extend((count == ProbabilityId::ZERO).then_some(position));
            }
        }
        let is_endless = |position| counts.get(position) == Some(&Some(ProbabilityId::ZERO));
        require(after_endless.into_iter().all(is_endless), Fault::NotEndless)?;
        let mut settled = Distribution::new();
        for (((state, word), inflow), count) in reached.inflows.into_iter().zip(counts) {
            match count {
                None => settled.push(((state, word), inflow)),
                Some(ProbabilityId::ZERO) => settled.push(((self.dead, word), inflow)),
                Some(count) => require(count == inflow, Fault::WrongCount)?,
            }
        }
        settled.retain(|(_, weight)| *weight != ProbabilityId::ZERO);
        Ok(settled)
    }

    /// The count and the successors of a configuration, if it is silent.
    fn visit(
        &mut self,
        model: &Model,
        (state, word): &Top,
    ) -> Result<Option<(ProbabilityId, Distribution)>, Fault> {
        let Some((&symbol, below)) = word.split_first() else {
            return Ok(None);
        };
        let Some(rule) = model.silent_rule(*state, symbol) else {
            return Ok(None);
        };
        let visit = self.visits.next().ok_or(Fault::WrongLength)?;
        let successors = if visit.by_shortcut {
            let shortcut = self.shortcuts.get(&(*state, symbol)).ok_or(Fault::Dangling)?.iter();
            let outcomes = shortcut.map(|((q, word), p)| Ok((self.top(*q, word, below)?, *p)));
            outcomes.collect::<Result<_, Fault>>()?
        } else {
            self.outcomes(model, rule, below)?
        };
        Ok(Some((self.count(visit.count)?, successors)))
    }

    pub(crate) fn top(
        &self,
        state: StateId,
        word: &[SymbolId],
        below: &[SymbolId],
    ) -> Result<Top, Fault> {
        self.work.spend(OUTCOME_COST + word.len() + below.len())?;
        Ok((state, [word, below].concat()))
    }

    /// Adds to the inflow of a configuration, and returns its position.
    fn pour(&mut self, to: &mut Reached, top: Top, weight: ProbabilityId) -> Result<usize, Fault> {
        let position = *to.positions.entry(top.clone()).or_insert(to.inflows.len());
        match to.inflows.get_mut(position) {
            Some((_, inflow)) => *inflow = self.numbers.add(*inflow, weight)?,
            None => to.inflows.push((top, weight)),
        }
        Ok(position)
    }
}
