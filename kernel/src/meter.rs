//! Counts the questions that each rung settles, reports progress, and stops a computation at its limits.
//!
//! A predicate returns a plain answer, so an interrupt cannot travel in its result. It unwinds to [`Meter::run`]
//! instead, without calling the panic hook.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::memory::Ceiling;

/// A level of the hybrid point's ladder.
#[derive(Clone, Copy, Debug)]
pub enum Rung {
    /// An enclosure in doubles or in multiprecision balls.
    Interval,
    /// The isolation of an integer polynomial's real roots, for a degree above 2.
    Sturm,
    /// An exact test on a rational univariate representation, of a degree above 2.
    Rur,
}

/// The place of closed forms among the counts, after the rungs.
const CLOSED: usize = 3;

/// How many questions each rung settled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rungs {
    /// Settled by enclosures.
    pub interval: u64,
    /// Settled by root isolation.
    pub sturm: u64,
    /// Settled by exact sign.
    pub rur: u64,
}

/// Why a computation stopped early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Interrupt {
    /// The deadline passed, or the job's [`Watcher`] wants it to stop.
    Timeout,
    /// A limit was reached or an invariant broke.
    Fault(String),
}

/// Follows a job from outside. Any of the job's threads may call it.
pub trait Watcher: std::fmt::Debug + Send + Sync {
    /// Whether the job should stop. This is asked very often.
    fn is_cancelled(&self) -> bool;

    /// Hears that `done` of the `total` steps of a stage are over.
    fn progress(&self, stage: &'static str, done: usize, total: usize);
}

/// The limits and the counters of one job. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Meter {
    deadline: Option<Instant>,
    ceiling: Option<Arc<Ceiling>>,
    watcher: Option<Arc<dyn Watcher>>,
    counts: Arc<[AtomicU64; 4]>,
}

/// MPFR keeps constants and spare integers for each thread, and leaks them unless it is told that the thread ends.
struct Caches;

impl Drop for Caches {
    fn drop(&mut self) {
        rug::float::free_cache(rug::float::FreeCache::Local);
    }
}

thread_local! {
    static CACHES: Caches = const { Caches };
    static CURRENT: RefCell<Option<Meter>> = const { RefCell::new(None) };
    static COUNTS: [Cell<u64>; 4] = const { [const { Cell::new(0) }; 4] };
}

impl Meter {
    /// Starts the clock.
    pub fn new(limit: Option<Duration>) -> Self {
        Self { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)), ..Self::default() }
    }

    /// The same meter, with a watcher.
    pub fn watched(self, watcher: Arc<dyn Watcher>) -> Self {
        Self { watcher: Some(watcher), ..self }
    }

    /// The same meter, which also stops its job with a [fault](Interrupt::Fault) once the resident memory of the
    /// process has grown by so many bytes. It looks about once a millisecond, and does not know which thread holds what.
    pub fn within_memory(self, bytes: Option<usize>) -> Self {
        Self { ceiling: bytes.map(|bytes| Arc::new(Ceiling::new(bytes))), ..self }
    }

    /// Whether the limit of [`Self::within_memory`] has stopped the job.
    pub fn ran_out_of_memory(&self) -> bool {
        self.ceiling.as_ref().is_some_and(|ceiling| ceiling.was_passed())
    }

    /// Why the job has to stop now, if it does.
    fn interrupt(&self) -> Option<Interrupt> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.watcher.as_ref().is_some_and(|watcher| watcher.is_cancelled())
        {
            return Some(Interrupt::Timeout);
        }
        let bytes = self.ceiling.as_ref().filter(|ceiling| ceiling.is_passed())?.bytes;
        Some(Interrupt::Fault(format!("the memory limit of {} MiB was passed", bytes.div_ceil(1 << 20))))
    }

    /// The meter that this thread works under, to hand to other threads.
    pub fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// The counts of all work under this meter that has ended.
    pub fn rungs(&self) -> Rungs {
        let [interval, sturm, rur, _] = self.counts.each_ref().map(|count| count.load(Ordering::Relaxed));
        Rungs { interval, sturm, rur }
    }

    /// How many questions [closed forms](count_closed_form) settled in that work.
    pub fn closed_forms(&self) -> u64 {
        self.counts[CLOSED].load(Ordering::Relaxed)
    }

    /// Runs a job under this meter, and catches its interrupts and panics.
    pub fn run<T>(&self, job: impl FnOnce() -> T) -> Result<T, Interrupt> {
        catch_unwind(AssertUnwindSafe(|| self.enter(job))).map_err(|payload| match payload.downcast::<Interrupt>() {
            Ok(interrupt) => *interrupt,
            Err(other) => {
                let text = other.downcast_ref::<String>().map(String::as_str).or(other.downcast_ref::<&str>().copied());
                Interrupt::Fault(format!("internal error: {}", text.unwrap_or("unknown cause")))
            }
        })
    }

    /// Runs a piece of a job on another thread. Interrupts go on unwinding, towards [`Meter::run`].
    pub fn enter<T>(&self, job: impl FnOnce() -> T) -> T {
        struct Restore(Option<Meter>);
        impl Drop for Restore {
            fn drop(&mut self) {
                switch_to(self.0.take());
            }
        }
        CACHES.with(|_| {});
        let _restore = Restore(switch_to(Some(self.clone())));
        checkpoint();
        job()
    }
}

/// Credits this thread's counts to its meter, and replaces that meter.
fn switch_to(meter: Option<Meter>) -> Option<Meter> {
    let previous = CURRENT.replace(meter);
    let counts = COUNTS.with(|counts| counts.each_ref().map(Cell::take));
    for (total, count) in previous.iter().flat_map(|meter| meter.counts.iter()).zip(counts) {
        total.fetch_add(count, Ordering::Relaxed);
    }
    previous
}

/// Records that a rung settled one question.
#[inline]
pub fn count(rung: Rung) {
    COUNTS.with(|counts| counts[rung as usize].update(|count| count + 1));
}

/// Records that arithmetic on rational numbers or on roots of quadratics settled one question, which reached no rung.
#[inline]
pub fn count_closed_form() {
    COUNTS.with(|counts| counts[CLOSED].update(|count| count + 1));
}

/// Records an exact test at a root of a polynomial of this degree.
pub(crate) fn count_exact(degree: usize) {
    if degree > 2 { count(Rung::Rur) } else { count_closed_form() }
}

/// Interrupts the job if it has passed a limit or was cancelled.
pub fn checkpoint() {
    if let Some(interrupt) = CURRENT.with_borrow(|meter| meter.as_ref()?.interrupt()) {
        resume_unwind(Box::new(interrupt));
    }
}

/// Tells the job's watcher how far a stage has come.
pub fn report(stage: &'static str, done: usize, total: usize) {
    if let Some(watcher) = CURRENT.with_borrow(|meter| meter.as_ref()?.watcher.clone()) {
        watcher.progress(stage, done, total);
    }
}

/// Interrupts the job, because it cannot give a certain answer.
pub fn give_up(reason: impl Into<String>) -> ! {
    resume_unwind(Box::new(Interrupt::Fault(reason.into())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deadline_that_has_passed_interrupts() {
        assert_eq!(Meter::new(Some(Duration::ZERO)).run(|| 1), Err(Interrupt::Timeout));
    }

    #[test]
    fn nested_meters_keep_their_own_counts() {
        let (outer, inner) = (Meter::new(None), Meter::new(None));
        let result = outer.run(|| {
            count(Rung::Sturm);
            let failed = inner.run(|| {
                count(Rung::Rur);
                give_up("no answer")
            });
            count(Rung::Sturm);
            failed
        });
        assert_eq!(result, Ok(Err::<(), _>(Interrupt::Fault("no answer".into()))));
        assert_eq!(outer.rungs(), Rungs { interval: 0, sturm: 2, rur: 0 });
        assert_eq!(inner.rungs(), Rungs { interval: 0, sturm: 0, rur: 1 });
    }
}
