//! Long calls. The work runs on the module's threads, while the caller's thread waits without the GIL.
//!
//! That thread wakes now and then to pass on progress and to let Python's signal handlers run. If any Python code
//! raises, the work is cancelled, and left to end by itself.

use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::{ThreadPool, ThreadPoolBuilder};
use selvedge::{Batch, Canceller, Error, Options, Report, Written};
use selvedge_kernel::meter::{Interrupt, Meter, Watcher};

use crate::errors::{invalid, raise};

const PATIENCE: Duration = Duration::from_millis(50);

/// How many threads are wanted, and those threads with the process that has them. A forked child has none.
type Workers = (usize, Option<(u32, Arc<ThreadPool>)>);

static WORKERS: Mutex<Workers> = Mutex::new((0, None));

fn no_threads(error: impl std::fmt::Display) -> PyErr {
    raise(Error::Failed(format!("cannot start threads: {error}")))
}

fn pool() -> PyResult<Arc<ThreadPool>> {
    let (count, workers) = &mut *WORKERS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = workers.as_ref().filter(|(process, _)| *process == std::process::id()) {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new().num_threads(*count).stack_size(64 << 20).build();
    let pool = Arc::new(pool.map_err(no_threads)?);
    // Ending the parent's pool would wait for locks that no thread here will release.
    std::mem::forget(workers.replace((std::process::id(), pool.clone())));
    Ok(pool)
}

/// Runs a call that is mostly short on the module's threads, without the GIL. It cannot be stopped.
pub fn brief<T: Send>(py: Python, job: impl FnOnce() -> selvedge::Result<T> + Send) -> PyResult<T> {
    let pool = pool()?;
    py.detach(|| pool.install(job)).map_err(raise)
}

/// Sets the number of threads for later calls. 0, the default, means one for each core.
#[pyfunction]
pub fn set_threads(count: usize) -> PyResult<()> {
    if count > 1024 {
        return Err(invalid("there may be at most 1024 threads"));
    }
    let (wanted, workers) = &mut *WORKERS.lock().unwrap_or_else(PoisonError::into_inner);
    *wanted = count;
    std::mem::forget(workers.take().filter(|(process, _)| *process != std::process::id()));
    Ok(())
}

/// The keyword arguments of one call.
pub struct Call<'py> {
    pub py: Python<'py>,
    options: Options,
    timeout: Option<Duration>,
    memory: Option<usize>,
    progress: Option<Bound<'py, PyAny>>,
    cancel: Option<Bound<'py, PyAny>>,
}

impl<'py> FromPyObject<'_, 'py> for Call<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (mut options, mut timeout, mut memory, mut progress, mut cancel) = (Options::new(), None, None, None, None);
        for (name, value) in object.cast::<PyDict>()?.iter().filter(|(_, value)| !value.is_none()) {
            match name.extract()? {
                "tolerance" => options = options.tolerance(value.extract()?),
                "verify" => options = options.verify(value.is_truthy()?),
                "strict" => options = options.strict(value.is_truthy()?),
                "chord" => options = options.chord(value.extract()?),
                "angle" => options = options.angle(value.extract()?),
                "size" => options = options.size(value.extract()?),
                "overlaps" => options = options.overlaps(value.extract::<&str>()?.parse().map_err(raise)?),
                "resolution" => options = options.resolution(value.extract()?),
                "view" => match value.extract::<Vec<f64>>()?[..] {
                    [azimuth, elevation] => options = options.view(azimuth, elevation),
                    [x, y, z] => options = options.view_from([x, y, z]),
                    _ => return Err(invalid("a view is two angles or a direction")),
                },
                "pixels" => options = value.extract().map(|[width, height]: [u32; 2]| options.pixels(width, height))?,
                "cut" => options = value.extract().map(|(normal, offset)| options.cut(normal, offset))?,
                "timeout" => match value.extract::<f64>()? {
                    seconds if seconds >= 0.0 => timeout = Duration::try_from_secs_f64(seconds).ok(),
                    _ => return Err(invalid("the timeout must be a number, 0 or more")),
                },
                "memory" => match value.extract::<f64>()? {
                    bytes if bytes >= 0.0 => memory = Some(bytes as usize),
                    _ => return Err(invalid("the memory must be a number of bytes, 0 or more")),
                },
                "progress" => progress = Some(value),
                "cancel" => cancel = Some(value),
                other => return Err(PyTypeError::new_err(format!("unexpected keyword argument '{other}'"))),
            }
        }
        let options = timeout.into_iter().fold(options, Options::timeout);
        let options = memory.into_iter().fold(options, Options::memory);
        Ok(Self { py: object.py(), options, timeout, memory, progress, cancel })
    }
}

#[derive(Debug)]
struct Cancellation(Canceller);

impl Watcher for Cancellation {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }

    fn progress(&self, _: &'static str, _: usize, _: usize) {}
}

enum Message<I, T> {
    Item(I),
    End(selvedge::Result<T>),
}

impl Call<'_> {
    pub fn run<T: Send + 'static>(
        self,
        job: impl FnOnce(&Options) -> selvedge::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (timeout, memory) = (self.timeout, self.memory);
        let start = |options: Options, canceller, sender: SyncSender<_>| {
            pool()?.spawn(move || {
                // The solvers are in the kernel, which knows meters and no options.
                let meter = Meter::new(timeout).within_memory(memory).watched(Arc::new(Cancellation(canceller)));
                let result = meter.run(|| job(&options)).unwrap_or_else(|interrupt| match interrupt {
                    Interrupt::Timeout => Err(Error::Timeout),
                    Interrupt::Fault(_) if meter.ran_out_of_memory() => Err(Error::OutOfMemory),
                    Interrupt::Fault(cause) => Err(Error::Failed(cause)),
                });
                drop(sender.send(Message::End(result)));
            });
            Ok(())
        };
        self.wait(start, |()| Ok(()))
    }

    /// Runs a batch, which has threads of its own. So `deliver` may make long calls too.
    pub fn run_batch(self, batch: Batch, deliver: impl FnMut(Report) -> PyResult<()>) -> PyResult<Vec<Written>> {
        let batch = batch.threads(WORKERS.lock().unwrap_or_else(PoisonError::into_inner).0);
        let start = |options: Options, _, sender: SyncSender<_>| {
            let work = move || {
                let result = batch.run(&options, |report| drop(sender.send(Message::Item(report))));
                drop(sender.send(Message::End(result)));
            };
            std::thread::Builder::new().spawn(work).map(drop).map_err(no_threads)
        };
        self.wait(start, deliver)
    }

    /// Runs a job that starts so many threads of its own too, and whose limits are for each of its parts.
    pub fn run_apart<T: Send + 'static>(
        self,
        job: impl FnOnce(usize, &Options) -> selvedge::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let threads = WORKERS.lock().unwrap_or_else(PoisonError::into_inner).0;
        let start = |options: Options, _, sender: SyncSender<_>| {
            let work = move || drop(sender.send(Message::End(job(threads, &options))));
            std::thread::Builder::new().spawn(work).map(drop).map_err(no_threads)
        };
        self.wait(start, |()| Ok(()))
    }

    fn wait<I: Send, T: Send>(
        &self,
        start: impl FnOnce(Options, Canceller, SyncSender<Message<I, T>>) -> PyResult<()>,
        mut deliver: impl FnMut(I) -> PyResult<()>,
    ) -> PyResult<T> {
        let (canceller, latest, (sender, mut receiver)) =
            (Canceller::new(), Arc::new(Mutex::new(None)), mpsc::sync_channel(1));
        let heard = latest.clone();
        let options = self.options.clone().canceller(canceller.clone()).on_progress(move |progress| {
            *heard.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
        });
        self.attend(None)?;
        start(options, canceller.clone(), sender)?;
        loop {
            let waited;
            (waited, receiver) = self.py.detach(move || (receiver.recv_timeout(PATIENCE), receiver));
            let progress = latest.lock().unwrap_or_else(PoisonError::into_inner).take();
            self.attend(progress).inspect_err(|_| canceller.cancel())?;
            match waited {
                Ok(Message::Item(item)) => deliver(item).inspect_err(|_| canceller.cancel())?,
                Ok(Message::End(result)) => return result.map_err(raise),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(raise(Error::Failed("internal error".into()))),
            }
        }
    }

    fn attend(&self, progress: Option<selvedge::Progress>) -> PyResult<()> {
        self.py.check_signals()?;
        if let Some((listener, progress)) = self.progress.as_ref().zip(progress) {
            listener.call1((progress.stage, progress.done, progress.total))?;
        }
        match &self.cancel {
            Some(event) if event.call_method0("is_set")?.is_truthy()? => Err(raise(Error::Cancelled)),
            _ => Ok(()),
        }
    }
}
