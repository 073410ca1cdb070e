//! Gaussian quadrature of all moments at once.

use std::sync::OnceLock;

use gauss_quad::{GaussJacobi, GaussLegendre};

use super::moments::{Moments, Sizes};
use super::pair::Pair;
use super::real::Real;

/// Nodes in `[-1, 1]`, with their weights.
pub(super) type Rule = &'static [(Pair, Pair)];

const MOST_NODES: usize = 40;

/// The Legendre polynomial of a degree and its derivative, inside `(-1, 1)`.
fn legendre(degree: usize, x: Pair) -> [Pair; 2] {
    let step =
        |[lower, upper]: [Pair; 2], n: f64| [upper, (x * upper * (2.0 * n + 1.0) - lower * n) / (n + 1.0).into()];
    let [lower, upper] = (1..degree).map(|n| n as f64).fold([1.0.into(), x], step);
    [upper, (lower - x * upper) * degree as f64 / (Pair::from(1.0) - x * x)]
}

/// Gauss-Legendre, for smooth integrands. Newton's method doubles the digits of the nodes.
fn gauss(count: usize) -> Rule {
    static RULES: [OnceLock<Vec<(Pair, Pair)>>; MOST_NODES + 1] = [const { OnceLock::new() }; MOST_NODES + 1];
    let polish = |&node: &f64| {
        let node = (0..2).fold(Pair::from(node), |x, _| {
            let [value, slope] = legendre(count, x);
            x - value / slope
        });
        let [_, slope] = legendre(count, node);
        (node, Pair::from(2.0) / ((Pair::from(1.0) - node * node) * slope * slope))
    };
    RULES[count].get_or_init(|| GaussLegendre::new(count).expect("the degree is valid").nodes().map(polish).collect())
}

fn lobatto(count: usize) -> Vec<(Pair, Pair)> {
    let (degree, product) = (count - 1, (count * (count - 1)) as f64);
    let polish = |&node: &f64| {
        let node = (0..2).fold(Pair::from(node), |x, _| {
            let [value, slope] = legendre(degree, x);
            x - slope * (Pair::from(1.0) - x * x) / (x * slope * 2.0 - value * product)
        });
        let [value, _] = legendre(degree, node);
        (node, Pair::from(2.0) / (value * value * product))
    };
    let ends = [-1.0, 1.0].map(|node| (node.into(), Pair::from(2.0) / product.into()));
    GaussJacobi::new(count - 2, 1.0, 1.0).expect("the degree is valid").nodes().map(polish).chain(ends).collect()
}

/// The rule for adaptive quadrature of a smooth integrand.
pub(super) fn open<T: Real>() -> Rule {
    gauss(if T::IS_LONG { 20 } else { 12 })
}

/// Gauss-Lobatto. A curve that just misses a node has a kink, which a rule without the ends would overlook near one.
/// A range that `is_short` needs fewer nodes.
pub(super) fn closed<T: Real>(is_short: bool) -> Rule {
    static RULES: [OnceLock<Vec<(Pair, Pair)>>; 3] = [const { OnceLock::new() }; 3];
    let index = if T::IS_LONG { 2 } else { usize::from(!is_short) };
    RULES[index].get_or_init(|| lobatto([7, 12, 20][index]))
}

#[inline]
fn panel<T: Real>(rule: Rule, [low, high]: [T; 2], integrand: &impl Fn(T) -> Moments<T>) -> Moments<T> {
    let (middle, half) = ((low + high) * 0.5, (high - low) * 0.5);
    let term =
        |&(node, weight): &(Pair, Pair)| integrand(middle + half * T::of_pair(node)).scaled(half * T::of_pair(weight));
    rule.iter().map(term).sum()
}

/// Exact up to degree 5.
pub(super) fn polynomial<T: Real>(range: [T; 2], integrand: impl Fn(T) -> Moments<T>) -> Moments<T> {
    panel(gauss(3), range, &integrand)
}

/// For sines and cosines of up to ten times the variable, over at most a half turn. The rule has enough nodes for its
/// remainder to be below rounding.
pub(super) fn trigonometric<T: Real>(range: [T; 2], integrand: impl Fn(T) -> Moments<T>) -> Moments<T> {
    let width = (range[1] - range[0]).size();
    let count =
        if T::IS_LONG { 9.0 + 10.0 * width.sqrt() + 2.5 * width } else { 4.6 + 4.0 * width.sqrt() + 3.5 * width };
    panel(gauss((count.ceil() as usize).clamp(2, MOST_NODES)), range, &integrand)
}

/// A panel's two halves, and how far their sum is from the whole.
struct Halved<T> {
    halves: [([T; 2], Moments<T>); 2],
    change: Sizes,
    /// The largest change, as a multiple of what is tolerated or is only the noise of the integrand.
    excess: f64,
}

/// Halves the panel that agrees least with its own halves, until all agree within the tolerance or `may_split` refuses.
/// It is told how many splits were made.
///
/// The disagreement that is left goes into the error, so a result that has not converged says so. Where the integrand
/// is smooth, the halves are better than that by several digits.
pub(super) fn adaptive<T: Real>(
    rule: Rule,
    range: [T; 2],
    tolerance: &Sizes,
    may_split: impl Fn(usize) -> bool,
    integrand: impl Fn(T) -> Moments<T>,
) -> Moments<T> {
    let halve = |[low, high]: [T; 2], whole: &Moments<T>| {
        let middle = (low + high) * 0.5;
        let halves = [[low, middle], [middle, high]].map(|range| (range, panel(rule, range, &integrand)));
        let gap = halves[0].1 + halves[1].1 + whole.scaled((-1.0).into());
        let change = gap.sizes();
        let excess = change.component_div(&(tolerance + gap.error * 0.5)).iter().copied().fold(0.0, f64::max);
        Halved { halves, change, excess }
    };
    let mut panels = smallvec::SmallVec::<[_; 1]>::from_buf([halve(range, &panel(rule, range, &integrand))]);
    while may_split(panels.len() - 1) {
        let worst = (0..panels.len()).max_by(|&a, &b| panels[a].excess.total_cmp(&panels[b].excess));
        let Some(worst) = worst.filter(|&worst| panels[worst].excess > 1.0) else { break };
        let halves = panels.swap_remove(worst).halves;
        panels.extend(halves.iter().map(|(range, whole)| halve(*range, whole)));
    }
    panels.iter().map(|Halved { halves, change, .. }| (halves[0].1 + halves[1].1).widened(change * 2.0)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn uniform<T: Real>(value: T) -> Moments<T> {
        Moments { values: [value; 11], error: Sizes::zeros() }
    }

    #[test]
    fn the_trigonometric_rules_are_as_good_as_rounding() {
        let wave = |angle: Pair| {
            (0..10).fold([Pair::from(0.0), 1.0.into()], |[s, c], _| {
                let (sine, cosine) = angle.sin_cos();
                [s * cosine + c * sine, c * cosine - s * sine]
            })
        };
        for width in (1..=100).map(|step| std::f64::consts::PI * (f64::from(step) / 100.0).powi(2)) {
            let (range, exact) = ([-0.5 * width, 0.5 * width], wave((0.5 * width).into())[0] / 5.0.into());
            let short = trigonometric(range, |angle| uniform(wave(angle.into())[1].high)).values[0];
            let long = trigonometric(range.map(Pair::from), |angle| uniform(wave(angle)[1])).values[0];
            assert!((short - exact.high).abs() < 5e-15 * width, "{short} is not {exact:?} over {width}");
            assert!((long - exact).size() < 2e-30 * width, "{long:?} is not {exact:?} over {width}");
        }
    }

    #[test]
    fn an_integral_that_is_cut_short_has_the_error_to_show_for_it() {
        for splits in [0, 3, 10] {
            let root = adaptive(
                closed::<f64>(false),
                [0.0, 1.0],
                &Sizes::zeros(),
                |done| done < splits,
                |x| uniform(x.sqrt()),
            );
            let error = (root.values[0] - 2.0 / 3.0).abs();
            assert!(error <= root.error[0] && root.error[0] < 10.0 * error, "{root:?}");
        }
    }
}
