//! A polyhedron's faces as convex polygons, and the pieces that round it by a ball.

use std::collections::BTreeMap;

use rug::Rational;
use selvedge_brep::Brep;
use selvedge_brep::topology::{FaceId, VertexId};
use selvedge_model::csg::{Affine, HalfSpace, Piece, Stock, Vector};

use crate::boundary::position;
use crate::hull::points::polytope;
use crate::hull::seams::{ball, between_balls};
use crate::numbers::Directions;
use crate::polygons::{area, triangulate};

/// A boundary of plane faces, with its exact corners under a map.
pub(super) struct Polyhedron<'a> {
    brep: &'a Brep,
    corners: BTreeMap<VertexId, Vector>,
    is_mirrored: bool,
}

impl<'a> Polyhedron<'a> {
    pub(super) fn new(brep: &'a Brep, map: &Affine) -> Self {
        let corners = brep.vertices.keys().map(|vertex| (vertex, map.point(&position(brep, vertex)))).collect();
        Self { brep, corners, is_mirrored: map.determinant().is_negative() }
    }

    fn loops(&self, face: FaceId) -> Vec<Vec<&Vector>> {
        let starts = |coedges: &[_]| {
            coedges.iter().filter_map(|&coedge| Some(&self.corners[&self.brep.ends(coedge)?[0]])).collect()
        };
        self.brep.faces[face].loops.iter().map(|ring| starts(&ring.coedges)).collect()
    }

    /// A face's outward normal, exactly.
    fn normal(&self, face: FaceId) -> Vector {
        let loops = self.loops(face);
        let terms = loops.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| a.cross(b)));
        terms.fold(Vector::default(), |sum, term| if self.is_mirrored { &sum - &term } else { &sum + &term })
    }

    /// Convex polygons that cover a face.
    pub(super) fn polygons(&self, face: FaceId) -> Vec<Vec<Vector>> {
        let mut loops = self.loops(face);
        let rough = |ring: &[&Vector]| Vec::from_iter(ring.iter().map(|corner| corner.to_f64()));
        loops.sort_by(|a, b| area(&rough(b)).norm().total_cmp(&area(&rough(a)).norm()));
        let (corners, numbers) = (loops.concat(), &mut (0..));
        let (points, count) = (rough(&corners), corners.len());
        let normal = area(&points);
        let is_convex = |i: usize| {
            (points[(i + 1) % count] - points[i]).cross(&(points[(i + 2) % count] - points[i])).dot(&normal) >= 0.0
        };
        if loops.len() == 1 && (0..count).all(is_convex) {
            return vec![corners.into_iter().cloned().collect()];
        }
        let loops: Vec<Vec<usize>> = loops.iter().map(|ring| numbers.take(ring.len()).collect()).collect();
        let triangles = triangulate(&points, &Vec::from_iter(loops.iter().map(Vec::as_slice)));
        triangles.into_iter().map(|triangle| triangle.map(|corner| corners[corner].clone()).into()).collect()
    }

    /// One corner of each shell.
    pub(super) fn samples(&self) -> Vec<Vector> {
        self.brep
            .shells
            .values()
            .filter_map(|shell| Some(self.loops(*shell.faces.first()?).concat().first()?.to_owned().clone()))
            .collect()
    }

    /// Whether it is its own hull.
    pub(super) fn is_convex(&self) -> bool {
        let hull = polytope(&Vec::from_iter(self.corners.values().cloned()));
        let sizes = [self.corners.len(), self.brep.faces.len()];
        let is_flush = |face: FaceId| {
            let (normal, on_face) = (self.normal(face).direction(), self.loops(face)[0][0].to_f64());
            self.corners
                .values()
                .all(|corner| (corner.to_f64() - on_face).dot(&normal) <= 1e-12 * (1.0 + on_face.amax()))
        };
        matches!(hull, Some(Stock::Convex { points, faces }) if [points.len(), faces.len()] == sizes)
            && self.brep.faces.keys().all(is_flush)
    }

    /// The points within a distance of it: itself, a slab on each face, a wedge of a cylinder on each convex edge, and what
    /// those leave of a ball at each corner. Each face has one rational normal, so they fit exactly.
    pub(super) fn rounding(&self, radius: &Rational) -> Vec<Piece> {
        let (brep, mut directions, mut pieces) = (self.brep, Directions::default(), Vec::new());
        let normals: BTreeMap<_, _> =
            brep.faces.keys().map(|face| (face, directions.unit(&self.normal(face)))).collect();
        let (mut points, mut triangles) = (Vec::new(), Vec::new());
        for (&face, normal) in &normals {
            for polygon in self.polygons(face) {
                triangles
                    .extend((2..polygon.len()).map(|last| [0, last - 1, last].map(|corner| points.len() + corner)));
                points.extend_from_slice(&polygon);
                let ends: Vec<_> =
                    polygon.iter().flat_map(|corner| [corner.clone(), corner + &(normal * radius)]).collect();
                pieces.extend(polytope(&ends).map(|stock| Piece::new(stock, Affine::identity())));
            }
        }
        pieces.push(Piece::new(Stock::Mesh { points, triangles }, Affine::identity()));
        let mut cuts = BTreeMap::<VertexId, Vec<HalfSpace>>::new();
        for (id, coedge) in brep.coedges.iter().filter(|(id, coedge)| *id < coedge.mate) {
            let Some(vertices) = brep.ends(id) else { continue };
            let ends = vertices.map(|vertex| &self.corners[&vertex]);
            let mut faces = [coedge.face, brep.coedges[coedge.mate].face].map(|face| normals[&face].clone());
            if self.is_mirrored {
                faces.reverse();
            }
            let along = ends[1] - ends[0];
            let side = |end: usize, normal: Vector| HalfSpace { offset: normal.dot(ends[end]), normal };
            let rims = if faces[0].cross(&faces[1]).dot(&along).is_positive() {
                let (mut cylinder, rims) = between_balls(ends, [radius; 2], &faces);
                cylinder.cuts = vec![side(0, faces[0].cross(&along)), side(0, along.cross(&faces[1]))];
                pieces.push(cylinder);
                rims
            } else {
                [side(0, along.clone()), side(1, -&along)]
            };
            vertices.into_iter().zip(rims).for_each(|(vertex, rim)| cuts.entry(vertex).or_default().push(rim));
        }
        let has_room = |cuts: &[HalfSpace]| {
            // The directions that the cuts leave have a corner where two of their planes meet.
            let normals: Vec<_> = cuts.iter().map(|cut| cut.normal.direction()).collect();
            let lines = normals.iter().flat_map(|a| normals.iter().filter_map(move |b| a.cross(b).try_normalize(1e-9)));
            let middle: crate::Vec3 = lines.filter(|line| normals.iter().all(|normal| normal.dot(line) < 1e-9)).sum();
            normals.iter().all(|normal| normal.dot(&middle) < -1e-12)
        };
        let balls = cuts.into_iter().filter(|(_, cuts)| has_room(cuts));
        pieces.extend(balls.map(|(vertex, cuts)| ball(&self.corners[&vertex], radius, cuts)));
        pieces
    }
}
