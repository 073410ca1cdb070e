//! Starts each shell where importers can safely probe it.
//!
//! Open CASCADE finds a shell's inside from the last face that a normal of the first face meets. It takes a void for a
//! further solid if the void's first three vertices touch the shell around it.

use std::cmp::Reverse;

use nalgebra::Rotation3;

use super::{Coedge, Curve, Edge, Face, Frame, Rounded, Surface};
use crate::Brep;
use crate::geometry::space::{Bounds, BoxTree, Vec3, generic_direction};

/// The largest plane faces that are tried.
const MOST_PLANES: usize = 8;

fn middle(edge: &Edge) -> Vec3 {
    edge.curve.point(0.5 * (edge.range[0] + edge.range[1]))
}

impl Rounded {
    /// The start and the middle of each of a face's edges.
    pub(super) fn outline(&self, face: usize) -> impl Iterator<Item = Vec3> {
        let edges = self.faces[face].loops.iter().flatten().map(|coedge| &self.edges[coedge.edge]);
        edges.flat_map(|edge| [edge.curve.point(edge.range[0]), middle(edge)])
    }

    /// The place of a large plane face that has the rest of its shell on one side and no face against its back, or
    /// else of the largest. A normal may miss a huge spline, or meet the two sides of a thin wall in either order.
    pub(super) fn plainest_face(&self, shell: &[usize], areas: &[f64], is_void: bool) -> usize {
        let mut order = Vec::from_iter(0..shell.len());
        order.sort_by_key(|&place| Reverse((areas[place].max(0.0) as f32).to_bits()));
        let plane = |&place: &usize| match &self.faces[shell[place]].surface {
            Surface::Plane(plane) => Some((place, plane)),
            _ => None,
        };
        let is_plain = |(_, plane): &(usize, &Frame)| {
            let up = if is_void { -plane.z } else { plane.z };
            let heights = |face: usize| self.outline(face).map(move |point| (point - plane.origin).dot(&up));
            let is_behind = |&face: &usize| {
                let is_alike =
                    matches!(&self.faces[face].surface, Surface::Plane(other) if other.z.dot(&plane.z) > 0.0);
                heights(face).all(|height| height <= self.uncertainty)
                    && (is_alike || heights(face).any(|height| height < -self.uncertainty))
            };
            shell.iter().all(is_behind)
        };
        order.iter().filter_map(plane).take(MOST_PLANES).find(is_plain).map_or(order[0], |(place, _)| place)
    }

    /// The normal starts beside a face's first edge. Beside a short one, another face may be too close to tell.
    pub(super) fn start_at_longest_edge(&mut self, face: usize) {
        let Face { surface: Surface::Plane(_), loops, .. } = &mut self.faces[face] else { return };
        let length = |coedge: &Coedge| {
            let edge = &self.edges[coedge.edge];
            edge.ends.iter().map(|&end| (self.vertices[end] - middle(edge)).norm()).sum::<f64>() as f32
        };
        let longest = (0..loops[0].len()).min_by_key(|&place| Reverse(length(&loops[0][place]).to_bits()));
        loops[0].rotate_left(longest.unwrap_or(0));
    }

    /// Starts each void at a vertex that is clear of the shell around it. Returns an edge with a clear middle for
    /// each void that has no such vertex.
    pub(super) fn start_voids_clear(&mut self, brep: &Brep) -> Vec<usize> {
        let (mut solids, mut wanted) = (std::mem::take(&mut self.solids), Vec::new());
        for solid in solids.iter_mut().filter(|solid| !solid.voids.is_empty()) {
            let reach = 10.0 * self.uncertainty;
            let boxes = solid.outer.iter().map(|&face| brep.faces[self.faces[face].source].bounds.grown(reach));
            let boxes = BoxTree::new(boxes);
            for void in &mut solid.voids {
                let is_clear_in = |part: &Self, point: &Vec3| {
                    let mut near = boxes.meeting(&Bounds::of_points([point])).into_iter();
                    near.all(|index| distance(brep, &part.faces[solid.outer[index]], point) > reach)
                };
                let is_clear = |point: &Vec3| is_clear_in(self, point);
                let starts_clear = |coedge: &Coedge| is_clear(&self.vertices[self.edges[coedge.edge].ends[0]]);
                let corner =
                    |place: usize| Some((place, self.faces[void[place]].loops[0].iter().position(starts_clear)?));
                if let Some((place, corner)) = (0..void.len()).find_map(corner) {
                    self.faces[void[place]].loops[0].rotate_left(corner);
                    void[..=place].rotate_right(1);
                } else if !self.turn_ball(void, is_clear_in) {
                    let mut edges = void.iter().flat_map(|&face| &self.faces[face].loops[0]).map(|coedge| coedge.edge);
                    wanted.extend(edges.find(|&edge| is_clear_in(self, &middle(&self.edges[edge]))));
                }
            }
        }
        self.solids = solids;
        wanted
    }

    /// Turns a void that is a whole sphere until a pole is clear. Importers lose such a face if its seam is cut.
    fn turn_ball(&mut self, void: &[usize], is_clear: impl Fn(&Self, &Vec3) -> bool) -> bool {
        let (&[face], Face { surface: Surface::Sphere(frame, _), loops, .. }) = (void, &self.faces[void[0]]) else {
            return false;
        };
        let (centre, seam) = (frame.origin, loops[0][0].edge);
        let (Curve::Circle(..), 2) = (&self.edges[seam].curve, loops[0].len()) else { return false };
        let ends = self.edges[seam].ends;
        let mut turns = (0..12).map(|draw| Rotation3::new(generic_direction(draw)));
        let Some(turn) = turns.find(|turn| is_clear(self, &(centre + turn * (self.vertices[ends[0]] - centre)))) else {
            return false;
        };
        let carry = |frame: &mut Frame| {
            *frame = Frame { origin: centre + turn * (frame.origin - centre), x: turn * frame.x, z: turn * frame.z }
        };
        if let (Surface::Sphere(sphere, _), Curve::Circle(circle, _)) =
            (&mut self.faces[face].surface, &mut self.edges[seam].curve)
        {
            [sphere, circle].into_iter().for_each(carry);
        }
        // A pole may be a vertex of the other shell too.
        self.edges[seam].ends = ends.map(|end| {
            self.vertices.push(centre + turn * (self.vertices[end] - centre));
            self.vertices.len() - 1
        });
        true
    }
}

/// About how far a point is from a face's whole surface.
fn distance(brep: &Brep, face: &Face, point: &Vec3) -> f64 {
    match (&face.surface, brep.embedding(&brep.faces[face.source])) {
        (Surface::Plane(plane), _) => (point - plane.origin).dot(&plane.z).abs(),
        (_, embedding) => embedding.map_or(0.0, |embedding| embedding.closer_distance(point)),
    }
}
