//! Where a line meets a surface.

use smallvec::{SmallVec, smallvec};

use super::{Form, Kind, profile};
use crate::Vec3;

type Numbers = SmallVec<[f64; 9]>;

fn value(coefficients: &[f64], t: f64) -> [f64; 2] {
    coefficients.iter().rev().fold([0.0; 2], |[value, slope], term| [value * t + term, slope * t + value])
}

/// The places in a range at which a polynomial changes its sign. It is monotonic between those of its derivative.
fn roots(coefficients: &[f64], range: [f64; 2]) -> Numbers {
    if coefficients.len() < 2 {
        return Numbers::new();
    }
    let derivative =
        Numbers::from_iter(coefficients.iter().zip(0..).skip(1).map(|(term, power)| term * f64::from(power)));
    let stops = Numbers::from_iter([range[0]].into_iter().chain(roots(&derivative, range)).chain([range[1]]));
    let is_positive = |t: f64| value(coefficients, t)[0] > 0.0;
    let root = |ends: &[f64]| {
        let (rises, mut ends, mut t) = (is_positive(ends[1]), [ends[0], ends[1]], 0.5 * (ends[0] + ends[1]));
        for _ in 0..100 {
            let [height, slope] = value(coefficients, t);
            ends[usize::from((height > 0.0) == rises)] = t;
            let next = t - height / slope;
            if (next - t).abs() <= 1e-15 * (range[1] - range[0]) {
                break;
            }
            t = if ends[0] < next && next < ends[1] { next } else { 0.5 * (ends[0] + ends[1]) };
        }
        t
    };
    stops.windows(2).filter(|ends| is_positive(ends[0]) != is_positive(ends[1])).map(root).collect()
}

impl Form {
    /// The multiples of a unit direction that lead from a point to the surface, or to another sheet of it.
    pub(crate) fn hits(&self, origin: &Vec3, direction: &Vec3) -> Numbers {
        let (from, step) = (self.local(origin), self.local_step(direction));
        let (squares, linear, constant, from) = match &self.kind {
            Kind::Plane => return smallvec![-from.z / step.z],
            Kind::Torus(ring) => return self.hits_on_torus(*ring, origin, direction),
            Kind::Swept(curve) => {
                let mut sides = Numbers::from_iter(curve.0.iter().map(|term| term.perp(&step.xy())));
                sides[0] -= from.xy().perp(&step.xy());
                let distance = |t: f64| (curve.evaluate(t)[0] - from.xy()).dot(&step.xy()) / step.xy().norm_squared();
                return roots(&sides, profile::RANGE).into_iter().map(distance).collect();
            }
            Kind::Cylinder => ([1.0, 1.0, 0.0], Vec3::zeros(), -1.0, from),
            Kind::Cone => ([1.0, 1.0, -1.0], Vec3::zeros(), 0.0, from + Vec3::z()),
            Kind::Sphere => ([1.0; 3], Vec3::zeros(), -1.0, from),
            Kind::Paraboloid => ([1.0, 1.0, 0.0], Vec3::z(), -1.0, from),
            Kind::Saddle => ([1.0, -1.0, 0.0], -Vec3::z(), 0.0, from),
            Kind::ParabolicCylinder => ([1.0, 0.0, 0.0], Vec3::y(), -1.0, from),
            Kind::HyperbolicCylinder => ([1.0, -1.0, 0.0], Vec3::zeros(), 1.0, from),
            Kind::TwoSheets => ([1.0, 1.0, -1.0], Vec3::zeros(), 1.0, from),
            Kind::OneSheet => ([1.0, 1.0, -1.0], Vec3::zeros(), -1.0, from),
        };
        let product = |a: &Vec3, b: &Vec3| a.component_mul(&Vec3::from(squares)).dot(b);
        let [a, b] = [product(&step, &step), product(&from, &step) + 0.5 * linear.dot(&step)];
        let c = product(&from, &from) + linear.dot(&from) + constant;
        let far = -b - (b * b - a * c).sqrt().copysign(b);
        [far / a, c / far].into_iter().filter(|t| t.is_finite()).map(|t| self.polished(origin, direction, t)).collect()
    }

    fn polished(&self, origin: &Vec3, direction: &Vec3, t: f64) -> f64 {
        let (distance, normal) = self.level(&(origin + direction * t));
        Some(distance / normal.dot(direction))
            .filter(|step| step.abs() < 1e-4 * self.scales.min())
            .map_or(t, |step| t - step)
    }

    fn hits_on_torus(&self, ring: f64, origin: &Vec3, direction: &Vec3) -> Numbers {
        let step = self.local_step(direction);
        let (speed, step) = (step.norm(), step.normalize());
        let start = -self.local(origin).dot(&step);
        let from = self.local(origin) + step * start;
        let (sum, four) = (from.norm_squared() + ring * ring - 1.0, 4.0 * ring * ring);
        let quartic = [
            sum * sum - four * from.xy().norm_squared(),
            -2.0 * four * from.xy().dot(&step.xy()),
            2.0 * sum - four * step.xy().norm_squared(),
            0.0,
            1.0,
        ];
        let found = roots(&quartic, [-1.1, 1.1].map(|end| end * (ring.abs() + 1.0))).into_iter();
        let polished = found.map(|t| (0..2).fold((start + t) / speed, |t, _| self.polished(origin, direction, t)));
        polished.filter(|t| self.distance(&(origin + direction * *t)).abs() < 1e-6 * self.scales.min()).collect()
    }
}
