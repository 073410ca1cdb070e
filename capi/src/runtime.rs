//! The library's own threads, and its version.

use std::ffi::c_char;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::status::{Failure, Outcome, Status, guard, invalid};

/// The pool goes first, which tells its threads to end.
struct Workers {
    pool: ThreadPool,
    _threads: Joined,
}

struct Joined(Vec<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
        free_queues();
    }
}

/// rayon's queues free a thread's records only two epochs after it ends, and no other thread may be left to pass those.
fn free_queues() {
    (0..4).for_each(|_| crossbeam_epoch::pin().flush());
}

/// How many threads are wanted, and those threads once they are needed.
static WORKERS: Mutex<(usize, Option<Arc<Workers>>)> = Mutex::new((0, None));

fn start(count: usize) -> Outcome<Workers> {
    let mut threads = Joined(Vec::new());
    let builder = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
        threads.0.push(thread::Builder::new().name("selvedge".into()).stack_size(64 << 20).spawn(|| worker.run())?);
        Ok(())
    });
    let pool = builder.build().map_err(|error| Failure(Status::Failed, format!("cannot start threads: {error}")))?;
    Ok(Workers { pool, _threads: threads })
}

fn refuse_nesting() -> Outcome {
    rayon::current_thread_index().map_or(Ok(()), |_| Err(invalid("a progress function may not start a long call")))
}

/// Runs a long call that starts so many threads of its own, and ends them.
pub fn with_own_threads<T>(job: impl FnOnce(usize) -> selvedge::Result<T>) -> Outcome<T> {
    refuse_nesting()?;
    let count = WORKERS.lock().unwrap_or_else(PoisonError::into_inner).0;
    let result = job(count);
    free_queues();
    Ok(result?)
}

/// Runs a long call on the library's threads.
pub fn work<T: Send>(job: impl FnOnce() -> selvedge::Result<T> + Send) -> Outcome<T> {
    refuse_nesting()?;
    let workers = match &mut *WORKERS.lock().unwrap_or_else(PoisonError::into_inner) {
        (_, Some(workers)) => workers.clone(),
        (count, place) => place.insert(Arc::new(start(*count)?)).clone(),
    };
    Ok(workers.pool.install(job)?)
}

/// Runs a call that is mostly short on the library's threads. A progress function is on one already, and may make it.
pub fn brief<T: Send>(job: impl FnOnce() -> selvedge::Result<T> + Send) -> Outcome<T> {
    if rayon::current_thread_index().is_some() { Ok(job()?) } else { work(job) }
}

/// Sets the number of threads for later calls, up to 1,024; 0, the default, means one for each core. The present
/// threads end as soon as they are idle, so call this before the library is unloaded or the process forks.
#[unsafe(no_mangle)]
pub extern "C" fn selvedge_set_threads(count: usize) -> Status {
    guard(|| {
        if count > 1024 {
            return Err(invalid("there may be at most 1024 threads"));
        }
        let old = std::mem::replace(&mut *WORKERS.lock().unwrap_or_else(PoisonError::into_inner), (count, None));
        drop(old);
        Ok(())
    })
}

/// The library's version, such as "1.2.3".
#[unsafe(no_mangle)]
pub extern "C" fn selvedge_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
