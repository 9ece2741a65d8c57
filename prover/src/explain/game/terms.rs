//! Plays a strategy over terms.
//!
//! Applying a lemma is a call: the play goes on in the lemma's own terms, and returns to the
//! caller at a leaf. So no lemma is ever unfolded.

use super::arena::Arena;
use super::lemmas::{Lemmas, Reason, StepId};
use super::stacks::{Stacked, Stacks};
use super::strides::{Stride, Strides};
use super::{Attacker, Plan, Position, Race, Stamina, Step, Turn, attack_towards, nearer};
use super::{sample, stamina_in_race, turn};
use crate::explain::naming::Naming;
use crate::explain::spelling::Speller;
use crate::support::{Map, deep, id};
use num_bigint::BigUint;
use twinstack_certs::evidence::{Attack, LemmaId, Pair, Refutation, Strategy, TableId, TermId};
use twinstack_certs::{Id, Problem, Side};

#[derive(Clone, Copy)]
struct CallId(usize);

/// A lemma that the play is in.
struct Call {
    step: StepId,
    arguments: Vec<TermId>,
    caller: Option<CallId>,
}

#[derive(Clone, Copy)]
pub struct Place {
    /// Over the variables of the call.
    term: TermId,
    call: Option<CallId>,
    /// Known for as long as the play has been followed move by move.
    real: Option<Stacked>,
}

type At = Position<Place, Reason>;

pub struct TermAttacker<'a> {
    problem: &'a Problem,
    strategy: &'a Strategy,
    arena: Arena<'a>,
    stacks: Stacks,
    strides: Strides,
    calls: Vec<Call>,
    lemmas: Lemmas<'a>,
    /// The leaf at which the sample Defender leaves a lemma, and after how many rounds.
    passages: Map<LemmaId, Option<(Pair, BigUint)>>,
}

fn pair_of(sides: &[Place; 2]) -> Pair {
    (sides[0].term, sides[1].term)
}

/// `new`, turned round if the position is `old` turned round.
fn like(position: &At, old: Pair, new: Pair) -> [TermId; 2] {
    if pair_of(&position.sides) == old { [new.0, new.1] } else { [new.1, new.0] }
}

impl<'a> TermAttacker<'a> {
    pub fn new(problem: &'a Problem, strategy: &'a Strategy) -> Self {
        let mut arena = Arena::new(problem.model(), strategy);
        let lemmas = Lemmas::new(strategy, &mut arena);
        let (stacks, calls, passages) = Default::default();
        let strides = Strides::new(&arena);
        TermAttacker { problem, strategy, arena, stacks, strides, calls, lemmas, passages }
    }

    /// Enters or leaves one lemma, if that is what the reason asks for.
    fn follow(&mut self, position: &At) -> Option<At> {
        let (terms, call, reason) = match position.reason {
            Reason::Leaf => {
                let Call { step, arguments, caller } = &self.calls[position.sides[0].call?.0];
                let pair = self.arena.substitute_pair(pair_of(&position.sides), arguments);
                (pair.into(), *caller, self.lemmas.known_before(*step, pair)?)
            }
            Reason::Step(step) => match self.lemmas.step(step) {
                Refutation::Apply { lemma, arguments } => {
                    let arguments = self.arena.all_listed(arguments);
                    self.calls.push(Call { step, arguments, caller: position.sides[0].call });
                    let last = self.lemmas.last_step(*lemma);
                    let terms = like(position, self.lemmas.pair(step), self.lemmas.pair(last));
                    (terms, Some(CallId(self.calls.len() - 1)), Reason::Step(last))
                }
                Refutation::Distance { table, .. } => {
                    return Some(At { reason: Reason::Distance(*table), ..*position });
                }
                _ => return None,
            },
            Reason::Distance(_) => return None,
        };
        let sides = [0, 1].map(|side| Place { term: terms[side], call, ..position.sides[side] });
        Some(At { sides, reason })
    }

    /// Goes through a whole lemma at once, if the position applies one that the play gets out of.
    fn skip(&mut self, position: &At) -> Option<(At, BigUint)> {
        let Reason::Step(step) = position.reason else { return None };
        let Refutation::Apply { lemma, .. } = self.lemmas.step(step) else { return None };
        if !self.passages.contains_key(lemma) {
            let passage = deep(|| self.passage(*lemma));
            self.passages.insert(*lemma, passage);
        }
        let (leaf, rounds) = self.passages[lemma].clone()?;
        let inside = self.follow(position)?;
        let terms = like(&inside, self.lemmas.pair(self.lemmas.last_step(*lemma)), leaf);
        let sides = terms.map(|term| Place { term, call: inside.sides[0].call, real: None });
        Some((self.follow(&At { sides, reason: Reason::Leaf })?, rounds))
    }

    fn passage(&mut self, lemma: LemmaId) -> Option<(Pair, BigUint)> {
        let last = self.lemmas.last_step(lemma);
        let mut position = at(self.lemmas.pair(last).into(), Reason::Step(last));
        let mut rounds = BigUint::ZERO;
        loop {
            let (next, more) = match position.reason {
                Reason::Leaf => return Some((pair_of(&position.sides), rounds)),
                Reason::Step(step) if step.0 == lemma => match self.lemmas.step(step) {
                    Refutation::Round { .. } => {
                        let Turn::Round(round) = turn(self, &position) else { return None };
                        (round.after(&sample::choices(self, &round)?), 1u8.into())
                    }
                    _ => self.skip(&position)?,
                },
                _ => return None,
            };
            position = next;
            rounds += more;
        }
    }

    /// Goes along the shortest path until a top symbol is popped.
    fn stride(&mut self, table: TableId, position: &At) -> Option<(At, BigUint)> {
        let (side, _) = nearer(&self.distances(table, &position.sides));
        let turned = |(first, second): Pair| side.pick((first, second), (second, first));
        let from = turned(pair_of(&position.sides));
        let Stride { to, rounds } = self.strides.take(&mut self.arena, table, from)?;
        (rounds > BigUint::ZERO).then(|| (at(turned(to).into(), position.reason), rounds))
    }

    fn distances(&mut self, table: TableId, sides: &[Place; 2]) -> [Option<BigUint>; 2] {
        sides.map(|place| self.arena.distance(table, place.term))
    }

    /// The nearer side takes a shortest path. Whatever the other does, it stays further away.
    fn walk(&mut self, table: TableId, position: &At) -> Attack {
        let (side, distance) = nearer(&self.distances(table, &position.sides));
        let moves = position.sides.map(|place| self.arena.moves(place.term));
        match self.strategy.distances[table.index()].goal {
            _ if distance > BigUint::ZERO => {
                let next = Some(distance - 1u8);
                attack_towards(side, &moves, |_, &term| self.arena.distance(table, term) == next)
            }
            Some(goal) => attack_towards(side, &moves, |rule, _| rule.action == goal),
            None => attack_towards(side.pick(Side::Right, Side::Left), &moves, |_, _| true),
        }
    }
}

fn at(terms: [TermId; 2], reason: Reason) -> At {
    At { sides: terms.map(|term| Place { term, call: None, real: None }), reason }
}

impl<'a> Attacker<'a> for TermAttacker<'a> {
    type Place = Place;
    type Reason = Reason;

    fn naming(&self) -> Naming<'a> {
        Naming::new(self.problem.model())
    }

    fn step_count(&self) -> usize {
        self.lemmas.step_count()
    }

    fn start(&mut self) -> At {
        let sides = [Side::Left, Side::Right].map(|side| Place {
            term: self.arena.side(self.problem, side),
            call: None,
            real: Some(self.stacks.add(self.problem.side(side))),
        });
        let reason = self.lemmas.known_before((id(self.strategy.lemmas.len()), 0), pair_of(&sides));
        At { sides, reason: reason.expect("the checker found the question") }
    }

    fn name(&mut self, &Place { mut term, mut call, real }: &Place) -> String {
        if let Some(real) = real {
            return self.stacks.name(self.naming(), real);
        }
        while let Some(CallId(index)) = call.filter(|_| !self.arena.is_closed(term)) {
            term = self.arena.substitute(term, &self.calls[index].arguments);
            call = self.calls[index].caller;
        }
        Speller::new(self.naming(), &self.strategy.table.heads, &self.arena.terms).spell(term)
    }

    fn moves(&mut self, place: &Place) -> Vec<Step<'a, Place>> {
        let model = self.problem.model();
        let moves = self.arena.moves(place.term).into_iter().map(|(rule, terms)| {
            let places = model.targets(rule).iter().zip(terms).map(|(target, term)| {
                let real = place.real.map(|real| self.stacks.after(model, real, target));
                Place { term, call: place.call, real }
            });
            (rule, places.collect())
        });
        moves.collect()
    }

    fn settle(&mut self, mut position: At) -> At {
        while let Some(next) = self.follow(&position) {
            position = next;
        }
        position
    }

    fn plan(&mut self, position: &At) -> Plan<At> {
        let step = match position.reason {
            Reason::Step(step) => step,
            Reason::Distance(table) => return Plan::Attack(self.walk(table, position)),
            Reason::Leaf => unreachable!("a settled position is at no leaf"),
        };
        match self.lemmas.step(step) {
            Refutation::Round { attack, .. } => {
                let mut attack = attack.clone();
                if pair_of(&position.sides) != self.lemmas.pair(step) {
                    attack.side = attack.side.pick(Side::Right, Side::Left);
                }
                Plan::Attack(attack)
            }
            Refutation::Split(split) => {
                let mut premises = self.arena.premises(split).into_iter();
                let found =
                    premises.find_map(|pair| Some((pair, self.lemmas.known_before(step, pair)?)));
                let (pair, reason) = found.expect("the checker found a premise");
                let mut next = at(like(position, self.lemmas.pair(step), pair), reason);
                next.sides.iter_mut().for_each(|place| place.call = position.sides[0].call);
                Plan::Split(next)
            }
            _ => unreachable!("a settled position is at a round or a split"),
        }
    }

    fn apart(&mut self, from: &At, sides: &[Place; 2]) -> Option<Reason> {
        match from.reason {
            Reason::Step(step) => self.lemmas.known_before(step, pair_of(sides)),
            _ => Some(from.reason),
        }
    }

    fn stamina(&mut self, position: &At) -> Stamina {
        match position.reason {
            Reason::Step((lemma, index)) => Stamina::Rank((BigUint::from(lemma.0) << 32) + index),
            Reason::Leaf => Stamina::Escaped,
            Reason::Distance(table) => stamina_in_race(self.distances(table, &position.sides)),
        }
    }

    fn leap(&mut self, _: &[At], position: &At) -> Option<(At, BigUint)> {
        let mut position = position.clone();
        loop {
            if let Some(skipped) = self.skip(&position) {
                return Some(skipped);
            }
            if let Reason::Distance(table) = position.reason {
                return self.stride(table, &position);
            }
            position = self.follow(&position)?;
        }
    }

    fn race(&mut self, position: &At) -> Option<Race> {
        let Reason::Distance(table) = position.reason else { return None };
        let action = self.strategy.distances[table.index()].goal.map(|a| self.naming().action(a));
        let (goal, finish) = match action {
            Some(action) => (format!("enable {action}"), format!("he plays {action}")),
            None => ("come to a stop".into(), "he makes any move on the other side".into()),
        };
        let finish = format!("{finish}, which has no answer");
        Some(Race { goal, finish, distances: self.distances(table, &position.sides) })
    }
}
