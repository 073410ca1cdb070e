//! The matrices of members, and how their products stretch space.

use std::array::from_fn;
use std::sync::Arc;

use selvedge_model::csg::{Affine, Vector};
use selvedge_model::{Placement, graph};

use crate::read::number::Number;

/// How far the rows of a matrix may be from perpendicular and equally long, relative to their length, and still count
/// as such. Files give rotations to six digits, and errors add up along a path.
const ROUNDING: f64 = 1e-4;

/// Row by row, acting on columns. The last entry divides the result, and plain lengths too.
#[derive(Debug)]
pub struct Matrix([Number; 16]);

impl Matrix {
    /// The matrix with these entries, or nothing for the identity.
    pub fn unless_identity(entries: Vec<Number>) -> Result<Option<Arc<dyn graph::Matrix>>, String> {
        let count = entries.len();
        let matrix = Self(entries.try_into().map_err(|_| format!("a matrix has {count} numbers instead of 16"))?);
        let identity = matrix.0.iter().enumerate().all(|(index, entry)| entry.is_bit(index % 5 == 0));
        Ok((!identity).then(|| Arc::new(matrix) as _))
    }
}

impl graph::Matrix for Matrix {
    fn placement(&self) -> Result<Placement, &'static str> {
        let matrix = &self.0;
        if matrix[15].is_bit(false) {
            return Err("is singular: its last entry is 0");
        }
        let (mut divisor, plain) = (matrix[15].exact(), matrix[15].is_bit(true));
        // Editing in single precision leaves noise in the last row of real files.
        let is_noise = |entry: &Number| entry.is_bit(false) || (entry.exact() / &divisor).to_f64().abs() < 1e-7;
        if !matrix[12..15].iter().all(is_noise) {
            return Err("has a perspective row");
        }
        let column = |j: usize| {
            let column = Vector(from_fn(|i| matrix[4 * i + j].exact()));
            if plain { column } else { &column / &divisor }
        };
        let affine = Affine { axes: from_fn(column), origin: column(3) };
        let linear = affine.rough();
        let clearly_regular = linear.determinant().abs() > 1e-12 * linear.amax().powi(3);
        if !clearly_regular && affine.determinant().is_zero() {
            return Err("is singular");
        }
        // An exact rotation may keep its common denominator in the last entry. That scales nothing.
        let orthogonal = || (0..3).all(|i| (i..3).all(|j| affine.axes[i].dot(&affine.axes[j]) == u8::from(i == j)));
        if !plain && orthogonal() {
            divisor = 1.into();
        }
        Ok(Placement { affine: affine.into(), divisor })
    }
}

pub enum Stretch {
    /// All directions grow by `scale`. `scales_lengths` says whether BRL-CAD lets plain lengths grow with them.
    Even {
        scale: f64,
        scales_lengths: bool,
    },
    /// The coordinate axes grow by different factors, after any rotation.
    Uneven {
        largest: f64,
    },
    Sheared,
}

impl Stretch {
    pub fn of(placement: &Placement) -> Self {
        let (linear, divisor) = (placement.affine.rough(), placement.divisor.to_f64().abs());
        if let Some(scale) = placement.affine.even_scale(ROUNDING) {
            return Self::Even { scale, scales_lengths: (scale * divisor - 1.0).abs() <= ROUNDING };
        }
        let rows = linear * linear.transpose();
        let perpendicular = |(i, j): (usize, usize)| {
            let product = rows[(i, j)].abs();
            product <= ROUNDING * rows[(i, i)].sqrt() * rows[(j, j)].sqrt() || product * divisor * divisor < 1e-5
        };
        if [(0, 1), (0, 2), (1, 2)].into_iter().all(perpendicular) {
            Self::Uneven { largest: rows.diagonal().max().sqrt() }
        } else {
            Self::Sheared
        }
    }

    /// Whether it changes any length by more than rounding would.
    pub fn scales(&self) -> bool {
        !matches!(self, Self::Even { scale, .. } if (scale - 1.0).abs() <= ROUNDING)
    }
}
