//! Counts steps, which steer the search, and watches the clock and memory, which only end it.

use super::race::{Baton, Tally};
use super::{Cancellation, Limits, Resource};
use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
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
    cancellation: Cancellation,
    memory: Option<u64>,
    /// Taken at the first poll, so that short runs never ask the system.
    memory_at_start: Arc<OnceLock<u64>>,
    last_memory_poll: Cell<Instant>,
    entries: Cell<u64>,
    /// In a race, the runner pauses once it has passed this step.
    turn_ends: Cell<u64>,
    baton: Option<Baton>,
}

/// Repeats a pass on ever more fuel, until it has a result.
pub fn with_growing_fuel<T>(
    (mut fuel, growth): (u64, u64),
    mut pass: impl FnMut(u64) -> Run<Option<T>>,
) -> Run<T> {
    loop {
        if let Some(result) = pass(fuel)? {
            return Ok(result);
        }
        fuel = fuel.saturating_mul(growth);
    }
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
            cancellation: Cancellation::default(),
            memory: limits.memory,
            memory_at_start: Arc::default(),
            last_memory_poll: Cell::new(now),
            entries: Cell::new(0),
            turn_ends: Cell::new(u64::MAX),
            baton: None,
        }
    }

    pub fn cancelled_by(self, cancellation: Cancellation) -> Budget {
        Budget { cancellation, ..self }
    }

    /// The budget of a runner in a race: the same clock and memory, and steps of its own.
    pub(super) fn for_runner(&self, baton: Baton, turn_ends: u64) -> Budget {
        let budget = Budget {
            deadline: self.deadline,
            cancellation: self.cancellation.clone(),
            memory: self.memory,
            memory_at_start: Arc::clone(&self.memory_at_start),
            turn_ends: Cell::new(turn_ends),
            baton: Some(baton),
            ..Budget::new(Limits::default(), self.agreed_rounds.clone())
        };
        budget.plan_poll();
        budget
    }

    pub(super) fn charge_runner(&self, steps: u64) {
        self.spent.set(self.spent.get().saturating_add(steps));
    }

    /// The steps left to the whole run, if they are limited.
    pub(super) fn steps_left(&self) -> Option<u64> {
        (self.step_limit != u64::MAX).then(|| self.step_limit.saturating_sub(self.spent.get()))
    }

    pub fn tally(&self) -> Tally {
        Tally { steps: self.spent.get(), entries: self.entries.get() }
    }

    /// Notes that the search's tables have grown. It is only reported.
    #[inline]
    pub fn count_entries(&self, entries: usize) {
        self.entries.set(self.entries.get() + entries as u64);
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

    /// Runs work that several runners share. It costs no steps, whichever of them does it.
    pub fn without_fuel<T>(&self, work: impl FnOnce() -> Run<T>) -> Run<T> {
        let (ends, spent) = (self.fuel_ends.replace(u64::MAX), self.spent.get());
        let (turn_ends, next_poll) = (self.turn_ends.replace(u64::MAX), self.next_poll.get());
        let result = work();
        self.fuel_ends.set(ends);
        self.spent.set(spent);
        self.turn_ends.set(turn_ends);
        self.next_poll.set(next_poll);
        result
    }

    /// Records that the two sides of the question agree for this many rounds.
    pub fn agree_for(&self, rounds: u64) {
        self.agreed_rounds.0.fetch_max(rounds, Ordering::Relaxed);
    }

    #[cold]
    pub(super) fn poll(&self) -> Run<()> {
        if let Some(baton) = &self.baton {
            self.take_turns(baton)?;
        }
        if self.spent.get() > self.step_limit {
            return Err(Stop::Exhausted(Resource::Steps));
        }
        if self.cancellation.is_set() {
            return Err(Stop::Exhausted(Resource::Cancelled));
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Stop::Exhausted(Resource::Time));
        }
        if now - self.last_memory_poll.get() >= TIME_BETWEEN_MEMORY_POLLS {
            self.last_memory_poll.set(now);
            self.poll_memory()?;
        }
        self.plan_poll();
        Ok(())
    }

    /// A turn ends at the first tick past its last step, wherever the other polls fell.
    fn plan_poll(&self) {
        let regular = self.spent.get().saturating_add(STEPS_BETWEEN_POLLS);
        self.next_poll.set(regular.min(self.turn_ends.get().saturating_add(1)));
    }

    /// Waits for the next turn if this one is over. A runner that has lost gets no more steps.
    fn take_turns(&self, baton: &Baton) -> Run<()> {
        let lost = Stop::Exhausted(Resource::Steps);
        while self.spent.get() > self.turn_ends.get() {
            self.turn_ends.set((baton.pass)(self.tally()).ok_or(lost)?);
        }
        if baton.is_over.load(Ordering::Relaxed) { Err(lost) } else { Ok(()) }
    }

    fn poll_memory(&self) -> Run<()> {
        let (Some(limit), Some(usage)) = (self.memory, memory_stats::memory_stats()) else {
            return Ok(());
        };
        let resident = usage.physical_mem as u64;
        let at_start = *self.memory_at_start.get_or_init(|| resident);
        if resident.saturating_sub(at_start) > limit {
            return Err(Stop::Exhausted(Resource::Memory));
        }
        Ok(())
    }
}
