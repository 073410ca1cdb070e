//! Watertight triangle meshes of a boundary representation.
//!
//! Each edge is sampled once, for all its faces. Each face is laid flat and triangulated between those samples, so the
//! triangles pair up edge for edge whatever rounding does to their corners.

mod boundary;
mod layout;
mod polyline;
mod stitching;
mod triangulation;
mod untangle;

use selvedge_kernel::meter::Meter;
use slotmap::SecondaryMap;

use self::boundary::Boundary;
use self::layout::Layout;
use self::polyline::Polylines;
use crate::space::{Bounds, Vec3};
use crate::topology::{Brep, FaceId};
use crate::{Error, parallel};

/// Triangles in which every directed edge has an opposite one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The corners, which lie on the exact boundary.
    pub points: Vec<[f64; 3]>,
    /// Counter-clockwise when seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

/// The default distance of a mesh from the surface, as a share of the part's diagonal.
const DEFAULT_CHORD: f64 = 1e-3;
/// A finer mesh than this share of the diagonal would have hundreds of millions of triangles.
const FINEST_CHORD: f64 = 1e-7;
/// Rounds of splitting edges for their faces. What is still tangled then is below any output's precision.
const MOST_ROUNDS: usize = 40;

/// How closely a mesh follows the surface.
#[derive(Clone, Copy, Debug)]
struct Fineness {
    chord: f64,
    /// Shapes smaller than this are rounding noise.
    floor: f64,
}

impl Brep {
    /// A mesh within `chord` of the boundary. The default is a thousandth of the part's diagonal.
    pub fn mesh(&self, chord: Option<f64>, meter: &Meter) -> Result<Mesh, Error> {
        meter.run(|| {
            let courses = polyline::courses(self);
            let around = Bounds::union_of(self.faces.values().map(|face| self.sheets[face.sheet].sheet.bounds));
            let rough = Fineness { chord: around.diagonal(), floor: 1e-14 * around.reach() };
            let coarse = self.triangulate(Polylines::new(self, &courses, rough), rough)?;
            if self.faces.values().all(|face| self.sheets[face.sheet].sheet.chart.shape().is_none()) {
                return Ok(coarse);
            }
            let diagonal =
                Bounds::of_points(&coarse.points.iter().map(|&point| Vec3::from(point)).collect::<Vec<_>>()).diagonal();
            let chord = chord.unwrap_or(DEFAULT_CHORD * diagonal);
            if chord < FINEST_CHORD * diagonal {
                return Err(Error::Failed(format!(
                    "a chord of {chord} mm is too fine for this part: the least is {:.1e} mm",
                    1.05 * FINEST_CHORD * diagonal
                )));
            }
            let floor = rough.floor.max(1e-10 * diagonal);
            let fineness = Fineness { chord: chord.max(100.0 * floor), floor };
            self.triangulate(Polylines::new(self, &courses, fineness), fineness)
        })?
    }

    fn triangulate(&self, mut polylines: Polylines, fineness: Fineness) -> Result<Mesh, Error> {
        let faces: Vec<FaceId> = self.faces.keys().collect();
        let layouts: SecondaryMap<_, _> =
            faces.iter().map(|&face| (face, Layout::new(self, face, &polylines, fineness))).collect();
        let mut pending: Vec<_> = faces.iter().copied().filter(|&face| !polylines.is_polygon(face)).collect();
        for _ in 0..MOST_ROUNDS {
            let wishes = parallel::map(pending.len(), |index| {
                Boundary::new(&layouts[pending[index]], &polylines).wanted_splits(fineness)
            });
            let changed = polylines.split(wishes.into_iter().flatten());
            pending = changed
                .iter()
                .flat_map(|&edge| &self.edges[edge].coedges)
                .map(|&coedge| self.coedges[coedge].face)
                .collect();
            pending.sort_unstable();
            pending.dedup();
        }
        let patches = parallel::map(faces.len(), |index| {
            triangulation::fill(Boundary::new(&layouts[faces[index]], &polylines), fineness)
        });
        Ok(stitching::assemble(polylines.points, patches.into_iter().collect::<Result<_, _>>()?))
    }
}
