//! Rational charts of surfaces, and their inverses.

use std::array::from_fn;
use std::ops::Deref;
use std::sync::Arc;

use rug::{Integer, Rational};
use selvedge_degeneracy::SpacePoint;
use selvedge_kernel::arrangement::Window;
use selvedge_kernel::certify;
use selvedge_kernel::number::vector::dehomogenise;
use selvedge_kernel::number::{Double, Enclosure, Precision, Sign, only};
use selvedge_kernel::point::Point;
use selvedge_kernel::polynomial::{Form, Poly, Poly2, RationalMap};
use selvedge_kernel::roots::Algebraic;

use super::canonical::{section_equation, semi_axis};
use super::plane_curve::homogenise;
use super::{Canonical, Curved, Embedding, Geometry, Plane, Surface, Twist, clear_denominators, homogeneous_rows};
use crate::geometry::space::{Bounds, Extent, Vec3};

#[derive(Debug)]
enum ChartKind {
    /// Two of the coordinates, less these integers.
    Plane {
        axes: [usize; 2],
        origin: [Integer; 2],
    },
    Curved(Held),
}

/// A curved surface, as a chart holds it.
#[derive(Debug)]
enum Held {
    Shared(Arc<Surface>),
    Own(Box<Curved>),
}

impl Deref for Held {
    type Target = Curved;

    fn deref(&self) -> &Curved {
        match self {
            Self::Shared(surface) => surface.as_curved().expect("only a curved surface is shared"),
            Self::Own(curved) => curved,
        }
    }
}

/// A rational map from the plane onto one sheet of a surface, one to one away from its singular curve.
#[derive(Debug)]
pub(crate) struct Chart {
    pub(crate) map: Arc<RationalMap>,
    pub(crate) twist: Twist,
    /// The chart is used only where this is positive.
    pub(crate) domain: Option<Box<Poly2>>,
    /// Vanishes on the lines that map to singular points.
    pub(crate) singular: Option<Box<Poly2>>,
    kind: ChartKind,
}

/// An exact point cannot be charted, because it is on a seam.
#[derive(Debug)]
pub(crate) struct OnSeam;

impl Chart {
    /// A chart that is well conditioned near `centre`.
    pub(crate) fn new(surface: &Surface, centre: &Vec3, twist: Twist) -> Self {
        match &surface.geometry {
            Geometry::Plane(plane) => Self::of_plane(plane, centre, twist),
            Geometry::Curved(curved) if curved.shape == Canonical::Sphere => {
                let turned = Curved::new(Canonical::Sphere, curved.frame.after(&twist.rotation()));
                Self::of_curved(Held::Own(Box::new(turned.expect("a rotation is invertible"))), twist)
            }
            Geometry::Curved(curved) => Self::of_curved(Held::Own(curved.clone()), twist),
        }
    }

    /// The same, without a copy of the surface.
    pub(crate) fn sharing(surface: &Arc<Surface>, centre: &Vec3, twist: Twist) -> Self {
        match surface.as_curved() {
            Some(curved) if curved.shape != Canonical::Sphere => Self::of_curved(Held::Shared(surface.clone()), twist),
            _ => Self::new(surface, centre, twist),
        }
    }

    fn of_plane(plane: &Plane, centre: &Vec3, twist: Twist) -> Self {
        let height = plane.normal.iamax();
        let axes = [(height + 1) % 3, (height + 2) % 3];
        let origin = axes.map(|axis| Integer::from_f64(centre[axis]).unwrap_or_default());
        let flip = if plane.coefficients[height].is_negative() { 1 } else { -1 };
        let [a, b, d] = [axes[0], axes[1], 3].map(|i| Integer::from(&plane.coefficients[i] * flip));
        let w = plane.coefficients[height].clone().abs();
        let mut coordinates: [Poly2; 4] = Default::default();
        coordinates[axes[0]] = Poly2::in_u(Poly::new([(&origin[0] * &w).into(), w.clone()]));
        coordinates[axes[1]] = Poly2::in_v(&Poly::new([(&origin[1] * &w).into(), w.clone()]));
        coordinates[height] = Poly2::new([Poly::new([d + &a * &origin[0] + &b * &origin[1], a]), Poly::new([b])]);
        coordinates[3] = Poly2::in_u(Poly::new([w]));
        let map = Arc::new(RationalMap::new(coordinates));
        Self { map, twist, domain: None, singular: None, kind: ChartKind::Plane { axes, origin } }
    }

    fn of_curved(curved: Held, twist: Twist) -> Self {
        let (canonical, radial) = canonical_chart(&curved.shape, twist);
        let coordinates = homogeneous_rows(&curved.frame).map(|row| Poly2::combination(row.iter().zip(&canonical)));
        let (domain, singular) = match &curved.shape {
            Canonical::HyperbolicCylinder { .. } | Canonical::TwoSheets { .. } | Canonical::OneSheet { .. } => {
                (Some(canonical[3].clone()), None)
            }
            Canonical::Ruled { .. } => (None, radial.filter(|radial| radial.rows().len() > 1)),
            Canonical::Swept(curve) => (None, Some(Poly2::in_u(curve.singular()))),
            shape if shape.meets_axis() => (radial.clone(), radial),
            _ => (None, None),
        };
        let [domain, singular] = [domain, singular].map(|poly| poly.map(Box::new));
        Self { map: Arc::new(RationalMap::new(coordinates)), twist, domain, singular, kind: ChartKind::Curved(curved) }
    }

    pub(crate) fn shape(&self) -> Option<&Canonical> {
        match &self.kind {
            ChartKind::Plane { .. } => None,
            ChartKind::Curved(curved) => Some(&curved.shape),
        }
    }

    /// The surface in doubles, in the chart's own frame, unless it is a plane.
    pub(crate) fn embedding(&self) -> Option<&Embedding> {
        match &self.kind {
            ChartKind::Plane { .. } => None,
            ChartKind::Curved(curved) => Some(&curved.embedding),
        }
    }

    pub(crate) fn periodic(&self) -> [bool; 2] {
        self.shape().map_or([false; 2], Canonical::periodic)
    }

    /// Positive multiples of some forms, in the chart.
    ///
    /// A few quartics go through the canonical coordinates if the map is long. That spares the products of its
    /// coordinates, and what a form has of the same frame cancels first.
    pub(crate) fn sections<'a>(&self, forms: impl Iterator<Item = &'a Form> + Clone) -> Vec<Poly2> {
        let is_quartic = |form: &&Form| form.degree() >= 4;
        let detour = match &self.kind {
            ChartKind::Curved(curved)
                if (1..=4).contains(&forms.clone().filter(is_quartic).count())
                    && self.map.coordinates()[3].bits() > if self.periodic()[1] { 32 } else { 192 } =>
            {
                let map = RationalMap::new(canonical_chart(&curved.shape, self.twist).0);
                Some((homogeneous_rows(&curved.frame).map(Form::linear), map))
            }
            _ => None,
        };
        let section = |form: &Form| match detour.as_ref().filter(|_| is_quartic(&form)) {
            Some((frame, map)) => {
                let (short, sign) = form.substitute(frame).normalised();
                map.pull_back(&if sign == Sign::Positive { short } else { short.times(&Integer::from(-1)) })
            }
            None => self.map.pull_back(form),
        };
        forms.map(section).collect()
    }

    /// Holds the parameters of the points that are in a box and in one of some extents, where `None` is all space.
    pub(crate) fn window<'a>(
        &self,
        bounds: &Bounds,
        extents: impl Iterator<Item = Option<&'a Extent>> + Clone,
    ) -> Window {
        let curved = match &self.kind {
            ChartKind::Plane { axes, origin } => {
                return Window::Ranges(from_fn(|i| {
                    let [low, high] = [bounds.low, bounds.high]
                        .map(|corner| Double.exact(corner[axes[i]]).sub(&Double.integer(&origin[i], 0)));
                    Some([low.low(), high.high()])
                }));
            }
            ChartKind::Curved(curved) => curved,
        };
        let range = |axis: usize| {
            let (gradient, offset) = &curved.enclosed_inverse[axis];
            extents.clone().try_fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], extent| {
                let values = extent?.values(gradient, *offset);
                Some([low.min(values.low()), high.max(values.high())])
            })
        };
        Window::Ranges(match curved.shape {
            Canonical::Sphere | Canonical::TwoSheets { .. } => return Window::Everywhere,
            Canonical::Ruled { .. } | Canonical::HyperbolicCylinder { .. } | Canonical::Swept(_) => [None, range(2)],
            Canonical::Paraboloid | Canonical::Saddle => [range(0), range(1)],
            Canonical::ParabolicCylinder => [range(0), range(2)],
            Canonical::OneSheet { .. } | Canonical::Torus { .. } => [None; 2],
        })
    }

    /// The parameters of a point that is known to be on the surface. The outer answer is `None` unless the enclosures
    /// tell, and the inner one if the point is on the form's other sheet.
    pub(crate) fn invert<P: Precision>(&self, p: P, point: &[P::Real; 3]) -> Option<Option<[P::Real; 2]>> {
        let curved = match &self.kind {
            ChartKind::Plane { axes, origin } => {
                return Some(Some(from_fn(|i| point[axes[i]].sub(&p.integer(&origin[i], 0)))));
            }
            ChartKind::Curved(curved) => curved,
        };
        let [x, y, z] = canonical(p, curved, point)?;
        let number = |value: &Rational| p.ratio(value.numer(), value.denom());
        let (one, weight) = (p.exact(1.0), number(curved.shape.weight()));
        let around = |a: &P::Real, b: &P::Real| self.twist.parameter(p, 0, &weight, [x.div(a)?, y.div(b)?]);
        let radial_squared = || x.mul(&x).add(&y.mul(&y).mul(&weight));
        Some(Some(match &curved.shape {
            Canonical::Sphere => [x.div(&one.add(&z))?, y.div(&one.add(&z))?],
            Canonical::Ruled { slopes, .. } => {
                let [a, b] = slopes.each_ref().map(|slope| one.add(&number(slope).mul(&z)));
                [around(&a, &b)?, z]
            }
            Canonical::Paraboloid | Canonical::Saddle => [x, y],
            Canonical::ParabolicCylinder => [x, z],
            Canonical::HyperbolicCylinder { .. } if y.sign()? == Sign::Negative => return Some(None),
            Canonical::HyperbolicCylinder { .. } => [x.div(&one.add(&y))?, z],
            Canonical::TwoSheets { .. } if z.sign()? == Sign::Negative => return Some(None),
            Canonical::TwoSheets { .. } => [x.div(&one.add(&z))?, y.div(&one.add(&z))?],
            Canonical::OneSheet { .. } => {
                let radial = radial_squared().sqrt()?;
                [around(&radial, &radial)?, z.div(&one.add(&radial))?]
            }
            Canonical::Torus { radius, section, .. } => {
                let radial = radial_squared().sqrt()?;
                if curved.shape.meets_axis() {
                    // On this sheet the even and the odd part of the section's equation cancel. On the other they agree.
                    let c = section_equation(radius, section).each_ref().map(number);
                    let even = c[0].mul(&radial_squared()).add(&c[1].mul(&z).add(&c[2]).mul(&z)).add(&c[3]);
                    if even.sign()? == c[4].mul(&z).add(&c[5]).sign()? {
                        return Some(None);
                    }
                }
                let ([[a, c], [b, d]], offset) =
                    (section.each_ref().map(|axis| axis.each_ref().map(number)), radial.sub(&number(radius)));
                let area = a.mul(&d).sub(&b.mul(&c));
                let (cosine, sine) =
                    (d.mul(&offset).sub(&b.mul(&z)).div(&area)?, a.mul(&z).sub(&c.mul(&offset)).div(&area)?);
                [around(&radial, &radial)?, self.twist.parameter(p, 1, &one, [cosine, sine])?]
            }
            Canonical::Swept(curve) => {
                let ([numerator, denominator], at) = (&curve.inverse, [x, y]);
                let ratio = numerator.value(p, &at).div(&denominator.value(p, &at))?;
                [ratio.shift(numerator.scale() - denominator.scale()), z]
            }
        }))
    }

    /// The parameters of a point on the straight edge to which a general cone narrows, on the same side of the cone as
    /// `beside`, which is on that edge too.
    pub(crate) fn invert_on_fold<P: Precision>(
        &self,
        p: P,
        point: &[P::Real; 3],
        beside: &[P::Real; 2],
    ) -> Option<[P::Real; 2]> {
        let ChartKind::Curved(curved) = &self.kind else { return None };
        let Canonical::Ruled { slopes, .. } = &curved.shape else { return None };
        let one = p.exact(1.0);
        let sizes = slopes.each_ref().map(|slope| one.add(&p.ratio(slope.numer(), slope.denom()).mul(&beside[1])));
        let along = only((0..2).filter(|&i| sizes[i].sign().is_some()))?;
        let known = canonical(p, curved, point)?[along].div(&sizes[along])?;
        let side = Poly2::in_u(self.twist.circle(0, Rational::ONE)[1 - along].clone()).value(p, beside).sign()?;
        let other = one.sub(&known.mul(&known)).sqrt()?.scale(if side == Sign::Positive { 1.0 } else { -1.0 });
        let unit = if along == 0 { [known, other] } else { [other, known] };
        Some([self.twist.parameter(p, 0, &one, unit)?, beside[1].clone()])
    }

    /// The exact parameters of a point on the surface, unless it is singular, a pole or on the form's other sheet.
    pub(crate) fn pull(&self, point: &SpacePoint) -> Result<Option<Point>, OnSeam> {
        let relations = self.relations();
        let [Some(u), Some(v)] = relations.each_ref().map(|relation| point.candidate_roots(relation)) else {
            return Ok(None);
        };
        for (relation, periodic) in relations.iter().zip(self.periodic()) {
            if periodic && relation.last().is_some_and(|leading| point.lies_on(leading)) {
                return Err(OnSeam);
            }
        }
        if u.is_empty() || v.is_empty() {
            return Ok(None);
        }
        Ok(certify!(|p| {
            let Some(at) = self.invert(p, &point.enclose(p)?)? else { return Some(None) };
            let [u, v] = [(&u, &at[0]), (&v, &at[1])]
                .map(|(roots, at)| only(roots.iter().filter(|root| root.enclose(p).meets(at))));
            Some(Some(Point::new(u?.clone(), v?.clone())))
        }))
    }

    /// For a point on a line where the surface meets itself, some numbers that include each of its parameters. On a
    /// swept curve, where `u` is constant along the line, there are none for that.
    pub(crate) fn candidates_on_fold(&self, point: &SpacePoint) -> Result<[Vec<Algebraic>; 2], OnSeam> {
        let mut around = Vec::new();
        if let ChartKind::Curved(curved) = &self.kind
            && let Canonical::Ruled { slopes, .. } = &curved.shape
        {
            let (forms, circle) = (curved.canonical_forms(), self.twist.circle(0, Rational::ONE));
            for i in 0..2 {
                // The coordinate is its semi-axis times the cosine or the sine.
                let (size, along) = (semi_axis(&slopes[i], &forms[2], &forms[3]), forms[i].times(slopes[i].denom()));
                let term =
                    |power| &size.times(circle[i].coefficient(power)) - &along.times(circle[2].coefficient(power));
                let relation = [0, 1, 2].map(term);
                let Some(roots) = point.candidate_roots(&relation) else { continue };
                if point.lies_on(&relation[2]) {
                    return Err(OnSeam);
                }
                around.extend(roots);
            }
        }
        Ok([around, point.candidate_roots(&self.relations()[1]).unwrap_or_default()])
    }

    /// For each parameter, the coefficients of a polynomial that has it as a root, as forms on the surface.
    fn relations(&self) -> [Vec<Form>; 2] {
        let ratio =
            |numerator: &Form, denominator: &Form| vec![numerator.times(&Integer::from(-1)), denominator.clone()];
        let curved = match &self.kind {
            ChartKind::Curved(curved) => curved,
            ChartKind::Plane { axes, origin } => {
                let unit = |axis: usize| Form::linear(from_fn(|i| u8::from(i == axis).into()));
                return from_fn(|i| ratio(&(&unit(axes[i]) - &unit(3).times(&origin[i])), &unit(3)));
            }
        };
        let [x, y, z, w] = curved.canonical_forms();
        let proportional = |first: &Form, a: &Poly, second: &Form, b: &Poly| {
            (0..3).map(|power| &first.times(b.coefficient(power)) - &second.times(a.coefficient(power))).collect()
        };
        let [cosine, sine, _] = self.twist.circle(0, curved.shape.weight());
        let around = |x: &Form, y: &Form| proportional(x, &cosine, y, &sine);
        match &curved.shape {
            Canonical::Sphere | Canonical::TwoSheets { .. } => [ratio(&x, &(&w + &z)), ratio(&y, &(&w + &z))],
            Canonical::Ruled { slopes: [m, n], .. } if m == n => [around(&x, &y), ratio(&z, &w)],
            Canonical::Ruled { slopes: [m, n], .. } => {
                let (x, y) = (&x.times(m.denom()) * &semi_axis(n, &z, &w), &y.times(n.denom()) * &semi_axis(m, &z, &w));
                [around(&x, &y), ratio(&z, &w)]
            }
            Canonical::Paraboloid | Canonical::Saddle => [ratio(&x, &w), ratio(&y, &w)],
            Canonical::ParabolicCylinder => [ratio(&x, &w), ratio(&z, &w)],
            Canonical::HyperbolicCylinder { .. } => [ratio(&x, &(&w + &y)), ratio(&z, &w)],
            Canonical::OneSheet { k } => {
                let [_, height, denominator] = hyperbola(k);
                [around(&x, &y), proportional(&z, &height, &w, &denominator)]
            }
            Canonical::Torus { radius, section, .. } => {
                let [_, height, denominator] = torus_profile(radius, section, self.twist);
                [around(&x, &y), proportional(&z, &height, &w, &denominator)]
            }
            Canonical::Swept(curve) => {
                let forms = curved.canonical_forms();
                let [numerator, denominator] =
                    curve.inverse.each_ref().map(|poly| homogenise(poly, curve.degree() - 1, &forms));
                [ratio(&numerator, &denominator), ratio(&z, &w)]
            }
        }
    }
}

/// The canonical coordinates of a point.
fn canonical<P: Precision>(p: P, curved: &Curved, point: &[P::Real; 3]) -> Option<[P::Real; 3]> {
    let scale = i64::from(curved.inverse[3][3].significant_bits());
    let apply = |row: &[Integer; 4]| {
        (0..3).fold(p.integer(&row[3], scale), |sum, i| sum.add(&point[i].mul(&p.integer(&row[i], scale))))
    };
    dehomogenise(&curved.inverse.each_ref().map(apply))
}

/// `(1 + k t², 2 t, 1 - k t²)`: the hyperbola `a² - k b² = 1`, in homogeneous coordinates.
fn hyperbola(k: &Rational) -> [Poly; 3] {
    let (n, d) = (k.numer().clone(), k.denom().clone());
    [
        Poly::new([d.clone(), Integer::ZERO, n.clone()]),
        Poly::new([Integer::ZERO, d.clone() * 2u32]),
        Poly::new([d, Integer::ZERO, -n]),
    ]
}

/// The section of a torus as homogeneous `(ρ, z)`.
fn torus_profile(radius: &Rational, [[a, c], [b, d]]: &[[Rational; 2]; 2], twist: Twist) -> [Poly; 3] {
    let (entries, common) = clear_denominators([a, b, radius, c, d].into_iter());
    let circle = twist.circle(1, Rational::ONE);
    [
        Poly::new(&entries[..3]).substitute(&circle),
        Poly::new(&entries[3..]).substitute(&circle),
        &circle[2] * &Poly::new([common]),
    ]
}

/// The homogeneous canonical coordinates, and for a shape about an axis a polynomial that vanishes where it meets it.
fn canonical_chart(shape: &Canonical, twist: Twist) -> ([Poly2; 4], Option<Poly2>) {
    let (in_u, in_v) = (|poly: &Poly| Poly2::in_u(poly.clone()), Poly2::in_v);
    let (u, v, one) = (in_u(&Poly::new([0, 1])), in_v(&Poly::new([0, 1])), in_u(&Poly::one()));
    let revolve = |[a, b]: [&Poly; 2], z: &Poly, w: &Poly| {
        let [cosine, sine, norm] = twist.circle(0, shape.weight()).map(Poly2::in_u);
        let radial = in_v(&if a == b { a.clone() } else { a * b });
        ([&cosine * &in_v(a), &sine * &in_v(b), &norm * &in_v(z), &norm * &in_v(w)], Some(radial))
    };
    let stereographic = |k: &Rational| {
        let [plus, double, minus] = hyperbola(k);
        let bend = in_v(&Poly::new([Integer::ZERO, Integer::ZERO, k.numer().clone()]));
        ([in_u(&double), in_v(&double), &in_u(&plus) + &bend, &in_u(&minus) - &bend], None)
    };
    match shape {
        Canonical::Sphere => stereographic(&Rational::from(-1)),
        Canonical::TwoSheets { k } => stereographic(k),
        Canonical::Ruled { slopes, .. } => {
            let (slopes, common) = clear_denominators(slopes.iter());
            let [a, b] = from_fn(|i| Poly::new([&common, &slopes[i]]));
            revolve([&a, &b], &Poly::new([Integer::ZERO, common.clone()]), &Poly::new([common]))
        }
        Canonical::Paraboloid => ([u.clone(), v.clone(), &(&one - &(&u * &u)) - &(&v * &v), one], None),
        Canonical::Saddle => ([u.clone(), v.clone(), &(&u * &u) - &(&v * &v), one], None),
        Canonical::ParabolicCylinder => ([u.clone(), &one - &(&u * &u), v, one], None),
        Canonical::HyperbolicCylinder { k } => {
            let [plus, double, minus] = hyperbola(k).map(Poly2::in_u);
            ([double, plus, &v * &minus, minus], None)
        }
        Canonical::OneSheet { k } => {
            let [radial, height, denominator] = hyperbola(k);
            revolve([&radial; 2], &height, &denominator)
        }
        Canonical::Torus { radius, section, .. } => {
            let [radial, height, denominator] = torus_profile(radius, section, twist);
            revolve([&radial; 2], &height, &denominator)
        }
        Canonical::Swept(curve) => {
            let [x, y, w] = curve.coordinates.each_ref().map(in_u);
            ([x, y, &v * &w, w], None)
        }
    }
}
