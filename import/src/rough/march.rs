//! Follows the curve in which two forms cross, from each of a few points of it to the next.

use selvedge_kernel::meter::checkpoint;

use crate::Vec3;
use crate::form::{Form, crossing};

/// The cosine of the most that it turns in a step.
const STRAIGHT: f64 = 0.97;
const MOST_STEPS: u32 = 300;

/// The points after one up to another. The curve runs along the cross product of the normals, times a sign.
fn leg(forms: [&Form; 2], [start, end]: [Vec3; 2], sign: f64) -> Option<Vec<Vec3>> {
    let heading =
        |at: &Vec3| forms[0].normal(at).cross(&forms[1].normal(at)).try_normalize(1e-12).map(|own| own * sign);
    let (mut points, mut point, mut along, mut step) = (Vec::new(), start, heading(&start)?, (end - start).norm());
    let is_regular = forms[0].normal(&end).cross(&forms[1].normal(&end)).norm() > 1e-6
        && forms.iter().all(|form| form.crease(&end, 1e-6 * step).is_none());
    let last = heading(&end).filter(|_| is_regular);
    // Steps would never quite come to a singular end, and might pass it on another branch.
    let near = (if is_regular { 0.0 } else { 3e-3 * step }).max(1e-10 * end.amax());
    for _ in 0..MOST_STEPS {
        let rest = end - point;
        step = step.min(rest.norm());
        let is_last =
            step == rest.norm() && along.dot(&rest) >= STRAIGHT * step && last.is_none_or(|last| last.dot(&rest) > 0.0);
        let stride = if is_last { 0.5 * rest } else { along * step.min(0.6 * rest.norm()) };
        let next = crossing(forms, &(point + stride), 0.15 * stride.norm());
        match next.and_then(|next| Some((next, heading(&next).filter(|own| own.dot(&along) > STRAIGHT)?))) {
            _ if rest.norm() <= near => return Some([points, vec![end]].concat()),
            Some((next, own)) if is_last && own.dot(&(end - next).normalize()) > STRAIGHT => {
                return Some([points, vec![end]].concat());
            }
            Some((next, own)) => {
                (point, along, step) = (next, own, 2.0 * stride.norm());
                points.push(next);
            }
            None => step = 0.5 * stride.norm(),
        }
    }
    None
}

/// Three points or more, with enough between them that the curve is near each chord. The ends may be singular.
pub(super) fn filled(forms: [&Form; 2], points: &[Vec3]) -> Option<Vec<Vec3>> {
    let whole = |sign: f64| {
        let mut all = leg(forms, [points[1], points[0]], -sign)?;
        all.reverse();
        all.push(points[1]);
        for ends in points[1..].windows(2) {
            checkpoint();
            all.extend(leg(forms, [ends[0], ends[1]], sign)?);
        }
        Some((all.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum::<f64>(), all))
    };
    // The wrong way round a closed curve comes to each point too.
    [1.0, -1.0].into_iter().filter_map(whole).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, all)| all)
}
