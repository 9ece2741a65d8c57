//! The top of Attacker's strategy, as a tree that unfolds.

use super::html::{code, escape, section};
use crate::explain::game::{At, Attacker, Turn, turn};
use crate::explain::naming::{counted, side_name};
use crate::support::Set;

const MOST_NODES: usize = 120;
const MOST_CHILDREN: usize = 12;
const GREATEST_DEPTH: usize = 10;
/// The levels that are unfolded when the page opens.
const OPEN_DEPTH: usize = 2;
const MEANING: &str = "Below each pair are the pairs that Defender can steer the round to. \
    Click a pair to unfold it. Attacker wins every branch.";

struct Node {
    pair: String,
    caption: String,
    depth: usize,
    children: std::ops::Range<usize>,
    /// The children that there is no room for.
    omitted: usize,
    is_won: bool,
}

/// Breadth first, so that the room goes to the early rounds.
pub fn draw<'a, A: Attacker<'a>>(attacker: &mut A) -> String {
    let mut waiting: Vec<(At<A>, usize)> = vec![(attacker.start(), 0)];
    let (mut nodes, mut seen): (Vec<Node>, Set<String>) = Default::default();
    while let Some((position, depth)) = waiting.get(nodes.len()).cloned() {
        let position = attacker.settle(position);
        let pair = pair(attacker, &position);
        let (mut caption, mut next) = successors(attacker, &position);
        let is_won = next.is_empty();
        // A pair that is cut short may only look like an earlier one.
        if !is_won && !pair.contains('…') && !seen.insert(pair.clone()) {
            (caption, next) = ("as at its first place in this tree".to_owned(), Vec::new());
        }
        let room = if depth < GREATEST_DEPTH { MOST_NODES - waiting.len() } else { 0 };
        let (total, first) = (next.len(), waiting.len());
        waiting.extend(next.into_iter().take(room.min(MOST_CHILDREN)).map(|to| (to, depth + 1)));
        let children = first..waiting.len();
        nodes.push(Node {
            pair,
            caption,
            depth,
            omitted: total - children.len(),
            children,
            is_won,
        });
    }
    let tree = format!("<ul class=\"tree\">\n{}</ul>\n", branch(&nodes, &nodes[0]));
    section("Attacker's strategy", MEANING, &tree)
}

fn pair<'a, A: Attacker<'a>>(attacker: &mut A, position: &At<'a, A>) -> String {
    let [left, right] = position.sides.each_ref().map(|place| code(&attacker.name(place)));
    format!("{left} ≁ {right}")
}

fn successors<'a, A: Attacker<'a>>(attacker: &mut A, from: &At<'a, A>) -> (String, Vec<At<'a, A>>) {
    let round = match turn(attacker, from) {
        Turn::Split(next) => return ("by cancellation, from".to_owned(), vec![next]),
        Turn::Round(round) => round,
    };
    let sequel = match (round.answers.len(), attacker.race(from)) {
        (0, _) => "no answer".to_owned(),
        (_, Some(race)) => format!("{} from the goal", escape(&counted(race.length(), "move"))),
        (count, None) => counted(count, "answer"),
    };
    let caption = format!("{} on the {}: {sequel}", code(&round.action), side_name(round.side));
    let next = round.answers.into_iter().flat_map(|answer| answer.exposed).flatten().flatten();
    (caption, next.collect())
}

fn branch(nodes: &[Node], node: &Node) -> String {
    let class = if node.is_won { "caption won" } else { "caption" };
    let label = format!("{} <span class=\"{class}\">{}</span>", node.pair, node.caption);
    let mut below: String = nodes[node.children.clone()].iter().map(|n| branch(nodes, n)).collect();
    if node.omitted > 0 {
        below +=
            &format!("<li class=\"omitted\">{} not shown</li>\n", counted(node.omitted, "pair"));
    }
    if below.is_empty() {
        return format!("<li class=\"leaf\">{label}</li>\n");
    }
    let open = if node.depth < OPEN_DEPTH { " open" } else { "" };
    format!("<li><details{open}><summary>{label}</summary>\n<ul>\n{below}</ul></details></li>\n")
}
