//! Ties the graph of the polygons to the network of the sheets: each gets the other's points, and the segments that
//! both have are matched by their ends.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::Graph;
use super::joints::{Joint, Joints};
use crate::boundary::flat::Kind;
use crate::boundary::sheet::Sheet;
use crate::evaluate::stitch::Network;
use crate::evaluate::stitch::edges::{Need, Ties};
use crate::evaluate::stitch::sites::{Holders, Sites};
use crate::geometry::space::{Bounds, BoxTree};
use crate::parallel;
use crate::prepare::scene::Scene;

#[derive(Default)]
pub(in crate::evaluate::stitch) struct Links {
    /// The sites that some of the graph's points are.
    pub(super) sites: FxHashMap<u32, usize>,
    /// The segments that some of its spans are, each with whether it runs the same way.
    pub(super) segments: FxHashMap<usize, (usize, bool)>,
}

impl Links {
    /// Adds the graph's points on charted planes to the sites, and cuts its spans at the other sites.
    pub(in crate::evaluate::stitch) fn new(
        scene: &Scene,
        graph: &mut Graph,
        sheets: &[Sheet],
        sites: &mut Sites,
        holders: &mut Vec<Holders>,
    ) -> Self {
        let mut links = Self::default();
        if sheets.is_empty() || graph.spans.is_empty() {
            return links;
        }
        let has_lines = |sheet: &Sheet| sheet.chart.shape().is_none() && !sheet.sides.is_empty();
        let planes =
            BoxTree::new(sheets.iter().map(|sheet| if has_lines(sheet) { sheet.bounds } else { Bounds::EMPTY }));
        let (known, used) =
            (BoxTree::new(sites.points.iter().map(|point| Bounds::around(point.rough()))), graph.used_points());
        let found = parallel::gather(used.len(), 256, |points, found| {
            for (number, point) in points.filter(|&number| used[number]).map(|number| (number, &graph.points[number])) {
                let around = Bounds::around(point.rough());
                let site = known.meeting(&around).into_iter().find(|&site| {
                    let surfaces = holders[site].surfaces.iter().map(|&surface| &*scene.forms[surface]);
                    let shared: SmallVec<[_; 12]> = surfaces.filter(|form| point.lies_on(form)).collect();
                    sites.points[site].coincides(point, &shared)
                });
                let near = site.is_none().then(|| planes.meeting(&around)).into_iter().flatten();
                let surfaces: SmallVec<_> =
                    near.filter(|&i| point.lies_on(&sheets[i].form)).map(|i| sheets[i].surface).collect();
                if site.is_some() || !surfaces.is_empty() {
                    found.push((number, site, Holders { surfaces, ..Holders::default() }));
                }
            }
        });
        let mut is_linked = vec![false; sites.points.len()];
        for (number, site, holder) in found {
            links.sites.insert(number as u32, site.unwrap_or(sites.points.len()));
            match site {
                Some(site) => is_linked[site] = true,
                None => {
                    sites.points.push(graph.points[number].clone());
                    sites.is_apex.push(false);
                    holders.push(holder);
                }
            }
        }
        let (first, others) = (graph.points.len() as u32, (0..is_linked.len()).filter(|&site| !is_linked[site]));
        for site in others {
            links.sites.insert(graph.points.len() as u32, site);
            graph.points.push(sites.points[site].clone());
        }
        graph.cut(scene, (first..graph.points.len() as u32).collect());
        links
    }

    /// Finds the segment of each span that is shared, and says what the polygons need of the sheets.
    pub(in crate::evaluate::stitch) fn tie(
        &mut self,
        graph: &Graph,
        joints: &Joints,
        sheets: &[Sheet],
        network: &Network,
    ) -> Ties {
        let mut needs = vec![Need::Nothing; network.sites.points.len()];
        for (&point, &site) in &self.sites {
            needs[site] = match joints.at(point) {
                Joint::Vertex => Need::Vertex,
                Joint::Through([end, _]) if graph.spans[end as usize / 2].kind != Kind::Shared => Need::Passing,
                Joint::Through(_) | Joint::Unused => Need::Nothing,
            };
        }
        let shared = graph.spans.iter().enumerate().filter(|(_, span)| span.kind == Kind::Shared);
        let by_ends = shared.filter_map(|(index, span)| {
            Some(([*self.sites.get(&span.ends[0])?, *self.sites.get(&span.ends[1])?], index))
        });
        let by_ends: FxHashMap<_, _> = by_ends.collect();
        let is_side = network.segments.iter().enumerate().map(|(index, segment)| {
            let strand = &network.strands[segment[0].0];
            let is_straight = |_: &_| !by_ends.is_empty() && sheets[strand.sheet].is_straight(strand.halves[0].arc());
            let both_ways =
                strand.ends.filter(is_straight).into_iter().flat_map(|[a, b]| [([a, b], true), ([b, a], false)]);
            let span = both_ways.into_iter().find_map(|(ends, aligned)| Some((*by_ends.get(&ends)?, aligned)));
            span.map(|(span, aligned)| self.segments.insert(span, (index, aligned))).is_some()
        });
        Ties { needs, is_side: is_side.collect() }
    }
}
