//! Closes off a layout where its face runs out through a seam or to infinity.

use std::f64::consts::TAU;

use super::Triangulation;
use crate::derive::mesh::Fineness;
use crate::derive::mesh::boundary::{Node, Segment};
use crate::derive::mesh::layout::Vec2;
use crate::geometry::space::Bounds;
use crate::geometry::surface::Outline;

/// Of the ring about a sphere's pole. They are never split, so each must be short in its layout.
const SIDES: usize = 20;

impl Triangulation<'_> {
    /// For a face that holds a sphere's pole: a loop around everything else, with a cap of triangles beyond it.
    pub(super) fn ring_about_pole(&mut self, segments: &[Segment], fineness: Fineness) -> Vec<Segment> {
        let (layout, charted) = (self.boundary.layout, self.boundary.layout.charted);
        let sphere = layout.embedding().filter(|embedding| matches!(embedding.outline, Outline::Sphere));
        let Some(sphere) =
            sphere.filter(|_| charted.is_some_and(|own| own.faces[own.cells.outer[0].cell] == Some(layout.face)))
        else {
            return Vec::new();
        };
        let chord = fineness.chord.min(layout.demands.limit(&layout.lift(&Vec2::new(1e30, 0.0))));
        let reach = segments.iter().map(|segment| 1.5 * segment.ends[0].at.norm()).fold(
            (sphere.axes.norm() / chord)
                .sqrt()
                .max(4.0)
                .max(2.0 * sphere.axes.norm() / fineness.size)
                .max(fineness.angle.map_or(0.0, |angle| 2.5 / angle)),
            f64::max,
        );
        let ring: Vec<_> = (0..SIDES as u32)
            .map(|step| TAU * f64::from(step) / SIDES as f64)
            .map(|angle| self.add(Vec2::new(angle.cos(), angle.sin()) * reach))
            .collect();
        let pole = self.add(Vec2::new(1e30, 0.0));
        let sides = (0..SIDES).map(|step| [ring[step], ring[(step + 1) % SIDES]]);
        self.cap.extend(sides.clone().map(|[start, end]| [end, start, pole]));
        sides.map(|ends| Segment { ends, source: None }).collect()
    }

    /// For a periodic layout: the nodes of a rectangle around it, with the same points on both sides of each seam.
    pub(super) fn frame(&mut self, segments: &[Segment], fineness: Fineness) -> Vec<Node> {
        let (layout, nodes) = (self.boundary.layout, segments.iter().flat_map(|segment| segment.ends));
        let corner = (layout.periodic == [true; 2]).then(|| self.add(Vec2::zeros()));
        let mut frame = Vec::new();
        let poles = layout.poles.iter().flat_map(|poles| poles.levels).map(|level| {
            let at = Vec2::new(0.0, level);
            nodes.clone().find(|node| node.at.y == level).map_or_else(|| self.add(at), |node| Node { at, ..node })
        });
        let poles: Vec<_> = poles.collect();
        for pole in &poles {
            frame.extend((1..32).map(|step| Node { at: Vec2::new(TAU * f64::from(step) / 32.0, pole.at.y), ..*pole }));
        }
        for (axis, other) in [(0, 1), (1, 0)].into_iter().filter(|&(axis, _)| layout.periodic[axis]) {
            let place = |side: f64, along: f64| if axis == 0 { Vec2::new(side, along) } else { Vec2::new(along, side) };
            let on_seam = nodes.clone().filter(|node| node.at[axis] <= 0.0 || node.at[axis] >= TAU);
            let mut posts: Vec<_> = on_seam.map(|node| Node { at: place(0.0, node.at[other]), ..node }).collect();
            posts.extend(corner.iter().flat_map(|&corner| [corner, Node { at: place(0.0, TAU), ..corner }]));
            posts.extend(&poles);
            if !layout.is_angle(1) {
                let [low, high] = nodes.clone().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], node| {
                    [low.min(node.at.y), high.max(node.at.y)]
                });
                let margin = (high - low).max(0.1 / layout.scale.y);
                posts.extend([low - margin, high + margin].map(|level| self.add(place(0.0, level))));
            }
            posts.sort_by(|a, b| b.at[other].total_cmp(&a.at[other]));
            while let Some(post) = posts.pop() {
                match posts.last().filter(|next| self.is_coarse_seam([&post, next], fineness)) {
                    Some(next) => {
                        let middle = self.add((post.at + next.at) / 2.0);
                        posts.extend([middle, post]);
                    }
                    None => frame.extend([post, Node { at: place(TAU, post.at[other]), ..post }]),
                }
            }
        }
        frame
    }

    /// A seam has to follow the surface only where the face may be, which is not far from the part.
    fn is_coarse_seam(&self, [from, to]: [&Node; 2], fineness: Fineness) -> bool {
        let around = Bounds::of_points(&[from, to].map(|node| self.point(node)));
        let matters =
            self.boundary.layout.is_long(&from.at, &to.at) || around.grown(around.diagonal()).meets(&fineness.room);
        matters && self.strays(from, to, 0.8 * fineness.chord, fineness)
    }
}
