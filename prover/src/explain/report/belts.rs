//! Rays plotted on the grid of the two counters: one panel for each pair of states.

use super::html::{code, omitted, section};
use crate::explain::naming::{Naming, counted};
use crate::support::OrderedMap;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use twinstack_certs::Model;
use twinstack_certs::evidence::{Colouring, Line, Mode, Ray, RayStrategy};

const MOST_PANELS: usize = 12;
/// The ranges that a panel may have; each is divisible into four.
const RANGES: [u64; 5] = [12, 20, 32, 48, 64];
/// The side of the finite grid, and the place of the line for ω, in SVG units.
const GRID: u64 = 192;
const OMEGA: u64 = GRID + 20;
const AXES: &str = "The left counter runs across and the right one up; ω is a counter that never \
    runs out. A line joins the points of one ray, which goes on for ever.";

/// A point of a panel, in SVG units from its origin.
type Spot = (u64, u64);

pub fn black(model: &Model, colouring: &Colouring) -> String {
    let meaning = format!("Each dot is a bisimilar pair that the proof needs. {AXES}");
    let rays = colouring.rays.iter().map(|black| &black.ray);
    plot(Naming::new(model), "black", &meaning, rays, &colouring.question)
}

pub fn white(model: &Model, strategy: &RayStrategy) -> String {
    let meaning = format!("Each hollow dot is a pair from which Attacker wins. {AXES}");
    let rays = strategy.rays.iter().map(|white| &white.ray);
    plot(Naming::new(model), "white", &meaning, rays, &strategy.question)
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
) -> String {
    let mut panels: OrderedMap<(Mode, Mode), Vec<&Ray>> = OrderedMap::default();
    rays.for_each(|ray| panels.entry(modes(ray)).or_default().push(ray));
    if panels.is_empty() {
        return String::new();
    }
    panels.sort_by_cached_key(|&key, rays| {
        let slopes = rays.iter().filter(|ray| grows(&ray.0) && grows(&ray.1)).count();
        (key != modes(question), Reverse((slopes, rays.len())))
    });
    let figures = panels.iter().take(MOST_PANELS).map(|(&(left, right), rays)| {
        let question = Some(question).filter(|question| modes(question) == (left, right));
        let (svg, remark) = panel(rays, question);
        let [left, right] = [(left, "m"), (right, "n")].map(|(mode, n)| naming.counter(mode, n));
        let caption = format!("{} against {}<small>{remark}</small>", code(&left), code(&right));
        format!("<figure>{svg}<figcaption>{caption}</figcaption></figure>\n")
    });
    let figures: String = figures.collect();
    let rest = omitted(MOST_PANELS, panels.len(), "pairs of states");
    let body = format!("<div class=\"belts {colour}\">\n{figures}</div>\n{rest}");
    section("The counter grid", meaning, &body)
}

fn grows(line: &Line) -> bool {
    line.counter.as_ref().is_some_and(|counter| counter.step.0.bits() > 0)
}

/// The counter at an index, saturating; nothing for ω.
fn counter(line: &Line, index: u64) -> Option<u64> {
    let counter = line.counter.as_ref()?;
    Some(u64::try_from(&counter.base.0 + &counter.step.0 * index).unwrap_or(u64::MAX))
}

fn spot((left, right): &Ray, index: u64, range: u64) -> Option<Spot> {
    let [x, y] = [left, right].map(|line| match counter(line, index) {
        Some(count) => (count <= range).then(|| count * GRID / range),
        None => Some(OMEGA),
    });
    x.zip(y)
}

/// The picture, and what it cannot show.
fn panel(rays: &[&Ray], question: Option<&Ray>) -> (String, String) {
    let third_points = rays.iter().flat_map(|ray| [counter(&ray.0, 2), counter(&ray.1, 2)]);
    let reach = third_points.flatten().max().unwrap_or(0);
    let range = RANGES.into_iter().find(|&range| range >= reach).unwrap_or(RANGES[4]);
    let (mut dots, mut lines, mut outside) = (BTreeSet::<Spot>::new(), BTreeSet::new(), 0);
    for ray in rays {
        let last_index = if grows(&ray.0) || grows(&ray.1) { range } else { 0 };
        let spots: Vec<Spot> = (0..=last_index).map_while(|k| spot(ray, k, range)).collect();
        match spots[..] {
            [] => outside += 1,
            [first, .., last] => _ = lines.insert((first, last)),
            _ => {}
        }
        dots.extend(spots);
    }
    let mut svg = format!(
        "<svg viewBox=\"-30 -{} {side} {side}\" role=\"img\" aria-label=\"counter grid\">{}",
        OMEGA + 12,
        axes(range),
        side = OMEGA + 42
    );
    svg.extend(lines.iter().take(dots.len()).map(|((x, y), (to_x, to_y))| {
        format!("<path class=\"ray\" d=\"M{x} -{y}L{to_x} -{to_y}\"/>")
    }));
    // One path of round dots is far smaller than a circle for each.
    let dots: String = dots.iter().map(|(x, y)| format!("M{x} -{y}h0")).collect();
    let width = (GRID * 3 / 5 / range).clamp(2, 7);
    svg += &format!("<path class=\"dots\" stroke-width=\"{}\" d=\"{dots}\"/>", width + 1);
    svg += &format!("<path class=\"holes\" stroke-width=\"{}\" d=\"{dots}\"/>", width - 1);
    let mut remarks = vec![counted(rays.len(), "ray")];
    remarks.extend((outside > 0).then(|| format!("{outside} beyond the picture")));
    match question.map(|question| spot(question, 0, range)) {
        Some(Some((x, y))) => {
            svg += &format!("<circle class=\"asked\" cx=\"{x}\" cy=\"-{y}\" r=\"8\"/>");
            remarks.push("the question is ringed".to_owned());
        }
        Some(None) => remarks.push("the question lies further out".to_owned()),
        None => {}
    }
    (svg + "</svg>", remarks.join(" · "))
}

fn axes(range: u64) -> String {
    let ticks = (0..=4).map(|n| (n * GRID / 4, (n * range / 4).to_string()));
    let ticks = ticks.chain([(OMEGA, "ω".to_owned())]).map(|(place, label)| {
        format!(
            "<path class=\"grid\" d=\"M{place} 0V-{GRID}M0 -{place}H{GRID}\"/>\
             <text x=\"{place}\" y=\"20\">{label}</text><text x=\"-18\" y=\"-{place}\" dy=\"4\">\
             {label}</text>"
        )
    });
    ticks.collect()
}
