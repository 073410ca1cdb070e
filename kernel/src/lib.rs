//! The algebra under selvedge. It knows nothing of solids.
//!
//! Every sign is exact. A question is first put to [`number`]'s certified filters, then to resultants and root
//! isolation, and last to a rational univariate representation. A [`meter::Meter`] counts the questions that each
//! of these rungs settles. The solvers that work modulo primes, in [`solve`] and [`resultant`], stop early: their
//! answers are checked at random primes, and are not all proved.
//!
//! The default feature `solvers` brings all that the evaluator does not need: `curves`, `determinant`, `numeric`,
//! `solve` and `subdivision`, complex roots, Sturm sequences, and the resultants of more than two polynomials.

#![cfg_attr(not(feature = "solvers"), allow(dead_code, unused_imports, reason = "the solvers share the arithmetic"))]

pub mod arrangement;
mod memory;
pub mod meter;
mod modular;
pub mod number;
pub mod point;
pub mod polynomial;
pub mod resultant;
pub mod roots;
mod sieve;
#[cfg(feature = "solvers")]
mod solvers;
pub mod text;

#[cfg(feature = "solvers")]
pub use solvers::{curves, determinant, numeric, solve, subdivision};
