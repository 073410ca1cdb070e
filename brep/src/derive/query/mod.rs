//! What a host asks of a boundary: how far it reaches, what is nearest to a point, and what a line meets.

mod extreme;
mod foot;
mod hits;

pub use extreme::Foot;
pub use hits::Passage;
use selvedge_kernel::number::{Bits, Double, Enclosure, Precision, Sign};

use crate::boundary::topology::{Brep, EdgeId, FaceId};
use crate::derive::track::Track;
use crate::geometry::space::{Bounds, Vec3};

/// Halves a piece of a curve until its chords agree, and takes the limit of their sums by Richardson's rule.
fn length(track: &Track, [low, high]: [f64; 2], [start, end]: [Vec3; 2], least: f64) -> f64 {
    let along = 0.5 * (low + high);
    let middle = track.point(along);
    let (one, halves) = ((end - start).norm(), [(middle - start).norm(), (end - middle).norm()]);
    let two = halves[0] + halves[1];
    if two <= 1e-3 * least || two.is_nan() || along == low || along == high {
        return two;
    }
    // Chords agree on any curve if the middle is near an end.
    if two - one <= 1e-7 * two.max(least) && halves[0].min(halves[1]) >= 0.1 * two {
        return two + (two - one) * (two * two / (3.0 * halves[0] * halves[1]) - 1.0);
    }
    length(track, [low, along], [start, middle], least) + length(track, [along, high], [middle, end], least)
}

impl Brep {
    fn track(&self, edge: EdgeId) -> Track<'_> {
        Track::new(self, &self.edges[edge], |vertex| self.vertices[vertex].position().into())
    }

    /// The length of an edge.
    pub fn length(&self, edge: EdgeId) -> f64 {
        let track = self.track(edge);
        let least = 1e-6 * track.rough_bounds().reach();
        let piece = |step: u32| {
            let ends = [step, step + 1].map(|step| f64::from(step) / 8.0);
            length(&track, ends, ends.map(|along| track.point(along)), least)
        };
        if track.is_straight() {
            (track.point(1.0) - track.point(0.0)).norm()
        } else {
            (0..8 * track.end() as u32).map(piece).sum()
        }
    }

    /// The outward unit normal of a face's surface, at the point of that which is nearest to one. A singular one has none.
    pub fn normal(&self, face: FaceId, point: &Vec3) -> Option<Vec3> {
        let own = &self.faces[face];
        let foot = |embedding| self.sharpen(face, None, extreme::project(embedding, point), point);
        let foot = self.embedding(own).map_or(*point, foot);
        let ((form, facing), p) = (self.form(own), Bits(0));
        let gradient = form.gradient(p, &[0, 1, 2].map(|i| p.exact(foot[i])));
        gradient.iter().find_map(Enclosure::sign)?;
        let normal = Vec3::from(gradient.map(|x| x.to_interval().mid()));
        Some((normal / normal.amax()).normalize() * if facing == Sign::Positive { 1.0 } else { -1.0 })
    }

    /// True only if a point is within a distance of a face's surface, and over the face.
    pub fn is_over(&self, face: FaceId, point: &Vec3, distance: f64) -> bool {
        let (own, at) = (&self.faces[face], [0, 1, 2].map(|i| Double.exact(point[i])));
        let foot = || {
            let form = self.form(own).0;
            let gradient = Vec3::from(form.gradient(Double, &at).map(|slope| slope.mid()));
            point - gradient * (form.value(Double, &at).mid() / gradient.norm_squared())
        };
        own.bounds.grown(distance).meets(&Bounds::around(&at))
            && Some(foot())
                .is_some_and(|foot| (foot - point).norm() <= distance && self.holds(face, &foot) == Some(true))
    }

    /// The least and the greatest corner of a box about a face, which may be much too large.
    pub fn rough_box_of(&self, face: FaceId) -> [Vec3; 2] {
        [self.faces[face].bounds.low, self.faces[face].bounds.high].map(Vec3::from)
    }
}
