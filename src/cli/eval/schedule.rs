//! Runs numbered jobs on several threads, and hands over their results in order.
//!
//! These are plain threads, not rayon's. A rayon thread that waits for one part's surfaces would steal another part
//! meanwhile, and that one's time would count against the first.

use std::collections::HashMap;
use std::sync::{Condvar, Mutex, PoisonError, mpsc};
use std::{io, thread};

/// The stack of each thread that evaluates. Only the pages that are used take memory.
pub const STACK_BYTES: usize = 64 << 20;

/// No job is started while the results that wait for their turn hold more bytes than this.
const BACKLOG_BYTES: usize = 128 << 20;

/// The system gives the same cause whether it lacks the memory for a stack or allows no more threads.
pub fn no_threads(cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("cannot start a thread: out of memory, or of threads; try fewer --threads ({cause})"))
}

#[derive(Default)]
struct Queue {
    next: usize,
    backlog: usize,
}

/// Calls `work` for each number below `count`, and `deliver` on this thread for each result in turn.
///
/// Jobs start in order, so the one that a backlog waits for is already running, and the backlog clears.
pub fn in_order<T: Send>(
    count: usize,
    threads: usize,
    work: impl Fn(usize) -> T + Sync,
    weight: impl Fn(&T) -> usize + Sync,
    mut deliver: impl FnMut(T),
) -> io::Result<()> {
    let (queue, room) = (Mutex::new(Queue::default()), Condvar::new());
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let claim = || {
        let waited = room.wait_while(lock(), |queue| queue.backlog > BACKLOG_BYTES);
        let mut queue = waited.unwrap_or_else(PoisonError::into_inner);
        queue.next += 1;
        Some(queue.next - 1).filter(|&index| index < count)
    };
    let worker = |results: mpsc::Sender<(usize, T)>| {
        while let Some(index) = claim() {
            let result = work(index);
            lock().backlog += weight(&result);
            if results.send((index, result)).is_err() {
                return;
            }
        }
    };
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for started in 0..threads.min(count) {
            let (sender, worker) = (sender.clone(), &worker);
            match thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || worker(sender)) {
                Err(error) if started == 0 => return Err(no_threads(error)),
                Err(_) => break,
                Ok(_) => {}
            }
        }
        drop(sender);
        let (mut early, mut turn) = (HashMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&turn) {
                lock().backlog -= weight(&result);
                room.notify_all();
                deliver(result);
                turn += 1;
            }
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
        let work = |index| {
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
        in_order(50, 4, |index| index, |_| 2 * BACKLOG_BYTES, |index| delivered.push(index)).unwrap();
        assert_eq!(delivered, Vec::from_iter(0..50));
    }
}
