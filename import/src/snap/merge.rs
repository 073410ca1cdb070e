//! Gives the faces that lie on one surface within the tolerance the same form.

use std::collections::BTreeSet;
use std::mem::discriminant;

use selvedge_kernel::meter::checkpoint;

use crate::form::{Form, Kind};
use crate::rough::Rough;
use crate::{Vec3, extent};

/// The most that a surface turns to join another, however small its face.
const MOST_TILT: f64 = 1e-3;
/// Faces of one solid that are no neighbours were meant to differ, unless they are within this share of the tolerance.
const WITHIN_ONE_SOLID: f64 = 0.02;

/// For each face of each solid: its surface, and whether the material is inside that.
pub(super) type Homes = Vec<Vec<(usize, bool)>>;

/// A distinct surface.
pub(super) struct Merged {
    pub(super) form: Form,
    /// The box of its faces.
    pub(super) ends: [Vec3; 2],
    /// The last solid that has a face on it.
    solid: usize,
}

/// A number that like forms nearly share, which is not negative.
fn key(form: &Form) -> f64 {
    match form.kind {
        Kind::Sphere => 0.0,
        _ => form.axis().dot(&Vec3::new(0.71, 0.53, 0.37)).abs(),
    }
}

/// How far a face with some points is from another form, if that is within a limit and the two are alike.
fn distance(own: &Form, points: &[Vec3], other: &Form, limit: f64) -> Option<f64> {
    let first = points.first()?;
    (discriminant(&own.kind) == discriminant(&other.kind) && other.distance(first).abs() <= limit).then_some(())?;
    let is_alike = match own.kind {
        Kind::Plane | Kind::Swept(_) => true,
        _ if !own.is_round() => true,
        Kind::Cone => {
            own.axis().dot(&other.axis()) > 0.0
                && (own.slope() - other.slope()).abs() <= MOST_TILT * (1.0 + own.slope().powi(2))
        }
        _ => (own.radius() - other.radius()).abs() <= 2.0 * limit,
    };
    (is_alike && (own.kind == Kind::Sphere || own.axis().cross(&other.axis()).norm() <= MOST_TILT)).then_some(())?;
    points.iter().try_fold(0.0, |most: f64, point| {
        let (distance, normal) = other.level(point);
        let is_level = own.clearance(point) < 1e-3
            || other.crease(point, limit).is_some()
            || normal.cross(&own.normal(point)).norm() <= MOST_TILT;
        (distance.abs() <= limit && is_level && other.is_near(point, limit)).then(|| most.max(distance.abs()))
    })
}

/// Each face, the largest of a solid first, joins the nearest surface that it fits.
pub(super) fn merge(solids: &[Rough], tolerance: f64) -> (Vec<Merged>, Homes) {
    let (mut list, mut sorted, mut homes) = (Vec::<Merged>::new(), BTreeSet::new(), Homes::new());
    for (solid, rough) in solids.iter().enumerate() {
        let samples = Vec::from_iter(rough.faces.iter().map(|face| rough.samples(face)));
        let mut order = Vec::from_iter(samples.iter().map(extent).enumerate());
        order.sort_by_key(|(_, [low, high])| std::cmp::Reverse(((high - low).norm() as f32).to_bits()));
        let mut own = vec![(usize::MAX, true); rough.faces.len()];
        for (index, ends) in order {
            checkpoint();
            let (face, points) = (&rough.faces[index], &samples[index]);
            let sides = face.coedges.iter().flat_map(|(edge, _)| rough.edges[*edge].sides.into_iter().flatten());
            let neighbours = sides.map(|other| own[other].0).filter(|&home| home != usize::MAX).map(|home| (home, 0.5));
            let [low, high] = [-MOST_TILT, MOST_TILT].map(|change| (key(&face.form) + change).max(0.0).to_bits());
            let share = |home: usize| if list[home].solid == solid { WITHIN_ONE_SOLID } else { 0.5 };
            let others = sorted.range((low, 0)..=(high, usize::MAX)).map(|&(_, home)| (home, share(home)));
            let fit = |(home, share): (usize, f64)| {
                Some((distance(&face.form, points, &list[home].form, share * tolerance)?, home))
            };
            let nearest = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
            let found = neighbours.filter_map(fit).min_by(nearest).or_else(|| others.filter_map(fit).min_by(nearest));
            let home = found.map_or(list.len(), |(_, home)| home);
            if found.is_none() {
                sorted.insert((key(&face.form).to_bits(), home));
                list.push(Merged { form: face.form.clone(), ends, solid });
            }
            let agreement =
                points.iter().map(|point| face.form.normal(point).dot(&list[home].form.normal(point))).sum::<f64>();
            own[index] = (home, face.outward == (agreement >= 0.0));
            (list[home].ends, list[home].solid) = (extent(ends.iter().chain(&list[home].ends)), solid);
        }
        homes.push(own);
    }
    (list, homes)
}
