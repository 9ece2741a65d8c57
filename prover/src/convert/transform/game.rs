//! From a pushdown reachability game to a fully probabilistic pvPDA with three actions.
//!
//! The paper assumes a normal form: at most two rules for a head, no change of height at a choice,
//! and no empty stack. Any game is brought into that form on the way.

use super::gadgets::{Builder, Gate, Twins, over};
use super::namer::Namer;
use super::source::{Dice, each_line, fault};
use crate::support::{OrderedMap, OrderedSet};
use twinstack_certs::{InputError, quoted};

const CLAIM: &str = "Bisimilar exactly if Player 0 can play this pushdown game for ever:";
/// The action of a rule that pushes no, one or two symbols.
const ACTIONS: [&str; 3] = ["r", "i", "c"];
/// Every head gets rules, also one that has none in the game.
const MAX_HEADS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Player {
    Zero,
    One,
}

/// A state, and a word with its top first.
type Position<'a> = (&'a str, Vec<&'a str>);

struct Game<'a> {
    owners: OrderedMap<&'a str, Player>,
    symbols: OrderedSet<&'a str>,
    rules: OrderedMap<(&'a str, &'a str), Vec<Position<'a>>>,
    start: Position<'a>,
}

/// A random game, as the text of its file.
pub fn draw(dice: &mut Dice, states: u32, symbols: u32) -> String {
    let mut owned = ["player0".to_owned(), "player1".to_owned()];
    (0..states).for_each(|state| owned[usize::from(dice.below(2) == 1)] += &format!(" g{state}"));
    let mut text = format!("{}\n{}\ninit g0 X0\n", owned[0], owned[1]);
    for (state, symbol) in (0..states).flat_map(|state| (0..symbols).map(move |top| (state, top))) {
        let lengths: &[usize] = match dice.below(16) {
            0 => &[],
            1..=2 => &[0],
            3..=7 => &[2],
            _ => &[1, 1],
        };
        for &length in lengths {
            let word: String = (0..length).map(|_| format!(" X{}", dice.below(symbols))).collect();
            text += &format!("g{state} X{symbol} -> g{}{word}\n", dice.below(states));
        }
    }
    text
}

/// The model for a game. A position and its primed copy are bisimilar exactly if Player 0 wins it.
pub fn model(text: &str) -> Result<String, InputError> {
    let game = Game::read(text)?;
    if game.owners.len().saturating_mul(game.symbols.len()) > MAX_HEADS {
        return Err(fault(format!("a game may have {MAX_HEADS} pairs of a state and a symbol")));
    }
    let (mut builder, twins) = Builder::new(CLAIM, text, game.owners.keys().copied());
    let mut symbols = Namer::default();
    game.symbols.iter().for_each(|symbol| drop(symbols.fresh(symbol)));
    // No rule reads it, so to empty the game's stack is to get stuck.
    let bottom = symbols.fresh("Bottom");
    let dead = builder.state("z");
    let mut translation = Translation { game: &game, builder, twins, dead };
    for (&state, &owner) in &game.owners {
        for top in game.symbols.iter().copied().chain([&*bottom]) {
            let options = game.rules.get(&(state, top)).map_or(&[][..], |options| options);
            translation.head(state, top, owner, options);
        }
    }
    let (state, stack) = &game.start;
    let start = over(&translation.twins_of(state), &spell(&[stack, &[&*bottom][..]].concat()));
    Ok(translation.builder.finish(start))
}

fn spell(word: &[&str]) -> String {
    word.iter().map(|symbol| quoted(symbol)).collect::<Vec<_>>().join(" ")
}

struct Translation<'a> {
    game: &'a Game<'a>,
    builder: Builder,
    twins: Vec<Twins>,
    dead: String,
}

impl Translation<'_> {
    fn twins_of(&self, state: &str) -> Twins {
        self.twins[self.game.owners.get_index_of(state).expect("names are known")].clone()
    }

    fn head(&mut self, state: &str, symbol: &str, owner: Player, mut options: &[Position]) {
        let (name, top) = (format!("{state}_{symbol}"), &*quoted(symbol));
        let (mut states, dead) = (self.twins_of(state), format!("{} {top}", self.dead));
        match options {
            [] => {
                let [stuck, copy] = over(&states, top);
                self.builder.rule(&stuck, ACTIONS[1], &stuck);
                self.builder.rule(&copy, ACTIONS[1], &dead);
            }
            [only] => self.rewrite(&name, over(&states, top), only),
            _ => {}
        }
        // A choice among many is a chain of choices between one option and the rest.
        while let [first, rest @ ..] = options
            && !rest.is_empty()
        {
            let name = format!("{name}{}", rest.len());
            let (second, chooser) = match rest {
                [last] => (self.level(&format!("{name}b"), top, last), states.clone()),
                _ => {
                    let chooser = self.builder.twins(&name);
                    (over(&chooser, top), chooser)
                }
            };
            let targets = [self.level(&format!("{name}a"), top, first), second];
            let gate = Gate { name: &name, states: &states, top, action: ACTIONS[1], targets };
            match owner {
                Player::Zero => self.builder.or(gate),
                Player::One => self.builder.and(gate, [None, Some(&dead)]),
            }
            (states, options) = (chooser, rest);
        }
    }

    /// An option as twin targets of one symbol, by way of a new state if it has another length.
    fn level(&mut self, name: &str, top: &str, option: &Position) -> Twins {
        if option.1.len() == 1 {
            return over(&self.twins_of(option.0), &spell(&option.1));
        }
        let heads = over(&self.builder.twins(name), top);
        self.rewrite(name, heads.clone(), option);
        heads
    }

    /// Both heads go to the option, pushing a long word from its end, one symbol at a time.
    fn rewrite(&mut self, name: &str, mut heads: Twins, (state, word): &Position) {
        for end in (3..=word.len()).rev() {
            let next = self.builder.twins(&format!("{name}_push{end}"));
            self.step(&heads, &next, &word[end - 2..end]);
            heads = over(&next, &quoted(word[end - 2]));
        }
        self.step(&heads, &self.twins_of(state), &word[..word.len().min(2)]);
    }

    fn step(&mut self, heads: &Twins, states: &Twins, word: &[&str]) {
        for (head, target) in heads.iter().zip(over(states, &spell(word))) {
            self.builder.rule(head, ACTIONS[word.len()], &target);
        }
    }
}

impl<'a> Game<'a> {
    fn read(text: &'a str) -> Result<Game<'a>, InputError> {
        let owners = read_owners(text)?;
        let (mut symbols, mut start) = (OrderedSet::default(), None);
        let mut rules: OrderedMap<_, Vec<Position>> = OrderedMap::default();
        let mut position = |state: &'a str, word: &[&'a str]| {
            let word: Vec<&str> = word.iter().copied().filter(|&symbol| symbol != "eps").collect();
            symbols.extend(&word);
            match owners.contains_key(state) {
                true => Ok((state, word)),
                false => Err(format!("{state} has no owner; list it after `player0` or `player1`")),
            }
        };
        each_line(text, |words| {
            match words {
                [state, top, "->", next, word @ ..] if *top != "eps" && !word.contains(&"->") => {
                    position(state, &[top])?;
                    rules.entry((*state, *top)).or_default().push(position(next, word)?);
                }
                _ if words.contains(&"->") => return Err("expected `p X -> q Y ...`".to_owned()),
                ["init", state, word @ ..] if start.is_none() => {
                    start = Some(position(state, word)?);
                }
                ["init", ..] => return Err("`init` stands once, with a position".to_owned()),
                ["player0" | "player1", ..] => {}
                _ => return Err("expected `player0`, `player1`, `init` or a rule".to_owned()),
            }
            Ok(())
        })?;
        let start = start.ok_or_else(|| fault("the game has no `init` line"))?;
        Ok(Game { owners, symbols, rules, start })
    }
}

fn read_owners(text: &str) -> Result<OrderedMap<&str, Player>, InputError> {
    let mut owners = OrderedMap::default();
    each_line(text, |words| {
        let player = match words[0] {
            _ if words.contains(&"->") => return Ok(()),
            "player0" => Player::Zero,
            "player1" => Player::One,
            _ => return Ok(()),
        };
        match words[1..].iter().find(|&&state| *owners.entry(state).or_insert(player) != player) {
            Some(state) => Err(format!("{state} belongs to both players")),
            None => Ok(()),
        }
    })?;
    Ok(owners)
}
