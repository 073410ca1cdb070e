//! The arguments that say what one job may take, and how many run at once.

use std::num::NonZero;
use std::time::Duration;

use super::Refusal;
use super::eval::schedule::{STACK_BYTES, no_threads};
use super::limits::{Limits, bytes, restart_with_frugal_allocator};
use super::model::positive;
use super::witness::{Watched, summon};

#[derive(clap::Args)]
pub struct Pace {
    /// The limit for one part or scene, in seconds [default: none]
    #[arg(long, value_name = "S", value_parser = positive, allow_negative_numbers = true)]
    timeout: Option<f64>,
    /// The limit on memory for one part or scene: MiB, or a size such as 2G [default: none]
    #[arg(long, value_name = "SIZE", value_parser = bytes, allow_negative_numbers = true)]
    memory: Option<usize>,
    /// The number of threads [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Pace {
    pub fn limits(&self) -> Limits {
        // Any longer limit is as good as none, and could overflow a clock.
        Limits { time: self.timeout.filter(|&seconds| seconds < 1e9).map(Duration::from_secs_f64), memory: self.memory }
    }

    /// Starts a run, which lasts as long as the result. This may start the program again, so it comes before all else.
    pub fn begin(&self) -> Watched {
        if self.memory.is_some() {
            restart_with_frugal_allocator();
        }
        summon()
    }

    /// Starts the pool that one job's surfaces run on, and returns its size.
    pub fn start_threads(&self) -> Result<usize, Refusal> {
        let threads =
            self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get), usize::from);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .build_global()
            .map_err(no_threads)?;
        Ok(threads)
    }
}
