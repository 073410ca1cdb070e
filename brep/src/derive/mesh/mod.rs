//! Watertight triangle meshes of a boundary representation.
//!
//! Each edge is sampled once, for all its faces. Each face is laid flat and triangulated between those samples, so the
//! triangles pair up edge for edge whatever rounding does to their corners.

mod boundary;
mod extent;
mod fineness;
mod layout;
mod manifold;
mod polyline;
mod stitching;
mod triangulation;
mod untangle;
mod wishes;

use nalgebra::{Affine3, Point3, Vector3};
use selvedge_kernel::meter::Meter;
use slotmap::SecondaryMap;

use self::boundary::Boundary;
use self::fineness::Fineness;
use self::layout::Layout;
use self::polyline::Polylines;

use crate::boundary::topology::{Brep, FaceId};
use crate::derive::track::Tracks;
use crate::{Error, parallel};

/// Closed surfaces of triangles. They are manifold by index: where the solid touches itself, points are repeated.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The corners.
    pub points: Vec<[f64; 3]>,
    /// Counter-clockwise when seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// Outward unit normals of the exact surfaces.
    pub normals: Vec<[f32; 3]>,
    /// For each triangle, the normals at its corners.
    pub shading: Vec<[u32; 3]>,
    /// The pairs of points that follow the edges of the boundary representation.
    pub edges: Vec<[u32; 2]>,
}

/// How closely a mesh has to follow the boundary.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    /// The largest distance from it. The default is a thousandth of the part's diagonal.
    pub chord: Option<f64>,
    /// The most, in radians, that the surface's normal or an edge turns along a side of a triangle. Sides shorter
    /// than a hundredth of the chord are exempt.
    pub angle: Option<f64>,
}

impl From<Option<f64>> for Detail {
    fn from(chord: Option<f64>) -> Self {
        Self { chord, angle: None }
    }
}

/// The default distance of a mesh from the surface, as a share of the part's diagonal.
const DEFAULT_CHORD: f64 = 1e-3;
/// A finer mesh than this share of the diagonal would have hundreds of millions of triangles.
const FINEST_CHORD: f64 = 1e-7;
/// Rounds of splitting edges for their faces. Polylines that still cross then are untangled, or the face fails.
const MOST_ROUNDS: usize = 40;

impl Mesh {
    /// The image under a map that keeps shapes. A mirror turns the triangles inside out, so it reverses them too.
    pub fn placed(&self, map: &Affine3<f64>) -> Self {
        let linear = map.matrix().fixed_view::<3, 3>(0, 0).into_owned();
        let is_mirrored = linear.determinant() < 0.0;
        let ordered = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
        let turned = |&normal: &[f32; 3]| (linear * Vector3::from(normal).cast()).normalize().cast().into();
        Self {
            points: self.points.iter().map(|&point| (map * Point3::from(point)).into()).collect(),
            triangles: self.triangles.iter().map(ordered).collect(),
            normals: self.normals.iter().map(turned).collect(),
            shading: self.shading.iter().map(ordered).collect(),
            edges: self.edges.clone(),
        }
    }
}

impl Brep {
    /// A mesh of the boundary.
    pub fn mesh(&self, detail: impl Into<Detail>, meter: &Meter) -> Result<Mesh, Error> {
        self.mesh_of(|_| true, detail.into(), meter)
    }

    /// A mesh of the faces that pass a test, which make whole shells.
    pub(crate) fn mesh_of(
        &self,
        is_wanted: impl Fn(FaceId) -> bool,
        detail: Detail,
        meter: &Meter,
    ) -> Result<Mesh, Error> {
        let Detail { chord, angle } = detail;
        meter.run(|| {
            let tracks = Tracks::new(self);
            let bounds = self.inner_bounds(&tracks);
            let diagonal = bounds.diagonal();
            let chord = chord.unwrap_or(DEFAULT_CHORD * diagonal);
            let is_curved = self.faces.values().any(|face| self.shape(face).is_some());
            if is_curved && chord < FINEST_CHORD * diagonal {
                return Err(Error::Failed(format!(
                    "a chord of {chord} mm is too fine for this part: the least is {:.1e} mm",
                    1.05 * FINEST_CHORD * diagonal
                )));
            }
            let fineness = Fineness::of_faces(self, &tracks, &bounds, chord, angle);
            self.triangulate(Polylines::new(self, &tracks, &fineness), &fineness, is_wanted)
        })?
    }

    fn triangulate(
        &self,
        mut polylines: Polylines,
        fineness: &SecondaryMap<FaceId, Fineness>,
        is_wanted: impl Fn(FaceId) -> bool,
    ) -> Result<Mesh, Error> {
        let faces: Vec<FaceId> = self.faces.keys().collect();
        let fineness = |face: FaceId| fineness[face];
        let layouts = parallel::map_small(faces.len(), |index| {
            Layout::new(self, faces[index], &polylines, fineness(faces[index]))
        });
        let layouts: SecondaryMap<_, _> = faces.iter().copied().zip(layouts).collect();
        let mut pending: Vec<_> = faces.iter().copied().filter(|&face| !polylines.is_polygon(face)).collect();
        for _ in 0..MOST_ROUNDS {
            let wishes = parallel::map(pending.len(), |index| {
                Boundary::new(&layouts[pending[index]], &polylines).wanted_splits(fineness(pending[index]))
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
        if pending.iter().any(|&face| Boundary::new(&layouts[face], &polylines).strays(fineness(face))) {
            return Err(Error::Failed(format!(
                "an edge is not within the chord after {MOST_ROUNDS} rounds of splitting"
            )));
        }
        let faces: Vec<_> = faces.into_iter().filter(|&face| is_wanted(face)).collect();
        let patches = parallel::stage("meshing", faces.len(), |index| {
            triangulation::fill(Boundary::new(&layouts[faces[index]], &polylines), fineness(faces[index]))
        });
        Ok(stitching::assemble(&polylines, patches.into_iter().collect::<Result<_, _>>()?))
    }
}
