//! Finds the triangles that cross or touch each other, by exact predicates on their doubles, and those that nearly fold
//! onto each other.

use robust::{Coord3D, orient3d};

use super::soup::{Soup, Triangle};
use crate::geometry::space::Vec3;

/// Tetrahedral meshers take two triangles for one below a tenth of a degree. This is a little more, in radians.
pub(super) const SHARP: f64 = 0.002;

/// Two triangles that are in each other's way.
pub(super) struct Clash {
    pub(super) triangles: [usize; 2],
    /// Where they cross, or a point between them near their common side.
    pub(super) at: Vec3,
    /// The angle at that side, if they do not cross.
    pub(super) angle: Option<f64>,
}

/// Has the exact sign of a tetrahedron's volume.
fn volume(points: [&Vec3; 4]) -> f64 {
    let [a, b, c, d] = points.map(|point| Coord3D { x: point.x, y: point.y, z: point.z });
    orient3d(a, b, c, d)
}

fn has_both_signs(values: [f64; 3]) -> bool {
    values.iter().any(|&value| value > 0.0) && values.iter().any(|&value| value < 0.0)
}

/// A point that a segment has in common with a triangle, if there is one.
fn meeting([start, end]: [&Vec3; 2], [a, b, c]: &[Vec3; 3]) -> Option<Vec3> {
    let [from, to] = [start, end].map(|point| volume([a, b, c, point]));
    let sides = [[a, b], [b, c], [c, a]];
    if from != 0.0 || to != 0.0 {
        let passes = from.min(to) <= 0.0
            && from.max(to) >= 0.0
            && !has_both_signs(sides.map(|[p, q]| volume([start, end, p, q])));
        return passes.then(|| start.lerp(end, from / (from - to)));
    }
    // In the plane, they are apart exactly if the line of the segment or of a side parts them.
    let above = a + Vec3::ith((b - a).cross(&(c - a)).iamax(), 1.0 + a.amax());
    let (turn, beside) =
        (volume([a, b, c, &above]).signum(), [a, b, c].map(|corner| volume([start, end, corner, &above])));
    let is_beyond = |[p, q]: [&Vec3; 2]| [start, end].iter().all(|point| turn * volume([p, q, point, &above]) < 0.0);
    let is_apart = beside.iter().all(|&side| side > 0.0)
        || beside.iter().all(|&side| side < 0.0)
        || sides.into_iter().any(is_beyond);
    (!is_apart).then(|| start.lerp(end, 0.5))
}

/// Whether the corners of one triangle that it does not share are evidently all on one side of another, or beyond a side of it.
fn is_clear(own: &[Vec3; 3], other: &[Vec3; 3], is_shared: [bool; 3]) -> bool {
    let normal = (own[1] - own[0]).cross(&(own[2] - own[0]));
    let outward = (0..3).map(|first| (own[(first + 1) % 3] - own[first]).cross(&normal));
    let size = own.iter().chain(other).fold(0.0, |size: f64, corner| size.max((corner - own[0]).amax()));
    [normal, -normal].into_iter().chain(outward).any(|direction| {
        let height = |corner: &Vec3| (corner - own[0]).dot(&direction);
        let top = own.iter().map(height).fold(f64::NEG_INFINITY, f64::max) + 1e-13 * size * direction.amax();
        let is_held = |corner: &Vec3| height(corner) > top - 2e-13 * size * direction.amax();
        other
            .iter()
            .zip(is_shared)
            .all(|(corner, is_shared)| if is_shared { is_held(corner) } else { height(corner) > top })
    })
}

pub(super) fn clash(soup: &Soup, triangles: [usize; 2]) -> Option<Clash> {
    let ([own, other], corners) =
        (triangles.map(|triangle| soup.triangles[triangle].corners), triangles.map(|triangle| soup.corners(triangle)));
    let is_shared = [(own, other), (other, own)].map(|(own, other)| own.map(|corner| other.contains(&corner)));
    let count = is_shared[0].iter().filter(|&&is_shared| is_shared).count();
    if count == 3 {
        return Some(Clash { triangles, at: corners[0].iter().sum::<Vec3>() / 3.0, angle: None });
    } else if count == 2 {
        let tips = is_shared.map(|own| own.iter().position(|is_shared| !is_shared).unwrap_or(0));
        let [start, end] = [1, 2].map(|step| corners[0][(tips[0] + step) % 3]);
        let along = (end - start).normalize();
        let wings = [0, 1].map(|i| corners[i][tips[i]] - start).map(|wing| wing - along * wing.dot(&along));
        let angle = wings[0].cross(&wings[1]).norm().atan2(wings[0].dot(&wings[1]));
        let at = start.lerp(&end, 0.5) + wings[0].normalize() * (0.25 * wings[0].norm().min(wings[1].norm()));
        let is_flat = || volume([&start, &end, &corners[0][tips[0]], &corners[1][tips[1]]]) == 0.0;
        return (angle < SHARP).then(|| Clash { triangles, at, angle: (!is_flat()).then_some(angle) });
    }
    if (0..2).any(|i| is_clear(&corners[i], &corners[1 - i], is_shared[1 - i])) {
        return None;
    }
    // Two triangles with one common corner that meet elsewhere too do so on a side that is without that corner.
    let sides = (0..2).flat_map(|i| (0..3).map(move |first| (i, [first, (first + 1) % 3])));
    let mut free = sides.filter(|(i, ends)| ends.iter().all(|&end| !is_shared[*i][end]));
    let at = free.find_map(|(i, ends)| meeting(ends.map(|end| &corners[i][end]), &corners[1 - i]))?;
    Some(Clash { triangles, at, angle: None })
}

/// The clashes of which one triangle is suspect.
pub(super) fn find(soup: &Soup, is_suspect: impl Fn(&Triangle) -> bool + Sync) -> Vec<Clash> {
    soup.test_pairs(is_suspect, 0.0, |pair, clashes| {
        clashes.extend((pair[0] != pair[1]).then(|| clash(soup, pair)).flatten())
    })
}
