//! Plays a strategy over rays, on real counter values.
//!
//! Attacker follows the white rays until the two distances to INC differ. Then he takes the nearer
//! side to INC, where it differs from the other within the certificate's depth.

use super::points::{Point, Points, value};
use super::profiles::{DEEPEST, Profile, Profiles};
use super::{ApartPair, AppliedRule, Attacker, DistanceLead, Instruction, RoundsLeft};
use super::{attack_towards, nearer, periods, rounds_left_by_distance};
use crate::explain::naming::{Naming, counted};
use crate::explain::numbers::number;
use crate::explain::outline::is_point;
use crate::terms::{DEAD, Terms};
use num_bigint::{BigInt, BigUint};
use twinstack_certs::evidence::{Link, RayId, RayRound, RayStrategy};
use twinstack_certs::{Id, Side};

#[derive(Clone)]
pub enum RayReason {
    /// The pair is on a white ray at this index, possibly turned round.
    White(RayId, BigUint),
    Distance,
    /// The pair differs within this many rounds.
    Within(u32),
}

type At = ApartPair<Point, RayReason>;

pub struct RayAttacker<'a> {
    naming: Naming<'a>,
    strategy: &'a RayStrategy,
    points: Points<'a>,
    terms: Terms<'a>,
    profiles: Profiles,
}

impl<'a> RayAttacker<'a> {
    pub fn new(terms: Terms<'a>, strategy: &'a RayStrategy) -> Self {
        let model = terms.problem.model();
        let points = Points::new(model, &strategy.distances);
        RayAttacker {
            naming: Naming::of_one_side(model),
            strategy,
            points,
            terms,
            profiles: Profiles::default(),
        }
    }

    /// The round at an index of a ray, and the index that its links are functions of.
    fn round(&self, ray: RayId, index: &BigUint) -> (&'a RayRound, BigUint) {
        let white = &self.strategy.rays[ray.index()];
        match &white.later {
            Some(later) if *index > BigUint::ZERO && !is_point(&white.ray) => (later, index - 1u8),
            _ => (&white.first, BigUint::ZERO),
        }
    }

    /// Which side of the pair is the ray's left one, if the pair is this point of the ray.
    fn orientation(&self, ray: RayId, index: &BigUint, sides: &[Point; 2]) -> Option<Side> {
        let (left, right) = &self.strategy.rays[ray.index()].ray;
        let (left, right) = (Point::on(left, index)?, Point::on(right, index)?);
        let straight = (sides[0] == left && sides[1] == right).then_some(Side::Left);
        straight.or((sides[1] == left && sides[0] == right).then_some(Side::Right))
    }

    fn distances(&self, sides: &[Point; 2]) -> [Option<BigUint>; 2] {
        sides.each_ref().map(|point| self.points.distance(point))
    }

    fn differ(&self, sides: &[Point; 2]) -> bool {
        sides.iter().all(|point| self.points.covers(point))
            && self.points.distance(&sides[0]) != self.points.distance(&sides[1])
    }

    /// The position after all the repetitions of the last `period` rounds.
    fn repeat(
        &self,
        trail: &periods::Trail,
        earlier: &At,
        now: &At,
        period: usize,
    ) -> Option<Leap> {
        let drift = periods::drift(trail, period)?;
        let stretch = &trail[trail.len() - 1 - period..];
        let times = periods::repetitions(stretch, &drift, self.points.longest_prefix())?;
        let mut sides = now.sides.clone();
        for (point, drift) in sides.iter_mut().zip(&drift) {
            point.count = periods::drifted(&point.count, drift, &times)?;
        }
        let rounds = &times * period;
        let reason = match (&earlier.reason, &now.reason) {
            (RayReason::White(before, old), RayReason::White(ray, new)) if before == ray => {
                let drift = BigInt::from(new.clone()) - BigInt::from(old.clone());
                let index = periods::drifted(new, &drift, &times)?;
                self.orientation(*ray, &index, &sides)?;
                RayReason::White(*ray, index)
            }
            (RayReason::Distance, RayReason::Distance) if self.differ(&sides) => {
                let left_to_go = |sides| nearer(&self.distances(sides)).1;
                (left_to_go(&sides) + &rounds == left_to_go(&now.sides))
                    .then_some(RayReason::Distance)?
            }
            _ => return None,
        };
        Some((At { sides, reason }, rounds))
    }
}

type Leap = (At, BigUint);

impl<'a> Attacker<'a> for RayAttacker<'a> {
    type Config = Point;
    type Reason = RayReason;

    fn naming(&self) -> Naming<'a> {
        self.naming
    }

    fn step_count(&self) -> usize {
        self.strategy.rays.len()
    }

    fn start(&mut self) -> At {
        let (left, right) = &self.strategy.question;
        let point = |line| Point::on(line, &BigUint::ZERO).expect("the question has counters");
        let on_ray = |link: &Link| RayReason::White(link.ray, link.index.base.0.clone());
        let reason = self.strategy.link.as_ref().map_or(RayReason::Distance, on_ray);
        At { sides: [point(left), point(right)], reason }
    }

    fn name(&mut self, point: &Point) -> String {
        self.naming.counter(point.mode, &number(&point.count))
    }

    fn moves(&mut self, point: &Point) -> Vec<AppliedRule<'a, Point>> {
        self.points.moves(point)
    }

    fn profiles(&mut self, points: &[&Point]) -> Vec<Profile> {
        let tops = points.iter().map(|Point { mode, count }| {
            let units = usize::try_from(count).map_or(DEEPEST, |count| count.min(DEEPEST));
            let floor = mode.floor.filter(|_| units < DEEPEST);
            let word = std::iter::repeat_n(mode.unit, units).chain(floor);
            self.terms.word(mode.state, word, |_, _| DEAD)
        });
        let tops: Vec<_> = tops.collect();
        self.profiles.of(&mut self.terms, &tops)
    }

    fn resolve(&mut self, At { sides, reason }: At) -> At {
        let most = match reason {
            RayReason::Within(rounds) => rounds,
            RayReason::Distance if nearer(&self.distances(&sides)).1 == BigUint::ZERO => {
                self.strategy.depth
            }
            _ => return At { sides, reason },
        };
        let least = (1..=most).find(|&rounds| self.points.differ_within(&sides, rounds));
        At { sides, reason: RayReason::Within(least.expect("only one side is in INC")) }
    }

    fn plan(&mut self, At { sides, reason }: &At) -> Instruction<At> {
        Instruction::Attack(match reason {
            RayReason::White(ray, index) => {
                let mut attack = self.round(*ray, index).0.attack.clone();
                if self.orientation(*ray, index, sides) == Some(Side::Right) {
                    attack.side = attack.side.pick(Side::Right, Side::Left);
                }
                attack
            }
            RayReason::Distance => {
                let (side, distance) = nearer(&self.distances(sides));
                let moves = sides.each_ref().map(|point| self.points.moves(point));
                let next = Some(distance - 1u8);
                attack_towards(side, &moves, |_, point| self.points.distance(point) == next)
            }
            RayReason::Within(rounds) => self.points.attack(sides, *rounds),
        })
    }

    fn apart(&mut self, from: &At, sides: &[Point; 2]) -> Option<RayReason> {
        match &from.reason {
            RayReason::White(ray, index) => {
                let (round, index) = self.round(*ray, index);
                let mut links = round.links.iter().map(|to| (to.ray, value(&to.index, &index)));
                match links.find(|(ray, index)| self.orientation(*ray, index, sides).is_some()) {
                    Some((ray, index)) => Some(RayReason::White(ray, index)),
                    None => self.differ(sides).then_some(RayReason::Distance),
                }
            }
            RayReason::Distance => Some(RayReason::Distance),
            RayReason::Within(rounds) => self
                .points
                .differ_within(sides, rounds - 1)
                .then_some(RayReason::Within(rounds - 1)),
        }
    }

    fn rounds_left(&mut self, position: &At) -> RoundsLeft {
        match &position.reason {
            RayReason::White(ray, index) => {
                RoundsLeft::Rank(value(&self.strategy.rays[ray.index()].rank, index))
            }
            RayReason::Distance => rounds_left_by_distance(self.distances(&position.sides)),
            RayReason::Within(_) => RoundsLeft::Fewest,
        }
    }

    fn leap(&mut self, history: &[At], position: &At) -> Option<Leap> {
        // Looking at every length would take quadratic time.
        if !history.len().is_power_of_two() {
            return None;
        }
        let trail: Vec<&[Point; 2]> =
            history.iter().chain([position]).map(|at| &at.sides).collect();
        (1..=history.len() / 2).find_map(|period| {
            self.repeat(&trail, &history[history.len() - period], position, period)
        })
    }

    fn lead(&mut self, position: &At) -> Option<DistanceLead> {
        let RayReason::Distance = position.reason else { return None };
        Some(DistanceLead {
            goal: "reach a configuration that gives away how low its counter is".to_owned(),
            finish: format!("he wins within {}", counted(self.strategy.depth, "round")),
            distances: self.distances(&position.sides),
        })
    }
}
