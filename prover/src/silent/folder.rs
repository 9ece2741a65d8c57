//! Folds each head when the search for reachable heads first asks about it.

use super::fraction::Fraction;
use super::refusal::{Cause, Halt};
use super::settler::{HeadKey, Settler, outcomes, top};
use crate::analysis::heads::{Behaviour, Heads, Rules};
use crate::run::Budget;
use crate::run::tuning::silent::LONGEST_START;
use crate::support::{OrderedMap, Set};
use twinstack_certs::evidence::{Head, Settling, Visit};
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
    let folding = Folding::new(problem, starts).or(Err(Limit::WordLength))?;
    let sides = [Side::Left, Side::Right].map(|side| folding.problem().side(side).clone());
    let settler = Settler::new(folding.dead_state(), budget);
    let mut folder = Folder { folding, settler, folded: OrderedMap::default(), visits: Vec::new() };
    let moving = Heads::saturate(&mut folder, [&sides[0], &sides[1]], budget)?;
    let heads = folder.folded.keys().map(|&(state, symbol)| Head {
        state,
        symbol,
        exits: moving.exits_from(&[state], symbol),
    });
    let settling =
        Settling { starts, heads: heads.collect(), ..folder.settler.into_hints(folder.visits) };
    let problem = folder.folding.finish().or(Err(Limit::Arithmetic))?;
    Ok((problem, settling))
}

/// How many symbols below its top a side's first silent run can come to.
fn start_depth(problem: &Problem, side: Side, budget: &Budget) -> Result<u32, Halt> {
    let (model, side) = (problem.model(), problem.side(side));
    // The dead state is not made yet; any number that has no rules will do.
    let mut settler = Settler::new(StateId(u32::MAX), budget);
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
    /// In the order of the hints, with the next state if the head pops at once.
    folded: OrderedMap<HeadKey, Option<StateId>>,
    visits: Vec<Visit>,
}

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

impl Folder<'_> {
    fn model(&self) -> &Model {
        self.folding.problem().model()
    }

    fn fold(&mut self, head: HeadKey) -> Result<Behaviour, Halt> {
        let model = self.folding.problem().model();
        let alone = vec![(top(head.0, &[head.1], &[]), Fraction::ONE)];
        let settled = self.settler.settle(model, alone, &mut self.visits)?;
        let [((state, word), _)] = settled.as_slice() else {
            return Err(Halt::refuse(Cause::UncoveredChance, model, first_draw(model, head)));
        };
        self.folded.insert(head, word.is_empty().then_some(*state));
        let Some((&symbol, below)) = word.split_first() else {
            self.folding.add_pop(head, *state);
            return Ok(Behaviour::Pops(*state));
        };
        let mut successors: Vec<(StateId, WordId)> = Vec::new();
        for rule in model.rules_of(*state, symbol).to_vec() {
            let model = self.folding.problem().model();
            let settled =
                self.settler.settle(model, outcomes(model, &rule, below), &mut self.visits)?;
            let targets = settled
                .into_iter()
                .map(|((next, word), weight)| self.folding.target(next, &word, weight.rational()));
            let targets = targets.collect::<Result<Vec<_>, Limit>>()?;
            successors.extend(targets.iter().map(|target| (target.state, target.word)));
            self.folding.add_rule(head, rule.action, targets);
        }
        Ok(if successors.is_empty() { Behaviour::Dead } else { Behaviour::Moves(successors) })
    }
}

/// The first head with several targets on the silent run of a head that has several outcomes.
fn first_draw(model: &Model, head: HeadKey) -> HeadKey {
    /// Calls can make a run without chance exponentially long.
    const PATIENCE: usize = 1 << 16;
    let (mut state, mut stack) = (head.0, vec![head.1]);
    for _ in 0..PATIENCE {
        let Some(rule) = stack.pop().and_then(|symbol| model.silent_rule(state, symbol)) else {
            break;
        };
        let [target] = model.targets(rule) else {
            return (rule.state, rule.symbol);
        };
        state = target.state;
        stack.extend(model.word(target.word).iter().rev());
    }
    head
}
