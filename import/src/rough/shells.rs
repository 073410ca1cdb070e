//! Tells bodies from cavities, turns those that are inside out, and adds up their volumes.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::Rough;
use crate::{Refusal, Vec3, extent, grown};

/// Some faces that hang together.
struct Shell {
    faces: Vec<usize>,
    /// It is negative if they point inwards.
    volume: f64,
    ends: [Vec3; 2],
}

impl Rough {
    /// They may be more than the input lists. The largest comes first.
    fn shells(&self) -> Vec<Shell> {
        let (mut joined, mut groups) = (UnionFind::new(self.faces.len()), BTreeMap::<usize, Vec<usize>>::new());
        self.edges.iter().filter_map(|edge| edge.sides).for_each(|[a, b]| _ = joined.union(a, b));
        (0..self.faces.len()).for_each(|face| groups.entry(joined.find_mut(face)).or_default().push(face));
        let shell = |faces: Vec<usize>| {
            let ends = extent(&Vec::from_iter(faces.iter().flat_map(|&face| self.samples(&self.faces[face]))));
            let volume = faces.iter().map(|&face| self.flux(&self.faces[face], &(0.5 * (ends[0] + ends[1]))) / 3.0);
            Shell { volume: volume.sum(), faces, ends }
        };
        let mut shells = Vec::from_iter(groups.into_values().map(shell));
        shells.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
        shells
    }

    pub(super) fn weigh(&mut self) -> Result<(), Refusal> {
        // The box of each body, and whether it was inside out.
        let (mut bodies, mut is_turned) = (Vec::<([Vec3; 2], bool)>::new(), vec![false; self.faces.len()]);
        for Shell { faces, volume, ends } in self.shells() {
            // Some programs list further bodies as cavities, and some list cavities in the outer shell.
            let is_listed = self.faces[faces[0]].shell != 0;
            let is_void = bodies.iter().any(|(outer, was_inverted)| {
                (is_listed || (volume < 0.0) != *was_inverted) && extent(ends.iter().chain(outer)) == *outer
            });
            self.volume += if is_void { -volume.abs() } else { volume.abs() };
            bodies.extend((!is_void).then(|| (grown(ends, 0.03 * (ends[1] - ends[0]).norm()), volume < 0.0)));
            faces.iter().for_each(|&face| is_turned[face] = (volume < 0.0) != is_void);
        }
        for (face, _) in self.faces.iter_mut().zip(&is_turned).filter(|(_, is_turned)| **is_turned) {
            face.outward ^= true;
            face.coedges.iter_mut().for_each(|(_, forward)| *forward ^= true);
        }
        let sides = self.edges.iter_mut().filter_map(|edge| edge.sides.as_mut());
        sides.filter(|sides| is_turned[sides[0]]).for_each(|sides| sides.reverse());
        self.bodies = bodies.len();
        if bodies.iter().any(|(_, was_inverted)| *was_inverted) {
            self.notes.push("a shell is inside out, and was turned".into());
        }
        if self.volume > 0.0 { Ok(()) } else { Err(Refusal::Broken("its shells enclose no volume".into())) }
    }
}
