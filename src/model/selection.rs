//! Which parts of a model are wanted.

use crate::error::{invalid, unreadable};
use crate::number::exact;
use crate::{Number, Options, Result};

/// What makes one part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// Each path down to a region, in its place, with the Booleans above it applied.
    #[default]
    Instances,
    /// Each region once, in its own coordinates.
    Regions,
    /// Each chosen object as a whole.
    Fused,
}

/// Reads `instances`, `regions` or `fused`.
impl std::str::FromStr for Grouping {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "instances" => Ok(Self::Instances),
            "regions" => Ok(Self::Regions),
            "fused" => Ok(Self::Fused),
            other => Err(invalid(format!("there is no grouping {other:?}: use instances, regions or fused"))),
        }
    }
}

/// Which parts of a model are wanted.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Selection(pub(super) selvedge_model::Selection);

impl Selection {
    /// Every instance of a region under the top-level objects, but for those of air.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an object to start from, in place of the top-level ones.
    ///
    /// It may be a [path](crate::Part::path) too. That chooses the parts at or under it, in their places and with the
    /// Booleans above them applied.
    pub fn object(mut self, name: &str) -> Self {
        self.0.objects.push(name.into());
        self
    }

    /// Leaves out each part whose name, or that of a group above it, fits a pattern with `*`, `?` and `[a-z]`. A pattern
    /// with a slash is for paths. What is left out still cuts the other parts.
    pub fn exclude(mut self, pattern: &str) -> Self {
        self.0.excluded.push(pattern.into());
        self
    }

    /// Cuts every part to the box from `low` to `high`, in the top object's coordinates.
    pub fn within(mut self, low: [impl Number; 3], high: [impl Number; 3]) -> Result<Self> {
        let [low, high] = [exact(low)?, exact(high)?];
        if low.iter().zip(&high).any(|(low, high)| low >= high) {
            return Err(invalid("each side of the box must start below its end"));
        }
        self.0.within = Some([low, high]);
        Ok(self)
    }

    /// What makes one part.
    pub fn grouping(mut self, grouping: Grouping) -> Self {
        self.0.grouping = match grouping {
            Grouping::Instances => selvedge_model::Grouping::Instances,
            Grouping::Regions => selvedge_model::Grouping::Regions,
            Grouping::Fused => selvedge_model::Grouping::Fused,
        };
        self
    }

    /// Whether regions of air count.
    pub fn air(mut self, air: bool) -> Self {
        self.0.air = air;
        self
    }

    /// The tolerance that the parts will be evaluated with. It scales a format's tests of a primitive's validity.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.0.tolerance = tolerance;
        self
    }

    /// Its box, or else all of space.
    pub(crate) fn cuboid(&self) -> selvedge_model::zone::Zone {
        self.0.cuboid()
    }

    pub(super) fn run<T>(
        &self,
        job: impl FnOnce(&selvedge_model::Selection) -> Result<T, selvedge_model::Error>,
    ) -> Result<T> {
        Options::new().tolerance(self.0.tolerance).run(|_| job(&self.0).map_err(unreadable))
    }
}
