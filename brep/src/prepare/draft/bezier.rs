//! The extruded bulge of a Bézier segment.
//!
//! The equation of a segment also vanishes on the rest of its curve, which may come back through the bulge. So the
//! segment is covered by parallelograms in which it can be told from the rest. The bulge is the symmetric difference
//! of their parts below the segment and the polygon along their lower sides.

use std::array::from_fn;
use std::sync::Arc;

use rug::{Integer, Rational};
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::Sign;
use selvedge_kernel::polynomial::{Axis, Poly, Poly2, subresultants};
use selvedge_kernel::roots::{Algebraic, real_roots};

use super::branch::{Branch, Derivative};
use super::polytope::bound;
use super::profile::left_of;
use super::quadric::Side;
use super::{BodyKind, Builder, Built, Face, Refusal, Role, no_volume};
use crate::csg::{Affine, Operator, Vector};
use crate::geometry::surface::{Canonical, MOST_DEGREE, PlaneCurve, clear_denominators};

/// Far more than any segment needs that has no cusp at an irrational parameter.
const MOST_CELLS: usize = 300;

/// The coefficients of the powers of the parameter, without zeros at the end.
fn power_basis(controls: &[Vector]) -> Vec<Vector> {
    let differences = std::iter::successors(Some(controls.to_vec()), |last| {
        (last.len() > 1).then(|| last.windows(2).map(|pair| &pair[1] - &pair[0]).collect())
    });
    let binomial = |power: u32| Rational::from(Integer::from(controls.len() - 1).binomial(power));
    let mut coefficients: Vec<_> = differences.zip(0..).map(|(row, power)| &row[0] * &binomial(power)).collect();
    while coefficients.last().is_some_and(Vector::is_zero) {
        coefficients.pop();
    }
    coefficients
}

/// A power of two that is above a positive number, and at most four times it.
fn power_above(value: &Rational) -> Rational {
    Rational::from(1) << (value.numer().significant_bits() as i32 - value.denom().significant_bits() as i32 + 1)
}

fn sign_at(poly: &Poly, t: &Rational) -> Sign {
    poly.homogeneous_value(t.numer(), t.denom(), poly.degree()).cmp0().into()
}

/// The distinct roots in a closed range, each with whether it is strictly inside.
fn roots_in(poly: &Poly, range: &[Rational; 2]) -> Vec<(Algebraic, bool)> {
    let ends = range.clone().map(Algebraic::from);
    let placed = real_roots(poly).into_iter().map(|root| (ends.each_ref().map(|end| root.compare(end)), root));
    placed.filter(|([a, b], _)| a.is_ge() && b.is_le()).map(|([a, b], root)| (root, a.is_gt() && b.is_lt())).collect()
}

/// The polynomial `direction · (u, v) + offset`, times a positive factor, and that factor.
fn linear(direction: [&Rational; 2], offset: &Rational) -> (Poly2, Integer) {
    let (c, factor) = clear_denominators([offset, direction[0], direction[1]].into_iter());
    (Poly2::new([Poly::new(&c[..2]), Poly::new(&c[2..])]), factor)
}

/// Whether a polynomial's constant term outweighs the rest all over `centre ± axes[0] ± axes[1]`.
fn keeps_sign(poly: &Poly2, centre: &Vector, axes: [&Vector; 2]) -> bool {
    let [x, y] = [Axis::U, Axis::V].map(|axis| {
        let (coordinate, factor) = linear(axes.map(|vector| &vector[axis as usize]), &centre[axis as usize]);
        let factors = [Poly2::in_u(Poly::new([factor])), coordinate];
        let (degree, one) = (poly.degree(axis), Poly2::in_u(Poly::one()));
        let power = |i: usize| (0..degree).fold(one.clone(), |product, k| &product * &factors[usize::from(k < i)]);
        (0..=degree).map(power).collect::<Vec<_>>()
    });
    let rows = poly.rows().iter().zip(&y).map(|(row, y)| &Poly2::combination(row.coefficients().iter().zip(&x)) * y);
    let local = rows.fold(Poly2::default(), |sum, row| &sum + &row);
    let total: Integer = local.rows().iter().flat_map(Poly::coefficients).map(|term| term.clone().abs()).sum();
    local.row(0).coefficient(0).clone().abs() * 2u32 > total
}

/// A segment in the canonical coordinates of its surface.
struct Segment {
    coefficients: Vec<Vector>,
    curve: Arc<PlaneCurve>,
    singular: Poly,
}

/// A parallelogram that one piece of the segment crosses from side to side.
struct Cell {
    /// The piece's ends, which are the middles of two sides.
    ends: [Vector; 2],
    /// Half of each of those sides. It points to the left of the piece.
    up: Vector,
    below: Branch<Poly2>,
}

impl Segment {
    fn point(&self, t: &Rational) -> Vector {
        self.coefficients.iter().rev().fold(Vector::default(), |sum, coefficient| &(&sum * t) + coefficient)
    }

    /// The cells, in order along the segment.
    fn cells(&self) -> Option<Vec<Cell>> {
        let (mut cells, mut pending) = (Vec::new(), vec![[Rational::new(), Rational::from(1)]]);
        while let Some(range) = pending.pop() {
            checkpoint();
            (cells.len() + pending.len() < MOST_CELLS).then_some(())?;
            let singular = roots_in(&self.singular, &range);
            let rational = singular.iter().filter(|(_, inside)| *inside).find_map(|(root, _)| root.as_fraction());
            match (rational.is_none() && singular.len() < 2).then(|| self.cell(&range, singular.first())).flatten() {
                Some(cell) => cells.push(cell),
                None => {
                    let [low, high] = range;
                    let middle = rational.map_or_else(|| Rational::from(&low + &high) / 2u32, Rational::from);
                    pending.extend([[middle.clone(), high], [low, middle]]);
                }
            }
        }
        Some(cells)
    }

    /// The cell of a piece with at most one singular point, if the piece is short enough to have one.
    fn cell(&self, range: &[Rational; 2], singular: Option<&(Algebraic, bool)>) -> Option<Cell> {
        let ends = range.each_ref().map(|t| self.point(t));
        let chord = Some(&ends[1] - &ends[0]).filter(|chord| !chord.is_zero())?;
        // The sides lean, so that no symmetry of the curve puts a whole line into a derivative of its equation.
        let leaning = &(&left_of(&chord) * &Rational::from(37)) + &(&chord * &Rational::from(3));
        let unit = power_above(&leaning[0].clone().abs().max(leaning[1].clone().abs())) >> 9u32;
        let across = Vector(leaning.0.map(|entry| (entry / &unit).round()));
        let abscissa = linear([&across[1], &-across[0].clone()], &Rational::new()).0;
        if roots_in(&self.curve.restrict(&abscissa).derivative(), range).iter().any(|(_, inside)| *inside) {
            return None;
        }

        let steps = from_fn::<_, 2, _>(|i| across[i].numer());
        let mut derivatives = vec![self.curve.equation.clone()];
        let mut on_curve: Vec<Poly> = Vec::new();
        while on_curve.last().is_none_or(|last| singular.is_some_and(|(root, _)| root.is_root_of(last))) {
            let slopes = [Axis::U, Axis::V].map(|axis| derivatives[on_curve.len()].derivative(axis));
            derivatives.push(Poly2::combination(steps.into_iter().zip(&slopes)));
            on_curve.push(Some(self.curve.restrict(derivatives.last()?)).filter(|poly| !poly.is_zero())?);
        }
        let (steady, half) = (derivatives.pop()?, Rational::from((1, 2)));
        let up = &across * &power_above(&(self.sag(range, &chord) / chord.cross(&across)[2].clone()));
        let centre = &(&ends[0] + &ends[1]) * &half;
        if !keeps_sign(&steady, &centre, [&(&chord * &half), &up])
            || on_curve.iter().any(|poly| roots_in(poly, range).len() > usize::from(singular.is_some()))
        {
            return None;
        }

        let signs = |poly: &Poly| match range.each_ref().map(|t| sign_at(poly, t)) {
            [Sign::Zero, sign] | [sign, Sign::Zero] => [sign; 2],
            signs => signs,
        };
        let mut signs: Vec<_> = on_curve.iter().map(signs).collect();
        signs.insert(0, signs[0].map(|slope| -slope));
        let derivative = |(form, signs): (Poly2, &[[Sign; 2]])| Derivative {
            form,
            on_branch: signs[0],
            otherwise: from_fn(|side| signs[0][side] == signs[1][side]),
        };
        let node = match singular.filter(|(_, inside)| *inside) {
            Some((root, _)) => Some(self.line_through(root, &abscissa, &ends)?),
            None => None,
        };
        let derivatives = derivatives.into_iter().zip(signs.windows(2)).map(derivative).collect();
        Some(Cell { ends, up, below: Branch { derivatives, node } })
    }

    /// A positive bound of a piece's distance from its chord, times the chord's length.
    fn sag(&self, [low, high]: &[Rational; 2], chord: &Vector) -> Rational {
        let (middle, half) = (Rational::from(low + high) / 2u32, Rational::from(high - low) / 2u32);
        let mut heights: Vec<_> = self.coefficients.iter().map(|term| chord.cross(term)[2].clone()).collect();
        for first in 0..heights.len() {
            for power in (first..heights.len() - 1).rev() {
                let carried = Rational::from(&heights[power + 1] * &middle);
                heights[power] += carried;
            }
        }
        // About the middle, each power differs from its own chord by at most its coefficient.
        heights[2..].iter().rev().fold(Rational::new(), |sum, height| sum * &half + height.clone().abs())
            * half.square()
    }

    /// A polynomial in the abscissa that changes its sign between two points only at the abscissa of the curve's point
    /// with this parameter, and its sign at the first of them.
    fn line_through(&self, root: &Algebraic, abscissa: &Poly2, ends: &[Vector; 2]) -> Option<(Poly2, Sign)> {
        let levels = self.coefficients.iter().map(|term| level(abscissa, term)).collect::<Vec<_>>();
        let (levels, factor) = clear_denominators(levels.iter());
        let graph = &Poly2::in_v(&Poly::new(levels)) - &Poly2::in_u(Poly::new([Integer::ZERO, factor]));
        let repeated = subresultants(&Poly2::in_v(&root.polynomial()), &graph).first()?.row(0).clone().primitive();
        let lines = repeated.divide(&repeated.gcd(&repeated.derivative()));
        let range = ends.each_ref().map(|end| level(abscissa, end));
        let constants = lines.coefficients().iter().rev().map(|term| Poly2::in_u(Poly::new([term])));
        let poly = constants.fold(Poly2::default(), |sum, term| &(&sum * abscissa) + &term);
        (roots_in(&lines, &range).len() == 1).then(|| (poly, sign_at(&lines, &range[0])))
    }
}

/// The value of a linear polynomial without a constant term.
fn level(linear: &Poly2, point: &Vector) -> Rational {
    point.dot(&Vector::new(linear.row(0).coefficient(1), linear.row(1).coefficient(0), 0))
}

impl Builder<'_> {
    pub(super) fn extruded_bezier(&mut self, controls: &[Vector]) -> Built {
        let unsupported = |kind: &str| Refusal::Unsupported(format!("extrude with a Bézier segment {kind}"));
        if controls.len() > 4 * MOST_DEGREE {
            return Err(unsupported(&format!("of degree {}, and the limit is {MOST_DEGREE}", controls.len() - 1)));
        }
        let (coefficients, up) = (power_basis(controls), Vector::axis(2));
        let Some((last, [start, lower @ ..])) = coefficients.split_last() else { return Ok(0) };
        match lower {
            _ if lower.iter().all(|term| term.cross(last).is_zero()) => return Ok(0),
            [speed] => {
                let half = &(speed + last) / &Rational::from(2);
                let frame = Affine { origin: start + &half, axes: [half, last / &Rational::from(-4), up] };
                return self.parabolic_prism(&frame, [Role::Fixed, Role::Free]);
            }
            _ if lower.len() >= MOST_DEGREE => {
                return Err(unsupported(&format!("of degree {}, and the limit is {MOST_DEGREE}", lower.len() + 1)));
            }
            _ => {}
        }

        let offsets = controls.iter().flat_map(|point| (point - start).0).map(Rational::abs);
        let size = power_above(&offsets.max().unwrap_or_default());
        let mut coefficients: Vec<_> = coefficients.iter().map(|term| term / &size).collect();
        coefficients[0] = Vector::default();
        let curve =
            Arc::new(PlaneCurve::new(&coefficients).ok_or_else(|| unsupported("whose curve runs over itself"))?);
        let segment = Segment { coefficients, singular: curve.singular(), curve };
        let cells = segment.cells().ok_or_else(|| unsupported("with a cusp at an irrational parameter"))?;

        let sketch = self.placement.clone();
        self.enter(&Affine { axes: [&Vector::axis(0) * &size, &Vector::axis(1) * &size, up], origin: start.clone() })?;
        let side = self.side(Canonical::Swept(segment.curve), &Affine::identity())?;
        let (mut outline, mut pieces) = (vec![Vector::default()], Vec::new());
        for cell in cells {
            pieces.push(self.below(&side, &cell)?);
            let Cell { ends: [start, end], up, .. } = cell;
            outline.extend([&start - &up, &end - &up, end]);
        }
        self.prisms(&outline.iter().collect::<Vec<_>>(), Rational::ONE, &mut pieces)?;
        self.placement = sketch;
        Ok(self.join(Operator::Xor, pieces))
    }

    /// The body between the segment and the lower side of a cell.
    fn below(&mut self, side: &Side, Cell { ends: [start, end], up, below }: &Cell) -> Built {
        let corners = [start - up, end - up, end + up, start + up];
        let mut faces =
            self.prism_faces((0..4).map(|i| ([&corners[i], &corners[(i + 1) % 4]], Role::Joint)), Rational::ONE)?;
        let (extent, _) = bound(&mut faces).map_err(|_| no_volume())?;
        let forms = below.map(|poly| side.curved().swept_form(poly));
        let mut branch = forms.map(|(form, _)| form.clone());
        for (derivative, known) in branch.derivatives.iter_mut().zip(&forms.derivatives) {
            derivative.on_branch = derivative.on_branch.map(|sign| sign * known.form.1);
        }
        branch.node = forms.node.map(|((form, factor), sign)| (form, sign * factor));
        let inside = below.derivatives[0].on_branch[0] == Sign::Negative;
        let branch = (branch.derivatives.len() > 1).then(|| Arc::new(branch));
        faces.insert(0, Face { inside, branch, ..side.face(&extent, Role::Fixed) });
        Ok(self.add(faces, BodyKind::Curved { pointed: false }, Some(extent)))
    }
}
