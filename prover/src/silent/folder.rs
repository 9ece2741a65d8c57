//! Folds each head when the search for reachable heads first asks about it.

use super::fraction::Fraction;
use super::lots::Draws;
use super::refusal::Halt;
use super::settler::{Distribution, HeadKey, Settler, Top, outcomes, top};
use crate::analysis::heads::{Behaviour, Heads, Rules};
use crate::run::Budget;
use crate::run::tuning::silent::LONGEST_START;
use crate::support::{Map, OrderedMap, OrderedSet, Set, id};
use twinstack_certs::evidence::{Head, Settling};
use twinstack_certs::limits::Limit;
use twinstack_certs::{Folding, Model, Problem, Side, StateId, SymbolId, WordId};

/// The problem with no silent steps, and the hints by which the checker arrives at the same one.
pub fn fold(problem: &Problem, budget: &Budget) -> Result<(Problem, Settling), Halt> {
    let begins_silently = [Side::Left, Side::Right].into_iter().any(|side| {
        let side = problem.side(side);
        side.symbols()
            .next()
            .is_some_and(|top| problem.model().silent_rule(side.state, top).is_some())
    });
    let starts = match begins_silently {
        true => Some((
            start_depth(problem, Side::Left, budget)?,
            start_depth(problem, Side::Right, budget)?,
        )),
        false => None,
    };
    // Few models need lots, so the first pass goes without, and is kept if it met no draw.
    let mut folder = Folder::run(problem, starts, &[], budget)?;
    let chances = std::mem::take(&mut folder.draws).into_lots(problem.model(), budget)?;
    if !chances.is_empty() {
        folder = Folder::run(problem, starts, &chances, budget)?;
    }
    let Folder { folding, settler, hints, .. } = folder;
    Ok((folding.finish().or(Err(Limit::Arithmetic))?, settler.complete(hints)))
}

/// How many symbols below its top a side's first silent run can come to.
fn start_depth(problem: &Problem, side: Side, budget: &Budget) -> Result<u32, Halt> {
    let (model, side) = (problem.model(), problem.side(side));
    // The dead state is not made yet; any number that has no rules will do.
    let mut settler = Settler::new(StateId(u32::MAX), OrderedSet::default(), budget);
    let mut states: Vec<StateId> = vec![side.state];
    let mut last_draw = 0;
    let mut symbols = (0..).zip(side.symbols()).peekable();
    while let Some((depth, symbol)) = symbols.next_if(|entry| entry.0 < LONGEST_START) {
        let Some(&(_, next)) = symbols.peek() else {
            return Ok(depth);
        };
        let mut popped: Set<StateId> = Set::default();
        for state in states {
            let alone = vec![(top(state, &[symbol], &[]), Fraction::ONE)];
            let settled = settler.settle(model, alone, &mut Vec::new())?;
            last_draw = if settled.len() > 1 { depth } else { last_draw };
            popped.extend(
                settled.into_iter().filter(|((_, word), _)| word.is_empty()).map(|((to, _), _)| to),
            );
        }
        states = popped.into_iter().filter(|&to| model.silent_rule(to, next).is_some()).collect();
        states.sort_unstable();
        if states.is_empty() {
            return Ok(depth);
        }
    }
    // Pops without chance need no first move, however many they are.
    Ok(last_draw)
}

struct Folder<'a> {
    folding: Folding,
    settler: Settler<'a>,
    budget: &'a Budget,
    /// In the order of the hints, with the next state if the head surely pops at once.
    folded: OrderedMap<HeadKey, Option<StateId>>,
    lots: Map<StateId, Vec<(StateId, Fraction)>>,
    draws: Draws,
    hints: Settling,
}

/// Lots play no part in what is reached, so the heads and exits are of the model's own states.
impl Rules for Folder<'_> {
    type Error = Halt;

    fn behaviour(&mut self, state: StateId, symbol: SymbolId) -> Result<Behaviour, Halt> {
        match self.folded.get(&(state, symbol)) {
            Some(&Some(next)) => Ok(Behaviour::Pops(next)),
            None if !self.model().rules_of(state, symbol).is_empty() => self.fold((state, symbol)),
            // A head with moves is asked about only once.
            _ => Ok(Behaviour::Dead),
        }
    }

    fn word(&self, word: WordId) -> &[SymbolId] {
        self.model().word(word)
    }
}

impl<'a> Folder<'a> {
    fn run(
        problem: &Problem,
        starts: Option<(u32, u32)>,
        chances: &[(StateId, Vec<Fraction>)],
        budget: &'a Budget,
    ) -> Result<Self, Halt> {
        let mut counts: OrderedSet<Fraction> = OrderedSet::default();
        let mut hints = Settling { starts, ..Settling::default() };
        let mut fresh = (problem.model().states().count()..).map(id);
        let mut lots: Map<StateId, Vec<(StateId, Fraction)>> = Map::default();
        for (state, chances) in chances {
            let count = |chance: &Fraction| id(counts.insert_full(chance.clone()).0);
            hints.lots.push((*state, chances.iter().map(count).collect()));
            let states = chances.iter().cloned().zip([*state].into_iter().chain(&mut fresh));
            lots.insert(*state, states.map(|(chance, lot)| (lot, chance)).collect());
        }
        let folding = Folding::new(problem, &hints).or(Err(Limit::WordLength))?;
        let sides = [Side::Left, Side::Right].map(|side| folding.problem().side(side).clone());
        let settler = Settler::new(folding.dead_state(), counts, budget);
        let (folded, draws) = Default::default();
        let mut folder = Folder { folding, settler, budget, folded, lots, draws, hints };
        let moving = Heads::saturate(&mut folder, [&sides[0], &sides[1]], budget)?;
        let heads = folder.folded.keys().map(|&(state, symbol)| Head {
            state,
            symbol,
            exits: moving.exits_from(&[state], symbol),
        });
        folder.hints.heads = heads.collect();
        Ok(folder)
    }

    fn model(&self) -> &Model {
        self.folding.problem().model()
    }

    fn fold(&mut self, head: HeadKey) -> Result<Behaviour, Halt> {
        let alone = vec![(top(head.0, &[head.1], &[]), Fraction::ONE)];
        let settled = self.settle(alone)?;
        self.draws.note(head, &settled);
        let sure_pop = match settled.as_slice() {
            [((next, word), _)] if word.is_empty() => Some(*next),
            _ => None,
        };
        self.folded.insert(head, sure_pop);
        let mut successors: Vec<(StateId, WordId)> = Vec::new();
        for ((next, word), _) in settled.iter().filter(|((_, word), _)| word.is_empty()) {
            successors.push((*next, self.folding.word(word)?));
        }
        let alone = || vec![(head.0, Fraction::ONE)];
        let mut untaken = self.lots.get(&head.0).map_or_else(alone, Vec::clone).into_iter();
        for (outcome, weight) in self.spread(settled) {
            // In a first pass there may be no lots left, and then the result is not kept.
            let mut sum = Fraction::ZERO;
            let next_taker = || {
                let (lot, chance) = (sum != weight).then(|| untaken.next())??;
                sum = &sum + &chance;
                Some((lot, head.1))
            };
            let takers: Vec<HeadKey> = std::iter::from_fn(next_taker).collect();
            self.give(&takers, outcome, &mut successors)?;
        }
        Ok(match sure_pop {
            Some(next) => Behaviour::Pops(next),
            None if successors.is_empty() => Behaviour::Dead,
            None => Behaviour::Moves(successors),
        })
    }

    /// Makes some heads behave as one settled outcome does, and notes where its moves lead.
    fn give(
        &mut self,
        takers: &[HeadKey],
        (state, word): Top,
        successors: &mut Vec<(StateId, WordId)>,
    ) -> Result<(), Halt> {
        let Some((&symbol, below)) = word.split_first() else {
            takers.iter().for_each(|&taker| self.folding.add_pop(taker, state));
            return Ok(());
        };
        for rule in self.model().rules_of(state, symbol).to_vec() {
            let settled = self.settle(outcomes(self.model(), &rule, below))?;
            for ((next, word), _) in &settled {
                successors.push((*next, self.folding.word(word)?));
            }
            let targets = self
                .spread(settled)
                .into_iter()
                .map(|((next, word), weight)| self.folding.target(next, &word, weight.rational()));
            let targets = targets.collect::<Result<Vec<_>, Limit>>()?;
            for &taker in takers {
                self.budget.tick(targets.len() / 4)?;
                self.folding.add_rule(taker, rule.action, targets.clone());
            }
        }
        Ok(())
    }

    fn settle(&mut self, start: Distribution) -> Result<Distribution, Halt> {
        self.settler.settle(self.folding.problem().model(), start, &mut self.hints.visits)
    }

    /// Replaces each outcome that pops by the lots of its state.
    fn spread(&self, settled: Distribution) -> Distribution {
        let mut spread = Distribution::new();
        for ((state, word), weight) in settled {
            match self.lots.get(&state).filter(|_| word.is_empty()) {
                Some(lots) => {
                    let share = |(lot, chance): &_| (top(*lot, &[], &[]), &weight * chance);
                    spread.extend(lots.iter().map(share));
                }
                None => spread.push(((state, word), weight)),
            }
        }
        spread
    }
}
