//! Finds the two faces of each edge, and so that the shells are closed.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use selvedge_brep::Boxes;

use super::Rough;
use crate::{Error, at, grown};

/// A face, and the place of a coedge in its list.
type Use = (usize, usize);

impl Rough {
    /// The uses of each edge that run its way, and those that run against it.
    fn uses(&self) -> Vec<[Vec<Use>; 2]> {
        let mut uses = vec![[Vec::new(), Vec::new()]; self.edges.len()];
        for (face, own) in self.faces.iter().enumerate() {
            for (place, &(edge, forward)) in own.coedges.iter().enumerate() {
                uses[edge][usize::from(!forward)].push((face, place));
            }
        }
        uses
    }

    /// Makes one of each two edges that run together and are used more often one way than the other.
    fn sew(&mut self, tolerance: f64) {
        let uses = self.uses();
        let loose = Vec::from_iter((0..uses.len()).filter(|&edge| uses[edge][0].len() != uses[edge][1].len()));
        let marks = Vec::from_iter(
            loose.iter().map(|&edge| [0.0, 0.25, 0.75, 1.0].map(|share| self.edges[edge].course.at(share)[0])),
        );
        let boxes = Boxes::new(marks.iter().map(|marks| grown([marks[1] + marks[2]; 2], 2.0 * tolerance)));
        let (mut joined, mut is_sewn) = (UnionFind::new(self.vertices.len()), vec![false; loose.len()]);
        for own in 0..loose.len() {
            let runs = |other: usize, is_same: bool| {
                (0..4).all(|i| (marks[own][i] - marks[other][if is_same { i } else { 3 - i }]).norm() <= tolerance)
            };
            let mut near =
                boxes.near(&(marks[own][1] + marks[own][2]), 0.0).filter(|&other| other < own && !is_sewn[other]);
            let Some((other, is_same)) =
                near.find_map(|other| Some((other, [true, false].into_iter().find(|&way| runs(other, way))?)))
            else {
                continue;
            };
            (is_sewn[own], is_sewn[other]) = (true, true);
            for (face, place) in uses[loose[own]].concat() {
                let coedge = &mut self.faces[face].coedges[place];
                *coedge = (loose[other], coedge.1 == is_same);
            }
            for end in 0..2 {
                joined.union(
                    self.edges[loose[own]].ends[end],
                    self.edges[loose[other]].ends[end ^ usize::from(!is_same)],
                );
            }
        }
        self.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|end| joined.find_mut(end)));
    }

    /// Joins the ends of a face's edges that are in one place but are different vertices. Fails if a loop is still open.
    fn close_loops(&mut self, tolerance: f64) -> Result<(), Error> {
        let mut joined = UnionFind::new(self.vertices.len());
        for face in &self.faces {
            let mut balance = FxHashMap::<usize, i32>::default();
            for &(edge, forward) in &face.coedges {
                for (end, change) in self.edges[edge].ends.into_iter().zip(if forward { [-1, 1] } else { [1, -1] }) {
                    *balance.entry(joined.find_mut(end)).or_default() += change;
                }
            }
            let mut open = Vec::from_iter(balance.into_iter().filter(|(_, count)| *count != 0));
            open.sort_unstable();
            while let Some((own, count)) = open.pop() {
                let fits = |other: &(usize, i32)| {
                    other.1 == -count && (self.vertices[other.0] - self.vertices[own]).norm() <= tolerance
                };
                let place = at(&self.vertices[own]);
                let mate = open
                    .iter()
                    .position(fits)
                    .ok_or_else(|| Error::Broken(format!("a loop of face #{} is open at {place}", face.tag)))?;
                joined.union(own, open.remove(mate).0);
            }
        }
        self.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|end| joined.find_mut(end)));
        Ok(())
    }

    /// Gives each edge its sides. One with four faces becomes two, and one that is only a point goes.
    pub(super) fn pair(&mut self, tolerance: f64) -> Result<(), Error> {
        let uses = self.uses();
        let is_point = |edge: usize| {
            let own = &self.edges[edge];
            own.course.length() <= 1e-3 * tolerance
                && (own.ends[0] == own.ends[1] || uses[edge][0].len() != uses[edge][1].len())
        };
        let points = Vec::from_iter((0..self.edges.len()).map(is_point));
        self.faces.iter_mut().for_each(|face| face.coedges.retain(|(edge, _)| !points[*edge]));
        self.sew(tolerance);
        self.edges.iter_mut().for_each(|edge| edge.sides = None);
        let uses = self.uses();
        if let Some(edge) = (0..uses.len()).find(|&edge| uses[edge][0].len() != uses[edge][1].len()) {
            let (all, place) = (uses[edge].concat(), at(&self.edges[edge].course.at(0.5)[0]));
            let tag = self.faces[all[0].0].tag;
            return Err(Error::Broken(match all.len() % 2 {
                1 => format!("its shell is open: face #{tag} has no neighbour at {place}"),
                _ => format!("face #{tag} and its neighbour at {place} disagree about the outside"),
            }));
        }
        for (edge, [mut lefts, mut rights]) in uses.into_iter().enumerate() {
            // Uses pair up within a face if they can, and else within a shell.
            let faces = [&lefts, &rights].map(|own| Vec::from_iter(own.iter().map(|(face, _)| *face)));
            let rank = |&(face, _): &Use| (!faces.iter().all(|own| own.contains(&face)), self.faces[face].shell, face);
            [&mut lefts, &mut rights].into_iter().for_each(|own| own.sort_by_key(rank));
            for (count, pair) in lefts.into_iter().zip(rights).enumerate() {
                let own = if count == 0 { edge } else { self.edges.len() };
                self.edges.extend((count > 0).then(|| self.edges[edge].clone()));
                self.edges[own].sides = Some([pair.0.0, pair.1.0]);
                [pair.0, pair.1].into_iter().for_each(|(face, place)| self.faces[face].coedges[place].0 = own);
            }
        }
        self.close_loops(tolerance)
    }
}
