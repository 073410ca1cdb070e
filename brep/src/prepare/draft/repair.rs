//! Drops the repeated triangles of an untidy mesh, and turns its reversed ones.

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;

use crate::geometry::space::{Bounds, Vec3};
use crate::geometry::triangles::{ends_of, rings};

type Triangle = [u32; 3];

/// One of each triangle. With `cancel`, there is none where as many run either way: that is a wall between two shells.
pub(super) fn distinct(triangles: &[Triangle], cancel: bool) -> Vec<Triangle> {
    let sorted = |mut corners: Triangle| {
        corners.sort_unstable();
        corners
    };
    let mut balance = FxHashMap::<Triangle, i64>::default();
    for &[a, b, c] in triangles {
        *balance.entry(sorted([a, b, c])).or_default() += if (a < b) ^ (b < c) ^ (c < a) { -1 } else { 1 };
    }
    let kept = triangles.iter().filter_map(|&own| match (balance.remove(&sorted(own))?, sorted(own)) {
        (0, _) => (!cancel).then_some(own),
        (1.., rising) => Some(rising),
        (_, [a, b, c]) => Some([a, c, b]),
    });
    kept.collect()
}

/// Triangles that are joined along edges which have just two.
struct Shell {
    /// Each with whether it disagrees with the first.
    members: Vec<(usize, bool)>,
    bounds: Bounds,
    /// The areas of those that agree with the first, and of the others.
    votes: [f64; 2],
    /// What it encloses if all agree with the first.
    volume: f64,
}

fn shells(triangles: &[Triangle], points: &[Vec3]) -> Vec<Shell> {
    let (rings, mut seen, mut shells) = (rings(triangles), vec![false; triangles.len()], Vec::new());
    for first in 0..triangles.len() {
        if std::mem::replace(&mut seen[first], true) {
            continue;
        }
        checkpoint();
        let mut shell = Shell { members: vec![(first, false)], bounds: Bounds::EMPTY, votes: [0.0; 2], volume: 0.0 };
        let (origin, mut next) = (points[triangles[first][0] as usize], 0);
        while let Some(&(own, disagrees)) = shell.members.get(next) {
            let [a, b, c] = triangles[own].map(|corner| points[corner as usize]);
            let normal = (b - a).cross(&(c - a));
            shell.bounds = shell.bounds.union(&Bounds::of_points([&a, &b, &c]));
            shell.votes[usize::from(disagrees)] += normal.norm();
            shell.volume += normal.dot(&(a - origin)) * if disagrees { -1.0 } else { 1.0 };
            for (side, across) in (3 * own..3 * own + 3).map(|side| (side, rings[side] as usize)) {
                if rings[across] as usize == side && !std::mem::replace(&mut seen[across / 3], true) {
                    shell
                        .members
                        .push((across / 3, disagrees != (ends_of(triangles, side) == ends_of(triangles, across))));
                }
            }
            next += 1;
        }
        shells.push(shell);
    }
    shells
}

impl Shell {
    /// Whether its box is inside that of another.
    fn is_within(&self, outer: &Self) -> bool {
        (0..3).all(|i| outer.bounds.low[i] <= self.bounds.low[i] && self.bounds.high[i] <= outer.bounds.high[i])
            && outer.volume.abs() > self.volume.abs()
    }
}

/// Turns each shell of an oriented mesh that faces the other way than the largest, and can be no void, since it is in none.
/// Returns whether there was one.
pub(super) fn turn_outward(triangles: &mut [Triangle], points: &[Vec3]) -> bool {
    let shells = shells(triangles, points);
    let sign =
        shells.iter().map(|shell| shell.volume).max_by(|a, b| a.abs().total_cmp(&b.abs())).map_or(1.0, f64::signum);
    let is_astray = |shell: &&Shell| {
        checkpoint();
        shell.volume * sign < 0.0 && !shells.iter().any(|outer| shell.is_within(outer))
    };
    let astray: Vec<_> = shells.iter().filter(is_astray).flat_map(|shell| &shell.members).collect();
    astray.iter().for_each(|&&(own, _)| triangles[own].swap(1, 2));
    !astray.is_empty()
}

/// Makes each shell's triangles agree with most of its area. Where they are about evenly split, the shell faces
/// outward, unless it is within an odd number of others and so a void.
pub(super) fn orient(triangles: &mut [Triangle], points: &[Vec3]) {
    let shells = shells(triangles, points);
    for shell @ Shell { members, votes: [agreeing, others], volume, .. } in &shells {
        let turns_first = if agreeing.min(*others) < 0.25 * (agreeing + others) {
            others > agreeing
        } else {
            checkpoint();
            (*volume < 0.0) != (shells.iter().filter(|outer| shell.is_within(outer)).count() % 2 == 1)
        };
        members
            .iter()
            .filter(|(_, disagrees)| *disagrees != turns_first)
            .for_each(|&(own, _)| triangles[own].swap(1, 2));
    }
}
