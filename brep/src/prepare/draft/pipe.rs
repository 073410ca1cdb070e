//! Pipes: cones and sectors of tori, joined exactly tangent.
//!
//! Each leg of the centre line gets a rational unit direction that aims at the next corner, so rounding errors do not
//! add up. Each bend is then the one arc that is tangent to both legs at a rounded distance from their corner.

use rug::{Integer, Rational};
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Enclosure, Interval};

use super::quadric::nonzero;
use super::{Builder, Built, Face, Refusal, Role, Rounding, frame_about, no_volume};
use crate::csg::{Affine, Operator, PipePoint, Vector};
use crate::geometry::space::enclosed::{Enclosed, around, middle, once_rounded, plus, times, unit};
use crate::geometry::space::{Blob, Extent};
use crate::geometry::surface::{Canonical, clear_denominators};

/// A corner of the centre line, between two legs with these unit directions.
struct Bend {
    corner: Vector,
    headings: [Vector; 2],
    /// How much of each leg the arc replaces.
    cut: Rational,
}

/// The step along a unit vector that comes within `error` of a length, and has a power of two as its denominator.
/// Positions are sums of such steps, so their denominators do not grow.
fn short_step(unit: &Vector, length: &Rational, error: f64) -> Vector {
    let (step, (_, denominator)) = (unit * length, clear_denominators(unit.0.iter()));
    if clear_denominators(step.0.iter()).1.significant_bits() <= 64 {
        return step;
    }
    let quantum =
        Rational::from((&denominator, Integer::from(1) << denominator.significant_bits())) << libm::ilogb(error);
    unit * &(Rational::from(length / &quantum).round() * quantum)
}

/// Whether the third point lies back along the leg from the first to the second, but for rounding. No bend would fit.
fn turns_back([from, corner, to]: [&Vector; 3]) -> bool {
    let (before, after) = ((corner - from).to_f64().normalize(), (to - corner).to_f64().normalize());
    (before + after).norm() <= 1e-8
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

        let mut heading = self.rounding.unit_within(&(second - start), error);
        let (mut position, mut corner, mut radii, mut pieces) = (start.clone(), start.clone(), first_radii, Vec::new());
        for (index, (target, next_radii, radius)) in corners.iter().enumerate().skip(1) {
            checkpoint();
            corner = &corner + &short_step(&heading, &(target - &corner).dot(&heading), error * length);
            let onward = match corners.get(index + 1) {
                Some((next, ..)) if turns_back([&corners[index - 1].0, target, next]) => -&heading,
                Some((next, ..)) => self.rounding.unit_within(&nonzero(next - &corner)?, error),
                None => heading.clone(),
            };
            let mut bend = self.bend(&corner, [heading.clone(), onward.clone()], radius, error);
            let straight =
                (&corner - &position).dot(&heading) - bend.as_ref().map_or_else(Rational::new, |bend| bend.cut.clone());
            let slack = 16.0 * error * length;
            if straight.to_f64() < -(self.tolerance + slack) {
                return Err(Refusal::Invalid(format!("the bends on the leg to point {index} overlap")));
            }
            if straight.to_f64() > slack {
                let (frame, end) = (frame_about(&heading), &position + &(&heading * &straight));
                let mut wall = |i: usize| {
                    self.round_frustum(&frame, [(&position, &radii[i]), (&end, &next_radii[i])], Role::Fixed)
                };
                let walls = [wall(0)?, wall(1)?];
                pieces.push(self.join(Operator::Difference, walls));
                position = end;
            } else if let Some(bend) = &mut bend {
                bend.cut += straight;
            }
            radii = next_radii;
            if let Some(bend) = bend {
                let walls = [self.elbow(&bend, &radii[0])?, self.elbow(&bend, &radii[1])?];
                pieces.push(self.join(Operator::Difference, walls));
                position = &corner + &(&bend.headings[1] * &bend.cut);
                heading = onward;
            } else if heading.dot(&onward).is_negative() {
                heading = -&heading;
            }
        }
        Ok(self.join(Operator::Union, pieces))
    }

    /// The bend of this radius at a corner, unless the pipe goes straight on or straight back there.
    fn bend(&self, corner: &Vector, headings: [Vector; 2], radius: &Rational, error: f64) -> Option<Bend> {
        if headings[0].cross(&headings[1]).to_f64().norm() <= 64.0 * error {
            return None;
        }
        let cosine = headings[0].dot(&headings[1]);
        let cut = self.rounding.sqrt(&(radius.clone().square() * (1u32 - cosine.clone()) / (cosine + 1u32)));
        Some(Bend { corner: corner.clone(), headings, cut })
    }

    /// The sector of a torus that a tube of this radius fills in a bend.
    fn elbow(&mut self, Bend { corner, headings: [before, after], cut }: &Bend, tube: &Rational) -> Built {
        if !tube.is_positive() {
            return Ok(0);
        }
        let centre = corner + &(&(after - before) * &(cut / (1u32 - before.dot(after))));
        let spoke = &(corner - &(before * cut)) - &centre;
        if spoke.to_f64().norm() < tube.to_f64() * (1.0 - 1e-9) {
            return Err(Refusal::Invalid("a bend is tighter than the pipe is thick".into()));
        }
        // Both directions are scaled to nearly unit length. The weight makes up for what is left.
        let nearly_unit = |vector: &Vector| Rounding::new(0.0).resized(vector, Rational::ONE);
        let (outward, axis) = (nearly_unit(&spoke), nearly_unit(&before.cross(after)));
        let [a, b, _] = frame_about(before);
        let section = [a, b]
            .map(|spoke| [&outward, &axis].map(|direction| spoke.dot(direction) * tube / direction.norm_squared()));
        let shape = Canonical::Torus {
            radius: spoke.dot(&outward) / outward.norm_squared(),
            section,
            weight: axis.norm_squared(),
        };
        let side =
            self.side(shape, &Affine { axes: [outward.clone(), axis.cross(&outward), axis], origin: centre.clone() })?;

        let spokes = [spoke, &(corner + &(after * cut)) - &centre];
        let (ends, between) = sections(&centre, &spokes, before, tube).ok_or_else(no_volume)?;
        let hull = |blobs: &[Blob<Enclosed>]| Extent::new([], blobs.iter().cloned()).mapped(&self.placement);
        let cap = |end: usize, normal: &Vector| {
            Ok(Face::new(self.plane(&centre, normal)?, Some(hull(&ends[end..=end])), Role::Fixed))
        };
        let caps = [cap(0, &-before)?, cap(1, after)?];
        Ok(self.capped(&side, hull(&[&ends[..], &between[..]].concat()), Role::Fixed, caps))
    }
}

/// The sections at the two ends of a bend, and four discs that complete a hull of it.
///
/// The bend is cut into quarters. A section halfway along each is stretched from the axis until it reaches the tangents
/// at the quarter's ends. Where those ends are need not be exact, so long as they are on the circle.
fn sections(centre: &Vector, spokes: &[Vector; 2], heading: &Vector, tube: &Rational) -> Option<Sections> {
    let direction = |vector: &Vector| {
        let largest =
            vector.0.iter().map(|coordinate| coordinate.clone().abs()).max().filter(|size| !size.is_zero())?;
        unit(&around(&(vector / &largest).to_f64()))
    };
    let (first, last, onward) = (direction(&spokes[0])?, direction(&spokes[1])?, direction(heading)?);
    let sweep = middle(&last).dot(&middle(&onward)).abs().atan2(middle(&last).dot(&middle(&first)));
    let turned = |share: f64| {
        let (sine, cosine) = (sweep * share).sin_cos();
        unit(&plus(&times(&first, Interval::exact(cosine)), &times(&onward, Interval::exact(sine))))
    };
    let posts = [first, turned(0.25)?, turned(0.5)?, turned(0.75)?, last];
    let (centre, tube) = (around(&centre.to_f64()), once_rounded(tube.to_f64()));
    let (radius, up) = (dot(&around(&spokes[0].to_f64()), &first), times(&cross(&first, &onward), tube));
    let section = |outward: &Enclosed| Blob::disc(plus(&centre, &times(outward, radius)), times(outward, tube), up);
    let stretched = |i: usize| {
        let one = Interval::exact(1.0);
        Some(section(&times(&plus(&posts[i], &posts[i + 1]), one.div(&one.add(&dot(&posts[i], &posts[i + 1])))?)))
    };
    Some(([section(&first), section(&last)], [stretched(0)?, stretched(1)?, stretched(2)?, stretched(3)?]))
}

type Sections = ([Blob<Enclosed>; 2], [Blob<Enclosed>; 4]);
