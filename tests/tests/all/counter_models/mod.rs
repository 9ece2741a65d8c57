//! One-counter automata for the tests and the benchmark: random ones, and circuits.

pub mod circuit;

use num_bigint::BigUint;
use std::fmt::Write;
use twinstack_tests::random::Dice;

#[derive(Clone, Copy)]
struct Target {
    weight: usize,
    state: usize,
    /// The units that replace the top symbol, or are put on the floor.
    pushed: usize,
}

#[derive(Clone)]
struct Rule {
    state: usize,
    at_floor: bool,
    action: usize,
    targets: Vec<Target>,
}

/// An automaton over the symbols `I` and `Z`.
#[derive(Clone)]
pub struct Automaton {
    pub states: usize,
    rules: Vec<Rule>,
}

impl Automaton {
    /// With one action above the floor, states look alike there, and differences lie deep.
    pub fn random(dice: &mut Dice, states: usize, actions_above_floor: usize) -> Automaton {
        let (choices, support) = (dice.between(1, 2), dice.between(1, 3));
        let pushes = *dice.pick(&[&[0, 1, 2][..], &[0, 0, 1], &[0, 0, 1, 2], &[0, 0, 0, 1, 4]]);
        let mut rules = Vec::new();
        for (state, at_floor) in (0..states).flat_map(|state| [(state, false), (state, true)]) {
            let is_dead = at_floor && dice.one_in(4);
            for _ in 0..if is_dead { 0 } else { dice.between(1, choices) } {
                let action = dice.below(actions_above_floor + usize::from(at_floor));
                let targets = (0..dice.between(1, support)).map(|_| Target {
                    weight: dice.between(1, 2),
                    state: dice.below(states),
                    pushed: *dice.pick(pushes),
                });
                rules.push(Rule { state, at_floor, action, targets: targets.collect() });
            }
        }
        Automaton { states, rules }
    }

    /// A copy in which a unit is worth `factor` of these, and the state keeps the remainder.
    pub fn rescaled(&self, factor: usize) -> Automaton {
        let mut rules = Vec::new();
        for (remainder, at_floor) in (0..factor).flat_map(|rest| [(rest, false), (rest, true)]) {
            let value = remainder + if at_floor { 0 } else { factor };
            for rule in self.rules.iter().filter(|rule| rule.at_floor == (value == 0)) {
                let targets = rule.targets.iter().map(|target| {
                    let value = value.saturating_sub(1) + target.pushed;
                    let state = target.state * factor + value % factor;
                    Target { state, pushed: value / factor, ..*target }
                });
                let state = rule.state * factor + remainder;
                rules.push(Rule { state, at_floor, targets: targets.collect(), ..*rule });
            }
        }
        Automaton { states: self.states * factor, rules }
    }

    /// A copy with one target changed, in its weight, its state or its push.
    pub fn mutant(&self, dice: &mut Dice) -> Automaton {
        let mut mutant = self.clone();
        let targets = &mut mutant.rules[dice.below(self.rules.len())].targets;
        let chosen = dice.below(targets.len());
        match dice.below(3) {
            0 => targets[chosen].weight += 1,
            1 => targets[chosen].state = dice.below(self.states),
            _ => targets[chosen].pushed ^= 1,
        }
        mutant
    }

    /// The rules, with the states named `name0`, `name1` and so on.
    pub fn spell(&self, name: &str) -> String {
        let mut text = String::new();
        for Rule { state, at_floor, action, targets } in &self.rules {
            let (top, floor) = if *at_floor { ("Z", " Z") } else { ("I", "") };
            let total: usize = targets.iter().map(|target| target.weight).sum();
            let targets = targets.iter().map(|Target { weight, state, pushed }| {
                format!("{weight}/{total} {name}{state}{}{floor}", " I".repeat(*pushed))
            });
            let targets = targets.collect::<Vec<_>>().join(" + ");
            writeln!(text, "{name}{state} {top} -a{action}-> {targets}").unwrap();
        }
        text
    }
}

/// Asks about state 0 of two rescaled copies of one automaton, each at its own original counter.
pub fn rescaled_question(sides: [(&Automaton, usize, &BigUint); 2]) -> String {
    let spell = |name, (automaton, factor, count): (&Automaton, usize, &BigUint)| {
        (automaton.spell(name), format!("{name}{} I^{} Z", count % factor, count / factor))
    };
    let ((left_rules, left), (right_rules, right)) = (spell("l", sides[0]), spell("r", sides[1]));
    format!("{left_rules}{right_rules}check {left} ~ {right}\n")
}

pub fn power_of_ten(exponent: u32) -> BigUint {
    BigUint::from(10u8).pow(exponent)
}
