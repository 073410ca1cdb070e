//! Gives ratios of polynomials their shortest form at the roots of another.
//!
//! Subresultants state a coordinate as a ratio of far greater degree and length than it needs. Over the derivative of
//! the root's polynomial it is about as long as that polynomial. That form is guessed modulo a prime power, and then
//! checked over the integers.

use rug::Integer;
use rug::ops::{Pow, RemRounding};

use crate::meter::checkpoint;
use crate::polynomial::{Axis, Poly, Poly2};

/// Integers modulo a prime power.
struct Ring(Integer);

impl Ring {
    fn reduce(&self, poly: &Poly) -> Poly {
        Poly::new(poly.coefficients().iter().map(|term| Integer::from(term.rem_euc(&self.0))))
    }

    /// The quotient and remainder, unless the divisor's leading coefficient has no inverse.
    fn divide(&self, dividend: &Poly, divisor: &Poly) -> Option<[Poly; 2]> {
        let inverse = divisor.leading().clone().invert(&self.0).ok()?;
        let (mut rest, mut digits) = (dividend.coefficients().to_vec(), Vec::new());
        while let Some(offset) = rest.len().checked_sub(divisor.coefficients().len()) {
            let digit = (rest.pop()? % &self.0 * &inverse) % &self.0;
            rest[offset..].iter_mut().zip(divisor.coefficients()).for_each(|(rest, term)| *rest -= &digit * term);
            digits.push(digit);
        }
        Some([Poly::new(digits.into_iter().rev()), self.reduce(&Poly::new(rest))])
    }

    fn remainder(&self, dividend: &Poly, divisor: &Poly) -> Option<Poly> {
        self.divide(dividend, divisor).map(|[_, remainder]| remainder)
    }

    /// The inverse of a polynomial modulo another, unless the prime is unlucky.
    fn invert(&self, poly: &Poly, modulus: &Poly) -> Option<Poly> {
        let (mut earlier, mut later) =
            ((modulus.clone(), Poly::default()), (self.remainder(poly, modulus)?, Poly::one()));
        while later.0.degree() > 0 {
            let [quotient, remainder] = self.divide(&earlier.0, &later.0)?;
            let cofactor = self.reduce(&(&earlier.1 - &(&quotient * &later.1)));
            earlier = std::mem::replace(&mut later, (remainder, cofactor));
        }
        self.divide(&later.1, &later.0).map(|[quotient, _]| quotient)
    }

    /// The member of a residue class that is nearest to zero.
    fn nearest(&self, value: Integer) -> Integer {
        value.div_rem_round(self.0.clone()).1
    }

    /// A short denominator that makes all residues short too, if there is one.
    fn denominator<'a>(&self, residues: impl Iterator<Item = &'a Integer>) -> Option<Integer> {
        let (short, mut common) = (self.0.significant_bits() / 2 - 16, Integer::from(1));
        for residue in residues {
            let mut earlier = (self.0.clone(), Integer::ZERO);
            let mut later = (self.nearest((residue * &common).into()), Integer::from(1));
            while later.0.significant_bits() > short {
                let (quotient, remainder) = earlier.0.div_rem(later.0.clone());
                let cofactor = earlier.1 - quotient * &later.1;
                earlier = std::mem::replace(&mut later, (remainder, cofactor));
            }
            common *= later.1;
            (common.significant_bits() <= short).then_some(())?;
        }
        Some(common)
    }

    fn guess(&self, modulus: &Poly, polys: &[Poly]) -> Option<Vec<Poly>> {
        let (reduced, (last, rest)) = (self.reduce(modulus), polys.split_last()?);
        (reduced.degree() == modulus.degree()).then_some(())?;
        let slope = modulus.derivative();
        let factor = self.remainder(&(&self.invert(last, &reduced)? * &slope), &reduced)?;
        let residue = |poly: &Poly| self.remainder(&(&self.remainder(poly, &reduced)? * &factor), &reduced);
        let residues = rest.iter().map(residue).collect::<Option<Vec<_>>>()?;
        let common = self.denominator(residues.iter().flat_map(Poly::coefficients))?;
        let lift =
            |poly: &Poly| Poly::new(poly.coefficients().iter().map(|term| self.nearest((term * &common).into())));
        Some(residues.iter().map(lift).chain([&slope * &Poly::new([&common])]).collect())
    }
}

/// Polynomials of lower degree than `modulus` that have the same ratios as `polys` at each of its roots.
///
/// The modulus is primitive and square-free, and has no root in common with the last polynomial.
fn shorten(modulus: &Poly, polys: &[Poly]) -> Vec<Poly> {
    let (mut prime, mut exponent) = (Integer::from(1) << 61u32, 4 + modulus.bits() / 24);
    loop {
        checkpoint();
        prime.next_prime_mut();
        if let Some(short) = Ring(prime.clone().pow(exponent)).guess(modulus, polys) {
            let last = polys.len() - 1;
            let error = |index: usize| &(&short[index] * &polys[last]) - &(&polys[index] * &short[last]);
            if (0..last).all(|index| error(index).try_divide(modulus).is_some()) {
                return short;
            }
        }
        exponent *= 2;
    }
}

/// A polynomial in `v` and in a root of `modulus`, in short form if it is long, and a factor of the modulus at whose
/// roots the polynomial keeps its degree. The root that is meant is one of those.
pub(super) fn shortened(modulus: &Poly, poly: &Poly2) -> (Poly, Poly2) {
    let (mut modulus, mut shared) = (modulus.clone().primitive(), modulus.gcd(poly.leading()));
    // The modulus may have a factor more often than the leading coefficient has.
    while shared.degree() > 0 {
        modulus = modulus.divide(&shared);
        shared = modulus.gcd(&shared);
    }
    if modulus.degree() < 2 || poly.degree(Axis::U) <= modulus.degree() + 2 {
        return (modulus, poly.clone());
    }
    let modulus = modulus.divide(&modulus.gcd(&modulus.derivative()));
    let short = Poly2::new(shorten(&modulus, poly.rows()));
    (modulus, short)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_ratio_that_is_a_short_number_becomes_short() {
        let (modulus, padding) = (Poly::new([-2, 0, 0, 3]), Poly::new([1_000_003, -999_983, 7]).pow(20));
        let numerator = &(&Poly::new([1, 5]) * &padding) + &(&modulus * &padding.derivative());
        let short = shorten(&modulus, &[numerator, &padding * &Poly::new([7])]);
        // (1 + 5 t) / 7 is (30 + 9 t²) / (63 t²) where 3 t³ = 2.
        assert!(short.iter().all(|poly| poly.degree() == 2 && poly.bits() < 8));
        assert_eq!(&short[0] * &Poly::new([0, 0, 63]), &short[1] * &Poly::new([30, 0, 9]));
    }
}
