//! Exact affine maps of space.

use std::array::from_fn;

use nalgebra::{Matrix3, Rotation3, UnitQuaternion};
use rug::{Integer, Rational};

use super::{Vector, simplest_near};

/// The map from `(x, y, z)` to `origin + x axes[0] + y axes[1] + z axes[2]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Affine {
    /// The images of the unit vectors: the columns of the linear part.
    pub axes: [Vector; 3],
    /// The image of the origin.
    pub origin: Vector,
}

impl Affine {
    /// The map that moves nothing.
    pub fn identity() -> Self {
        Self::translation(Vector::default())
    }

    /// The map that adds `offset` to every point.
    pub fn translation(offset: Vector) -> Self {
        Self { axes: from_fn(Vector::axis), origin: offset }
    }

    /// The map that multiplies each coordinate by its own factor.
    pub fn scaling(factors: &Vector) -> Self {
        Self { axes: from_fn(|i| &Vector::axis(i) * &factors[i]), origin: Vector::default() }
    }

    /// An exact rotation about an axis that is not zero, through a finite angle in degrees. The angle is good to 14
    /// digits, and is exact wherever a matrix of short fractions turns by it, as for 90° about a coordinate axis.
    pub fn rotation(axis: &Vector, degrees: f64) -> Option<Self> {
        let axis =
            axis / axis.0.iter().map(|entry| entry.clone().abs()).max().filter(|most| !most.is_zero()).as_ref()?;
        let (sin, cos) = libm::sincos((degrees % 360.0 / 2.0).to_radians());
        let sin = sin / axis.to_f64().norm();
        // Every quaternion gives a rotation, whatever its length.
        let larger = if cos.abs() > sin.abs() { cos } else { sin };
        let [w, factor] = [cos, sin].map(|part| Some(simplest_near(&Rational::from_f64(part / larger)?, 2e-15)));
        Some(Self::of_quaternion(&w?, &(&axis * &factor?)))
    }

    /// The rotation of a quaternion that is not zero.
    pub fn of_quaternion(w: &Rational, v: &Vector) -> Self {
        let scale = 2u32 / (v.norm_squared() + w.clone().square());
        let image = |i: usize| {
            let across = v.cross(&Vector::axis(i));
            &Vector::axis(i) + &(&(&(&across * w) + &v.cross(&across)) * &scale)
        };
        Self { axes: from_fn(image), origin: Vector::default() }
    }

    /// An exact rotation or mirror within about `error` of a matrix that is nearly one.
    pub fn orthogonal_near(matrix: &Matrix3<f64>, error: f64) -> Option<Self> {
        let handedness = matrix.determinant().signum();
        // Newton's iteration for the polar decomposition.
        let square = |near: Matrix3<f64>, _| near * (Matrix3::identity() * 3.0 - near.tr_mul(&near)) / 2.0;
        let rotation = Rotation3::from_matrix_unchecked((0..3).fold(matrix * handedness, square));
        let parts = UnitQuaternion::from_rotation_matrix(&rotation).coords;
        let parts =
            parts.iter().map(|part| Rational::from_f64(part / parts[parts.iamax()])).collect::<Option<Vec<_>>>()?;
        let grid = Integer::from(1) << (3 - libm::ilogb(error)).max(0);
        let mut short: Vec<_> = parts.iter().map(|part| simplest_near(part, 0.25 * error)).collect();
        if short.iter().fold(Integer::from(1), |common, part| common.lcm(part.denom())) > grid {
            for (short, part) in short.iter_mut().zip(parts).filter(|(short, _)| !short.is_integer()) {
                *short = (part * &grid).round() / &grid;
            }
        }
        let rotation = Self::of_quaternion(&short[3], &Vector(from_fn(|i| short[i].clone())));
        Some(if handedness < 0.0 {
            Self { axes: rotation.axes.each_ref().map(|axis| -axis), ..rotation }
        } else {
            rotation
        })
    }

    /// The inverse map, unless this one is singular.
    pub fn inverse(&self) -> Option<Self> {
        let determinant = Some(self.determinant()).filter(|determinant| !determinant.is_zero())?;
        let rows: [_; 3] = from_fn(|i| &self.axes[(i + 1) % 3].cross(&self.axes[(i + 2) % 3]) / &determinant);
        let origin = Vector(from_fn(|i| -rows[i].dot(&self.origin)));
        Some(Self { axes: from_fn(|j| Vector(from_fn(|i| rows[i][j].clone()))), origin })
    }

    /// The linear part in doubles.
    pub fn rough(&self) -> Matrix3<f64> {
        Matrix3::from_columns(&self.axes.each_ref().map(Vector::to_f64))
    }

    /// The image of a direction.
    pub fn vector(&self, vector: &Vector) -> Vector {
        if self.is_translation() {
            return vector.clone();
        }
        let terms = self.axes.iter().zip(&vector.0).filter(|(_, factor)| !factor.is_zero());
        terms.map(|(axis, factor)| axis * factor).reduce(|sum, term| &sum + &term).unwrap_or_default()
    }

    /// The image of a point.
    pub fn point(&self, point: &Vector) -> Vector {
        let turned = self.vector(point);
        if self.origin.is_zero() { turned } else { &turned + &self.origin }
    }

    /// The map that applies `inner` first and `self` second.
    pub fn after(&self, inner: &Self) -> Self {
        Self { axes: from_fn(|i| self.vector(&inner.axes[i])), origin: self.point(&inner.origin) }
    }

    /// The determinant of the linear part: negative for a mirror, and zero if the map is singular.
    pub fn determinant(&self) -> Rational {
        self.axes[0].cross(&self.axes[1]).dot(&self.axes[2])
    }

    /// The factor by which every direction grows, if there is one to within a relative `slack`.
    pub fn even_scale(&self, slack: f64) -> Option<f64> {
        let linear = self.rough();
        let rows = linear * linear.transpose();
        let square = rows.trace() / 3.0;
        // A length is off by half as much as its square.
        (square > 0.0 && (rows / square - Matrix3::identity()).amax() <= 2.0 * slack).then(|| square.sqrt())
    }

    /// Whether an entry is past the limit on a product of maps.
    pub fn is_too_long(&self) -> bool {
        self.axes.iter().chain([&self.origin]).flat_map(|column| &column.0).any(crate::limits::is_too_long)
    }

    /// Whether it moves nothing.
    pub fn is_identity(&self) -> bool {
        self.origin.is_zero() && self.is_translation()
    }

    /// Whether the linear part is the identity.
    pub fn is_translation(&self) -> bool {
        (0..3).all(|i| (0..3).all(|j| self.axes[i][j] == u8::from(i == j)))
    }
}
