//! The model read as rules over terms, and the certificate's table of terms (`spec/terms.md`).

use crate::rejection::{At, each, entry, require};
use crate::round::Move;
use crate::terms::{Term, Terms};
use crate::work::Work;
use crate::{Fault, Rejection};
use std::rc::Rc;
use twinstack_certs::evidence::{self, Definition, Functor, Head, HeadId, Pair, TermId, TermTable};
use twinstack_certs::limits::{Limit, MAX_WORD_LENGTH};
use twinstack_certs::{Id, Model, Problem, Side, StateId, SymbolId};

pub(crate) struct Grammar<'a> {
    pub(crate) terms: Terms<'a>,
    /// For each head, its moves, over one variable for each exit.
    pub(crate) rules: Vec<Vec<Move<Term>>>,
    pub(crate) heads: &'a [Head],
    model: &'a Model,
    /// The id of each listed head, at the position of its first rule in the model.
    head_ids: Vec<Option<HeadId>>,
    listed: Vec<Term>,
}

impl<'a> Grammar<'a> {
    /// Rule *Table*. Also returns the two sides of the question.
    pub(crate) fn new(
        problem: &'a Problem,
        table: &'a TermTable,
        definitions: &[Definition],
        work: &'a Work,
    ) -> Result<(Self, (Term, Term)), Rejection> {
        let mut grammar = Grammar {
            terms: Terms::new(work),
            rules: Vec::new(),
            heads: &table.heads,
            model: problem.model(),
            head_ids: vec![None; problem.model().rules().len()],
            listed: Vec::new(),
        };
        for (index, head) in table.heads.iter().enumerate() {
            grammar.declare(index, head).at(|| format!("head {index}"))?;
        }
        each("head", &table.heads, |head| grammar.translate_rules(head))?;
        each("term", &table.terms, |term| grammar.list(term, definitions))?;
        let mut side = |side| grammar.side(problem, side, table.depth).at(|| "the question");
        let question = (side(Side::Left)?, side(Side::Right)?);
        Ok((grammar, question))
    }

    pub(crate) fn term(&self, id: TermId) -> Result<Term, Fault> {
        entry(&self.listed, id).copied()
    }

    pub(crate) fn terms_of(&self, ids: &[TermId]) -> Result<Vec<Term>, Fault> {
        ids.iter().map(|&id| self.term(id)).collect()
    }

    pub(crate) fn pair(&self, (left, right): Pair) -> Result<(Term, Term), Fault> {
        Ok((self.term(left)?, self.term(right)?))
    }

    /// The moves of a term, which are the same whatever its variables stand for.
    pub(crate) fn moves(&mut self, term: Term) -> Result<Vec<Move<Term>>, Fault> {
        let node = Rc::clone(self.terms.node(term));
        let rules = match node.functor {
            Functor::Dead => return Ok(Vec::new()),
            Functor::Head(head) => entry(&self.rules, head)?,
            Functor::Variable(_) | Functor::Defined(_) => return Err(Fault::NoHead),
        };
        let mut instance = |&body: &Term| self.terms.substitute(body, &node.arguments);
        rules.iter().map(|rule| rule.map(&mut instance)).collect()
    }

    fn declare(&mut self, index: usize, head: &Head) -> Result<(), Fault> {
        let first_rule = self.model.positions_of(head.state, head.symbol).next();
        let slot =
            first_rule.and_then(|rule| self.head_ids.get_mut(rule)).ok_or(Fault::DeadHead)?;
        require(head.exits.is_sorted_by(|a, b| a < b), Fault::NotIncreasing)?;
        require(slot.replace(HeadId::from_index(index)?).is_none(), Fault::Duplicate)
    }

    /// Translating the rules of a head confirms that the heads and exits are closed under them.
    fn translate_rules(&mut self, head: &Head) -> Result<(), Fault> {
        let model = self.model;
        let exit = |terms: &mut Terms, state: StateId| {
            terms.variable(head.exits.binary_search(&state).or(Err(Fault::UnlistedExit))?)
        };
        let rules = model.rules_of(head.state, head.symbol);
        let mut moves: Vec<Move<Term>> = Vec::with_capacity(rules.len());
        for rule in rules {
            let mut outcomes = Vec::with_capacity(model.targets(rule).len());
            for target in model.targets(rule) {
                let word = model.word(target.word).iter().copied();
                outcomes.push((self.translate(target.state, word, exit)?, target.probability));
            }
            moves.push(Move { action: rule.action, outcomes });
        }
        self.rules.push(moves);
        Ok(())
    }

    fn list(&mut self, term: &evidence::Term, definitions: &[Definition]) -> Result<(), Fault> {
        let arity = match term.functor {
            Functor::Dead | Functor::Variable(_) => 0,
            Functor::Head(head) => entry(self.heads, head)?.exits.len(),
            Functor::Defined(definition) => entry(definitions, definition)?.arity as usize,
        };
        require(term.arguments.len() == arity, Fault::WrongLength)?;
        let arguments = self.terms_of(&term.arguments)?;
        self.listed.push(self.terms.make(term.functor, arguments)?);
        Ok(())
    }

    /// A side of the question. If it is cut short, each state below the cut gets its own variable.
    fn side(&mut self, problem: &Problem, side: Side, depth: u32) -> Result<Term, Fault> {
        let depth = depth as usize;
        require(depth <= MAX_WORD_LENGTH, Limit::WordLength.into())?;
        let configuration = problem.side(side);
        let is_cut = configuration.symbols().nth(depth).is_some();
        let word = configuration.symbols().take(depth);
        self.translate(configuration.state, word, |terms, state| {
            if is_cut { terms.variable(2 * state.index() + side.pick(0, 1)) } else { terms.dead() }
        })
    }

    /// The term of a state and a word, given the term `below` the word for each state.
    fn translate(
        &mut self,
        state: StateId,
        word: impl Iterator<Item = SymbolId>,
        below: impl Fn(&mut Terms, StateId) -> Result<Term, Fault>,
    ) -> Result<Term, Fault> {
        let pops = self.model.silent_pops();
        // Downwards: the states in which each symbol may come to the top.
        let mut layers: Vec<(SymbolId, Vec<StateId>)> = Vec::new();
        let mut states = vec![state];
        for symbol in word {
            if states.is_empty() {
                break;
            }
            let mut exits: Vec<StateId> = Vec::new();
            for &state in &states {
                exits.extend(self.head(state, symbol)?.map_or(&[][..], |(_, head)| &head.exits));
                exits.extend(pops.get(&(state, symbol)));
            }
            self.terms.work.spend(exits.len())?;
            exits.sort_unstable();
            exits.dedup();
            layers.push((symbol, std::mem::replace(&mut states, exits)));
        }
        // Upwards: the term for each of those states, in the same order.
        let terms = states.iter().map(|&state| below(&mut self.terms, state));
        let mut terms: Vec<Term> = terms.collect::<Result<_, _>>()?;
        for (symbol, above) in layers.into_iter().rev() {
            let lower = |exit: &StateId| terms.get(states.binary_search(exit).ok()?).copied();
            let upper = above.iter().map(|&state| match self.head(state, symbol)? {
                None => match pops.get(&(state, symbol)) {
                    Some(next) => lower(next).ok_or(Fault::Dangling),
                    None => self.terms.dead(),
                },
                Some((id, head)) => {
                    let arguments = head.exits.iter().filter_map(lower).collect();
                    self.terms.make(Functor::Head(id), arguments)
                }
            });
            terms = upper.collect::<Result<_, _>>()?;
            states = above;
        }
        terms.pop().ok_or(Fault::Dangling)
    }

    /// The listed head, or nothing if the head is dead.
    fn head(&self, state: StateId, symbol: SymbolId) -> Result<Option<(HeadId, &'a Head)>, Fault> {
        let Some(first_rule) = self.model.positions_of(state, symbol).next() else {
            return Ok(None);
        };
        let id = self.head_ids.get(first_rule).copied().flatten().ok_or(Fault::UnlistedHead)?;
        Ok(Some((id, entry(self.heads, id)?)))
    }
}
