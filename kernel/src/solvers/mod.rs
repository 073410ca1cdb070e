//! What only the algebra commands use. The evaluator needs none of it, and the feature `solvers` brings it.

pub(crate) mod complex;
pub mod curves;
pub mod determinant;
pub(crate) mod elimination;
pub mod numeric;
pub mod solve;
pub(crate) mod sturm;
pub mod subdivision;
