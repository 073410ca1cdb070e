//! The system in coordinates that suit one part of the search: `x = origin + scale * ξ`.
//!
//! In powers of the original variables, the terms of a polynomial can cancel so far that doubles leave nothing of it,
//! as near a multiple root, and the polytope of each term is far wider than their sum. So the system is expanded again,
//! exactly, whenever the boxes have become much smaller. That gives it more terms, so it is kept only where it helps.

use std::cell::OnceCell;

use rug::Rational;

use super::Problem;
use super::quadratic::{Quadratic, Side, enclosure};
use crate::number::{Enclosure, Interval};
use crate::polynomial::{Exponents, Multi};

pub(super) struct Frame {
    /// The origin and the scale of each axis. There are none for the original coordinates.
    axes: Vec<[f64; 2]>,
    /// The frame serves for boxes down to this width.
    pub least_width: f64,
    pub system: Quadratic,
    pub equations: Vec<Multi>,
    pub inequalities: Vec<Multi>,
    jacobian: OnceCell<Vec<Vec<Multi>>>,
}

/// Whether a polynomial has not many more terms about another origin.
fn is_dense(poly: &Multi) -> bool {
    let divisors = |term: &Exponents| term.iter().map(|&power| f64::from(power + 1)).product::<f64>();
    let (degree, variables) = (f64::from(poly.degree()), 0..poly.variables());
    let bounds = [
        poly.terms().map(|(term, _)| divisors(term)).sum(),
        divisors(&variables.clone().map(|axis| poly.degree_in(axis)).collect()),
        variables.map(|axis| 1.0 + degree / (axis + 1) as f64).product(),
    ];
    bounds.iter().any(|&terms| terms <= 3.0 * poly.terms().len() as f64 + 60.0)
}

/// Whether the curvature of a polynomial's terms over a box, and their rounding, are small beside its own variation.
/// `local` is the polynomial in the box's frame.
fn is_well_posed(poly: &Multi, local: &Multi, axes: &[[f64; 2]]) -> bool {
    let size = |share: f64| -> f64 {
        let factor = |(&power, [origin, scale]): (&u32, &[f64; 2])| (origin.abs() + share * scale).powi(power as i32);
        poly.terms().map(|(term, c)| c.to_f64().abs() * term.iter().zip(axes).map(factor).product::<f64>()).sum()
    };
    let varying = local.terms().filter(|(term, _)| term.iter().any(|&power| power > 0));
    let variation: f64 = varying.map(|(_, c)| c.to_f64().abs()).sum();
    variation.is_finite() && size(1.0) * (1.0 + 1e-11) - 2.0 * size(0.5) + size(0.0) < 0.05 * variation
}

impl Frame {
    fn new(problem: &Problem, axes: Vec<[f64; 2]>, sides: &[Side]) -> Self {
        let polys = || problem.equations.iter().chain(&problem.inequalities);
        // The polytope of a quadratic does not depend on the origin. A sparse system is scaled only against overflow.
        let shrinkage = match polys().map(Multi::degree).max().unwrap_or(0) {
            ..=2 => 1e-5,
            ..50 if !polys().all(is_dense) => 0.0,
            _ => 1.0 / 16.0,
        };
        Self {
            axes,
            least_width: shrinkage * sides.iter().map(|[low, high]| high - low).fold(0.0, f64::max),
            system: Quadratic::new(problem),
            equations: problem.equations.clone(),
            inequalities: problem.inequalities.clone(),
            jacobian: OnceCell::new(),
        }
    }

    pub fn original(problem: &Problem, sides: &[Side]) -> Self {
        Self::new(problem, Vec::new(), sides)
    }

    /// The frame of a box. Its numbers are short binary fractions, and each scale is a power of two.
    pub fn around(problem: &Problem, sides: &[Side]) -> Self {
        let may_move = problem.equations.iter().chain(&problem.inequalities).all(is_dense);
        let axis = |&[low, high]: &Side| {
            let reach = if may_move { (high - low).max(f64::EPSILON * low.abs()) } else { high.max(-low) };
            let scale = 2f64.powi(reach.max(1e-150).log2().ceil() as i32);
            [if may_move { (low.midpoint(high) / scale * 16.0).round() / 16.0 * scale } else { 0.0 }, scale]
        };
        let (axes, exact): (Vec<_>, _) =
            (sides.iter().map(axis).collect(), |x| Rational::from_f64(x).unwrap_or_default());
        let coordinate = |(i, &[origin, scale]): (usize, &[f64; 2])| {
            &Multi::variable(sides.len(), i).scaled(&exact(scale)) + &Multi::constant(sides.len(), exact(origin))
        };
        let coordinates: Vec<_> = axes.iter().enumerate().map(coordinate).collect();
        let lists = [&problem.equations, &problem.inequalities];
        let moved = lists.map(|polys| polys.iter().map(|poly| poly.substitute(&coordinates)).collect::<Vec<_>>());
        let mut pairs = lists.into_iter().flatten().zip(moved.iter().flatten());
        if may_move && pairs.all(|(poly, local)| is_well_posed(poly, local, &axes)) {
            return Self::original(problem, sides);
        }
        let normalised = |poly: Multi| poly.scaled(&(Rational::from(1) >> poly.bits()));
        let [equations, inequalities] = moved.map(|polys| polys.iter().map(Multi::primitive).map(normalised).collect());
        Self::new(&Problem { equations, inequalities, sides: problem.sides.clone() }, axes, sides)
    }

    pub fn jacobian(&self) -> &[Vec<Multi>] {
        let row = |poly: &Multi| (0..poly.variables()).map(|axis| poly.derivative(axis)).collect();
        self.jacobian.get_or_init(|| self.equations.iter().map(row).collect())
    }

    /// A box in `ξ` that holds one in `x`.
    pub fn inward(&self, sides: &[Side]) -> Vec<Side> {
        let side = |(axis, &side): (usize, &Side)| {
            let Some(&[origin, scale]) = self.axes.get(axis) else { return side };
            let [low, high] = side.map(|end| Interval::exact(end).sub(&Interval::exact(origin)).scale(scale.recip()));
            [low.low(), high.high()]
        };
        sides.iter().enumerate().map(side).collect()
    }

    /// The same, as intervals.
    pub fn enclose(&self, sides: &[Side]) -> Vec<Interval> {
        self.inward(sides).into_iter().map(enclosure).collect()
    }

    /// From a `ξ` to its `x`.
    pub fn outward(&self, axis: usize, local: Interval) -> Interval {
        self.axes.get(axis).map_or(local, |&[origin, scale]| local.scale(scale).add(&Interval::exact(origin)))
    }
}
