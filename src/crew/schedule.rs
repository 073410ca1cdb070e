//! Runs numbered jobs on several threads, and hands over their results in order.
//!
//! These are plain threads, not rayon's. A rayon thread that waits for one part's surfaces would steal another part
//! meanwhile, and that one's time would count against the first. They share one pool for their parts' surfaces.

use std::collections::HashMap;
use std::sync::{Arc, Condvar, Mutex, PoisonError, mpsc};
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};
use selvedge_model::parallel::with_pool;

use crate::{Error, Result};

/// The stack of each thread that evaluates. Only the pages that are used take memory.
const STACK_BYTES: usize = 64 << 20;

/// No job is started while the results that wait for their turn hold more bytes than this.
const BACKLOG_BYTES: usize = 128 << 20;

/// The system gives the same cause whether it lacks the memory for a stack or allows no more threads.
fn no_threads(cause: impl std::fmt::Display) -> Error {
    Error::Failed(format!("cannot start a thread: out of memory, or of threads; try fewer threads ({cause})"))
}

/// The number of threads that a setting stands for.
pub fn thread_count(wanted: usize) -> Result<usize> {
    match wanted {
        0 if rayon::current_thread_index().is_some() => Ok(rayon::current_num_threads()),
        0 => Ok(thread::available_parallelism().map_or(1, usize::from)),
        1..=1024 => Ok(wanted),
        _ => Err(Error::Invalid("there may be at most 1024 threads".into())),
    }
}

#[derive(Default)]
struct Queue {
    next: usize,
    backlog: usize,
}

struct Closing<F: Fn()>(F);

impl<F: Fn()> Drop for Closing<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// Calls `work` for each number below `count`, and `deliver` on this thread for each result in turn.
///
/// Jobs start in order, so the one that a backlog waits for is already running, and the backlog clears.
pub fn in_order<T: Send>(
    count: usize,
    threads: usize,
    work: impl Fn(usize, &ThreadPool) -> T + Sync,
    weight: impl Fn(&T) -> usize + Sync,
    mut deliver: impl FnMut(T),
) -> Result<()> {
    let (queue, room) = (Mutex::new(Queue::default()), Condvar::new());
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let claim = || {
        let waited = room.wait_while(lock(), |queue| queue.backlog > BACKLOG_BYTES && queue.next < count);
        let mut queue = waited.unwrap_or_else(PoisonError::into_inner);
        queue.next += 1;
        Some(queue.next - 1).filter(|&index| index < count)
    };
    let worker = |results: mpsc::Sender<(usize, T)>, pool: Arc<ThreadPool>| {
        while let Some(index) = claim() {
            let result = with_pool(pool.clone(), || work(index, &pool));
            lock().backlog += weight(&result);
            if results.send((index, result)).is_err() {
                return;
            }
        }
    };
    thread::scope(|scope| {
        let (builder, mut helpers) = (|| thread::Builder::new().stack_size(STACK_BYTES), Vec::new());
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            .spawn_handler(|helper| builder().spawn_scoped(scope, || helper.run()).map(|handle| helpers.push(handle)));
        let (pool, (sender, results), mut workers) =
            (Arc::new(pool.build().map_err(no_threads)?), mpsc::channel(), Vec::new());
        for started in 0..threads.min(count) {
            let (sender, pool, worker) = (sender.clone(), pool.clone(), &worker);
            match builder().spawn_scoped(scope, move || worker(sender, pool)) {
                Err(error) if started == 0 => return Err(no_threads(error)),
                Err(_) => break,
                Ok(handle) => workers.push(handle),
            }
        }
        drop(sender);
        // If the caller panics, no worker may be left waiting for room.
        let _closing = Closing(|| {
            *lock() = Queue { next: count, backlog: 0 };
            room.notify_all();
        });
        let (mut early, mut turn) = (HashMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&turn) {
                lock().backlog -= weight(&result);
                room.notify_all();
                with_pool(pool.clone(), || deliver(result));
                turn += 1;
            }
        }
        drop(pool);
        // The scope alone would not wait for the threads' own data to be freed.
        for handle in workers.into_iter().chain(helpers) {
            handle.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload));
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_first_job_is_still_delivered_first() {
        let (sender, receiver) = mpsc::channel();
        let receiver = Mutex::new(receiver);
        let work = |index, _: &_| {
            match index {
                0 => receiver.lock().unwrap().recv().unwrap(),
                9 => sender.send(()).unwrap(),
                _ => {}
            }
            index
        };
        let mut delivered = Vec::new();
        in_order(10, 2, work, |_| 1, |index| delivered.push(index)).unwrap();
        assert_eq!(delivered, Vec::from_iter(0..10));
    }

    #[test]
    fn results_heavier_than_the_backlog_all_get_through() {
        let mut delivered = Vec::new();
        in_order(50, 4, |index, _| index, |_| 2 * BACKLOG_BYTES, |index| delivered.push(index)).unwrap();
        assert_eq!(delivered, Vec::from_iter(0..50));
    }
}
