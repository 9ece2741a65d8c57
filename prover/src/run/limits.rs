//! What a run may spend.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The limits of a run. `None` is no limit.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub timeout: Option<Duration>,
    /// By how many bytes the process may grow.
    pub memory: Option<u64>,
    pub steps: Option<u64>,
}

/// A flag by which another thread ends a run.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What a run can run out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resource {
    /// [`Options::timeout`](crate::Options::timeout).
    Time,
    /// [`Options::memory`](crate::Options::memory).
    Memory,
    /// [`Options::steps`](crate::Options::steps).
    Steps,
    /// The caller's patience: [`Monitor::cancel`](crate::Monitor::cancel) was called.
    Cancelled,
}

impl Resource {
    /// Why the run ended, in words.
    pub(crate) fn shortage(self) -> String {
        if self == Resource::Cancelled { self.to_string() } else { format!("out of {self}") }
    }
}

impl fmt::Display for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Resource::Time => "time",
            Resource::Memory => "memory",
            Resource::Steps => "steps",
            Resource::Cancelled => "cancelled",
        })
    }
}
