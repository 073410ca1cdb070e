//! Polynomial curves of the plane.

use crate::Vec2;

/// A little more than the range from 0 to 1, which holds the faces.
pub(super) const RANGE: [f64; 2] = [-0.02, 1.02];

/// The coefficients, the constant one first.
#[derive(Debug, PartialEq)]
pub(crate) struct Profile(pub(crate) Vec<Vec2>);

impl Profile {
    /// The point at a parameter, and two derivatives.
    pub(crate) fn evaluate(&self, t: f64) -> [Vec2; 3] {
        let step = |[a, b, c]: [Vec2; 3], term: &Vec2| [a * t + term, b * t + a, c * t + b * 2.0];
        self.0.iter().rev().fold([Vec2::zeros(); 3], step)
    }

    /// The parameter of the nearest point, that point, and the unit tangent there.
    pub(crate) fn foot(&self, point: &Vec2) -> (f64, Vec2, Vec2) {
        let miss = |t: &f64| (self.evaluate(*t)[0] - point).norm_squared();
        let starts = (0..12).map(|step| (f64::from(step) + 0.5) / 12.0).map(|t| (t, miss(&t)));
        let mut t = starts.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.5, |(t, _)| t);
        for _ in 0..30 {
            let [at, slope, bend] = self.evaluate(t);
            let firmness = (slope.norm_squared() + (at - point).dot(&bend)).max(0.5 * slope.norm_squared()).max(1e-300);
            let next = (t - ((at - point).dot(&slope) / firmness).clamp(-0.1, 0.1)).clamp(RANGE[0], RANGE[1]);
            if (std::mem::replace(&mut t, next) - next).abs() < 1e-15 {
                break;
            }
        }
        let [at, slope, bend] = self.evaluate(t);
        (t, at, slope.try_normalize(0.0).or(bend.try_normalize(0.0)).unwrap_or(Vec2::x()))
    }

    /// The radius of curvature near a point, or the length of the chord if that is less.
    pub(super) fn tightest(&self, point: &Vec2) -> f64 {
        let ([_, slope, bend], chord) = (self.evaluate(self.foot(point).0), self.0[1..].iter().sum::<Vec2>().norm());
        (slope.norm().powi(3) / slope.perp(&bend).abs()).min(chord)
    }
}
