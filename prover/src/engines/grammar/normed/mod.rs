//! The polynomial decision for normed grammars, and for the normed parts of others.
//!
//! Fingerprints find the prime factors. The two provers below rebuild each claim exactly, and
//! report a failure if a collision made it false.

mod equations;
mod fingerprint;
mod powers;
mod prefix;
mod primes;
mod program;
mod recompress;
mod refute;
mod spelling;

pub use fingerprint::{MODULI, Modulus};
pub use primes::Primes;
pub use refute::Refuter;
pub use spelling::Spellings;

use super::words::Words;
use crate::game::round::{Move, Weights};
use crate::run::Run;
use crate::support::{Map, OrderedSet};
use equations::Equations;
use twinstack_certs::evidence::{Derivation, HeadId, Pair, TermId};

/// A part of a congruence base.
pub struct PartialBase {
    pub pairs: Vec<Pair>,
    pub steps: Vec<Derivation>,
}

/// Proves open pairs that have the same prime factors. Each composite symbol that matters is a
/// base pair with its factors, and Defender's pairs of outcomes are further pairs to prove.
pub fn prove(
    words: &mut Words,
    primes: &Primes,
    weights: &mut Weights,
    claims: &[Pair],
) -> Run<Option<PartialBase>> {
    let mut claims: OrderedSet<Pair> = claims.iter().copied().collect();
    let mut symbols: OrderedSet<HeadId> = OrderedSet::default();
    let (mut pairs, mut instances) = (Vec::new(), Vec::new());
    let (mut claims_read, mut symbols_read) = (0, 0);
    loop {
        words.terms.budget.tick(1)?;
        if let Some(&(left, right)) = claims.get_index(claims_read) {
            claims_read += 1;
            symbols.extend(words.symbols(left).chain(words.symbols(right)));
        } else if let Some(&symbol) = symbols.get_index(symbols_read) {
            symbols_read += 1;
            if let Some(factors) = primes.factors(symbol) {
                symbols.extend(factors);
                let pair = (words.push(symbol, words.empty), words.prepend(factors, words.empty));
                if !defender_survives(words, primes, weights, pair)? {
                    return Ok(None);
                }
                for (equation, end) in alike_outcomes(words, primes, pair) {
                    claims.insert(equation);
                    if end != words.empty {
                        instances.push(Derivation { equation, bindings: vec![(end, end)] });
                    }
                }
                pairs.push(pair);
            }
        } else {
            break;
        }
    }
    let mut equations = Equations::new(words);
    let is_proved = recompress::prove(&mut equations, primes, &claims)?;
    equations.steps.extend(instances);
    Ok(is_proved.then_some(PartialBase { pairs, steps: equations.steps }))
}

/// Whether he does once all outcomes with one fingerprint and one end are proved equal.
fn defender_survives(
    words: &mut Words,
    primes: &Primes,
    weights: &mut Weights,
    pair: Pair,
) -> Run<bool> {
    let mut offers = |word| {
        let moves = words.terms.moves(word);
        let mut class = |&outcome: &TermId| {
            (primes.print(primes.last_stage(), words.symbols(outcome)), words.end(outcome))
        };
        weights.offers(moves.iter().map(|each| each.map(&mut class)))
    };
    Ok(offers(pair.0)? == offers(pair.1)?)
}

/// Pairs of open words that join all outcomes with one fingerprint and one end, and that end.
fn alike_outcomes(words: &mut Words, primes: &Primes, pair: Pair) -> Vec<(Pair, TermId)> {
    let moves = [words.terms.moves(pair.0), words.terms.moves(pair.1)];
    let (mut firsts, mut pairs) = (Map::default(), Vec::new());
    for &outcome in moves.iter().flatten().flat_map(Move::states) {
        let (symbols, end): (Vec<HeadId>, _) =
            (words.symbols(outcome).collect(), words.end(outcome));
        let open = words.prepend(&symbols, words.empty);
        let first =
            *firsts.entry((primes.print(primes.last_stage(), symbols), end)).or_insert(open);
        if first != open {
            pairs.push(((first, open), end));
        }
    }
    pairs
}
