//! What one part may take of time and of memory.
//!
//! A part's memory is what the process grows by while it runs, which includes that of the parts beside it. So one that
//! passes the limit is done again alone, and fails only if it passes the limit then.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};

use selvedge_brep::Meter;

use crate::Options;

pub struct Limits {
    pub options: Options,
    /// Parts share it, and one that has to run alone takes it whole.
    floor: RwLock<()>,
    /// How many parts have started under a limit on memory.
    started: AtomicUsize,
}

impl Limits {
    /// The stages of many parts at once would tell a listener nothing, so it hears of none.
    pub fn new(options: &Options) -> Self {
        Self { options: options.quiet(), floor: RwLock::default(), started: AtomicUsize::new(0) }
    }

    /// Does one part's work, with the meter that it has to run under.
    pub fn apply<T>(&self, work: impl Fn(&Meter) -> T) -> T {
        let meter = || self.options.meter(self.options.timeout).within_memory(self.options.memory);
        if self.options.memory.is_none() {
            return work(&meter());
        }
        {
            self.started.fetch_add(1, Ordering::Relaxed);
            let (_shared, meter) = (self.floor.read().unwrap_or_else(PoisonError::into_inner), meter());
            let result = work(&meter);
            if !meter.ran_out_of_memory() || self.started.load(Ordering::Relaxed) == 1 {
                return result;
            }
        }
        let _alone = self.floor.write().unwrap_or_else(PoisonError::into_inner);
        work(&meter())
    }
}
