//! The boundary in doubles, in the form that CAD kernels expect.
//!
//! Compared with the exact [`Brep`], nothing is smaller than a stated uncertainty, each edge has two faces and two
//! ends, and each face is one region of its surface's parameters, with seams where it wraps round.

mod assemble;
mod audit;
mod carrier;
mod crescents;
mod cusps;
mod fit;
mod flat;
mod gauss;
mod graph;
mod probes;
mod quirks;
mod scale;
mod shells;
mod single;
mod volume;

use std::fmt;

pub use scale::similarity;
use selvedge_kernel::meter::Meter;
pub use selvedge_model::boundary::{Curve, Frame, Net, Spline, Surface};
use selvedge_model::boundary::{Vec2, breaks};

use self::assemble::Attempt;
use self::graph::Graph;
use crate::boundary::topology::FaceId;
use crate::derive::track::Tracks;
use crate::geometry::space::Vec3;
use crate::{Brep, Error, MassProperties};

/// A part, rounded. Its entities are named by their places in these lists.
#[derive(Clone, Debug, Default)]
pub struct Rounded {
    /// The solids. There is none if all of the part is thinner than the uncertainty.
    pub solids: Vec<Lump>,
    /// The faces.
    pub faces: Vec<Face>,
    /// The edges.
    pub edges: Vec<Edge>,
    /// The vertices.
    pub vertices: Vec<Vec3>,
    /// No gap that was found between a vertex, a curve and a surface, or from those to the exact ones, is wider.
    pub uncertainty: f64,
    /// What differs from the exact topology, seams aside.
    pub changes: Changes,
}

/// A connected piece of material. Each shell lists its faces.
#[derive(Clone, Debug)]
pub struct Lump {
    /// The shell around it.
    pub outer: Vec<usize>,
    /// The shells of its cavities.
    pub voids: Vec<Vec<usize>>,
}

/// A region of a surface.
#[derive(Clone, Debug)]
pub struct Face {
    /// The surface.
    pub surface: Surface,
    /// Whether the cross product of the surface's derivatives points out of the material.
    pub same_sense: bool,
    /// The outer loop and then the holes, with the face on their left when seen from outside. Where a loop passes
    /// through a pole of the surface, its traces leave a gap along that pole.
    pub loops: Vec<Vec<Coedge>>,
    /// The exact face that this is, or is a piece of.
    pub source: FaceId,
}

/// One face's use of an edge. A seam is used twice by one face.
#[derive(Clone, Debug)]
pub struct Coedge {
    /// The edge.
    pub edge: usize,
    /// Whether it runs in the edge's direction.
    pub forward: bool,
    /// The surface's parameters as a function of the curve's. A plane has none.
    pub trace: Option<Spline<2>>,
}

/// A piece of a curve between two faces.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The curve.
    pub curve: Curve,
    /// The curve's parameters at the ends, rising.
    pub range: [f64; 2],
    /// The vertices at the ends, which may be the same.
    pub ends: [usize; 2],
}

/// Counts of what rounding did to the topology.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changes {
    /// Edges that were too short, and became vertices.
    pub short_edges: usize,
    /// Faces and parts of faces that were too narrow, and became edges or vertices.
    pub narrow_faces: usize,
    /// Shells that were too thin, and were left out.
    pub thin_shells: usize,
    /// Edges with more than two faces, which were split.
    pub shared_edges: usize,
    /// Vertices at which separate sheets of faces met, which were split.
    pub shared_vertices: usize,
}

impl fmt::Display for Changes {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let counts = [
            ("short edges collapsed", self.short_edges),
            ("narrow faces collapsed", self.narrow_faces),
            ("thin shells left out", self.thin_shells),
            ("non-manifold edges split", self.shared_edges),
            ("non-manifold vertices split", self.shared_vertices),
        ];
        let items = counts.iter().filter(|(_, count)| *count > 0).map(|(what, count)| format!("{what}: {count}"));
        out.write_str(&items.collect::<Vec<_>>().join(", "))
    }
}

/// The usual resolution, in millimetres: the finest that common CAD kernels work to.
pub const RESOLUTION: f64 = 1e-5;

/// A tiny part gets a finer resolution, but none below this: importers take closer points for one.
const FINEST: f64 = 1e-7;

/// The resolutions that are tried in turn, as multiples of the one asked for. Collapsing features of about the
/// resolution's own size leaves gaps as wide as the features that remain. Another one keeps them all, or none.
const ATTEMPTS: [f64; 6] = [1.0, 0.1, 10.0, 0.3, 3.0, 50.0];
/// A part many metres across has noise to match. So these follow, as far as they stay below [`COARSEST_SHARE`] of its size.
const COARSE_ATTEMPTS: [f64; 4] = [30.0, 100.0, 300.0, 1000.0];
const COARSEST_SHARE: f64 = 1e-6;
/// An attempt is taken at once if no gap is over this share of its resolution.
const CLEAN_SHARE: f64 = 0.3;
/// The share of the resolution that a curve or a surface may be from the exact one.
const FIT_SHARE: f64 = 0.1;

impl Brep {
    /// Rounds the part, collapsing what is smaller than `resolution`. The result is checked against `mass`, which is
    /// the part's own.
    pub fn rounded(&self, resolution: f64, mass: &MassProperties, meter: &Meter) -> Result<Rounded, Error> {
        meter
            .run(|| {
                let tracks = Tracks::new(self);
                let bounds = self.inner_bounds(&tracks);
                let resolution = resolution.min((1e-4 * bounds.diagonal()).max(FINEST)).max(1e-11 * bounds.reach());
                let attempt = |factor: f64| {
                    let mut graph = Graph::new(self, &tracks, factor * resolution);
                    graph.collapse();
                    graph.part_tangent_ends();
                    graph.add_seams()?;
                    graph.part_pinches()?;
                    graph.part_horns();
                    assemble::assemble(graph, mass)
                };
                let is_fine = |factor: &f64| factor * resolution <= COARSEST_SHARE * bounds.diagonal();
                best(ATTEMPTS.into_iter().chain(COARSE_ATTEMPTS.into_iter().filter(is_fine)).map(attempt))
            })?
            .map_err(|flaw| Error::Failed(format!("the part cannot be rounded to a valid solid: {flaw}")))
    }
}

/// The first attempt that is safe, or the one after it if that has no wide gap. Failing those, the first of
/// about the least risk.
fn best(mut attempts: impl Iterator<Item = Result<Attempt, Flaw>>) -> Result<Rounded, Flaw> {
    let is_clean = |attempt: &Attempt| attempt.risk <= 1.0 && attempt.gap <= CLEAN_SHARE;
    let mut best = attempts.next().expect("there is an attempt");
    if best.as_ref().is_ok_and(|first| first.risk <= 1.0 && !is_clean(first)) {
        return attempts.next().and_then(Result::ok).filter(is_clean).map_or(best, Ok).map(|attempt| attempt.part);
    }
    while !best.as_ref().is_ok_and(|best| best.risk <= 1.0) {
        match attempts.next() {
            Some(Ok(next)) if !best.as_ref().is_ok_and(|best| next.risk > (0.5 * best.risk).max(1.0)) => {
                best = Ok(next)
            }
            Some(_) => {}
            None => break,
        }
    }
    best.map(|attempt| attempt.part)
}

/// Why an attempt at rounding is refused.
#[derive(Clone, Copy, Debug, thiserror::Error)]
enum Flaw {
    #[error("a face has no place for a seam")]
    Seam,
    #[error("a face's boundary is open or turned inside out")]
    Boundary,
    #[error("a face cannot be parted where it touches itself")]
    Pinch,
    #[error("two edges of a face would cross")]
    Crossing,
    #[error("a hole would be outside its face")]
    Nesting,
    #[error("an edge would be {0:.1e} mm from its place")]
    Gap(f64),
    #[error("its volume would be {0}")]
    Volume(f64),
}

/// The larger of two errors, where one that is not a number is infinite.
fn worse(a: f64, b: f64) -> f64 {
    if b.is_nan() { f64::INFINITY } else { a.max(b) }
}
