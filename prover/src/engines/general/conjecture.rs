//! Generalises the pairs that the question leads to into conjectures, until they prove each other.
//!
//! A *conjecture* is the tops of a pair that looks bisimilar, over variables. Playing the tops
//! against each other, Defender chooses her answers by `~k` on the pair itself, the *witness*.
//! Where one side reaches a variable, what the other side has reached becomes its *condition*.
//! Every other pair of successors is reduced by a conjecture, to the conditions of that one.

use super::representatives::Representatives;
use super::tops::tops;
use crate::game::coupling::{Coupler, Round};
use crate::run::{Run, Stop};
use crate::support::{Map, OrderedMap, OrderedSet, Set, deep};
use crate::terms::{Approximants, BaseBuilder, DEAD, Schema, Solved, Terms};
use std::collections::VecDeque;
use twinstack_certs::Id;
use twinstack_certs::evidence::{Evidence, Pair, TermId};

/// The choices that one attempt is made with.
#[derive(Clone, Copy)]
pub struct Settings {
    /// The `k` of the `~k` that stands in for bisimilarity.
    pub rounds: u32,
    /// How many levels of each side a conjecture keeps.
    pub cut: u32,
    /// By how much the pairs that a goal reduces to may be taller than the goal.
    pub growth: u32,
    /// A term that reaches at most this many classes is compared with a representative instead.
    pub finite_classes: usize,
}

/// Why an attempt failed.
#[derive(Clone, Copy)]
pub enum Setback {
    /// A witness turned out not to be bisimilar, so `~k` is too coarse.
    Refuted,
    /// The conditions lead to ever taller pairs.
    Diverged,
    Stop(Stop),
}

impl From<Stop> for Setback {
    fn from(stop: Stop) -> Setback {
        Setback::Stop(stop)
    }
}

type Attempt<T> = Result<T, Setback>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ConjectureId(usize);

struct Conjecture {
    schema: Schema,
    /// A closed term for each variable.
    witness: Vec<TermId>,
    /// How the successors were shown equal in the latest round played from the schema's pair.
    proof: Vec<Inference>,
    /// The conjectures to play again when this one gains a condition.
    readers: OrderedSet<ConjectureId>,
    is_queued: bool,
}

enum Inference {
    Congruence(Pair),
    Apply(ConjectureId, Vec<TermId>),
}

/// One round played from a conjecture.
struct Frame {
    owner: ConjectureId,
    witness: Vec<TermId>,
    /// A goal that comes up again lies below a head, so it may be assumed.
    goals: Set<Pair>,
    proof: Vec<Inference>,
    has_new_condition: bool,
}

/// The question is the first conjecture. It has no variables, and is reduced without a round.
const QUESTION: ConjectureId = ConjectureId(0);

pub struct ConjectureSearch<'a, 'b> {
    terms: &'b mut Terms<'a>,
    coupler: &'b Coupler<'a>,
    oracle: &'b mut Approximants,
    settings: Settings,
    representatives: Representatives,
    conjectures: Vec<Conjecture>,
    about: Map<Pair, Vec<ConjectureId>>,
    queue: VecDeque<ConjectureId>,
}

impl<'a, 'b> ConjectureSearch<'a, 'b> {
    pub fn new(
        terms: &'b mut Terms<'a>,
        coupler: &'b Coupler<'a>,
        oracle: &'b mut Approximants,
        settings: Settings,
    ) -> Self {
        let (conjectures, about, queue) = Default::default();
        let representatives = Representatives::new(settings.rounds, settings.finite_classes);
        ConjectureSearch {
            terms,
            coupler,
            oracle,
            settings,
            representatives,
            conjectures,
            about,
            queue,
        }
    }

    pub fn prove(mut self, question: Pair, depth: u32) -> Attempt<Evidence> {
        self.conjecture(question, Vec::new());
        while let Some(id) = self.queue.pop_front() {
            self.conjectures[id.0].is_queued = false;
            self.play(id)?;
        }
        Ok(self.base(depth)?)
    }

    fn conjecture(&mut self, pair: Pair, witness: Vec<TermId>) -> ConjectureId {
        let id = ConjectureId(self.conjectures.len());
        self.conjectures.push(Conjecture {
            schema: Schema { pair, conditions: vec![None; witness.len()] },
            witness,
            proof: Vec::new(),
            readers: OrderedSet::default(),
            is_queued: true,
        });
        self.queue.push_back(id);
        id
    }

    fn play(&mut self, id: ConjectureId) -> Attempt<()> {
        let pair = self.conjectures[id.0].schema.pair;
        let mut frame = Frame {
            owner: id,
            witness: self.conjectures[id.0].witness.clone(),
            goals: Set::default(),
            proof: Vec::new(),
            has_new_condition: false,
        };
        let goals =
            if id == QUESTION { vec![pair] } else { self.successors(pair, &frame.witness)? };
        for goal in goals {
            let ceiling = self.terms.pair_height(goal) + self.settings.growth;
            self.reduce(&mut frame, goal, ceiling)?;
        }
        self.conjectures[id.0].proof = frame.proof;
        if frame.has_new_condition {
            for reader in std::mem::take(&mut self.conjectures[id.0].readers) {
                if !std::mem::replace(&mut self.conjectures[reader.0].is_queued, true) {
                    self.queue.push_back(reader);
                }
            }
        }
        Ok(())
    }

    /// The pairs of successors that Defender needs.
    fn successors(&mut self, pair: Pair, witness: &[TermId]) -> Attempt<Vec<Pair>> {
        let positions = self.terms.positions(pair);
        match { self.coupler }.play(&positions, &mut |next| self.looks_equal(next, witness))? {
            Round::Survived(pairs) => Ok(pairs),
            Round::Lost(_) => Err(Setback::Refuted),
        }
    }

    fn looks_equal(&mut self, pair: Pair, witness: &[TermId]) -> Run<bool> {
        let closed = self.terms.substitute_pair(pair, witness);
        self.oracle.agree(self.terms, closed, self.settings.rounds)
    }

    /// Reduces a goal that looks equal on the witness to conditions of the frame's conjecture.
    fn reduce(&mut self, frame: &mut Frame, (left, right): Pair, ceiling: u32) -> Attempt<()> {
        self.terms.budget.tick(2)?;
        let mut sides = [left, right].map(|term| self.expand(frame.owner, term));
        // One order for each pair of heads, so that no conjecture is made twice.
        sides.sort_by_key(|&term| (self.terms.node(term).functor, term));
        let goal = Pair::from(sides);
        if goal.0 == goal.1 || !frame.goals.insert(goal) {
            return Ok(());
        }
        let witness = self.terms.substitute(goal.0, &frame.witness);
        let anchor = self.representatives.of(self.terms, self.oracle, witness)?;
        let subgoals = match anchor {
            Some(anchor) if !sides.contains(&anchor) => vec![(goal.0, anchor), (goal.1, anchor)],
            _ if self.bind(frame, goal) => Vec::new(),
            Some(anchor) => {
                let other = if goal.0 == anchor { goal.1 } else { goal.0 };
                let ((top, _), values) = self.terms.tops((other, DEAD));
                self.by_conjecture(frame, (top, anchor), values)?
            }
            None if self.terms.pair_height(goal) > ceiling => return Err(Setback::Diverged),
            None => match self.by_congruence(frame, goal)? {
                Some(subgoals) => subgoals,
                None => {
                    let (tops, values) = tops(self.terms, goal, self.settings.cut);
                    self.by_conjecture(frame, tops, values)?
                }
            },
        };
        subgoals.into_iter().try_for_each(|subgoal| deep(|| self.reduce(frame, subgoal, ceiling)))
    }

    /// Makes the goal a condition, if one side is a variable.
    fn bind(&mut self, frame: &mut Frame, (left, right): Pair) -> bool {
        // Of two variables the later is bound, so that conditions pair one side with the other.
        let binding = |(term, value)| Some((self.terms.as_variable(term)?, value));
        let Some((variable, value)) = [(right, left), (left, right)].into_iter().find_map(binding)
        else {
            return false;
        };
        self.conjectures[frame.owner.0].schema.conditions[variable.index()] = Some(value);
        frame.has_new_condition = true;
        true
    }

    /// Replaces a variable at the root by its condition.
    fn expand(&self, owner: ConjectureId, mut term: TermId) -> TermId {
        let conditions = &self.conjectures[owner.0].schema.conditions;
        while let Some(value) = self.terms.as_variable(term).and_then(|v| conditions[v.index()]) {
            term = value;
        }
        term
    }

    fn by_congruence(&mut self, frame: &mut Frame, goal: Pair) -> Run<Option<Vec<Pair>>> {
        let (left, right) = (self.terms.node(goal.0), self.terms.node(goal.1));
        if left.functor != right.functor {
            return Ok(None);
        }
        let subgoals = left.arguments.iter().copied().zip(right.arguments.iter().copied());
        let subgoals: Vec<Pair> = subgoals.collect();
        if !self.all_look_equal(&subgoals, &frame.witness)? {
            return Ok(None);
        }
        frame.proof.push(Inference::Congruence(goal));
        Ok(Some(subgoals))
    }

    /// Uses the first conjecture about these tops whose conditions look true, or a new one.
    fn by_conjecture(
        &mut self,
        frame: &mut Frame,
        tops: Pair,
        values: Vec<TermId>,
    ) -> Run<Vec<Pair>> {
        let mut found: Option<(ConjectureId, Vec<Pair>)> = None;
        for id in self.about.get(&tops).cloned().unwrap_or_default() {
            let subgoals = self.conditions_at(id, &values);
            if self.all_look_equal(&subgoals, &frame.witness)? {
                found = Some((id, subgoals));
                break;
            }
        }
        let (id, subgoals) = found.unwrap_or_else(|| {
            let witness = self.terms.substitute_all(&values, &frame.witness);
            let id = self.conjecture(tops, witness);
            self.about.entry(tops).or_default().push(id);
            (id, Vec::new())
        });
        self.conjectures[id.0].readers.insert(frame.owner);
        frame.proof.push(Inference::Apply(id, values));
        Ok(subgoals)
    }

    fn conditions_at(&mut self, id: ConjectureId, values: &[TermId]) -> Vec<Pair> {
        let conditions = self.conjectures[id.0].schema.conditions.iter().zip(values);
        let instance = |(condition, &value): (&Option<TermId>, &TermId)| {
            condition.map(|condition| (value, self.terms.substitute(condition, values)))
        };
        conditions.filter_map(instance).collect()
    }

    fn all_look_equal(&mut self, pairs: &[Pair], witness: &[TermId]) -> Run<bool> {
        for &pair in pairs {
            if !self.looks_equal(pair, witness)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The base of the conjectures that the question rests on.
    fn base(self, depth: u32) -> Run<Evidence> {
        let mut used: OrderedSet<ConjectureId> = OrderedSet::from_iter([QUESTION]);
        let mut builder = BaseBuilder::new(self.terms);
        let mut solved: OrderedMap<ConjectureId, Solved> = OrderedMap::default();
        let mut position = 0;
        while let Some(&id) = used.get_index(position) {
            let conjecture = &self.conjectures[id.0];
            used.extend(conjecture.proof.iter().filter_map(|inference| match inference {
                Inference::Apply(id, _) => Some(*id),
                Inference::Congruence(_) => None,
            }));
            if id != QUESTION {
                solved.insert(id, builder.add(conjecture.schema.clone())?);
            }
            position += 1;
        }
        for id in used {
            let solution: &[TermId] = solved.get(&id).map_or(&[], |solved| &solved.solution);
            for inference in &self.conjectures[id.0].proof {
                match inference {
                    Inference::Congruence(goal) => {
                        let goal = builder.terms.substitute_pair(*goal, solution);
                        builder.congruence(goal);
                    }
                    Inference::Apply(id, values) => {
                        let values = builder.terms.substitute_all(values, solution);
                        builder.apply(&solved[id], &values)?;
                    }
                }
            }
        }
        Ok(builder.finish(depth))
    }
}
