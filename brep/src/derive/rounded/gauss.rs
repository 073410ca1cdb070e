//! Gauss's rules, for the areas and volumes of rounded faces.

use std::sync::LazyLock;

use gauss_quad::GaussLegendre;

pub(super) type Rule = LazyLock<Vec<(f64, f64)>>;

pub(super) static SHORT: Rule =
    LazyLock::new(|| GaussLegendre::new(5).expect("the degree is valid").into_node_weight_pairs());
pub(super) static LONG: Rule =
    LazyLock::new(|| GaussLegendre::new(12).expect("the degree is valid").into_node_weight_pairs());

/// The nodes and weights of a rule on equal parts of a range.
pub(super) fn nodes(rule: &'static Rule, [low, high]: [f64; 2], parts: usize) -> impl Iterator<Item = (f64, f64)> {
    let half = 0.5 * (high - low) / parts as f64;
    let part = move |part: usize| {
        rule.iter().map(move |(node, weight)| (low + half * ((2 * part + 1) as f64 + node), half * weight))
    };
    (0..parts).flat_map(part)
}
