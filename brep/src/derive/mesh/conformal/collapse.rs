//! Joins each point to any point, side or triangle that is closer than the resolution, and such sides where triangles cross.
//!
//! Each step only cuts triangles at a point or renames their corners, so every lump stays closed. Triangles that then have
//! the same corners are the two walls of something thin, and become one or none.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::crossings::{Clash, find};
use super::soup::{Soup, Triangle, unordered};
use crate::geometry::space::{Bounds, BoxTree, Vec3, nearest_on, weld_where};

/// A round puts one point on each side and triangle. Points that are still left then stay where they are.
const MOST_ROUNDS: usize = 24;

/// Rounds of joining the sides of triangles that cross.
const MOST_PASSINGS: usize = 6;

/// How close things have to be to be joined.
pub(super) struct Resolution {
    pub(super) usual: f64,
    /// Where joining has made triangles cross. Each of these boxes that holds a point takes it down tenfold there.
    pub(super) spared: Vec<Bounds>,
}

impl Resolution {
    /// Spares the joints that are corners of crossing triangles. Returns whether there was one with anything left to spare.
    pub(super) fn spare(&mut self, soup: &Soup, crossings: &[Clash], joints: &FxHashSet<u32>) -> bool {
        let corners = crossings.iter().flat_map(|clash| clash.triangles).flat_map(|own| soup.triangles[own].corners);
        let suspects = BTreeSet::from_iter(corners.filter(|corner| joints.contains(corner)));
        let points = suspects
            .into_iter()
            .map(|corner| soup.point(corner))
            .filter(|point| self.at(point) > 1e-12 * point.amax().max(self.usual));
        let boxes = Vec::from_iter(points.map(|point| Bounds::of_points([point]).grown(self.at(point))));
        self.spared.extend(&boxes);
        !boxes.is_empty()
    }

    pub(super) fn at(&self, point: &Vec3) -> f64 {
        let here = Bounds::of_points([point]);
        self.spared.iter().filter(|spared| spared.contains(&here)).fold(self.usual, |resolution, _| 0.1 * resolution)
    }
}

/// Where a triangle, or all those on a side, are to be cut.
#[derive(Clone, Copy)]
enum Cut {
    Side([u32; 2], u32),
    Inside(usize, u32),
    /// Two sides that pass each other, at a new point.
    Passing([[u32; 2]; 2], Vec3),
}

struct Collapse<'a> {
    soup: &'a mut Soup,
    resolution: &'a Resolution,
    /// The points at which anything has been joined.
    joints: FxHashSet<u32>,
    /// The sides that have been cut at a point. One that comes back is left, or two thin triangles would swap for ever.
    done: FxHashSet<([u32; 2], u32)>,
}

/// Looks only at the pairs of triangles of which one is suspect. Returns the points at which anything has been joined, and
/// the triangles that are then in each other's way.
pub(super) fn collapse(
    soup: &mut Soup,
    resolution: &Resolution,
    is_suspect: impl Fn(&Triangle) -> bool + Sync,
) -> (FxHashSet<u32>, Vec<Clash>) {
    let mut this = Collapse { soup, resolution, joints: FxHashSet::default(), done: FxHashSet::default() };
    this.weld();
    this.cancel();
    this.settle(this.cuts(&is_suspect));
    let mut clashes = find(this.soup, &is_suspect);
    for round in 0..MOST_PASSINGS {
        let cuts = Vec::from_iter(
            clashes.iter().filter(|clash| clash.angle.is_none()).filter_map(|clash| this.passing(clash.triangles)),
        );
        if cuts.is_empty() && round == 0 {
            return (this.joints, clashes);
        } else if cuts.is_empty() {
            break;
        }
        this.settle(cuts);
        clashes = find(this.soup, |own| own.has_any(&this.joints) && is_suspect(own));
    }
    (this.joints, find(this.soup, is_suspect))
}

/// The shares along two segments at which their lines are closest, unless they are parallel.
fn closest([[a, b], [c, d]]: [[&Vec3; 2]; 2]) -> Option<[f64; 2]> {
    let normal = (b - a).cross(&(d - c));
    let square = Some(normal.norm_squared()).filter(|&square| square > 0.0)?;
    Some([d - c, b - a].map(|other| (c - a).cross(&other).dot(&normal) / square))
}

impl Collapse<'_> {
    /// Makes some cuts, and then those that these call for.
    fn settle(&mut self, mut cuts: Vec<Cut>) {
        for _ in 0..MOST_ROUNDS {
            if cuts.is_empty() {
                break;
            }
            let recent = self.apply(cuts);
            self.joints.extend(&recent);
            self.cancel();
            cuts = self.cuts(|own| own.has_any(&recent));
        }
    }

    /// Where two triangles on the walls of something thin have sides that pass each other.
    fn passing(&self, triangles: [usize; 2]) -> Option<Cut> {
        let (soup, [own, other]) = (&*self.soup, triangles.map(|triangle| self.soup.triangles[triangle].edges()));
        let mut pairs = own.into_iter().flat_map(|own| other.map(|other| [own, other]));
        pairs.find_map(|pair| {
            let ends = pair.map(|ends| ends.map(|end| soup.point(end)));
            let shares = closest(ends).filter(|shares| shares.iter().all(|share| (0.0..=1.0).contains(share)))?;
            let [p, q] = [0, 1].map(|i| ends[i][0].lerp(ends[i][1], shares[i]));
            let (middle, resolution) = (p.lerp(&q, 0.5), self.resolution.at(&p));
            let is_clear = ends.as_flattened().iter().all(|&end| (end - middle).norm() > resolution);
            (is_clear && (p - q).norm() <= resolution).then(|| Cut::Passing(pair.map(unordered), middle))
        })
    }

    fn weld(&mut self) {
        let points = &self.soup.points;
        let boxes =
            BoxTree::new(points.iter().map(|point| Bounds::of_points([point]).grown(0.5 * self.resolution.usual)));
        let firsts =
            weld_where(&boxes, points.len(), |[a, b]| (points[a] - points[b]).norm() <= self.resolution.at(&points[b]));
        for corner in self.soup.triangles.iter_mut().flat_map(|own| &mut own.corners) {
            let first = firsts[*corner as usize] as u32;
            self.joints.extend((std::mem::replace(corner, first) != first).then_some(first));
        }
    }

    /// Removes the triangles without three corners, and sums those with the same.
    fn cancel(&mut self) {
        let (mut heaps, joints) = (FxHashMap::<_, SmallVec<[Triangle; 2]>>::default(), &self.joints);
        let mut order = Vec::new();
        self.soup.triangles.retain(|own| {
            let mut key = own.corners;
            key.sort_unstable();
            let is_plain = !key.iter().any(|corner| joints.contains(corner));
            if !is_plain && key[0] != key[1] && key[1] != key[2] {
                let heap = heaps.entry(key).or_default();
                order.extend(heap.is_empty().then_some(key));
                heap.push(*own);
            }
            is_plain
        });
        for heap in order.iter().map(|key| &heaps[key]) {
            let first = heap[0];
            let aligned = |own: &Triangle| {
                if own.edges().contains(&first.edges()[0]) { own.sides } else { [own.sides[1], own.sides[0]] }
            };
            let (mut behind, mut before): (Vec<_>, Vec<_>) = heap.iter().map(aligned).map(<(u32, u32)>::from).unzip();
            behind.retain(|lump| {
                before.iter().position(|other| other == lump).map(|place| before.remove(place)).is_none()
            });
            // Several are left only where triangles have passed through each other, which is found as a crossing.
            for (behind, before) in behind.into_iter().zip(before) {
                let [a, b, c] = first.corners;
                let corners = if behind < before { [a, b, c] } else { [a, c, b] };
                self.soup.triangles.push(Triangle { corners, sides: unordered([behind, before]), ..first });
            }
        }
    }

    /// Where one triangle has to be cut for a corner of another, if anywhere.
    fn cut(&self, host: usize, guest: usize) -> Option<Cut> {
        let (soup, [a, b, c]) = (&*self.soup, self.soup.corners(host));
        let (normal, edges) =
            ((b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default(), soup.triangles[host].edges());
        let mut corners = soup.triangles[guest].corners.into_iter().map(|corner| (corner, soup.point(corner)));
        corners.find_map(|(corner, point)| {
            let height = Some((point - a).dot(&normal).abs()).filter(|&height| height <= self.resolution.usual)?;
            let is_within = |distance: f64| distance <= self.resolution.usual && distance <= self.resolution.at(point);
            let is_on = |&edge: &[u32; 2]| {
                !edge.contains(&corner)
                    && is_within(nearest_on(edge.map(|end| soup.point(end)), point).1)
                    && !self.done.contains(&(unordered(edge), corner))
            };
            let is_left = |&[start, end]: &[u32; 2]| {
                (soup.point(end) - soup.point(start)).cross(&(point - soup.point(start))).dot(&normal) > 0.0
            };
            let is_inside =
                || !soup.triangles[host].corners.contains(&corner) && edges.iter().all(is_left) && is_within(height);
            edges
                .into_iter()
                .find(is_on)
                .map(|edge| Cut::Side(unordered(edge), corner))
                .or_else(|| is_inside().then_some(Cut::Inside(host, corner)))
        })
    }

    /// Those of sides come first, since they take away most other needs.
    fn cuts(&self, is_suspect: impl Fn(&Triangle) -> bool + Sync) -> Vec<Cut> {
        let test =
            |[a, b]: [usize; 2], cuts: &mut Vec<_>| cuts.extend(self.cut(a, b).into_iter().chain(self.cut(b, a)));
        let mut cuts = self.soup.test_pairs(is_suspect, self.resolution.usual, test);
        cuts.sort_by_key(|cut| matches!(cut, Cut::Inside(..)));
        cuts
    }

    /// Returns the points that were concerned, also by the cuts that have to wait.
    fn apply(&mut self, cuts: Vec<Cut>) -> FxHashSet<u32> {
        let mut waiting = Vec::new();
        let (mut on_sides, mut insides, mut busy) = (FxHashMap::default(), FxHashMap::default(), FxHashSet::default());
        for cut in cuts {
            match cut {
                Cut::Side(ends, point) => {
                    self.done.insert((ends, *on_sides.entry(ends).or_insert(point)));
                    busy.extend(ends.into_iter().chain([point]));
                }
                Cut::Passing(pair, at) if !pair.as_flattened().iter().any(|end| busy.contains(end)) => {
                    let point = self.soup.points.len() as u32;
                    self.soup.points.push(at);
                    on_sides.extend(pair.map(|ends| (ends, point)));
                    busy.extend(pair.into_iter().flatten().chain([point]));
                }
                Cut::Passing(..) => {}
                Cut::Inside(triangle, point) => {
                    let points = self.soup.triangles[triangle].corners.into_iter().chain([point]);
                    insides.extend(points.clone().all(|point| !busy.contains(&point)).then_some((triangle, point)));
                    waiting.push(point);
                    busy.extend(points.filter(|_| insides.get(&triangle) == Some(&point)));
                }
            }
        }
        let mut pending = Vec::new();
        for (index, own) in std::mem::take(&mut self.soup.triangles).into_iter().enumerate() {
            match insides.get(&index) {
                Some(&point) => pending.extend(own.edges().map(|[a, b]| ([a, b, point], [true, false, false]))),
                None => pending.push((own.corners, [true; 3])),
            }
            // Only the sides that a triangle had at first are cut, so this ends.
            while let Some((corners, is_old)) = pending.pop() {
                let cut = |i: usize| {
                    Some((i, *on_sides.get(&unordered([corners[i], corners[(i + 1) % 3]])).filter(|_| is_old[i])?))
                };
                let Some((i, point)) = (0..3).find_map(cut) else {
                    self.soup.triangles.push(Triangle { corners, ..own });
                    continue;
                };
                let [a, b, c] = [0, 1, 2].map(|step| corners[(i + step) % 3]);
                pending.push(([a, point, c], [false, false, is_old[(i + 2) % 3]]));
                pending.push(([point, b, c], [false, is_old[(i + 1) % 3], false]));
            }
        }
        busy.extend(waiting);
        busy
    }
}
