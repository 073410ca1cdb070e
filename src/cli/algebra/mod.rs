//! What the algebra commands share: one input file, a time limit, and one answer as text or as JSON.

pub mod roots;
pub mod solve;

use std::error::Error;
use std::fmt::Display;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use rayon::prelude::*;
use selvedge_kernel::meter::{Interrupt, Meter};
use selvedge_kernel::number::MOST_DIGITS;
use selvedge_kernel::text::SyntaxError;
use serde::Serialize;

use super::model::positive;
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

    /// Runs a job on the file's text and prints its answer. The job has a thread of its own, so that the limit holds
    /// even within one long multiplication.
    fn answer<A: Display + Serialize>(
        &self,
        job: impl FnOnce(&str) -> Result<A, Failure> + Send + 'static,
    ) -> Result<Exit, Refusal> {
        let name = if self.file.as_os_str() == "-" { "standard input".into() } else { self.file.display().to_string() };
        let bytes = self.read().map_err(|error| format!("{name}: {error}"))?;
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
        }
        let (sender, receiver) = mpsc::channel();
        let json = self.json;
        let render = move |answer: A| match json {
            true => serde_json::to_string(&answer).map(|object| object + "\n").map_err(Failure::unsolved),
            false => Ok(answer.to_string()),
        };
        let work =
            move || sender.send(Meter::new(None).run(|| job(&selvedge_io::decode_text(&bytes)).and_then(render)));
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
        let limit = self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).unwrap_or(Duration::MAX);
        let cause = match receiver.recv_timeout(limit).unwrap_or(Err(Interrupt::Timeout)) {
            Ok(Ok(text)) => return Ok(print(&text)),
            Ok(Err(Failure::Unreadable(cause))) => return Err(format!("{name}: {cause}").into()),
            Ok(Err(Failure::Unsolved(cause))) | Err(Interrupt::Fault(cause)) => cause,
            Err(Interrupt::Timeout) => format!("timeout: no answer within {} s", limit.as_secs_f64()),
        };
        console::tell("error", format_args!("{name}: {cause}"));
        Ok(Exit::Incomplete)
    }
}

fn print(text: &str) -> Exit {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            console::tell_lost_output(&error);
            Exit::Incomplete
        }
        _ => Exit::Done,
    }
}

/// Maps a list, on all threads if it is long enough to pay for starting them.
fn each<T: Sync, U: Send>(items: &[T], job: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    if items.len() > 16 { items.par_iter().map(job).collect() } else { items.iter().map(job).collect() }
}

/// A count with its noun, such as `1 root` or `2 roots`.
fn counted(count: usize, singular: &str, plural: &str) -> String {
    format!("{count} {}", if count == 1 { singular } else { plural })
}

/// The value of a decimal string that the kernel wrote, to sort by.
fn value_of(decimal: &str) -> rug::float::OrdFloat {
    let parsed = rug::Float::parse(decimal).expect("the kernel writes decimal numbers");
    rug::Float::with_val(4 * decimal.len() as u32 + 8, parsed).into()
}
