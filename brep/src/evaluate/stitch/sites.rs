//! Pools the vertices of all sheets in space.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rug::Rational;
use selvedge_degeneracy::{SpacePoint, is_branching};
use selvedge_kernel::arrangement::{HalfArc, Locus};
use selvedge_kernel::point::{Point, points_above};
use smallvec::{SmallVec, smallvec};

use crate::boundary::sheet::{Sheet, Singularity};
use crate::geometry::space::{Bounds, BoxTree};
use crate::parallel;
use crate::prepare::scene::Scene;

/// The points in space at which curves are cut.
pub(crate) struct Sites {
    pub(crate) points: Vec<SpacePoint>,
    /// Whether a face is singular there.
    pub(super) is_apex: Vec<bool>,
    /// For each sheet and each of its vertices, the site that it is.
    pub(crate) of_vertex: Vec<Vec<Option<usize>>>,
}

/// What is known to pass through a site.
#[derive(Default)]
pub(super) struct Holders {
    /// The sheets that have it as a vertex.
    pub(super) sheets: SmallVec<[usize; 4]>,
    pub(super) surfaces: SmallVec<[usize; 12]>,
}

/// One sheet's copy of a point that may be a site.
struct Knot {
    sheet: usize,
    /// More than one for an apex.
    vertices: SmallVec<[usize; 1]>,
    point: SpacePoint,
    kind: KnotKind,
    /// Surfaces that it is known to be on.
    surfaces: SmallVec<[usize; 4]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum KnotKind {
    /// Live arcs branch or turn there.
    Corner,
    Apex,
    /// A corner on a double line, which its sheet may have twice.
    OnFold,
    /// An isolated point of a curve, which may be on the sheet's other curves too.
    Isolated,
    /// One live curve, of this component, passes through. It is a site only if another curve does too.
    Passing(usize),
}

/// For each vertex of a sheet, the live half-arcs that leave it.
pub(crate) fn stars(sheet: &Sheet) -> Vec<SmallVec<[HalfArc; 4]>> {
    let mut stars = vec![SmallVec::new(); sheet.arrangement.vertices.len()];
    for half in sheet.halves() {
        stars[sheet.start(half)].push(half);
    }
    stars
}

/// With `all`, every crossing is a site, and so is every point at which another surface only touches the sheet.
fn knots(index: usize, sheet: &Sheet, all: bool) -> Vec<Knot> {
    let (arrangement, mut knots, mut apexes) = (&sheet.arrangement, Vec::new(), BTreeMap::new());
    for (vertex, star) in stars(sheet).iter().enumerate() {
        let singular =
            star.iter().find_map(|half| Some((sheet.singularity(half.arc())?, arrangement.arcs[half.arc()])));
        if let Some((Singularity::Point, arc)) = singular {
            apexes.entry((arc.component, arc.branch)).or_insert_with(SmallVec::new).push(vertex);
            continue;
        }
        let (Some(point), Some(first)) = (arrangement.vertices[vertex].place.point(), star.first()) else { continue };
        let (component, through) = (arrangement.arcs[first.arc()].component, &arrangement.vertices[vertex].components);
        let is_through = star.len() == 2 && arrangement.arcs[star[1].arc()].component == component;
        if singular.is_none() && is_through && !is_branching(arrangement, vertex) {
            continue;
        }
        let passing = is_through && !arrangement.is_singular(component, vertex);
        let kind = match singular {
            Some(_) => KnotKind::OnFold,
            None if !passing || (all && through.len() > 1) => KnotKind::Corner,
            None => KnotKind::Passing(component),
        };
        let others = through.iter().flat_map(|&component| sheet.surfaces_on(&arrangement.components[component]));
        let surfaces = others.chain([sheet.surface]).collect();
        let point = SpacePoint::new(sheet.chart.map.clone(), point.clone());
        knots.push(Knot { sheet: index, vertices: smallvec![vertex], point, kind, surfaces });
    }
    for ((component, branch), vertices) in apexes {
        if let Locus::Curve(curve) = &arrangement.components[component].locus {
            let preimage = points_above(&Rational::new().into(), curve.polynomial()).swap_remove(branch.root);
            let point = SpacePoint::new(sheet.chart.map.clone(), preimage);
            knots.push(Knot { sheet: index, vertices, point, kind: KnotKind::Apex, surfaces: SmallVec::new() });
        }
    }
    for (other, preimage) in sheet.isolated_points().filter(|_| all) {
        if let Some(point) = SpacePoint::if_finite(&sheet.chart.map, preimage) {
            let surfaces = smallvec![sheet.surface, other];
            knots.push(Knot { sheet: index, vertices: SmallVec::new(), point, kind: KnotKind::Isolated, surfaces });
        }
    }
    knots
}

impl Sites {
    pub(super) fn pool(scene: &Scene, sheets: &[Sheet]) -> (Self, Vec<Holders>) {
        let knots: Vec<_> = parallel::map(sheets.len(), |index| knots(index, &sheets[index], scene.keeps_primitives()))
            .into_iter()
            .flatten()
            .collect();
        let mut same = UnionFind::new(knots.len());
        let mut is_site: Vec<_> = knots.iter().map(|knot| !matches!(knot.kind, KnotKind::Passing(_))).collect();
        for [i, j] in BoxTree::new(knots.iter().map(|knot| Bounds::around(knot.point.rough()))).pairs() {
            let (a, b) = (&knots[i], &knots[j]);
            let pointless = match (a.kind, b.kind) {
                (KnotKind::OnFold, KnotKind::OnFold) | (KnotKind::Isolated, _) | (_, KnotKind::Isolated) => false,
                _ if a.sheet == b.sheet => true,
                (KnotKind::Passing(component), KnotKind::Passing(_)) => {
                    let sheet = &sheets[a.sheet];
                    sheet
                        .surfaces_on(&sheet.arrangement.components[component])
                        .any(|surface| surface == sheets[b.sheet].surface)
                }
                _ => false,
            };
            if pointless || same.equiv(i, j) {
                continue;
            }
            let shared: SmallVec<[_; 4]> = a
                .surfaces
                .iter()
                .filter(|surface| b.surfaces.contains(surface))
                .map(|&surface| &*scene.forms[surface])
                .collect();
            if a.point.coincides(&b.point, &shared) {
                same.union(i, j);
                (is_site[i], is_site[j]) = (true, true);
            }
        }

        let of_vertex = sheets.iter().map(|sheet| vec![None; sheet.arrangement.vertices.len()]).collect();
        let mut sites = Self { points: Vec::new(), is_apex: Vec::new(), of_vertex };
        let (mut numbers, mut holders) = (vec![None; knots.len()], Vec::<Holders>::new());
        for (index, knot) in knots.into_iter().enumerate().filter(|(index, _)| is_site[*index]) {
            let site = *numbers[same.find_mut(index)].get_or_insert(sites.points.len());
            if site == sites.points.len() {
                sites.points.push(knot.point);
                sites.is_apex.push(false);
                holders.push(Holders::default());
            } else if knot.point.degree() < sites.points[site].degree() {
                sites.points[site] = knot.point;
            }
            sites.is_apex[site] |= knot.kind == KnotKind::Apex;
            holders[site].sheets.extend(knot.vertices.first().map(|_| knot.sheet));
            holders[site].surfaces.extend(knot.surfaces);
            knot.vertices.iter().for_each(|&vertex| sites.of_vertex[knot.sheet][vertex] = Some(site));
        }
        (sites, holders)
    }

    /// Makes a site a vertex of the sheet with this index, if a live arc of the component passes through it.
    pub(super) fn insert(&mut self, site: usize, index: usize, sheet: &mut Sheet, component: usize, preimage: &Point) {
        if let Some((vertex, cut)) = sheet.arrangement.insert(component, preimage) {
            sheet.sides.extend(cut.map(|arc| sheet.sides[arc].clone()));
            self.of_vertex[index].resize(sheet.arrangement.vertices.len(), None);
            self.of_vertex[index][vertex] = Some(site);
        }
    }
}
