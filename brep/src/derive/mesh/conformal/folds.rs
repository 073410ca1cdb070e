//! Opens the sides at which two triangles nearly fold onto each other, as they do where faces are tangent.
//!
//! Within one face, the other diagonal may do. Otherwise one of the two gets a point near that side, a little off its plane. Only the triangle at the side has to turn away, so
//! the point can stay far within the chord.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use selvedge_kernel::meter::checkpoint;

use super::crossings::{Clash, SHARP, clash, find};
use super::soup::{Soup, Triangle};
use crate::boundary::topology::FaceId;
use crate::derive::mesh::stitching::thickness;
use crate::geometry::space::{BoxTree, Vec3};

/// The share of the chord that refining leaves unused.
const LIFT: f64 = 0.05;

/// A triangle takes one point in a round, and has three sides.
const MOST_ROUNDS: usize = 6;

/// The point that turns one triangle away from another by about this angle. One that is close keeps a needle's other sides flat.
fn lifted(soup: &Soup, [own, other]: [usize; 2], (angle, is_close): (f64, bool), chord: f64) -> Option<Vec3> {
    let tip = |own: usize, other: usize| {
        soup.triangles[own].corners.iter().position(|corner| !soup.triangles[other].corners.contains(corner))
    };
    let (first, beyond) = (tip(own, other)?, soup.corners(other)[tip(other, own)?]);
    let [tip, start, end] = [0, 1, 2].map(|step| soup.corners(own)[(first + step) % 3]);
    let normal = (start - tip).cross(&(end - tip));
    let height = normal.norm() / (end - start).norm();
    let share = (LIFT * chord / (angle * height)).min(1.0 / 3.0);
    let share = if is_close { share.min(0.5 * (end - start).norm() / height) } else { share };
    let away = normal.try_normalize(0.0)? * -(beyond - start).dot(&normal).signum();
    Some(start.lerp(&end, 0.5).lerp(&tip, share) + away * (angle * share * height))
}

/// The two triangles with the other diagonal, if they are of one face.
fn flipped(soup: &Soup, pair: [usize; 2]) -> Option<Vec<Triangle>> {
    let [own, other] = pair.map(|index| soup.triangles[index]);
    let [start, end] = own.edges().into_iter().find(|&[start, end]| other.edges().contains(&[end, start]))?;
    let [left, right] =
        [own, other].map(|own| own.corners.iter().copied().find(|corner| ![start, end].contains(corner)));
    let corners = [[left?, start, right?], [right?, end, left?]];
    ((own.face, own.sides) == (other.face, other.sides))
        .then(|| corners.map(|corners| Triangle { corners, ..own }).into())
}

/// Puts some triangles in the place of fewer or as many, unless they cross any that are near, leave as many folds, or are
/// thinner than a height.
fn try_instead(soup: &mut Soup, places: &[usize], new: Vec<Triangle>, near: &[usize], height: f64) -> bool {
    let clashes = |soup: &Soup, pieces: &[usize]| {
        let others = |piece: usize| {
            near.iter()
                .filter(|other| !places.contains(other))
                .chain(pieces.iter().filter(move |&&other| other < piece))
        };
        Vec::from_iter(
            pieces.iter().flat_map(|&piece| others(piece).filter_map(move |&other| clash(soup, [other, piece]))),
        )
    };
    let (before, count) = (clashes(soup, places).len(), soup.triangles.len());
    let old = Vec::from_iter(
        places.iter().zip(&new).map(|(&place, &own)| std::mem::replace(&mut soup.triangles[place], own)),
    );
    soup.triangles.extend(&new[places.len()..]);
    let pieces = Vec::from_iter(places.iter().copied().chain(count..soup.triangles.len()));
    let after = clashes(soup, &pieces);
    let is_better = after.len() < before
        && after.iter().all(|clash| clash.angle.is_some())
        && pieces.iter().all(|&piece| thickness(soup.corners(piece).each_ref()) > height);
    if !is_better {
        soup.triangles.truncate(count);
        places.iter().zip(old).for_each(|(&place, own)| soup.triangles[place] = own);
    }
    is_better
}

/// Opens one fold if it can, and returns the triangles that have been replaced.
fn open_one(
    soup: &mut Soup,
    pair @ [a, b]: [usize; 2],
    near: &[usize],
    resolution: f64,
    chord: impl Fn(FaceId) -> f64,
) -> Vec<usize> {
    if let Some(new) = flipped(soup, pair) {
        // No other triangle may have the old diagonal or the new one.
        let ([left, start, right], end) = (new[0].corners, new[1].corners[1]);
        let has = |other: &usize, ends: [u32; 2]| {
            !pair.contains(other) && ends.iter().all(|end| soup.triangles[*other].corners.contains(end))
        };
        if !near.iter().any(|other| has(other, [left, right]) || has(other, [start, end]))
            && try_instead(soup, &pair, new, near, resolution)
        {
            return pair.into();
        }
    }
    for way in [(4.0 * SHARP, false), (4.0 * SHARP, true), (1.2 * SHARP, false)] {
        for pair @ [own, _] in [[a, b], [b, a]] {
            let (old, number) = (soup.triangles[own], soup.points.len() as u32);
            soup.points.extend(lifted(soup, pair, way, chord(old.face)));
            let new = old.edges().map(|[start, end]| Triangle { corners: [start, end, number], ..old });
            if soup.points.len() > number as usize && try_instead(soup, &[own], new.into(), near, resolution) {
                return vec![own];
            }
        }
    }
    Vec::new()
}

/// For a soup in which nothing crosses, and then does not either. Returns the sharpest fold that is left.
pub(super) fn open(
    soup: &mut Soup,
    mut folds: Vec<Clash>,
    resolution: f64,
    chord: impl Fn(FaceId) -> f64,
) -> Option<(f64, [f64; 3])> {
    for _ in 0..MOST_ROUNDS {
        if folds.is_empty() {
            break;
        }
        let room = |soup: &Soup, own: usize| soup.bounds(own).grown(LIFT * chord(soup.triangles[own].face));
        let (boxes, first) = (BoxTree::new((0..soup.triangles.len()).map(|own| room(soup, own))), soup.triangles.len());
        let suspects = FxHashSet::from_iter(
            folds.iter().flat_map(|fold| fold.triangles).flat_map(|own| soup.triangles[own].corners),
        );
        let mut replaced = BTreeSet::new();
        for &Clash { triangles: pair @ [a, b], .. } in &folds {
            checkpoint();
            let around = room(soup, a).union(&room(soup, b));
            let old = boxes.meeting(&around).into_iter().filter(|own| !replaced.contains(own));
            let new = replaced
                .iter()
                .copied()
                .chain(first..soup.triangles.len())
                .filter(|&own| soup.bounds(own).meets(&around));
            let near = Vec::from_iter(old.chain(new));
            if !replaced.contains(&a) && !replaced.contains(&b) {
                replaced.extend(open_one(soup, pair, &near, resolution, &chord));
            }
        }
        if replaced.is_empty() {
            break;
        }
        folds = find(soup, |own| own.has_any(&suspects));
    }
    folds.iter().filter_map(|clash| Some((clash.angle?, clash.at.into()))).min_by(|a, b| a.0.total_cmp(&b.0))
}
