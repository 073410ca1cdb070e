//! Polygons that may cross themselves, their holes, and their triangles.

use std::collections::BTreeMap;

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::simplify::Simplify;
use i_overlay::i_float::int::point::IntPoint;
use rug::Rational;
use rug::ops::Pow;
use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Outline, Vector};

use crate::numbers::Vec3;

/// The simple polygons, with the inside on their left, about what some polygons fill by a rule. Corners are rounded to
/// 11 decimals, unless they are among the `exact` ones.
pub(crate) fn fill<'a>(polygons: &[Vec<Vec3>], rule: FillRule, exact: impl Iterator<Item = &'a Vector>) -> Outline {
    let reach = polygons.iter().flatten().fold(1000.0, |reach, point| point.amax().max(reach));
    let decimals = 14 - libm::log10(reach).ceil().min(400.0) as i32;
    let (scale, step) = (10f64.powi(decimals), Rational::from(10).pow(-decimals));
    let on_grid =
        |point: &Vec3| IntPoint::<i64>::new((point.x * scale).round() as i64, (point.y * scale).round() as i64);
    let known: FxHashMap<_, _> = exact.map(|point| (on_grid(&point.to_f64()), point)).collect();
    let paths: Vec<Vec<_>> = polygons.iter().map(|polygon| polygon.iter().map(on_grid).collect()).collect();
    let corner = |at: IntPoint<i64>| match known.get(&at) {
        Some(&point) => point.clone(),
        None => &Vector::new(at.x, at.y, 0) * &step,
    };
    let shapes = paths.simplify(rule, Default::default());
    Outline::of_polygons(shapes.into_iter().flatten().map(|contour| contour.into_iter().map(corner)))
}

pub(crate) fn corners(outline: &Outline) -> Vec<Vec<Vec3>> {
    outline.0.iter().map(|contour| contour.iter().map(|side| side.start.to_f64()).collect()).collect()
}

/// The simple polygons, with the inside on their left, about the points round which some polygons wind.
pub fn fill_winding(polygons: &[Vec<Vec3>]) -> Outline {
    fill(polygons, FillRule::NonZero, std::iter::empty())
}

fn sides<T>(polygon: &[T]) -> impl Iterator<Item = (&T, &T)> {
    polygon.iter().zip(polygon.iter().cycle().skip(1))
}

/// The normal about which a polygon runs counter-clockwise, as long as its area.
pub fn area(polygon: &[Vec3]) -> Vec3 {
    sides(polygon).map(|(start, end)| (start - polygon[0]).cross(&(end - polygon[0]))).sum::<Vec3>() / 2.0
}

/// Whether a polygon is about another that does not cross it.
fn holds(outer: &[Vec3], inner: &[Vec3]) -> bool {
    let at = (inner[0] + inner[1]) / 2.0;
    let crosses =
        |(a, b): &(&Vec3, &Vec3)| (a.y > at.y) != (b.y > at.y) && ((*b - *a).cross(&(at - *a)).z > 0.0) == (b.y > a.y);
    sides(outer).filter(crosses).count() % 2 == 1
}

/// Each counter-clockwise polygon, followed by the clockwise ones that have no smaller one about them. None may cross
/// another. A hole with nothing about it stands alone.
pub fn nest(polygons: &[Vec<Vec3>]) -> Vec<Vec<usize>> {
    let areas: Vec<_> = polygons.iter().map(|polygon| area(polygon).z).collect();
    let mut groups: Vec<_> = (0..areas.len()).filter(|&outer| areas[outer] > 0.0).map(|outer| vec![outer]).collect();
    groups.sort_by(|a, b| areas[a[0]].total_cmp(&areas[b[0]]));
    let outers = groups.len();
    for hole in (0..areas.len()).filter(|&hole| areas[hole] < 0.0) {
        let is_around = |outer: usize| areas[outer] > -areas[hole] && holds(&polygons[outer], &polygons[hole]);
        match groups[..outers].iter_mut().find(|group| is_around(group[0])) {
            Some(group) => group.push(hole),
            None => groups.push(vec![hole]),
        }
    }
    groups
}

/// Triangles whose boundary is exactly that of a face: its outer loop, and then its holes, which run the other way. The
/// face may be concave or warped. If it crosses itself, some triangles overlap.
pub fn triangulate(points: &[Vec3], loops: &[&[usize]]) -> Vec<[usize; 3]> {
    let fan = |corners: &[usize]| Vec::from_iter((2..corners.len()).map(|i| [corners[0], corners[i - 1], corners[i]]));
    let Some(outer) = loops.first().filter(|outer| outer.len() > 3 || loops.len() > 1) else {
        return loops.iter().flat_map(|corners| fan(corners)).collect();
    };
    let normal = area(&Vec::from_iter(outer.iter().map(|&corner| points[corner])));
    let lift = |[a, b, c]: [usize; 3]| (points[b] - points[a]).cross(&(points[c] - points[a])).dot(&normal);
    if loops.len() == 1 && outer.len() <= 8 && fan(outer).into_iter().all(|triangle| lift(triangle) > 0.0) {
        return fan(outer);
    }
    let (corners, up) = (loops.concat(), normal.iamax());
    let flat = corners.iter().map(|&corner| [1, 2].map(|i| points[corner][(up + i) % 3]));
    let starts = loops.iter().scan(0, |start, own| Some(std::mem::replace(start, *start + own.len())));
    let mut found: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(flat, &Vec::from_iter(starts.skip(1)), &mut found);
    let mut triangles: Vec<_> = found.chunks(3).map(|own| [0, 1, 2].map(|i| corners[own[i]])).collect();
    if triangles.iter().map(|&triangle| lift(triangle)).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }

    // Corners on a line may have been left out. What is missing of the boundary is closed loops, and each gets a fan.
    let mut balance = BTreeMap::<[usize; 2], i64>::new();
    let wanted = loops.iter().flat_map(|own| sides(own)).map(|(&a, &b)| [a, b]);
    for [a, b] in wanted.chain(triangles.iter().flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]])) {
        *balance.entry([a.min(b), a.max(b)]).or_default() += i64::from(a < b) - i64::from(a > b);
    }
    let mut missing = BTreeMap::<usize, Vec<usize>>::new();
    for ([a, b], count) in balance {
        let [start, end] = if count > 0 { [a, b] } else { [b, a] };
        (0..count.abs()).for_each(|_| missing.entry(start).or_default().push(end));
    }
    for first in Vec::from_iter(missing.keys().copied()) {
        let next = |last: &usize| missing.get_mut(last)?.pop();
        triangles.extend(fan(&Vec::from_iter(std::iter::successors(Some(first), next))));
    }
    triangles.retain(|[a, b, c]| a != b && b != c && c != a);
    triangles
}

/// Triangles for a flat face whose loops come in any order and run either way. A loop within an odd number of others is
/// a hole. They wind as the largest loop does.
pub fn triangulate_loops(points: &[Vec3], loops: &[Vec<usize>]) -> Vec<[usize; 3]> {
    if let [only] = loops {
        return triangulate(points, &[only]);
    }
    let placed = |own: &Vec<usize>| Vec::from_iter(own.iter().map(|&corner| points[corner]));
    let normals = loops.iter().map(|own| area(&placed(own)));
    let Some(normal) = normals.max_by(|a, b| a.norm().total_cmp(&b.norm())) else { return Vec::new() };
    let (up, sense) = (normal.iamax(), normal[normal.iamax()].signum());
    let flatten = |point: Vec3| Vec3::new(sense * point[(up + 1) % 3], point[(up + 2) % 3], 0.0);
    let mut flat: Vec<Vec<_>> = loops.iter().map(|own| placed(own).into_iter().map(flatten).collect()).collect();
    let (areas, mut loops) = (Vec::from_iter(flat.iter().map(|polygon| area(polygon).z)), loops.to_vec());
    for own in 0..loops.len() {
        checkpoint();
        let around = (0..loops.len()).filter(|&other| areas[other].abs() > areas[own].abs());
        if (around.filter(|&other| holds(&flat[other], &flat[own])).count() % 2 == 1) != (areas[own] < 0.0) {
            flat[own].reverse();
            loops[own].reverse();
        }
    }
    let face = |group: Vec<usize>| triangulate(points, &Vec::from_iter(group.into_iter().map(|own| &loops[own][..])));
    nest(&flat).into_iter().flat_map(face).collect()
}

/// Counter-clockwise triangles between two chains that run the same way, one to the right and one to the left. `place`
/// says how far along a corner is.
pub(crate) fn strip<T: Copy>(right: &[T], left: &[T], place: impl Fn(&T) -> usize) -> Vec<[T; 3]> {
    let (mut triangles, mut right, mut left) = (Vec::new(), right, left);
    loop {
        match (right, left) {
            (&[a, b, ..], &[c, ref rest @ ..]) if rest.first().is_none_or(|next| place(&b) <= place(next)) => {
                triangles.push([a, b, c]);
                right = &right[1..];
            }
            (&[a, ..], &[c, b, ..]) => {
                triangles.push([a, b, c]);
                left = &left[1..];
            }
            _ => return triangles,
        }
    }
}
