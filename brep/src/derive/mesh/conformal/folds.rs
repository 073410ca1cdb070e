//! Opens the sides at which two triangles nearly fold onto each other, as they do where faces are tangent.
//!
//! One of the two gets a point near that side, a little off its plane. Only the triangle at the side has to turn away, so
//! the point can stay far within the chord.

use rustc_hash::FxHashSet;
use selvedge_kernel::meter::checkpoint;

use super::crossings::{Clash, SHARP, clash, find};
use super::soup::{Soup, Triangle};
use crate::boundary::topology::FaceId;
use crate::geometry::space::{BoxTree, Vec3};

/// The share of the chord that refining leaves unused.
const LIFT: f64 = 0.05;

/// A triangle takes one point in a round, and has three sides.
const MOST_ROUNDS: usize = 6;

/// The point that turns one triangle away from another by about this angle.
fn lifted(soup: &Soup, [own, other]: [usize; 2], angle: f64, chord: f64) -> Option<Vec3> {
    let tip = |own: usize, other: usize| soup.triangles[own].corners.iter().position(|corner| !soup.triangles[other].corners.contains(corner));
    let (first, beyond) = (tip(own, other)?, soup.corners(other)[tip(other, own)?]);
    let [tip, start, end] = [0, 1, 2].map(|step| soup.corners(own)[(first + step) % 3]);
    let normal = (start - tip).cross(&(end - tip));
    let height = normal.norm() / (end - start).norm();
    let share = (LIFT * chord / (angle * height)).min(1.0 / 3.0);
    let away = normal.try_normalize(0.0)? * -(beyond - start).dot(&normal).signum();
    Some(start.lerp(&end, 0.5).lerp(&tip, share) + away * (angle * share * height))
}

/// Puts a point into a triangle, unless that makes it cross any of those near it or leaves as many folds.
fn try_point(soup: &mut Soup, own: usize, point: Vec3, near: &[usize]) -> bool {
    let clashes = |soup: &Soup, pieces: &[usize]| {
        let pairs = pieces.iter().flat_map(|&piece| near.iter().filter(|&&other| other != own).map(move |&other| [other, piece]));
        Vec::from_iter(pairs.filter_map(|pair| clash(soup, pair)))
    };
    let (before, old, count) = (clashes(soup, &[own]).len(), soup.triangles[own], soup.triangles.len());
    let [first, second, third] = old.edges().map(|[a, b]| Triangle { corners: [a, b, soup.points.len() as u32], ..old });
    soup.points.push(point);
    soup.triangles[own] = first;
    soup.triangles.extend([second, third]);
    let after = clashes(soup, &[own, count, count + 1]);
    let is_better = after.len() < before && after.iter().all(|clash| clash.angle.is_some());
    if !is_better {
        soup.points.pop();
        soup.triangles.truncate(count);
        soup.triangles[own] = old;
    }
    is_better
}

/// For a soup in which nothing crosses, and then does not either. Returns the sharpest fold that is left.
pub(super) fn open(soup: &mut Soup, mut folds: Vec<Clash>, chord: impl Fn(FaceId) -> f64) -> Option<(f64, [f64; 3])> {
    for _ in 0..MOST_ROUNDS {
        if folds.is_empty() {
            break;
        }
        let room = |own: usize| soup.bounds(own).grown(LIFT * chord(soup.triangles[own].face));
        let (boxes, first) = (BoxTree::new((0..soup.triangles.len()).map(room)), soup.triangles.len());
        let (mut cut, mut parents) = (FxHashSet::default(), Vec::new());
        for &Clash { triangles: [a, b], .. } in &folds {
            checkpoint();
            let tries = [4.0, 1.2].into_iter().flat_map(|factor| [([a, b], factor * SHARP), ([b, a], factor * SHARP)]);
            for (pair @ [own, _], angle) in tries {
                let point = lifted(soup, pair, angle, chord(soup.triangles[own].face)).filter(|_| !cut.contains(&a) && !cut.contains(&b));
                let Some(point) = point else { continue };
                let mut near = boxes.meeting(boxes.bounds(own)).to_vec();
                near.extend((first..).zip(&parents).filter(|(_, parent)| boxes.bounds(**parent).meets(boxes.bounds(own))).map(|(piece, _)| piece));
                if try_point(soup, own, point, &near) {
                    cut.insert(own);
                    parents.extend([own; 2]);
                }
            }
        }
        if cut.is_empty() {
            break;
        }
        folds = find(soup);
    }
    folds.iter().filter_map(|clash| Some((clash.angle?, clash.at.into()))).min_by(|a, b| a.0.total_cmp(&b.0))
}
