//! Finds the points of one curve, or of two, above an algebraic value of `u`.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rug::Integer;
use smallvec::{SmallVec, smallvec};

use super::Point;
use super::shorten::shortened;
use crate::number::{Ball, Bits, Double, Enclosure, Precision, only};
use crate::polynomial::{Axis, Poly, Poly2, subdiscriminants, subresultants};
use crate::roots::{Algebraic, Roots, enclose_roots, real_roots};
use crate::{attempt, certify};

/// Two polynomials of positive degree in `v`, with their subresultants.
#[derive(Debug)]
pub struct CurvePair {
    curves: [Arc<Poly2>; 2],
    chain: Vec<Arc<Poly2>>,
}

impl CurvePair {
    /// Computes the subresultants.
    pub fn new(f: Arc<Poly2>, g: Arc<Poly2>) -> Self {
        let chain = subresultants(&f, &g).into_iter().map(Arc::new).collect();
        Self { curves: if f.degree(Axis::V) <= g.degree(Axis::V) { [f, g] } else { [g, f] }, chain }
    }

    /// A curve of degree 2 or more in `v`, and its derivative. The resultant is then the discriminant.
    pub(crate) fn with_slope(curve: &Arc<Poly2>) -> Self {
        let chain = subdiscriminants(curve).into_iter().map(Arc::new).collect();
        Self { curves: [Arc::new(curve.derivative(Axis::V)), curve.clone()], chain }
    }

    /// The resultant in `v`, unless the two have a common factor.
    pub fn resultant(&self) -> Option<&Poly> {
        self.chain.first().filter(|first| first.degree(Axis::V) == 0).map(|first| first.row(0))
    }

    /// Every real common point of two curves that have no common factor, and no factor in `u` alone.
    pub fn intersect(f: &Arc<Poly2>, g: &Arc<Poly2>) -> SmallVec<[Point; 2]> {
        if f.is_linear() && g.is_linear() {
            return cross_lines(f, g).into_iter().collect();
        }
        Self::new(f.clone(), g.clone()).points().unwrap_or_default()
    }

    /// Every real common point, unless the two have a common factor. Neither has a factor in `u` alone.
    pub fn points(&self) -> Option<SmallVec<[Point; 2]>> {
        let abscissae = real_roots(self.resultant()?);
        Some(abscissae.iter().filter_map(|u| Some(points_above(u, &self.gcd_at(u, true)?))).flatten().collect())
    }

    /// The gcd of the two at `u`, with a leading coefficient that does not vanish there, unless they are coprime.
    /// `on_resultant` says that `u` is known to be a root of the resultant.
    pub(crate) fn gcd_at(&self, u: &Algebraic, on_resultant: bool) -> Option<Arc<Poly2>> {
        let truncated = self.curves.each_ref().map(|curve| truncate(u, curve));
        if truncated.iter().zip(&self.curves).any(|(truncated, curve)| !Arc::ptr_eq(truncated, curve)) {
            let [f, g] = truncated;
            return (f.degree(Axis::V) > 0 && g.degree(Axis::V) > 0).then(|| Self::new(f, g).gcd_at(u, false))?;
        }
        let mut candidates = self.chain.iter().filter(|link| !on_resultant || link.degree(Axis::V) > 0);
        let gcd = candidates.find(|link| !u.is_root_of(link.leading())).unwrap_or(&self.curves[0]);
        (gcd.degree(Axis::V) > 0).then(|| gcd.clone())
    }
}

/// Cramer's rule: the cheap form for the commonest point.
fn cross_lines(f: &Poly2, g: &Poly2) -> Option<Point> {
    let [f, g] =
        [f, g].map(|line| [line.row(0).coefficient(1), line.row(1).coefficient(0), line.row(0).coefficient(0)]);
    let minor = |i: usize, j: usize| Integer::from(f[i] * g[j]) - f[j] * g[i];
    let determinant = Some(minor(0, 1)).filter(|determinant| !determinant.is_zero())?;
    Some(Point::new(
        Algebraic::fraction(minor(1, 2), determinant.clone()),
        Algebraic::fraction(minor(2, 0), determinant),
    ))
}

/// The polynomial without the highest powers of `v` whose coefficients vanish at `u`.
pub(super) fn truncate(u: &Algebraic, poly: &Arc<Poly2>) -> Arc<Poly2> {
    match poly.rows().iter().rev().take_while(|row| u.is_root_of(row)).count() {
        0 => poly.clone(),
        vanished => Arc::new(Poly2::new(poly.rows()[..poly.rows().len() - vanished].iter().cloned())),
    }
}

/// The distinct real points of a curve above `u`, by rising `v`. The curve does not contain the whole line.
pub fn points_above(u: &Algebraic, curve: &Arc<Poly2>) -> SmallVec<[Point; 2]> {
    let constant = match u.as_fraction() {
        Some((numerator, denominator)) => Some(curve.at_rational(numerator, denominator)),
        None => (curve.degree(Axis::U) == 0).then(|| curve.column(0)),
    };
    if let Some(fibre) = constant {
        return real_roots(&fibre).into_iter().map(|v| Point::new(u.clone(), v)).collect();
    }
    simple_points(Double, &SquareFree::new(u, curve.clone(), None)).unwrap_or_else(|| {
        let curve = truncate(u, curve);
        let repeated = || CurvePair::with_slope(&curve).gcd_at(u, false);
        match curve.degree(Axis::V) {
            0 => smallvec![],
            1 => distinct_points(u, &curve, None).0,
            _ => {
                let fibre = SquareFree::new(u, curve.clone(), None);
                attempt!(|p| simple_points(p, &fibre)).unwrap_or_else(|| distinct_points(u, &curve, repeated()).0)
            }
        }
    })
}

/// The points above `u` of a curve that keeps its degree there, given its gcd with its derivative. With them comes
/// the place of one such that all others are simple roots, where the gcd shows that.
pub(crate) fn distinct_points(
    u: &Algebraic,
    curve: &Arc<Poly2>,
    repeated: Option<Arc<Poly2>>,
) -> (SmallVec<[Point; 2]>, Option<usize>) {
    let degree = curve.degree(Axis::V);
    let fibre = match repeated {
        // A single root of full multiplicity is the root of the last derivative but one.
        Some(repeated) if repeated.degree(Axis::V) + 1 == degree => {
            let linear = (1..degree).fold((**curve).clone(), |poly, _| poly.derivative(Axis::V));
            SquareFree::new(u, Arc::new(linear), None)
        }
        repeated => SquareFree::new(u, curve.clone(), repeated),
    };
    let mut points = certify!(|p| simple_points(p, &fibre));
    let mut places = SmallVec::<[usize; 2]>::new();
    // Exact questions are about the repeated points, and the gcd is by far the cheaper way to know them.
    for repeated in fibre.repeated.iter().flat_map(|repeated| points_above(u, repeated)) {
        let index = certify!(|p| {
            let v = repeated.v(p)?;
            only((0..points.len()).filter(|&index| points[index].v(p).is_none_or(|other| other.meets(&v))))
        });
        points[index] = repeated;
        places.push(index);
    }
    (points, if places.is_empty() { Some(0) } else { only(places) })
}

fn simple_points<P: Precision>(p: P, fibre: &Arc<SquareFree>) -> Option<SmallVec<[Point; 2]>> {
    let heights: Roots<_> = match p.bits() > Double.bits() {
        true => fibre.with_roots(Bits((p.bits() / Bits(0).bits()).ilog2()), |roots| {
            Some(roots.iter().map(Ball::to_interval).collect())
        })?,
        false => fibre.roots(Double)?,
    };
    Some(heights.into_iter().enumerate().map(|(index, v)| Point::on_fibre(fibre, index, v)).collect())
}

/// A curve that keeps its degree at some `u`, less the factor that is repeated there. The quotient has long
/// coefficients, so it is formed exactly only when an exact question needs it. The points above `u` share it.
#[derive(Debug)]
pub(super) struct SquareFree {
    pub(super) u: Algebraic,
    curve: Arc<Poly2>,
    repeated: Option<Arc<Poly2>>,
    levels: Mutex<Vec<(Bits, Option<Vec<Ball>>)>>,
    short: OnceLock<Arc<Poly2>>,
}

impl SquareFree {
    fn new(u: &Algebraic, curve: Arc<Poly2>, repeated: Option<Arc<Poly2>>) -> Arc<Self> {
        Arc::new(Self { u: u.clone(), curve, repeated, levels: Mutex::default(), short: OnceLock::new() })
    }

    pub(super) fn degree(&self) -> usize {
        self.curve.degree(Axis::V) - self.repeated.as_ref().map_or(0, |repeated| repeated.degree(Axis::V))
    }

    pub(super) fn polynomial(&self) -> Arc<Poly2> {
        let short = || {
            let short = |poly: &Poly2| shortened(&self.u.polynomial(), poly).1;
            let quotient = self.repeated.as_ref().map(|repeated| self.curve.pseudo_quotient(&short(repeated)));
            Arc::new(short(quotient.as_ref().unwrap_or(&self.curve)))
        };
        self.short.get_or_init(short).clone()
    }

    /// Reads the roots in balls, if that precision isolates them.
    pub(super) fn with_roots<T>(&self, bits: Bits, read: impl FnOnce(&[Ball]) -> Option<T>) -> Option<T> {
        let mut levels = self.levels.lock().unwrap_or_else(PoisonError::into_inner);
        let known = levels.iter().position(|(level, _)| *level == bits).unwrap_or_else(|| {
            levels.push((bits, self.roots(bits).map(Roots::into_vec)));
            levels.len() - 1
        });
        read(levels[known].1.as_ref()?)
    }

    fn roots<P: Precision>(&self, p: P) -> Option<Roots<P::Real>> {
        let u = self.u.enclose(p);
        let mut coefficients = self.curve.fibre(p, &u);
        let Some(repeated) = &self.repeated else { return enclose_roots(p, &coefficients) };
        let divisor = repeated.fibre(p, &u);
        let (leading, lower) = divisor.split_last()?;
        for top in (lower.len()..coefficients.len()).rev() {
            coefficients[top] = coefficients[top].div(leading)?;
            for (index, term) in (top - lower.len()..).zip(lower) {
                coefficients[index] = coefficients[index].sub(&coefficients[top].mul(term));
            }
        }
        enclose_roots(p, &coefficients[lower.len()..])
    }
}
