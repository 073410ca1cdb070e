//! The degree of an implicit equation, and when none is sought.

use crate::polynomial::Multi;

/// The highest implicit degree that is attempted.
pub(super) const HIGHEST_DEGREE: u32 = 72;

/// Why there is no implicit equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NotImplicit {
    /// The image has fewer than two dimensions.
    #[error("the parametrisation traces a curve or a point, not a surface")]
    NoSurface,
    /// The bound on the degree is too high.
    #[error("the implicit equation could have degree {0}, and the limit is {HIGHEST_DEGREE}")]
    TooLarge(u64),
}

/// A bound on the implicit degree, and the order of Dixon's matrix, which is another.
pub(super) fn degree_bound(polys: &[Multi]) -> (u64, u64) {
    let most = |degree: &dyn Fn(&Multi) -> u32| u64::from(polys.iter().map(degree).max().unwrap_or(0));
    let bidegree = 2 * most(&|poly| poly.degree_in(0)) * most(&|poly| poly.degree_in(1));
    (bidegree.min(most(&Multi::degree).pow(2)), bidegree)
}
