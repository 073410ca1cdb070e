//! A limit on how much the process grows during a job, by the operating system's own count of what is resident.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// The microseconds between two looks at the count, each of which takes a few.
const INTERVAL: u64 = 1000;

/// The bytes of the process that are in memory now, if the system tells.
fn resident() -> Option<usize> {
    memory_stats::memory_stats().map(|stats| stats.physical_mem)
}

/// One job's watch on the limit.
#[derive(Debug)]
pub struct Ceiling {
    pub bytes: usize,
    start: Instant,
    /// In microseconds from the start.
    next_look: AtomicU64,
    /// The least that was seen.
    least: AtomicUsize,
    passed: AtomicBool,
}

impl Ceiling {
    pub fn new(bytes: usize) -> Self {
        let least = resident().unwrap_or(0).into();
        Self { bytes, start: Instant::now(), next_look: INTERVAL.into(), least, passed: false.into() }
    }

    pub fn was_passed(&self) -> bool {
        self.passed.load(Relaxed)
    }

    /// Looks, if it is time to. Growth counts from the lowest point, since an allocator is slow to give back what
    /// earlier jobs have freed.
    pub fn is_passed(&self) -> bool {
        let now = self.start.elapsed().as_micros() as u64;
        if now >= self.next_look.load(Relaxed) {
            self.next_look.store(now + INTERVAL, Relaxed);
            let resident = resident().unwrap_or(0);
            let growth = resident.saturating_sub(self.least.fetch_min(resident, Relaxed));
            self.passed.fetch_or(growth > self.bytes, Relaxed);
        }
        self.was_passed()
    }
}
