//! The segments on which edges can lie: the sides of polygons, and where two polygons cross.

use selvedge_degeneracy::planes::Line;
use selvedge_kernel::number::{Enclosure, Sign};
use smallvec::SmallVec;

use super::planes::{Near, Planes};
use super::spot::shape_of;
use super::{Place, Spot};
use crate::geometry::triangles::ring;
use crate::prepare::scene::{Patch, Scene};

/// What defines a line.
#[derive(Clone, Copy)]
pub(super) enum Track {
    Planes([u32; 2]),
    /// Two points of a body's mesh.
    Edge(u32, [u32; 2]),
}

pub(super) struct Candidate {
    pub(super) track: Track,
    /// In rising order along the axis.
    pub(super) ends: [Spot; 2],
    pub(super) axis: usize,
    /// Convex bodies that hold it, and have no face that touches it between its ends but on the track's planes.
    pub(super) inside: [Option<usize>; 2],
}

impl Track {
    /// Where it crosses a plane.
    pub(super) fn crossing(self, scene: &Scene, plane: u32) -> Spot {
        match self {
            Self::Planes([a, b]) => Spot::corner(scene, [a, b, plane]),
            Self::Edge(body, ends) => Spot::crossing(scene, body, ends, plane),
        }
    }
}

impl Candidate {
    /// The segment between two distinct points of a track.
    fn new(scene: &Scene, track: Track, [a, b]: [Spot; 2], inside: Option<usize>) -> Self {
        let length = |axis: usize| (a.rough[axis].mid() - b.rough[axis].mid()).abs();
        let longest = (1..3).fold(0, |longest, axis| if length(axis) > length(longest) { axis } else { longest });
        let axis = match track {
            _ if !a.rough[longest].meets(&b.rough[longest]) => Some(longest),
            Track::Planes(planes) => line_of(scene, planes).axis(),
            Track::Edge(body, ends) => {
                let [start, end] = ends.map(|end| &shape_of(scene, body).points[end as usize]);
                (0..3).find(|&axis| start[axis] != end[axis])
            }
        };
        let axis = axis.expect("a side has a length");
        let ends = if a.compare(&b, axis, scene).is_lt() { [a, b] } else { [b, a] };
        Self { track, ends, axis, inside: [inside, None] }
    }
}

pub(super) fn line_of(scene: &Scene, [a, b]: [u32; 2]) -> Line<'_> {
    Line::new([&*scene.forms[a as usize], &scene.forms[b as usize]])
}

/// The sign of a patch's plane at a point. A triangle holds its own corners and sides without any arithmetic.
#[inline]
pub(super) fn side_of(scene: &Scene, spot: &Spot, patch: &Patch) -> Sign {
    let (body, ends) = match spot.place {
        Place::Point { body, index } => (body, [index; 2]),
        Place::Crossing { body, ends, .. } => (body, ends),
        Place::Corner(_) => return spot.side(scene, patch.surface as u32),
    };
    let corners = scene.bodies[patch.body]
        .mesh()
        .filter(|_| body as usize == patch.body)
        .map(|mesh| &mesh.shape.corners[mesh.triangle(patch)]);
    match corners.is_some_and(|corners| ends.iter().all(|end| corners.contains(end))) {
        true => Sign::Zero,
        false => spot.side(scene, patch.surface as u32),
    }
}

/// The corners of a patch in turn, each with the side that leads to it. A patch of a curved body has none.
struct Polygon {
    corners: SmallVec<[(Spot, Track); 4]>,
}

/// How a polygon meets a plane that is not its own.
enum Section {
    /// In a point at most.
    Apart,
    /// Along a side.
    Touching([Spot; 2]),
    Crossing([Spot; 2]),
}

impl Polygon {
    fn new(scene: &Scene, patch: &Patch) -> Self {
        let (own, body, rim) = (patch.surface as u32, patch.body as u32, &patch.rim);
        let corners = match (scene.bodies[patch.body].mesh(), &patch.extent) {
            (Some(mesh), _) => {
                let [a, b, c] = mesh.shape.corners[mesh.triangle(patch)];
                let corner = |ends: [u32; 2]| (Spot::point(scene, body, ends[1]), Track::Edge(body, ends));
                [[a, b], [b, c], [c, a]].into_iter().map(corner).collect()
            }
            (None, Some(extent)) => {
                let corner = |index: usize| {
                    let place = Place::corner([own, rim[index], *rim.get(index + 1).unwrap_or(&rim[0])]);
                    (Spot { place, rough: extent.corner(index) }, Track::Planes([own, rim[index]]))
                };
                (0..rim.len()).map(corner).collect()
            }
            (None, None) => SmallVec::new(),
        };
        Self { corners }
    }

    fn before(&self, index: usize) -> usize {
        index.checked_sub(1).unwrap_or(self.corners.len() - 1)
    }

    fn section(&self, scene: &Scene, other: &Patch, may_touch: bool) -> Section {
        let signs: SmallVec<[_; 16]> = self.corners.iter().map(|(corner, _)| side_of(scene, corner, other)).collect();
        let crosses = signs.contains(&Sign::Positive) && signs.contains(&Sign::Negative);
        if !crosses && !may_touch {
            return Section::Apart;
        }
        let mut ends = self.corners.iter().enumerate().filter_map(|(index, (corner, side))| match signs[index] {
            Sign::Zero => Some(*corner),
            sign => (signs[self.before(index)] == -sign).then(|| side.crossing(scene, other.surface as u32)),
        });
        match (ends.next(), ends.next()) {
            (Some(a), Some(b)) if crosses => Section::Crossing([a, b]),
            (Some(a), Some(b)) => Section::Touching([a, b]),
            _ => Section::Apart,
        }
    }
}

impl Planes<'_> {
    /// Hands over the segments that a patch without a chart answers for. `near` are the patches that it may meet.
    pub(super) fn find_candidates(&self, own: usize, near: &Near, take: &mut impl FnMut(Candidate)) {
        let (scene, patch) = (self.scene, self.patches[own]);
        let polygon = Polygon::new(scene, patch);
        let convex = Some(patch.body).filter(|_| !patch.rim.is_empty());
        for (index, &(end, track)) in polygon.corners.iter().enumerate() {
            if self.answers_for_side(patch, index) {
                take(Candidate::new(scene, track, [polygon.corners[polygon.before(index)].0, end], convex));
            }
        }
        for &index in near {
            let other = self.patches[index];
            if (index > own || self.is_charted(other.surface))
                && other.surface != patch.surface
                && convex != Some(other.body)
                && self.cores.bounds(index).meets(self.cores.bounds(own))
                && let Some(candidate) = self.crossing(&polygon, [patch, other])
            {
                take(candidate);
            }
        }
    }

    /// Of the patches without a chart that share a side, one answers for it.
    fn answers_for_side(&self, patch: &Patch, index: usize) -> bool {
        let body = &self.scene.bodies[patch.body];
        let Some(mesh) = body.mesh() else {
            let other = patch.rim[index] as usize;
            return patch.surface < other || self.is_charted(other);
        };
        let own = 3 * mesh.triangle(patch) + index;
        ring(mesh.shape.rings(), own).skip(1).all(|side| {
            let other = mesh.patch(side / 3, &body.patches).filter(|other| !other.is_passed);
            other.is_some_and(|other| own < side || self.is_charted(other.surface))
        })
    }

    /// The segment that two patches have in common, unless that is on a side that some patch answers for.
    fn crossing(&self, polygon: &Polygon, [patch, other]: [&Patch; 2]) -> Option<Candidate> {
        let (scene, planes) = (self.scene, [patch.surface as u32, other.surface as u32]);
        let Section::Crossing(own) = polygon.section(scene, other, false) else { return None };
        let (second, is_convex) = (Polygon::new(scene, other), |patch: &&Patch| !patch.rim.is_empty());
        let (others, inside) = match second.section(scene, patch, self.is_charted(other.surface)) {
            _ if second.corners.is_empty() => (own, None),
            Section::Apart => return None,
            Section::Touching(ends) => (ends, None),
            Section::Crossing(ends) => (ends, Some(other).filter(is_convex)),
        };
        let axis = line_of(scene, planes).axis()?;
        let is_before = |a: &Spot, b: &Spot| a.compare(b, axis, scene).is_lt();
        let [own, others] = [own, others].map(|[a, b]| if is_before(&a, &b) { [a, b] } else { [b, a] });
        let start = if is_before(&own[0], &others[0]) { others[0] } else { own[0] };
        let end = if is_before(&others[1], &own[1]) { others[1] } else { own[1] };
        let inside = [Some(patch).filter(is_convex), inside].map(|patch| Some(patch?.body));
        is_before(&start, &end).then_some(Candidate { track: Track::Planes(planes), ends: [start, end], axis, inside })
    }
}
