//! Rule *Colouring* (`spec/counters.md`).

use crate::classes::Classes;
use crate::lines::{Counters, FIRST, is_point, later, require_question};
use crate::rejection::{At, entry, require};
use crate::round::Referee;
use crate::{Fault, Rejection};
use twinstack_certs::Problem;
use twinstack_certs::evidence::{Affine, BlackRay, Colouring, Line, Link, Ray};

struct Black<'a> {
    counters: Counters<'a>,
    rays: &'a [BlackRay],
}

pub(crate) fn check(
    problem: &Problem,
    colouring: &Colouring,
    referee: &mut Referee,
) -> Result<(), Rejection> {
    let counters = Counters { model: problem.model(), work: referee.work };
    let black = Black { counters, rays: &colouring.rays };
    for (index, listed) in colouring.rays.iter().enumerate() {
        let at_first = black.defend(&listed.ray, &FIRST, &listed.first, referee);
        at_first.at(|| format!("ray {index} at its first point"))?;
        if !is_point(&listed.ray) {
            let at_later = black.defend(&listed.ray, &later(), &listed.later, referee);
            at_later.at(|| format!("ray {index} at its later points"))?;
        }
    }
    require_question(problem, &colouring.question).at(|| "the question")?;
    let (left, right) = &colouring.question;
    let concluded = black.classes(&colouring.links).at(|| "the question")?.same(left, right);
    require(concluded, Fault::NotConcluded).at(|| "the question")
}

impl Black<'_> {
    fn defend(
        &self,
        ray: &Ray,
        index: &Affine,
        links: &[Link],
        referee: &mut Referee,
    ) -> Result<(), Fault> {
        let (left, right) = self.counters.ray_at(ray, index)?;
        let (left, right) = (self.counters.moves(&left)?, self.counters.moves(&right)?);
        let mut classes = self.classes(links)?;
        referee.defender_survives(&left, &right, |line| Ok(classes.find(line)))
    }

    /// The equivalence that the linked points generate.
    fn classes(&self, links: &[Link]) -> Result<Classes<Line>, Fault> {
        let mut classes = Classes::new();
        for link in links {
            let (left, right) =
                self.counters.ray_at(&entry(self.rays, link.ray)?.ray, &link.index)?;
            classes.unite(&left, &right);
        }
        Ok(classes)
    }
}
