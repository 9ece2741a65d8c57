//! Grammars that are hard in different ways, for the tests and the benchmark.

use num_rational::Ratio;
use std::collections::BTreeMap;
use twinstack_certs::{StateId, SymbolId};
use twinstack_tests::naive::Naive;
use twinstack_tests::problem;
use twinstack_tests::random::{Config, Dice, Family, Rule, System};

/// The words that a rule pushes, each with a weight that need not be normalised.
type Outcomes<'o> = &'o [(u64, &'o str)];

fn config(word: &str) -> Config {
    Config { state: "p".into(), stack: word.split_whitespace().map(str::to_owned).collect() }
}

/// A grammar under construction. Words are symbols with blanks between them.
#[derive(Clone, Default)]
pub struct Grammar(pub Vec<Rule>);

impl Grammar {
    pub fn rule(&mut self, symbol: &str, action: &str, outcomes: Outcomes) -> &mut Grammar {
        let total: u64 = outcomes.iter().map(|outcome| outcome.0).sum();
        let targets =
            outcomes.iter().map(|&(weight, word)| (Ratio::new(weight, total), config(word)));
        let (state, symbol, action) = ("p".into(), symbol.into(), action.into());
        self.0.push(Rule { state, symbol, action, targets: targets.collect() });
        self
    }

    /// Adds a symbol that behaves as a word does.
    pub fn name(&mut self, symbol: &str, word: &str) -> &mut Grammar {
        let word = config(word).stack;
        let mut rules: Vec<Rule> = self.0.iter().filter(|r| r.symbol == word[0]).cloned().collect();
        for rule in &mut rules {
            rule.symbol = symbol.into();
            rule.targets.iter_mut().for_each(|target| target.1.stack.extend_from_slice(&word[1..]));
        }
        self.0.extend(rules);
        self
    }

    /// Adds `{name}0` for a word, and then each `{name}{n}` for `base` times the one before.
    pub fn powers(&mut self, name: &str, word: &str, base: usize, height: usize) -> &mut Grammar {
        self.name(&format!("{name}0"), word);
        for n in 1..=height {
            self.name(&format!("{name}{n}"), &format!("{name}{} ", n - 1).repeat(base));
        }
        self
    }

    /// Adds `{name}1` and up, each of which calls the one before twice.
    pub fn tower(&mut self, name: &str, height: usize) -> &mut Grammar {
        for n in 1..=height {
            self.rule(&format!("{name}{n}"), "c", &[(1, &format!("{name}{} ", n - 1).repeat(2))]);
        }
        self
    }

    pub fn ask(&self, left: &str, right: &str) -> System {
        let (left, right) = (config(left), config(right));
        System { family: Family::Grammar, rules: self.0.clone(), left, right }
    }

    /// Two letters that can be popped, and differ only in a probability.
    pub fn letters() -> Grammar {
        let mut grammar = Grammar::default();
        grammar.rule("A", "step", &[(1, ""), (1, "A A")]).rule("B", "step", &[(1, ""), (2, "B B")]);
        grammar
    }
}

/// Both sides with a word below them.
pub fn over(mut system: System, tail: &str) -> System {
    system.left.stack.extend(config(tail).stack);
    system.right.stack.extend(config(tail).stack);
    system
}

/// Random rules over two actions. If `normed`, every symbol can be popped.
pub fn random(dice: &mut Dice, symbols: usize, normed: bool) -> System {
    let mut grammar = Grammar::default();
    let word = |dice: &mut Dice, below: usize, most: usize| -> String {
        (0..dice.between(0, most)).map(|_| format!("X{} ", dice.below(below))).collect()
    };
    for n in 0..symbols {
        let symbol = format!("X{n}");
        // This rule keeps every symbol within reach.
        let next = format!("X{} {}", (n + 1) % symbols, word(dice, symbols, 1));
        grammar.rule(
            &symbol,
            ["a", "b"][dice.below(2)],
            &[(1, &next), (2, &word(dice, symbols, 3))],
        );
        let last = match !normed && dice.one_in(4) {
            true => format!("{} {symbol}", word(dice, symbols, 2)),
            false => word(dice, n, n.min(2)),
        };
        if last.ends_with(&symbol) {
            let targets = &mut grammar.0.last_mut().unwrap().targets;
            targets.iter_mut().for_each(|target| target.1.stack.push(symbol.clone()));
        }
        grammar.rule(&symbol, ["a", "b"][dice.below(2)], &[(1, &last)]);
    }
    grammar.ask("X0", "X0")
}

/// The left side against a copy with each name split in two, and some pairs of symbols fused.
pub fn reencoded(system: &System, dice: &mut Dice) -> System {
    let mut twin = system.twin(dice);
    let copies = Grammar(twin.rules[system.rules.len()..].to_vec());
    let mut fused: BTreeMap<String, String> = BTreeMap::new();
    let targets = twin.rules[system.rules.len()..].iter_mut().flat_map(|rule| &mut rule.targets);
    for stack in targets.map(|target| &mut target.1.stack).filter(|stack| stack.len() > 1) {
        if dice.one_in(4) {
            let at = dice.below(stack.len() - 1);
            let name = stack[at..at + 2].join("'");
            fused.insert(name.clone(), stack[at..at + 2].join(" "));
            stack.splice(at..at + 2, [name]);
        }
    }
    let mut all = copies.clone();
    fused.iter().for_each(|(name, word)| _ = all.name(name, word));
    twin.rules.extend(all.0.split_off(copies.0.len()));
    twin
}

/// A tiny grammar with one action, and two words that agree for as many rounds as any tried.
pub fn wild(dice: &mut Dice) -> System {
    let symbols = dice.between(3, 6);
    let word = |dice: &mut Dice, least: usize| -> String {
        (0..dice.between(least, least + 2)).map(|_| format!("X{} ", dice.below(symbols))).collect()
    };
    let mut grammar = Grammar::default();
    // A symbol without rules is dead.
    for n in usize::from(dice.one_in(6))..symbols {
        let symbol = format!("X{n}");
        let tail = if n + 1 == symbols || dice.one_in(8) { symbol.as_str() } else { "" };
        for _ in 0..dice.between(1, 3) {
            let words = [0, 1].map(|_| format!("{} {tail}", word(dice, 0)));
            let outcomes = [(1, words[0].as_str()), (1, words[1].as_str())];
            grammar.rule(&symbol, "a", &outcomes[..dice.between(1, 2)]);
        }
    }
    let questions: Vec<[String; 2]> = (0..12).map(|_| [word(dice, 1), word(dice, 1)]).collect();
    let all: String = (0..symbols).map(|n| format!("X{n} ")).collect();
    let named = problem(&grammar.ask(&all, &all).to_string());
    let start = named.side(twinstack_certs::Side::Left);
    let plain = |word: &String| -> (StateId, Vec<SymbolId>) {
        let numbers = word.split_whitespace().map(|name| name[1..].parse::<usize>().unwrap());
        (start.state, numbers.map(|n| start.stack[n].0).collect())
    };
    let mut naive = Naive::new(named.model());
    let agreed_rounds = |[left, right]: &&[String; 2]| {
        let is_trivial = left[..2] == right[..2];
        (1..=5).take_while(|&n| !is_trivial && naive.agree(&plain(left), &plain(right), n)).count()
    };
    let [left, right] = questions.iter().max_by_key(agreed_rounds).unwrap();
    grammar.ask(left, right)
}

/// Two towers of calls. With a `flaw`, the very last coin of the right one is biased.
pub fn towers(height: usize, flaw: bool) -> System {
    let mut grammar = Grammar::default();
    grammar.rule("H", "c", &[(1, "")]).rule("T", "t", &[(1, "")]);
    for (name, tails) in [("X0", 2), ("Y0", 2), ("W0", 2 + u64::from(flaw))] {
        grammar.rule(name, "i", &[(1, "H"), (tails, "T")]);
    }
    grammar.tower("X", height).tower("Y", height);
    for n in 1..=height {
        grammar.rule(&format!("W{n}"), "c", &[(1, &format!("Y{0} W{0}", n - 1))]);
    }
    grammar.ask(&format!("X{height}"), &format!("W{height}"))
}

/// Ends two equal words with `A B`, or with a `flaw` the right one with `B A`.
fn with_ending(grammar: &Grammar, left: &str, right: &str, flaw: bool) -> System {
    grammar.ask(&format!("{left} A B"), &format!("{right} {}", if flaw { "B A" } else { "A B" }))
}

/// `(A B)^n A` against `A (B A)^n`, for `n` a power of 2.
pub fn shifted(height: usize, flaw: bool) -> System {
    let mut grammar = Grammar::letters();
    grammar.powers("P", "A B", 2, height).powers("Q", "B A", 2, height);
    with_ending(&grammar, &format!("P{height} A"), &format!("A Q{height}"), flaw)
}

/// A power of `A` built by doubling commutes with one built by tripling.
pub fn coprime(height: usize, flaw: bool) -> System {
    let mut grammar = Grammar::letters();
    grammar.powers("P", "A", 2, height).powers("Q", "A", 3, height);
    with_ending(&grammar, &format!("P{height} Q{height}"), &format!("Q{height} P{height}"), flaw)
}

/// The palindrome in a Fibonacci word, built from the left and from the right.
pub fn fibonacci(height: usize, flaw: bool) -> System {
    let mut grammar = Grammar::letters();
    grammar.name("F0", "A").name("F1", "A B").name("G0", "A").name("G1", "B A");
    for n in 2..=height {
        grammar.name(&format!("F{n}"), &format!("F{} F{}", n - 1, n - 2));
        grammar.name(&format!("G{n}"), &format!("G{} G{}", n - 2, n - 1));
    }
    let left: String = (0..=height).rev().map(|n| format!("F{n} ")).collect();
    let right: String = (0..=height).map(|n| format!("G{n} ")).collect();
    with_ending(&grammar, &left, &right, flaw)
}
