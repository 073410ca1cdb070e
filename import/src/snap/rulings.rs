//! Planes, cylinders, cones and extruded splines that are tangent along a line.

use rug::Rational;
use selvedge_model::csg::Vector;

use super::closed::Closed;
use super::directions::{Directions, Lean, Length};
use super::numbers::{direction, towards};
use super::surfaces::{Exact, Surfaces};
use super::system::{Linear, Point, dot, shifted};
use crate::Vec3;
use crate::form::{Form, Kind};

pub(super) struct Ruling {
    /// A point of the line.
    point: Vec3,
    /// For a cylinder or a cone, the direction from its axis to the line.
    radials: [usize; 2],
}

/// The direction of the line on a surface through a point, if there is just one.
fn ruling_at(form: &Form, point: &Vec3) -> Option<Vec3> {
    match form.kind {
        Kind::Cylinder if form.is_round() => Some(form.axis()),
        Kind::Cone if form.is_round() => Some((form.axis() + form.radial(point) * form.slope()).normalize()),
        Kind::Swept(_) => Some(form.axis()),
        _ => None,
    }
}

impl Ruling {
    /// The plan for an edge with a point and a direction, if it is on a line of both surfaces, and about what parts them.
    pub(super) fn plan(
        pair: [usize; 2],
        [point, along]: [Vec3; 2],
        surfaces: &Surfaces,
        directions: &mut Directions,
    ) -> Option<(Self, Form)> {
        let own = pair.map(|surface| &surfaces.list[surface]);
        let rulings = own.map(|own| ruling_at(&own.form, &point).filter(|ruling| ruling.cross(&along).norm() < 0.05));
        (0..2).all(|side| rulings[side].is_some() || own[side].form.kind == Kind::Plane).then_some(())?;
        let (ruling, forms) = (rulings[0].or(rulings[1])?, own.map(|own| &own.form));
        // The surfaces know where they touch better than the edge does.
        let between = Some(forms[0].radial(&forms[1].origin))
            .filter(|_| forms.iter().all(|form| form.kind == Kind::Cylinder))
            .filter(|between| between.dot(&(forms[1].origin - forms[0].origin)) > 0.01 * forms[0].radius());
        let normal = forms.iter().find(|form| form.kind == Kind::Plane).map(|form| form.axis()).or(between);
        let radial = |side: usize| {
            let (form, node) = (forms[side], own[side].node);
            if !matches!(form.kind, Kind::Cylinder | Kind::Cone) {
                return node;
            }
            let rough = normal.map_or(form.radial(&point), |normal| form.radial(&(form.origin + normal)));
            let radial = directions.add(rough * rough.dot(&form.radial(&point)).signum(), surfaces.slack(pair[side]));
            directions.require(radial, Length::Unit);
            directions.square([radial, node], true);
            radial
        };
        let radials = [0, 1].map(radial);
        for [side, other] in [[0, 1], [1, 0]] {
            let (axis, radial) = (own[side].node, radials[side]);
            let mut lean =
                |target, is_ruling| directions.lean(Lean { target, axis, radial, slope: own[side].slope, is_ruling });
            match (&forms[side].kind, &forms[other].kind) {
                (Kind::Cone, Kind::Plane) => lean(own[other].node, false),
                (Kind::Cone, Kind::Cylinder) => {
                    lean(own[other].node, true);
                    lean(radials[other], false);
                }
                (Kind::Cylinder, Kind::Plane) => directions.parallel([radial, own[other].node]),
                (Kind::Swept(_), Kind::Plane) => directions.square([axis, own[other].node], true),
                (Kind::Plane, _) | (Kind::Cylinder, Kind::Cone) => {}
                _ => [[axis, own[other].node], [radial, radials[other]]]
                    .into_iter()
                    .for_each(|pair| directions.parallel(pair)),
            }
            if forms[side].kind == Kind::Cone {
                directions.require(axis, Length::Unit);
            }
        }
        Some((Self { point, radials }, Form::plane(point, &ruling.cross(&forms[0].normal(&point)))))
    }

    /// The plan for an edge in which a plane crosses a swept curve, if that is at its cusp.
    pub(super) fn at_cusp(
        pair: [usize; 2],
        [point, along]: [Vec3; 2],
        surfaces: &Surfaces,
        directions: &mut Directions,
    ) -> Option<Self> {
        let forms = pair.map(|surface| &surfaces.list[surface].form);
        let swept = forms[usize::from(forms[0].kind == Kind::Plane)];
        let Kind::Swept(profile) = &swept.kind else { return None };
        let (start, end) = (swept.local(&point), profile.evaluate(profile.cusp()? as f64)[0]);
        let is_there =
            (start.xy() - end).norm() <= surfaces.tolerance && forms.iter().any(|own| own.kind == Kind::Plane);
        let point = is_there.then(|| swept.place(&end.push(start.z)))?;
        Self::plan(pair, [point, along], surfaces, directions).map(|(own, _)| own)
    }

    /// A point of a surface's line, its direction, and about the normal there.
    fn line(&self, surface: usize, radial: usize, exact: &Exact) -> Option<(Point, Vector, Vector)> {
        let (form, axis, own) = (exact.form(surface), exact.axis(surface), &exact.numbers[surface]);
        if let Kind::Swept(profile) = &form.kind {
            let (t, (frame, terms)) = (profile.foot(&form.local(&self.point).xy()).0, exact.sweep(surface, profile));
            let end =
                if t < 0.5 { Vector::default() } else { terms.iter().fold(Vector::default(), |sum, term| &sum + term) };
            let normal = direction(&form.normal(&self.point).map(|share| (share * 16.0).round()), 0.0);
            return ((t - t.round()).abs() < 1e-4)
                .then(|| (frame.point(&end).0.map(Linear::from), axis.clone(), normal));
        }
        let radial = towards(&exact.settled.directions[radial], &form.radial(&self.point));
        let slope = if form.kind == Kind::Cone { exact.slope(surface).clone() } else { Rational::new() };
        let is_true = radial.dot(axis).is_zero() && radial.norm_squared() == 1 && exact.has_true_radius(surface);
        (is_true && (slope.is_zero() || axis.norm_squared() == 1))
            .then(|| (shifted(&own.centre, &own.size, &radial), axis + &(&radial * &slope), &radial - &(axis * &slope)))
    }

    pub(super) fn close(&self, pair: [usize; 2], exact: &mut Exact) -> Option<Closed> {
        let first = usize::from(exact.form(pair[0]).kind == Kind::Plane);
        let ((point, along, normal), other) = (self.line(pair[first], self.radials[first], exact)?, pair[1 - first]);
        let aside = along.cross(&normal);
        let planes = [aside.clone(), aside.cross(&along)]
            .map(|normal| (dot(&normal, &point), normal))
            .map(|(offset, normal)| (normal, offset));
        let equations = match exact.form(other).kind {
            Kind::Plane => {
                let equation = dot(exact.axis(other), &point).plus(-1, &exact.numbers[other].size);
                exact.axis(other).dot(&along).is_zero().then(|| vec![equation])?
            }
            _ => {
                let (second, ..) =
                    self.line(other, self.radials[1 - first], exact).filter(|line| line.1.cross(&along).is_zero())?;
                planes.iter().rev().map(|(normal, offset)| dot(normal, &second).plus(-1, offset)).collect()
            }
        };
        equations.into_iter().all(|equation| exact.system.require(equation)).then_some(Closed::Line(planes))
    }
}
