//! The hull of points and arcs in the plane. Each reaches furthest in some run of directions, and tangents join them.

use std::f64::consts::TAU;

use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Side, Vector};

use super::pucks::Pucks;
use crate::angles::{Angles, Lead};
use crate::numbers::{Directions, Vec3, turn};
use crate::sketch::{Circle, Stroke, tidy};

/// The corners of the hull of some points, counter-clockwise (Andrew's monotone chain).
pub(crate) fn corners(points: &[Vector]) -> Vec<Vector> {
    let mut sorted: Vec<_> = points.iter().map(|point| (point.to_f64(), point)).collect();
    sorted.sort_by(|a, b| a.1.0.cmp(&b.1.0));
    sorted.dedup_by(|a, b| a.1 == b.1);
    let reach = sorted.iter().fold(0.0, |reach, point| point.0.amax().max(reach));
    let is_left = |[a, b, c]: [&(Vec3, &Vector); 3]| match (b.0 - a.0).cross(&(c.0 - a.0)).z {
        rough if rough.abs() > 64.0 * f64::EPSILON * reach * reach + f64::MIN_POSITIVE => rough > 0.0,
        _ => turn(&(b.1 - a.1), &(c.1 - a.1)).is_positive(),
    };
    let mut corners = Vec::new();
    for order in [Vec::from_iter(&sorted), sorted.iter().rev().collect()] {
        let mut chain = Vec::new();
        for point in order {
            while matches!(chain[..], [.., a, b] if !is_left([a, b, point])) {
                chain.pop();
            }
            chain.push(point);
        }
        corners.extend(chain.iter().skip(1).map(|point| point.1.clone()));
    }
    corners.extend(sorted.first().filter(|_| sorted.len() == 1).map(|point| point.1.clone()));
    corners
}

/// The boundary of the hull of points and discs, counter-clockwise. That of points alone may be one or two of them.
pub(crate) fn contour(seeds: &Pucks) -> Vec<Side> {
    let points = corners(&seeds.points);
    if seeds.rounds.is_empty() {
        return points.into_iter().map(Side::line).collect();
    }
    let (all, noise) = (Pucks { points, ..seeds.clone() }.all(), 1e-10 * seeds.reach().max(1.0));
    let waves: Vec<_> = all.iter().map(|puck| puck.centre.to_f64().xy().push(puck.radius.to_f64())).collect();
    let spans: Vec<_> = all.iter().map(|puck| Angles::of(puck.around.as_ref())).collect();
    let mut runs = Vec::new();
    for own in 0..all.len() {
        checkpoint();
        let mut angles = spans[own].clone();
        for other in (0..all.len()).filter(|&other| other != own) {
            match Lead::of(&(waves[other] - waves[own]), noise) {
                _ if angles.is_empty() => break,
                Lead::At(lead) => angles = angles.without(&lead.meet(&spans[other])),
                Lead::Tie if other < own => angles = angles.without(&spans[other]),
                _ => {}
            }
        }
        runs.extend(
            angles.runs().into_iter().map(|[start, length]| ((start + length / 2.0) % TAU, [start, length], own)),
        );
    }
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut strokes, mut directions) = (Vec::new(), Directions::default());
    for (_, [start, sweep], own) in runs {
        let circle = Circle { centre: all[own].centre.clone(), radius: all[own].radius.clone(), sweep };
        match circle.radius.is_zero() {
            true => strokes.push(Stroke::line(circle.centre)),
            false => {
                let [start, end] = [start, start + sweep].map(|angle| circle.at(&directions.at(angle)));
                strokes.extend([Stroke { start, circle: Some(circle) }, Stroke::line(end)]);
            }
        }
    }
    tidy(vec![strokes], seeds.tolerance).0.pop().unwrap_or_default()
}
