//! The bounded solids that have the points of one side of a quadric, within some room.

use std::array::from_fn;

use rug::Rational;
use selvedge_model::csg::{HalfSpace, Primitive, Vector};
use selvedge_model::rounding::Rounding;
use selvedge_model::zone::{Vec3, range};

use super::normal::Normal;
use super::short;

/// A quadric whose squares are completed, with a range of each of its coordinates that passes the room.
struct Cutter<'a> {
    normal: Normal,
    spans: [[Rational; 2]; 3],
    rounding: &'a Rounding,
}

/// Solids whose union has the inside of a quadric within the hull of some points, or else its outside. Those of another
/// `number` end in other places, so that their ends do not mate.
pub(super) fn solids(mut normal: Normal, room: &[Vec3], number: usize, rounding: &Rounding) -> (Vec<Primitive>, bool) {
    let count = |sign| normal.squares.iter().filter(|square| square.cmp0() == sign).count();
    let [above, below] = [std::cmp::Ordering::Greater, std::cmp::Ordering::Less].map(count);
    let is_inside = above > below || (above == below && !normal.constant.is_negative());
    if !is_inside {
        normal.squares.iter_mut().chain(&mut normal.linear).chain([&mut normal.constant]).for_each(|own| *own *= -1);
    }
    let (origin, steps) = (normal.frame.origin.to_f64(), 2 + (number % 17) as i32);
    let room = Vec::from_iter(room.iter().map(|point| point - origin));
    let spans = normal.frame.axes.each_ref().map(|axis| {
        let [low, high] = range(&room, &axis.to_f64());
        [short(low, high - low, -steps), short(high, high - low, steps)]
    });
    let mut order = [0, 1, 2];
    order.sort_by_key(|&i| (!normal.squares[i].is_positive(), normal.squares[i].is_zero(), normal.linear[i].is_zero()));
    let is_sloped = normal.linear.iter().any(|slope| !slope.is_zero());
    let (sign, cutter) = (normal.constant.cmp0(), Cutter { normal, spans, rounding });
    let solids = match (above.max(below), above.min(below), is_sloped) {
        (_, 0, false) if sign.is_ge() => Vec::new(),
        (3, ..) => vec![cutter.ellipsoid()],
        (2, 1, _) if sign.is_lt() => vec![cutter.one_sheet(order)],
        (2, 1, _) if sign.is_eq() => cutter.cones(order),
        (2, 1, _) => cutter.sheets(order[2], |cap| cutter.dome(order, cap)),
        (2, 0, false) => Vec::from_iter(cutter.cylinder(order)),
        (2, 0, true) => Vec::from_iter(cutter.parabola(order[2]).map(|cap| cutter.dome(order, cap))),
        (1, 1, true) => vec![cutter.saddle(order)],
        (1, 1, false) if sign.is_eq() => cutter.wedges(order),
        (1, 1, false) => cutter.sheets(order[1], |cap| cutter.trough(order, cap)),
        (_, _, true) => Vec::from_iter(cutter.parabola(order[1]).map(|cap| cutter.trough(order, cap))),
        _ => vec![cutter.slab(order)],
    };
    (solids, is_inside)
}

/// The convex side of a parabola or a hyperbola, from its vertex to a chord.
struct Cap {
    chord: Rational,
    vertex: Rational,
    /// What the squares across the axis add up to at the chord's ends.
    level: Rational,
    asymptote: Option<Rational>,
}

impl Cutter<'_> {
    fn along(&self, axis: usize, length: &Rational) -> Vector {
        &self.normal.frame.axes[axis] * length
    }

    fn at(&self, axis: usize, position: &Rational) -> Vector {
        &self.normal.frame.origin + &self.along(axis, position)
    }

    fn reach(&self, axis: usize) -> Rational {
        self.spans[axis][1].clone().max(-self.spans[axis][0].clone())
    }

    /// The coordinate at which one axis's term has a certain size.
    fn radius(&self, axis: usize, level: &Rational) -> Rational {
        self.rounding.sqrt(&Rational::from(level / &self.normal.squares[axis]).abs())
    }

    /// The size of what the other squares add up to on the surface, at one coordinate.
    fn level(&self, axis: usize, position: &Rational) -> Rational {
        let Normal { squares, linear, constant, .. } = &self.normal;
        ((Rational::from(&squares[axis] * position) + &linear[axis]) * position + constant).abs()
    }

    fn ellipsoid(&self) -> Primitive {
        let (squares, radius) = (&self.normal.squares, |i| self.radius(i, &self.normal.constant));
        let is_ball = squares[0] == squares[1] && squares[1] == squares[2];
        let axes = from_fn(|i| if is_ball { &Vector::axis(i) * &radius(i) } else { self.along(i, &radius(i)) });
        Primitive::Ellipsoid { centre: self.normal.frame.origin.clone(), axes }
    }

    /// The solid between two levels of the last axis, with the section of a `level` times each of two sizes.
    fn frustum(
        &self,
        [x, y, z]: [usize; 3],
        ends: [&Rational; 2],
        level: &Rational,
        sizes: [Rational; 2],
    ) -> Option<Primitive> {
        let (base, height) = (self.at(z, ends[0]), self.along(z, &Rational::from(ends[1] - ends[0])));
        if self.normal.squares[x] == self.normal.squares[y] {
            return Primitive::round_cone(base, height, sizes.map(|size| size * self.radius(x, level)));
        }
        let [axes, top] = sizes.map(|size| [x, y].map(|i| self.along(i, &(self.radius(i, level) * &size))));
        Some(Primitive::Cone { base, height, axes, top })
    }

    fn cylinder(&self, order: [usize; 3]) -> Option<Primitive> {
        self.frustum(order, self.spans[order[2]].each_ref(), &self.normal.constant, [1.into(), 1.into()])
    }

    fn cones(&self, order: [usize; 3]) -> Vec<Primitive> {
        let ([low, high], zero) = (&self.spans[order[2]], Rational::new());
        let ends = [[high, low.max(&zero)], [low, high.min(&zero)]];
        let real = ends.into_iter().zip([high.is_positive(), low.is_negative()]).filter(|(_, is_real)| *is_real);
        let slope = &self.normal.squares[order[2]];
        real.filter_map(|(ends, _)| self.frustum(order, ends, slope, ends.map(|end| end.clone().abs()))).collect()
    }

    fn one_sheet(&self, [x, y, z]: [usize; 3]) -> Primitive {
        // A neck that is nearly as wide as the ends would be rounded to them.
        let half = self.reach(z).max(self.radius(z, &self.normal.constant) / 16u32);
        let level = self.level(z, &half);
        Primitive::Hyperboloid {
            base: self.at(z, &-half.clone()),
            height: self.along(z, &(half * 2u32)),
            major: self.along(x, &self.radius(x, &level)),
            minor: self.radius(y, &level),
            neck: self.rounding.sqrt(&(-self.normal.constant.clone() / level)),
        }
    }

    fn sheets(&self, axis: usize, solid: impl Fn(Cap) -> Primitive) -> Vec<Primitive> {
        let gap = self.radius(axis, &self.normal.constant);
        let sides = self.spans[axis].iter().zip([-1, 1]).filter(|(end, side)| Rational::from(*end * *side) > gap);
        let cap = |(chord, side): (&Rational, i32)| Cap {
            level: self.level(axis, chord),
            chord: chord.clone(),
            vertex: gap.clone() * side,
            asymptote: Some(gap.clone()),
        };
        sides.map(cap).map(solid).collect()
    }

    fn parabola(&self, axis: usize) -> Option<Cap> {
        let slope = &self.normal.linear[axis];
        let (vertex, chord) =
            (-self.normal.constant.clone() / slope, self.spans[axis][usize::from(slope.is_negative())].clone());
        (vertex.cmp(&chord) == slope.cmp0()).then(|| Cap {
            level: self.level(axis, &chord),
            chord,
            vertex,
            asymptote: None,
        })
    }

    fn dome(&self, [x, y, z]: [usize; 3], Cap { chord, vertex, level, asymptote }: Cap) -> Primitive {
        let (major, radii) = (self.normal.frame.axes[x].clone(), [x, y].map(|i| self.radius(i, &level)));
        Primitive::Dome { base: self.at(z, &chord), height: self.along(z, &(vertex - &chord)), major, radii, asymptote }
    }

    fn trough(&self, [x, y, z]: [usize; 3], Cap { chord, vertex, level, asymptote }: Cap) -> Primitive {
        let [low, high] = &self.spans[z];
        Primitive::ConicCylinder {
            base: &self.at(y, &chord) + &self.along(z, low),
            height: self.along(z, &Rational::from(high - low)),
            breadth: self.along(y, &(vertex - &chord)),
            half_width: self.radius(x, &level),
            asymptote,
        }
    }

    fn saddle(&self, [x, y, z]: [usize; 3]) -> Primitive {
        let Normal { squares, linear, constant, .. } = &self.normal;
        let [first, second] = [x, y].map(|i| (self.reach(i).square() * &squares[i]).abs());
        let level = first.max(second);
        let [low, high] = self.spans[z].each_ref().map(|end| self.level(z, end));
        Primitive::Saddle {
            centre: self.at(z, &(-constant.clone() / &linear[z])),
            axes: [
                self.along(x, &self.radius(x, &level)),
                self.along(y, &self.radius(y, &level)),
                self.along(z, &(-level.clone() / &linear[z])),
            ],
            top: (low.max(high) / level).ceil() + 1u32,
        }
    }

    /// The side of a plane, from a normal and an offset in the quadric's coordinates.
    fn side(&self, normal: &Vector, offset: Rational) -> HalfSpace {
        let normal = self.normal.frame.vector(normal);
        HalfSpace { offset: offset + normal.dot(&self.normal.frame.origin), normal }
    }

    fn between(&self, axis: usize, [low, high]: &[Rational; 2]) -> [HalfSpace; 2] {
        [self.side(&-&Vector::axis(axis), -low.clone()), self.side(&Vector::axis(axis), high.clone())]
    }

    fn slab(&self, [x, y, z]: [usize; 3]) -> Primitive {
        let half = self.radius(x, &self.normal.constant);
        let walls = [y, z].map(|i| self.between(i, &self.spans[i]));
        Primitive::Polytope(walls.into_iter().chain([self.between(x, &[-half.clone(), half])]).flatten().collect())
    }

    fn wedges(&self, [x, y, z]: [usize; 3]) -> Vec<Primitive> {
        let slope = self.radius(x, &self.normal.squares[y]);
        let wedge = |side: i32| {
            let along = &Vector::axis(y) * &side.into();
            let flank = |across: Vector| self.side(&(&across - &(&along * &slope)), Rational::new());
            let sides = [flank(Vector::axis(x)), flank(-&Vector::axis(x)), self.side(&along, self.reach(y))];
            Primitive::Polytope(sides.into_iter().chain(self.between(z, &self.spans[z])).collect())
        };
        vec![wedge(-1), wedge(1)]
    }
}
