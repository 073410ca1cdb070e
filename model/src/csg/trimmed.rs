//! Solids that are given by their faces, once those have exact surfaces.
//!
//! Such a solid has no one formula. Near any point, though, it is a rule in the sides of a few surfaces, and the rules of
//! neighbouring places agree. Doubles only choose the rule, and the evaluator finds the sides exactly.

use std::any::Any;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use rug::Rational;
use smallvec::SmallVec;

use super::{Affine, HalfSpace, Vector};

type Vec3 = nalgebra::Vector3<f64>;

/// Something large, which equals only itself.
pub struct Shared<T>(pub Arc<T>);

impl<T> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Eq for Shared<T> {}

/// No order may depend on an address.
impl<T> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl<T> Debug for Shared<T> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(std::any::type_name::<T>())
    }
}

/// A curved surface in its own coordinates. Its inside is where the left of its equation is less than the right.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Standard {
    /// `x² + y² + z² = 1`.
    Sphere,
    /// `x² + weight y² = (1 + slope z)²`, with a weight near 1.
    Cone { slope: Rational, weight: Rational },
    /// `(x / a)² + (y / b)² = 1`, where `a` and `b` are positive. Each is 1 plus its own slope times `z`, and the slopes differ.
    QuarticCone([Rational; 2]),
    /// `x² + y² = 1 - z`.
    Paraboloid,
    /// `x² - y² = z`.
    Saddle,
    /// `x² = 1 - y`.
    ParabolicCylinder,
    /// `k x² + 1 = y²`, for the sheet with a positive `y`.
    HyperbolicCylinder(Rational),
    /// `k (x² + y²) + 1 = z²`, for the sheet with a positive `z`.
    TwoSheets(Rational),
    /// `x² + y² = 1 + k z²`.
    OneSheet(Rational),
    /// The ellipse `(radius, 0) + cos φ section[0] + sin φ section[1]` in `ρ` and `z`, where `ρ² = x² + weight y²`.
    Torus { radius: Rational, section: [[Rational; 2]; 2], weight: Rational },
    /// A polynomial curve in `x` and `y` by its coefficients, the constant one first, swept along `z`. Its inside is on
    /// its left, from 0 to 1. If it ends where it starts, that piece is the whole wall. Past a cusp at an end, the wall goes
    /// straight on.
    Swept(Vec<Vector>),
}

impl Standard {
    /// The torus whose tube has a radius across the axis, and one along it.
    pub fn torus(radius: Rational, [across, along]: [Rational; 2], weight: Rational) -> Self {
        Self::Torus { radius, section: [[across, Rational::new()], [Rational::new(), along]], weight }
    }
}

/// An exact surface with an inside.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Wall {
    /// The boundary of a half-space.
    Plane(HalfSpace),
    /// A standard surface under a map.
    Curved(Standard, Box<Affine>),
}

/// What a [`Trim`] is to its solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// A face.
    Face,
    /// It parts two faces that are nearly tangent, and has the step between them.
    Step,
    /// It only tells places apart, and has no face.
    Mark,
}

/// A piece of a wall.
#[derive(Clone, Debug)]
pub struct Trim {
    /// The wall's place in the list.
    pub wall: usize,
    /// What it is there for.
    pub duty: Duty,
    /// It is within `margin` of the convex hull of these.
    pub hull: Vec<Vec3>,
    /// See `hull`.
    pub margin: f64,
}

/// A weight that counts where some walls of a [`Rule`] have given sides. Each bit stands for one wall.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The walls that matter.
    pub walls: u128,
    /// Those of them that a point has to be inside.
    pub inside: u128,
    /// The weight.
    pub weight: i32,
}

/// The solid near some point: where the weights of its terms add up to more than zero.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// The walls that the bits stand for.
    pub walls: SmallVec<[u32; 4]>,
    /// The terms.
    pub terms: SmallVec<[Term; 3]>,
}

impl Rule {
    /// The sum for a point that is inside the walls with these bits.
    pub fn sum(&self, inside: u128) -> i32 {
        self.terms.iter().filter(|term| inside & term.walls == term.inside).map(|term| term.weight).sum()
    }
}

/// What is in a small ball.
pub enum Vicinity {
    /// No face.
    Clear,
    /// The solid follows this rule there.
    Ruled(Rule),
    /// The ball is too large to tell, or in an unlucky place.
    Unknown,
}

/// Knows in doubles where the faces of a [`Trimmed`] are.
pub trait Guide: Any + Send + Sync {
    /// What is in a ball. Only a patient caller is told that beside a vertex, where it takes longer.
    fn vicinity(&self, centre: &Vec3, radius: f64, is_patient: bool) -> Vicinity;

    /// Whether the solid holds a point that is clear of its faces, if that can be told.
    fn holds(&self, point: &Vec3) -> Option<bool>;

    /// False only if a ball misses a trim.
    fn may_touch(&self, trim: usize, centre: &Vec3, radius: f64) -> bool;

    /// False only if two trims have no point in common.
    fn may_meet(&self, trims: [usize; 2]) -> bool;
}

/// A solid whose faces are pieces of exact surfaces.
pub struct Trimmed {
    /// The distinct surfaces. Each has a trim.
    pub walls: Vec<Wall>,
    /// Together they hold its boundary.
    pub trims: Vec<Trim>,
    /// Gives its rules.
    pub guide: Box<dyn Guide>,
}
