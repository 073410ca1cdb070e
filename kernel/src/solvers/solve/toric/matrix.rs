//! Canny and Emiris's sparse resultant matrix, for `n` polynomials and a linear form.
//!
//! Rows and columns are both named by lattice points of the shifted Minkowski sum. The row of a point is the multiple
//! of one polynomial that puts a term, chosen by the point's cell, on the diagonal. Only the points that the rows lead
//! to are visited (Canny and Pedersen). The linear form gets one row for each unit of the mixed volume.

use rug::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

use super::simplex;
use super::subdivision::Subdivision;
use crate::meter::{checkpoint, give_up};
use crate::modular::Dice;
use crate::polynomial::Exponents;
use crate::solve::{Refusal, Size};

const MOST_ROWS: usize = 1500;

/// The places of the coefficients. The diagonal terms of the linear form's rows are in the last columns, in order.
pub(super) struct Matrix {
    pub supports: Vec<Vec<Exponents>>,
    /// For each row of a polynomial: which one, and the column of each point of its support.
    pub rows: Vec<(usize, Vec<usize>)>,
    /// For each row of the linear form: the column of its constant term, and then that of each variable.
    pub linear: Vec<Vec<usize>>,
}

fn sum(a: &Exponents, b: &Exponents) -> Exponents {
    a.iter().zip(b).map(|(i, j)| i + j).collect()
}

impl Matrix {
    pub fn new(supports: Vec<Vec<Exponents>>, dice: &mut Dice) -> Result<Self, Refusal> {
        let variables = supports.len();
        let too_large = || {
            let degree = |support: &Vec<Exponents>| support.iter().map(|point| point.iter().sum()).max().unwrap_or(0);
            let dense =
                (Integer::from(supports.iter().map(degree).sum::<u32>()) + variables).binomial(variables as u32);
            Refusal::TooLarge { matrix: "resultant matrix", rows: Size::UpTo(dense), limit: MOST_ROWS }
        };
        let all: Vec<Vec<_>> = [simplex(variables).collect()].into_iter().chain(supports.iter().cloned()).collect();
        // Each sum of one point from each support is a lattice point of the shifted sum, and those are quick to count.
        let mut sums = FxHashSet::from_iter([all[0][0].clone()]);
        for support in &supports {
            let mut next = FxHashSet::default();
            for point in &sums {
                next.extend(support.iter().map(|other| sum(point, other)));
                if next.len() > MOST_ROWS {
                    return Err(too_large());
                }
            }
            sums = next;
        }
        for attempt in 0..30 {
            if let Some(rows) = visit(
                &all,
                &Subdivision::draw(&all, 64 << (attempt / 3), dice),
                sums.iter().min().cloned().unwrap_or_default(),
            ) {
                return if rows.len() > MOST_ROWS { Err(too_large()) } else { Ok(Self::ordered(supports, rows)) };
            }
        }
        give_up("the linear programs of the mixed subdivision cannot be solved in doubles")
    }

    fn ordered(supports: Vec<Vec<Exponents>>, rows: Vec<(usize, Vec<usize>)>) -> Self {
        let mut order: Vec<_> = (0..rows.len()).collect();
        order.sort_by_key(|&point| rows[point].0 == 0);
        let mut places = vec![0; rows.len()];
        order.iter().enumerate().for_each(|(place, &point)| places[point] = place);
        let mut matrix = Self { supports, rows: Vec::new(), linear: Vec::new() };
        for (support, columns) in rows {
            let columns = columns.iter().map(|&point| places[point]).collect();
            match support.checked_sub(1) {
                Some(polynomial) => matrix.rows.push((polynomial, columns)),
                None => matrix.linear.push(columns),
            }
        }
        matrix
    }
}

/// The support and the columns of each point's row, unless a choice was not generic. It stops once there are too many.
fn visit(supports: &[Vec<Exponents>], subdivision: &Subdivision, start: Exponents) -> Option<Vec<(usize, Vec<usize>)>> {
    let (mut points, mut numbers) = (vec![start.clone()], FxHashMap::from_iter([(start, 0)]));
    let mut rows = Vec::new();
    while let Some(point) = points.get(rows.len()).filter(|_| points.len() <= MOST_ROWS) {
        checkpoint();
        let (support, index) = subdivision.row_content(point).filter(|&(support, index)| support > 0 || index == 0)?;
        let (point, diagonal) = (point.clone(), &supports[support][index]);
        let column = |term: &Exponents| {
            let moved: Exponents = sum(&point, term).iter().zip(diagonal).map(|(i, j)| i - j).collect();
            *numbers.entry(moved).or_insert_with_key(|moved| {
                points.push(moved.clone());
                points.len() - 1
            })
        };
        rows.push((support, supports[support].iter().map(column).collect()));
    }
    rows.resize(points.len(), Default::default());
    Some(rows)
}
