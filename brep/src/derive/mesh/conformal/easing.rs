//! Asks the faces whose triangles cross to follow their surfaces more closely there.
//!
//! Between two close surfaces that bend the same way, the outer one's triangles cut through the inner one's. At a crossing
//! they are the further from their surface, by the width of the gap. So that one is refined, and the other stays clear.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::soup::{Soup, unordered};
use crate::boundary::topology::{EdgeId, FaceId};
use crate::derive::mesh::mesher::Mesher;
use crate::geometry::space::{Bounds, Vec3, nearest_on};

/// The share of a side's distance from its surface that is left to the sides there.
const TIGHTER: f64 = 0.4;

/// The edge that a side follows, and the parameter of its middle.
type Sources = FxHashMap<[u32; 2], (EdgeId, f64)>;

/// How a triangle can get closer to its face.
struct Remedy {
    /// How far its sides are from the surface.
    sag: f64,
    /// The side that is furthest from its edge, and how far.
    bow: Option<((EdgeId, f64), f64)>,
}

impl Remedy {
    fn error(&self) -> f64 {
        self.bow.map_or(self.sag, |(_, bow)| bow.max(self.sag))
    }
}

fn distance(mesher: &Mesher, face: FaceId, point: &Vec3) -> f64 {
    mesher.layouts[face]
        .embedding()
        .map_or(0.0, |embedding| embedding.distance(point).min(embedding.closer_distance(point)))
}

fn remedy(mesher: &Mesher, soup: &Soup, sources: &Sources, triangle: usize) -> Remedy {
    let own = &soup.triangles[triangle];
    let sags = own.edges().map(|[a, b]| distance(mesher, own.face, &soup.point(a).lerp(soup.point(b), 0.5)));
    let bows = own.edges().into_iter().filter_map(|ends| {
        let source @ (edge, along) = *sources.get(&unordered(ends))?;
        Some((source, nearest_on(ends.map(|end| soup.point(end)), &mesher.polylines.point_at(edge, along)).1))
    });
    Remedy { sag: sags.into_iter().fold(0.0, f64::max), bow: bows.max_by(|a, b| a.1.total_cmp(&b.1)) }
}

/// A vertex of one triangle that touches the inside of the other's curved face. No refinement would clear that.
fn post(mesher: &Mesher, soup: &Soup, [guest, host]: [usize; 2], resolution: f64) -> Option<(FaceId, usize)> {
    let (face, brep) = (soup.triangles[host].face, mesher.polylines.brep);
    mesher.layouts[face].embedding()?;
    let touches = |&corner: &usize| {
        let (point, edges) = (&soup.points[corner], brep.faces[face].loops.iter().flat_map(|walk| &walk.coedges));
        let mut ends = edges.filter_map(|&coedge| brep.ends(coedge)).flatten();
        corner < mesher.polylines.of_vertex.len()
            && !mesher.layouts[face].demands.posts.contains(&corner)
            && distance(mesher, face, point) <= resolution
            && ends.all(|end| (mesher.polylines.points[mesher.polylines.of_vertex[end]] - point).norm() > resolution)
            && brep.holds(face, point) == Some(true)
    };
    soup.triangles[guest].corners.into_iter().map(|corner| corner as usize).find(touches).map(|corner| (face, corner))
}

/// Takes pairs of triangles, each with a point where they cross. Returns the faces that have to be triangulated again. There are none if nothing can be gained.
pub(super) fn ease(
    mesher: &mut Mesher,
    soup: &Soup,
    crossings: &[([usize; 2], Vec3)],
    resolution: f64,
) -> BTreeSet<FaceId> {
    let segments = mesher.polylines.samples.iter().flat_map(|(edge, samples)| {
        samples.windows(2).map(move |ends| {
            (unordered([0, 1].map(|i| ends[i].point as u32)), (edge, 0.5 * (ends[0].along + ends[1].along)))
        })
    });
    let (sources, mut treated): (Sources, _) = (segments.collect(), FxHashSet::default());
    let (mut limits, mut splits, mut posts) = (BTreeMap::<_, Vec<_>>::new(), Vec::new(), BTreeSet::new());
    for &([a, b], at) in crossings {
        if let Some(post) = [[a, b], [b, a]].into_iter().find_map(|pair| post(mesher, soup, pair, resolution)) {
            posts.insert(post);
            continue;
        }
        let suspects = [a, b]
            .map(|own| (own, distance(mesher, soup.triangles[own].face, &at), remedy(mesher, soup, &sources, own)));
        let least = 0.01 * resolution;
        let open = suspects.into_iter().filter(|(.., remedy)| remedy.error() > least);
        let rank = |(_, distance, remedy): &(usize, f64, Remedy)| distance.max(1e-3 * remedy.error());
        let Some((own, _, remedy)) =
            open.max_by(|a, b| rank(a).total_cmp(&rank(b))).filter(|(own, ..)| treated.insert(*own))
        else {
            continue;
        };
        splits.extend(remedy.bow.filter(|(_, bow)| *bow >= TIGHTER * remedy.sag).map(|(source, _)| source));
        if remedy.sag >= TIGHTER * remedy.error() {
            let bounds: Bounds = soup.bounds(own);
            limits
                .entry(soup.triangles[own].face)
                .or_default()
                .push((bounds.grown(0.01 * bounds.diagonal()), TIGHTER * remedy.sag));
        }
    }
    let mut changed = mesher.split(splits.into_iter());
    for (face, limits) in limits {
        mesher.layouts[face].demands.tighten(limits.into_iter());
        changed.insert(face);
    }
    for (face, point) in posts {
        mesher.layouts[face].demands.posts.push(point);
        changed.insert(face);
    }
    changed
}
