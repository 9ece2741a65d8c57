//! Plays a strategy over terms.
//!
//! Applying a lemma is a call: the play goes on in the lemma's own terms, and returns to the
//! caller at a leaf. So no lemma is ever unfolded.

use super::lemmas::{Lemmas, StepId, TermReason};
use super::listed::ListedTerms;
use super::profiles::{Profile, Profiles};
use super::skips::{Skip, Skips};
use super::stacks::{RealConfig, Stacks};
use super::{
    ApartPair, AppliedRule, Attacker, DistanceLead, Instruction, RoundsLeft, Turn, attack_towards,
    nearer,
};
use super::{defender, rounds_left_by_distance, turn};
use crate::explain::naming::Naming;
use crate::explain::spelling::Speller;
use crate::support::{Map, deep, id};
use crate::terms::Terms;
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
pub struct TermConfig {
    /// Over the variables of the call.
    term: TermId,
    call: Option<CallId>,
    /// Known for as long as the play has been followed move by move.
    real: Option<RealConfig>,
}

type At = ApartPair<TermConfig, TermReason>;

pub struct TermAttacker<'a> {
    problem: &'a Problem,
    strategy: &'a Strategy,
    listed: ListedTerms<'a>,
    stacks: Stacks,
    skips: Skips,
    profiles: Profiles,
    calls: Vec<Call>,
    lemmas: Lemmas<'a>,
    /// The leaf at which Defender leaves a lemma, and after how many rounds.
    passages: Map<LemmaId, Option<(Pair, BigUint)>>,
}

fn pair_of(sides: &[TermConfig; 2]) -> Pair {
    (sides[0].term, sides[1].term)
}

/// `new`, turned round if the position is `old` turned round.
fn like(position: &At, old: Pair, new: Pair) -> [TermId; 2] {
    if pair_of(&position.sides) == old { [new.0, new.1] } else { [new.1, new.0] }
}

impl<'a> TermAttacker<'a> {
    pub fn new(terms: Terms<'a>, strategy: &'a Strategy) -> Self {
        let problem = terms.problem;
        let mut listed = ListedTerms::new(terms, strategy);
        let lemmas = Lemmas::new(strategy, &mut listed);
        let (stacks, skips, profiles, calls, passages) = Default::default();
        TermAttacker { problem, strategy, listed, stacks, skips, profiles, calls, lemmas, passages }
    }

    /// Enters or leaves one lemma, if that is what the reason asks for.
    fn follow(&mut self, position: &At) -> Option<At> {
        let (terms, call, reason) = match position.reason {
            TermReason::Leaf => {
                let Call { step, arguments, caller } = &self.calls[position.sides[0].call?.0];
                let pair = self.listed.terms.substitute_pair(pair_of(&position.sides), arguments);
                (pair.into(), *caller, self.lemmas.known_before(*step, pair)?)
            }
            TermReason::Step(step) => match self.lemmas.step(step) {
                Refutation::Apply { lemma, arguments } => {
                    let arguments = self.listed.all(arguments);
                    self.calls.push(Call { step, arguments, caller: position.sides[0].call });
                    let last = self.lemmas.last_step(*lemma);
                    let terms = like(position, self.lemmas.pair(step), self.lemmas.pair(last));
                    (terms, Some(CallId(self.calls.len() - 1)), TermReason::Step(last))
                }
                Refutation::Distance { table, .. } => {
                    return Some(At { reason: TermReason::Distance(*table), ..*position });
                }
                _ => return None,
            },
            TermReason::Distance(_) => return None,
        };
        let sides =
            [0, 1].map(|side| TermConfig { term: terms[side], call, ..position.sides[side] });
        Some(At { sides, reason })
    }

    /// Goes through a whole lemma at once, if the position applies one that the play gets out of.
    fn pass_lemma(&mut self, position: &At) -> Option<(At, BigUint)> {
        let TermReason::Step(step) = position.reason else { return None };
        let Refutation::Apply { lemma, .. } = self.lemmas.step(step) else { return None };
        if !self.passages.contains_key(lemma) {
            let passage = deep(|| self.passage(*lemma));
            self.passages.insert(*lemma, passage);
        }
        let (leaf, rounds) = self.passages[lemma].clone()?;
        let inside = self.follow(position)?;
        let terms = like(&inside, self.lemmas.pair(self.lemmas.last_step(*lemma)), leaf);
        let sides = terms.map(|term| TermConfig { term, call: inside.sides[0].call, real: None });
        Some((self.follow(&At { sides, reason: TermReason::Leaf })?, rounds))
    }

    fn passage(&mut self, lemma: LemmaId) -> Option<(Pair, BigUint)> {
        let last = self.lemmas.last_step(lemma);
        let mut position = at(self.lemmas.pair(last).into(), TermReason::Step(last));
        let mut rounds = BigUint::ZERO;
        loop {
            let (next, more) = match position.reason {
                TermReason::Leaf => return Some((pair_of(&position.sides), rounds)),
                TermReason::Step(step) if step.0 == lemma => match self.lemmas.step(step) {
                    Refutation::Round { .. } => {
                        let Turn::Round(round) = turn(self, &position) else { return None };
                        (round.after(&defender::defend(self, &round)?.choices), 1u8.into())
                    }
                    _ => self.pass_lemma(&position)?,
                },
                _ => return None,
            };
            position = next;
            rounds += more;
        }
    }

    /// Goes along the shortest path until a top symbol is popped.
    fn pass_symbol(&mut self, table: TableId, position: &At) -> Option<(At, BigUint)> {
        let (side, _) = nearer(&self.distances(table, &position.sides));
        let turned = |(first, second): Pair| side.pick((first, second), (second, first));
        let from = turned(pair_of(&position.sides));
        let Skip { to, rounds } = self.skips.take(&mut self.listed, table, from)?;
        (rounds > BigUint::ZERO).then(|| (at(turned(to).into(), position.reason), rounds))
    }

    fn distances(&mut self, table: TableId, sides: &[TermConfig; 2]) -> [Option<BigUint>; 2] {
        sides.map(|config| self.listed.distance(table, config.term))
    }

    /// The term without the variables of the lemmas that the play is in.
    fn whole_term(&mut self, &TermConfig { mut term, mut call, .. }: &TermConfig) -> TermId {
        while let Some(CallId(index)) = call.filter(|_| self.listed.terms.span(term) > 0) {
            term = self.listed.terms.substitute(term, &self.calls[index].arguments);
            call = self.calls[index].caller;
        }
        term
    }

    /// The nearer side takes a shortest path. Whatever the other does, it stays further away.
    fn walk(&mut self, table: TableId, position: &At) -> Attack {
        let (side, distance) = nearer(&self.distances(table, &position.sides));
        let moves = position.sides.map(|config| self.listed.moves(config.term));
        match self.strategy.distances[table.index()].goal {
            _ if distance > BigUint::ZERO => {
                let next = Some(distance - 1u8);
                attack_towards(side, &moves, |_, &term| self.listed.distance(table, term) == next)
            }
            Some(goal) => attack_towards(side, &moves, |rule, _| rule.action == goal),
            None => attack_towards(side.pick(Side::Right, Side::Left), &moves, |_, _| true),
        }
    }
}

fn at(terms: [TermId; 2], reason: TermReason) -> At {
    At { sides: terms.map(|term| TermConfig { term, call: None, real: None }), reason }
}

impl<'a> Attacker<'a> for TermAttacker<'a> {
    type Config = TermConfig;
    type Reason = TermReason;

    fn naming(&self) -> Naming<'a> {
        Naming::of_one_side(self.problem.model())
    }

    fn step_count(&self) -> usize {
        self.lemmas.step_count()
    }

    fn start(&mut self) -> At {
        let (left, right) = self.listed.terms.question(self.strategy.table.depth);
        let sides = [Side::Left, Side::Right].map(|side| {
            let real = self.stacks.add(self.problem.side(side));
            let real = self.stacks.uncover(self.listed.terms.heads, real);
            TermConfig { term: side.pick(left, right), call: None, real }
        });
        let reason = self.lemmas.known_before((id(self.strategy.lemmas.len()), 0), pair_of(&sides));
        At { sides, reason: reason.expect("the checker found the question") }
    }

    fn name(&mut self, config: &TermConfig) -> String {
        if let Some(real) = config.real {
            return self.stacks.name(self.naming(), real);
        }
        let term = self.whole_term(config);
        Speller::new(self.naming(), &self.strategy.table.heads, &self.listed.terms).spell(term)
    }

    fn moves(&mut self, config: &TermConfig) -> Vec<AppliedRule<'a, TermConfig>> {
        let model = self.problem.model();
        let moves = self.listed.moves(config.term).into_iter().map(|(rule, terms)| {
            let configs = model.targets(rule).iter().zip(terms).map(|(target, term)| {
                let real = config.real.map(|real| self.stacks.after(model, real, target));
                let real = real.and_then(|real| self.stacks.uncover(self.listed.terms.heads, real));
                TermConfig { term, call: config.call, real }
            });
            (rule, configs.collect())
        });
        moves.collect()
    }

    fn profiles(&mut self, configs: &[&TermConfig]) -> Vec<Profile> {
        let terms: Vec<TermId> = configs.iter().map(|config| self.whole_term(config)).collect();
        self.profiles.of(&mut self.listed.terms, &terms)
    }

    fn resolve(&mut self, mut position: At) -> At {
        while let Some(next) = self.follow(&position) {
            position = next;
        }
        position
    }

    fn plan(&mut self, position: &At) -> Instruction<At> {
        let step = match position.reason {
            TermReason::Step(step) => step,
            TermReason::Distance(table) => return Instruction::Attack(self.walk(table, position)),
            TermReason::Leaf => unreachable!("a resolved position is at no leaf"),
        };
        match self.lemmas.step(step) {
            Refutation::Round { attack, .. } => {
                let mut attack = attack.clone();
                if pair_of(&position.sides) != self.lemmas.pair(step) {
                    attack.side = attack.side.pick(Side::Right, Side::Left);
                }
                Instruction::Attack(attack)
            }
            Refutation::Split(split) => {
                let mut premises = self.listed.premises(split).into_iter();
                let found = premises.find_map(|(pair, moves)| {
                    Some((pair, moves, self.lemmas.known_before(step, pair)?))
                });
                let (pair, moves, reason) = found.expect("the checker found a premise");
                let mut next = at(like(position, self.lemmas.pair(step), pair), reason);
                next.sides.iter_mut().for_each(|config| config.call = position.sides[0].call);
                Instruction::Split(next, moves)
            }
            _ => unreachable!("a resolved position is at a round or a split"),
        }
    }

    fn apart(&mut self, from: &At, sides: &[TermConfig; 2]) -> Option<TermReason> {
        match from.reason {
            TermReason::Step(step) => self.lemmas.known_before(step, pair_of(sides)),
            _ => Some(from.reason),
        }
    }

    fn rounds_left(&mut self, position: &At) -> RoundsLeft {
        match position.reason {
            TermReason::Step((lemma, index)) => {
                RoundsLeft::Rank((BigUint::from(lemma.0) << 32) + index)
            }
            TermReason::Leaf => RoundsLeft::BeyondLemma,
            TermReason::Distance(table) => {
                rounds_left_by_distance(self.distances(table, &position.sides))
            }
        }
    }

    fn leap(&mut self, _: &[At], position: &At) -> Option<(At, BigUint)> {
        let mut position = position.clone();
        loop {
            if let Some(skipped) = self.pass_lemma(&position) {
                return Some(skipped);
            }
            if let TermReason::Distance(table) = position.reason {
                return self.pass_symbol(table, &position);
            }
            position = self.follow(&position)?;
        }
    }

    fn lead(&mut self, position: &At) -> Option<DistanceLead> {
        let TermReason::Distance(table) = position.reason else { return None };
        let action = self.strategy.distances[table.index()].goal.map(|a| self.naming().action(a));
        let (goal, finish) = match action {
            Some(action) => (format!("enable {action}"), format!("he plays {action}")),
            None => ("come to a stop".into(), "he makes any move on the other side".into()),
        };
        let finish = format!("{finish}, which has no answer");
        Some(DistanceLead { goal, finish, distances: self.distances(table, &position.sides) })
    }
}
