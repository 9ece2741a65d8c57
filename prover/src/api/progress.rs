//! What a run knows so far, for another thread to watch.

use super::outcome::{Options, Unknown};
use crate::analysis::class::Class;
use crate::engines::Engine;
use crate::run::{AgreedRounds, Budget, Cancellation, Limits, Resource};
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What a run knows so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// The class, once it is recognised.
    pub class: Option<Class>,
    /// The engine whose turn it is, once the search has begun.
    pub engine: Option<Engine>,
    /// The two sides agree for at least this many rounds.
    pub agreed_rounds: u64,
    /// The engines in the order of their first turns, with their steps. There is room for all.
    tried: [Option<(Engine, u64)>; 6],
}

impl Status {
    pub(crate) fn unknown(self, resource: Resource) -> Unknown {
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
    cancellation: Cancellation,
}

impl Progress {
    /// The progress of a run that begins now, which the options' monitor will show.
    pub fn of(options: &Options) -> Progress {
        let Some(Monitor(shown)) = &options.monitor else {
            return Progress::default();
        };
        let mut shown = locked(shown);
        *shown = Progress { cancellation: shown.cancellation.clone(), ..Progress::default() };
        shown.clone()
    }

    /// A budget that reports here. Its clock starts now.
    pub fn budget(&self, options: &Options) -> Budget {
        let Options { timeout, memory, steps, .. } = *options;
        Budget::new(Limits { timeout, memory, steps }, self.agreed_rounds.clone())
            .cancelled_by(self.cancellation.clone())
    }

    pub fn status(&self) -> MutexGuard<'_, Status> {
        let mut status = locked(&self.status);
        status.agreed_rounds = self.agreed_rounds.get();
        status
    }

    pub fn snapshot(&self) -> Status {
        *self.status()
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancellation.is_set()
    }
}

/// Lets another thread watch a run, or cancel it. Put a clone in [`Options::monitor`].
#[derive(Clone, Default)]
pub struct Monitor(Arc<Mutex<Progress>>);

impl Monitor {
    /// What the run that began last knows so far.
    pub fn status(&self) -> Status {
        locked(&self.0).snapshot()
    }

    /// Ends every run that has this monitor, now or later, with [`Resource::Cancelled`].
    pub fn cancel(&self) {
        locked(&self.0).cancellation.set();
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Monitor").field(&self.status()).finish()
    }
}

/// No update leaves these values half made, so a panic elsewhere does not spoil them.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
