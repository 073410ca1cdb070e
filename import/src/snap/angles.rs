//! How two surfaces meet along an edge: at an angle, tangentially, or at the tip of a face that has been left out.

use nalgebra::Matrix3;

use crate::form::Form;
use crate::rough::{Course, Rough};
use crate::{Vec3, least_axis, mean};

/// The sine of the widest angle at which faces may be taken for tangent.
const FLATTEST: f64 = 0.02;

/// The places along an edge that are looked at.
pub(super) fn shares(course: &Course) -> impl Iterator<Item = f64> + Clone + use<> {
    let count = if course.is_line() { 2 } else { 2 * course.stations.len() };
    (0..count).map(move |step| (step as f64 + 0.5) / count as f64)
}

/// The sine of the angle from one surface to another about a curve, at a point with a direction.
fn sine([left, right]: [&Form; 2], [point, along]: [Vec3; 2]) -> f64 {
    left.normal(&point).cross(&right.normal(&point)).dot(&along)
}

/// Whether two surfaces cross so flatly along an edge that they do not say where it is.
pub(super) fn is_smooth(forms: [&Form; 2], course: &Course, tolerance: f64) -> bool {
    let (mut angle, mut gap, mut radius) = (0.0f64, 0.0f64, f64::INFINITY);
    for [point, _] in shares(course).map(|share| course.at(share)) {
        let [(a, m), (b, n)] = forms.map(|form| form.level(&point));
        angle = angle.max(m.cross(&n).norm());
        if angle > FLATTEST || forms.iter().any(|form| form.crease(&point, tolerance).is_some()) {
            return false;
        }
        (gap, radius) = (
            gap.max((a - b * m.dot(&n).signum()).abs()),
            radius.min(forms[0].tightest(&point)).min(forms[1].tightest(&point)),
        );
    }
    angle < 1e-6 || angle * radius <= 4.0 * tolerance || gap > angle * tolerance
}

/// The plane of a curve, if it is across a surface that the curve is on.
pub(super) fn plane_across(form: &Form, points: &[Vec3], slack: f64) -> Option<Form> {
    let (middle, chord) = (mean(points), points[points.len() - 1] - points[0]);
    let spread = points.iter().map(|point| (point - middle) * (point - middle).transpose()).sum::<Matrix3<f64>>();
    let normals = [chord.cross(&form.normal(&points[points.len() / 2])).try_normalize(0.0), least_axis(&spread)];
    let fits = |plane: &Form| {
        points.iter().all(|at| plane.distance(at).abs() <= slack && plane.axis().cross(&form.normal(at)).norm() > 0.05)
    };
    normals.into_iter().flatten().map(|normal| Form::plane(middle, &normal)).find(fits)
}

/// Cuts a sharp edge where it turns from convex to concave.
pub(super) fn split_at_tangents(rough: &mut Rough, edge: usize, forms: [&Form; 2]) {
    let course = &rough.edges[edge].course;
    let sines = Vec::from_iter(shares(course).map(|share| (share, sine(forms, course.at(share)))));
    let least = 1e-3 * sines.iter().map(|(_, sine)| sine.abs()).fold(0.0, f64::max);
    let clear = Vec::from_iter(sines.into_iter().filter(|(_, sine)| sine.abs() > least));
    if let Some(pair) = clear.windows(2).find(|pair| pair[0].1 * pair[1].1 < 0.0) {
        let t = course.change([pair[0].0, pair[1].0], |place| sine(forms, place) > 0.0);
        rough.split_edge(edge, t);
    }
}

/// For an edge along which two surfaces draw apart: a neighbouring face whose surface holds it and is across them. The gap
/// between the two is then the tip of that face, which was too narrow to be written.
pub(super) fn narrow_neighbour<'a>(
    rough: &Rough,
    edge: usize,
    form: impl Fn(usize) -> &'a Form,
    slack: f64,
) -> Option<usize> {
    let (course, sides) = (&rough.edges[edge].course, rough.edges[edge].sides?);
    let places = Vec::from_iter([0.0, 0.25, 0.5, 0.75, 1.0].map(|share| course.at(share)[0]));
    let across = |[a, b]: [usize; 2], at: &Vec3| form(a).normal(at).cross(&form(b).normal(at)).norm();
    let sines = places.iter().map(|at| across(sides, at));
    let (least, most) = (sines.clone().fold(1.0, f64::min), sines.fold(0.0, f64::max));
    (most > 1e-5 && least < 0.8 * most).then_some(())?;
    let coedges = sides.iter().flat_map(|&face| &rough.faces[face].coedges);
    let holds = |&face: &usize| {
        places.iter().all(|at| form(face).distance(at).abs() <= slack && across([sides[0], face], at) > 0.05)
    };
    coedges.filter_map(|(edge, _)| rough.edges[*edge].sides).flatten().find(holds)
}
