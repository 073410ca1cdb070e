//! The arguments that say what one job may take, and how many run at once.

use std::time::Duration;

use selvedge::{Error, Options};

use super::values::{bytes, positive};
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
    /// Options with these limits.
    pub fn options(&self) -> Options {
        // Any longer limit is as good as none, and could overflow a clock.
        let time = self.timeout.filter(|&seconds| seconds < 1e9).map(Duration::from_secs_f64);
        self.memory.into_iter().fold(time.into_iter().fold(Options::new(), Options::timeout), Options::memory)
    }

    /// Starts a run, which lasts as long as the result. This may start the program again, so it comes before all else.
    pub fn begin(&self) -> Watched {
        if self.memory.is_some() {
            restart_with_frugal_allocator();
        }
        if let Some(threads) = self.threads {
            // The model is read in this pool. If it cannot start, neither can the batch, which says so.
            let _ = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).use_current_thread().build_global();
        }
        summon()
    }

    pub fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }

    /// A part's error in the words of the command line, which knows the option behind it.
    pub fn explain(&self, error: &Error) -> String {
        match (error, self.memory) {
            (Error::Invalid(fault), _) => format!("--strict refuses this: {fault}"),
            (Error::Unbounded, _) => format!("{error}, or cut it short with --box"),
            (Error::OutOfMemory, Some(bytes)) => {
                format!("the memory limit of {} MiB was passed", bytes.div_ceil(1 << 20))
            }
            _ => error.to_string(),
        }
    }
}

/// The allocator keeps freed memory for a second, so each part that passes the limit would start where the last one
/// stopped. It takes a shorter time only from the environment. If this returns, the run goes on as it is.
fn restart_with_frugal_allocator() {
    #[cfg(unix)]
    {
        use std::os::unix::process::CommandExt;

        const DELAY: &str = "MIMALLOC_PURGE_DELAY";
        if let (None, Ok(program)) = (std::env::var_os(DELAY), std::env::current_exe()) {
            let _ = std::process::Command::new(program).args(std::env::args_os().skip(1)).env(DELAY, "10").exec();
        }
    }
}
