//! Numbers the connected bodies of a mesh. Collapsing can make a lump vanish, or part it at a thin neck.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;
use selvedge_kernel::meter::checkpoint;

use super::soup::{OUTSIDE, Soup, unordered};
use crate::geometry::space::Vec3;

/// A triangle, and the side of it that a lump is on.
type Wall = (usize, usize);

/// Counter-clockwise when seen from outside the lump.
fn corners(soup: &Soup, (triangle, side): Wall) -> [u32; 3] {
    let [a, b, c] = soup.triangles[triangle].corners;
    if side == 0 { [a, b, c] } else { [a, c, b] }
}

/// The closed surfaces of a lump. At a side of more than two triangles, each goes on through the material.
fn shells(soup: &Soup, walls: &[Wall]) -> Vec<Vec<Wall>> {
    let (mut sides, mut joined) = (BTreeMap::<_, Vec<_>>::new(), UnionFind::new(walls.len()));
    for (index, [a, b, c]) in walls.iter().map(|&wall| corners(soup, wall)).enumerate() {
        for [start, end, tip] in [[a, b, c], [b, c, a], [c, a, b]] {
            sides.entry(unordered([start, end])).or_default().push((index, start < end, tip));
        }
    }
    for ([start, end], wings) in sides {
        let along = (soup.point(end) - soup.point(start)).normalize();
        let left = |tip: u32| along.cross(&(soup.point(tip) - soup.point(start)));
        for &(own, _, tip) in wings.iter().filter(|(_, rises, _)| *rises) {
            let angle = |other: u32| {
                left(other).cross(&left(tip)).dot(&along).atan2(left(other).dot(&left(tip))).rem_euclid(TAU)
            };
            let mates = wings.iter().filter(|(_, rises, _)| !rises);
            if let Some(&(mate, ..)) = mates.min_by(|a, b| angle(a.2).total_cmp(&angle(b.2))) {
                joined.union(own, mate);
            }
        }
    }
    let mut shells = BTreeMap::<_, Vec<_>>::new();
    walls.iter().enumerate().for_each(|(index, &wall)| shells.entry(joined.find_mut(index)).or_default().push(wall));
    shells.into_values().collect()
}

/// Six times the volume of a shell, and how often it winds about a point.
fn measures(soup: &Soup, shell: &[Wall], point: &Vec3) -> (f64, f64) {
    shell.iter().fold((0.0, 0.0), |(volume, winding), &wall| {
        let [a, b, c] = corners(soup, wall).map(|corner| soup.point(corner) - point);
        let (own, [p, q, r]) = (a.dot(&b.cross(&c)), [a, b, c].map(|arm| arm.norm()));
        (volume + own, winding + own.atan2(p * q * r + a.dot(&b) * r + b.dot(&c) * p + c.dot(&a) * q) / TAU)
    })
}

/// The walls of each body of a lump: an outer shell, and the voids in it.
fn bodies(soup: &Soup, walls: &[Wall]) -> Vec<Vec<Wall>> {
    let shells = shells(soup, walls);
    let middle = |shell: &[Wall]| soup.corners(shell[0].0).iter().sum::<Vec3>() / 3.0;
    let measured = shells.into_iter().map(|shell| (measures(soup, &shell, &middle(&shell)).0, shell));
    let (mut outers, voids): (Vec<_>, Vec<_>) = measured.partition(|(volume, _)| *volume > 0.0);
    if outers.len() < 2 {
        return vec![walls.to_vec()];
    }
    outers.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut bodies = Vec::from_iter(outers.iter().map(|(_, shell)| shell.clone()));
    for (_, void) in voids {
        checkpoint();
        let around = outers.iter().position(|(_, shell)| measures(soup, shell, &middle(&void)).1 > 0.5);
        bodies[around.unwrap_or(outers.len() - 1)].extend(void);
    }
    bodies
}

/// Puts the numbers of bodies in the place of those of lumps, and returns each body's part.
pub(super) fn renumber(soup: &mut Soup, owners: &[usize], joints: &FxHashSet<u32>) -> Vec<usize> {
    let (mut lumps, mut parts) = (vec![Vec::new(); owners.len()], Vec::new());
    for (triangle, own) in soup.triangles.iter().enumerate() {
        (0..2)
            .filter(|&side| own.sides[side] != OUTSIDE)
            .for_each(|side| lumps[own.sides[side] as usize].push((triangle, side)));
    }
    for (lump, walls) in lumps.into_iter().enumerate().filter(|(_, walls)| !walls.is_empty()) {
        let has_changed = walls.iter().flat_map(|&wall| corners(soup, wall)).any(|corner| joints.contains(&corner));
        for body in if has_changed { bodies(soup, &walls) } else { vec![walls] } {
            body.into_iter().for_each(|(triangle, side)| soup.triangles[triangle].sides[side] = parts.len() as u32);
            parts.push(owners[lump]);
        }
    }
    parts
}
