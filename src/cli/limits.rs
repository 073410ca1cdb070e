//! What one part may take of time and of memory.
//!
//! A part's memory is what the process grows by while it runs, which includes that of the parts beside it. So one that
//! passes the limit is done again alone, and fails only if it passes the limit then.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};
use std::time::Duration;

use selvedge_brep::Meter;

/// Parts share it, and one that has to run alone takes it whole.
static FLOOR: RwLock<()> = RwLock::new(());
/// How many parts have started under a limit on memory.
static STARTED: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub time: Option<Duration>,
    /// In bytes.
    pub memory: Option<usize>,
}

impl Limits {
    /// Does one part's work, with the meter that it has to run under.
    pub fn apply<T>(self, work: impl Fn(&Meter) -> T) -> T {
        let meter = || Meter::new(self.time).within_memory(self.memory);
        if self.memory.is_none() {
            return work(&meter());
        }
        {
            STARTED.fetch_add(1, Ordering::Relaxed);
            let (_shared, meter) = (FLOOR.read().unwrap_or_else(PoisonError::into_inner), meter());
            let result = work(&meter);
            if !meter.ran_out_of_memory() || STARTED.load(Ordering::Relaxed) == 1 {
                return result;
            }
        }
        let _alone = FLOOR.write().unwrap_or_else(PoisonError::into_inner);
        work(&meter())
    }
}

/// The allocator keeps freed memory for a second, so each part that passes the limit would start where the last one
/// stopped. It takes a shorter time only from the environment. If this returns, the run goes on as it is.
pub fn restart_with_frugal_allocator() {
    #[cfg(unix)]
    {
        use std::os::unix::process::CommandExt;

        const DELAY: &str = "MIMALLOC_PURGE_DELAY";
        if let (None, Ok(program)) = (std::env::var_os(DELAY), std::env::current_exe()) {
            let _ = std::process::Command::new(program).args(std::env::args_os().skip(1)).env(DELAY, "10").exec();
        }
    }
}

/// Reads an amount of memory: mebibytes, or a number with a unit such as `500M`, `1.5GB` or `2 GiB`.
pub fn bytes(text: &str) -> Result<usize, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let shift = match &*text[number.len()..].to_ascii_lowercase() {
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        "t" | "tb" | "tib" => Some(40),
        _ => None,
    };
    let amount = super::model::positive(number.trim()).ok().zip(shift);
    let (amount, shift) = amount.ok_or("it must be a number of MiB above 0, or a size such as 500M or 2G")?;
    Ok((amount * (1u64 << shift) as f64).ceil() as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_in_mebibytes_unless_they_have_a_unit() {
        assert_eq!(["512", "512M", "0.5 GiB", "524288kb"].map(bytes), [Ok(1 << 29); 4]);
        assert!(["0", "-1G", "G", "12 parsecs", "inf"].iter().all(|text| bytes(text).is_err()));
    }
}
