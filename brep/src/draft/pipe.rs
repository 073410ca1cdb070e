//! Pipes: cones and sectors of tori, joined exactly tangent.
//!
//! The centre line is followed from its start in an orthonormal frame. Each bend is a turn through a rational angle
//! that aims at the next corner, so rounding errors do not add up.

use rug::Rational;

use super::quadric::nonzero;
use super::revolved::round_section;
use super::{Builder, Built, Face, Refusal, Role, frame_about, no_volume, rational_sqrt};
use crate::csg::{Affine, Operator, PipePoint, Vector};
use crate::space::Blob;
use crate::surface::Shape;

/// A turn of the centre line towards `inward`.
struct Turn {
    inward: Vector,
    cosine: Rational,
    sine: Rational,
}

impl Builder<'_> {
    pub(super) fn pipe(&mut self, points: &[PipePoint]) -> Built {
        let half = |diameter: &Rational| self.rounding.length(diameter) / 2u32;
        let mut corners: Vec<_> = points
            .iter()
            .map(|point| {
                (
                    self.rounding.point(&point.at),
                    [half(&point.outer), half(&point.inner)],
                    self.rounding.length(&point.bend),
                )
            })
            .collect();
        corners.dedup_by(|later, earlier| later.0 == earlier.0);
        let [(start, first_radii, _), (second, ..), ..] = &corners[..] else { return Err(no_volume()) };
        let length: f64 = corners.windows(2).map(|leg| (&leg[1].0 - &leg[0].0).to_f64().norm()).sum();
        let error = (1e-4 * self.tolerance / length).clamp(self.rounding.error(), 1e-10);

        let mut heading = self.rounding.unit_within(&nonzero(second - start)?, error);
        let (mut position, mut radii, mut pieces) = (start.clone(), first_radii, Vec::new());
        for (index, (corner, next_radii, bend)) in corners.iter().enumerate().skip(1) {
            let ahead = (corner - &position).dot(&heading);
            let turn = match corners.get(index + 1) {
                Some((next, ..)) => self.turn(&heading, &(next - &(&position + &(&heading * &ahead))), error)?,
                None => None,
            };
            let cut = turn
                .as_ref()
                .map_or_else(Rational::new, |turn| turn.sine.clone() / (turn.cosine.clone() + 1u32) * bend);
            let straight = self.rounding.length(&(ahead - cut));
            if straight.to_f64() < -(self.tolerance + error * length) {
                return Err(Refusal::Invalid(format!("the bends on the leg to point {index} overlap")));
            }
            if straight.to_f64() > self.tolerance.min(1e-8) + error * length {
                let (frame, end) = (frame_about(&heading), &position + &(&heading * &straight));
                let wall = |builder: &mut Self, i: usize| {
                    builder.round_frustum(&frame, [(&position, &radii[i]), (&end, &next_radii[i])], Role::Fixed)
                };
                let walls = [wall(self, 0)?, wall(self, 1)?];
                pieces.push(self.join(Operator::Difference, walls));
                position = end;
            }
            radii = next_radii;
            if let Some(turn) = turn {
                let centre = &position + &(&turn.inward * bend);
                let frame =
                    Affine { axes: [-&turn.inward, heading.clone(), heading.cross(&turn.inward)], origin: centre };
                let walls = [self.bend(&frame, bend, &radii[0], &turn)?, self.bend(&frame, bend, &radii[1], &turn)?];
                pieces.push(self.join(Operator::Difference, walls));
                position = frame.point(&(&Vector::new(&turn.cosine, &turn.sine, 0) * bend));
                heading = frame.vector(&Vector::new(-turn.sine, turn.cosine, 0));
            }
        }
        Ok(self.join(Operator::Union, pieces))
    }

    /// The turn from a unit heading to within `error` of a direction, unless that is straight on.
    fn turn(&self, heading: &Vector, target: &Vector, error: f64) -> Result<Option<Turn>, Refusal> {
        // The target's own nearest unit vector keeps numbers short, wherever the turn to it is rational.
        let unit = self.rounding.unit_within(&nonzero(target.clone())?, error);
        let target = if rational_sqrt(&heading.cross(&unit).norm_squared()).is_some() { &unit } else { target };
        let [a, b, _] = frame_about(heading);
        let turn = self.rounding.unit_between(target, [&a, &b], error).map(|inward| {
            let Vector([cosine, sine, _]) =
                self.rounding.unit_within(&Vector::new(target.dot(heading), target.dot(&inward), 0), error);
            Turn { inward, cosine, sine }
        });
        match turn.filter(|turn| turn.sine.to_f64() > 8.0 * error) {
            None if target.dot(heading).is_negative() => Err(Refusal::Invalid("it doubles back on itself".into())),
            turn => Ok(turn),
        }
    }

    /// The sector of a torus that starts on the frame's first axis and turns towards its second.
    fn bend(&mut self, frame: &Affine, radius: &Rational, tube: &Rational, turn: &Turn) -> Built {
        if !tube.is_positive() {
            return Ok(0);
        }
        if radius < tube {
            return Err(Refusal::Invalid("a bend is tighter than the pipe is thick".into()));
        }
        let side = self.side(Shape::Torus { radius: radius.clone(), section: round_section(tube) }, frame)?;
        let (embedding, radius, tube) = (&side.curved().embedding, radius.to_f64(), tube.to_f64());
        let sweep = turn.sine.to_f64().atan2(turn.cosine.to_f64());
        // A section stretched by this much from the axis reaches the tangents at the two ends of its quarter.
        let section = |share: f64, stretch: f64| {
            let outward =
                embedding.axes * crate::space::Vec3::new((sweep * share).cos(), (sweep * share).sin(), 0.0) * stretch;
            Blob::disc(embedding.origin + outward * radius, outward * tube, embedding.axes.column(2) * tube)
        };
        let ends = [section(0.0, 1.0), section(1.0, 1.0)];
        let between = [0.125, 0.375, 0.625, 0.875].map(|share| section(share, 1.0 / (sweep / 8.0).cos()));
        let normals = [Vector::new(0, -1, 0), Vector::new(-turn.sine.clone(), &turn.cosine, 0)];
        let cap = |end: usize| {
            let plane = self.plane(&frame.origin, &frame.vector(&normals[end]))?;
            Ok(Face::new(plane, Some(side.hull(&[], &ends[end..=end])), Role::Fixed))
        };
        let caps = [cap(0)?, cap(1)?];
        Ok(self.capped(&side, side.hull(&[], &[&ends[..], &between[..]].concat()), Role::Fixed, caps))
    }
}
