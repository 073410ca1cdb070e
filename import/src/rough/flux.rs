//! The signed area of a face in its chart and its share of the volume, as integrals along its edges.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use gauss_quad::GaussLegendre;

use super::{Edge, Face, Rough};
use crate::form::{Form, Kind, wrap};
use crate::{Vec2, Vec3};

static RULE: LazyLock<Vec<(f64, f64)>> =
    LazyLock::new(|| GaussLegendre::new(5).expect("the degree is valid").into_node_weight_pairs());

/// What some edges add up to.
struct Sums<'a> {
    form: &'a Form,
    /// The area in the chart, and the flux of the position about the form's origin.
    columns: Vec2,
    /// Twice the vector area.
    vector: Vec3,
}

impl Sums<'_> {
    /// Adds a piece of a curve. It is halved while it swings round a pole.
    fn add(&mut self, curve: &impl Fn(f64) -> [Vec3; 2], [low, high]: [f64; 2], sign: f64, level: u32) {
        let (form, points) = (self.form, [low, high].map(|t| curve(t)[0]));
        let are_pinched = points.map(|point| form.is_pinched_at(&point));
        if are_pinched == [true; 2] {
            return;
        }
        let chart = |end: usize| match are_pinched[end] {
            true => form.chart_beside(&points[end], &curve(0.5 * (low + high))[0]),
            false => form.chart(&points[end]),
        };
        let ([start, end], [is_angle, is_ring]) = ([0, 1].map(chart), form.periodic());
        let clearances = points.map(|point| form.clearance(&point));
        if is_angle && level < 16 && wrap(end.x - start.x).abs() > 0.5 && clearances[0].min(clearances[1]) > 1e-6 {
            let middle = 0.5 * (low + high);
            return [[low, middle], [middle, high]].into_iter().for_each(|half| self.add(curve, half, sign, level + 1));
        }
        let lifted = |at: Vec2| if is_ring { Vec2::new(at.x, start.y + wrap(at.y - start.y)) } else { at };
        let mut swing = 0.0;
        for (node, weight) in RULE.iter() {
            let [point, slope] = curve(0.5 * (low + high + (high - low) * node));
            let step = slope * (0.5 * (high - low) * weight);
            let rate = form.rate(&point, &step);
            self.columns -= form.column(&lifted(form.chart(&point))) * (rate * sign);
            self.vector += (point - form.origin).cross(&step) * sign;
            swing += rate;
        }
        if is_angle {
            // What the rule has missed of the angle was at a pole.
            let pole = if clearances[0] < clearances[1] { start } else { lifted(end) };
            self.columns -= form.column(&pole) * (wrap(end.x - start.x - swing) * sign);
            self.columns += (form.column(&lifted(end)) - form.column(&end)) * (end.x * sign);
        }
    }

    fn add_segment(&mut self, [start, end]: [Vec3; 2], sign: f64) {
        if matches!(self.form.kind, Kind::Plane) {
            let [a, b] = [start, end].map(|point| self.form.chart(&point));
            self.columns.x -= 0.5 * (a.y + b.y) * (b.x - a.x) * sign;
            self.vector += (start - self.form.origin).cross(&(end - start)) * sign;
        } else if (end - start).amax() > 1e-13 * end.amax() {
            self.add(&|t| [start.lerp(&end, t), end - start], [0.0, 1.0], sign, 0);
        }
    }
}

impl Rough {
    fn sums<'a>(&self, face: &'a Face) -> Sums<'a> {
        let mut sums = Sums { form: &face.form, columns: Vec2::zeros(), vector: Vec3::zeros() };
        for &(edge, forward) in &face.coedges {
            let (Edge { course, ends, .. }, sign) = (&self.edges[edge], if forward { 1.0 } else { -1.0 });
            let ([start, end], [first, last]) = (ends.map(|end| self.vertices[end]), course.ends());
            if course.is_line() {
                sums.add_segment([start, end], sign);
                continue;
            }
            let mut stops = Vec::from_iter(course.stations.iter().map(|(t, _)| *t).chain(course.knots(course.range())));
            stops.sort_by(f64::total_cmp);
            if course.range()[0] > course.range()[1] {
                stops.reverse();
            }
            sums.add_segment([start, first], sign);
            stops.windows(2).for_each(|ends| sums.add(&|t| course.evaluate(t), [ends[0], ends[1]], sign, 0));
            sums.add_segment([last, end], sign);
        }
        sums
    }

    /// Whether a face's loops clearly have it on their right, where the surface can tell.
    pub(super) fn is_contrary(&self, face: &Face) -> bool {
        if face.form.is_closed() {
            return false;
        }
        let area = self.sums(face).columns.x * face.form.handedness() * if face.outward { 1.0 } else { -1.0 };
        let length = face.coedges.iter().map(|(edge, _)| self.edges[*edge].course.length()).sum::<f64>();
        let unit = if let Kind::Swept(profile) = &face.form.kind {
            profile.0[1].norm()
        } else {
            face.form.scales.xz().product()
        };
        area * unit < -length * (4.0 * self.gap.0 + 1e-7 * length)
    }

    /// The flux of the position about a point through a face.
    pub(super) fn flux(&self, face: &Face, about: &Vec3) -> f64 {
        let (Sums { form, mut columns, vector }, sign) = (self.sums(face), if face.outward { 1.0 } else { -1.0 });
        if form.is_closed() {
            // The edges tell the area only up to that of the whole surface.
            let whole = form.column(&Vec2::new(0.0, form.span()[1])) * TAU;
            let length = face.coedges.iter().map(|(edge, _)| self.edges[*edge].course.length()).sum::<f64>();
            let is_cut = face.coedges.iter().any(|(edge, _)| self.edges[*edge].sides.is_some_and(|[a, b]| a != b));
            let doubt = 1e-9 + self.gap.0 * length / form.scales.min().powi(2);
            columns -=
                whole * (sign * ((sign * columns.x + if is_cut { doubt.min(0.1) } else { -1.0 }) / whole.x).floor());
        }
        columns.y + 0.5 * (form.origin - about).dot(&vector)
    }
}
