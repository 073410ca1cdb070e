//! The solids that one formula defines, each with BRL-CAD's conditions on its parameters.

use rug::Rational;
use selvedge_model::csg::{HalfSpace, Primitive, Vector};
use selvedge_model::graph::Fault;

use super::tolerance::{Tolerance, at_most, cosine, length, perpendicular, require, shorter};
use super::values::Values;
use crate::read::number::square_root;

pub fn half(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (normal, mut offset) = (values.triple(), values.scalar());
    require(!tolerance.vanishes(&normal), "its normal is zero")?;
    // The plane passes through `offset * normal`. A unit normal that was only rounded leaves the equation as written.
    let square = normal.norm_squared();
    if (square.to_f64() - 1.0).abs() > 1e-14 {
        offset *= square;
    }
    Ok(Primitive::Half(values.plane(HalfSpace { normal, offset })))
}

fn mutually_perpendicular(axes: &[Vector; 3]) -> bool {
    let [a, b, c] = axes.each_ref().map(Vector::direction);
    [a.dot(&b), b.dot(&c), c.dot(&a)].iter().all(|cosine| cosine.abs() < 0.0005)
}

pub fn ellipsoid(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (centre, axes) = (values.point(), [values.vector(), values.vector(), values.vector()]);
    require(!axes.iter().any(|axis| shorter(axis, tolerance.0)), "an axis is zero or shorter than the tolerance")?;
    require(mutually_perpendicular(&axes), "its axes are not perpendicular")?;
    Ok(Primitive::Ellipsoid { centre, axes })
}

pub fn cone(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (mut base, mut height) = (values.point(), values.vector());
    let mut end = || [(); 2].map(|()| Some(values.vector()).filter(|v| !tolerance.vanishes(v)).unwrap_or_default());
    let (mut axes, mut top) = (end(), end());
    require(!tolerance.vanishes(&height), "its height H is zero")?;
    if axes.iter().any(Vector::is_zero) {
        (base, height) = (&base + &height, -&height);
        std::mem::swap(&mut axes, &mut top);
    }
    require(!axes.iter().any(Vector::is_zero), "neither end has an area")?;
    let [a, b, c, d] = [&axes[0], &axes[1], &top[0], &top[1]].map(Vector::direction);
    require(a.dot(&b).abs() < 1e-3 && c.dot(&d).abs() < 1e-3, "the axes of an end are not perpendicular")?;
    require(a.cross(&b).dot(&height.direction()).abs() >= 1e-3, "its height H lies in the plane of its base")?;
    require(top[0].is_zero() || 1.0 - a.dot(&c) < 1e-3, "C does not point the same way as A")?;
    require(top[1].is_zero() || 1.0 - b.dot(&d) < 1e-3, "D does not point the same way as B")?;
    Ok(Primitive::Cone { base, height, axes, top })
}

pub fn torus(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (centre, axis, radius, tube) = (values.point(), values.vector(), values.length(), values.length());
    require(tolerance.positive(&radius) && tolerance.positive(&tube), "a radius is not positive")?;
    require(!tolerance.vanishes(&axis), "its axis is zero")?;
    Ok(Primitive::Torus { centre, axis, radius, tube })
}

pub fn torus_by_vectors(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (centre, axes) = (values.point(), [values.vector(), values.vector(), values.vector()]);
    require(!axes.iter().any(|axis| tolerance.vanishes(axis)), "a radius is zero")?;
    require(mutually_perpendicular(&axes), "its axes are not perpendicular")?;
    let [axis, a, b] = axes;
    // Single precision cannot make the two lengths equal, so this test does not tighten to equality.
    let slack = tolerance.scaled(0.001).max(1e-6 * length(&a));
    require((length(&a) - length(&b)).abs() <= slack, "A and B differ in length")?;
    Ok(Primitive::Torus {
        centre,
        radius: square_root(&a.norm_squared()),
        tube: square_root(&axis.norm_squared()),
        axis,
    })
}

pub fn elliptic_torus(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (centre, axis, major) = (values.point(), values.vector(), values.vector());
    let (radius, minor) = (values.length(), values.length());
    require(!tolerance.vanishes(&axis) && !tolerance.vanishes(&major), "N or C is zero")?;
    require(tolerance.positive(&radius) && tolerance.positive(&minor), "a radius is not positive")?;
    require(at_most(minor.to_f64(), length(&major)), "r_d is longer than C")?;
    let across = axis.direction().cross(&major.direction()).norm();
    let reach = (across * length(&major)).max(cosine(&axis, &major) * minor.to_f64());
    require(at_most(reach, radius.to_f64()), "its section crosses its axis")?;
    Ok(Primitive::EllipticTorus { centre, axis, radius, major, minor })
}

pub fn particle(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (base, height, mut radii) = (values.point(), values.vector(), [values.length(), values.length()]);
    let (smaller, larger) = ((&radii[0]).min(&radii[1]), (&radii[0]).max(&radii[1]).clone());
    require(!smaller.is_negative() && tolerance.positive(&larger), "a radius is negative, or both are zero")?;
    let negligible = if tolerance.0 == 0.0 { 0.0 } else { 1e-3 * larger.to_f64() };
    if shorter(&height, negligible) {
        return Ok(Primitive::Ellipsoid { centre: base, axes: std::array::from_fn(|i| &Vector::axis(i) * &larger) });
    }
    if Rational::from(&larger - smaller).to_f64() < negligible {
        radii = [larger.clone(), larger];
    }
    Ok(Primitive::Particle { base, height, radii })
}

/// Checks the height and the vector across it, and that all the `sizes` are positive.
fn upright<'a>(
    height: &Vector,
    across: &Vector,
    sizes: impl IntoIterator<Item = &'a Rational>,
    tolerance: Tolerance,
) -> Result<(), Fault> {
    require(!tolerance.vanishes(height) && !tolerance.vanishes(across), "one of its vectors is zero")?;
    require(perpendicular(height, across), "its height H is not perpendicular to its other vector")?;
    require(sizes.into_iter().all(|size| tolerance.positive(size)), "one of its lengths is not positive")
}

pub fn conic_cylinder(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (base, height, breadth) = (values.point(), values.vector(), values.vector());
    let (half_width, asymptote) = (values.length(), values.last_length());
    upright(&height, &breadth, asymptote.iter().chain([&half_width]), tolerance)?;
    Ok(Primitive::ConicCylinder { base, height, breadth, half_width, asymptote })
}

pub fn dome(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (base, height, major) = (values.point(), values.vector(), values.vector());
    let (radii, asymptote) = ([values.length(), values.length()], values.last_length());
    upright(&height, &major, asymptote.iter().chain(&radii), tolerance)?;
    Ok(Primitive::Dome { base, height, major, radii, asymptote })
}

pub fn hyperboloid(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (base, height, major) = (values.point(), values.vector(), values.vector());
    let (minor, neck) = (values.length(), values.scalar());
    upright(&height, &major, [&minor], tolerance)?;
    require(neck.is_positive() && neck < 1, "its neck ratio bnr is not between 0 and 1")?;
    Ok(Primitive::Hyperboloid { base, height, major, minor, neck })
}
