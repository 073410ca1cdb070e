//! Tells bodies from cavities, turns those that are inside out, and adds up their volumes.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use selvedge_kernel::meter::checkpoint;

use super::{Face, Rough};
use crate::{Error, Vec3, extent, grown};

/// Tells for some groups of points whether each is inside the shell of some faces.
pub(crate) type Encloses = fn(&Rough, &[usize], &[Vec<Vec3>]) -> Vec<bool>;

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

    /// A few points of a shell.
    fn marks(&self, shell: &Shell) -> Vec<Vec3> {
        let all = Vec::from_iter(shell.faces.iter().take(64).flat_map(|&face| {
            let Face { form, coedges, .. } = &self.faces[face];
            let rim = coedges.iter().map(|(edge, _)| self.edges[*edge].course.at(0.43)[0]);
            rim.chain(form.extremes(&Vec3::new(0.6, 0.64, 0.48)).into_iter().filter(|_| coedges.is_empty()))
        }));
        all.iter().copied().step_by(1 + all.len() / 9).collect()
    }

    pub(crate) fn weigh(&mut self, encloses: Encloses) -> Result<(), Error> {
        let (shells, mut is_turned) = (self.shells(), vec![false; self.faces.len()]);
        let (mut is_void, mut is_inverted) = (vec![false; shells.len()], false);
        for (index, Shell { faces, volume, ends }) in shells.iter().enumerate() {
            checkpoint();
            self.volume += if is_void[index] { -volume.abs() } else { volume.abs() };
            faces.iter().for_each(|&face| is_turned[face] = (*volume < 0.0) != is_void[index]);
            if is_void[index] {
                continue;
            }
            (self.bodies, is_inverted) = (self.bodies + 1, is_inverted || *volume < 0.0);
            // Some programs list further bodies as cavities, and some list cavities in the outer shell.
            let outer = grown(*ends, 0.03 * (ends[1] - ends[0]).norm());
            let may_be_void = |&other: &usize| {
                let own = &shells[other];
                (self.faces[own.faces[0]].shell != 0 || own.volume * volume < 0.0)
                    && !is_void[other]
                    && extent(own.ends.iter().chain(&outer)) == outer
            };
            let others = Vec::from_iter((index + 1..shells.len()).filter(may_be_void));
            if !others.is_empty() {
                let marks = Vec::from_iter(others.iter().map(|&other| self.marks(&shells[other])));
                others.iter().zip(encloses(self, faces, &marks)).for_each(|(&other, found)| is_void[other] = found);
            }
        }
        for (face, _) in self.faces.iter_mut().zip(&is_turned).filter(|(_, is_turned)| **is_turned) {
            face.outward ^= true;
            face.coedges.iter_mut().for_each(|(_, forward)| *forward ^= true);
        }
        let sides = self.edges.iter_mut().filter_map(|edge| edge.sides.as_mut());
        sides.filter(|sides| is_turned[sides[0]]).for_each(|sides| sides.reverse());
        if is_inverted {
            self.notes.push("a shell is inside out, and was turned".into());
        }
        if self.volume > 0.0 { Ok(()) } else { Err(Error::Broken("its shells enclose no volume".into())) }
    }
}
