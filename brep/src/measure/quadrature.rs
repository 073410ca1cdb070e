//! Gaussian quadrature of all moments at once.

use std::sync::LazyLock;

use gauss_quad::{GaussJacobi, GaussLegendre};

use super::Moments;

/// Nodes in `[-1, 1]`, with their weights.
pub(super) type Rule = LazyLock<Vec<(f64, f64)>>;

static SHORT: Rule = LazyLock::new(|| GaussLegendre::new(3).expect("the degree is valid").into_node_weight_pairs());
static MEDIUM: Rule = LazyLock::new(|| GaussLegendre::new(6).expect("the degree is valid").into_node_weight_pairs());
/// Gauss-Legendre, for smooth integrands.
pub(super) static OPEN: Rule =
    LazyLock::new(|| GaussLegendre::new(12).expect("the degree is valid").into_node_weight_pairs());
/// Gauss-Lobatto. A curve that just misses a node has a kink, which a rule without the ends would overlook near one.
pub(super) static CLOSED: Rule = LazyLock::new(|| {
    const COUNT: usize = 12;
    let inner = GaussJacobi::new(COUNT - 2, 1.0, 1.0).expect("the degree is valid").into_node_weight_pairs();
    let ends = [-1.0, 1.0].map(|node| (node, 2.0 / (COUNT * (COUNT - 1)) as f64));
    inner.into_iter().map(|(node, weight)| (node, weight / (1.0 - node * node))).chain(ends).collect()
});

/// The most that halving a panel may change the area, as a share of its size. Where the integrand is smooth, the
/// halves are better by several more digits.
const AGREEMENT: f64 = 1e-12;

/// The sizes against which errors are judged.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// A smaller area than this need not be known to as many digits. That stops the refinement of rounding noise.
    pub(super) area: f64,
    /// An error in volume counts as one in area times this.
    pub(super) length: f64,
    pub(super) most_splits: u32,
}

/// The integral, and that of the size of the area.
fn panel(rule: &Rule, [low, high]: [f64; 2], integrand: &impl Fn(f64) -> Moments) -> (Moments, f64) {
    let (middle, half) = (0.5 * (low + high), 0.5 * (high - low));
    let terms = rule.iter().map(|(node, weight)| integrand(middle + half * node) * (half * weight));
    terms.fold((Moments::zeros(), 0.0), |(sum, area), term| (sum + term, area + term[0].abs()))
}

/// Exact up to degree 5.
pub(super) fn polynomial(range: [f64; 2], integrand: impl Fn(f64) -> Moments) -> Moments {
    panel(&SHORT, range, &integrand).0
}

/// Good to about 1e-12 for sines and cosines of up to ten times the variable.
pub(super) fn trigonometric([low, high]: [f64; 2], integrand: impl Fn(f64) -> Moments) -> Moments {
    let (rule, count) =
        if (high - low).abs() < 0.17 { (&MEDIUM, 1.0) } else { (&OPEN, ((high - low).abs() / 1.25).ceil()) };
    let end = |step: u32| low + (high - low) * f64::from(step) / count;
    (0..count as u32).map(|step| panel(rule, [end(step), end(step + 1)], &integrand).0).sum()
}

/// Halves the panel that agrees least with its own halves, until all agree.
pub(super) fn adaptive(rule: &Rule, range: [f64; 2], scale: Scale, integrand: impl Fn(f64) -> Moments) -> Moments {
    let (whole, area) = panel(rule, range, &integrand);
    let halve = |[low, high]: [f64; 2], whole: &Moments| {
        let halves = [[low, 0.5 * (low + high)], [0.5 * (low + high), high]]
            .map(|range| (range, panel(rule, range, &integrand).0));
        let change = halves[0].1 + halves[1].1 - whole;
        (change[0].abs().max(change[1].abs() / scale.length), halves)
    };
    let mut panels = vec![halve(range, &whole)];
    for _ in 0..scale.most_splits {
        let worst = (0..panels.len()).max_by(|&a, &b| panels[a].0.total_cmp(&panels[b].0));
        let Some(worst) = worst.filter(|&worst| panels[worst].0 > AGREEMENT * area.max(scale.area)) else { break };
        let (_, halves) = panels.swap_remove(worst);
        panels.extend(halves.iter().map(|(range, whole)| halve(*range, whole)));
    }
    panels.iter().map(|(_, halves)| halves[0].1 + halves[1].1).sum()
}
