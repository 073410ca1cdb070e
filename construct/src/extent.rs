//! How far a solid or a figure reaches along the axes.

use selvedge_brep::{Detail, Meter};
use selvedge_model::csg::{Csg, Round, Vector};

use crate::angles::Angles;
use crate::boundary::{evaluate, may_bulge, operands, polyline};
use crate::figure::Figure;
use crate::hull::seeds;
use crate::numbers::{Vec3, shortest};
use crate::{Error, Result};

/// How far a round reaches in a direction, unless one of its ends reaches further.
fn reach(round: &Round, direction: &Vec3) -> Option<f64> {
    let own = round.frame.rough().tr_mul(direction);
    let spans = [(&round.around, libm::atan2(own.y, own.x)), (&round.across, libm::atan2(own.z, own.xy().norm()))];
    let reach = round.frame.origin.to_f64().dot(direction) + round.radius.to_f64() * own.xy().norm();
    spans
        .iter()
        .all(|(span, angle)| Angles::of(span.as_ref()).holds(*angle))
        .then(|| reach + round.tube.to_f64() * own.norm())
}

/// The least and the greatest coordinates of a solid that is not empty, and how far they may fall short.
pub(crate) fn extent(csg: &Csg, tolerance: f64) -> Result<Option<([Vec3; 2], f64)>> {
    let ([mut low, mut high], mut error) = ([f64::INFINITY, f64::NEG_INFINITY].map(Vec3::repeat), 1e-11f64);
    for operand in operands(csg) {
        let (mut points, mut rounds) = (Vec::new(), Vec::new());
        if let Some((seeds, _)) = seeds::of_primitive(&operand) {
            (points, rounds) = (seeds.points.iter().map(|point| point.to_f64()).collect(), seeds.rounds);
        } else {
            let brep = evaluate(&operand, tolerance)?;
            points.extend(brep.vertices.values().map(|vertex| Vec3::from(vertex.position())));
            for edge in brep.edges.keys().filter(|&edge| !brep.is_straight(edge)) {
                let along = polyline(&brep, edge, 1e-7);
                error = error.max(1e-7 * along.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>());
                points.extend(along);
            }
            if brep.faces.keys().any(|face| may_bulge(&brep, face)) {
                let sample = |chord| {
                    let mesh = brep.mesh(Detail::from(chord), &Meter::current());
                    mesh.map(|mesh| Vec::from_iter(mesh.points.into_iter().map(Vec3::from)))
                        .map_err(|error| Error::Failed(error.to_string()))
                };
                let coarse = sample(None)?;
                let chord = 2e-5 * coarse.iter().fold(0.0, |size, point| (point - coarse[0]).norm().max(size));
                points.extend(sample(Some(chord))?);
                error = error.max(chord);
            }
        }
        for point in points {
            (low, high) = (low.inf(&point), high.sup(&point));
        }
        for (round, i) in rounds.iter().flat_map(|round| [0, 1, 2].map(|i| (round, i))) {
            low[i] = reach(round, &Vec3::ith(i, -1.0)).map_or(low[i], |reach| low[i].min(-reach));
            high[i] = reach(round, &Vec3::ith(i, 1.0)).map_or(high[i], |reach| high[i].max(reach));
        }
    }
    Ok((low.x <= high.x).then_some(([low, high], error)))
}

/// The least corner of a solid's box and the lengths of its sides, unless the solid is empty.
pub fn bounds(csg: &Csg, tolerance: f64) -> Result<Option<[Vector; 2]>> {
    let short = |rough: Vec3, error: f64| Vector([0, 1, 2].map(|i| shortest(rough[i], 2.0 * error)));
    Ok(extent(csg, tolerance)?.map(|([low, high], error)| [short(low, error), short(high - low, error)]))
}

impl Figure {
    /// The least corner of its box and the lengths of its sides, unless it is empty. The heights mean nothing.
    pub fn bounds(&self, tolerance: f64) -> Result<Option<[Vector; 2]>> {
        bounds(&self.prism(tolerance), tolerance)
    }

    /// Its least and greatest `x`, unless it is empty.
    pub fn x_range(&self, tolerance: f64) -> Result<Option<[f64; 2]>> {
        Ok(extent(&self.prism(tolerance), tolerance)?.map(|([low, high], _)| [low.x, high.x]))
    }
}
