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
    /// The engines in the order of their first turns, with their steps. There is room for all.
    tried: [Option<(Engine, u64)>; 6],
}

impl Status {
    pub fn unknown(self, resource: Resource) -> Unknown {
        let tried = self.tried.into_iter().flatten().collect();
        Unknown { resource, agreed_rounds: self.agreed_rounds, class: self.class, tried }
    }

    pub(crate) fn add_steps(&mut self, engine: Engine, steps: u64) {
        let mut entries = self.tried.iter_mut();
        if let Some(entry) = entries.find(|entry| entry.is_none_or(|entry| entry.0 == engine)) {
            entry.get_or_insert((engine, 0)).1 += steps;
        }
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
