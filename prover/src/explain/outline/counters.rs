//! The rows of a colouring and of a strategy over rays.

use super::{Outline, Row, attack_note, listed};
use crate::explain::naming::Naming;
use num_bigint::BigUint;
use twinstack_certs::evidence::{Affine, Colouring, Link, Natural, Ray, RayRound, RayStrategy};

const BLACK: &str = "Each ray is a bisimilar pair for every k ≥ 0; ω is a counter that never runs \
    out. Every move of one side is matched by the other, up to the pairs named: \
    3[j] is ray 3 at k = j.";
const WHITE: &str = "Each ray is a pair that is apart for every k ≥ 0. Attacker's round leads to \
    pairs of lower rank, where 3[j] is ray 3 at k = j, or to pairs at different distances.";
const QUESTION: &str = "How the question follows from the rows below.";

impl Outline<'_> {
    pub(super) fn colouring(&mut self, colouring: &Colouring) {
        let naming = self.naming;
        self.section("Question", QUESTION, [&colouring.question], |_, question| {
            ray_row(naming, "question".to_owned(), "~", question)
                .noted(uses(naming, &colouring.links))
        });
        self.section("Black rays", BLACK, &colouring.rays, |index, black| {
            let later = (!is_point(&black.ray)).then(|| uses(naming, &black.later));
            ray_row(naming, format!("ray {index}"), "~", &black.ray)
                .noted(by_index(uses(naming, &black.first), later))
        });
    }

    pub(super) fn ray_strategy(&mut self, strategy: &RayStrategy) {
        let (naming, limit) = (self.naming, self.limit);
        self.section("Question", QUESTION, [&strategy.question], |_, question| {
            let place = strategy.link.as_ref().map(|link| uses(naming, std::slice::from_ref(link)));
            ray_row(naming, "question".to_owned(), "≁", question)
                .noted(place.unwrap_or("at different distances".to_owned()))
        });
        self.section("White rays", WHITE, &strategy.rays, |index, white| {
            let first = round(naming, &white.ray, &white.first, false);
            let later = white.later.as_ref().map(|later| round(naming, &white.ray, later, true));
            let note =
                format!("rank {}; {}", naming.affine(&white.rank, 'k'), by_index(first, later));
            ray_row(naming, format!("ray {index}"), "≁", &white.ray).noted(note)
        });
        let meaning = format!(
            "The least number of moves to a configuration that differs, within {} rounds, from \
             all those whose counter never runs out. Bisimilar configurations share it.",
            strategy.depth
        );
        self.section("Distances", &meaning, &strategy.distances, |index, row| {
            let never = || "never".to_owned();
            let low = row.prefix.iter().map(|d| d.as_ref().map_or_else(never, |d| d.0.to_string()));
            let high = row.cycle.iter().enumerate().map(|(residue, distances)| {
                let [base, step] = [row.prefix.len() + residue, row.cycle.len()];
                let counts = Affine { base: Natural(base.into()), step: Natural(step.into()) };
                let distances = distances.as_ref().map_or_else(never, |d| naming.affine(d, 'k'));
                format!("{distances} at n = {}", naming.affine(&counts, 'k'))
            });
            let note = format!("from n = 0: {}; then {}", listed(low, limit), listed(high, limit));
            Row::plain(format!("mode {index}"), naming.counter(row.mode, "n")).noted(note)
        });
    }
}

pub fn is_point((left, right): &Ray) -> bool {
    left.counter.iter().chain(&right.counter).all(|counter| counter.step.0 == BigUint::ZERO)
}

fn ray_row(naming: Naming, label: String, sign: &'static str, (left, right): &Ray) -> Row {
    Row::relation(label, naming.line(left), sign, naming.line(right))
}

fn by_index(first: String, later: Option<String>) -> String {
    match later {
        Some(later) => format!("k = 0: {first}; k = j+1: {later}"),
        None => first,
    }
}

fn uses(naming: Naming, links: &[Link]) -> String {
    let rays =
        links.iter().map(|link| format!("{}[{}]", link.ray.0, naming.affine(&link.index, 'j')));
    if links.is_empty() { "by no ray".to_owned() } else { format!("by ray {}", listed(rays, 12)) }
}

fn round(naming: Naming, ray: &Ray, round: &RayRound, is_later: bool) -> String {
    let line = round.attack.side.pick(&ray.0, &ray.1);
    let is_empty = line.counter.as_ref().is_some_and(|Affine { base, step }| {
        base.0 == BigUint::ZERO && (!is_later || step.0 == BigUint::ZERO)
    });
    let top = if is_empty { line.mode.floor } else { Some(line.mode.unit) };
    let note = attack_note(naming, top.map(|top| (line.mode.state, top)), &round.attack);
    if round.links.is_empty() { note } else { format!("{note}, {}", uses(naming, &round.links)) }
}
