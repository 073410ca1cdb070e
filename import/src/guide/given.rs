//! The faces of a solid as the input has them, before any is snapped.

use selvedge_brep::generic_direction;
use selvedge_kernel::meter::checkpoint;

use super::{Region, Trace};
use crate::Vec3;
use crate::rough::{Face, Rough};

/// A face within the input's own curves. What is nearer to one than `slack` may be on either side.
pub(crate) fn region(rough: &Rough, face: &Face, slack: f64) -> (Region, Vec<Trace>) {
    let trace = |&(edge, _): &(usize, bool)| {
        let own = &rough.edges[edge];
        Trace::new(&own.course, None, &[&face.form], own.ends.map(|end| rough.vertices[end]), 0.0, 0.1 * slack)
    };
    // A seam bounds nothing.
    let sides =
        Vec::from_iter(face.coedges.iter().filter(|(edge, _)| rough.edges[*edge].sides.is_some_and(|[a, b]| a != b)));
    let traces = Vec::from_iter(sides.iter().copied().map(trace));
    let sides = Vec::from_iter(sides.iter().enumerate().map(|(trace, (_, forward))| (trace, *forward)));
    (Region::new(face.form.clone(), face.outward, &sides, &traces), traces)
}

/// For each group of points, whether the shell of some faces holds most of those that are not on it.
pub(crate) fn encloses(rough: &Rough, shell: &[usize], groups: &[Vec<Vec3>]) -> Vec<bool> {
    let [low, high] = rough.extent();
    let slack = 4.0 * rough.gap.0 + 1e-9 * (high - low).norm();
    let regions = Vec::from_iter(shell.iter().map(|&face| region(rough, &rough.faces[face], slack)));
    let vote = |(point, draw): (&Vec3, u32)| {
        checkpoint();
        let (direction, mut vote) = (generic_direction(draw).normalize(), -1);
        for (region, traces) in &regions {
            for distance in region.form.hits(point, &direction).into_iter().filter(|&distance| distance > -slack) {
                let at = point + direction * distance;
                let is_boxed = (0..3).all(|i| (region.bounds[0][i]..=region.bounds[1][i]).contains(&at[i]));
                if !is_boxed || !region.form.is_near(&at, slack) {
                    continue;
                }
                let is_held = region.holds(traces, &at);
                if distance < slack && (is_held || traces.iter().any(|trace| trace.is_near(point, slack))) {
                    return 0;
                } else if is_held {
                    vote = -vote;
                }
            }
        }
        vote
    };
    groups.iter().map(|points| points.iter().zip(4001..).map(vote).sum::<i32>() > 0).collect()
}
