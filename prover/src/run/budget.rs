//! Counts steps, which steer the search, and watches the clock and memory, which only end it.

use super::{Limits, Resource};
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use twinstack_certs::limits::Limit;

const STEPS_BETWEEN_POLLS: u64 = 4096;
const TIME_BETWEEN_MEMORY_POLLS: Duration = Duration::from_millis(10);

/// Why an engine stops without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The steps of the innermost [`Budget::within`] are used up.
    Fuel,
    /// The whole run is over.
    Exhausted(Resource),
    /// The input passes a stated limit.
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

pub type Run<T> = Result<T, Stop>;

/// For how many rounds the two sides are known to agree. Another thread may watch it.
#[derive(Clone, Default)]
pub struct AgreedRounds(Arc<AtomicU64>);

impl AgreedRounds {
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

pub struct Budget {
    agreed_rounds: AgreedRounds,
    spent: Cell<u64>,
    fuel_ends: Cell<u64>,
    next_poll: Cell<u64>,
    step_limit: u64,
    deadline: Option<Instant>,
    memory: Option<u64>,
    /// Taken at the first poll, so that short runs never ask the system.
    memory_at_start: Cell<Option<u64>>,
    last_memory_poll: Cell<Instant>,
}

impl Budget {
    pub fn new(limits: Limits, agreed_rounds: AgreedRounds) -> Budget {
        let now = Instant::now();
        Budget {
            agreed_rounds,
            spent: Cell::new(0),
            fuel_ends: Cell::new(u64::MAX),
            next_poll: Cell::new(STEPS_BETWEEN_POLLS),
            step_limit: limits.steps.unwrap_or(u64::MAX),
            deadline: limits.timeout.and_then(|timeout| now.checked_add(timeout)),
            memory: limits.memory,
            memory_at_start: Cell::new(None),
            last_memory_poll: Cell::new(now),
        }
    }

    /// Counts steps where stopping is awkward; the next [`Budget::tick`] notices them.
    #[inline]
    pub fn charge(&self, steps: usize) {
        self.spent.set(self.spent.get().saturating_add(steps as u64));
    }

    /// Counts steps, each about a tenth of a microsecond, and says whether to go on.
    #[inline]
    pub fn tick(&self, steps: usize) -> Run<()> {
        self.charge(steps);
        if self.spent.get() >= self.next_poll.get() {
            self.poll()?;
        }
        if self.spent.get() > self.fuel_ends.get() {
            return Err(Stop::Fuel);
        }
        Ok(())
    }

    /// Runs `work` on at most `fuel` steps. `None` means that they did not suffice.
    pub fn within<T>(&self, fuel: u64, work: impl FnOnce() -> Run<T>) -> Run<Option<T>> {
        let outer = self.fuel_ends.get();
        self.fuel_ends.set(outer.min(self.spent.get().saturating_add(fuel)));
        let result = work();
        self.fuel_ends.set(outer);
        match result {
            Err(Stop::Fuel) if self.spent.get() <= outer => Ok(None),
            other => other.map(Some),
        }
    }

    /// Runs work whose result outlives the turn, so that it is never cut short and done again.
    pub fn without_fuel<T>(&self, work: impl FnOnce() -> Run<T>) -> Run<T> {
        let (ends, spent) = (self.fuel_ends.replace(u64::MAX), self.spent.get());
        let result = work();
        self.fuel_ends.set(ends);
        self.spent.set(spent);
        self.next_poll.set(spent);
        result
    }

    /// The steps left to the innermost [`Budget::within`], if they are limited.
    pub fn fuel_left(&self) -> Option<u64> {
        let ends = Some(self.fuel_ends.get()).filter(|&ends| ends != u64::MAX)?;
        Some(ends.saturating_sub(self.spent.get()))
    }

    /// Records that the two sides of the question agree for this many rounds.
    pub fn agree_for(&self, rounds: u64) {
        self.agreed_rounds.0.fetch_max(rounds, Ordering::Relaxed);
    }

    #[cold]
    fn poll(&self) -> Run<()> {
        if self.spent.get() > self.step_limit {
            return Err(Stop::Exhausted(Resource::Steps));
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Stop::Exhausted(Resource::Time));
        }
        if now - self.last_memory_poll.get() >= TIME_BETWEEN_MEMORY_POLLS {
            self.last_memory_poll.set(now);
            self.poll_memory()?;
        }
        self.next_poll.set(self.spent.get().saturating_add(STEPS_BETWEEN_POLLS));
        Ok(())
    }

    fn poll_memory(&self) -> Run<()> {
        let (Some(limit), Some(usage)) = (self.memory, memory_stats::memory_stats()) else {
            return Ok(());
        };
        let resident = usage.physical_mem as u64;
        let at_start = self.memory_at_start.get().unwrap_or(resident);
        self.memory_at_start.set(Some(at_start));
        if resident.saturating_sub(at_start) > limit {
            return Err(Stop::Exhausted(Resource::Memory));
        }
        Ok(())
    }
}
