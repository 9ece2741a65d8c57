//! Writes out the black rays that the question needs.

use super::approach::Solution;
use super::automaton::{Automaton, CounterConfig, ModeId, Pair, STILL, Stride};
use super::plane::Region;
use super::rounds::{Branch, Matching, RoundJudge, follow, tops};
use super::strands::Cell;
use super::tools::{Count, affine};
use crate::run::Run;
use crate::support::{Map, OrderedSet, deep, id};
use num_bigint::BigUint;
use num_integer::Integer;
use twinstack_certs::evidence::{Affine, BlackRay, Colouring, Line, Link, RayId};

/// A black ray. Below its threshold it is one point, and from there on a whole residue class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum BlackClaim {
    Approach(usize),
    Belt(Cell),
    /// Several residue classes of a belt that are black for one reason.
    Dense(Pair, Stride),
    /// A configuration against the limit that stands for its class.
    Background(CounterConfig),
    /// A limit against the one that stands for its class.
    Limit(ModeId),
}

/// The points of a residue class, as the indices `offset + factor * k` of a listed ray.
#[derive(Clone, Copy)]
struct Cover {
    ray: RayId,
    offset: u64,
    factor: u64,
}

struct ColouringWriter<'a> {
    automaton: &'a Automaton<'a>,
    solution: &'a Solution<'a>,
    judge: RoundJudge<'a>,
    claims: OrderedSet<BlackClaim>,
    covers: Map<Cell, Cover>,
    /// The links that serve all points of a dense ray, as functions of its index.
    reasons: Map<BlackClaim, Vec<Link>>,
}

pub fn colouring(solution: &Solution, question: &Pair<BigUint>) -> Run<Colouring> {
    let automaton = solution.plane.automaton;
    let mut writer = ColouringWriter {
        automaton,
        solution,
        judge: RoundJudge::new(automaton),
        claims: OrderedSet::default(),
        covers: Map::default(),
        reasons: Map::default(),
    };
    let (mut links, mut rays) = (Vec::new(), Vec::new());
    writer.link_pair(question, STILL, &mut links)?;
    while let Some(&claim) = writer.claims.get_index(rays.len()) {
        let ray = writer.write(claim)?;
        automaton.budget.tick(4 + 2 * (ray.first.len() + ray.later.len()))?;
        rays.push(ray);
    }
    Ok(Colouring { rays, question: automaton.ray(question, STILL), links })
}

impl ColouringWriter<'_> {
    fn write(&mut self, claim: BlackClaim) -> Run<BlackRay> {
        let Solution { plane, belts, approach, .. } = self.solution;
        let (ray, first, later) = match claim {
            BlackClaim::Approach(position) => {
                let (pair, judged) = approach.get_index(position).expect("a judged point");
                let first = self.defend(pair, STILL, judged.black_branches.iter().copied())?;
                (self.automaton.ray(pair, STILL), first, Vec::new())
            }
            BlackClaim::Belt(cell) => {
                let (start, stride) = self.extent(cell);
                let first = self.defend(&start, STILL, belts.black_branches(cell))?;
                let later = if stride == STILL { Vec::new() } else { self.defend_later(cell)? };
                (self.automaton.ray(&start, stride), first, later)
            }
            BlackClaim::Dense(start, stride) => {
                let mut first = self.reasons.remove(&claim).expect("a dense ray has a reason");
                let mut later = first.clone();
                first.iter_mut().for_each(|link| link.index.step = Default::default());
                later.iter_mut().for_each(|Link { index, .. }| index.base.0 += &index.step.0);
                (self.automaton.ray(&start, stride), first, later)
            }
            BlackClaim::Background(config) => {
                let (row, limit) = (plane.distances.row(config.mode), plane.limit_of(&config));
                let stride = if config.count < row.threshold() { 0 } else { row.period() };
                let first = self.shadow(config, 0, limit);
                let second = CounterConfig { count: config.count + stride, ..config };
                let later =
                    if stride == 0 { Vec::new() } else { self.shadow(second, stride, limit) };
                ((self.automaton.line(&config, stride), self.limit_line(limit)), first, later)
            }
            BlackClaim::Limit(mode) => {
                let limit = plane.limit_of(&plane.approximants.limit(mode));
                let links = [self.link_limits_after(mode), self.link_limits_after(limit)].concat();
                ((self.limit_line(mode), self.limit_line(limit)), distinct(links), Vec::new())
            }
        };
        Ok(BlackRay { ray, first, later })
    }

    /// The first point and the stride of the residue class that starts at a cell.
    fn extent(&self, cell: Cell) -> (Pair, Stride) {
        let belts = &self.solution.belts;
        let (strand, belt) = (&belts.strands[cell.strand], belts.belt(cell.strand));
        let period = if cell.lap < belt.threshold { 0 } else { belt.period };
        (strand.at(cell.lap), strand.stride.map(|lap| lap * period))
    }

    fn defend_later(&mut self, cell: Cell) -> Run<Vec<Link>> {
        let belts = &self.solution.belts;
        let second = Cell { lap: cell.lap + belts.belt(cell.strand).period, ..cell };
        let (pair, stride) = self.extent(second);
        self.defend(&pair, stride, belts.black_branches(second))
    }

    /// The links for black branches of which Defender can spare none, with short periods preferred.
    fn defend<N: Count>(
        &mut self,
        pair: &Pair<N>,
        stride: Stride,
        black: impl Iterator<Item = Branch>,
    ) -> Run<Vec<Link>> {
        let automaton = self.automaton;
        let priced = |branch| (self.period_of(&follow(automaton, pair, branch), stride), branch);
        let mut needed: Vec<(u64, Branch)> = black.map(priced).collect();
        automaton.budget.tick(2 * needed.len())?;
        needed.sort_unstable();
        let mut matching = Matching::new(automaton, tops(pair));
        needed.retain(|&(_, branch)| matching.unite(branch));
        let mut links = Vec::new();
        for position in (0..needed.len()).rev() {
            let (period, branch) = needed[position];
            let others = needed.iter().map(|entry| entry.1).filter(|&other| other != branch);
            if period > 0 && self.judge.survives(tops(pair), others)? {
                needed.remove(position);
            } else {
                self.link_pair(&follow(automaton, pair, branch), stride, &mut links)?;
            }
        }
        Ok(distinct(links))
    }

    /// The period that a link to these black pairs may bring with it, or 0 if they need no link.
    fn period_of<N: Count>(&self, pair: &Pair<N>, stride: Stride) -> u64 {
        let Solution { plane, belts, .. } = self.solution;
        let period = |config: &CounterConfig<N>| plane.distances.row(config.mode).period();
        match plane.region(pair) {
            _ if is_diagonal(pair, stride) => 0,
            Region::Background => period(&pair[0]).max(period(&pair[1])),
            Region::Belt(strand, _) => {
                strand.lap_length().max(1) * belts.belt(self.solution.strand_id(&strand)).period
            }
            _ => u64::MAX,
        }
    }

    /// The links that take the successors of a configuration and of its limit to their classes.
    fn shadow(&mut self, config: CounterConfig, stride: u64, limit: ModeId) -> Vec<Link> {
        let mut links = self.link_limits_after(limit);
        let successors = self.automaton.successors(&config);
        links.extend(successors.map(|next| self.link_background(&next, stride)));
        distinct(links)
    }

    /// Adds the links for the black pairs `pair + stride * j`.
    fn link_pair<N: Count>(
        &mut self,
        pair: &Pair<N>,
        stride: Stride,
        to: &mut Vec<Link>,
    ) -> Run<()> {
        match self.solution.plane.region(pair) {
            _ if is_diagonal(pair, stride) => {}
            Region::Background => {
                to.extend([0, 1].map(|s| self.link_background(&pair[s], stride[s])))
            }
            Region::Belt(strand, lap) => {
                let laps = stride[0].checked_div(strand.stride[0]).unwrap_or(0);
                let strand = self.solution.strand_id(&strand);
                let belt = self.solution.belts.belt(strand);
                let (lap, index) = locate(&lap, laps, belt.threshold, belt.period);
                let Cover { ray, offset, factor } = self.cover(Cell { strand, lap })?;
                let index = affine(index.base.0 * factor + offset, index.step.0 * factor);
                to.push(Link { ray, index });
            }
            Region::Approach => {
                let ray = self.list(BlackClaim::Approach(self.solution.approach_position(pair)));
                to.push(Link { ray, index: Affine::default() });
            }
            _ => unreachable!("the pair is black, and off the diagonal"),
        }
        Ok(())
    }

    fn cover(&mut self, cell: Cell) -> Run<Cover> {
        if let Some(&cover) = self.covers.get(&cell) {
            return Ok(cover);
        }
        if self.extent(cell).1 == STILL || self.solution.belts.is_cyclic(cell.strand) {
            return Ok(self.own_ray(cell));
        }
        let cover = deep(|| self.dense_ray(cell))?.unwrap_or_else(|| self.own_ray(cell));
        self.covers.insert(cell, cover);
        Ok(cover)
    }

    fn own_ray(&mut self, cell: Cell) -> Cover {
        Cover { ray: self.list(BlackClaim::Belt(cell)), offset: 0, factor: 1 }
    }

    /// A belt inherits the periods of all its children, but one residue class needs only some of
    /// them. This is the densest and longest ray through the class that its links still serve.
    fn dense_ray(&mut self, cell: Cell) -> Run<Option<Cover>> {
        let ((start, stride), links) = (self.extent(cell), self.defend_later(cell)?);
        let numbers = |link: &Link| (link.index.base.0.capped(), link.index.step.0.capped());
        let factor =
            links.iter().fold(stride[0].gcd(&stride[1]), |n, link| n.gcd(&numbers(link).1));
        let second = [0, 1].map(|side| start[side].count + stride[side]);
        // It starts where a link runs out, or just above the floor.
        let room =
            links.iter().map(numbers).chain([0, 1].map(|side| (second[side] - 1, stride[side])));
        let back = room.map(|(base, step)| base / (step / factor)).fold(u64::MAX, u64::min);
        let Some(offset) = back.checked_sub(factor) else {
            return Ok(None);
        };
        let stride = stride.map(|side| side / factor);
        let start =
            [0, 1].map(|s| CounterConfig { count: second[s] - back * stride[s], ..start[s] });
        let claim = BlackClaim::Dense(start, stride);
        if !self.claims.contains(&claim) {
            let reason = links.iter().map(|link| {
                let (base, step) = numbers(link);
                Link { ray: link.ray, index: affine(base - back * (step / factor), step / factor) }
            });
            self.reasons.insert(claim, reason.collect());
        }
        Ok(Some(Cover { ray: self.list(claim), offset, factor }))
    }

    fn link_background<N: Count>(&mut self, config: &CounterConfig<N>, stride: u64) -> Link {
        let row = self.solution.plane.distances.row(config.mode);
        let (count, index) = locate(&config.count, stride, row.threshold(), row.period());
        Link {
            ray: self.list(BlackClaim::Background(CounterConfig { mode: config.mode, count })),
            index,
        }
    }

    fn link_limits_after(&mut self, mode: ModeId) -> Vec<Link> {
        let plane = self.solution.plane;
        let modes = self.automaton.steps(mode, false).iter().map(|step| step.mode);
        let others = modes.filter(|&mode| plane.limit_of(&plane.approximants.limit(mode)) != mode);
        let rays = others.map(|mode| self.list(BlackClaim::Limit(mode)));
        rays.map(|ray| Link { ray, index: Affine::default() }).collect()
    }

    fn list(&mut self, claim: BlackClaim) -> RayId {
        id(self.claims.insert_full(claim).0)
    }

    fn limit_line(&self, mode: ModeId) -> Line {
        Line { mode: self.automaton.mode(mode), counter: None }
    }
}

fn distinct(mut links: Vec<Link>) -> Vec<Link> {
    links.sort_unstable();
    links.dedup();
    links.shrink_to_fit();
    links
}

fn is_diagonal<N: Count>([left, right]: &Pair<N>, stride: Stride) -> bool {
    left == right && stride[0] == stride[1]
}

/// Where the ray that holds the values `value + stride * j` starts, and their index on it.
fn locate(value: &impl Count, stride: u64, threshold: u64, period: u64) -> (u64, Affine) {
    match value.cycles_from(threshold, period) {
        Some((cycles, residue)) => (threshold + residue, affine(cycles, stride / period)),
        None => (value.capped(), Affine::default()),
    }
}
