//! Finds the polynomial spans of an extruded spline.

use nalgebra::{Affine3, DMatrix, Matrix4, Vector4};
use selvedge_model::boundary::{Curve, Net, Path, Spline, Support, Surface, breaks};

use super::Recognised;
use crate::form::{Form, Profile, axes_about};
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

/// The polynomial of a degree through the first and the last of some points that is nearest to the others, each at its
/// parameter.
fn polynomial(points: &[(f64, Vec2)], degree: usize) -> Option<Profile> {
    let (start, chord) = (points[0].1, points[points.len() - 1].1 - points[0].1);
    // Each term vanishes at both ends, so that neighbouring spans meet.
    let rest = DMatrix::from_fn(points.len(), 2, |i, j| (points[i].1 - start - chord * points[i].0)[j]);
    let terms = DMatrix::from_fn(points.len(), degree - 1, |i, j| points[i].0.powi(j as i32 + 2) - points[i].0);
    let higher = match degree {
        1 => DMatrix::zeros(0, 2),
        _ => terms.try_svd(true, true, f64::EPSILON, 500)?.solve(&rest, 0.0).ok()?,
    };
    let higher = Vec::from_iter(higher.row_iter().map(|row| Vec2::new(row[0], row[1])));
    Some(Profile([vec![start, chord - higher.iter().sum::<Vec2>()], higher].concat()))
}

/// The polynomial of the least degree that is within `slack` of some points, and its distance.
fn simplest(points: &[(f64, Vec2)], most: usize, slack: f64) -> Option<(Profile, f64)> {
    let miss = |profile: &Profile| {
        points.iter().map(|(t, point)| (profile.evaluate(*t)[0] - point).norm()).fold(0.0, f64::max)
    };
    let fitted = (1..=most).filter_map(|degree| polynomial(points, degree)).map(|profile| (miss(&profile), profile));
    fitted.map(|(miss, profile)| (profile, miss)).find(|(_, miss)| *miss <= slack)
}

/// The middle of the two parameters of a cubic's double point, and half their difference. That is zero at a cusp, and not a
/// number if they are complex.
fn double_point(cubic: &Profile) -> Option<[f64; 2]> {
    let [_, a, b, c] = cubic.0[..] else { return None };
    let sum = c.perp(&a) / b.perp(&c);
    Some([0.5 * sum, (a.perp(&b) / b.perp(&c) - 0.75 * sum * sum).sqrt()])
}

/// Whether the rest of a cubic's curve crosses it, or passes close by its ends.
fn is_crossed(cubic: &Profile) -> bool {
    let is_near = |t: &f64| (-0.1..1.1).contains(t);
    double_point(cubic).is_some_and(|[middle, half]| [middle - half, middle + half].iter().any(is_near))
}

/// The one cubic that is within `slack` of some points, whatever their parameters, and its distance.
///
/// Each step closes the gaps along the curve's normals, and lets it slide along itself almost freely. Fitting the points at
/// their latest parameters would take hundreds of steps.
fn one_cubic(points: &[(f64, Vec2)], slack: f64) -> Option<(Profile, f64)> {
    let mut profile = polynomial(points, 3)?;
    for _ in 0..12 {
        let (mut squares, mut gaps, mut miss) = (Matrix4::zeros(), Vector4::zeros(), 0f64);
        for (_, point) in points {
            let (t, at, along) = profile.foot(point);
            let row = |way: Vec2| Vector4::new(way.x, way.y, way.x * (t + 1.0), way.y * (t + 1.0)) * (t * t - t);
            let normal = Vec2::new(along.y, -along.x);
            squares += row(normal) * row(normal).transpose() + row(along) * row(along).transpose() * 1e-4;
            gaps += row(normal) * normal.dot(&(point - at));
            miss = miss.max((point - at).norm());
        }
        if miss <= slack {
            return (profile.0[3].norm() > slack && !is_crossed(&profile)).then_some((profile, miss));
        }
        let step = squares.cholesky().filter(|_| miss <= 100.0 * slack)?.solve(&gaps);
        let (square, cube) = (step.xy(), Vec2::new(step.z, step.w));
        profile.0[1..].iter_mut().zip([-square - cube, square, cube]).for_each(|(term, change)| *term += change);
    }
    None
}

/// The same curve, at rest at an end if it all but is.
fn rested(mut profile: Profile, slack: f64) -> Profile {
    let excesses = [profile.0[1], -profile.evaluate(1.0)[1]];
    if let Some(excess) = excesses.into_iter().find(|own| own.norm() <= slack && profile.0.len() > 3) {
        profile.0[1] -= excess;
        profile.0[2] += excess;
    }
    profile
}

/// The loop of a cubic or one branch from its cusp, if the curve reaches that singular point and some points are all within
/// `slack` of such a piece. Otherwise the rest of the cubic would cross the face, or rounding would decide whether it does.
fn regular_piece(profile: &Profile, points: &[Vec2], slack: f64) -> Option<Profile> {
    let [middle, half] = double_point(profile)?;
    let is_reached = |t: f64| (-0.01..=1.01).contains(&t);
    let pieces = if is_reached(middle) && profile.evaluate(middle)[1].norm() <= slack {
        [[middle, 1.0], [0.0, middle]].map(|range| rested(profile.piece(range), slack)).into()
    } else {
        (half < 1e3 && (is_reached(middle - half) || is_reached(middle + half))).then_some(())?;
        let Profile(mut terms) = profile.piece([middle - half, middle + half]);
        terms[1] = -terms[2] - terms[3];
        vec![Profile(terms)]
    };
    pieces.into_iter().find(|own| points.iter().all(|point| (own.foot(point).1 - point).norm() <= slack))
}

/// The spans of a surface's image, if it is an extruded polynomial spline but for `rounding`. They become one if that is
/// within `slack` of them.
pub(super) fn spans(
    support: &Support,
    map: &Affine3<f64>,
    rim: &[Vec3],
    [rounding, slack]: [f64; 2],
) -> Option<Recognised> {
    let (spline, direction, agrees) = match support {
        Support::Plain(Surface::Spline(net)) => profile_of(net, rounding)?,
        Support::Extruded(Path::Plain(Curve::Spline(spline)), direction) => (spline.clone(), *direction, true),
        _ => return None,
    };
    let (knots, point) = (breaks(&spline.knots[spline.degree..spline.knots.len() - spline.degree]), |t| {
        place(map, &spline.evaluate(t)[0])
    });
    let (axes, agrees) = (axes_about(&(map * direction), None), agrees != (map.matrix().determinant() < 0.0));
    let samples = |[start, end]: [f64; 2], count: usize| {
        let shares = (0..=count).map(|step| step as f64 / count as f64);
        Vec::from_iter(
            shares.map(|share| (share, axes.tr_mul(&(point(start + (end - start) * share) - point(start))).xy())),
        )
    };
    let form = |start: f64, profile: Profile| match profile.0[..] {
        [_, along] => Form::plane(point(start), &(axes * Vec3::new(along.y, -along.x, 0.0))),
        _ => Form::swept(rested(profile, rounding), point(start), axes),
    };
    let flat = Vec::from_iter(rim.iter().map(|at| axes.tr_mul(&(at - point(knots[0]))).xy()));
    let all = || samples([knots[0], knots[knots.len() - 1]], 8 * knots.len());
    if let Some((profile, error)) = (3..=16)
        .contains(&knots.len())
        .then(|| simplest(&all(), spline.degree, rounding).or_else(|| one_cubic(&all(), slack)))
        .flatten()
    {
        let profile = regular_piece(&profile, &flat, slack).unwrap_or(profile);
        return Some(Recognised { forms: vec![form(knots[0], profile)], joints: Vec::new(), agrees, error });
    }
    let span = |ends: &[f64]| {
        let (profile, _) = simplest(&samples([ends[0], ends[1]], spline.degree + 1), spline.degree, rounding)?;
        let profile = regular_piece(&profile, &flat, slack).filter(|_| knots.len() == 2).unwrap_or(profile);
        Some(form(ends[0], profile)).filter(Form::is_sound)
    };
    let forms = knots.windows(2).map(span).collect::<Option<_>>()?;
    Some(Recognised { forms, joints: knots.iter().map(|&t| point(t)).collect(), agrees, error: 0.0 })
}
