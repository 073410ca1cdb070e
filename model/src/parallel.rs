//! Runs independent jobs on the caller's rayon pool, under the caller's meter.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::ThreadPool;
use rayon::prelude::*;
use selvedge_kernel::meter::{Meter, checkpoint, report};

/// Below this many jobs, waking another thread costs more than it saves.
const FEW: usize = 16;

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

/// The results of `job(0)` to `job(count - 1)`, in that order.
pub fn map<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    map_if(count >= FEW, count, job)
}

/// The same, where the caller knows whether the jobs are worth sharing.
pub fn map_if<T: Send>(is_worth: bool, count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let job: &(dyn Fn(usize) -> T + Sync) = &job;
    if !is_worth || count < 2 || !is_shared() {
        return (0..count).inspect(|_| checkpoint()).map(job).collect();
    }
    let results: Vec<_> = (0..count).map(|_| Mutex::new(None)).collect();
    share(count, &|index| {
        let result = job(index);
        *results[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
    });
    results.into_iter().map(|result| result.into_inner().ok().flatten().expect("each job has run")).collect()
}

/// This is not generic, so the pool's code is compiled once.
fn share(count: usize, job: &(dyn Fn(usize) + Sync)) {
    let meter = Meter::current();
    // Jobs differ greatly in size, so no thread keeps a long run of them to itself.
    let run =
        || (0..count).into_par_iter().with_max_len(count.div_ceil(256)).for_each(|index| meter.enter(|| job(index)));
    LENT.with_borrow(|pool| match pool {
        Some(pool) => pool.install(run),
        None => run(),
    });
}

/// The same for the jobs of a stage, whose progress is reported.
pub fn stage<T: Send>(name: &'static str, count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let done = AtomicUsize::new(0);
    report(name, 0, count);
    map(count, |index| {
        let result = job(index);
        report(name, done.fetch_add(1, Ordering::Relaxed) + 1, count);
        result
    })
}

/// The same for jobs that take microseconds each.
pub fn map_small<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    gather(count, 32, |batch, list| list.extend(batch.map(&job)))
}

/// Gathers, in order, what jobs add to a list. Each job takes a `batch` of the numbers below `count`.
pub fn gather<T: Send>(count: usize, batch: usize, job: impl Fn(Range<usize>, &mut Vec<T>) + Sync) -> Vec<T> {
    let (batches, mut all) = (count.div_ceil(batch), Vec::new());
    let job: &(dyn Fn(_, &mut Vec<T>) + Sync) = &job;
    let run = |number: usize, list: &mut Vec<T>| job(number * batch..count.min((number + 1) * batch), list);
    if batches < 4 || !is_shared() {
        for number in 0..batches {
            if number > 0 {
                checkpoint();
            }
            run(number, &mut all);
        }
        return all;
    }
    let lists = map_if(true, batches, |number| {
        let mut list = Vec::new();
        run(number, &mut list);
        list
    });
    all.reserve(lists.iter().map(Vec::len).sum());
    lists.into_iter().for_each(|list| all.extend(list));
    all
}

/// The same as [`map`], for jobs that take nanoseconds each.
pub fn map_tiny<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    gather(count, 2048, |batch, list| list.extend(batch.map(&job)))
}

/// The result of a job for each run of so many of the numbers below `count`.
pub fn map_runs<T: Send>(count: usize, length: usize, job: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    map_if(true, count.div_ceil(length), |run| job(run * length..count.min((run + 1) * length)))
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

/// The results of two jobs.
pub fn both<A: Send, B: Send>(is_worth: bool, first: impl Fn() -> A + Sync, second: impl Fn() -> B + Sync) -> (A, B) {
    let mut results = map_if(is_worth, 2, |job| ((job == 0).then(&first), (job == 1).then(&second)));
    results[0].0.take().zip(results[1].1.take()).expect("each job has run")
}

/// The results of a job that may change each of some items.
pub fn map_mut<T: Send, R: Send>(
    is_worth: bool,
    items: impl Iterator<Item = T>,
    job: impl Fn(&mut T) -> R + Sync,
) -> Vec<R> {
    let items: Vec<_> = items.map(Mutex::new).collect();
    map_if(is_worth, items.len(), |index| job(&mut items[index].lock().unwrap_or_else(PoisonError::into_inner)))
}

/// What a cell holds, which is made if it is empty. Several threads may each make it, and the first to finish wins.
///
/// No lock is held meanwhile: a thread that waits for its pool takes other jobs, which may ask for the same.
pub fn once<T>(cell: &std::sync::OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let made = make();
        cell.get_or_init(|| made)
    })
}
