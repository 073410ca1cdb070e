//! Turns each primitive into bodies: intersections of the insides of surfaces, closed meshes, or trimmed solids.
//!
//! A composite solid becomes a small tree of bodies. The result is a draft, because snapping may still move its
//! surfaces.

mod bezier;
mod branch;
mod builder;
mod cells;
mod compound;
mod convex;
mod exposure;
mod extrusion;
mod mending;
mod mesh;
mod partition;
mod pipe;
pub(crate) mod polytope;
mod profile;
mod quadric;
mod repair;
mod revolution;
mod revolved;
mod settled;
mod sewing;
mod trimmed;

use crate::geometry::foci::Foci;
use rustc_hash::FxHashMap;
use selvedge_kernel::number::Sign;
use selvedge_kernel::polynomial::Form;
use std::sync::Arc;

pub(crate) use branch::Branch;
use builder::{Builder, Built, Refusal, no_volume};
pub(crate) use convex::MOST_LOOSE_FACES;
pub(crate) use mesh::Mesh;
pub(crate) use polytope::Rim;
pub(crate) use selvedge_model::csg::simplest_near;
pub(crate) use selvedge_model::rounding::{Rounding, frame_about, rational_sqrt};
pub(crate) use settled::Earlier;
pub use sewing::sew;
pub(crate) use trimmed::Guided;
pub use trimmed::lack_of;

use crate::csg::{Csg, Leaf, Node, Operator, Primitive};
use crate::geometry::space::{Bounds, Extent};
use crate::geometry::surface::Surface;
use crate::{Error, Warning, parallel};

/// So many leaves are drafted before their planes are pooled.
const BLOCK: usize = 1024;

/// What snapping may do with a face's surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It may be moved.
    Free,
    /// Its solid's own joints depend on it. Free surfaces move to it, and it moves only to another that is fixed.
    Fixed,
    /// It is between two bodies of one solid, and never moves on its own.
    Joint,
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
    pub(crate) fn new(surface: Surface, extent: Option<Extent>, role: Role) -> Self {
        Self { surface: Arc::new(surface), inside: true, extent, role, branch: None }
    }

    /// The sign of the surface's form on the side away from the body.
    pub(crate) fn beyond(&self) -> Sign {
        self.surface.outside * Sign::positive_if(self.inside)
    }
}

/// Which points a closed mesh holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    /// Those from which a ray crosses an odd number of triangles.
    Parity,
    /// Those whose winding number is not zero.
    Winding,
}

#[derive(Clone, Debug)]
pub(crate) enum BodyKind {
    /// Planes alone, with a bounded intersection. Each has its rim.
    Polytope(Vec<Rim>),
    /// One plane.
    Half,
    /// A curved surface, and then planes. With `pointed`, the last plane only marks a cone's apex.
    Curved { pointed: bool },
    /// One face for each triangle that is exposed.
    Mesh(Mesh),
    /// One face for each trim.
    Trimmed(Arc<Guided>),
}

/// A leaf of the tree that is evaluated.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    /// The leaf of the input that it is, or is a piece of.
    pub(crate) leaf: usize,
    pub(crate) faces: Vec<Face>,
    pub(crate) kind: BodyKind,
    /// Absent for a half-space.
    pub(crate) extent: Option<Extent>,
}

impl Body {
    /// Whether snapping has left nothing of it.
    pub(crate) fn has_vanished(&self) -> bool {
        self.faces.is_empty() && self.mesh().is_none()
    }

    /// Whether it is all that is on its side of each of its faces.
    pub(crate) fn is_intersection(&self) -> bool {
        !matches!(self.kind, BodyKind::Mesh(_) | BodyKind::Trimmed(_))
    }

    pub(crate) fn mesh(&self) -> Option<&Mesh> {
        if let BodyKind::Mesh(mesh) = &self.kind { Some(mesh) } else { None }
    }
}

/// A tree of bodies.
#[derive(Clone, Debug, Default)]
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
    /// The same for each leaf.
    pub(crate) drift: Vec<f64>,
}

impl Draft {
    pub(crate) fn new(csg: &Csg, tolerance: f64) -> Result<Self, Error> {
        let mut draft = Self::empty();
        draft.bodies.reserve(csg.leaves.len());
        let is_large = |leaf: &Leaf| match &*leaf.primitive {
            Primitive::Mesh { triangles, .. }
            | Primitive::OrientedMesh { triangles, .. }
            | Primitive::LooseMesh { triangles, .. } => triangles.len() > 100,
            _ => false,
        };
        let (is_worth, mut planes) = (csg.leaves.len() >= 16 || csg.leaves.iter().any(is_large), FxHashMap::default());
        for first in (0..csg.leaves.len()).step_by(BLOCK) {
            let count = BLOCK.min(csg.leaves.len() - first);
            for part in parallel::map_if(is_worth, count, |leaf| Self::of_leaf(csg, first + leaf, tolerance)) {
                let mut part = part?;
                if csg.leaves.len() > BLOCK {
                    part.share_planes(&mut planes);
                }
                draft.append(part);
            }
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

    /// Keeps one copy of each plane that many leaves have.
    fn share_planes(&mut self, known: &mut FxHashMap<(Arc<Form>, Sign), Arc<Surface>>) {
        let faces = self.bodies.iter_mut().flat_map(|body| &mut body.faces);
        for Face { surface, .. } in faces.filter(|face| face.surface.as_plane().is_some()) {
            *surface = known.entry((surface.form.clone(), surface.outside)).or_insert_with(|| surface.clone()).clone();
        }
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

    /// Takes in the draft of the next leaf, and returns its node.
    pub(crate) fn append(&mut self, part: Self) -> usize {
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
        self.drift.push(part.moved);
        self.moved = self.moved.max(part.moved);
        moved(part.root)
    }

    /// Notes that a leaf's surfaces have moved by up to this much more.
    pub(crate) fn add_drift(&mut self, leaf: usize, distance: f64) {
        self.drift[leaf] += distance;
        self.moved = self.moved.max(self.drift[leaf]);
    }

    /// The box of the bounded bodies.
    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::union_of(self.bodies.iter().filter_map(|body| Some(body.extent.as_ref()?.bounds)))
    }

    pub(crate) fn foci(&self) -> Foci {
        Foci::new(self.bodies.iter().filter_map(|body| Some(&*body.faces.first()?.surface)), || self.bounds())
    }

    pub(crate) fn face(&self, [body, face]: [usize; 2]) -> &Face {
        &self.bodies[body].faces[face]
    }

    /// Each face that touches its body, as the numbers of the body and of the face.
    pub(crate) fn real_faces(&self) -> impl Iterator<Item = [usize; 2]> {
        let all =
            self.bodies.iter().enumerate().flat_map(|(index, body)| (0..body.faces.len()).map(move |i| [index, i]));
        all.filter(|&[body, face]| self.face([body, face]).extent.is_some() || self.bodies[body].extent.is_none())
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
