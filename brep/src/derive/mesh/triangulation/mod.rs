//! Triangulates one face in its layout.

mod frame;
mod refinement;

use std::collections::{BTreeSet, HashMap};
use std::f64::consts::TAU;

use selvedge_kernel::meter::{checkpoint, give_up};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation as _};

use super::Fineness;
use super::boundary::{Boundary, Node, Segment};
use super::layout::Vec2;
use super::manifold::poll;
use super::stitching::Patch;
use super::untangle::untangle;
use crate::Error;
use crate::geometry::space::Vec3;

/// Keeps the mesh of one face within about a gibibyte.
const MOST_POINTS: usize = 2_000_000;

struct Placed {
    node: Node,
    position: Point2<f64>,
}

impl HasPosition for Placed {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

pub(super) struct Triangulation<'a> {
    boundary: &'a Boundary<'a>,
    delaunay: ConstrainedDelaunayTriangulation<Placed>,
    /// For each directed edge on the boundary: how much higher the winding number is on its left, and a segment there.
    steps: HashMap<[FixedVertexHandle; 2], (i32, usize)>,
    /// The points that this face adds. They are numbered after those of the polylines.
    added: Vec<Vec3>,
    /// Triangles around a sphere's pole, which is at infinity in the layout.
    cap: Vec<[Node; 3]>,
    /// Pairs of segments that cross, of which the later one is missing.
    pub(super) crossings: Vec<[usize; 2]>,
}

pub(super) fn fill(boundary: Boundary, fineness: Fineness) -> Result<Patch, Error> {
    let size = boundary
        .segments
        .iter()
        .flat_map(|segment| segment.ends)
        .map(|node| node.at.component_mul(&boundary.layout.scale).amax())
        .fold(0.0, f64::max);
    // Rounding is relative to the coordinates in space, however small the face is.
    let reach = boundary.segments.iter().map(|segment| boundary.in_space(segment)[0].amax()).fold(0.0, f64::max);
    let size =
        size.max(reach / boundary.layout.embedding().map_or(1.0, |embedding| embedding.thickness().max(1e-3 * reach)));
    let segments = boundary.within_seams();
    let untangled = (0..8).map(|round| untangle(&segments, &boundary.layout.scale, size * 1e-14 * 16f64.powi(round)));
    let mut attempts = [segments.clone()]
        .into_iter()
        .chain(untangled)
        .map(|segments| Triangulation::new(&boundary, &segments, fineness));
    let mut triangulation = attempts
        .find(|attempt| attempt.crossings.is_empty())
        .ok_or_else(|| Error::Failed("the outline of a face crosses itself in the mesh".into()))?;
    let windings = triangulation.refine(fineness);

    let mirrored = boundary.polylines.brep.faces[boundary.layout.face].mirrored;
    triangulation.patch(&windings).sealed(
        &boundary.polylines.points,
        boundary.outline.iter().copied(),
        mirrored,
        fineness,
    )
}

impl<'a> Triangulation<'a> {
    pub(super) fn new(boundary: &'a Boundary, segments: &[Segment], fineness: Fineness) -> Self {
        let delaunay = ConstrainedDelaunayTriangulation::new();
        let mut this = Self {
            boundary,
            delaunay,
            steps: HashMap::new(),
            added: Vec::new(),
            cap: Vec::new(),
            crossings: Vec::new(),
        };
        let ring = this.ring_about_pole(segments, fineness);
        let ends: Vec<_> =
            segments.iter().chain(&ring).map(|segment| segment.ends.map(|node| this.insert(node))).collect();
        for node in boundary.lone.iter().copied().chain(this.frame(segments, fineness)) {
            this.insert(node);
        }
        for (index, [start, end]) in ends.into_iter().enumerate().filter(|(_, [start, end])| start != end) {
            checkpoint();
            let edges = this.delaunay.try_add_constraint(start, end);
            if edges.is_empty() {
                let blockers = this.delaunay.get_conflicting_edges_between_vertices(start, end);
                let blockers = blockers.filter_map(|edge| this.steps.get(&edge.vertices().map(|vertex| vertex.fix())));
                this.crossings
                    .extend(blockers.map(|&(_, other)| [other, index].map(|index| index.min(segments.len() - 1))));
            }
            for [from, to] in
                edges.into_iter().map(|edge| this.delaunay.directed_edge(edge).vertices().map(|vertex| vertex.fix()))
            {
                this.steps.entry([from, to]).or_insert((0, index)).0 += 1;
                this.steps.entry([to, from]).or_insert((0, index)).0 -= 1;
            }
        }
        this
    }

    /// Each triangle, as often as the boundary winds about it. At a singular point, a triangle has a normal of its own.
    fn patch(self, windings: &[i32]) -> Patch {
        let layout = self.boundary.layout;
        let mut triangles = self.cap;
        for face in self.delaunay.inner_faces() {
            let ([a, b, c], winding) = (face.vertices().map(|vertex| vertex.data().node), windings[face.fix().index()]);
            let corners = if winding > 0 { [a, b, c] } else { [a, c, b] };
            triangles.extend(std::iter::repeat_n(corners, winding.unsigned_abs() as usize));
        }
        let (mut normals, mut numbers) = (Vec::new(), HashMap::new());
        let mut shade = |at: Vec2, centre: Vec2| {
            let key = layout.embedding().map(|_| at.map(f64::to_bits));
            numbers.get(&key).copied().unwrap_or_else(|| {
                poll(normals.len());
                numbers.extend(layout.normal(&at).map(|_| (key, normals.len())));
                normals.push(layout.normal_towards(&at, &centre).unwrap_or_else(Vec3::z));
                normals.len() - 1
            })
        };
        let shaded = |corners: &[Node; 3]| {
            let centre = corners.iter().map(|node| node.at).sum::<Vec2>() / 3.0;
            corners.map(|node| (node.point, shade(node.at, centre)))
        };
        let triangles = triangles.iter().map(shaded).collect();
        normals.extend(normals.is_empty().then(Vec3::z));
        Patch { face: layout.face, added: self.added, normals, triangles }
    }

    fn position(&self, at: &Vec2) -> Point2<f64> {
        let scaled = at.component_mul(&self.boundary.layout.scale);
        spade::mitigate_underflow(Point2::new(scaled.x, scaled.y))
    }

    /// A node on top of an earlier one becomes that one.
    fn insert(&mut self, mut node: Node) -> FixedVertexHandle {
        checkpoint();
        for axis in (0..2).filter(|&axis| self.boundary.layout.periodic[axis]) {
            node.at[axis] = node.at[axis].clamp(0.0, TAU);
        }
        let position = self.position(&node.at);
        let inserted = spade::validate_vertex(&position).and_then(|()| match self.delaunay.locate_vertex(position) {
            Some(vertex) => Ok(vertex.fix()),
            None => self.delaunay.insert(Placed { node, position }),
        });
        inserted.unwrap_or_else(|_| give_up("a face is too large to mesh"))
    }

    fn add(&mut self, at: Vec2) -> Node {
        if self.added.len() == MOST_POINTS {
            give_up(format!("a face needs more than {MOST_POINTS} points: choose a larger chord or size"));
        }
        poll(self.added.len());
        self.added.push(self.boundary.layout.lift(&at));
        Node { at, point: self.boundary.polylines.points.len() + self.added.len() - 1 }
    }

    fn point(&self, node: &Node) -> Vec3 {
        let shared = &self.boundary.polylines.points;
        *shared.get(node.point).unwrap_or_else(|| &self.added[node.point - shared.len()])
    }

    /// How many times the boundary winds about each triangle, by its index.
    fn windings(&self) -> Vec<i32> {
        let (layout, mut windings) = (self.boundary.layout, vec![None; self.delaunay.num_all_faces()]);
        let step = |ends: [FixedVertexHandle; 2]| self.steps.get(&ends).map_or(0, |(step, _)| *step);
        let mut pending: Vec<(FixedFaceHandle<InnerTag>, i32)> = Vec::new();
        if layout.periodic[0] {
            // The boundary is cut open at the seams, so the exact face says where to start: in the roomiest triangle.
            let room = |face: &spade::handles::FaceHandle<InnerTag, Placed, _, _, _>| {
                face.area() / face.adjacent_edges().iter().map(|edge| edge.length_2().sqrt()).sum::<f64>()
            };
            let roomiest = self.delaunay.inner_faces().max_by(|a, b| room(a).total_cmp(&room(b)));
            pending.extend(roomiest.map(|face| {
                (
                    face.fix(),
                    layout
                        .holds(&(face.vertices().iter().map(|vertex| vertex.data().node.at).sum::<Vec2>() / 3.0))
                        .into(),
                )
            }));
        } else {
            let hull = self
                .delaunay
                .convex_hull()
                .map(|edge| edge.rev())
                .find_map(|edge| Some((edge.face().as_inner()?, edge)));
            pending.extend(hull.map(|(face, edge)| (face.fix(), step(edge.vertices().map(|vertex| vertex.fix())))));
        }
        while let Some((face, winding)) = pending.pop() {
            if windings[face.index()].is_none() {
                poll(face.index());
                windings[face.index()] = Some(winding);
                let across = self.delaunay.face(face).adjacent_edges().into_iter().map(|edge| edge.rev());
                pending.extend(across.filter_map(|edge| {
                    Some((edge.face().as_inner()?.fix(), winding + step(edge.vertices().map(|vertex| vertex.fix()))))
                }));
            }
        }
        windings.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// The points of the polylines at the corners of triangles that are covered twice or from behind.
    pub(super) fn overturned_points(&self) -> BTreeSet<usize> {
        let windings = if self.crossings.is_empty() { self.windings() } else { return BTreeSet::new() };
        let overturned = self.delaunay.inner_faces().filter(|face| !(0..=1).contains(&windings[face.fix().index()]));
        overturned
            .flat_map(|face| face.vertices())
            .map(|vertex| vertex.data().node.point)
            .filter(|&point| point < self.boundary.polylines.points.len())
            .collect()
    }
}
