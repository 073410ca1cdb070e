//! Vector algebra on enclosures of points in space.

use std::array::from_fn;

use super::Enclosure;

/// The scalar product.
#[inline]
pub fn dot<T: Enclosure>(a: &[T; 3], b: &[T; 3]) -> T {
    T::sum_of_products(a, b)
}

/// The vector product.
#[inline]
pub fn cross<T: Enclosure>(a: &[T; 3], b: &[T; 3]) -> [T; 3] {
    from_fn(|i| a[(i + 1) % 3].mul(&b[(i + 2) % 3]).sub(&a[(i + 2) % 3].mul(&b[(i + 1) % 3])))
}

/// The point with homogeneous coordinates `[x, y, z, w]`, unless it may be at infinity.
#[inline]
pub fn dehomogenise<T: Enclosure>([x, y, z, w]: &[T; 4]) -> Option<[T; 3]> {
    Some([x.div(w)?, y.div(w)?, z.div(w)?])
}
