//! Krawczyk's test, which proves that a box holds exactly one root of a square system.
//!
//! With `Y` any matrix, every root in a box `X` about `c` is in `K = c - Y f(c) + (I - Y f'(X)) (X - c)`. If `K` is
//! strictly inside `X`, there is exactly one.

use nalgebra::DMatrix;

use super::frame::Frame;
use super::quadratic::Side;
use super::{Candidate, Problem};
use crate::number::{Double, Enclosure, Interval};

pub(super) struct Prover<'a> {
    problem: &'a Problem,
    width: f64,
    /// Boxes whose only root is already in the cover.
    settled: Vec<Vec<Side>>,
}

fn is_inside(inner: &[Side], outer: &[Side]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| outer[0] < inner[0] && inner[1] < outer[1])
}

impl<'a> Prover<'a> {
    pub fn new(problem: &'a Problem, width: f64) -> Self {
        Self { problem, width, settled: Vec::new() }
    }

    pub fn applies(&self) -> bool {
        !self.problem.sides.is_empty() && self.problem.equations.len() == self.problem.sides.len()
    }

    fn krawczyk(frame: &Frame, sides: &[Side]) -> Option<Vec<Side>> {
        let whole = frame.enclose(sides);
        let (centre, order): (Vec<_>, _) = (whole.iter().map(Interval::centre).collect(), sides.len());
        let values: Vec<_> = frame.equations.iter().map(|poly| poly.value(Double, &centre)).collect();
        let slopes: Vec<Vec<_>> =
            frame.jacobian().iter().map(|row| row.iter().map(|poly| poly.value(Double, &whole)).collect()).collect();
        let inverse = DMatrix::from_fn(order, order, |i, j| slopes[i][j].mid()).try_inverse()?;
        let side = |i: usize| {
            let less = |start: Interval, column: &dyn Fn(usize) -> Interval| {
                (0..order).fold(start, |sum, k| sum.sub(&column(k).scale(inverse[(i, k)])))
            };
            let spread =
                |j: usize| less(Interval::exact(f64::from(i == j)), &|k| slopes[k][j]).mul(&whole[j].sub(&centre[j]));
            let image = (0..order).fold(less(centre[i], &|k| values[k]), |sum, j| sum.add(&spread(j)));
            let image = frame.outward(i, image);
            [image.low(), image.high()]
        };
        Some((0..order).map(side).collect())
    }

    /// A box around the given one that holds exactly one root, and a narrow box that holds it too.
    fn isolate(&self, frame: &Frame, sides: &[Side]) -> Option<[Vec<Side>; 2]> {
        let longest = sides.iter().map(|[low, high]| high - low + 1e-12 * low.abs()).fold(1e-200, f64::max);
        let (outer, mut inner) = [self.width, longest].into_iter().find_map(|margin| {
            let outer: Vec<_> = sides.iter().map(|[low, high]| [low - margin, high + margin]).collect();
            let inner = Self::krawczyk(frame, &outer).filter(|inner| is_inside(inner, &outer))?;
            Some((outer, inner))
        })?;
        for _ in 0..3 {
            inner = Self::krawczyk(frame, &inner)?
                .iter()
                .zip(inner)
                .map(|(a, b)| [a[0].max(b[0]), a[1].min(b[1])])
                .collect();
        }
        Some([outer, inner])
    }

    /// The box for the cover: this one, or a narrower one that is marked, or none if it holds no new solution.
    pub fn examine(&mut self, frame: &Frame, sides: Vec<Side>) -> Option<Candidate> {
        let is_settled = |sides: &[Side]| self.settled.iter().any(|settled| is_inside(sides, settled));
        if is_settled(&sides) {
            return None;
        }
        let Some([outer, inner]) = self.applies().then(|| self.isolate(frame, &sides)).flatten() else {
            return Some(Candidate { sides, unique: false });
        };
        if is_settled(&inner) || inner.iter().zip(&sides).any(|(a, b)| a[1] < b[0] || b[1] < a[0]) {
            return None;
        }
        let point = frame.enclose(&inner);
        let unique = frame.inequalities.iter().all(|poly| poly.value(Double, &point).low() > 0.0)
            && inner
                .iter()
                .zip(&self.problem.sides)
                .all(|([low, high], [from, to])| from <= low && high <= to && high - low <= self.width);
        if unique {
            self.settled.push(outer);
        }
        Some(Candidate { sides: if unique { inner } else { sides }, unique })
    }
}
