//! Starting points, on circles whose radii come from Rouché's theorem.
//!
//! Where one term `a_k z^k` outweighs all the others on a circle, exactly `k` roots are inside it. A term outweighs
//! each other one, between two radii, exactly if it is a corner of the upper hull of the points `(k, log |a_k|)`.
//! So each side of that hull stands for as many roots as it is wide, and its slope gives their size.

use std::f64::consts::TAU;

use crate::number::Wide;

/// One point for each root, given the logarithms of the sizes of the coefficients.
pub(super) fn starting_points(sizes: &[f64]) -> Vec<Wide> {
    let radius = |low: usize, high: usize| (sizes[low] - sizes[high]) / (high - low) as f64;
    let mut corners: Vec<usize> = Vec::new();
    for next in 0..sizes.len() {
        while let [.., before, last] = corners[..]
            && radius(before, last) + 0.01 >= radius(last, next)
        {
            corners.pop();
        }
        corners.push(next);
    }
    let circle = |side: &[usize]| {
        let (count, log2) = (side[1] - side[0], radius(side[0], side[1]));
        // The offset keeps the points off the axes, and those of neighbouring circles apart.
        let offset = 0.7 + 2.399_963 * side[0] as f64;
        (0..count).map(move |index| Wide::polar(log2, TAU * index as f64 / count as f64 + offset))
    };
    corners.windows(2).flat_map(circle).collect()
}
