//! One spelling for all the words with the same prime factors.
//!
//! From the end of a word, it takes the largest symbol that fits each time. So a sum kept in binary
//! has its low digits on top, and pushing a small number changes few symbols.

use super::super::words::Words;
use super::fingerprint::Fingerprint;
use super::primes::Primes;
use crate::run::Run;
use crate::run::tuning::grammar::WORDS_PER_REPEAT;
use crate::support::{Map, Set};
use crate::terms::length::Length;
use twinstack_certs::evidence::{HeadId, TermId};

pub struct Spellings {
    /// One symbol for each fingerprint, by decreasing norm.
    alphabet: Vec<HeadId>,
    /// By the fingerprint and the end of a word.
    known: Map<(Fingerprint, TermId), TermId>,
    of_words: Map<TermId, TermId>,
    repeats: usize,
}

impl Spellings {
    pub fn new(words: &Words, primes: &Primes) -> Spellings {
        let mut seen: Set<Fingerprint> = Set::default();
        let mut alphabet = words.by_norm.clone();
        alphabet.retain(|&head| seen.insert(primes.print(primes.last_stage(), [head])));
        alphabet.reverse();
        Spellings { alphabet, known: Map::default(), of_words: Map::default(), repeats: 0 }
    }

    /// The word that stands for all with these factors and this end. It is the first one seen,
    /// which needs no proof, until many words have turned out to repeat an earlier one.
    pub fn of(&mut self, words: &mut Words, primes: &Primes, word: TermId) -> Run<TermId> {
        if let Some(&spelling) = self.of_words.get(&word) {
            return Ok(spelling);
        }
        let symbols: Vec<HeadId> = words.symbols(word).collect();
        let key = (primes.print(primes.last_stage(), symbols.iter().copied()), words.end(word));
        let mut spelling = self.known.get(&key).copied();
        self.repeats += usize::from(spelling.is_some_and(|spelling| spelling != word));
        if spelling.is_none() && self.repeats * WORDS_PER_REPEAT > self.known.len() {
            let size = words.size(word).clone();
            let greedy = self.greedy(words, primes, &symbols, size)?;
            spelling = greedy.map(|symbols| words.prepend(&symbols, key.1));
        }
        let spelling = *self.known.entry(key).or_insert(spelling.unwrap_or(word));
        self.of_words.insert(word, spelling);
        Ok(spelling)
    }

    /// A spelling with no more symbols than the given one, if the greedy way finds it.
    fn greedy(
        &self,
        words: &Words,
        primes: &Primes,
        symbols: &[HeadId],
        mut size: Length,
    ) -> Run<Option<Vec<HeadId>>> {
        let (mut spelling, mut print) = (Vec::new(), Fingerprint::EMPTY);
        'symbols: while size != Length::ZERO && spelling.len() < symbols.len() {
            for &head in self.alphabet.iter().filter(|&&head| words[head].norm <= size) {
                words.terms.budget.tick(1 + symbols.len() / 4)?;
                let before = &size - &words[head].norm;
                let longer = primes.modulus.join(primes.print(primes.last_stage(), [head]), print);
                if longer
                    == primes.print(primes.last_stage(), suffix(words, symbols, before.clone()))
                {
                    spelling.push(head);
                    (size, print) = (before, longer);
                    continue 'symbols;
                }
            }
            break;
        }
        spelling.reverse();
        Ok((size == Length::ZERO).then_some(spelling))
    }
}

/// What is left of a word after fewer moves down than its norm.
fn suffix(
    words: &Words,
    mut symbols: &[HeadId],
    mut moves: Length,
) -> impl Iterator<Item = HeadId> {
    while words[symbols[0]].norm <= moves {
        moves = &moves - &words[symbols[0]].norm;
        symbols = &symbols[1..];
    }
    words.descend(symbols[0], moves).into_iter().chain(symbols[1..].iter().copied())
}
