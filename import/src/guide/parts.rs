//! Joins the faces of a snapped solid that continue each other, and numbers what is left.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use selvedge_model::csg::Duty;

use super::vertices::Vertex;
use crate::rough::Rough;
use crate::snap::{Fitted, Joint};
use crate::{Error, at};

/// Gives some of a list's places new numbers, in the order in which they are asked for.
#[derive(Default)]
pub(super) struct Chosen(pub(super) Vec<usize>, FxHashMap<usize, usize>);

impl Chosen {
    pub(super) fn number(&mut self, old: usize) -> usize {
        *self.1.entry(old).or_insert_with(|| {
            self.0.push(old);
            self.0.len() - 1
        })
    }
}

/// An edge between two regions.
pub(super) struct Border {
    pub(super) edge: usize,
    pub(super) regions: [usize; 2],
    pub(super) ends: [usize; 2],
    /// The walls that cross in it.
    pub(super) curve: [usize; 2],
    pub(super) separator: Option<(usize, Duty)>,
}

/// What a solid is made of, with numbers of its own.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) walls: Chosen,
    /// The wall of each region, and whether the material is inside that.
    pub(super) regions: Vec<(usize, bool)>,
    /// The faces of each region.
    pub(super) faces: Vec<Vec<usize>>,
    pub(super) borders: Vec<Border>,
    pub(super) vertices: Vec<Vertex>,
}

impl Parts {
    pub(super) fn new(rough: &Rough, fitted: &Fitted) -> Result<Self, Error> {
        let (mut this, mut joined) = (Self::default(), UnionFind::new(rough.faces.len()));
        let used = || {
            rough
                .edges
                .iter()
                .zip(&fitted.joints)
                .enumerate()
                .filter_map(|(index, (edge, joint))| Some((index, edge.sides?, *joint)))
        };
        used().filter(|(.., joint)| *joint == Joint::Inner).for_each(|(_, [a, b], _)| _ = joined.union(a, b));
        let (mut regions, mut vertices) = (Chosen::default(), Chosen::default());
        let homes = Vec::from_iter((0..rough.faces.len()).map(|face| regions.number(joined.find_mut(face))));
        this.regions =
            regions.0.iter().map(|&face| (this.walls.number(fitted.faces[face].0), fitted.faces[face].1)).collect();
        this.faces.resize_with(this.regions.len(), Vec::new);
        homes.iter().enumerate().for_each(|(face, &home)| this.faces[home].push(face));
        for (edge, sides, joint) in used().filter(|(.., joint)| *joint != Joint::Inner) {
            let (regions, ends) =
                (sides.map(|face| homes[face]), rough.edges[edge].ends.map(|end| vertices.number(end)));
            let [left, right] = regions.map(|region| this.regions[region].0);
            if left == right {
                let place = at(&rough.edges[edge].course.at(0.5)[0]);
                return Err(Error::Unsupported(format!(
                    "it has a fin or a slit at {place} that is thinner than the tolerance"
                )));
            }
            let separator = match joint {
                Joint::Smooth { separator, is_exact } => {
                    Some((this.walls.number(separator), if is_exact { Duty::Mark } else { Duty::Step }))
                }
                _ => None,
            };
            let curve = [left, separator.map_or(right, |(wall, _)| wall)];
            this.vertices.resize_with(vertices.0.len(), Vertex::default);
            for end in ends {
                let own = &mut this.vertices[end];
                own.given = rough.vertices[vertices.0[end]];
                own.curves.push(curve);
                own.walls.extend([left, right, curve[1]]);
                own.walls.sort_unstable();
                own.walls.dedup();
            }
            this.borders.push(Border { edge, regions, ends, curve, separator });
        }
        Ok(this)
    }
}
