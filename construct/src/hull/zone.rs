//! The seed for a face of a ball or a ring that goes all the way round: a whole ball, a cap, or a zone between two circles.

use std::f64::consts::{FRAC_PI_2, TAU};

use selvedge_brep::topology::FaceId;
use selvedge_brep::{Brep, SurfaceKind};
use selvedge_model::csg::{Affine, Round, Seeds, Vector};
use selvedge_model::rounding::frame_about;

use crate::angles::Angles;
use crate::boundary::{Arc, Course, Equation, course};
use crate::numbers::{Directions, Vec3, shortest};

fn short(rough: &Vec3) -> Vector {
    Vector([0, 1, 2].map(|i| shortest(rough[i], 1e-9)))
}

/// The whole circles that a face's loops are.
fn rims(brep: &Brep, face: FaceId) -> Option<Vec<Arc>> {
    let rim = |coedges: &[_]| match coedges {
        [only] => match course(brep, brep.coedges[*only].edge) {
            Course::Round(arc) => Some(*arc),
            _ => None,
        },
        _ => None,
    };
    brep.faces[face].loops.iter().map(|ring| rim(&ring.coedges)).collect()
}

/// Adds the seeds of a face, unless it is no such face.
pub(super) fn add(brep: &Brep, face: FaceId, directions: &mut Directions, seeds: &mut Seeds) -> Option<()> {
    let (rims, equation, [inner, normal]) =
        (rims(brep, face)?, Equation::of(brep, face), brep.sample(face).map(Vec3::from));
    let slopes = Vec3::from([[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(|powers| equation.at(powers)));
    let ball = (brep.surface_kind(face) == SurfaceKind::Ellipsoid).then(|| slopes / (-2.0 * equation.at([2, 0, 0])));
    let axis = rims.first().map_or_else(|| Vector::axis(2), |rim| directions.near(&rim.axis));
    let (up, foot) = (axis.to_f64(), ball.or(rims.first().map(|rim| rim.centre.to_f64()))?);
    // From here on, points are in the half-plane of the inner one: their distance from the axis, and their height.
    let out =
        up.cross(&(inner - foot)).cross(&up).try_normalize(1e-9).unwrap_or_else(|| frame_about(&axis)[0].to_f64());
    let in_section = |step: Vec3| Vec3::new(step.dot(&out), step.dot(&up), 0.0);
    let (inner, normal) = (in_section(inner - foot), in_section(normal));
    let is_coaxial = |rim: &Arc| rim.axis.cross(&up).norm() + (rim.centre.to_f64() - foot).cross(&up).norm() < 1e-7;
    rims.iter().all(is_coaxial).then_some(())?;
    let ends = rims.iter().map(|rim| Vec3::new(rim.radius.to_f64(), (rim.centre.to_f64() - foot).dot(&up), 0.0));
    let ends: Vec<_> = ends.collect();
    let furthest = ends.iter().map(|end| inner - end).max_by(|a, b| a.norm().total_cmp(&b.norm()));
    let (centre, tube) =
        match furthest.filter(|_| ball.is_none()).map(|chord| chord.norm_squared() / (2.0 * chord.dot(&normal))) {
            Some(tube) => (inner - normal * tube, tube),
            None => (Vec3::zeros(), inner.norm()),
        };
    let is_on = |angle: f64, side: Vec3| {
        let at = |radius: f64| foot + side * (centre.x + radius * angle.cos()) + up * (centre.y + radius * angle.sin());
        equation.value(&at(tube * (1.0 - 1e-6))) < 0.0 && equation.value(&at(tube * (1.0 + 1e-6))) > 0.0
    };
    let sides = [out, up.cross(&out), (up.cross(&out) - out).normalize()];
    (centre.x > -1e-9 && [-1.1, -0.2, 0.5, 1.2].iter().all(|&angle| sides.iter().all(|&side| is_on(angle, side))))
        .then_some(())?;

    let (radius, tube) = (shortest(centre.x, 1e-9), shortest(tube, 1e-9));
    let frame = Affine { axes: frame_about(&axis), origin: short(&(foot + up * centre.y)) };
    let angle = |point: &Vec3| libm::atan2(point.y - centre.y, point.x - centre.x);
    // The inner point may be a pole.
    let middle = angle(&inner) * (1.0 - 1e-6);
    let poles = [-FRAC_PI_2, FRAC_PI_2].into_iter().filter(|_| radius.is_zero());
    let stops: Vec<_> = ends.iter().map(angle).chain(poles).map(|stop| (stop - middle).rem_euclid(TAU)).collect();
    let span = [stops.iter().copied().reduce(f64::max)?, stops.iter().copied().reduce(f64::min)?];
    let own = match stops.len() {
        1 => Angles::all(),
        _ => Angles::of(Some(&span.map(|stop| directions.at(stop + middle)))),
    };
    for [start, length] in own.meet(&Angles::of(Some(&[-1, 1].map(|side| Vector::new(0, side, 0))))).runs() {
        let span = [start, start + length].map(|end| directions.at(end));
        let poles = span.iter().filter(|end| end[0].is_zero() && radius.is_zero());
        seeds.points.extend(poles.map(|end| frame.point(&Vector::new(0, 0, end[1].clone() * &tube))));
        let across = Some(span).filter(|span| span.iter().any(|end| !end[0].is_zero()));
        seeds.rounds.push(Round {
            frame: frame.clone(),
            radius: radius.clone(),
            tube: tube.clone(),
            around: None,
            across,
        });
    }
    Some(())
}
