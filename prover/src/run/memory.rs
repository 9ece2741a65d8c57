//! Holds work to its limit of memory from outside, wherever that work is in its code.
//!
//! [`Budget`](super::Budget) looks at memory only between steps of a search. Reading, sealing and
//! checking take no steps, so the thread that waits for the work also keeps a [`Gauge`].

use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// More than a process can fault in, in bytes a millisecond. It says how soon to look again.
const FASTEST_GROWTH: u64 = 8 << 20;
/// The share of the limit that is held back, for growth until the process has ended.
const MARGIN_DIVISOR: u64 = 8;
/// Address space that is kept for reporting, after the system has refused to give more.
const RESERVE: usize = 1 << 20;

static IS_WATCHED: AtomicBool = AtomicBool::new(false);
static WAS_REFUSED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_WATCHER: Cell<bool> = const { Cell::new(false) };
}

/// The bytes of this process that are in physical memory, or 0 if the system does not say.
pub fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

pub struct Gauge {
    ceiling: u64,
    room: u64,
    reserve: Vec<u8>,
}

impl Gauge {
    /// The calling thread will watch that the process grows by less than `limit` bytes.
    pub fn new(limit: Option<u64>) -> Gauge {
        IS_WATCHER.set(true);
        IS_WATCHED.store(true, Ordering::Relaxed);
        let room = limit.map_or(u64::MAX, |limit| limit - limit / MARGIN_DIVISOR);
        let reserve = std::hint::black_box(Vec::with_capacity(RESERVE));
        Gauge { ceiling: resident().saturating_add(room), room, reserve }
    }

    /// How long the limit is sure to hold.
    pub fn patience(&self) -> Duration {
        Duration::from_millis(1 + self.room / FASTEST_GROWTH)
    }

    /// Whether the work has to end.
    pub fn is_exhausted(&mut self) -> bool {
        // Asking the system needs memory too, so a refusal comes first.
        if was_refused() {
            self.reserve = Vec::new();
            return true;
        }
        self.room = self.ceiling.saturating_sub(resident());
        self.room == 0
    }
}

/// Whether the system has refused memory, so that no flag would give more.
pub fn was_refused() -> bool {
    WAS_REFUSED.load(Ordering::Relaxed)
}

/// Stands in for the abort that follows when the system refuses memory, as under `ulimit -v`.
///
/// An allocator must not unwind, so watched work sleeps here for good, and its watcher answers
/// `unknown`. Only a process that ends after that answer may call this.
pub fn refused() -> ! {
    if IS_WATCHER.get() || !IS_WATCHED.load(Ordering::Relaxed) {
        let _ = std::io::stderr().write_all(b"error: out of memory\n");
        std::process::exit(2);
    }
    WAS_REFUSED.store(true, Ordering::Relaxed);
    loop {
        std::thread::sleep(Duration::MAX);
    }
}
