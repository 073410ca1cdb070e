//! A face's boundary as segments in its layout, and the further samples that it needs of its edges.

use std::f64::consts::TAU;

use selvedge_kernel::arrangement::HalfArc;
use selvedge_kernel::number::{Double, Interval};

use super::Fineness;
use super::layout::{Layout, Vec2, singular_level};
use super::polyline::{Polylines, Sample};
use super::triangulation::Triangulation;
use crate::sheet::Singularity;
use crate::space::{Vec3, nearest_on};
use crate::topology::{CoedgeId, EdgeId, Loop};

/// An angle this near a seam is on it.
const ON_SEAM: f64 = 1e-9;

/// A point of the mesh, at one of its places in the layout.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) at: Vec2,
    pub(super) point: usize,
}

/// A piece of the boundary, with the face on its left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub(super) ends: [Node; 2],
    /// The edge that it follows, and between which of its parameters.
    pub(super) source: Option<(EdgeId, [f64; 2])>,
}

pub(super) struct Boundary<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) polylines: &'a Polylines<'a>,
    pub(super) segments: Vec<Segment>,
    /// Apexes inside the face.
    pub(super) lone: Vec<Node>,
}

/// A node, and the source of the segment that starts at it.
type Corner = (Node, Option<(EdgeId, [f64; 2])>);

impl<'a> Boundary<'a> {
    pub(super) fn new(layout: &'a Layout, polylines: &'a Polylines) -> Self {
        let mut boundary = Self { layout, polylines, segments: Vec::new(), lone: Vec::new() };
        for walk in &polylines.brep.faces[layout.face].loops {
            let corners = boundary.corners(walk);
            for (&(start, source), &(end, _)) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                boundary.segments.push(Segment { ends: boundary.unwrapped([start, end]), source });
            }
            let apex = walk.apex.filter(|_| layout.is_pointed());
            boundary.lone.extend(apex.map(|apex| Node { at: Vec2::zeros(), point: polylines.of_vertex[apex] }));
        }
        boundary
    }

    /// The two ends on one turn of each angle, and exactly on a seam where they are near it.
    fn unwrapped(&self, [mut start, mut end]: [Node; 2]) -> [Node; 2] {
        let middle = start.at + self.layout.step(&start.at, &end.at) / 2.0;
        for axis in (0..2).filter(|&axis| self.layout.periodic[axis]) {
            let middle = middle[axis].rem_euclid(TAU);
            for angle in [&mut start.at[axis], &mut end.at[axis]] {
                *angle += TAU * ((middle - *angle) / TAU).round();
                *angle = [0.0, TAU].into_iter().find(|seam| (*angle - seam).abs() < ON_SEAM).unwrap_or(*angle);
            }
        }
        [start, end]
    }

    /// The segments, with any that still cross a seam cut there. They are too short in space to get a sample.
    pub(super) fn within_seams(&self) -> Vec<Segment> {
        let cut = |segment: Segment, axis: usize| {
            let [start, end] = segment.ends;
            let [low, high] = [start.at[axis].min(end.at[axis]), start.at[axis].max(end.at[axis])];
            let Some(seam) =
                [0.0, TAU].into_iter().find(|&seam| self.layout.periodic[axis] && low < seam && seam < high)
            else {
                return vec![segment];
            };
            let middle =
                Node { at: start.at.lerp(&end.at, (seam - start.at[axis]) / (end.at[axis] - start.at[axis])), ..start };
            [[start, middle], [middle, end]].map(|ends| Segment { ends: self.unwrapped(ends), source: None }).into()
        };
        self.segments.iter().flat_map(|&segment| cut(segment, 0)).flat_map(|segment| cut(segment, 1)).collect()
    }

    fn corners(&self, walk: &Loop) -> Vec<Corner> {
        let (brep, sheet) = (self.polylines.brep, &self.layout.charted.sheet);
        let mirrored = brep.faces[self.layout.face].mirrored;
        let mut coedges: Vec<CoedgeId> = walk.coedges.clone();
        if !mirrored {
            coedges.reverse();
        }
        let is_line =
            |half: &HalfArc| sheet.singularity(half.arc()) == Some(Singularity::Point) && !self.layout.is_pointed();
        let (mut corners, mut after_line): (Vec<Corner>, _) = (Vec::new(), None);
        let mut last_vertex =
            walk.apex.or(coedges.last().and_then(|&coedge| Some(brep.ends(coedge)?[usize::from(mirrored)])));
        for half in &walk.halves {
            if let (true, Some(apex)) = (is_line(half), last_vertex) {
                let angles = self.angles_along(*half);
                corners.extend(angles.iter().map(|&at| (Node { at, point: self.polylines.of_vertex[apex] }, None)));
                after_line = Some(corners.len() - 1);
            } else if let Some(coedge) = coedges.pop_if(|coedge| brep.coedges[*coedge].half == *half) {
                let along = self.corners_along(coedge, mirrored);
                if let Some(last) = after_line.take() {
                    corners[last].1 = along[0].1;
                    corners.extend(&along[1..]);
                } else {
                    corners.extend(along);
                }
                last_vertex = brep.ends(coedge).map(|ends| ends[usize::from(!mirrored)]);
            }
        }
        if let (Some(last), Some(&(_, source @ Some(_)))) = (after_line, corners.first()) {
            corners[last].1 = source;
            corners.remove(0);
        }
        corners
    }

    /// The samples of a coedge in the chart's direction, without the last.
    fn corners_along(&self, id: CoedgeId, mirrored: bool) -> Vec<Corner> {
        let (coedge, sheet) = (&self.polylines.brep.coedges[id], &self.layout.charted.sheet);
        let mut samples = self.polylines.samples[coedge.edge].clone();
        if coedge.forward == mirrored {
            samples.reverse();
        }
        let on_fold = (sheet.singularity(coedge.half.arc()) == Some(Singularity::Fold)).then(|| {
            let u = sheet.arrangement.sample(coedge.half.arc(), 0).enclose(Double).mid();
            self.layout.past_seams([sheet.chart.twist.angle(0, u), 0.0])
        });
        let corner = |pair: &[Sample]| {
            let next = || {
                self.layout
                    .flatten(&self.polylines.point_at(coedge.edge, 0.5 * (pair[0].along + pair[1].along)), Vec2::zeros)
            };
            let at = self.layout.flatten(&self.polylines.points[pair[0].point], || on_fold.unwrap_or_else(next));
            (Node { at, point: pair[0].point }, Some((coedge.edge, [pair[0].along, pair[1].along])))
        };
        samples.windows(2).map(corner).collect()
    }

    /// Places along a singular line of a torus, with both ends and any on the seam.
    fn angles_along(&self, half: HalfArc) -> Vec<Vec2> {
        let (charted, twist) = (self.layout.charted, self.layout.charted.sheet.chart.twist);
        let [low, high] = charted.sheet.arrangement.range(Double, half.arc()).unwrap_or_default();
        let [low, high] = [low.map_or(f64::NEG_INFINITY, Interval::mid), high.map_or(f64::INFINITY, Interval::mid)]
            .map(|u| twist.angle(0, u));
        let start = self.layout.past_seams([low, twist.angle(1, singular_level(charted, half.arc()))]);
        let steps = ((high - low) * 5.0).ceil().max(1.0);
        let mut angles: Vec<_> =
            (0..=steps as usize).map(|step| start.x + (high - low) * step as f64 / steps).collect();
        angles.extend((start.x + high - low > TAU).then_some(TAU));
        angles.sort_by(|a, b| if half.is_forward() { a.total_cmp(b) } else { b.total_cmp(a) });
        angles.into_iter().map(|angle| Vec2::new(angle.rem_euclid(TAU), start.y)).collect()
    }

    pub(super) fn in_space(&self, segment: &Segment) -> [&Vec3; 2] {
        segment.ends.map(|node| &self.polylines.points[node.point])
    }

    /// Where a function of the point, which rises along a segment's edge, is within `slack` of zero. Secant steps
    /// alternate with halving, which alone is sure to get there.
    fn solve(&self, (edge, range): (EdgeId, [f64; 2]), slack: f64, function: impl Fn(&Vec3) -> f64) -> (EdgeId, f64) {
        let at = |along: f64| (along, function(&self.polylines.point_at(edge, along)));
        let ([mut low, mut high], mut last) = (range.map(|along| (along, f64::NAN)), (range[0], f64::INFINITY));
        for step in 0..100 {
            let secant = Some(low.1 / (low.1 - high.1)).filter(|share| step % 3 != 0 && *share > 0.0 && *share < 1.0);
            last = at(low.0 + (high.0 - low.0) * secant.unwrap_or(0.5));
            if last.1.abs() <= slack || last.0 == low.0 || last.0 == high.0 {
                break;
            }
            *(if last.1 > 0.0 { &mut high } else { &mut low }) = last;
        }
        (edge, last.0)
    }

    /// The samples that this face needs: where a segment strays from the surface or crosses a seam, and failing
    /// those, where polylines that follow close curves cross each other.
    pub(super) fn wanted_splits(&self, fineness: Fineness) -> Vec<(EdgeId, f64)> {
        let wishes: Vec<_> =
            self.segments.iter().filter_map(|segment| self.split_for_layout(segment, fineness)).collect();
        if !wishes.is_empty() {
            return wishes;
        }
        let triangulation = Triangulation::new(self, &self.segments, fineness);
        let mut wishes = Vec::new();
        for pair in &triangulation.crossings {
            let [a, b] = pair.map(|index| &self.segments[index]);
            let level = [(a, b), (b, a)]
                .map(|(own, other)| self.in_space(other).map(|point| self.split_beside(own, point, fineness)));
            let clear = |own, other| {
                self.in_space(other).iter().all(|point| nearest_on(self.in_space(own), point).1 > fineness.floor)
            };
            if level.as_flattened().iter().all(Option::is_none) && clear(a, b) && clear(b, a) {
                wishes.extend([a, b].into_iter().filter_map(|segment| self.split_in_half(segment)));
            }
            wishes.extend(level.into_iter().flatten().flatten());
        }
        for point in triangulation.overturned_points() {
            wishes.extend(
                self.segments
                    .iter()
                    .filter_map(|segment| self.split_beside(segment, &self.polylines.points[point], fineness)),
            );
        }
        wishes
    }

    fn split_in_half(&self, segment: &Segment) -> Option<(EdgeId, f64)> {
        Some(self.solve(segment.source?, 0.3, |point| nearest_on(self.in_space(segment), point).0 - 0.5))
    }

    fn split_for_layout(&self, segment: &Segment, fineness: Fineness) -> Option<(EdgeId, f64)> {
        let (source, [start, end]) = (segment.source?, segment.ends.map(|node| node.at));
        let (ends, layout) = (self.in_space(segment), self.layout);
        layout.embedding()?;
        let strays =
            layout.is_long(&start, &end) || nearest_on(ends, &layout.lift(&((start + end) / 2.0))).1 > fineness.chord;
        if strays && (ends[1] - ends[0]).norm() > fineness.floor {
            return self.split_in_half(segment);
        }
        let outside = |angle: f64| !(0.0..=TAU).contains(&angle);
        let axis = (0..2).find(|&axis| layout.periodic[axis] && (outside(start[axis]) || outside(end[axis])))?;
        let onward = (end[axis] - start[axis]).signum();
        Some(self.solve(source, 0.01 * ON_SEAM, |point| {
            layout.step(&Vec2::zeros(), &layout.flatten(point, || start))[axis] * onward
        }))
    }

    /// A sample level with a point that lies within the chord of a segment. Close curves that are sampled level with
    /// each other have polylines that do not cross.
    fn split_beside(&self, segment: &Segment, point: &Vec3, fineness: Fineness) -> Option<(EdgeId, f64)> {
        let ([start, end], source) = (self.in_space(segment), segment.source?);
        let (share, distance) = nearest_on([start, end], point);
        if distance > fineness.chord
            || share.min(1.0 - share) * (end - start).norm() <= fineness.floor.max(0.1 * distance)
        {
            return None;
        }
        let (edge, along) =
            self.solve(source, 0.1 * fineness.floor, |on_edge| (on_edge - point).dot(&(end - start).normalize()));
        (nearest_on([start, end], &self.polylines.point_at(edge, along)).1 > fineness.floor).then_some((edge, along))
    }
}
