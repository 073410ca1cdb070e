//! Spreads the steps before and after an evaluation over the caller's rayon pool, under the caller's meter.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use rayon::ThreadPool;
use rayon::prelude::*;
use selvedge_kernel::meter::{Meter, checkpoint};

thread_local! {
    static LENT: RefCell<Option<Arc<ThreadPool>>> = const { RefCell::new(None) };
}

/// Makes this thread, which belongs to no pool, hand its jobs to this one while it does some work.
pub fn with_pool<T>(pool: Arc<ThreadPool>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Arc<ThreadPool>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            LENT.set(self.0.take());
        }
    }
    let _restore = Restore(LENT.replace(Some(pool)));
    work()
}

/// Whether other threads can take some of the work.
pub fn is_shared() -> bool {
    LENT.with_borrow(|pool| pool.as_ref().map_or_else(rayon::current_num_threads, |pool| pool.current_num_threads()))
        > 1
}

/// The results of `job(0)` to `job(count - 1)`, in that order. Each job should be worth waking a thread for.
pub fn map<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if count < 2 || !is_shared() {
        return (0..count).inspect(|_| checkpoint()).map(job).collect();
    }
    let meter = Meter::current();
    let jobs = (0..count).into_par_iter().with_max_len(1).map(|index| meter.enter(|| job(index)));
    match LENT.with_borrow(Clone::clone) {
        Some(pool) => pool.install(|| jobs.collect()),
        None => jobs.collect(),
    }
}

/// The same for runs of so many of the numbers below `count`.
pub fn map_runs<T: Send>(count: usize, length: usize, job: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    map(count.div_ceil(length), |run| job(run * length..count.min((run + 1) * length)))
}

/// The results for each number below `count`, with a run of so many for one job.
pub fn map_each<T: Send>(count: usize, length: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut results = Vec::with_capacity(count);
    if count > length && is_shared() {
        map_runs(count, length, |run| Vec::from_iter(run.map(&job))).into_iter().for_each(|run| results.extend(run));
        return results;
    }
    for start in (0..count).step_by(length) {
        checkpoint();
        results.extend((start..count.min(start + length)).map(&job));
    }
    results
}
