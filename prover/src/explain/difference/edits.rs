//! Where one side is a copy of the other but for the rules of one head, finds that head.

use super::cause::{Finding, Mismatch};
use super::colours::{Colour, Colouring, HeadKey, head_of, heads};
use super::silent_runs::rules_passed;
use crate::explain::game::at_least;
use crate::explain::game::play::PlayedTurn;
use crate::explain::source::RuleRef;
use crate::explain::stage::Stage;
use crate::support::{Map, OrderedMap, OrderedSet, Set};
use num_rational::BigRational;
use twinstack_certs::{Id, Model, Problem, Rule, Side, StateId, SymbolId};

/// Two files with the same names are copies if at most so many heads have other rules.
const FEW_HEADS: usize = 3;
/// An edit is believed if the sides look the same after it, so many rules ahead.
const ROUNDS: usize = 8;
/// So many of the play's last pairs of heads are tried.
const MOST_TRIALS: usize = 24;

/// The left head and the right one.
type HeadPair = [HeadKey; 2];

/// The two files use the same names, and the play comes to one of a few heads that differ.
pub fn by_names(stage: &Stage, turns: &[PlayedTurn]) -> Option<Finding> {
    let (model, question) = (stage.original.model(), stage.original.question());
    if model.parts().len() < 2 || question.left != question.right {
        return None;
    }
    stage.budget.tick(model.size()).ok()?;
    let colouring = Colouring::by_names(model);
    let mut namesakes: Map<Colour, (HeadKey, Colour)> = Map::default();
    let mut changed: Vec<HeadPair> = Vec::new();
    let mut shared = 0;
    for (head, rules) in heads(model) {
        let (name, colour) = (colouring.word(head.0, &[head.1]), colouring.rules(rules));
        if let Some((first, other)) = namesakes.insert(name, (head, colour)) {
            shared += 1;
            changed.extend((other != colour).then_some([first, head]));
        }
    }
    let lone = namesakes.len() - shared;
    let count = changed.len() + lone;
    if count > 1 && (count > FEW_HEADS || 2 * count > shared) {
        return None;
    }
    let on_the_way =
        changed.iter().filter_map(|&pair| Some((first_turn(stage, turns, pair)?, pair)));
    match (on_the_way.min(), &changed[..]) {
        (Some((turn, pair)), _) => compare(model, &colouring, pair, Some(turn)),
        (None, &[only]) if lone == 0 => compare(model, &colouring, only, None),
        _ => None,
    }
}

/// The last pair of heads of the play such that giving one the other's rules mends everything.
pub fn by_trial(stage: &Stage, turns: &[PlayedTurn]) -> Option<Finding> {
    let model = stage.original.model();
    stage.budget.tick(3 * model.size()).ok()?;
    let trials = Trials::new(stage);
    let played = turns.iter().filter_map(|turn| {
        let [left, right] = turn.round.as_ref()?.rules.map(|rule| rule.map(head_of));
        Some([left?, right?])
            .filter(|pair| pair.iter().all(|&(p, x)| !model.rules_of(p, x).is_empty()))
    });
    let played: Vec<HeadPair> = played.collect::<OrderedSet<_>>().into_iter().collect();
    let on_the_way =
        (0..played.len()).rev().take(MOST_TRIALS).map(|last| (played[last], &played[..last]));
    let candidates = trials.first_strangers().into_iter().map(|pair| (pair, &played[..0]));
    let mut found: Option<(Side, Finding)> = None;
    for (pair, earlier) in candidates.chain(on_the_way) {
        for side in [Side::Right, Side::Left] {
            let is_open = found.as_ref().is_none_or(|(first, _)| *first != side);
            let Some(colouring) = is_open.then(|| trials.mend(pair, side, earlier)).flatten()
            else {
                continue;
            };
            let Some(finding) = compare(model, &colouring, pair, first_turn(stage, turns, pair))
            else {
                continue;
            };
            let Some((_, mut first)) = found.take() else {
                if matches!(finding.mismatch, Mismatch::Weights { .. }) {
                    return Some(finding);
                }
                found = Some((side, finding));
                continue;
            };
            // Either side may be the faulty one, and the other's fault may lie elsewhere.
            let rule = *side.pick(&finding.rules[0], &finding.rules[1]);
            first.also = rule.filter(|_| finding.rules != first.rules).map(|rule| (side, rule));
            return Some(first);
        }
    }
    found.map(|found| found.1)
}

fn first_turn(stage: &Stage, turns: &[PlayedTurn], pair: HeadPair) -> Option<usize> {
    turns.iter().position(|turn| {
        let rules = turn.round.iter().flat_map(|round| round.rules).zip([Side::Left, Side::Right]);
        rules.zip(pair).any(|((rule, side), head)| {
            rule.is_some_and(|rule| {
                rules_passed(stage, side, rule).into_iter().any(|passed| head_of(passed) == head)
            })
        })
    })
}

struct Trials<'a> {
    stage: &'a Stage<'a>,
    blank: Colouring<'a>,
    /// Each head, and whether the left side and the right may come to it.
    heads: Vec<(HeadKey, [bool; 2])>,
}

impl<'a> Trials<'a> {
    fn new(stage: &'a Stage) -> Self {
        let model = stage.original.model();
        let reach = [Side::Left, Side::Right].map(|side| reachable_names(stage.original, side));
        let reaches = |(state, symbol): HeadKey| {
            reach
                .each_ref()
                .map(|(states, symbols)| states[state.index()] && symbols[symbol.index()])
        };
        let heads = heads(model).map(|(head, _)| (head, reaches(head))).collect();
        Trials { stage, blank: Colouring::blank(model), heads }
    }

    fn refine(&self, colouring: &mut Colouring, edit: Option<HeadPair>) -> Option<()> {
        self.stage
            .budget
            .tick(self.stage.original.model().size() / 2 + 2 * self.heads.len())
            .ok()?;
        colouring.refine(edit);
        Some(())
    }

    /// The heads that only this side comes to, and that look like no other head.
    fn strangers(&self, colouring: &Colouring, side: Side) -> Vec<HeadKey> {
        let (own, others): (Vec<_>, Vec<_>) =
            self.heads.iter().partition(|head| head.1 == side.pick([true, false], [false, true]));
        let known: Set<_> =
            others.into_iter().map(|head: &(HeadKey, _)| colouring.head(head.0)).collect();
        own.into_iter()
            .map(|head| head.0)
            .filter(|&head| !known.contains(&colouring.head(head)))
            .collect()
    }

    /// The first heads to stand out, if there is one on each side. The play may have skipped them.
    fn first_strangers(&self) -> Option<HeadPair> {
        let mut colouring = self.blank.clone();
        for _ in 0..ROUNDS {
            self.refine(&mut colouring, None)?;
            let [left, right] =
                [Side::Left, Side::Right].map(|side| self.strangers(&colouring, side));
            match (&left[..], &right[..]) {
                ([], []) => {}
                (&[left], &[right]) => return Some([left, right]),
                _ => break,
            }
        }
        None
    }

    /// The colours, if the sides look the same once this side's head has the other's rules.
    fn mend(&self, pair: HeadPair, side: Side, earlier: &[HeadPair]) -> Option<Colouring<'a>> {
        let edit = side.pick(pair, [pair[1], pair[0]]);
        let entry = self.heads.binary_search_by_key(&edit[0], |head| head.0).ok()?;
        if self.heads[entry].1[side.pick(1, 0)] {
            return None;
        }
        let starts = [Side::Left, Side::Right].map(|side| self.stage.original.side(side));
        let mut colouring = self.blank.clone();
        for _ in 0..ROUNDS {
            self.refine(&mut colouring, Some(edit))?;
            let [left, right] = starts.map(|start| colouring.configuration(start));
            let agree = |[left, right]: &HeadPair| colouring.head(*left) == colouring.head(*right);
            if left != right
                || !earlier.iter().all(agree)
                || !self.strangers(&colouring, side).is_empty()
            {
                return None;
            }
        }
        Some(colouring)
    }
}

/// The states and the symbols that a side may come to, each on its own.
fn reachable_names(problem: &Problem, side: Side) -> (Vec<bool>, Vec<bool>) {
    let (model, start) = (problem.model(), problem.side(side));
    let mut states = vec![false; model.states().count()];
    let mut symbols = vec![false; model.symbols().count()];
    // Rules whose state is reached wait here until their symbol is too.
    let mut waiting: Vec<Vec<&Rule>> = vec![Vec::new(); symbols.len()];
    let mut new_states: Vec<StateId> = vec![start.state];
    let mut new_symbols: Vec<SymbolId> = start.stack.iter().map(|power| power.0).collect();
    loop {
        let rules: Vec<&Rule> = if let Some(symbol) = new_symbols.pop() {
            symbols[symbol.index()] = true;
            std::mem::take(&mut waiting[symbol.index()])
        } else if let Some(state) = new_states.pop() {
            let is_new = !std::mem::replace(&mut states[state.index()], true);
            if is_new { model.rules_in(state).iter().collect() } else { Vec::new() }
        } else {
            return (states, symbols);
        };
        for rule in rules {
            if !symbols[rule.symbol.index()] {
                waiting[rule.symbol.index()].push(rule);
                continue;
            }
            for target in model.targets(rule) {
                new_states.push(target.state);
                new_symbols.extend(model.word(target.word));
            }
        }
    }
}

/// The rule of each head that the other head lacks, and how the two differ.
fn compare(
    model: &Model,
    colouring: &Colouring,
    pair: HeadPair,
    turn: Option<usize>,
) -> Option<Finding> {
    let rules = pair.map(|(state, symbol)| model.rules_of(state, symbol));
    let colours: [Set<Colour>; 2] =
        rules.map(|rules| rules.iter().map(|r| colouring.rule(r)).collect());
    let lone = [0, 1].map(|side| {
        rules[side].iter().position(|rule| !colours[1 - side].contains(&colouring.rule(rule)))
    });
    let refer = |side: usize, choice| RuleRef { state: pair[side].0, symbol: pair[side].1, choice };
    let mismatch = match lone {
        [None, None] => return None,
        [Some(left), Some(right)] if rules[0][left].action == rules[1][right].action => {
            compare_targets(model, colouring, [&rules[0][left], &rules[1][right]])?
        }
        [Some(_), Some(_)] => Mismatch::Actions,
        [left, _] => Mismatch::Surplus(if left.is_some() { Side::Left } else { Side::Right }),
    };
    // A side with no rule of its own may state one twice, where the other has two different ones.
    let repeated = |side: usize| {
        let mut seen: Set<Colour> = Set::default();
        rules[side].iter().position(|rule| !seen.insert(colouring.rule(rule))).unwrap_or(0)
    };
    let rules = [0, 1].map(|side| Some(refer(side, lone[side].unwrap_or_else(|| repeated(side)))));
    Some(Finding { turn, rules, mismatch, is_as_read: true, also: None })
}

fn compare_targets(model: &Model, colouring: &Colouring, rules: [&Rule; 2]) -> Option<Mismatch> {
    let mut groups: OrderedMap<Colour, ([Vec<usize>; 2], [BigRational; 2])> = Default::default();
    for (side, rule) in rules.into_iter().enumerate() {
        for (position, target) in model.targets(rule).iter().enumerate() {
            let (members, weights) = groups.entry(colouring.target(target)).or_default();
            members[side].push(position);
            weights[side] += model.probabilities().value(target.probability);
        }
    }
    let lone = [0, 1].map(|side| groups.values().find(|group| group.0[1 - side].is_empty()));
    if let [Some(left), Some(right)] = lone {
        return Some(Mismatch::Targets([left.0[0][0], right.0[1][0]]));
    }
    let differing = groups.into_values().filter(|(_, [left, right])| left != right);
    let rarest = differing
        .reduce(|best, other| if at_least(&other.1[0], &best.1[0]) { best } else { other });
    rarest.map(|(members, weights)| Mismatch::Weights { members, weights })
}
