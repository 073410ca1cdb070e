//! Evaluated solids: their measures, their meshes, and the way into their topology.

mod geometry;
mod topology;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use geometry::AlgebraicNumber;
use selvedge_brep::csg::Csg;
use selvedge_brep::{Brep, MassProperties, Meter, Snapped, evaluate_and_keep};
use topology::Numbering;
pub use topology::{Body, Coedge, Edge, Face, Loop, Shell, Vertex};

use crate::error::failure;
use crate::number::vector;
use crate::rounded::Rounded;
use crate::shape::Flat;
use crate::{Document, Format, Location, Number, Options, Primitive, Result, Shape};

/// The exact, checked boundary of a shape. It never changes, any thread may use it, and a clone shares its data.
///
/// It may be empty, or have several bodies. Faces are as large as they can be and nothing is a seam, so a face may
/// have no edge, and an edge no vertex. Where the solid touches itself, an edge has more than two faces.
#[derive(Clone)]
pub struct Solid(pub(crate) Arc<Data>);

pub(crate) struct Data {
    pub(crate) brep: Arc<Brep>,
    pub(crate) mass: MassProperties,
    pub(crate) source: Csg,
    pub(crate) numbering: Numbering,
    tree: Snapped,
    snapped: f64,
    warnings: Vec<String>,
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

impl Solid {
    pub(crate) fn new(flat: Flat, options: &Options, meter: &Meter) -> Result<Self> {
        let settings = selvedge_brep::Options { tolerance: options.tolerance, verify: options.verify };
        let (evaluation, tree) = evaluate_and_keep(&flat.csg, &settings, meter);
        let mut warnings = flat.warnings(&evaluation.warnings, options.strict)?;
        let brep = Arc::new(evaluation.result.map_err(failure)?);
        let mass = brep.measure(meter).map_err(failure)?;
        warnings.extend(mass.warning());
        Ok(Self(Arc::new(Data {
            mass,
            numbering: Numbering::new(&brep),
            tree: tree.expect("a boundary comes with its tree"),
            snapped: evaluation.snapped,
            source: flat.csg,
            brep,
            warnings,
        })))
    }

    /// Exactly this solid, as an operand. Its surfaces never snap to each other again, though they mate with others.
    pub fn shape(&self) -> Shape {
        Shape::of_tree(self.0.tree.settle(&self.0.source), Vec::new())
    }

    /// Whether it has no points.
    pub fn is_empty(&self) -> bool {
        self.0.brep.is_empty()
    }

    /// The volume, integrated over the exact boundary.
    pub fn volume(&self) -> f64 {
        self.0.mass.volume
    }

    /// A cautious estimate of how far [`volume`](Self::volume) is from that of the exact boundary. If any measure is
    /// not known to nine digits, there is a [warning](Self::warnings).
    pub fn volume_error(&self) -> f64 {
        self.0.mass.error.volume
    }

    /// The area of all faces.
    pub fn area(&self) -> f64 {
        self.0.mass.area
    }

    /// The centre of mass, or the origin if the solid is empty.
    pub fn centroid(&self) -> [f64; 3] {
        self.0.mass.centroid
    }

    /// The inertia tensor about the centroid, at unit density.
    pub fn inertia(&self) -> [[f64; 3]; 3] {
        self.0.mass.inertia
    }

    /// The furthest that snapping moved a surface.
    pub fn snapped(&self) -> f64 {
        self.0.snapped
    }

    /// What was wrong with the input or vanished from it, and which measures are in doubt.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// The primitives of the shape that was evaluated, whether or not they made a face.
    pub fn primitives(&self) -> impl ExactSizeIterator<Item = Primitive> {
        (0..self.0.source.leaves().len()).map(|index| Primitive::of(&self.0.source, index))
    }

    /// Tells exactly where a point is. The tolerance plays no part in this.
    pub fn classify(&self, point: [impl Number; 3]) -> Result<Location> {
        self.classify_with(point, &Options::new())
    }

    /// Tells exactly where a point is, under these options. A point on two or more surfaces costs a small evaluation.
    pub fn classify_with(&self, point: [impl Number; 3], options: &Options) -> Result<Location> {
        let point = vector(point)?;
        options.run(|_| self.0.tree.locate(&point).map_err(failure))
    }

    /// A watertight mesh.
    pub fn mesh(&self) -> Result<Mesh> {
        self.mesh_with(&Options::new())
    }

    /// A watertight mesh, as fine as the options' chord and angle ask.
    pub fn mesh_with(&self, options: &Options) -> Result<Mesh> {
        options.run(|meter| {
            let mesh = if self.is_empty() { Ok(Default::default()) } else { self.0.brep.mesh(options.detail, meter) };
            let selvedge_brep::Mesh { points, triangles, normals, shading, edges } = mesh.map_err(failure)?;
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
            let Data { brep, mass, numbering, .. } = &*self.0;
            let part =
                if self.is_empty() { Ok(Default::default()) } else { brep.rounded(options.resolution, mass, meter) };
            Ok(Rounded::new(part.map_err(failure)?, |face| numbering.faces.index(face)))
        })
    }

    /// Writes a file, in the format that the path's extension names. [`Document`] has more choices.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let name = path.as_ref().file_stem().unwrap_or_default().to_string_lossy();
        Document::new().add(&name, self, None).write(&path)
    }

    /// The contents of a file.
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>> {
        Document::new().add("solid", self, None).to_bytes(format)
    }
}

impl fmt::Debug for Solid {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Solid")
            .field("volume", &self.volume())
            .field("faces", &self.faces().len())
            .finish_non_exhaustive()
    }
}
