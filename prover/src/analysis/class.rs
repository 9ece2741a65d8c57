//! Recognises the class of the part of a model that the question can reach.

use crate::analysis::heads::Heads;
use crate::support::{Map, Set, components, merge};
use std::convert::Infallible;
use std::fmt;
use twinstack_certs::evidence::{Head, HeadId, Mode};
use twinstack_certs::{
    ActionId, Configuration, Id, Model, Problem, Rule, Side, StateId, SymbolId, Target,
};

/// The classes that a question belongs to. With none of them, it is about a general pPDA.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// Finitely many configurations are reachable.
    pub finite: bool,
    /// Each side stays in one control state: a pBPA.
    pub grammar: bool,
    /// A grammar in which every symbol can be popped.
    pub normed: bool,
    /// Each action decides by how much the stack grows: a pvPDA.
    pub visibly: bool,
    /// Each side's stack is a counter: a pOCA.
    pub one_counter: bool,
    /// No head has two different distributions for one action.
    pub fully_probabilistic: bool,
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = [
            (self.finite, "finite"),
            (self.grammar && self.normed, "normed pBPA"),
            (self.grammar && !self.normed, "unnormed pBPA"),
            (self.visibly, "pvPDA"),
            (self.one_counter && !self.grammar, "pOCA"),
        ];
        let names: Vec<&str> = names.iter().filter(|entry| entry.0).map(|entry| entry.1).collect();
        let family = if names.is_empty() { "general pPDA".into() } else { names.join(", ") };
        let branching = match self.fully_probabilistic {
            true => "fully probabilistic",
            false => "nondeterministic",
        };
        write!(f, "{family}; {branching}")
    }
}

impl Class {
    pub(crate) fn of_finite_system(problem: &Problem) -> Class {
        let model = problem.model();
        let mut seen = vec![false; model.states().count()];
        let mut pending = vec![problem.side(Side::Left).state, problem.side(Side::Right).state];
        let mut fully_probabilistic = true;
        while let Some(state) = pending.pop().filter(|_| fully_probabilistic) {
            if !std::mem::replace(&mut seen[state.index()], true) {
                let rules = model.rules_in(state);
                fully_probabilistic = has_no_choice(model, rules);
                pending.extend(rules.iter().flat_map(|rule| model.targets(rule)).map(|t| t.state));
            }
        }
        Class { finite: true, fully_probabilistic, ..Class::default() }
    }

    pub(crate) fn of_pushdown_system(problem: &Problem, heads: &Heads) -> Class {
        let model = problem.model();
        let rules = || heads.list.iter().map(|head| model.rules_of(head.state, head.symbol));
        let sides = [problem.side(Side::Left), problem.side(Side::Right)];
        // Folding may add first moves and a dead state, which say nothing of the model's shape.
        let is_added = |state| model.dead_state().is_some_and(|dead| state >= dead);
        let own_targets =
            |rule| model.targets(rule).iter().filter(move |target| !is_added(target.state));
        let grammar = rules()
            .flatten()
            .filter(|rule| !is_added(rule.state))
            .all(|rule| own_targets(rule).all(|target| target.state == rule.state))
            && model.silent_pops().iter().all(|((state, _), next)| state == next)
            && heads.are_grammar();
        let pops = |state, symbol| !heads.exits_from(&[state], symbol).is_empty();
        let pushes_normed = |rule| {
            let is_normed = |target: &Target| {
                model.word(target.word).iter().all(|&symbol| pops(target.state, symbol))
            };
            model.targets(rule).iter().all(is_normed)
        };
        let starts_normed = |side: &&Configuration| {
            let mut states = vec![side.state];
            side.stack.iter().all(|(symbol, _)| {
                states = heads.exits_from(&states, *symbol);
                !states.is_empty()
            })
        };
        Class {
            finite: has_bounded_stack(model, heads),
            grammar,
            normed: grammar
                && sides.iter().all(starts_normed)
                && rules().flatten().all(pushes_normed),
            visibly: is_visibly(model, heads),
            one_counter: sides.iter().all(|side| counter_mode(model, heads, side).is_some()),
            fully_probabilistic: rules().all(|rules| has_no_choice(model, rules)),
        }
    }
}

/// Whether the rules of one head that share an action all have the same distribution.
fn has_no_choice(model: &Model, rules: &[Rule]) -> bool {
    let distribution = |rule: &Rule| {
        let outcome = |target: &Target| {
            ((target.state, target.word), model.probabilities().value(target.probability).clone())
        };
        let outcomes = model.targets(rule).iter().map(outcome).collect();
        let Ok(weights) = merge(outcomes, |a, b| Ok::<_, Infallible>(a + b));
        // `BigRational` compares by recursion, as deep as the number is long.
        weights.into_iter().map(|(key, weight)| (key, weight.into_raw())).collect::<Vec<_>>()
    };
    let mut first: Map<ActionId, &Rule> = Map::default();
    rules.len() < 2
        || rules.iter().all(|rule| match first.insert(rule.action, rule) {
            Some(other) => distribution(other) == distribution(rule),
            None => true,
        })
}

/// Words of any length are allowed, as long as the action fixes the length.
pub fn is_visibly(model: &Model, heads: &Heads) -> bool {
    // The first moves that folding adds may push anything, if neither side pops all of it.
    let is_start = |head: &Head| model.dead_state().is_some_and(|dead| head.state > dead);
    let are_closed = heads.list.iter().all(|head| !is_start(head) || head.exits.is_empty());
    let heads = heads.list.iter().filter(|head| !(are_closed && is_start(head)));
    let mut rules = heads.flat_map(|head| model.rules_of(head.state, head.symbol));
    let mut lengths: Vec<Option<usize>> = vec![None; model.actions().count()];
    model.silent_pops().is_empty()
        && rules.all(|rule| {
            let mut pushed = model.targets(rule).iter().map(|target| model.word(target.word).len());
            pushed.all(|length| *lengths[rule.action.index()].get_or_insert(length) == length)
        })
}

/// The stack is bounded unless a head can come back to the top with more below it.
fn has_bounded_stack(model: &Model, heads: &Heads) -> bool {
    let mut exposes: Vec<(HeadId, HeadId, bool)> = Vec::new();
    for (head, from) in heads.list.iter().zip(heads.ids()) {
        for target in model.rules_of(head.state, head.symbol).iter().flat_map(|r| model.targets(r))
        {
            let word = model.word(target.word);
            let mut states = vec![target.state];
            for (position, &symbol) in word.iter().enumerate() {
                let grows = position + 1 < word.len();
                for next in states.iter().filter_map(|&state| heads.find(state, symbol)) {
                    exposes.push((from, next, grows));
                }
                if grows {
                    states = heads.exits_from(&states, symbol);
                }
            }
        }
    }
    let edges = exposes.iter().map(|(from, to, _)| (from.index(), to.index()));
    let mut component = vec![0; heads.list.len()];
    for (number, members) in components(heads.list.len(), edges).into_iter().enumerate() {
        members.into_iter().for_each(|member| component[member] = number);
    }
    exposes
        .iter()
        .all(|(from, to, grows)| !grows || component[from.index()] != component[to.index()])
}

/// Reads a configuration as `state unit^n floor`, if all that it can reach has that form too.
pub fn counter_mode(model: &Model, heads: &Heads, start: &Configuration) -> Option<Mode> {
    let mode = |unit, floor| Mode { state: start.state, unit, floor };
    let is_single = |exponent| u8::try_from(exponent) == Ok(1);
    let candidates: Vec<Mode> = match start.stack.as_slice() {
        [(unit, _), (floor, exponent)] if is_single(exponent) => vec![mode(*unit, Some(*floor))],
        [(only, exponent)] if is_single(exponent) => {
            let unit = pushed_above(model, heads, start.state, *only);
            let as_floor = unit.map(|unit| mode(unit, Some(*only)));
            as_floor.into_iter().chain([mode(*only, None)]).collect()
        }
        [(unit, _)] => vec![mode(*unit, None)],
        [] => vec![mode(SymbolId(0), None)],
        _ => Vec::new(),
    };
    if !model.silent_pops().is_empty() {
        return None;
    }
    let is_empty = start.stack.is_empty();
    candidates.into_iter().find(|&mode| is_empty || stays_counter(model, mode))
}

/// The first symbol that is ever pushed above a lone floor symbol.
fn pushed_above(model: &Model, heads: &Heads, state: StateId, floor: SymbolId) -> Option<SymbolId> {
    let mut seen: Set<HeadId> = Set::default();
    let mut pending: Vec<HeadId> = heads.find(state, floor).into_iter().collect();
    while let Some(head) = pending.pop() {
        let rules = model.rules_of(heads[head].state, heads[head].symbol);
        for target in rules.iter().flat_map(|rule| model.targets(rule)) {
            match *model.word(target.word) {
                [] => {}
                [next] => {
                    pending.extend(heads.find(target.state, next).filter(|&h| seen.insert(h)))
                }
                [unit, ..] => return Some(unit),
            }
        }
    }
    None
}

/// Follows the modes with any counter value, as the checker's symbolic moves may.
fn stays_counter(model: &Model, start: Mode) -> bool {
    let mut seen: Set<Mode> = Set::from_iter([start]);
    let mut pending = vec![start];
    while let Some(mode) = pending.pop() {
        let tops = [(mode.unit, false)].into_iter().chain(mode.floor.map(|floor| (floor, true)));
        for (top, at_floor) in tops {
            for target in model.rules_of(mode.state, top).iter().flat_map(|r| model.targets(r)) {
                let word = model.word(target.word);
                let units = word.iter().take_while(|&&symbol| symbol == mode.unit).count();
                let floor = match (&word[units..], at_floor) {
                    ([], false) => mode.floor,
                    ([], true) => None,
                    (&[floor], true) => Some(floor),
                    _ => return false,
                };
                let state = target.state;
                let next = Mode { state, floor, ..mode };
                pending.extend(seen.insert(next).then_some(next));
            }
        }
    }
    true
}
