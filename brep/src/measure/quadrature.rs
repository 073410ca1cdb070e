//! Gauss-Legendre quadrature of all moments at once.

use std::sync::LazyLock;

use gauss_quad::GaussLegendre;

use super::Moments;

static SHORT: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(3).expect("the degree is valid"));
static LONG: LazyLock<GaussLegendre> = LazyLock::new(|| GaussLegendre::new(12).expect("the degree is valid"));

/// The most that halving a panel may change the area or volume, as a share of their size. The halves are then better
/// by several more digits.
const AGREEMENT: f64 = 2e-11;
/// Stops the refinement of an integrand that is only rounding noise.
const MOST_SPLITS: u32 = 200;

/// The integral, and that of the sizes of the area and volume.
fn panel(rule: &GaussLegendre, [low, high]: [f64; 2], integrand: &impl Fn(f64) -> Moments) -> (Moments, [f64; 2]) {
    let (middle, half) = (0.5 * (low + high), 0.5 * (high - low));
    let terms =
        rule.as_node_weight_pairs().iter().map(|(node, weight)| integrand(middle + half * node) * (half * weight));
    terms.fold((Moments::zeros(), [0.0; 2]), |(sum, [area, volume]), term| {
        (sum + term, [area + term[0].abs(), volume + term[1].abs()])
    })
}

/// Exact up to degree 5.
pub(super) fn polynomial(range: [f64; 2], integrand: impl Fn(f64) -> Moments) -> Moments {
    panel(&SHORT, range, &integrand).0
}

/// Halves the panel that agrees least with its own halves, until all agree.
pub(super) fn adaptive(range: [f64; 2], integrand: impl Fn(f64) -> Moments) -> Moments {
    let (whole, [area, volume]) = panel(&LONG, range, &integrand);
    let sizes = [area, volume.max(1e-3 * area.powf(1.5))].map(|size| size.max(f64::MIN_POSITIVE));
    let halve = |[low, high]: [f64; 2], whole: &Moments| {
        let halves = [[low, 0.5 * (low + high)], [0.5 * (low + high), high]]
            .map(|range| (range, panel(&LONG, range, &integrand).0));
        let change = halves[0].1 + halves[1].1 - whole;
        ((change[0].abs() / sizes[0]).max(change[1].abs() / sizes[1]), halves)
    };
    let mut panels = vec![halve(range, &whole)];
    for _ in 0..MOST_SPLITS {
        let worst = (0..panels.len())
            .max_by(|&a, &b| panels[a].0.total_cmp(&panels[b].0))
            .filter(|&worst| panels[worst].0 > AGREEMENT);
        let Some(worst) = worst else { break };
        let (_, halves) = panels.swap_remove(worst);
        panels.extend(halves.iter().map(|(range, whole)| halve(*range, whole)));
    }
    panels.iter().map(|(_, halves)| halves[0].1 + halves[1].1).sum()
}
