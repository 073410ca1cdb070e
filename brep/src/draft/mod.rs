//! Turns each primitive into bodies: intersections of the insides of surfaces, or closed meshes.
//!
//! A composite solid becomes a small tree of bodies. The result is a draft, because snapping may still move its
//! surfaces.

mod bezier;
mod branch;
mod extrusion;
mod mending;
mod mesh;
mod pipe;
pub(crate) mod polytope;
mod profile;
mod quadric;
mod revolution;
mod revolved;
mod rounding;

use std::sync::Arc;

pub(crate) use branch::Branch;
pub(crate) use rounding::{Rounding, frame_about, rational_sqrt};

use crate::csg::{Affine, Csg, HalfSpace, Node, Operator, Primitive, Vector};
use crate::space::Extent;
use crate::surface::Surface;
use crate::{Error, Warning, parallel};

/// What snapping may do with a face's surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It may be moved.
    Free,
    /// Its solid's own joints depend on it, so only other surfaces may move to it.
    Fixed,
    /// It only cuts away another sheet, far from the body, and has no patch.
    Hidden,
}

/// One surface of a body.
#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub(crate) surface: Arc<Surface>,
    /// Whether the body is on the surface's inside.
    pub(crate) inside: bool,
    /// Holds the part of the surface that touches the body. Absent for a half-space, and where there is none.
    pub(crate) extent: Option<Extent>,
    pub(crate) role: Role,
    /// Where the sign of the form is not enough to tell the body's side.
    pub(crate) branch: Option<Arc<Branch>>,
}

impl Face {
    fn new(surface: Surface, extent: Option<Extent>, role: Role) -> Self {
        Self { surface: Arc::new(surface), inside: true, extent, role, branch: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// Planes alone, with a bounded intersection.
    Polytope,
    /// One plane.
    Half,
    /// A curved surface, and then planes. With `pointed`, the last plane only marks a cone's apex.
    Curved { pointed: bool },
    /// One face for each triangle.
    Mesh { points: Vec<Vector>, triangles: Vec<[usize; 3]> },
}

/// A leaf of the tree that is evaluated.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    /// The leaf of the input that it is, or is a piece of.
    pub(crate) leaf: usize,
    pub(crate) faces: Vec<Face>,
    pub(crate) kind: Kind,
    /// Absent for a half-space.
    pub(crate) extent: Option<Extent>,
}

/// A tree of bodies.
#[derive(Debug, Default)]
pub(crate) struct Draft {
    /// Each node comes after its operands.
    pub(crate) nodes: Vec<Node>,
    pub(crate) root: usize,
    /// The node of each leaf of the input.
    pub(crate) roots: Vec<usize>,
    pub(crate) bodies: Vec<Body>,
    pub(crate) warnings: Vec<Warning>,
    /// The furthest that a surface has moved from where the input has it.
    pub(crate) moved: f64,
}

/// Why a primitive has no bodies.
#[derive(Debug)]
enum Refusal {
    /// Its numbers describe no solid, so it is empty.
    Invalid(String),
    /// This kind of solid cannot be evaluated.
    Unsupported(String),
    /// Its solid is unknown.
    Broken(String),
}

fn no_volume() -> Refusal {
    Refusal::Invalid("it encloses no volume".into())
}

/// The node that holds a primitive.
type Built = Result<usize, Refusal>;

/// Builds the bodies of one leaf.
struct Builder<'a> {
    draft: &'a mut Draft,
    leaf: usize,
    placement: Affine,
    rounding: Rounding,
    /// The tolerance in the primitive's own coordinates.
    tolerance: f64,
    /// The most that the placement stretches a length.
    stretch: f64,
}

impl Draft {
    pub(crate) fn new(csg: &Csg, tolerance: f64) -> Result<Self, Error> {
        let mut draft = Self::empty();
        for part in parallel::map(csg.leaves.len(), |leaf| Self::of_leaf(csg, leaf, tolerance)) {
            draft.append(part?);
        }
        let mut built = Vec::with_capacity(csg.nodes.len());
        for node in &csg.nodes {
            draft.root = match *node {
                Node::Empty => 0,
                Node::Leaf(leaf) => draft.roots[leaf],
                Node::Operation(operator, left, right) => draft.combine(operator, built[left], built[right]),
            };
            built.push(draft.root);
        }
        Ok(draft)
    }

    /// The leaves without their tree. One that cannot be built is empty.
    pub(crate) fn of_valid_leaves(csg: &Csg, tolerance: f64) -> Self {
        let mut draft = Self::empty();
        for part in parallel::map(csg.leaves.len(), |leaf| Self::of_leaf(csg, leaf, tolerance)) {
            draft.append(part.unwrap_or_else(|_| Self::empty()));
        }
        draft
    }

    fn empty() -> Self {
        Self { nodes: vec![Node::Empty], ..Self::default() }
    }

    fn of_leaf(csg: &Csg, index: usize, tolerance: f64) -> Result<Self, Error> {
        let mut draft = Self { bodies: Vec::with_capacity(1), ..Self::empty() };
        draft.root = draft.add_leaf(csg, index, tolerance)?;
        Ok(draft)
    }

    /// Takes in the draft of the next leaf.
    fn append(&mut self, part: Self) {
        let (nodes, bodies) = (self.nodes.len() - 1, self.bodies.len());
        let moved = |node: usize| if node == 0 { 0 } else { nodes + node };
        self.nodes.extend(part.nodes[1..].iter().map(|node| match *node {
            Node::Empty => Node::Empty,
            Node::Leaf(body) => Node::Leaf(bodies + body),
            Node::Operation(operator, left, right) => Node::Operation(operator, moved(left), moved(right)),
        }));
        self.roots.push(moved(part.root));
        self.bodies.extend(part.bodies);
        self.warnings.extend(part.warnings);
        self.moved = self.moved.max(part.moved);
    }

    fn add_leaf(&mut self, csg: &Csg, index: usize, tolerance: f64) -> Result<usize, Error> {
        let leaf = &csg.leaves[index];
        let stretch = leaf.placement.axes.iter().map(|axis| axis.to_f64().norm()).fold(0.0, f64::max);
        let built = if leaf.placement.is_translation() || !leaf.placement.determinant().is_zero() {
            let placement = Rounding::new(tolerance).placement(&leaf.placement);
            let tolerance = tolerance / stretch;
            Builder { draft: self, leaf: index, placement, rounding: Rounding::new(tolerance), tolerance, stretch }
                .primitive(&leaf.primitive)
        } else {
            Err(Refusal::Invalid("its placement is singular".into()))
        };
        let too_large = |body: &Body| {
            body.extent.as_ref().is_some_and(|extent| extent.bounds.reach() > 1e100 || !extent.bounds.is_finite())
        };
        match built {
            Ok(_) if self.bodies.iter().any(too_large) => {
                Err(Error::Failed(format!("{}: it reaches further than 1e100 mm", leaf.name)))
            }
            Ok(node) => Ok(node),
            Err(Refusal::Invalid(cause)) => {
                self.bodies.clear();
                self.nodes.truncate(1);
                self.warnings.push(Warning { message: format!("{} is empty: {cause}", leaf.name), invalid: true });
                Ok(0)
            }
            Err(Refusal::Unsupported(kind)) => Err(Error::Unsupported { name: leaf.name.to_string(), kind }),
            Err(Refusal::Broken(cause)) => Err(Error::Failed(format!("{}: {cause}", leaf.name))),
        }
    }

    pub(crate) fn add_body(&mut self, body: Body) -> usize {
        self.bodies.push(body);
        self.nodes.push(Node::Leaf(self.bodies.len() - 1));
        self.nodes.len() - 1
    }

    pub(crate) fn combine(&mut self, operator: Operator, left: usize, right: usize) -> usize {
        self.nodes.push(Node::Operation(operator, left, right));
        self.nodes.len() - 1
    }
}

impl Builder<'_> {
    fn primitive(&mut self, primitive: &Primitive) -> Built {
        match primitive {
            Primitive::Polyhedron { points, faces } => self.polyhedron(points, faces),
            Primitive::Polytope(sides) => {
                let planes = sides.iter().map(|side| self.half_space(side)).collect::<Result<_, _>>()?;
                self.polytope(planes, Role::Free)
            }
            Primitive::Half(side) => {
                let face = Face::new(self.half_space(side)?, None, Role::Free);
                Ok(self.add(vec![face], Kind::Half, None))
            }
            Primitive::Ellipsoid { centre, axes } => {
                let frame = Affine {
                    axes: axes.each_ref().map(|axis| self.rounding.point(axis)),
                    origin: self.rounding.point(centre),
                };
                self.ellipsoid(&frame, Role::Free)
            }
            Primitive::Cone { base, height, axes, top } => self.cone(base, height, axes, top),
            Primitive::Particle { base, height, radii } => self.particle(base, height, radii),
            Primitive::ConicCylinder { base, height, breadth, half_width, asymptote } => {
                self.conic_cylinder([base, height, breadth], half_width, asymptote.as_ref())
            }
            Primitive::Dome { base, height, major, radii, asymptote } => {
                self.dome([base, height, major], radii, asymptote.as_ref())
            }
            Primitive::Hyperboloid { base, height, major, minor, neck } => {
                self.hyperboloid([base, height, major], minor, neck)
            }
            Primitive::Torus { centre, axis, radius, tube } => self.torus(centre, axis, radius, tube),
            Primitive::EllipticTorus { centre, axis, radius, major, minor } => {
                self.elliptic_torus([centre, axis, major], radius, minor)
            }
            Primitive::Pipe(points) => self.pipe(points),
            Primitive::Mesh { points, triangles } => self.mesh(points, triangles),
            Primitive::Extrusion { base, height, axes, profile } => self.extrusion(base, height, axes, profile),
            Primitive::Revolution { base, axis, radial, angle, profile } => {
                self.revolution([base, axis, radial], angle, profile)
            }
            Primitive::Unsupported(kind) => Err(Refusal::Unsupported(kind.clone())),
        }
    }

    fn half_space(&self, side: &HalfSpace) -> Result<Surface, Refusal> {
        let (normal, offset) = self.rounding.equation(&side.normal, &side.offset);
        self.plane(
            &(&normal
                * &(offset / Some(normal.norm_squared()).filter(|norm| !norm.is_zero()).ok_or_else(no_volume)?)),
            &normal,
        )
    }

    /// The plane through a point with this outward normal, both in the primitive's own coordinates.
    fn plane(&self, point: &Vector, normal: &Vector) -> Result<Surface, Refusal> {
        let [a, b, c] = &self.placement.axes;
        let normal = match self.placement.is_translation() {
            true => normal.clone(),
            false => {
                let cofactors = Affine { axes: [b.cross(c), c.cross(a), a.cross(b)], origin: Vector::default() };
                &cofactors.vector(normal) * &self.placement.determinant().signum()
            }
        };
        Surface::through(&self.placement.point(point), &normal).ok_or_else(no_volume)
    }

    fn add(&mut self, faces: Vec<Face>, kind: Kind, extent: Option<Extent>) -> usize {
        self.draft.add_body(Body { leaf: self.leaf, faces, kind, extent })
    }

    /// The node that joins these by one operator. Without any it is the empty set.
    fn join(&mut self, operator: Operator, nodes: impl IntoIterator<Item = usize>) -> usize {
        nodes.into_iter().reduce(|left, right| self.draft.combine(operator, left, right)).unwrap_or(0)
    }

    /// Notes a move, given in the primitive's own coordinates.
    fn note_move(&mut self, distance: f64) {
        self.draft.moved = self.draft.moved.max(distance * self.stretch);
    }
}
