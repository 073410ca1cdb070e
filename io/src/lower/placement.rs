//! Exact products of member matrices, and how they stretch space.

use std::array::from_fn;

use nalgebra::Matrix3;
use rug::Rational;
use selvedge_brep::csg::{Affine, Vector};

use super::tolerance::direction;
use crate::database::Matrix;
use crate::limits;
use crate::number::Number;

/// How far the rows of a matrix may be from perpendicular and equally long, relative to their length, and still count
/// as such. Files give rotations to six digits, and errors add up along a path.
const ROUNDING: f64 = 1e-4;

/// The same bound for reusing a part at another placement.
const REUSE: f64 = 1e-5;

/// An invertible product of matrices.
#[derive(Clone, Debug)]
pub struct Placement {
    /// What happens to points.
    pub affine: Affine,
    /// BRL-CAD divides radii and other plain lengths by this, whatever the rest of the matrix does.
    pub divisor: Rational,
}

pub enum Stretch {
    /// All directions grow by `scale`. `scales_lengths` says whether BRL-CAD lets plain lengths grow with them.
    Even {
        scale: f64,
        scales_lengths: bool,
    },
    /// The coordinate axes grow by different factors, after any rotation.
    Uneven {
        largest: f64,
    },
    Sheared,
}

impl Placement {
    pub fn identity() -> Self {
        Self { affine: Affine::identity(), divisor: 1.into() }
    }

    /// Multiplies every coordinate and length by a factor that is not zero. A negative one mirrors.
    pub fn scaling(factor: &Rational) -> Self {
        let affine = Affine { axes: from_fn(|i| &Vector::axis(i) * factor), origin: Vector::default() };
        Self { affine, divisor: factor.clone().recip() }
    }

    /// Fails, with the cause, for a matrix that is not an invertible affine map.
    pub fn new(matrix: &Matrix) -> Result<Self, &'static str> {
        if matrix[15].is_bit(false) {
            return Err("is singular: its last entry is 0");
        }
        let (mut divisor, plain) = (matrix[15].exact(), matrix[15].is_bit(true));
        // Editing in single precision leaves noise in the last row of real files.
        let is_noise = |entry: &Number| entry.is_bit(false) || (entry.exact() / &divisor).to_f64().abs() < 1e-7;
        if !matrix[12..15].iter().all(is_noise) {
            return Err("has a perspective row");
        }
        let column = |j: usize| {
            let column = Vector(from_fn(|i| matrix[4 * i + j].exact()));
            if plain { column } else { &column / &divisor }
        };
        let affine = Affine { axes: from_fn(column), origin: column(3) };
        let linear = linear(&affine);
        let clearly_regular = linear.determinant().abs() > 1e-12 * linear.amax().powi(3);
        if !clearly_regular && affine.determinant().is_zero() {
            return Err("is singular");
        }
        // An exact rotation may keep its common denominator in the last entry. That scales nothing.
        let orthogonal = || (0..3).all(|i| (i..3).all(|j| affine.axes[i].dot(&affine.axes[j]) == u8::from(i == j)));
        if !plain && orthogonal() {
            divisor = 1.into();
        }
        Ok(Self { affine, divisor })
    }

    /// The placement that applies `inner` first. Fails if its numbers are past the limits.
    pub fn after(&self, inner: &Self) -> Result<Self, String> {
        let product =
            Self { affine: self.affine.after(&inner.affine), divisor: Rational::from(&self.divisor * &inner.divisor) };
        let entries = product.affine.axes.iter().chain([&product.affine.origin]).flat_map(|column| &column.0);
        for entry in entries.chain([&product.divisor]) {
            if entry.numer().significant_bits().max(entry.denom().significant_bits()) > limits::PLACEMENT_BITS {
                let limit = limits::PLACEMENT_BITS;
                return Err(format!("the product of the matrices on its path is past the limit of {limit} bits"));
            }
        }
        let linear = linear(&product.affine);
        if !(1e-100..1e100).contains(&linear.amax()) || product.affine.origin.to_f64().amax() >= 1e100 {
            return Err("the matrices on its path scale or move it past the limit of 1e100".into());
        }
        Ok(product)
    }

    pub fn stretch(&self) -> Stretch {
        let (linear, divisor) = (linear(&self.affine), self.divisor.to_f64().abs());
        if let Some(scale) = even_scale(&linear, ROUNDING) {
            return Stretch::Even { scale, scales_lengths: (scale * divisor - 1.0).abs() <= ROUNDING };
        }
        let rows = linear * linear.transpose();
        let perpendicular = |(i, j): (usize, usize)| {
            let product = rows[(i, j)].abs();
            product <= ROUNDING * rows[(i, i)].sqrt() * rows[(j, j)].sqrt() || product * divisor * divisor < 1e-5
        };
        if [(0, 1), (0, 2), (1, 2)].into_iter().all(perpendicular) {
            Stretch::Uneven { largest: rows.diagonal().max().sqrt() }
        } else {
            Stretch::Sheared
        }
    }

    /// Whether it turns a right hand into a left.
    pub fn mirrors(&self) -> bool {
        let [x, y, z] = self.affine.axes.each_ref().map(direction);
        x.cross(&y).dot(&z) < 0.0
    }

    /// Whether it changes any length by more than rounding would.
    pub fn scales(&self) -> bool {
        even_scale(&linear(&self.affine), ROUNDING).is_none_or(|scale| (scale - 1.0).abs() > ROUNDING)
    }

    /// If this is so nearly a similarity that a part evaluated elsewhere can stand for one placed by it, the factor by
    /// which lengths grow. `has_lengths` says whether the part has a plain length, which has to grow with the rest.
    ///
    /// The factor has no digits that are the rounding of a rotation, so that turned copies of one size agree in it.
    pub fn similar_size(&self, has_lengths: bool) -> Option<Rational> {
        let linear = linear(&self.affine);
        let (scale, divisor) = (even_scale(&linear, REUSE)?, self.divisor.clone().abs());
        if (scale * divisor.to_f64() - 1.0).abs() <= REUSE {
            return Some(divisor.recip());
        }
        let is_near = |short: &f64| {
            let unevenness = (linear * linear.transpose() / (scale * scale) - Matrix3::identity()).amax();
            (short / scale - 1.0).abs() <= unevenness.max(1e-14)
        };
        let texts = (0..17).map(|digits| format!("{scale:.digits$e}"));
        let mut short = texts.filter(|text| !has_lengths && text.parse().is_ok_and(|short| is_near(&short)));
        Some(Number::parse(&short.next()?).ok()?.exact())
    }
}

fn linear(affine: &Affine) -> Matrix3<f64> {
    Matrix3::from_columns(&affine.axes.each_ref().map(Vector::to_f64))
}

/// The factor by which every direction grows, if there is one to within `slack`.
fn even_scale(linear: &Matrix3<f64>, slack: f64) -> Option<f64> {
    let rows = linear * linear.transpose();
    let square = rows.trace() / 3.0;
    // A length is off by half as much as its square.
    (square > 0.0 && (rows / square - Matrix3::identity()).amax() <= 2.0 * slack).then(|| square.sqrt())
}
