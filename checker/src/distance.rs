//! Rule *Distance table*: the least number of moves from a term to a goal (`spec/strategy.md`).

use crate::Fault;
use crate::grammar::Grammar;
use crate::rejection::{entry, require};
use crate::terms::{Term, Terms};
use foldhash::HashMap;
use num_bigint::BigUint;
use std::collections::BTreeMap;
use twinstack_certs::evidence::{DistanceTable, Functor, HeadDistances, Natural, VariableId};

/// The work that keeping one more profile costs, besides its numbers.
const PROFILE_COST: usize = 16;

/// Where a path within a term ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Goal,
    Variable(VariableId),
}

/// The length of a shortest path to each end that a term can reach.
type Profile = BTreeMap<End, BigUint>;

/// A table that satisfies its equations.
pub(crate) struct Distances<'a> {
    table: &'a DistanceTable,
    profiles: HashMap<Term, Profile>,
}

impl<'a> Distances<'a> {
    pub(crate) fn new(grammar: &Grammar, table: &'a DistanceTable) -> Result<Self, Fault> {
        require(table.heads.len() == grammar.heads.len(), Fault::WrongLength)?;
        for (claimed, head) in table.heads.iter().zip(grammar.heads) {
            require(claimed.exits.len() == head.exits.len(), Fault::WrongLength)?;
        }
        let mut distances = Distances { table, profiles: HashMap::default() };
        for (claimed, moves) in table.heads.iter().zip(&grammar.rules) {
            let mut expected = Profile::new();
            if moves.iter().any(|each| Some(each.action) == table.goal) {
                expected.insert(End::Goal, BigUint::ZERO);
            } else {
                for &(body, _) in moves.iter().flat_map(|each| &each.outcomes) {
                    let after = distances.profile(&grammar.terms, body)?;
                    shorten(&mut expected, &1u8.into(), after, &grammar.terms)?;
                }
            }
            require(profile_of_head(claimed) == expected, Fault::WrongDistance)?;
        }
        Ok(distances)
    }

    /// The distance from a closed term to the goal, if it can get there.
    pub(crate) fn of_closed(
        &mut self,
        terms: &Terms,
        term: Term,
    ) -> Result<Option<BigUint>, Fault> {
        require(terms.node(term).span == 0, Fault::NotClosed)?;
        Ok(self.profile(terms, term)?.get(&End::Goal).cloned())
    }

    /// The distance from a term to variable 0, if that is the only end that it can reach.
    pub(crate) fn norm(&mut self, terms: &Terms, term: Term) -> Result<Option<BigUint>, Fault> {
        let profile = self.profile(terms, term)?;
        let norm = profile.get(&End::Variable(VariableId(0)));
        Ok(norm.filter(|_| profile.len() == 1).cloned())
    }

    /// Follows a shortest path for some moves, always to the first outcome that lies on one.
    pub(crate) fn descend(
        &mut self,
        grammar: &mut Grammar,
        mut term: Term,
        mut moves: BigUint,
    ) -> Result<Term, Fault> {
        let norm = self.norm(&grammar.terms, term)?.filter(|norm| *norm >= moves);
        let remaining = norm.ok_or(Fault::NotNormed)? - &moves;
        while moves != BigUint::ZERO {
            // Every shortest path through a head with one exit ends at its argument.
            if let &[below] = grammar.terms.node(term).arguments.as_slice()
                && let Some(norm) = self.norm(&grammar.terms, below)?
                && norm >= remaining
            {
                (term, moves) = (below, norm - &remaining);
            } else {
                moves -= 1u8;
                term = self.first_outcome_of_norm(grammar, term, &remaining + &moves)?;
            }
        }
        Ok(term)
    }

    fn first_outcome_of_norm(
        &mut self,
        grammar: &mut Grammar,
        term: Term,
        norm: BigUint,
    ) -> Result<Term, Fault> {
        for &(next, _) in grammar.moves(term)?.iter().flat_map(|each| &each.outcomes) {
            if self.norm(&grammar.terms, next)?.as_ref() == Some(&norm) {
                return Ok(next);
            }
        }
        Err(Fault::NotNormed)
    }

    fn profile(&mut self, terms: &Terms, term: Term) -> Result<&Profile, Fault> {
        for subterm in terms.subterms(term, |subterm, _| !self.profiles.contains_key(&subterm))? {
            let node = terms.node(subterm);
            let mut profile = Profile::new();
            match node.functor {
                Functor::Dead if self.table.goal.is_some() => {}
                Functor::Dead => profile.extend([(End::Goal, BigUint::ZERO)]),
                Functor::Variable(variable) => {
                    profile.extend([(End::Variable(variable), BigUint::ZERO)]);
                }
                Functor::Head(head) => {
                    let head = entry(&self.table.heads, head)?;
                    if let Some(Natural(inside)) = &head.inside {
                        terms.work.spend_on(inside)?;
                        profile.insert(End::Goal, inside.clone());
                    }
                    for (exit, argument) in head.exits.iter().zip(&node.arguments) {
                        if let (Some(exit), Some(after)) = (exit, self.profiles.get(argument)) {
                            shorten(&mut profile, &exit.0, after, terms)?;
                        }
                    }
                }
                Functor::Defined(_) => return Err(Fault::NoHead),
            }
            terms.work.spend(PROFILE_COST)?;
            self.profiles.insert(subterm, profile);
        }
        let profile = self.profiles.get(&term).ok_or(Fault::Dangling)?;
        profile.values().try_for_each(|length| terms.work.spend_on(length))?;
        Ok(profile)
    }
}

fn profile_of_head(head: &HeadDistances) -> Profile {
    let exits = (0..).map(|number| End::Variable(VariableId(number))).zip(&head.exits);
    let ends = exits.chain([(End::Goal, &head.inside)]);
    ends.filter_map(|(end, length)| length.clone().map(|Natural(length)| (end, length))).collect()
}

/// Adds the paths that take `before` moves and then go on as in `after`.
fn shorten(
    best: &mut Profile,
    before: &BigUint,
    after: &Profile,
    terms: &Terms,
) -> Result<(), Fault> {
    for (&end, length) in after {
        let total = before + length;
        terms.work.spend_on(&total)?;
        if best.get(&end).is_none_or(|known| total < *known) {
            best.insert(end, total);
        }
    }
    Ok(())
}
