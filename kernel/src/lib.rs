//! The algebra under selvedge. It knows nothing of solids.
//!
//! Every answer is exact. A question is first put to [`number`]'s certified filters, then to resultants and root
//! isolation, and last to a rational univariate representation. A [`meter::Meter`] counts the questions that each
//! of these rungs settles.

pub mod arrangement;
pub mod curves;
pub mod determinant;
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
