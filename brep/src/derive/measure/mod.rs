//! Volume, area, centroid and inertia, from the exact boundary.
//!
//! The divergence theorem turns each into an integral over the faces, and Green's theorem each of those into one along
//! the face's boundary in its chart. Every integral carries an estimate of its error. If the sum of those is too large,
//! the faces that matter are integrated again: more finely, and then with twice the digits.

mod ceiling;
mod face;
mod mass;
mod moments;
mod normals;
mod pair;
mod polygon;
mod quadrature;
mod real;
mod strip;

use std::array::from_fn;

pub use mass::{MassErrors, MassProperties};
pub use normals::Normals;
use selvedge_kernel::meter::Meter;
use selvedge_kernel::number::{Bits, Dyadic, Enclosure};

use self::mass::PROMISE;
use self::moments::{Moments, Sizes};
use self::pair::Pair;
use self::real::Real;
use crate::boundary::check::Defect;
use crate::boundary::topology::{Brep, FaceId, ShellId};
use crate::geometry::space::{Bounds, Vec3};
use crate::{Error, parallel};

/// The relative error at which a second measurement aims.
const AIM: f64 = 2e-10;
/// How often faces are measured again. The first time may only show how small the volume is.
const MOST_ROUNDS: usize = 3;
/// Below this relative error, finer quadrature in doubles is worth a try.
const NEAR_MISS: f64 = 1e-7;

/// One shell's faces, each measured about the same point of it, so that a part far from the origin loses no digits.
struct Measured<'a> {
    faces: &'a [FaceId],
    /// Whether the volume has to be negative.
    is_void: bool,
    origin: [Dyadic; 3],
    elements: Vec<Moments<Pair>>,
}

impl Measured<'_> {
    fn total(&self) -> Moments<Pair> {
        self.elements.iter().copied().sum::<Moments<Pair>>().divided()
    }

    fn is_inside_out(&self) -> bool {
        let total = self.total();
        total.values[1].rough() * if self.is_void { 1.0 } else { -1.0 } > 8.0 * total.error[1]
    }
}

impl Brep {
    /// Measures the part. This also checks that outer shells have a positive volume and voids a negative one.
    pub fn measure(&self, meter: &Meter) -> Result<MassProperties, Error> {
        meter.run(|| self.measures())?
    }

    fn measures(&self) -> Result<MassProperties, Error> {
        let shells = self
            .solids
            .values()
            .flat_map(|solid| [(solid.outer, false)].into_iter().chain(solid.voids.iter().map(|&void| (void, true))));
        let shells: Vec<_> = shells.collect();
        if shells.is_empty() {
            return Ok(MassProperties::default());
        }
        let mut measured = parallel::stage("measuring", shells.len(), |index| self.measure_shell(shells[index]));
        let mut mass = self.sum(&measured);
        if (PROMISE..NEAR_MISS).contains(&mass.relative_errors().max()) {
            mass = self.refine::<f64>(&mut measured, &mass);
        }
        for _ in 0..MOST_ROUNDS {
            let before = mass;
            if mass.relative_errors().max() > PROMISE {
                mass = self.refine::<Pair>(&mut measured, &mass);
            }
            // A round that knew the sizes has done what can be done.
            if before.relative_errors().max() < 0.1 || mass == before {
                break;
            }
        }
        if measured.iter().any(Measured::is_inside_out) {
            return Err(Defect::InsideOut.into());
        }
        match mass.volume.is_finite() && mass.area.is_finite() {
            true => Ok(mass),
            false => Err(Error::Failed("the part is too large or too small to measure".into())),
        }
    }

    fn measure_shell(&self, (shell, is_void): (ShellId, bool)) -> Measured<'_> {
        let faces = &self.shells[shell].faces;
        let mut coedges = faces.iter().flat_map(|&face| &self.faces[face].loops).flat_map(|walk| &walk.coedges);
        let origin: [Dyadic; 3] = match coedges.find_map(|&coedge| self.ends(coedge)) {
            Some([vertex, _]) => Bits::escalate(|p| self.vertices[vertex].point.enclose(p)),
            None => Bits::escalate(|p| self.aim_at(faces[0], 0).enclose(p)),
        }
        .map(|coordinate| coordinate.to_dyadic());
        let elements = parallel::map(faces.len(), |index| face::moments::<f64>(self, faces[index], &origin, None));
        Measured { faces, is_void, origin, elements }
    }

    fn refine<T: Real>(&self, shells: &mut [Measured], mass: &MassProperties) -> MassProperties {
        let again = parallel::map(shells.len(), |index| self.measure_again::<T>(&shells[index], mass));
        shells.iter_mut().zip(again).for_each(|(shell, elements)| shell.elements = elements);
        self.sum(shells)
    }

    /// A shell's elements, with those renewed that have more than their share of the error that the part may have.
    fn measure_again<T: Real>(&self, shell: &Measured, mass: &MassProperties) -> Vec<Moments<Pair>> {
        let (errors, scales) = (mass.relative_errors(), mass.scales() * (AIM / self.faces.len() as f64));
        let origin = Vec3::from_fn(|i, _| shell.origin[i].to_rational().to_f64());
        let (radius, distance) = (mass.scales()[2], (origin - Vec3::from(mass.centroid)).amax());
        let nearness = radius / (radius + distance);
        let share = Sizes::new(scales[0], scales[1] * nearness * nearness, scales[1] * radius * nearness, scales[3]);
        parallel::map(shell.faces.len(), |index| {
            let old = shell.elements[index];
            // Without a digit of a measure, nothing says how many more it needs.
            let is_known = |i: usize| if i == 0 { errors[0] < 0.1 } else { errors.max() < 0.1 };
            let tolerance = Sizes::from_fn(|i, _| if is_known(i) { share[i] } else { 1e-13 * old.error[i] });
            if old.error <= tolerance {
                return old;
            }
            let new = face::moments::<T>(self, shell.faces[index], &shell.origin, Some(tolerance));
            let excess = |moments: &Moments<Pair>| moments.error.component_div(&tolerance).fold(0.0, f64::max);
            if excess(&new) <= excess(&old) && new.error.sum().is_finite() { new } else { old }
        })
    }

    fn sum(&self, shells: &[Measured]) -> MassProperties {
        let anchor = shells[0].origin.each_ref().map(Dyadic::to_rational);
        let about_anchor = |shell: &Measured| {
            shell.total().moved(&from_fn(|i| Pair::of_rational(&(shell.origin[i].to_rational() - &anchor[i]))))
        };
        let total = shells[1..].iter().map(about_anchor).fold(shells[0].total(), |sum, next| sum + next);
        let reach = Bounds::union_of(self.faces.values().map(|face| face.bounds)).diagonal();
        MassProperties::new(&anchor.each_ref().map(Pair::of_rational), &total, reach)
    }
}
