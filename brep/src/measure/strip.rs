//! The moments of the columns of a chart: its lines of constant `u`, from one level of `v`.

use std::array::from_fn;

use nalgebra::{Matrix2, Matrix3, Vector4};
use rug::Rational;
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::Interval;
use selvedge_kernel::polynomial::{Axis, Poly2};
use smallvec::SmallVec;

use super::quadrature::{OPEN, Scale, adaptive, polynomial, trigonometric};
use super::{Moments, element};
use crate::course::{Span, shifted_powers};
use crate::sheet::Sheet;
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
    /// The homogeneous coordinates' coefficients of `s^i v^j` at `[j][i]`, with `v` taken from the level.
    coefficients: [SmallVec<[Vector4<f64>; 3]>; 3],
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
        let term = |i: usize, j: usize| {
            Vector4::from_fn(|k, _| Interval::from_integer(local[k].row(j).coefficient(i), scale).mid())
        };
        let length = |j: usize| local.iter().map(|poly| poly.row(j).coefficients().len()).max().unwrap_or(0);
        let coefficients = from_fn(|j| (0..length(j)).map(|i| term(i, j)).collect());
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
        let (mut values, mut slopes) = ([Vector4::<f64>::zeros(); 3], [Vector4::<f64>::zeros(); 3]);
        for (row, (value, slope)) in self.coefficients.iter().zip(values.iter_mut().zip(&mut slopes)) {
            for term in row.iter().rev() {
                (*value, *slope) = (*value * s + term, *slope * s + *value);
            }
        }
        let density = |v: f64| {
            let (value, by_s) =
                (values[0] + (values[1] + values[2] * v) * v, slopes[0] + (slopes[1] + slopes[2] * v) * v);
            let by_v = values[1] + values[2] * (2.0 * v);
            let weight = value[3].recip();
            let point = value.xyz() * weight;
            let (by_s, by_v) = (by_s.xyz() - point * by_s[3], by_v.xyz() - point * by_v[3]);
            let mut density = element(&point, &(by_s.cross(&by_v) * (self.direction * weight * weight)));
            density[0] *= (self.radius[0] + v * (self.radius[1] + v * self.radius[2])).signum();
            density
        };
        // The substitution is v = centre + width tan θ, with the angle counted from where v is 0.
        let (centre, width) = match (self.variation, values.map(|row| row[3])) {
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
