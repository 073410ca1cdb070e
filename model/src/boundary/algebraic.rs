//! A surface that is known exactly.

use rug::Integer;

/// A polynomial in `N` variables, as its coefficients with their powers.
pub type Terms<const N: usize> = Vec<(Integer, [u32; N])>;

/// One sheet of an algebraic surface.
#[derive(Debug)]
pub struct Algebraic {
    /// The polynomial in `x`, `y` and `z` that vanishes on it.
    pub equation: Terms<3>,
    /// Its homogeneous coordinates `x`, `y`, `z` and `w`, as the evaluator charts them.
    pub chart: [Terms<2>; 4],
}
