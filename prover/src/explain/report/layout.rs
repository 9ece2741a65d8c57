//! Draws a small graph in rows, by distance from its first node.

use super::html::shown;
use crate::explain::naming::cut;
use maud::{Markup, html};

const COLUMN: f64 = 124.0;
const ROW: f64 = 104.0;
const MARGIN: f64 = 16.0;
const HALF_HEIGHT: f64 = 13.0;
const LETTER_WIDTH: f64 = 6.8;
const LONGEST_LABEL: usize = 14;
/// How far an edge that is not to the next row may bend to either side, the best first.
const BENDS: [f64; 6] = [55.0, -55.0, 120.0, -120.0, 220.0, -220.0];
/// Where along its edge a label may stand, the best first.
const LABEL_PLACES: [f64; 5] = [0.55, 0.4, 0.68, 0.3, 0.78];

pub struct Node {
    pub name: String,
    pub row: usize,
    /// On the colour wheel, in degrees.
    pub hue: Option<usize>,
    pub is_marked: bool,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub labels: Vec<String>,
    pub is_marked: bool,
}

type Point = (f64, f64);
/// A centre, and half the width and the height.
type Area = (Point, Point);
/// The four points of a cubic Bézier curve.
type Curve = [Point; 4];

pub fn draw(nodes: &[Node], edges: &[Edge]) -> Markup {
    let in_row = |row: usize| nodes.iter().filter(|node| node.row == row).count() as f64;
    let widest = nodes.iter().map(|node| in_row(node.row)).fold(3.0, f64::max);
    let centres = nodes.iter().enumerate().map(|(index, node)| {
        let column = nodes[..index].iter().filter(|other| other.row == node.row).count() as f64;
        ((column - (in_row(node.row) - 1.0) / 2.0) * COLUMN, node.row as f64 * ROW)
    });
    let centres: Vec<Point> = centres.collect();
    let boxes =
        nodes.iter().zip(&centres).map(|(node, &centre)| (centre, (half_width(node), HALF_HEIGHT)));
    let mut taken: Vec<Area> = boxes.collect();
    let mut bends: Vec<Area> = Vec::new();
    let curves: Vec<(String, Point)> = edges
        .iter()
        .map(|edge| {
            let curve = best_curve(nodes, &centres, edge, &taken);
            bends.extend([0.3, 0.5, 0.7].map(|share| (along(&curve, share), (0.0, 0.0))));
            (path(&curve), place_label(&curve, edge, &mut taken))
        })
        .collect();
    let reach = |far: fn(&Area) -> f64| {
        (taken.iter().chain(&bends).map(far).fold(0.0, f64::max) + MARGIN).ceil()
    };
    let width = (2.0 * reach(|(centre, half)| centre.0.abs() + half.0)).max(widest * COLUMN);
    let above = reach(|(centre, half)| half.1 - centre.1);
    let height = above + reach(|(centre, half)| centre.1 + half.1);
    html! {
        svg viewBox=(format!("{} {} {width} {height}", -width / 2.0, -above)) role="img"
            aria-label="graph of one side" style=(format!("width: {width}px")) {
            @for (edge, (path, _)) in edges.iter().zip(&curves) { path.edge.marked[edge.is_marked] d=(path) {} }
            @for (node, (x, y)) in nodes.iter().zip(&centres) {
                g.node.marked[node.is_marked] {
                    title { (shown(&node.name)) }
                    @let half = half_width(node);
                    rect x=(x - half) y=(y - HALF_HEIGHT) width=(2.0 * half) height=(2.0 * HALF_HEIGHT) rx=(HALF_HEIGHT)
                        style=[node.hue.map(|hue| format!("fill: hsl({hue} 70% 86%)"))] {}
                    text x=(x) y=(y + 4.0) { (cut(&node.name, LONGEST_LABEL)) }
                }
            }
            @for (edge, (_, (x, y))) in edges.iter().zip(&curves) {
                @for (line, label) in (0..).zip(&edge.labels) {
                    text.label.marked[edge.is_marked] x=(x.round()) y=(y.round() + 4.0 + 12.0 * f64::from(line)) {
                        (cut(label, 2 * LONGEST_LABEL))
                    }
                }
            }
        }
    }
}

fn half_width(node: &Node) -> f64 {
    (8.0 + node.name.chars().count().min(LONGEST_LABEL) as f64 * LETTER_WIDTH / 2.0)
        .round()
        .max(HALF_HEIGHT)
}

fn overlaps((centre, half): Area, taken: &[Area]) -> usize {
    let is_near = |(other, size): &&Area| {
        (centre.0 - other.0).abs() < half.0 + size.0 && (centre.1 - other.1).abs() < half.1 + size.1
    };
    taken.iter().filter(is_near).count()
}

fn along([start, first, second, end]: &Curve, share: f64) -> Point {
    let [a, b, c] =
        [(start, first), (first, second), (second, end)].map(|(a, b)| between(*a, *b, share));
    between(between(a, b, share), between(b, c, share), share)
}

/// An edge to the next row is straight. Any other bends, clear of the nodes and the labels so far.
fn best_curve(nodes: &[Node], centres: &[Point], edge: &Edge, taken: &[Area]) -> Curve {
    let (from, to) = (centres[edge.from], centres[edge.to]);
    if edge.from == edge.to {
        let (x, y) = (from.0, from.1 + HALF_HEIGHT);
        return [(x - 6.0, y), (x - 26.0, y + 36.0), (x + 26.0, y + 36.0), (x + 6.0, y)];
    }
    let (across, down) = (to.0 - from.0, to.1 - from.1);
    let outwards = if down < 0.0 && from.0 + to.0 < 0.0 { -1.0 } else { 1.0 } / across.hypot(down);
    let curve = |bend: f64| {
        let middle = between(from, to, 0.5);
        let control = (middle.0 - outwards * bend * down, middle.1 + outwards * bend * across);
        let (start, end) =
            (rim(&nodes[edge.from], from, control), rim(&nodes[edge.to], to, control));
        [start, between(start, control, 0.67), between(end, control, 0.67), end]
    };
    let crossings = |curve: &Curve| -> usize {
        (2..9)
            .map(|tenth| overlaps((along(curve, f64::from(tenth) / 10.0), (4.0, 4.0)), taken))
            .sum()
    };
    let bent = BENDS.into_iter().filter(|_| down <= 0.0).map(curve).min_by_key(crossings);
    bent.unwrap_or_else(|| curve(0.0))
}

/// The middle of the label's first line.
fn place_label(curve: &Curve, edge: &Edge, taken: &mut Vec<Area>) -> Point {
    let letters =
        edge.labels.iter().map(|label| label.chars().count().min(2 * LONGEST_LABEL)).max();
    let half = (letters.unwrap_or(0) as f64 * LETTER_WIDTH / 2.0, 6.0 * edge.labels.len() as f64);
    let drop = if edge.from == edge.to { half.1 } else { 0.0 };
    let areas = LABEL_PLACES.map(|share| along(curve, share)).map(|(x, y)| ((x, y + drop), half));
    let area = areas.into_iter().min_by_key(|&area| overlaps(area, taken)).unwrap_or(areas[0]);
    taken.push(area);
    (area.0.0, area.0.1 - half.1 + 6.0)
}

/// The curve with its arrowhead.
fn path(&[start, first, second, end]: &Curve) -> String {
    let back = (second.1 - end.1).atan2(second.0 - end.0);
    let barb =
        |angle: f64| (end.0 + 8.0 * (back + angle).cos(), end.1 + 8.0 * (back + angle).sin());
    let [start, first, second, end, left, right] =
        [start, first, second, end, barb(0.4), barb(-0.4)].map(|(x, y)| format!("{x:.0} {y:.0}"));
    format!("M{start}C{first} {second} {end}M{left}L{end}L{right}")
}

fn between(from: Point, to: Point, share: f64) -> Point {
    (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
}

/// Where the line from a node's centre to a point leaves the node.
fn rim(node: &Node, centre: Point, towards: Point) -> Point {
    let (across, down) = ((towards.0 - centre.0).abs(), (towards.1 - centre.1).abs());
    between(centre, towards, (half_width(node) / across).min((HALF_HEIGHT + 1.0) / down))
}
