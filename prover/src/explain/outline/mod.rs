//! Any evidence as titled lists of rows, which `show` prints and `report` lays out.

mod counters;
mod terms;

pub use counters::is_point;

use super::naming::{Naming, counted};
use crate::support::Set;
use std::collections::BTreeMap;
use twinstack_certs::evidence::{Attack, BlockId, Evidence, Settling};
use twinstack_certs::{Id, Model, StateId, SymbolId};

pub struct Section {
    pub title: &'static str,
    /// What the rows claim, and how they are written.
    pub meaning: String,
    pub rows: Vec<Row>,
    /// The number of rows, had there been no limit.
    pub total: usize,
}

#[derive(Default)]
pub struct Row {
    /// What the checker's messages and other rows call it.
    pub label: String,
    pub left: String,
    /// Empty if the row is no relation between two sides.
    pub sign: &'static str,
    pub right: String,
    pub note: String,
}

impl Row {
    fn plain(label: String, left: String) -> Row {
        Row { label, left, ..Row::default() }
    }

    fn relation(label: String, left: String, sign: &'static str, right: String) -> Row {
        Row { label, left, sign, right, note: String::new() }
    }

    fn noted(self, note: String) -> Row {
        Row { note, ..self }
    }
}

struct Outline<'a> {
    naming: Naming<'a>,
    limit: usize,
    sections: Vec<Section>,
}

/// At most `limit` rows of each section, and as many members of each class.
pub fn outline(naming: Naming, evidence: &Evidence, limit: usize) -> Vec<Section> {
    let mut outline = Outline { naming, limit, sections: Vec::new() };
    match evidence {
        Evidence::Partition(blocks) => outline.partition(blocks),
        Evidence::Base(base) => outline.base(base),
        Evidence::Strategy(strategy) => outline.strategy(strategy),
        Evidence::Colouring(colouring) => outline.colouring(colouring),
        Evidence::RayStrategy(strategy) => outline.ray_strategy(strategy),
        _ => {}
    }
    outline.sections
}

/// What the hints for silent steps amount to.
pub fn folding(settling: &Settling) -> String {
    let visits = counted(settling.visits.len(), "configuration");
    let lots = if settling.lots.is_empty() { String::new() } else { format!(". {LOTS_MEANING}") };
    format!(
        "folded away by the expected visits to {visits}; the evidence is about what remains{lots}"
    )
}

pub const LOTS_MEANING: &str = "A move that pops also makes the silent draw that it may uncover: \
    q, q#2, q#3 and so on are the state q with each result";

/// The states of each block, without the hidden starts that are alone in theirs.
pub fn classes(model: &Model, blocks: &[BlockId]) -> BTreeMap<BlockId, Vec<StateId>> {
    let mut classes: BTreeMap<BlockId, Vec<StateId>> = BTreeMap::new();
    // Folding leaves the silent states without rules, which says nothing about them.
    let in_use: Option<Set<StateId>> = model.dead_state().map(|_| {
        let targets = model.rules().iter().flat_map(|rule| model.targets(rule));
        targets.map(|target| target.state).chain(model.rules().iter().map(|r| r.state)).collect()
    });
    for (state, &block) in (0..).map(StateId).zip(blocks) {
        if in_use.as_ref().is_none_or(|in_use| in_use.is_empty() || in_use.contains(&state)) {
            classes.entry(block).or_default().push(state);
        }
    }
    let starts: Vec<StateId> = model.parts().iter().filter_map(|p| Some(p.start?.0)).collect();
    classes.retain(|_, members| !matches!(&members[..], [only] if starts.contains(only)));
    classes
}

pub const PARTITION_MEANING: &str =
    "The states of one class offer the same actions, with the same probability for every class.";

impl Outline<'_> {
    /// Only the rows that are shown are spelt.
    fn section<T>(
        &mut self,
        title: &'static str,
        meaning: &str,
        items: impl IntoIterator<Item = T>,
        mut row: impl FnMut(usize, T) -> Row,
    ) {
        let mut items = items.into_iter().enumerate();
        let shown = items.by_ref().take(self.limit);
        let rows: Vec<Row> = shown.map(|(index, item)| row(index, item)).collect();
        let total = rows.len() + items.count();
        if total > 0 {
            self.sections.push(Section { title, meaning: meaning.to_owned(), rows, total });
        }
    }

    fn partition(&mut self, blocks: &[BlockId]) {
        let (naming, limit) = (self.naming, self.limit);
        let classes = classes(naming.model, blocks);
        self.section("Classes", PARTITION_MEANING, classes, |_, (block, states)| {
            let members = states.iter().map(|&state| naming.word(state, &[]));
            Row::plain(format!("block {}", block.0), listed(members, limit))
        });
    }
}

/// The first items with commas between them, and the number of the others.
fn listed(items: impl ExactSizeIterator<Item = String>, limit: usize) -> String {
    let others = items.len().saturating_sub(limit);
    let shown = items.take(limit).chain((others > 0).then(|| format!("and {others} more")));
    shown.collect::<Vec<_>>().join(", ")
}

/// Attacker's move from a head, and the set that he picks against each answer.
fn attack_note(naming: Naming, head: Option<(StateId, SymbolId)>, attack: &Attack) -> String {
    const LONGEST_LIST: usize = 8;
    let (model, side) = (naming.model, super::naming::side_name(attack.side));
    let rules = head.map_or(&[][..], |(state, symbol)| model.rules_of(state, symbol));
    let Some(rule) = rules.get(attack.choice.index()) else {
        return format!("move ?{} on the {side}", attack.choice.0);
    };
    let sets = attack.subsets.iter().map(|subset| {
        let members = subset.iter().map(|outcome| match model.targets(rule).get(outcome.index()) {
            Some(target) => naming.word(target.state, model.word(target.word)),
            None => format!("?{}", outcome.0),
        });
        format!("{{{}}}", listed(members, LONGEST_LIST))
    });
    let sequel = match attack.subsets.len() {
        0 => "which has no answer".to_owned(),
        _ => format!("then {}", listed(sets, LONGEST_LIST)),
    };
    format!("{} on the {side} (move {}), {sequel}", naming.action(rule.action), attack.choice.0)
}
