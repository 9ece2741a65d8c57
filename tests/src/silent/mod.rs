//! Random models with silent steps, and re-encodings that hide work in them.

pub mod naive;

use crate::random::{Config, Dice, Family, Rule, System};
use num_rational::Ratio;
use std::collections::BTreeSet;

const SILENT: &str = "tau";

/// The `.ppda` file, with its `silent` line.
pub fn text(system: &System) -> String {
    let plain = system.to_string();
    let kind_length = if plain.starts_with("kind") { plain.find('\n').unwrap() + 1 } else { 0 };
    let (kind, rest) = plain.split_at(kind_length);
    format!("{kind}silent {SILENT}\n{rest}")
}

/// About one head in three keeps only its first rule, which becomes silent.
pub fn silenced(system: &System, dice: &mut Dice) -> System {
    let (mut seen, mut silent) = (BTreeSet::new(), BTreeSet::new());
    let mut rules: Vec<Rule> = Vec::new();
    for rule in &system.rules {
        let head = (&rule.state, &rule.symbol);
        if seen.insert(head) && dice.one_in(3) {
            silent.insert(head);
            let mut rule = Rule { action: SILENT.into(), ..rule.clone() };
            // Chance at most heads would get nearly every model refused.
            if system.family != Family::Finite && dice.one_in(2) {
                rule.targets = vec![(Ratio::from(1), rule.targets[0].1.clone())];
            }
            rules.push(rule);
        } else if !silent.contains(&head) {
            rules.push(rule.clone());
        }
    }
    System { rules, ..system.clone() }
}

/// A copy whose states and symbols have new names, so that it shares nothing with the original.
fn copy(system: &System) -> System {
    let is_grammar = matches!(system.family, Family::NormedGrammar | Family::Grammar);
    let state = |name: &str| if is_grammar { name.to_owned() } else { format!("{name}'") };
    let symbol = |name: &str| if is_grammar { format!("{name}'") } else { name.to_owned() };
    let config = |config: &Config| Config {
        state: state(&config.state),
        stack: config.stack.iter().map(|name| symbol(name)).collect(),
    };
    let rules = system.rules.iter().map(|rule| Rule {
        state: state(&rule.state),
        symbol: symbol(&rule.symbol),
        action: rule.action.clone(),
        targets: rule.targets.iter().map(|(weight, target)| (*weight, config(target))).collect(),
    });
    System { rules: rules.collect(), right: config(&system.left), ..system.clone() }
}

fn against(system: &System, copy: System) -> System {
    System { rules: [system.rules.clone(), copy.rules].concat(), ..copy }
}

/// The left side against a copy that makes each draw in a silent loop with retries: bisimilar.
pub fn with_retries(system: &System, dice: &mut Dice) -> System {
    let mut copy = copy(system);
    let is_grammar = matches!(system.family, Family::NormedGrammar | Family::Grammar);
    let mut loops: Vec<Rule> = Vec::new();
    for (number, rule) in copy.rules.iter_mut().enumerate() {
        let station = |part: usize| {
            let name = format!("draw{number}_{part}");
            match is_grammar {
                true => Config { state: rule.state.clone(), stack: vec![name] },
                false => Config { state: name, stack: vec![rule.symbol.clone()] },
            }
        };
        let stations: Vec<Config> = (0..dice.between(1, 3)).map(station).collect();
        for here in &stations {
            let retry = Ratio::new(1, dice.between(2, 4) as u64);
            let rest = Ratio::from(1) - retry;
            let onward = rule.targets.iter().map(|(weight, next)| (weight * rest, next.clone()));
            loops.push(Rule {
                state: here.state.clone(),
                symbol: here.stack[0].clone(),
                action: SILENT.into(),
                targets: onward.chain([(retry, dice.pick(&stations).clone())]).collect(),
            });
        }
        rule.targets = vec![(Ratio::from(1), stations[0].clone())];
    }
    copy.rules.extend(loops);
    against(system, copy)
}

/// The left side against a copy that leaves spent frames on the stack, as a program without tail
/// calls does, and pops any number of them silently: bisimilar. The system must have a stack.
pub fn with_spent_frames(system: &System, dice: &mut Dice) -> System {
    let mut copy = copy(system);
    let mut states = BTreeSet::from([copy.right.state.clone()]);
    for (_, target) in copy.rules.iter_mut().flat_map(|rule| &mut rule.targets) {
        states.insert(target.state.clone());
        for _ in 0..dice.below(3) {
            target.stack.insert(dice.between(0, target.stack.len()), "Spent".into());
        }
    }
    copy.rules.extend(states.into_iter().map(|state| Rule {
        state: state.clone(),
        symbol: "Spent".into(),
        action: SILENT.into(),
        targets: vec![(Ratio::from(1), Config { state, stack: Vec::new() })],
    }));
    against(system, copy)
}

/// Each move is followed by a visible `pop`, and then its draw. A copy really pops a frame there,
/// and draws in silence at the symbol uncovered: bisimilar. The system must have states and a stack.
pub fn with_late_draws(system: &System) -> System {
    let mut copy = copy(system);
    let mut added: Vec<Rule> = Vec::new();
    for (number, rule) in copy.rules.iter_mut().enumerate() {
        let (shown, late) = (format!("shown{number}"), format!("late{number}"));
        let surely = |state: &str, stack: &[&str]| {
            let stack = stack.iter().map(|&symbol| symbol.to_owned()).collect();
            vec![(Ratio::from(1), Config { state: state.to_owned(), stack })]
        };
        let targets =
            std::mem::replace(&mut rule.targets, surely(&shown, &["Frame", &rule.symbol]));
        let (symbol, action) = (rule.symbol.clone(), SILENT.to_owned());
        added.push(Rule { state: late.clone(), symbol, action, targets });
        let (symbol, action) = ("Frame".to_owned(), "pop".to_owned());
        added.push(Rule { state: shown, symbol, action, targets: surely(&late, &[]) });
    }
    copy.rules.extend(added);
    let mut original = system.clone();
    let mut pops: Vec<Rule> = Vec::new();
    for (number, rule) in original.rules.iter_mut().enumerate() {
        let pause = Config { state: format!("pause{number}"), stack: vec![rule.symbol.clone()] };
        let targets = std::mem::replace(&mut rule.targets, vec![(Ratio::from(1), pause.clone())]);
        pops.push(Rule { state: pause.state, action: "pop".into(), targets, ..rule.clone() });
    }
    original.rules.extend(pops);
    against(&original, copy)
}
