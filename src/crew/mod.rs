//! Runs jobs side by side, each under the limits of one part.

mod limits;
mod schedule;

pub(crate) use limits::Limits;
pub(crate) use schedule::{in_order, thread_count};
use selvedge_brep::Meter;

use crate::{Error, Options, Result};

pub(crate) struct Crew {
    pub(crate) options: Options,
    limits: Limits,
    threads: usize,
}

impl Crew {
    pub(crate) fn new(options: &Options, threads: usize) -> Result<Self> {
        options.check()?;
        Ok(Self { options: options.clone(), limits: Limits::new(options), threads: thread_count(threads)? })
    }

    /// The same threads, under other options.
    pub(crate) fn with(&self, options: &Options) -> Self {
        Self { options: options.clone(), limits: Limits::new(options), threads: self.threads }
    }

    /// The results of the jobs of a stage. It fails only if it is cancelled, or has no threads.
    pub(crate) fn map<T: Send>(
        &self,
        stage: &'static str,
        count: usize,
        job: impl Fn(usize, &Options, &Meter) -> Result<T> + Sync,
    ) -> Result<Vec<Result<T>>> {
        let (options, mut results) = (&self.limits.options, Vec::with_capacity(count));
        let one =
            |index: usize| self.limits.apply(|meter| options.run_under(meter, |meter| job(index, options, meter)));
        // Most jobs take microseconds, which is less than handing one over does.
        let batch = (count / (256 * self.threads)).clamp(1, 64);
        let work = |first: usize, _: &_| {
            Vec::from_iter(
                (first * batch..count.min((first + 1) * batch)).take_while(|_| !options.is_cancelled()).map(one),
            )
        };
        self.options.report(stage, 0, count);
        in_order(
            count.div_ceil(batch),
            self.threads,
            work,
            |_| 0,
            |some| {
                results.extend(some);
                self.options.report(stage, results.len(), count);
            },
        )?;
        if options.is_cancelled() { Err(Error::Cancelled) } else { Ok(results) }
    }

    /// The result of one job that has the time of so many.
    pub(crate) fn whole<T: Send>(
        &self,
        shares: usize,
        job: impl Fn(&Options, &Meter) -> Result<T> + Sync,
    ) -> Result<T> {
        let (options, mut result) = (&self.options, Err(Error::Cancelled));
        let time = options.timeout.map(|time| time.saturating_mul(shares.max(1).try_into().unwrap_or(u32::MAX)));
        let work = |_, _: &_| {
            options.run_under(&options.meter(time).within_memory(options.memory), |meter| job(options, meter))
        };
        in_order(1, self.threads, work, |_| 0, |own| result = own)?;
        result
    }
}
