//! Folds silent steps away, so that the engines never see one (`spec/silent.md`).
//!
//! Only heads that can come to the top are folded. What remains of the silent steps is the heads
//! that pop at once, which the translation to terms passes through.

mod chain;
mod folder;
mod fraction;
mod lots;
mod refusal;
mod settler;

pub use refusal::{Halt, Unsettled};

use crate::run::Budget;
use twinstack_certs::evidence::{Evidence, Settling};
use twinstack_certs::limits::Limit;
use twinstack_certs::{Envelope, Problem};

/// A problem as it was read, and as the engines see it.
pub struct Folded<'a> {
    pub original: &'a Problem,
    /// Only a model with silent steps has another form.
    folding: Option<(Problem, Settling)>,
}

impl<'a> Folded<'a> {
    pub fn new(original: &'a Problem, budget: &Budget) -> Result<Self, Halt> {
        let is_silent = original.model().has_silent_steps();
        let folding = is_silent.then(|| folder::fold(original, budget)).transpose()?;
        if let Some((_, Settling { heads, shortcuts, visits, .. })) = &folding {
            let [heads, shortcuts, visits] = [heads.len(), shortcuts.len(), visits.len()];
            log::info!("folded {heads} heads, with {visits} visits and {shortcuts} shortcuts");
        }
        Ok(Folded { original, folding })
    }

    /// The problem with no silent rules.
    pub fn problem(&self) -> &Problem {
        self.folding.as_ref().map_or(self.original, |(problem, _)| problem)
    }

    /// The certificate file for the original, given evidence about [`Folded::problem`].
    pub fn seal(&self, evidence: Evidence) -> Result<Vec<u8>, Limit> {
        self.envelope(evidence).to_bytes()
    }

    /// What that file holds.
    pub fn envelope(&self, evidence: Evidence) -> Envelope {
        let envelope = Envelope::new(self.original, evidence);
        match &self.folding {
            Some((_, settling)) => envelope.settled(settling.clone()),
            None => envelope,
        }
    }
}
