//! All the complex roots of a polynomial, with exact multiplicities and to any number of digits.
//!
//! The method is that of Krishnan, Foskey, Culver, Keyser and Manocha's PRECISE: iterate on all roots at once from
//! circles that Rouché's theorem suggests, and raise the precision until Smith's discs come apart. Multiple roots are
//! split off exactly beforehand, so the discs always do.

mod aberth;
mod bairstow;
mod circles;
mod cluster;
mod evaluate;
mod isolate;
mod refine;

use std::sync::Arc;

use evaluate::Evaluator;
use refine::Isolated;

use crate::number::{Ball, Bits, Complex, Precision, decimal};
use crate::polynomial::{ComplexPoly, Poly};

/// How the approximations are improved. The roots are certified in the same way after each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Iteration {
    /// Ehrlich and Aberth's, which converges cubically and is the fastest.
    #[default]
    Aberth,
    /// Durand and Kerner's, which converges quadratically.
    DurandKerner,
    /// Bairstow's, on all the real quadratic factors at once and in real arithmetic. Complex coefficients, and the
    /// clusters that it leaves, go to Aberth's.
    Bairstow,
}

/// An exact complex algebraic number. Clones share their refinements.
#[derive(Clone, Debug)]
pub struct ComplexRoot {
    /// `None` is zero.
    isolated: Option<Arc<Isolated>>,
    /// Whether this is the mirror image of `isolated`.
    conjugated: bool,
}

impl ComplexRoot {
    /// Whether the imaginary part is exactly zero.
    pub fn is_real(&self) -> bool {
        self.isolated.as_ref().is_none_or(|root| root.vanishes[1])
    }

    /// Whether the real part is exactly zero.
    pub fn is_imaginary(&self) -> bool {
        self.isolated.as_ref().is_none_or(|root| root.vanishes[0])
    }

    /// The number, with an error that is a small multiple of its modulus over `2^bits`.
    pub fn enclose(&self, bits: Bits) -> Complex<Ball> {
        match &self.isolated {
            None => Complex::real(bits, bits.exact(0.0)),
            Some(root) if self.conjugated => root.enclose(bits).conjugate(),
            Some(root) => root.enclose(bits),
        }
    }

    /// Each part to its own significant digits. A part that is exactly zero is `0`.
    pub fn decimal(&self, digits: u32) -> Complex<String> {
        Complex {
            re: if self.is_imaginary() { "0".into() } else { decimal(digits, |bits| Some(self.enclose(bits).re)) },
            im: if self.is_real() { "0".into() } else { decimal(digits, |bits| Some(self.enclose(bits).im)) },
        }
    }
}

/// The distinct roots of a polynomial that is not zero, each with its multiplicity, in no particular order.
///
/// ```
/// use selvedge_kernel::polynomial::Poly;
/// use selvedge_kernel::roots::{Iteration, complex_roots};
///
/// // (x² + 2)²
/// let roots = complex_roots(&Poly::new([4, 0, 4, 0, 1]).into(), Iteration::Aberth);
/// let (root, multiplicity) = &roots[0];
/// assert_eq!((roots.len(), *multiplicity), (2, 2));
/// assert_eq!([root.decimal(10).re, root.decimal(10).im], ["0", "1.414213562"]);
/// ```
pub fn complex_roots(poly: &ComplexPoly, iteration: Iteration) -> Vec<(ComplexRoot, usize)> {
    let zeros =
        (0..poly.degree()).take_while(|&power| poly.coefficient(power).iter().all(|part| part.is_zero())).count();
    let [re, im] = [&poly.re, &poly.im].map(|part| Poly::new(part.coefficients().iter().skip(zeros)));
    let mut roots = Vec::from_iter((zeros > 0).then_some((ComplexRoot { isolated: None, conjugated: false }, zeros)));
    for (factor, multiplicity) in (ComplexPoly { re, im }).square_free_factors() {
        // Only a factor that is its own mirror image in an axis can have roots on that axis.
        for (part, real) in factor.split_real().into_iter().zip([true, false]) {
            for (turned, imaginary) in part.turned(1).split_real().into_iter().zip([true, false]) {
                if turned.degree() > 0 {
                    let simple = simple_roots(turned.turned(3), [imaginary, real], iteration);
                    roots.extend(simple.into_iter().map(|root| (root, multiplicity)));
                }
            }
        }
    }
    roots
}

/// `symmetric` says, for each part, whether changing its sign permutes the roots. If not, it is zero at none.
fn simple_roots(poly: ComplexPoly, symmetric: [bool; 2], iteration: Iteration) -> Vec<ComplexRoot> {
    let evaluator = Arc::new(Evaluator::new(poly));
    let mut roots = Vec::new();
    for disc in isolate::discs(&evaluator, iteration) {
        let root = Isolated::new(evaluator.clone(), disc, symmetric);
        let images: &[bool] = match (symmetric[1] && !root.vanishes[1]).then(|| root.is_above_axis()) {
            None => &[false],
            Some(true) => &[false, true],
            Some(false) => &[],
        };
        let root = Arc::new(root);
        roots.extend(images.iter().map(|&conjugated| ComplexRoot { isolated: Some(root.clone()), conjugated }));
    }
    roots
}

#[cfg(test)]
mod tests;
