//! One side of any surface of degree two or less.

use std::array::from_fn;

use nalgebra::Matrix3;
use rug::Rational;

use super::{Affine, HalfSpace, Vector};

/// The points `p` with `p · matrix p + linear · p + constant <= 0`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Quadric {
    /// The rows of a symmetric matrix.
    pub matrix: [Vector; 3],
    /// The coefficients of `x`, `y` and `z`.
    pub linear: Vector,
    /// The value at the origin.
    pub constant: Rational,
}

impl Quadric {
    /// From the coefficients of `x², y², z², xy, yz, zx, x, y, z, 1`.
    pub fn new([xx, yy, zz, xy, yz, zx, x, y, z, constant]: [Rational; 10]) -> Self {
        let [xy, yz, zx] = [xy, yz, zx].map(|mixed| mixed / 2u32);
        let matrix = [Vector::new(xx, &xy, &zx), Vector::new(xy, yy, &yz), Vector::new(zx, yz, zz)];
        Self { matrix, linear: Vector([x, y, z]), constant }
    }

    /// The one whose squares have these `weights`, about a centre where it has the value `constant`.
    pub fn about(centre: &Vector, weights: &Vector, constant: Rational) -> Self {
        Self { matrix: Affine::scaling(weights).axes, linear: Vector::default(), constant }.shifted(&-centre)
    }

    /// The polynomial `gradient · (p - point) + value`.
    pub fn affine(gradient: &Vector, point: &Vector, value: impl Into<Rational>) -> Self {
        Self { linear: gradient.clone(), constant: value.into() - gradient.dot(point), ..Self::default() }
    }

    /// All of space.
    pub fn space() -> Self {
        Self { constant: (-1).into(), ..Self::default() }
    }

    /// Whether it has no term of degree two.
    pub fn is_flat(&self) -> bool {
        self.matrix.iter().all(Vector::is_zero)
    }

    /// Whether it has no product of two different coordinates.
    pub fn is_diagonal(&self) -> bool {
        (0..3).all(|i| self.matrix[i][(i + 1) % 3].is_zero())
    }

    /// The half-space that it is, if it is one.
    pub fn as_half_space(&self) -> Option<HalfSpace> {
        (self.is_flat() && !self.linear.is_zero())
            .then(|| HalfSpace { normal: self.linear.clone(), offset: -self.constant.clone() })
    }

    /// Every coefficient times a factor. A negative one gives the other side.
    #[must_use]
    pub fn times(&self, factor: &Rational) -> Self {
        let (matrix, linear) = (self.matrix.each_ref().map(|row| row * factor), &self.linear * factor);
        Self { matrix, linear, constant: Rational::from(&self.constant * factor) }
    }

    /// The product of two polynomials of degree one.
    #[must_use]
    pub fn product(&self, other: &Self) -> Self {
        let row = |i: usize| &(&(&other.linear * &self.linear[i]) + &(&self.linear * &other.linear[i])) / &2.into();
        let linear = &(&self.linear * &other.constant) + &(&other.linear * &self.constant);
        Self { matrix: from_fn(row), linear, constant: Rational::from(&self.constant * &other.constant) }
    }

    /// The sum with a multiple of another.
    #[must_use]
    pub fn plus(&self, factor: &Rational, other: &Self) -> Self {
        let Self { matrix, linear, constant } = other.times(factor);
        let matrix = from_fn(|i| &self.matrix[i] + &matrix[i]);
        Self { matrix, linear: &self.linear + &linear, constant: constant + &self.constant }
    }

    /// The same points, in coordinates whose origin is at this one.
    #[must_use]
    pub fn shifted(&self, origin: &Vector) -> Self {
        if self.is_flat() {
            return Self { constant: self.linear.dot(origin) + &self.constant, ..self.clone() };
        }
        let slope = Vector(from_fn(|i| self.matrix[i].dot(origin)));
        let once = &self.linear + &slope;
        Self { matrix: self.matrix.clone(), linear: &once + &slope, constant: once.dot(origin) + &self.constant }
    }

    /// The points that a map takes into it.
    #[must_use]
    pub fn pulled(&self, map: &Affine) -> Self {
        let shifted = self.shifted(&map.origin);
        if map.is_translation() {
            return shifted;
        }
        let images = map.axes.each_ref().map(|axis| Vector(from_fn(|i| self.matrix[i].dot(axis))));
        let along = |vector: &Vector| Vector(from_fn(|i| map.axes[i].dot(vector)));
        Self { matrix: images.each_ref().map(along), linear: along(&shifted.linear), constant: shifted.constant }
    }

    /// The same points, with a greatest coefficient of size 1 among those of the highest degree. Comes with its sign.
    pub fn normalised(&self) -> (Self, bool) {
        let highest = if self.is_flat() { std::slice::from_ref(&self.linear) } else { &self.matrix[..] };
        let entries = highest.iter().flat_map(|row| &row.0).filter(|entry| !entry.is_zero());
        match entries.rev().max_by(|a, b| a.cmp_abs(b)) {
            Some(largest) if *largest != 1 => (self.times(&largest.clone().abs().recip()), largest.is_positive()),
            _ => (self.clone(), true),
        }
    }

    /// The matrix in doubles.
    pub fn rough_matrix(&self) -> Matrix3<f64> {
        Matrix3::from_columns(&self.matrix.each_ref().map(Vector::to_f64))
    }

    /// Orthonormal columns in which the matrix is diagonal.
    pub fn principal_axes(&self) -> Matrix3<f64> {
        principal_axes(self.rough_matrix())
    }
}

/// Orthonormal columns in which a symmetric matrix is diagonal, to the precision of doubles. Jacobi's rotations leave each
/// coordinate axis alone that is already one of them.
pub fn principal_axes(mut matrix: Matrix3<f64>) -> Matrix3<f64> {
    let mut axes = Matrix3::identity();
    let negligible = f64::EPSILON * matrix.amax();
    for [i, j] in [[0, 1], [1, 2], [2, 0]].into_iter().cycle().take(36) {
        if matrix[(i, j)].abs() > negligible {
            let (sine, cosine) =
                libm::sincos(0.5 * libm::atan(2.0 * matrix[(i, j)] / (matrix[(i, i)] - matrix[(j, j)])));
            let mut turn = Matrix3::identity();
            (turn[(i, i)], turn[(j, j)], turn[(j, i)], turn[(i, j)]) = (cosine, cosine, sine, -sine);
            (matrix, axes) = (turn.tr_mul(&matrix) * turn, axes * turn);
            (matrix[(i, j)], matrix[(j, i)]) = (0.0, 0.0);
        }
    }
    axes
}

impl From<&HalfSpace> for Quadric {
    fn from(HalfSpace { normal, offset }: &HalfSpace) -> Self {
        Self { linear: normal.clone(), constant: -offset.clone(), ..Self::default() }
    }
}
