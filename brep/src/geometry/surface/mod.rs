//! Exact surfaces: an equation that identifies each, and the geometry that gives it a chart.

mod canonical;
mod chart;
mod differential;
mod embedding;
mod motion;
mod plane_curve;
mod short;
mod sides;
mod twist;

use std::array::from_fn;
use std::sync::Arc;

use rug::{Integer, Rational};
use selvedge_kernel::number::{Double, Enclosure, Interval, Precision, Sign};
use selvedge_kernel::polynomial::{Form, Poly2};

pub(crate) use canonical::Canonical;
pub(crate) use chart::{Chart, OnSeam};
pub(crate) use embedding::{Embedding, Outline};
pub(crate) use motion::Motion;
pub(crate) use plane_curve::{Corner, Left, MOST_DEGREE, PlaneCurve};
pub(crate) use twist::Twist;

use crate::csg::{Affine, Vector};
use crate::geometry::space::enclosed::{Enclosed, once_rounded};
use crate::geometry::space::{Extent, Vec3};

/// A surface with an inside and an outside.
#[derive(Clone, Debug)]
pub(crate) struct Surface {
    /// The same for all surfaces with this point set, whichever side is their inside.
    pub(crate) form: Arc<Form>,
    /// The sign of the form on the outside.
    pub(crate) outside: Sign,
    pub(crate) geometry: Geometry,
}

#[derive(Clone, Debug)]
pub(crate) enum Geometry {
    Plane(Plane),
    Curved(Box<Curved>),
}

/// The plane `a x + b y + c z + d = 0`, which is negative inside.
#[derive(Clone, Debug)]
pub(crate) struct Plane {
    pub(crate) coefficients: [Integer; 4],
    /// The coefficients times one positive factor.
    pub(crate) rough: [Interval; 4],
    /// The outward unit normal, rounded.
    pub(crate) normal: Vec3,
    /// The value of `normal · p` on the plane, rounded.
    pub(crate) offset: f64,
}

/// A canonical shape under an affine map.
#[derive(Clone, Debug)]
pub(crate) struct Curved {
    pub(crate) shape: Canonical,
    pub(crate) frame: Affine,
    /// The rows of the inverse map in homogeneous coordinates, times a positive factor.
    inverse: [[Integer; 4]; 4],
    /// The gradient and the offset of each canonical coordinate.
    enclosed_inverse: [(Enclosed, Interval); 3],
    pub(crate) embedding: Embedding,
}

/// The fractions times their least common denominator, and that denominator.
pub(crate) fn clear_denominators<'a>(values: impl Iterator<Item = &'a Rational> + Clone) -> (Vec<Integer>, Integer) {
    let common = values.clone().fold(Integer::from(1), |common, value| match common.is_divisible(value.denom()) {
        true => common,
        false => common.lcm(value.denom()),
    });
    let whole = |value: &Rational| match value.is_zero() || *value.denom() == common {
        true => value.numer().clone(),
        false => Integer::from(common.div_exact_ref(value.denom())) * value.numer(),
    };
    (values.map(whole).collect(), common)
}

/// The rows of an affine map in homogeneous coordinates, times a positive factor.
pub(crate) fn homogeneous_rows(map: &Affine) -> [[Integer; 4]; 4] {
    let (mut entries, denominator) =
        clear_denominators(map.axes.iter().chain([&map.origin]).flat_map(|column| &column.0));
    from_fn(|i| match i {
        3 => [Integer::ZERO, Integer::ZERO, Integer::ZERO, denominator.clone()],
        _ => from_fn(|j| std::mem::take(&mut entries[3 * j + i])),
    })
}

/// The inverse of [`homogeneous_rows`], by cofactors, unless the map is singular.
fn inverse_rows(rows: &[[Integer; 4]; 4]) -> Option<[[Integer; 4]; 4]> {
    let cofactor = |i: usize, j: usize| {
        let ([a, b], [c, d]) = ([(i + 1) % 3, (i + 2) % 3], [(j + 1) % 3, (j + 2) % 3]);
        Integer::from(&rows[a][c] * &rows[b][d]) - &rows[a][d] * &rows[b][c]
    };
    let adjugate: [[Integer; 3]; 3] = from_fn(|i| from_fn(|j| cofactor(j, i)));
    let against =
        |i: usize, column: usize| (0..3).map(|j| Integer::from(&adjugate[i][j] * &rows[j][column])).sum::<Integer>();
    let mut inverse: [[Integer; 4]; 4] = from_fn(|i| match i {
        3 => [Integer::ZERO, Integer::ZERO, Integer::ZERO, against(0, 0)],
        _ => from_fn(|j| if j == 3 { -against(i, 3) } else { (&adjugate[i][j] * &rows[3][3]).into() }),
    });
    if inverse[3][3].is_zero() {
        return None;
    }
    let content = inverse
        .iter()
        .flatten()
        .fold(Integer::ZERO, |content, entry| if content == 1 { content } else { content.gcd(entry) });
    let divisor = if inverse[3][3].is_negative() { -content } else { content };
    inverse.iter_mut().flatten().for_each(|entry| entry.div_exact_mut(&divisor));
    Some(inverse)
}

impl Surface {
    /// The plane with these coefficients, unless the first three are zero.
    pub(crate) fn plane(mut coefficients: [Integer; 4]) -> Option<Self> {
        let content = coefficients
            .iter()
            .fold(Integer::ZERO, |content, next| if content == 1 { content } else { content.gcd(next) });
        if content > 1 {
            coefficients.iter_mut().for_each(|coefficient| coefficient.div_exact_mut(&content));
        }
        Self::of_coprime(coefficients)
    }

    fn of_coprime(coefficients: [Integer; 4]) -> Option<Self> {
        let scale = coefficients[..3].iter().map(Integer::significant_bits).max().filter(|&bits| bits > 0)?;
        let rough = coefficients.each_ref().map(|coefficient| Interval::from_integer(coefficient, scale.into()));
        let outside = Sign::positive_if(coefficients.iter().find(|first| !first.is_zero())?.is_positive());
        let normal = Vec3::from_fn(|i, _| rough[i].mid());
        let form = Form::linear(
            coefficients.each_ref().map(|own| if outside == Sign::Positive { own.clone() } else { (-own).into() }),
        );
        let plane = Plane { coefficients, rough, normal: normal.normalize(), offset: -rough[3].mid() / normal.norm() };
        Some(Self { form: Arc::new(form), outside, geometry: Geometry::Plane(plane) })
    }

    /// The plane through three points with integer coordinates over one denominator, unless they are collinear. They
    /// run counter-clockwise seen from outside.
    pub(crate) fn spanned(points: [&[Integer]; 3], denominator: &Integer) -> Option<Self> {
        if let Some(coefficients) = short::spanned(points, denominator) {
            return Self::of_coprime(coefficients.map(Integer::from));
        }
        let [a, b, c] = points;
        let [u, v] = [b, c].map(|point| from_fn::<_, 3, _>(|i| Integer::from(&point[i] - &a[i])));
        let [x, y, z] =
            from_fn(|i| Integer::from(&u[(i + 1) % 3] * &v[(i + 2) % 3]) - &u[(i + 2) % 3] * &v[(i + 1) % 3]);
        let offset = Integer::from(&x * &a[0]) + &y * &a[1] + &z * &a[2];
        Self::plane([x * denominator, y * denominator, z * denominator, -offset])
    }

    /// The boundary of the half-space `normal · p <= offset`, unless the normal is zero.
    pub(crate) fn half_space(normal: &Vector, offset: &Rational) -> Option<Self> {
        let (mut entries, _) = clear_denominators(normal.0.iter().chain([offset]));
        entries[3] *= -1;
        Self::plane(from_fn(|i| std::mem::take(&mut entries[i])))
    }

    /// The plane through a point with this outward normal, unless that is zero.
    pub(crate) fn through(point: &Vector, normal: &Vector) -> Option<Self> {
        Self::half_space(normal, &normal.dot(point))
    }

    /// A shape under a map, unless that is singular.
    pub(crate) fn curved(shape: Canonical, frame: Affine) -> Option<Self> {
        let curved = Curved::new(shape, frame)?;
        let (form, outside) = curved.shape.equation(&curved.canonical_forms()).normalised();
        Some(Self { form: Arc::new(form), outside, geometry: Geometry::Curved(Box::new(curved)) })
    }

    pub(crate) fn as_plane(&self) -> Option<&Plane> {
        match &self.geometry {
            Geometry::Plane(plane) => Some(plane),
            Geometry::Curved(_) => None,
        }
    }

    pub(crate) fn as_curved(&self) -> Option<&Curved> {
        match &self.geometry {
            Geometry::Plane(_) => None,
            Geometry::Curved(curved) => Some(curved),
        }
    }

    /// Whether one chart covers this surface and another with the same form. Some forms have two sheets.
    pub(crate) fn shares_sheet(&self, other: &Self) -> bool {
        let (Some(own), Some(other)) = (self.as_curved(), other.as_curved()) else { return true };
        match &own.shape {
            Canonical::Torus { radius, .. } => {
                matches!(&other.shape, Canonical::Torus { radius: other, .. } if radius.cmp0() == other.cmp0())
            }
            Canonical::HyperbolicCylinder { .. } | Canonical::TwoSheets { .. } => {
                let axis = if matches!(own.shape, Canonical::TwoSheets { .. }) { 2 } else { 1 };
                let vertex = &other.frame.origin + &other.frame.axes[axis];
                let row = &own.inverse[axis];
                (Vector(from_fn(|i| (&row[i]).into())).dot(&vertex) + &row[3]).is_positive()
            }
            _ => true,
        }
    }
}

impl Plane {
    /// The outward normal, exactly and of any length.
    pub(crate) fn exact_normal(&self) -> Vector {
        Vector(from_fn(|i| (&self.coefficients[i]).into()))
    }

    /// The value of the equation at a point.
    pub(crate) fn value(&self, point: &Vector) -> Rational {
        self.exact_normal().dot(point) + &self.coefficients[3]
    }
}

impl Curved {
    /// The one singular point of a quadric cone, or of a horn torus that touches its axis at its centre.
    pub(crate) fn lone_singularity(&self) -> Option<Vector> {
        match &self.shape {
            Canonical::Torus { radius, section: [[a, c], [b, d]], .. } => {
                let dot = |[x, y]: [&Rational; 2]| Rational::from(a * x) + Rational::from(b * y);
                (dot([a, b]) == Rational::from(radius.square_ref()) && dot([c, d]).is_zero())
                    .then(|| self.frame.origin.clone())
            }
            _ => self.apex(),
        }
    }

    fn new(shape: Canonical, frame: Affine) -> Option<Self> {
        let inverse = inverse_rows(&homogeneous_rows(&frame))?;
        let entry = |i: usize, j: usize| Double.ratio(&inverse[i][j], &inverse[3][3]);
        let enclosed_inverse = from_fn(|i| (from_fn(|j| entry(i, j)), entry(i, 3)));
        let embedding = Embedding::new(&shape, &frame, &enclosed_inverse.map(|(gradient, _)| gradient));
        Some(Self { embedding, shape, frame, inverse, enclosed_inverse })
    }

    /// The homogeneous canonical coordinates, as linear forms in those of space.
    fn canonical_forms(&self) -> [Form; 4] {
        self.inverse.clone().map(Form::linear)
    }

    /// The plane on which one canonical coordinate is `level`. Its outside is above if `upward`, and otherwise below.
    pub(crate) fn level_plane(&self, axis: usize, level: &Rational, upward: bool) -> Surface {
        let coefficient =
            |i: usize| Integer::from(&self.inverse[axis][i] * level.denom()) - &self.inverse[3][i] * level.numer();
        Surface::plane(from_fn(|i| if upward { coefficient(i) } else { -coefficient(i) }))
            .expect("the frame is invertible")
    }

    /// For a torus that meets its axis, a form that is negative on the inner sheet and positive on the outer one.
    pub(crate) fn sheet_separator(&self) -> Option<Form> {
        let Canonical::Torus { radius, section, weight } = &self.shape else { return None };
        self.shape
            .meets_axis()
            .then(|| canonical::even_and_odd_parts(radius, section, weight, &self.canonical_forms()).0.normalised().0)
    }

    /// A polynomial in the first two canonical coordinates as a normalised form, and the sign of the factor.
    pub(crate) fn swept_form(&self, poly: &Poly2) -> (Arc<Form>, Sign) {
        let degree = plane_curve::total_degree(poly);
        let (form, sign) = plane_curve::homogenise(poly, degree, &self.canonical_forms()).normalised();
        (Arc::new(form), sign)
    }

    /// For a sphere, a cone or a torus: encloses how far its points in an extent are from its axis or centre, and how far
    /// along the axis, in canonical lengths.
    pub(crate) fn radii(&self, extent: &Extent) -> (Interval, Interval) {
        let heights = || extent.values(&self.enclosed_inverse[2].0, self.enclosed_inverse[2].1);
        match (self.embedding.outline, self.tube()) {
            (_, Some((radius, [width, _]))) => (radius.add(&Interval::rounded(0.0, width)), heights()),
            (Outline::Ruled([slope, _]), _) => {
                (once_rounded(slope).mul(&heights()).add(&Interval::exact(1.0)), heights())
            }
            _ => (Interval::exact(1.0), Interval::exact(0.0)),
        }
    }

    /// The apex, if this is a cone.
    pub(crate) fn apex(&self) -> Option<Vector> {
        match &self.shape {
            Canonical::Ruled { slopes: [m, n], .. } if m == n && !m.is_zero() => {
                Some(&self.frame.origin - &(&self.frame.axes[2] / m))
            }
            _ => None,
        }
    }
}
