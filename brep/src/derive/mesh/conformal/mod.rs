//! One mesh for all parts of a partition, in which each face has its triangles once and no two triangles cross.
//!
//! Exact faces never cross, but their triangles can where faces are closer than the chord. There the one that is further
//! from its surface is refined, until none cross. What is closer than the resolution is collapsed instead.

mod bodies;
mod collapse;
mod crossings;
mod easing;
mod soup;

use std::collections::{BTreeMap, BTreeSet};

use selvedge_kernel::meter::report;
use slotmap::SecondaryMap;

use self::soup::{OUTSIDE, Soup, Triangle};
use super::fineness::Fineness;
use super::mesher::Mesher;
use super::stitching::Patch;
use super::{DEFAULT_CHORD, Detail, check_detail};
use crate::boundary::topology::FaceId;
use crate::derive::track::Tracks;
use crate::geometry::space::Bounds;
use crate::{Error, Partition, parallel};

/// Each round takes a crossing triangle four times closer to its surface, or more.
const MOST_ROUNDS: usize = 60;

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
    /// The least angle between two triangles at a common side, in radians, and a point of that side.
    pub sharpest: Option<(f64, [f64; 3])>,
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
            soup.triangles.extend(patch.triangles.iter().map(|corners| Triangle {
                corners: corners.map(number),
                face,
                sides,
            }));
            soup.points.extend(&patch.added);
        }
        soup
    }

    /// A mesh in which nothing is closer than the resolution unless it is joined.
    pub fn mesh(&self, detail: Detail, resolution: f64) -> Result<SharedMesh, Error> {
        let tracks = Tracks::new(&self.brep);
        let mut mesher = Mesher::new(&self.brep, &tracks, self.fineness(&tracks, detail)?);
        let (mut patches, mut pending) = (SecondaryMap::new(), BTreeSet::from_iter(self.brep.faces.keys()));
        let mut round = 0;
        loop {
            pending.extend(mesher.settle(pending.iter().copied())?);
            let (faces, shared) = (Vec::from_iter(pending), mesher.polylines.points.len());
            patches.extend(mesher.fill(&faces)?.into_iter().map(|patch| (patch.face, (shared, patch))));
            report("untangling", round, MOST_ROUNDS);
            let mut soup = self.soup(&mesher, &patches);
            let collapsed = collapse::collapse(&mut soup, resolution)?;
            let clashes = crossings::find(&soup);
            pending = if round < MOST_ROUNDS {
                easing::ease(&mut mesher, &soup, &clashes, resolution)
            } else {
                BTreeSet::new()
            };
            if std::env::var_os("TRACE").is_some() {
                eprintln!(
                    "round {round}: {} triangles, {} clashes {} cross, {} pending, collapsed {}",
                    soup.triangles.len(),
                    clashes.len(),
                    clashes.iter().filter(|c| c.angle.is_none()).count(),
                    pending.len(),
                    collapsed.len()
                );
                if pending.is_empty() || round > 25 {
                    for c in clashes.iter().take(30) {
                        eprintln!(
                            "  {:?} {:?} {:?}",
                            c.angle.map(f64::to_degrees),
                            c.at.as_slice(),
                            c.triangles.map(|t| (
                                soup.triangles[t].face,
                                self.brep.surface_kind(soup.triangles[t].face),
                                soup.triangles[t].sides,
                                soup.triangles[t].corners,
                                soup.corners(t).map(|p| (p - c.at).norm() as f32)
                            ))
                        );
                    }
                }
            }
            round += 1;
            if !pending.is_empty() {
                continue;
            } else if let Some(clash) = clashes.iter().find(|clash| clash.angle.is_none()) {
                let [x, y, z] = clash.at.into();
                return Err(Error::Failed(format!(
                    "triangles of two faces still cross at ({x:.6}, {y:.6}, {z:.6}): choose another resolution or chord"
                )));
            }
            let angles = clashes.iter().filter_map(|clash| Some((clash.angle?, clash.at.into())));
            let sharpest = angles.min_by(|a, b| a.0.total_cmp(&b.0));
            let owners = bodies::renumber(&mut soup, self.owners(), &collapsed);
            return Ok(SharedMesh { owners, sharpest, ..gathered(&soup) });
        }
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
