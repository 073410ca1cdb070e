//! The curve of an edge, in its place.

use std::sync::Arc;

use nalgebra::Affine3;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::boundary::{Curve, Path, Spline};

use super::march;
use crate::form::Form;
use crate::{Vec3, place};

/// The sine of the most that a curve turns from a chord between two stations.
const MOST_TURN: f64 = 0.2;
const MOST_LEVELS: u32 = 8;

#[derive(Clone)]
pub(crate) struct Course {
    path: Arc<(Path, Affine3<f64>)>,
    /// If it has these, the curve is that in which they cross, and the path is a polyline of its points.
    forms: Option<Arc<[Form; 2]>>,
    /// Parameters from its start to its end, with their points, between which it is nearly straight.
    pub(crate) stations: Vec<(f64, Vec3)>,
}

/// The point of two forms that is abreast of one on a chord, and its derivative, unless they are tangent there.
fn beside_chord(forms: &[Form; 2], [start, chord]: [Vec3; 2]) -> Option<[Vec3; 2]> {
    let mut point = start;
    for _ in 0..30 {
        let [(a, m), (b, n)] = forms.each_ref().map(|form| form.level(&point));
        let (along, is_there) = (m.cross(&n), a.abs().max(b.abs()) <= 4e-15 * point.amax().max(chord.amax()));
        let rate = Some(along.dot(&chord)).filter(|rate| rate.abs() > 1e-10 * chord.norm())?;
        let step = (n * a - m * b).cross(&chord) / rate;
        if is_there || step.norm() <= 1e-13 * chord.norm() {
            return Some([point, along * (chord.norm_squared() / rate)]);
        }
        point -= step;
        ((point - start).norm() <= chord.norm()).then_some(())?;
    }
    Some([point, chord])
}

impl Course {
    pub(crate) fn new(path: &Path, range: [f64; 2], map: &Affine3<f64>) -> Self {
        Self { path: Arc::new((path.clone(), *map)), forms: None, stations: Vec::new() }.piece(range)
    }

    /// The curve in which two forms cross, if there are any, along a line or a polyline.
    pub(super) fn crossing(path: &Path, range: [f64; 2], forms: Option<[Form; 2]>) -> Self {
        let (Path::Plain(Curve::Spline(given)), Some(forms)) = (path, forms) else {
            return Self::new(path, range, &Affine3::identity());
        };
        let points = march::filled(forms.each_ref(), &given.points).unwrap_or_else(|| given.points.clone());
        let (last, path) = (points.len() - 1, Path::Plain(Curve::Spline(Spline::polyline(points))));
        let (path, forms) = (Arc::new((path, Affine3::identity())), Some(Arc::new(forms)));
        Self { path, forms, stations: Vec::new() }.piece([0.0, last as f64])
    }

    pub(crate) fn line(start: Vec3, end: Vec3) -> Self {
        Self::new(
            &Path::Plain(Curve::Line(start, (end - start).normalize())),
            [0.0, (end - start).norm()],
            &Affine3::identity(),
        )
    }

    pub(super) fn piece(&self, [start, end]: [f64; 2]) -> Self {
        let station = |t: f64| (t, self.evaluate(t));
        let count = if self.is_line() { 1 } else { 2 + self.knots([start, end]).len().min(6) };
        let steps = (1..count).rev().map(|step| start + (end - start) * step as f64 / count as f64);
        let mut pending = Vec::from_iter([end].into_iter().chain(steps).map(|t| (station(t), 0)));
        let mut last = station(start);
        let mut stations = vec![(start, last.1[0])];
        while let Some((next, level)) = pending.pop() {
            let (middle, chord) = (station(0.5 * (last.0 + next.0)), next.1[0] - last.1[0]);
            let is_askew = |step: Vec3| step.cross(&chord).norm() > MOST_TURN * step.norm() * chord.norm();
            let is_bent = || {
                [last.1[1], middle.1[1], next.1[1]].into_iter().any(is_askew)
                    || (middle.1[0] - last.1[0]).norm() + (next.1[0] - middle.1[0]).norm() > 1.01 * chord.norm()
            };
            if level < MOST_LEVELS && chord.norm() > 1e-12 * next.1[0].amax() && !self.is_line() && is_bent() {
                checkpoint();
                pending.extend([(next, level + 1), (middle, level + 1)]);
            } else {
                stations.push((next.0, next.1[0]));
                last = next;
            }
        }
        Self { path: self.path.clone(), forms: self.forms.clone(), stations }
    }

    pub(crate) fn is_line(&self) -> bool {
        matches!(self.path.0, Path::Plain(Curve::Line(..)))
    }

    /// The knots of a spline that are within a range.
    pub(super) fn knots(&self, [a, b]: [f64; 2]) -> Vec<f64> {
        let is_spline = matches!(self.path.0, Path::Rational(_) | Path::Plain(Curve::Spline(_)));
        let all = if is_spline { self.path.0.breaks() } else { Vec::new() };
        all.into_iter().filter(|&knot| a.min(b) < knot && knot < a.max(b)).collect()
    }

    /// The point at a parameter, and the derivative there.
    #[inline]
    pub(crate) fn evaluate(&self, t: f64) -> [Vec3; 2] {
        let ([point, slope], map) = (self.path.0.evaluate(t), &self.path.1);
        let own = [place(map, &point), map * slope];
        self.forms.as_ref().and_then(|forms| beside_chord(forms, own)).unwrap_or(own)
    }

    /// The point at a share of its range, and the unit vector along it there.
    pub(crate) fn at(&self, share: f64) -> [Vec3; 2] {
        let [start, end] = self.range();
        let [point, slope] = self.evaluate(start + (end - start) * share);
        [point, (slope * (end - start)).try_normalize(0.0).unwrap_or_default()]
    }

    pub(crate) fn range(&self) -> [f64; 2] {
        [self.stations[0].0, self.stations[self.stations.len() - 1].0]
    }

    pub(crate) fn ends(&self) -> [Vec3; 2] {
        [self.stations[0].1, self.stations[self.stations.len() - 1].1]
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = &Vec3> + Clone {
        self.stations.iter().map(|(_, point)| point)
    }

    pub(crate) fn length(&self) -> f64 {
        self.stations.windows(2).map(|ends| (ends[1].1 - ends[0].1).norm()).sum()
    }

    /// The parameter between two shares of its range at which a test of its point and direction changes.
    pub(crate) fn change(&self, mut shares: [f64; 2], test: impl Fn([Vec3; 2]) -> bool) -> f64 {
        let (first, [start, end]) = (test(self.at(shares[0])), self.range());
        for _ in 0..52 {
            let middle = 0.5 * (shares[0] + shares[1]);
            shares[usize::from(test(self.at(middle)) != first)] = middle;
        }
        start + (end - start) * shares[0]
    }
}
