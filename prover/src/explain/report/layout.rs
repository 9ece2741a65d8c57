//! Draws a small graph in rows, by distance from its first node.

use super::html::shown;
use crate::explain::naming::cut;
use maud::{Markup, html};

const COLUMN: f64 = 112.0;
const ROW: f64 = 92.0;
const MARGIN: f64 = 56.0;
const HALF_HEIGHT: f64 = 13.0;
const LETTER_WIDTH: f64 = 6.8;
const LONGEST_LABEL: usize = 14;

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

pub fn draw(nodes: &[Node], edges: &[Edge]) -> Markup {
    let in_row = |row: usize| nodes.iter().filter(|node| node.row == row).count() as f64;
    let widest = nodes.iter().map(|node| in_row(node.row)).fold(3.0, f64::max);
    let centres = nodes.iter().enumerate().map(|(index, node)| {
        let column = nodes[..index].iter().filter(|other| other.row == node.row).count() as f64;
        ((column - (in_row(node.row) - 1.0) / 2.0) * COLUMN, node.row as f64 * ROW)
    });
    let centres: Vec<Point> = centres.collect();
    let width = widest * COLUMN + 2.0 * MARGIN;
    let height = centres.iter().map(|centre| centre.1).fold(0.0, f64::max) + 2.0 * MARGIN;
    let curves: Vec<_> = edges.iter().map(|edge| curve(nodes, &centres, edge)).collect();
    html! {
        svg viewBox=(format!("{} {} {width} {height}", -width / 2.0, -MARGIN)) role="img"
            aria-label="graph of one side" style=(format!("max-width: {width}px")) {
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

/// The path of an edge with its arrowhead, and the place of its label.
fn curve(nodes: &[Node], centres: &[Point], edge: &Edge) -> (String, Point) {
    let (from, to) = (centres[edge.from], centres[edge.to]);
    let (start, controls, end, label) = if edge.from == edge.to {
        let (x, y) = (from.0, from.1 + HALF_HEIGHT);
        let controls = [(x - 22.0, y + 26.0), (x + 22.0, y + 26.0)];
        ((x - 6.0, y), controls, (x + 6.0, y), (x, y + 28.0))
    } else {
        // An edge to the next row is straight. Any other bends outwards, clear of those.
        let (across, down) = (to.0 - from.0, to.1 - from.1);
        let length = across.hypot(down);
        let bend = if down > 0.0 { 0.0 } else { 30.0 + length / 4.0 };
        let turn = if down < 0.0 && from.0 + to.0 < 0.0 { -1.0 } else { 1.0 };
        let shift = (-turn * bend * down / length, turn * bend * across / length);
        let control = (from.0 + across / 2.0 + shift.0, from.1 + down / 2.0 + shift.1);
        let (start, end) =
            (rim(&nodes[edge.from], from, control), rim(&nodes[edge.to], to, control));
        let label = match down > 0.0 {
            true => between(from, to, 0.6),
            false => between(between(start, end, 0.5), control, 0.5),
        };
        (start, [between(start, control, 0.67), between(end, control, 0.67)], end, label)
    };
    let back = (controls[1].1 - end.1).atan2(controls[1].0 - end.0);
    let barb =
        |angle: f64| (end.0 + 8.0 * (back + angle).cos(), end.1 + 8.0 * (back + angle).sin());
    let [start, first, second, end, left, right] =
        [start, controls[0], controls[1], end, barb(0.4), barb(-0.4)]
            .map(|(x, y)| format!("{x:.0} {y:.0}"));
    (format!("M{start}C{first} {second} {end}M{left}L{end}L{right}"), label)
}

fn between(from: Point, to: Point, share: f64) -> Point {
    (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
}

/// Where the line from a node's centre to a point leaves the node.
fn rim(node: &Node, centre: Point, towards: Point) -> Point {
    let (across, down) = ((towards.0 - centre.0).abs(), (towards.1 - centre.1).abs());
    between(centre, towards, (half_width(node) / across).min((HALF_HEIGHT + 1.0) / down))
}
