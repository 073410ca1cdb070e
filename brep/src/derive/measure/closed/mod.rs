//! Closed forms for the moments of faces that are bounded by lines and ellipses.
//!
//! Those are planes, round spheres with circles, and round cylinders and cones with rulings and planar cuts. Each is
//! integrated in its canonical coordinates, where Green's theorem leaves polynomials along its boundary.

mod cone;
mod conic;
mod fan;
mod frame;
mod known;
mod runs;
mod sphere;

use super::moments::Moments;
use super::origin::Origin;
use super::pair::Pair;
use super::real::Real;
use crate::boundary::topology::{Brep, Part};
use crate::geometry::surface::Canonical;

/// How unevenly a surface may be stretched and still count as round. Its area is then right to first order, and the
/// square of this goes into the error.
const UNEVEN: f64 = 1e-5;

/// The sum of a face's elements, if it has a closed form.
pub(super) fn moments<T: Real>(brep: &Brep, Part { id, face, .. }: Part, origin: &Origin) -> Option<Moments<Pair>> {
    let charted = &brep.sheets[face.sheet()];
    let (map, runs) = (&charted.sheet.chart.map, || runs::runs(&charted.sheet, face));
    let total = match charted.sheet.chart.shape() {
        None => fan::plane::<T>(map, &runs()?, origin),
        Some(Canonical::Sphere) => {
            sphere::moments::<T>(map, &runs()?, charted.faces[charted.cells.outer[0].cell] == Some(id), origin)
        }
        Some(Canonical::Ruled { slopes: [m, n], weight }) if m == n && *weight == 1 => {
            cone::moments::<T>(map, m, &runs()?, origin)
        }
        _ => None,
    }?;
    let is_finite = total.error.sum().is_finite() && total.values.iter().all(|value| value.high.is_finite());
    is_finite.then(|| total.seen_from_outside(face.mirrored))
}
