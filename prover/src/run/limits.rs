//! What a run may spend.

use std::fmt;
use std::time::Duration;

/// The limits of a run. `None` is no limit.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub timeout: Option<Duration>,
    /// By how many bytes the process may grow.
    pub memory: Option<u64>,
    pub steps: Option<u64>,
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
}

impl fmt::Display for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Resource::Time => "time",
            Resource::Memory => "memory",
            Resource::Steps => "steps",
        })
    }
}
