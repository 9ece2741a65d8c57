//! Writes out Attacker's strategy: the white rays that the question needs, and their ranks.

use super::approach::Solution;
use super::automaton::{Automaton, CounterConfig, ModeId, Pair, STILL, Stride, advanced};
use super::belts::{BeltId, Rank};
use super::plane::Region;
use super::rounds::{RoundJudge, WinningRound, branches, follow, tops};
use super::strands::Cell;
use super::tools::{Count, affine};
use crate::run::Run;
use crate::support::{OrderedSet, id};
use num_bigint::BigUint;
use num_integer::Integer;
use twinstack_certs::Id;
use twinstack_certs::evidence::{Affine, Link, RayRound, RayStrategy, WhiteRay};

#[derive(Clone, PartialEq, Eq, Hash)]
enum WhiteClaim {
    Approach(usize),
    /// One point of a belt, with the round that whitened it.
    Cell(Cell),
    /// The residue class of a belt that starts at this cell, with one round for all its points.
    Class(Cell),
    /// A ray that the approximants refute in this many rounds.
    Shallow(Box<Pair<BigUint>>, Stride, u64),
}

struct StrategyWriter<'a> {
    automaton: &'a Automaton<'a>,
    solution: &'a Solution<'a>,
    judge: RoundJudge<'a>,
    claims: OrderedSet<WhiteClaim>,
    /// The modes whose distances some round relies on.
    measured: OrderedSet<ModeId>,
    /// What a unit of height weighs in a rank: more than any time, and than any shallow rank.
    scale: u128,
}

pub fn strategy(solution: &Solution, question: &Pair<BigUint>) -> Run<RayStrategy> {
    let plane = solution.plane;
    let automaton = plane.automaton;
    let mut writer = StrategyWriter {
        automaton,
        solution,
        judge: RoundJudge::new(automaton),
        claims: OrderedSet::default(),
        measured: OrderedSet::default(),
        scale: u128::from(plane.approximants.depth.max(solution.belts.time_bound.into())) + 1,
    };
    let link = writer.link(question, STILL, None);
    let mut rays = Vec::new();
    while let Some(claim) = writer.claims.get_index(rays.len()) {
        rays.push(writer.write(claim.clone())?);
    }
    writer.raise_approach(&mut rays);
    let distances = plane.distances.export(writer.measured.into_iter().collect())?;
    let depth = if distances.is_empty() { 0 } else { plane.distances.inc.depth as u32 };
    Ok(RayStrategy { depth, distances, rays, question: automaton.ray(question, STILL), link })
}

impl StrategyWriter<'_> {
    fn write(&mut self, claim: WhiteClaim) -> Run<WhiteRay> {
        let Solution { plane, belts, approach, .. } = self.solution;
        match claim {
            WhiteClaim::Approach(position) => {
                let (pair, judged) = approach.get_index(position).expect("a judged point");
                let winning =
                    self.judge.attack(tops(pair), judged.black_branches.iter().copied())?;
                self.ray(pair, STILL, affine(position, 0u8), &winning, None)
            }
            WhiteClaim::Cell(cell) => {
                let pair = belts.strands[cell.strand].at(cell.lap);
                let winning = self.judge.attack(tops(&pair), belts.unrefuted_branches(cell))?;
                let rank = self.rank(belts.cell_rank(cell), 0);
                self.ray(&pair, STILL, rank, &winning, Some(belts.belt(cell.strand).group))
            }
            WhiteClaim::Class(cell) => {
                let (strand, period) =
                    (&belts.strands[cell.strand], belts.belt(cell.strand).period);
                let (pair, (model, rank)) = (strand.at(cell.lap), belts.periodic_attack(cell));
                let winning = self.judge.attack(tops(&pair), belts.unrefuted_branches(model))?;
                let rank = self.rank(rank, strand.lap_length() * period);
                self.ray(&pair, strand.stride.map(|lap| lap * period), rank, &winning, None)
            }
            WhiteClaim::Shallow(pair, stride, rounds) => {
                let alike = branches(self.automaton, &pair).filter(|&branch| {
                    let separation =
                        plane.approximants.separation(&follow(self.automaton, &pair, branch));
                    self.automaton.budget.charge(1);
                    separation.is_none_or(|later| later >= rounds)
                });
                let winning = self.judge.attack(tops(&pair), alike)?;
                self.ray(&pair, stride, affine(rounds, 0u8), &winning, None)
            }
        }
    }

    fn rank(&self, Rank { height, time }: Rank, growth: u64) -> Affine {
        affine(self.scale * height + u128::from(time), self.scale * u128::from(growth))
    }

    fn ray<N: Count>(
        &mut self,
        start: &Pair<N>,
        stride: Stride,
        rank: Affine,
        (attack, white): &WinningRound,
        group: Option<BeltId>,
    ) -> Run<WhiteRay> {
        let automaton = self.automaton;
        automaton.budget.tick(8 + 6 * white.len())?;
        let mut round = |pair: &Pair<N>, stride| {
            let successors = white.iter().map(|&branch| follow(automaton, pair, branch));
            let links = successors.filter_map(|next| self.link(&next, stride, group)).collect();
            RayRound { attack: attack.clone(), links }
        };
        let first = round(start, STILL);
        let later = (stride != STILL).then(|| round(&advanced(start, stride, 1), stride));
        Ok(WhiteRay { ray: automaton.ray(start, stride), rank, first, later })
    }

    /// The link for the white pairs `pair + stride * j`, unless their distances differ. A cell
    /// stays among the cells of its own `group`, since the group's rays rank above them.
    fn link<N: Count>(
        &mut self,
        pair: &Pair<N>,
        stride: Stride,
        group: Option<BeltId>,
    ) -> Option<Link> {
        let (claim, index) = match self.solution.plane.region(pair) {
            Region::Distant => {
                self.measured.extend(pair.iter().map(|config| config.mode));
                return None;
            }
            Region::Shallow(rounds) => shallow_ray(pair, stride, rounds),
            Region::Belt(strand, lap) => {
                let laps = stride[0].checked_div(strand.stride[0]).unwrap_or(0);
                let strand = self.solution.strand_id(&strand);
                let belt = self.solution.belts.belt(strand);
                let cycles = lap.cycles_from(belt.threshold + 1, belt.period);
                match cycles.filter(|_| group != Some(belt.group)) {
                    Some((cycles, residue)) => {
                        let start = Cell { strand, lap: belt.threshold + 1 + residue };
                        (WhiteClaim::Class(start), affine(cycles, laps / belt.period))
                    }
                    None => {
                        (WhiteClaim::Cell(Cell { strand, lap: lap.capped() }), Affine::default())
                    }
                }
            }
            Region::Approach => {
                (WhiteClaim::Approach(self.solution.approach_position(pair)), Affine::default())
            }
            Region::Diagonal | Region::Background => unreachable!("the pair is white"),
        };
        Some(Link { ray: id(self.claims.insert_full(claim).0), index })
    }

    /// The points of the approach are ranked among themselves; this lifts them over all they reach.
    fn raise_approach(&self, rays: &mut [WhiteRay]) {
        let is_approach = |&ray: &usize| matches!(self.claims[ray], WhiteClaim::Approach(_));
        let approach: Vec<usize> = (0..rays.len()).filter(is_approach).collect();
        let links = approach.iter().flat_map(|&ray| &rays[ray].first.links);
        let ranks = links.map(|link| {
            let rank = &rays[link.ray.index()].rank;
            &rank.base.0 + &rank.step.0 * &link.index.base.0
        });
        let lift = ranks.max().unwrap_or_default() + 1u8;
        approach.into_iter().for_each(|ray| rays[ray].rank.base.0 += &lift);
    }
}

/// The longest ray through the pairs `pair + stride * j` on which one attack of `rounds` rounds
/// serves, and their index on it. Such an attack cannot tell counters of `rounds` or more apart.
fn shallow_ray<N: Count>(pair: &Pair<N>, stride: Stride, rounds: u64) -> (WhiteClaim, Affine) {
    let length = stride[0].gcd(&stride[1]);
    let direction = match length {
        0 => pair.each_ref().map(|config| u64::from(config.count.capped() >= rounds)),
        _ => stride.map(|side| side / length),
    };
    let moving = (0..2).filter(|&side| direction[side] > 0);
    let room =
        moving.map(|side| (pair[side].count.clone() - rounds.into()) / direction[side].into());
    let index = room.min().unwrap_or_else(N::zero);
    let start = [0, 1].map(|side| {
        let count = pair[side].count.clone() - index.clone() * direction[side].into();
        CounterConfig { mode: pair[side].mode, count: count.into() }
    });
    (WhiteClaim::Shallow(Box::new(start), direction, rounds), affine(index, length))
}
