//! Exact, invertible affine maps.

use std::array::from_fn;

use rug::Rational;
use selvedge_model::csg::{Affine, Vector};

use crate::error::invalid;
use crate::number::{direction, exact, vector};
use crate::{Number, Result};

/// An invertible affine map with rational entries. It may scale, shear and mirror.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transform(pub(crate) Affine);

impl Default for Transform {
    fn default() -> Self {
        Self::identity()
    }
}

impl Transform {
    /// The map that moves nothing.
    pub fn identity() -> Self {
        Self(Affine::identity())
    }

    /// The map that adds `offset` to every point.
    pub fn translation(offset: [impl Number; 3]) -> Result<Self> {
        Ok(Self(Affine::translation(vector(offset)?)))
    }

    /// A right-handed turn about an axis through the origin.
    ///
    /// The map is always exactly a rotation about that axis. Its angle is good to 14 digits, and exact where short
    /// fractions can give it: 90° about a coordinate axis, 120° about a cube's diagonal, or 180° about anything.
    pub fn rotation(axis: [impl Number; 3], degrees: f64) -> Result<Self> {
        let rotation = Affine::rotation(&direction("axis", axis)?, degrees);
        rotation.map(Self).ok_or_else(|| invalid(format!("{degrees} is not a finite angle")))
    }

    /// The map that multiplies each coordinate by a factor other than zero.
    pub fn scaling(factors: [impl Number; 3]) -> Result<Self> {
        let factors = exact(factors)?;
        Self::checked(from_fn(|i| &Vector::axis(i) * &factors[i]), Vector::default())
    }

    /// The mirror in the plane through the origin that has this normal.
    pub fn reflection(normal: [impl Number; 3]) -> Result<Self> {
        let normal = direction("normal", normal)?;
        let twice = &normal * &(2u32 / normal.norm_squared());
        Self::checked(from_fn(|i| &Vector::axis(i) - &(&twice * &normal[i])), Vector::default())
    }

    /// The map with these first three rows of a 4 by 4 matrix, whose last column is the translation.
    pub fn from_rows(rows: [[impl Number; 4]; 3]) -> Result<Self> {
        let [x, y, z] = rows.map(exact);
        let (x, y, z) = (x?, y?, z?);
        let column = |j: usize| Vector::new(&x[j], &y[j], &z[j]);
        Self::checked(from_fn(column), column(3))
    }

    /// The rows that [`Self::from_rows`] takes.
    pub fn rows(&self) -> [[Rational; 4]; 3] {
        from_fn(|i| from_fn(|j| self.0.axes.get(j).unwrap_or(&self.0.origin)[i].clone()))
    }

    /// The whole 4 by 4 matrix, rounded. A short fraction such as 3/5 becomes the nearest double.
    pub fn matrix(&self) -> [[f64; 4]; 4] {
        let nearest = |entry: Rational| match (entry.numer(), entry.denom()) {
            (top, bottom) if top.significant_bits().max(bottom.significant_bits()) <= 53 => {
                top.to_f64() / bottom.to_f64()
            }
            _ => entry.to_f64(),
        };
        let [x, y, z] = self.rows().map(|row| row.map(nearest));
        [x, y, z, [0.0, 0.0, 0.0, 1.0]]
    }

    /// The map that applies this one first, and then `next`.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        Self(next.0.after(&self.0))
    }

    fn checked(axes: [Vector; 3], origin: Vector) -> Result<Self> {
        let map = Some(Affine { axes, origin }).filter(|map| !map.determinant().is_zero());
        map.map(Self).ok_or_else(|| invalid("the map is singular"))
    }
}
