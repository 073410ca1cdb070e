//! Transversal crossings that interval Newton has proved, and whose resultant waits until an exact question needs it.
//!
//! If the Jacobian is regular on a box, a step of Newton's method in intervals keeps every common point in that box. If
//! the step also lands inside the box, there is exactly one (Moore).

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use smallvec::SmallVec;

use super::{Coordinates, CurvePair, Height, Point};
use crate::certify;
use crate::meter::{Rung, count};
use crate::number::{Ball, Bits, Double, Enclosure, Interval, Precision, only};
use crate::polynomial::{Axis, Poly2};
use crate::roots::{Algebraic, Deferred};

/// Two curves that have no common factor, and no factor in `u` alone.
#[derive(Debug)]
pub(crate) struct Crossings {
    curves: [Arc<Poly2>; 2],
    exact: OnceLock<SmallVec<[Point; 2]>>,
}

/// One of their common points.
#[derive(Debug)]
pub(super) struct Crossing {
    pair: Arc<Crossings>,
    /// Holds the point, and the Jacobian is regular on it.
    first: [Interval; 2],
    /// `levels[k]` is `first`, refined through each precision up to `Bits(k)`.
    levels: Mutex<Vec<[Ball; 2]>>,
    exact: OnceLock<Point>,
}

type Matrix<T> = [[T; 2]; 2];

/// A bound of the number of common points of two curves.
pub(crate) fn most_crossings([f, g]: [&Poly2; 2]) -> usize {
    let by_axes = f.degree(Axis::U) * g.degree(Axis::V) + f.degree(Axis::V) * g.degree(Axis::U);
    by_axes.min(f.total_degree() * g.total_degree())
}

impl Crossings {
    pub(crate) fn new(f: &Arc<Poly2>, g: &Arc<Poly2>) -> Arc<Self> {
        Arc::new(Self { curves: [f.clone(), g.clone()], exact: OnceLock::new() })
    }

    /// The only common point in a box about `cell`, if doubles prove that there is exactly one.
    pub(crate) fn only_near(self: &Arc<Self>, cell: [Interval; 2]) -> Option<Point> {
        let step = |cell: &[Interval; 2]| self.step(Double, &self.inverse_jacobian(Double, cell)?, cell);
        let noise = step(&cell)?;
        let wide = [0, 1].map(|i| cell[i].hull(&noise[i])).map(|x| Interval::rounded(x.mid(), 4.0 * x.radius()));
        let first = step(&wide)?;
        let inside = |i: usize| {
            let distance = first[i].sub(&wide[i].centre());
            -wide[i].radius() < distance.low() && distance.high() < wide[i].radius()
        };
        (inside(0) && inside(1)).then_some(())?;
        let crossing =
            Arc::new(Crossing { pair: self.clone(), first, levels: Mutex::default(), exact: OnceLock::new() });
        let tight = |rough: &[Interval; 2]| rough.iter().all(|coordinate| coordinate.is_tight());
        let refined = || Some(crossing.at(Bits(0)).each_ref().map(Ball::to_interval)).filter(tight);
        let [u, v] = Some(first).filter(tight).or_else(refined)?;
        count(Rung::Interval);
        let u = Algebraic::deferred(u, crossing.clone());
        Some(Point(Arc::new(Coordinates { u, v: Height::Crossing(crossing, v), rur: OnceLock::new() })))
    }

    /// Encloses the inverse of each matrix whose rows are gradients of the two curves in a box.
    fn inverse_jacobian<P: Precision>(&self, p: P, cell: &[P::Real; 2]) -> Option<Matrix<P::Real>> {
        let [[a, b], [c, d]] =
            self.curves.each_ref().map(|curve| [Axis::U, Axis::V].map(|axis| curve.slope(p, cell, axis, 1)));
        let determinant = a.mul(&d).sub(&b.mul(&c));
        let over = |entry: P::Real| entry.div(&determinant);
        Some([[over(d)?, over(b.neg())?], [over(c.neg())?, over(a)?]])
    }

    /// A step from the middle of a box. The matrix encloses the inverse Jacobian between there and the point.
    fn step<P: Precision>(&self, p: P, inverse: &Matrix<P::Real>, cell: &[P::Real; 2]) -> Option<[P::Real; 2]> {
        let middle = cell.each_ref().map(Enclosure::centre);
        let [f, g] = self.curves.each_ref().map(|curve| curve.value(p, &middle));
        let next = [0, 1].map(|i| middle[i].sub(&inverse[i][0].mul(&f).add(&inverse[i][1].mul(&g))));
        next.iter().all(|coordinate| coordinate.to_interval().radius().is_finite()).then_some(next)
    }
}

impl Crossing {
    /// The point in balls.
    pub(super) fn at(&self, bits: Bits) -> [Ball; 2] {
        let mut levels = self.levels.lock().unwrap_or_else(PoisonError::into_inner);
        for next in (levels.len() as u32..=bits.0).map(Bits) {
            let refined = self.refine(next, levels.last());
            levels.push(refined.unwrap_or_else(|| self.exact_at(next)));
        }
        levels[bits.0 as usize].clone()
    }

    /// Steps with one Jacobian for as long as they gain digits. There is no answer unless they gain a good share of
    /// those that the precision has.
    fn refine(&self, bits: Bits, known: Option<&[Ball; 2]>) -> Option<[Ball; 2]> {
        let lift = |rough: Interval| Ball::exact(rough.mid(), bits).widened(Interval::exact(rough.radius()).log2());
        let (region, inverse) = match known {
            Some(known) => {
                let region = known.each_ref().map(|coordinate| coordinate.add(&bits.exact(0.0)));
                let inverse = self.pair.inverse_jacobian(bits, &region)?;
                (region, inverse)
            }
            None => (self.first.map(lift), self.pair.inverse_jacobian(Double, &self.first)?.map(|row| row.map(lift))),
        };
        // The Jacobian is known on the region alone, so each step must start there.
        let reach = match known {
            Some(_) => region.each_ref().map(|coordinate| coordinate.radius_log2() - 1),
            None => self.first.map(|coordinate| Interval::exact(coordinate.radius()).log2() - 1),
        };
        let width = |cell: &[Ball; 2]| cell[0].radius_log2().max(cell[1].radius_log2());
        let (size, length) = (region[0].log2().max(region[1].log2()).max(-10), i64::from(bits.bits()));
        let mut cell = region.clone();
        while width(&cell) > size - length + 12 {
            let starts_inside = (0..2).all(|i| cell[i].centre().sub(&region[i].centre()).log2() <= reach[i]);
            let inverse = match starts_inside {
                true => &inverse,
                false => &self.pair.inverse_jacobian(bits, &cell)?,
            };
            let next = self.pair.step(bits, inverse, &cell)?;
            if width(&next) > width(&cell) - 4 {
                break;
            }
            cell = next;
        }
        (width(&cell) <= size - length / 2).then_some(cell)
    }

    /// The point in balls, from the resultant.
    fn exact_at(&self, bits: Bits) -> [Ball; 2] {
        bits.persist(|bits| self.point().enclose(bits))
    }

    /// The same point, as a root of the resultant. It is the only one in the first box.
    pub(super) fn point(&self) -> &Point {
        self.exact.get_or_init(|| {
            let [f, g] = &self.pair.curves;
            let all = self.pair.exact.get_or_init(|| CurvePair::intersect(f, g));
            let in_box = |at: [Interval; 2]| (0..2).all(|i| at[i].meets(&self.first[i]));
            certify!(|p| {
                only(all.iter().filter(|point| point.enclose(p).is_none_or(|at| in_box(at.map(|x| x.to_interval())))))
            })
            .clone()
        })
    }

    pub(super) fn is_on(&self, poly: &Poly2) -> bool {
        self.pair.curves.iter().any(|curve| **curve == *poly)
    }

    /// A bound of the degree of the resultant.
    pub(super) fn degree(&self) -> usize {
        most_crossings(self.pair.curves.each_ref().map(|curve| &**curve))
    }

    /// About the length of the resultant's coefficients.
    pub(super) fn bits(&self) -> usize {
        let [f, g] = &self.pair.curves;
        f.scale() as usize * g.degree(Axis::V) + g.scale() as usize * f.degree(Axis::V)
    }
}

impl Deferred for Crossing {
    fn enclose(&self, bits: Bits) -> Ball {
        let [u, _] = self.at(bits);
        u
    }

    fn exact(&self) -> &Algebraic {
        self.point().u()
    }
}
