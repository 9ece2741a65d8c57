//! The top of Attacker's strategy, as a tree that unfolds.

use super::html::{code, section};
use crate::explain::game::{At, Attacker, Turn, turn};
use crate::explain::naming::{counted, side_name};
use crate::explain::numbers::number;
use crate::explain::vocabulary::Vocabulary;
use crate::support::Set;
use maud::{Markup, html};

const MOST_NODES: usize = 120;
const MOST_CHILDREN: usize = 12;
const GREATEST_DEPTH: usize = 10;
/// The levels that are unfolded when the page opens.
const OPEN_DEPTH: usize = 2;
const MEANING: &str = "Below each pair are the pairs that Defender can steer the round to. \
    Click a pair to unfold it. Attacker wins every branch.";

struct Node {
    pair: [String; 2],
    caption: Markup,
    depth: usize,
    children: std::ops::Range<usize>,
    /// The children that there is no room for.
    omitted: usize,
    is_won: bool,
}

/// Breadth first, so that the room goes to the early rounds.
pub fn draw<'a, A: Attacker<'a>>(attacker: &mut A, vocabulary: &Vocabulary) -> Markup {
    let mut waiting: Vec<(At<A>, usize)> = vec![(attacker.start(), 0)];
    let (mut nodes, mut seen): (Vec<Node>, Set<[String; 2]>) = Default::default();
    while let Some((position, depth)) = waiting.get(nodes.len()).cloned() {
        let position = attacker.resolve(position);
        let pair = position.sides.each_ref().map(|config| attacker.name(config));
        let (mut caption, mut next) = successors(attacker, vocabulary, &position);
        let is_won = next.is_empty();
        // A pair that is cut short may only look like an earlier one.
        if !is_won && !pair.concat().contains('…') && !seen.insert(pair.clone()) {
            (caption, next) = (html! { "as at its first place in this tree" }, Vec::new());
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
    section("Attacker's strategy", MEANING, html! { ul.tree { (branch(&nodes, &nodes[0])) } })
}

fn successors<'a, A: Attacker<'a>>(
    attacker: &mut A,
    vocabulary: &Vocabulary,
    from: &At<'a, A>,
) -> (Markup, Vec<At<'a, A>>) {
    let round = match turn(attacker, from) {
        Turn::Split(next, _) => return (html! { "by cancellation, from" }, vec![next]),
        Turn::Round(round) => round,
    };
    let sequel = match (round.responses.len(), attacker.lead(from)) {
        (0, _) => "no answer".to_owned(),
        (_, Some(lead)) => format!("{} from the goal", counted(number(&lead.length()), "move")),
        (count, None) => counted(count, "answer"),
    };
    let action = code(&vocabulary.any_action(round.action));
    let caption = html! { (action) " on the " (side_name(round.side)) ": " (sequel) };
    let next =
        round.responses.into_iter().flat_map(|response| response.exposed).flatten().flatten();
    (caption, next.collect())
}

fn branch(nodes: &[Node], node: &Node) -> Markup {
    let label = html! {
        (code(&node.pair[0])) " ≁ " (code(&node.pair[1])) " " span.caption.won[node.is_won] { (node.caption) }
    };
    if node.children.is_empty() && node.omitted == 0 {
        return html! { li.leaf { (label) } };
    }
    html! {
        li {
            details open[node.depth < OPEN_DEPTH] {
                summary { (label) }
                ul {
                    @for child in &nodes[node.children.clone()] { (branch(nodes, child)) }
                    @if node.omitted > 0 { li.omitted { (counted(node.omitted, "pair")) " not shown" } }
                }
            }
        }
    }
}
