//! Interpolates ever more points of a curve, until the spline is close to it in between.

use nalgebra::SVector;
use selvedge_kernel::meter::checkpoint;

use crate::derive::rounded::Spline;
use crate::derive::rounded::worse;

/// A parameter of the curve, and its point.
pub(super) type Node<const N: usize> = (f64, SVector<f64, N>);

const DEGREE: usize = 5;
/// An interpolant rings where one step is many times as long as the next.
const MOST_GROWTH: f64 = 2.6;
const MOST_NODES: usize = 4000;

/// The spline, and its largest distance from the curve at the quarters of each step.
///
/// `between` gives a node near the middle of two, and `parameters` the spline's parameter at each node. `distance` is
/// that of a node from a range of the spline, and `length` that of two nodes in space. A step is halved only while it
/// is longer than the tolerance, so this ends.
pub(super) fn refine<const N: usize>(
    mut nodes: Vec<Node<N>>,
    between: impl Fn(&Node<N>, &Node<N>) -> Node<N>,
    parameters: impl Fn(&[Node<N>]) -> Vec<f64>,
    distance: impl Fn(&Spline<N>, [f64; 2], &Node<N>) -> f64,
    length: impl Fn(&Node<N>, &Node<N>) -> f64,
    tolerance: f64,
) -> (Spline<N>, f64) {
    while nodes.len() <= DEGREE {
        let halves = nodes.windows(2).flat_map(|step| [step[0], between(&step[0], &step[1])]);
        nodes = halves.chain(nodes.last().copied()).collect();
    }
    let mut middles: Vec<_> = nodes.windows(2).map(|step| between(&step[0], &step[1])).collect();
    loop {
        checkpoint();
        let sites = parameters(&nodes);
        let (steps, range) = (0..middles.len(), |step: usize| [sites[step], sites[step + 1]]);
        let width =
            |step: usize| sites.get(step..step.saturating_add(2)).map_or(f64::INFINITY, |ends| ends[1] - ends[0]);
        let can_halve = |&step: &usize| {
            let ([start, end], middle) = ([&nodes[step], &nodes[step + 1]], &middles[step]);
            nodes.len() < MOST_NODES && length(start, middle).min(length(middle, end)) > tolerance
        };
        let is_long = |&step: &usize| width(step) > MOST_GROWTH * width(step + 1).min(width(step.wrapping_sub(1)));
        let mut coarse: Vec<_> = steps.clone().filter(is_long).filter(can_halve).collect();
        if coarse.is_empty() {
            if !sites.is_sorted_by(|a, b| a < b) {
                return (Spline::through(1, &[0.0, 1.0], &[nodes[0].1, nodes[nodes.len() - 1].1]), f64::INFINITY);
            }
            let spline = Spline::through(DEGREE, &sites, &nodes.iter().map(|node| node.1).collect::<Vec<_>>());
            let mut errors: Vec<_> = steps.clone().map(|step| distance(&spline, range(step), &middles[step])).collect();
            let too_far = |errors: &[f64]| {
                steps.clone().filter(|&step| errors[step] > tolerance).filter(can_halve).collect::<Vec<_>>()
            };
            coarse = too_far(&errors);
            if coarse.is_empty() {
                for step in steps.clone() {
                    let quarters = [between(&nodes[step], &middles[step]), between(&middles[step], &nodes[step + 1])];
                    errors[step] =
                        quarters.iter().map(|node| distance(&spline, range(step), node)).fold(errors[step], worse);
                }
                coarse = too_far(&errors);
            }
            if coarse.is_empty() {
                return (spline, errors.into_iter().fold(0.0, worse));
            }
        }
        for step in coarse.into_iter().rev() {
            nodes.insert(step + 1, middles[step]);
            middles.splice(step..=step, [step, step + 1].map(|half| between(&nodes[half], &nodes[half + 1])));
        }
    }
}
