//! Polynomial curves of the plane.

use super::roots::roots;
use crate::Vec2;

/// The parameters that are tried for the nearest point.
const STARTS: usize = 12;

/// The coefficients, the constant one first.
#[derive(Debug, PartialEq)]
pub(crate) struct Profile(pub(crate) Vec<Vec2>);

impl Profile {
    /// The point at a parameter, and two derivatives.
    pub(crate) fn evaluate(&self, t: f64) -> [Vec2; 3] {
        let step = |[a, b, c]: [Vec2; 3], term: &Vec2| [a * t + term, b * t + a, c * t + b * 2.0];
        self.0.iter().rev().fold([Vec2::zeros(); 3], step)
    }

    /// Whether it ends where it starts.
    pub(crate) fn is_loop(&self) -> bool {
        self.0[1..].iter().sum::<Vec2>().amax() <= 1e-13 * self.0[1].amax()
    }

    /// The unit tangents with which a loop starts and ends.
    pub(super) fn corner(&self) -> Option<[Vec2; 2]> {
        self.is_loop().then(|| [0.0, 1.0].map(|t| self.evaluate(t)[1].normalize()))
    }

    /// The end at which it comes to rest, if it does.
    pub(crate) fn cusp(&self) -> Option<usize> {
        let size = self.0[1..].iter().map(Vec2::amax).sum::<f64>();
        (0..2).find(|&end| self.evaluate(end as f64)[1].amax() <= 1e-13 * size)
    }

    /// The same curve between two parameters.
    pub(crate) fn piece(&self, [start, end]: [f64; 2]) -> Self {
        let mut terms = self.0.clone();
        for first in 0..terms.len() {
            (first..terms.len() - 1).rev().for_each(|power| terms[power] = terms[power] + terms[power + 1] * start);
        }
        Self(terms.into_iter().zip(0..).map(|(term, power)| term * (end - start).powi(power)).collect())
    }

    /// The range from 0 to 1 holds the faces. It goes on a little, but not past a corner or a cusp.
    pub(super) fn range(&self) -> [f64; 2] {
        let (is_loop, cusp) = (self.is_loop(), self.cusp());
        [0, 1].map(|end| if is_loop || cusp == Some(end) { end as f64 } else { [-0.02, 1.02][end] })
    }

    /// The parameter of the nearest point, that point, and the unit tangent there. Round the corner of a loop, the tangent
    /// turns from one side's to the other's.
    pub(crate) fn foot(&self, point: &Vec2) -> (f64, Vec2, Vec2) {
        let start = |step: usize| (step as f64 + 0.5) / STARTS as f64;
        let samples = std::array::from_fn::<_, STARTS, _>(|step| self.evaluate(start(step)));
        let is_gentle = |[a, b]: [&Vec2; 2]| (a - b).norm_squared() < 0.1 * a.norm_squared();
        let (t, at, along) = if samples.windows(2).all(|pair| is_gentle([&pair[0][1], &pair[1][1]])) && !self.is_loop()
        {
            let misses = samples.map(|[at, ..]| (at - point).norm_squared());
            self.foot_from((0..STARTS).min_by(|&a, &b| misses[a].total_cmp(&misses[b])).map_or(0.5, start), point)
        } else {
            self.foot_from(self.nearest(point), point)
        };
        let Some([first, last]) = self.corner() else { return (t, at, along) };
        let (offset, noise) = (point - at, 1e-14 * self.0[1].norm());
        let around = (Vec2::new(-offset.y, offset.x) * last.perp(&first).signum()).try_normalize(noise);
        (
            t,
            at,
            around.filter(|_| offset.dot(&first) < 0.0 && offset.dot(&last) > 0.0 && t.fract() == 0.0).unwrap_or(along),
        )
    }

    /// About the nearest parameter, among all at which the distance is stationary. Samples would miss it in a tight bend.
    fn nearest(&self, point: &Vec2) -> f64 {
        let mut slope = vec![0.0; 2 * self.0.len() - 2];
        for (i, term) in self.0.iter().enumerate() {
            let term = if i == 0 { term - point } else { *term };
            self.0.iter().enumerate().skip(1).for_each(|(j, other)| slope[i + j - 1] += j as f64 * term.dot(other));
        }
        let all = roots(&slope, self.range()).into_iter().chain(self.range());
        let misses = all.map(|t| (t, (self.evaluate(t)[0] - point).norm_squared()));
        misses.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.5, |(t, _)| t)
    }

    /// The nearest point that Newton's method comes to from a parameter.
    fn foot_from(&self, mut t: f64, point: &Vec2) -> (f64, Vec2, Vec2) {
        let [low, high] = self.range();
        for _ in 0..30 {
            let [at, slope, bend] = self.evaluate(t);
            let firmness = (slope.norm_squared() + (at - point).dot(&bend)).max(0.5 * slope.norm_squared()).max(1e-300);
            let next = (t - ((at - point).dot(&slope) / firmness).clamp(-0.1, 0.1)).clamp(low, high);
            if (std::mem::replace(&mut t, next) - next).abs() < 1e-15 {
                break;
            }
        }
        let [at, slope, bend] = self.evaluate(t);
        // At a cusp, the speed is only rounding.
        let along = slope.try_normalize(1e-7 * bend.norm()).or((bend * (0.5 - t)).try_normalize(0.0));
        (t, at, along.unwrap_or(Vec2::x()))
    }

    /// The radius of curvature near a point, or the length of the chord if that is less.
    pub(super) fn tightest(&self, point: &Vec2) -> f64 {
        let [_, slope, bend] = self.evaluate(self.foot(point).0);
        let chord = (self.evaluate(if self.is_loop() { 0.5 } else { 1.0 })[0] - self.0[0]).norm();
        (slope.norm().powi(3) / slope.perp(&bend).abs()).min(chord)
    }
}
