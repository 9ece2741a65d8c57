//! Rule *Ray strategy* (`spec/counters.md`).

use crate::inc::IncDistances;
use crate::lines::{Counters, FIRST, always_below, is_point, later, require_question};
use crate::rejection::{At, entry, require};
use crate::round::Referee;
use crate::{Fault, Rejection};
use foldhash::HashSet;
use twinstack_certs::Problem;
use twinstack_certs::evidence::{Affine, Line, Ray, RayRound, RayStrategy, WhiteRay};

struct White<'a> {
    counters: Counters<'a>,
    distances: IncDistances<'a>,
    rays: &'a [WhiteRay],
}

pub(crate) fn check(
    problem: &Problem,
    strategy: &RayStrategy,
    referee: &mut Referee,
) -> Result<(), Rejection> {
    let counters = Counters { model: problem.model(), work: referee.work };
    let depth = strategy.depth as usize;
    let distances = IncDistances::new(counters, depth, &strategy.distances, referee);
    let distances = distances.at(|| "the distance table")?;
    let white = White { counters, distances, rays: &strategy.rays };
    for (index, listed) in strategy.rays.iter().enumerate() {
        let at_first = white.attack(listed, &FIRST, &listed.first, referee);
        at_first.at(|| format!("ray {index} at its first point"))?;
        if !is_point(&listed.ray) {
            let round = listed.later.as_ref().ok_or(Fault::NoLaterRound);
            let at_later = round.and_then(|round| white.attack(listed, &later(), round, referee));
            at_later.at(|| format!("ray {index} at its later points"))?;
        }
    }
    white.conclude(problem, strategy).at(|| "the question")
}

impl White<'_> {
    fn attack(
        &self,
        listed: &WhiteRay,
        index: &Affine,
        round: &RayRound,
        referee: &mut Referee,
    ) -> Result<(), Fault> {
        let counters = self.counters;
        let rank = counters.values_at(&listed.rank, index)?;
        let mut linked: HashSet<Ray> = HashSet::default();
        for link in &round.links {
            let child = entry(self.rays, link.ray)?;
            let child_rank = counters.values_at(&child.rank, &link.index)?;
            require(always_below(&child_rank, &rank), Fault::RankNotLowered)?;
            let (left, right) = counters.ray_at(&child.ray, &link.index)?;
            linked.extend([(left.clone(), right.clone()), (right, left)]);
        }
        let (left, right) = counters.ray_at(&listed.ray, index)?;
        let (left, right) = (counters.moves(&left)?, counters.moves(&right)?);
        referee.attacker_advances(&left, &right, &round.attack, |a: &Line, b: &Line| {
            counters.spend_on_line(a)?;
            counters.spend_on_line(b)?;
            Ok(linked.contains(&(a.clone(), b.clone())) || self.distances.differ(a, b)?)
        })
    }

    fn conclude(&self, problem: &Problem, strategy: &RayStrategy) -> Result<(), Fault> {
        let question = &strategy.question;
        require_question(problem, question)?;
        let concluded = match &strategy.link {
            None => self.distances.differ(&question.0, &question.1)?,
            Some(link) => {
                let ray = &entry(self.rays, link.ray)?.ray;
                self.counters.ray_at(ray, &link.index)? == *question
            }
        };
        require(concluded, Fault::NotConcluded)
    }
}
