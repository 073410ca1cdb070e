//! Runs independent jobs of one part on the caller's rayon pool, under the part's meter.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::ThreadPool;
use rayon::prelude::*;
use selvedge_kernel::meter::{Meter, checkpoint, report};

/// Below this many jobs, waking another thread costs more than it saves.
const FEW: usize = 16;

thread_local! {
    static LENT: RefCell<Option<Arc<ThreadPool>>> = const { RefCell::new(None) };
}

/// Makes this thread, which belongs to no pool, hand its jobs to this one until it ends.
pub fn lend_pool(pool: Arc<ThreadPool>) {
    LENT.set(Some(pool));
}

/// Whether other threads can take some of the work.
pub(crate) fn is_shared() -> bool {
    LENT.with_borrow(|pool| pool.as_ref().map_or_else(rayon::current_num_threads, |pool| pool.current_num_threads()))
        > 1
}

/// The results of `job(0)` to `job(count - 1)`, in that order.
pub(crate) fn map<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if count < FEW || !is_shared() {
        return (0..count).inspect(|_| checkpoint()).map(job).collect();
    }
    let meter = Meter::current();
    // Jobs differ greatly in size, so no thread keeps a long run of them to itself.
    let jobs = (0..count).into_par_iter().with_max_len(count.div_ceil(256)).map(|index| meter.enter(|| job(index)));
    LENT.with_borrow(|pool| match pool {
        Some(pool) => pool.install(|| jobs.collect()),
        None => jobs.collect(),
    })
}

/// The same for the jobs of a stage, whose progress is reported.
pub(crate) fn stage<T: Send>(name: &'static str, count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let done = AtomicUsize::new(0);
    report(name, 0, count);
    map(count, |index| {
        let result = job(index);
        report(name, done.fetch_add(1, Ordering::Relaxed) + 1, count);
        result
    })
}

/// The same for jobs that take microseconds each.
pub(crate) fn map_small<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    const BATCH: usize = 32;
    if count <= BATCH {
        return (0..count).map(job).collect();
    }
    let batch = |number: usize| (number * BATCH..count.min((number + 1) * BATCH)).map(&job).collect::<Vec<_>>();
    let mut results = Vec::with_capacity(count);
    map(count.div_ceil(BATCH), batch).into_iter().for_each(|batch| results.extend(batch));
    results
}
