//! The two families of solids that can be divided: those of eight corners, and those that go round the `z` axis.

use std::array::from_fn;
use std::f64::consts::TAU;

use selvedge_construct::decimal;
use selvedge_model::csg::{HalfSpace, Primitive, Quadric, Vector};
use selvedge_model::zone::{Vec3, bounds};

use super::scope::exact;
use super::tree::Tree;

/// Four corners at one height, and the four above them.
#[derive(Clone, Debug)]
pub struct Block {
    pub corners: [Vec3; 8],
    /// Whether a side that is not flat is a saddle. Otherwise it is the plane that fits it.
    pub may_twist: bool,
}

/// A tube, a cone, a polycone or a polyhedra.
#[derive(Clone, Debug)]
pub struct Round {
    /// Each has its height, and the inner and the outer radius there.
    pub planes: Vec<Vec3>,
    /// In how many flat sides it goes round, if it is not round. The radii are to those.
    pub sides: Option<usize>,
    /// Where it starts and how far it goes, in radians.
    pub sweep: [f64; 2],
}

#[derive(Clone, Debug)]
pub enum Form {
    Block(Block),
    Round(Round),
}

impl Block {
    /// From the half-height, the slant of the axis, and for each end: its half-length in `y`, those in `x` at its two
    /// edges, and its shear.
    pub fn trapezoid(height: f64, [theta, phi]: [f64; 2], ends: [[f64; 4]; 2]) -> Self {
        let axis = Vec3::new(libm::tan(theta) * libm::cos(phi), libm::tan(theta) * libm::sin(phi), 1.0) * height;
        let corner = |index: usize| {
            let ([y, near, far, shear], is_far) = (ends[index / 4], index % 4 > 1);
            let (x, y) = if is_far { (far, y) } else { (near, -y) };
            let x = if matches!(index % 4, 1 | 2) { x } else { -x };
            Vec3::new(x + y * libm::tan(shear), y, 0.0) + if index < 4 { -axis } else { axis }
        };
        Self { corners: from_fn(corner), may_twist: false }
    }

    pub fn tree(&self, tree: &Tree) -> Tree {
        let (corners, [low, high]) = (self.corners.each_ref().map(exact), bounds(&self.corners));
        let area = |first: usize| {
            (&corners[first + 2] - &corners[first]).cross(&(&corners[first + 3] - &corners[first + 1]))[2].clone()
        };
        let sense = ((area(0) + area(4)) * (&corners[4] - &corners[0])[2].clone()).signum();
        if sense.is_zero() && self.may_twist {
            // Both ends of a tetrahedron are edges.
            return tree.hull(&self.corners);
        }
        let (mut planes, mut saddles) = (Vec::new(), Vec::new());
        for side in (0..4).map(|i| [i, (i + 1) % 4, (i + 1) % 4 + 4, i + 4]) {
            let [a, b, c, d] = side.map(|index| &corners[index]);
            let normal = &(c - a).cross(&(d - b)) * &sense;
            if self.may_twist && normal.direction().dot(&(b - a).to_f64()).abs() > 1e-9 {
                saddles.push(twisted([a, b, c, d]).times(&sense));
            } else if !normal.is_zero() {
                planes.push(HalfSpace { offset: normal.dot(&(&(a + b) + &(c + d))) / 4u32, normal });
            }
        }
        // A saddle needs walls to close the block, which are clear of it.
        for i in if saddles.is_empty() { 2..3 } else { 0..3 } {
            let spare = if i == 2 { 0.0 } else { 0.1 * (high - low).xy().norm() };
            planes.push(HalfSpace { normal: Vector::axis(i), offset: decimal(high[i] + spare) });
            planes.push(HalfSpace { normal: -&Vector::axis(i), offset: decimal(spare - low[i]) });
        }
        let shorten = |HalfSpace { normal, offset }: HalfSpace| {
            let size = normal[normal.direction().iamax()].clone().abs();
            HalfSpace { normal: &normal / &size, offset: offset / size }
        };
        let block = tree.of(Primitive::Polytope(planes.into_iter().map(shorten).collect()));
        saddles.into_iter().fold(block, |block, saddle| block & tree.of(Primitive::Quadric(saddle.into())))
    }

    /// The part between two shares of its length along an axis, about its own middle, and that middle.
    pub fn slice(&self, axis: usize, shares: [f64; 2]) -> (Self, Vec3) {
        let partner = |index: usize| index ^ [1, 3, 4][axis];
        let is_far = |index: usize| [matches!(index % 4, 1 | 2), index % 4 > 1, index > 3][axis];
        let corners: [Vec3; 8] = from_fn(|index| {
            let [near, far] = if is_far(index) { [partner(index), index] } else { [index, partner(index)] };
            self.corners[near].lerp(&self.corners[far], shares[usize::from(is_far(index))])
        });
        let middle = corners.iter().sum::<Vec3>() / 8.0;
        (Self { corners: corners.map(|corner| exact(&(corner - middle)).to_f64()), ..*self }, middle)
    }

    /// Its mean length along an axis.
    pub fn length(&self, axis: usize) -> f64 {
        let [near, far] = [0.0, 1.0].map(|share| self.slice(axis, [share; 2]).1[axis]);
        far - near
    }
}

/// What is to the left of the line that goes from `ab` at one height to `dc` at another.
fn twisted([a, b, c, d]: [&Vector; 4]) -> Quadric {
    let (rise, up) = ((d - a)[2].clone().recip(), Vector::axis(2));
    let path = |from: &Vector, to: &Vector, i: usize| {
        Quadric::affine(&(&up * &((to - from)[i].clone() * &rise)), from, &from[i])
    };
    let along = |i: usize| path(b, c, i).plus(&(-1).into(), &path(a, d, i));
    let offset = |i: usize| Quadric::affine(&Vector::axis(i), &Vector::default(), 0).plus(&(-1).into(), &path(a, d, i));
    along(1).product(&offset(0)).plus(&(-1).into(), &along(0).product(&offset(1)))
}

impl Round {
    pub fn tree(&self, tree: &Tree) -> Result<Tree, String> {
        if self.planes.len() < 2 || self.planes.iter().any(|plane| plane.y < 0.0 || plane.y > plane.z) {
            return Err("it needs two planes, and on each an inner radius from 0 to the outer one".into());
        } else if let Some(sides) = self.sides {
            let stretch = 1.0 / libm::cos(0.5 * self.sweep[1].min(TAU) / sides as f64);
            let outer = self.planes.iter().map(|plane| [plane.z * stretch, plane.x]);
            let inner = self.planes.iter().rev().map(|plane| [plane.y * stretch, plane.x]);
            return tree.revolved(&Vec::from_iter(outer.chain(inner)), self.sweep, self.sides);
        }
        let ring = |pair: &[Vec3]| {
            let [inner, outer] = [1, 2].map(|i| tree.frustum([pair[0].x, pair[1].x], [pair[0][i], pair[1][i]]));
            outer - inner
        };
        Ok(self.planes.windows(2).map(ring).fold(tree.empty(), |all, ring| all | ring).swept(self.sweep))
    }

    /// The part between two heights, about the middle of those.
    pub fn between(&self, [low, high]: [f64; 2]) -> Self {
        let ends = self.planes.windows(2).filter(|pair| pair[0].x != pair[1].x).flat_map(|pair| {
            let at =
                |plane: &Vec3| pair[0].lerp(&pair[1], (plane.x.clamp(low, high) - pair[0].x) / (pair[1].x - pair[0].x));
            let ends = [at(&pair[0]), at(&pair[1])].map(|end| exact(&(end - Vec3::x() * 0.5 * (low + high))).to_f64());
            (ends[0].x != ends[1].x).then_some(ends)
        });
        Self { planes: ends.flatten().collect(), ..*self }
    }

    /// The part between two shares of the thickness of its wall.
    pub fn layer(&self, shares: [f64; 2]) -> Self {
        let radius = |plane: &Vec3, share: f64| (plane.y + (plane.z - plane.y) * share).max(0.0);
        let planes =
            self.planes.iter().map(|plane| Vec3::new(plane.x, radius(plane, shares[0]), radius(plane, shares[1])));
        Self { planes: planes.collect(), ..*self }
    }
}

impl Form {
    pub fn tree(&self, tree: &Tree) -> Result<Tree, String> {
        match self {
            Self::Block(block) => Ok(block.tree(tree)),
            Self::Round(round) => round.tree(tree),
        }
    }
}
