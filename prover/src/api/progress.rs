//! What a run knows so far, for another thread to watch.

use super::outcome::{Options, Unknown};
use crate::analysis::class::Class;
use crate::engines::Engine;
use crate::run::{AgreedRounds, Budget, Limits, Resource};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What is known so far.
#[derive(Clone, Copy, Default)]
pub struct Status {
    pub class: Option<Class>,
    pub engine: Option<Engine>,
    pub agreed_rounds: u64,
}

impl Status {
    pub fn unknown(self, resource: Resource) -> Unknown {
        Unknown { resource, agreed_rounds: self.agreed_rounds, class: self.class }
    }
}

/// A [`Status`] that another thread can watch.
#[derive(Clone, Default)]
pub struct Progress {
    status: Arc<Mutex<Status>>,
    agreed_rounds: AgreedRounds,
}

impl Progress {
    /// A budget that reports here. Its clock starts now.
    pub fn budget(&self, options: &Options) -> Budget {
        let Options { timeout, memory, steps, .. } = *options;
        Budget::new(Limits { timeout, memory, steps }, self.agreed_rounds.clone())
    }

    pub fn status(&self) -> MutexGuard<'_, Status> {
        let mut status = self.status.lock().unwrap_or_else(PoisonError::into_inner);
        status.agreed_rounds = self.agreed_rounds.get();
        status
    }
}
