//! Removes the crossings that rounding leaves between segments, by merging what is closer than a given distance.

use selvedge_kernel::meter::checkpoint;

use super::boundary::{Node, Segment};
use super::layout::Vec2;
use crate::geometry::space::{Bounds, BoxTree, Vec3, nearest_on, weld};

/// Welds the nodes within `reach` of each other, and routes each segment through the nodes within `reach` of it.
pub(super) fn untangle(segments: &[Segment], scale: &Vec2, reach: f64) -> Vec<Segment> {
    let flat = |node: &Node| node.at.component_mul(scale);
    let around =
        |nodes: &[Node]| Bounds::of_points(&nodes.iter().map(|node| flat(node).push(0.0)).collect::<Vec<Vec3>>());
    let nodes: Vec<Node> = segments.iter().flat_map(|segment| segment.ends).collect();
    let tree = BoxTree::new(nodes.iter().map(|node| around(&[*node]).grown(reach)));
    let firsts = weld(&tree, nodes.len());
    let nodes: Vec<_> = firsts.iter().map(|&first| nodes[first]).collect();
    let routed = nodes.chunks(2).flat_map(|ends| {
        checkpoint();
        let line = [flat(&ends[0]), flat(&ends[1])];
        let near = tree.meeting(&around(ends)).into_iter().filter(|&index| firsts[index] == index);
        let mut stops: Vec<_> =
            near.map(|index| (nearest_on(line.each_ref(), &flat(&nodes[index])), nodes[index])).collect();
        stops.retain(|&((share, distance), _)| 0.0 < share && share < 1.0 && distance <= reach);
        stops.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let route: Vec<_> =
            [ends[0]].into_iter().chain(stops.into_iter().map(|(_, node)| node)).chain([ends[1]]).collect();
        route.windows(2).map(|step| Segment { ends: [step[0], step[1]], source: None }).collect::<Vec<_>>()
    });
    routed.collect()
}
