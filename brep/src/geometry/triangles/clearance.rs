//! Proves, in doubles with bounds on their errors, that triangles meet nothing but their neighbours, and those only
//! along the edges and at the corners that they share. What cannot be proved is reported as a possible contact.
//!
//! If the triangles about a point go round it once when they are seen along some direction, no two of them overlap.
//! That settles all the pairs that share a corner, which are most of those whose boxes meet. The rest are parted by a
//! plane.

use super::Triangles;
use crate::geometry::space::Vec3;
use crate::parallel;

/// The error bounds hold for noise in this range, where nothing overflows or underflows.
const NOISES: std::ops::Range<f64> = 1e-60..1e40;

/// The direction along which a point is seen, and a direction that is exactly square to it.
struct View {
    along: Vec3,
    aside: Vec3,
}

impl View {
    /// Whole numbers keep the vector product exact.
    fn new(normal: &Vec3) -> Self {
        let along = (normal * (1e6 / normal.amax())).map(|coordinate| f64::from(coordinate as i32));
        Self { along, aside: along.cross(&Vec3::new(10_007.0, -7_919.0, 4_933.0)) }
    }
}

/// Whether some plane has two triangles on its two sides, and more than a margin between them.
fn are_apart(a: &[Vec3; 3], b: &[Vec3; 3], margin: f64) -> bool {
    let parts = |direction: Vec3| {
        let range = |[p, q, r]: &[Vec3; 3]| {
            let [p, q, r] = [p.dot(&direction), q.dot(&direction), r.dot(&direction)];
            (p.min(q).min(r), p.max(q).max(r))
        };
        let ((a_low, a_high), (b_low, b_high)) = (range(a), range(b));
        (b_low - a_high).max(a_low - b_high) > margin * direction.abs().sum() + f64::MIN_POSITIVE
    };
    parts(a[0] + a[1] + a[2] - b[0] - b[1] - b[2]) || {
        let [own, others] = [a, b].map(|[p, q, r]| [q - p, r - q, p - r]);
        let by_one = |sides: &[Vec3; 3]| {
            let normal = sides[0].cross(&sides[1]);
            parts(normal) || sides.iter().any(|side| parts(normal.cross(side)))
        };
        by_one(&own) || by_one(&others) || own.iter().any(|side| others.iter().any(|other| parts(side.cross(other))))
    }
}

impl Triangles {
    /// The pairs of an own triangle and one of another mesh that may be within a margin of each other.
    pub(crate) fn contacts_with(&self, other: &Self, margin: f64) -> Vec<[usize; 2]> {
        let is_sound = NOISES.contains(&self.noise) && NOISES.contains(&other.noise);
        let room = margin + 8.0 * (self.noise + other.noise);
        self.boxes().pairs_with(other.boxes(), margin, |[i, j]| {
            !(is_sound && are_apart(&self.rough_corners(i), &other.rough_corners(j), room))
        })
    }

    /// For each triangle, whether it may meet another otherwise than the neighbours on a smooth, oriented surface do.
    pub(crate) fn tangled(&self) -> Vec<bool> {
        if !NOISES.contains(&self.noise) {
            return vec![true; self.len()];
        }
        let plain = self.plain_points();
        let is_knotted = |corners: &[u32; 3]| !corners.iter().all(|&corner| plain[corner as usize]);
        let mut tangled: Vec<_> = self.corners.iter().map(is_knotted).collect();
        let contacts = self.boxes().pairs_with(self.boxes(), 0.0, |[i, j]| {
            let ([a, b, c], other) = (self.corners[i], &self.corners[j]);
            let shares =
                other.iter().fold(false, |shares, &corner| shares | (corner == a) | (corner == b) | (corner == c));
            !shares && !are_apart(&self.rough_corners(i), &self.rough_corners(j), 16.0 * self.noise)
        });
        contacts.into_iter().flatten().for_each(|triangle| tangled[triangle] = true);
        tangled
    }

    /// For each point, whether its triangles pair off along their edges and go round it once.
    fn plain_points(&self) -> Vec<bool> {
        let mut normals = vec![Vec3::zeros(); self.points.len()];
        for (triangle, corners) in self.corners.iter().enumerate() {
            let [a, b, c] = self.rough_corners(triangle);
            let normal = (b - a).cross(&(c - a)).normalize();
            corners.iter().for_each(|&corner| normals[corner as usize] += normal);
        }
        let views = parallel::map_tiny(normals.len(), |point| View::new(&normals[point]));
        let counts = parallel::map_tiny(3 * self.len(), |side| self.turns_at(side, &views));
        let mut turns = vec![0u8; self.points.len()];
        for (&corner, count) in self.corners.as_flattened().iter().zip(counts) {
            turns[corner as usize] = turns[corner as usize].saturating_add(count);
        }
        turns.into_iter().map(|turns| turns == 1).collect()
    }

    /// How often the corner at which a side starts passes one direction of its view. It is 2 where that is in doubt.
    fn turns_at(&self, side: usize, views: &[View]) -> u8 {
        let (corners, before) = (self.corners.as_flattened(), side - side % 3 + (side + 2) % 3);
        let [point, next] = self.ends(side);
        let is_paired = |side: usize| {
            let across = self.across(side);
            self.across(across) == side && corners[across] != corners[side]
        };
        let View { along, aside } = &views[point as usize];
        let [first, last] = [next, corners[before]].map(|end| self.rough[end as usize] - self.rough[point as usize]);
        let longest = first.amax().max(last.amax()) + self.noise;
        let [from, to] = [first.dot(aside), last.dot(aside)];
        let is_certain = along.dot(&first.cross(&last)) > 64.0 * self.noise * longest * along.abs().sum()
            && from.abs().min(to.abs()) > 16.0 * self.noise * aside.abs().sum();
        if is_certain && is_paired(side) && is_paired(before) { u8::from(from < 0.0 && to > 0.0) } else { 2 }
    }
}
