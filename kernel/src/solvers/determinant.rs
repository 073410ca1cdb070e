//! The exact sign of a large determinant: by a singular value decomposition, then in balls, then modulo primes.
//!
//! The decomposition shows how near the matrix is to a singular one, and gives the sign if it is far enough. Balls are
//! the quicker for a matrix that is only ill-conditioned, but can never show a zero. One prime tells which to try.

use nalgebra::DMatrix;
use rug::{Integer, Rational};

use crate::meter::{Rung, checkpoint, count, count_closed_form};
use crate::modular::{Dice, Echelon, Field, Remainders};
use crate::number::{Bits, Double, Enclosure, Interval, Precision, Sign};

/// The sign of the determinant of a square matrix, given by its rows.
///
/// ```
/// use selvedge_kernel::{determinant, number::Sign};
///
/// let hilbert: Vec<Vec<_>> = (1..30).map(|i| (0..29).map(|j| (1, i + j).into()).collect()).collect();
/// assert_eq!(determinant::sign(&hilbert), Sign::Positive);
/// ```
pub fn sign(rows: &[Vec<Rational>]) -> Sign {
    assert!(rows.iter().all(|row| row.len() == rows.len()), "the matrix is square");
    if let Some(sign) = by_decomposition(rows) {
        count(Rung::Interval);
        return sign;
    }
    let cleared = |row: &Vec<Rational>| {
        let scale = row.iter().fold(Integer::from(1), |scale, entry| scale.lcm(entry.denom()));
        row.iter().map(|entry| Integer::from(&scale / entry.denom()) * entry.numer()).collect()
    };
    let integers: Vec<Vec<Integer>> = rows.iter().map(cleared).collect();
    let modulo = |field: Field| {
        Echelon::determinant(field, integers.iter().map(|row| row.iter().map(|entry| field.residue(entry)).collect()))
    };
    let row_bits =
        |row: &Vec<Integer>| row.iter().map(|entry| entry.square_ref()).sum::<Integer>().significant_bits().div_ceil(2);
    let (hadamard, mut dice): (u32, _) = (integers.iter().map(row_bits).sum(), Dice::new(&integers));
    // An operation on balls costs as much as a hundred modulo a prime.
    let mut levels = (0..).map(Bits).take_while(|level| level.0 < 2 || level.bits() < hadamard / 16);
    if modulo(dice.field()) != 0
        && let Some(sign) = levels.find_map(|bits| by_elimination(rows.iter().map(|row| enclosed(bits, row)).collect()))
    {
        count(Rung::Interval);
        return sign;
    }
    count_closed_form();
    let mut determinant = Remainders::default();
    while determinant.modulus.significant_bits() < hadamard + 2 {
        checkpoint();
        let field = dice.field();
        determinant.add(field, modulo(field));
    }
    determinant.value.cmp0().into()
}

/// A positive multiple of a row, whose largest entry is near 1.
fn enclosed<P: Precision>(p: P, row: &[Rational]) -> Vec<P::Real> {
    let size =
        |entry: &Rational| i64::from(entry.numer().significant_bits()) - i64::from(entry.denom().significant_bits());
    let scale = row.iter().filter(|entry| !entry.is_zero()).map(size).max().unwrap_or(0);
    let entry = |entry: &Rational| {
        let below = i64::from(entry.denom().significant_bits());
        p.integer(entry.numer(), below + scale)
            .div(&p.integer(entry.denom(), below))
            .expect("a denominator is positive")
    };
    row.iter().map(entry).collect()
}

/// The decomposition is a hint. It gives an approximate inverse, which is factored as `P⁻¹ L U`. If that product,
/// taken in intervals, brings the matrix within 1 of the identity, the two determinants have the same sign.
fn by_decomposition(rows: &[Vec<Rational>]) -> Option<Sign> {
    let order = rows.len();
    if order == 0 {
        return Some(Sign::Positive);
    }
    let matrix: Vec<_> = rows.iter().map(|row| enclosed(Double, row)).collect();
    let svd =
        DMatrix::from_fn(order, order, |i, j| matrix[i][j].mid()).try_svd(true, true, f64::EPSILON, 100 * order)?;
    if svd.singular_values.min() <= svd.singular_values.max() * f64::EPSILON * order as f64 {
        return None;
    }
    let (permutation, lower, upper) = svd.pseudo_inverse(0.0).ok()?.lu().unpack();
    let times = |left: &DMatrix<f64>, right: &[Vec<Interval>]| -> Vec<Vec<Interval>> {
        let row = |i| {
            let terms = right.iter().enumerate().filter(|&(k, _)| left[(i, k)] != 0.0);
            terms.fold(vec![Interval::exact(0.0); order], |mut sums, (k, row)| {
                sums.iter_mut().zip(row).for_each(|(sum, entry)| *sum = sum.add(&entry.scale(left[(i, k)])));
                sums
            })
        };
        (0..order).map(row).collect()
    };
    let mut permuted = lower;
    permutation.inv_permute_rows(&mut permuted);
    let is_near = |(i, row): (usize, &Vec<Interval>)| {
        let gaps = row.iter().enumerate().map(|(j, entry)| entry.sub(&Interval::exact(f64::from(i == j))));
        gaps.map(|gap| gap.mid().abs() + gap.radius()).sum::<f64>() < 0.5
    };
    let negatives = upper.diagonal().iter().filter(|&&pivot| pivot < 0.0).count()
        + usize::from(permutation.determinant::<f64>() < 0.0);
    times(&permuted, &times(&upper, &matrix)).iter().enumerate().all(is_near).then(|| Sign::Negative.pow(negatives))
}

/// Gaussian elimination with partial pivoting, from the last column.
fn by_elimination<T: Enclosure>(mut rows: Vec<Vec<T>>) -> Option<Sign> {
    let mut sign = Sign::Positive;
    while let Some(last) = rows.len().checked_sub(1) {
        checkpoint();
        let best = (0..=last).max_by_key(|&row| rows[row][last].sign().map(|_| rows[row][last].log2()))?;
        let pivot = rows.swap_remove(best);
        sign = sign * pivot[last].sign()? * Sign::positive_if(best == last);
        for row in &mut rows {
            let factor = row.pop()?.div(&pivot[last])?;
            row.iter_mut().zip(&pivot).for_each(|(entry, term)| *entry = entry.sub(&factor.mul(term)));
        }
    }
    Some(sign)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rug::ops::Pow;

    use super::*;
    use crate::meter::Meter;

    /// A diagonal matrix after many row operations that keep its determinant.
    fn planted(order: usize, last: Rational, seed: u64) -> Vec<Vec<Rational>> {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let entry = |i, j| if i + j == 0 { last.clone() } else { u8::from(i == j).into() };
        let mut rows: Vec<Vec<Rational>> = (0..order).map(|i| (0..order).map(|j| entry(i, j)).collect()).collect();
        for step in 0..3 * order {
            let (target, source) = (step % order, (step + random.random_range(1..order)) % order);
            let (other, factor) = (rows[source].clone(), Rational::from((random.random_range(-3..4), 3)));
            rows[target].iter_mut().zip(other).for_each(|(entry, term)| *entry += term * &factor);
            rows.iter_mut().for_each(|row| row[source] = row[source].clone() + row[target].clone() * &factor / 4);
        }
        rows
    }

    #[test]
    fn each_stage_settles_the_matrices_that_it_is_for() {
        for (seed, order) in (0..12).zip([2, 5, 20].into_iter().cycle()) {
            let side = Rational::from(if seed % 2 == 0 { 1 } else { -1 });
            let expected = Sign::from(side.cmp0());
            assert_eq!(by_decomposition(&planted(order, side.clone(), seed)), Some(expected));
            for (exponent, exact) in [(-30, 0), (-400, 1)] {
                let (rows, meter) = (planted(order, Rational::from(10).pow(exponent) * &side, seed), Meter::new(None));
                assert_eq!(meter.run(|| sign(&rows)), Ok(expected));
                assert!(by_decomposition(&rows).is_none_or(|sign| sign == expected) && meter.rungs().rur <= exact);
            }
            assert_eq!(sign(&planted(order, 0.into(), seed)), Sign::Zero);
        }
    }
}
