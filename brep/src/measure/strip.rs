//! The moments of the columns of a chart: its lines of constant `u`, from one level of `v`.

use std::array::from_fn;

use nalgebra::{Matrix2, Matrix3};
use rug::{Integer, Rational};
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::Interval;
use selvedge_kernel::polynomial::{Axis, Poly2};
use smallvec::SmallVec;

use super::quadrature::{OPEN, Scale, adaptive, polynomial, trigonometric};
use super::{Moments, element};
use crate::course::{Span, shifted_powers};
use crate::sheet::Sheet;
use crate::space::Vec3;
use crate::surface::{Embedding, Outline, Shape};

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

/// A chart over one span of `u`, in doubles. No chart has a degree above 2 in `v`.
pub(super) struct Strip {
    /// For each homogeneous coordinate, the coefficient of `s^i v^j` at `[j][i]`, with `v` taken from the level.
    coefficients: [[SmallVec<[f64; 3]>; 3]; 4],
    /// The sign of the derivative of `u` by `s`.
    direction: f64,
    variation: Variation,
    /// The polynomial in `v` that is negative beyond the axis of a spindle torus. Area counts as negative there, which
    /// keeps the integrand smooth along strips that pass through.
    radius: [f64; 3],
}

impl Strip {
    pub(super) fn new(sheet: &Sheet, coordinates: &[Poly2; 4], span: &Span, level: &Rational) -> Self {
        let map = &sheet.chart.map;
        let (u_powers, v_powers) = (span.powers(map.degree(Axis::U)), shifted_powers(level, map.degree(Axis::V)));
        let local = coordinates.each_ref().map(|coordinate| coordinate.reparametrised(&u_powers, &v_powers));
        let scale = i64::from(local[3].bits());
        let rounded = |term: &Integer| Interval::from_integer(term, scale).mid();
        let coefficients = local.map(|poly| from_fn(|j| poly.row(j).coefficients().iter().map(rounded).collect()));
        let radius = sheet.chart.singular.as_ref().and(sheet.chart.domain.as_ref()).map_or([1.0, 0.0, 0.0], |radius| {
            let local = radius.column(0).substitute(&v_powers);
            from_fn(|j| Interval::from_integer(local.coefficient(j), local.bits().into()).mid())
        });
        let variation = match sheet.chart.shape() {
            Some(Shape::Sphere | Shape::Torus { .. }) => {
                Variation::Elliptic { round: sheet.chart.embedding().is_some_and(is_round) }
            }
            Some(shape) if !shape.is_developable() => Variation::Other(level.to_f64().hypot(1.0)),
            _ => Variation::Polynomial,
        };
        Self { coefficients, radius, direction: if span.rising { 1.0 } else { -1.0 }, variation }
    }

    /// The integral over a range of `v`, per unit of `s`.
    pub(super) fn column(&self, s: f64, range: [f64; 2], accuracy: Scale) -> Moments {
        let with_slope = |row: &SmallVec<_>| {
            row.iter().rev().fold([0.0; 2], |[value, slope], term| [value * s + term, slope * s + value])
        };
        let both = self.coefficients.each_ref().map(|rows| rows.each_ref().map(with_slope));
        let [values, slopes] = [0, 1].map(|order| both.map(|rows| rows.map(|row| row[order])));
        let density = |v: f64| {
            let at = |[a, b, c]: [f64; 3]| a + v * (b + v * c);
            let (value, by_s, by_v) = (values.map(at), slopes.map(at), values.map(|[_, b, c]| b + 2.0 * v * c));
            let weight = value[3].recip();
            let point = Vec3::from_fn(|i, _| value[i] * weight);
            let [by_s, by_v] =
                [by_s, by_v].map(|slope| Vec3::from_fn(|i, _| (slope[i] - point[i] * slope[3]) * weight));
            let mut density = element(&point, &(by_s.cross(&by_v) * self.direction));
            density[0] *= at(self.radius).signum();
            density
        };
        // The substitution is v = centre + width tan θ, with the angle counted from where v is 0.
        let (centre, width) = match (self.variation, values[3]) {
            (Variation::Polynomial, _) => return polynomial(range, density),
            (Variation::Other(scale), _) => (0.0, scale),
            (Variation::Elliptic { .. }, [a, b, c]) => (-0.5 * b / c, (a / c - (0.5 * b / c).powi(2)).max(1.0).sqrt()),
        };
        let square = centre * centre + width * width;
        let angles = range.map(|v| match v.is_finite() {
            true => (width * v).atan2(square - centre * v),
            false => (width * v.signum()).atan2(-centre * v.signum()),
        });
        let by_angle = |angle: f64| {
            let (sine, cosine) = angle.sin_cos();
            let divisor = (width * cosine + centre * sine).recip();
            density(square * sine * divisor) * (square * width * divisor * divisor)
        };
        if let Variation::Elliptic { round: true } = self.variation {
            return trigonometric(angles, by_angle);
        }
        checkpoint();
        adaptive(&OPEN, angles, accuracy, by_angle)
    }
}
