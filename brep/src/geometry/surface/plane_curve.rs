//! Polynomial curves of the plane, with their equations.
//!
//! The Bézout matrix of `x(t) - x` and `y(t) - y` is singular exactly on the curve, and its kernel there is
//! `(1, t, t², …)`. So its determinant is the equation, and two cofactors give `t`.

use std::array::from_fn;

use nalgebra::Vector2;
use rug::Integer;
use selvedge_kernel::number::{Double, Enclosure, Precision, Sign};
use selvedge_kernel::polynomial::{Axis, Form, Poly, Poly2};
use selvedge_kernel::roots::{Algebraic, real_roots};

use super::clear_denominators;
use crate::csg::Vector;

/// The highest degree of a curve. The cost of its arrangements grows with about the eighth power of the degree.
pub(crate) const MOST_DEGREE: usize = 8;

/// A curve that passes through all but finitely many of its points once.
#[derive(Debug, PartialEq)]
pub(crate) struct PlaneCurve {
    /// The homogeneous coordinates. The last is a positive constant.
    pub(super) coordinates: [Poly; 3],
    pub(crate) equation: Poly2,
    /// The numerator and denominator of the parameter. Both vanish at the singular points.
    pub(super) inverse: [Poly2; 2],
}

/// The left side of a piece of a curve.
pub(crate) struct Left {
    /// That of the equation there.
    pub(crate) sign: Sign,
    /// Its singular end, if it has one.
    pub(crate) corner: Option<Corner>,
}

/// The node in which a piece closes, or the cusp in which it ends.
pub(crate) struct Corner {
    /// A line that meets the piece only there, and parts it from the rest of the curve.
    pub(crate) line: Poly2,
    /// Its sign on the piece.
    pub(crate) side: Sign,
    /// Whether the piece turns left there.
    pub(crate) is_convex: bool,
}

/// The sign of a polynomial strictly between 0 and 1, unless it has a root there.
fn steady_sign(poly: &Poly) -> Option<Sign> {
    let ends = [0, 1].map(|end| Algebraic::from(rug::Rational::from(end)));
    let is_within = |root: &Algebraic| root.compare(&ends[0]).is_gt() && root.compare(&ends[1]).is_lt();
    let middle = poly.homogeneous_value(&1.into(), &2.into(), poly.degree());
    (!poly.is_zero() && !real_roots(poly).iter().any(is_within)).then(|| middle.cmp0().into())
}

impl PlaneCurve {
    /// The curve with these coefficients, the constant one first, unless it runs over itself.
    pub(crate) fn new(coefficients: &[Vector]) -> Option<Self> {
        let (entries, denominator) = clear_denominators(coefficients.iter().flat_map(|point| &point.0));
        let [x, y] = from_fn(|axis| Poly::new(entries.iter().skip(axis).step_by(3)));
        let constant = |value: &Integer| Poly2::in_u(Poly::new([value]));
        let unknown = Poly::new([&Integer::ZERO, &denominator]);
        let [f, g] = [(&x, Poly2::in_u(unknown.clone())), (&y, Poly2::in_v(&unknown))].map(|(poly, unknown)| {
            move |power: usize| match power {
                0 => &constant(poly.coefficient(0)) - &unknown,
                _ => constant(poly.coefficient(power)),
            }
        });
        let bracket = |a: usize, b: usize| &(&f(a) * &g(b)) - &(&f(b) * &g(a));
        let entry =
            |i: usize, j: usize| (0..=i.min(j)).fold(Poly2::default(), |sum, k| &sum + &bracket(i + j + 1 - k, k));
        let degree = x.degree().max(y.degree());
        let matrix: Vec<Vec<_>> = (0..degree).map(|i| (0..degree).map(|j| entry(i, j)).collect()).collect();

        let minors = minors_of_last_rows(&matrix);
        let all = minors.len() - 1;
        let inverse = [&Poly2::default() - &minors[all ^ 2], minors[all ^ 1].clone()];
        let curve = Self { coordinates: [x, y, Poly::new([denominator])], equation: minors[all].clone(), inverse };
        (!curve.singular().is_zero()).then_some(curve)
    }

    pub(super) fn degree(&self) -> usize {
        self.coordinates[0].degree().max(self.coordinates[1].degree())
    }

    /// A positive multiple of a polynomial of the plane, as a polynomial in the parameter.
    pub(crate) fn restrict(&self, poly: &Poly2) -> Poly {
        let [u, v] = [Axis::U, Axis::V].map(|axis| {
            Poly::homogeneous_powers(&self.coordinates[axis as usize], &self.coordinates[2], poly.degree(axis))
        });
        poly.substitute(&u, &v)
    }

    /// Vanishes at the parameters of the nodes and cusps.
    pub(crate) fn singular(&self) -> Poly {
        self.restrict(&self.inverse[1])
    }

    /// What is on the left of the piece from 0 to 1, unless that has a singular point other than one corner.
    pub(crate) fn left(&self) -> Option<Left> {
        let [by_x, by_y] = [Axis::U, Axis::V].map(|axis| self.restrict(&self.equation.derivative(axis)));
        let [dx, dy] = [0, 1].map(|axis| self.coordinates[axis].derivative());
        // Both terms have one sign, so their positive factors do not matter.
        let sign = steady_sign(&(&(&by_y * &dx) - &(&by_x * &dy)))?;
        let at = |end: i32, poly: &Poly| poly.homogeneous_value(&end.into(), &1.into(), poly.degree());
        let [first, last] = [0, 1].map(|end| [&dx, &dy].map(|poly| at(end, poly)));
        let [x, y, w] = &self.coordinates;
        // The line through an end along a direction, unless the piece crosses it.
        let line = |end: i32, [a, b]: [Integer; 2]| {
            let offset = at(end, x) * &b - at(end, y) * &a;
            let line = Poly2::new([Poly::new([offset, -b * w.leading()]), Poly::new([a * w.leading()])]);
            steady_sign(&self.restrict(&line)).map(|side| (line, side))
        };
        let cross = |[a, b]: &[Integer; 2], [c, d]: &[Integer; 2]| Integer::from(a * d) - b * c;
        let is_singular = [0, 1].map(|end| at(end, &by_x).is_zero() && at(end, &by_y).is_zero());
        let Some(end) = is_singular.iter().position(|&is_singular| is_singular).map(|end| end as i32) else {
            return Some(Left { sign, corner: None });
        };
        let [from_x, from_y] = [x, y].map(|poly| poly - &Poly::new([at(end, poly)]));
        (from_x.gcd(&from_y).degree() == 2).then_some(())?;
        let (turn, along) = if at(1 - end, &from_x).is_zero() && at(1 - end, &from_y).is_zero() {
            // A line between the two tangents leaves the loop on one side, and the rest of both branches on the other.
            (cross(&last, &first), from_fn(|i| first[i].clone() + &last[i]))
        } else {
            let is_cusp = [&dx, &dy].iter().all(|poly| at(end, poly).is_zero());
            (is_cusp && is_singular != [true; 2]).then_some(())?;
            let bend = [&dx, &dy].map(|poly| at(end, &poly.derivative()));
            (cross(&bend, &[&dx, &dy].map(|poly| at(end, &poly.derivative().derivative()))), bend)
        };
        let (line, side) = line(end, along).filter(|_| !turn.is_zero())?;
        Some(Left { sign, corner: Some(Corner { line, side, is_convex: turn.is_positive() }) })
    }

    pub(super) fn rough(&self) -> RoughCurve {
        let [x, y, w] = &self.coordinates;
        RoughCurve(from_fn(|power| [x, y].map(|poly| Double.ratio(poly.coefficient(power), w.leading()).mid())))
    }
}

/// For each set of columns, given by its bits, the minor in those columns and as many of the last rows.
fn minors_of_last_rows(matrix: &[Vec<Poly2>]) -> Vec<Poly2> {
    let mut minors = vec![Poly2::in_u(Poly::one())];
    for set in 1..1usize << matrix.len() {
        let row = &matrix[matrix.len() - set.count_ones() as usize];
        let columns = (0..matrix.len()).rev().filter(|column| set >> column & 1 == 1);
        minors
            .push(columns.fold(Poly2::default(), |rest, column| &(&row[column] * &minors[set ^ 1 << column]) - &rest));
    }
    minors
}

pub(super) fn total_degree(poly: &Poly2) -> usize {
    poly.rows().iter().enumerate().filter(|(_, row)| !row.is_zero()).map(|(j, row)| j + row.degree()).max().unwrap_or(0)
}

/// A polynomial in the first two of these homogeneous coordinates, as a form of a positive degree no less than its own.
pub(super) fn homogenise(poly: &Poly2, degree: usize, [x, y, _, w]: &[Form; 4]) -> Form {
    let zero = Form::linear(Default::default());
    let term = |i: usize, j: usize| {
        let factors = [(x, i), (y, j), (w, degree - i - j)];
        let mut factors = factors.into_iter().flat_map(|(form, power)| std::iter::repeat_n(form, power));
        let first = factors.next().unwrap_or(w).times(poly.row(j).coefficient(i));
        factors.fold(first, |product, factor| &product * factor)
    };
    (0..=degree).flat_map(|j| (0..=degree - j).map(move |i| (i, j))).fold(zero, |sum, (i, j)| &sum + &term(i, j))
}

/// A [`PlaneCurve`] with its coefficients rounded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RoughCurve([[f64; 2]; MOST_DEGREE + 1]);

impl RoughCurve {
    pub(crate) fn point(&self, t: f64) -> Vector2<f64> {
        self.0.iter().rev().fold(Vector2::zeros(), |sum, &coefficient| sum * t + Vector2::from(coefficient))
    }

    /// The parameter of the nearest point. Of the two at a node, it is the one that is nearer to `hint`.
    pub(crate) fn locate(&self, point: &Vector2<f64>, hint: f64) -> f64 {
        let mut offset = self.0.map(Vector2::from);
        offset[0] -= point;
        let [x, y] = from_fn(|axis| {
            Poly::new(offset.iter().map(|term| Integer::from_f64(term[axis] * 1e22).unwrap_or_default()))
        });
        let stationary = real_roots(&(&x.pow(2) + &y.pow(2)).derivative());
        let miss = |t: &f64| (self.point(*t) - point).norm() + 1e-10 * (t - hint).abs();
        let candidates = stationary.iter().map(|t| t.enclose(Double).to_interval().mid());
        candidates.min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(hint)
    }
}
