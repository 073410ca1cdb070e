//! One mesh for all parts of a partition, in which each face has its triangles once and no two triangles cross.
//!
//! Exact faces never cross, but their triangles can where faces are closer than the chord. There the one that is further
//! from its surface is refined, until none cross. What is closer than the resolution is collapsed instead.

mod bodies;
mod collapse;
mod crossings;
mod easing;
mod folds;
mod soup;

use std::collections::{BTreeMap, BTreeSet};

use selvedge_kernel::meter::report;
use slotmap::SecondaryMap;

use self::collapse::{Resolution, collapse};
use self::soup::{OUTSIDE, Soup, Triangle};
use super::fineness::Fineness;
use super::mesher::Mesher;
use super::stitching::Patch;
use super::{DEFAULT_CHORD, Detail, check_detail};
use crate::boundary::topology::FaceId;
use crate::derive::track::Tracks;
use crate::geometry::space::{Bounds, Vec3};
use crate::{Error, Partition, parallel};

/// Each round takes a crossing triangle four times closer to its surface, or more.
const MOST_ROUNDS: usize = 40;
/// After so many rounds, the joints beside a crossing are suspected.
const PATIENCE: usize = 4;

/// The triangles of one face.
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    /// Counter-clockwise when seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The body behind them.
    pub inner: usize,
    /// The body before them, if there is one.
    pub outer: Option<usize>,
}

/// The triangles between the parts of a partition.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SharedMesh {
    /// The corners.
    pub points: Vec<[f64; 3]>,
    /// The faces.
    pub interfaces: Vec<Interface>,
    /// The part of each connected body. These rise.
    pub owners: Vec<usize>,
    /// If two triangles nearly fold onto each other: the least such angle, in radians, and its place.
    pub sharpest: Option<(f64, [f64; 3])>,
    /// A place where something below the resolution is left, since triangles crossed when it was collapsed.
    pub spared: Option<[f64; 3]>,
}

impl Partition {
    /// How closely each face is followed: by default, as the smaller of its parts would be.
    fn fineness(&self, tracks: &Tracks, detail: Detail) -> Result<SecondaryMap<FaceId, Fineness>, Error> {
        let boxes =
            parallel::map(self.solids.len(), |part| self.solids[part].inner_bounds(&Tracks::new(&self.solids[part])));
        for (solid, bounds) in self.solids.iter().zip(&boxes) {
            check_detail(solid, bounds, detail)?;
        }
        let sides: SecondaryMap<_, _> = self.faces().map(|(face, inner, outer)| (face, [Some(inner), outer])).collect();
        let part = |face: FaceId| {
            let boxes = sides[face].into_iter().flatten().map(|lump| boxes[self.owners()[lump]]);
            let bounds = boxes.min_by(|a, b| a.diagonal().total_cmp(&b.diagonal())).unwrap_or(Bounds::EMPTY);
            (bounds, detail.chord.unwrap_or(DEFAULT_CHORD * bounds.diagonal()))
        };
        Ok(Fineness::of_faces(&self.brep, tracks, detail, part))
    }

    fn soup(&self, mesher: &Mesher, patches: &SecondaryMap<FaceId, (usize, Patch)>) -> Soup {
        let mut soup = Soup { points: mesher.polylines.points.clone(), triangles: Vec::new() };
        for (face, inner, outer) in self.faces() {
            let ((shared, patch), first) = (&patches[face], soup.points.len());
            let sides = [inner as u32, outer.map_or(OUTSIDE, |lump| lump as u32)];
            let number =
                |(point, _): (usize, usize)| (if point < *shared { point } else { point - shared + first }) as u32;
            for (corners, source) in patch.triangles.iter().zip(soup.triangles.len() as u32..) {
                soup.triangles.push(Triangle { corners: corners.map(number), face, source, sides });
            }
            soup.points.extend(&patch.added);
        }
        soup
    }

    /// One mesh for all parts, in which no point is closer to anything than the resolution unless it is joined to that.
    pub fn mesh(&self, detail: Detail, resolution: f64) -> Result<SharedMesh, Error> {
        let tracks = Tracks::new(&self.brep);
        let mut mesher = Mesher::new(&self.brep, &tracks, self.fineness(&tracks, detail)?);
        let (mut patches, mut pending) = (SecondaryMap::new(), BTreeSet::from_iter(self.brep.faces.keys()));
        let (mut resolution, mut place) = (Resolution { usual: resolution, spared: Vec::new() }, Vec3::zeros());
        for round in 0..MOST_ROUNDS {
            pending.extend(mesher.settle(pending.iter().copied())?);
            let (faces, shared) = (Vec::from_iter(pending.iter().copied()), mesher.polylines.points.len());
            patches.extend(mesher.fill(&faces)?.into_iter().map(|patch| (patch.face, (shared, patch))));
            report("untangling", round, MOST_ROUNDS);
            let whole = self.soup(&mesher, &patches);
            let mut soup = whole.clone();
            let (joints, clashes) =
                collapse(&mut soup, &resolution, |own| pending.is_empty() || pending.contains(&own.face));

            let (folds, crossings): (Vec<_>, Vec<_>) = clashes.into_iter().partition(|clash| clash.angle.is_some());
            let Some(first) = crossings.first() else {
                // A round looks only at the faces that have changed, so one that changes nothing comes last.
                if round > 0 && !std::mem::take(&mut pending).is_empty() {
                    continue;
                }
                let sharpest = folds::open(&mut soup, folds, resolution.usual, |face| mesher.fineness[face].chord);
                let owners = bodies::renumber(&mut soup, self.owners(), &joints);
                let spared = resolution.spared.first().map(|spared| spared.centre().into());
                return Ok(SharedMesh { owners, sharpest, spared, ..gathered(&soup) });
            };
            let sources = Vec::from_iter(
                crossings
                    .iter()
                    .map(|clash| (clash.triangles.map(|own| soup.triangles[own].source as usize), clash.at)),
            );
            let saw_all = pending.is_empty();
            (place, pending) = (first.at, easing::ease(&mut mesher, &whole, &sources, resolution.usual));
            // Refining has a few rounds to itself, since it mends most crossings beside joints too.
            if (pending.is_empty() || round >= PATIENCE)
                && !resolution.spare(&soup, &crossings, &joints)
                && pending.is_empty()
                && saw_all
            {
                break;
            }
        }
        let [x, y, z] = place.into();
        Err(Error::Failed(format!(
            "triangles still cross at ({x:.6}, {y:.6}, {z:.6}), where faces are too close: a larger resolution may join them"
        )))
    }
}

/// The triangles by their faces, with only the points that they use.
fn gathered(soup: &Soup) -> SharedMesh {
    let (mut faces, mut mesh) = (BTreeMap::<_, Vec<_>>::new(), SharedMesh::default());
    soup.triangles.iter().for_each(|own| faces.entry((own.sides, own.face)).or_default().push(own.corners));
    let mut numbers = vec![None; soup.points.len()];
    for (([inner, outer], _), mut triangles) in faces {
        for corner in triangles.as_flattened_mut() {
            let point = *corner as usize;
            *corner = *numbers[point].get_or_insert_with(|| {
                mesh.points.push(soup.points[point].into());
                mesh.points.len() as u32 - 1
            });
        }
        mesh.interfaces.push(Interface {
            triangles,
            inner: inner as usize,
            outer: (outer != OUTSIDE).then_some(outer as usize),
        });
    }
    mesh
}
