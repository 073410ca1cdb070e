//! Dissolves the segments that only continue a face and the sites that only continue a curve. The rest are the edges
//! and vertices.

use selvedge_kernel::arrangement::{HalfArc, Locus};
use selvedge_kernel::polynomial::Axis;
use smallvec::SmallVec;

use super::Network;
use super::matching::Segment;
use super::strands::Strand;
use crate::boundary::sheet::Sheet;
use crate::boundary::topology::{Brep, Edge, EdgeId, Vertex, VertexId};

/// What became of a live arc.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Fate {
    /// It is part of an edge, or of an apex.
    #[default]
    Kept,
    /// It also stands for its edge, once on each side. The flag says whether it runs the same way.
    Marks(EdgeId, bool),
    /// It is inside a face.
    Dissolved,
}

pub(super) struct Marks {
    /// For each sheet and arc.
    pub(super) fates: Vec<Vec<Fate>>,
    /// For each site.
    pub(super) vertices: Vec<Option<VertexId>>,
    /// For each segment, its edge, and whether that runs the same way.
    pub(super) edges: Vec<Option<(EdgeId, bool)>>,
}

/// What the polygons need of a site.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Need {
    #[default]
    Nothing,
    /// An edge between polygons passes through, so it is a vertex if any segment ends there.
    Passing,
    Vertex,
}

/// Where polygons meet the sheets.
pub(super) struct Ties {
    /// For each site.
    pub(super) needs: Vec<Need>,
    /// For each segment, whether a polygon has it as a side.
    pub(super) is_side: Vec<bool>,
}

/// A segment, and which of its ends.
type End = (usize, usize);

struct Graph<'a> {
    sheets: &'a [Sheet],
    strands: &'a [Strand],
    segments: &'a [Segment],
}

pub(super) fn build(brep: &mut Brep, sheets: &[Sheet], network: &Network, ties: &Ties) -> Marks {
    let Network { sites, strands, segments } = network;
    let mut edges = vec![None; segments.len()];
    let graph = Graph { sheets, strands, segments };
    let mut fates: Vec<_> = sheets.iter().map(|sheet| vec![Fate::Kept; sheet.sides.len()]).collect();
    let mut taken = vec![false; segments.len()];
    let mut ends_at = vec![SmallVec::<[End; 4]>::new(); sites.points.len()];
    for (index, segment) in segments.iter().enumerate() {
        let Strand { sheet, halves, ends } = &strands[segment[0].0];
        let (own, half) = (&sheets[*sheet], halves[0]);
        if segment.len() == 1
            && !ties.is_side[index]
            && own.is_level(half.arc())
            && own.singularity(half.arc()).is_none()
        {
            halves.iter().for_each(|half| fates[*sheet][half.arc()] = Fate::Dissolved);
            taken[index] = true;
        } else {
            ends.iter().flatten().enumerate().for_each(|(end, &site)| ends_at[site].push((index, end)));
        }
    }
    let vertex_at = |(site, ends): (usize, &SmallVec<[End; 4]>)| {
        let plain = matches!(ends[..], []) || matches!(ends[..], [a, b] if graph.continues(a, b));
        let is_needed = ties.needs[site] == Need::Vertex || (ties.needs[site] == Need::Passing && !ends.is_empty());
        (sites.is_apex[site] || is_needed || !plain)
            .then(|| brep.vertices.insert(Vertex { point: sites.points[site].clone() }))
    };
    let vertices: Vec<_> = ends_at.iter().enumerate().map(vertex_at).collect();

    let site_at = |(segment, end): End| strands[segments[segment][0].0].ends.map(|ends| ends[end]);
    let at_vertices =
        ends_at.iter().zip(&vertices).filter(|(_, vertex)| vertex.is_some()).flat_map(|(ends, _)| ends.iter().copied());
    for first in at_vertices.chain((0..segments.len()).map(|segment| (segment, 0))) {
        let (mut path, mut steps, mut next, mut last) = (Vec::new(), SmallVec::<[_; 4]>::new(), Some(first), first);
        while let Some((segment, end)) = next.filter(|&(segment, _)| !std::mem::replace(&mut taken[segment], true)) {
            path.extend(graph.simplest_path(segment, end == 0, 0));
            steps.push((segment, end == 0));
            last = (segment, 1 - end);
            next = site_at(last)
                .filter(|&site| vertices[site].is_none())
                .and_then(|site| ends_at[site].iter().copied().find(|&other| other != last));
        }
        if !path.is_empty() {
            let [start, end] = [first, last].map(|end| vertices[site_at(end)?]);
            let may_be_steep = path.iter().any(|&(sheet, half)| {
                sheets[sheet].chart.periodic()[0] && sheets[sheet].component_of(half.arc()).parameter() == Axis::U
            });
            let others = steps
                .iter()
                .filter(|_| may_be_steep)
                .flat_map(|&(segment, forward)| graph.simplest_path(segment, forward, 1));
            let (ends, detour) = (start.zip(end).map(Into::into), others.collect());
            let edge = brep.edges.insert(Edge { ends, coedges: SmallVec::new(), path: path.into(), detour });
            steps.iter().for_each(|&(segment, forward)| edges[segment] = Some((edge, forward)));
            for &(strand, aligned) in &segments[first.0] {
                let half = strands[strand].halves[0];
                fates[strands[strand].sheet][half.arc()] =
                    Fate::Marks(edge, (aligned == (first.1 == 0)) == half.is_forward());
            }
        }
    }
    Marks { fates, vertices, edges }
}

impl Graph<'_> {
    /// Each copy's sheet, and the half-arc by which it leaves this end.
    fn leaving(&self, (segment, end): End) -> SmallVec<[(usize, HalfArc); 2]> {
        let leaving = |&(strand, aligned): &(usize, bool)| {
            let Strand { sheet, halves, .. } = &self.strands[strand];
            (*sheet, if aligned == (end == 0) { halves[0] } else { halves[halves.len() - 1].twin() })
        };
        self.segments[segment].iter().map(leaving).collect()
    }

    /// Whether two segments that alone end at a site are one smooth curve between the same faces.
    fn continues(&self, a: End, b: End) -> bool {
        let (a, b) = (self.leaving(a), self.leaving(b));
        let smooth = |&(index, first): &(usize, HalfArc), &(_, second): &(usize, HalfArc)| {
            let sheet = &self.sheets[index];
            let [component, other] = [first, second].map(|half| sheet.arrangement.arcs[half.arc()].component);
            sheet.start(first) == sheet.start(second)
                && component == other
                && !sheet.arrangement.is_singular(component, sheet.start(first))
        };
        a.iter().map(|copy| copy.0).eq(b.iter().map(|copy| copy.0))
            && a.iter().any(|a| b.iter().any(|b| a.0 == b.0 && smooth(a, b)))
    }

    /// A segment's course in the chart where it is easiest to follow, or with `rank` 1 in the next one if there is one.
    fn simplest_path(&self, segment: usize, forward: bool, rank: usize) -> Vec<(usize, HalfArc)> {
        let difficulty = |&(strand, _): &(usize, bool)| {
            let Strand { sheet, halves, .. } = &self.strands[strand];
            let sheet = &self.sheets[*sheet];
            let degree = match &sheet.component_of(halves[0].arc()).locus {
                Locus::Vertical(_) => 0,
                Locus::Curve(curve) => curve.polynomial().degree(Axis::V),
            };
            (!sheet.is_straight(halves[0].arc()), degree, sheet.chart.shape().is_some())
        };
        let mut copies = self.segments[segment].clone();
        copies.sort_by_key(difficulty);
        let (strand, aligned) = copies[rank.min(copies.len() - 1)];
        let Strand { sheet, halves, .. } = &self.strands[strand];
        match aligned == forward {
            true => halves.iter().map(|&half| (*sheet, half)).collect(),
            false => halves.iter().rev().map(|half| (*sheet, half.twin())).collect(),
        }
    }
}
