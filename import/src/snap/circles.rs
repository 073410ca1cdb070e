//! Round surfaces that are tangent along a circle.
//!
//! Both turn about the circle's axis, and in a half-plane through that they are lines or circles that touch. Along a
//! section of its tube, a torus is like the ball that fills the tube there.

use rug::Rational;
use selvedge_model::csg::Vector;

use super::closed::Closed;
use super::directions::{Directions, Length};
use super::numbers::{across, normalised, towards, unit};
use super::surfaces::{Exact, Surfaces};
use super::system::{Linear, Point, dot, shifted};
use crate::Vec3;
use crate::form::{Form, Kind};

pub(super) struct Circle {
    /// A point of it.
    point: Vec3,
    /// Its axis.
    node: usize,
    /// For a torus of whose tube it is a section, the direction from the torus's axis to it.
    sections: [Option<usize>; 2],
    /// Whether the normals along it are square to its axis.
    is_equator: bool,
}

/// Puts two points on one line with a direction.
fn align(exact: &mut Exact, axis: &Vector, [a, b]: [&Point; 2]) -> bool {
    across(axis).iter().all(|side| exact.system.require(dot(side, a).plus(-1, &dot(side, b))))
}

/// Puts two round surfaces on one axis, if they nearly are. Returns that axis.
pub(super) fn share_axis(pair: [usize; 2], exact: &mut Exact) -> Option<Vector> {
    let forms = pair.map(|surface| exact.form(surface));
    forms.iter().all(|form| form.is_round() && form.kind != Kind::Plane).then_some(())?;
    let mut axes = pair
        .iter()
        .filter(|&&surface| exact.form(surface).kind != Kind::Sphere)
        .map(|&surface| exact.axis(surface).clone());
    let axis = axes.next().filter(|axis| axes.all(|other| other.cross(axis).is_zero()))?;
    let is_near =
        (forms[0].origin - forms[1].origin).cross(&axis.direction()).norm() <= 0.05 * exact.surfaces.tolerance;
    let [a, b] = pair.map(|surface| exact.numbers[surface].centre.clone());
    (is_near && align(exact, &axis, [&a, &b])).then_some(axis)
}

impl Circle {
    /// The plan for an edge with a point and a direction, and about what parts the surfaces.
    pub(super) fn plan(
        pair: [usize; 2],
        [point, along]: [Vec3; 2],
        surfaces: &Surfaces,
        directions: &mut Directions,
    ) -> Option<(Self, Form)> {
        let own = pair.map(|surface| &surfaces.list[surface]);
        let forms = own.map(|own| &own.form);
        let round =
            forms.into_iter().find(|form| form.is_closed()).filter(|_| forms.iter().all(|form| form.is_round()))?;
        let around = |form: &Form| form.axis().cross(&form.radial(&point));
        let are_sections =
            forms.map(|form| matches!(form.kind, Kind::Torus(_)) && around(form).dot(&along).abs() < 0.5);
        let mut axial = (0..2).filter(|&side| !are_sections[side] && forms[side].kind != Kind::Sphere);
        let (node, axis) = match axial.next() {
            Some(side) => (own[side].node, forms[side].axis()),
            None => {
                let side = are_sections.iter().position(|&is_section| is_section)?;
                (directions.add(around(forms[side]), surfaces.slack(pair[side])), around(forms[side]))
            }
        };
        axial.for_each(|side| directions.parallel([node, own[side].node]));
        let section = |side: usize| {
            let rough = axis.cross(&forms[side].axis()).try_normalize(0.1).filter(|_| are_sections[side])?;
            let radial =
                directions.add(rough * rough.dot(&forms[side].radial(&point)).signum(), surfaces.slack(pair[side]));
            [[radial, node], [radial, own[side].node], [node, own[side].node]]
                .into_iter()
                .for_each(|pair| directions.square(pair, true));
            directions.require(radial, Length::Unit);
            Some(radial)
        };
        let (sections, lean) = ([0, 1].map(section), round.normal(&point).dot(&axis));
        let is_equator = are_sections.contains(&true) || forms.iter().any(|form| form.kind == Kind::Cylinder);
        directions.require(node, if is_equator && sections == [None; 2] { Length::Wished } else { Length::Unit });
        own.iter().filter(|own| own.form.kind == Kind::Cone).for_each(|own| directions.require_unit_slope(own.slope));
        let separator = match lean.abs() < 0.87 {
            true => Form::plane(point, &axis),
            false => Form::cylinder(round.origin, &axis, axis.cross(&(point - round.origin)).norm()),
        };
        separator.is_sound().then_some((Self { point, node, sections, is_equator }, separator))
    }

    /// A surface's point on the circle's axis, unless the directions do not let it turn about that.
    fn hub(&self, surface: usize, section: Option<usize>, exact: &Exact) -> Option<Point> {
        let (axis, own, numbers) = (&exact.settled.directions[self.node], exact.axis(surface), &exact.numbers[surface]);
        let Some(radial) =
            section.map(|radial| towards(&exact.settled.directions[radial], &exact.form(surface).radial(&self.point)))
        else {
            let turns = exact.form(surface).kind == Kind::Sphere
                || (own.cross(axis).is_zero() && exact.has_true_radius(surface));
            return turns.then(|| numbers.centre.clone());
        };
        let is_square = [radial.dot(axis), radial.dot(own), axis.dot(own)].iter().all(Rational::is_zero);
        (is_square && radial.norm_squared() == 1).then(|| shifted(&numbers.centre, &numbers.ring, &radial))
    }

    pub(super) fn close(&self, pair: [usize; 2], exact: &mut Exact) -> Option<Closed> {
        let (axis, forms) = (exact.settled.directions[self.node].clone(), pair.map(|surface| exact.form(surface)));
        (self.is_equator || axis.norm_squared() == 1).then_some(())?;
        let hubs = [self.hub(pair[0], self.sections[0], exact)?, self.hub(pair[1], self.sections[1], exact)?];
        let (first, other) = if forms[0].is_closed() { (0, 1) } else { (1, 0) };
        let (up, centre) = (axis.direction(), exact.system.point(&hubs[first]).to_f64());
        let outward = Form::cylinder(centre, &up, 1.0).radial(&self.point);
        let normals = forms
            .map(|form| form.normal(&self.point))
            .map(|normal| Vec3::new(normal.dot(&outward), normal.dot(&up), 0.0));
        let rise = || exact.slope(pair[other]).clone() * exact.axis(pair[other]).dot(&axis);
        let normal = match forms[other].kind {
            _ if self.is_equator => Vector::axis(0),
            Kind::Plane => Vector::axis(1),
            Kind::Cone => normalised(&Vector::new(1, -rise(), 0))?,
            _ => unit(&normals[first], exact.surfaces.slack(pair[first])),
        };
        // Where a circle of the half-plane has that normal: the distance from the axis, and the height.
        let touching = |side: usize| {
            let (own, normal) = (&exact.numbers[pair[side]], towards(&normal, &normals[side]));
            let ring = if self.sections[side].is_none() && forms[side].kind != Kind::Sphere {
                own.ring.clone()
            } else {
                Linear::default()
            };
            [ring.plus(&normal[0], &own.size), dot(&axis, &hubs[side]).plus(&normal[1], &own.size)]
        };
        let ([radius, height], size) = (touching(first), &exact.numbers[pair[other]].size);
        let equations = match forms[other].kind {
            Kind::Plane => vec![size.clone().plus(-exact.axis(pair[other]).dot(&axis), &height)],
            Kind::Cylinder => vec![size.clone().plus(-1, &radius)],
            Kind::Cone if axis.norm_squared() == 1 => {
                vec![size.clone().plus(rise(), &height.clone().plus(-1, &dot(&axis, &hubs[other]))).plus(-1, &radius)]
            }
            Kind::Cone => return None,
            _ => touching(other).into_iter().zip([&radius, &height]).map(|(own, first)| own.plus(-1, first)).collect(),
        };
        let is_aligned = forms[other].kind == Kind::Plane || align(exact, &axis, [&hubs[0], &hubs[1]]);
        (is_aligned && equations.into_iter().all(|equation| exact.system.require(equation))).then_some(())?;
        let axial = pair[usize::from(forms[0].kind == Kind::Sphere)];
        Some(if normal[1].to_f64().abs() < 0.87 {
            Closed::Flat((axis, height))
        } else {
            Closed::Round(axial, hubs[first].clone(), radius)
        })
    }
}
