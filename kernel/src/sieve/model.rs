//! Taylor models: polynomials in doubles that stay within a known distance of a function on the square from -1 to 1.
//!
//! A part of the square inherits that distance. So each operation only adds a bound of its own rounding, which is a
//! multiple of the sum of the coefficients' sizes. After an overflow every comparison fails, and nothing is excluded.

use smallvec::SmallVec;

/// Covers the rounding of the few operations that compute a bound.
const INFLATE: f64 = 1.0 + 16.0 * f64::EPSILON;
/// Covers underflow.
const FLOOR: f64 = 1e-290;
/// The ends of a range are multiples of one over this, so that its middle and its radius are exact.
const STEPS: f64 = (1u64 << 40) as f64;

#[derive(Debug)]
pub(super) struct Model {
    /// The length of a row. There are at least two rows, of at least two terms.
    width: usize,
    /// A row for each power of the second variable.
    terms: SmallVec<[f64; 32]>,
    error: f64,
}

impl Clone for Model {
    fn clone(&self) -> Self {
        Self { terms: SmallVec::from_slice(&self.terms), ..*self }
    }
}

/// A linear function that stays within `slack` of a function on the square.
pub(super) struct Line {
    constant: f64,
    pub(super) slopes: [f64; 2],
    slack: f64,
    /// About the share of the function's variation that halving each variable would straighten.
    pub(super) bends: [f64; 2],
    /// Whether the slack is mostly rounding, which a smaller cell does not lessen.
    pub(super) is_final: bool,
}

impl Model {
    pub(super) fn new(width: usize, terms: SmallVec<[f64; 32]>, error: f64) -> Self {
        Self { width, terms, error }
    }

    fn size(&self) -> f64 {
        self.terms.iter().map(|term| term.abs()).sum()
    }

    /// Moves a part of one variable's range, as [`Line::zeros`] gives it, to the whole.
    pub(super) fn narrow(&mut self, axis: usize, range: [f64; 2]) {
        // The loops unroll for the widths that quadrics and quartics give.
        match self.width {
            3 => self.narrow_rows(3, axis, range),
            5 => self.narrow_rows(5, axis, range),
            9 => self.narrow_rows(9, axis, range),
            width => self.narrow_rows(width, axis, range),
        }
    }

    #[inline(always)]
    fn narrow_rows(&mut self, width: usize, axis: usize, [low, high]: [f64; 2]) {
        let (centre, radius) = (0.5 * (low + high), 0.5 * (high - low));
        let length = [width, self.terms.len() / width][axis];
        // A term is rounded at most three times for each power, and `|centre| + radius <= 1` keeps the sum of sizes.
        self.error = (self.error + (2 * length) as f64 * f64::EPSILON * self.size()) * INFLATE + FLOOR;
        let terms = &mut self.terms[..];
        if axis == 0 {
            for row in terms.chunks_exact_mut(width) {
                let mut power = 1.0;
                for done in 0..width {
                    let mut carry = 0.0;
                    for term in row[done..].iter_mut().rev() {
                        carry = *term + centre * carry;
                        *term = carry;
                    }
                    (row[done], power) = (carry * power, power * radius);
                }
            }
            return;
        }
        let mut power = 1.0;
        for done in 0..length {
            for row in (done..length - 1).rev() {
                let (lower, upper) = terms[row * width..][..2 * width].split_at_mut(width);
                lower.iter_mut().zip(upper).for_each(|(lower, upper)| *lower += centre * *upper);
            }
            terms[done * width..][..width].iter_mut().for_each(|term| *term *= power);
            power *= radius;
        }
    }

    /// The weighted sum of two models, if they have the same degrees.
    pub(super) fn combination([a, b]: [f64; 2], [f, g]: &[Self; 2]) -> Option<Self> {
        (f.width == g.width && f.terms.len() == g.terms.len()).then(|| {
            let (mut sum, mut size) = (f.clone(), 0.0);
            for (term, other) in sum.terms.iter_mut().zip(&g.terms) {
                let products = [a * *term, b * other];
                (*term, size) = (products[0] + products[1], size + (products[0].abs() + products[1].abs()));
            }
            sum.error = (a.abs() * f.error + b.abs() * g.error + 2.0 * f64::EPSILON * size) * INFLATE + FLOOR;
            sum
        })
    }

    pub(super) fn line(&self) -> Line {
        match self.width {
            3 => self.line_of_rows(3),
            5 => self.line_of_rows(5),
            9 => self.line_of_rows(9),
            width => self.line_of_rows(width),
        }
    }

    #[inline(always)]
    fn line_of_rows(&self, width: usize) -> Line {
        let (terms, slopes) = (&self.terms[..], [self.terms[1], self.terms[width]]);
        let (mut higher, mut bends, mut squares, mut square_sizes) = (0.0, [0.0; 2], 0.0, 0.0);
        for (j, row) in terms.chunks_exact(width).enumerate() {
            let bent = |i: usize| if i + j < 2 { 0.0 } else { row[i] };
            let (mut sum, mut moment) = (0.0, 0.0);
            for i in 0..width {
                (sum, moment) = (sum + bent(i).abs(), moment + i as f64 * bent(i).abs());
            }
            (higher, bends) = (higher + sum, [bends[0] + moment, bends[1] + j as f64 * sum]);
            // A term with even powers stays between zero and its coefficient.
            if j % 2 == 0 {
                for term in (0..width.div_ceil(2)).map(|half| bent(2 * half)) {
                    (squares, square_sizes) = (squares + term, square_sizes + term.abs());
                }
            }
        }
        let variation = slopes[0].abs() + slopes[1].abs() + higher;
        let rounding = (terms.len() + 4) as f64 * 2.0 * f64::EPSILON * (terms[0].abs() + variation);
        Line {
            constant: terms[0] + 0.5 * squares,
            slopes,
            slack: (higher - 0.5 * square_sizes + rounding + self.error) * INFLATE + FLOOR,
            bends: bends.map(|bend| bend / (variation + self.error)),
            is_final: higher <= self.error,
        }
    }
}

impl Line {
    /// The weighted sum of two lines.
    pub(super) fn combination([a, b]: [f64; 2], [f, g]: &[Self; 2]) -> Self {
        let slack = |line: &Self| {
            line.slack + 2.0 * f64::EPSILON * (line.constant.abs() + line.slopes[0].abs() + line.slopes[1].abs())
        };
        Self {
            constant: a * f.constant + b * g.constant,
            slopes: [0, 1].map(|axis| a * f.slopes[axis] + b * g.slopes[axis]),
            slack: (a.abs() * slack(f) + b.abs() * slack(g)) * INFLATE + FLOOR,
            ..*f
        }
    }

    /// False only if the function has no zero on the square.
    pub(super) fn may_vanish(&self) -> bool {
        let reach = (self.slopes[0].abs() + self.slopes[1].abs() + self.slack) * INFLATE;
        self.constant.abs().partial_cmp(&reach).is_none_or(|order| order.is_le())
    }

    /// A range of one variable that holds the function's zeros, unless it has none.
    pub(super) fn zeros(&self, axis: usize) -> Option<[f64; 2]> {
        self.may_vanish().then_some(())?;
        let (slope, rest) = (self.slopes[axis], (self.slopes[1 - axis].abs() + self.slack) * INFLATE);
        let (centre, radius) = (-self.constant / slope, rest / slope.abs());
        if !(centre.abs() < 16.0 && radius < 16.0) {
            return Some([-1.0, 1.0]);
        }
        // Two steps cover the truncation, and the rounding of numbers of this size.
        let [low, high] = [(centre - radius, -2), (centre + radius, 2)]
            .map(|(end, outward)| (((end * STEPS) as i64 + outward) as f64 / STEPS).clamp(-1.0, 1.0));
        Some([low, high])
    }
}
