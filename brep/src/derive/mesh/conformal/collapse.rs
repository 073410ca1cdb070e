//! Joins what is closer than the resolution: points with points, sides and triangles, and sides with each other.
//!
//! Each step only cuts triangles at a point or renames their corners, so every lump stays closed. Triangles that then have
//! the same corners are the two walls of something thin, and become one or none.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use selvedge_kernel::meter::checkpoint;
use smallvec::SmallVec;

use super::soup::{OUTSIDE, Soup, Triangle, unordered};
use crate::geometry::space::{Bounds, BoxTree, Vec3, nearest_on, weld_where};
use crate::{Error, parallel};

/// A round joins at most one thing on each side and triangle.
const MOST_ROUNDS: usize = 200;

/// Where a triangle, or all those on a side, are to be cut.
#[derive(Clone, Copy)]
enum Cut {
    Side([u32; 2], u32),
    Inside(usize, u32),
    /// Two sides that pass each other at a new point.
    Passing([[u32; 2]; 2], Vec3),
}

struct Collapse<'a> {
    soup: &'a mut Soup,
    resolution: f64,
    /// The points at which anything has been joined.
    joints: FxHashSet<u32>,
    /// The sides that have been cut at a point. One that comes back is left, or two thin triangles would swap for ever.
    done: FxHashSet<([u32; 2], u32)>,
}

/// Returns the lumps that have changed.
pub(super) fn collapse(soup: &mut Soup, resolution: f64) -> Result<BTreeSet<u32>, Error> {
    let mut this = Collapse { soup, resolution, joints: FxHashSet::default(), done: FxHashSet::default() };
    let mut changed = BTreeSet::new();
    for round in 0..MOST_ROUNDS {
        this.weld();
        let is_joint = |own: &&Triangle| own.corners.iter().any(|corner| this.joints.contains(corner));
        changed.extend(
            this.soup.triangles.iter().filter(is_joint).flat_map(|own| own.sides).filter(|&lump| lump != OUTSIDE),
        );
        this.cancel();
        let cuts = this.cuts(round == 0);
        if cuts.is_empty() {
            return Ok(changed);
        }
        this.apply(cuts);
    }
    Err(Error::Failed(format!("what is thinner than {resolution} mm cannot be collapsed: choose a smaller resolution")))
}

/// The shares along two segments at which their lines are closest, unless they are parallel.
fn closest([[a, b], [c, d]]: [[&Vec3; 2]; 2]) -> Option<[f64; 2]> {
    let normal = (b - a).cross(&(d - c));
    let square = Some(normal.norm_squared()).filter(|&square| square > 0.0)?;
    Some([d - c, b - a].map(|other| (c - a).cross(&other).dot(&normal) / square))
}

impl Collapse<'_> {
    fn used_points(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.soup.points.len()];
        self.soup.triangles.iter().flat_map(|own| own.corners).for_each(|corner| is_used[corner as usize] = true);
        is_used
    }

    fn weld(&mut self) {
        let (points, is_used) = (&self.soup.points, self.used_points());
        let around = |(point, is_used)| {
            if is_used { Bounds::of_points([point]).grown(0.5 * self.resolution) } else { Bounds::EMPTY }
        };
        let boxes = BoxTree::new(points.iter().zip(is_used).map(around));
        let firsts = weld_where(&boxes, points.len(), |[a, b]| (points[a] - points[b]).norm() <= self.resolution);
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

    /// What has to be joined to one triangle from another, if anything.
    fn cut(&self, host: usize, guest: usize) -> Option<Cut> {
        let (soup, [a, b, c]) = (&*self.soup, self.soup.corners(host));
        let ([host_corners, guest_corners], edges) =
            ([host, guest].map(|own| soup.triangles[own].corners), soup.triangles[host].edges());
        let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default();
        let heights = guest_corners.map(|corner| (soup.point(corner) - a).dot(&normal));
        if heights.iter().all(|&height| height > self.resolution)
            || heights.iter().all(|&height| height < -self.resolution)
        {
            return None;
        }
        let ends = |edge: [u32; 2]| edge.map(|end| soup.point(end));
        for (corner, _) in guest_corners.into_iter().zip(heights).filter(|(_, height)| height.abs() <= self.resolution)
        {
            let point = soup.point(corner);
            let is_on = |&edge: &[u32; 2]| {
                !edge.contains(&corner)
                    && nearest_on(ends(edge), point).1 <= self.resolution
                    && !self.done.contains(&(unordered(edge), corner))
            };
            let is_left = |edge: &[u32; 2]| {
                (soup.point(edge[1]) - soup.point(edge[0])).cross(&(point - soup.point(edge[0]))).dot(&normal) > 0.0
            };
            if let Some(edge) = edges.into_iter().find(is_on) {
                return Some(Cut::Side(unordered(edge), corner));
            } else if !host_corners.contains(&corner) && edges.iter().all(is_left) {
                return Some(Cut::Inside(host, corner));
            }
        }
        let pairs = edges.into_iter().flat_map(|own| soup.triangles[guest].edges().map(|other| [own, other]));
        pairs.filter(|[own, other]| host < guest && !own.iter().any(|end| other.contains(end))).find_map(|pair| {
            let shares =
                closest(pair.map(ends)).filter(|shares| shares.iter().all(|share| (0.0..=1.0).contains(share)))?;
            let [p, q] = [0, 1].map(|i| soup.point(pair[i][0]).lerp(soup.point(pair[i][1]), shares[i]));
            let is_clear =
                || pair.as_flattened().iter().all(|&end| (soup.point(end) - p.lerp(&q, 0.5)).norm() > self.resolution);
            ((p - q).norm() <= self.resolution && is_clear())
                .then(|| Cut::Passing(pair.map(unordered), p.lerp(&q, 0.5)))
        })
    }

    /// Points are put on sides first, since that takes away most other needs.
    fn cuts(&self, is_first: bool) -> Vec<Cut> {
        let soup = &*self.soup;
        let boxes = BoxTree::new((0..soup.triangles.len()).map(|own| soup.bounds(own).grown(0.5 * self.resolution)));
        let is_new =
            |&own: &usize| is_first || soup.triangles[own].corners.iter().any(|corner| self.joints.contains(corner));
        let mut cuts = parallel::gather(soup.triangles.len(), 256, |triangles, cuts| {
            checkpoint();
            for own in triangles.filter(is_new) {
                for other in boxes.meeting(boxes.bounds(own)) {
                    cuts.extend(self.cut(own, other));
                    cuts.extend((!is_new(&other)).then(|| self.cut(other, own)).flatten());
                }
            }
        });
        let rank = |cut: &Cut| match cut {
            Cut::Side(..) => 0,
            Cut::Inside(..) => 1,
            Cut::Passing(..) => 2,
        };
        // What waits is looked at again.
        cuts.sort_by_key(rank);
        cuts
    }

    fn apply(&mut self, cuts: Vec<Cut>) {
        let (mut on_sides, mut insides, mut busy) = (FxHashMap::default(), FxHashMap::default(), FxHashSet::default());
        for cut in cuts {
            let points: SmallVec<[u32; 4]> = match cut {
                Cut::Side(ends, point) => ends.into_iter().chain([point]).collect(),
                Cut::Inside(triangle, point) => {
                    self.soup.triangles[triangle].corners.into_iter().chain([point]).collect()
                }
                Cut::Passing(pair, _) => pair.as_flattened().into(),
            };
            self.joints.extend(&points);
            let is_free = |ends: &[u32; 2]| !on_sides.contains_key(ends);
            match cut {
                Cut::Side(ends, point) if is_free(&ends) => {
                    on_sides.insert(ends, point);
                    self.done.insert((ends, point));
                }
                _ if points.iter().any(|point| busy.contains(point)) => continue,
                Cut::Inside(triangle, point) => _ = insides.insert(triangle, point),
                Cut::Passing(pair, at) => {
                    on_sides.extend(pair.map(|ends| (ends, self.soup.points.len() as u32)));
                    self.joints.insert(self.soup.points.len() as u32);
                    self.soup.points.push(at);
                }
                Cut::Side(..) => continue,
            }
            busy.extend(points);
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
    }
}
