//! Rays plotted on the grid of the two counters: one panel for each pair of states.

use super::html::{code, omitted, section};
use crate::explain::naming::{Naming, counted};
use crate::support::OrderedMap;
use maud::{Markup, html};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use twinstack_certs::Model;
use twinstack_certs::evidence::{Colouring, Line, Mode, Ray, RayStrategy};

const MOST_PANELS: usize = 2;
/// A panel with fewer dots shows no pattern, and is left out.
const FEWEST_DOTS: usize = 6;
/// The ranges that a panel may have; each is divisible into four.
const RANGES: [u64; 4] = [20, 32, 48, 64];
/// The side of the finite grid, and the place of the line for ω, in SVG units.
const GRID: u64 = 192;
const OMEGA: u64 = GRID + 20;
const AXES: &str = "The left counter runs across and the right one up; ω is a counter that never \
    runs out. A line joins the points of one ray, which goes on for ever.";

/// A point of a panel, in SVG units from its origin.
type Dot = (u64, u64);

pub fn black(model: &Model, colouring: &Colouring) -> Markup {
    let meaning = format!("Each dot is a bisimilar pair that the proof needs. {AXES}");
    let rays = colouring.rays.iter().map(|black| &black.ray);
    plot(Naming::of_one_side(model), "black", &meaning, rays, &colouring.question)
}

pub fn white(model: &Model, strategy: &RayStrategy) -> Markup {
    let meaning = format!("Each hollow dot is a pair from which Attacker wins. {AXES}");
    let rays = strategy.rays.iter().map(|white| &white.ray);
    plot(Naming::of_one_side(model), "white", &meaning, rays, &strategy.question)
}

fn modes((left, right): &Ray) -> (Mode, Mode) {
    (left.mode, right.mode)
}

fn plot<'a>(
    naming: Naming,
    colour: &str,
    meaning: &str,
    rays: impl Iterator<Item = &'a Ray>,
    question: &Ray,
) -> Markup {
    let mut groups: OrderedMap<(Mode, Mode), Vec<&Ray>> = OrderedMap::default();
    rays.for_each(|ray| groups.entry(modes(ray)).or_default().push(ray));
    let mut panels: Vec<Panel> = groups.values().map(|rays| Panel::new(rays)).collect();
    panels.retain(|panel| panel.dots.len() >= FEWEST_DOTS);
    panels.sort_by_key(|panel| (panel.modes != modes(question), Reverse(panel.dots.len())));
    panels.truncate(MOST_PANELS);
    if panels.is_empty() {
        return html! {};
    }
    let body = html! {
        div class={ "belts " (colour) } { @for panel in &panels { (panel.figure(naming, question)) } }
        (omitted(panels.len(), groups.len(), "pairs of states"))
    };
    section("The counter grid", meaning, body)
}

fn grows(line: &Line) -> bool {
    line.counter.as_ref().is_some_and(|counter| counter.step.0.bits() > 0)
}

/// The counter at an index, saturating; `None` for ω.
fn counter(line: &Line, index: u64) -> Option<u64> {
    let counter = line.counter.as_ref()?;
    Some(u64::try_from(&counter.base.0 + &counter.step.0 * index).unwrap_or(u64::MAX))
}

fn dot((left, right): &Ray, index: u64, range: u64) -> Option<Dot> {
    let [x, y] = [left, right].map(|line| match counter(line, index) {
        Some(count) => (count <= range).then(|| count * GRID / range),
        None => Some(OMEGA),
    });
    x.zip(y)
}

/// The rays of one pair of modes.
struct Panel {
    modes: (Mode, Mode),
    range: u64,
    dots: BTreeSet<Dot>,
    /// The first and the last dot of each ray that has two.
    lines: BTreeSet<(Dot, Dot)>,
    rays: usize,
    rays_outside: usize,
}

impl Panel {
    fn new(rays: &[&Ray]) -> Panel {
        let third_points = rays.iter().flat_map(|ray| [counter(&ray.0, 2), counter(&ray.1, 2)]);
        let reach = third_points.flatten().max().unwrap_or(0);
        let range = RANGES.into_iter().find(|&range| range >= reach).unwrap_or(RANGES[3]);
        let (mut dots, mut lines, mut rays_outside) = (BTreeSet::new(), BTreeSet::new(), 0);
        for ray in rays {
            let last_index = if grows(&ray.0) || grows(&ray.1) { range } else { 0 };
            let own: Vec<Dot> = (0..=last_index).map_while(|k| dot(ray, k, range)).collect();
            match own[..] {
                [] => rays_outside += 1,
                [first, .., last] => _ = lines.insert((first, last)),
                _ => {}
            }
            dots.extend(own);
        }
        Panel { modes: modes(rays[0]), range, dots, lines, rays: rays.len(), rays_outside }
    }

    fn figure(&self, naming: Naming, question: &Ray) -> Markup {
        // One path of round dots is far smaller than a circle for each.
        let dots: String = self.dots.iter().map(|(x, y)| format!("M{x} -{y}h0")).collect();
        let (width, side) = ((GRID * 3 / 5 / self.range).clamp(2, 7), OMEGA + 42);
        let is_asked = modes(question) == self.modes;
        let asked = dot(question, 0, self.range).filter(|_| is_asked);
        html! {
            figure {
                svg viewBox=(format!("-30 -{} {side} {side}", OMEGA + 12)) role="img" aria-label="counter grid" {
                    (axes(self.range))
                    @for ((x, y), (to_x, to_y)) in self.lines.iter().take(self.dots.len()) {
                        path.ray d=(format!("M{x} -{y}L{to_x} -{to_y}")) {}
                    }
                    path.dots stroke-width=(width + 1) d=(dots) {}
                    path.holes stroke-width=(width - 1) d=(dots) {}
                    @if let Some((x, y)) = asked { circle.asked cx=(x) cy={ "-" (y) } r="8" {} }
                }
                figcaption {
                    (code(&naming.counter(self.modes.0, "m"))) " against " (code(&naming.counter(self.modes.1, "n")))
                    small {
                        (counted(self.rays, "ray"))
                        @if self.rays_outside > 0 { " · " (self.rays_outside) " beyond the picture" }
                        @if asked.is_some() { " · the question is ringed" }
                        @else if is_asked { " · the question lies further out" }
                    }
                }
            }
        }
    }
}

fn axes(range: u64) -> Markup {
    let ticks = (0..=4).map(|n| (n * GRID / 4, (n * range / 4).to_string()));
    html! {
        @for (place, label) in ticks.chain([(OMEGA, "ω".to_owned())]) {
            path.grid d=(format!("M{place} 0V-{GRID}M0 -{place}H{GRID}")) {}
            text x=(place) y="20" { (label) }
            text x="-18" y={ "-" (place) } dy="4" { (label) }
        }
    }
}
