//! Random pairs of bisimilar models in which one rule is then changed, and whether `prove` names it.

use crate::binaries::Desk;
use crate::random::{Config, Dice, Family, Rule, Size, System};
use crate::recode::Encoding;
use num_rational::Ratio;

/// How the right side is made from the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    /// A second file with the same text.
    SameNames,
    /// New names, with rules and outcomes in another order.
    Renamed,
    /// Every name is split in two.
    Split,
    /// Another shape: the top symbol in the state, two symbols to a cell, or fused symbols.
    Recoded,
}

impl Pairing {
    pub const ALL: [Pairing; 4] =
        [Pairing::SameNames, Pairing::Renamed, Pairing::Split, Pairing::Recoded];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// A half, a tenth or a thousandth of one outcome's weight goes to another.
    Weight,
    Action,
    /// One state or symbol of one outcome.
    Target,
}

impl Change {
    pub const ALL: [Change; 3] = [Change::Weight, Change::Action, Change::Target];
}

pub struct Mutant {
    /// Names and texts.
    pub files: Vec<(&'static str, String)>,
    /// The changed rule's file and line.
    pub place: (&'static str, usize),
}

impl Mutant {
    /// The change may be impossible for the rule that was drawn.
    pub fn draw(
        dice: &mut Dice,
        family: Family,
        pairing: Pairing,
        change: Change,
    ) -> Option<Mutant> {
        let (states, symbols) = (dice.between(2, 5), dice.between(2, 5));
        let size = Size {
            states,
            symbols,
            actions: dice.between(2, 3),
            rules: dice.between(1, 3),
            support: 3,
        };
        let original = System::random(dice, family, size);
        let (mut pair, first_of_right) = pair(dice, &original, pairing);
        let index = dice.between(
            first_of_right,
            pair.rules.len().checked_sub(1).filter(|&last| last >= first_of_right)?,
        );
        let peers = pair.rules[first_of_right..].to_vec();
        mutate(dice, &mut pair.rules[index], &peers, pair.family, change)?;
        // Nothing may tell which side was changed.
        let is_swapped = dice.one_in(2);
        if is_swapped && pairing != Pairing::SameNames {
            std::mem::swap(&mut pair.left, &mut pair.right);
        }
        let text = pair.to_string();
        let line = 1 + index + usize::from(text.starts_with("kind"));
        let mut files = match pairing {
            Pairing::SameNames => {
                vec![("old.ppda", with_init(&original)), ("new.ppda", with_init(&pair))]
            }
            _ => vec![("pair.ppda", text)],
        };
        let place = (files.last()?.0, line);
        if is_swapped {
            files.reverse();
        }
        Some(Mutant { files, place })
    }

    /// Whether the changed line is among those named; `None` if the change made no difference
    /// that was found in time.
    pub fn is_named(&self) -> Option<bool> {
        let (desk, mut arguments) = (Desk::default(), vec!["prove", "--json", "--timeout", "5"]);
        for (name, text) in &self.files {
            desk.write(name, text);
            arguments.push(name);
        }
        let json = Some(desk.twinstack(&arguments).json())
            .filter(|json| json["verdict"] == "not-bisimilar")?;
        let named = json["difference"]["cause"]["lines"].as_array().cloned().unwrap_or_default();
        assert!(named.len() <= 3, "{json}");
        Some(
            named
                .iter()
                .any(|quote| quote["file"] == self.place.0 && quote["line"] == self.place.1),
        )
    }
}

/// How many of `count` mutants that make a difference have their line named.
pub fn named_among(count: usize, family: Family, pairing: Pairing, change: Change) -> usize {
    let mutants =
        (0..).filter_map(|seed| Mutant::draw(&mut Dice::new(seed), family, pairing, change));
    mutants.filter_map(|mutant| mutant.is_named()).take(count).filter(|&is_named| is_named).count()
}

fn with_init(system: &System) -> String {
    let text = system.to_string();
    let (rules, question) = text.split_once("check ").unwrap();
    format!("{rules}init {}\n", question.split_once(" ~ ").unwrap().0)
}

/// A bisimilar pair, and where the rules of its right side begin.
fn pair(dice: &mut Dice, original: &System, pairing: Pairing) -> (System, usize) {
    match pairing {
        Pairing::SameNames => (original.clone(), 0),
        Pairing::Renamed => (renamed(dice, original), original.rules.len()),
        Pairing::Split => (original.twin(dice), original.rules.len()),
        Pairing::Recoded => {
            let encoding = *dice.pick(&[Encoding::Cached, Encoding::Cells(2), Encoding::Fused]);
            let pair = original.recoded(dice, &[], &[encoding]);
            let left_rules = pair.rules.iter().filter(|rule| rule.state.starts_with('l')).count();
            (pair, left_rules)
        }
    }
}

fn renamed(dice: &mut Dice, original: &System) -> System {
    let new = |name: &String| format!("{name}'");
    let config = |old: &Config| Config {
        state: new(&old.state),
        stack: old.stack.iter().map(new).collect(),
    };
    let copies = original.rules.iter().map(|rule| {
        let mut targets: Vec<_> =
            rule.targets.iter().map(|(weight, to)| (*weight, config(to))).collect();
        targets.sort_by_cached_key(|_| dice.below(1000));
        Rule {
            state: new(&rule.state),
            symbol: new(&rule.symbol),
            action: rule.action.clone(),
            targets,
        }
    });
    let mut copies: Vec<Rule> = copies.collect();
    copies.sort_by_cached_key(|_| dice.below(1000));
    let rules = [original.rules.clone(), copies].concat();
    System { rules, right: config(&original.left), ..original.clone() }
}

/// The class stays. New names are drawn from those of the `peers`.
fn mutate(
    dice: &mut Dice,
    rule: &mut Rule,
    peers: &[Rule],
    family: Family,
    change: Change,
) -> Option<()> {
    let (peer, chosen) = (dice.pick(peers), dice.below(rule.targets.len()));
    let replace = |name: &mut String, new: &String| (name != new).then(|| *name = new.clone());
    match change {
        Change::Weight => {
            let other = Some(dice.below(rule.targets.len())).filter(|&other| other != chosen)?;
            let moved = rule.targets[chosen].0 * Ratio::new(1, *dice.pick(&[2, 10, 1000]));
            rule.targets[chosen].0 -= moved;
            rule.targets[other].0 += moved;
            Some(())
        }
        // In a visibly pushdown automaton the first letter says how much is pushed.
        Change::Action if rule.action[..1] != peer.action[..1] => None,
        Change::Action => replace(&mut rule.action, &peer.action),
        Change::Target => {
            let target = &mut rule.targets[chosen].1;
            let has_states = !matches!(family, Family::Grammar | Family::NormedGrammar);
            let has_symbols =
                !matches!(family, Family::Finite | Family::Counter) && !target.stack.is_empty();
            if has_symbols && (!has_states || dice.one_in(2)) {
                let position = dice.below(target.stack.len());
                replace(&mut target.stack[position], &peer.symbol)
            } else {
                replace(&mut target.state, &peer.state)
            }
        }
    }
}
