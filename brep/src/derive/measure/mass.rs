//! The measures of a whole part, and how well they are known.

use std::array::from_fn;

use super::moments::{Moments, PRODUCTS, Sizes};
use super::pair::Pair;
use super::real::Real;

/// The relative error beyond which a part has a warning.
pub(super) const PROMISE: f64 = 1e-9;

/// The measures of a part of unit density, in millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MassProperties {
    /// The volume.
    pub volume: f64,
    /// The area of all faces.
    pub area: f64,
    /// The centre of mass.
    pub centroid: [f64; 3],
    /// The inertia tensor about the centroid.
    pub inertia: [[f64; 3]; 3],
    /// How far these may be from those of the exact boundary.
    pub error: MassErrors,
}

/// Cautious estimates of what quadrature and rounding have lost, in the units of each measure.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MassErrors {
    /// Of the volume.
    pub volume: f64,
    /// Of the area.
    pub area: f64,
    /// Of each coordinate of the centroid, before that is rounded to a double.
    pub centroid: f64,
    /// Of each entry of the inertia tensor.
    pub inertia: f64,
}

impl MassProperties {
    /// From the moments about a point of the boundary, which is within `reach` of all the rest.
    pub(super) fn new(anchor: &[Pair; 3], total: &Moments<Pair>, reach: impl Fn() -> f64) -> Self {
        let [area, volume] = [0, 1].map(|i| total.values[i].rough());
        let [area_error, volume_error] = [0, 1].map(|i| total.error[i] + f64::EPSILON * total.values[i].size());
        if volume <= 2.0 * volume_error {
            // All that is known is a bound, and that the volume is positive. The middle of that range is the best guess.
            let (half, reach) = (0.5 * (volume.max(0.0) + volume_error), reach());
            let error =
                MassErrors { volume: half, area: area_error, centroid: reach, inertia: 2.0 * half * reach * reach };
            return Self { volume: half, area, centroid: anchor.map(Pair::rough), inertia: Default::default(), error };
        }
        let offset: [Pair; 3] = from_fn(|i| total.values[2 + i] / total.values[1]);
        let central = total.moved(&offset.map(|step| -step));
        let second = &central.values[5..];
        let mut inertia = [[0.0; 3]; 3];
        for (index, [i, j]) in PRODUCTS.into_iter().enumerate() {
            let entry = if i == j { second[(i + 1) % 3] + second[(i + 2) % 3] } else { -second[index] };
            [inertia[i][j], inertia[j][i]] = [entry.rough() + 0.0; 2];
        }
        let stray = central.error[2] / (volume - volume_error);
        let in_second = central.error[3] + central.error[2] * stray + f64::EPSILON * central.sizes()[3];
        let error = MassErrors { volume: volume_error, area: area_error, centroid: stray, inertia: 2.0 * in_second };
        Self { volume, area, centroid: from_fn(|i| (anchor[i] + offset[i]).rough()), inertia, error }
    }

    /// What each error is judged against: the area, the volume, the radius of gyration and the trace of the inertia.
    pub(super) fn scales(&self) -> Sizes {
        let trace = (0..3).map(|i| self.inertia[i][i]).sum::<f64>().max(0.0);
        Sizes::new(self.area.abs(), self.volume, (0.5 * trace / self.volume).sqrt(), trace)
    }

    /// The errors as shares of those, which are infinite where nothing is known.
    pub(super) fn relative_errors(&self) -> Sizes {
        let MassErrors { volume, area, centroid, inertia } = self.error;
        let share =
            |error: f64, scale: f64| Some(error / scale).filter(|share| !share.is_nan()).unwrap_or(f64::INFINITY);
        Sizes::new(area, volume, centroid, inertia).zip_map(&self.scales(), share)
    }

    /// Names the measures that are not known to nine digits, if there are any.
    pub fn warning(&self) -> Option<String> {
        let errors = self.relative_errors();
        let doubtful = ["area", "volume", "centroid", "inertia"].into_iter().zip(errors.iter());
        let describe = |(name, &error): (&str, &f64)| match error < 1.0 {
            true => format!("the {name} may be off by {error:.0e} of its size"),
            false => format!("the {name} has no certain digit"),
        };
        let doubts: Vec<_> = doubtful.filter(|(_, error)| **error > PROMISE).map(describe).collect();
        (!doubts.is_empty() && *self != Self::default())
            .then(|| format!("the measures do not reach a relative error of {PROMISE:e}: {}", doubts.join(", ")))
    }
}
