//! Resultants of several polynomials, and implicit equations.

mod degree;
mod dixon;
mod implicit;
mod lines;
mod macaulay;

pub use degree::NotImplicit;
pub use dixon::{dixon, dixon_matrix};
pub use implicit::implicitize;
pub(crate) use implicit::surface_matrix;
pub use macaulay::macaulay;
pub(crate) use macaulay::{macaulay_matrix, monomials};

#[cfg(test)]
mod tests;
