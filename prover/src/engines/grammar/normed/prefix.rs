//! The longest common prefix of two words, as words of primes.

use super::super::words::{WordCut, Words};
use super::fingerprint::Fingerprint;
use super::primes::Primes;
use crate::terms::length::Length;
use twinstack_certs::evidence::{HeadId, Pair, TermId};

/// The normed symbols of a word, with the norm and fingerprint of each number of them.
struct Prefixes {
    word: TermId,
    symbols: Vec<HeadId>,
    norms: Vec<Length>,
    prints: Vec<Fingerprint>,
}

impl Primes {
    /// The last cut, after a symbol of either word, above which they are equal at a stage.
    pub fn last_cut(
        &self,
        words: &mut Words,
        stage: usize,
        (left, right): Pair,
    ) -> Option<WordCut> {
        let sides = [left, right].map(|word| self.prefixes(words, stage, word));
        let reach = sides.iter().map(|side| &side.norms[side.symbols.len()]).min()?;
        let mut places: Vec<(&Length, usize, usize)> = Vec::new();
        for (side, prefixes) in sides.iter().enumerate() {
            let norms = prefixes.norms.iter().enumerate().skip(1);
            places
                .extend(norms.filter(|&(_, norm)| norm <= reach).map(|(n, norm)| (norm, side, n)));
        }
        places.sort();
        let mut last = None;
        let (mut agreeing, mut differing) = (0, places.len());
        while agreeing < differing {
            let middle = (agreeing + differing) / 2;
            let (norm, side, count) = places[middle];
            let (short, long) = (&sides[side], &sides[1 - side]);
            let covering = long.norms.partition_point(|other| other < norm);
            let moves = norm - &long.norms[covering - 1];
            let overhang = words.descend(long.symbols[covering - 1], moves);
            let overhang_print = self.print(stage, overhang.iter().copied());
            if self.modulus.join(short.prints[count], overhang_print) == long.prints[covering] {
                (agreeing, last) = (middle + 1, Some((short, count, long, covering, overhang)));
            } else {
                differing = middle;
            }
        }
        let (short, count, long, covering, overhang) = last?;
        Some(WordCut {
            short: words.prepend(&short.symbols[..count], words.empty),
            long: words.prepend(&long.symbols[..covering], words.empty),
            overhang: words.prepend(&overhang, words.empty),
            short_tail: words.skip(short.word, count),
            long_tail: words.skip(long.word, covering),
        })
    }

    fn prefixes(&self, words: &Words, stage: usize, word: TermId) -> Prefixes {
        let symbols: Vec<HeadId> = words.symbols(word).collect();
        let (mut norms, mut prints) = (vec![Length::ZERO], vec![Fingerprint::EMPTY]);
        for (count, &head) in symbols.iter().enumerate() {
            norms.push(&norms[count] + &words[head].norm);
            prints.push(self.modulus.join(prints[count], self.print(stage, [head])));
        }
        Prefixes { word, symbols, norms, prints }
    }
}
