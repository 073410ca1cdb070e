//! Asks what is around a point: on both sides of a curve in a surface, just behind and just before that surface.
//!
//! The four places are evaluated at once, in three-valued logic. A sign that the enclosures cannot tell is unknown,
//! which does no harm wherever the other signs decide.

use std::ops::{BitAnd, BitOr, BitXor, Not};
use std::sync::Arc;

use selvedge_kernel::number::{Enclosure, Precision, Sign};
use selvedge_kernel::polynomial::Form;

use super::patch::Patch;
use crate::csg::Vector;
use crate::geometry::space::Bounds;

/// A truth value for each of the four places. Bit `2 side + before` is for one place, where side 0 is the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Truth {
    surely: u8,
    possibly: u8,
}

const ALL: u8 = 0b1111;
const BEHIND: u8 = 0b0101;

impl Truth {
    pub(crate) const FALSE: Self = Self::known(0);
    pub(crate) const TRUE: Self = Self::known(ALL);
    pub(crate) const UNKNOWN: Self = Self { surely: 0, possibly: ALL };

    const fn known(places: u8) -> Self {
        Self { surely: places, possibly: places }
    }

    pub(crate) fn everywhere(value: Option<bool>) -> Self {
        value.map_or(Self::UNKNOWN, |value| Self::by_side([value; 2]))
    }

    pub(crate) fn by_side([left, right]: [bool; 2]) -> Self {
        Self::known((0b0011 * u8::from(left)) | (0b1100 * u8::from(right)))
    }

    /// From the value at the place with each bit, if that is known.
    pub(super) fn by_place(value: impl Fn(usize) -> Option<bool>) -> Self {
        (0..4).map(value).zip(0..).fold(Self::FALSE, |all, (value, place)| Self {
            surely: all.surely | u8::from(value == Some(true)) << place,
            possibly: all.possibly | u8::from(value != Some(false)) << place,
        })
    }

    /// The value behind and before the surface, on each side, if all four are known.
    pub(crate) fn places(self) -> Option<[[bool; 2]; 2]> {
        (self.surely == self.possibly)
            .then(|| [0, 2].map(|side| [0, 1].map(|before| self.surely >> (side + before) & 1 == 1)))
    }

    /// The value at the place with this bit, if it is known.
    pub(super) fn at(self, place: usize) -> Option<bool> {
        let [surely, possibly] = [self.surely, self.possibly].map(|places| places >> place & 1 == 1);
        (surely == possibly).then_some(surely)
    }

    /// True on a side where the value changes across the surface.
    pub(crate) fn changes(self) -> Self {
        let swap = |places: u8| (places & BEHIND) << 1 | (places >> 1) & BEHIND;
        self ^ Self { surely: swap(self.surely), possibly: swap(self.possibly) }
    }

    /// Whether it is true in any place, if that is known.
    pub(crate) fn anywhere(self) -> Option<bool> {
        (self.surely != 0 || self.possibly == 0).then_some(self.surely != 0)
    }

    /// Where the true ones among some values are not evenly shared between two kinds.
    pub(super) fn unbalanced(values: impl Iterator<Item = (Self, bool)>) -> Self {
        let mut sums = [[0; 2]; 4];
        for (value, adds) in values {
            for (place, [least, most]) in sums.iter_mut().enumerate() {
                let [surely, possibly] = [value.surely, value.possibly].map(|places| i32::from(places >> place & 1));
                *least += if adds { surely } else { -possibly };
                *most += if adds { possibly } else { -surely };
            }
        }
        let places = |test: fn([i32; 2]) -> bool| (0..4).map(|place| u8::from(test(sums[place])) << place).sum();
        Self { surely: places(|[least, most]| least > 0 || most < 0), possibly: places(|sum| sum != [0; 2]) }
    }

    /// What holds whichever of two cases is the true one.
    pub(crate) fn either(self, other: Self) -> Self {
        Self { surely: self.surely & other.surely, possibly: self.possibly | other.possibly }
    }
}

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        Self { surely: ALL & !self.possibly, possibly: ALL & !self.surely }
    }
}

impl BitAnd for Truth {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self { surely: self.surely & other.surely, possibly: self.possibly & other.possibly }
    }
}

impl BitOr for Truth {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl BitXor for Truth {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        (self & !other) | (!self & other)
    }
}

/// A point, and what is known exactly about the surfaces through it.
pub(crate) struct Probe<'a, P: Precision> {
    pub(crate) p: P,
    pub(crate) forms: &'a [Arc<Form>],
    pub(crate) point: [P::Real; 3],
    pub(crate) bounds: Bounds,
    /// The surface that the point is on. Behind it, its form is negative.
    pub(crate) own: Option<usize>,
    /// The other surfaces that hold the curve, each with its sign on the left and on the right.
    pub(crate) along: &'a [(usize, [Sign; 2])],
    /// For convex bodies that are known to hold the point: all their patches that do.
    pub(crate) only: &'a [&'a Patch],
    /// A direction in the surface from the curve to its left. Only meshes ask for it.
    pub(crate) leftward: Option<[P::Real; 3]>,
    /// The point itself, if the whole curve is the apex of the surface. No other sample gets it off a mesh's corner.
    pub(crate) apex: Option<&'a Vector>,
    /// At the apex of a horn torus, its axis and another point of the probe's meridian. The surface leaves along that
    /// axis, so only the side to which it bends tells it from a wall that holds the axis.
    pub(crate) horn: Option<(&'a Vector, [P::Real; 3])>,
}

impl<'a, P: Precision> Probe<'a, P> {
    /// A point of which nothing is known.
    pub(crate) fn new(p: P, forms: &'a [Arc<Form>], point: [P::Real; 3]) -> Self {
        let bounds = Bounds::around(&point);
        Self { p, forms, bounds, point, own: None, along: &[], only: &[], leftward: None, apex: None, horn: None }
    }

    /// Whether the point is known to be on a surface.
    pub(crate) fn is_on(&self, surface: usize) -> bool {
        self.own == Some(surface) || self.along.iter().any(|(other, _)| *other == surface)
    }

    /// Where the forms of some planes all have their signs. Most are far away, so their values are asked for first.
    #[inline]
    pub(super) fn is_within(&self, sides: impl Iterator<Item = (usize, Sign)>) -> Truth {
        let mut within = Truth::TRUE;
        for (plane, sign) in sides {
            match self.forms[plane].value(self.p, &self.point).sign() {
                Some(found) if found == sign => {}
                Some(_) => return Truth::FALSE,
                None if self.is_on(plane) => within = within & self.has_sign(plane, sign),
                None => within = within & Truth::UNKNOWN,
            }
        }
        within
    }

    /// Where a surface's form has this sign.
    #[inline]
    pub(crate) fn has_sign(&self, surface: usize, sign: Sign) -> Truth {
        if self.own == Some(surface) {
            return Truth::known(if sign == Sign::Negative { BEHIND } else { BEHIND << 1 });
        }
        match self.along.iter().find(|(other, _)| *other == surface) {
            Some((_, signs)) => Truth::by_side(signs.map(|side| side == sign)),
            None => Truth::everywhere(self.forms[surface].value(self.p, &self.point).sign().map(|found| found == sign)),
        }
    }
}
