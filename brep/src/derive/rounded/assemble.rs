//! Gives the graph its geometry, and makes the rounded part of it.

use std::collections::{HashMap, HashSet};

use petgraph::unionfind::UnionFind;

use super::audit::audit;
use super::carrier::Patch;
use super::graph::pieces::{Piece, pieces};
use super::graph::{Graph, Side};
use super::{Coedge, Edge, Face, Flaw, Rounded, Surface, Vec2, crescents, cusps, fit, quirks, worse};
use crate::{MassProperties, parallel};

/// The widest gap that is accepted, as a multiple of the resolution. Collapses can add up.
const WIDEST_GAP: f64 = 10.0;

/// A rounded part that has passed its checks.
pub(super) struct Attempt {
    pub(super) part: Rounded,
    /// The widest gap, as a share of the resolution.
    pub(super) gap: f64,
    /// Above 1 if an importer may trip over it.
    pub(super) risk: f64,
}

pub(super) fn assemble(mut graph: Graph, mass: &MassProperties) -> Result<Attempt, Flaw> {
    let (mut part, mut wires) = fitted(&mut graph)?;
    // A cut changes which curves are respelled, and so how importers sample them.
    for most_pieces in [24, 3] {
        let cuts = crescents::cuts(&part.faces, &part.edges);
        if cuts.is_empty() {
            break;
        }
        cuts.into_iter().for_each(|(edge, pieces)| graph.divide(wires[edge], pieces.min(most_pieces)));
        (part, wires) = fitted(&mut graph)?;
    }
    let (mut gap, wanted) = finish(&mut part, &graph, mass)?;
    if !wanted.is_empty() {
        wanted.into_iter().for_each(|edge| graph.divide(wires[edge], 2));
        part = fitted(&mut graph)?.0;
        gap = finish(&mut part, &graph, mass)?.0;
    }
    let part = part.compacted();
    let audited = |face: usize| audit(&part.faces[face], &part.edges, &part.vertices, part.uncertainty);
    let risks = parallel::map(part.faces.len(), audited).into_iter().collect::<Result<Vec<_>, _>>()?;
    Ok(Attempt { part, gap: gap / graph.resolution, risk: risks.into_iter().fold(0.0, f64::max) })
}

/// Gives a fitted part its solids. Returns its widest gap, and the edges in whose middles its voids need vertices.
fn finish(part: &mut Rounded, graph: &Graph, mass: &MassProperties) -> Result<(f64, Vec<usize>), Flaw> {
    let gap = part.uncertainty;
    part.uncertainty = gap.max(graph.resolution);
    part.gather(graph.brep, mass, graph.resolution)?;
    Ok((gap, part.start_voids_clear(graph.brep)))
}

/// The part without its solids and with its widest gap for an uncertainty, and the wire of each edge.
fn fitted(graph: &mut Graph) -> Result<(Rounded, Vec<usize>), Flaw> {
    let sides: Vec<Side> = graph.regions.iter().flat_map(|region| region.loops.iter().flatten().copied()).collect();
    let wires: Vec<_> = sides.iter().filter(|&side| side % 2 == 0).map(|side| side / 2).collect();
    for wire in graph.wires.iter_mut().filter(|wire| wire.ends.is_none()) {
        graph.points.push(wire.samples[0].1);
        wire.ends = Some([graph.points.len() - 1; 2]);
    }
    let graph = &*graph;
    let numbers: HashMap<usize, usize> = wires.iter().copied().zip(0..).collect();
    let fitted = parallel::map(wires.len(), |index| fit::edge(graph, &graph.wires[wires[index]]));
    let (mut edges, edge_gaps): (Vec<_>, Vec<_>) = fitted.into_iter().unzip();
    let accept = |gaps: Vec<f64>| match gaps.into_iter().fold(0.0, worse) {
        gap if gap > WIDEST_GAP * graph.resolution => Err(Flaw::Gap(gap)),
        gap => Ok(gap),
    };
    let edge_gap = accept(edge_gaps)?;

    let built = parallel::stage("rounding", graph.regions.len(), |region| {
        pieces(graph, region).iter().map(|piece| face(graph, region, piece, &edges, &numbers)).collect::<Vec<_>>()
    });
    let (mut faces, face_gaps): (Vec<_>, Vec<_>) = built.into_iter().flatten().collect::<Result<_, _>>()?;
    let uncertainty = edge_gap + accept(face_gaps)?;

    quirks::soften_cusps(&faces, &mut edges, 1e-3 * graph.resolution);
    quirks::align_parabolas(&mut faces, &mut edges);
    let (vertices, changes) = (graph.points.clone(), graph.changes);
    Ok((Rounded { solids: Vec::new(), faces, edges, vertices, uncertainty, changes }, wires))
}

/// A face, and the widest gap between it and its edges.
fn face(
    graph: &Graph,
    region: usize,
    piece: &Piece,
    edges: &[Edge],
    numbers: &HashMap<usize, usize>,
) -> Result<(Face, f64), Flaw> {
    let (carrier, starts) = (&graph.carriers[region], graph.regions[region].starts);
    let patch = Patch::new(carrier, &piece.outline, &Vec2::from(starts.map(Option::unwrap_or_default)));
    let mut widest = 0.0;
    let mut coedge = |&side: &Side| {
        let edge = *numbers.get(&(side / 2)).ok_or(Flaw::Boundary)?;
        let (trace, gap) = match carrier.plane() {
            Some(plane) => {
                let height = |t: f64| (edges[edge].curve.point(t) - plane.origin).dot(&plane.z).abs();
                (None, fit::panels(&edges[edge]).into_iter().map(height).fold(0.0, worse))
            }
            None => {
                let (trace, gap) = fit::trace(graph, side, &edges[edge], &patch);
                (Some(trace), gap)
            }
        };
        widest = worse(widest, gap);
        Ok(Coedge { edge, forward: side % 2 == 0, trace })
    };
    let mut loops: Vec<Vec<_>> =
        piece.loops.iter().map(|walk| walk.iter().map(&mut coedge).collect()).collect::<Result<_, _>>()?;
    for walk in loops.iter_mut().filter(|_| carrier.plane().is_none()) {
        widest = worse(widest, fit::close_corners(walk, edges, &graph.points, &patch));
        if matches!(patch.surface, Surface::Spline(_)) {
            cusps::open(walk, edges, &graph.points);
        }
    }
    Ok((
        Face { same_sense: patch.same_sense(), surface: patch.surface, loops, source: graph.regions[region].source },
        widest,
    ))
}

impl Rounded {
    /// Keeps what the solids use, and gives each fan of faces about a point a vertex of its own. A face that comes to
    /// a point twice joins its fans there.
    fn compacted(mut self) -> Self {
        let (mut old_faces, mut faces): (Vec<_>, Vec<Face>) = (self.faces.into_iter().map(Some).collect(), Vec::new());
        for face in
            self.solids.iter_mut().flat_map(|solid| solid.outer.iter_mut().chain(solid.voids.iter_mut().flatten()))
        {
            faces.extend(old_faces[*face].take());
            *face = faces.len() - 1;
        }
        let (mut numbers, mut edges) = (vec![None; self.edges.len()], Vec::new());
        let mut fans = UnionFind::new(2 * self.edges.len());
        for face in &mut faces {
            let mut corners = HashMap::new();
            for coedge in face.loops.iter_mut().flatten() {
                let edge = &self.edges[coedge.edge];
                coedge.edge = *numbers[coedge.edge].get_or_insert_with(|| {
                    edges.push(edge.clone());
                    edges.len() - 1
                });
                for (end, point) in (2 * coedge.edge..).zip(edge.ends) {
                    fans.union(end, *corners.entry(point).or_insert(end));
                }
            }
        }
        let (mut vertices, mut of_fan, mut used) = (Vec::new(), HashMap::new(), HashSet::new());
        let mut shared = HashSet::new();
        for (end, point) in edges.iter_mut().flat_map(|edge| &mut edge.ends).enumerate() {
            *point = *of_fan.entry(fans.find_mut(end)).or_insert_with(|| {
                shared.extend((!used.insert(*point)).then_some(*point));
                vertices.push(self.vertices[*point]);
                vertices.len() - 1
            });
        }
        self.changes.shared_vertices = shared.len();
        Self { faces, edges, vertices, ..self }
    }
}
