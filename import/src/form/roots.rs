//! The real roots of a polynomial in doubles.

use smallvec::SmallVec;

pub(super) type Numbers = SmallVec<[f64; 9]>;

fn value(coefficients: &[f64], t: f64) -> [f64; 2] {
    coefficients.iter().rev().fold([0.0; 2], |[value, slope], term| [value * t + term, slope * t + value])
}

/// The places in a range at which a polynomial changes its sign. It is monotonic between those of its derivative.
pub(super) fn roots(coefficients: &[f64], range: [f64; 2]) -> Numbers {
    if coefficients.len() < 2 {
        return Numbers::new();
    }
    let derivative =
        Numbers::from_iter(coefficients.iter().zip(0..).skip(1).map(|(term, power)| term * f64::from(power)));
    let stops = Numbers::from_iter([range[0]].into_iter().chain(roots(&derivative, range)).chain([range[1]]));
    let is_positive = |t: f64| value(coefficients, t)[0] > 0.0;
    let root = |ends: &[f64]| {
        let (rises, mut ends, mut t) = (is_positive(ends[1]), [ends[0], ends[1]], 0.5 * (ends[0] + ends[1]));
        for _ in 0..100 {
            let [height, slope] = value(coefficients, t);
            ends[usize::from((height > 0.0) == rises)] = t;
            let next = t - height / slope;
            if (next - t).abs() <= 1e-15 * (range[1] - range[0]) {
                break;
            }
            t = if ends[0] < next && next < ends[1] { next } else { 0.5 * (ends[0] + ends[1]) };
        }
        t
    };
    stops.windows(2).filter(|ends| is_positive(ends[0]) != is_positive(ends[1])).map(root).collect()
}
