//! The curves and surfaces that other programs have beyond those that we write.

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::{Rotation3, Unit};

use super::{Algebraic, Curve, Spline, Surface, Vec2, Vec3, breaks};

/// A curve in space.
#[derive(Clone, Debug)]
pub enum Path {
    /// One that we write too.
    Plain(Curve),
    /// A rational B-spline, in homogeneous coordinates.
    Rational(Spline<4>),
}

/// The surface of a face.
#[derive(Clone, Debug)]
pub enum Support {
    /// One that we write too.
    Plain(Surface),
    /// The curve in `u`, plus `v` times a unit vector.
    Extruded(Path, Vec3),
    /// The curve in `v`, turned through the angle `u` about the axis with this point and unit vector.
    Revolved(Path, Vec3, Vec3),
    /// A surface, moved so far along its normals.
    Offset(Box<Self>, f64),
    /// One of ours, whose normal is the gradient of its equation. It has no parameters in doubles.
    Exact(Arc<Algebraic>),
}

impl Path {
    /// The point at a parameter, and the derivative there.
    pub fn evaluate(&self, t: f64) -> [Vec3; 2] {
        match self {
            Self::Plain(curve) => curve.evaluate(t),
            Self::Rational(spline) => {
                let [value, slope] = spline.evaluate(t);
                let point = value.xyz() / value.w;
                [point, (slope.xyz() - point * slope.w) / value.w]
            }
        }
    }

    /// The point at a parameter.
    pub fn point(&self, t: f64) -> Vec3 {
        self.evaluate(t)[0]
    }

    /// Rising parameters from its start to its end, between which it is smooth and simple. An endless curve has none.
    pub fn breaks(&self) -> Vec<f64> {
        let inner = |knots: &[f64], degree: usize| breaks(&knots[degree..knots.len() - degree]);
        match self {
            Self::Plain(Curve::Circle(..) | Curve::Ellipse(..)) => (0..=4).map(|i| f64::from(i) * TAU / 4.0).collect(),
            Self::Plain(Curve::Spline(spline)) => inner(&spline.knots, spline.degree),
            Self::Rational(spline) => inner(&spline.knots, spline.degree),
            Self::Plain(_) => Vec::new(),
        }
    }

    /// The parameter of a point that is on it, or nearly. On a circle or an ellipse that is within half a turn of 0.
    pub fn locate(&self, point: &Vec3) -> f64 {
        match self {
            Self::Plain(Curve::Line(origin, direction)) => (point - origin).dot(direction),
            Self::Plain(Curve::Circle(frame, _)) => libm::atan2(frame.flatten(point).y, frame.flatten(point).x),
            Self::Plain(Curve::Ellipse(frame, [a, b])) => {
                libm::atan2(frame.flatten(point).y / b, frame.flatten(point).x / a)
            }
            Self::Plain(Curve::Hyperbola(frame, [_, b])) => libm::asinh(frame.flatten(point).y / b),
            Self::Plain(Curve::Parabola(frame, focal)) => frame.flatten(point).y / (2.0 * focal),
            _ => self.search(point),
        }
    }

    /// The nearest parameter of a spline, from the few nearest of some samples.
    fn search(&self, point: &Vec3) -> f64 {
        let (breaks, miss) = (self.breaks(), |t: f64| (self.point(t) - point).norm());
        let spans =
            breaks.windows(2).flat_map(|ends| (0..8).map(|i| ends[0] + (ends[1] - ends[0]) * f64::from(i) / 8.0));
        let samples = Vec::from_iter(spans.chain(breaks.last().copied()).map(|t| (t, miss(t))));
        let beside = |i: usize| [samples[i.saturating_sub(1)], samples[(i + 1).min(samples.len() - 1)]];
        let mut dips =
            Vec::from_iter((0..samples.len()).filter(|&i| beside(i).iter().all(|own| own.1 >= samples[i].1)));
        dips.sort_by(|&a, &b| samples[a].1.total_cmp(&samples[b].1));
        let descend = |&i: &usize| {
            let ([mut low, mut high], mut t) = (beside(i).map(|own| own.0), samples[i].0);
            for _ in 0..60 {
                let [foot, slope] = self.evaluate(t);
                let pull = (point - foot).dot(&slope);
                *(if pull > 0.0 { &mut low } else { &mut high }) = t;
                let next = t + pull / slope.norm_squared();
                if next == t || low == high {
                    break;
                }
                t = if low < next && next < high { next } else { 0.5 * (low + high) };
            }
            if miss(t) < samples[i].1 { t } else { samples[i].0 }
        };
        dips.iter().take(4).map(descend).min_by(|a, b| miss(*a).total_cmp(&miss(*b))).unwrap_or(0.0)
    }
}

impl Support {
    /// The point at `(u, v)`, and a normal there, which is zero at a pole.
    pub fn evaluate(&self, at: &Vec2) -> [Vec3; 2] {
        match self {
            Self::Plain(surface) => {
                let [point, by_u, by_v] = surface.evaluate(at);
                [point, by_u.cross(&by_v)]
            }
            Self::Extruded(path, direction) => {
                let [point, slope] = path.evaluate(at.x);
                [point + direction * at.y, slope.cross(direction)]
            }
            Self::Revolved(path, origin, axis) => {
                let ([point, slope], turn) =
                    (path.evaluate(at.y), Rotation3::from_axis_angle(&Unit::new_unchecked(*axis), at.x));
                [origin + turn * (point - origin), turn * axis.cross(&(point - origin)).cross(&slope)]
            }
            Self::Exact(_) => [Vec3::repeat(f64::NAN); 2],
            Self::Offset(basis, distance) => {
                let [point, normal] = basis.evaluate(at);
                [point + normal.normalize() * *distance, normal]
            }
        }
    }
}

impl Spline<3> {
    /// The one through two points or more, each of which has its place for its parameter.
    pub fn polyline(points: Vec<Vec3>) -> Self {
        let last = points.len() - 1;
        Self {
            degree: 1,
            knots: [0].into_iter().chain(0..=last).chain([last]).map(|knot| knot as f64).collect(),
            points,
        }
    }
}
