//! The pieces of a plate: one mesh about its prisms, and convex pieces for the rest.

use std::array::from_fn;
use std::collections::BTreeMap;

use rug::Rational;
use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Stock, Vector};

use super::mitres::Mitres;
use super::sheets::{Sheets, next};
use crate::hull::points::polytope;
use crate::numbers::{Vec3, rounded};
use crate::polygons::strip;

/// A prism counts as crossed if its section shrinks to this share of its triangle.
const NARROWEST: f64 = 0.02;

/// A fan, and the index of a level along its mitre.
type Node = [usize; 2];

pub(super) struct Prisms<'a> {
    points: &'a [Vector],
    sheets: &'a Sheets,
    mitres: &'a Mitres,
    /// The heights at which any material starts or ends, in order.
    levels: Vec<&'a Rational>,
    /// The lowest and the highest level of each triangle.
    spans: Vec<[usize; 2]>,
}

impl<'a> Prisms<'a> {
    pub(super) fn new(
        points: &'a [Vector],
        sheets: &'a Sheets,
        mitres: &'a Mitres,
        spans: &[&'a [Rational; 2]],
    ) -> Self {
        let mut levels: Vec<_> = spans.iter().copied().flatten().collect();
        levels.sort_unstable();
        levels.dedup();
        let index = |end: &Rational| levels.partition_point(|&level| level < end);
        let spans = spans.iter().map(|span| span.each_ref().map(index)).collect();
        Self { points, sheets, mitres, levels, spans }
    }

    pub(super) fn stocks(&self) -> Vec<Stock> {
        let (plain, crossed): (Vec<_>, Vec<_>) = (0..self.spans.len()).partition(|&own| self.is_plain(own));
        let hulls = crossed.into_iter().map(|own| Vec::from_iter(3 * own..3 * own + 3)).chain(self.joints());
        let mesh = (!plain.is_empty()).then(|| self.mesh(&plain));
        mesh.into_iter().chain(hulls.filter_map(|corners| self.hull(&corners))).collect()
    }

    fn place(&self, [fan, level]: Node) -> Vector {
        let (point, step) = &self.mitres.lines[fan];
        &self.points[*point] + &(&Vector(from_fn(|i| rounded(step[i], 12))) * self.levels[level])
    }

    /// The hull of what some corners sweep along their mitres.
    fn hull(&self, corners: &[usize]) -> Option<Stock> {
        checkpoint();
        let ends = |&corner: &usize| self.spans[corner / 3].map(|level| self.place([self.mitres.fans[corner], level]));
        polytope(&Vec::from_iter(corners.iter().flat_map(ends)))
    }

    /// Whether no section of a prism is turned over. Its area is quadratic in the height, so it is judged by its Bernstein
    /// coefficients.
    fn is_plain(&self, own: usize) -> bool {
        let steps: [Vec3; 3] = from_fn(|i| self.mitres.lines[self.mitres.fans[3 * own + i]].1);
        let side = |i: usize, height: f64| self.sheets.along(3 * own + i) + (steps[i + 1] - steps[i]) * height;
        let area = |s: f64, t: f64| side(0, s).cross(&side(1, t)) + side(0, t).cross(&side(1, s));
        let areas =
            self.spans[own].map(|level| self.levels[level].to_f64()).map(|end| [area(0.0, end), area(end, end)]);
        let least = NARROWEST * area(0.0, 0.0).norm();
        areas.as_flattened().iter().all(|area| steps.iter().all(|step| step.dot(area) > least))
    }

    /// The fans at the ends of a side, the lower number first, and whether the side starts at that.
    fn wall(&self, side: usize) -> ([usize; 2], bool) {
        let [start, end] = [side, next(side)].map(|corner| self.mitres.fans[corner]);
        ([start.min(end), start.max(end)], start < end)
    }

    /// The boundary of some prisms. Of the wall between two, only the steps remain.
    fn mesh(&self, members: &[usize]) -> Stock {
        let mut triangles: Vec<[Node; 3]> = Vec::new();
        let (mut walls, mut stops) = (BTreeMap::<_, Vec<_>>::new(), vec![Vec::new(); self.mitres.lines.len()]);
        for &own in members {
            let (span, [a, b, c]) = (self.spans[own], from_fn(|i| self.mitres.fans[3 * own + i]));
            triangles.extend([[a, c, b].map(|fan| [fan, span[0]]), [a, b, c].map(|fan| [fan, span[1]])]);
            for side in 3 * own..3 * own + 3 {
                let (fans, is_forward) = self.wall(side);
                let sign = if is_forward { 1 } else { -1 };
                walls.entry(fans).or_default().extend([(span[0], sign), (span[1], -sign)]);
                stops[self.mitres.fans[side]].extend(span);
            }
        }
        for levels in &mut stops {
            levels.sort_unstable();
            levels.dedup();
        }
        for ([start, end], mut changes) in walls {
            checkpoint();
            changes.sort_unstable();
            let mut balance = 0i32;
            for pair in changes.windows(2) {
                balance += pair[0].1;
                let within = |fan: usize| {
                    let own = stops[fan].iter().filter(|&&level| pair[0].0 <= level && level <= pair[1].0);
                    Vec::from_iter(own.map(|&level| [fan, level]))
                };
                let (right, left) = if balance > 0 { (end, start) } else { (start, end) };
                (0..balance.abs()).for_each(|_| triangles.extend(strip(&within(right), &within(left), |node| node[1])));
            }
        }
        let (mut points, mut known) = (Vec::new(), FxHashMap::default());
        let mut number = |node: Node| {
            *known.entry(node).or_insert_with(|| {
                points.push(self.place(node));
                points.len() - 1
            })
        };
        let triangles = triangles.into_iter().map(|nodes| nodes.map(&mut number)).collect();
        Stock::Mesh { points, triangles }
    }

    /// The corners at each edge whose triangles do not share a wall, and at each point where such edges meet.
    fn joints(&self) -> Vec<Vec<usize>> {
        let (mut joints, mut meetings) = (Vec::new(), BTreeMap::<usize, Vec<usize>>::new());
        for sides in self.sheets.edges().into_values().filter(|sides| self.needs_joint(sides)) {
            let corners = Vec::from_iter(sides.into_iter().flat_map(|side| [side, next(side)]));
            corners.iter().for_each(|&corner| meetings.entry(self.sheets.point(corner)).or_default().push(corner));
            joints.push(corners);
        }
        let has_three_fans = |corners: &Vec<usize>| {
            let mut fans = Vec::from_iter(corners.iter().map(|&corner| self.mitres.fans[corner]));
            fans.sort_unstable();
            fans.dedup();
            fans.len() > 2
        };
        joints.extend(meetings.into_values().filter(has_three_fans));
        joints
    }

    /// A rib needs none if it ends within the material of a sheet that goes on across the edge.
    fn needs_joint(&self, sides: &[usize]) -> bool {
        let is_shared =
            |side: usize| self.sheets.across[side].is_some_and(|other| self.wall(other).0 == self.wall(side).0);
        let is_centred = |side: usize| self.levels[self.spans[side / 3][1]].is_positive();
        match sides {
            [_] => false,
            &[side, _] => !is_shared(side),
            _ => !(sides.iter().any(|&side| is_shared(side)) && sides.iter().all(|&side| is_centred(side))),
        }
    }
}
