//! What the algebra commands share: one input file, a time limit, and one answer as text or as JSON.

pub mod arrange;
mod cover;
pub mod implicitize;
mod notation;
mod region;
pub mod roots;
pub mod solve;
mod svg;
pub mod trace;

use std::error::Error;
use std::fmt::Display;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use rayon::prelude::*;
use selvedge_kernel::curves::Untraced;
use selvedge_kernel::meter::{Interrupt, Meter};
use selvedge_kernel::number::MOST_DIGITS;
use selvedge_kernel::text::SyntaxError;
use serde::Serialize;

use super::values::bytes;
use super::values::positive;
use super::{Exit, Refusal, console};

const LARGEST_FILE: u64 = 256 << 20;
const STACK_BYTES: usize = 64 << 20;

#[derive(clap::Args, Clone)]
pub struct Common {
    /// The input; - is standard input
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Give up after this many seconds [default: never]
    #[arg(long, value_name = "S", value_parser = positive, allow_negative_numbers = true)]
    timeout: Option<f64>,
    /// Give up after taking this much memory: MiB, or a size such as 2G [default: never]
    #[arg(long, value_name = "SIZE", value_parser = bytes, allow_negative_numbers = true)]
    memory: Option<usize>,
    /// The number of threads [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(clap::Args, Clone, Copy)]
pub struct Digits {
    /// The number of significant digits
    #[arg(long, value_name = "N", default_value_t = 15, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_DIGITS)))]
    digits: u32,
}

/// Why a command has no answer.
enum Failure {
    /// The input is not a problem of the command's kind.
    Unreadable(String),
    /// It is one, but was not solved.
    Unsolved(String),
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Self {
        Self::Unreadable(error.to_string())
    }
}

impl From<Untraced> for Failure {
    fn from(cause: Untraced) -> Self {
        if cause == Untraced::FlatBox { Self::Unreadable(cause.to_string()) } else { Self::unsolved(cause) }
    }
}

impl Failure {
    fn unsolved(cause: impl Error) -> Self {
        Self::Unsolved(cause.to_string())
    }
}

impl Common {
    fn read(&self) -> io::Result<Vec<u8>> {
        let source: Box<dyn Read> = if self.file.as_os_str() == "-" {
            Box::new(io::stdin())
        } else {
            Box::new(std::fs::File::open(&self.file)?)
        };
        let mut bytes = Vec::new();
        if source.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE {
            return Err(io::Error::other(format!("the file passes the limit of {} MiB", LARGEST_FILE >> 20)));
        }
        Ok(bytes)
    }

    /// Runs a job on the file's text and prints its answer.
    fn answer<A: Display + Serialize + Send + 'static>(
        &self,
        job: impl FnOnce(&str) -> Result<A, Failure> + Send + 'static,
    ) -> Result<Exit, Refusal> {
        Ok(self.compute(job)?.map_or(Exit::Incomplete, |answer| self.print(&answer)))
    }

    /// Runs a job on the file's text, and tells the user if it gives no answer. The job has a thread of its own, so that
    /// the limit holds even within one long multiplication.
    fn compute<A: Send + 'static>(
        &self,
        job: impl FnOnce(&str) -> Result<A, Failure> + Send + 'static,
    ) -> Result<Option<A>, Refusal> {
        let name = if self.file.as_os_str() == "-" { "standard input".into() } else { self.file.display().to_string() };
        let bytes = self.read().map_err(|error| format!("{name}: {error}"))?;
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
        }
        let ((sender, receiver), meter) = (mpsc::channel(), Meter::new(None).within_memory(self.memory));
        let work = move || drop(sender.send(meter.run(|| job(&selvedge::files::decode_text(&bytes)))));
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
        let limit = self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).unwrap_or(Duration::MAX);
        let cause = match receiver.recv_timeout(limit).unwrap_or(Err(Interrupt::Timeout)) {
            Ok(Ok(answer)) => return Ok(Some(answer)),
            Ok(Err(Failure::Unreadable(cause))) => return Err(format!("{name}: {cause}").into()),
            Ok(Err(Failure::Unsolved(cause))) | Err(Interrupt::Fault(cause)) => cause,
            Err(Interrupt::Timeout) => format!("timeout: no answer within {} s", limit.as_secs_f64()),
        };
        console::tell("error", format_args!("{name}: {cause}"));
        Ok(None)
    }

    fn print(&self, answer: &(impl Display + Serialize)) -> Exit {
        let mut out = BufWriter::new(io::stdout().lock());
        let written = match self.json {
            true => serde_json::to_writer(&mut out, answer).map_err(io::Error::from).and_then(|()| writeln!(out)),
            false => write!(out, "{answer}"),
        };
        match written.and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                console::tell_lost_output(&error);
                Exit::Incomplete
            }
            _ => Exit::Done,
        }
    }
}

/// Maps a list, on all threads if it is long enough to pay for starting them.
fn each<T: Sync, U: Send>(items: &[T], job: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    if items.len() > 16 { items.par_iter().map(job).collect() } else { items.iter().map(job).collect() }
}
