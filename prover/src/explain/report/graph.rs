//! A small system as two graphs, with its classes coloured or its difference marked.

use super::html::section;
use super::layout::{self, Edge, Node};
use crate::explain::difference::Finding;
use crate::explain::naming::{Naming, side_name};
use crate::explain::source::RuleRef;
use crate::explain::spelling::Speller;
use crate::explain::vocabulary::Vocabulary;
use crate::game::round::{Move, Weights};
use crate::support::{Map, OrderedMap, OrderedSet};
use crate::terms::{DEAD, Terms};
use maud::{Markup, html};
use twinstack_certs::evidence::TermId;
use twinstack_certs::{ProbabilityId, Side};

const MOST_NODES: usize = 12;
const MOST_EDGES: usize = 24;
const MOST_IN_A_ROW: usize = 6;
const LONGEST_STACK: u32 = 16;
/// A larger model is not searched for a small part that the question reaches.
const MOST_TARGETS: usize = 10_000;
const CLASSES: &str = "Configurations of one colour are bisimilar. An arrow shows its action and, \
    unless that is 1, its probability.";
const DIFFERENCE: &str = "The moves that disagree are marked. An arrow shows its action and, \
    unless that is 1, its probability.";

/// The configurations that a side reaches, each with its distance and its moves.
type Reached = OrderedMap<TermId, (usize, Vec<Move<TermId>>)>;

/// A system that is too large has no picture.
pub fn draw(vocabulary: &Vocabulary, finding: Option<&Finding>) -> Markup {
    let stage = vocabulary.stage;
    let picture = || {
        let mut terms =
            Some(stage).filter(|_| stage.problem().model().size() <= MOST_TARGETS)?.terms()?;
        let (left, right) = terms.question(stage.depth().min(LONGEST_STACK));
        let sides = [reach(&mut terms, left)?, reach(&mut terms, right)?];
        let classes = classes(&terms, &sides)?;
        let is_bisimilar = classes[&left] == classes[&right];
        let figures = [Side::Left, Side::Right].into_iter().zip(&sides).map(|(side, reached)| {
            let culprit = finding.and_then(|finding| side.pick(finding.rules[0], finding.rules[1]));
            let drawing =
                drawing(vocabulary, &terms, reached, is_bisimilar.then_some(&classes), culprit);
            html! { figure { (drawing) figcaption { (side_name(side)) } } }
        });
        let body = html! { div.graphs { @for figure in figures { (figure) } } };
        Some(section("The two systems", if is_bisimilar { CLASSES } else { DIFFERENCE }, body))
    };
    picture().unwrap_or_default()
}

fn reach(terms: &mut Terms, start: TermId) -> Option<Reached> {
    let mut reached = Reached::from_iter([(start, (0, Vec::new()))]);
    let (mut explored, mut edges) = (0, 0);
    while let Some((&term, &(row, _))) = reached.get_index(explored) {
        let moves = terms.moves(term);
        for &next in moves.iter().flat_map(Move::states) {
            reached.entry(next).or_insert((row + 1, Vec::new()));
            edges += 1;
        }
        reached[explored].1 = moves;
        explored += 1;
        let in_next_row = reached.values().filter(|node| node.0 == row + 1).count();
        let is_small =
            reached.len() <= MOST_NODES && edges <= MOST_EDGES && in_next_row <= MOST_IN_A_ROW;
        if !is_small || terms.span(term) > 0 {
            return None;
        }
    }
    Some(reached)
}

/// The number of each configuration's class of bisimilarity.
fn classes(terms: &Terms, sides: &[Reached; 2]) -> Option<Map<TermId, usize>> {
    let mut weights = Weights::new(terms.problem.model());
    let mut classes: Map<TermId, usize> = sides.iter().flatten().map(|node| (*node.0, 0)).collect();
    for _ in 0..classes.len() {
        let mut offers = OrderedSet::default();
        let refined = sides.iter().flatten().map(|(&term, (_, moves))| {
            let offer = weights.offers(moves.iter().map(|each| each.map(|next| classes[next])));
            Some((term, offers.insert_full(offer.ok()?).0))
        });
        classes = refined.collect::<Option<_>>()?;
    }
    Some(classes)
}

fn drawing(
    vocabulary: &Vocabulary,
    terms: &Terms,
    reached: &Reached,
    classes: Option<&Map<TermId, usize>>,
    culprit: Option<RuleRef>,
) -> Markup {
    let model = terms.problem.model();
    let mut speller = Speller::new(Naming::of_one_side(model), &terms.heads.list, terms);
    let (mut nodes, mut edges): (Vec<Node>, OrderedMap<(usize, usize), Edge>) = Default::default();
    for (from, (&term, (row, moves))) in reached.iter().enumerate() {
        let head = speller.head(term).map(|head| (head.state, head.symbol));
        let culprit = culprit.filter(|rule| head == Some((rule.state, rule.symbol)));
        let name = if term == DEAD { "no move".to_owned() } else { speller.spell(term) };
        // The golden angle keeps the hues of any number of classes apart.
        let hue = classes.map(|classes| (140 + 137 * classes[&term]) % 360);
        nodes.push(Node { name, row: *row, hue, is_marked: culprit.is_some() });
        for (choice, each) in moves.iter().enumerate() {
            let mut action = vocabulary.action(each.action).unwrap_or_default();
            if moves.iter().filter(|other| other.action == each.action).count() > 1 {
                action += &format!(" #{}", choice + 1);
            }
            for (next, weight) in &each.outcomes {
                let to = reached.get_index_of(next).expect("every outcome is reached");
                let edge = edges.entry((from, to)).or_insert(Edge {
                    from,
                    to,
                    labels: Vec::new(),
                    is_marked: false,
                });
                edge.is_marked |= culprit.is_some_and(|rule| rule.choice == choice);
                edge.labels.push(match *weight {
                    ProbabilityId::ONE => action.clone(),
                    _ => format!("{action} {}", model.probabilities().value(*weight)),
                });
            }
        }
    }
    layout::draw(&nodes, &edges.into_values().collect::<Vec<_>>())
}
