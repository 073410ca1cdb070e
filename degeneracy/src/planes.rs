//! Exact questions about planes alone, which determinants settle without any polynomial.
//!
//! Intervals decide nearly all of them. Where they cannot, they still bound the determinant. One that is below 1 is
//! zero, and one that is below 2¹²⁷ is the same in wrapping 128-bit arithmetic, however long the coefficients are.
//! Only the rest need long integers.

use std::array::from_fn;
use std::num::Wrapping;

use rug::Integer;
use selvedge_kernel::meter::{Rung, count, count_closed_form};
use selvedge_kernel::number::{Double, Enclosure, Interval, Precision, Sign};
use selvedge_kernel::polynomial::Form;

/// The numbers in which a determinant is worked out.
trait Ring: Sized {
    /// The coefficients of a form of degree 1.
    fn row(plane: &Form) -> [Self; 4];

    fn negated(&self) -> Self;

    /// `a b - c d`.
    fn minor(a: &Self, b: &Self, c: &Self, d: &Self) -> Self;

    /// The sum of the products of some pairs.
    fn dot<const N: usize>(a: [&Self; N], b: [&Self; N]) -> Self;
}

#[inline]
fn exact_row<T: Default>(plane: &Form, convert: impl Fn(&Integer) -> T) -> [T; 4] {
    let mut row: [T; 4] = Default::default();
    for (powers, factor) in plane.terms() {
        row[u32::from_le_bytes(*powers).trailing_zeros() as usize / 8 % 4] = convert(factor);
    }
    row
}

#[inline]
fn rough(plane: &Form) -> (&[Interval; 4], i64) {
    plane.rough_plane().expect("the form is that of a plane")
}

impl Ring for Interval {
    #[inline]
    fn row(plane: &Form) -> [Self; 4] {
        *rough(plane).0
    }

    #[inline]
    fn negated(&self) -> Self {
        self.neg()
    }

    #[inline]
    fn minor(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        Self::fused(&[*a, c.neg()], &[*b, *d])
    }

    #[inline]
    fn dot<const N: usize>(a: [&Self; N], b: [&Self; N]) -> Self {
        Self::fused(&from_fn::<_, N, _>(|i| *a[i]), &from_fn(|i| *b[i]))
    }
}

impl Ring for Wrapping<i128> {
    fn row(plane: &Form) -> [Self; 4] {
        exact_row(plane, |coefficient| Self(coefficient.to_i128_wrapping()))
    }

    fn negated(&self) -> Self {
        -*self
    }

    fn minor(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        a * b - c * d
    }

    fn dot<const N: usize>(a: [&Self; N], b: [&Self; N]) -> Self {
        (0..N).map(|i| a[i] * b[i]).sum()
    }
}

impl Ring for Integer {
    fn row(plane: &Form) -> [Self; 4] {
        exact_row(plane, Self::clone)
    }

    fn negated(&self) -> Self {
        Self::from(-self)
    }

    fn minor(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        Self::from(a * b) - c * d
    }

    fn dot<const N: usize>(a: [&Self; N], b: [&Self; N]) -> Self {
        (0..N).fold(Self::ZERO, |sum, i| sum + a[i] * b[i])
    }
}

/// The minors of two planes: the direction of their line, then its moment.
type Minors<T> = [T; 6];

#[inline]
fn minors<T: Ring>(planes: [&Form; 2]) -> Minors<T> {
    let (a, b) = (T::row(planes[0]), T::row(planes[1]));
    let minor = |i: usize, j: usize| T::minor(&a[i], &b[j], &a[j], &b[i]);
    [minor(1, 2), minor(2, 0), minor(0, 1), minor(3, 0), minor(3, 1), minor(3, 2)]
}

/// One homogeneous coordinate of the point that a line has in common with a plane.
#[inline]
fn cofactor<T: Ring>(line: &Minors<T>, plane: &[T; 4], index: usize) -> T {
    if index == 3 {
        return T::dot([&line[0], &line[1], &line[2]], [&plane[0], &plane[1], &plane[2]]);
    }
    let (j, k) = ((index + 1) % 3, (index + 2) % 3);
    T::dot([&line[3 + k], &line[3 + j], &line[index]], [&plane[j], &plane[k].negated(), &plane[3].negated()])
}

fn homogeneous<T: Ring>([a, b, c]: [&Form; 3]) -> [T; 4] {
    let (line, plane) = (minors::<T>([a, b]), T::row(c));
    from_fn(|index| cofactor(&line, &plane, index))
}

fn determinant<T: Ring>(planes: [&Form; 3], last: &Form) -> T {
    T::dot(homogeneous::<T>(planes).each_ref(), T::row(last).each_ref())
}

/// The sign of a determinant of some planes, given in each of the three kinds of number.
#[inline]
fn settle(
    enclosed: Interval,
    planes: &[&Form],
    wrapped: impl FnOnce() -> Wrapping<i128>,
    long: impl FnOnce() -> Integer,
) -> Sign {
    if let Some(sign) = enclosed.sign() {
        count(Rung::Interval);
        return sign;
    }
    count_closed_form();
    match enclosed.log2() + planes.iter().map(|plane| rough(plane).1).sum::<i64>() {
        ..0 => Sign::Zero,
        0..127 => wrapped().0.cmp(&0).into(),
        _ => long().cmp0().into(),
    }
}

/// Where two planes meet. It runs along the vector product of their normals, which is zero if they are parallel.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    planes: [&'a Form; 2],
    minors: Minors<Interval>,
}

/// Where three planes meet, in homogeneous coordinates. It is at infinity if their normals are dependent.
#[derive(Clone, Copy, Debug)]
pub struct Corner<'a> {
    planes: [&'a Form; 3],
    coordinates: [Interval; 4],
}

impl<'a> Line<'a> {
    /// The line of two forms of degree 1.
    #[inline]
    pub fn new(planes: [&'a Form; 2]) -> Self {
        Self { planes, minors: minors(planes) }
    }

    /// The sign of one coordinate of its direction.
    #[inline]
    pub fn heading(&self, axis: usize) -> Sign {
        let planes = self.planes;
        let long = || std::mem::take(&mut minors::<Integer>(planes)[axis]);
        settle(self.minors[axis], &planes, || minors::<Wrapping<i128>>(planes)[axis], long)
    }

    /// An axis along which it moves, as fast as any if intervals can tell. Parallel planes have none.
    #[inline]
    pub fn axis(&self) -> Option<usize> {
        let size = |axis: usize| self.minors[axis].mid().abs();
        let first = if size(0) >= size(1) { 0 } else { 1 };
        let first = if size(first) >= size(2) { first } else { 2 };
        (0..3).map(|step| (first + step) % 3).find(|&axis| self.heading(axis) != Sign::Zero)
    }

    /// Where it meets a third plane.
    #[inline]
    pub fn meet(&self, plane: &'a Form) -> Corner<'a> {
        let coordinate = |index| cofactor(&self.minors, rough(plane).0, index);
        Corner {
            planes: [self.planes[0], self.planes[1], plane],
            coordinates: [coordinate(0), coordinate(1), coordinate(2), coordinate(3)],
        }
    }
}

impl<'a> Corner<'a> {
    /// The corner of three forms of degree 1.
    #[inline]
    pub fn new([a, b, c]: [&'a Form; 3]) -> Self {
        Line::new([a, b]).meet(c)
    }

    /// The sign of one homogeneous coordinate.
    #[inline]
    pub fn sign(&self, index: usize) -> Sign {
        let (planes, long) = (self.planes, || std::mem::take(&mut homogeneous::<Integer>(self.planes)[index]));
        settle(self.coordinates[index], &planes, || homogeneous::<Wrapping<i128>>(planes)[index], long)
    }

    /// The sign of the determinant of the three normals.
    #[inline]
    pub fn orientation(&self) -> Sign {
        self.sign(3)
    }

    /// The sign of the determinant with a fourth plane: that plane's sign at the corner, times the orientation.
    #[inline]
    pub fn side(&self, plane: &Form) -> Sign {
        let (planes @ [a, b, c], enclosed) = (self.planes, Interval::fused(&self.coordinates, rough(plane).0));
        settle(enclosed, &[a, b, c, plane], || determinant(planes, plane), || determinant(planes, plane))
    }

    /// The exact homogeneous coordinates, if they are surely below 2¹²⁶.
    pub fn short(&self) -> Option<[i128; 4]> {
        let scale = self.planes.iter().map(|plane| rough(plane).1).sum::<i64>();
        let is_short = self.coordinates.iter().all(|coordinate| coordinate.log2() + scale < 126);
        is_short.then(|| homogeneous::<Wrapping<i128>>(self.planes).map(|coordinate| coordinate.0))
    }

    /// The exact homogeneous coordinates.
    pub fn exact(&self) -> [Integer; 4] {
        self.short().map_or_else(|| homogeneous(self.planes), |short| short.map(Integer::from))
    }

    /// Narrow intervals around a corner that is not at infinity.
    #[inline]
    pub fn point(&self) -> [Interval; 3] {
        let [x, y, z, w] = &self.coordinates;
        let quick = Interval::exact(1.0).div(w).map(|factor| [x.mul(&factor), y.mul(&factor), z.mul(&factor)]);
        quick.filter(is_narrow).unwrap_or_else(|| enclose_exact(&self.exact()))
    }
}

/// Whether a point has lost no more than about three digits.
#[inline]
pub fn is_narrow([x, y, z]: &[Interval; 3]) -> bool {
    x.radius() + y.radius() + z.radius() <= 1e-13 * (x.mid().abs() + y.mid().abs() + z.mid().abs()) + 1e-280
}

/// The point with these homogeneous coordinates, in doubles.
pub fn enclose_exact(point: &[Integer; 4]) -> [Interval; 3] {
    from_fn(|i| Double.ratio(&point[i], &point[3]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Four planes through one point, of which the last is then moved by `offset`. Each number has about `bits` bits.
    fn planes(bits: u32, offset: i32) -> [Form; 4] {
        let number = |seed: u32| (Integer::from(Integer::u_pow_u(seed + 2, 900)) >> 7u32).keep_signed_bits(bits) | 1;
        let point: [Integer; 3] = from_fn(|i| number(40 + i as u32));
        from_fn(|row| {
            let [a, b, c]: [Integer; 3] = from_fn(|i| number((6 * row + 2 * i + 1) as u32));
            let level = <Integer as Ring>::dot([&a, &b, &c], point.each_ref());
            Form::linear([a, b, c, -level + if row == 3 { offset } else { 0 }])
        })
    }

    #[test]
    fn a_plane_that_misses_a_corner_by_the_least_step_is_told_from_one_through_it_at_any_length() {
        for bits in [5, 9, 14, 20, 30, 35, 36, 37, 38, 60, 200, 800] {
            for offset in [-1, 0, 1] {
                let [a, b, c, d] = planes(bits, offset);
                let corner = Corner::new([&a, &b, &c]);
                assert_ne!(corner.orientation(), Sign::Zero);
                assert_eq!(corner.side(&d) * corner.orientation(), offset.cmp(&0).into(), "{bits} bits");
            }
        }
    }
}
