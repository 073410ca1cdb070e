//! What the formats of radiation transport share: surfaces, formulas in them, rotations and materials.

pub mod formula;
pub mod matter;
pub mod surfaces;

use nalgebra::Matrix3;
use selvedge_model::csg::{Affine, Vector};

use super::limits;

/// What is left of one of the limits on a whole model.
pub struct Allowance {
    left: usize,
    limit: usize,
    what: &'static str,
}

impl Allowance {
    pub fn new(limit: usize, what: &'static str) -> Self {
        Self { left: limit, limit, what }
    }

    pub fn of_sides() -> Self {
        Self::new(limits::SIDES, "sides of surfaces")
    }

    pub fn of_entries() -> Self {
        Self::new(limits::ENTRIES, "entries")
    }

    /// The same for work that has been done already, so that nothing is left if it was too much.
    pub fn exhaust(&mut self, count: usize) -> Result<(), String> {
        self.spend(count).inspect_err(|_| self.left = 0)
    }

    pub fn spend(&mut self, count: usize) -> Result<(), String> {
        let past = || format!("the model expands past the limit of {} {}", self.limit, self.what);
        self.left = self.left.checked_sub(count).ok_or_else(past)?;
        Ok(())
    }
}

/// The exact rotation or mirror that some columns stand for, of which the first keeps its direction.
pub fn rotation_near(matrix: &Matrix3<f64>) -> Result<Affine, String> {
    let [x, y, z] = [0, 1, 2].map(|i| matrix.column(i).normalize());
    let second = (y - x * x.dot(&y)).normalize();
    let third = x.cross(&second) * x.cross(&second).dot(&z).signum();
    let is_near = second.dot(&y) > 0.99 && third.dot(&z) > 0.99;
    let exact = is_near.then(|| Affine::orthogonal_near(&Matrix3::from_columns(&[x, second, third]), 8e-15)).flatten();
    exact.ok_or_else(|| "its axes are not square to each other".into())
}

/// The exact rotation about `x`, then about `y` and then about `z`, by these degrees.
pub fn turn(degrees: [f64; 3]) -> Result<Affine, String> {
    let mut turns =
        (0..3).filter(|&axis| degrees[axis] != 0.0).map(|axis| Affine::rotation(&Vector::axis(axis), degrees[axis]));
    let product = turns.try_fold(Affine::identity(), |all, turn| Some(turn?.after(&all)));
    product.ok_or_else(|| "an angle is not finite".into())
}
