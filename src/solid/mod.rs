//! Evaluated solids: their measures, their meshes, and the way into their topology.

mod body;
mod evaluated;
mod geometry;
mod history;
mod measures;
mod motion;
mod numbering;
mod queries;
mod section;
mod topology;

use std::fmt;
use std::sync::{Arc, OnceLock, PoisonError, Weak};

pub(crate) use evaluated::{Evaluated, Log};
pub use geometry::AlgebraicNumber;
pub use history::{Descent, Source};
pub(crate) use motion::Motion;
pub use queries::{Hit, Nearest};
pub use section::{Section, Stroke};
use selvedge_model::csg::Affine;
pub use topology::{Body, Coedge, Edge, Face, Loop, Shell, Vertex};

use crate::error::failure;
use crate::number::vector;
use crate::rounded::Rounded;
use crate::shape::{operands, product};
use crate::{Location, Number, Options, Primitive, Result, Shape, Transform};

/// The exact, checked boundary of a shape. It never changes, any thread may use it, and a clone shares its data.
///
/// It may be empty, or have several bodies. Faces are as large as they can be and nothing is a seam, so a face may
/// have no edge, and an edge no vertex. Where the solid touches itself, an edge has more than two faces.
#[derive(Clone)]
pub struct Solid(pub(crate) Arc<Data>);

pub(crate) struct Data {
    pub(crate) own: Arc<Evaluated>,
    pub(crate) motion: Motion,
    measured: OnceLock<measures::Measured>,
}

/// Closed surfaces of triangles. They are manifold by index: where the solid touches itself, points are repeated.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The corners.
    pub points: Vec<[f64; 3]>,
    /// Each triangle's points, counter-clockwise when seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// Outward unit normals of the exact surfaces.
    pub normals: Vec<[f32; 3]>,
    /// Each triangle's normals, one for each of its corners.
    pub triangle_normals: Vec<[u32; 3]>,
    /// The pairs of points that follow the solid's edges.
    pub lines: Vec<[u32; 2]>,
}

impl Shape {
    /// Finds the exact boundary.
    pub fn evaluate(&self) -> Result<Solid> {
        self.evaluate_with(&Options::new())
    }

    /// Finds the exact boundary, under these options.
    ///
    /// The shape of a model's [part](crate::Part) is evaluated in its own coordinates and then moved, as a
    /// [`Batch`](crate::Batch) does it. Its copies share that work for as long as the solid of one is kept.
    pub fn evaluate_with(&self, options: &Options) -> Result<Solid> {
        options.run(|meter| {
            let evaluate = |shape: &Self| Evaluated::new(shape.flatten()?, options, meter, true, &mut Log::default());
            let Some((motion, own, cache)) = self.as_instance() else {
                return Ok(Solid::new(evaluate(self)?.into(), &Affine::identity()));
            };
            let lock = || cache.lock().unwrap_or_else(PoisonError::into_inner);
            let settings = (options.tolerance, options.verify, options.strict);
            let known = lock().as_ref().filter(|known| known.0 == settings).and_then(|known| known.1.upgrade());
            let own = known.and_then(|known| known.downcast().ok()).map_or_else(|| evaluate(own).map(Arc::new), Ok)?;
            *lock() = Some((settings, Arc::downgrade(&own) as Weak<_>));
            Ok(Solid::new(own, motion))
        })
    }
}

impl Solid {
    pub(crate) fn new(own: Arc<Evaluated>, motion: &Affine) -> Self {
        Self(Arc::new(Data { own, motion: Motion::new(motion), measured: OnceLock::new() }))
    }

    /// Exactly this solid, as an operand. Its surfaces never snap to each other again, though they mate with others.
    pub fn shape(&self) -> Shape {
        let Data { own, motion, .. } = &*self.0;
        let shape = Shape::of_tree(own.tree().settle(&own.source, own.brep.clone()), Vec::new());
        if motion.is_identity() { shape } else { shape.transformed(&Transform(motion.exact.clone())) }
    }

    /// The image under a map. A rigid motion or a mirror costs almost nothing, and keeps every index. Under any other
    /// map the image is evaluated.
    pub fn transformed(&self, transform: &Transform) -> Result<Self> {
        self.transformed_with(transform, &Options::new())
    }

    /// The same, under these options.
    pub fn transformed_with(&self, transform: &Transform, options: &Options) -> Result<Self> {
        if transform.0.even_scale(1e-12).is_none_or(|scale| (scale - 1.0).abs() > 1e-12) {
            return self.shape().transformed(transform).evaluate_with(&options.clone().tolerance(0.0));
        }
        options.run(|_| Ok(Self::new(self.0.own.clone(), &product(&transform.0, &self.0.motion.exact)?)))
    }

    /// Whether it has no points.
    pub fn is_empty(&self) -> bool {
        self.0.own.brep.is_empty()
    }

    /// The furthest that snapping moved a surface.
    pub fn snapped(&self) -> f64 {
        self.0.own.log.snapped
    }

    /// The primitives of the shape that was evaluated, whether or not they made a face.
    pub fn primitives(&self) -> impl ExactSizeIterator<Item = Primitive> {
        (0..self.0.own.source.leaves().len()).map(|index| Primitive::of(&self.0.own.source, index))
    }

    /// Tells exactly where a point is. The tolerance plays no part in this.
    pub fn classify(&self, point: [impl Number; 3]) -> Result<Location> {
        self.classify_with(point, &Options::new())
    }

    /// Tells exactly where a point is, under these options. A point on two or more surfaces costs a small evaluation.
    pub fn classify_with(&self, point: [impl Number; 3], options: &Options) -> Result<Location> {
        let point = self.0.motion.exact.inverse().expect("a motion is invertible").point(&vector(point)?);
        options.run(|_| self.0.own.tree().locate(&point).map_err(failure))
    }

    /// A watertight mesh.
    pub fn mesh(&self) -> Result<Mesh> {
        self.mesh_with(&Options::new())
    }

    /// A watertight mesh, as fine as the options' chord and angle ask.
    pub fn mesh_with(&self, options: &Options) -> Result<Mesh> {
        options.run(|meter| {
            let mesh =
                if self.is_empty() { Ok(Default::default()) } else { self.0.own.brep.mesh(options.detail, meter) };
            let (mesh, motion) = (mesh.map_err(failure)?, &self.0.motion);
            let selvedge_brep::Mesh { points, triangles, normals, shading, edges } =
                if motion.is_identity() { mesh } else { mesh.placed(&motion.affine()) };
            Ok(Mesh { points, triangles, normals, triangle_normals: shading, lines: edges })
        })
    }

    /// The boundary in doubles, in the form that CAD kernels expect.
    pub fn rounded(&self) -> Result<Rounded> {
        self.rounded_with(&Options::new())
    }

    /// The boundary in doubles, with nothing smaller than the options' resolution.
    pub fn rounded_with(&self, options: &Options) -> Result<Rounded> {
        options.run(|meter| {
            let own = &*self.0.own;
            let part = if self.is_empty() { Default::default() } else { own.rounded(options, meter)? };
            Ok(Rounded::of(self.0.motion.rounded(part), |face| own.numbering().faces.index(face)))
        })
    }
}

impl From<Solid> for Shape {
    fn from(solid: Solid) -> Self {
        solid.shape()
    }
}

impl From<&Solid> for Shape {
    fn from(solid: &Solid) -> Self {
        solid.shape()
    }
}

operands!(Solid, &Solid);

impl fmt::Debug for Solid {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Solid")
            .field("volume", &self.volume())
            .field("faces", &self.faces().len())
            .finish_non_exhaustive()
    }
}
