//! The heads that the question can reach, and the states in which each can pop.

use crate::run::{Budget, Run, Stop};
use crate::support::{Map, id};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use twinstack_certs::evidence::{Head, HeadId};
use twinstack_certs::limits::LONGEST_EXACT_POWER;
use twinstack_certs::{Configuration, Id, Model, Problem, Side, StateId, SymbolId, WordId};

/// What a head does when it comes to the top.
pub enum Behaviour {
    Dead,
    /// It pops at once, with no move.
    Pops(StateId),
    /// The states and words that its moves lead to.
    Moves(Vec<(StateId, WordId)>),
}

/// A model, or something that works out a model's rules as they are asked for.
pub trait Rules {
    type Error: From<Stop>;

    fn behaviour(&mut self, state: StateId, symbol: SymbolId) -> Result<Behaviour, Self::Error>;

    fn word(&self, word: WordId) -> &[SymbolId];
}

impl Rules for &Model {
    type Error = Stop;

    fn behaviour(&mut self, state: StateId, symbol: SymbolId) -> Run<Behaviour> {
        let rules = self.rules_of(state, symbol);
        if rules.is_empty() {
            let next = self.silent_pops().get(&(state, symbol));
            return Ok(next.map_or(Behaviour::Dead, |&next| Behaviour::Pops(next)));
        }
        let targets = rules.iter().flat_map(|rule| self.targets(rule));
        Ok(Behaviour::Moves(targets.map(|target| (target.state, target.word)).collect()))
    }

    fn word(&self, word: WordId) -> &[SymbolId] {
        Model::word(self, word)
    }
}

/// The reachable heads that have rules, numbered as a certificate lists them.
pub struct Heads {
    pub list: Vec<Head>,
    /// For each head and exit, the least number of moves to it, saturating.
    pub exit_distances: Vec<Vec<u64>>,
    /// A list that is in order needs no table, which for millions of heads saves half a second.
    ids: Option<Map<(StateId, SymbolId), HeadId>>,
    silent_pops: Map<(StateId, SymbolId), StateId>,
}

fn key(head: &Head) -> (StateId, SymbolId) {
    (head.state, head.symbol)
}

impl Heads {
    pub fn reachable(problem: &Problem, budget: &Budget) -> Run<Heads> {
        let sides = [problem.side(Side::Left), problem.side(Side::Right)];
        Heads::saturate(&mut problem.model(), sides, budget)
    }

    pub fn saturate<R: Rules>(
        rules: &mut R,
        sides: [&Configuration; 2],
        budget: &Budget,
    ) -> Result<Heads, R::Error> {
        let mut saturation = Saturation {
            rules,
            budget,
            ids: Map::default(),
            silent_pops: Map::default(),
            facts: Vec::new(),
            agenda: Agenda::default(),
        };
        sides.into_iter().try_for_each(|side| saturation.explore(side))?;
        let (mut list, mut exit_distances) = (Vec::new(), Vec::new());
        for mut facts in saturation.facts {
            facts.exits.sort_unstable();
            let (exits, distances) = facts.exits.into_iter().unzip();
            list.push(Head { state: facts.state, symbol: facts.symbol, exits });
            exit_distances.push(distances);
        }
        Ok(Heads {
            list,
            exit_distances,
            ids: Some(saturation.ids),
            silent_pops: saturation.silent_pops,
        })
    }

    /// The id of a head, unless it is dead or out of reach.
    pub fn find(&self, state: StateId, symbol: SymbolId) -> Option<HeadId> {
        match &self.ids {
            Some(ids) => ids.get(&(state, symbol)).copied(),
            None => self.list.binary_search_by_key(&(state, symbol), key).ok().map(id),
        }
    }

    /// The state that follows, if the head pops with no move. Such a head is not in the list.
    pub fn silent_pop(&self, state: StateId, symbol: SymbolId) -> Option<StateId> {
        self.silent_pops.get(&(state, symbol)).copied()
    }

    /// The heads of a verified certificate, which says nothing of their exit distances.
    pub fn listed(model: &Model, list: &[Head]) -> Heads {
        let ids = list.iter().enumerate().map(|(n, head)| (key(head), id(n)));
        let ids = (!list.is_sorted_by_key(key)).then(|| ids.collect());
        let silent_pops = model.silent_pops().iter().map(|(&head, &next)| (head, next)).collect();
        Heads { list: list.to_vec(), exit_distances: Vec::new(), ids, silent_pops }
    }

    /// With one exit at most, a head is a symbol of a grammar, whatever the states are called.
    pub fn are_grammar(&self) -> bool {
        self.list.iter().all(|head| head.exits.len() <= 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = HeadId> + use<> {
        (0..self.list.len()).map(id)
    }

    /// The states in which `symbol` can be popped from any of `states`, increasing.
    pub fn exits_from(&self, states: &[StateId], symbol: SymbolId) -> Vec<StateId> {
        let heads = states.iter().filter_map(|&state| self.find(state, symbol));
        let mut exits: Vec<StateId> = heads.flat_map(|head| &self[head].exits).copied().collect();
        exits.extend(states.iter().filter_map(|&state| self.silent_pop(state, symbol)));
        exits.sort_unstable();
        exits.dedup();
        exits
    }
}

impl std::ops::Index<HeadId> for Heads {
    type Output = Head;

    fn index(&self, head: HeadId) -> &Head {
        &self.list[head.index()]
    }
}

/// The part of a pushed word that a rule of `head` has yet to pop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Frame {
    head: HeadId,
    /// `None` once the whole word is popped, so that all ways to one exit meet.
    rest: Option<(WordId, u32)>,
}

struct HeadFacts {
    state: StateId,
    symbol: SymbolId,
    exits: Vec<(StateId, u64)>,
    /// The frames that go on when this head pops, each with the moves that it took to get here.
    callers: Vec<(Frame, u64)>,
}

/// Frames and the states that they have come to, by the number of moves that it took.
#[derive(Default)]
struct Agenda {
    heap: BinaryHeap<Reverse<(u64, Frame, StateId)>>,
    least: Map<(Frame, StateId), u64>,
}

impl Agenda {
    fn offer(&mut self, moves: u64, frame: Frame, state: StateId) {
        if self.least.get(&(frame, state)).is_none_or(|&least| moves < least) {
            self.least.insert((frame, state), moves);
            self.heap.push(Reverse((moves, frame, state)));
        }
    }

    fn nearest(&mut self) -> Option<(u64, Frame, StateId)> {
        let mut entries = std::iter::from_fn(|| self.heap.pop()).map(|Reverse(entry)| entry);
        entries.find(|&(moves, frame, state)| self.least[&(frame, state)] == moves)
    }
}

/// Knuth's generalisation of Dijkstra's algorithm, with heads added on demand.
struct Saturation<'a, R> {
    rules: &'a mut R,
    budget: &'a Budget,
    ids: Map<(StateId, SymbolId), HeadId>,
    silent_pops: Map<(StateId, SymbolId), StateId>,
    facts: Vec<HeadFacts>,
    agenda: Agenda,
}

impl<R: Rules> Saturation<'_, R> {
    fn explore(&mut self, configuration: &Configuration) -> Result<(), R::Error> {
        let mut states = vec![configuration.state];
        for (symbol, exponent) in &configuration.stack {
            let exact = u32::try_from(exponent).ok().filter(|&n| n <= LONGEST_EXACT_POWER);
            for _ in 0..exact.unwrap_or(1) {
                states = self.pop(&states, *symbol)?;
            }
            let mut fresh = if exact.is_none() { states.clone() } else { Vec::new() };
            while !fresh.is_empty() {
                fresh = self.pop(&fresh, *symbol)?;
                fresh.retain(|state| states.binary_search(state).is_err());
                states.extend(&fresh);
                states.sort_unstable();
            }
        }
        Ok(())
    }

    fn pop(&mut self, states: &[StateId], symbol: SymbolId) -> Result<Vec<StateId>, R::Error> {
        let mut heads: Vec<HeadId> = Vec::new();
        for &state in states {
            heads.extend(self.demand(state, symbol)?);
        }
        self.saturate()?;
        let exits = heads.iter().flat_map(|head| &self.facts[head.index()].exits);
        let mut exits: Vec<StateId> = exits.map(|&(state, _)| state).collect();
        exits.extend(states.iter().filter_map(|&state| self.silent_pops.get(&(state, symbol))));
        self.budget.tick(1 + exits.len())?;
        exits.sort_unstable();
        exits.dedup();
        Ok(exits)
    }

    /// The id of a head with moves. A head that pops silently is noted, and gets none.
    fn demand(&mut self, state: StateId, symbol: SymbolId) -> Result<Option<HeadId>, R::Error> {
        if let Some(&head) = self.ids.get(&(state, symbol)) {
            return Ok(Some(head));
        }
        let successors = match self.rules.behaviour(state, symbol)? {
            Behaviour::Moves(successors) => successors,
            Behaviour::Pops(next) => {
                self.silent_pops.insert((state, symbol), next);
                return Ok(None);
            }
            Behaviour::Dead => return Ok(None),
        };
        let head: HeadId = id(self.facts.len());
        self.ids.insert((state, symbol), head);
        self.facts.push(HeadFacts { state, symbol, exits: Vec::new(), callers: Vec::new() });
        for (next, word) in successors {
            let frame = self.frame(head, word, 0);
            self.agenda.offer(1, frame, next);
        }
        Ok(Some(head))
    }

    fn frame(&self, head: HeadId, word: WordId, popped: u32) -> Frame {
        let rest = Some((word, popped)).filter(|_| (popped as usize) < self.rules.word(word).len());
        Frame { head, rest }
    }

    fn saturate(&mut self) -> Result<(), R::Error> {
        while let Some((moves, frame, state)) = self.agenda.nearest() {
            self.budget.tick(4)?;
            let Some((word, popped)) = frame.rest else {
                let facts = &mut self.facts[frame.head.index()];
                facts.exits.push((state, moves));
                self.budget.charge(facts.callers.len() / 4);
                for &(caller, before) in &facts.callers {
                    self.agenda.offer(before.saturating_add(moves), caller, state);
                }
                continue;
            };
            let symbol = self.rules.word(word)[popped as usize];
            let caller = self.frame(frame.head, word, popped + 1);
            if let Some(callee) = self.demand(state, symbol)? {
                let facts = &mut self.facts[callee.index()];
                facts.callers.push((caller, moves));
                for &(exit, further) in &facts.exits {
                    self.agenda.offer(moves.saturating_add(further), caller, exit);
                }
            } else if let Some(&next) = self.silent_pops.get(&(state, symbol)) {
                self.agenda.offer(moves, caller, next);
            }
        }
        Ok(())
    }
}
