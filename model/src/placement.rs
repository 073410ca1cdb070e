//! Exact products of member matrices, and whether they keep shapes.

use std::array::from_fn;
use std::sync::Arc;

use nalgebra::Matrix3;
use rug::Rational;
use selvedge_kernel::number::Numeral;

use crate::csg::{Affine, Vector};
use crate::limits;

/// How far the rows of a matrix may be from perpendicular and equally long, relative to their length, for a part that
/// was evaluated elsewhere to be reused. Files give rotations to six digits.
const REUSE: f64 = 1e-5;

/// An invertible product of matrices.
#[derive(Clone, Debug)]
pub struct Placement {
    /// What happens to points.
    pub affine: Arc<Affine>,
    /// What radii and other plain lengths are divided by, in a format whose matrices do not reach them.
    pub divisor: Rational,
}

impl Placement {
    /// The placement that moves nothing.
    pub fn identity() -> Self {
        Self { affine: Affine::identity().into(), divisor: 1.into() }
    }

    /// Multiplies every coordinate and length by a factor that is not zero. A negative one mirrors.
    pub fn scaling(factor: &Rational) -> Self {
        let affine = Affine { axes: from_fn(|i| &Vector::axis(i) * factor), origin: Vector::default() };
        Self { affine: affine.into(), divisor: factor.clone().recip() }
    }

    /// The placement that applies `inner` first. Fails if its numbers are past the limits.
    pub fn after(&self, inner: &Self) -> Result<Self, String> {
        let product = Self {
            affine: self.affine.after(&inner.affine).into(),
            divisor: Rational::from(&self.divisor * &inner.divisor),
        };
        if product.affine.is_too_long() || limits::is_too_long(&product.divisor) {
            let limit = limits::PLACEMENT_BITS;
            return Err(format!("the product of the matrices on its path is past the limit of {limit} bits"));
        }
        let linear = product.affine.rough();
        if !(1e-100..1e100).contains(&linear.amax()) || product.affine.origin.to_f64().amax() >= 1e100 {
            return Err("the matrices on its path scale or move it past the limit of 1e100".into());
        }
        Ok(product)
    }

    /// The placement that undoes this one, and then multiplies by a factor.
    pub(crate) fn undone(&self, factor: &Rational) -> Self {
        let inverse = self.affine.inverse().expect("a placement is invertible");
        let divisor = Rational::from(&self.divisor * factor).recip();
        Self { affine: Self::scaling(factor).affine.after(&inverse).into(), divisor }
    }

    /// Whether it turns a right hand into a left.
    pub fn mirrors(&self) -> bool {
        let [x, y, z] = self.affine.axes.each_ref().map(Vector::direction);
        x.cross(&y).dot(&z) < 0.0
    }

    /// If this is so nearly a similarity that a part evaluated elsewhere can stand for one placed by it, the factor by
    /// which lengths grow. `has_lengths` says whether the part has a plain length, which has to grow with the rest.
    ///
    /// The factor has no digits that are the rounding of a rotation, so that turned copies of one size agree in it.
    pub fn similar_size(&self, has_lengths: bool) -> Option<Rational> {
        let linear = self.affine.rough();
        let (scale, divisor) = (self.affine.even_scale(REUSE)?, self.divisor.clone().abs());
        if (scale * divisor.to_f64() - 1.0).abs() <= REUSE {
            return Some(divisor.recip());
        }
        let is_near = |short: &f64| {
            let unevenness = (linear * linear.transpose() / (scale * scale) - Matrix3::identity()).amax();
            (short / scale - 1.0).abs() <= unevenness.max(1e-14)
        };
        let texts = (0..17).map(|digits| format!("{scale:.digits$e}"));
        let mut short = texts.filter(|text| !has_lengths && text.parse().is_ok_and(|short| is_near(&short)));
        Some(Numeral::scan(&short.next()?)?.value())
    }
}
