//! SHA-256, and the digest of a parsed model (`spec/certificate.md`).

use crate::{Id, Kind, Model, Names, Side};
use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};
use std::fmt;

/// A SHA-256 value. It is shown in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    /// The SHA-256 of some bytes.
    pub fn of(bytes: &[u8]) -> Digest {
        Digest(Sha256::digest(bytes).into())
    }

    pub(crate) fn of_model(model: &Model) -> Digest {
        let mut stream = Stream { hasher: Sha256::new(), pending: Vec::new() };
        stream.number(model.parts().len());
        for part in model.parts() {
            stream.text(match part.kind {
                Kind::Pda => "pda",
                Kind::Bpa => "bpa",
                Kind::Lts => "lts",
            });
            stream.text(&part.init.as_ref().map(ToString::to_string).unwrap_or_default());
        }
        stream.names(model.states());
        stream.names(model.symbols());
        stream.names(model.actions());
        let fractions = model.probabilities().values().iter();
        let fractions: Vec<String> = fractions.map(ToString::to_string).collect();
        for rule in model.rules() {
            stream.number(rule.state.index());
            stream.number(rule.symbol.index());
            stream.number(rule.action.index());
            stream.number(model.targets(rule).len());
            for target in model.targets(rule) {
                stream.hash_if_full();
                stream.text(fractions.get(target.probability.index()).map_or("", |text| text));
                stream.number(target.state.index());
                stream.number(model.word(target.word).len());
                for symbol in model.word(target.word) {
                    stream.number(symbol.index());
                }
            }
        }
        model.silent.iter().for_each(|action| stream.number(action.index()));
        Digest(stream.hasher.chain_update(stream.pending).finalize().into())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// SHA-256 is several times faster on long pieces than on one number at a time.
struct Stream {
    hasher: Sha256,
    pending: Vec<u8>,
}

impl Stream {
    #[inline]
    fn hash_if_full(&mut self) {
        if self.pending.len() >= 1 << 14 {
            self.hasher.update(&self.pending);
            self.pending.clear();
        }
    }

    /// The limits on input keep every number below 2^32.
    fn number(&mut self, number: usize) {
        self.pending.extend_from_slice(&u32::try_from(number).unwrap_or(u32::MAX).to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.number(text.len());
        self.pending.extend(text.as_bytes());
    }

    fn names<I: Id>(&mut self, names: &Names<I>) {
        self.number(names.count());
        self.number(names.named().count());
        for (id, file, name) in names.named() {
            self.number(id.index());
            self.number(usize::from(file == Side::Right));
            self.text(name);
        }
    }
}
