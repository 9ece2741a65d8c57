//! Configurations as terms: a head is a function of the stack below it, one argument for each exit.

mod approximant;
pub mod distance;
mod export;
pub mod forcing;
pub mod length;
mod schema;

pub use approximant::{Approximants, ClassId};
pub use schema::{BaseBuilder, Schema, Solved};

use crate::analysis::heads::Heads;
use crate::game::coupling::Position;
use crate::game::round::Move;
use crate::run::tuning::terms::PATIENCE_WITH_LONG_WORDS;
use crate::run::{Budget, Run};
use crate::support::{Map, OrderedSet, deep, id};
use smallvec::SmallVec;
use std::rc::Rc;
use twinstack_certs::evidence::{Definition, Functor, HeadId, Pair, TermId, VariableId};
use twinstack_certs::limits::{Limit, MAX_WORD_LENGTH};
use twinstack_certs::{Id, Problem, Side, StateId, SymbolId};

pub type Arguments = SmallVec<[TermId; 4]>;
pub type Moves = Rc<[Move<TermId>]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    pub functor: Functor,
    pub arguments: Arguments,
}

/// All the terms of one search. Equal terms have equal ids, and arguments have lower ones.
pub struct Terms<'a> {
    pub problem: &'a Problem,
    pub heads: &'a Heads,
    pub budget: &'a Budget,
    /// What [`Functor::Defined`] refers to.
    pub definitions: Vec<Definition>,
    nodes: OrderedSet<Node>,
    spans: Vec<u32>,
    heights: Vec<u32>,
    rules: Vec<Option<Moves>>,
    tops: Map<(Functor, Functor), Pair>,
}

/// The images of subterms under one substitution.
#[derive(Default)]
struct Images {
    known: Map<TermId, TermId>,
    /// Only a tall term with several arguments can lead to one subterm twice. Until one has been
    /// passed nothing is remembered, which spares the words of a grammar the map.
    may_share: bool,
}

/// The term with no moves.
pub const DEAD: TermId = TermId(0);

impl<'a> Terms<'a> {
    pub fn new(problem: &'a Problem, heads: &'a Heads, budget: &'a Budget) -> Self {
        let mut terms = Terms {
            problem,
            heads,
            budget,
            definitions: Vec::new(),
            nodes: OrderedSet::default(),
            spans: Vec::new(),
            heights: Vec::new(),
            rules: vec![None; heads.list.len()],
            tops: Map::default(),
        };
        terms.make(Functor::Dead, Arguments::new());
        terms
    }

    pub fn node(&self, term: TermId) -> &Node {
        &self.nodes[term.index()]
    }

    /// One more than the highest variable in the term; 0 if the term is closed.
    pub fn span(&self, term: TermId) -> usize {
        self.spans[term.index()] as usize
    }

    /// The longest path from the root to a subterm with no arguments.
    pub fn height(&self, term: TermId) -> u32 {
        self.heights[term.index()]
    }

    pub fn pair_height(&self, (left, right): Pair) -> u32 {
        self.height(left).max(self.height(right))
    }

    pub fn as_variable(&self, term: TermId) -> Option<VariableId> {
        match self.node(term).functor {
            Functor::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// The variables of a term, each once.
    pub fn variables(&self, term: TermId) -> Vec<VariableId> {
        let mut subterms = OrderedSet::from_iter([term]);
        let mut position = 0;
        while let Some(&next) = subterms.get_index(position) {
            subterms.extend(self.node(next).arguments.iter().filter(|&&term| self.span(term) > 0));
            position += 1;
        }
        self.budget.charge(position);
        subterms.into_iter().filter_map(|term| self.as_variable(term)).collect()
    }

    pub fn root_head(&self, term: TermId) -> Option<HeadId> {
        match self.node(term).functor {
            Functor::Head(head) => Some(head),
            _ => None,
        }
    }

    /// The roots of a pair, each over variables of its own, and the values of those variables.
    pub fn tops(&mut self, (left, right): Pair) -> (Pair, Vec<TermId>) {
        let (left, right) = (self.node(left), self.node(right));
        let values = [left.arguments.as_slice(), &right.arguments].concat();
        self.budget.charge(1 + values.len() / 16);
        let (functors, split) = ((left.functor, right.functor), left.arguments.len());
        if let Some(&tops) = self.tops.get(&functors) {
            return (tops, values);
        }
        let mut variables: Arguments =
            (0..values.len()).map(|number| self.variable(number)).collect();
        let right_variables = variables.drain(split..).collect();
        let tops = (self.make(functors.0, variables), self.make(functors.1, right_variables));
        self.tops.insert(functors, tops);
        (tops, values)
    }

    pub fn substitute_pair(&mut self, (left, right): Pair, values: &[TermId]) -> Pair {
        let images = &mut Images::default();
        (
            self.substitute_shared(left, values, images),
            self.substitute_shared(right, values, images),
        )
    }

    pub fn substitute_all(&mut self, terms: &[TermId], values: &[TermId]) -> Vec<TermId> {
        let images = &mut Images::default();
        terms.iter().map(|&term| self.substitute_shared(term, values, images)).collect()
    }

    pub fn make(&mut self, functor: Functor, arguments: Arguments) -> TermId {
        if let Functor::Head(head) = functor {
            debug_assert_eq!(arguments.len(), self.heads[head].exits.len());
        }
        self.budget.charge(1 + arguments.len() / 4);
        let span = match functor {
            Functor::Variable(variable) => variable.0 + 1,
            _ => arguments.iter().map(|term| self.spans[term.index()]).max().unwrap_or(0),
        };
        let height = arguments.iter().map(|&term| self.height(term) + 1).max().unwrap_or(0);
        let (index, is_new) = self.nodes.insert_full(Node { functor, arguments });
        if is_new {
            self.budget.count_entries(1);
            self.spans.push(span);
            self.heights.push(height);
        }
        id(index)
    }

    pub fn variable(&mut self, number: usize) -> TermId {
        self.make(Functor::Variable(id::<VariableId>(number)), Arguments::new())
    }

    /// Replaces variable `i` by `values[i]`. Variables past the end stay.
    pub fn substitute(&mut self, term: TermId, values: &[TermId]) -> TermId {
        self.substitute_shared(term, values, &mut Images::default())
    }

    #[inline]
    fn substitute_shared(
        &mut self,
        term: TermId,
        values: &[TermId],
        images: &mut Images,
    ) -> TermId {
        match (self.span(term), self.height(term)) {
            (0, _) => term,
            // Only a variable is open and has no arguments.
            (span, 0) => values.get(span - 1).copied().unwrap_or(term),
            _ => deep(|| self.substitute_arguments(term, values, images)),
        }
    }

    fn substitute_arguments(
        &mut self,
        term: TermId,
        values: &[TermId],
        images: &mut Images,
    ) -> TermId {
        if let Some(&image) = images.known.get(&term) {
            return image;
        }
        let Node { functor, mut arguments } = self.node(term).clone();
        let may_share = images.may_share;
        images.may_share |= arguments.len() > 1 && self.height(term) > 1;
        for argument in &mut arguments {
            *argument = self.substitute_shared(*argument, values, images);
        }
        let image = self.make(functor, arguments);
        if may_share {
            images.known.insert(term, image);
        }
        image
    }

    /// The moves of a head, over one variable for each exit, in the order of its rules.
    pub fn rules(&mut self, head: HeadId) -> Moves {
        if let Some(moves) = &self.rules[head.index()] {
            return Rc::clone(moves);
        }
        let (model, listed) = (self.problem.model(), &self.heads[head]);
        let exit = |terms: &mut Terms, state: StateId| {
            terms.variable(listed.exits.binary_search(&state).expect("exits are saturated"))
        };
        let moves = model.rules_of(listed.state, listed.symbol).iter().map(|rule| {
            let outcomes = model.targets(rule).iter().map(|target| {
                let word = model.word(target.word).iter().copied();
                (self.word(target.state, word, exit), target.probability)
            });
            Move { action: rule.action, outcomes: outcomes.collect() }
        });
        let moves: Moves = moves.collect();
        self.rules[head.index()] = Some(Rc::clone(&moves));
        moves
    }

    /// The moves of a term. A definition at the root is unfolded first; a variable has none.
    pub fn moves(&mut self, term: TermId) -> Vec<Move<TermId>> {
        let Node { functor, arguments } = self.node(term).clone();
        match functor {
            Functor::Dead | Functor::Variable(_) => Vec::new(),
            Functor::Defined(definition) => {
                let unfolded =
                    self.substitute(self.definitions[definition.index()].body, &arguments);
                deep(|| self.moves(unfolded))
            }
            Functor::Head(head) => {
                let mut images = Images::default();
                let rules = self.rules(head);
                let mut instance =
                    |&body: &TermId| self.substitute_shared(body, &arguments, &mut images);
                rules.iter().map(|rule| rule.map(&mut instance)).collect()
            }
        }
    }

    /// The two sides of a pair, ready for a round.
    pub fn positions(&mut self, (left, right): Pair) -> [Position; 2] {
        [left, right].map(|term| Position { head: self.root_head(term), moves: self.moves(term) })
    }

    /// The term of a state and a word, given the term `below` the word for each state.
    pub fn word(
        &mut self,
        state: StateId,
        word: impl Iterator<Item = SymbolId>,
        below: impl Fn(&mut Terms, StateId) -> TermId,
    ) -> TermId {
        let heads = self.heads;
        let mut layers: Vec<(SymbolId, Vec<StateId>)> = Vec::new();
        let mut states = vec![state];
        for symbol in word {
            let exits = heads.exits_from(&states, symbol);
            layers.push((symbol, std::mem::replace(&mut states, exits)));
            if states.is_empty() {
                break;
            }
        }
        let mut terms: Vec<TermId> = states.iter().map(|&state| below(self, state)).collect();
        for (symbol, above) in layers.into_iter().rev() {
            let lower =
                |exit: &StateId| terms[states.binary_search(exit).expect("layers hold every exit")];
            let upper = above.iter().map(|&state| match heads.find(state, symbol) {
                Some(head) => {
                    self.make(Functor::Head(head), heads[head].exits.iter().map(lower).collect())
                }
                None => heads.silent_pop(state, symbol).map_or(DEAD, |next| lower(&next)),
            });
            terms = upper.collect();
            states = above;
        }
        terms[0]
    }

    /// The question, with each side cut after `depth` symbols as `spec/terms.md` says.
    pub fn question(&mut self, depth: u32) -> Pair {
        let problem = self.problem;
        let [left, right] = [Side::Left, Side::Right].map(|side| {
            let configuration = problem.side(side);
            let is_cut = configuration.symbols().nth(depth as usize).is_some();
            let word = configuration.symbols().take(depth as usize);
            self.word(configuration.state, word, |terms, state| match is_cut {
                true => terms.variable(2 * state.index() + side.pick(0, 1)),
                false => DEAD,
            })
        });
        (left, right)
    }

    /// A number of rounds in which no play comes below the top `depth` symbols of the question.
    /// A round pops one symbol at most, but silent pops take no round.
    pub fn rounds_above(&self, depth: u32) -> Run<u32> {
        let mut least = depth;
        if self.problem.model().silent_pops().is_empty() {
            return Ok(least);
        }
        for side in [Side::Left, Side::Right].map(|side| self.problem.side(side)) {
            if side.symbols().nth(depth as usize).is_none() {
                continue;
            }
            // Each state in which the next symbol may come to the top, with the fewest rounds.
            let mut arrivals: Vec<(StateId, u32)> = vec![(side.state, 0)];
            for symbol in side.symbols().take(depth as usize) {
                self.budget.tick(1 + 2 * arrivals.len())?;
                let onward = arrivals.into_iter().flat_map(|(state, rounds)| {
                    let rounds = rounds + u32::from(self.heads.find(state, symbol).is_some());
                    self.heads.exits_from(&[state], symbol).into_iter().map(move |to| (to, rounds))
                });
                arrivals = onward.collect();
                arrivals.sort_unstable();
                arrivals.dedup_by_key(|arrival| arrival.0);
            }
            least = arrivals.iter().map(|arrival| arrival.1).fold(least, u32::min);
        }
        Ok(least)
    }

    /// The question as closed terms, and the depth that a certificate must state for them.
    pub fn whole_question(&mut self) -> Run<(Pair, u32)> {
        let depth = self.visible_height(Side::Left)?.max(self.visible_height(Side::Right)?);
        Ok((self.question(depth), depth))
    }

    /// How many symbols of a side can ever come to the top. It pays for their terms in advance.
    fn visible_height(&self, side: Side) -> Run<u32> {
        let configuration = self.problem.side(side);
        let is_too_long = configuration.symbols().nth(MAX_WORD_LENGTH).is_some();
        let mut states = vec![configuration.state];
        let mut height = 0;
        for symbol in configuration.symbols() {
            if states.is_empty() {
                break;
            }
            if is_too_long && height == PATIENCE_WITH_LONG_WORDS {
                return Err(Limit::WordLength.into());
            }
            self.budget.tick(2 * states.len())?;
            states = self.heads.exits_from(&states, symbol);
            height += 1;
        }
        Ok(height)
    }
}
