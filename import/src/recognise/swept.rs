//! Finds the polynomial spans of an extruded spline.

use nalgebra::{Affine3, DMatrix};
use selvedge_model::boundary::{Curve, Net, Path, Spline, Support, Surface, breaks};

use super::Recognised;
use crate::form::{Form, Kind, Profile, axes_about};
use crate::{Vec2, Vec3, place};

/// A net's curve and the direction of its other parameter, if each row is a copy of the first along one line. The last
/// value tells whether the curve's parameter is `u`.
fn profile_of(net: &Net, slack: f64) -> Option<(Spline<3>, Vec3, bool)> {
    let (counts, first) = ([net.points.len(), net.points[0].len()], net.points[0][0]);
    net.points.iter().flatten().all(|own| (own.1 / first.1 - 1.0).abs() < 1e-12).then_some(())?;
    (0..2).find_map(|along| {
        let point = |i: usize, j: usize| if along == 0 { net.points[i][j].0 } else { net.points[j][i].0 };
        let direction = (point(0, counts[1 - along] - 1) - first.0).try_normalize(slack)?;
        let is_copy = |i| (1..counts[1 - along]).all(|j| (point(i, j) - point(i, 0)).cross(&direction).norm() <= slack);
        let points = (0..counts[along]).map(|i| is_copy(i).then(|| point(i, 0))).collect::<Option<_>>()?;
        Some((Spline { degree: net.degrees[along], knots: net.knots[along].clone(), points }, direction, along == 0))
    })
}

/// The polynomial of the least degree that is within `slack` of one through some points at even steps.
fn polynomial(points: &[Vec2], slack: f64) -> Option<Profile> {
    let t = |i: usize| i as f64 / (points.len() - 1) as f64;
    let chord = points[points.len() - 1] - points[0];
    (1..points.len()).find_map(|degree| {
        // Each term vanishes at both ends, so that neighbouring spans meet.
        let rest = DMatrix::from_fn(points.len(), 2, |i, j| (points[i] - points[0] - chord * t(i))[j]);
        let terms = DMatrix::from_fn(points.len(), degree - 1, |i, j| t(i).powi(j as i32 + 2) - t(i));
        let higher = match degree {
            1 => DMatrix::zeros(0, 2),
            _ => terms.clone().try_svd(true, true, f64::EPSILON, 500)?.solve(&rest, 0.0).ok()?,
        };
        ((terms * &higher - rest).amax() <= slack).then(|| {
            let higher = Vec::from_iter(higher.row_iter().map(|row| Vec2::new(row[0], row[1])));
            Profile([vec![points[0], chord - higher.iter().sum::<Vec2>()], higher].concat())
        })
    })
}

/// The spans of a surface's image, if it is an extruded polynomial spline to within `slack`.
pub(super) fn spans(support: &Support, map: &Affine3<f64>, slack: f64) -> Option<Recognised> {
    let (spline, direction, agrees) = match support {
        Support::Plain(Surface::Spline(net)) => profile_of(net, slack)?,
        Support::Extruded(Path::Plain(Curve::Spline(spline)), direction) => (spline.clone(), *direction, true),
        _ => return None,
    };
    let knots = breaks(&spline.knots[spline.degree..spline.knots.len() - spline.degree]);
    let joints = Vec::from_iter(knots.iter().map(|&t| place(map, &spline.evaluate(t)[0])));
    let (axes, is_mirror) = (axes_about(&(map * direction), None), map.matrix().determinant() < 0.0);
    let span = |(ends, origin): (&[f64], &Vec3)| {
        let steps =
            (0..=spline.degree + 1).map(|i| ends[0] + (ends[1] - ends[0]) * i as f64 / (spline.degree + 1) as f64);
        let points = Vec::from_iter(steps.map(|t| axes.tr_mul(&(place(map, &spline.evaluate(t)[0]) - origin)).xy()));
        let form = match polynomial(&points, slack)? {
            Profile(terms) if terms.len() == 2 => {
                Form::plane(*origin, &(axes * Vec3::new(terms[1].y, -terms[1].x, 0.0)))
            }
            profile => Form { kind: Kind::Swept(profile.into()), origin: *origin, axes, scales: Vec3::repeat(1.0) },
        };
        form.is_sound().then_some(form)
    };
    let forms = knots.windows(2).zip(&joints).map(span).collect::<Option<_>>()?;
    Some(Recognised { forms, joints, agrees: agrees != is_mirror, error: 0.0 })
}
