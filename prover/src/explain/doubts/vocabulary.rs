//! How the `.ppda` files of a problem use their names, and what a wrong name may stand for.

use super::all_rules;
use super::nearness::{LONGEST_TYPED_NAME, Typed};
use crate::explain::source::Sources;
use std::cell::{Cell, OnceCell};
use twinstack_certs::{Id, Model, Names, Problem, Side, StateId, SymbolId, quoted};

/// The comment by which a file says that names lack rules on purpose.
const DIRECTIVE: &str = "twinstack dead:";
const EMPTY_WORDS: [&str; 6] = ["eps", "epsilon", "empty", "lambda", "λ", "ɛ"];
/// A model that needs more comparisons of names is not typed by hand.
const MOST_COMPARISONS: usize = 1 << 20;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The number of rules that begin with the name.
    pub rules: u32,
    /// It stands in an outcome of a rule.
    pub is_led_to: bool,
    pub is_asked: bool,
}

/// The states or the symbols.
pub struct Space<'a, I> {
    pub what: &'static str,
    pub names: &'a Names<I>,
    usage: Vec<Usage>,
    with_rules: OnceCell<Vec<(I, Side, Typed<'a>)>>,
    comparisons: Cell<usize>,
}

pub struct Vocabulary<'a> {
    pub states: Space<'a, StateId>,
    pub symbols: Space<'a, SymbolId>,
    sources: &'a Sources,
    /// For each file, the words of its directives.
    declared_dead: [OnceCell<Vec<&'a str>>; 2],
}

/// How near a name must be: [`Typed::as_slip`] or [`Typed::as_suggestion`].
pub type Nearness<'f> = &'f dyn Fn(&Typed, &Typed) -> Option<usize>;

impl<'a, I: Id> Space<'a, I> {
    fn new(what: &'static str, names: &'a Names<I>) -> Self {
        let usage = vec![Usage::default(); names.count()];
        Space { what, names, usage, with_rules: OnceCell::new(), comparisons: Cell::new(0) }
    }

    pub fn usage(&self, id: I) -> Usage {
        self.usage[id.index()]
    }

    fn has_rules(&self, file: Side, name: &str) -> bool {
        self.names.find(file, name).is_some_and(|id| self.usage(id).rules > 0)
    }

    /// Whether a name with rules differs from this one in its digits alone, as generated names do.
    fn is_numbered_like(&self, file: Side, name: &str) -> bool {
        let is_letter = |letter: &char| !letter.is_ascii_digit();
        let same_letters = |typed: &Typed, known: &Typed| {
            let [one, other] = [typed.name, known.name].map(|name| name.chars().filter(is_letter));
            one.eq(other).then_some(0)
        };
        self.nearest(file, name, &same_letters).is_some()
    }

    /// The nearest other name of the file that has rules, if one is near.
    pub fn nearest(&self, file: Side, name: &str, nearness: Nearness) -> Option<(I, &'a str)> {
        let known = self.with_rules.get_or_init(|| {
            let known = self.names.named().filter(|entry| self.usage(entry.0).rules > 0);
            let known = known.filter(|entry| (1..=LONGEST_TYPED_NAME).contains(&entry.2.len()));
            known.map(|(id, file, name)| (id, file, Typed::new(name))).collect()
        });
        if self.comparisons.replace(self.comparisons.get() + known.len()) > MOST_COMPARISONS {
            return None;
        }
        let typed = Typed::new(name);
        let others = known.iter().filter(|entry| entry.1 == file && entry.2.name != name);
        let near = others.filter_map(|(id, _, other)| Some((nearness(&typed, other)?, *id, other)));
        // Of two that are as near, the one that nothing leads to is missing a mention.
        let best = near.min_by_key(|&(edits, id, _)| (edits, self.usage(id).is_led_to));
        best.map(|(_, id, other)| (id, other.name))
    }
}

impl<'a> Vocabulary<'a> {
    pub fn new(problem: &'a Problem, sources: &'a Sources) -> Self {
        let model: &Model = problem.model();
        let mut states = Space::new("state", model.states());
        let mut symbols = Space::new("symbol", model.symbols());
        for (_, rule) in all_rules(model) {
            states.usage[rule.state.index()].rules += 1;
            symbols.usage[rule.symbol.index()].rules += 1;
            for target in model.targets(rule) {
                states.usage[target.state.index()].is_led_to = true;
                for symbol in model.word(target.word) {
                    symbols.usage[symbol.index()].is_led_to = true;
                }
            }
        }
        for side in [Side::Left, Side::Right].map(|side| problem.side(side)) {
            states.usage[side.state.index()].is_asked = true;
            side.stack.iter().for_each(|power| symbols.usage[power.0.index()].is_asked = true);
        }
        Vocabulary { states, symbols, sources, declared_dead: Default::default() }
    }

    /// Whether the file says that this name lacks rules on purpose.
    pub fn is_declared_dead(&self, file: Side, name: &str) -> bool {
        let declared = self.declared_dead[file.pick(0, 1)].get_or_init(|| {
            let text = self.sources.files().get(file.pick(0, 1)).and_then(|file| file.text());
            text.unwrap_or_default().lines().flat_map(declared_names).collect()
        });
        declared.iter().any(|&word| word == "*" || word == name)
    }

    /// What was meant by a state that has no rule, as the file would spell it.
    pub fn meant_by_state(&self, file: Side, name: &str, nearness: Nearness) -> Option<String> {
        if !(1..=LONGEST_TYPED_NAME).contains(&name.len()) {
            return None;
        }
        let with_stack = || {
            let mut splits = name.char_indices().skip(1).map(|(end, _)| name.split_at(end));
            splits.find_map(|(state, rest)| {
                let stack = self.states.has_rules(file, state).then(|| self.unglued(file, rest))?;
                Some(format!("{} {}", quoted(state), stack?))
            })
        };
        let near = || self.states.nearest(file, name, nearness).map(|near| quoted(near.1).into());
        let forgotten = self.symbols.has_rules(file, name);
        let forgotten = || forgotten.then(|| format!("a state before the symbol {}", quoted(name)));
        let glued = with_stack().filter(|_| !self.states.is_numbered_like(file, name));
        glued.or_else(forgotten).or_else(near)
    }

    /// What was meant by a symbol that has no rule.
    pub fn meant_by_symbol(&self, file: Side, name: &str, nearness: Nearness) -> Option<String> {
        if !(1..=LONGEST_TYPED_NAME).contains(&name.len()) {
            return None;
        }
        let is_epsilon = Typed::new(name).as_slip(&Typed::new("epsilon")).is_some();
        if name != "eps" && (is_epsilon || EMPTY_WORDS.contains(&name.to_lowercase().as_str())) {
            return Some("eps, the empty word".to_owned());
        }
        let near = || self.symbols.nearest(file, name, nearness).map(|near| quoted(near.1).into());
        let glued = self.unglued(file, name).filter(|word| *word != quoted(name));
        glued.filter(|_| !self.symbols.is_numbered_like(file, name)).or_else(near)
    }

    /// The text as a few symbols with blanks between them. All but the last have rules.
    fn unglued(&self, file: Side, text: &str) -> Option<String> {
        // For each position, from the end, a way to read the text from there on.
        let mut readings: Vec<Option<String>> = vec![None; text.len() + 1];
        for (start, _) in text.char_indices().rev() {
            let rest = &text[start..];
            let mut ends = (start + 1..text.len()).rev().filter(|&end| text.is_char_boundary(end));
            let split = ends.find_map(|end| {
                let (first, tail) = (&text[start..end], readings[end].as_ref()?);
                self.symbols.has_rules(file, first).then(|| format!("{} {tail}", quoted(first)))
            });
            let is_known = self.symbols.names.find(file, rest).is_some();
            readings[start] = match split {
                Some(split) if !self.symbols.has_rules(file, rest) => Some(split),
                _ => is_known.then(|| quoted(rest).into()),
            };
        }
        readings.swap_remove(0)
    }
}

/// The names that a line declares dead.
fn declared_names(line: &str) -> impl Iterator<Item = &str> {
    let comment = line.trim_start().strip_prefix('#').map(str::trim_start);
    names_in(comment.and_then(|comment| comment.strip_prefix(DIRECTIVE)).unwrap_or_default())
}

/// The names of a list, between blanks or commas, or in double quotes.
pub fn names_in(list: &str) -> impl Iterator<Item = &str> {
    let parts = list.split('"').enumerate().flat_map(|(position, part)| {
        let is_quoted = position % 2 == 1;
        part.split(move |letter: char| !is_quoted && (letter.is_whitespace() || letter == ','))
    });
    parts.filter(|name| !name.is_empty())
}

/// The end of a message about a name that may lack rules on purpose.
pub fn unless_meant(name: &str) -> String {
    format!("(If it is meant, add the line `# {DIRECTIVE} {}`.)", quoted(name))
}
