//! Finds which of our surfaces a face is on.
//!
//! A spline or a swept surface is sampled all over. The simplest of ours that fits it but for rounding is taken, and else
//! the simplest that is within the tolerance.

mod quadric;
mod refine;
mod round;
mod stacked;
mod swept;

use std::cell::LazyCell;
use std::f64::consts::TAU;

use nalgebra::Affine3;
pub(crate) use quadric::of_equation;
use selvedge_model::boundary::{Path, Support, Surface, breaks};

use crate::form::{Form, Kind};
use crate::{Vec2, Vec3, extent, mean, place};

/// A face's surface.
pub(crate) struct Recognised {
    /// One form, or those of the spans of an extruded spline in turn, each with its inside on the left.
    pub(crate) forms: Vec<Form>,
    /// For spans, a point of the line on which each starts, and one for the end of the last.
    pub(crate) joints: Vec<Vec3>,
    /// Whether the normal of the input points to the outside.
    pub(crate) agrees: bool,
    /// How far the input is from it.
    pub(crate) error: f64,
}

/// Points with their unit normals.
type Samples = [[Vec3; 2]];

/// The form of a standard surface. Points of the face choose among its sheets, and bring its origin near.
fn standard(surface: &Surface, map: &Affine3<f64>, rim: &[Vec3]) -> Option<(Form, bool)> {
    let scale = (map * Vec3::x()).norm();
    let (Surface::Plane(frame)
    | Surface::Cylinder(frame, _)
    | Surface::Cone(frame, ..)
    | Surface::Sphere(frame, _)
    | Surface::Torus(frame, _)) = surface
    else {
        return None;
    };
    let (origin, axis) = (place(map, &frame.origin), (map * frame.z).normalize());
    Some(match *surface {
        Surface::Cylinder(_, radius) => (Form::cylinder(origin, &axis, scale * radius.abs()), true),
        Surface::Cone(_, radius, angle) => (cone(origin, &axis, scale * radius, libm::tan(angle), rim), true),
        Surface::Sphere(_, radius) => (Form::sphere(origin, scale * radius.abs()), true),
        Surface::Torus(_, [ring, tube]) if ring.abs() <= 1e-12 * tube.abs() => {
            (Form::sphere(origin, scale * tube.abs()), true)
        }
        Surface::Torus(_, [ring, tube]) => {
            let [own, other] =
                [ring, -ring].map(|ring| Form::torus(origin, &axis, scale * ring, [scale * tube.abs(); 2]));
            let miss = |form: &Form| rim.iter().map(|point| form.distance(point).abs()).fold(0.0, f64::max);
            // Beyond the axis, the normal points into the tube.
            let is_beyond = ring <= -tube.abs() || miss(&other) + 1e-6 * own.radius() < miss(&own);
            if is_beyond { (other, false) } else { (own, true) }
        }
        _ => (Form::plane(origin, &axis), true),
    })
}

/// The sheet of a cone that some points are on, with its origin among them. It is a cylinder or a plane if it is that there.
fn cone(origin: Vec3, axis: &Vec3, radius: f64, slope: f64, points: &[Vec3]) -> Form {
    let heights = || points.iter().map(|point| axis.dot(&(point - origin)));
    let middle = heights().sum::<f64>() / points.len().max(1) as f64;
    let (centre, width) = (origin + axis * middle, radius + slope * middle);
    match slope.abs() {
        ..1e-11 => Form::cylinder(centre, axis, width.abs()),
        1e11.. => Form::plane(origin, &(axis * -slope.signum())),
        _ => Form::cone(centre, axis, width.abs(), slope * width.signum()),
    }
}

/// Parameters all over some spans, three or more in each unless there are very many.
fn spread(breaks: &[f64]) -> Vec<f64> {
    let spans = breaks.len() - 1;
    let count = (3 * spans).clamp(8, 48);
    let at = |step: usize| {
        let along = spans as f64 * (step as f64 / count as f64).clamp(1e-3 / spans as f64, 1.0 - 1e-3 / spans as f64);
        breaks[along as usize] + (breaks[along as usize + 1] - breaks[along as usize]) * along.fract()
    };
    (0..=count).map(at).collect()
}

/// The breaks of a curve, or for an endless one the ends of a piece near some points.
fn breaks_near(path: &Path, points: &[Vec3]) -> Vec<f64> {
    Some(path.breaks()).filter(|own| own.len() > 1).unwrap_or_else(|| {
        let found = || points.iter().map(|point| path.locate(point));
        let [low, high] = [found().fold(f64::INFINITY, f64::min), found().fold(f64::NEG_INFINITY, f64::max)];
        if low < high { vec![low, high] } else { vec![-1.0, 1.0] }
    })
}

/// The breaks of a surface along both parameters. `rim` has points of the face, in the surface's own coordinates.
fn domain(support: &Support, rim: &[Vec3]) -> [Vec<f64>; 2] {
    let [low, high] = extent(rim);
    let size = Some((high - low).norm()).filter(|size| size.is_normal()).unwrap_or(1.0);
    match support {
        Support::Plain(Surface::Spline(net)) => {
            [0, 1].map(|i| breaks(&net.knots[i][net.degrees[i]..net.knots[i].len() - net.degrees[i]]))
        }
        Support::Plain(Surface::Plane(_)) => [vec![0.0, size], vec![0.0, size]],
        Support::Plain(Surface::Cylinder(..) | Surface::Cone(..)) => [vec![0.0, TAU], vec![0.0, size]],
        Support::Plain(_) => [vec![0.0, TAU], vec![-1.0, 1.0]],
        Support::Extruded(path, direction) => {
            let along = breaks_near(path, rim);
            let height = rim.first().map_or(0.0, |point| direction.dot(&(point - path.point(along[0]))));
            [along, vec![height - size, height + size]]
        }
        Support::Revolved(path, origin, axis) => {
            let side =
                Form::cylinder(*origin, axis, 1.0).radial(&(path.point(0.37 * size) + path.point(0.0)).scale(0.5));
            let turned = |point: &Vec3| {
                let offset = point - origin;
                origin + axis * axis.dot(&offset) + side * axis.cross(&offset).norm()
            };
            let mut along = breaks_near(path, &Vec::from_iter(rim.iter().map(turned)));
            // A profile that crosses the axis would bring in the other sheet.
            let is_near = |t: &f64| side.dot(&(path.point(*t) - origin)) >= -1e-9 * size;
            let kept = Vec::from_iter(spread(&along).into_iter().filter(is_near));
            if kept.len() > 2
                && kept.len() < spread(&along).len()
                && kept.len() == spread(&along).iter().skip_while(|t| !is_near(t)).take_while(|t| is_near(t)).count()
            {
                along = vec![kept[0], kept[kept.len() - 1]];
            }
            [vec![0.0, TAU], along]
        }
        Support::Offset(basis, _) => domain(basis, rim),
        Support::Exact(_) => [vec![0.0, 1.0], vec![0.0, 1.0]],
    }
}

fn error(form: &Form, samples: &Samples) -> f64 {
    let misses = samples.iter().map(|[point, _]| form.distance(point).abs());
    misses.fold(if form.is_sound() { 0.0 } else { f64::INFINITY }, |most, miss| {
        if miss <= most { most } else { miss.min(f64::INFINITY) }
    })
}

/// Brings the origin of a plane or a cylinder near a face.
fn centred(mut form: Form, rim: &[Vec3]) -> Form {
    let middle = mean(rim);
    match form.kind {
        _ if rim.is_empty() => {}
        Kind::Plane => form.origin = form.foot(&middle),
        Kind::Cylinder => form.origin += form.axis() * form.axis().dot(&(middle - form.origin)),
        _ => {}
    }
    form
}

/// What a surface's image under a similarity is, unless it is none of ours. `rim` has points of the image's edges.
pub(crate) fn recognise(support: &Support, map: &Affine3<f64>, rim: &[Vec3], tolerance: f64) -> Option<Recognised> {
    let alone =
        |form: Form, agrees, error| Recognised { forms: vec![centred(form, rim)], joints: Vec::new(), agrees, error };
    if let Support::Plain(surface) = support
        && let Some((form, agrees)) = standard(surface, map, rim)
    {
        return form.is_sound().then(|| alone(form, agrees, 0.0));
    }
    let back = map.try_inverse()?;
    let [us, vs] =
        domain(support, &Vec::from_iter(rim.iter().map(|point| place(&back, point)))).map(|own| spread(&own));
    let sample = |at: Vec2| {
        let [point, normal] = support.evaluate(&at);
        Some([place(map, &point), (map * normal).try_normalize(0.0)?]).filter(|own| (own[0] + own[1]).norm() < 1e15)
    };
    let samples = Vec::from_iter(us.iter().flat_map(|&u| vs.iter().filter_map(move |&v| sample(Vec2::new(u, v)))));
    let few = Vec::from_iter(samples.iter().copied().step_by(if samples.len() > 400 { 7 } else { 1 }));
    (few.len() >= 20).then_some(())?;
    let [low, high] = extent(samples.iter().map(|[point, _]| point));
    let rounding = 1e-10 * (high - low).norm() + 1e-12 * low.amax();
    let fitting = |form: Form, limit: f64| {
        let error = Some(error(&form, &samples)).filter(|&error| error <= limit)?;
        let agreement = samples.iter().map(|[point, normal]| form.normal(point).dot(normal)).sum::<f64>();
        (agreement.abs() > 0.9 * samples.len() as f64).then(|| alone(form, agreement > 0.0, error))
    };
    let rounds = round::fits(&few);
    let near = |form: &Form| fitting(round::refined(form, &few, 1000.0 * tolerance)?, 0.5 * tolerance);
    let general = |limit: f64| quadric::fits(&few).into_iter().find_map(|form| fitting(form, limit));
    let stacks = LazyCell::new(|| {
        let row = |&u: &f64| Vec::from_iter(vs.iter().map(|&v| place(map, &support.evaluate(&Vec2::new(u, v))[0])));
        stacked::fits(&Vec::from_iter(us.iter().map(row)), tolerance + rounding)
    });
    let stack = |form: &Form| fitting(stacked::refined(form, &few, 1000.0 * tolerance + rounding)?, 0.5 * tolerance);
    let exact = rounds.iter().find_map(|form| fitting(form.clone(), rounding));
    exact
        .or_else(|| general(rounding).filter(|own| own.forms[0].kind != Kind::ParabolicCylinder))
        .or_else(|| rounds.iter().filter(|form| form.is_round()).find_map(near))
        .or_else(|| swept::spans(support, map, rim, [rounding, 0.5 * tolerance]))
        .or_else(|| general((0.01 * tolerance).max(rounding)))
        .or_else(|| stacks.iter().find_map(|form| fitting(form.clone(), 0.01 * rounding)))
        .or_else(|| stacks.iter().find_map(stack))
}
