//! Restarts the points of a cluster, towards which the iteration would creep at a fixed number of bits a step.
//!
//! A cluster of `m` roots has one simple root of the derivative of order `m - 1` in its midst, which Newton's method
//! finds quickly. The Taylor coefficients there then give starting circles, as the polynomial's own do about zero.

use super::circles::starting_points;
use super::evaluate::{Centre, Evaluator};
use crate::number::{Ball, Bits, Complex, Enclosure, Precision, Wide};

/// A group counts as a cluster if every other point, and zero, is this many octaves further away than it is wide.
const SECLUSION: i64 = 6;

/// New places for a group of points, if its roots are far closer together than it is.
pub(super) fn restart(evaluator: &Evaluator, centres: &[Centre], group: &[usize]) -> Option<Vec<Centre>> {
    let (first, count) = (&centres[group[0]], group.len());
    let spread = group.iter().map(|&i| first.minus(&centres[i]).rough_log2()).max()?;
    let near = centres.iter().filter(|other| first.minus(other).rough_log2() < spread + SECLUSION).count();
    if near > count || first.rough.rough_log2() < spread + SECLUSION {
        return None;
    }
    let total = group.iter().fold(Wide::ZERO, |total, &i| total + centres[i].minus(first));
    let mut middle = first.moved(total / Wide::real(count as f64));
    let (mut level, mut previous) = (Bits::at_least(middle.bits()), f64::INFINITY);
    loop {
        let (taylor, radius) = level.persist(|bits| {
            level = bits;
            expansion(evaluator, &middle, count, bits)
        });
        if radius > previous - 2.0 {
            // A coefficient may be exactly zero, and still its point needs a place of its own.
            let floor = |power: usize| taylor[count].log2() as f64 + (radius - 40.0) * (count - power) as f64;
            let sizes: Vec<_> = taylor.iter().enumerate().map(|(power, c)| floor(power).max(c.log2() as f64)).collect();
            return (radius + 5.0 < spread as f64)
                .then(|| starting_points(&sizes).into_iter().map(|step| middle.moved(step)).collect());
        }
        let step = taylor[count - 1].div(&taylor[count].mul(&Complex::real(level, level.exact(count as f64))))?;
        let moved = point(&middle, level).sub(&step);
        (middle, previous) = (Centre::new([moved.re.mid().clone(), moved.im.mid().clone()]), radius);
    }
}

fn point(centre: &Centre, bits: Bits) -> Complex<Ball> {
    let [re, im] = centre.parts.each_ref().map(|part| Ball::from_float(part, bits));
    Complex { re, im }
}

/// The Taylor coefficients up to an order, and the logarithm of the size of their roots, unless rounding decides it.
fn expansion(evaluator: &Evaluator, centre: &Centre, order: usize, bits: Bits) -> Option<(Vec<Complex<Ball>>, f64)> {
    let z = point(centre, bits);
    let coefficient = |power| evaluator.poly.coefficient(power).map(|part| bits.integer(part, 0));
    let mut taylor: Vec<_> = (0..=evaluator.degree()).map(coefficient).map(|[re, im]| Complex { re, im }).collect();
    for done in 0..=order {
        for power in (done..evaluator.degree()).rev() {
            taylor[power] = taylor[power].add(&taylor[power + 1].mul(&z));
        }
    }
    taylor.truncate(order + 1);
    let radius = |power: usize| (taylor[power].log2() - taylor[order].log2()) as f64 / (order - power) as f64;
    let widest = (0..order).max_by(|&a, &b| radius(a).total_cmp(&radius(b)))?;
    let radius = radius(widest);
    // The leading coefficient vanishes only by accident, and the restart then comes to nothing.
    let exact = |part: &Ball| part.radius_log2() < part.log2().min(i32::MIN.into());
    let certain = |c: &Complex<Ball>| c.excludes_zero() || (exact(&c.re) && exact(&c.im));
    (certain(&taylor[widest]) && certain(&taylor[order])).then_some((taylor, radius))
}
