//! A model built in code. It becomes `.ppda` text, since the checker must have a file to read.

use super::failure::Failure;
use num_bigint::BigUint;
use twinstack_certs::{Kind, quoted};

/// A configuration by its names: a state, a stack, or both.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    state: Option<String>,
    /// Powers of symbols, top first.
    stack: Vec<(String, BigUint)>,
}

impl Config {
    /// A state with an empty stack, which is all that a finite system has.
    pub fn state(name: impl Into<String>) -> Config {
        Config { state: Some(name.into()), stack: Vec::new() }
    }

    /// A stack without a state, as in a grammar. The top comes first.
    pub fn stack(symbols: impl IntoIterator<Item = impl Into<String>>) -> Config {
        symbols.into_iter().fold(Config::default(), Config::symbol)
    }

    /// Puts a symbol below those that the stack has.
    pub fn symbol(self, name: impl Into<String>) -> Config {
        self.power(name, 1u8)
    }

    /// Puts so many copies of a symbol below those that the stack has.
    pub fn power(mut self, name: impl Into<String>, exponent: impl Into<BigUint>) -> Config {
        self.stack.push((name.into(), exponent.into()));
        self
    }
}

/// Collects the lines of a `.ppda` file, for [`Input::with_text`](crate::Input::with_text).
///
/// Its methods refuse what the format cannot spell. All else, such as the sum of a distribution,
/// is judged when the text is read.
#[derive(Clone, Debug)]
pub struct ModelBuilder {
    kind: Kind,
    /// The lines that must stand before the rules.
    head: String,
    body: String,
}

impl ModelBuilder {
    /// A model with no rule yet.
    pub fn new(kind: Kind) -> ModelBuilder {
        let name = match kind {
            Kind::Bpa => "bpa",
            Kind::Lts => "lts",
            _ => "pda",
        };
        ModelBuilder { kind, head: format!("kind {name}\n"), body: String::new() }
    }

    /// Adds `head -action-> outcomes`. A probability is a numerator and a denominator.
    pub fn rule<N: Into<BigUint>>(
        &mut self,
        head: &Config,
        action: &str,
        outcomes: impl IntoIterator<Item = ((N, N), Config)>,
    ) -> Result<&mut ModelBuilder, Failure> {
        let outcomes = outcomes.into_iter().map(|((numerator, denominator), target)| {
            let (above, below): (BigUint, BigUint) = (numerator.into(), denominator.into());
            let is_certain = above == below && below != BigUint::ZERO;
            let weight = if is_certain { String::new() } else { format!("{above}/{below} ") };
            Ok(weight + &self.spell(&target)?)
        });
        let outcomes = outcomes.collect::<Result<Vec<String>, Failure>>()?.join(" + ");
        self.body += &format!("{} -{}-> {outcomes}\n", self.spell(head)?, name(action)?);
        Ok(self)
    }

    /// Hides an action from the observer.
    pub fn silent(&mut self, action: &str) -> Result<&mut ModelBuilder, Failure> {
        self.head += &format!("silent {}\n", name(action)?);
        Ok(self)
    }

    /// Says that a state or symbol lacks rules on purpose, so that it draws no doubt.
    pub fn dead(&mut self, state_or_symbol: &str) -> Result<&mut ModelBuilder, Failure> {
        self.head += &format!("# twinstack dead: {}\n", name(state_or_symbol)?);
        Ok(self)
    }

    /// Sets the start, for a comparison with another model or for minimisation.
    pub fn init(&mut self, start: &Config) -> Result<&mut ModelBuilder, Failure> {
        self.body += &format!("init {}\n", self.spell(start)?);
        Ok(self)
    }

    /// Sets the model's own question.
    pub fn check(&mut self, left: &Config, right: &Config) -> Result<&mut ModelBuilder, Failure> {
        self.body += &format!("check {} ~ {}\n", self.spell(left)?, self.spell(right)?);
        Ok(self)
    }

    /// The content of the `.ppda` file.
    pub fn text(&self) -> String {
        [self.head.as_str(), &self.body].concat()
    }

    /// A configuration as this model's text spells it, which is how a question names it.
    pub fn spell(&self, Config { state, stack }: &Config) -> Result<String, Failure> {
        let misfit = match (self.kind, state) {
            (Kind::Bpa, Some(_)) => Some("a grammar has no states"),
            (Kind::Bpa, None) => None,
            (_, None) => Some("a configuration needs a state, unless the model is a grammar"),
            (kind, _) => {
                (kind == Kind::Lts && !stack.is_empty()).then_some("a finite system has no stack")
            }
        };
        if let Some(why) = misfit {
            return Err(Failure::new(why));
        }
        let mut words: Vec<String> =
            state.iter().map(|state| name(state)).collect::<Result<_, _>>()?;
        for (symbol, exponent) in stack {
            words.push(match u8::try_from(exponent) {
                Ok(1) => name(symbol)?,
                _ => format!("{}^{exponent}", name(symbol)?),
            });
        }
        Ok(if words.is_empty() { "eps".to_owned() } else { words.join(" ") })
    }
}

fn name(text: &str) -> Result<String, Failure> {
    if text.contains(['"', '\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']) {
        return Err(Failure::new(format!("the name {text:?} has a double quote or a line end")));
    }
    Ok(quoted(text).into_owned())
}
