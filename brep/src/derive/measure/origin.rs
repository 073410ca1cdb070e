//! The points about which moments are taken.
//!
//! The flux through a face grows with its distance from the origin, and nearly all of it cancels against other faces.
//! So each shell is measured about one of its own points, near its middle.

use selvedge_kernel::number::{Ball, Bits};

use super::pair::Pair;
use crate::boundary::topology::{Brep, FaceId};
use crate::geometry::space::{Bounds, Vec3};

/// A point whose coordinates are exactly these.
pub(super) type Origin = [Pair; 3];

/// About how many faces of a shell are looked at to find its middle.
const SAMPLE: usize = 32;

pub(super) fn rough(origin: &Origin) -> Vec3 {
    origin.map(|coordinate| coordinate.high).into()
}

/// The item that is nearest to the middle of the box about all of them.
pub(super) fn middlemost<T>(items: impl Iterator<Item = T> + Clone, place: impl Fn(&T) -> Vec3) -> Option<T> {
    let middle = Bounds::union_of(items.clone().map(|item| Bounds::of_points([&place(&item)]))).centre();
    let distances = items.map(|item| ((place(&item) - middle).norm_squared(), item));
    distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

/// A point that is on a shell, but for a tiny share of its size.
pub(super) fn of_shell(brep: &Brep, faces: &[FaceId]) -> Origin {
    let sample = faces.iter().copied().step_by(faces.len().div_ceil(SAMPLE));
    let id = middlemost(sample, |&face| brep.faces[face].bounds.centre()).expect("a shell has a face");
    let face = &brep.faces[id];
    let round = |point: [Ball; 3]| point.map(|coordinate| Pair::of_float(coordinate.mid().clone()));
    let Some([vertex, _]) = face.loops.iter().flat_map(|walk| &walk.coedges).find_map(|&coedge| brep.ends(coedge))
    else {
        return round(Bits::escalate(|p| brep.aim_at(id, 0).enclose(p)));
    };
    let (point, slack) = (&brep.vertices[vertex].point, 1e-9 * face.bounds.diagonal());
    match point.rough().iter().all(|coordinate| coordinate.radius() <= slack) {
        true => point.rough().map(|coordinate| coordinate.mid().into()),
        false => round(Bits::escalate(|p| point.enclose(p))),
    }
}
