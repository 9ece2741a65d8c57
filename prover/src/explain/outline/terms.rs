//! The rows of a congruence base and of a strategy over terms.

use super::{Outline, Row, attack_note, listed};
use crate::explain::naming::Naming;
use crate::explain::spelling::Speller;
use std::collections::BTreeSet;
use twinstack_certs::evidence::{Base, Derivation, Functor, Head, HeadDistances, Natural, Pair};
use twinstack_certs::evidence::{Refutation, Strategy, TermId, TermTable};

const PAIRS: &str = "At each pair, every move of one side is matched by a move of the other that \
    gives the same probability to equal terms. So all the pairs are bisimilar, and the question \
    follows from them.";
const DEFINITIONS: &str = "Names for stacks that are periodic or very long.";
const STEPS: &str = "Each step derives an equation from the pairs and the earlier steps, by \
    giving values to the variables of a known one; s | t puts s on the left and t on the right.";
const LEMMAS: &str = "Each step shows a pair to be apart, given the earlier steps and the leaves \
    of its lemma. A round gives Attacker's move, and the outcomes that he picks against each answer.";
const DISTANCES: &str = "The least numbers of moves to a goal, which bisimilar terms share: \
    without popping the symbol, and to each state in which it can be popped.";
const SHARED: &str = "Terms that are too large to write out where they are used.";
const NOTATION: &str = " Here $0 is any stack below, ⊥ is a configuration with no move, and \
    p X[q: t] goes on as t once X is popped in state q.";

impl<'a> Outline<'a> {
    pub(super) fn base(&mut self, base: &'a Base) {
        let mut speller = self.speller(&base.table);
        let meaning = with_notation(PAIRS, &base.table);
        self.section("Base pairs", &meaning, &base.pairs, |index, &pair| {
            relation(&mut speller, format!("pair {index}"), "~", pair)
        });
        self.section("Definitions", DEFINITIONS, &base.definitions, |index, definition| {
            let parameters = (0..definition.arity).map(|number| format!("${number}"));
            let name = format!("&{index}({})", listed(parameters, 16));
            Row::relation(format!("definition {index}"), name, ":=", speller.spell(definition.body))
        });
        self.section("Derivations", STEPS, &base.steps, |index, step| {
            derivation(&mut speller, format!("step {index}"), step)
        });
        self.shared_terms(speller);
    }

    pub(super) fn strategy(&mut self, strategy: &'a Strategy) {
        let (naming, mut speller) = (self.naming, self.speller(&strategy.table));
        let entries = strategy.lemmas.iter().enumerate().flat_map(|(number, lemma)| {
            let leaves = lemma.leaves.iter().map(LemmaEntry::Leaf).enumerate();
            let steps = lemma.steps.iter().map(LemmaEntry::Step).enumerate();
            leaves.chain(steps).map(move |(index, entry)| (number, index, entry))
        });
        let meaning = with_notation(LEMMAS, &strategy.table);
        self.section("Lemmas", &meaning, entries, |_, (lemma, index, entry)| {
            let label = |what: &str| format!("lemma {lemma}, {what} {index}");
            match entry {
                LemmaEntry::Leaf(&pair) => {
                    relation(&mut speller, label("leaf"), "≁", pair).noted("assumed".to_owned())
                }
                LemmaEntry::Step(Refutation::Round { pair, attack }) => {
                    let head = speller.head(attack.side.pick(pair.0, pair.1));
                    let note = attack_note(naming, head.map(|h| (h.state, h.symbol)), attack);
                    relation(&mut speller, label("step"), "≁", *pair).noted(note)
                }
                LemmaEntry::Step(Refutation::Distance { pair, table }) => {
                    let note = format!("at different distances in table {}", table.0);
                    relation(&mut speller, label("step"), "≁", *pair).noted(note)
                }
                LemmaEntry::Step(Refutation::Apply { lemma, arguments }) => {
                    let values = bound(&mut speller, arguments.iter().map(|&term| (term, term)));
                    Row::plain(label("step"), format!("the last step of lemma {}", lemma.0))
                        .noted(values)
                }
                LemmaEntry::Step(Refutation::Split(split)) => {
                    let tails = bound(&mut speller, [(split.short_tail, split.long_tail)]);
                    relation(&mut speller, label("step"), "≁", (split.short, split.long))
                        .noted(format!("by a split along table {}, {tails}", split.table.0))
                }
            }
        });
        let entries = strategy.distances.iter().enumerate().flat_map(|(number, table)| {
            strategy.table.heads.iter().zip(&table.heads).map(move |row| (number, table.goal, row))
        });
        self.section("Distances", DISTANCES, entries, |_, (table, goal, (head, distances))| {
            let goal = goal.map_or("no move".to_owned(), |goal| naming.action(goal) + " enabled");
            let note = head_distances(naming, &goal, head, distances);
            Row::plain(format!("table {table}"), naming.word(head.state, &[head.symbol]))
                .noted(note)
        });
        self.shared_terms(speller);
    }

    fn speller(&self, table: &'a TermTable) -> Speller<'a> {
        let mut speller = Speller::new(self.naming, &table.heads, &table.terms);
        speller.named = Some(BTreeSet::new());
        speller
    }

    /// A term mentions only earlier ones, so going downwards meets each once.
    fn shared_terms(&mut self, mut speller: Speller) {
        let spelt = std::iter::from_fn(|| {
            let term = speller.named.as_mut()?.pop_last()?;
            Some((term, speller.spell(term)))
        });
        self.section("Shared terms", SHARED, spelt, |_, (term, text)| {
            Row::relation(format!("term {}", term.0), format!("@{}", term.0), "=", text)
        });
    }
}

enum LemmaEntry<'a> {
    Leaf(&'a Pair),
    Step(&'a Refutation),
}

/// The terms of a finite system need no explaining, but for the dead one.
fn with_notation(meaning: &str, table: &TermTable) -> String {
    let is_open = table.terms.iter().any(|term| matches!(term.functor, Functor::Variable(_)));
    let notation =
        if is_open { NOTATION } else { " Here ⊥ or eps is a configuration with no move." };
    format!("{meaning}{notation}")
}

fn relation(speller: &mut Speller, label: String, sign: &'static str, pair: Pair) -> Row {
    Row::relation(label, speller.spell(pair.0), sign, speller.spell(pair.1))
}

fn derivation(speller: &mut Speller, label: String, step: &Derivation) -> Row {
    let values = bound(speller, step.bindings.iter().copied());
    relation(speller, label, "~", step.equation).noted(values)
}

/// The values of the variables: one for both sides, or `left | right`.
fn bound(speller: &mut Speller, bindings: impl IntoIterator<Item = (TermId, TermId)>) -> String {
    let values =
        bindings.into_iter().enumerate().map(|(number, (left, right))| match left == right {
            true => format!("${number} = {}", speller.spell(left)),
            false => format!("${number} = {} | {}", speller.spell(left), speller.spell(right)),
        });
    let values: Vec<String> = values.collect();
    if values.is_empty() { String::new() } else { format!("with {}", values.join("; ")) }
}

fn head_distances(naming: Naming, goal: &str, head: &Head, distances: &HeadDistances) -> String {
    let exits = head.exits.iter().map(|&exit| naming.word(exit, &[]));
    let ends = [goal.to_owned()].into_iter().chain(exits);
    let lengths = [&distances.inside].into_iter().chain(&distances.exits);
    let reached = ends.zip(lengths).filter_map(|(end, length)| {
        length.as_ref().map(|Natural(length)| format!("{} to {end}", naming.number(length)))
    });
    let reached: Vec<String> = reached.collect();
    if reached.is_empty() { "never".to_owned() } else { reached.join(", ") }
}
