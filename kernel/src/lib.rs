//! The algebra under selvedge. It knows nothing of solids.
//!
//! Every sign is exact. A question is first put to [`number`]'s certified filters, then to resultants and root
//! isolation, and last to a rational univariate representation. A [`meter::Meter`] counts the questions that each
//! of these rungs settles. The solvers that work modulo primes, in [`solve`] and [`resultant`], stop early: their
//! answers are checked at random primes, and are not all proved.

pub mod arrangement;
pub mod curves;
pub mod determinant;
mod memory;
pub mod meter;
mod modular;
pub mod number;
pub mod numeric;
pub mod point;
pub mod polynomial;
pub mod resultant;
pub mod roots;
pub mod solve;
pub mod subdivision;
pub mod text;
