//! The settings of long calls, and the means to follow and to stop them.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use selvedge_brep::{Detail, Meter, rounded};
use selvedge_io::Camera;
use selvedge_kernel::meter::Watcher;
use selvedge_model::Selection;

use crate::error::{failure, invalid};
use crate::{Error, Result};

/// Stops the calls whose [`Options`] hold it or a clone of it, from any thread.
#[derive(Clone, Debug, Default)]
pub struct Canceller(Arc<AtomicBool>);

impl Canceller {
    /// One that has not been used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes running and later calls end with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been used.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a call has come. A stage can be repeated, and its steps can be heard of out of order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// A word for people, such as `snapping`, `faces`, `stitching` or `meshing`.
    pub stage: &'static str,
    /// How many of the stage's steps are over.
    pub done: usize,
    /// How many it has.
    pub total: usize,
}

/// What a [conformal](crate::Conformal) model does where parts overlap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnOverlap {
    /// It fails.
    #[default]
    Error,
    /// The part that is earlier in the assembly gets the space.
    Earlier,
}

/// Reads `error` or `earlier`.
impl std::str::FromStr for OnOverlap {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "error" => Ok(Self::Error),
            "earlier" => Ok(Self::Earlier),
            other => Err(invalid(format!("there is no rule {other:?} for overlaps: use error or earlier"))),
        }
    }
}

#[derive(Clone, Default)]
struct Observers {
    canceller: Option<Canceller>,
    listener: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl fmt::Debug for Observers {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Observers").field("canceller", &self.canceller).finish_non_exhaustive()
    }
}

impl Watcher for Observers {
    fn is_cancelled(&self) -> bool {
        self.canceller.as_ref().is_some_and(Canceller::is_cancelled)
    }

    fn progress(&self, stage: &'static str, done: usize, total: usize) {
        if let Some(listener) = &self.listener {
            listener(Progress { stage, done, total });
        }
    }
}

/// The settings of long calls. Each call reads those that concern it, and any value out of range is [`Error::Invalid`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) tolerance: f64,
    pub(crate) verify: bool,
    pub(crate) strict: bool,
    pub(crate) detail: Detail,
    pub(crate) resolution: f64,
    pub(crate) on_overlap: OnOverlap,
    pub(crate) camera: Camera,
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory: Option<usize>,
    observers: Observers,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: Selection::default().tolerance,
            verify: false,
            strict: false,
            detail: Detail::default(),
            resolution: rounded::RESOLUTION,
            on_overlap: OnOverlap::Error,
            camera: Camera::default(),
            timeout: None,
            memory: None,
            observers: Observers::default(),
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The furthest that snapping may move a surface; by default 0.0005. At 0, only what is exactly equal merges.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Whether to compare the boundary with the tree along many lines, beyond the checks that always run.
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }

    /// Whether a model's invalid primitive or missing member is an error. By default it is empty, with a warning.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// The largest distance of a mesh from the surface; by default a thousandth of the solid's diagonal.
    pub fn chord(self, chord: f64) -> Self {
        Self { detail: Detail { chord: Some(chord), ..self.detail }, ..self }
    }

    /// The most that the surface turns along a side of a mesh's triangle, from 1° to 90°; by default no limit.
    pub fn angle(self, degrees: f64) -> Self {
        Self { detail: Detail { angle: Some(degrees.to_radians()), ..self.detail }, ..self }
    }

    /// The longest side of a mesh's triangle; by default any.
    pub fn size(self, size: f64) -> Self {
        Self { detail: Detail { size: Some(size), ..self.detail }, ..self }
    }

    /// What a [conformal](crate::Conformal) model does where parts overlap; by default it fails.
    pub fn overlaps(self, on_overlap: OnOverlap) -> Self {
        Self { on_overlap, ..self }
    }

    /// The size below which edges and faces are collapsed for STEP, for [`rounded`](crate::rounded) and in a conformal
    /// mesh; by default 1e-5.
    pub fn resolution(self, resolution: f64) -> Self {
        Self { resolution, ..self }
    }

    /// From where a picture is seen: the azimuth from `x` towards `y`, and the elevation towards `z`, from -90° to 90°.
    /// By default they are 35° and 25°.
    pub fn view(self, azimuth: f64, elevation: f64) -> Self {
        Self { camera: Camera { view: [azimuth, elevation], ..self.camera }, ..self }
    }

    /// The same, as the direction from the solids to the viewer. From straight above or below, `x` points right.
    pub fn view_from(self, [x, y, z]: [f64; 3]) -> Self {
        let level = libm::hypot(x, y);
        let azimuth = if level == 0.0 { -90.0 } else { libm::atan2(y, x).to_degrees() };
        self.view(azimuth, if level == 0.0 && z == 0.0 { f64::NAN } else { libm::atan2(z, level).to_degrees() })
    }

    /// A picture's width and height, each from 16 to 4,096; by default 1,200 wide, and as high as the solids need.
    pub fn pixels(self, width: u32, height: u32) -> Self {
        Self { camera: Camera { size: Some([width, height]), ..self.camera }, ..self }
    }

    /// Opens a picture's solids along the plane on which the scalar product with `normal` is `offset`. What is on the
    /// viewer's side is not drawn.
    pub fn cut(self, normal: [f64; 3], offset: f64) -> Self {
        Self { camera: Camera { cut: Some((normal, offset)), ..self.camera }, ..self }
    }

    /// The time that each call may take; by default any.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// The bytes by which the process may grow during each call; by default any number.
    ///
    /// This is the operating system's count of resident memory, so what other threads take meanwhile counts too. It is
    /// read about once a millisecond, and one large allocation can overshoot it.
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// What can stop the calls.
    pub fn canceller(mut self, canceller: Canceller) -> Self {
        self.observers.canceller = Some(canceller);
        self
    }

    /// A function that hears of progress. The working threads call it, several at once, so it should be quick.
    pub fn on_progress(mut self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.observers.listener = Some(Arc::new(listener));
        self
    }

    /// Checks that every value is in its range.
    pub fn check(&self) -> Result<()> {
        let is_positive = |value: f64| value.is_finite() && value > 0.0;
        let angles = 1f64.to_radians()..=90f64.to_radians();
        let Camera { view: [azimuth, elevation], size, cut } = self.camera;
        let is_plane = |(normal, offset): ([f64; 3], f64)| {
            normal.iter().chain([&offset]).all(|x| x.is_finite()) && normal != [0.0; 3]
        };
        let rules = [
            (
                azimuth.is_finite() && elevation.abs() <= 90.0,
                "a view is a direction, or an azimuth and an elevation from -90 to 90",
            ),
            (
                size.iter().flatten().all(|side| (16..=4096).contains(side)),
                "a picture's sides must be from 16 to 4096 pixels",
            ),
            (cut.is_none_or(is_plane), "a cutting plane needs finite numbers, and a normal that is not zero"),
            (self.tolerance == 0.0 || is_positive(self.tolerance), "the tolerance must be a number, 0 or more"),
            (self.detail.chord.is_none_or(is_positive), "the chord must be a number above 0"),
            (self.detail.size.is_none_or(is_positive), "the size must be a number above 0"),
            (self.detail.angle.is_none_or(|angle| angles.contains(&angle)), "the angle must be from 1 to 90 degrees"),
            (is_positive(self.resolution), "the resolution must be a number above 0"),
        ];
        rules.iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, rule)| Err(invalid(*rule)))
    }

    /// Runs one call. No panic and no interrupt gets past this.
    pub(crate) fn run<T>(&self, job: impl FnOnce(&Meter) -> Result<T>) -> Result<T> {
        self.check()?;
        self.run_under(&self.meter(self.timeout).within_memory(self.memory), job)
    }

    /// One that knows these options' observers, and no limit but this one.
    pub(crate) fn meter(&self, time: Option<Duration>) -> Meter {
        Meter::new(time).watched(Arc::new(self.observers.clone()))
    }

    pub(crate) fn run_under<T>(&self, meter: &Meter, job: impl FnOnce(&Meter) -> Result<T>) -> Result<T> {
        let result = meter.run(|| job(meter)).unwrap_or_else(|interrupt| Err(failure(interrupt.into())));
        result.map_err(|error| self.explain(error, meter))
    }

    /// The evaluator knows neither cancelling nor lack of memory as an error of its own.
    pub(crate) fn explain(&self, error: Error, meter: &Meter) -> Error {
        match error {
            Error::Timeout if self.is_cancelled() => Error::Cancelled,
            Error::Failed(_) if meter.ran_out_of_memory() => Error::OutOfMemory,
            other => other,
        }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.observers.is_cancelled()
    }

    pub(crate) fn report(&self, stage: &'static str, done: usize, total: usize) {
        self.observers.progress(stage, done, total);
    }

    /// The same without the function that hears of progress.
    pub(crate) fn quiet(&self) -> Self {
        Self { observers: Observers { listener: None, ..self.observers.clone() }, ..self.clone() }
    }
}
