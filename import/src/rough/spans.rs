//! Cuts a face on an extruded spline into one for each span, with new edges along the joints.

use std::collections::BTreeMap;

use super::{Course, Edge, Face, Rough};
use crate::form::{Form, Kind};
use crate::recognise::Recognised;
use crate::{Error, Vec3};

struct Spans<'a> {
    forms: &'a [Form],
    joints: &'a [Vec3],
    axis: Vec3,
}

impl Spans<'_> {
    fn across(&self, step: Vec3) -> Vec3 {
        step - self.axis * self.axis.dot(&step)
    }

    /// The span that a point is nearest to.
    fn of(&self, point: &Vec3) -> usize {
        let miss = |span: usize| {
            let (form, ends) =
                (&self.forms[span], [span, span + 1].map(|joint| self.across(self.joints[joint] - point)));
            match &form.kind {
                Kind::Swept(profile) => {
                    let flat = form.local(point).xy();
                    (profile.evaluate(profile.foot(&flat).0.clamp(0.0, 1.0))[0] - flat).norm()
                }
                _ => crate::beside([&ends[0], &ends[1]], &Vec3::zeros()).1,
            }
        };
        (0..self.forms.len())
            .map(|span| (miss(span), span))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |(_, span)| span)
    }
}

impl Rough {
    /// Cuts an edge wherever it passes from one span to another, further than `slack` from its ends.
    fn split_at_joints(&mut self, mut edge: usize, spans: &Spans, slack: f64) {
        for _ in 0..4 * spans.forms.len() {
            let course = &self.edges[edge].course;
            let (first, steps) = ((2.0 * slack / course.length()).min(0.5), 4 * course.stations.len());
            let share = |step: usize| first + (1.0 - 2.0 * first) * step as f64 / steps as f64;
            let start = course.at(first)[0];
            let is_same = |[point, _]: [Vec3; 2]| {
                spans.across(point - start).norm() < slack || spans.of(&point) == spans.of(&start)
            };
            let Some(step) = (1..=steps).find(|&step| !is_same(course.at(share(step)))) else { return };
            let t = course.change([share(step - 1), share(step)], is_same);
            self.split_edge(edge, t);
            edge = self.edges.len() - 1;
        }
    }

    pub(super) fn split_spans(&mut self, face: usize, found: &Recognised, tolerance: f64) -> Result<(), Error> {
        let swept = found.forms.iter().find(|form| matches!(form.kind, Kind::Swept(_))).map(Form::axis);
        let crossed =
            || found.forms.iter().find_map(|form| form.axis().cross(&found.forms[0].axis()).try_normalize(1e-9));
        let Some(axis) = swept.or_else(crossed) else { return Ok(()) };
        let (spans, slack) = (Spans { forms: &found.forms, joints: &found.joints, axis }, 0.1 * tolerance.max(1e-6));
        for (edge, _) in self.faces[face].coedges.clone() {
            self.split_at_joints(edge, &spans, slack);
        }
        let (whole, mut pieces) = (self.faces[face].clone(), BTreeMap::<usize, Vec<(usize, bool)>>::new());
        for &(edge, forward) in &whole.coedges {
            let [point, along] = self.edges[edge].course.at(0.5);
            let leftward = found.forms[spans.of(&point)].normal(&point).cross(&along);
            let inside = point + leftward * if forward == whole.outward { slack } else { -slack };
            pieces.entry(spans.of(&inside)).or_default().push((edge, forward));
        }
        let is_ring = spans.across(found.joints[0] - found.joints[found.forms.len()]).norm() <= slack;
        for span in (0..found.forms.len()).filter(|&span| is_ring || span + 1 < found.forms.len()) {
            // Along the joint at its end, a span's loops stop and go on again.
            let mut balance = BTreeMap::<usize, i32>::new();
            for &(edge, forward) in pieces.get(&span).into_iter().flatten() {
                let changes = self.edges[edge].ends.into_iter().zip(if forward { [-1, 1] } else { [1, -1] });
                changes.for_each(|(end, change)| *balance.entry(end).or_default() += change);
            }
            let nearness =
                |vertex: usize, joint: usize| spans.across(self.vertices[vertex] - found.joints[joint]).norm();
            balance.retain(|&vertex, count| *count != 0 && nearness(vertex, span + 1) < nearness(vertex, span));
            let mut stops = Vec::from_iter(balance);
            stops.sort_by(|a, b| axis.dot(&self.vertices[a.0]).total_cmp(&axis.dot(&self.vertices[b.0])));
            for pair in stops.chunks(2) {
                let ends = match *pair {
                    [(a, 1), (b, -1)] | [(b, -1), (a, 1)] => [a, b],
                    _ => {
                        return Err(Error::Broken(format!("face #{} cannot be cut at its spline's knots", whole.tag)));
                    }
                };
                pieces.entry(span).or_default().push((self.edges.len(), true));
                pieces.entry((span + 1) % found.forms.len()).or_default().push((self.edges.len(), false));
                self.edges.push(Edge {
                    course: Course::line(self.vertices[ends[0]], self.vertices[ends[1]]),
                    ends,
                    sides: None,
                });
            }
        }
        let mut faces = pieces.into_iter().map(|(span, coedges)| Face {
            form: found.forms[span].clone(),
            coedges,
            ..whole.clone()
        });
        self.faces[face] = faces.next().unwrap_or(whole.clone());
        self.faces.extend(faces);
        self.edges.iter_mut().for_each(|edge| edge.sides = None);
        Ok(())
    }
}
