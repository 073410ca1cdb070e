//! Hands out a solid's numbers as exact points, vectors and lengths, mapped as BRL-CAD maps parameters.

use std::array::from_fn;

use rug::Rational;
use selvedge_model::csg::{HalfSpace, Vector};
use selvedge_model::{Placement, parallel};

use crate::read::number::Number;

/// The points that one job makes.
const RUN: usize = 1024;

/// The numbers that are still to be read. Readers guarantee that a solid has all that its kind needs.
pub struct Values<'a> {
    numbers: std::slice::Iter<'a, Number>,
    map: Option<&'a Placement>,
}

impl<'a> Values<'a> {
    pub fn new(numbers: &'a [Number], map: Option<&'a Placement>) -> Self {
        Self { numbers: numbers.iter(), map }
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.len() == 0
    }

    /// A ratio or an angle, which no matrix changes.
    pub fn scalar(&mut self) -> Rational {
        self.numbers.next().map(Number::exact).unwrap_or_default()
    }

    /// Three numbers as they are stored.
    pub fn triple(&mut self) -> Vector {
        Vector(from_fn(|_| self.scalar()))
    }

    pub fn length(&mut self) -> Rational {
        let length = self.scalar();
        match self.map {
            Some(map) => length / &*map.divisor.as_abs(),
            None => length,
        }
    }

    /// One more length, for the kinds that have it.
    pub fn last_length(&mut self) -> Option<Rational> {
        (!self.is_empty()).then(|| self.length())
    }

    pub fn vector(&mut self) -> Vector {
        let vector = self.triple();
        self.map.map(|map| map.affine.vector(&vector)).unwrap_or(vector)
    }

    pub fn point(&mut self) -> Vector {
        let point = self.triple();
        self.map.map(|map| map.affine.point(&point)).unwrap_or(point)
    }

    /// All the numbers that are left, as points. If `relative`, all but the first are offsets from the first.
    pub fn points(&mut self, relative: bool) -> Vec<Vector> {
        let (numbers, map) = (std::mem::take(&mut self.numbers).as_slice(), self.map);
        let at = |index: usize| Values::new(&numbers[3 * index..], map);
        let first = relative.then(|| at(0).point());
        parallel::map_each(numbers.len().div_ceil(3), RUN, |index| match &first {
            Some(first) if index > 0 => first + &at(index).vector(),
            _ => at(index).point(),
        })
    }

    /// Maps a plane by its point nearest the origin and by its normal, which BRL-CAD treats as an ordinary vector.
    pub fn plane(&self, plane: HalfSpace) -> HalfSpace {
        let Some(map) = self.map.filter(|_| !plane.normal.is_zero()) else { return plane };
        let foot = &plane.normal * &(plane.offset / plane.normal.norm_squared());
        let normal = map.affine.vector(&plane.normal);
        HalfSpace { offset: normal.dot(&map.affine.point(&foot)), normal }
    }
}
