//! The values at which a matrix polynomial loses rank, as the eigenvalues of its block companion matrix.

use nalgebra::linalg::balancing::balance_parlett_reinsch;
use nalgebra::{Complex, DMatrix, DVector};

use crate::meter::checkpoint;

/// A direction counts as absent if it is this much weaker than the strongest.
const RANK_TOLERANCE: f64 = 1e-10;
/// Values that are unlikely to be eigenvalues.
const ORIGINS: [f64; 4] = [0.613_7, -0.829_3, 1.372_1, -0.271_9];

/// A matrix whose entries are polynomials in one variable.
#[derive(Clone, Debug)]
pub struct MatrixPolynomial(Vec<DMatrix<f64>>);

/// An orthonormal basis of the span of the columns, by Gram and Schmidt's method with pivoting.
fn span(mut columns: DMatrix<f64>, floor: f64) -> DMatrix<f64> {
    let mut basis: Vec<DVector<f64>> = Vec::new();
    while basis.len() < columns.nrows().min(columns.ncols()) {
        checkpoint();
        let (longest, length) =
            DVector::from_iterator(columns.ncols(), columns.column_iter().map(|column| column.norm())).argmax();
        if length <= floor {
            break;
        }
        let unit = basis
            .iter()
            .fold(columns.column(longest) / length, |unit, known| &unit - known * known.dot(&unit))
            .normalize();
        columns.ger(-1.0, &unit, &columns.tr_mul(&unit), 1.0);
        basis.push(unit);
    }
    DMatrix::from_fn(columns.nrows(), basis.len(), |row, column| basis[column][row])
}

/// An orthonormal basis of the vectors that are orthogonal to every column.
pub(super) fn complement(columns: DMatrix<f64>) -> DMatrix<f64> {
    let (order, floor) = (columns.nrows(), RANK_TOLERANCE * columns.amax());
    let basis = span(columns, floor);
    span(DMatrix::identity(order, order) - &basis * basis.transpose(), 1e-6)
}

/// Orthonormal bases of the columns' span and of the rows'. Between them the matrix is square and regular.
pub(crate) fn largest_minor(matrix: &DMatrix<f64>) -> [DMatrix<f64>; 2] {
    let left = span(matrix.clone(), RANK_TOLERANCE * matrix.amax());
    let right = span(matrix.tr_mul(&left), 0.0);
    [left, right]
}

impl MatrixPolynomial {
    /// The polynomial with these coefficients, the constant one first. They have one shape, which need not be square.
    pub fn new(coefficients: Vec<DMatrix<f64>>) -> Self {
        assert!(
            coefficients.iter().all(|matrix| matrix.shape() == coefficients[0].shape()) && !coefficients.is_empty()
        );
        Self(coefficients)
    }

    /// The coefficients in powers of `x - origin`.
    fn about(&self, origin: f64) -> Vec<DMatrix<f64>> {
        let mut moved = self.0.clone();
        for done in 1..moved.len() {
            for power in (done..moved.len()).rev() {
                moved[power - 1] = &moved[power - 1] + &moved[power] * origin;
            }
        }
        moved
    }

    /// The finite values at which the rank drops, roughly.
    ///
    /// The variable is changed to `1 / (x - origin)`, which makes the value at the origin the leading matrix. So the
    /// original leading matrix may be singular. If every value is singular, a minor of the largest rank is taken, and
    /// its eigenvalues include some extraneous ones.
    pub fn eigenvalues(&self) -> Vec<Complex<f64>> {
        ORIGINS.into_iter().find_map(|origin| self.eigenvalues_about(origin, 0)).unwrap_or_default()
    }

    /// The eigenvalues of a square one, unless it looks singular everywhere or the iteration fails.
    pub(crate) fn regular_eigenvalues(&self) -> Option<Vec<Complex<f64>>> {
        ORIGINS.into_iter().find_map(|origin| self.eigenvalues_about(origin, self.0[0].nrows()))
    }

    fn eigenvalues_about(&self, origin: f64, least_rank: usize) -> Option<Vec<Complex<f64>>> {
        let moved = self.about(origin);
        let [left, right] = Some(largest_minor(&moved[0])).filter(|[left, _]| left.ncols() >= least_rank)?;
        let (rank, degree) = (left.ncols(), moved.len() - 1);
        if rank * degree == 0 {
            return Some(Vec::new());
        }
        let minor = |matrix: &DMatrix<f64>| left.tr_mul(matrix) * &right;
        let leading = Some(minor(&moved[0])).filter(DMatrix::is_square)?.lu();
        let mut companion =
            DMatrix::from_fn(rank * degree, rank * degree, |row, column| f64::from(row == column + rank));
        for (block, matrix) in moved[1..].iter().enumerate() {
            companion.view_mut((0, block * rank), (rank, rank)).copy_from(&-leading.solve(&minor(matrix))?);
        }
        checkpoint();
        let size = Some(companion.amax()).filter(|size| size.is_finite())?;
        // An entry of rounding noise keeps the balancing, which divides by the norms of rows, from an empty one.
        companion.add_scalar_mut(size * 1e-18 + f64::MIN_POSITIVE.sqrt());
        balance_parlett_reinsch(&mut companion);
        let inverses = companion.try_schur(4.0 * f64::EPSILON, 100 * rank * degree)?.complex_eigenvalues();
        Some(inverses.iter().filter(|inverse| inverse.norm() > 1e-12).map(|inverse| inverse.inv() + origin).collect())
    }
}
