//! Volume, area, centroid and inertia, from the exact boundary.
//!
//! The divergence theorem turns each into an integral over the faces, and Green's theorem each of those into one along
//! the face's boundary in its chart. Every shell is measured about a point of its own, so no digits cancel.

mod face;
mod quadrature;
mod strip;

use nalgebra::{Matrix3, SVector};
use selvedge_kernel::meter::Meter;
use selvedge_kernel::number::{Bits, Dyadic, Enclosure};

use crate::check::Defect;
use crate::space::{Bounds, Vec3};
use crate::topology::{Brep, ShellId};
use crate::{Error, parallel};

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
}

/// The area, the volume, the three first moments, and the second moments `xx, yy, zz, yz, zx, xy`.
type Moments = SVector<f64, 11>;

/// What a piece of the boundary with this outward vector area adds, at a point.
fn element(point: &Vec3, area: &Vec3) -> Moments {
    let (flux, [x, y, z]) = (point.dot(area), <[f64; 3]>::from(*point));
    let (first, second) = (flux / 4.0, flux / 5.0);
    let (xs, ys, zs) = (x * second, y * second, z * second);
    Moments::from([
        area.norm(),
        flux / 3.0,
        x * first,
        y * first,
        z * first,
        x * xs,
        y * ys,
        z * zs,
        y * zs,
        z * xs,
        x * ys,
    ])
}

impl Brep {
    /// Measures the part. This also checks that outer shells have a positive volume and voids a negative one.
    pub fn measure(&self, meter: &Meter) -> Result<MassProperties, Error> {
        meter.run(|| {
            let shells = self
                .solids
                .values()
                .flat_map(|solid| [(solid.outer, 1.0)].into_iter().chain(solid.voids.iter().map(|&void| (void, -1.0))));
            let shells: Vec<_> = shells.collect();
            let measured = parallel::stage("measuring", shells.len(), |index| self.measure_shell(shells[index].0));
            // The volume of a sliver is lost in the rounding of its faces' integrals.
            let inside_out = |(&(shell, sign), (_, moments)): (&(ShellId, f64), &(Vec3, Moments))| {
                let sheets =
                    self.shells[shell].faces.iter().map(|&face| self.sheets[self.faces[face].sheet].sheet.bounds);
                sign * moments[1] < -1e-12 * Bounds::union_of(sheets).diagonal().powi(3)
            };
            if shells.iter().zip(&measured).any(inside_out) {
                return Err(Defect::InsideOut.into());
            }
            let total = sum_shells(&measured);
            if total.volume.is_finite() && total.area.is_finite() {
                Ok(total)
            } else {
                Err(Error::Failed("the part is too large or too small to measure".into()))
            }
        })?
    }

    /// A point of a shell, and the shell's moments about it.
    fn measure_shell(&self, shell: ShellId) -> (Vec3, Moments) {
        let faces = &self.shells[shell].faces;
        let mut coedges = faces.iter().flat_map(|&face| &self.faces[face].loops).flat_map(|walk| &walk.coedges);
        let origin: [Dyadic; 3] = match coedges.find_map(|&coedge| self.ends(coedge)) {
            Some([vertex, _]) => Bits::escalate(|p| self.vertices[vertex].point.enclose(p)),
            None => Bits::escalate(|p| self.aim_at(faces[0], 0).enclose(p)),
        }
        .map(|coordinate| coordinate.to_dyadic());
        let moments = parallel::map(faces.len(), |index| face::moments(self, faces[index], &origin));
        (Vec3::from_fn(|i, _| origin[i].to_rational().to_f64()), moments.into_iter().sum())
    }
}

fn sum_shells(shells: &[(Vec3, Moments)]) -> MassProperties {
    let Some((anchor, _)) = shells.first() else { return MassProperties::default() };
    let first = |moments: &Moments| Vec3::new(moments[2], moments[3], moments[4]);
    let (area, volume) =
        shells.iter().fold((0.0, 0.0), |(area, volume), (_, moments)| (area + moments[0], volume + moments[1]));
    let moment: Vec3 = shells.iter().map(|(origin, moments)| first(moments) + (origin - anchor) * moments[1]).sum();
    // A sliver's volume can be lost in rounding altogether.
    let offset = if volume > 0.0 { moment / volume } else { Vec3::zeros() };
    let second: Matrix3<f64> = shells
        .iter()
        .map(|(origin, m)| {
            let (shift, first) = (origin - anchor - offset, first(m));
            let own = Matrix3::new(m[5], m[10], m[9], m[10], m[6], m[8], m[9], m[8], m[7]);
            own + first * shift.transpose() + shift * first.transpose() + shift * shift.transpose() * m[1]
        })
        .sum();
    let inertia = Matrix3::identity() * second.trace() - second;
    MassProperties {
        volume: volume.max(0.0),
        area: area.max(0.0),
        centroid: (anchor + offset).into(),
        inertia: inertia.into(),
    }
}
