//! Curves and surfaces.

use selvedge_model::boundary::{Curve, Net, Path, Spline, Support, Surface, Vec3};

use super::entity::{Entity, Fault, Field, Result};
use super::units::{Units, direction};
use crate::read::limits;

/// The highest degree of a spline.
const MOST_DEGREE: usize = 32;

fn inner<'a>(entity: &Entity<'a>, field: Field<'_, 'a>, level: usize) -> Result<Entity<'a>> {
    if level < limits::NESTING { field.entity() } else { Err(entity.wrong("it is defined in terms of itself")) }
}

/// The knots of a spline with so many points along one parameter. `listed` has their multiplicities and values.
fn knots(entity: &Entity, family: &str, degree: usize, count: usize, listed: [Field; 2]) -> Result<Vec<f64>> {
    let spans = count
        .checked_sub(degree)
        .filter(|&spans| spans > 0 && degree > 0)
        .ok_or_else(|| entity.wrong("it has too few points for its degree"))?;
    let steps = 0..=count + degree;
    let knots = if entity.is(&format!("B_SPLINE_{family}_WITH_KNOTS")) {
        let (repeats, values) = (listed[0].each(|own| own.count(MOST_DEGREE + 1))?, listed[1].each(Field::number)?);
        values.into_iter().zip(repeats).flat_map(|(value, repeats)| std::iter::repeat_n(value, repeats)).collect()
    } else if entity.is(&format!("UNIFORM_{family}")) {
        Vec::from_iter(steps.map(|step| step as f64))
    } else {
        let repeats = if entity.is(&format!("BEZIER_{family}")) { degree } else { 1 };
        Vec::from_iter(steps.map(|step| step.saturating_sub(degree).min(spans).div_ceil(repeats) as f64))
    };
    let is_sound = knots.len() == count + degree + 1
        && knots.is_sorted()
        && knots[degree] < knots[degree + 1]
        && knots[count - 1] < knots[count];
    if is_sound { Ok(knots) } else { Err(entity.wrong("its knots do not rise, or do not fit its points")) }
}

fn weights(entity: &Entity, field: Field, count: usize) -> Result<Vec<f64>> {
    let weights = field.each(Field::number)?;
    let is_sound = weights.len() == count && weights.iter().all(|&weight| weight > 1e-30);
    if is_sound { Ok(weights) } else { Err(entity.wrong("it does not have one positive weight for each point")) }
}

fn is_spline(entity: &Entity, family: &str) -> bool {
    ["B_SPLINE_{}", "B_SPLINE_{}_WITH_KNOTS", "BEZIER_{}", "UNIFORM_{}", "QUASI_UNIFORM_{}"]
        .iter()
        .any(|kind| entity.is(&kind.replace("{}", family)))
}

impl Units {
    fn spline(self, entity: &Entity) -> Result<Path> {
        let own = |place: usize| entity.of("B_SPLINE_CURVE", 1, place);
        let (degree, points) = (own(0).count(MOST_DEGREE)?, own(1).each(|point| self.point(point))?);
        let knots = knots(
            entity,
            "CURVE",
            degree,
            points.len(),
            [0, 1].map(|place| entity.of("B_SPLINE_CURVE_WITH_KNOTS", 6, place)),
        )?;
        let weights = match entity.is("RATIONAL_B_SPLINE_CURVE") {
            true => weights(entity, entity.of("RATIONAL_B_SPLINE_CURVE", 6, 0), points.len())?,
            false => Vec::new(),
        };
        if weights.iter().all(|&weight| weight == weights[0]) {
            return Ok(Path::Plain(Curve::Spline(Spline { degree, knots, points })));
        }
        Ok(Path::Rational(Spline {
            degree,
            knots,
            points: points.iter().zip(weights).map(|(point, weight)| point.push(1.0) * weight).collect(),
        }))
    }

    fn net(self, entity: &Entity) -> Result<Net> {
        let own = |place: usize| entity.of("B_SPLINE_SURFACE", 1, place);
        let degrees = [own(0).count(MOST_DEGREE)?, own(1).count(MOST_DEGREE)?];
        let mut points = own(2).each(|row| row.each(|point| Ok((self.point(point)?, 1.0))))?;
        let counts = [points.len(), points.first().map_or(0, Vec::len)];
        if points.iter().any(|row| row.len() != counts[1]) {
            return Err(entity.wrong("its rows of points differ in length"));
        } else if entity.is("RATIONAL_B_SPLINE_SURFACE") {
            let rows = entity.of("RATIONAL_B_SPLINE_SURFACE", 8, 0).each(|row| weights(entity, row, counts[1]))?;
            (rows.len() == counts[0])
                .then_some(())
                .ok_or_else(|| entity.wrong("it does not have a row of weights for each row of points"))?;
            points.iter_mut().flatten().zip(rows.concat()).for_each(|(point, weight)| point.1 = weight);
        }
        let along = |i: usize| {
            knots(
                entity,
                "SURFACE",
                degrees[i],
                counts[i],
                [i, i + 2].map(|place| entity.of("B_SPLINE_SURFACE_WITH_KNOTS", 8, place)),
            )
        };
        Ok(Net { degrees, knots: [along(0)?, along(1)?], points })
    }

    /// A curve, and whether it runs the way of its parameter.
    pub(super) fn curve(self, entity: &Entity, level: usize) -> Result<(Path, bool)> {
        let (frame, length) = (|| self.frame(entity.at(1)), |place: usize| self.length(entity.at(place)));
        let curve = match &*entity.kind() {
            "LINE" => Curve::Line(self.point(entity.at(1))?, direction(entity.at(2).entity()?.at(1))?),
            "CIRCLE" => Curve::Circle(frame()?, length(2)?),
            "ELLIPSE" => Curve::Ellipse(frame()?, [length(2)?, length(3)?]),
            "HYPERBOLA" => Curve::Hyperbola(frame()?, [length(2)?, length(3)?]),
            "PARABOLA" => Curve::Parabola(frame()?, length(2)?),
            "POLYLINE" => {
                let points = Some(entity.at(1).each(|point| self.point(point))?).filter(|points| points.len() > 1);
                Curve::Spline(Spline::polyline(points.ok_or_else(|| entity.wrong("it has too few points"))?))
            }
            "TRIMMED_CURVE" => {
                let (path, agrees) = self.curve(&inner(entity, entity.at(1), level)?, level + 1)?;
                return Ok((path, agrees == entity.at(4).flag()?));
            }
            _ if ["SURFACE_CURVE", "SEAM_CURVE", "INTERSECTION_CURVE", "BOUNDED_SURFACE_CURVE"]
                .iter()
                .any(|kind| entity.is(kind)) =>
            {
                return self.curve(&inner(entity, entity.of("SURFACE_CURVE", 1, 0), level)?, level + 1);
            }
            _ if is_spline(entity, "CURVE") => return Ok((self.spline(entity)?, true)),
            _ => return Err(Fault::Unsupported(format!("B-rep with the curve {}", entity.label()))),
        };
        Ok((Path::Plain(curve), true))
    }

    /// A surface, and whether its normal is that of its parameters.
    pub(super) fn surface(self, entity: &Entity, level: usize) -> Result<(Support, bool)> {
        let (frame, length) = (|| self.frame(entity.at(1)), |place: usize| self.length(entity.at(place)));
        let (basis, profile) = (
            || self.surface(&inner(entity, entity.at(1), level)?, level + 1),
            || self.curve(&entity.at(1).entity()?, 0),
        );
        let radius = |place: usize| {
            Some(length(place)?).filter(|radius| radius.abs() > 1e-15).ok_or_else(|| entity.wrong("its radius is zero"))
        };
        let surface = match &*entity.kind() {
            "PLANE" => Surface::Plane(frame()?),
            "CYLINDRICAL_SURFACE" => Surface::Cylinder(frame()?, radius(2)?),
            "CONICAL_SURFACE" => Surface::Cone(frame()?, length(2)?, entity.at(3).number()? * self.angle),
            "SPHERICAL_SURFACE" => Surface::Sphere(frame()?, radius(2)?),
            "DEGENERATE_TOROIDAL_SURFACE" if !entity.at(4).flag()? => {
                return Ok((Support::Plain(Surface::Torus(frame()?, [-length(2)?, radius(3)?])), false));
            }
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => Surface::Torus(frame()?, [length(2)?, radius(3)?]),
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let (path, agrees) = profile()?;
                return Ok((Support::Extruded(path, direction(entity.at(2).entity()?.at(1))?), agrees));
            }
            "SURFACE_OF_REVOLUTION" => {
                let ((path, agrees), axis) = (profile()?, self.frame(entity.at(2))?);
                return Ok((Support::Revolved(path, axis.origin, axis.z), agrees));
            }
            "OFFSET_SURFACE" => {
                let (support, agrees) = basis()?;
                return Ok((Support::Offset(support.into(), length(2)? * if agrees { 1.0 } else { -1.0 }), agrees));
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let (support, agrees) = basis()?;
                return Ok((support, agrees == (entity.at(6).flag()? == entity.at(7).flag()?)));
            }
            "CURVE_BOUNDED_SURFACE" => return basis(),
            _ if is_spline(entity, "SURFACE") => Surface::Spline(self.net(entity)?),
            _ => return Err(Fault::Unsupported(format!("B-rep with the surface {}", entity.label()))),
        };
        Ok((Support::Plain(surface), true))
    }
}

/// The ranges of a curve that lead from one point to another in some direction. There are two across the end of a closed
/// spline.
pub(super) fn ranges(path: &Path, [start, end]: [&Vec3; 2], rises: bool) -> Vec<[f64; 2]> {
    let (breaks, sign) = (path.breaks(), if rises { 1.0 } else { -1.0 });
    let is_loop = (start - end).norm() <= 1e-12 * start.amax();
    let (Some(&low), Some(&high)) = (breaks.first(), breaks.last()) else {
        return vec![[path.locate(start), path.locate(end)]];
    };
    if let Path::Plain(Curve::Circle(..) | Curve::Ellipse(..)) = path {
        let [from, to] = [start, end].map(|point| path.locate(point));
        let angle = ((to - from) * sign).rem_euclid(high);
        return vec![[from, from + sign * if is_loop { high } else { angle }]];
    }
    let [first, last] = if rises { [low, high] } else { [high, low] };
    let size = (1..4)
        .map(|third| (path.point(low + (high - low) * f64::from(third) / 3.0) - path.point(low)).norm())
        .fold(0.0, f64::max);
    let is_at = |t: f64, point: &Vec3| (path.point(t) - point).norm() <= 1e-6 * size;
    let [from, to] =
        [(first, start), (last, end)].map(|(t, point)| if is_at(t, point) { t } else { path.locate(point) });
    if (path.point(first) - path.point(last)).norm() > 1e-4 * size || ((to - from) * sign > 0.0 && !is_loop) {
        return vec![[from, to]];
    }
    let is_at_joint = |point: &Vec3| (path.point(first) - point).norm() <= 1e-4 * size;
    match [start, end].map(is_at_joint) {
        [false, false] => vec![[from, last], [first, to]],
        [starts, ends] => vec![[if starts { first } else { from }, if ends { last } else { to }]],
    }
}
