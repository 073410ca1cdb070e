//! The moments of the columns of a chart: its lines of constant `u`, from one level of `v`.
//!
//! Beside each polynomial runs the same one with the sizes of its terms. Rounding is relative to that, so whatever
//! cancels shows in the error.

use std::array::from_fn;
use std::cell::Cell;

use nalgebra::{Matrix2, Matrix3, Vector2};
use rug::Rational;
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::polynomial::{Axis, Poly2};
use smallvec::SmallVec;

use super::moments::{Moments, Sizes};
use super::quadrature::{adaptive, open, polynomial, trigonometric};
use super::real::{Real, cross, dot, size};
use crate::boundary::sheet::Sheet;
use crate::derive::course::{Span, shifted_powers};
use crate::geometry::surface::{Canonical, Embedding, Outline};

/// How the integrands vary along a column.
#[derive(Clone, Copy)]
enum Variation {
    /// As polynomials in `v`.
    Polynomial,
    /// The column is an ellipse. On a round surface they are trigonometric polynomials in its angle.
    Elliptic { round: bool },
    /// Smoothly, on this scale of `v`.
    Other(f64),
}

/// Whether a sphere or a torus is so nearly round that its area needs no more nodes than its volume.
fn is_round(embedding: &Embedding) -> bool {
    let space = embedding.axes.tr_mul(&embedding.axes);
    let section = match embedding.outline {
        Outline::Torus(_, section) => section.tr_mul(&section),
        _ => Matrix2::identity(),
    };
    (space / space[0] - Matrix3::identity()).amax().max((section / section[0] - Matrix2::identity()).amax()) < 1e-5
}

/// Homogeneous coordinates, and the sizes of the terms in any of the first three and in the last.
#[derive(Clone, Copy, Default)]
struct Term<T> {
    value: [T; 4],
    sizes: Vector2<f64>,
}

impl<T: Real> Term<T> {
    fn new(value: [T; 4]) -> Self {
        Self { value, sizes: Vector2::new(value[0].size().max(value[1].size()).max(value[2].size()), value[3].size()) }
    }

    /// One step of Horner's rule.
    #[inline]
    fn times_plus(&self, factor: T, lower: &Self) -> Self {
        Self {
            value: from_fn(|i| self.value[i] * factor + lower.value[i]),
            sizes: self.sizes * factor.size() + lower.sizes,
        }
    }
}

/// How far a column reaches.
#[derive(Clone, Copy)]
pub(super) enum Reach<T> {
    /// From the level up to this `v`, which is known to within an error.
    To(T, f64),
    /// All the way round.
    Whole,
}

/// When adaptive quadrature along a column stops.
pub(super) struct Effort {
    pub(super) tolerance: Sizes,
    pub(super) most_splits: usize,
    /// How often the integrand has been evaluated.
    pub(super) spent: Cell<usize>,
    /// Where the ceiling was above the last column, and how many branches its curve has.
    pub(super) last_rise: Cell<Option<(f64, usize)>>,
}

/// A chart over one span of `u`, rounded. No chart has a degree above 2 in `v`.
pub(super) struct Strip<T> {
    /// The homogeneous coordinates' coefficients of `s^i v^j` at `[j][i]`, with `v` taken from the level.
    coefficients: [SmallVec<[Term<T>; 3]>; 3],
    /// The sign of the derivative of `u` by `s`.
    direction: f64,
    variation: Variation,
    /// The polynomial in `v` that is negative beyond the axis of a spindle torus. Area counts as negative there, which
    /// keeps the integrand smooth along strips that pass through.
    radius: Option<[T; 3]>,
    /// Whether the moments are those of the unit normal, weighted by area, instead of those of the solid.
    of_normal: bool,
}

impl<T: Real> Strip<T> {
    pub(super) fn new(sheet: &Sheet, coordinates: &[Poly2; 4], span: &Span, level: &Rational, of_normal: bool) -> Self {
        let map = &sheet.chart.map;
        let (u_powers, v_powers) = (span.powers(map.degree(Axis::U)), shifted_powers(level, map.degree(Axis::V)));
        let local = coordinates.each_ref().map(|coordinate| coordinate.reparametrised(&u_powers, &v_powers));
        let scale = local[3].bits();
        let term = |i: usize, j: usize| Term::new(from_fn(|k| T::of_integer(local[k].row(j).coefficient(i), scale)));
        let length = |j: usize| local.iter().map(|poly| poly.row(j).coefficients().len()).max().unwrap_or(0);
        let coefficients = from_fn(|j| (0..length(j)).map(|i| term(i, j)).collect());
        let radius = sheet.chart.singular.as_ref().and(sheet.chart.domain.as_ref()).map(|radius| {
            let local = radius.column(0).substitute(&v_powers);
            from_fn(|j| T::of_integer(local.coefficient(j), local.bits()))
        });
        let variation = match sheet.chart.shape() {
            Some(Canonical::Sphere | Canonical::Torus { .. }) => {
                Variation::Elliptic { round: sheet.chart.embedding().is_some_and(is_round) }
            }
            Some(shape) if !shape.is_developable() => Variation::Other(level.to_f64().hypot(1.0)),
            _ => Variation::Polynomial,
        };
        Self { coefficients, radius, direction: if span.rising { 1.0 } else { -1.0 }, variation, of_normal }
    }

    /// The integrand at `v`, from the coordinates and their derivatives by `s` as polynomials in `v`.
    #[inline]
    fn density(&self, [values, slopes]: &[[Term<T>; 3]; 2], v: T) -> Moments<T> {
        let upper = values[2].times_plus(v, &values[1]);
        let (at, by_v) = (upper.times_plus(v, &values[0]), values[2].times_plus(v, &upper));
        let by_s = slopes[2].times_plus(v, &slopes[1]).times_plus(v, &slopes[0]);
        let weight = T::from(1.0) / at.value[3];
        let point: [T; 3] = from_fn(|i| at.value[i] * weight);
        let tangent = |slope: &Term<T>| from_fn(|i| slope.value[i] - point[i] * slope.value[3]);
        let (along, across, square) = (tangent(&by_s), tangent(&by_v), weight * weight);
        let normal = cross(&along, &across).map(|coordinate| coordinate * square);
        let area = dot(&normal, &normal).sqrt();

        // First-order bounds, in units of one rounding.
        let distance = dot(&point.map(T::rough), &point.map(T::rough)).sqrt();
        let stray = (at.sizes.x + distance * at.sizes.y) * weight.size();
        let doubt = |slope: &Term<T>| slope.sizes.x + distance * slope.sizes.y + stray * slope.value[3].size();
        let in_normal = (doubt(&by_s) * size(&across) + doubt(&by_v) * size(&along)) * square.rough()
            + 2.0 * area.rough() * at.sizes.y * weight.size();
        let in_flux = distance * in_normal + 2.0 * stray * area.rough();
        let error = Moments::<T>::errors(in_normal * T::ROUNDING, in_flux * T::ROUNDING, distance);

        let is_beyond = self.radius.is_some_and(|[a, b, c]| (a + v * (b + v * c)).rough() < 0.0);
        let signed = if is_beyond { -area } else { area };
        if self.of_normal {
            let unit = if area.rough() > 0.0 { normal.map(|coordinate| coordinate / area) } else { normal };
            return Moments::element(&unit, signed, signed, Sizes::repeat(3.0 * error[0]));
        }
        let flux = dot(&point, &normal);
        let flux = if self.direction > 0.0 { flux } else { -flux };
        Moments::element(&point, signed, flux, error)
    }

    /// The integral along a column, per unit of `s`.
    pub(super) fn column(&self, s: T, reach: Reach<T>, effort: &Effort) -> Moments<T> {
        let mut terms = [[Term::default(); 3]; 2];
        for (j, row) in self.coefficients.iter().enumerate() {
            for term in row.iter().rev() {
                [terms[0][j], terms[1][j]] = [terms[0][j].times_plus(s, term), terms[1][j].times_plus(s, &terms[0][j])];
            }
        }
        let density = |v: T| {
            effort.spent.update(|spent| spent + 1);
            self.density(&terms, v)
        };
        let rim = match reach {
            Reach::To(top, error) if top.size() <= error => {
                return Moments::default().widened(density(top).sizes() * (2.0 * error));
            }
            Reach::To(top, error) => density(top).sizes() * (error + 2.0 * T::ROUNDING * top.size()),
            Reach::Whole => Sizes::zeros(),
        };
        // The substitution is v = centre + width tan θ, with the angle counted from where v is 0.
        let (centre, width) = match (self.variation, reach, terms[0].map(|row| row.value[3])) {
            (Variation::Polynomial, Reach::To(top, _), _) => {
                return polynomial([T::default(), top], density).widened(rim);
            }
            (Variation::Polynomial, Reach::Whole, _) => (T::default(), 1.0.into()),
            (Variation::Other(scale), ..) => (T::default(), scale.into()),
            (Variation::Elliptic { .. }, _, [a, b, c]) => {
                let centre = b / c * -0.5;
                (
                    centre,
                    Some(a / c - centre * centre).filter(|square| square.rough() >= 0.5).map_or(1.0.into(), T::sqrt),
                )
            }
        };
        let square = centre * centre + width * width;
        let angles = match reach {
            Reach::To(top, _) => [T::default(), (width * top).atan2(square - centre * top)],
            Reach::Whole => [(-width).atan2(centre), width.atan2(-centre)],
        };
        let by_angle = |angle: T| {
            let (sine, cosine) = angle.sin_cos();
            let divisor = T::from(1.0) / (width * cosine + centre * sine);
            density(square * sine * divisor).scaled(square * width * divisor * divisor)
        };
        if let Variation::Elliptic { round: true } = self.variation {
            return trigonometric(angles, by_angle).widened(rim);
        }
        checkpoint();
        adaptive(open::<T>(), angles, &effort.tolerance, |splits| splits < effort.most_splits, by_angle).widened(rim)
    }
}
