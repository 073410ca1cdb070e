//! Fits a quadric to some points, and finds its kind and its axes.

use nalgebra::{DMatrix, Matrix3};
use selvedge_model::csg::Quadric;

use super::Samples;
use crate::form::{Form, Kind, axes_about};
use crate::{Vec3, eigen};

/// The equation `Σ squares[i] x_i² + linear[i] x_i + constant` in some axes about a point.
struct Equation {
    origin: Vec3,
    axes: [Vec3; 3],
    squares: [f64; 3],
    linear: [f64; 3],
    constant: f64,
    /// The middle of the points.
    middle: Vec3,
    /// Two scales that differ by this share are equal.
    slack: f64,
}

impl Equation {
    fn through(samples: &Samples) -> Option<Self> {
        let middle = samples.iter().map(|[point, _]| point).sum::<Vec3>() / samples.len() as f64;
        // In coordinates in which the points are spread evenly, a flat patch is as well posed as any.
        let spread =
            samples.iter().map(|[point, _]| (point - middle) * (point - middle).transpose()).sum::<Matrix3<f64>>();
        let (squares, axes) = eigen(&(spread / samples.len() as f64))?;
        let even = Matrix3::from_diagonal(&squares.map(|square| 1.0 / square.sqrt())) * axes.transpose();
        even.iter().all(|entry| entry.is_finite()).then_some(())?;
        let terms = samples.iter().map(|[point, _]| even * (point - middle)).flat_map(|at| {
            let [x, y, z] = at.into();
            [x * x, y * y, z * z, 2.0 * x * y, 2.0 * y * z, 2.0 * z * x, x, y, z, 1.0]
        });
        let rows = DMatrix::from_row_iterator(samples.len(), 10, terms).try_svd(false, true, f64::EPSILON, 500)?.v_t?;
        let [xx, yy, zz, xy, yz, zx, x, y, z, constant] = std::array::from_fn(|i| rows[(9, i)]);
        let matrix = even.transpose() * Matrix3::new(xx, xy, zx, xy, yy, yz, zx, yz, zz) * even;
        Self::new(&matrix, even.tr_mul(&Vec3::new(x, y, z)), constant, [middle; 2], 1e-11)
    }

    /// The axes come by falling size of their squares.
    fn new(
        matrix: &Matrix3<f64>,
        linear: Vec3,
        constant: f64,
        [origin, middle]: [Vec3; 2],
        slack: f64,
    ) -> Option<Self> {
        let (values, vectors) = eigen(matrix)?;
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| values[b].abs().total_cmp(&values[a].abs()));
        let axes = order.map(|i| Vec3::from(vectors.column(i)));
        let (squares, linear) = (order.map(|i| values[i]), axes.map(|axis| axis.dot(&linear)));
        Some(Self { origin, axes, squares, linear, constant, middle, slack })
    }

    /// Completes the square of one coordinate.
    fn centre(&mut self, i: usize) {
        let shift = -0.5 * self.linear[i] / self.squares[i];
        self.origin += self.axes[i] * shift;
        self.constant += 0.5 * shift * std::mem::take(&mut self.linear[i]);
    }

    /// The form with these of its axes for `x` and `z`. The one that is `leading`, if any, points towards the middle.
    fn form(&self, kind: Kind, [x, z]: [usize; 2], leading: Option<usize>, mut scales: [f64; 3]) -> Form {
        let mut axes = axes_about(&self.axes[z], Some(&self.axes[x]));
        if leading.is_some_and(|leading| axes.column(leading).dot(&(self.middle - self.origin)) < 0.0) {
            axes.columns_mut(1, 2).neg_mut();
        }
        if (scales[0] / scales[1] - 1.0).abs() < self.slack {
            scales[1] = scales[0];
        }
        Form::upright(kind, self.origin, axes, scales.into())
    }

    fn reach(&self, i: usize, level: f64) -> f64 {
        (level / self.squares[i]).abs().sqrt()
    }

    /// With only the first square.
    fn parabolic_cylinder(&self) -> Form {
        let slope = self.axes[1] * self.linear[1] + self.axes[2] * self.linear[2];
        let (up, width) = (slope.normalize() * self.squares[0].signum(), slope.norm() / self.squares[0].abs());
        let vertex = self.origin - slope * (self.constant / slope.norm_squared());
        let axes = axes_about(&self.axes[0].cross(&up), Some(&self.axes[0]));
        Form::upright(Kind::ParabolicCylinder, vertex - up * width, axes, Vec3::repeat(width))
    }

    /// With the first two squares: a cylinder, and a paraboloid.
    fn of_two_squares(&self) -> [Form; 2] {
        let is_elliptic = self.squares[0] * self.squares[1] > 0.0;
        let x = usize::from(!is_elliptic && self.squares[0] * self.constant < 0.0);
        let [a, b] = [x, 1 - x].map(|i| self.reach(i, self.constant));
        let cylinder = match is_elliptic {
            true => self.form(Kind::Cylinder, [x, 2], None, [a, b, a]),
            false => self.form(Kind::HyperbolicCylinder, [x, 2], Some(1), [a, b, a]),
        };
        let vertex = self.origin - self.axes[2] * (self.constant / self.linear[2]);
        let height = (self.middle - vertex).norm().max(1e-3 * (self.linear[2] / self.squares[0]).abs());
        let up = self.axes[2] * (self.linear[2] * self.squares[0]).signum();
        let [a, b] = [0, 1].map(|i| self.reach(i, self.linear[2] * height));
        let (kind, origin, up) =
            if is_elliptic { (Kind::Paraboloid, vertex - up * height, up) } else { (Kind::Saddle, vertex, -up) };
        [cylinder, Form::upright(kind, origin, axes_about(&up, Some(&self.axes[0])), Vec3::new(a, b, height))]
    }

    /// With all three: a cone if there can be one, and an ellipsoid or a hyperboloid.
    fn central(&self) -> Vec<Form> {
        let differs = |&i: &usize| (1..3).all(|step| self.squares[i] * self.squares[(i + step) % 3] < 0.0);
        let odd = (0..3).find(differs);
        let z =
            odd.unwrap_or(if self.squares[0] / self.squares[1] < self.squares[1] / self.squares[2] { 2 } else { 0 });
        let scales = |level: f64| [1, 2, 0].map(|step| self.reach((z + step) % 3, level));
        let form = |kind, level| self.form(kind, [(z + 1) % 3, z], Some(2), scales(level));
        if odd.is_none() {
            return vec![form(Kind::Sphere, self.constant)];
        }
        let height = self.axes[z].dot(&(self.middle - self.origin));
        let mut cone = form(Kind::Cone, self.squares[z] * height * height);
        cone.origin += self.axes[z] * height;
        vec![
            cone,
            form(if self.squares[z] * self.constant > 0.0 { Kind::OneSheet } else { Kind::TwoSheets }, self.constant),
        ]
    }
}

/// What the best quadric may be, the most special first.
pub(super) fn fits(samples: &Samples) -> Vec<Form> {
    Equation::through(samples).map(forms).unwrap_or_default()
}

/// The same for an equation in the offset from an origin, on the sheet that is nearer to `middle`.
pub(crate) fn of_equation(own: &Quadric, origin: Vec3, middle: Vec3, slack: f64) -> Vec<Form> {
    let equation =
        Equation::new(&own.rough_matrix(), own.linear.to_f64(), own.constant.to_f64(), [origin, middle], slack);
    equation.map(forms).unwrap_or_default()
}

fn forms(mut equation: Equation) -> Vec<Form> {
    equation.centre(0);
    let mut forms = vec![equation.parabolic_cylinder()];
    equation.centre(1);
    forms.extend(equation.of_two_squares());
    equation.centre(2);
    forms.extend(equation.central());
    forms.retain(Form::is_sound);
    forms
}
