//! A face as a polygon in its surface's chart, which tells by parity whether it holds a point.

use std::f64::consts::PI;

use super::trace::{MOST_LEVELS, Node, Trace};
use crate::form::{Form, axes_about, wrap};
use crate::{Vec2, Vec3, beside, extent, grown, mean};

/// With more points than this, a box takes the place of their hull.
const MOST_CORNERS: usize = 24;

struct Side {
    trace: usize,
    /// The coordinates of its nodes. It has none along a crease, where the chart ends.
    chart: Vec<Vec2>,
}

pub(crate) struct Region {
    pub(crate) form: Form,
    /// Whether the material is inside the form.
    pub(crate) outward: bool,
    sides: Vec<Side>,
    /// Whether it holds the points from which an even number of sides lead to the end of the chart.
    is_even: bool,
    /// It is within the margin of the convex hull of these, and in this box.
    pub(super) hull: Vec<Vec3>,
    pub(super) margin: f64,
    pub(crate) bounds: [Vec3; 2],
}

/// Whether a segment is across the path from a point: up to the end of the second coordinate, and on a ring then along that.
#[inline]
fn is_across([is_angle, is_ring]: [bool; 2], at: &Vec2, [a, b]: [&Vec2; 2]) -> bool {
    let [left, right] = [a, b].map(|end| if is_angle { wrap(end.x - at.x) } else { end.x - at.x });
    let is_above = (left < 0.0) != (right < 0.0) && (!is_angle || (left - right).abs() < PI) && {
        let share = left / (left - right);
        at.y < if is_ring { wrap(a.y + share * wrap(b.y - a.y)) } else { a.y + share * (b.y - a.y) }
    };
    let is_ahead = is_ring && (a.y - b.y).abs() > PI && {
        let share = (PI.copysign(a.y) - a.y) / wrap(b.y - a.y);
        // Along the path, both tests have to take the same side.
        let is_along = left.abs().max(right.abs()) < 1e-6;
        if is_along { left + share * (right - left) >= 0.0 } else { at.x < wrap(a.x + share * wrap(b.x - a.x)) }
    };
    is_above != is_ahead
}

fn charted(form: &Form, trace: &Trace) -> Vec<Vec2> {
    let (point, last) = (|node: usize| &trace.nodes[node].1, trace.nodes.len() - 1);
    if form.crease_along([0, last / 2, last].map(point), trace.play()).is_some() {
        return Vec::new();
    }
    let is_torn = |node: usize| form.crease(point(node), trace.play()).is_some() || form.is_pinched_at(point(node));
    // An end may be followed by its own foot on the curve.
    let [after, before] = [(0..=last).find(|&node| !is_torn(node)), (0..=last).rfind(|&node| !is_torn(node))];
    let chart = |node: usize| match after.filter(|&own| node < own).or(before.filter(|&own| node > own)) {
        Some(beside) => form.chart_beside(point(node), point(beside)),
        None => form.chart(point(node)),
    };
    (0..=last).map(chart).collect()
}

impl Region {
    /// Each side is a trace, with whether the region is on its left when seen from outside.
    pub(crate) fn new(form: Form, outward: bool, sides: &[(usize, bool)], traces: &[Trace]) -> Self {
        let side = |&(trace, _): &(usize, bool)| Side { trace, chart: charted(&form, &traces[trace]) };
        let (is_even, hull, margin, bounds) = Default::default();
        let mut this = Self { sides: sides.iter().map(side).collect(), form, outward, is_even, hull, margin, bounds };
        if this.form.is_closed() {
            let mut longest = Vec::from_iter(sides);
            longest.sort_by(|a, b| traces[b.0].length().total_cmp(&traces[a.0].length()));
            let is_missed = |&&(trace, is_left): &&(usize, bool)| {
                !this.holds(traces, &this.beside(&traces[trace], traces[trace].centre(), is_left, 30.0))
            };
            let votes = Vec::from_iter(longest.iter().take(3).map(is_missed));
            this.is_even = votes.first().is_none_or(|&first| {
                if votes.len() < 3 { first } else { votes.iter().filter(|&&vote| vote).count() > 1 }
            });
        }
        (this.hull, this.margin) = this.hull(traces);
        this.bounds =
            grown(extent(&this.hull), this.margin + 1e-9 * this.hull.iter().map(Vec3::amax).fold(0.0, f64::max));
        this
    }

    /// The point of the form so many times a trace's slack to its left or its right.
    pub(crate) fn beside(&self, trace: &Trace, [point, along]: [Vec3; 2], is_left: bool, times: f64) -> Vec3 {
        let leftward = self.form.normal(&point).cross(&along) * if is_left == self.outward { 1.0 } else { -1.0 };
        self.form.foot(&(point + leftward * (times * trace.slack)))
    }

    /// Whether it holds a point of its form that is on none of its traces. It may come to a pinch from either side.
    pub(crate) fn holds(&self, traces: &[Trace], point: &Vec3) -> bool {
        match self.form.is_pinched_at(point) {
            true => self.form.span().into_iter().any(|end| self.parity(traces, point, Vec2::new(1.0, end))),
            false => self.parity(traces, point, self.form.chart(point)),
        }
    }

    fn parity(&self, traces: &[Trace], point: &Vec3, at: Vec2) -> bool {
        let (periodic, mut holds) = (self.form.periodic(), self.is_even);
        for Side { trace, chart } in self.sides.iter().filter(|side| !side.chart.is_empty()) {
            let Trace { nodes, sleeves, slack, .. } = &traces[*trace];
            for (i, &sleeve) in sleeves.iter().enumerate() {
                holds ^= match sleeve > 0.5 * slack && beside([&nodes[i].1, &nodes[i + 1].1], point).1 <= sleeve {
                    true => self.refine(
                        &traces[*trace],
                        [i, i + 1].map(|end| (nodes[end], chart[end])),
                        sleeve,
                        (point, &at),
                        0,
                    ),
                    false => is_across(periodic, &at, [&chart[i], &chart[i + 1]]),
                };
            }
        }
        holds
    }

    /// The parity of a segment, which is halved until the point is clear of it.
    fn refine(
        &self,
        trace: &Trace,
        [start, end]: [(Node, Vec2); 2],
        sleeve: f64,
        place: (&Vec3, &Vec2),
        level: u32,
    ) -> bool {
        let (middle, points) = (trace.middle([&start.0, &end.0]), [&start.0.1, &end.0.1]);
        let (sag, middle) = (beside(points, &middle.1).1, (middle, self.form.chart(&middle.1)));
        let half = |[a, b]: [(Node, Vec2); 2]| {
            let (points, chart) = ([&a.0.1, &b.0.1], [&a.1, &b.1]);
            let own = (self.form.turn(points, chart).min(3.0) * (a.0.1 - b.0.1).norm() / 3.0)
                .max(1.5 * sag)
                .max(0.15 * sleeve);
            match level < MOST_LEVELS && own > 0.25 * trace.slack && beside(points, place.0).1 <= own {
                true => self.refine(trace, [a, b], own, place, level + 1),
                false => is_across(self.form.periodic(), place.1, chart),
            }
        };
        half([start, middle]) != half([middle, end])
    }

    pub(super) fn traces(&self) -> impl Iterator<Item = usize> {
        self.sides.iter().map(|side| side.trace)
    }

    /// Some points, and how far it may be from their convex hull.
    fn hull(&self, traces: &[Trace]) -> (Vec<Vec3>, f64) {
        let (mut points, mut margin) = (Vec::new(), 0.0f64);
        for trace in self.traces().map(|trace| &traces[trace]) {
            let is_bent = trace.sag > trace.slack;
            points.extend(trace.nodes.iter().map(|(_, point)| *point));
            points.extend(trace.nodes.windows(2).filter(|_| is_bent).map(|pair| trace.middle([&pair[0], &pair[1]]).1));
            margin = margin.max(0.6 * trace.sag + 2.0 * trace.slack);
        }
        points.sort_by(|a, b| a.as_slice().partial_cmp(b.as_slice()).unwrap_or(std::cmp::Ordering::Equal));
        points.dedup();
        let (form, middle) = (&self.form, mean(&points));
        let bulges = form.is_closed() || !form.is_round();
        let axes = match form.is_round() && form.periodic()[0] {
            true => axes_about(&form.axis(), Some(&form.radial(&middle))),
            false => form.axes,
        };
        let directions = (0..6).map(|i| axes.column(i % 3) * if i < 3 { 1.0 } else { -1.0 });
        let extremes = directions.take(if bulges { 6 } else { 1 }).flat_map(|direction| form.extremes(&direction));
        points.extend(extremes.filter(|point| self.holds(traces, point)));
        if bulges || points.len() > MOST_CORNERS {
            let ends = extent(&Vec::from_iter(points.iter().map(|point| axes.tr_mul(&(point - middle)))));
            points = (0..8).map(|corner| middle + axes * Vec3::from_fn(|i, _| ends[corner >> i & 1][i])).collect();
        }
        (points, margin)
    }
}
