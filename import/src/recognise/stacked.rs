//! Fits the surfaces whose sections in parallel planes are ellipses: quartic cones, and tori of any shape.
//!
//! Any exact spline of one has those sections for the curves along one of its parameters.

use nalgebra::{DMatrix, Matrix2, Matrix3, Rotation2};

use super::Samples;
use super::refine::{descended, solve};
use crate::form::{Form, Kind, Taper, Tube, axes_about};
use crate::{Vec2, Vec3, least_axis, mean};

/// The points `centre + M u` for the unit vectors `u`, where `M Mᵀ` is the shape.
struct Ellipse {
    centre: Vec2,
    shape: Matrix2<f64>,
}

/// The rotation whose columns are the eigenvectors of a symmetric matrix.
fn principal(matrix: &Matrix2<f64>) -> Matrix2<f64> {
    Rotation2::new(0.5 * libm::atan2(2.0 * matrix.m12, matrix.m11 - matrix.m22)).into()
}

/// Square columns whose product with their transpose is a positive matrix.
fn root(matrix: &Matrix2<f64>) -> Matrix2<f64> {
    let axes = principal(matrix);
    axes * Matrix2::from_diagonal(&(axes.tr_mul(matrix) * axes).diagonal().map(f64::sqrt))
}

impl Ellipse {
    /// The conic through some points, if that is one.
    fn through(points: &[Vec2]) -> Option<Self> {
        let middle = points.iter().sum::<Vec2>() / points.len() as f64;
        // In coordinates in which the points are spread evenly, a short arc is as well posed as any.
        let spread = points.iter().map(|point| (point - middle) * (point - middle).transpose()).sum::<Matrix2<f64>>();
        let units = root(&(spread / points.len() as f64));
        let even = units.try_inverse().filter(|own| points.len() >= 6 && own.iter().all(|entry| entry.is_finite()))?;
        let terms = points
            .iter()
            .map(|point| even * (point - middle))
            .flat_map(|at| [at.x * at.x, 2.0 * at.x * at.y, at.y * at.y, 2.0 * at.x, 2.0 * at.y, 1.0]);
        let rows = DMatrix::from_row_iterator(points.len(), 6, terms).try_svd(false, true, f64::EPSILON, 500)?.v_t?;
        let [xx, xy, yy, x, y, constant] = std::array::from_fn(|i| rows[(5, i)]);
        let inverse = Matrix2::new(xx, xy, xy, yy).try_inverse()?;
        let centre = -inverse * Vec2::new(x, y);
        let shape = inverse * -(constant + centre.dot(&Vec2::new(x, y)));
        (shape.m11 > 0.0 && shape.determinant() > 0.0)
            .then(|| Self { centre: middle + units * centre, shape: units * shape * units.transpose() })
    }
}

/// The line that is nearest to some pairs: its value at 0, and its slope.
fn line(pairs: impl Iterator<Item = (f64, f64)>) -> Option<[f64; 2]> {
    solve(2, pairs.flat_map(|(at, value)| [1.0, at, value])).map(|own| [own[0], own[1]])
}

/// Ellipses whose centres are on a line.
struct Stack {
    /// The centre at the height 0.
    origin: Vec3,
    /// Two that are orthonormal in the planes of the sections, and the step of the centre for a unit of height.
    units: Matrix3<f64>,
    /// Each with its height.
    shapes: Vec<(f64, Matrix2<f64>)>,
}

impl Stack {
    /// That of some curves, if they are within `slack` of parallel planes.
    fn new(curves: &[Vec<Vec3>], slack: f64) -> Option<Self> {
        let middles = Vec::from_iter(curves.iter().map(|curve| mean(curve)));
        let offsets = || curves.iter().zip(&middles).flat_map(|(own, middle)| own.iter().map(move |at| at - middle));
        let (normal, start) = (least_axis(&offsets().map(|at| at * at.transpose()).sum())?, mean(&middles));
        offsets().all(|at| at.dot(&normal).abs() <= slack).then_some(())?;
        let axes = axes_about(&normal, None);
        let section = |(curve, middle): (&Vec<Vec3>, &Vec3)| {
            let flat = Vec::from_iter(curve.iter().map(|at| axes.tr_mul(&(at - start)).xy()));
            Some((normal.dot(&(middle - start)), Ellipse::through(&flat)?))
        };
        let all = Some(Vec::from_iter(curves.iter().zip(&middles).filter_map(section))).filter(|all| all.len() >= 6)?;
        let [x, y] = [0, 1].map(|i| line(all.iter().map(|(height, own)| (*height, own.centre[i]))));
        let (x, y) = (x?, y?);
        Some(Self {
            origin: start + axes * Vec3::new(x[0], y[0], 0.0),
            units: axes * Matrix3::new(1.0, 0.0, x[1], 0.0, 1.0, y[1], 0.0, 0.0, 1.0),
            shapes: all.into_iter().map(|(height, own)| (height, own.shape)).collect(),
        })
    }

    fn form(&self, kind: Kind, flat: Matrix2<f64>, [level, height]: [f64; 2]) -> Form {
        let mut scales = flat.to_homogeneous();
        scales.m33 = height;
        Form::spanned(kind, self.origin + self.units.column(2) * level, self.units * scales)
    }

    /// All its sections have the same pair of conjugate directions.
    fn quartic_cone(&self) -> Option<Form> {
        let count = self.shapes.len();
        let ([low, high], units) = ([1, count - 2].map(|i| self.shapes[i]), root(&self.shapes[count / 2].1));
        let within =
            |units: &Matrix2<f64>, shape: &Matrix2<f64>| units.try_inverse().map(|own| own * shape * own.transpose());
        let units = units * principal(&within(&units, &(high.1 - low.1))?);
        let shapes =
            self.shapes.iter().map(|(at, own)| Some((*at, within(&units, own)?))).collect::<Option<Vec<_>>>()?;
        let [a, b] = [0, 1].map(|i| line(shapes.iter().map(|(at, own)| (*at, own[(i, i)].sqrt()))));
        let (a, b, height) = (a?, b?, (high.0 - low.0).abs());
        let taper = Taper([a, b].map(|[size, slope]| slope * height / size));
        Some(self.form(Kind::QuarticCone(taper), units * Matrix2::new(a[0], 0.0, 0.0, b[0]), [0.0, height]))
    }

    /// All its sections are similar, and their sizes and heights are on an ellipse.
    fn torus(&self) -> Option<Form> {
        let mut flat = root(&self.shapes.iter().map(|(_, shape)| shape).sum());
        flat /= flat.determinant().abs().sqrt();
        let points = self.shapes.iter().map(|(height, shape)| Vec2::new(shape.determinant().sqrt().sqrt(), *height));
        let Ellipse { centre, shape } = Ellipse::through(&Vec::from_iter(points))?;
        let (area, height) = (shape.determinant().sqrt(), shape.m22.sqrt());
        let tube = Tube { ring: centre.x * height / area, lean: shape.m12 / area };
        // Without a ring it is a quadric.
        (tube.ring.abs() > 1e-6).then(|| self.form(Kind::Torus(tube), flat * (area / height), [centre.y, height]))
    }
}

/// Those that the rows or the columns of a grid of points give, if either are within `slack` of parallel planes.
pub(super) fn fits(rows: &[Vec<Vec3>], slack: f64) -> Vec<Form> {
    let columns = Vec::from_iter((0..rows[0].len()).map(|i| Vec::from_iter(rows.iter().map(|row| row[i]))));
    let stacks = [rows, &columns].into_iter().filter_map(|curves| Stack::new(curves, slack));
    stacks.flat_map(|stack| [stack.quartic_cone(), stack.torus()]).flatten().filter(Form::is_sound).collect()
}

/// One with its origin, its units and its two other numbers changed by some lengths.
fn changed(form: &Form, by: &[f64], size: f64) -> Form {
    let kind = match form.kind {
        Kind::QuarticCone(Taper([m, n])) => Kind::QuarticCone(Taper([m + by[0] / size, n + by[1] / size])),
        Kind::Torus(Tube { ring, lean }) => Kind::Torus(Tube { ring: ring + by[0] / size, lean: lean + by[1] / size }),
        _ => form.kind.clone(),
    };
    Form::spanned(kind, form.origin + Vec3::from_row_slice(&by[2..5]), form.units() + Matrix3::from_row_slice(&by[5..]))
}

/// One that is nearer to the points, unless it starts further away than a limit.
pub(super) fn refined(form: &Form, samples: &Samples, limit: f64) -> Option<Form> {
    descended::<14>(form, samples, limit, changed)
}
