//! The solids at the leaves of a tree, with their numbers as stored.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rug::Rational;

use super::{Compound, HalfSpace, Quadric, Shared, Trimmed, Vector};
use crate::boundary::Boundary;

/// A corner of a pipe's centre line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PipePoint {
    /// Where the corner is.
    pub at: Vector,
    /// The outer diameter.
    pub outer: Rational,
    /// The diameter of the bore, or zero.
    pub inner: Rational,
    /// The radius of the arc that rounds the corner.
    pub bend: Rational,
}

/// A plane figure, bounded by segments in any order and direction. Its inside follows the even-odd rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Profile {
    /// The points that the segments name by index.
    pub points: Vec<[Rational; 2]>,
    /// The boundary.
    pub segments: Vec<Segment>,
}

/// A piece of a profile's boundary.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Segment {
    /// A straight line.
    Line { start: usize, end: usize },
    /// A circular arc. `centre_left` puts the centre to the left of the direction from `start` to `end`.
    Arc { start: usize, end: usize, radius: Rational, centre_left: bool, clockwise: bool },
    /// A full circle.
    Circle { centre: usize, through: usize },
    /// A Bézier curve with these control points.
    Bezier(Vec<usize>),
}

/// One primitive of an evaluated tree, as snapping left it.
#[derive(Clone, Debug)]
pub struct Settled {
    /// The snapped tree, which only the evaluator can read.
    pub draft: Arc<dyn Any + Send + Sync>,
    /// The primitive's place among its leaves.
    pub leaf: usize,
}

impl Settled {
    /// Whether this is a later primitive of the same tree.
    pub fn follows(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.draft, &other.draft) && self.leaf > other.leaf
    }
}

impl PartialEq for Settled {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.draft, &other.draft) && self.leaf == other.leaf
    }
}

impl Eq for Settled {}

impl Hash for Settled {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.leaf.hash(state);
    }
}

/// A solid in its own coordinates. Lengths are in millimetres.
///
/// A primitive whose numbers describe no volume is the empty set, with a warning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Primitive {
    /// The bounded intersection of half-spaces. Each face names three `points` on its plane, counter-clockwise seen
    /// from outside.
    Polyhedron { points: Vec<Vector>, faces: Vec<[usize; 3]> },
    /// The bounded intersection of half-spaces, given by their equations.
    Polytope(Vec<HalfSpace>),
    /// A half-space.
    Half(HalfSpace),
    /// One side of a quadric. Before a tree is evaluated, bounded solids take its place.
    Quadric(Box<Quadric>),
    /// The union of some primitives, each of which snaps on its own.
    Several(Vec<Self>),
    /// The points `centre + x axes[0] + y axes[1] + z axes[2]` with `x² - y² <= z <= top` and `x` and `y` from -1 to 1.
    /// The top is above 1.
    Saddle { centre: Vector, axes: [Vector; 3], top: Rational },
    /// The image of the unit ball under the map with these `axes` and this `centre`.
    Ellipsoid { centre: Vector, axes: [Vector; 3] },
    /// A truncated general cone. The base ellipse about `base` has the semi-axes `axes`. The top ellipse, about
    /// `base + height`, has the same directions and the lengths of `top`, which are zero for an apex.
    Cone { base: Vector, height: Vector, axes: [Vector; 2], top: [Vector; 2] },
    /// The convex hull of the balls about `base` and `base + height`. One of the `radii` may be zero.
    Particle { base: Vector, height: Vector, radii: [Rational; 2] },
    /// A parabola, or a hyperbola if `asymptote` is given, swept along `height`. The profile has its vertex at
    /// `base + breadth`, and is closed by a chord of length `2 half_width` about `base`. The asymptotes cross
    /// `asymptote` beyond the vertex.
    ConicCylinder { base: Vector, height: Vector, breadth: Vector, half_width: Rational, asymptote: Option<Rational> },
    /// An elliptic paraboloid, or one sheet of a hyperboloid if `asymptote` is given, with its vertex at
    /// `base + height`. The base ellipse has `radii[0]` in the direction `major` and `radii[1]` across it. The apex of
    /// the asymptotic cone is `asymptote` beyond the vertex.
    Dome { base: Vector, height: Vector, major: Vector, radii: [Rational; 2], asymptote: Option<Rational> },
    /// A hyperboloid of one sheet. Both ends have the semi-axis `major`, and one of length `minor` across it. At half
    /// height the section is `neck` times as large, with `0 < neck < 1`.
    Hyperboloid { base: Vector, height: Vector, major: Vector, minor: Rational, neck: Rational },
    /// The points within `tube` of the circle of this `radius` about `axis`.
    Torus { centre: Vector, axis: Vector, radius: Rational, tube: Rational },
    /// An ellipse revolved about `axis`, its centre at `radius` from it. The major semi-axis has the length of `major`
    /// and the same angle to `axis`, leaning outward towards `axis`. The other semi-axis has the length `minor`.
    /// Only what is on the near side of the axis counts, so a negative radius gives a lemon.
    EllipticTorus { centre: Vector, axis: Vector, radius: Rational, major: Vector, minor: Rational },
    /// A tube along a polyline with rounded corners.
    Pipe(Vec<PipePoint>),
    /// The points that a closed mesh encloses, by crossing parity. The winding of the triangles is ignored.
    Mesh { points: Vec<Vector>, triangles: Vec<[usize; 3]> },
    /// The points about which a closed mesh winds at all, so shells that overlap unite and a reversed shell inside
    /// another is a void. If its triangles disagree about the outside, it is a [`Self::Mesh`], with a warning.
    OrientedMesh { points: Vec<Vector>, triangles: Vec<[usize; 3]> },
    /// An [`Self::OrientedMesh`] as people's files have it: triangles that are repeated or reversed are mended.
    LooseMesh { points: Vec<Vector>, triangles: Vec<[usize; 3]> },
    /// The points `base + u axes[0] + v axes[1] + t height`, with `(u, v)` inside the profile and `0 <= t <= 1`.
    Extrusion { base: Vector, height: Vector, axes: [Vector; 2], profile: Profile },
    /// The profile, with `u` along `radial` and `v` along `axis`, swept right-handedly through `angle` radians. The
    /// lengths of the two directions are ignored. Loose ends of the profile are joined to the axis.
    Revolution { base: Vector, axis: Vector, radial: Vector, angle: Rational, profile: Profile },
    /// A solid that was constructed from others.
    Compound(Box<Compound>),
    /// A CAD kernel's solid. Before a tree is evaluated, a [`Self::Trimmed`] or a mesh takes its place.
    Boundary(Shared<Boundary>),
    /// A solid whose faces are pieces of exact surfaces.
    Trimmed(Shared<Trimmed>),
    /// A primitive of a tree that has been evaluated.
    Settled(Settled),
    /// A solid that cannot be evaluated. The text names its kind, and makes the part unsupported.
    Unsupported(String),
}

impl From<Compound> for Primitive {
    fn from(compound: Compound) -> Self {
        Self::Compound(compound.into())
    }
}
