//! Checks a face's loops in its surface's parameters, as importers do after reading: they close, they do not cross, and
//! the holes lie in the outer loop and turn the other way.

use selvedge_kernel::meter::checkpoint;

use super::flat::{Flat, area, gaps};
use super::{Edge, Face, Flaw, Surface, Vec2, volume};
use crate::geometry::space::{Bounds, BoxTree, Vec3, nearest_on};
use crate::parallel;

/// Importers take curves that are this close in the parameters for tangent.
const CLOSE: f64 = 3e-7;
/// The least tolerance that an importer gives a vertex, in millimetres.
const LEAST_TOLERANCE: f64 = 1e-7;
/// Only curves that stay very close for a long way take more halvings than this.
const MOST_HALVINGS: usize = 20_000;

/// A range of a coedge, or with no coedge a segment.
#[derive(Clone, Copy)]
struct Chord<'a> {
    flat: Option<&'a Flat<'a>>,
    range: [f64; 2],
    ends: [Vec2; 2],
    /// The most that the curve is from the segment between its ends.
    sag: f64,
}

impl<'a> Chord<'a> {
    fn segment(ends: [Vec2; 2]) -> Self {
        Self { flat: None, range: [0.0, 1.0], ends, sag: 0.0 }
    }

    /// The sag is that of the cubic with the same ends and slopes, or of the middle if that is further.
    fn of(flat: &'a Flat<'a>, range: [f64; 2]) -> Self {
        let ([[start, leaving], [end, arriving]], third) =
            (range.map(|t| flat.evaluate(t)), (range[1] - range[0]) / 3.0);
        let inner = || [start + leaving * third, flat.evaluate(range[0] + 1.5 * third)[0], end - arriving * third];
        let sag = |point: Vec2| 1.2 * nearest_on([&start, &end], &point).1;
        let sag = if flat.is_straight() { 0.0 } else { inner().map(sag).into_iter().fold(0.0, f64::max) };
        Self { flat: Some(flat), range, ends: [start, end], sag }
    }

    fn halves(&self) -> [Self; 2] {
        let ([start, end], middle) = (self.range, 0.5 * (self.range[0] + self.range[1]));
        [[start, middle], [middle, end]].map(|range| self.flat.map_or(*self, |flat| Self::of(flat, range)))
    }

    fn bounds(&self) -> Bounds {
        Bounds::of_points(&self.ends.map(|end| end.push(0.0))).grown(self.sag + CLOSE)
    }

    /// Where the two segments cross, and the sense in which the other passes this one.
    fn crossing(&self, other: &Self) -> Option<(Vec2, i32)> {
        let heights =
            |own: &Self, other: &Self| other.ends.map(|end| (own.ends[1] - own.ends[0]).perp(&(end - own.ends[0])));
        let ([a, b], [c, d]) = (heights(self, other), heights(other, self));
        ((a > 0.0) != (b > 0.0) && (c > 0.0) != (d > 0.0))
            .then(|| (other.ends[0].lerp(&other.ends[1], a / (a - b)), if b > 0.0 { 1 } else { -1 }))
    }

    /// A point of either segment that is within a distance of the other.
    fn approaches(&self, other: &Self, distance: f64) -> impl Iterator<Item = Vec2> {
        let near = move |[own, other]: [[Vec2; 2]; 2]| {
            other.into_iter().filter(move |end| nearest_on([&own[0], &own[1]], end).1 <= distance)
        };
        [[self.ends, other.ends], [other.ends, self.ends]].into_iter().flat_map(near)
    }

    /// Whether both leave one point, give or take `slack`, in directions that their bends cannot bring together.
    fn diverges_from(&self, other: &Self, slack: f64) -> bool {
        [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().any(|[i, j]| {
            let (own, others) = (self.ends[1 - i] - self.ends[i], other.ends[1 - j] - other.ends[j]);
            (self.ends[i] - other.ends[j]).norm() <= slack
                && own.perp(&others).atan2(own.dot(&others)).abs()
                    > 0.01 + 4.0 * (self.sag / own.norm() + other.sag / others.norm())
        })
    }

    /// How often the curve crosses a ray to its left, less how often to its right. That is as for its segment, unless
    /// the ray starts between the two. Each halving brings them closer, so this ends.
    fn crossings_of(&self, ray: &Self, straight: f64) -> i32 {
        let reach = nearest_on([&self.ends[0], &self.ends[1]], &ray.ends[0]).1;
        let can_halve = self.range[1] - self.range[0] > 1e-14 * self.range[0].abs().max(self.range[1].abs());
        if self.sag > straight && reach <= 2.0 * self.sag && can_halve {
            return self.halves().iter().map(|half| half.crossings_of(ray, straight)).sum();
        }
        ray.crossing(self).map_or(0, |(_, turn)| turn)
    }

    /// The pairs of parts of two curves that are straight enough and may come within a distance of each other, other
    /// than at a plain corner. `None` if there are too many.
    fn near_parts(&self, other: &Self, straight: f64, distance: f64) -> Option<Vec<[Self; 2]>> {
        let (mut pending, mut found) = (vec![[*self, *other]], Vec::new());
        for _ in 0..MOST_HALVINGS {
            let Some([a, b]) = pending.pop() else { return Some(found) };
            let is_near = a.crossing(&b).is_some() || a.approaches(&b, a.sag + b.sag + distance).next().is_some();
            if !is_near || (a.flat.is_some() && a.diverges_from(&b, distance)) {
                continue;
            }
            match (a.sag.max(b.sag) <= straight, a.sag > b.sag) {
                (true, _) => found.push([a, b]),
                (false, true) => pending.extend(a.halves().map(|half| [half, b])),
                (false, false) => pending.extend(b.halves().map(|half| [a, half])),
            }
        }
        None
    }
}

/// A face's loops, cut into chords. Each has the number of its loop and of its coedge there.
struct Drawing<'a> {
    chords: Vec<([usize; 2], Chord<'a>)>,
    boxes: BoxTree,
    bounds: Bounds,
    straight: f64,
}

impl<'a> Drawing<'a> {
    fn new(loops: &'a [Vec<Flat<'a>>]) -> Self {
        let of_loop = |number: usize| {
            let mut chords = Vec::new();
            for (place, flat) in loops[number].iter().enumerate() {
                chords
                    .extend(flat.spans().windows(2).map(|ends| ([number, place], Chord::of(flat, [ends[0], ends[1]]))));
            }
            chords
        };
        let chords = parallel::map_small(loops.len(), of_loop).concat();
        let bounds = Bounds::union_of(chords.iter().map(|(_, chord)| chord.bounds()));
        let boxes = BoxTree::new(chords.iter().map(|(_, chord)| chord.bounds()));
        Self { chords, boxes, bounds, straight: 0.03 * CLOSE + 1e-14 * bounds.reach() }
    }

    /// How often the other loops run anticlockwise about a point of one. `gaps` close them.
    fn winding(&self, own: usize, point: Vec2, gaps: &[Chord]) -> i32 {
        // Many edges are level, and a level ray would run along them.
        let ray = Chord::segment([point, point + Vec2::new(2.0, 0.00137) * self.bounds.diagonal()]);
        let near = self.boxes.meeting(&ray.bounds()).into_iter().map(|index| &self.chords[index]);
        let turns = |chord: &Chord| {
            let sense = if chord.flat.is_none_or(|flat| flat.coedge.forward) { 1 } else { -1 };
            sense * chord.crossings_of(&ray, self.straight)
        };
        near.filter(|([number, _], _)| *number != own).map(|(_, chord)| chord).chain(gaps).map(turns).sum()
    }
}

/// Returns the risk that an importer still trips over the face, which is above 1 if there is any. It comes from edges
/// and faces that are hardly larger than the gaps at their ends, and from edges that stay close for longer than tangent ones do.
pub(super) fn audit(face: &Face, edges: &[Edge], vertices: &[Vec3], uncertainty: f64) -> Result<f64, Flaw> {
    checkpoint();
    let (loops, sense) = (face.flat_loops(edges), if face.same_sense { 1 } else { -1 });
    let is_open = |[from, to]: [Vec2; 2]| {
        let point = |share: f64| face.surface.point(&from.lerp(&to, share));
        from != to && [0.3, 0.5].into_iter().any(|share| (point(share) - point(0.0)).norm() > 4.0 * uncertainty)
    };
    let is_wrong = |number: usize| {
        gaps(&loops[number]).any(is_open) || (area(&loops[number]) * f64::from(sense) > 0.0) != (number == 0)
    };
    if parallel::map_small(loops.len(), is_wrong).contains(&true) {
        return Err(Flaw::Boundary);
    }

    let drawing = Drawing::new(&loops);
    let mut risk = loops
        .iter()
        .flatten()
        .map(|flat| crowding(flat, face, vertices))
        .fold(narrowness(&loops, face, edges, vertices), f64::max);
    let usual = 5.0 * (CLOSE * drawing.bounds.diagonal()).sqrt();
    for [(own, a), (other, b)] in drawing.boxes.pairs().map(|pair| pair.map(|index| &drawing.chords[index])) {
        let [first, second] = [own, other].map(|&[number, place]| &loops[number][place]);
        if first.coedge.edge == second.coedge.edge {
            continue;
        }
        let corners =
            first.edge.ends.into_iter().zip(first.edge.range).filter(|(end, _)| second.edge.ends.contains(end));
        let corners: Vec<_> = corners.map(|(_, t)| first.evaluate(t)[0]).collect();
        let beyond_corner = |at: Vec2| corners.iter().map(|corner| (corner - at).norm()).min_by(f64::total_cmp);
        for [a, b] in a.near_parts(b, drawing.straight, CLOSE).ok_or(Flaw::Crossing)? {
            if let Some((at, _)) = a.crossing(&b) {
                risk = risk.max(beyond_corner(at).ok_or(Flaw::Crossing)? / usual);
            }
            risk =
                a.approaches(&b, CLOSE).map(|at| beyond_corner(at).map_or(2.0, |far| far / usual)).fold(risk, f64::max);
        }
    }
    let closing: Vec<_> = gaps(&loops[0]).map(Chord::segment).collect();
    let is_nested = |number: usize| {
        // A ray through a corner may miss both edges there, so any of three points will do.
        let (flat, [start, end]) = (&loops[number][0], loops[number][0].edge.range);
        let mut points = [0.41, 0.73, 0.17].into_iter().map(|share| flat.evaluate(start + share * (end - start))[0]);
        number == 0 || points.any(|point| drawing.winding(number, point, &closing) == sense)
    };
    if parallel::map_small(loops.len(), is_nested).contains(&false) {
        return Err(Flaw::Nesting);
    }
    Ok(risk)
}

/// The tolerance that one end of an edge needs on a face.
fn tolerance(flat: &Flat, end: usize, face: &Face, vertices: &[Vec3]) -> f64 {
    let Edge { curve, range, ends } = flat.edge;
    let points = [curve.point(range[end]), face.surface.point(&flat.evaluate(range[end])[0])];
    points.iter().map(|point| (point - vertices[ends[end]]).norm()).fold(LEAST_TOLERANCE, f64::max)
}

/// About how long an edge is.
fn length(Edge { curve, range, ends }: &Edge, vertices: &[Vec3]) -> f64 {
    let middle = curve.point(0.5 * (range[0] + range[1]));
    ends.iter().map(|&end| (vertices[end] - middle).norm()).sum()
}

/// The widest tolerance at a face's corners, over half its mean width. Importers lose a strip whose ends have collapsed.
fn narrowness(flats: &[Vec<Flat>], face: &Face, edges: &[Edge], vertices: &[Vec3]) -> f64 {
    let ends = flats.iter().flatten().flat_map(|flat| [0, 1].map(|end| tolerance(flat, end, face, vertices)));
    match ends.fold(0.0, f64::max) {
        gap if gap <= 10.0 * LEAST_TOLERANCE => 0.0,
        gap => {
            let rim: f64 = flats.iter().flatten().map(|flat| length(flat.edge, vertices)).sum();
            gap * rim / volume::measure(face, edges, &Vec3::zeros()).y.abs()
        }
    }
}

/// The tolerances that an edge's ends need on a face, over half its length, or over their distance from a torus's axis.
fn crowding(flat: &Flat, face: &Face, vertices: &[Vec3]) -> f64 {
    let (ends, length) = (flat.edge.ends, length(flat.edge, vertices));
    let tolerance = |end: usize| tolerance(flat, end, face, vertices);
    // In the throat of a horn torus, an importer takes a vertex whose tolerance reaches the axis for a pole.
    let in_throat = |end: usize| match &face.surface {
        Surface::Torus(frame, [ring, tube])
            if (ring - tube).abs() < LEAST_TOLERANCE
                && (vertices[ends[end]] - frame.origin).norm() > 100.0 * tolerance(end) =>
        {
            5.0 * tolerance(end) / frame.flatten(&vertices[ends[end]]).norm().max(LEAST_TOLERANCE)
        }
        _ => 0.0,
    };
    (2.0 * (tolerance(0) + tolerance(1)) / length).max(in_throat(0)).max(in_throat(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::derive::rounded::{Coedge, Curve, Frame};

    /// Audits a plane face with these polygons for loops.
    fn polygons(loops: &[&[[f64; 2]]]) -> Result<f64, Flaw> {
        let (mut vertices, mut edges, mut walks) = (Vec::new(), Vec::new(), Vec::new());
        for corners in loops {
            let first = vertices.len();
            vertices.extend(corners.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)));
            for ends in (0..corners.len()).map(|i| [first + i, first + (i + 1) % corners.len()]) {
                let step = vertices[ends[1]] - vertices[ends[0]];
                edges.push(Edge {
                    curve: Curve::Line(vertices[ends[0]], step.normalize()),
                    range: [0.0, step.norm()],
                    ends,
                });
            }
            walks.push((first..edges.len()).map(|edge| Coedge { edge, forward: true, trace: None }).collect());
        }
        let surface = Surface::Plane(Frame::new(Vec3::zeros(), Vec3::z(), Vec3::x()));
        audit(&Face { surface, same_sense: true, loops: walks, source: Default::default() }, &edges, &vertices, 1e-5)
    }

    const SQUARE: &[[f64; 2]] = &[[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [0.0, 9.0]];
    const HOLE: &[[f64; 2]] = &[[1.0, 1.0], [1.0, 8.0], [8.0, 1.0]];

    #[test]
    fn a_face_with_a_hole_passes() {
        assert!(polygons(&[SQUARE, HOLE]).unwrap() < 1e-3);
    }

    #[test]
    fn loops_that_cross_are_refused() {
        assert!(matches!(polygons(&[SQUARE, &[[1.0, 1.0], [1.0, 10.0], [8.0, 1.0]]]), Err(Flaw::Crossing)));
        assert!(matches!(polygons(&[&[[0.0, 0.0], [9.0, 0.0], [1.0, 2.0], [2.0, 2.0]]]), Err(Flaw::Crossing)));
    }

    #[test]
    fn a_hole_outside_the_face_or_in_another_is_refused() {
        assert!(matches!(polygons(&[SQUARE, &[[-3.0, 1.0], [-3.0, 2.0], [-2.0, 1.0]]]), Err(Flaw::Nesting)));
        assert!(matches!(polygons(&[SQUARE, HOLE, &[[2.0, 2.0], [2.0, 3.0], [3.0, 2.0]]]), Err(Flaw::Nesting)));
    }

    #[test]
    fn a_hole_that_turns_the_wrong_way_is_refused() {
        assert!(matches!(polygons(&[SQUARE, &[[1.0, 1.0], [8.0, 1.0], [1.0, 8.0]]]), Err(Flaw::Boundary)));
    }

    #[test]
    fn a_needle_is_a_risk() {
        assert!(polygons(&[&[[0.0, 0.0], [9.0, 0.0], [9.0, 2e-7]]]).unwrap() > 1.0);
    }
}
