//! Brings a quadric to a sum of squares, and takes it for a simpler kind where it is one within a distance.
//!
//! A cylinder whose coefficients were rounded is an ellipsoid or a hyperboloid to the letter. So each kind is fitted
//! about the middle of the place where the surface matters, and judged over that place alone.

use std::array::from_fn;

use rug::Rational;
use selvedge_model::csg::{Affine, Quadric, Vector};
use selvedge_model::rounding::Rounding;
use selvedge_model::zone::{Vec3, bounds, range};

use super::short;

/// A square may be dropped if its coefficient is below this share of the others'.
const SMALL: f64 = 1e-4;

/// What the rounding of doubles may have added to a value, as a share of its terms.
const NOISE: f64 = 2e-15;

/// `Σ squares[i] u[i]² + linear[i] u[i] + constant`, in the coordinates `u` of a frame.
#[derive(Clone, Debug)]
pub(super) struct Normal {
    /// Orthonormal to the precision of doubles, and exactly so if the quadric's axes are the coordinates'.
    pub(super) frame: Affine,
    pub(super) squares: [Rational; 3],
    pub(super) linear: [Rational; 3],
    pub(super) constant: Rational,
    /// How far the surface has moved.
    pub(super) moved: f64,
}

/// Where a surface matters, and how far it may move there.
struct Judge {
    ranges: [[f64; 2]; 3],
    noise: f64,
    budget: f64,
}

impl Judge {
    fn reach(&self, axis: usize) -> f64 {
        self.ranges[axis][1].max(-self.ranges[axis][0])
    }

    /// How far a change of the value moves the surface, if it may. The axes but the `minor` ones give it its slope.
    fn admit(&self, normal: &Normal, minor: &[usize], change: f64) -> Option<f64> {
        let (mut low, mut high) = (normal.depth(minor).to_f64(), normal.depth(minor).to_f64());
        for &i in minor {
            let (a, b, [from, to]) = (normal.squares[i].to_f64(), normal.linear[i].to_f64(), self.ranges[i]);
            let turn = if a == 0.0 { from } else { (-0.5 * b / a).clamp(from, to) };
            let [x, y, z] = [from, to, turn].map(|u| (a * u + b) * u);
            (low, high) = (low + x.min(y).min(z), high + x.max(y).max(z));
        }
        let least = low.max(-high).max(0.0);
        let weight = others(minor).map(|i| normal.squares[i].to_f64().abs()).fold(f64::INFINITY, f64::min);
        let change = (change - self.noise).max(0.0);
        let distance =
            if change == 0.0 { 0.0 } else { change / ((least + change).sqrt() + least.sqrt()) / weight.sqrt() };
        (distance <= self.budget).then_some(distance)
    }
}

fn others(axes: &[usize]) -> impl Iterator<Item = usize> {
    (0..3).filter(move |axis| !axes.contains(axis))
}

impl Normal {
    /// For a quadric that is not flat, and that matters in the hull of some points. Its squares are completed.
    pub(super) fn new(quadric: &Quadric, points: &[Vec3], budget: f64, rounding: &Rounding) -> Self {
        let (quadric, [low, high]) = (quadric.normalised().0, bounds(points));
        let origin = Vector(from_fn(|i| short(0.5 * (low[i] + high[i]), high[i] - low[i], 0)));
        let (axes, centre) = (quadric.principal_axes(), origin.to_f64());
        let decimal = |value: f64| Rational::from((libm::round(value * 1e17) as i64, 10i64.pow(17)));
        let frame = Affine { axes: from_fn(|i| Vector(from_fn(|j| decimal(axes[(j, i)])))), origin };
        let Quadric { matrix, linear, constant } = quadric.pulled(&frame);
        let mut normal =
            Self { frame, squares: from_fn(|i| matrix[i][i].clone()), linear: linear.0, constant, moved: 0.0 };

        let points = Vec::from_iter(points.iter().map(|point| point - centre));
        let size = centre.norm() + 0.5 * (high - low).norm();
        let terms = size * (size + quadric.linear.to_f64().norm()) + quadric.constant.to_f64().abs();
        let noise = if quadric.is_diagonal() && budget == 0.0 { 0.0 } else { NOISE * terms };
        let judge = Judge { ranges: from_fn(|i| range(&points, &axes.column(i).into())), noise, budget };
        normal.simplify(&judge, rounding);
        normal.complete();
        normal.make_round(&judge, centre);
        normal
    }

    /// The constant that is left once the squares of all axes but some are completed.
    fn depth(&self, minor: &[usize]) -> Rational {
        let squared = others(minor).filter(|&i| !self.squares[i].is_zero());
        squared
            .fold(self.constant.clone(), |depth, i| depth - self.linear[i].clone().square() / &self.squares[i] / 4u32)
    }

    fn complete(&mut self) {
        self.constant = self.depth(&[]);
        let mut centre = Vector::default();
        for i in (0..3).filter(|&i| !self.squares[i].is_zero()) {
            centre.0[i] = -std::mem::take(&mut self.linear[i]) / &self.squares[i] / 2u32;
        }
        self.frame.origin = self.frame.point(&centre);
    }

    /// The axis whose square has the other sign than both the others', if there is one.
    fn odd_axis(&self) -> Option<usize> {
        let sign = |i: usize| self.squares[i % 3].cmp0();
        (0..3).find(|&i| sign(i).is_ne() && sign(i + 1) == sign(i).reverse() && sign(i + 2) == sign(i + 1))
    }

    fn simplify(&mut self, judge: &Judge, rounding: &Rounding) {
        let mut order = [0, 1, 2];
        order.sort_by(|&i, &j| self.squares[j].cmp_abs(&self.squares[i]));
        let sizes = order.map(|i| self.squares[i].to_f64().abs());
        let small =
            Vec::from_iter([1, 2].into_iter().filter(|&n| sizes[n] <= SMALL * sizes[n - 1] && sizes[n - 1] > 0.0));
        if self.odd_axis().is_some() && self.depth(&[]).is_zero() {
            return;
        }
        let _ = small.iter().any(|&n| self.drop_terms(&order[n..], true, judge))
            || self.make_cone(judge)
            || small.iter().any(|&n| self.drop_terms(&order[n..], false, judge));
        let [first, second, last] = order;
        if self.squares[second].is_zero() {
            self.gather_linear([second, last], rounding);
        } else if self.squares[last].is_zero()
            && self.linear[last].is_zero()
            && self.squares[first].cmp0() != self.squares[second].cmp0()
            && let Some(distance) = judge.admit(self, &[last], self.depth(&[]).to_f64().abs())
            && self.moved + distance <= judge.budget
        {
            // Two planes that cross.
            self.constant -= self.depth(&[]);
            self.moved += distance;
        }
    }

    /// Drops the squares of some axes, and perhaps their linear terms, if the surface may move that far.
    fn drop_terms(&mut self, minor: &[usize], is_whole: bool, judge: &Judge) -> bool {
        let slope = |i: usize| if is_whole { self.linear[i].to_f64().abs() } else { 0.0 };
        let change =
            minor.iter().map(|&i| (self.squares[i].to_f64().abs() * judge.reach(i) + slope(i)) * judge.reach(i));
        let Some(distance) = judge.admit(self, minor, change.sum()) else { return false };
        for &i in minor {
            self.squares[i] = Rational::new();
            self.linear[i] *= u8::from(!is_whole);
        }
        self.moved = distance;
        true
    }

    /// Makes a hyperboloid a cone, by a change of its constant or of its square along the axis.
    fn make_cone(&mut self, judge: &Judge) -> bool {
        let Some(axis) = self.odd_axis() else { return false };
        let (excess, depth) = (self.depth(&[]), self.depth(&[axis]));
        let square = (depth.cmp0() == self.squares[axis].cmp0() && !self.linear[axis].is_zero())
            .then(|| self.linear[axis].clone().square() / depth / 4u32);
        let change =
            |square: &Rational| (square.to_f64() - self.squares[axis].to_f64()).abs() * judge.reach(axis).powi(2);
        let square = square.filter(|square| change(square) < excess.to_f64().abs());
        let change = square.as_ref().map_or(excess.to_f64().abs(), change);
        let Some(distance) = judge.admit(self, &[axis], change) else { return false };
        match square {
            Some(square) => self.squares[axis] = square,
            None => self.constant -= excess,
        }
        self.moved = distance;
        true
    }

    /// Turns two axes without squares, so that the second has no linear term either.
    fn gather_linear(&mut self, [i, j]: [usize; 2], rounding: &Rounding) {
        if !self.linear[j].is_zero() {
            let length = rounding.norm(&Vector::new(&self.linear[i], &self.linear[j], 0));
            let [cosine, sine] = [i, j].map(|axis| std::mem::take(&mut self.linear[axis]) / &length);
            let [a, b] = [i, j].map(|axis| self.frame.axes[axis].clone());
            (self.frame.axes[i], self.frame.axes[j]) =
                (&(&a * &cosine) + &(&b * &sine), &(&b * &cosine) - &(&a * &sine));
            self.linear[i] = length;
        }
    }

    /// Gives squares that are nearly equal one coefficient. The judge's ranges are about `centre`.
    fn make_round(&mut self, judge: &Judge, centre: Vec3) {
        let offset = self.frame.rough().tr_mul(&(centre - self.frame.origin.to_f64()));
        let is_closed = self.linear.iter().all(Rational::is_zero) && self.odd_axis().is_none();
        for [i, j] in [[0, 1], [0, 2], [1, 2]] {
            let [a, b] = [i, j].map(|axis| self.squares[axis].to_f64());
            let mut radius = offset[j].abs() + judge.reach(j);
            if is_closed && a * self.squares[3 - i - j].to_f64() >= 0.0 {
                radius = radius.min((self.constant.to_f64() / b).abs().sqrt());
            }
            let distance = 0.5 * radius * ((b / a - 1.0).abs() - if judge.noise > 0.0 { NOISE } else { 0.0 }).max(0.0);
            let is_equal = judge.noise > 0.0 || self.squares[i] == self.squares[j];
            if is_equal && (b / a - 1.0).abs() < SMALL && self.moved + distance <= judge.budget {
                self.squares[j] = self.squares[i].clone();
                self.moved += distance;
            }
        }
    }
}
