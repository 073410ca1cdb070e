//! The measures of a solid, which are found when they are first asked for.

use selvedge_brep::{MassErrors, MassProperties, Meter, Normals};

use super::{Data, Solid};
use crate::{Error, Options, Result};

/// The measures of one copy, in its place.
pub(super) struct Measured {
    pub(super) mass: MassProperties,
    /// Those of the evaluation, and then what is in doubt here.
    warnings: Vec<String>,
    /// Why the measures are not numbers, if they are not.
    failure: Option<Error>,
}

impl Data {
    fn measure(&self, meter: &Meter) -> Result<Measured> {
        let Self { own, motion, .. } = self;
        let mut mass = own.mass(meter)?;
        if !own.brep.is_empty() {
            mass = motion.mass(&mass, &if motion.is_uneven() { own.normals(meter)? } else { Normals::unknown() });
        }
        Ok(Measured { mass, warnings: own.log.warnings.iter().cloned().chain(mass.warning()).collect(), failure: None })
    }

    /// No lock is held meanwhile: a thread that waits for its pool takes other jobs, which may ask for the same.
    pub(super) fn measured(&self) -> &Measured {
        self.measured.get().unwrap_or_else(|| {
            let found = Options::new().run(|meter| self.measure(meter)).unwrap_or_else(|error| self.unmeasured(error));
            self.measured.get_or_init(|| found)
        })
    }

    fn unmeasured(&self, error: Error) -> Measured {
        let (unknown, warning) = (f64::NAN, format!("the solid cannot be measured: {error}"));
        let mass = MassProperties {
            volume: unknown,
            area: unknown,
            centroid: [unknown; 3],
            inertia: [[unknown; 3]; 3],
            error: MassErrors { volume: unknown, area: unknown, centroid: unknown, inertia: unknown },
        };
        Measured { mass, warnings: [&self.own.log.warnings[..], &[warning]].concat(), failure: Some(error) }
    }
}

impl Solid {
    /// Finds the measures now, under these options, unless they are known.
    ///
    /// Otherwise the first call that needs a measure finds them all, with no limits. If that fails, they are NaN and
    /// there is a [warning](Self::warnings). Clones and rigid copies share the work.
    pub fn measure_with(&self, options: &Options) -> Result<()> {
        if self.0.measured.get().is_none() {
            let found = options.run(|meter| self.0.measure(meter))?;
            self.0.measured.get_or_init(|| found);
        }
        self.0.measured().failure.clone().map_or(Ok(()), Err)
    }

    /// The volume, integrated over the exact boundary when a measure is [first asked for](Self::measure_with).
    pub fn volume(&self) -> f64 {
        self.0.measured().mass.volume
    }

    /// A cautious estimate of how far [`volume`](Self::volume) is from that of the exact boundary. If any measure is
    /// not known to nine digits, there is a [warning](Self::warnings).
    pub fn volume_error(&self) -> f64 {
        self.0.measured().mass.error.volume
    }

    /// The area of all faces.
    pub fn area(&self) -> f64 {
        self.0.measured().mass.area
    }

    /// The centre of mass, or the origin if the solid is empty.
    pub fn centroid(&self) -> [f64; 3] {
        self.0.measured().mass.centroid
    }

    /// The inertia tensor about the centroid, at unit density.
    pub fn inertia(&self) -> [[f64; 3]; 3] {
        self.0.measured().mass.inertia
    }

    /// What was wrong with the input or vanished from it, and which measures are in doubt. So it measures the solid.
    pub fn warnings(&self) -> &[String] {
        &self.0.measured().warnings
    }

    /// The nodes of an OpenSCAD design that kept their polygons for want of a curved form.
    pub fn faceted(&self) -> &[String] {
        &self.0.own.log.faceted
    }
}
