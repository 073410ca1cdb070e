//! Bairstow's method on all the quadratic factors at once, in real arithmetic. It only proposes points.
//!
//! Modulo one factor `q`, the polynomial divided by all the other factors is linear, and that is Newton's correction
//! to `q` (Handscomb). A factor holds two conjugate roots or two real ones. An odd degree gets a root at zero.

use rug::Float;

use super::evaluate::Division;
use crate::meter::checkpoint;
use crate::number::Wide;
use crate::polynomial::Poly;

const MOST_SWEEPS: usize = 200;

/// `x² - sum x + product`.
struct Factor {
    sum: Float,
    product: Float,
}

impl Factor {
    /// The product of two linear polynomials modulo this one. The constant comes first.
    fn multiply(&self, [a, b]: &[Float; 2], [c, d]: &[Float; 2]) -> [Float; 2] {
        let (bits, square) = (self.sum.prec(), b.clone() * d);
        [
            Float::with_val(bits, a * c - &square * &self.product),
            Float::with_val(bits, a * d + b * c) + square * &self.sum,
        ]
    }

    fn correction(&self, coefficients: &[Float], others: impl Iterator<Item = [Float; 2]>) -> Option<[Float; 2]> {
        let mut division = Division::new(&self.sum, &self.product);
        coefficients.iter().rev().for_each(|coefficient| division.push(coefficient));
        let remainder = [&division.last - division.before.clone() * &self.sum, division.before];
        let leading = [coefficients.last()?.clone(), Float::new(self.sum.prec())];
        let cofactor = others.fold(leading, |product, other| self.multiply(&product, &other));
        let conjugate = [cofactor[1].clone() * &self.sum + &cofactor[0], -cofactor[1].clone()];
        let [norm, _] = self.multiply(&cofactor, &conjugate);
        Some(self.multiply(&remainder, &conjugate).map(|part| part / &norm))
            .filter(|step| step.iter().all(Float::is_finite))
    }

    fn roots(&self) -> [Wide; 2] {
        let (half, zero) = (self.sum.clone() >> 1u32, Float::new(1));
        let discriminant = half.clone().square() - &self.product;
        let offset = discriminant.clone().abs().sqrt();
        if discriminant.is_sign_negative() {
            return [&offset, &-offset.clone()].map(|im| Wide::from_floats([&half, im]));
        }
        let far = Wide::from_floats([&(offset.copysign(&half) + &half), &zero]);
        [far, Wide::from_floats([&self.product, &zero]) / far]
    }
}

/// Improves starting points, which come by rising size. Each second one stands for a conjugate pair.
pub(super) fn iterate(poly: &Poly, start: Vec<Wide>) -> Vec<Wide> {
    let (bits, odd) = (128 + poly.bits().min(4 * start.len() as u32), start.len() % 2);
    let padded = std::iter::repeat_n(Float::new(bits), odd);
    let coefficients: Vec<_> = padded.chain(poly.coefficients().iter().map(|c| Float::with_val(bits, c))).collect();
    let factor = |point: &Wide| {
        let [x, y] = point.to_floats();
        Factor { sum: Float::with_val(bits, &x) << 1, product: Float::with_val(bits, &x * &x + &y * &y) }
    };
    let mut factors: Vec<_> = start.iter().step_by(2).map(factor).collect();
    let mut active: Vec<_> = (0..factors.len()).collect();
    for _ in 0..MOST_SWEEPS {
        active.retain(|&i| {
            checkpoint();
            let own = &factors[i];
            let others = factors[..i].iter().chain(&factors[i + 1..]);
            let others = others.map(|other| [other.product.clone() - &own.product, own.sum.clone() - &other.sum]);
            let Some([constant, linear]) = own.correction(&coefficients, others) else { return false };
            let size = own.sum.clone().square() + own.product.clone().abs();
            let moving = constant.clone().abs() << 56u32 > size || linear.clone().square() << 112u32 > size;
            factors[i].product += constant;
            factors[i].sum -= linear;
            moving
        });
    }
    let mut roots: Vec<_> = factors.iter().flat_map(Factor::roots).collect();
    roots.sort_by(|a, b| a.log2().total_cmp(&b.log2()));
    // The iteration that may follow cannot leave the axis from a start that is symmetric about it.
    roots.into_iter().skip(odd).map(|root| root * Wide::polar(0.0, 1e-15)).collect()
}
