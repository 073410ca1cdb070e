//! Cuts a segment where patches touch it, and finds the faces along each piece from the tree's value around it.

use std::array::from_fn;

use selvedge_kernel::certify_somewhere;
use selvedge_kernel::number::vector::cross;
use selvedge_kernel::number::{Double, Enclosure, Precision, Sign};
use smallvec::SmallVec;

use super::candidates::{Candidate, Track, line_of, side_of};
use super::planes::{Near, Planes};
use super::{Kind, Piece, Spot, Wing, Wings};
use crate::prepare::scene::{Label, Patch, Probe, Truth};

/// The planes that hold a segment.
struct Pencil<'a> {
    planes: SmallVec<[usize; 4]>,
    /// Their patches nearby.
    patches: SmallVec<[&'a Patch; 4]>,
    /// For each plane, the signs of all the others on its left and on its right, seen from its positive side.
    along: SmallVec<[Along; 2]>,
    /// Those of the convex bodies that are known to hold it.
    only: SmallVec<[&'a Patch; 4]>,
    has_mesh: bool,
}

type Along = SmallVec<[(usize, [Sign; 2]); 1]>;

/// The label behind and before a plane, on the left and on the right of the segment.
type Places = [[Label; 2]; 2];

/// The same for the other one of two planes, whose form has this sign on the left in the first.
fn turned(places: Places, on_left: Sign) -> Places {
    let flip = usize::from(on_left == Sign::Positive);
    from_fn(|side| from_fn(|before| places[before ^ flip][side ^ flip ^ 1]))
}

impl<'a> Planes<'a> {
    /// Adds the pieces of a segment that have faces without a chart. `near` are the patches that may touch it.
    pub(super) fn cut_and_classify(&self, candidate: &Candidate, near: &Near, pieces: &mut Vec<Piece>) {
        let (scene, axis) = (self.scene, candidate.axis);
        let (mut holders, mut cuts, mut kind) = (SmallVec::new(), SmallVec::<[Spot; 4]>::new(), Kind::Lone);
        for (patch, core) in near.iter().map(|&index| (self.patches[index], self.cores.bounds(index))) {
            let is_named = matches!(candidate.track, Track::Planes(planes) if planes.contains(&(patch.surface as u32)));
            if candidate.inside.contains(&Some(patch.body)) {
                holders.extend(is_named.then_some(patch));
                continue;
            }
            kind = Kind::Crowded;
            let signs = if is_named {
                [Sign::Zero; 2]
            } else {
                candidate.ends.each_ref().map(|end| side_of(scene, end, patch))
            };
            if signs == [Sign::Zero; 2] {
                holders.push(patch);
            } else if signs[0] == -signs[1] {
                let cut = candidate.track.crossing(scene, patch.surface as u32);
                let probe = Probe::new(Double, &scene.forms, cut.rough);
                cuts.extend(
                    (core.meets(&probe.bounds) && scene.bodies[patch.body].may_touch(&probe, patch)).then_some(cut),
                );
            }
        }
        let Some(pencil) = self.pencil(holders, candidate, near) else { return };
        cuts.sort_unstable_by(|a, b| a.compare(b, axis, scene));
        cuts.dedup_by(|a, b| a.compare(b, axis, scene).is_eq());
        // Pieces with the same faces are not joined here, since another edge may cross between them.
        let mut start = &candidate.ends[0];
        for end in cuts.iter().chain([&candidate.ends[1]]) {
            let ends = [std::mem::replace(&mut start, end), end];
            let found = certify_somewhere!(|draw| draw, |p, &draw| self.wings(p, &pencil, ends, draw));
            pieces.extend(self.piece(&pencil, ends, found, kind));
        }
    }

    /// There is none along a line between triangles in one plane.
    fn pencil(&self, patches: SmallVec<[&'a Patch; 4]>, candidate: &Candidate, near: &Near) -> Option<Pencil<'a>> {
        let mut planes: SmallVec<[_; 4]> = patches.iter().map(|patch| patch.surface).collect();
        planes.sort_unstable();
        planes.dedup();
        let on_left =
            |own: usize, other: usize| line_of(self.scene, [other as u32, own as u32]).heading(candidate.axis);
        let along = match planes[..] {
            [] | [_] => return None,
            [a, b] => {
                let sign = on_left(a, b);
                SmallVec::from_buf([Along::from_buf([(b, [sign, -sign])]), Along::from_buf([(a, [-sign, sign])])])
            }
            _ => {
                let others = |own: usize| {
                    planes.iter().filter(move |&&other| other != own).map(move |&other| (other, on_left(own, other)))
                };
                planes.iter().map(|&own| others(own).map(|(other, sign)| (other, [sign, -sign])).collect()).collect()
            }
        };
        let has_mesh = near.iter().any(|&index| self.scene.bodies[self.patches[index].body].is_mesh());
        let only = patches.iter().copied().filter(|patch| candidate.inside.contains(&Some(patch.body))).collect();
        Some(Pencil { planes, patches, along, only, has_mesh })
    }

    /// The faces along a piece, on all its planes.
    fn wings<P: Precision>(&self, p: P, pencil: &Pencil, ends: [&Spot; 2], draw: u32) -> Option<SmallVec<[Wing; 4]>> {
        let scene = self.scene;
        let [start, end] = ends.map(|end| end.enclose(p, scene));
        let step: [_; 3] = from_fn(|i| end[i].sub(&start[i]));
        let share = 0.25 + 0.5 * (0.437_1 + 0.618_033_988_749_895 * f64::from(draw)).fract();
        let mut probe = Probe::new(p, &scene.forms, from_fn(|i| start[i].add(&step[i].scale(share))));
        probe.only = &pencil.only;
        let (mut wings, mut first) = (SmallVec::new(), None);
        for (&plane, along) in pencil.planes.iter().zip(&pencil.along) {
            (probe.own, probe.along) = (Some(plane), along);
            probe.leftward = pencil.has_mesh.then(|| cross(&scene.forms[plane].gradient(p, &probe.point), &step));
            let places = match (first, &along[..]) {
                (Some(first), [(_, signs)]) => turned(first, signs[1]),
                _ => *first.insert(scene.tree.labels(&probe, &scene.bodies, Truth::TRUE)?),
            };
            let faces = places.map(|labels| scene.division.face(labels));
            if faces.iter().all(|(facing, _)| *facing == Sign::Zero) {
                continue;
            }
            let is_near =
                |patch: &Patch| patch.bounds().meets(&probe.bounds) && scene.reach[patch.body].meets(&probe.bounds);
            let near = pencil.patches.iter().filter(|patch| patch.surface == plane && is_near(patch));
            let mut near: SmallVec<[&Patch; 4]> = near.copied().collect();
            near.dedup_by_key(|patch| patch.body);
            for (patch, body) in near.iter().map(|patch| (patch, &scene.bodies[patch.body])) {
                let covered = if near.len() == 1 { [[true; 2]; 2] } else { body.covers(&probe, patch).places()? };
                for (side, (facing, between)) in faces.into_iter().enumerate() {
                    if facing != Sign::Zero && covered[side][0] && scene.division.names(body.leaf, places[side]) {
                        let forward = (side == 0) == (facing == Sign::Positive);
                        wings.push(Wing { support: plane as u32, facing, between, forward, leaf: body.leaf as u32 });
                    }
                }
            }
        }
        Some(wings)
    }

    /// The piece with these faces, unless it has nothing to say about a plane without a chart.
    fn piece(&self, pencil: &Pencil, ends: [&Spot; 2], mut all: SmallVec<[Wing; 4]>, kind: Kind) -> Option<Piece> {
        all.sort_unstable();
        all.dedup();
        let wings: Wings = all.iter().copied().filter(|wing| !self.is_charted(wing.support as usize)).collect();
        let first = wings.first()?;
        let kind = if wings.len() < all.len() {
            Kind::Shared
        } else if wings.iter().any(|wing| wing.support != first.support) {
            kind
        } else if wings.len() == 2
            && wings[1].leaf == first.leaf
            && pencil.patches.iter().all(|patch| {
                patch.surface as u32 != first.support || self.scene.bodies[patch.body].leaf as u32 == first.leaf
            })
        {
            return None;
        } else {
            Kind::Inner
        };
        Some(Piece { ends: ends.map(|end| *end), planes: [0, 1].map(|index| pencil.planes[index] as u32), wings, kind })
    }
}
