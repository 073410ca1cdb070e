//! Volume, area, centroid and inertia, from the exact boundary.
//!
//! The divergence theorem turns each into an integral over the faces, and Green's theorem each of those into one along
//! the face's boundary. Polygons and faces with conic edges have closed forms, and the rest take quadrature. Every
//! integral carries an estimate of its error. If the sum of those is too large, the faces that matter are integrated
//! again: by closed forms with twice the digits, by finer quadrature, and then by quadrature with twice the digits.

mod ceiling;
mod closed;
mod element;
mod face;
mod follow;
mod mass;
mod moments;
mod normals;
mod origin;
mod pair;
mod polygon;
mod quadrature;
mod real;
mod strip;
#[cfg(test)]
mod tests;

pub use mass::{MassErrors, MassProperties};
pub use normals::Normals;
use selvedge_kernel::meter::Meter;

use self::element::Method;
use self::mass::PROMISE;
use self::moments::{Moments, Sizes};
use self::origin::Origin;
use self::pair::Pair;
use self::real::{Real, difference};
use crate::boundary::check::Defect;
use crate::boundary::topology::{Brep, FaceId, Part};
use crate::geometry::space::{Bounds, Vec3};
use crate::{Error, parallel};

/// The relative error at which a second measurement aims.
const AIM: f64 = 2e-10;
/// How often faces are measured again. The first time may only show how small the volume is.
const MOST_ROUNDS: usize = 3;
/// Below this relative error, finer quadrature in doubles is worth a try.
const NEAR_MISS: f64 = 1e-7;

/// The shells that one job adds up.
const BATCH: usize = 256;

/// One shell's faces, each measured about the same point of it, so that a part far from the origin loses no digits.
struct Measured<'a> {
    faces: &'a [FaceId],
    /// Whether the volume has to be negative.
    is_void: bool,
    origin: Origin,
    /// The sum of the polygons' elements.
    polygons: Moments<Pair>,
    /// Whether that has all the digits that it can get.
    polygons_are_long: bool,
    /// The element of each other part of a face.
    others: Vec<(Part<'a>, Moments<Pair>)>,
}

impl Measured<'_> {
    fn total(&self) -> Moments<Pair> {
        self.others.iter().fold(self.polygons, |sum, (_, element)| sum + *element).divided()
    }

    fn is_inside_out(&self) -> bool {
        let elements = self.others.iter().map(|(_, element)| element).chain([&self.polygons]);
        let (flux, error) =
            elements.fold((Pair::default(), 0.0), |(flux, error), next| (flux + next.values[1], error + next.error[1]));
        flux.rough() * if self.is_void { 1.0 } else { -1.0 } > 8.0 * error
    }
}

impl Brep {
    /// Measures the part. This also checks that outer shells have a positive volume and voids a negative one.
    pub fn measure(&self, meter: &Meter) -> Result<MassProperties, Error> {
        meter.run(|| self.measures())?
    }

    /// The area of one face.
    pub fn area(&self, face: FaceId) -> f64 {
        self.measure_faces(&[face], false).total().values[0].rough()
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
        let mut measured = parallel::stage("measuring", shells.len(), |index| {
            self.measure_faces(&self.shells[shells[index].0].faces, shells[index].1)
        });
        let mut mass = self.sum(&measured);
        if mass.relative_errors().max() > PROMISE {
            mass = self.refine(&mut measured, &mass, Method::LongClosedForm);
        }
        if (PROMISE..NEAR_MISS).contains(&mass.relative_errors().max()) {
            mass = self.refine(&mut measured, &mass, Method::Quadrature);
        }
        for _ in 0..MOST_ROUNDS {
            let before = mass;
            if mass.relative_errors().max() > PROMISE {
                mass = self.refine(&mut measured, &mass, Method::LongQuadrature);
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

    fn measure_faces<'a>(&'a self, faces: &'a [FaceId], is_void: bool) -> Measured<'a> {
        let origin = origin::of_shell(self, faces);
        let (polygons, others) = polygon::moments::<f64>(self, faces, &origin);
        let others = parallel::map(others.len(), |index| (others[index], element::first(self, others[index], &origin)));
        Measured { faces, is_void, origin, polygons, polygons_are_long: false, others }
    }

    fn refine(&self, shells: &mut Vec<Measured>, mass: &MassProperties, method: Method) -> MassProperties {
        *shells = parallel::map(shells.len(), |index| self.measure_again(&shells[index], mass, method));
        self.sum(shells)
    }

    /// A shell with those elements renewed that have more than their share of the error that the part may have.
    fn measure_again<'a>(&self, shell: &Measured<'a>, mass: &MassProperties, method: Method) -> Measured<'a> {
        let (errors, scales) = (mass.relative_errors(), mass.scales() * (AIM / self.faces.len() as f64));
        let (radius, distance) = (mass.scales()[2], (origin::rough(&shell.origin) - Vec3::from(mass.centroid)).amax());
        let nearness = radius / (radius + distance);
        let share = Sizes::new(scales[0], scales[1] * nearness * nearness, scales[1] * radius * nearness, scales[3]);
        let tolerance = |old: &Moments<Pair>, faces: usize| {
            // Without a digit of a measure, nothing says how many more it needs.
            let is_known = |i: usize| if i == 0 { errors[0] < 0.1 } else { errors.max() < 0.1 };
            Sizes::from_fn(|i, _| if is_known(i) { share[i] * faces as f64 } else { 1e-13 * old.error[i] })
        };
        let others = parallel::map(shell.others.len(), |index| {
            let (face, old) = shell.others[index];
            (face, element::again(self, face, &shell.origin, old, tolerance(&old, 1), method))
        });
        let is_enough = shell.polygons.error
            <= tolerance(&shell.polygons, shell.faces.len() - others.iter().filter(|(part, _)| !part.is_holes).count());
        if is_enough || shell.polygons_are_long {
            return Measured { others, ..*shell };
        }
        let (polygons, _) = polygon::moments::<Pair>(self, shell.faces, &shell.origin);
        Measured { polygons, polygons_are_long: true, others, ..*shell }
    }

    fn sum(&self, shells: &[Measured]) -> MassProperties {
        let anchor = origin::middlemost(shells.iter().map(|shell| shell.origin), origin::rough).unwrap_or_default();
        let about_anchor = |shell: &Measured| shell.total().moved(&difference(&shell.origin, &anchor));
        let batches: Vec<_> = shells.chunks(BATCH).collect();
        let sums = parallel::map(batches.len(), |index| batches[index].iter().map(about_anchor).sum::<Moments<Pair>>());
        let reach = || Bounds::union_of(self.faces.values().map(|face| face.bounds)).diagonal();
        MassProperties::new(&anchor, &sums.into_iter().sum(), reach)
    }
}
