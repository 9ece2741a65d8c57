//! The two distributions of a sampler's results.

use super::sequences::Sequences;
use crate::explain::vocabulary::Vocabulary;
use crate::run::Run;
use num_rational::BigRational;
use num_traits::Zero;

const STEPS: u64 = 5_000_000;
/// So many actions that are certain may come before the result.
const LONGEST_PREAMBLE: usize = 16;

/// What is seen first that is left to chance.
pub struct Results {
    /// The actions before it.
    pub preamble: Vec<String>,
    /// Each action, with its probability on the left and on the right.
    pub chances: Vec<(String, [BigRational; 2])>,
}

impl Results {
    pub fn differ(&self) -> bool {
        self.chances.iter().any(|(_, [left, right])| !(left - right).is_zero())
    }
}

/// There are results only if chance alone decides what is seen, and not some choice of a move.
pub fn results(vocabulary: &Vocabulary) -> Option<Results> {
    let search = || -> Run<Option<Results>> {
        let Some(mut sequences) = Sequences::new(vocabulary.stage) else { return Ok(None) };
        let mut prefix = sequences.start();
        for _ in 0..LONGEST_PREAMBLE {
            if !sequences.is_generative(&prefix)? {
                break;
            }
            let mut longer = sequences.extensions(&prefix, None)?;
            if longer.len() > 1 {
                let chances = longer.iter().map(|each| {
                    let name = vocabulary.action(each.word[prefix.word.len()]);
                    (name.unwrap_or_else(|| "goes on".to_owned()), each.chances())
                });
                return Ok(Some(Results {
                    preamble: vocabulary.visible(&prefix.word),
                    chances: chances.collect(),
                }));
            }
            let Some(only) = longer.pop() else { break };
            prefix = only;
        }
        Ok(None)
    };
    vocabulary.stage.budget.within(STEPS, search).ok()??
}
