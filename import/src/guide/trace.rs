//! An edge as the curve in which two forms cross, with a polyline that is refined wherever a question needs that.

use crate::form::{Form, crossing};
use crate::rough::Course;
use crate::{Vec3, beside, extent, grown};

/// A parameter of the input's curve, and the point of the true one that goes with it.
pub(crate) type Node = (f64, Vec3);

/// Halving stops here in any case.
pub(super) const MOST_LEVELS: u32 = 44;

pub(crate) struct Trace {
    course: Course,
    /// Without them, the input's curve is taken as it is.
    pub(super) forms: Option<[Form; 2]>,
    pub(crate) nodes: Vec<Node>,
    /// For each segment, a distance that the curve stays within, and so does its chord in the chart of either face.
    pub(super) sleeves: Vec<f64>,
    /// The furthest that the curve is from the middle of a segment.
    pub(super) sag: f64,
    /// What is nearer to it than this is on it.
    pub(crate) slack: f64,
    /// How far the input's curve may be from it.
    gap: f64,
}

impl Trace {
    /// `faces` are the forms of those beside it, and `ends` the places of its vertices.
    pub(crate) fn new(
        course: &Course,
        forms: Option<[Form; 2]>,
        faces: &[&Form],
        ends: [Vec3; 2],
        gap: f64,
        slack: f64,
    ) -> Self {
        let moves = course.ends().into_iter().zip(ends).map(|(old, new)| (old - new).norm());
        let mut this = Self {
            course: course.clone(),
            forms,
            nodes: Vec::new(),
            sleeves: Vec::new(),
            sag: 0.0,
            slack,
            gap: moves.fold(gap, f64::max),
        };
        let limit = course.length() / course.stations.len() as f64;
        let mut pending =
            Vec::from_iter(course.stations.iter().rev().map(|(t, point)| ((*t, this.project(point, limit)), 0)));
        // A vertex that its walls miss would pull the whole of the next segment off the curve.
        for (end, vertex) in [(course.stations.len() - 1, ends[0]), (0, ends[1])] {
            let ((t, _), foot) = (pending[end].0, this.project(&vertex, 0.25 * limit));
            pending[end].0.1 = vertex;
            if (foot - vertex).norm() > 0.25 * slack {
                pending.insert(end.max(1), ((t, foot), 0));
            }
        }
        this.nodes.extend(pending.pop().map(|(node, _)| node));
        while let Some((end, level)) = pending.pop() {
            let start = this.nodes[this.nodes.len() - 1];
            let (middle, points) = (this.middle([&start, &end]), [&start.1, &end.1]);
            let turn = |form: &&Form| form.turn(points, points.map(|point| form.chart(point)).each_ref());
            let (sag, most) = (beside(points, &middle.1).1, faces.iter().map(turn).fold(0.0, f64::max));
            let sleeve = (2.0 * sag).max(most.min(3.0) * (end.1 - start.1).norm() / 3.0);
            // No polygon may depend on which side of the base of a closed surface a segment passes.
            let is_coarse = |form: &&Form| {
                let is_regular = points.iter().all(|point| form.clearance(point) > 1e-6);
                (is_regular && turn(form) > 1.0)
                    || form.base().is_some_and(|base| beside(points, &base).1 <= 2.0 * sleeve)
            };
            if level < 24 && faces.iter().any(is_coarse) {
                pending.extend([(end, level + 1), (middle, level + 1)]);
            } else {
                this.nodes.push(end);
                this.sleeves.push(sleeve);
                this.sag = this.sag.max(sag);
            }
        }
        this
    }

    fn project(&self, point: &Vec3, length: f64) -> Vec3 {
        self.forms
            .as_ref()
            .and_then(|forms| crossing(forms.each_ref(), point, length + 4.0 * self.gap))
            .unwrap_or(*point)
    }

    /// The node between two. Once they are nearly as close as the input is good, their chord is the better guess.
    pub(crate) fn middle(&self, [start, end]: [&Node; 2]) -> Node {
        let (mut range, chord) = ([start.0, end.0], end.1 - start.1);
        let (mut t, mut point) = (0.5 * (start.0 + end.0), 0.5 * (start.1 + end.1));
        // A curve's speed may vary so much that the middle of its parameters says nothing of how far it is from its chord.
        for _ in 0..if self.forms.is_some() && chord.norm() < 30.0 * self.gap { 0 } else { 8 } {
            t = 0.5 * (range[0] + range[1]);
            point = self.course.evaluate(t)[0];
            let share = beside([&start.1, &end.1], &point).0;
            if (0.4..=0.6).contains(&share) {
                break;
            }
            range[usize::from(share > 0.5)] = t;
        }
        (t, self.project(&point, 0.25 * chord.norm()))
    }

    /// A point about half way along, and the direction there.
    pub(super) fn centre(&self) -> [Vec3; 2] {
        let [point, along] = self.course.at(0.487);
        let point = self.project(&point, 0.1 * self.length());
        [point, self.along(&point, &along)]
    }

    /// The unit tangent at a point of it that is nearer to a direction.
    pub(super) fn along(&self, point: &Vec3, rough: &Vec3) -> Vec3 {
        let own = self.forms.as_ref().and_then(|[a, b]| a.normal(point).cross(&b.normal(point)).try_normalize(1e-9));
        own.map_or(rough.normalize(), |own| own * own.dot(rough).signum())
    }

    /// The same, the way that it runs.
    pub(super) fn heading(&self, point: &Vec3) -> Vec3 {
        let miss = |pair: &&[Node]| beside([&pair[0].1, &pair[1].1], point).1;
        let nearest = self.nodes.windows(2).min_by(|a, b| miss(a).total_cmp(&miss(b)));
        self.along(point, &nearest.map_or(Vec3::x(), |pair| pair[1].1 - pair[0].1))
    }

    /// How far a point of it may be from a line that it is meant to reach.
    pub(super) fn play(&self) -> f64 {
        10.0 * self.slack + 4.0 * self.gap
    }

    pub(crate) fn length(&self) -> f64 {
        self.course.length()
    }

    pub(super) fn bounds(&self) -> [Vec3; 2] {
        grown(extent(self.nodes.iter().map(|(_, point)| point)), 2.0 * self.sag + self.slack)
    }

    fn misses_forms(&self, point: &Vec3, reach: f64) -> bool {
        self.forms.iter().flatten().any(|form| !form.is_near(point, reach))
    }

    /// False only if it misses a ball.
    pub(super) fn may_be_near(&self, centre: &Vec3, radius: f64) -> bool {
        let reach = radius + self.slack;
        let is_near = |pair: &[Node]| beside([&pair[0].1, &pair[1].1], centre).1 <= 2.0 * self.sag + reach;
        !self.misses_forms(centre, reach) && self.nodes.windows(2).any(is_near)
    }

    /// True if it meets a ball, and false if it stays some times as far away.
    pub(super) fn is_near(&self, centre: &Vec3, radius: f64) -> bool {
        let reach = radius + self.slack;
        // This near to the curve, the two forms have no other in common.
        let alone = || {
            let forms = self.forms.iter().flat_map(|[a, b]| [(a, b)]);
            forms
                .map(|(a, b)| {
                    0.1 * a.normal(centre).cross(&b.normal(centre)).norm()
                        * a.tightest(centre).min(b.tightest(centre)).min(1e15)
                })
                .sum::<f64>()
        };
        let is_near = |pair: &[Node]| {
            let (share, distance) = beside([&pair[0].1, &pair[1].1], centre);
            let is_within = (0.02..0.98).contains(&share) && distance <= (pair[1].1 - pair[0].1).norm();
            distance <= 2.0 * self.sag + reach
                && ((is_within
                    && 2.0 * self.sag + 30.0 * reach < alone()
                    && distance <= 2.0 * self.sag
                    && self.is_steep(centre))
                    || self.descend([pair[0], pair[1]], 2.0 * self.sag, centre, reach, 0))
        };
        !self.misses_forms(centre, reach) && self.nodes.windows(2).any(is_near)
    }

    fn is_steep(&self, point: &Vec3) -> bool {
        self.forms.as_ref().is_some_and(|[a, b]| a.normal(point).cross(&b.normal(point)).norm() > 0.2)
    }

    fn descend(&self, [start, end]: [Node; 2], sleeve: f64, centre: &Vec3, reach: f64, level: u32) -> bool {
        let distance = beside([&start.1, &end.1], centre).1;
        if distance > sleeve + reach || sleeve <= 0.5 * reach || level == MOST_LEVELS {
            return distance <= sleeve + reach;
        }
        let middle = self.middle([&start, &end]);
        let sleeve = (0.2 * sleeve).max(1.5 * beside([&start.1, &end.1], &middle.1).1);
        [[start, middle], [middle, end]].into_iter().any(|half| self.descend(half, sleeve, centre, reach, level + 1))
    }

    /// The points at which it passes through a sphere.
    pub(super) fn leaving(&self, centre: &Vec3, radius: f64) -> Vec<Vec3> {
        let is_inside = |node: &Node| (node.1 - centre).norm() < radius;
        let halves = self.nodes.windows(2).flat_map(|pair| {
            let middle = self.middle([&pair[0], &pair[1]]);
            [[pair[0], middle], [middle, pair[1]]]
        });
        let narrowed = |mut ends: [Node; 2]| {
            for _ in 0..MOST_LEVELS {
                let middle = self.middle([&ends[0], &ends[1]]);
                ends[usize::from(is_inside(&middle) != is_inside(&ends[0]))] = middle;
            }
            ends[0].1
        };
        halves.filter(|[start, end]| is_inside(start) != is_inside(end)).map(narrowed).collect()
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Affine3;
    use selvedge_model::boundary::{Curve, Path, Spline};

    use super::*;

    fn trace(course: &Course, forms: [Form; 2], ends: [Vec3; 2]) -> Trace {
        Trace::new(course, Some(forms.clone()), &forms.each_ref(), ends, 0.0, 1e-9)
    }

    #[test]
    fn a_line_stays_in_place_when_its_vertex_is_off_it() {
        let planes = [Vec3::x(), Vec3::y()].map(|normal| Form::plane(Vec3::zeros(), &normal));
        let own = trace(&Course::line(Vec3::zeros(), Vec3::z()), planes, [Vec3::zeros(), Vec3::new(1e-7, 0.0, 1.0)]);
        assert!((0..=1000).all(|step| own.is_near(&(Vec3::z() * f64::from(step) / 1000.0), 1e-10)));
        assert!(!own.is_near(&(Vec3::z() * 1.001), 1e-10));
    }

    #[test]
    fn the_middle_of_an_arc_does_not_depend_on_its_speed() {
        let on_circle = |angle: f64| Vec3::new(angle.cos(), angle.sin(), 0.0);
        let points = Vec::from_iter([0.0, 0.001, 0.002, 0.003, 0.1].map(on_circle));
        let ends = [points[0], points[4]];
        let course =
            Course::new(&Path::Plain(Curve::Spline(Spline::polyline(points))), [0.0, 4.0], &Affine3::identity());
        let forms = [Form::plane(Vec3::zeros(), &Vec3::z()), Form::cylinder(Vec3::zeros(), &Vec3::z(), 1.0)];
        let (_, middle) = trace(&course, forms, ends).middle([&(0.0, ends[0]), &(4.0, ends[1])]);
        assert!((middle - on_circle(0.05)).norm() <= 0.011, "{middle}");
    }
}
